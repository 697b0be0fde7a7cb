"""Finding where a user's function jumps or has a narrow feature, from many cheap previews and few readings.

Most of a preview's numbers follow a low polynomial of the inputs. What is left over changes little between
neighbouring rows, unless a jump lies between them. Halving that gap tells, and pins the jump down to the last bit.
"""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

import numpy as np

from .domain import Domain
from .polynomial import Basis, total_degree
from .sampler import Preview, Sampler

PREVIEWS = 2000  # over a whole domain
_FEWEST_PREVIEWS = 128  # in each of its pieces
_MOST_GAPS = 12  # that are halved in one piece, for each of the two kinds of gap
_MOST_TERMS, _MOST_DEGREE, _ROWS_A_TERM = 120, 6, 8
_PLAIN_STEP = 10  # tolerances. So large a step gets a split even where it does no harm, lest it hide a smaller one
_NUDGE = 1e-9  # of the ranges: far above round-off, and far below any step that matters


class Scouted(NamedTuple):
    suspects: Any  # rows that are least like their neighbours, and so are to be read
    steps: Any  # of each quantity, relative: the largest across a jump that no split follows
    split: tuple[int, float] | None = None  # an input, and its last value before a jump
    refused: Any = None  # a row that the function refuses, among others that no split parts from it


class _Gap(NamedTuple):
    """Between two rows. `trend` is the change in the preview's numbers that the polynomial expects across it."""

    start: Any
    end: Any
    trend: Any


def _spanning_tree(points: Any) -> Any:
    """Prim's, as pairs of indices. Its edges are short, and some cross every border that parts the points."""
    distances, nearest = np.full(len(points), np.inf), np.zeros(len(points), int)
    is_left, columns = np.ones(len(points), bool), points.T.copy()
    latest, edges = 0, []
    for _ in range(len(points) - 1):
        is_left[latest], distances[latest] = False, np.inf
        squares = ((columns - columns[:, latest, None]) ** 2).sum(axis=0)
        is_nearer = is_left & (squares < distances)
        distances[is_nearer], nearest[is_nearer] = squares[is_nearer], latest
        latest = int(distances.argmin())
        edges.append((nearest[latest], latest))
    return np.array(edges, int).reshape(-1, 2)


