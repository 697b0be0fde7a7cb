from .._outline.drawing import Drawing
from .contours import bar, notch
from .kinds import Notched


class GroovedBar(Notched):
    """A round bar with a V or U groove all round it. `angle` is its full opening in degrees; 0 is a U."""

    __slots__ = ()
    _round = True
    _is_standard = True

    @staticmethod
    def _draw(D: float, d: float, r: float, angle: float = 60.0, *, tilt: float = 0.0) -> Drawing:
        return bar(notch(d / 2, D / 2, r, angle, tilt))
