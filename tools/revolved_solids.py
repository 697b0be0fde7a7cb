"""Bodies of revolution as faces, on which the three-dimensional solver can be held to values known otherwise."""

from collections.abc import Callable
from typing import Any

import numpy as np
from stressraiser._outline.faces import CUT_WITHOUT_PEAK, PLAIN, Face, Grading, Solid, X, Y, Z
from stressraiser._shapes.openings import QUARTER, end_face

_LENGTH = 6.0


def _revolved(curve: Callable[[Any], tuple[Any, Any]], grading: Grading, notch: int = PLAIN) -> Face:
    """`curve` gives x and the radius, with the material on its left."""

    def points(u: Any, v: Any) -> tuple[Any, Any, Any]:
        x, radius = curve(u)
        return x, radius * np.cos(QUARTER * v), radius * np.sin(QUARTER * v)

    return Face(points, grading, Grading(longest=0.3, mirrors=(Z, Y)), notch)


def _arc(radius: float, centre: float, first: float, last: float) -> Callable[[Any], tuple[Any, Any]]:
    """Clockwise, between two angles in quarter turns from the top."""
    return lambda u: (
        radius * np.sin(angle := QUARTER * (first + (last - first) * u)),
        centre + radius * np.cos(angle),
    )


def spherical_cavity(radius: float = 0.005) -> Solid:
    """On the axis of a bar that is too wide to matter."""
    faces = [
        _revolved(_arc(radius, 0, 0, 0.5), Grading(longest=0.4, mirrors=(X, -1)), 2),
        _revolved(_arc(radius, 0, 0.5, 1), Grading(longest=0.5), CUT_WITHOUT_PEAK),
        _revolved(lambda u: (_LENGTH * (1 - u), 1.0), Grading(end=0.3, mirrors=(-1, X))),
    ]
    return Solid([*faces, end_face(_LENGTH, 0.0, True)], (X, Y, Z), 1 / radius, {2: radius})


def grooved_bar(depth: float, r: float) -> Solid:
    """A U groove, deeper than its radius, in a bar of radius 1."""
    wall = depth - r
    faces = [
        _revolved(_arc(r, 1 - wall, 1, 2), Grading(0.2, longest=0.35, mirrors=(-1, X)), 2),
        _revolved(lambda u: (r, 1 - wall * u), Grading(0.5, 0.5 * r / wall), CUT_WITHOUT_PEAK),
        _revolved(lambda u: (_LENGTH - (_LENGTH - r) * u, 1.0), Grading(end=0.5 * wall / _LENGTH)),
    ]
    return Solid([*faces, end_face(_LENGTH, 0.0, True)], (X, Y, Z), 1.0, {2: r})
