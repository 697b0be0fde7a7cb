"""A flat part from its view: every line in it is a hole's, or a doubt."""

import itertools

import numpy as np

from ..curves import Curve, Loop, with_body_on_left
from ..reading.findings import Doubt, Findings
from ..reading.healing import straightened
from ..reading.joining import join
from ..reading.nearness import are_inside, distances, is_upright, is_whole, samples
from .aids import hatching
from .interior import is_detail_circle, near_part
from .sheet import Sheet

_PROBES = 33


def flat_part(outline: Loop, sheet: Sheet, gap: float, findings: Findings) -> list[Loop]:
    """The sheet lies in the part's coordinates."""
    slack, tracing = 3 * gap, findings.tracing
    strokes = [own for own in near_part(sheet.strokes, outline, slack) if own.is_chosen]
    points = samples([own.curve for own in strokes], _PROBES)
    is_on = distances(points, outline) <= slack
    enters = np.asarray((are_inside(points, outline) & ~is_on).any(axis=1))
    tracing.used += [own.curve for own in itertools.compress(strokes, is_on.all(axis=1) | enters)]
    used = set(tracing.used)
    tracing.left_out += [own.curve for own in sheet.strokes if own.curve not in used]
    inner = list(itertools.compress(strokes, enters))

    def doubt(curves: list[Curve], what: str) -> None:
        findings.doubts.append(Doubt.about(what, curves))
        tracing.unclear += curves

    holes, loose = list[Loop](), list[list[Curve]]()
    solid = [own.curve for own in inner if own.style == "solid"]
    hatch = hatching(solid, gap)
    tracing.left_out += [solid[k] for k in hatch]
    figures, chains = join([(curve, "") for k, curve in enumerate(solid) if k not in hatch], gap)
    for figure in figures:
        probes = samples(figure.loop, 9)
        if not are_inside(probes, outline).all() or distances(probes, outline).min() <= gap:
            if len(figure.loop) > 1 or not is_detail_circle(figure.loop[0], outline):
                doubt(figure.loop, "a loop that crosses or touches the outline")
        elif any(are_inside(figure.loop[0].at(0.37), hole) for hole in holes):
            doubt(figure.loop, "a loop inside another, which is taken as the hole,")
        else:
            holes.append(with_body_on_left(figure.loop, is_hole=True))
    corners = [curve.end.real for curve in straightened(outline, gap)]
    for chain in chains:
        kept = [
            curve
            for curve in chain.curves
            if not any(are_inside(curve.at(0.5), hole) for hole in holes)
            and not (is_upright(curve, gap) and any(abs(curve.start.real - x) <= slack for x in corners))
        ]
        loose += [kept] if kept else []
    for curves in loose:
        doubt(curves, "lines that are no hole")
    figures, chains = join([(own.curve, "") for own in inner if own.style == "dashed"], gap)
    for curves in (*(figure.loop for figure in figures), *(chain.curves for chain in chains)):
        doubt(curves, "dashed lines, as of a pocket or a hole in the edge,")
    # A chain-dotted circle is that on which holes lie. With none on it, it may be a hole on the wrong layer.
    for circle in filter(is_whole, sheet.curves("centre")):
        is_crossed = any(len(set(are_inside(samples(hole, 9), [circle]).ravel())) == 2 for hole in holes)
        if not is_crossed and are_inside(samples([circle], 9), outline).all():
            doubt([circle], "a chain-dotted circle with no holes on it")
    return [outline, *holes]
