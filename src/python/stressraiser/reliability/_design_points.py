"""The likeliest points of failure, in the space of independent standard normal variables."""

import heapq
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ._limit_state import LimitState
from ._variables import standard_normals

MOST_DESIGN_POINTS = 30
_MOST_SEARCHES = 16  # from failures that no known point explains
_MOST_COMBINATIONS = 300  # of the discrete variables' values
_STEP = 1e-4  # of the central differences, in standard deviations


class DesignPoint(NamedTuple):
    place: Any
    normal: Any  # the unit normal towards the side that the origin is not on
    converged: bool

    @property
    def distance(self) -> float:
        return float(np.linalg.norm(self.place))


class Space:
    """The limit state over the variables that it responds to, signed so that the origin is on the positive side."""

    def __init__(self, state: LimitState) -> None:
        self.state, self.names, self.sign, self.evaluations = state, state.variables.names, 1, 0
        # Far into the tails too, where a variable may first come to matter.
        probes, others = (self.fixed_normals(purpose, 64) * np.linspace(1, 5, 64) for purpose in ("probe", "other"))
        base = self.margin(probes)
        changed = (self.margin(np.where(row[:, None], others, probes)) for row in np.eye(len(self.names), dtype=bool))
        self.names = [
            name
            for name, margins in zip(self.names, list(changed), strict=True)
            if state.variables.marginals[name].atoms or not np.array_equal(margins, base, equal_nan=True)
        ]
        self.is_discrete = np.array([state.variables.marginals[name].atoms is not None for name in self.names], bool)
        self.sign = -1 if self.margin(np.zeros((len(self.names), 1)))[0] <= 0 else 1

    def is_origin_typical(self) -> bool:
        """With many variables every sample lies far from the origin, and most may be on the other side."""
        return bool(np.mean(self.margin(self.fixed_normals("typical", 128)) > 0) > 0.2)

    def fixed_normals(self, purpose: str, size: int) -> Any:
        """The same in every run, so that design points do not depend on the seed."""
        return np.array([standard_normals(0, f"{purpose}/{name}", 0, size) for name in self.names]).reshape(-1, size)

    def physical(self, points: Any, idle: dict[str, Any] | None = None) -> dict[str, Any]:
        """`idle` holds normal values for the other variables, which are otherwise at their medians."""
        normal = dict.fromkeys(self.state.variables.names, np.zeros(points.shape[1])) | (idle or {})
        return self.state.variables.from_normal(normal | dict(zip(self.names, points, strict=True)))

    def margin(self, points: Any) -> Any:
        """A sample without a margin has failed, so a border of the impossible is sought like any other."""
        self.evaluations += points.shape[1]
        margins = self.state.evaluate(self.physical(points), points.shape[1])[0].astype(float)
        return self.sign * np.where(np.isnan(margins), -np.inf, margins)


def descend(space: Space, start: Any) -> DesignPoint:
    """Hasofer, Lind, Rackwitz and Fiessler's iteration, with the line search of Zhang and Der Kiureghian (1995).

    Discrete variables have no slope, so they stay where they start.
    """
    u, size, normal = start, len(start), np.zeros(len(start))
    stencil = _STEP * np.hstack([np.zeros((size, 1)), np.eye(size), -np.eye(size)])
    stencil, held = stencil * ~space.is_discrete[:, None], start * space.is_discrete
    fractions = 0.5 ** np.arange(12)
    for _ in range(100):
        margins = space.margin(u[:, None] + stencil)
        if not np.isfinite(margins).all():
            break
        gradient = (margins[1 : size + 1] - margins[size + 1 :]) / (2 * _STEP)
        slope = np.linalg.norm(gradient)
        if not 0 < slope < np.inf:
            break
        normal = -gradient / slope
        move = (normal @ u + margins[0] / slope) * normal + held - u
        if abs(margins[0]) < 1e-7 * slope and np.linalg.norm(move) < 1e-3:
            return DesignPoint(u, normal, True)
        move *= min(1, 5 / np.linalg.norm(move))
        trials, penalty = u[:, None] + move[:, None] * fractions, (2 * np.linalg.norm(u) + 10) / slope
        merit = np.nan_to_num((trials**2).sum(axis=0) / 2 + penalty * np.abs(space.margin(trials)), nan=np.inf)
        if not merit.min() < u @ u / 2 + penalty * abs(margins[0]):
            return DesignPoint(u, normal, bool(abs(margins[0]) < 1e-5 * slope and np.linalg.norm(move) < 0.02))
        u = trials[:, np.argmin(merit)]
        if np.linalg.norm(u) > 37:  # the probability is under 1e-300
            break
    return DesignPoint(u, normal, False)


