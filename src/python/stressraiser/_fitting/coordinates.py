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
    own = [Form(k, logarithmic=False)]
    if low > 0:
        own.append(Form(k))
    for distance in _POLE_DISTANCES:
        own += [Form(k, shift=distance * (high - low) - low), Form(k, sign=-1.0, shift=high + distance * (high - low))]
    for other in range(len(forms)) if len(forms) <= _MOST_COUPLED else ():
        if forms[other].first == other and forms[other].second < 0 and forms[k].second < 0 and other != k:
            own += [Form(a, b) for a, b in ((k, other), (other, k)) if np.all(pool[:, a] > pool[:, b])]
    for form in own:
        if not any(k in (f.first, f.second) for j, f in enumerate(forms) if j != k):
            yield [*forms[:k], form, *forms[k + 1 :]]


def _as_ratios(forms: Sequence[Form]) -> tuple[int, list[Form]]:
    """Every logarithm of a length over the first of them, and which that is; -1 if there are not two."""
    lengths = [k for k, form in enumerate(forms) if form.logarithmic and form.shift == 0]
    if not 1 < len(lengths) <= len(forms) <= _MOST_COUPLED:
        return -1, list(forms)
    return lengths[0], [
        form._replace(reference=lengths[0]) if k in lengths[1:] else form for k, form in enumerate(forms)
    ]


def best_forms(start: Sequence[Form], rows: Any, values: Any, pool: Any) -> list[Form]:
    """Changes one form at a time, as long as that clearly helps a polynomial of low degree."""
    rows, values, size = rows[-250:], values[-250:], len(start)
    most_terms = min(int(len(rows) / 1.7), 60 if size > 1 else 8)

    def trial(forms: Sequence[Form]) -> tuple[float, list[Form]]:
        points = Coordinates(forms, rows)(rows)
        outcomes = [(plain_miss(points, values, total_degree(size, most_terms)), list(forms))]
        scale, ratios = _as_ratios(forms)
        if scale >= 0:  # if every length varies, their common scale hardly matters, and the others get its terms
            points = np.delete(Coordinates(ratios, rows)(rows), scale, axis=1)
            outcomes.append(
                (plain_miss(points, values, total_degree(size - 1, min(most_terms, 8 ** (size - 1)))), ratios)
            )
        return min(outcomes)

    def descend(forms: Sequence[Form], order: list[int]) -> tuple[float, list[Form]]:
        least, best = trial([form._replace(reference=-1) for form in forms])
        for k in order * 2:
            trials = map(trial, _alternatives([form._replace(reference=-1) for form in best], k, pool))
            if (found := min(trials, default=(least, best)))[0] < 0.85 * least:
                least, best = found
        return least, best

    least, best = descend(start, [*range(size)])
    if len(rows) >= 30 * size and any(form.second >= 0 for form in best):  # one difference can bar a better pair
        other = descend(plain_forms(pool.min(axis=0), pool.max(axis=0)), [*reversed(range(size))])
        best = other[1] if other[0] < 0.85 * least else best
    return best
