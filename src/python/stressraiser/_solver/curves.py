"""Lines and arcs as the solver takes them."""

import math
from typing import Any, NamedTuple, TypeAlias

import numpy as np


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
        sine = math.sin if isinstance(t, (int, float)) else np.sin
        along, half = sine(self.turn * t) / self.turn, sine(self.turn * t / 2) / self.turn
        return self.middle + self.velocity * along + self.acceleration * 2 * half * half

    def velocity_at(self, t: float) -> complex:
        return self.velocity * math.cos(self.turn * t) + self.acceleration * math.sin(self.turn * t) / self.turn

    def reversed(self) -> "Bend":
        return Bend(self.middle, -self.velocity, self.acceleration, self.turn)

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
