"""The cracked bodies: their sizes, their surfaces, and the stress that each load puts on the crack's plane."""

import math
from collections.abc import Iterator
from typing import Any, ClassVar

import numpy as np

from .._base.arrays import Values
from .._base.sizes import Rule, Shape, field, positive
from ._surfaces import INFINITE, Body, box, tube

# A stand-in for an infinite plate is this many times as wide as its crack or its thickness, and errs by under 0.1 %.
_STAND_IN = 25


class Crack(Shape):
    """Its first size is how far it reaches along y: from 0 if it breaks the surface, and else each way."""

    __slots__ = ()
    _loads: ClassVar[tuple[str, ...]] = ("tension", "bending")
    _breaks_surface: ClassVar[bool] = True
    _own_sizes: ClassVar[int] = 2  # how many of the first sizes grow; the rest are the body's

    def _stress(self, load: str, y: Any) -> Any:
        """The opening stress in the uncracked body, for a unit `stress`."""
        return np.ones_like(y) if load == "tension" else self._bending_stress(y)

    def _bending_stress(self, y: Any) -> Any:
        raise NotImplementedError

    def _stress_at_mouth(self, load: str) -> Any:
        return 1.0

    def _check_load(self, load: Any) -> None:
        if not callable(load) and load not in self._loads:
            raise ValueError(f"{type(self).__name__} takes the loads {', '.join(map(repr, self._loads))}, not {load!r}")


class Through(Crack):
    """A central crack right through a strip of full `width`. y runs along it, and phi = 90 is the tip at y > 0."""

    __slots__ = ()
    _fields = ("half_length", "width")
    _own_sizes = 1
    _breaks_surface = False
    half_length = field(0, "From the centre to each tip.")
    width = field(1, "The full width.")

    def __init__(self, half_length: Values, width: Values = math.inf, *, invalid: str = "raise") -> None:
        self._set((half_length, width), invalid)

    def _rules(self) -> Iterator[Rule]:
        yield positive("half_length", self.half_length)
        yield Rule(self.width <= 0, "width", "must be positive")
        yield Rule(self.half_length >= self.width / 2, "half_length", "must be less than half the width")

    def _bending_stress(self, y: Any) -> Any:
        return 2 * y / self.width


class Edge(Crack):
    """A crack in one edge of a strip, right through its thickness. The strip's ends are free to turn."""

    __slots__ = ()
    _fields = ("depth", "width")
    _own_sizes = 1
    depth = field(0, "From the edge to the tip.")
    width = field(1, "The strip's width, in the direction of the depth.")

    def __init__(self, depth: Values, width: Values = math.inf, *, invalid: str = "raise") -> None:
        self._set((depth, width), invalid)

    def _rules(self) -> Iterator[Rule]:
        yield positive("depth", self.depth)
        yield Rule(self.width <= 0, "width", "must be positive")
        yield Rule(self.depth >= self.width, "depth", "must be less than the width")

    def _bending_stress(self, y: Any) -> Any:
        return 1 - 2 * y / self.width


class Elliptical(Crack):
    __slots__ = ()
    depth = field(0, "The semi-axis towards phi = 90 degrees.")
    half_length = field(1, "The other semi-axis.")

    def _rules(self) -> Iterator[Rule]:
        yield positive("depth", self.depth)
        yield positive("half_length", self.half_length)

    def _body(self) -> Body:
        raise NotImplementedError

    def _surface_radius(self) -> Any:
        """That of the surface on which the centre lies, along the crack's length."""
        return math.inf


def _farthest(crack: Elliptical, centre: Any) -> Any:
    """The greatest distance of the ellipse from the point (0, centre), with centre >= 0."""
    a, c = crack.depth, crack.half_length
    with np.errstate(all="ignore"):
        # The squared distance is a quadratic in sin(phi), which turns here.
        turn = np.clip(np.nan_to_num(np.divide(a * centre, a * a - c * c)), -1, 1)
    at_turn = np.sqrt(c * c * (1 - turn * turn) + (a * turn - centre) ** 2)
    return np.maximum(at_turn, centre + a)


def front_end(depth: Any, half_length: Any, radius: Any) -> Any:
    """sin(phi) where an ellipse meets the circle on which its centre lies."""
    squared = (depth / half_length) ** 2
    half = radius / depth * squared
    return 1 / (half + np.sqrt(half * half + 1 - squared))


class Embedded(Elliptical):
    """An ellipse in an infinite body. In "bending" the stress is `stress` y / depth."""

    __slots__ = ()
    _fields = ("depth", "half_length")
    _breaks_surface = False

    def __init__(self, depth: Values, half_length: Values, *, invalid: str = "raise") -> None:
        self._set((depth, half_length), invalid)

    def _body(self) -> Body:
        return INFINITE

    def _bending_stress(self, y: Any) -> Any:
        return y / self.depth


