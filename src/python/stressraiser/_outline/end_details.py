"""The ends of a shaft, made fit to bear the load: flat, and between level surfaces.

No notch of the part is cut away for that. Chamfers are filled, tapers are prolonged, and a hole with a sharp bottom is
rounded, or left out if it is too small to matter. Each function here works on the left end.
"""

import cmath
import math
from typing import Literal, NamedTuple

from .. import _core
from .curves import Curve, Loop, as_rows, backwards, box, kinks
from .plain import plain_stretches
from .rounding import KINK

# Over the radius of the shaft there.
_LONGEST_DETAIL, _LONGEST_CHAMFER = 1.5, 0.3
_DEEPEST_DRILLING = 4  # the tapped centre holes of DIN 332 are up to 3.5 deep
_WIDEST_HOLE = 0.55  # a wider one is a socket, whose corners need their radii
_WIDEST_CENTRE_HOLE = 0.35  # bent or twisted, it could not be the weakest place with a Kt under 2.8
_NEGLIGIBLE = 0.01  # of the stress at the nearest notch
_FADING = 2.6  # a disturbance in a bar dies away as exp(-2.6 x / radius)
_STEEPEST = math.radians(60)
_THINNING = 0.1  # the share of the wall that a prolonged taper may lose


class EndDetail(NamedTuple):
    kind: Literal["chamfer", "centre hole", "sharp hole", "taper"]
    first: float  # x
    last: float


class _End(NamedTuple):
    """The two surfaces that leave an end face. Both run into the part, so the body is on the right of `outer`."""

    x: float
    inner: list[Curve]
    outer: list[Curve]

    @classmethod
    def of(cls, loop: Loop, slack: float) -> "_End | None":
        x = box(loop)[0].real
        faces = [k for k, c in enumerate(loop) if c.is_line and max(c.start.real, c.end.real) <= x + slack]
        if not faces:
            return None
        top = max(faces, key=lambda k: loop[k].start.imag)
        rest = [*loop[top + 1 :], *loop[:top]]
        return cls(x, rest, backwards(rest))


def _notches(loops: list[Loop]) -> list[complex]:
    """Points of the concave arcs and the sharp inner corners. The tip of a drilled hole is one."""
    found = [point for loop in loops for c in loop if c.turn < 0 for point in (c.start, c.end)]
    for loop in loops:
        for curve, kink in zip(loop, kinks(loop), strict=True):
            is_tip = curve.end.imag == 0 and abs(kink) < math.pi / 2 - KINK and kink != 0
            if kink < -KINK or is_tip:
                found.append(curve.end)
    return found


def _is_level(curve: Curve, slack: float) -> bool:
    return curve.is_line and abs((curve.end - curve.start).imag) <= slack


def _without_sharp_hole(loops: list[Loop], slack: float, may_round: bool) -> tuple[Loop, list[EndDetail]]:
    """A blind hole in the end face, or a recess at the mouth of a bore."""
    end, stretches = _End.of(loops[0], slack), plain_stretches(loops)
    # The drilled part of a centre hole is a plain stretch too, so look on to the solid bar behind it.
    for seat in [stretch for stretch in stretches if stretch.low == 0][:1] + stretches[:1]:
        if end is None:
            break
        on_floor = (_is_level(c, slack) and abs(c.start.imag - seat.low) <= slack for c in end.inner)
        count = next(k for k, is_on in enumerate(on_floor) if is_on)
        hole, floor = end.inner[:count], end.inner[count]
        turns = kinks(end.inner[: count + 1])[:-1]
        corners = [c.end for c, turn in zip(hole, turns, strict=True) if turn < -KINK]
        is_pointed = bool(hole) and seat.low == 0 and turns[-1] < math.pi / 2 - KINK
        if not corners and not is_pointed:
            continue
        mouth, depth = hole[0].start.imag, box(hole)[1].real - end.x
        heights = [point.imag for point in corners] + [box([c])[1].imag for c in hole if c.turn < 0]
        widest = max(heights, default=seat.low)
        deepest = _DEEPEST_DRILLING if is_pointed else _LONGEST_DETAIL
        if depth > deepest * seat.high or widest - seat.low > _WIDEST_HOLE * (seat.high - seat.low):
            continue
        widest = max(widest, (mouth + seat.low) / 2)
        top = end.inner[-1].end
        if _is_negligible(loops, hole, widest, seat.low, end.x + depth):
            kind, start = "centre hole", complex(end.x, seat.low)
            surface = [Curve(start, floor.end)]
        elif may_round or is_pointed:
            kind, start = "sharp hole", complex(end.x, widest)
            surface = _round_hole(start, depth, floor)
        else:
            continue
        loop = [*surface, *end.inner[count + 1 :], Curve(top, start)]
        return loop, [EndDetail(kind, end.x, end.x + depth)]  # type: ignore[arg-type]
    return loops[0], []


def _is_negligible(loops: list[Loop], hole: list[Curve], widest: float, floor: float, bottom: float) -> bool:
    radius = float(_core.sections([as_rows(loops[0])], True, [bottom])["reach"][0])
    own = {point for curve in hole for point in curve[:2]}
    gap = min((max(point.real - bottom, 0) for point in _notches(loops) if point not in own), default=math.inf)
    lost = (widest**2 - floor**2) / (radius**2 - floor**2) if radius > widest else 1
    is_narrow = widest - floor <= _WIDEST_CENTRE_HOLE * (radius - floor)
    return is_narrow and lost * math.exp(-_FADING * gap / radius) < _NEGLIGIBLE


