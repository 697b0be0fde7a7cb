"""Histories of stress, and their cycles."""

from collections.abc import Collection
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._base.arrays import Floats, without_units

MOST_POINTS = 200_000_000
_MOST_CLASSES, _CLASS_WIDTH = 1024, 0.02
_IDLE = 1e-30  # of the greatest stress: a turn without load needs reversals too, or it would not be counted


class Cycles(NamedTuple):
    """Counted cycles, as arrays with an entry for each."""

    range: Floats
    mean: Floats
    count: Floats  # type: ignore[assignment]
    """1, or 0.5 for a half cycle."""


def rainflow(history: ArrayLike, *, repeated: bool = False) -> Cycles:
    """The cycles of a sequence of stresses by ASTM E1049, in the order in which they close.

    In a `repeated` history the end joins the start, and every cycle is whole.
    """
    if repeated:
        lows, highs, _ = _closed(as_history(history))
        return Cycles(highs - lows, (highs + lows) / 2, np.ones(len(lows)))
    return Cycles(*_core.rainflow(as_history(history)))


def _finite(history: Any) -> Any:
    given = np.asanyarray(without_units("history", history))
    if given.ndim != 1 or given.size > MOST_POINTS:
        raise ValueError(f"history must be one sequence of up to {MOST_POINTS:,} stresses, not of shape {given.shape}")
    if given.dtype.kind not in "iuf":
        for index, value in enumerate(history):
            if isinstance(value, bool | np.bool_) or not isinstance(value, int | float | np.integer | np.floating):
                raise ValueError(f"history must hold numbers, but row {index + 1} (index {index}) is {value!r}")
    values = np.ascontiguousarray(np.ma.filled(given.astype(float, copy=False), np.nan))
    if not np.isfinite(values).all():
        index = int(np.argmin(np.isfinite(values)))
        raise ValueError(f"history must be finite, but row {index + 1} (index {index}) is {values[index]}")
    return values


def as_history(history: ArrayLike) -> Any:
    values = _finite(history)
    if len(values) < 2 or (values[0] == values[1] and values.min() == values.max()):
        raise ValueError(f"history has no reversal: its stress does not change in its {len(values):,} rows")
    return values


def _closed(history: Any) -> tuple[Any, Any, Any]:
    """Each cycle's low and high, and the places of both among the reversals."""
    turns = history[_core.reversals(history)]
    top = int(turns.argmax())
    joined = np.concatenate([turns[top:], turns[: top + 1]])
    places = _core.reversals(joined)
    ends = places[_core.closed_cycles(joined[places])]
    low, high = ends = np.where(joined[ends[:, 0]] < joined[ends[:, 1]], ends.T, ends.T[::-1])
    return joined[low], joined[high], (ends + top) % len(turns)


class Block:
    """One pass of the load, in multiples of its scale."""

    def __init__(self, history: ArrayLike | None = None, rotates: bool = False) -> None:
        """If the part `rotates`, the history holds the bending stress of each turn."""
        if rotates and history is not None:
            turns = np.abs(_finite(history))
            history = np.outer(np.maximum(turns, _IDLE * turns.max(initial=0)), [-1, 1]).ravel()
        history = np.array([0.0, 1.0]) if history is None else as_history(history)
        if len(history) > 2 and len(_core.reversals(history)) < 3:
            trend = "rises" if history[-1] > history[0] else "falls"
            raise ValueError(f"history has no reversal: its stress only {trend}, from row 1 to row {len(history):,}")
        lows, highs, self._places = _closed(history)
        self._ends = np.stack([lows, highs])
        self.classes = _classes(lows, highs)
        self.least, self.most, self.count = float(lows.min()), float(highs.max()), len(lows)

    def in_order(self, opening_signs: Collection[int]) -> Any:
        """Rows of lows and highs, by the time of the end that opens the crack, for stresses of these signs.

        An overload acts from its peak on, which may come long before its cycle closes.
        """
        (lows, highs), (at_low, at_high) = self._ends, self._places
        if -1 not in opening_signs:
            times = at_high
        elif 1 not in opening_signs:
            times = at_low
        else:
            times = np.select([highs > -lows, highs < -lows], [at_high, at_low], np.minimum(at_low, at_high))
        return self._ends[:, np.argsort(times, kind="stable")].copy(order="C")


def _classes(lows: Any, highs: Any) -> Any:
    """Rows of lows, highs and shares, the largest range first. Many cycles are merged with those within 2 %."""
    ranges = highs - lows
    kinds = np.unique(lows - 1j * highs, return_inverse=True)[1]
    if kinds.max() >= _MOST_CLASSES:
        levels = np.log(np.maximum(ranges / ranges.max(), 1e-4))
        keys = np.floor(levels / _CLASS_WIDTH) + 1j * np.floor((highs + lows) / 2 / ranges.max() / _CLASS_WIDTH)
        kinds = np.unique(keys, return_inverse=True)[1]
    counts = np.bincount(kinds)
    table = np.stack([np.bincount(kinds, lows) / counts, np.bincount(kinds, highs) / counts, counts / len(kinds)])
    return table[:, np.argsort(table[0] - table[1], kind="stable")].copy(order="C")
