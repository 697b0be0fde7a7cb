"""Making exact what a drawing only nearly is: closed, level, upright and tangent."""

import cmath
from typing import NamedTuple

from ..curves import Curve, Loop, kinks, pairs
from ..rounding import tangent_places
from .splines import arcs_along, two_arcs

_EXACT = 3e-7  # radians; under the solver's limit for a kink
_MOST_KINK = 0.035  # two degrees


class Healed(NamedTuple):
    loop: Loop
    gap: float  # the largest of each
    kink: float
    shift: float


def _is_smooth(curve: Curve, after: Curve, kink: float, gap: float) -> bool:
    """Whether rounding, or a slip of a tenth of a degree, explains the kink."""
    shortest = min(abs(curve.velocity(1)), abs(after.velocity(0)))
    slip = 0 if curve.is_line and after.is_line else 0.01
    return abs(kink) <= min(max(4 * gap / shortest, slip), _MOST_KINK)


def straightened(loop: Loop, gap: float) -> Loop:
    """Lines that go on in one direction become one."""
    merged: Loop = []
    first = next((k + 1 for k, (a, b) in enumerate(pairs(loop)) if not _goes_on(a, b, gap)), 0)
    for curve in loop[first:] + loop[:first]:
        merged.append(Curve(merged.pop().start, curve.end) if merged and _goes_on(merged[-1], curve, gap) else curve)
    return merged


def _goes_on(curve: Curve, after: Curve, gap: float) -> bool:
    if not (curve.is_line and after.is_line) or after.end == curve.start:
        return False
    joint = (curve.end - curve.start) / (after.end - curve.start)
    kink = abs(cmath.phase(after.heading(0) / curve.heading(1)))
    return 0 < joint.real < 1 and abs(joint.imag * (after.end - curve.start)) <= gap / 2 and kink < 0.003


def _joints(loop: Loop, gap: float, has_axis: bool) -> list[complex]:
    """Where each curve is to start. Lines have the say, and those that are nearly level or upright become so."""
    lines = []
    for curve in loop:
        (start, end), slack = curve[:2], min(gap, 0.01 * abs(curve.end - curve.start))
        middle = (start + end) / 2
        if has_axis:
            start, end, middle = (complex(p.real, 0) if abs(p.imag) <= gap else p for p in (start, end, middle))
        level = middle.imag if curve.is_line and abs((end - start).imag) <= slack else None
        upright = middle.real if curve.is_line and abs((end - start).real) <= slack else None
        lines.append((start, end, upright, level))
    joints = []
    for k, (start, _, upright, level) in enumerate(lines):
        _, end, upright_before, level_before = lines[k - 1]
        point = (
            start if loop[k].is_line and not loop[k - 1].is_line else end if loop[k - 1].is_line else (start + end) / 2
        )
        x = next(x for x in (upright, upright_before, point.real) if x is not None)
        joints.append(complex(x, next(y for y in (level, level_before, point.imag) if y is not None)))
    return joints


def heal(loop: Loop, gap: float, has_axis: bool) -> Healed:
    """`has_axis` says that y = 0 is a round part's axis."""
    widest = max(abs(after.start - curve.end) for curve, after in pairs(loop))
    loop = straightened(loop, gap)
    smooth = [_is_smooth(a, b, kink, gap) for (a, b), kink in zip(pairs(loop), kinks(loop), strict=True)]
    worst = max((abs(kink) for kink, own in zip(kinks(loop), smooth, strict=True) if own), default=0.0)
    joints, closed = _joints(loop, gap, has_axis), list[tuple[Curve, bool]]()
    shift = max(abs(joint - curve.start) for joint, curve in zip(joints, loop, strict=True))
    for k, (curve, start, end) in enumerate(zip(loop, joints, [*joints[1:], joints[0]], strict=True)):
        is_exact = abs(start - curve.at(0.0)) + abs(end - curve.at(1.0)) <= 1e-10 * abs(curve.major) and worst < _EXACT
        if curve.is_line or is_exact or len(loop) == 1:
            parts = [Curve(start, end) if curve.is_line else curve._replace(start=start, end=end)]
        else:  # only circular arcs, of under a half turn, can be moved freely
            halves = [curve] if abs(curve.turn) < 2 else [curve.part(k / 4, (k + 1) / 4) for k in range(4)]
            parts = halves if curve.is_circular else arcs_along(curve.at, curve.heading, 0.0, 1.0)
            ends = [start, *(part.end for part in parts[:-1]), end]
            parts = [Curve.bent(a, b, part.turn) for a, b, part in zip(ends, ends[1:], parts, strict=False)]
        closed += [(part, part is not parts[-1] or smooth[k]) for part in parts]
    loop, smooth = [curve for curve, _ in closed], [own for _, own in closed]
    return Healed(_tangent(loop, smooth, has_axis), widest, worst if worst > _EXACT else 0.0, shift)


def _tangent(loop: Loop, smooth: list[bool], has_axis: bool) -> Loop:
    count, turns = len(loop), kinks(loop)
    for k, arc in enumerate(loop):  # a fillet between two lines keeps its radius, and slides into place
        before, after = loop[k - 1], loop[(k + 1) % count]
        is_fillet = before.is_line and after.is_line and smooth[k - 1] and smooth[k] and 0.1 < abs(arc.turn) < 3
        if is_fillet and arc.is_circular and max(abs(turns[k - 1]), abs(turns[k])) > _EXACT:
            s, t = tangent_places(before, after, -abs(arc.major) if arc.turn > 0 else abs(arc.major))
            if s > 0.01 and t < 0.99:
                loop[k - 1], loop[(k + 1) % count] = before.part(0, s), after.part(t, 1)
                loop[k] = Curve.leaving(loop[k - 1].end, before.heading(0), loop[(k + 1) % count].start)

    headings: list[complex | None] = []  # that each curve must have at its end
    for (curve, after), is_smooth in zip(pairs(loop), smooth, strict=True):
        own, other = curve.heading(1), after.heading(0)
        free = own if after.is_line else other  # on the axis, a surface must meet its own image without a kink
        if has_axis and curve.end.imag == 0 and curve.is_line != after.is_line and abs(free.real) < _MOST_KINK:
            headings.append(1j * free.imag / abs(free.imag))
        else:
            headings.append((own if curve.is_line else other if after.is_line else own + other) if is_smooth else None)
    found = []
    for k, curve in enumerate(loop):
        leaving, arriving = headings[k - 1], headings[k]
        misses = [abs(cmath.phase(h / curve.heading(t))) for h, t in ((leaving, 0), (arriving, 1)) if h is not None]
        if not curve.is_circular or max(misses, default=0) < _EXACT / 2:
            found.append(curve)
        elif leaving is not None and arriving is not None:
            found += two_arcs(curve.start, leaving, curve.end, arriving)
        elif leaving is not None:
            found.append(Curve.leaving(curve.start, leaving, curve.end))
        elif arriving is not None:
            found.append(Curve.leaving(curve.end, -arriving, curve.start).reversed())
    return found
