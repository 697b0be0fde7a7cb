"""A body as a list of faces, and their division into patches. See src/cpp/crack/body.hpp."""

import math
from typing import Any, NamedTuple

import numpy as np

Triple = tuple[float, float, float]


class Patch(NamedTuple):
    low: Triple
    high: Triple
    flat: int
    outward: float
    axis: int = -1
    centre: float = 0.0
    side: float = 1.0

    def split(self, way: int, at: float) -> list["Patch"]:
        def moved(corner: Triple) -> Any:
            return (*corner[:way], at, *corner[way + 1 :])

        return [self._replace(high=moved(self.high)), self._replace(low=moved(self.low))]

    def lengths(self) -> Any:
        return np.subtract(self.high, self.low) * [1, 1 if self.axis < 0 else self.high[0], 1]

    def coordinates(self, points: Any) -> Any:
        if self.axis < 0:
            return points
        up, across = self.side * (points[:, 1] - self.centre), points[:, 2 - self.axis]
        return np.stack([np.hypot(up, across), np.arctan2(across, up), points[:, self.axis]], axis=1)


class Body(NamedTuple):
    faces: list[Patch]
    breaks_surface: bool = False
    curvature: float = 0.0


def box(half_width: float, thickness: float, half_length: float) -> list[Patch]:
    """The block 0 <= y <= thickness."""
    corner = half_width, thickness, half_length
    far_faces = [
        Patch((half_width, 0, 0), corner, 0, 1),
        Patch((0, thickness, 0), corner, 1, 1),
        Patch((0, 0, half_length), corner, 2, 1),
    ]
    return [Patch((0, 0, 0), (half_width, 0, half_length), 1, -1), *far_faces]


def tube(inner: float, outer: float, half_length: float, axis: int, centre: float, side: float) -> list[Patch]:
    """Angle 0 lies at y = centre + side radius. A bar has an inner radius of 0."""
    frame = axis, centre, side
    walls = [
        Patch((r, 0, 0), (r, math.pi, half_length), 0, outward, *frame) for r, outward in ((outer, 1), (inner, -1)) if r
    ]
    return [*walls, Patch((inner, 0, half_length), (outer, math.pi, half_length), 2, 1, *frame)]


def divide(body: Body, front: Any, smallest: float, most: int) -> list[Patch]:
    """Patches that grow with their distance from the front, which runs from its end at the surface, if it has one."""
    pending: list[Patch] = []
    done: list[Patch] = []
    for face in body.faces:
        end = face.coordinates(front[:1])[0]
        way = 0 if face.axis < 0 else 2 if face.axis == 0 else 1  # the coordinate along the mouth
        breaks = (
            body.breaks_surface and face.flat != way and abs(end[face.flat] - face.low[face.flat]) < 1e-6 * smallest
        )
        pending += face.split(way, end[way]) if breaks else [face]
    while pending and len(done) <= most:
        patch = pending.pop()
        points, lengths = patch.coordinates(front), patch.lengths()
        nearest = np.clip(points, patch.low, patch.high)
        gaps = points - nearest
        if patch.axis >= 0:
            gaps[:, 1] = 2 * np.sin(gaps[:, 1] / 2) * np.sqrt(points[:, 0] * nearest[:, 0])
        distances = np.linalg.norm(gaps, axis=1)
        way, closest = int(np.argmax(lengths)), int(np.argmin(distances))
        if lengths[way] > smallest + 2.5 * distances[closest]:
            # Cut nearer to the end that faces the front, so that patches grow threefold.
            toward = (nearest[closest, way] - patch.low[way]) / (patch.high[way] - patch.low[way])
            share = 0.3 if toward < 0.15 else 0.7 if toward > 0.85 else 0.5
        elif patch.axis >= 0 and patch.high[1] - patch.low[1] > 1.2:
            way, share = 1, 0.5
        else:
            done.append(patch)
            continue
        pending += patch.split(way, patch.low[way] + share * (patch.high[way] - patch.low[way]))
    return done
