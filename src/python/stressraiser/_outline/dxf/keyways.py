"""Keyways, as a view shows them: from above or from the side."""

import math
from typing import NamedTuple

from ..._base.errors import GeometryError
from ..reading.cuts import Slot, standard_keyway
from ..reading.nearness import distances, is_level, is_upright, span
from .interior import Interior, Mark

# Over the diameter. Those of DIN 6885 and ANSI B17.1 lie well inside.
_WIDTHS, _DEPTHS = (0.12, 0.45), (0.05, 0.26)
_LARGEST_FILLET = 0.05
_SHALLOWEST = 0.7  # of the standard depth; DIN 6885's low form has about that
_DEEPEST_THREAD = 0.11  # a thread's root is drawn at about 0.8 of its diameter, or higher


class Arc(NamedTuple):
    """The marks that lie on one circle whose middle is on the axis."""

    x: float
    radius: float
    marks: list[Mark]

    def covers(self, side: int) -> bool:
        """Its left or its right half."""
        probes = [self.x + self.radius * complex(side * math.cos(s), math.sin(s)) for s in (0.2, 0.8, 1.4)]
        return bool(distances(probes, [mark.curve for mark in self.marks]).max() <= 0.02 * self.radius)


def arcs_on_axis(interior: Interior) -> list[Arc]:
    """The largest first."""
    found = list[Arc]()
    for mark in interior.marks:
        centre, radius = mark.curve.centre, abs(mark.curve.major)
        if mark.curve.is_circular and abs(centre.imag) <= interior.slack:
            same = (own for own in found if abs(own.x - centre.real) + abs(own.radius - radius) <= 2 * interior.slack)
            if (arc := next(same, None)) is None:
                found.append(arc := Arc(centre.real, radius, []))
            arc.marks.append(mark)
    return sorted(found, key=lambda arc: -arc.radius)


def take_keyways(interior: Interior) -> list[Slot]:
    slots = _from_above(interior)
    seen = set[int]()
    for slot in _from_the_side(interior):
        same = (
            k for k, own in enumerate(slots) if abs(own.first - slot.first) + abs(own.last - slot.last) <= _near(own)
        )
        if (k := next(same, None)) is not None and k not in seen and slots[k].width:
            seen.add(k)
            slots[k] = slots[k]._replace(depth=slot.depth, radius=slot.radius or slots[k].radius)
        else:
            slots.append(slot)
    return slots


def _near(slot: Slot) -> float:
    return 0.1 * (slot.last - slot.first)


def _from_above(interior: Interior) -> list[Slot]:
    found, slack = list[Slot](), interior.slack
    for mark in sorted(interior.levels(), key=lambda own: -own.curve.start.imag):
        (first, last), half_width = span([mark.curve]), mark.curve.start.imag
        if mark not in interior.marks:
            continue
        arcs = [arc for arc in arcs_on_axis(interior) if abs(arc.radius - half_width) <= slack]
        left, right = (
            next((arc for arc in arcs if abs(arc.x - x) <= 2 * slack and arc.covers(side)), None)
            for x, side in ((first, -1), (last, 1))
        )
        ends = [arc for arc in (left, right) if arc]
        if not ends or (len(ends) == 1 and not _runs_out(interior, mark, mark.curve.end if left else mark.curve.start)):
            continue
        slot = Slot(first - half_width if left else first, last + half_width if right else last, 2 * half_width)
        slot = slot._replace(is_open=len(ends) == 1)
        sides = [own for own in interior.within((first, last), (half_width, half_width)) if own.curve.is_line]
        interior.take([*sides, *(own for arc in ends for own in arc.marks)])
        outer = next((k for k, own in enumerate(found) if _is_floor_of(slot, own, slack)), None)
        if outer is None:
            found.append(slot)
        else:  # the line on which the floor's fillet starts
            found[outer] = found[outer]._replace(radius=(found[outer].width or 0) / 2 - half_width)
    return found