def _leftovers(points: Any, previews: Sequence[Preview]) -> Any:
    """[row, number]: what a polynomial for each layout leaves unexplained, padded with zeros."""
    groups: dict[Hashable, list[int]] = defaultdict(list)
    for index, preview in enumerate(previews):
        groups[preview.layout].append(index)
    leftovers = np.zeros((len(previews), max(1, *(len(preview.numbers) for preview in previews))))
    size = points.shape[1]
    for members in groups.values():
        numbers = np.array([previews[index].numbers for index in members])
        terms = total_degree(size, min(len(members) // _ROWS_A_TERM, _MOST_TERMS, (_MOST_DEGREE + 1) ** size))
        basis = Basis(points[members]).rows(terms).T
        if numbers.size:
            explained = basis @ np.linalg.lstsq(basis, numbers, rcond=1e-10)[0]
            leftovers[members, : numbers.shape[1]] = numbers - explained
    return leftovers


def _difference(one: Preview, other: Preview, trend: Any = 0.0) -> float:
    if one.layout != other.layout:
        return np.inf
    return float(np.abs(other.numbers - one.numbers - trend).max(initial=0)) / min(one.scale, other.scale)


class Scout:
    def __init__(self, sampler: Sampler, tol: float) -> None:
        self.sampler, self.tol = sampler, tol
        self.least_step = tol / 2  # a result changes by less than its preview does
        self.axes = list(sampler.fixed[: sampler.measure.previewed]).count(None)  # the first so many inputs
        self.rows = np.empty((0, list(sampler.fixed).count(None)))
        self.previews: dict[tuple[float, ...], Preview] = {}
        self.borders: list[Any] = []  # rows just before and after each jump

    def preview(self, row: Any) -> Preview:
        inputs = tuple(self.sampler.whole(np.asarray(row).tolist())[: self.sampler.measure.previewed])
        if inputs not in self.previews:
            self.previews[inputs] = self.sampler.measure.preview(inputs)
        return self.previews[inputs]

    def spread_over(self, domain: Domain) -> Any:
        """The rows at which this domain is previewed."""

        def inside() -> Any:
            return self.rows[((self.rows >= domain.low) & (self.rows <= domain.high)).all(axis=1)]

        if len(inside()) < _FEWEST_PREVIEWS:
            if len(self.rows):
                more = [domain.spread(_FEWEST_PREVIEWS, self.axes)]
            else:
                # An outline that degenerates at one round size is no reason to refuse the whole range.
                drawn = [row for row in domain.round_rows(self.axes) if self.preview(row).layout is not None]
                more = [domain.spread(PREVIEWS, self.axes), *drawn]
            self.rows = np.unique(np.vstack([self.rows, *more]), axis=0)
        return inside()

    def all_previews(self) -> dict[tuple[float, ...], Preview]:
        """With those of the rows that were read: all that a fit has seen of the user's function."""
        for row in self.sampler.readings if self.sampler.measure.previewed else ():
            self.preview(row)
        return self.previews

    def look(self, domain: Domain, may_split: bool) -> Scouted:
        nothing = Scouted(self.rows[:0], np.zeros(len(self.sampler.measure.quantities)))
        if not self.axes:
            return nothing
        rows = self.spread_over(domain)
        previews = list(map(self.preview, rows))
        is_possible = np.array([preview.layout is not None for preview in previews])
        if not is_possible.any():
            return nothing._replace(refused=rows[0])
        low, high = domain.low[: self.axes], domain.high[: self.axes]
        points = (2 * rows[:, : self.axes] - low - high) / np.where(high > low, high - low, 1)
        leftovers = _leftovers(points, previews)
        oddness = np.abs(leftovers).max(axis=1) / [preview.scale for preview in previews]
        if oddness.max() < self.least_step / 2 and len({preview.layout for preview in previews}) == 1:
            return nothing

        suspects, steps = [int(oddness.argmax())], nothing.steps
        for first, second in self._likeliest_gaps(points, previews, leftovers):
            suspects += [first, second]
            trend = 0.0
            if previews[first].layout == previews[second].layout:
                change = previews[second].numbers - previews[first].numbers
                trend = change - (leftovers[second] - leftovers[first])[: len(change)]
            if (jump := self._narrowed(_Gap(rows[first], rows[second], trend))) is None:
                continue
            step = _difference(self.preview(jump.start), self.preview(jump.end))
            axis = self._axis_of(jump, domain) if may_split else None
            if axis is not None and (step > _PLAIN_STEP * self.tol or self._steps(jump)[0] > self.least_step):
                nudge = _NUDGE * (rows[second] - rows[first])
                self.borders += [jump.start - nudge, jump.end + nudge]
                return nothing._replace(split=(axis, float(min(jump.start[axis], jump.end[axis]))))
            if is_possible.all():
                steps = np.maximum(steps, self._steps(jump))
        if not is_possible.all():
            return nothing._replace(refused=rows[~is_possible][0])
        return Scouted(rows[np.unique(suspects)], steps)

    def _likeliest_gaps(self, points: Any, previews: Sequence[Preview], leftovers: Any) -> list[Any]:
        """Pairs of neighbours. Among equals the central ones come first, which keeps the tree of splits shallow."""
        pairs = _spanning_tree(points)
        pairs = pairs[np.argsort(np.abs(points[pairs].sum(axis=1)).max(axis=1), kind="stable")]
        is_alike = np.array([previews[first].layout == previews[second].layout for first, second in pairs], bool)
        unlike, alike = pairs[~is_alike], pairs[is_alike]
        scales = np.array([preview.scale for preview in previews])[alike].min(axis=1, keepdims=True)
        changes = np.abs(leftovers[alike[:, 1]] - leftovers[alike[:, 0]]) / scales
        largest = changes.max(axis=1)
        octaves = np.floor(np.log2(largest.max(initial=self.least_step) / np.maximum(largest, 1e-300)))
        ranked = np.argsort(octaves, kind="stable").tolist()
        # Each number has its say, or else a large, harmless jump in one could hide all the others.
        of_each_number = sorted(set(changes.argmax(axis=0).tolist()), key=ranked.index) if len(alike) else []
        order = dict.fromkeys([*ranked[:1], *of_each_number, *ranked])
        chosen = [index for index in order if largest[index] > self.least_step][:_MOST_GAPS]
        return [*alike[chosen], *unlike[:: 1 + len(unlike) // _MOST_GAPS]]

    def _narrowed(self, gap: _Gap) -> _Gap | None:
        """The gap between neighbouring floats that holds a jump, or None if the change is gradual."""
        start, end, trend = gap
        for _ in range(80):  # enough for the last bit, but next to zero
            before, after = self.preview(start), self.preview(end)
            if _difference(before, after, trend) < self.least_step:
                return None
            middle, trend = (start + end) / 2, trend / 2
            if np.all((middle == start) | (middle == end)):
                break
            between = self.preview(middle)
            if between.layout is None and None not in (before.layout, after.layout):
                return None  # the function takes only certain values, or the rows go round what is impossible
            if _difference(before, between, trend) > _difference(between, after, trend):
                end = middle
            else:
                start = middle
        return _Gap(start, end, 0.0)

    def _axis_of(self, jump: _Gap, domain: Domain) -> int | None:
        """The one input that decides the side of the jump, if there is such."""
        before, after = self.preview(jump.start), self.preview(jump.end)

        def is_before(row: Any) -> bool:
            preview = self.preview(np.clip(row, domain.low, domain.high))
            return _difference(preview, before) < _difference(preview, after)

        for axis in np.flatnonzero(jump.start[: self.axes] != jump.end[: self.axes]).tolist():
            nudges = _NUDGE * np.delete(np.diag(domain.high - domain.low)[: self.axes], axis, axis=0)
            if all(is_before(jump.start + n) and not is_before(jump.end + n) for n in [*nudges, *-nudges]):
                return axis
        return None

    def _steps(self, jump: _Gap) -> Any:
        before, after = (reading.values[0] for reading in self.sampler(np.array([jump.start, jump.end])))
        return np.maximum(before / after, after / before) - 1
