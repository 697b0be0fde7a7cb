"""Tables that are read whole and in order, so that one bad row stops them: a stress profile, or a load history."""

import argparse
import functools
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from .._tables.columns import Column, TableError
from .columns import STRESS_GUESSES
from .output import check_not_input, note

_MOST_PROFILE_ROWS = 100_000
_PROFILE = (
    Column("y", "length", "the depth", ("depth",), guesses=("z", "x", "distance")),
    Column("stress", "number", "the opening stress", ("residual stress",), guesses=STRESS_GUESSES),
)


def read_numbers(options: argparse.Namespace, path: str, columns: Sequence[Column], most: int) -> list[Any]:
    """The rows' numbers in the file, and then each column. Every cell is a finite number."""
    from .._tables.reader import Reading, open_table

    for target in (options.output, options.plot):
        check_not_input(target, path)
    batches, count = [], 0
    with open_table(path, columns, Reading(options.encoding, options.decimal, None), functools.cache(note)) as table:
        for column in columns:
            if column.name not in table.found:
                raise TableError(f"no column {' or '.join((column.name, *column.aliases))}")
        for rows in table.batches:
            faults: dict[int, str] = {}
            for name in (column.name for column in columns):
                unusable = np.flatnonzero(~np.isfinite(rows.values[name]))[:1].tolist()
                faults |= dict.fromkeys(unusable, f"{name} must be a finite number") | rows.cell_faults.get(name, {})
            if faults := faults | rows.faults:
                raise TableError(f"row {rows.numbers[min(faults)]}: {faults[min(faults)]}")
            batches.append([rows.numbers, *(rows.values[column.name] for column in columns)])
            if (count := count + len(rows.numbers)) > most:
                raise TableError(f"over {most:,} rows, which is the limit")
        if count < 2:
            raise TableError("the table needs at least two rows")
    return list(map(np.concatenate, zip(*batches, strict=True)))


def read_profile(options: argparse.Namespace, path: str) -> Callable[[Any], Any]:
    """A smooth curve through the rows, without overshoot. It stays at 0 beyond a last row of 0."""
    from scipy.interpolate import PchipInterpolator

    numbers, depths, stresses = read_numbers(options, path, _PROFILE, _MOST_PROFILE_ROWS)
    if (falls := np.diff(depths) <= 0).any():
        raise TableError(f"{path}: row {numbers[1 + falls.argmax()]}: y must be greater than in the row before")
    curve, end = PchipInterpolator(depths, stresses), depths[-1] if stresses[-1] else np.inf

    def stress(y: Any) -> Any:
        if np.any(y < depths[0]) or np.any(y > end):
            raise ValueError(
                f"the crack reaches beyond {path}, which covers y from {depths[0]:g} to {depths[-1]:g}: "
                "add rows, or end with a stress of 0"
            )
        return curve(np.minimum(y, depths[-1]))

    return stress
