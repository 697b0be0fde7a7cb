"""A table that comes with the package: where it holds, how well, and its file."""

import functools
import math
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .files import replacing

FOLDER = Path(__file__).parents[1] / "data"
VERSION = 2  # of the files


class Range(NamedTuple):
    quantity: str
    low: float
    high: float

    def __str__(self) -> str:
        if self.high == math.inf:
            return f"{self.quantity} >= {self.low:g}"
        return f"{self.low:g} <= {self.quantity} <= {self.high:g}" if self.low else f"{self.quantity} <= {self.high:g}"


@dataclass(frozen=True)
class ShippedTable:
    """Its file is a NumPy archive of plain arrays, which records the version and the ranges that it was made for."""

    name: str  # of the file, within the data folder
    ranges: tuple[Range, ...]
    error: (
        float  # relative: the promise within the ranges. tests/test_shipped_tables.py holds it to that at their edges
    )

    @property
    def path(self) -> Path:
        return FOLDER / f"{self.name}.npz"

    def __getitem__(self, key: str) -> NDArray[Any]:
        return _read(self, key)

    def write(self, arrays: Mapping[str, ArrayLike], folder: Path = FOLDER) -> None:
        path = folder / f"{self.name}.npz"
        path.parent.mkdir(parents=True, exist_ok=True)
        entries: dict[str, Any] = {**arrays, "version": VERSION, "ranges": self._bounds()}
        with replacing(path) as draft, draft.open("wb") as file:
            np.savez_compressed(file, **entries)

    def _bounds(self) -> list[list[float]]:
        return [[own.low, own.high] for own in self.ranges]


def in_words(*ranges: Range) -> str:
    *others, last = map(str, ranges)
    return f"{', '.join(others)} and {last}" if others else last


@functools.cache
def _read(table: ShippedTable, key: str) -> NDArray[Any]:
    with np.load(table.path) as archive:
        if archive["version"] != VERSION or archive["ranges"].tolist() != table._bounds():
            raise RuntimeError(f"{table.path} was made for another version or other ranges: reinstall stressraiser")
        array = archive[key]
    array.flags.writeable = False  # all callers share it
    return array
