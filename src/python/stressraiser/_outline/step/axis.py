"""The axis of a solid: the one about which most of its surface is turned."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .model import Face, Floats

_TRUE = 2e-3  # radians: the most by which a turned face's normal may miss the axis
_ROUND = 1e-3  # of its radius: the most by which a circular edge may stray


class Axis(NamedTuple):
    origin: Floats
    direction: Floats

    def local(self, face: Face) -> Face:
        """With this as its x axis."""
        other = np.eye(3)[np.abs(self.direction).argmin()]
        y = np.cross(self.direction, other)
        y /= np.linalg.norm(y)
        turn = np.column_stack([self.direction, y, np.cross(self.direction, y)])
        edges, inner = ((own - self.origin) @ turn for own in (face.edges, face.inner))
        return face._replace(edges=edges, inner=inner, normals=face.normals @ turn)


def around(points: Floats) -> NDArray[np.complex128]:
    """y + i z."""
    return np.asarray(points[..., 1] + 1j * points[..., 2])


def meridian(points: Floats) -> NDArray[np.complex128]:
    """x + i r."""
    return np.asarray(points[..., 0] + 1j * np.abs(around(points)))


def is_turned(face: Face) -> bool:
    """About the x axis."""
    spokes = around(face.inner)
    misses = np.abs((around(face.normals) * spokes.conj()).imag)
    return bool(len(spokes) and (misses <= _TRUE * np.abs(spokes)).all())


def _axis_of_circle(edge: Floats) -> Axis | None:
    middle = edge.mean(axis=0)
    _, spread, directions = np.linalg.svd(edge - middle, full_matrices=False)
    if spread[1] < 0.01 * spread[0] or spread[2] > _ROUND * spread[1]:
        return None
    flat = (edge - middle) @ directions[:2].T
    centre = np.linalg.lstsq(np.column_stack([2 * flat, np.ones(len(flat))]), (flat**2).sum(axis=1))[0][:2]
    radii = np.linalg.norm(flat - centre, axis=1)
    if np.ptp(radii) > _ROUND * radii.mean():
        return None
    direction = directions[2] * np.sign(directions[2][np.abs(directions[2]).round(6).argmax()])
    centre = middle + centre @ directions[:2]
    return Axis(centre - direction * (centre @ direction), direction)


def axis_of(faces: list[Face]) -> Axis | None:
    """With its origin level with one end. None if next to nothing is turned."""
    points = np.concatenate([face.points for face in faces])
    size, candidates = float(np.ptp(points, axis=0).max()), list[Axis]()
    for face in sorted(faces, key=lambda own: -own.area)[:100]:
        for axis in filter(None, map(_axis_of_circle, face.edges[:20])):
            numbers = np.append(axis.origin / size, axis.direction)
            if not any(
                np.allclose(numbers, np.append(own.origin / size, own.direction), 0, 1e-4) for own in candidates
            ):
                candidates.append(axis)

    def turned_area(axis: Axis) -> float:
        """A face that is square to the axis says nothing of where that lies."""
        turned = filter(is_turned, map(axis.local, faces))
        return sum(face.area * float(np.abs(around(face.normals)).mean()) for face in turned)

    areas = [turned_area(axis) for axis in candidates[:60]]
    if max(areas, default=0) < 0.1 * sum(face.area for face in faces):
        return None
    origin, direction = candidates[areas.index(max(areas))]
    return Axis(origin + direction * ((points - origin) @ direction).min(), direction)
