"""The rows of a block spectrum."""

import itertools
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TypeVar

import numpy as np

MOST_BLOCKS = 100_000
Entry = TypeVar("Entry")


def spectrum_rows(spectrum: Iterable[Sequence[Entry]]) -> Iterator[tuple[str, Entry, Entry, Entry | None]]:
    """Words for each block, its cycles, its amplitude and its mean, which may be left out."""
    if not isinstance(spectrum, Iterable) or isinstance(spectrum, str | Mapping):
        raise TypeError(f"spectrum must be a list of (cycles, amplitude, mean), not {spectrum!r}")
    rows = list(itertools.islice(spectrum, MOST_BLOCKS + 1))
    if not 0 < len(rows) <= MOST_BLOCKS:
        raise ValueError(f"a spectrum needs from 1 to {MOST_BLOCKS:,} blocks")
    for number, row in enumerate(rows, 1):
        if not isinstance(row, list | tuple | np.ndarray) or len(row) not in (2, 3):
            raise TypeError(f"block {number} of the spectrum must be (cycles, amplitude, mean), not {row!r}")
        yield f"block {number}", row[0], row[1], row[2] if len(row) == 3 else None
