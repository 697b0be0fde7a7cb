"""What text files and workbooks are read into: a header and batches of cells, all as text."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from .columns import Column, TableError, count_known, joined_header

MOST_COLUMNS = 2000
HEADER_ROWS = 100  # the header must be among this many
OPEN_QUOTE = "a quotation mark is not closed, so the rows below are part of this one"


class Cells(NamedTuple):
    rows: Any  # their numbers as a spreadsheet shows them
    columns: list[Any]
    faults: dict[int, str]  # by row number
    unsaved: dict[tuple[int, int], str] = {}  # formulas without a value, by row number and column


class Source(NamedTuple):
    header: list[str]
    batches: Iterator[Cells]
    delimiter: str = ""


def cells_from_lists(rows: Sequence[tuple[int, list[str]]], width: int) -> Cells:
    """Short rows are padded. A long one may have shifted its values, so it is a fault."""
    surplus = "the row has more cells than the header (a delimiter or a decimal comma inside a value?)"
    faults = {number: surplus for number, cells in rows if any(cell.strip() for cell in cells[width:])}
    columns = [pa.array([cells[k] if k < len(cells) else "" for _, cells in rows], pa.string()) for k in range(width)]
    return Cells(np.array([number for number, _ in rows], dtype=int), columns, faults)


class Header(NamedTuple):
    score: int  # how many of the command's columns it names
    row: int  # its last
    cells: list[str]


def best_header(rows: list[list[str]], columns: Sequence[Column]) -> Header:
    """The first row, or pair of rows, that names the most columns."""
    if any(len(row) > MOST_COLUMNS for row in rows):
        raise TableError(f"the table has over {MOST_COLUMNS:,} columns, which is the limit")
    best, is_comment = Header(0, 0, []), False
    for i, row in enumerate(rows):
        score = count_known(row, columns)
        if i and any(rows[i - 1]) and (score or (best.score and best.row == i - 1)):
            joined = joined_header(rows[i - 1], row, columns)
            if count_known(joined, columns) >= score:
                row, score = joined, count_known(joined, columns)
        if score > best.score or (score == best.score and is_comment and not "".join(row).startswith("#")):
            best, is_comment = Header(score, i, row), "".join(row).startswith("#")
    return best


def _offsets(cells: Any) -> Any:
    return np.frombuffer(cells.buffers()[1], np.int32)[cells.offset : cells.offset + len(cells) + 1]


def lengths_of(cells: Any) -> Any:
    return np.diff(_offsets(cells)) if len(cells) else np.zeros(0, np.int32)


def text_bytes(cells: Any) -> Any:
    """All the text of an Arrow column, end to end."""
    if not len(cells) or cells.buffers()[2] is None:
        return memoryview(b"")
    return memoryview(cells.buffers()[2]).cast("B")[_offsets(cells)[0] : _offsets(cells)[-1]]


def any_begins_with(cells: Any, characters: bytes) -> bool:
    """As quick a test. An empty cell may answer for the next one."""
    data = np.frombuffer(text_bytes(cells), np.uint8)
    firsts = data.take(_offsets(cells)[:-1] - _offsets(cells)[0], mode="clip").tobytes() if data.size else b""
    return any(character in firsts for character in characters)


def contains(cells: Any, characters: bytes) -> bool:
    """A quick test that spares most columns a regular expression."""
    data = bytes(text_bytes(cells))
    return any(character in data for character in characters)
