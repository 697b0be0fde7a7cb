"""A solid in the form that the three-dimensional solver takes: faces, each a smooth map of the unit square."""

from collections.abc import Callable
from math import inf
from typing import Any, NamedTuple

import numpy as np

from .drawing import check_load

X, Y, Z = range(3)
# What a face is. Higher numbers than these name notches, and faces that share a peak share a number.
LOADED_END, PLAIN, CUT_WITHOUT_PEAK = -1, 0, 1


class Grading(NamedTuple):
    """One coordinate of a face. The three lengths are those over which the stress changes, as shares of it."""

    start: float = inf
    end: float = inf
    longest: float = inf
    mirrors: tuple[int, int] = (-1, -1)  # the coordinate whose mirror each end lies on, if the map is symmetric there
    degree: int = 4
    growth: float = 1.1  # an element's length at the coarsest level, over that of the change

    def reversed(self) -> "Grading":
        return self._replace(start=self.end, end=self.start, mirrors=self.mirrors[::-1])


class Face(NamedTuple):
    """The first coordinate crossed with the second points out of the material."""

    points: Callable[[Any, Any], tuple[Any, Any, Any]]
    first: Grading
    second: Grading
    notch: int = PLAIN
    rim: int = 0  # another notch, if the strip where the first coordinate starts has a peak of its own

    def turned_over(self) -> "Face":
        return self._replace(points=lambda u, v: self.points(u, 1 - v), second=self.second.reversed())


class Solid(NamedTuple):
    """A cut round bar along x, with an outer radius of 1. The faces' images in the `mirrors` complete it."""

    faces: list[Face]
    mirrors: tuple[int, ...]
    radius: float  # in the user's units
    notch_radii: dict[int, float]

    @property
    def is_round(self) -> bool:
        return True

    def check_load(self, load: str) -> None:
        check_load(True, load)

    def numbers(self) -> Any:
        """Enough to tell it from another."""
        return self.radius * np.ravel([face.points(0.3, 0.4) for face in self.faces])
