"""Keyways and cross holes among the faces that are not turned. Each must fit its ideal surface at every point."""

import math
from typing import NamedTuple

import numpy as np

from ..curves import Loop
from ..reading.cuts import Hole, Slot
from ..reading.nearness import Span, height_at
from .axis import around
from .model import Face, Floats

_FIT, _DEEPEST = 1e-4, 0.26  # of the diameter. The deepest standard keyway has 0.25.


class Drilling(NamedTuple):
    """One wall's share of a cross hole."""

    hole: Hole
    direction: complex  # from the axis
    is_through: bool


def touching(faces: list[Face], gap: float) -> list[list[Face]]:
    """In groups that share edges."""
    from scipy.sparse import coo_array, csgraph
    from scipy.spatial import KDTree

    if not faces:
        return []
    middles = np.concatenate([face.edges[:, face.edges.shape[1] // 2] for face in faces])
    owners = np.repeat(np.arange(len(faces)), [len(face.edges) for face in faces])
    first, second = owners[KDTree(middles).query_pairs(gap, output_type="ndarray")].T
    links = coo_array((np.ones(len(first)), (first, second)), (len(faces), len(faces)))
    count, groups = csgraph.connected_components(links, directed=False)
    return [[faces[k] for k in np.flatnonzero(groups == group)] for group in range(count)]


def reach_of(faces: list[Face]) -> Span:
    x = np.concatenate([face.points[:, 0] for face in faces])
    return float(x.min()), float(x.max())


def is_flat_along(face: Face) -> bool:
    """A plane that runs along the axis."""
    return bool(len(face.normals) and np.ptp(face.normals, axis=0).max() < 1e-5 and abs(face.normals[0, 0]) < 1e-5)


def _upright(points: Floats, up: complex) -> tuple[Floats, Floats, Floats]:
    """Along the axis, sideways, and up."""
    turned = around(points) / up
    return points[:, 0], turned.imag, turned.real


def keyway_of(faces: list[Face], outline: Loop) -> Slot | None:
    for floor in sorted(filter(is_flat_along, faces), key=lambda face: -face.area):
        up = complex(around(floor.normals[0]))
        if (around(floor.inner[0]) / up).real > 0 and (slot := _keyway_over(floor, up, faces, outline)):
            return slot
    return None


def _keyway_over(floor: Face, up: complex, faces: list[Face], outline: Loop) -> Slot | None:
    x, side, height = _upright(np.concatenate([face.points for face in faces]), up)
    along_floor, across_floor, level = _upright(floor.points, up)
    top = height_at(outline, float(along_floor.min() + along_floor.max()) / 2, 0.0)
    half, slack = float(np.abs(side).max()), 2 * _FIT * top
    radius = half - float(np.abs(across_floor).max())
    if np.hypot(half, level[0]) > top - slack:  # it has no walls, so it is a flat
        return None

    # The middle of a round end is where the straight walls stop. An open end has them to the last.
    straight = x[np.abs(side) >= half - 1e-3 * slack]
    first, last = float(straight.min()), float(straight.max())
    is_round = x.min() < first - half / 2, x.max() > last + half / 2
    beyond = np.hypot(x - np.clip(x, first if is_round[0] else -np.inf, last if is_round[1] else np.inf), side)
    outwards, downwards = beyond - (half - radius), level[0] + radius - height
    from_corner = np.hypot(np.maximum(outwards, 0), np.maximum(downwards, 0)) + np.minimum(
        np.maximum(outwards, downwards), 0
    )
    is_drilled = all(is_round) and last - first < slack
    if (
        is_drilled
        or level[0] < (1 - 2 * _DEEPEST) * top
        or not any(is_round)
        or np.abs(from_corner - radius).max() > slack
    ):
        return None
    ends = first - half if is_round[0] else float(x.min()), last + half if is_round[1] else float(x.max())
    return Slot(*ends, 2 * half, top - float(level[0]), radius if radius > slack else None, not all(is_round))


def drilling_of(faces: list[Face], outline: Loop) -> Drilling | None:
    normals, inner = (np.concatenate(own) for own in zip(*((face.normals, face.inner) for face in faces), strict=True))
    if len(normals) < 3:
        return None
    direction = np.linalg.svd(normals, full_matrices=False)[2][2]
    if abs(direction[0]) > 1e-3:
        return None
    up = complex(around(direction))
    x, side, height = _upright(np.concatenate([face.points for face in faces]), up)
    # Each normal points at the hole's axis, from its radius away.
    middle, radius = np.linalg.lstsq(np.column_stack([np.ones(len(inner)), -normals[:, 0]]), inner[:, 0])[0].tolist()
    top = height_at(outline, middle, 0.0)
    if radius <= 0 or np.abs(np.hypot(x - middle, side) - radius).max() > 2 * _FIT * top:
        return None
    is_through = min(height.max(), -height.min()) >= 0.999 * math.sqrt(max(top**2 - radius**2, 0))
    return Drilling(Hole(middle - radius, middle + radius), up * float(np.sign(height.mean()) or 1), is_through)


def are_opposite(one: Drilling, other: Drilling) -> bool:
    is_abreast = math.dist(one.hole, other.hole) < 1e-3 * (one.hole.last - one.hole.first)
    return is_abreast and abs(one.direction + other.direction) < 1e-3


def name_of(faces: list[Face]) -> str:
    """What a designer would call a group of faces that is no feature."""
    largest, count = max(faces, key=lambda face: face.area), len(faces)
    if count > 12:
        return f"teeth, splines or a thread ({count} faces)"
    if is_flat_along(largest) and (around(largest.inner[0]) / around(largest.normals[0])).real > 0:
        return "a flat, a slot or a gap between teeth"
    if largest.kind == "Cylinder" and np.abs(largest.normals[:, 0]).max(initial=0) < 1e-5:
        return "a hole or a groove along the axis"
    if largest.kind == "Cylinder":
        return "a hole or a slot that is no plain cross hole"
    return "a face that is not turned" if count == 1 else f"{count} faces that are not turned"
