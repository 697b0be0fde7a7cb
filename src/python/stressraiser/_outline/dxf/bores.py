"""Bores and threads: the lines that run along the inside of a round part."""

import math

from ..curves import Curve, Loop, area, box, with_body_on_left
from ..reading.joining import join
from ..reading.nearness import Span, distances, is_level, is_upright, overlap, samples, span
from .cross_holes import is_closed_on_axis
from .interior import Interior, Mark

THREAD = "a thread"
_THREAD_ROOT = 0.76  # of the crest's radius: the least at which the thin line of a thread is drawn
_RELIEF = 0.3  # of the radius: how far from a thread its relief groove may lie
_MOUTH = 0.3  # of the radius: how far behind the end of the part a bore may open


def take_threads(interior: Interior) -> None:
    first, last = span(interior.outline)
    for mark in sorted(interior.levels(), key=lambda own: -own.curve.start.imag):
        reach, y = span([mark.curve]), mark.curve.start.imag
        if mark not in interior.marks or reach[1] - reach[0] > 0.9 * (last - first):
            continue
        lines = [own for own in interior.within(reach, (y, y)) if own.curve.is_line]
        crests = [interior.height(mark.curve.at(share).real) for share in (0.3, 0.5, 0.7)]
        below = [
            own.curve.start.imag
            for own in interior.levels()
            if _THREAD_ROOT * y < own.curve.start.imag < y - interior.slack
            and overlap(span([own.curve]), reach) > 0.7 * (reach[1] - reach[0])
        ]
        is_two_sided = not interior.is_whole or bool(interior.images(mark))
        is_thin = is_two_sided and not mark.is_dashed and not _goes_on(interior, mark)
        if below and y < _THREAD_ROOT * min(crests):
            ends = [own for own in interior.within(reach, (0, y)) if _ends_thread(own, mark, interior.slack)]
            interior.leave_out(lines + ends, "line of a tapped hole's thread")
        elif _THREAD_ROOT * crests[1] < y and max(crests) - min(crests) <= interior.gap and is_thin:
            _take_outer_thread(interior, lines, reach, y, crests[1])


def _ends_thread(mark: Mark, thread: Mark, slack: float) -> bool:
    return is_upright(mark.curve, slack) and min(abs(mark.curve.end - end) for end in thread.curve[:2]) <= slack


def _goes_on(interior: Interior, mark: Mark) -> bool:
    """The bore of a thin wall goes on inside the part, where a thread's lines end on the surface."""
    slack = interior.slack
    others = [own.curve for own in interior.marks if own.side == mark.side and own != mark]
    ends = [pair for curve in others for pair in (curve[:2], curve[1::-1])]
    joined = [far for near, far in ends if min(abs(near - end) for end in mark.curve[:2]) <= slack]
    return not all(map(interior.is_on_outline, joined))


def _take_outer_thread(interior: Interior, lines: list[Mark], reach: Span, root: float, crest: float) -> None:
    """At the end of a shaft, the groove behind a thread is thinner and bears more. Any other thread needs a factor."""
    margin, (first, last) = _RELIEF * crest, span(interior.outline)
    lines = lines + interior.within((reach[0] - margin, reach[1] + margin), (root, crest))
    behind = [(reach[1], 1)] if reach[0] - first < margin else [(reach[0], -1)] if last - reach[1] < margin else []
    heights = [interior.height(x + way * margin * k / 16) for x, way in behind for k in range(1, 17)]
    if min(heights, default=math.inf) <= root + interior.slack:
        interior.leave_out(list(dict.fromkeys(lines)), "line of a thread")
        interior.findings.threads.append(reach)
        interior.findings.notes.append(
            f"The thread from x = {reach[0]:.5g} to {reach[1]:.5g} is not judged, but the groove behind it is."
        )
    else:
        interior.doubt(lines, THREAD, is_understood=True)


def take_bores(interior: Interior) -> list[Loop]:
    """The section of the part, and its cavities."""
    outline, bores, cavities = interior.outline, list[list[Curve]](), list[Loop]()
    if box(outline)[0].imag > interior.gap:  # the figure is the wall alone
        return [outline]
    for marks, contour in _contours(interior):
        reach, dashed = span(contour), all(mark.is_dashed for mark in marks)
        if (closed := _closed(interior, contour)) is None or _is_flat_face(interior, marks):
            continue
        if _is_slot(interior, marks, closed):
            interior.doubt(marks + _across(interior, closed), "a slot in its end")
            continue
        is_open = any(end.imag > interior.gap for end in (closed[0].start, closed[-1].end))
        if is_open:
            bores.append(closed)
        elif is_closed_on_axis(interior, reach):
            cavities.append(with_body_on_left([*closed, Curve(closed[-1].end, closed[0].start)], is_hole=True))
        else:
            continue
        interior.take(marks + _across(interior, closed))
        kind, widest = "bore" if is_open else "closed cavity", 2 * box(closed)[1].imag
        interior.findings.notes.append(
            f"The {'dashed ' if dashed else ''}lines from x = {reach[0]:.5g} to {reach[1]:.5g} are a {kind} of up to "
            f"Ø{widest:.5g}."
        )
    return [_bored(interior, bores) if bores else outline, *cavities]


