"""The likeliest points of failure, in the space of independent standard normal variables."""

from typing import Any, NamedTuple

import numpy as np

from ._limit_state import LimitState
from ._variables import standard_normals

MOST_DESIGN_POINTS = 10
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
            n for n, m in zip(self.names, list(changed), strict=True) if not np.array_equal(m, base, equal_nan=True)
        ]
        self.sign = -1 if self.margin(np.zeros((len(self.names), 1)))[0] <= 0 else 1

    def fixed_normals(self, purpose: str, size: int) -> Any:
        """The same in every run, so that design points do not depend on the seed."""
        return np.array([standard_normals(0, f"{purpose}/{name}", 0, size) for name in self.names]).reshape(-1, size)

    def physical(self, points: Any, idle: dict[str, Any] | None = None) -> dict[str, Any]:
        """`idle` holds normal values for the other variables, which are otherwise at their medians."""
        normal = dict.fromkeys(self.state.variables.names, np.zeros(points.shape[1])) | (idle or {})
        return self.state.variables.from_normal(normal | dict(zip(self.names, points, strict=True)))

    def margin(self, points: Any) -> Any:
        self.evaluations += points.shape[1]
        return self.sign * self.state.evaluate(self.physical(points), points.shape[1])[0].astype(float)


def descend(space: Space, start: Any) -> DesignPoint:
    """Hasofer, Lind, Rackwitz and Fiessler's iteration, with the line search of Zhang and Der Kiureghian (1995)."""
    u, size, normal = start, len(start), np.zeros(len(start))
    stencil = _STEP * np.hstack([np.zeros((size, 1)), np.eye(size), -np.eye(size)])
    fractions = 0.5 ** np.arange(12)
    for _ in range(100):
        margins = space.margin(u[:, None] + stencil)
        gradient = (margins[1 : size + 1] - margins[size + 1 :]) / (2 * _STEP)
        slope = np.linalg.norm(gradient)
        if not 0 < slope < np.inf or not np.isfinite(margins[0]):
            break
        normal = -gradient / slope
        move = (normal @ u + margins[0] / slope) * normal - u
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


def find_design_points(space: Space, budget: int) -> list[DesignPoint]:
    """Nearest first. After one search from the origin, others start from failures that no known point explains."""
    if not space.names:
        return []
    points = [point for point in [descend(space, np.zeros(len(space.names)))] if point.converged]
    directions = space.fixed_normals("direction", max(16, min(1024, budget // 8)))
    directions /= np.linalg.norm(directions, axis=0)
    for radius in [points[0].distance + 1.5] if points else [2, 3.5, 5, 6.5, 8]:
        margins = space.margin(radius * directions)
        starts = radius * directions[:, np.argsort(margins)[: np.count_nonzero(margins <= 0)]]
        if starts.size:
            break
    for _ in range(MOST_DESIGN_POINTS):
        for point in points:
            starts = starts[:, point.normal @ starts < point.distance - 0.5]
        if not starts.size or space.evaluations > budget:
            break
        start, starts = starts[:, 0], starts[:, 1:]
        point = descend(space, start)
        if not point.converged:  # at a kink or a step; the nearest failure on the same ray still guides sampling
            ray = start[:, None] * np.linspace(0, 1, 65)[1:]
            point = DesignPoint(ray[:, np.argmax(space.margin(ray) <= 0)], start / np.linalg.norm(start), False)
        if all(np.linalg.norm(point.place - other.place) > 0.3 for other in points):
            points.append(point)
    return sorted(points, key=lambda point: point.distance)
