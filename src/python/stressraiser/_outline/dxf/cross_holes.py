"""Cross holes, as a view shows them: along their own axis, or from the side."""

import itertools
import math

from ..curves import Curve, Loop, box
from ..reading.cuts import Hole
from ..reading.nearness import Span, is_level, is_upright, overlap, span
from .interior import Interior, Mark
from .keyways import arcs_on_axis

_COUNTERSINK = 1.35  # the widest circle round a hole that only breaks its edge, over the hole's
_THREAD_ARC = 0.6, 0.95  # of a turn: a thread is drawn as about three quarters of a circle
_WIDEST = 0.7  # of the shaft's diameter
_WIDEST_UNMARKED = 0.5  # two plain lines that are farther apart only bound a seat


def take_cross_holes(interior: Interior) -> list[Hole]:
    drawn, found = list(interior.marks), _end_on(interior)
    for hole in _from_the_side(interior):
        same = next((own for own in found if math.dist(hole, own) <= 2 * interior.slack), None)
        if same is None:
            found.append(hole)
        elif marks := _both_ways(drawn, hole, interior):
            found.remove(same)
            interior.doubt(marks, "two cross holes that meet", is_understood=True)
    return found


def _both_ways(drawn: list[Mark], hole: Hole, interior: Interior) -> list[Mark]:
    """Its circle and its walls, if one view shows both. That is never the same hole."""
    near = [mark for mark in drawn if overlap(span([mark.curve]), hole) >= -interior.slack]
    circles = [mark for mark in near if mark.curve.is_circular and abs(mark.curve.centre.imag) <= interior.slack]
    views = {abs(mark.side) for mark in circles}
    walls = [mark for mark in near if is_upright(mark.curve, interior.gap) and abs(mark.side) in views]
    return circles + walls if walls else []


def _end_on(interior: Interior) -> list[Hole]:
    found = list[Hole]()
    for arc in arcs_on_axis(interior)[::-1]:
        hole = Hole(arc.x - arc.radius, arc.x + arc.radius)
        inner = next((own for own in found if abs(sum(own) / 2 - arc.x) <= interior.slack), None)
        turn = sum(abs(mark.curve.turn) for mark in arc.marks) / (math.pi * len(interior.sides))
        if inner and _THREAD_ARC[0] < turn < _THREAD_ARC[1]:
            found.remove(inner)
            interior.doubt(arc.marks, "a tapped cross hole", is_understood=True)
            continue
        if not (arc.covers(-1) and arc.covers(1)) or is_closed_on_axis(interior, hole):
            continue
        if inner is None:
            found.append(hole)
            interior.take(arc.marks)
        elif 2 * arc.radius <= _COUNTERSINK * (inner.last - inner.first):
            interior.leave_out(arc.marks, "arc of a countersink")
    return found


def is_closed_on_axis(interior: Interior, reach: Span) -> bool:
    """A half section draws a cavity as a loop of its own."""
    return not interior.is_whole and any(math.dist(span([own]), reach) <= interior.slack for own in interior.on_axis)


def _from_the_side(interior: Interior) -> list[Hole]:
    """Two lines across the shaft, and perhaps the dips that the hole leaves in the silhouette."""
    slack, found = interior.slack, list[Hole]()
    lines: dict[float, list[Mark]] = {}
    for mark in interior.uprights():
        x = mark.curve.start.real
        if mark.curve.end.imag >= interior.height(x) - slack:
            lines.setdefault(next((own for own in lines if abs(own - x) <= slack), x), []).append(mark)
    for first, last in itertools.pairwise(sorted(lines)):
        marks, dip = lines[first] + lines[last], _dip(interior, (first, last))
        if dip is None or any(overlap(own, (first, last)) > -slack for own in found):
            continue
        is_marked = all(mark.is_dashed for mark in marks) or _has_centre(interior, (first, last))
        is_cut = not interior.is_hatched((first, last)) and all(
            interior.is_hatched((x - (last - first), x + (last - first))) for x in (first, last)
        )
        is_through = not interior.is_whole or len({mark.side > 0 for mark in marks}) == 2
        if (is_marked or is_cut) and is_through:
            found.append(Hole(first, last))
            interior.take(marks)
        elif last - first < 2 * _WIDEST_UNMARKED * interior.height(first) and all(own.is_chosen for own in marks):
            interior.doubt(marks, "two lines across the shaft, as of a cross hole with no centre line,")
    for curves in _dips(interior.outline, interior.gap):  # a view without hidden lines shows no more than these
        reach = span(curves)
        has_edges = any(abs(x - end) <= slack for x in lines for end in reach)
        if not has_edges and _dip(interior, reach) and _has_centre(interior, reach):
            found.append(Hole(*reach))
    for hole in found:
        _fill(interior, hole)
    return found


def _has_centre(interior: Interior, reach: Span) -> bool:
    return any(abs(x - sum(reach) / 2) <= interior.slack for x in interior.centres)


def _dips(outline: Loop, gap: float) -> list[list[Curve]]:
    runs = itertools.groupby(outline, lambda curve: is_level(curve, gap))
    return [list(run) for is_flat, run in runs if not is_flat]


def _dip(interior: Interior, reach: Span) -> float | None:
    """Its depth, if the silhouette there is that of a cylinder with a hole of this width, drawn exactly or simply."""
    (first, last), margin = reach, 2 * interior.slack
    radius, width = interior.height(first - margin), last - first
    beside = [interior.height(x) for x in (first - 2 * margin, last + margin, last + 2 * margin)]
    if max(abs(height - radius) for height in beside) > interior.gap or not 0 < width < 2 * _WIDEST * radius:
        return None
    depths = [radius - interior.height(first + width * k / 8) for k in range(1, 8)]
    exact = radius - math.sqrt(radius**2 - width**2 / 4)
    if max(map(abs, depths)) <= interior.gap:
        return 0.0
    return max(depths) if min(depths) > 0 and abs(max(depths) / exact - 1) < 0.25 else None


def _fill(interior: Interior, hole: Hole) -> None:
    """The outline and the bore run on past it."""
    slack, outline = interior.slack, Loop()

    def is_within(curve: Curve) -> bool:
        low, high = box([curve])
        return hole.first - slack <= low.real and high.real <= hole.last + slack

    for is_dip, run in itertools.groupby(interior.outline, is_within):
        curves = list(run)
        outline += [Curve(curves[0].start, curves[-1].end)] if is_dip else curves
    interior.outline = outline
    interior.take(interior.within(hole, (0, math.inf)))
    for mark in interior.levels():
        if abs(mark.curve.end.real - hole.first) <= slack:
            interior.marks.append(mark._replace(curve=Curve(mark.curve.end, complex(hole.last, mark.curve.end.imag))))
