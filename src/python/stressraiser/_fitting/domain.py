"""Where a formula must hold: all over a box, or at given rows. Either offers a pool of places to solve at."""

import itertools
import math
from collections.abc import Callable
from typing import Any

import numpy as np

_POOL = 2000
_DRAWN_FROM = 40_000  # rows; sorting more would take longer than it is worth
_MOST_ROUND = 200  # values of one input


class Box:
    margin = 0.0  # the pool holds the corners, where every coordinate has its extremes
    size = math.inf

    def __init__(self, low: Any, high: Any) -> None:
        self.low, self.high, count = np.asarray(low, float), np.asarray(high, float), len(low)
        corners = list(itertools.product((0, 1), repeat=count)) if count <= 10 else [[0] * count, [1] * count]
        places = np.where(corners, self.high, self.low), self._places(np.random.default_rng(0))
        self.pool = np.unique(np.vstack(places), axis=0)

    def fresh_places(self, random: np.random.Generator, coordinates: Callable[[Any], Any]) -> Any:
        return self._places(random)

    def _places(self, random: np.random.Generator) -> Any:
        """Crowded towards the faces, where a polynomial errs most, with some on them."""
        shares = np.clip(0.5 - 0.52 * np.cos(np.pi * random.random((_POOL, len(self.low)))), 0, 1)
        evenly = self.low + shares * (self.high - self.low)
        with np.errstate(all="ignore"):
            by_ratio = self.low * (self.high / self.low) ** shares
        places = np.where((self.low > 0) & (random.random(shares.shape) < 0.75), by_ratio, evenly)
        return np.where(shares == 1, self.high, np.clip(places, self.low, self.high))

    def spread(self, count: int, axes: int) -> Any:
        """A Latin hypercube, and its two far corners. Half is even in the sizes, and half in their logarithms."""
        random, half = np.random.default_rng(0), count // 2
        shares = random.permuted(np.tile((np.arange(half)[:, None] + 0.3) / half, len(self.low)), axis=0)
        evenly = self.low + shares * (self.high - self.low)
        shares = random.permuted(shares, axis=0) + 0.5 / half
        with np.errstate(all="ignore"):
            by_ratio = self.low * (self.high / self.low) ** shares
        others = np.where(self.low > 0, by_ratio, self.low + shares * (self.high - self.low))
        return np.clip(np.vstack([self.low, self.high, evenly, others]), self.low, self.high)

    def round_rows(self, axes: int) -> Any:
        """One for each round value of each of the first `axes` inputs. The others are not round, so none coincide."""
        random, rows = np.random.default_rng(0), []
        for axis in range(axes):
            values = _round_values(self.low[axis], self.high[axis])
            rows.append(random.uniform(self.low, self.high, (len(values), len(self.low))))
            rows[-1][:, axis] = values
        return np.vstack(rows)

    def split(self, axis: int, at: float) -> tuple["Box", "Box"]:
        """`at` belongs to the first alone, since a jump may follow it."""
        moved, after = np.arange(len(self.low)) == axis, math.nextafter(at, math.inf)
        return Box(self.low, np.where(moved, at, self.high)), Box(np.where(moved, after, self.low), self.high)


