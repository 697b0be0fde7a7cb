"""Sharp inner corners: finding them, and rounding them as a tool would."""

import math
from collections.abc import Mapping

from .._base.errors import GeometryError
from .curves import Curve, Loop, cross, kinks, place

KINK = 1e-6  # as kKink in src/cpp/outline/checks.cpp


def sharp_corners(loop: Loop, is_round: bool) -> list[int]:
    """The curves that end in one. The body is on the left."""
    return [k for k, kink in enumerate(kinks(loop)) if kink < -KINK and not (is_round and loop[k].end.imag == 0)]


def _offset(curve: Curve, t: float, radius: float) -> complex:
    return curve.at(t) - 1j * radius * curve.heading(t)


def _slope(curve: Curve, t: float, radius: float) -> complex:
    return (_offset(curve, t + 1e-5, radius) - _offset(curve, t - 1e-5, radius)) / 2e-5


def tangent_places(before: Curve, after: Curve, radius: float) -> tuple[float, float]:
    """Where a circle on the right of both touches each; on the left for a negative radius. NaN if none does."""
    s, t = 1.0, 0.0
    for _ in range(40):
        miss = _offset(after, t, radius) - _offset(before, s, radius)
        first, second = _slope(before, s, radius), _slope(after, t, radius)
        if not (determinant := cross(first, second)):
            break
        s, t = s + cross(miss, second) / determinant, t + cross(miss, first) / determinant
        if abs(miss) < 1e-11 * abs(radius) + 1e-15 * abs(before.end):
            return s, t
    return math.nan, math.nan


def _place_through(curve: Curve, point: complex, radius: float) -> float:
    """Where a circle touches the curve before its end, and passes through a point that lies beyond that."""
    low, high = 0.0, 1.0
    if abs(_offset(curve, low, radius) - point) < abs(radius):
        return math.nan
    for _ in range(60):
        middle = (low + high) / 2
        low, high = (middle, high) if abs(_offset(curve, middle, radius) - point) > abs(radius) else (low, middle)
    return low if low < 1 - 1e-9 else math.nan


def rounded(loop: Loop, radii: Mapping[complex, float], is_round: bool, name: str) -> Loop:
    """The sharp inner corners that have one of the `radii`, which errors call by `name`.

    Where a step is lower than the radius, the arc runs out at its top.
    """
    count, turns = len(loop), kinks(loop)
    kept, arcs = [[0.0, 1.0] for _ in loop], {}
    for k in sharp_corners(loop, is_round):
        before, after = loop[k], loop[(k + 1) % count]
        if (radius := radii.get(before.end)) is None:
            continue
        s, t = tangent_places(before, after, radius)
        if (
            t > 1 + 1e-9
            and turns[(k + 1) % count] > KINK
            and (s >= 0 or abs(after.velocity(0)) < abs(before.velocity(1)))
        ):
            s, t = _place_through(before, after.end, radius), 1.0
            arcs[k] = Curve.leaving(before.at(s), before.heading(s), after.end)
        elif s < -1e-9 and turns[k - 1] > KINK:
            s, t = 0.0, 1 - _place_through(after.reversed(), before.start, -radius)
            arcs[k] = Curve.leaving(after.at(t), -after.heading(t), before.start).reversed()
        else:
            arcs[k] = Curve.leaving(before.at(s), before.heading(s), after.at(t))
        kept[k][1], kept[(k + 1) % count][0] = s, t
        if not (s <= 1 and t >= 0 and all(low <= high + 1e-9 for low, high in kept)):
            raise GeometryError(
                f"{name}={radius:g} does not fit into the corner at {place(before.end)}: choose a smaller one for it",
                name,
                radius,
            )
    found = []
    for k, (curve, (low, high)) in enumerate(zip(loop, kept, strict=True)):
        if high - low > 1e-9:
            found.append(curve.part(low, high))
        if k in arcs:
            found.append(arcs[k])
    return found
