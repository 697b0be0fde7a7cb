"""The coordinates in which a function is nearest to a low polynomial.

Stress goes with powers of a radius, a step D - d or a wall d - bore, and with their ratios. Which sizes play these
parts is not known, so the logarithms of such forms are tried in turn.
"""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from .polynomial import plain_miss, total_degree

_MOST_COUPLED = 8  # with more sizes than this, a box has too many corners to bound a difference by
_POLE_DISTANCES = (0.01, 0.04, 0.15, 0.5)  # beyond an end of the range, over its width


class Form(NamedTuple):
    """See Coordinate in src/cpp/formulas/surrogate.hpp."""

    first: int
    second: int = -1
    sign: float = 1.0
    shift: float = 0.0
    logarithmic: bool = True
    reference: int = -1

    def level(self, rows: Any) -> Any:
        form = self.sign * rows[:, self.first] + self.shift - (rows[:, self.second] if self.second >= 0 else 0)
        return np.log2(form) if self.logarithmic else form


def _levels(forms: Sequence[Form], rows: Any) -> Any:
    levels = [form.level(rows) for form in forms]
    return np.transpose(
        [own - (levels[f.reference] if f.reference >= 0 else 0) for f, own in zip(forms, levels, strict=True)]
    )


class Coordinates:
    """Scaled so that the given rows, and a margin round them, lie within -1 to 1."""

    def __init__(self, forms: Sequence[Form], rows: Any, margin: float = 0.0) -> None:
        levels = _levels(forms, rows)
        low, high = levels.min(axis=0), levels.max(axis=0)
        # The kernel's logarithms are good to 1e-6, which must stay small beside the width.
        least = np.array([0.05 if form.logarithmic else 1e-300 for form in forms]) + 1e-9 * np.abs(high)
        self.forms, self.scale = forms, 2 / np.maximum((high - low) * (1 + margin), least)
        self.offset = -self.scale * (low + high) / 2

    def __call__(self, rows: Any) -> Any:
        return _levels(self.forms, rows) * self.scale + self.offset

    def rows(self, order: Sequence[int]) -> list[list[Any]]:
        """For the kernel, in a new order."""
        return [
            [
                *form[:5],
                order.index(form.reference) if form.reference >= 0 else -1,
                float(self.scale[k]),
                float(self.offset[k]),
            ]
            for k in order
            for form in [self.forms[k]]
        ]


def plain_forms(low: Any, high: Any) -> list[Form]:
    return [Form(k, logarithmic=bool(0 < 1.05 * low[k] < high[k])) for k in range(len(low))]


def _alternatives(forms: Sequence[Form], k: int, pool: Any) -> Iterator[list[Form]]:
    low, high = float(pool[:, k].min()), float(pool[:, k].max())
    if low == high:
        return
    own = [Form(k, logarithmic=False), *[Form(k)] * (low > 0)]
    for distance in _POLE_DISTANCES:
        own += [Form(k, shift=distance * (high - low) - low), Form(k, sign=-1.0, shift=high + distance * (high - low))]
    for other in range(len(forms) * (len(forms) <= _MOST_COUPLED)):
        if forms[other].first == other and forms[other].second < 0 and forms[k].second < 0 and other != k:
            own += [Form(a, b) for a, b in ((k, other), (other, k)) if np.all(pool[:, a] > pool[:, b])]
    for form in own:
        if not any(f.reference == k or k in (f.first, f.second) for j, f in enumerate(forms) if j != k):
            yield [*forms[:k], form._replace(reference=forms[k].reference if form.logarithmic else -1), *forms[k + 1 :]]


def _ratios(forms: Sequence[Form], pool: Any) -> Iterator[list[Form]]:
    for k in range(len(forms) * (len(forms) <= _MOST_COUPLED)):
        if forms[k].logarithmic and forms[k].shift == 0:
            yield [
                f._replace(reference=k if j != k and f.logarithmic and f.shift == 0 else -1)
                for j, f in enumerate(forms)
            ]


def best_forms(start: Sequence[Form], rows: Any, values: Any, pool: Any) -> list[Form]:
    """Changes one form at a time, as long as that clearly helps a polynomial of low degree."""
    rows, values = rows[-250:], values[-250:]
    terms = total_degree(len(start), min(int(len(rows) / 1.7), 60 if len(start) > 1 else 8))

    def miss(forms: Sequence[Form]) -> float:
        return plain_miss(Coordinates(forms, rows)(rows), values, terms)

    best, least = list(start), miss(start)
    for k in [*range(len(start)), None] * 2:
        trials = list(_ratios(best, pool) if k is None else _alternatives(best, k, pool))
        misses = list(map(miss, trials))
        if trials and min(misses) < 0.85 * least:
            best, least = trials[int(np.argmin(misses))], min(misses)
    return best
