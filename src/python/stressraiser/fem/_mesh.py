"""Netgen's mesh of a model. The boundary of piece i is called piece<i>, and that on the axis is called axis."""

import math
from typing import Any

import numpy as np

from .._base.errors import RangeWarning, warn
from .._base.extras import optional_import
from .._core import ModelSegment, Support
from .._solver.model import Model

# Netgen's splines are exact for circles. Short ones follow an ellipse so closely that Kt errs by about this much.
ELLIPSE_ERROR = 1e-4
# Netgen's tolerances go with the model's size. Beyond the first it bends small arcs wrongly, and beyond the second
# it may never return.
CHECKED_SPREAD, _WIDEST_SPREAD = 1e5, 2e7


def is_elliptical(piece: ModelSegment) -> bool:
    along, across = piece.velocity, piece.acceleration / (piece.turn or 1)
    return bool(piece.turn) and min(abs(across - 1j * along), abs(across + 1j * along)) > 1e-9 * abs(along)


def _splines(piece: ModelSegment) -> tuple[list[complex], list[complex]]:
    """The joints of an arc's splines, and the point at which each spline's end tangents meet."""
    count = math.ceil(piece.turn / (0.008 if is_elliptical(piece) else 0.8))
    angles = np.linspace(-piece.turn, piece.turn, count + 1)
    along, across = piece.velocity / piece.turn, piece.acceleration / piece.turn**2
    joints = piece.middle + along * np.sin(angles) + 2 * across * np.sin(angles / 2) ** 2
    apexes = joints + (along * np.cos(angles) + across * np.sin(angles)) * math.tan(piece.turn / count)
    return joints[1:-1].tolist(), apexes[:-1].tolist()


def _length(piece: ModelSegment) -> float:
    return 2 * abs(piece.velocity) / max(1, piece.turn / 0.8)  # an arc counts up to about a quarter turn


def append_axis(outline: Any, pieces: list[ModelSegment], starts: list[Any], place: complex) -> int:
    """Where the boundary leaves off on the axis, the axis leads to the right, to where it starts again."""
    linked = {piece.next for piece in pieces}
    openings = (i for i, piece in enumerate(pieces) if i not in linked and piece.start.real > place.real)
    following = min((i for i in openings if starts[i] is not None), key=lambda i: pieces[i].start.real)
    outline.Append(["line", end := outline.AppendPoint(place.real, 0), starts[following]], bc="axis")
    return end


def spread(model: Model) -> float:
    """The model's size over that of its smallest arc."""
    pieces = model.segments()
    return max(abs(p.start) for p in pieces) / min((_length(p) for p in pieces if p.turn), default=math.inf)


def make_mesh(model: Model, root_size: float, corner_size: float, grading: float) -> Any:
    """Sizes are fractions of an arc's length: along a concave arc, and at its ends."""
    ngsolve = optional_import("ngsolve", "fem")
    if (ratio := spread(model)) > CHECKED_SPREAD:
        fault, advice = (
            f"the model is {ratio:.0e} times as long as its smallest arc",
            "stressraiser.solve needs no mesh",
        )
        if ratio > _WIDEST_SPREAD:
            raise ValueError(f"{fault}, over the mesher's limit of {_WIDEST_SPREAD:.0e}; {advice}")
        warn(f"{fault}, and Netgen's arcs are checked only to {CHECKED_SPREAD:.0e}; {advice}", RangeWarning)
    outline, pieces = optional_import("netgen.geom2d", "fem").SplineGeometry(), model.segments()

    def point(place: complex, size: float = 1e99) -> int:
        return outline.AppendPoint(place.real, place.imag, maxh=size)

    sizes = [1e99] * len(pieces)
    for piece in pieces:  # stress is rough where the curvature jumps
        if piece.next >= 0 and piece.support == pieces[piece.next].support == Support.FREE:
            arcs = [_length(own) for own in (piece, pieces[piece.next]) if own.turn]
            sizes[piece.next] = corner_size * min(arcs, default=1e99)
    starts = [point(piece.start, size) for piece, size in zip(pieces, sizes, strict=True)]
    for i, piece in enumerate(pieces):
        end = starts[piece.next] if piece.next >= 0 else append_axis(outline, pieces, starts, piece.end)
        if not piece.turn:
            outline.Append(["line", starts[i], end], bc=f"piece{i}")
            continue
        joints, apexes = _splines(piece)
        stops, size = [starts[i], *map(point, joints), end], _length(piece) * (root_size if piece.is_concave else 0.5)
        for first, apex, last in zip(stops, apexes, stops[1:], strict=False):
            outline.Append(["spline3", first, point(apex), last], bc=f"piece{i}", maxh=size)
    try:
        return ngsolve.Mesh(
            outline.GenerateMesh(grading=grading, curvaturesafety=0.1, segmentsperedge=0.1, optsteps2d=1)
        )
    except optional_import("netgen.meshing", "fem").NgException as error:
        raise RuntimeError(f"Netgen could not mesh this shape ({error}); stressraiser.solve needs no mesh") from None
