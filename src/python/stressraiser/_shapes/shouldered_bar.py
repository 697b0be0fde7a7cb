from .._outline.drawing import Drawing
from .contours import bar, wall
from .kinds import Shoulder


class ShoulderedBar(Shoulder):
    """A stepped round bar with a fillet."""

    __slots__ = ()
    _round = True
    _is_standard = True

    @staticmethod
    def _draw(D: float, d: float, r: float) -> Drawing:
        return bar(wall(0.0, d / 2, D / 2, r))
