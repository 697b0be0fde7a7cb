"""Text files and workbooks as a header and batches of cells, all as text."""

import csv
import io
import itertools
import zipfile
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from .._errors import optional_import
from .columns import TableError

MOST_COLUMNS = 2000
MOST_WORKBOOK_BYTES = 1 << 30  # unpacked
_HEADER_ROWS = 100  # the header must be among this many
_BLOCK_BYTES = 1 << 20  # also the longest row
_WORKBOOK_BATCH = 10_000

# How many of a command's columns a row names.
Score = Callable[[Sequence[str]], int]


class Cells(NamedTuple):
    rows: Any  # their numbers as a spreadsheet shows them
    columns: list[Any]
    faults: dict[int, str]  # by row number


class Source(NamedTuple):
    header: list[str]
    batches: Iterator[Cells]
    delimiter: str = ""


def _cells_from_lists(rows: Sequence[tuple[int, list[str]]], width: int) -> Cells:
    """Short rows are padded. A long one may have shifted its values, so it is a fault."""
    surplus = "the row has more cells than the header (a delimiter or a decimal comma inside a value?)"
    faults = {number: surplus for number, cells in rows if any(cell.strip() for cell in cells[width:])}
    columns = [pa.array([cells[k] if k < len(cells) else "" for _, cells in rows], pa.string()) for k in range(width)]
    return Cells(np.array([number for number, _ in rows], dtype=int), columns, faults)


def _best_header(rows: list[list[str]], score: Score) -> tuple[int, int]:
    """The best score, and the first row that has it."""
    if any(len(row) > MOST_COLUMNS for row in rows):
        raise TableError(f"the table has over {MOST_COLUMNS:,} columns, which is the limit")
    scores = [score(row) for row in rows] or [0]
    return max(scores), scores.index(max(scores))


