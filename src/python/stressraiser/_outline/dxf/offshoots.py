"""Lines that hang on the outside of an outline."""

import math

import numpy as np

from ..curves import Loop, box
from ..reading.findings import Doubt, Findings
from ..reading.nearness import are_inside, distances, is_level, is_upright, is_whole, samples
from .sheet import Sheet


def doubt_offshoots(sheet: Sheet, outline: Loop, sides: tuple[int, ...], gap: float, findings: Findings) -> None:
    """A line that leaves the outline along the part may be all that is left of a step. A leader leaves at a slant.

    `sides` are those of the axis on which a round part is drawn. A flat part has none.
    """
    curves = [own.curve for own in sheet.strokes if own.style == "solid" and own.is_chosen]
    curves = [own for own in curves if not is_whole(own) and not (sides and is_level(own, gap, 0))]
    # Across a half section, it may be a dimension's, which has closed a loop that is no part of the outline.
    curves = [c for c in curves if is_level(c, gap) or not c.is_line or (len(sides) == 1 and is_upright(c, gap))]
    points = samples(curves, 9)
    if sides:
        is_drawn = np.isin(np.sign(points.imag), (*sides, 0)).all(axis=1, keepdims=True)
        points = np.where(is_drawn, points.real + 1j * np.abs(points.imag), np.nan)
    is_on = distances(points, outline) <= 3 * gap
    is_below = points.imag < (box(outline)[0].imag if sides else -math.inf)  # in the bore of a wall
    is_out = ~(is_on | is_below | are_inside(points, outline)) & np.isfinite(points)
    for curve, on, out in zip(curves, is_on, is_out, strict=True):
        if (on[0] and out[-1]) or (on[-1] and out[0]):
            findings.doubts.append(Doubt.about("a line that runs on from the outline", [curve]))
            findings.tracing.unclear.append(curve)
