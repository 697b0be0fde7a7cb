"""A round part from its views: every line on it and in it is accounted for."""

from ..curves import Curve, Loop, with_body_on_left
from ..reading.cuts import Hole, Slot
from ..reading.findings import Findings
from ..reading.joining import Figure, join
from ..reading.nearness import Span, distances, overlap, span
from .bores import take_bores, take_threads
from .cross_holes import take_cross_holes
from .hatch_edges import doubt_hatch_edges
from .interior import Interior, Mark
from .keyways import take_keyways
from .sections import CORE, doubt_sections, sections_of, with_sections
from .sheet import Sheet

_CORE_LENGTH = 3  # in radii


def round_part(
    outline: Loop,
    sides: tuple[int, ...],
    sheets: list[Sheet],
    figures: list[Figure],
    may_have_rings: bool,
    gap: float,
    findings: Findings,
) -> tuple[list[Loop], list[Slot | Hole]]:
    """Its loops and its cuts. There is a sheet for each view, in the part's coordinates."""
    interior = Interior(outline, sides, gap, findings)
    for number, sheet in enumerate(sheets, 1):
        interior.add_view(sheet, number)
    sections = sections_of(figures, sheets[0], interior)
    slots = with_sections(take_keyways(interior), sections, interior)
    holes = take_cross_holes(interior)
    others = [mark for mark in interior.marks if not (mark.is_chosen or mark.is_dashed)]
    interior.leave_out(others, "line on another layer")
    take_threads(interior)
    rings = _take_rings(interior) if may_have_rings else []
    loops = take_bores(interior)
    _take_edges(interior, loops[0])
    _take_core(interior)
    for marks in _neighbours(interior):
        style = "dashed lines" if all(mark.is_dashed for mark in marks) else "lines"
        interior.doubt(marks, f"{style} that are no bore, keyway or cross hole")
    for sheet in sheets:
        doubt_hatch_edges(sheet, [*loops, *rings], interior)
    doubt_sections(sections, [*loops, *rings], bool(slots or holes), interior)
    sheets[0].left_out.update({kind: count for kind, count in interior.left_out.items() if count})
    return [*loops, *rings], [*slots, *holes]


def _take_rings(interior: Interior) -> list[Loop]:
    """Closed loops off the axis of a half section."""
    marks = [mark for mark in interior.marks if not mark.is_dashed]
    found = []
    for figure in join([(mark.curve, "") for mark in marks], interior.gap).figures:
        is_free = distances([curve.start for curve in figure.loop], interior.outline).min() > interior.slack
        if is_free and not figure.inner:
            found.append(with_body_on_left(figure.loop, is_hole=True))
            interior.take(mark for mark in marks if distances(mark.curve.at(0.5), figure.loop) <= interior.slack)
            first, last = span(figure.loop)
            interior.findings.notes.append(
                f"The loop from x = {first:.5g} to {last:.5g} is a cavity all round the axis."
            )
    return found


def _take_edges(interior: Interior, section: Loop) -> None:
    """A line across a turned part shows an edge, or the end of a tolerance, and takes no metal away."""
    corners = [curve.end.real for curve in section]

    def is_edge(mark: Mark) -> bool:
        x, top = mark.curve.start.real, mark.curve.end.imag
        if any(abs(x - corner) <= interior.slack for corner in corners):
            return True
        return not mark.is_dashed and top >= interior.height(x - interior.slack) - interior.slack

    interior.take(filter(is_edge, interior.uprights()))


def _take_core(interior: Interior) -> None:
    """What is sketched of a centre hole, if it is too narrow to matter."""
    first, last = span(interior.outline)
    for marks in _neighbours(interior):
        curves = [mark.curve for mark in marks]
        start, end = span(curves)
        radius = min(interior.height(start + (end - start) * k / 8) for k in range(1, 8))
        is_at_end = min(start - first, last - end) <= interior.slack and end - start <= _CORE_LENGTH * radius
        is_open = not join([(curve, "") for curve in curves], interior.gap).figures
        if is_at_end and is_open and _is_narrow(curves, radius) and not any(curve.is_circular for curve in curves):
            interior.leave_out(marks, "line of a centre hole")


def _is_narrow(curves: list[Curve], radius: float) -> bool:
    return all(point.imag <= CORE * radius for curve in curves for point in curve.extremes())


def _neighbours(interior: Interior) -> list[list[Mark]]:
    """The marks in groups that share a stretch of the part."""
    groups: list[tuple[Span, list[Mark]]] = []
    for mark in sorted(interior.marks, key=lambda own: span([own.curve])):
        reach = span([mark.curve])
        if groups and overlap(groups[-1][0], reach) >= -interior.slack:
            (first, last), marks = groups.pop()
            groups.append(((first, max(last, reach[1])), [*marks, mark]))
        else:
            groups.append((reach, [mark]))
    return [marks for _, marks in groups]
