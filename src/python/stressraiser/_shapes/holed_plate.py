from collections.abc import Iterator
from typing import Any

from .._base.arrays import Values
from .._base.sizes import Rule, positive
from .._outline.drawing import Drawing
from .contours import plate
from .family import Named, Size
from .kinds import HOLE, flat_nominal


class HoledPlate(Named):
    """A plate with one central hole of the diameter `hole`."""

    __slots__ = ()
    _sizes = {
        "width": Size("width of a holed plate", (), ("plate width",)),
        "hole": HOLE,
    }
    _example = 40, 10
    width: Values
    hole: Values

    @staticmethod
    def _draw(width: float, hole: float) -> Drawing:
        return plate([(0.0, width / 2, 0.0)], holes=[(0.0, 0.0, hole / 2, hole / 2, 0.0, 360.0, 0.0)])

    def _rules(self) -> Iterator[Rule]:
        yield positive("width", self.width)
        yield positive("hole", self.hole)
        yield Rule(self.hole >= self.width, "hole", "must be less than the width")

    def _lengths(self) -> list[float]:
        return [self.width - self.hole, self.hole]

    def _nominal(self, load: str) -> Any:
        return flat_nominal(load, self.width, self.hole)
