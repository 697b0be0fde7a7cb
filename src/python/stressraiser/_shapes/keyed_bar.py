import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from .._base.arrays import Values
from .._base.sizes import Rule, positive
from .._outline.faces import CUT_WITHOUT_PEAK, Face, Grading, X, Z
from .cut_bar import CutBar
from .family import Ratio, Size
from .kinds import OUTER, RADIUS
from .openings import QUARTER, along_slot, beyond_opening, end_face, lower_side, round_opening

_FILLET, _WALL, _STRAIGHT_FILLET = 2, 3, 4
_REACH = 6.0


class KeyedBar(CutBar):
    """A bar with an end-milled keyway, on the side that bending stretches. Nothing presses on its walls.

    `length` includes the round ends, `depth` is measured from the uncut top, and `r` is the floor's fillet.
    """

    __slots__ = ()
    _sizes = {
        "D": OUTER,
        "width": Size("width of a keyway", (), ("keyway width", "key width")),
        "depth": Size("depth of a keyway, from the uncut top", (), ("keyway depth",)),
        "r": RADIUS,
        "length": Size("overall length of a keyway", (), ("keyway length", "key length")),
    }
    _cut = "keyway"
    _example = 40, 12, 5, 0.4, 45
    _formula_tol = 5e-3
    _table_ratios = (
        (
            Ratio("width", "D", 0.2, 0.35),
            Ratio("depth", "D", 0.08, 0.2),
            Ratio("r", "D", 0.004, 0.03),
            Ratio("length", "width", 1.5, math.inf, settled=24),
        ),
    )
    width: Values
    depth: Values
    r: Values
    length: Values

    @staticmethod
    def _draw(D: float, width: float, depth: float, r: float, length: float) -> tuple[list[Face], tuple[int, ...]]:
        half, fillet, floor, straight = width / D, 2 * r / D, 1 - 2 * depth / D, (length - width) / D
        if straight <= 1e-4 * half:  # a sliver would add more error than it changes Kt
            straight = 0.0
        flat, foot = half - fillet, floor + fillet
        height = math.sqrt(1 - half * half) - foot

        def on_floor(u: Any, cosine: Any) -> tuple[Any, Any]:
            return flat * u, floor

        def on_fillet(u: Any, cosine: Any) -> tuple[Any, Any]:
            return flat + fillet * np.sin(QUARTER * u), foot - fillet * np.cos(QUARTER * u)

        def on_wall(u: Any, cosine: Any) -> tuple[Any, Any]:
            return half, foot + (np.sqrt(1 - (half * cosine) ** 2) - foot) * u

        near_edge, near_fillet = 0.3 * min(half, 2 * (height + fillet)), 0.7 * fillet
        sections = (
            (on_fillet, Grading(0.15, 0.15, 0.4), _FILLET),
            (on_wall, Grading(near_fillet / height, near_edge / height), _WALL),
            (on_floor, Grading(end=near_fillet / flat, mirrors=(Z, -1)), CUT_WITHOUT_PEAK),
        )
        faces = [
            face
            for curve, grading, notch in sections
            for face in along_slot(curve, grading, straight, 2 * half, notch, 0.6)
        ]
        if straight:  # in torsion it can peak half-way along
            faces[1] = faces[1]._replace(notch=_STRAIGHT_FILLET)
        faces += round_opening(1.0, 2 * half, straight, near_edge, 0.6)
        faces += (
            lower_side(straight),
            beyond_opening(1.0, straight, _REACH, False),
            end_face(straight + _REACH, 0.0, False),
        )
        return faces, (X, Z)

    def _notch_radii(self) -> dict[int, Any]:
        return {_FILLET: self.r, _WALL: self.width / 2, _STRAIGHT_FILLET: self.r}

    def _rules(self) -> Iterator[Rule]:
        for name in ("D", "width", "depth", "length"):
            yield positive(name, getattr(self, name))
        yield Rule(self.r <= 0, "r", "must be positive, since a sharp floor corner has no finite Kt")
        yield Rule(self.width >= self.D, "width", "must be less than D")
        yield Rule(2 * self.depth >= self.D, "depth", "must be less than half of D")
        yield Rule(self.length < self.width, "length", "must be at least the width, since it includes both round ends")
        yield Rule(2 * self.r >= self.width, "r", "must be less than half the width, or the fillets leave no floor")
        # The foot of the wall must lie inside the bar.
        outside = [self.width**2 + (self.D - 2 * self.depth + 2 * r) ** 2 >= self.D**2 for r in (0, self.r)]
        yield Rule(outside[0], "depth", "is too small for the width: the floor would break out of the bar's sides")
        yield Rule(outside[1], "r", "must be less than the height of the side walls, or the fillet does not fit")

    def _root_radius(self) -> Values:
        return self.r

    def _require_rounded(self) -> None:
        self._check()

    def _lengths(self) -> list[float]:
        return [self.D, self.width, self.depth, self.r, self.length]