class Plate(Elliptical):
    """A semi-ellipse in the face of a plate or a rectangular bar of full `width`. `thickness=inf` is the half-space."""

    __slots__ = ()
    _fields = ("depth", "half_length", "thickness", "width")
    _loads = ("tension", "bending", "three_point", "four_point")
    thickness = field(2, "The size in the direction of the depth.")
    width = field(3, "The full width.")

    def __init__(
        self, depth: Values, half_length: Values, thickness: Values, width: Values = math.inf, *, invalid: str = "raise"
    ) -> None:
        self._set((depth, half_length, thickness, width), invalid)

    def _rules(self) -> Iterator[Rule]:
        yield from super()._rules()
        yield Rule(self.thickness <= 0, "thickness", "must be positive")
        yield Rule(self.width <= 0, "width", "must be positive")
        yield Rule(
            self.depth >= self.thickness, "depth", "must be less than the thickness, or the crack breaks through"
        )
        yield Rule(self.half_length >= self.width / 2, "half_length", "must be less than half the width")

    def _body(self) -> Body:
        size = max(self.depth, self.half_length)
        # Across a narrow bar the crack is nearly an edge crack, which feels the far side from further away.
        thickness = min(self.thickness, _STAND_IN * size * (1 + 8 * self.half_length / self.width))
        half_width = min(self.width / 2, _STAND_IN * size)
        half_length = min(2.5 * max(half_width, thickness / 2) + size, max(_STAND_IN * size, thickness))
        return box(half_width, thickness, half_length)

    def _bending_stress(self, y: Any) -> Any:
        return 1 - 2 * y / self.thickness


class Bar(Elliptical):
    """A surface crack in a round bar: an ellipse centred on the surface."""

    __slots__ = ()
    _fields = ("depth", "half_length", "diameter")
    diameter = field(2, "The bar's diameter.")

    def __init__(self, depth: Values, half_length: Values, diameter: Values, *, invalid: str = "raise") -> None:
        self._set((depth, half_length, diameter), invalid)

    def _rules(self) -> Iterator[Rule]:
        yield from super()._rules()
        yield positive("diameter", self.diameter)
        yield Rule(self.depth >= self.diameter, "depth", "must be less than the diameter, or the crack breaks through")
        radius = self.diameter / 2
        covers_widest_point = radius * np.hypot(self.depth, self.half_length) < self.depth * self.half_length
        yield Rule(covers_widest_point, "depth", "must leave the ends of the front in the cracked half of the bar")

    def _body(self) -> Body:
        radius = self.diameter / 2
        return tube(0, radius, 3 * radius, 2, radius, -1)

    def _surface_radius(self) -> Any:
        return self.diameter / 2

    def _bending_stress(self, y: Any) -> Any:
        return 1 - 2 * y / self.diameter


class BarEmbedded(Elliptical):
    """An ellipse inside a round bar (a fish-eye), `offset` from the axis. phi = 90 faces the nearest surface."""

    __slots__ = ()
    _fields = ("depth", "half_length", "diameter", "offset")
    _breaks_surface = False
    diameter = field(2, "The bar's diameter.")
    offset = field(3, "From the bar's axis to the crack's centre.")

    def __init__(
        self, depth: Values, half_length: Values, diameter: Values, offset: Values, *, invalid: str = "raise"
    ) -> None:
        self._set((depth, half_length, diameter, offset), invalid)

    def _rules(self) -> Iterator[Rule]:
        yield from super()._rules()
        yield positive("diameter", self.diameter)
        radius = self.diameter / 2
        yield Rule((self.offset < 0) | (self.offset >= radius), "offset", "must be at least 0 and less than the radius")
        yield Rule(
            self.offset + self.depth >= radius,
            "depth",
            "must be less than the radius less the offset, or the crack breaks out",
        )
        yield Rule(_farthest(self, self.offset) >= radius, "half_length", "must keep the crack inside the bar")

    def _body(self) -> Body:
        return tube(0, self.diameter / 2, 1.5 * self.diameter, 2, -self.offset, 1)

    def _bending_stress(self, y: Any) -> Any:
        return 2 * (self.offset + y) / self.diameter


class Pipe(Elliptical):
    __slots__ = ()
    _fields = ("depth", "half_length", "thickness", "inner_radius")
    thickness = field(2, "The wall thickness.")
    inner_radius = field(3, "The radius of the bore.")

    def __init__(
        self, depth: Values, half_length: Values, thickness: Values, inner_radius: Values, *, invalid: str = "raise"
    ) -> None:
        self._set((depth, half_length, thickness, inner_radius), invalid)

    def _rules(self) -> Iterator[Rule]:
        yield from super()._rules()
        yield positive("thickness", self.thickness)
        yield positive("inner_radius", self.inner_radius)
        yield Rule(
            self.depth >= self.thickness, "depth", "must be less than the thickness, or the crack breaks through"
        )

    def _tube(self, axis: int, centre: float, side: float) -> Body:
        outer = self.inner_radius + self.thickness
        # Ovalisation dies away over radius sqrt(radius / thickness).
        half_length = self.half_length + outer * max(3, 1.8 * math.sqrt(outer / self.thickness))
        return tube(self.inner_radius, outer, half_length, axis, centre, side)


class PipeCircumferential(Pipe):
    """A crack across the outside of a pipe: an ellipse centred on the outer surface."""

    __slots__ = ()

    def _body(self) -> Body:
        return self._tube(2, self._surface_radius(), -1)

    def _surface_radius(self) -> Any:
        return self.inner_radius + self.thickness

    def _bending_stress(self, y: Any) -> Any:
        return 1 - y / (self.inner_radius + self.thickness)


class PipeAxial(Pipe):
    """A semi-ellipse along the bore of a pipe. "pressure" acts on the crack's faces too; "sealed_pressure" does not."""

    __slots__ = ()
    _loads = ("pressure", "sealed_pressure")

    def _body(self) -> Body:
        return self._tube(0, -self.inner_radius, 1)

    def _stress(self, load: str, y: Any) -> Any:
        inner, outer = self.inner_radius, self.inner_radius + self.thickness
        hoop = inner**2 / (outer**2 - inner**2) * (1 + (outer / (inner + y)) ** 2)  # Lame
        return hoop + 1 if load == "pressure" else hoop

    def _stress_at_mouth(self, load: str) -> Any:
        return self._stress(load, 0.0)