def _runs_out(interior: Interior, side: Mark, end: complex) -> bool:
    """Whether it is a keyway with an open end, and not a hole with a round bottom."""
    share = end.imag / interior.height(side.curve.at(0.5).real)
    is_like_bore = side.is_dashed or interior.is_hatched(span([side.curve]))
    is_one_sided = interior.is_whole and not interior.images(side)
    is_at_step = any(abs(end.real - curve.end.real) <= interior.slack for curve in interior.outline)
    return _WIDTHS[0] < share < _WIDTHS[1] and is_at_step and not is_like_bore and not is_one_sided


def _is_floor_of(inner: Slot, outer: Slot, slack: float) -> bool:
    step = ((outer.width or 0) - (inner.width or 0)) / 2
    is_concentric = min(abs(inner.first - outer.first - step), abs(outer.last - inner.last - step)) <= 2 * slack
    return outer.radius is None and slack < step < 0.2 * (outer.width or 0) and is_concentric


def _from_the_side(interior: Interior) -> list[Slot]:
    found = []
    for floor in sorted(interior.levels(), key=lambda own: own.curve.start.imag):
        if floor not in interior.marks:
            continue
        top = max(interior.height(floor.curve.at(share).real) for share in (0.25, 0.5, 0.75))
        depth = top - floor.curve.start.imag
        left, right = (_wall(interior, floor, end, top) for end in floor.curve[:2])
        walls = [wall for wall in (left, right) if wall]
        ends = [end for end, wall in zip(floor.curve[:2], (left, right), strict=True) if not wall]
        if not walls or not all(map(interior.is_on_outline, ends)) or not _DEPTHS[0] < depth / (2 * top) < _DEPTHS[1]:
            continue
        first, last = span([floor.curve, *(own.curve for wall in walls for own in wall)])
        if ends and not _is_open_keyway(interior, floor, depth / (2 * top)):
            continue
        if last - first < 2 * _WIDTHS[0] * top or not (
            _has_metal_behind(interior, floor) or _is_deep(interior, top, depth)
        ):
            continue
        # Nobody breaks out a section to show a flat.
        is_broken_out = interior.left_out.get("break line") and interior.is_hatched((first, last))
        may_be_flat = not (floor.is_dashed or is_broken_out or _has_metal_behind(interior, floor))
        above = interior.within((first, last), (floor.curve.start.imag, top))
        interior.take(own for own in above if own.side == floor.side)
        radius = min((abs(wall[0].curve.major) for wall in walls if len(wall) == 2), default=None)
        found.append(Slot(first, last, None, depth, radius, bool(ends), may_be_flat))
    return found


def _wall(interior: Interior, floor: Mark, foot: complex, top: float) -> list[Mark]:
    """The end of a keyway: its fillet if that is drawn, and a line up to the surface."""
    wall, marks = [], [mark for mark in interior.marks if mark.side == floor.side and mark != floor]
    for mark in marks:
        low, high = sorted(mark.curve[:2], key=lambda point: point.imag)
        is_small = mark.curve.is_circular and abs(mark.curve.major) < 2 * _LARGEST_FILLET * top
        if is_small and abs(low - foot) <= interior.slack:
            wall, foot = [mark], high
            break
    for mark in marks:
        if is_upright(mark.curve, interior.gap) and abs(mark.curve.start - foot) <= interior.slack:
            return [*wall, mark] if mark.curve.end.imag >= 0.9 * top else []
    return []


def _is_open_keyway(interior: Interior, floor: Mark, depth: float) -> bool:
    """A thread looks the same but is on both sides, and a flat has no metal behind it."""
    if interior.images(floor) or (not interior.is_whole and not floor.is_dashed and depth < _DEEPEST_THREAD):
        return False
    return _has_metal_behind(interior, floor)


def _is_deep(interior: Interior, top: float, depth: float) -> bool:
    """Enough for a key. A plain notch that is shallower is more likely a flat."""
    try:
        return depth >= _SHALLOWEST * standard_keyway(2 * top, None, interior.findings.millimetre).depth
    except GeometryError:
        return True  # which is asked about when its width is needed


def _has_metal_behind(interior: Interior, floor: Mark) -> bool:
    x, y = floor.curve.at(0.5).real, floor.curve.start.imag
    behind = (own.curve for own in (*interior.rim, *interior.marks) if own.side == floor.side)
    return any(
        is_level(own, interior.gap) and own.start.imag > y + interior.slack and own.crossings(x) for own in behind
    )
