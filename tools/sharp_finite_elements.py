"""K of a sharp notch by finite elements, straight from its definition: an independent check of corner.solve."""

import math
from typing import Any

import ngsolve
import numpy as np
import stressraiser as sr
from netgen.geom2d import SplineGeometry
from stressraiser._core import Physics, Support
from stressraiser.corner._model import sharp_model
from stressraiser.fem._elements import stress_field
from stressraiser.fem._mesh import append_axis

# From the tip, over the notch's depth or ligament. Each row spans one layer of the mesh, which evens out its ripple.
_DISTANCES = 5.12e-4 * 8.0 ** -np.linspace(0, 4, 160, endpoint=False).reshape(4, 40)


def intensities(geometry: Any, load: str, tilt: float, order: int = 9, grading: float = 0.4) -> tuple[float, ...]:
    """K1, K2 and K3 for a unit stress and nu = 0.3, from a mesh graded geometrically into the tip."""
    if isinstance(geometry, sr.HalfPlaneNotch):  # a plate that the mesher can still manage, and that errs by under 1e-4
        plate = sr.NotchedPlate(400 * geometry.depth, 398 * geometry.depth, 0, geometry.angle)
        return tuple(value / 0.995 for value in intensities(plate, load, tilt, order, grading))
    sharp = sharp_model(geometry, load, tilt)
    model, outline = sharp.model, SplineGeometry()
    pieces = model.segments()
    tip, corners = pieces[model.core.flanks[0]].end, []
    rough = {piece.next for piece in pieces if piece.support == pieces[piece.next].support == Support.FREE}
    for i, piece in enumerate(pieces):
        at_tip = piece.start == tip
        size = sharp.reach / (10 if at_tip else 30) if at_tip or i in rough else 1e99
        is_cut = piece.support == Support.JOINED  # elements need no cut below the tip
        corners.append(None if is_cut else outline.AppendPoint(piece.start.real, piece.start.imag, size, hpref=at_tip))
    for i, piece in enumerate(pieces):
        following = piece.next
        if following >= 0 and pieces[following].support == Support.JOINED:
            following = next(
                other.next for other in pieces if other.support == Support.JOINED and other is not pieces[following]
            )
        if piece.support != Support.JOINED:
            end = corners[following] if following >= 0 else append_axis(outline, pieces, corners, piece.end)
            outline.Append(["line", corners[i], end], bc=f"piece{i}")
    mesh = ngsolve.Mesh(outline.GenerateMesh(grading=grading))
    scale = max(sharp.reach, 0.3)  # nearer than this to the tip, rounding spoils a shallow notch
    mesh.RefineHP(round(math.log(30 * sharp.reach / (scale * _DISTANCES.min()), 8)))
    stress = stress_field(mesh, model, 0.3, order)[0]

    distance, cosine, sine = _DISTANCES.ravel() * scale, math.cos(math.radians(tilt)), math.sin(math.radians(tilt))
    s = stress(mesh(-distance * sine + 1e-6 * distance, tip.imag - distance * cosine)).T
    if model.physics.is_scalar:
        on_bisector = 0, 0, s[0] * cosine - s[1] * sine
    else:
        opening = s[0] * cosine**2 + s[1] * sine**2 - 2 * s[3] * sine * cosine
        sliding = (s[1] - s[0]) * sine * cosine + s[3] * (sine**2 - cosine**2)
        on_bisector = opening, sliding, s[4] * cosine - s[5] * sine if model.physics == Physics.RING_BENDING else 0
    powers = sr.corner.exponents(sharp.angle)
    layers = [
        (math.sqrt(math.tau) * (distance * model.scale) ** (1 - power) * value).reshape(_DISTANCES.shape).mean(axis=1)
        for power, value in zip(powers, on_bisector, strict=True)
    ]
    first, second, third = (float(layer[-1]) for layer in layers)
    if (gap := powers[0] - powers[1]) < -0.2:  # the mesh's error in the far stronger mode I leaks into mode II
        second = float(np.linalg.lstsq(_DISTANCES[:, :1] ** [0, gap, 1 + gap], layers[1], rcond=None)[0][0])
    return first, second, third
