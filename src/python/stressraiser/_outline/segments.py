"""Lines and arcs, from which outlines are made."""

import math
from dataclasses import dataclass
from typing import Any, TypeAlias

from .._base.errors import GeometryError
from .._base.names import public

Point: TypeAlias = tuple[float, float]
Row: TypeAlias = tuple[float, ...]
MOST_SEGMENTS = 400  # of one profile
LINE_ROW, ARC_ROW, ELLIPSE_ROW = 4, 5, 7  # the lengths of their rows


def _fix_point(segment: Any, name: str) -> Point:
    given = getattr(segment, name)
    try:
        x, y = given
        x, y = float(x), float(y)
    except (TypeError, ValueError):
        x = y = math.nan
    if not math.isfinite(x + y):
        raise GeometryError(f"{type(segment).__name__}: {name} must be two finite numbers (x, y), not {given!r}", name)
    vars(segment)[name] = x, y
    return x, y


# `_row` is a segment as src/cpp/bindings/outline.hpp takes it.
@public
@dataclass(frozen=True)
class Line:
    """A straight segment."""

    start: Point
    end: Point

    def __post_init__(self) -> None:
        if _fix_point(self, "start") == _fix_point(self, "end"):
            raise GeometryError(f"{self} has no length", "end")

    def _row(self) -> Row:
        return self.start + self.end


@public
@dataclass(frozen=True)
class Arc:
    """The shorter circular arc between two points. It turns left for a positive radius, right for a negative one."""

    start: Point
    end: Point
    radius: float

    def __post_init__(self) -> None:
        chord = math.dist(_fix_point(self, "start"), _fix_point(self, "end"))
        if not 0 < chord <= 2 * abs(self.radius) * (1 + 1e-9) < math.inf:
            raise GeometryError(f"{self} needs two different ends, at most one finite diameter apart", "radius")

    def _row(self) -> Row:
        return *self.start, *self.end, self.radius


@public
@dataclass(frozen=True)
class EllipticalArc:
    """The points centre + (a cos s, b sin s), turned by `rotation`, as s runs from `start_angle` to `end_angle`.

    Angles are in degrees. The default is the whole ellipse.
    """

    centre: Point
    a: float
    b: float
    start_angle: float = 0.0
    end_angle: float = 360.0
    rotation: float = 0.0

    def __post_init__(self) -> None:
        _fix_point(self, "centre")
        if not (0 < self.a < math.inf and 0 < self.b < math.inf):
            raise GeometryError(f"{self} needs positive, finite semi-axes", "a")
        if not (0 < abs(self.end_angle - self.start_angle) <= 360 and math.isfinite(self.rotation)):
            raise GeometryError(f"{self} needs finite angles, and a sweep above 0 and up to 360 degrees", "end_angle")

    def _row(self) -> Row:
        return *self.centre, self.a, self.b, self.start_angle, self.end_angle, self.rotation


Segment: TypeAlias = Line | Arc | EllipticalArc


def from_row(row: Row) -> Segment:
    if len(row) == ELLIPSE_ROW:
        return EllipticalArc((row[0], row[1]), *row[2:])
    ends = (row[0], row[1]), (row[2], row[3])
    return Line(*ends) if len(row) == LINE_ROW else Arc(*ends, row[4])