class PointSet:
    """Sizes that go together, such as D and d, fill only a part of their box, and the rest may be impossible."""

    margin = 0.02

    def __init__(self, columns: Any) -> None:
        """`columns` is [size, row]."""
        self.columns, self.low, self.high = columns, columns.min(axis=1), columns.max(axis=1)
        self.pool = np.unique(columns[:, self._pooled()].T, axis=0)
        self.size = columns.shape[1]
        if len(self.pool) < _POOL / 2:  # the rows may repeat a few shapes
            distinct = columns[:, distinct_rows(columns)[0]]
            self.size = distinct.shape[1]
            self.pool = np.unique(np.vstack([self.pool, distinct[:, :: 1 + self.size // _POOL].T]), axis=0)

    def fresh_places(self, random: np.random.Generator, coordinates: Callable[[Any], Any]) -> Any:
        """Crowded towards the outlying rows, by Mahalanobis's distance. Rows beyond the range are solved anyway."""
        step = 1 + self.columns.shape[1] // (200 * _POOL)
        rows = self.columns[:, random.integers(step) :: step].T
        points = coordinates(rows)
        inside = np.flatnonzero((np.abs(points) <= 1).all(axis=1))
        points = points[inside] - points.mean(axis=0)
        distances = ((points @ np.linalg.pinv(points.T @ points, rcond=1e-10)) * points).sum(axis=1)
        ranks = (len(inside) * random.random(min(_POOL, len(inside))) ** 4).astype(int)
        return rows[inside[np.argsort(-distances)[ranks]]]

    def spread(self, count: int, axes: int) -> Any:
        """All rows that differ in the first `axes` inputs, or else `count`, evenly by rank and by value in each."""
        random, total = np.random.default_rng(0), self.columns.shape[1]
        some = np.arange(total) if total <= _DRAWN_FROM else random.integers(total, size=_DRAWN_FROM)
        rows = np.vstack([self.pool, self.columns[:, some].T])
        rows = random.permutation(rows[distinct_rows(rows.T[:axes])[0]])
        chosen, shares = [], np.linspace(0, 1, count // (2 * axes))
        for column in rows.T[:axes]:
            levels, holders = np.unique(column, return_index=True)
            by_value = np.searchsorted(levels, levels[0] + shares[1:-1] * (levels[-1] - levels[0]))
            chosen += holders[np.union1d((shares * (len(levels) - 1)).astype(int), by_value)].tolist()
        return rows[list(dict.fromkeys([*chosen, *range(min(count, len(rows)))]))[:count]]

    def round_rows(self, axes: int) -> Any:
        """One for each round value that any of the first `axes` inputs takes."""
        chosen = []
        for column, low, high in zip(self.columns[:axes], self.low, self.high, strict=False):
            if len(values := _round_values(low, high)) > 1:
                nearest = np.rint((column - values[0]) / (values[1] - values[0])).astype(int)
                holders = np.flatnonzero(column == values.take(nearest, mode="clip"))
                chosen += holders[np.unique(column[holders], return_index=True)[1]].tolist()
        return self.columns[:, chosen].T

    def _pooled(self) -> Any:
        """The extreme rows, one from each occupied cell of a grid, and a sample of all."""
        count, total = self.columns.shape
        if total <= _POOL:
            return np.arange(total)
        levels = [np.log(column) if low > 0 else column for column, low in zip(self.columns, self.low, strict=True)]
        chosen, cells, across = [], np.zeros(total, np.int32), max(2, int(_POOL ** (1 / count)))
        for k, level in enumerate(levels):
            chosen += [least := level.argmin(), most := level.argmax()]
            per_level = across * (1 - 1e-9) / max(level[most] - level[least], 1e-200)
            cells = cells * across + ((level - level[least]) * per_level).astype(np.int32)
            for j in range(k):
                for difference in (level - levels[j], self.columns[k] - self.columns[j]):
                    chosen += [difference.argmin(), difference.argmax()]
        tenants = np.full(across**count, -1)
        tenants[cells] = np.arange(total)
        return np.concatenate(
            [chosen, tenants[tenants >= 0], np.random.default_rng(0).integers(total, size=_POOL // 2)]
        )

    def split(self, axis: int, at: float) -> tuple["PointSet", "PointSet"]:
        below = self.columns[axis] <= at
        return PointSet(self.columns[:, below]), PointSet(self.columns[:, ~below])


def _round_values(low: float, high: float) -> Any:
    """The multiples of 1 or 5 times a power of ten, exactly as they would be typed. A table may single them out."""
    if not 1e-9 * max(abs(low), abs(high), 1e-9) < high - low < math.inf:
        return np.empty(0)
    power = math.floor(math.log10(least_step := (high - low) / _MOST_ROUND))
    step = 5 if least_step <= 5 * 10.0**power else 10
    multiples = step * np.arange(math.floor(low / step / 10.0**power), math.ceil(high / step / 10.0**power) + 1)
    values = np.array([float(f"{multiple}e{power}") for multiple in multiples])
    return values[(values >= low) & (values <= high)]


def distinct_rows(columns: Any) -> tuple[Any, Any]:
    """The index of one row of each kind, and the kind of each row."""
    kinds = np.zeros(columns.shape[1], np.int64)
    for column in columns:
        levels, codes = np.unique(column, return_inverse=True)
        kinds = np.unique(kinds * len(levels) + codes, return_inverse=True)[1]
    samples = np.zeros(kinds.max(initial=-1) + 1, np.int64)
    samples[kinds] = np.arange(len(kinds))
    return samples, kinds


Domain = Box | PointSet
