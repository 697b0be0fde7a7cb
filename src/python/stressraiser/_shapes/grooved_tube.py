from collections.abc import Iterator

from .._base.arrays import Values
from .._base.sizes import Rule
from .._outline.drawing import Drawing
from .contours import bar, notch
from .kinds import Tube, angle_rule


class GroovedTube(Tube):
    """A tube with a V or U groove all round its outside."""

    __slots__ = ()
    _is_notch = True
    _example = 40, 30, 2, 20, 60
    angle: Values

    @staticmethod
    def _draw(D: float, d: float, r: float, bore: float, angle: float = 60.0, *, tilt: float = 0.0) -> Drawing:
        return bar(notch(d / 2, D / 2, r, angle, tilt), bore)

    def _rules(self) -> Iterator[Rule]:
        yield from super()._rules()
        yield angle_rule(self.angle)