def _contours(interior: Interior) -> list[tuple[list[Mark], list[Curve]]]:
    """Curves that follow each other from left to right, with the steps between them. Any that overlap are none."""
    slack, groups = interior.slack, list[list[Mark]]()
    along = [mark for mark in interior.marks if not is_upright(mark.curve, interior.gap)]
    for mark in sorted(along, key=lambda own: own.curve.start.real):
        if groups and mark.curve.start.real <= max(own.curve.end.real for own in groups[-1]) + slack:
            groups[-1].append(mark)
        else:
            groups.append([mark])
    found = []
    for marks in groups:
        contour = list[Curve]()
        for curve in (
            mark.curve for mark in sorted(marks, key=lambda own: (own.curve.start.real, -own.curve.end.real))
        ):
            if contour and distances(samples([curve], 5), contour).max() <= slack:
                continue  # its image on the other side
            if contour and is_level(curve, slack, contour[-1].end.imag) and is_level(contour[-1], slack):
                contour[-1] = Curve(contour[-1].start, curve.end)
                continue
            step = curve.start - contour[-1].end if contour else 0j
            if abs(step.real) > slack:
                break
            contour += [Curve(contour[-1].end, curve.start), curve] if abs(step) > slack else [curve]
        else:
            found.append((marks, contour))
    return found


def _closed(interior: Interior, contour: list[Curve]) -> list[Curve] | None:
    """With its flat bottoms, if each end lies on the axis or opens in an end of the part, and it stays inside."""
    slack, ends = interior.slack, list[list[Curve]]()
    uprights = [mark.curve for mark in interior.uprights()]
    for point, x in zip((contour[0].start, contour[-1].end), span(interior.outline), strict=True):
        foot = complex(point.real, 0)
        is_mouth = interior.is_on_outline(point) and abs(point.real - x) <= _MOUTH * interior.height(point.real)
        if is_mouth or point.imag <= slack:
            ends.append([])
        elif distances([point, (point + foot) / 2, foot], uprights).max() <= slack:
            ends.append([Curve(foot, point)])
        else:
            return None
    middles = (curve.at(share) for curve in contour for share in (0.1, 0.5, 0.9))
    if any(point.imag > interior.height(point.real) - slack for point in middles):
        return None
    return [*ends[0], *contour, *(curve.reversed() for curve in ends[1])]


def _is_flat_face(interior: Interior, marks: list[Mark]) -> bool:
    """A line near the surface on one side alone is the edge of a flat or a long keyway, unless it is a section's."""
    is_one_sided = interior.is_whole and len({mark.side for mark in marks}) == 1
    is_high = any(mark.curve.start.imag > 0.5 * interior.height(mark.curve.at(0.5).real) for mark in marks)
    first, last = span(interior.outline)
    reach = span([mark.curve for mark in marks])
    is_through = reach[1] - reach[0] >= last - first - 2 * interior.slack
    is_section = not all(mark.is_dashed for mark in marks) and (is_through or interior.is_hatched(reach))
    return is_one_sided and is_high and not is_section


def _is_slot(interior: Interior, marks: list[Mark], closed: list[Curve]) -> bool:
    """A view that shows the edges of its steps is no section, so a box in solid lines is cut in from outside."""
    is_box = len(closed) == 2 and any(is_upright(own, interior.gap) for own in closed)
    is_cut_open = interior.hatches or interior.left_out.get("break line")
    if not is_box or is_cut_open or any(mark.is_dashed for mark in marks):
        return False
    edges = (own for own in interior.uprights() if not own.is_dashed and own.curve.start.imag <= interior.slack)
    outer = {own.side for own in edges if interior.is_on_outline(own.curve.end)}
    return all(mark.side in outer and -mark.side in outer for mark in marks)


def _across(interior: Interior, bore: list[Curve]) -> list[Mark]:
    """The bore's own edges."""
    return [mark for mark in interior.uprights() if distances(mark.curve.end, bore) <= interior.slack]


def _bored(interior: Interior, bores: list[list[Curve]]) -> Loop:
    gap = interior.gap
    first, last = span([own for own in interior.outline if is_level(own, gap, 0)] or interior.outline)
    solid = [own for own in interior.outline if not is_level(own, gap, 0)]
    stops = [first, *(x for bore in bores for x in (bore[0].start.real, bore[-1].end.real)), last]
    pieces = [Curve(complex(a), complex(b)) for a, b in zip(stops[::2], stops[1::2], strict=True) if b - a > 3 * gap]
    figures = join([(curve, "") for curve in (*solid, *pieces, *(c for bore in bores for c in bore))], 2 * gap).figures
    removed = sum(abs(area([*bore, *_down_and_back(bore)])) for bore in bores)
    if not figures or abs(area(figures[0].loop) + removed - area(interior.outline)) > 0.05 * removed:
        interior.doubt([Mark(curve, 1, False, True) for bore in bores for curve in bore], "a bore that does not close")
        return interior.outline
    return figures[0].loop


def _down_and_back(bore: list[Curve]) -> list[Curve]:
    stops = [bore[-1].end, complex(bore[-1].end.real), complex(bore[0].start.real), bore[0].start]
    return list(map(Curve, stops, stops[1:]))
