from .._outline.drawing import Drawing
from .contours import half_plane, wall
from .kinds import HalfPlane


class HalfPlaneStep(HalfPlane):
    """A filleted step in the edge of an infinite plate."""

    __slots__ = ()
    _example = 5, 2

    @staticmethod
    def _draw(depth: float, r: float, *, breadths: float = 1e6) -> Drawing:
        return half_plane(wall(0.0, 0.0, depth, r), depth, breadths)  # errs by the ratio itself
