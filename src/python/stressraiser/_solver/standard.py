"""Models of the standard shapes. The root lies on x = 0, and a shoulder rises towards positive x."""

import math
from typing import NamedTuple

from .._geometry import EdgeNotchedPlate, Geometry, HalfPlane, Part
from .curves import Bend, Curve, Straight
from .model import Model, Physics, Piece, Support, physics_for

# How much wider than its feature the stand-in for a half-plane is. A notch errs by the square, a step by the ratio.
_NOTCH_STAND_IN, _STEP_STAND_IN = 2e4, 1e6


class Blank(NamedTuple):
    """The part without its feature, in model units. Stresses are (constant, slope) in y."""

    physics: Physics
    scale: float
    bottom: float
    root: float
    top: float
    bottom_support: tuple[Support, int]
    thick_stress: tuple[float, float]
    thin_stress: tuple[float, float]
    length: float
    y_mirror: tuple[int, ...] | None = None
    unbounded: bool = False

    def right_end(self, x: float) -> list[Piece]:
        """The end at x, upwards."""
        return [Piece(Straight(complex(x, self.bottom), complex(x, self.top)), Support.LOADED, 0, *self.thick_stress)]

    def left_end(self, x: float, top: float, stress: tuple[float, float]) -> list[Piece]:
        return [Piece(Straight(complex(x, top), complex(x, self.bottom)), Support.LOADED, 0, -stress[0], -stress[1])]

    def floor(self, left: float, right: float) -> list[Piece]:
        return [Piece(Straight(complex(left, self.bottom), complex(right, self.bottom)), *self.bottom_support)]

    def right_half(self, wall: list[Curve], left: float) -> list[Piece]:
        """From the bottom at x = left, round the right end and down a wall that is given from its foot upwards."""
        mouth = wall[-1].end
        end = max(mouth.real, 0) + self.length
        surface = [Straight(complex(end, self.top), mouth), *(curve.reversed() for curve in reversed(wall))]
        return self.floor(left, end) + self.right_end(end) + [Piece(curve) for curve in surface]

    def model(self, *loops: list[Piece], mirrored: bool = False) -> Model:
        signs = (-1,) if self.physics.is_scalar else (-1, 1, 1)
        return Model(
            self.physics,
            list(loops),
            self.scale,
            x_mirror=signs if mirrored else None,
            y_mirror=self.y_mirror,
            focus=self.root,
            unbounded=self.unbounded,
            truncation_error=2 / _STEP_STAND_IN if self.unbounded and not mirrored and len(loops) == 1 else 1e-7,
            joined=len(loops) > 1,
        )


def blank_for(geometry: Geometry, load: str, breadth: float = 1.0) -> Blank:
    """`breadth` is the feature's size over its depth, which sets how wide a half-plane's stand-in is."""
    physics = physics_for(geometry._round, load)
    if isinstance(geometry, HalfPlane):
        if load == "bending":
            raise ValueError("a half-plane cannot be bent: use 'tension' or 'antiplane'")
        notch = "angle" in geometry._fields
        width = breadth * (_NOTCH_STAND_IN if notch else _STEP_STAND_IN)
        thick, thin = (1.0, 1 + 1 / width) if notch else (width / (width + 1), 1.0)
        support = Support.MIRROR, 0 if physics.is_scalar else 2
        return Blank(physics, geometry.depth, -width, 0, 1, support, (thick, 0), (thin, 0), width, unbounded=True)

    assert isinstance(geometry, Part)
    scale, top = geometry.d / 2, geometry.D / geometry.d
    length = physics.end_distance * top
    if isinstance(geometry, EdgeNotchedPlate):
        slope = 1 / top**3
        stress = (-slope * top, slope) if load == "bending" else (1 / top, 0)
        return Blank(physics, scale, 0, 2, 2 * top, (Support.FREE, 0), stress, stress, length)
    power = 2 if geometry._round else 1
    linear = load in ("bending", "torsion")
    thick_stress, thin_stress = ((0, top ** -(power + 2)), (0, 1)) if linear else ((top**-power, 0), (1, 0))
    if geometry._round:
        return Blank(physics, scale, 0, 1, top, (Support.AXIS, 0), thick_stress, thin_stress, length)
    held, signs = {"tension": (2, (1, -1)), "bending": (1, (-1, 1)), "antiplane": (0, (1,))}[load]
    return Blank(physics, scale, 0, 1, top, (Support.MIRROR, held), thick_stress, thin_stress, length, signs)


def notch_wall(root: float, top: float, r: float, angle: float) -> list[Curve]:
    """The root arc and the flank on the side x > 0, from the root outwards."""
    sweep = math.radians(90 - angle / 2)
    flank = (top - root - 2 * r * math.sin(sweep / 2) ** 2) / math.sin(sweep)
    # So short a flank differs from the arc's own continuation by under 1e-8, but would need many panels.
    if flank < 1e-4 * r * sweep:
        return [Bend.circular(1j * root, 0, r, 2 * math.asin(math.sqrt((top - root) / (2 * r))))]
    arc = Bend.circular(1j * root, 0, r, sweep)
    foot = arc.end
    return [arc, Straight(foot, complex(foot.real + flank * math.cos(sweep), top))]


def standard_model(geometry: Geometry, load: str) -> Model:
    angle = getattr(geometry, "angle", 0.0)
    breadth = 1.0
    if isinstance(geometry, HalfPlane):
        breadth = max(1, notch_wall(0, 1, geometry.r / geometry.depth, angle)[-1].end.real)
    blank = blank_for(geometry, load, breadth)
    wall = notch_wall(blank.root, blank.top, geometry.r / blank.scale, angle)
    root = 1j * blank.root
    if "angle" in geometry._fields:
        section = Piece(Straight(root, 1j * blank.bottom), Support.MIRROR, 1)
        return blank.model([*blank.right_half(wall, 0), section], mirrored=True)
    left = -blank.length if blank.unbounded else -blank.physics.end_distance
    thin_side = [Piece(Straight(root, root + left)), *blank.left_end(left, blank.root, blank.thin_stress)]
    return blank.model(blank.right_half(wall, left) + thin_side)
