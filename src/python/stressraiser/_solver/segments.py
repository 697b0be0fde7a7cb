"""Lines and arcs, from which outlines are made."""

import math
from dataclasses import dataclass
from typing import Any, TypeAlias

from .._errors import GeometryError
from .curves import Bend, Curve, Straight

Point: TypeAlias = tuple[float, float]


def _fix_point(segment: Any, name: str) -> complex:
    given = getattr(segment, name)
    try:
        x, y = map(float, given)
    except (TypeError, ValueError):
        x = y = math.nan
    if not math.isfinite(x + y):
        raise GeometryError(f"{type(segment).__name__}: {name} must be two finite numbers (x, y), not {given!r}", name)
    object.__setattr__(segment, name, (x, y))
    return complex(x, y)


@dataclass(frozen=True)
class Line:
    """A straight segment."""

    start: Point
    end: Point

    def __post_init__(self) -> None:
        if _fix_point(self, "start") == _fix_point(self, "end"):
            raise GeometryError(f"{self} has no length", "end")

    def _curve(self) -> Curve:
        return Straight(complex(*self.start), complex(*self.end))


@dataclass(frozen=True)
class Arc:
    """The shorter circular arc between two points. It turns left for a positive radius, right for a negative one."""

    start: Point
    end: Point
    radius: float

    def __post_init__(self) -> None:
        chord = abs(_fix_point(self, "end") - _fix_point(self, "start"))
        if not 0 < chord <= 2 * abs(self.radius) * (1 + 1e-9) < math.inf:
            raise GeometryError(f"{self} needs two different ends, at most one finite diameter apart", "radius")

    def _curve(self) -> Curve:
        start = complex(*self.start)
        chord = complex(*self.end) - start
        sine = abs(chord) / (2 * abs(self.radius))
        half = math.pi / 2 if sine > 1 - 1e-13 else math.asin(sine)
        sweep = math.copysign(2 * half, self.radius)
        heading = math.atan2(chord.imag, chord.real) - sweep / 2
        return Bend.circular(start, heading, abs(chord) / (2 * math.sin(half)), sweep)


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

    def _curve(self) -> Curve:
        middle = math.radians(self.start_angle + self.end_angle) / 2
        half = math.radians(self.end_angle - self.start_angle) / 2
        turned = complex(math.cos(math.radians(self.rotation)), math.sin(math.radians(self.rotation)))
        spoke = turned * complex(self.a * math.cos(middle), self.b * math.sin(middle))
        tangent = turned * complex(-self.a * math.sin(middle), self.b * math.cos(middle))
        return Bend(complex(*self.centre) + spoke, half * tangent, -half * half * spoke, abs(half))


Segment: TypeAlias = Line | Arc | EllipticalArc
