"""Histories of stress, and their cycles. The counting is in src/cpp/rainflow."""

from typing import Literal, NamedTuple, overload

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._base.arrays import Floats, Integers, without_units

MOST_POINTS = 200_000_000


class Cycles(NamedTuple):
    """Counted cycles, as arrays with an entry for each."""

    range: Floats
    mean: Floats
    count: Floats  # type: ignore[assignment]
    """1, or 0.5 for a half cycle."""


class IndexedCycles(NamedTuple):
    """`Cycles` with their places in the history."""

    range: Floats
    mean: Floats
    count: Floats  # type: ignore[assignment]
    start: Integers
    """The index of its first reversal; that of the first sample, if the stress dwells there."""
    end: Integers
    """That of its second. In a repeated history it may lie in the next pass, and so be the lower."""


@overload
def rainflow(history: ArrayLike, *, repeated: bool = ..., indices: Literal[False] = ...) -> Cycles: ...
@overload
def rainflow(history: ArrayLike, *, repeated: bool = ..., indices: Literal[True]) -> IndexedCycles: ...
def rainflow(history: ArrayLike, *, repeated: bool = False, indices: bool = False) -> Cycles | IndexedCycles:
    """The cycles of a sequence of stresses by ASTM E1049, in the order in which they close.

    In a `repeated` history the end joins the start, and every cycle is whole. With `indices`, each has its places too.
    """
    values = as_history(history)
    if not (repeated or indices):
        return Cycles(*_core.rainflow(values))
    start, end, halves = _counted(values, repeated)
    cycles = Cycles(np.abs(values[end] - values[start]), (values[start] + values[end]) / 2, halves / 2)
    return IndexedCycles(*cycles, start, end) if indices else cycles


def _counted(history: Floats, repeated: bool) -> tuple[Integers, Integers, Integers]:
    """Each cycle's two indices, and its count in halves."""
    turns = _core.reversals(history)
    if repeated:
        top = int(history[turns].argmax())
        turns = np.concatenate([turns[top:], turns[: top + 1]])
        turns = turns[_core.reversals(history[turns])]
    start, end, halves = _core.cycle_places(history[turns], repeated).T
    return turns[start], turns[end], halves


def closed_cycles(history: Floats) -> Integers:
    """The indices of the lows, and those of the highs, if the history repeats."""
    start, end, _ = _counted(history, repeated=True)
    return np.where(history[start] < history[end], [start, end], [end, start])


def finite_history(history: ArrayLike, name: str = "history") -> Floats:
    given = np.asanyarray(without_units(name, history))
    if given.ndim != 1 or given.size > MOST_POINTS:
        raise ValueError(f"{name} must be one sequence of up to {MOST_POINTS:,} values, not of shape {given.shape}")
    if given.dtype.kind not in "iuf":
        for index, value in enumerate(np.asarray(history, dtype=object)):
            if isinstance(value, bool | np.bool_) or not isinstance(value, int | float | np.integer | np.floating):
                raise ValueError(f"{name} must hold numbers, but row {index + 1} (index {index}) is {value!r}")
    values = np.ascontiguousarray(np.ma.filled(given.astype(float, copy=False), np.nan))
    if not np.isfinite(values).all():
        index = int(np.argmin(np.isfinite(values)))
        raise ValueError(f"{name} must be finite, but row {index + 1} (index {index}) is {values[index]}")
    return values


def as_history(history: ArrayLike) -> Floats:
    values = finite_history(history)
    if len(values) < 2 or (values[0] == values[1] and values.min() == values.max()):
        raise ValueError(f"history has no reversal: its stress does not change in its {len(values):,} rows")
    return values
