from .._outline.drawing import Drawing
from .contours import notch, plate
from .kinds import Notched


class NotchedPlate(Notched):
    """A plate with a notch in each edge."""

    __slots__ = ()
    _is_standard = True

    @staticmethod
    def _draw(D: float, d: float, r: float, angle: float = 60.0, *, tilt: float = 0.0) -> Drawing:
        return plate(notch(d / 2, D / 2, r, angle, tilt))
