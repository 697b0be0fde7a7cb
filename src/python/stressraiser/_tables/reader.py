"""The reader that every command uses."""

import contextlib
import functools
import itertools
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pyarrow.compute as pc

from .columns import Column, Found, TableError, count_known, header_with_units, match_header
from .encoding import detect_encoding
from .numbers import NumberReader
from .sources import Cells, Source
from .text import text_source
from .workbook import workbook_source

_BLANKS = " \t\r\n\u00a0\u202f\u3000\u200b\ufeff"


@dataclass
class Rows:
    """A batch of rows. Empty cells are NaN in columns of numbers."""

    numbers: Any
    cells: list[Any]
    values: dict[str, Any] = field(default_factory=dict)
    faults: dict[int, str] = field(default_factory=dict)  # by position in the batch


class Table(NamedTuple):
    header: list[str]
    found: dict[str, Found]
    batches: Iterator[Rows]


class Reading(NamedTuple):
    encoding: str | None = None
    decimal: str | None = None
    sheet: str | None = None


@contextlib.contextmanager
def open_table(name: str, columns: Sequence[Column], reading: Reading, note: Callable[[str], None]) -> Iterator[Table]:
    """Read a CSV, TSV or xlsx file, or standard input for "-". `note` hears of each choice made for the user."""
    with contextlib.ExitStack() as stack:
        path = Path(name)
        if path.is_dir():
            raise TableError(f"{name} is a folder, not a table")
        if name == "-" or (path.exists() and not path.is_file()):  # a stream can be read only once
            stream = sys.stdin.buffer if name == "-" else stack.enter_context(path.open("rb"))
            path = Path(stack.enter_context(tempfile.TemporaryDirectory())) / "table"
            with path.open("wb") as copy:
                shutil.copyfileobj(stream, copy)
        try:
            source = _source(path, columns, reading, note)
            stack.callback(source.batches.close)  # type: ignore[attr-defined]
            source = _with_units_row(source, columns)
            found = match_header(source.header, columns)
            numbers = NumberReader(reading.decimal, source.delimiter)
            parse = functools.partial(_parsed, source.header, [c for c in columns if c.name in found], found, numbers)
            yield Table(source.header, found, (rows for rows in map(parse, source.batches) if len(rows.numbers)))
        except TableError as error:
            raise TableError(f"{name}: {error}") from None


def _source(path: Path, columns: Sequence[Column], reading: Reading, note: Callable[[str], None]) -> Source:
    with path.open("rb") as file:
        magic = file.read(4)
    score = functools.partial(count_known, columns=columns)
    if not magic:
        raise TableError("the file is empty")
    if magic == b"\xd0\xcf\x11\xe0":
        raise TableError("this is an old xls or a password-protected workbook: save it as plain xlsx or CSV")
    if magic == b"PK\x03\x04":
        source = workbook_source(path, reading.sheet, score, note)
    else:
        encoding, guessed = detect_encoding(path, reading.encoding)
        if guessed:
            note(f"reading text as {encoding}; if names look wrong, give --encoding")
        source = text_source(path, encoding, score)
    if source is None:
        names = ", ".join(column.name for column in columns)
        raise TableError(
            f"found no header: one of the first 100 rows must name the columns ({names}), with , ; | or tabs between"
        )
    return source


def _with_units_row(source: Source, columns: Sequence[Column]) -> Source:
    first = next(source.batches, None)
    if first is None:
        return source
    if len(first.rows) and first.rows[0] not in first.faults:
        header = header_with_units(source.header, [cells[0].as_py() for cells in first.columns], columns)
        if header is not None:
            source = source._replace(header=header)
            first = Cells(first.rows[1:], [cells[1:] for cells in first.columns], first.faults)
    return source._replace(batches=itertools.chain([first], source.batches))


def _parsed(
    header: list[str], columns: list[Column], found: dict[str, Found], numbers: NumberReader, batch: Cells
) -> Rows:
    trimmed = [pc.utf8_trim(cells, _BLANKS) for cells in batch.columns]
    keep = np.any([pc.not_equal(cells, "").to_numpy(zero_copy_only=False) for cells in trimmed], axis=0)
    # Files that were joined end to end repeat their header.
    repeats = [
        pc.equal(trimmed[f.position], header[f.position].strip(_BLANKS)).to_numpy(zero_copy_only=False)
        for f in found.values()
    ]
    keep = (keep & ~np.all(repeats, axis=0)) | np.isin(batch.rows, list(batch.faults))
    known = {f.position for f in found.values()}
    cells = [trimmed[k] if k in known else raw for k, raw in enumerate(batch.columns)]
    rows = Rows(batch.rows[keep], cells if keep.all() else [column.filter(keep) for column in cells])
    rows.faults = {int(np.searchsorted(rows.numbers, number)): fault for number, fault in batch.faults.items()}

    for column in columns:
        if column.kind != "word":
            numbers.learn(rows.cells[found[column.name].position])
    for column in columns:
        position, unit, _ = found[column.name]
        if column.kind == "word":
            rows.values[column.name] = rows.cells[position]
            continue
        values, faults, plain = numbers.read(rows.cells[position], "deg" if column.kind == "angle" else unit)
        rows.values[column.name] = values
        rows.faults = {i: f"{column.name} {fault}" for i, fault in faults.items()} | rows.faults
        if not plain:  # decimal commas and the like are written out as plain numbers
            rows.cells[position] = pc.if_else(np.isnan(values), rows.cells[position], pc.cast(values, "string"))
    return rows
