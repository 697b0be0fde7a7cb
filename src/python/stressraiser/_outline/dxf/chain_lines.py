"""Chain-dotted lines that are no centre lines: some programs give hidden edges such a line type."""

import numpy as np

from ..curves import Curve, Loop, box
from ..reading.findings import Doubt, Findings
from ..reading.nearness import are_inside, distances, is_level, is_upright, is_whole, samples
from .sheet import Sheet

_PROBES = 17


def doubt_chain_lines(sheet: Sheet, loops: list[Loop], sides: tuple[int, ...], gap: float, findings: Findings) -> None:
    """A centre line runs on past the outline, or through the middle of something. An edge does neither.

    `sides` are those of the axis on which a round part is drawn. A flat part has none.
    """
    (outline, *holes), slack = loops, 3 * gap
    middle = sum(box(outline)) / 2
    curves = [own for own in sheet.curves("centre") if not _is_central(own, middle, bool(sides), slack)]
    points = samples(curves, _PROBES)
    if sides:
        is_drawn = np.isin(np.sign(points.imag), (*sides, 0))
        points = np.where(is_drawn, points.real + 1j * np.abs(points.imag), np.nan)
    is_on = distances(points, outline) <= slack
    is_in = are_inside(points, outline) & ~is_on
    for hole in holes:
        is_in &= ~are_inside(points, hole)
    is_edge = np.asarray((is_on | is_in).all(axis=1) & is_in.any(axis=1))
    if not sides:  # a plate is full of short marks, such as those of the centres of its arcs
        is_edge &= is_on[:, 0] & is_on[:, -1]
    edges = [curve for curve, own in zip(curves, is_edge, strict=True) if own]
    findings.tracing.unclear += edges
    doubts = sorted({Doubt.about("", [curve]) for curve in edges})
    while doubts:
        first, last = doubts.pop(0)[1:3]
        while doubts and doubts[0].first <= last + slack:
            last = max(last, doubts.pop(0).last)
        findings.doubts.append(Doubt("chain-dotted lines that are no centre lines", first, last))


def _is_central(curve: Curve, middle: complex, is_round: bool, slack: float) -> bool:
    if is_round:
        return is_level(curve, slack, 0) or is_upright(curve, slack)
    return is_whole(curve) or bool(distances(middle, [curve]) <= slack)
