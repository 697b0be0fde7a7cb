"""The fit: solve, fit, and check on new solves until the check passes; split the domain where it will not."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from .coordinates import Coordinates, Form, best_forms, plain_forms
from .domain import Domain
from .piece import Piece, branch_values, contenders, offset_for
from .polynomial import least_certain, plain_miss, total_degree
from .scout import Scout
from .surrogate import Surrogate

MOST_SOLVES = 5000
# The checks lie where a fit is least certain, and yet fresh points can be worse: by up to 1.8 times in 100 trials.
_SAFETY = 2.5
_FINEST = 1e-5  # the kernel's quick logarithms and powers allow no less
_DEEPEST = 12
_DEEPEST_JUMP = 48  # with _DEEPEST, under kDeepestTree
_DRAINING = 100  # more solves than this use up the pool's doubtful places, and the checks would then miss them


def expected_solves(low: Sequence[float], high: Sequence[float], tol: float) -> int:
    """For a function that is analytic within 1.5 of the real axis, in the logarithm of each size."""
    widths = [math.log(b / a) if a > 0 else 1.0 for a, b in zip(low, high, strict=True)]
    steps = [max(1, round(4 * math.asinh(3 / max(width, 1e-9)))) for width in widths]
    terms = [1] + [0] * round(4 * math.log(max(0.5 / max(tol, _FINEST), 1)))  # by quarters of their logarithmic size
    for step in steps:
        for size in range(step, len(terms)):
            terms[size] += terms[size - step]
    return 3 * sum(terms) + 8 * len(low) + _least_check(len(low))


def _least_check(size: int) -> int:
    return 8 + 8 * size


def _unsolved(places: Any, rows: Any) -> Any:
    solved = set(map(tuple, rows.tolist()))
    return places[[row not in solved for row in map(tuple, places.tolist())]]


class _Attempt(NamedTuple):
    shortfall: float  # the largest error over its tolerance
    errors: Any
    piece: Piece | None


class _Fitter:
    def __init__(self, scout: Scout, tol: float, most_solves: int, size: float, takes_last: bool) -> None:
        self.scout, self.sampler, self.tol, self.most_solves = scout, scout.sampler, max(tol, _FINEST), most_solves
        self.may_read_all, self.takes_last = size <= most_solves, takes_last
        self.quantities = self.sampler.measure.quantities
        self.allowed = self.tol * np.array([quantity.allowance for quantity in self.quantities])
        self.nodes: list[Any] = []
        self.pieces: list[Any] = []
        self.errors = np.zeros(len(self.quantities))

    def cover(
        self, domain: Domain, rows: Any, forms: Sequence[Form], limit: float, above: Sequence[float], jumps: int = 0
    ) -> int:
        """Fits the domain within `limit` solves in all, and returns its node.

        `above` are the shortfalls of its ancestors, and `jumps` counts those that were split at a jump instead.
        """
        index = len(self.nodes)
        self.nodes.append(None)
        spare = limit - len(self.sampler.readings)
        found = self.scout.look(domain, may_split=jumps < _DEEPEST_JUMP and spare > 8 * _least_check(len(forms)))
        if found.split:
            axis, at = found.split
            lower, upper = domain.split(axis, at)
            below = rows[:, axis] <= at
            share_above = np.mean(self.scout.spread_over(domain)[:, axis] > at)
            children = [
                self.cover(part, own, plain_forms(part.low, part.high), own_limit, above, jumps + 1)
                for part, own, own_limit in (
                    (lower, rows[below], limit - spare * share_above / 2),
                    (upper, rows[~below], limit),
                )
            ]
            self.nodes[index] = [axis, at, *children]
            return index
        if found.refused is not None:
            if not self.sampler.measure.is_void(self.sampler.whole(found.refused.tolist())):
                self.sampler(found.refused[None])  # which raises the function's own error
            return self._leave_unfitted(index)
        is_torn = found.steps[0] > self.allowed[0]  # by a jump that no polynomial and no split can follow
        if is_torn and self.may_read_all:
            return self._leave_unfitted(index)
        best, rows, forms = self._refine(domain, np.vstack([rows, _unsolved(found.suspects, rows)]), forms, limit)
        errors = np.maximum(best.errors, found.steps)
        best = _Attempt(float((errors / self.allowed).max()), errors, best.piece)
        # The other quantities may jump where the first has only a kink. They get a few more solves, but no more.
        settled = best.errors[0] <= self.allowed[0]
        limit = min(limit, len(self.sampler.readings) + 2 * len(rows)) if settled else limit
        spare = limit - len(self.sampler.readings)
        hopeful = len(above) < 3 or best.shortfall < 0.7 * above[-3]  # a jump, or noise, stays as pieces shrink
        if (
            best.shortfall > 1
            and best.piece
            and hopeful
            and not is_torn
            and len(above) < _DEEPEST
            and spare > 8 * _least_check(len(forms))
        ):
            axis, at = self._best_split(domain, rows, best.piece.coordinates)
            below, above = rows[:, axis] <= at, [*above, best.shortfall]
            lower, upper = domain.split(axis, at)
            before = len(self.pieces), self.errors
            first = self.cover(lower, rows[below], forms, limit - spare / 3, above, jumps)
            self.nodes[index] = [axis, at, first, self.cover(upper, rows[~below], forms, limit, above, jumps)]
            if not settled or self.errors[0] <= max(self.allowed[0], before[1][0]):
                return index
            del self.nodes[index + 1 :], self.pieces[before[0] :]  # the parts are worse than the whole
            self.errors = before[1]
        if best.piece is None or (best.shortfall > 1 and domain.size <= self.most_solves / 5):
            return self._leave_unfitted(index)
        self.nodes[index] = [-1, 0.0, len(self.pieces), 0]
        self.pieces.append(best.piece.data())
        self.errors = np.maximum(self.errors, best.errors)
        return index

    def _leave_unfitted(self, index: int) -> int:
        """Its rows are to be solved one by one."""
        self.nodes[index] = [-1, 0.0, len(self.pieces), 0]
        self.pieces.append([[], [[] for _ in self.quantities]])
        return index

    def _refine(
        self, domain: Domain, rows: Any, forms: Sequence[Form], limit: float
    ) -> tuple[_Attempt, Any, Sequence[Form]]:
        """Each round checks the latest fit on new solves, and then makes the next fit with them."""
        size, random = len(forms), np.random.default_rng(len(self.nodes))
        pool = _unsolved(domain.pool, rows)
        best, piece, history, count = (
            _Attempt(math.inf, self.allowed * math.inf, None),
            None,
            list[float](),
            _least_check(size),
        )
        while len(pool) >= 2 * count:
            if piece is None:
                coordinates = Coordinates(forms, domain.pool, domain.margin)
                chosen = least_certain(coordinates(rows), coordinates(pool), total_degree(size, 4 * size + 3), count)
            else:  # the rest are at random, since a kink can lie anywhere
                chosen = piece.doubtful(pool, 2 * count // 3)[:count]
            chosen += random.choice(
                np.delete(np.arange(len(pool)), chosen), count - len(chosen), replace=False
            ).tolist()
            rows, pool = np.vstack([rows, pool[chosen]]), np.delete(pool, chosen, axis=0)
            covered = np.vstack([domain.pool, rows])
            checked, piece = piece, self._fit(Coordinates(forms, covered, domain.margin), rows)
            if checked is not None:
                if (attempt := self._check(checked, rows)).shortfall <= 1:  # look again where the new solves tell most
                    chosen = checked.differs_most_from(piece, pool, max(2 + 2 * size, count // 5))
                    rows, pool = np.vstack([rows, pool[chosen]]), np.delete(pool, chosen, axis=0)
                    attempt = self._check(checked, rows)
                best = min(best, attempt, key=lambda one: (max(one.errors[0], self.allowed[0]), one.shortfall))
                history.append(attempt.shortfall)
                stalled = len(history) > 3 and len(rows) > 50 * size and min(history[-3:]) > 0.6 * min(history[:-3])
                spent = len(self.sampler.readings) + len(rows) // 4 > limit
                if best.shortfall <= 1 or stalled or spent or len(rows) > 100 * size**2:
                    break
            if piece.miss > self.tol / 2 and len(rows) < 400:
                better = best_forms(forms, *self._smoothest(rows), covered)
                if better != forms:
                    other = self._fit(Coordinates(better, covered, domain.margin), rows)
                    piece = min(piece, other, key=lambda trial: trial.miss)
            if len(rows) > _DRAINING:
                fresh = domain.fresh_places(random, piece.coordinates)
                pool = _unsolved(np.unique(np.vstack([domain.pool, fresh]), axis=0), rows)
            forms = piece.coordinates.forms
            count = max(_least_check(size) * (1 + min(len(piece.fitted_at), 4)) // 2, len(rows) // 4)
        return best._replace(piece=piece) if self.takes_last else best, rows, forms

    def _check(self, piece: Piece, rows: Any) -> _Attempt:
        readings = self.sampler(rows)
        errors = _SAFETY * piece.errors_at(rows, readings, self.tol) + max(reading.error for reading in readings)
        return _Attempt(float((errors / self.allowed).max()), errors, piece)

    def _fit(self, coordinates: Coordinates, rows: Any) -> Piece:
        """A polynomial for each branch; or for the highest alone, if the branches' names change along the way."""
        readings = self.sampler(rows)
        branches = contenders(readings)
        counts = [sum(branch in reading.branches for reading in readings) for branch in branches]
        choices: list[Sequence[int | None]] = []
        if min(counts) > 0.7 * len(rows):
            choices.append(branches)
        if min(counts) < len(rows):
            choices.append([None])
        pieces = (Piece(coordinates, rows, readings, own, self.quantities, self.tol / 5) for own in choices)
        return min(pieces, key=lambda piece: piece.miss)

    def _smoothest(self, rows: Any) -> tuple[Any, Any]:
        """The rows and the logarithms of the branch that is most often the highest."""
        readings = self.sampler(rows)
        present, values, _ = branch_values(readings, contenders(readings)[0])
        return rows[present], np.log(values[:, 0] - offset_for(self.quantities[0], values[:, 0]))

    def _best_split(self, domain: Domain, rows: Any, coordinates: Coordinates) -> tuple[int, float]:
        rows, values = self._smoothest(rows)
        terms, points, splits = total_degree(rows.shape[1], min(len(rows) // 5, 120)), coordinates(rows), []
        for axis, (low, high) in enumerate(zip(domain.low.tolist(), domain.high.tolist(), strict=True)):
            for share in (0.5, 0.3, 0.7):
                at = low * (high / low) ** share if low > 0 else low + share * (high - low)
                sides = rows[:, axis] <= at, rows[:, axis] > at
                if low <= at < high:
                    misses = (plain_miss(points[side], values[side], terms) if side.any() else 0.0 for side in sides)
                    splits.append((math.hypot(*misses) * (1 if share == 0.5 else 1.2), axis, at))
        return min(splits)[1:]


def fit(
    scout: Scout, domain: Domain, tol: float, most_solves: int = MOST_SOLVES, takes_last: bool = False
) -> Surrogate:
    """`takes_last` gives the fit to all solves, which the caller must check: the errors are of an earlier one."""
    fitter = _Fitter(scout, tol, most_solves, domain.size, takes_last)
    fitter.cover(domain, np.empty((0, len(domain.low))), plain_forms(domain.low, domain.high), most_solves, [])
    slack = 1e-7 * np.maximum(np.abs(domain.low), np.abs(domain.high))  # float32 values are a little off
    slack = np.minimum(slack, 2e-5 * (domain.high - domain.low))
    low, high = (domain.low - slack).tolist(), (domain.high + slack).tolist()
    return Surrogate(low, high, fitter.nodes, fitter.pieces, fitter.errors.tolist())
