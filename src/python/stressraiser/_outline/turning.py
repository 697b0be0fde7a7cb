"""Changes that a lathe could make to the outline of a round part. The body is on the left of each loop."""

import math
from collections.abc import Callable

from .._base.errors import GeometryError
from .curves import Curve, Loop, box, cross, kinks
from .rounding import KINK, rounded, sharp_corners

# DIN 509: an undercut leaves the seat at the first angle, and in form F the face at the second.
_RAMP, _FACE_RAMP = math.radians(15), math.radians(8)
WIDEST_FLOOR = 0.4  # of the radius: a lower stretch that is longer is another seat, and no groove
_REACH = 0.5  # of a seat's radius: how far from its shoulder an undercut may be asked for


def through(points: list[complex]) -> Loop:
    return [Curve(start, end) for start, end in zip(points, points[1:], strict=False) if start != end]


def is_level(curve: Curve) -> bool:
    return curve.is_line and abs(curve.heading(0).imag) < 1e-9


def is_seat(curve: Curve) -> bool:
    """An outer cylinder."""
    return is_level(curve) and curve.end.real < curve.start.real


def seat_at(loop: Loop, first: float, last: float, name: str) -> int:
    """The outer cylinder that holds this span of x."""
    seats = [k for k, curve in enumerate(loop) if is_seat(curve)]
    if not seats:
        raise GeometryError(f"{name} needs a cylindrical seat, and the part has none", "features")
    overhangs = {k: max(loop[k].end.real - first, last - loop[k].start.real) for k in seats}
    nearest = min(seats, key=lambda k: max(overhangs[k], 0) - 1e-12 * loop[k].start.imag)
    start, end = loop[nearest][:2]
    if overhangs[nearest] > 1e-9 * start.imag:
        raise GeometryError(
            f"{name} does not lie on one cylindrical seat: the nearest runs from x = {end.real:.6g} to "
            f"{start.real:.6g}, between its fillets",
            "features",
        )
    return nearest


def sharpened(loop: Loop, is_chosen: Callable[[Curve], bool]) -> tuple[Loop, dict[complex, float]]:
    """Without the chosen fillets, and the radii with which `rounded` puts them back. Only plain fillets can go."""
    turns, curves, radii = kinks(loop), [[curve] for curve in loop], {}
    for k, arc in enumerate(loop):
        if not (arc.is_circular and -3 < arc.turn < 0 and is_chosen(arc)):
            continue
        before, after = curves[k - 1], curves[(k + 1) % len(loop)]
        enters = loop[k - 1].is_line and abs(turns[k - 1]) < KINK
        leaves = loop[(k + 1) % len(loop)].is_line and abs(turns[k]) < KINK
        if enters and leaves:
            one, other = loop[k - 1], loop[(k + 1) % len(loop)]
            corner = one.end + one.heading(0) * cross(other.start - one.end, other.heading(0)) / cross(
                one.heading(0), other.heading(0)
            )
            curves[k] = []
        elif enters and is_level(loop[k - 1]) and turns[k] > KINK:  # it runs out at the top of a low step
            corner = complex(arc.end.real, arc.start.imag)
            curves[k] = [Curve(corner, arc.end)]
        elif leaves and is_level(loop[(k + 1) % len(loop)]) and turns[k - 1] > KINK:
            corner = complex(arc.start.real, arc.end.imag)
            curves[k] = [Curve(arc.start, corner)]
        else:
            continue
        if enters:
            before[-1] = Curve(before[-1].start, corner)
        if leaves:
            after[0] = Curve(corner, after[0].end)
        radii[corner] = abs(arc.major)
    return [curve for own in curves for curve in own], radii


def with_groove(loop: Loop, x: float, depth: float, width: float, radius: float, name: str) -> Loop:
    """Square, with its middle at x."""
    k = seat_at(loop, x - width / 2, x + width / 2, name)
    start, end = loop[k][:2]
    right, left = complex(x + width / 2, start.imag), complex(x - width / 2, start.imag)
    if min(abs(right - start), abs(left - end)) < 1e-6 * width:
        raise GeometryError(f"{name} reaches the end of its seat: move it, or make a step of it", "features")
    feet = [right - 1j * depth, left - 1j * depth]
    cut = [*loop[:k], *through([start, right, *feet, left, end]), *loop[k + 1 :]]
    return rounded(cut, dict.fromkeys(feet, radius), True, f"the radius of {name}")


def shoulder_near(loop: Loop, x: float, name: str) -> complex:
    """The corner between a seat and a square face, as it would be without its fillet."""
    sharp, _ = sharpened(loop, lambda _: True)
    corners = []
    for k in sharp_corners(sharp, True):
        one, other = sharp[k], sharp[(k + 1) % len(sharp)]
        for seat, face in ((one, other), (other, one)):
            if is_seat(seat) and face.is_line and abs(face.heading(0).real) < 1e-9:
                corners.append(one.end)
    nearest = min(corners, key=lambda corner: abs(corner.real - x), default=None)
    if nearest is None or abs(nearest.real - x) > _REACH * nearest.imag:
        hint = "the part has none" if nearest is None else f"the nearest lies at x = {nearest.real:.6g}"
        raise GeometryError(f"{name} needs a square shoulder: {hint}", "features")
    return nearest


