"""Giving the corners that are drawn sharp the radii and undercuts that they are made with."""

import cmath
import math

from ..._base.errors import GeometryError
from ..curves import Curve, Loop, box, place
from ..end_details import with_plain_ends
from ..rounding import rounded, sharp_corners
from ..standards import undercut_size
from ..turning import with_undercut
from .answers import Corner, Relief
from .findings import Findings

_NEAR = 0.05  # of the part's height: how far from a corner the user may put its x


def corners_of(loops: list[Loop], is_round: bool) -> list[complex]:
    return [loop[k].end for loop in loops for k in sharp_corners(loop, is_round)]


def unrounded(loops: list[Loop], is_round: bool) -> list[complex]:
    """The corners that still need a radius, and so not those of a centre hole."""
    return corners_of(with_plain_ends(loops, may_round=False)[0] if is_round else loops, is_round)


def given_corners(loops: list[Loop], is_round: bool, given: list[Corner]) -> dict[complex, float | Relief]:
    corners, (low, high), found = corners_of(loops, is_round), box(loops[0]), dict[complex, float | Relief]()
    for x, y, form in given:
        gaps = {own: abs(own.real - x) if y is None else abs(own - complex(x, y)) for own in corners}
        least = min(gaps.values(), default=math.inf)
        if least > _NEAR * (high - low).imag:
            listed = ", ".join(map(place, corners[:20])) or "no place"
            raise GeometryError(f"radii names x = {x:g}, but the sharp inner corners lie at {listed}", "radii", x)
        found |= {own: form for own, gap in gaps.items() if gap <= least + 1e-9 * abs(high - low)}
    return found


def with_corners(
    loops: list[Loop], is_round: bool, forms: dict[complex, float | Relief], findings: Findings
) -> list[Loop]:
    radii = {corner: form for corner, form in forms.items() if not isinstance(form, Relief)}
    for corner, relief in forms.items():
        if isinstance(relief, Relief):
            loops = [_with_relief(loops[0], is_round, corner, relief, findings.millimetre), *loops[1:]]
    return [rounded(loop, radii, is_round, "the radius") for loop in loops]


def described(forms: dict[complex, float | Relief]) -> str:
    ordered = sorted(forms.items(), key=lambda own: own[0].real)
    return ", ".join(f"{form if isinstance(form, Relief) else f'R{form:g}'} at {place(at)}" for at, form in ordered)


def is_shoulder(loop: Loop, corner: complex) -> bool:
    """Whether a cylinder of the outer surface meets a square face there."""
    headings = [curve.heading(0) for curve in loop if curve.is_line and corner in curve[:2]]
    return len(headings) == 2 and any(abs(own + 1) < 1e-9 for own in headings) and abs(sum(headings).real + 1) < 1e-9


def _with_relief(loop: Loop, is_round: bool, corner: complex, relief: Relief, millimetre: float) -> Loop:
    if relief.form not in "EF" or not is_round or not is_shoulder(loop, corner):
        raise GeometryError(
            f"{relief} cannot be put at {place(corner)}: only forms E and F are known, at a square shoulder of a "
            "round part. Draw it, or give that corner a radius with radii",
            "radii",
        )
    size = undercut_size(relief.radius, relief.depth)
    sizes = size.radius, size.depth, size.length, size.face_depth if relief.form == "F" else 0.0
    return with_undercut(loop, corner.real, *(own * millimetre for own in sizes))


def with_blunt_tips(loops: list[Loop]) -> Loop:
    """The point that a drill leaves on the axis would be a singular one. Only the bore's corner is a notch."""
    loop, found = loops[0], []
    tips = {curve.end for curve in with_plain_ends(loops)[0][0]}  # a centre hole is dealt with as a whole
    for k, curve in enumerate(loop):
        arrives = curve.end.imag == 0 and loop[(k + 1) % len(loop)].at(0.5).imag == 0
        leaves = curve.start.imag == 0 and loop[k - 1].at(0.5).imag == 0
        cone = curve if arrives else curve.reversed()  # towards the axis
        inwards = (cone.end - cone.start).real * (1 if arrives else -1)
        if not (curve.is_line and arrives != leaves and cone.end in tips and inwards > 1e-6 * cone.start.imag):
            found.append(curve)
            continue
        foot, heading = cone.at(0.7), cone.heading(0)
        arc_turn = cmath.phase(-1j / heading)
        chord = heading * cmath.exp(0.5j * arc_turn)
        tip = complex((foot - chord * foot.imag / chord.imag).real, 0)
        blunt = [Curve(cone.start, foot), Curve.bent(foot, tip, arc_turn)]
        found += blunt if arrives else [own.reversed() for own in blunt[::-1]]
    on_axis = [curve.at(0.5).imag == 0 for curve in found]
    ends = zip(found, on_axis, [found[-1], *found[:-1]], [*found[1:], found[0]], strict=True)
    return [Curve(before.end, after.start) if is_on else curve for curve, is_on, before, after in ends]