def _round_hole(mouth: complex, depth: float, floor: Curve) -> list[Curve]:
    """The surface of a hole whose bottom is as round as it can be, and of the floor behind it."""
    height = mouth.imag - floor.start.imag
    radius = height if height < 0.9 * depth else 0.9 * min(depth, height)
    wall, foot = mouth + depth - radius, complex(mouth.real + depth, floor.start.imag)
    if radius == height:
        return [Curve(mouth, wall), Curve.bent(wall, foot, -math.pi / 2), Curve(foot, floor.end)]
    bottom = complex(foot.real, mouth.imag - radius)
    return [Curve(mouth, wall), Curve.bent(wall, bottom, -math.pi / 2), Curve(bottom, foot), Curve(foot, floor.end)]


def _past_chamfer(
    surface: list[Curve], side: int, x: float, radius: float | None, clear: float, slack: float
) -> int | None:
    """The position of the curve that is to run on to the end. The body is on the left of the surface for side 1.

    There is no notch up to x = `clear`.
    """
    choices = []
    for k, (curve, kink) in enumerate(zip(surface, kinks(surface), strict=True)):
        length = (curve.start.real - x) / (radius or curve.start.imag or math.inf)
        slope = abs(cmath.phase(curve.heading(0)))
        is_seat = _is_level(curve, slack) and length <= _LONGEST_DETAIL and curve.start.real <= clear + slack
        if slope <= _STEEPEST and (length <= _LONGEST_CHAMFER or is_seat):
            choices.append((0.0 if _is_level(curve, slack) else slope + 1e-9, k))
        if side * curve.turn < 0 or side * kink < -KINK or curve.end.real < curve.start.real - slack:
            break
    return min(choices)[1] if choices else None


def _run_on(surface: list[Curve], x: float, slack: float) -> list[Curve]:
    """Straight on, as far as x."""
    first, heading = surface[0], surface[0].heading(0)
    if first.start.real - x <= slack:
        return surface
    start = complex(x, first.start.imag - (first.start.real - x) * heading.imag / heading.real)
    return [Curve(start, first.end), *surface[1:]] if first.is_line else [Curve(start, first.start), *surface]


def _levelled(surface: list[Curve], blend: float, x: float, slack: float) -> list[Curve]:
    """By a tangent arc that is `blend` long, and then level as far as x."""
    first = surface[0]
    if _is_level(first, slack):
        return [Curve(complex(x, first.start.imag), first.end), *surface[1:]]
    slope = cmath.phase(first.heading(0))
    start = first.start - blend * complex(1, math.tan(slope / 2))
    if abs(slope) < 1e-7:
        return [Curve(complex(x, first.start.imag), first.start), *surface]
    return [Curve(complex(x, start.imag), start), Curve.bent(start, first.start, slope), *surface]


def _with_level_end(loops: list[Loop], slack: float) -> tuple[Loop, list[EndDetail]]:
    if (end := _End.of(loops[0], slack)) is None:
        return loops[0], []
    clear = min((point.real for point in _notches(loops)), default=math.inf)
    if (top := _past_chamfer(end.outer, -1, end.x, None, clear, slack)) is None:
        return loops[0], []
    radius = end.outer[top].start.imag
    if (bottom := _past_chamfer(end.inner, 1, end.x, radius, clear, slack)) is None:
        return loops[0], []
    filled = max(end.outer[top].start.real, end.inner[bottom].start.real)
    details = [EndDetail("chamfer", end.x, filled)] if filled > end.x + slack else []
    kept = end.inner[bottom : len(end.inner) - top]
    if len(kept) < 2:
        return loops[0], []
    kept = backwards(_run_on(backwards(_run_on(kept, end.x, slack)), end.x, slack))

    inner, outer = kept[0], kept[-1].reversed()
    if not (_is_level(inner, slack) and _is_level(outer, slack)):
        wall = outer.start.imag - inner.start.imag
        inner_fall, outer_fall = (math.tan(cmath.phase(curve.heading(0)) / 2) for curve in (inner, outer))
        losses = (outer_fall - inner_fall, wall), (outer_fall, radius), (inner_fall, inner.start.imag)
        blend = min([radius, *(_THINNING * size / fall for fall, size in losses if fall > 0)])
        x = end.x - blend - 2 * radius
        kept = backwards(_levelled(backwards(_levelled(kept, blend, x, slack)), blend, x, slack))
        # The load enters as if from the prolonged part, which disturbs a bar for a radius and a shell for less.
        details.append(EndDetail("taper", end.x, end.x + min(radius, 3 * math.sqrt(radius * abs(wall)))))
    return [*kept, Curve(kept[-1].end, kept[0].start)], details


def _mirrored(loop: Loop) -> Loop:
    return backwards([curve.mapped(-1, 1j) for curve in loop])


def with_plain_ends(loops: list[Loop], may_round: bool = True) -> tuple[list[Loop], list[EndDetail]]:
    """The loops of a round part, and what was changed. An end that cannot be made plain stays as it is.

    Without `may_round`, the sharp corners of a flat-bottomed hole that matters are kept.
    """
    low, high = box(loops[0])
    slack, found = 1e-9 * (high - low).real, list[EndDetail]()
    for _ in ("left", "right"):
        outline, holes = _without_sharp_hole(loops, slack, may_round)
        outline, others = _with_level_end([outline, *loops[1:]], slack)
        loops = [_mirrored(loop) for loop in (outline, *loops[1:])]
        found = [EndDetail(kind, 0.0 - last, 0.0 - first) for kind, first, last in (*found, *holes, *others)]
    return loops, found
