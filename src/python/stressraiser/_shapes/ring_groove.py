from collections.abc import Iterator

from .._base.arrays import Values
from .._base.sizes import Rule, positive
from .._outline.drawing import Drawing
from .contours import bar, reflected, wall
from .family import Size
from .kinds import Stepped


class RingGroove(Stepped):
    """A round bar with a groove for a retaining ring: square walls `width` apart, a flat floor, and two fillets."""

    __slots__ = ()
    _round = True
    _sizes = Stepped._sizes | {"width": Size("width of a ring groove", (), ("groove width",))}
    _example = 40, 34, 1, 6
    width: Values

    @staticmethod
    def _draw(D: float, d: float, r: float, width: float) -> Drawing:
        half_floor = width / 2 - r if width / 2 - r > 1e-9 * r else 0.0
        side = wall(half_floor, d / 2, D / 2, r)
        return bar(reflected(side) + (side if half_floor else side[1:]))

    def _rules(self) -> Iterator[Rule]:
        yield from super()._rules()
        yield positive("width", self.width)
        yield Rule(self.r > self.width / 2 * (1 + 1e-12), "r", "must be at most half the width")

    def _lengths(self) -> list[float]:
        return [*super()._lengths(), self.width]
