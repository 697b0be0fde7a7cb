"""Sections across a shaft, and views of its ends."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from ..curves import Curve, Loop, cross
from ..reading.cuts import Slot
from ..reading.findings import Doubt
from ..reading.joining import Figure, join
from ..reading.nearness import Span, are_inside, is_level, is_upright, is_whole, overlap, span
from .aids import hatching
from .bores import THREAD
from .interior import MOST_INNER_LINES, Interior
from .sheet import Sheet

CORE = 0.35  # of the radius: a hole in the end that is no wider takes under 2 % of the section's strength in bending
_CHAMFER = 0.9  # of the least radius: a wider circle in a view of the end may be a chamfer's, or a thread's
_SCALES = (1, 2, 2.5, 4, 5, 10, 0.5, 0.2)  # of a section, against the view of the part
_MOST_SECTIONS = 50


class Section(NamedTuple):
    centre: complex
    radius: float
    cut: list[Curve]  # the part of its rim that is not round
    inner: list[Curve]


class _Groove(NamedTuple):
    width: float
    depth: float
    fillet: float | None


def sections_of(figures: list[Figure], sheet: Sheet, interior: Interior) -> list[Section]:
    """The figures beside the part that are mostly a circle."""
    found, slack = list[Section](), interior.slack
    drawn = [*sheet.curves("solid"), *sheet.curves("dashed")]
    for figure in figures:
        rim = max(figure.loop, key=lambda curve: abs(curve.major) * abs(curve.turn) if curve.is_circular else 0)
        centre, radius = rim.centre, abs(rim.major)
        cut = [c for c in figure.loop if abs(c.centre - centre) + abs(abs(c.major) - radius) > 2 * slack]
        if sum(abs(curve.turn) for curve in figure.loop if curve not in cut) < math.pi:
            continue
        if not cut and are_inside(complex(centre.real, abs(centre.imag) + interior.gap), interior.outline):
            continue
        inner = [c for c in drawn if abs(c.start - centre) <= radius + slack >= abs(c.end - centre)]
        found.append(Section(centre, radius, cut, inner[:MOST_INNER_LINES]))
        if len(found) == _MOST_SECTIONS:
            break
    return found


def _seats(interior: Interior, radius: float) -> list[Span]:
    levels = (own for own in interior.outline if is_level(own, interior.gap) and own.end.real < own.start.real)
    return [span([own]) for own in levels if abs(own.start.imag - radius) <= interior.slack]


def _longest(seats: list[Span]) -> Span:
    return max(seats, key=lambda seat: seat[1] - seat[0])


def with_sections(slots: list[Slot], sections: list[Section], interior: Interior) -> list[Slot]:
    """A section across the shaft gives the width, the depth and the radius of the keyways on seats of its diameter."""
    slots = list(slots)
    for centre, radius, cut, inner in sections:
        for curves, rim in _grooves_within(inner, centre, interior):
            _apply(slots, _groove(curves, centre, rim, interior.slack), rim, 1, interior)
        if not cut:
            continue
        groove = _groove(cut, centre, radius, interior.slack)
        scales = [own for own in (_SCALES if groove else (1,)) if _seats(interior, radius / own)]
        if scales and not any(_apply(slots, groove, radius, scale, interior) for scale in scales):
            what = f"a cut that only the section of Ø{2 * radius / scales[0]:.5g} shows, perhaps on the seat"
            interior.findings.doubts.append(Doubt(what, *_longest(_seats(interior, radius / scales[0]))))
            interior.findings.tracing.unclear += cut
    return slots


def _grooves_within(inner: list[Curve], centre: complex, interior: Interior) -> Iterator[tuple[list[Curve], float]]:
    """Those that a view of the end shows in dashes, each with the radius on which it opens."""
    apart = [(own, "") for own in inner if own.is_line or abs(own.centre - centre) > interior.slack]
    for chain in join(apart, interior.gap).chains if apart else ():
        if len(chain.loose_ends) == 2:
            yield chain.curves, abs(chain.loose_ends[0] - centre)


def _apply(slots: list[Slot], groove: _Groove | None, radius: float, scale: float, interior: Interior) -> bool:
    """To the keyways that it fits; and whether there are any."""
    if groove is None:
        return False
    width, depth, fillet = groove.width / scale, groove.depth / scale, groove.fillet and groove.fillet / scale
    seats, is_used = _seats(interior, radius / scale), False
    for k, slot in enumerate(slots):
        is_on_seat = any(overlap(slot[:2], seat) > 0 for seat in seats)
        if is_on_seat and abs((slot.width or width) - width) <= 2 * interior.slack:
            slots[k] = slot._replace(width=width, depth=max(depth, slot.depth or 0), radius=fillet or slot.radius)
            is_used = True
    return is_used


def _groove(cut: list[Curve], centre: complex, radius: float, slack: float) -> _Groove | None:
    floor = min(cut, key=lambda curve: abs(curve.at(0.5) - centre))
    if not floor.is_line:
        return None
    height = cross(floor.start - centre, floor.heading(0))
    up = -1j * floor.heading(0) * math.copysign(1, height)
    laid = [curve.mapped(1j / up, -1 / up, -centre * 1j / up) for curve in cut]
    left, right = span(laid)
    walls = [curve for curve in laid if is_upright(curve, slack)]
    is_above = min(curve.at(0.5).imag for curve in laid) >= abs(height) - slack
    if abs(left + right) > 2 * slack or len(walls) != 2 or not is_above:
        return None
    fillets = [abs(c.major) for c in laid if c.is_circular and min(c.start.imag, c.end.imag) <= abs(height) + slack]
    return _Groove(right - left, radius - abs(height), min(fillets, default=None))


def doubt_sections(sections: list[Section], loops: list[Loop], has_cuts: bool, interior: Interior) -> None:
    """About what lies inside one, if the view of the part has nothing that it could be."""
    findings, slack = interior.findings, interior.slack
    radii = [curve.end.imag for loop in loops for curve in loop]
    least = min(own.start.imag for own in interior.outline if own.end.real < own.start.real - slack)
    # A thread shows neither a chord nor a hole from the end, and a keyway shows no hole.
    has_unknown = any(doubt.is_placed and doubt.what != THREAD for doubt in findings.doubts)
    seen = set[Curve]()
    for centre, radius, _, inner in sections:
        if not _seats(interior, radius):
            continue
        circles = [own for own in inner if is_whole(own) and own.is_circular]
        bores = [
            own
            for own in circles
            if abs(own.centre - centre) <= slack
            and CORE * least < abs(own.major) < _CHAMFER * least
            and not any(abs(abs(own.major) - other) <= slack for other in radii)
        ]
        holes = [own for own in circles if slack < abs(own.centre - centre) < radius - abs(own.major)]
        cuts = [] if has_unknown else holes + ([] if has_cuts else _chords(inner, centre, slack))
        for what, curves in (("a bore", bores), ("a cut", cuts)):
            if set(curves) - seen:
                seen.update(curves)
                place = f"{what} that only the section or end view of Ø{2 * radius:.5g} shows, somewhere"
                findings.doubts.append(Doubt(place, *span(interior.outline), is_placed=False))
                findings.tracing.unclear += curves


def _chords(inner: list[Curve], centre: complex, slack: float) -> list[Curve]:
    """The floor of a keyway, a flat and the wall of a cross hole all lie square to the radius through their middle."""
    lines = [own for own in inner if own.is_line]
    hatch = hatching(lines, slack / 3)
    return [
        line
        for k, line in enumerate(lines)
        if k not in hatch
        and abs(abs(line.start - centre) - abs(line.end - centre)) <= slack < abs(line.at(0.5) - centre)
    ]
