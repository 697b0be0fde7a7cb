from .._outline.drawing import Drawing
from .contours import notch, plate
from .kinds import Notched


class EdgeNotchedPlate(Notched):
    """A plate with one notch of depth D - d."""

    __slots__ = ()
    _one_sided = True

    @staticmethod
    def _draw(D: float, d: float, r: float, angle: float = 60.0, *, tilt: float = 0.0) -> Drawing:
        return plate(notch(d, D, r, angle, tilt), back=0.0)

    def _tip(self) -> tuple[float, float]:
        return self.d, min(self.D - self.d, self.d)
