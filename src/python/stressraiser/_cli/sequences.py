"""Tables that are read whole and in order, so that one bad row stops them: profiles, histories and growth rates."""

import argparse
import functools
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from .._base.errors import InputError
from .._tables.columns import Column, TableError
from .columns import STRESS_GUESSES
from .output import check_not_input, note

_MOST_PROFILE_ROWS = 100_000
_PROFILE = (
    Column("y", "length", "the depth", ("depth",), guesses=("z", "x", "distance")),
    Column("stress", "number", "the opening stress", ("residual stress",), guesses=STRESS_GUESSES),
)
_MOST_HISTORY_ROWS = 20_000_000
_HISTORY = Column("stress", "number", "the history", ("load",), guesses=(*STRESS_GUESSES, "value", "signal"))
_RATES = (
    Column("delta_K", "number", "the range of K", ("dK", "ΔK", "K range"), guesses=("delta K MPa sqrt m",)),
    Column(
        "rate", "number", "the growth in one cycle", ("da/dN", "dadN", "growth rate"), guesses=("dadN m per cycle",)
    ),
    Column("ratio", "number", "Kmin / Kmax", ("R", "stress ratio", "load ratio"), 0.0),
)


def read_numbers(options: argparse.Namespace, path: str, columns: Sequence[Column], most: int) -> list[Any]:
    """The rows' numbers in the file, and then each column. Every cell is a finite number."""
    from .._tables.reader import Reading, open_table

    for target in (options.output, options.plot, getattr(options, "plot_fronts", None)):
        check_not_input(target, path)
    batches, count, reading = [], 0, Reading(options.encoding, options.decimal, None, is_signal=len(columns) == 1)
    with open_table(path, columns, reading, functools.cache(note)) as table:
        for column in columns:
            if column.name not in table.found and column.default is None:
                raise TableError(f"no column {' or '.join((column.name, *column.aliases))}")
        for rows in table.batches:
            faults: dict[int, str] = {}
            rows.values |= {c.name: np.full(len(rows.numbers), c.default) for c in columns if c.name not in table.found}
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


def read_history(options: argparse.Namespace, path: str) -> Any:
    numbers, stresses = read_numbers(options, path, [_HISTORY], _MOST_HISTORY_ROWS)
    if gaps := np.setdiff1d(np.arange(numbers[0], numbers[-1]), numbers, assume_unique=True).tolist():
        note(f"{path}: row {gaps[0]}{f' and {len(gaps) - 1:,} more' * (len(gaps) > 1)}: no stress, so left out")
    steps = np.diff(stresses)
    if not steps.any() or (len(steps) > 1 and not steps.min() < 0 < steps.max()):
        raise TableError(f"{path}: the stress has no reversal from row {numbers[0]} to row {numbers[-1]}")
    return stresses


def read_rates(options: argparse.Namespace, path: str) -> list[Any]:
    """The arguments of a `growth.Table`."""
    from ..growth import Table

    numbers, *columns = read_numbers(options, path, _RATES, _MOST_PROFILE_ROWS)
    try:
        Table(*columns)
    except ValueError as error:
        refusal = error.refusal if isinstance(error, InputError) else None
        raise TableError(
            f"{path}: {f'row {numbers[refusal.bad.argmax()]}: {refusal.demand}' if refusal else error}"
        ) from None
    return columns
