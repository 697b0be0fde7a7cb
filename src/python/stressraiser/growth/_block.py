"""One pass of a crack's load: the cycles of a history, or the blocks of a spectrum."""

from collections.abc import Collection, Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._base.checks import check_number
from ..fatigue._rainflow import as_history, closed_cycles, finite_history
from ..fatigue._spectrum import spectrum_rows

_MOST_CLASSES, _CLASS_WIDTH = 1024, 0.02
_IDLE = 1e-30  # of the greatest stress: a turn without load needs reversals too, or it would not be counted
MOST_IN_ORDER = 20_000_000  # cycles in one pass of a spectrum


class Block:
    """One pass of the load, in multiples of its scale."""

    has_order = True

    def __init__(self, history: ArrayLike | None = None, rotates: bool = False) -> None:
        """If the part `rotates`, the history holds the bending stress of each turn."""
        if rotates and history is not None:
            turns = np.abs(finite_history(history))
            history = np.outer(np.maximum(turns, _IDLE * turns.max(initial=0)), [-1, 1]).ravel()
        history = np.array([0.0, 1.0]) if history is None else as_history(history)
        if len(history) > 2 and len(_core.reversals(history)) < 3:
            trend = "rises" if history[-1] > history[0] else "falls"
            raise ValueError(f"history has no reversal: its stress only {trend}, from row 1 to row {len(history):,}")
        self._places = closed_cycles(history)
        lows, highs = history[self._places]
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


class Spectrum(Block):
    """Its blocks follow each other as they are listed."""

    def __init__(self, spectrum: Iterable[Sequence[float]], rotates: bool) -> None:
        rows = []
        for name, cycles, amplitude, mean in spectrum_rows(spectrum):
            amplitude = abs(check_number(f"the amplitude of {name}", amplitude))
            mean = check_number(f"the mean of {name}", 0.0 if mean is None else mean)
            if rotates and mean:
                raise ValueError(f"{name} has a mean, but rotating bending has none: give a steady stress as residual")
            if count := check_number(f"the cycles of {name}", cycles, -np.finfo(float).tiny):
                rows.append((mean - amplitude, mean + amplitude, count))
        if not any(low < high for low, high, _ in rows):
            raise ValueError("the spectrum has no block with both cycles and an amplitude")
        lows, highs, self._counts = np.array(rows).T
        self._ends = np.stack([lows, np.maximum(highs, lows + _IDLE * np.max(highs - lows))])
        self.least, self.most, self.count = float(lows.min()), float(highs.max()), self._counts.sum()
        self.classes = np.vstack([self._ends, self._counts / self.count])[:, np.argsort(lows - highs)].copy(order="C")
        self.has_order = bool(self.count <= MOST_IN_ORDER and (self._counts % 1 == 0).all())

    def in_order(self, opening_signs: Collection[int]) -> Any:
        return np.repeat(self._ends, self._counts.astype(int), axis=1).copy(order="C")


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
