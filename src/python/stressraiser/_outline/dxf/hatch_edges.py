"""A bore that has no lines of its own, while the hatching leaves room for it."""

import numpy as np

from ..curves import Curve, Loop
from ..reading.findings import Doubt
from ..reading.nearness import are_inside, distances, is_level, is_upright, span
from .interior import Interior
from .sections import CORE
from .sheet import Sheet


def doubt_hatch_edges(sheet: Sheet, loops: list[Loop], interior: Interior) -> None:
    """The sheet lies in the part's coordinates. A hatch's arcs are known only roughly, so it cannot give the bore."""
    slack, (first, last) = interior.slack, span(interior.outline)
    edges = [own for loop in sheet.hatches for own in loop if not is_upright(own, slack)]
    middles = np.array([own.at(0.5) for own in edges], dtype=complex)
    folded = middles.real + 1j * np.abs(middles.imag)
    is_open = are_inside(folded, loops[0]) & (distances(folded, [own for loop in loops for own in loop]) > slack)
    is_open &= distances(middles, [*sheet.curves("solid"), *sheet.curves("dashed")]) > slack
    outwards = 1j * slack * np.sign(middles.imag)
    is_open &= _are_hatched(middles + outwards, sheet) & ~_are_hatched(middles - outwards, sheet)
    inner, found = [own for own, is_inner in zip(edges, is_open, strict=True) if is_inner], list[Curve]()
    for edge in inner:
        middle, (start, end) = edge.at(0.5), span([edge])
        radius = interior.height(middle.real)
        # The hatch of a broken-out section ends in the metal too, but on one side, and not level up to an end.
        is_bore = distances(middle.conjugate(), inner) <= slack or (
            is_level(edge, slack) and min(start - first, last - end) <= radius / 3
        )
        is_centre_hole = abs(middle.imag) <= CORE * radius and min(end - first, last - start) <= 3 * radius
        if is_bore and not is_centre_hole and end - start > radius / 3:
            found.append(edge)
    if found:
        interior.findings.doubts.append(Doubt("a bore that only the hatching shows", *span(found), is_placed=False))
        interior.findings.tracing.unclear += found


def _are_hatched(points: np.ndarray, sheet: Sheet) -> np.ndarray:
    """A boundary inside another is an island."""
    found = np.zeros(points.shape, dtype=bool)
    for loop in sheet.hatches:
        found ^= are_inside(points, loop)
    return found
