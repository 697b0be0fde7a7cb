"""`Diagram`: a load that varies along a part."""

import copy
from collections.abc import Callable, Sequence
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._base import arrays
from .._base.arrays import Values
from .._base.checks import check_number
from .._base.errors import ConvergenceWarning, warn
from .._base.names import public

Floats = NDArray[np.float64]
Pairs = Sequence[Sequence[float]] | Floats

SAMPLES = 16_384  # of a function, evenly along the part; more are taken where it bends or steps
_MOST_SAMPLES = 200_000
_STRAIGHT = 1e-5  # of its largest value
SLIVER = 1e-9  # of the part's length: the two sides of a step are read this far from it


@public
class Diagram:
    """A force, moment or torque along a part: pairs (x, value) that are joined by straight lines, or a function of x.

    Give an x twice for a step. Multiply the diagram by an array to get a case for each entry.
    """

    # So that an array times a diagram is a diagram.
    __array_ufunc__ = None
    __pandas_priority__ = 5000

    def __init__(self, values: Pairs | Callable[[float], float], _name: str = "a Diagram") -> None:
        self._scale: Values = 1.0
        self._function: Callable[[float], float] | None = None
        self._x = self._values = np.empty(0)
        if isinstance(values, Diagram):
            vars(self).update(vars(values))
        elif callable(values):
            self._function = values
        else:
            self._x, self._values = _table(_name, values).T

    def __mul__(self, factor: Values) -> Self:
        scaled = copy.copy(self)
        factor = arrays.as_values("the factor of a Diagram", factor)
        scaled._scale = factor if type(self._scale) is float and self._scale == 1 else self._scale * factor
        return scaled

    __rmul__ = __mul__

    def __truediv__(self, divisor: Values) -> Self:
        return self * (1 / arrays.as_values("the divisor of a Diagram", divisor))

    def __neg__(self) -> Self:
        return self * -1.0

    def __repr__(self) -> str:
        given = self._function or np.column_stack([self._x, self._values]).tolist()
        is_scaled = type(self._scale) is not float or self._scale != 1
        return f"Diagram({given!r})" + (f" * {self._scale!r}" if is_scaled else "")

    def _at(self, x: Floats, name: str) -> Floats:
        """Before it is scaled."""
        if self._function is None:
            return np.interp(x, self._x, self._values)
        values = list(map(self._function, x.tolist()))
        if {float, np.float64}.issuperset(map(type, values)) and np.isfinite(plain := np.array(values)).all():
            return plain
        return np.array([check_number(f"{name} at x = {at:g}", value) for at, value in zip(x, values, strict=True)])

    def _breaks(self, first: float, last: float, name: str) -> Floats:
        """Places between which it is straight."""
        if self._function is None:
            return self._x
        x = np.linspace(first, last, SAMPLES + 1)
        values, finest = self._at(x, name), SLIVER * (last - first)
        while True:
            share = (x[1:-1] - x[:-2]) / (x[2:] - x[:-2])
            miss = values[1:-1] - (1 - share) * values[:-2] - share * values[2:]
            bends = np.pad(np.abs(miss) > _STRAIGHT * np.abs(values).max(), 1)
            cells = np.flatnonzero((bends[:-1] | bends[1:]) & (np.diff(x) > finest))
            if not cells.size:
                break
            if len(x) + cells.size > _MOST_SAMPLES:
                warn(f"{name} is still rough after {len(x):,} samples, so a peak may be missed", ConvergenceWarning)
                break
            middles = (x[cells] + x[cells + 1]) / 2
            x, values = np.insert(x, cells + 1, middles), np.insert(values, cells + 1, self._at(middles, name))
        return x[corners(np.column_stack([x, values]), np.array([finest, _STRAIGHT * np.abs(values).max()]))]


def _table(name: str, given: ArrayLike) -> Floats:
    fault = f"{name} must be a number, a function of x, or at least two finite pairs (x, value)"
    if isinstance(given, list | tuple):
        for row, pair in enumerate(given):
            if not isinstance(pair, list | tuple | np.ndarray) or np.shape(np.array(pair, dtype=object)) != (2,):
                raise ValueError(f"{fault}, but its entry {row} is {pair!r}")
        for row, pair in enumerate(given):
            if any(isinstance(number, int) and number.bit_length() > 1023 for number in pair):
                raise ValueError(f"{name} is too large for a number in its pair {row}")
        given = [[check_number(f"pair {row} of {name}", number) for number in pair] for row, pair in enumerate(given)]
    table = np.array(arrays.plain_floats(name, arrays.as_values(name, given)))
    if table.ndim != 2 or table.shape[1] != 2 or len(table) < 2 or not np.isfinite(table).all():
        raise ValueError(fault)
    if np.any(np.diff(table[:, 0]) < 0):
        raise ValueError(f"the places x of {name} must rise; give one twice for a step")
    x, values = table.T
    is_spike = (x[2:] == x[:-2]) & ((values[1:-1] - values[:-2]) * (values[2:] - values[1:-1]) < 0)
    if is_spike.any():
        raise ValueError(f"{name} has a peak of no width at x = {x[is_spike.argmax()]:g}: give an x twice at most")
    return table


def corners(path: Floats, slack: Floats) -> NDArray[np.bool_]:
    """The rows without which a path would stray by more than each column's slack (Douglas and Peucker 1973)."""
    path = path / np.where(slack > 0, slack, 1)
    is_kept = np.zeros(len(path), bool)
    pending = [(0, len(path) - 1)]
    while pending:
        first, last = pending.pop()
        is_kept[[first, last]] = True
        if last - first < 2:
            continue
        chord, offsets = path[last] - path[first], path[first + 1 : last] - path[first]
        shares = np.clip(offsets @ chord / max(chord @ chord, 1e-300), 0, 1)
        strays = np.abs(offsets - shares[:, None] * chord).max(axis=1)
        if strays.max() > 1:
            # A rough path is halved, so that the work stays n log n.
            middle = first + 1 + int(strays.argmax()) if len(pending) < 64 else (first + last) // 2
            pending += [(first, middle), (middle, last)]
    return is_kept
