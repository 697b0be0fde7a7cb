"""The faces of a round bar with an opening in its top, whose outline from above is a circle or a slot.

The lengths in their gradings come from refining one coordinate at a time, on shapes all over the tables' ranges.
"""

import math
from typing import Any

import numpy as np

from .._outline.faces import LOADED_END, Face, Grading, X, Y, Z

QUARTER = math.pi / 2


def along_slot(
    section: Any, across: Grading, straight: float, width: float, notch: int, near_side: float = 1.0
) -> list[Face]:
    """A section swept along the side of a slot and round its end, or round a hole if `straight` is 0.

    `section(u, cosine)` gives the distance from the slot's middle line and the height, where the outline has turned
    through the angle with that cosine. `near_side` is the angle over which the stress changes where the turn begins.
    """

    def end(u: Any, v: Any) -> tuple[Any, Any, Any]:
        cosine = np.cos(QUARTER * v)
        distance, y = section(u, cosine)
        return straight + distance * np.sin(QUARTER * v), y, distance * cosine

    def side(u: Any, v: Any) -> tuple[Any, Any, Any]:
        distance, y = section(u, 1.0)
        return straight * v, y, distance

    fans_out = across._replace(mirrors=(-1, -1)) if across.mirrors[0] == Z else across
    turn = Grading(near_side / QUARTER, longest=0.3, mirrors=(-1 if straight else X, Z))
    faces = [Face(end, fans_out, turn, notch)]
    return faces + [Face(side, across, _towards_end(straight, width), notch)] if straight else faces


def _towards_end(straight: float, width: float) -> Grading:
    return Grading(end=0.25 * width / straight, mirrors=(X, -1))


def _on_cylinder(radius: float, x: Any, angle: Any) -> tuple[Any, Any, Any]:
    return x, radius * np.cos(angle), radius * np.sin(angle)


def round_opening(radius: float, width: float, straight: float, near_edge: float, near_side: float = 1.0) -> list[Face]:
    """The top quarter of a cylinder, for a quarter turn round and as far beyond the opening.

    `near_edge` is the length of changes at the opening.
    """
    half, side = width / 2, QUARTER * radius
    ratio, mirror = side / half, -1 if straight else X
    edge = math.asin(half / radius)

    def rays(first: float) -> Any:
        """In the developed surface, where a point is s + i x, rays leave the opening for two sides of a square."""

        def points(u: Any, v: Any) -> tuple[Any, Any, Any]:
            angle = QUARTER * (first + v / 2)
            cosine, sine = np.cos(angle), np.sin(angle)
            inner = radius * np.arcsin(half / radius * cosine) + 1j * half * sine
            outer = side * (cosine + 1j * sine) / (sine if first else cosine)
            place = inner * (outer / inner) ** (np.log1p((ratio - 1) * u) / math.log(ratio))
            return _on_cylinder(radius, straight + place.imag, place.real / radius)

        return points

    outwards = Grading(near_edge / (side - half), longest=0.6, growth=1.3)
    faces = [
        Face(rays(0.0), outwards, Grading(1.4 * near_side / QUARTER, longest=0.7, mirrors=(mirror, -1))),
        Face(rays(0.5), outwards, Grading(longest=0.7, mirrors=(-1, Z))),
    ]
    if straight:
        faces.append(
            Face(
                lambda u, v: _on_cylinder(radius, straight * v, edge + (QUARTER - edge) * u),
                outwards,
                _towards_end(straight, width),
            )
        )
    return faces


def lower_side(straight: float) -> Face:
    """The quarter of the bar that lies below those of `round_opening`."""
    length = straight + QUARTER
    return Face(
        lambda u, v: _on_cylinder(1.0, length * v, QUARTER * (1 + u)),
        Grading(longest=0.6, mirrors=(-1, Z)),
        Grading(end=0.6 / length, mirrors=(X, -1)),
    )


def beyond_opening(radius: float, straight: float, reach: float, is_mirrored: bool) -> Face:
    """The rest of a cylinder, until `reach` beyond the opening. Without a mirror in y it reaches the bottom."""
    rest, (turn, around) = reach - QUARTER * radius, _around(is_mirrored)
    return Face(
        lambda u, v: _on_cylinder(radius, straight + reach - rest * (1 - v), turn * u),
        around,
        Grading(1.5 * radius / rest, growth=1.3),
    )


def end_face(x: float, bore: float, is_mirrored: bool) -> Face:
    """`bore` is a radius."""
    turn, around = _around(is_mirrored)
    return Face(lambda u, v: _on_cylinder(bore + (1 - bore) * u, x, turn * v), Grading(degree=2), around, LOADED_END)


def _around(is_mirrored: bool) -> tuple[float, Grading]:
    turn = QUARTER if is_mirrored else 2 * QUARTER
    return turn, Grading(longest=0.75 / turn, mirrors=(Z, Y if is_mirrored else Z))
