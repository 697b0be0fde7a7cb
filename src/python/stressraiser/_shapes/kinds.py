"""What the named shapes share: the sizes D, d and r, their rules, and their net sections."""

import math
from collections.abc import Iterator
from math import inf
from typing import Any

from .. import _core
from .._base.arrays import Values
from .._base.elementwise import count_flagged
from .._base.sizes import Rule, positive, sampling
from .._core import small_shape
from .family import Named, Size

_CHECK = _core.SHAPE_CHECK.handle()

OUTER = Size(
    "outer diameter or width",
    ("outer diameter", "outer width", "major diameter", "gross width", "big d"),
    ("outside diameter", "large diameter", "shoulder diameter", "OD"),
    "diameter",
)
NET = Size(
    "net diameter or width",
    ("net diameter", "net width", "minor diameter", "root diameter", "small d"),
    ("small diameter", "groove diameter"),
    "diameter",
)
RADIUS = Size(
    "root radius",
    ("rho", "ρ", "radius", "root radius", "notch radius", "fillet radius"),
    ("groove radius", "corner radius", "fillet"),
    "radius",
)
ANGLE = Size(
    "a notch's full opening angle in degrees; 0 is a U",
    ("opening angle", "notch angle", "groove angle", "omega", "ω", "theta", "θ"),
    ("v angle", "vee angle", "included angle", "v notch angle", "v groove angle"),
    "angle",
)
HOLE = Size("diameter of the hole", (), ("hole diameter",), "diameter")
BORE = Size(
    "a tube's inner diameter", (), ("bore diameter", "inner diameter", "inside diameter", "di"), "diameter", True
)


def radius_rule(r: Any) -> Rule:
    return Rule((r < 0) | (r == inf), "r", "must be finite and not negative")


def angle_rule(angle: Any) -> Rule:
    return Rule((angle < 0) | (angle >= 180), "angle", "must be at least 0 and under 180 degrees")


def bore_rules(bore: Any, d: Any) -> Iterator[Rule]:
    yield Rule(bore < 0, "bore", "must not be negative")
    yield Rule(bore >= d, "bore", "must be less than d")


def round_nominal(load: str, outer: Any, inner: Any = 0.0) -> Any:
    if load == "tension":
        return 4 / math.pi / (outer * outer - inner * inner)
    return (32 if load == "bending" else 16) / math.pi * outer / ((outer * outer) ** 2 - (inner * inner) ** 2)


def flat_nominal(load: str, width: Any, hole: Any = 0.0) -> Any:
    return 6 / (width * width - hole * hole * hole / width) if load == "bending" else 1 / (width - hole)


class Stepped(Named):
    """A bar or a plate that narrows from D to d, with the root radius r."""

    __slots__ = ()
    _sizes = {"D": OUTER, "d": NET, "r": RADIUS, "angle": ANGLE, "bore": BORE}
    D: Values
    d: Values
    r: Values

    def _rules(self) -> Iterator[Rule]:
        yield positive("D", self.D)
        yield positive("d", self.d)
        yield Rule(self.d >= self.D, "d", "must be less than D")
        yield radius_rule(self.r)

    def _root_radius(self) -> Values:
        return self.r

    def _lengths(self) -> list[float]:
        return [self.D - self.d, self.d, self.r]

    def _nominal(self, load: str) -> Any:
        return (round_nominal if self._round else flat_nominal)(load, self.d)


class Sharpens(Named):
    """With r = 0 it has one sharp corner on x = 0, for `corner.solve`. A notch's `_draw` then takes a `tilt`."""

    __slots__ = ()
    r: Values

    def _root_radius(self) -> Values:
        return self.r

    def _tip(self) -> tuple[float, float]:
        """The corner's y, and the lesser of the material's extents above and below it."""
        raise NotImplementedError


class Specimen(Stepped, Sharpens):
    """A solid one, with no other sizes but a notch's angle."""

    __slots__ = ()

    def _surely_possible(self) -> bool:
        return count_flagged(_core.SHAPE_CHECK, (*self._values, 0.0)[:4]) == 0

    def _tip(self) -> tuple[float, float]:
        return self.d / 2, min(self.D - self.d, self.d) / 2


class Notched(Specimen):
    __slots__ = ()
    _is_notch = True
    _example = 40, 30, 2, 60
    angle: Values

    def __init__(self, D: Values, d: Values, r: Values, angle: Values = 60.0, *, invalid: str = "raise") -> None:
        # Single shapes and small arrays are made inside users' loops, so they skip the array machinery.
        if invalid == "raise" and not sampling.get() and (sizes := small_shape(_CHECK, (D, d, r, angle))):
            self._values, self._invalid, self._fits = sizes, invalid, None
        else:
            self._set((D, d, r, angle), invalid)

    def _rules(self) -> Iterator[Rule]:
        yield from super()._rules()
        yield angle_rule(self.angle)


class Shoulder(Specimen):
    __slots__ = ()
    _example = 40, 30, 2

    def __init__(self, D: Values, d: Values, r: Values, *, invalid: str = "raise") -> None:
        if invalid == "raise" and not sampling.get() and (sizes := small_shape(_CHECK, (D, d, r), 0.0)):
            self._values, self._invalid, self._fits = sizes, invalid, None
        else:
            self._set((D, d, r), invalid)


class Tube(Stepped, Sharpens):
    __slots__ = ()
    _round = True
    bore: Values

    def _rules(self) -> Iterator[Rule]:
        yield from super()._rules()
        yield from bore_rules(self.bore, self.d)

    def _lengths(self) -> list[float]:
        return [*super()._lengths(), self.bore, self.d - self.bore]

    def _nominal(self, load: str) -> Any:
        return round_nominal(load, self.d, self.bore)

    def _tip(self) -> tuple[float, float]:
        return self.d / 2, min(self.D - self.d, self.d - self.bore) / 2


class HalfPlane(Sharpens):
    __slots__ = ()
    _sizes = {"depth": Size("depth of a half-plane's notch or step"), "r": RADIUS, "angle": ANGLE}
    depth: Values

    def _rules(self) -> Iterator[Rule]:
        yield positive("depth", self.depth)
        yield radius_rule(self.r)

    def _lengths(self) -> list[float]:
        return [self.depth, self.r]

    def _tip(self) -> tuple[float, float]:
        return 0.0, self.depth
