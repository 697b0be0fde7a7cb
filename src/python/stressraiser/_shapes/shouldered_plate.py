from .._outline.drawing import Drawing
from .contours import plate, wall
from .kinds import Shoulder


class ShoulderedPlate(Shoulder):
    """A plate with a filleted step in each edge."""

    __slots__ = ()
    _is_standard = True

    @staticmethod
    def _draw(D: float, d: float, r: float) -> Drawing:
        return plate(wall(0.0, d / 2, D / 2, r))
