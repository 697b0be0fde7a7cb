"""The reader that every command uses."""

import contextlib
import itertools
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from .columns import Column, Found, MissingColumn, TableError, header_with_units, match_header
from .encoding import detect_encoding
from .rows import RowParser, Rows
from .sources import Source
from .text import lone_source, text_source
from .units import Agreement
from .workbook import workbook_source


class OpenTable(NamedTuple):
    header: list[str]
    found: dict[str, Found]
    batches: Iterator[Rows]
    units: dict[str, str] = {}  # of the columns of numbers, and of "length"; cells add theirs as they are read


class ReadOptions(NamedTuple):
    encoding: str | None = None
    decimal: str | None = None
    sheet: str | None = None
    is_signal: bool = False  # one column of numbers, which needs no header and may not end in a remark
    agreement: Agreement | None = None  # with the command's other tables and its options


@contextlib.contextmanager
def open_table(
    name: str, columns: Sequence[Column], reading: ReadOptions, note: Callable[[str], None]
) -> Iterator[OpenTable]:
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
            for column in columns:
                if (heading := found.get(column.name)) and heading.spelling in column.guesses:
                    note(f"reading the column {source.header[heading.position]!r} as {column.name}: {column.help}")
            present = [column for column in columns if column.name in found]
            parser = RowParser(source, present, found, reading.decimal, reading.agreement or Agreement(), note)
            yield OpenTable(source.header, found, parser.batches(keep_remarks=reading.is_signal), parser.units.units)
        except TableError as error:
            raise type(error)(f"{name}: {error}") from None


def _source(path: Path, columns: Sequence[Column], reading: ReadOptions, note: Callable[[str], None]) -> Source:
    with path.open("rb") as file:
        magic = file.read(4)
    if not magic:
        raise TableError("the file is empty")
    if magic == b"\xd0\xcf\x11\xe0":
        raise TableError("this is an old xls or a password-protected workbook: save it as plain xlsx or CSV")
    if magic == b"PK\x03\x04":
        source = workbook_source(path, reading.sheet, columns, note)
    else:
        source = text_source(path, encoding := detect_encoding(path, reading.encoding, note), columns)
        if source is None and reading.is_signal:
            source = lone_source(path, encoding, columns[0].name, reading.decimal)
    if source is None:
        names = ", ".join(column.name for column in columns)
        raise MissingColumn(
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
            first = first._replace(rows=first.rows[1:], columns=[cells[1:] for cells in first.columns])
    return source._replace(batches=itertools.chain([first], source.batches))
