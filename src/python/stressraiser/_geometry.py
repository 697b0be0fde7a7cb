"""The standard notches and shoulders."""

from collections.abc import Iterator
from math import inf
from typing import Any, ClassVar

import numpy as np

from . import _core
from ._arrays import Values
from ._checks import check_choice
from ._elementwise import count_flagged
from ._shape import Rule, Shape, field, positive

LOADS = ("tension", "bending", "torsion")
_NUMBERS = frozenset((float, int, np.float64))


def angle_rule(angle: Any) -> Rule:
    return Rule((angle < 0) | (angle >= 180), "angle", "must be at least 0 and under 180 degrees")


class Geometry(Shape):
    __slots__ = ()
    _round: ClassVar[bool] = False
    r: Values

    def _rules(self) -> Iterator[Rule]:
        yield Rule((self.r < 0) | (self.r == inf), "r", "must be finite and not negative")
        if "angle" in self._fields:
            yield angle_rule(self._values[-1])

    def _require_rounded(self) -> None:
        if type(self.r) is not float or self.r == 0:
            demand = "must be positive for a finite Kt (for a sharp notch use stressraiser.corner.solve)"
            self._enforce(iter([Rule(self.r == 0, "r", demand)]))


class Part(Geometry):
    """A bar or a plate of finite width."""

    __slots__ = ()
    D = field(0, "The outer diameter or width.")
    d = field(1, "The net diameter or width.")
    r = field(2, "The root radius.")

    def _rules(self) -> Iterator[Rule]:
        yield positive("D", self.D)
        yield positive("d", self.d)
        yield Rule(self.d >= self.D, "d", "must be less than D")
        yield from super()._rules()

    def _surely_possible(self) -> bool:
        return count_flagged(_core.SHAPE_CHECK, (*self._values, 0.0)[:4]) == 0

    @classmethod
    def _check_load(cls, load: str) -> None:
        check_choice("load", load, LOADS)
        if load == "torsion" and not cls._round:
            raise ValueError(f"torsion is for round bars, not for {cls.__name__}: use 'tension' or 'bending'")


class Notch(Part):
    __slots__ = ()
    _fields = ("D", "d", "r", "angle")
    angle = field(3, "The full opening angle in degrees; 0 is a U.")

    def __init__(self, D: Values, d: Values, r: Values, angle: Values = 60.0, *, invalid: str = "raise") -> None:
        # Single shapes are made inside users' loops, so they skip the array machinery.
        if (
            {type(D), type(d), type(r), type(angle)} <= _NUMBERS
            and 0.0 < d < D < inf
            and 0.0 <= r < inf
            and 0.0 <= angle < 180.0
            and invalid == "raise"
        ):
            self._values, self._invalid = (float(D), float(d), float(r), float(angle)), invalid
        else:
            self._set((D, d, r, angle), invalid)


class Shoulder(Part):
    __slots__ = ()
    _fields = ("D", "d", "r")

    def __init__(self, D: Values, d: Values, r: Values, *, invalid: str = "raise") -> None:
        if {type(D), type(d), type(r)} <= _NUMBERS and 0.0 < d < D < inf and 0.0 <= r < inf and invalid == "raise":
            self._values, self._invalid = (float(D), float(d), float(r)), invalid
        else:
            self._set((D, d, r), invalid)


class GroovedBar(Notch):
    """A round bar with a V or U groove all round it."""

    __slots__ = ()
    _round = True


class ShoulderedBar(Shoulder):
    """A stepped round bar with a fillet."""

    __slots__ = ()
    _round = True


class NotchedPlate(Notch):
    """A plate with a notch in each edge."""

    __slots__ = ()


class ShoulderedPlate(Shoulder):
    """A plate with a filleted step in each edge."""

    __slots__ = ()


class EdgeNotchedPlate(Notch):
    """A plate with one notch of depth D - d. For the solvers only."""

    __slots__ = ()


class HalfPlane(Geometry):
    __slots__ = ()
    depth = field(0, "The depth of the notch or the height of the step.")
    r = field(1, "The root radius.")

    def _rules(self) -> Iterator[Rule]:
        yield positive("depth", self.depth)
        yield from super()._rules()


class HalfPlaneNotch(HalfPlane):
    """A notch in the edge of an infinite plate. For the solvers only."""

    __slots__ = ()
    _fields = ("depth", "r", "angle")
    angle = field(2, "The full opening angle in degrees; 0 is a U.")

    def __init__(self, depth: Values, r: Values, angle: Values = 60.0, *, invalid: str = "raise") -> None:
        self._set((depth, r, angle), invalid)


class HalfPlaneStep(HalfPlane):
    """A filleted step in the edge of an infinite plate. For the solvers only."""

    __slots__ = ()
    _fields = ("depth", "r")

    def __init__(self, depth: Values, r: Values, *, invalid: str = "raise") -> None:
        self._set((depth, r), invalid)
