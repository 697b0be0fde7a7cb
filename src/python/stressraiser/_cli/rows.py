"""Runs a command over the rows of a table, or over one row given by options."""

import argparse
import contextlib
import functools
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from .._errors import RangeWarning, collecting_warnings, refuse
from .._tables.columns import Column, TableError
from .common import Arrays, add_output_options, add_reading_options, note, open_writer

_ROWS_NAMED = 10  # in a warning


class Answer(NamedTuple):
    results: Arrays
    faults: dict[int, str] = {}  # by position; the results of these rows are still written


class Job(NamedTuple):
    """`compute(words, values)` serves rows that share their words. A ValueError sets the rows it names aside."""

    columns: Sequence[Column]
    results: Sequence[str]
    compute: Callable[[dict[str, str], Arrays], Answer]
    optional: Sequence[str] = ()  # columns without a default that only some rows need
    cheap: bool = False  # so that computing again to find the rows behind a warning costs little


def add_row_arguments(parser: argparse.ArgumentParser, columns: Sequence[Column]) -> None:
    parser.add_argument(
        "file", nargs="?", help="a CSV, TSV or xlsx table, or - for standard input; leave out for one part"
    )
    add_column_options(
        parser.add_argument_group("columns (an option stands in for a missing column or an empty cell)"), columns
    )
    add_output_options(parser)
    add_reading_options(parser)


def add_column_options(group: Any, columns: Sequence[Column]) -> None:
    for column in columns:
        flags = ["-" + column.name] * (len(column.name) == 1) + ["--" + column.name.replace("_", "-")]
        default = "" if column.default is None else f" (default: {column.default})"
        kind = str if column.kind == "word" else float
        group.add_argument(*flags, dest=column.name, type=kind, metavar=column.kind.upper(), help=column.help + default)


def solver_faults(result: Any, tol: float) -> dict[int, str]:
    short = {
        int(i): f"the error is {result.error[i]:.1e}, short of --tol {tol:g}" for i in np.flatnonzero(~result.converged)
    }
    return short | result.failures


def run_rows(options: argparse.Namespace, job: Job) -> int:
    from .._tables.writers import unique_names

    given = {c.name: getattr(options, c.name) for c in job.columns if getattr(options, c.name) is not None}
    with _table(options, job.columns, given) as table:
        stand_ins = {c.name: given.get(c.name, c.default) for c in job.columns}
        if missing := [
            n for n, value in stand_ins.items() if value is None and n not in table.found and n not in job.optional
        ]:
            flags = " and ".join("--" + name.replace("_", "-") for name in missing)
            raise TableError(
                f"no column {', '.join(missing)} among {', '.join(table.header[:30])}: add it, or give {flags}"
                if options.file
                else f"give a table, or else {flags}"
            )
        for name in given if options.file else ():
            if name in table.found:
                note(f"the table has a column {name}, so the option fills only its empty cells")
        numbers = {table.found[c.name].position for c in job.columns if c.kind != "word" and c.name in table.found}
        header = table.header + unique_names([*dict.fromkeys(table.header), *job.results])[-len(job.results) :]
        numeric = [k in numbers for k in range(len(table.header))] + [True] * len(job.results)
        total = bad = 0
        warnings: dict[str, list[int]] = {}
        with open_writer(options, header, numeric) as writer:
            for rows in table.batches:
                results = _compute(job, rows, stand_ins, warnings)
                if rows.faults and not options.file and np.isnan(results[0][0]):
                    raise ValueError(rows.faults[0])
                for i in sorted(rows.faults):
                    note(f"{options.file}: row {rows.numbers[i]}: {rows.faults[i]}" if options.file else rows.faults[i])
                writer.write([*rows.cells, *results])
                total, bad = total + len(rows.numbers), bad + len(rows.faults)
            if not total:
                raise TableError("the table has a header, but no rows")
    for message, named in warnings.items():
        listed = ", ".join(map(str, sorted(named)[:_ROWS_NAMED])) + " and more" * (len(named) > _ROWS_NAMED)
        note(
            f"warning: {options.file}: row{'s' * (len(named) > 1)} {listed}: {message}"
            if options.file and named
            else f"warning: {message}"
        )
    if bad and options.file:
        note(f"{bad:,} of {total:,} rows failed")
    return int(bad > 0)


