"""Lines and arcs, from which outlines are made."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from .._errors import GeometryError

Point: TypeAlias = tuple[float, float]


class Straight(NamedTuple):
    """Points are complex numbers x + iy; the parameter t runs from -1 to 1."""

    start: complex
    end: complex

    def at(self, t: Any) -> Any:
        return (self.start * (1 - t) + self.end * (1 + t)) / 2

    def velocity_at(self, t: float) -> complex:
        return (self.end - self.start) / 2

    def reversed(self) -> "Straight":
        return Straight(self.end, self.start)

    def mapped(self, origin: complex, scale: float) -> "Straight":
        return Straight((self.start - origin) / scale, (self.end - origin) / scale)

    def crossings(self, x: float) -> list[float]:
        """The parameters at which the curve crosses a vertical line."""
        first, last = self.start.real, self.end.real
        return [2 * (x - first) / (last - first) - 1] if min(first, last) < x < max(first, last) else []

    def row(self) -> tuple[float, ...]:
        return self.start.real, self.start.imag, self.end.real, self.end.imag, 0, 0, 0


class Bend(NamedTuple):
    """An arc of an ellipse, in the form of src/cpp/bfm/curve.hpp."""

    middle: complex
    velocity: complex
    acceleration: complex
    turn: float

    @classmethod
    def circular(cls, start: complex, heading: float, radius: float, sweep: float) -> "Bend":
        """From a point and a direction, turning left for a positive sweep."""
        half, length = sweep / 2, radius * abs(sweep) / 2
        direction = complex(math.cos(heading + half), math.sin(heading + half))
        chord = complex(math.cos(heading + half / 2), math.sin(heading + half / 2)) * 2 * math.sin(abs(half) / 2)
        return cls(start + radius * chord, length * direction, 1j * half * length * direction, abs(half))

    @property
    def start(self) -> complex:
        return complex(self.at(-1))

    @property
    def end(self) -> complex:
        return complex(self.at(1))

    def at(self, t: Any) -> Any:
        sine = math.sin if isinstance(t, int | float) else np.sin
        along, half = sine(self.turn * t) / self.turn, sine(self.turn * t / 2) / self.turn
        return self.middle + self.velocity * along + self.acceleration * 2 * half * half

    def velocity_at(self, t: float) -> complex:
        return self.velocity * math.cos(self.turn * t) + self.acceleration * math.sin(self.turn * t) / self.turn

    def reversed(self) -> "Bend":
        return self._replace(velocity=-self.velocity)

    def mapped(self, origin: complex, scale: float) -> "Bend":
        return Bend((self.middle - origin) / scale, self.velocity / scale, self.acceleration / scale, self.turn)

    def crossings(self, x: float) -> list[float]:
        cosine, sine = -self.acceleration.real / self.turn**2, self.velocity.real / self.turn
        ratio = (x - self.middle.real + cosine) / math.hypot(cosine, sine)
        if abs(ratio) >= 1:
            return []
        angles = (math.remainder(math.atan2(sine, cosine) + side * math.acos(ratio), math.tau) for side in (-1, 1))
        return [angle / self.turn for angle in angles if abs(angle) <= self.turn]

    def row(self) -> tuple[float, ...]:
        middle, velocity, acceleration, turn = self
        return middle.real, middle.imag, velocity.real, velocity.imag, acceleration.real, acceleration.imag, turn


Curve: TypeAlias = Straight | Bend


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
