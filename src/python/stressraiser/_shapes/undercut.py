import math
from collections.abc import Iterator
from typing import Any

from .._base.arrays import Values
from .._base.sizes import Rule, positive
from .._outline.drawing import Drawing
from .contours import bar, reflected, wall
from .family import Size
from .kinds import Stepped, round_nominal

_RAMP = math.radians(15)
_RUN, _SETBACK, _RISE = 1 / math.tan(_RAMP), math.tan(_RAMP / 2), 1 - math.cos(_RAMP)  # for a unit depth or radius


def _floor(r: Any, depth: Any, length: Any) -> Any:
    return length - _RUN * depth - (1 + _SETBACK) * r


class Undercut(Stepped):
    """A shoulder with a relief groove, as DIN 509 form E.

    The floor lies `depth` below the diameter d, a 15 degree ramp leaves that diameter `length` before the face, and
    both corners of the floor have the radius r. The net section has the diameter d - 2 depth.
    """

    __slots__ = ()
    _round = True
    _sizes = Stepped._sizes | {
        "depth": Size("depth of an undercut", (), ("undercut depth",)),
        "length": Size("length of an undercut", (), ("undercut length",)),
    }
    _example = 40, 30, 2, 1.2, 10
    depth: Values
    length: Values

    @staticmethod
    def _draw(D: float, d: float, r: float, depth: float, length: float) -> Drawing:
        root, floor = d / 2 - depth, _floor(r, depth, length)
        if floor <= 1e-9 * r:
            floor = 0.0
        ramp = reflected(wall(floor, root, d / 2, r, 180 - 2 * math.degrees(_RAMP)))
        return bar(ramp + wall(0.0, root, D / 2, r)[0 if floor else 1 :])

    def _rules(self) -> Iterator[Rule]:
        yield from super()._rules()
        yield positive("depth", self.depth)
        yield positive("length", self.length)
        yield Rule(self.depth >= self.d / 2, "depth", "must be less than d / 2")
        yield Rule(self.depth < _RISE * self.r, "depth", f"must be at least {_RISE:.4f} r, to reach the 15° ramp")
        room = f"must be at least {_RUN:.3f} depth + {1 + _SETBACK:.3f} r, to hold the ramp and both fillets"
        yield Rule(_floor(self.r, self.depth, self.length) < -1e-12 * self.r, "length", room)

    def _lengths(self) -> list[float]:
        return [*super()._lengths(), self.depth, self.length, self.d - 2 * self.depth]

    def _nominal(self, load: str) -> Any:
        return round_nominal(load, self.d - 2 * self.depth)
