"""Runs a command over the rows of a table, or over one row given by options."""

import argparse
import contextlib
import functools
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from .._tables.columns import Column, TableError
from .inputs import ROWS_NAMED, RowInputs
from .job import Job, compute_rows
from .output import note, open_writer


def run_rows(options: argparse.Namespace, job: Job, agreement: Any = None) -> int:
    """`agreement` holds the units that the command's options and its other tables have stated."""
    from .._tables.writers import unique_names

    given = {c.name: getattr(options, c.name) for c in job.columns if getattr(options, c.name) is not None}
    with _table(options, job.columns, given, agreement) as table:
        inputs = RowInputs(job.columns, table, given, bool(options.file))
        inputs.require([column.name for column in job.columns if column.kind == "word"])
        for name in given if options.file else ():
            if name in table.found:
                note(f"the table has a column {name}, so the option fills only its empty cells")
        numbers = {table.found[c.name].position for c in job.columns if c.kind != "word" and c.name in table.found}
        header = table.header + unique_names([*dict.fromkeys(table.header), *job.results])[-len(job.results) :]
        numeric = [k in numbers for k in range(len(table.header))] + [name not in job.coded for name in job.results]
        total = bad = 0
        with open_writer(options, header, numeric) as writer:
            for rows in table.batches:
                results = compute_rows(job, rows, inputs, is_first=not total)
                if rows.faults and not options.file and np.isnan(results[0][0]):
                    raise ValueError(rows.faults[0])
                for i in sorted(rows.faults):
                    note(f"{options.file}: row {rows.numbers[i]}: {rows.faults[i]}" if options.file else rows.faults[i])
                writer.write([*rows.cells, *map(_decoded, results, map(job.coded.get, job.results))])
                total, bad = total + len(rows.numbers), bad + len(rows.faults)
            if not total:
                raise TableError("the table has a header, but no rows")
    for message, named in inputs.warnings.items():
        place = f"{options.file}: {_rows_in_words(named)}: " if options.file and named else ""
        note(f"warning: {place}{message}")
    for message in inputs.closing_notes():
        note(f"{options.file}: {message}")
    if bad and options.file:
        note(f"{bad:,} of {total:,} rows failed")
    return 1 if bad else 0


def _rows_in_words(numbers: list[int]) -> str:
    listed = ", ".join(map(str, sorted(numbers)[:ROWS_NAMED]))
    if len(numbers) == 1:
        return f"row {listed}"
    return f"rows {listed} and more" if len(numbers) > ROWS_NAMED else f"rows {listed}"


def _decoded(values: Any, words: Sequence[str] | None) -> Any:
    import pyarrow as pa

    return values if words is None else pa.array([*words, ""]).take(np.nan_to_num(values, nan=len(words)).astype(int))


@contextlib.contextmanager
def _table(
    options: argparse.Namespace, columns: Sequence[Column], given: dict[str, Any], agreement: Any
) -> Iterator[Any]:
    import pyarrow as pa

    from .._tables.columns import Found
    from .._tables.reader import OpenTable, ReadOptions, open_table
    from .._tables.rows import Rows

    if options.file:
        reading = ReadOptions(options.encoding, options.decimal, options.sheet, agreement=agreement)
        with open_table(options.file, columns, reading, functools.cache(note)) as table:
            yield table
        return
    cells = [pa.array([value]).cast(pa.string()) for value in given.values()]
    values = {
        name: text if isinstance(value, str) else np.array([value])
        for (name, value), text in zip(given.items(), cells, strict=True)
    }
    faults = dict(enumerate([f"{name} is not a number" for name, value in given.items() if value != value][:1]))
    yield OpenTable(
        list(given),
        {name: Found(k, "", name) for k, name in enumerate(given)},
        iter([Rows(np.array([1]), cells, values, faults)]),
    )