@contextlib.contextmanager
def _table(options: argparse.Namespace, columns: Sequence[Column], given: dict[str, Any]) -> Iterator[Any]:
    import pyarrow as pa

    from .._tables.columns import Found
    from .._tables.reader import Reading, Rows, Table, open_table

    if options.file:
        with open_table(
            options.file, columns, Reading(options.encoding, options.decimal, options.sheet), functools.cache(note)
        ) as table:
            yield table
        return
    cells = [pa.array([value]).cast(pa.string()) for value in given.values()]
    values = {
        name: text if isinstance(value, str) else np.array([value])
        for (name, value), text in zip(given.items(), cells, strict=True)
    }
    faults = dict(enumerate([f"{name} is not a number" for name, value in given.items() if value != value][:1]))
    yield Table(
        list(given),
        {name: Found(k, "", name) for k, name in enumerate(given)},
        iter([Rows(np.array([1]), cells, values, faults)]),
    )


def _compute(job: Job, rows: Any, stand_ins: dict[str, Any], warnings: dict[str, list[int]]) -> list[Any]:
    count = len(rows.numbers)
    values, words, group = {}, {}, np.zeros(count, dtype=np.int64)
    for column in job.columns:
        stand_in, cells = stand_ins[column.name], rows.values.get(column.name)
        if column.kind != "word":
            stand_in = np.nan if stand_in is None else stand_in
            values[column.name] = (
                np.full(count, stand_in) if cells is None else np.where(np.isnan(cells), stand_in, cells)
            )
        elif cells is None:
            words[column.name] = [stand_in or ""], np.zeros(count, dtype=int)
        else:
            coded = cells.dictionary_encode()
            words[column.name] = (
                [word or stand_in or "" for word in coded.dictionary.to_pylist()],
                coded.indices.to_numpy(),
            )
            group = group * len(coded.dictionary) + coded.indices.to_numpy()
    for name, column_values in values.items():
        for i in () if name in job.optional else np.flatnonzero(np.isnan(column_values)).tolist():
            rows.faults.setdefault(i, f"{name} is empty")

    results = {name: np.full(count, np.nan) for name in job.results}
    good = np.delete(np.arange(count), list(rows.faults))
    good = good[np.argsort(group[good], kind="stable")]
    for members in np.split(good, np.flatnonzero(np.diff(group[good])) + 1) if good.size else ():
        shared = {name: choices[codes[members[0]]] for name, (choices, codes) in words.items()}
        _compute_group(job, functools.partial(_attempt, job, shared, values), members, rows, results, warnings)
    return list(results.values())


def _attempt(job: Job, words: dict[str, str], values: Arrays, members: Any) -> tuple[Answer, set[str]]:
    with collecting_warnings() as heard:
        answer = job.compute(words, {name: column[members] for name, column in values.items()})
    # Shortfalls come back as faults. Counts are left out, since they are of this group alone.
    ranges = (str(w) for w in heard if isinstance(w, RangeWarning))
    return answer, {text[text.find("outside") :] if "outside" in text else text for text in ranges}


def _compute_group(
    job: Job, attempt: Any, members: Any, rows: Any, results: Arrays, warnings: dict[str, list[int]]
) -> None:
    while members.size:
        try:
            answer, messages = attempt(members)
        except ValueError as error:
            refusal = vars(error).get("_refusal")
            if refusal is None or np.shape(refusal.bad) != members.shape:
                rows.faults.update(dict.fromkeys(members.tolist(), str(error)))
                return
            for i, value in zip(members[refusal.bad].tolist(), refusal.values[refusal.bad].tolist(), strict=True):
                rows.faults[i] = refusal.demand + (f", but is {value:.10g}" if value == value else "")
            members = members[~refusal.bad]
            continue
        for name, column in answer.results.items():
            results[name][members] = column
        rows.faults.update({int(members[i]): fault for i, fault in answer.faults.items()})
        for message in messages:
            named = warnings.setdefault(message, [])
            pending = [members] if job.cheap else []
            while pending and len(named) <= _ROWS_NAMED:  # halve the group to find the first rows
                part = pending.pop()
                if message in attempt(part)[1]:
                    named += rows.numbers[part].tolist() if part.size == 1 else []
                    pending += np.array_split(part, 2)[::-1] if part.size > 1 else []
        return


def require(values: Arrays, name: str) -> Any:
    """An optional column that these rows do need."""
    refuse(np.isnan(values[name]), name, values[name], "is empty")
    return values[name]