def with_undercut(loop: Loop, x: float, radius: float, depth: float, length: float, face_depth: float = 0.0) -> Loop:
    """DIN 509 form E, or form F if it has a `face_depth`, at the shoulder near x. It replaces a fillet there."""
    name = f"the undercut at x = {x:g}"
    corner = shoulder_near(loop, x, name)
    loop, _ = sharpened(loop, lambda arc: _is_fillet_of(arc, corner))
    k = min(sharp_corners(loop, True), key=lambda own: abs(loop[own].end - corner))
    loop, corner = [*loop[k:], *loop[:k]], loop[k].end
    away = 1 if is_seat(loop[0]) else -1  # from the face, along x
    seat_end, face_top = (loop[0].start, loop[1].end)[::away]

    def at(along: float, up: float) -> complex:
        return corner + complex(away * along, up)

    ramp_foot, face = at(length - depth / math.tan(_RAMP), -depth), [at(0, -depth)]
    if face_depth:
        behind = face_depth - radius + radius * math.tan(math.pi / 4 + _FACE_RAMP / 2)
        face = [at(-behind, -depth), at(0, behind / math.tan(_FACE_RAMP) - depth)]
    if abs(seat_end - corner) <= length:
        raise GeometryError(f"{name} is {length:g} long, and its seat only {abs(seat_end - corner):.4g}", "features")
    if face[-1].imag >= face_top.imag:
        needed, height = (face[-1] - corner).imag, (face_top - corner).imag
        raise GeometryError(f"{name} needs a face {needed:.2g} high for form F, not {height:.3g}: use E", "features")
    cut = through([seat_end, at(length, 0), ramp_foot, *face, face_top][::away])
    return rounded([*cut, *loop[2:]], dict.fromkeys([ramp_foot, face[0]], radius), True, f"the radius of {name}")


def _is_fillet_of(arc: Curve, corner: complex) -> bool:
    low, high = box([arc])
    slack = 1e-6 * abs(arc.major)
    return low.real - slack <= corner.real <= high.real + slack and abs(low.imag - corner.imag) <= slack


def with_radius(loop: Loop, fillet: Curve, radius: float) -> Loop:
    sharp, radii = sharpened(loop, lambda arc: arc == fillet)
    if not radii:
        raise GeometryError("this notch is no plain fillet")
    return rounded(sharp, dict.fromkeys(radii, radius), True, "the radius")


def thickened(loop: Loop, x: float, level: float, growth: float) -> tuple[Loop, tuple[float, float]]:
    """The seat of the radius `level` at x is raised by `growth` with its grooves, as is any neighbour that would lose
    over half of its shoulder. Also gives the span of x that was raised.
    """
    sharp, radii = sharpened(loop, lambda _: True)
    low, high = box(sharp)
    start = max((k for k, c in enumerate(sharp) if c.start.real == high.real), key=lambda k: sharp[k].start.imag)
    sharp = [*sharp[start:], *sharp[:start]]  # now the outer surface comes first, from right to left
    count = next(k for k, curve in enumerate(sharp) if curve.end.real == low.real) + 1

    def stretched(outwards: list[int], end_face: int) -> int:
        """The line that takes up the growth."""
        walls = list[int]()
        for k in outwards:
            y, length = sharp[k].start.imag, abs(sharp[k].end - sharp[k].start)
            if not is_level(sharp[k]):
                walls += [k] if sharp[k].is_line else []
            elif walls and (y >= level + 2 * growth or (y < level * (1 - 1e-9) and length > WIDEST_FLOOR * level)):
                return max(walls, key=lambda own: abs((sharp[own].end - sharp[own].start).imag))
            elif y >= level * (1 - 1e-9):
                walls = []
        return end_face

    here = min(range(count), key=lambda k: abs(sharp[k].at(0.5).imag - level) + max(_gap(sharp[k], x), 0))
    on_right, on_left = stretched(list(range(here))[::-1], -1), stretched(list(range(here + 1, count)), count)
    rise = 1j * growth
    moved = {point for curve in sharp[on_right + 1 : on_left] for point in curve[:2]}
    for k in range(on_right + 1, on_left):
        sharp[k] = sharp[k].mapped(1, 1j, rise)
    sharp[on_right] = Curve(sharp[on_right].start, sharp[on_right + 1].start)
    sharp[on_left] = Curve(sharp[on_left - 1].end, sharp[on_left].end)
    radii = {corner + rise if corner in moved else corner: radius for corner, radius in radii.items()}
    return rounded(sharp, radii, True, "the radius"), (sharp[on_left].start.real, sharp[on_right].end.real)


def _gap(curve: Curve, x: float) -> float:
    return max(curve.end.real - x, x - curve.start.real)