def text_source(path: Path, encoding: str, score: Score) -> Source | None:
    with path.open(encoding=encoding, newline="") as file:
        start = file.read(_BLOCK_BYTES // 4)
    candidates = []
    for delimiter in ",;\t|":
        reader = csv.reader(io.StringIO(start, newline=""), delimiter=delimiter, skipinitialspace=True)
        rows, lines = [], []
        try:
            for row in itertools.islice(reader, _HEADER_ROWS):
                rows.append(row)
                lines.append(reader.line_num)
        except csv.Error:  # a very long cell; the header may still lie above it
            pass
        if (best := _best_header(rows, score))[0]:
            candidates.append((best[0], len(rows[best[1]]), delimiter, rows[best[1]], best[1] + 1, lines[best[1]]))
    if not candidates:
        return None
    _, width, delimiter, header, number, lines_used = max(candidates, key=lambda candidate: candidate[:2])
    return Source(header, _text_batches(path, encoding, delimiter, width, number, lines_used), delimiter)


class _Utf8Blocks(io.RawIOBase):
    """The rest of a text file as UTF-8, ended by a line break and without the end-of-file mark of DOS."""

    def __init__(self, file: io.TextIOBase) -> None:
        self.file, self.ended = file, False

    def readable(self) -> bool:
        return True

    def read(self, size: int = -1) -> bytes:
        text = self.file.read(max(size // 4, 1))
        if text or self.ended:
            return text.rstrip("\x1a").encode()
        self.ended = True
        return b"\n"


def _text_batches(
    path: Path, encoding: str, delimiter: str, width: int, header_row: int, header_lines: int
) -> Iterator[Cells]:
    ragged: deque[tuple[int, list[str]]] = deque()

    def set_aside(row: Any) -> str:
        cells = next(csv.reader(io.StringIO(row.text, newline=""), delimiter=delimiter, skipinitialspace=True), [])
        ragged.append((header_row + row.number, cells))
        return "skip"

    names = [str(k) for k in range(width)]
    options = {
        "read_options": pyarrow.csv.ReadOptions(column_names=names, use_threads=False, block_size=4 * _BLOCK_BYTES),
        "parse_options": pyarrow.csv.ParseOptions(
            delimiter=delimiter, newlines_in_values=True, ignore_empty_lines=False, invalid_row_handler=set_aside
        ),
        "convert_options": pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string()), check_utf8=False),
    }
    upcoming = header_row + 1
    csv.field_size_limit(max(csv.field_size_limit(), 8 * _BLOCK_BYTES))
    with path.open(encoding=encoding, newline="") as file:
        for _ in range(header_lines):
            file.readline()
        try:
            with pyarrow.csv.open_csv(_Utf8Blocks(file), **options) as reader:
                for batch in reader:
                    end, between = upcoming + batch.num_rows, []
                    while ragged and ragged[0][0] <= end:
                        between.append(ragged.popleft())
                        end += 1
                    yield _merged(batch.columns, between, np.arange(upcoming, end), delimiter)
                    upcoming = end
        except pa.ArrowInvalid as error:
            raise TableError(
                f"from row {upcoming} on, a row is over the limit of 1 MB or a quotation mark is never closed"
            ) from error
    if ragged:
        yield _merged(
            [pa.array([], pa.string())] * width, list(ragged), np.arange(upcoming, upcoming + len(ragged)), delimiter
        )


def _merged(columns: list[Any], ragged: list[tuple[int, list[str]]], rows: Any, delimiter: str) -> Cells:
    faults: dict[int, str] = {}
    if ragged:
        extra = _cells_from_lists(ragged, len(columns))
        order = np.argsort(np.concatenate([np.setdiff1d(rows, extra.rows, assume_unique=True), extra.rows]))
        columns = [pa.concat_arrays(pair).take(order) for pair in zip(columns, extra.columns, strict=True)]
        faults = extra.faults
    # A quotation mark that is not closed swallows whole rows.
    swallowed = rf"[\r\n](?:[^\r\n{delimiter}]*[{delimiter}]){{{min(max(len(columns) - 1, 1), 100)}}}"
    for column in columns:
        if len(column) and (b"\n" in (data := column.buffers()[2].to_pybytes()) or b"\r" in data):
            for i in np.flatnonzero(pc.match_substring_regex(column, swallowed)):
                faults[int(rows[i])] = "a quotation mark is not closed, so the rows below are part of this one"
    return Cells(rows, columns, faults)


def workbook_source(path: Path, sheet: str | None, score: Score, note: Callable[[str], None]) -> Source | None:
    openpyxl = optional_import("openpyxl", "xlsx")
    file = path.open("rb")
    try:
        if sum(member.file_size for member in zipfile.ZipFile(file).infolist()) > MOST_WORKBOOK_BYTES:
            raise TableError("the workbook unpacks to over 1 GB, which is the limit: save it as CSV")
        book = openpyxl.load_workbook(file, read_only=True, data_only=True)
        names = [page.title for page in book.worksheets if page.sheet_state == "visible" or page.title == sheet]
        if sheet is not None and sheet not in names:
            raise TableError(f"there is no sheet {sheet!r}, only {', '.join(map(repr, names))}")
        best = {
            name: _best_header(list(itertools.islice(_sheet_rows(book[name]), _HEADER_ROWS)), score)
            for name in ([sheet] if sheet else names)
        }
    except Exception as error:  # a damaged workbook raises errors of many kinds
        file.close()
        raise (
            error if isinstance(error, TableError) else TableError(f"this is not a readable xlsx workbook ({error})")
        ) from None
    name = max(best, key=lambda name: best[name][0], default="")
    if not name or not best[name][0]:
        file.close()
        return None
    if sum(found > 0 for found, _ in best.values()) > 1:
        note(f"reading the sheet {name!r} alone; choose another with --sheet")
    rows = itertools.islice(enumerate(_sheet_rows(book[name]), 1), best[name][1], None)
    header = next(rows)[1]

    def batches() -> Iterator[Cells]:
        with file:
            while batch := list(itertools.islice(rows, _WORKBOOK_BATCH)):
                # In a workbook a cell beside the table cannot have shifted the others.
                if any(cell for _, cells in batch for cell in cells[len(header) :]):
                    note("cells to the right of the last heading are left out")
                yield _cells_from_lists(batch, len(header))._replace(faults={})

    return Source(header, batches())


def _sheet_rows(sheet: Any) -> Iterator[list[str]]:
    sheet.reset_dimensions()  # some programs write wrong ones
    try:
        for row in sheet.iter_rows(values_only=True):
            cells = ["" if cell is None else str(cell).removesuffix(" 00:00:00") for cell in row]
            while cells and not cells[-1]:
                cells.pop()
            yield cells
    except Exception as error:
        raise TableError(f"the sheet {sheet.title!r} is damaged ({error})") from None
