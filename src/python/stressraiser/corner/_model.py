"""The model of a sharp notch.

The part is cut from the tip across its net section. The flanks then lie in different regions, or one is the
other's mirror image, and the equations stay regular even when the flanks close to a crack.
"""

import math
from typing import NamedTuple

from .._geometry import Geometry
from .._solver.curves import Straight
from .._solver.model import Model, Piece, Support
from .._solver.standard import blank_for


class SharpModel(NamedTuple):
    model: Model
    angle: float
    flanks: list[int]  # positions among the model's pieces: the one towards +x and, unless mirrored, the other
    reach: float  # from the tip to the nearest other feature


def sharp_model(geometry: Geometry, load: str, tilt: float) -> SharpModel:
    is_notch = "angle" in geometry._fields
    angle, tilt = (geometry._values[-1], tilt) if is_notch else (90.0, -45.0)
    leans = [math.radians(tilt + side * angle / 2) for side in (1, -1)]
    blank = blank_for(geometry, load, max(1, *(abs(math.tan(lean)) for lean in leans)) if is_notch else 1)
    tip, foot, depth = 1j * blank.root, 1j * blank.bottom, blank.top - blank.root
    mouths = [complex(depth * math.tan(lean), blank.top) for lean in leans]
    flank, reach = Straight(mouths[0], tip), min(depth, abs(tip - foot))
    right = blank.right_half([flank.reversed()], 0)
    if tilt == 0:
        model = blank.model([*right, Piece(Straight(tip, foot), Support.MIRROR, 1)], mirrored=True)
        return SharpModel(model, angle, [model.pieces.index(Piece(flank))], reach)

    if is_notch:
        end = min(mouths[1].real, 0) - blank.length
        surface = [Straight(tip, mouths[1]), Straight(mouths[1], complex(end, blank.top))]
        left_end = blank.left_end(end, blank.top, blank.thick_stress)
    else:
        end = -blank.length if blank.unbounded else -blank.physics.end_distance
        surface, left_end = [Straight(tip, tip + end)], blank.left_end(end, blank.root, blank.thin_stress)
    left = [*map(Piece, surface), *left_end, *blank.floor(end, 0), Piece(Straight(foot, tip), Support.JOINED)]
    model = blank.model([*right, Piece(Straight(tip, foot), Support.JOINED)], left)
    return SharpModel(model, angle, [model.pieces.index(piece) for piece in (Piece(flank), left[0])], reach)