def _discrete_starts(space: Space) -> Iterator[Any]:
    """For each combination of the discrete variables' values, its place nearest to the origin; the likeliest first."""
    variables, ladders = space.state.variables, {}
    for name in np.array(space.names)[space.is_discrete].tolist():
        borders = variables.marginals[name].atoms.borders  # type: ignore[union-attr]
        spaced = np.unique(np.round(borders * 2), return_index=True)[1]  # at most two to a standard deviation
        ladders[name] = [0.0, *sorted((border + np.copysign(1e-6, border) for border in borders[spaced]), key=abs)]
    linked = [name for name in variables.linked if name in ladders]
    queue = [(0.0, (0,) * len(ladders))]
    while queue:
        _, rungs = heapq.heappop(queue)
        normal = {name: ladder[rung] for (name, ladder), rung in zip(ladders.items(), rungs, strict=True)}
        for k in range(max((k for k, rung in enumerate(rungs) if rung), default=0), len(rungs)):
            if rungs[k] + 1 < len(ladder := list(ladders.values())[k]):
                farther = sum(z * z for z in normal.values()) + ladder[rungs[k] + 1] ** 2 - ladder[rungs[k]] ** 2
                heapq.heappush(queue, (farther, (*rungs[:k], rungs[k] + 1, *rungs[k + 1 :])))
        factor = variables.factor[: len(linked), : len(linked)]
        normal.update(zip(linked, np.linalg.solve(factor, [normal[name] for name in linked]), strict=True))
        yield np.array([normal.get(name, 0.0) for name in space.names])


def _towards_origin(space: Space, start: Any) -> DesignPoint:
    """Where no slope leads the way: draws in first the whole point, and then each coordinate, while it still fails."""
    place, shares = start, np.linspace(0, 1, 33)
    for moved in [np.ones(len(start)), *np.eye(len(start))[np.argsort(np.abs(start))][-8:]]:
        trials = place[:, None] * (1 - moved[:, None] * (1 - shares))
        fails = np.append(~(space.margin(trials[:, :-1]) > 0), True)
        place = trials[:, np.argmax(fails)]
    return DesignPoint(place, place / max(np.linalg.norm(place), 1e-300), False)


def find_design_points(space: Space, budget: int) -> list[DesignPoint]:
    """Nearest first. After searches from the origin, others start from failures that no known point explains."""
    if not space.names:
        return []
    points: list[DesignPoint] = []
    for _, start in zip(range(_MOST_COMBINATIONS), _discrete_starts(space), strict=False):
        if space.evaluations > budget / 2 and start.any():
            break
        if points and np.linalg.norm(start) > points[0].distance + 2:  # a thousand times less likely, or more
            break
        if start.any() and not space.margin(start[:, None])[0] > 0:
            points.append(DesignPoint(start, start / np.linalg.norm(start), False))
        elif (point := descend(space, start)).converged:
            points.append(point._replace(normal=point.place / point.distance) if start.any() else point)
        points.sort(key=lambda point: point.distance)
    directions = space.fixed_normals("direction", max(16, min(1024, budget // 8)))
    directions /= np.linalg.norm(directions, axis=0)
    for radius in [points[0].distance + 1.5] if points else [2, 3.5, 5, 6.5, 8]:
        margins = space.margin(radius * directions)
        starts = radius * directions[:, np.argsort(margins)[: np.count_nonzero(margins <= 0)]]
        if starts.size:
            break
    # A band or an island of failure can lie nearer than the known points, with safety beyond it.
    inner = directions * np.linspace(0, radius, directions.shape[1] + 1)[1:]
    starts = np.hstack([inner[:, space.margin(inner) <= 0], starts])
    for _ in range(_MOST_SEARCHES):
        for point in points:
            starts = starts[:, point.normal @ starts < point.distance - 0.5]
        if not starts.size or space.evaluations > budget:
            break
        start, starts = starts[:, 0], starts[:, 1:]
        point = descend(space, start)
        # At a kink or a step the search fails, or slides off to a point that does not explain its start.
        explains = point.converged and point.normal @ start >= point.distance - 0.5
        candidates = [point] if point.converged else []
        if not explains:
            candidates.append(_towards_origin(space, start))
        for found in candidates:
            if all(np.linalg.norm(found.place - other.place) > 0.3 for other in points):
                points.append(found)
    return sorted(points, key=lambda point: point.distance)[:MOST_DESIGN_POINTS]
