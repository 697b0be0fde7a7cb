from .._outline.drawing import Drawing
from .contours import bar, wall
from .kinds import Tube


class ShoulderedTube(Tube):
    """A stepped round bar with a fillet, and a bore of one diameter right through."""

    __slots__ = ()
    _example = 40, 30, 2, 20

    @staticmethod
    def _draw(D: float, d: float, r: float, bore: float) -> Drawing:
        return bar(wall(0.0, d / 2, D / 2, r), bore)
