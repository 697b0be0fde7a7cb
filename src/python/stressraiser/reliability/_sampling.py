"""Monte Carlo and importance sampling, in chunks whose samples depend on the seed and their position alone."""

import functools
from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np
from scipy.special import chdtrc, chdtri, logsumexp, ndtr

from .._base.parallel import Workers, in_order, run_tasks
from ._design_points import DesignPoint, Space
from ._limit_state import LimitState
from ._variables import standard_normals

CHUNK = 65_536  # small enough for the cache, and large enough to hide the cost of Python
_TASK = 4 * CHUNK
_DEFENSIVE_SHARE, _INNER_SHARE = 0.2, 0.1
_INNER_RINGS = 4


class Tally(NamedTuple):
    """Sums of the samples' weights, which are 1 in plain Monte Carlo."""

    hits: float = 0
    hits_squared: float = 0
    invalid: float = 0
    invalid_count: int = 0
    evaluations: int = 0
    warnings: tuple[Warning, ...] = ()

    def merged(self, other: "Tally") -> "Tally":
        sums = (mine + theirs for mine, theirs in zip(self[:5], other[:5], strict=True))
        return Tally(*sums, self.warnings or other.warnings)  # type: ignore[arg-type, call-arg]


def count_failures(state: LimitState, seed: int, first: int, size: int) -> Tally:
    """Hits are failures, and include the samples that gave NaN."""
    margin, warnings = state.evaluate(state.variables.draw(seed, first, size), size)
    hits = size - int(np.count_nonzero(margin > 0))
    invalid = hits and int(np.count_nonzero(np.isnan(margin)))
    return Tally(hits, hits, invalid, invalid, size, tuple(warnings))


class Mixture:
    """Unit normals at the design points and, lest a region of failure was missed, all that lies beyond some radii.

    The outermost radius is that of the nearest point. The innermost is zero, so that no weight is unbounded: a missed
    region that is far likelier than the known ones is then met, and shows in the estimate and in its error.
    """

    def __init__(self, space: Space, points: list[DesignPoint]) -> None:
        self.space, self.centres = space, np.array([point.place for point in points])
        distances = np.linalg.norm(self.centres, axis=1)
        shares = np.maximum(np.exp((distances[0] ** 2 - distances**2) / 2), 0.02)
        self.shares = (1 - _DEFENSIVE_SHARE - _INNER_SHARE) * shares / shares.sum()
        beyond_nearest = max(chdtrc(len(space.names), distances[0] ** 2), 1e-300)
        self.beyond = beyond_nearest ** np.linspace(0, 1, _INNER_RINGS + 1)  # the probability outside each radius
        self.squared_radii = chdtri(len(space.names), self.beyond)
        self.ring_shares = np.array([*[_INNER_SHARE / _INNER_RINGS] * _INNER_RINGS, _DEFENSIVE_SHARE])

    def __call__(self, seed: int, first: int, size: int) -> Tally:
        """Hits are samples on the side away from the origin. NaN counts as failure, whichever side that is."""
        points = np.array([standard_normals(seed, name, first, size) for name in self.space.names])
        choice, height = (ndtr(standard_normals(seed, name, first, size)) for name in ("/choice", "/radius"))
        component = np.searchsorted(np.cumsum([*self.shares, *self.ring_shares])[:-1], choice)
        outer = component >= len(self.shares)
        points[:, ~outer] += self.centres[component[~outer]].T
        beyond = height[outer] * self.beyond[component[outer] - len(self.shares)]
        points[:, outer] *= np.sqrt(chdtri(len(points), beyond) / (points[:, outer] ** 2).sum(axis=0))

        ratios = self.centres @ points + (np.log(self.shares) - (self.centres**2).sum(axis=1) / 2)[:, None]
        ring = np.searchsorted(self.squared_radii[1:], (points**2).sum(axis=0), side="right")
        outside = np.log(np.cumsum(self.ring_shares / self.beyond))[ring]
        weights = np.exp(-np.logaddexp(logsumexp(ratios, axis=0), outside))
        # Variables that seemed idle still scatter, so that the estimate is unbiased even if they are not.
        idle = {
            name: standard_normals(seed, name, first, size)
            for name in self.space.state.variables.names
            if name not in self.space.names
        }
        margin, warnings = self.space.state.evaluate(self.space.physical(points, idle), size)
        hits, invalid = weights[(margin > 0) == (self.space.sign < 0)], weights[np.isnan(margin)]
        return Tally(
            float(hits.sum()), float((hits**2).sum()), float(invalid.sum()), len(invalid), size, tuple(warnings)
        )


def run(sampler: Callable[[int, int, int], Tally], seed: int, samples: int, workers: Workers) -> Tally:
    spans = ((first, min(_TASK, samples - first)) for first in range(0, samples, _TASK))
    if samples <= _TASK and workers.executor is None:
        workers = workers._replace(threads=1)
    return total_of(functools.partial(_run_task, sampler, seed), spans, samples, workers)


def total_of(
    work: Callable[[int, int], Tally], tasks: Iterable[tuple[int, int]], samples: int, workers: Workers
) -> Tally:
    """Each task is the two arguments of `work`, of which the second is its share of the samples."""
    numbered = (((number, *task), task[1]) for number, task in enumerate(tasks))
    with run_tasks(functools.partial(_unpacked, work), numbered, samples, "sample", workers) as results:
        return functools.reduce(Tally.merged, in_order(results), Tally())


def _unpacked(work: Callable[[int, int], Tally], task: tuple[int, int, int]) -> Tally:
    return work(*task[1:])


def _run_task(sampler: Callable[[int, int, int], Tally], seed: int, first: int, size: int) -> Tally:
    end = first + size
    return functools.reduce(Tally.merged, (sampler(seed, i, min(CHUNK, end - i)) for i in range(first, end, CHUNK)))
