from .._outline.drawing import Drawing
from .kinds import Shoulder
from .pen import plate, wall


class ShoulderedPlate(Shoulder):
    """A plate with a filleted step in each edge."""

    __slots__ = ()
    _first_case = 8

    @staticmethod
    def _draw(D: float, d: float, r: float) -> Drawing:
        return plate(wall(0.0, d / 2, D / 2, r))
