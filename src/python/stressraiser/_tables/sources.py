"""What text files and workbooks are read into: a header and batches of cells, all as text."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.csv

from .columns import TableError

MOST_COLUMNS = 2000
HEADER_ROWS = 100  # the header must be among this many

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


def cells_from_lists(rows: Sequence[tuple[int, list[str]]], width: int) -> Cells:
    """Short rows are padded. A long one may have shifted its values, so it is a fault."""
    surplus = "the row has more cells than the header (a delimiter or a decimal comma inside a value?)"
    faults = {number: surplus for number, cells in rows if any(cell.strip() for cell in cells[width:])}
    columns = [pa.array([cells[k] if k < len(cells) else "" for _, cells in rows], pa.string()) for k in range(width)]
    return Cells(np.array([number for number, _ in rows], dtype=int), columns, faults)


def best_header(rows: list[list[str]], score: Score) -> tuple[int, int]:
    """The best score, and the first row that has it."""
    if any(len(row) > MOST_COLUMNS for row in rows):
        raise TableError(f"the table has over {MOST_COLUMNS:,} columns, which is the limit")
    scores = [score(row) for row in rows] or [0]
    return max(scores), scores.index(max(scores))
