from collections.abc import Iterator

from .._base.arrays import Values
from .._base.sizes import Rule
from .._outline.drawing import Drawing
from .contours import half_plane, notch
from .kinds import HalfPlane, angle_rule


class HalfPlaneNotch(HalfPlane):
    """A notch in the edge of an infinite plate."""

    __slots__ = ()
    _is_notch = True
    _example = 5, 2, 60
    angle: Values

    @staticmethod
    def _draw(depth: float, r: float, angle: float = 60.0, *, tilt: float = 0.0, breadths: float = 2e4) -> Drawing:
        return half_plane(notch(0.0, depth, r, angle, tilt), depth, breadths)  # errs by the square of the ratio

    def _rules(self) -> Iterator[Rule]:
        yield from super()._rules()
        yield angle_rule(self.angle)
