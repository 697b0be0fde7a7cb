"""A body as a box of coordinates, and splines on its faces. See BoxFace in src/cpp/solid/solid.hpp."""

import math
from typing import Any, NamedTuple

import numpy as np

from .._solver.collocation import spline

Triple = tuple[float, float, float]


class Body(NamedTuple):
    """The quarter with x, z >= 0. Its coordinates are (x, y, z) or, about an `axis`, (radius, angle, height)."""

    low: Triple
    high: Triple
    faces: tuple[tuple[int, int], ...]  # each is a coordinate and an end, 0 or 1; a crack breaks the first
    mirrors: dict[tuple[int, int], int]  # for the ends that are no faces, the coordinate that they reflect
    axis: int = -1
    centre: float = 0.0
    side: float = 1.0
    curvature: float = 0.0  # of the cracked face, across the mouth

    def coordinates(self, points: Any) -> Any:
        if self.axis < 0:
            return points
        up, across = self.side * (points[:, 1] - self.centre), points[:, 2 - self.axis]
        return np.stack([np.hypot(up, across), np.arctan2(across, up), points[:, self.axis]], axis=1)

    def wall(self) -> float:
        """The least of its extents."""
        return float(min(np.subtract(self.high, self.low) * [1, 1 if self.axis < 0 else self.high[0], 1]))


INFINITE = Body((0, 0, 0), (0, 0, 0), (), {})


def box(half_width: float, thickness: float, half_length: float) -> Body:
    """The block 0 <= y <= thickness."""
    faces = (1, 0), (1, 1), (0, 1), (2, 1)
    return Body((0, 0, 0), (half_width, thickness, half_length), faces, {(0, 0): 0, (2, 0): 2})


def tube(inner: float, outer: float, half_length: float, axis: int, centre: float, side: float) -> Body:
    """Angle 0 lies at y = centre + side radius. A bar has an inner radius of 0."""
    walls = [(0, 1), (0, 0)][: 2 if inner else 1][:: -1 if axis == 0 else 1]
    mirrors = {(1, 0): 2 - axis, (1, 1): 2 - axis, (2, 0): axis}
    curvature = 1 / outer if axis == 2 and side < 0 else 0.0
    return Body((inner, 0, 0), (outer, math.pi, half_length), (*walls, (2, 1)), mirrors, axis, centre, side, curvature)


def patches(body: Body, front: Any, breaks_surface: bool, growth: float, smallest: float) -> list[Any]:
    """Elements are `smallest` long at the front, plus `growth` times their distance from it.

    `front` runs from its end at the surface, if it has one, to phi = 90 degrees. All faces take their knots from one
    set for each coordinate, so that both sides of a thin wall can bend alike.
    """
    coordinates = {face: (0 if face[0] == 2 else 2, 0 if face[0] == 1 else 1) for face in body.faces}
    sizings = {
        (face, coordinate): _Sizing(body, face, coordinate, front, growth, smallest)
        for face in coordinates
        for coordinate in coordinates[face]
    }
    breaks = {
        coordinate: _breaks([s for (_, w), s in sizings.items() if w == coordinate])
        for coordinate in {w for _, w in sizings}
    }
    found = []
    for face in body.faces:
        splines = []
        for coordinate in coordinates[face]:
            mirrors = [body.mirrors.get((coordinate, end), -1) for end in (0, 1)]
            if breaks_surface and face == body.faces[0] and mirrors[0] == 2:  # the mouth opens
                mirrors[0] = -1
            splines.append(_spline(sizings[face, coordinate], breaks[coordinate], mirrors))
        flat, end = face
        found.append(
            (flat, (body.low, body.high)[end][flat], 2.0 * end - 1, body.axis, body.centre, body.side, splines)
        )
    return found


class _Sizing:
    """The length that a face's elements should have along one coordinate. Its factors are from trials on 16 bodies."""

    def __init__(
        self, body: Body, face: tuple[int, int], coordinate: int, front: Any, growth: float, smallest: float
    ) -> None:
        points = body.coordinates(front)
        nearest = np.clip(points, body.low, body.high)
        nearest[:, face[0]] = (body.low, body.high)[face[1]][face[0]]
        is_angle = body.axis >= 0 and coordinate == 1
        metric = (nearest[0, 0] if face[0] == 0 else body.high[0]) if is_angle else 1.0
        distances = np.linalg.norm(points - nearest, axis=1) / metric
        self.low, self.high, self.places = body.low[coordinate], body.high[coordinate], nearest[:, coordinate]
        # Where the front runs beside the face, the displacement changes only as fast as their distance does.
        apart = np.abs(self.places[:, None] - self.places)
        reach = np.where(distances > 2 * distances[:, None], apart, apart.max()).min(axis=1)
        self.sizes = smallest / metric + 0.35 * growth * np.maximum(distances, reach)
        self.growth, self.largest = growth, 0.8 * growth if is_angle else math.inf
        self.wall = body.wall() / (body.high[0] if is_angle else 1)

    def __call__(self, places: Any) -> Any:
        sizes = (self.sizes + self.growth * np.abs(places[:, None] - self.places)).min(axis=1)
        sizes = np.minimum(sizes, self.largest)
        # Elements that are longer than the wall is thick bend poorly, so they grow half as fast.
        return np.clip(2 * self.growth * self.wall, sizes / 2, sizes)


def _breaks(sizings: list[_Sizing]) -> Any:
    """Those of elements that are small enough for every face."""
    finest = min(sizings, key=lambda sizing: sizing.sizes.min())
    low, high, focus, size = finest.low, finest.high, finest.places[finest.sizes.argmin()], finest.sizes.min()
    first, last = np.arcsinh(np.subtract([low, high], focus) / size)
    places = focus + size * np.sinh(np.linspace(first, last, 200))
    middles = (places[1:] + places[:-1]) / 2
    counts = np.append(0, np.cumsum(np.diff(places) / np.min([sizing(middles) for sizing in sizings], axis=0)))
    breaks = np.interp(np.linspace(0, counts[-1], 1 + math.ceil(counts[-1])), counts, places)
    breaks[[0, -1]] = low, high
    return breaks


def _spline(sizing: _Sizing, shared: Any, mirrors: list[int]) -> tuple[Any, ...]:
    """On as few of the shared breaks as this face needs."""
    shares = np.diff(shared) / sizing((shared[1:] + shared[:-1]) / 2)
    kept, total = [0], 0.0
    for k, share in enumerate(shares):
        if total + share > 1.1 and k > kept[-1]:
            kept, total = [*kept, k], 0.0
        total += share
    return spline(shared[[*kept, -1]].tolist(), 2 if shares.sum() < 0.25 else 4, mirrors, 0.15 * sizing.wall)
