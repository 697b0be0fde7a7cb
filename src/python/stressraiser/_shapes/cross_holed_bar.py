import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from .._base.arrays import Values
from .._base.sizes import Rule, positive
from .._outline.faces import Face, Grading, X, Y, Z
from .cut_bar import CutBar
from .family import Ratio
from .kinds import BORE, HOLE, OUTER
from .openings import along_slot, beyond_opening, end_face, round_opening

_WALL, _BORE_EDGE = 2, 3


class CrossHoledBar(CutBar):
    """A bar or a tube with a hole drilled right through it, in the plane of bending."""

    __slots__ = ()
    _sizes = {"D": OUTER, "hole": HOLE, "bore": BORE}
    _cut = "cross hole"
    _example = 40, 8, 0
    _table_ratios = (
        (Ratio("hole", "D", 0.02, 0.5), Ratio("bore", "D", 0, 0)),
        (Ratio("hole", "D", 0.02, 0.5), Ratio("bore", "D", 0.02, 0.8), Ratio("hole", "bore", 0, 0.999)),
    )
    hole: Values
    bore: Values

    @staticmethod
    def _draw(D: float, hole: float, bore: float = 0.0) -> tuple[list[Face], tuple[int, ...]]:
        half, inner = hole / D, bore / D
        reach = max(6, 3.5 / math.sqrt(1 - inner))  # a thin tube stays oval for long

        def wall(u: Any, cosine: Any) -> tuple[Any, Any]:
            low, high = (np.sqrt(np.maximum(radius**2 - (half * cosine) ** 2, 0)) for radius in (inner, 1))
            return half, low + (high - low) * u

        def cylinder(radius: float, near_side: float) -> list[Face]:
            opening = round_opening(radius, 2 * half, 0.0, 1.5 * near_edge, near_side)
            return [*opening, beyond_opening(radius, 0.0, reach, True)]

        # A hole that is nearly as wide as a cylinder leaves a narrow bridge at its side.
        outer_turn, inner_turn = (0.14 * math.sqrt(max((radius / half) ** 2 - 1, 0)) for radius in (1, inner))
        near_edge = 0.25 * min(half, 1 - half, 2 * (1 - inner))
        share = near_edge / (1 - inner)
        across = Grading(2 * share, share, growth=0.9) if bore else Grading(end=share, mirrors=(Y, -1), growth=0.9)
        faces = along_slot(wall, across, 0.0, 2 * half, _WALL, min(2 * inner_turn or math.inf, outer_turn))
        faces += [*cylinder(1.0, outer_turn), end_face(reach, inner, True)]
        if bore:
            faces[0] = faces[0]._replace(rim=_BORE_EDGE)
            faces += [face.turned_over() for face in cylinder(inner, 2 * inner_turn)]
        return faces, (X, Y, Z)

    def _bore(self) -> Values:
        return self.bore

    def _notch_radii(self) -> dict[int, Any]:
        return dict.fromkeys((_WALL, _BORE_EDGE), self.hole / 2)

    def _rules(self) -> Iterator[Rule]:
        yield positive("D", self.D)
        yield positive("hole", self.hole)
        yield Rule(self.hole >= self.D, "hole", "must be less than D")
        yield Rule(self.bore < 0, "bore", "must not be negative")
        yield Rule(self.bore >= self.D, "bore", "must be less than D")
        too_wide = (self.bore > 0) & (self.hole >= self.bore)
        yield Rule(too_wide, "hole", "must be less than the bore, so that it opens into it (a solid bar has bore=0)")

    def _lengths(self) -> list[float]:
        return [self.D - self.bore, self.hole, self.D - self.hole, self.bore and self.D * (1 - self.hole / self.bore)]
