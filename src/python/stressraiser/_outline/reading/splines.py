"""Splines as lines and arcs.

A wave in a surface changes the stress by twice its slope. So arcs follow a spline to a small share of their own
length, and a spline that only imitates an ellipse is given back as that ellipse.
"""

import cmath
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ..curves import Curve, cross

_WAVE = 1.5e-4  # the most that arcs may stray, over their length
_IMITATION = 1.5e-3  # the most that an ellipse may stray, over its smaller semi-axis
_MOST_HALVINGS = 9


def two_arcs(start: complex, leaving: complex, end: complex, arriving: complex) -> list[Curve]:
    """Tangent arcs with the given headings at their ends; one, if that will do."""
    chord = end - start
    first, last = cmath.phase(leaving / chord), cmath.phase(arriving / chord)
    if abs(first + last) < 2e-7:
        return [Curve.bent(start, end, last - first)]
    joint = start + chord / 2 * cmath.exp(0.25j * (first - last)) / math.cos((first - last) / 4)
    return [Curve.leaving(start, leaving, joint), Curve.leaving(end, -arriving, joint).reversed()]


def _distance(point: complex, curve: Curve) -> float:
    if curve.is_line:
        return abs(cross(curve.heading(0), point - curve.start))
    return abs(abs(point - curve.centre) - abs(curve.major))


def arcs_along(
    at: Callable[[float], complex], heading: Callable[[float], complex], low: float, high: float, halvings: int = 0
) -> list[Curve]:
    start, end, inner = at(low), at(high), [at(low + (high - low) * k / 8) for k in range(1, 8)]
    if start != end and abs(cmath.phase(heading(low) / (end - start))) < 0.8:
        arcs = two_arcs(start, heading(low), end, heading(high))
        stray = max(min(_distance(point, arc) for arc in arcs) for point in inner)
        if stray <= _WAVE * abs(end - start) or halvings >= _MOST_HALVINGS:
            return arcs
    if halvings >= _MOST_HALVINGS:
        return [Curve(start, end)]
    middle = (low + high) / 2
    return arcs_along(at, heading, low, middle, halvings + 1) + arcs_along(at, heading, middle, high, halvings + 1)


def _ellipse_through(points: Any) -> Curve | None:
    """By least squares in the conic's equation. A circle is tried first."""
    middle = points.mean()
    scale = np.abs(points - middle).max()
    x, y = ((points - middle) / scale).real, ((points - middle) / scale).imag
    for is_circle in (True, False):
        columns = [x, y, np.ones_like(x)]
        if not is_circle:
            columns += [x * x - y * y, 2 * x * y]
        d, e, f, a, b = [*np.linalg.lstsq(np.transpose(columns), -(x * x + y * y))[0], 0.0, 0.0][:5]
        values, axes = np.linalg.eigh(form := np.array([[1 + a, b], [b, 1 - a]]))
        if values[0] < 1e-4:
            return None
        centre = np.linalg.solve(form, [-d / 2, -e / 2])
        sizes = np.sqrt(max(centre @ form @ centre - f, 1e-30) / values)
        major = complex(*axes[:, 0])
        local = (x + 1j * y - complex(*centre)) / major
        unit = local.real / sizes[0] + 1j * local.imag / sizes[1]
        angles, stray = np.unwrap(np.angle(unit)), np.abs(local * (1 - 1 / np.abs(unit))).max()
        is_closed = abs(points[0] - points[-1]) < 1e-6 * scale
        # An open arc must keep its ends' directions too, or it would meet its neighbours in kinks.
        if stray <= min(sizes[1], 1) * (_IMITATION if is_closed else _WAVE * 2) and sizes[0] < 1e3:
            last = angles[0] + math.copysign(math.tau, angles[-1] - angles[0]) if is_closed else angles[-1]
            semi_axes = complex(scale * sizes[0] * major), complex(scale * sizes[1] * 1j * major)
            found = Curve.conic(complex(middle + scale * complex(*centre)), *semi_axes, float(angles[0]), float(last))
            return found if is_closed else found._replace(start=complex(points[0]), end=complex(points[-1]))
    return None


def spline_curves(spline: Any) -> list[Curve]:
    """From an ezdxf.math.BSpline, which is parted where it has a corner or a straight stretch."""
    knots = np.array(spline.knots())[spline.degree : spline.count + 1]
    breaks = np.unique(knots).tolist()

    def at(s: float) -> complex:
        return complex(*spline.point(s).vec2)

    def heading(s: float, low: float, high: float) -> complex:
        """Within the stretch, whose ends may be corners or have no speed."""
        for margin in (1e-10, 1e-5, 1e-2):
            own = min(max(s, low + margin * (high - low)), high - margin * (high - low))
            velocity = complex(*spline.derivative(own, 1)[1].vec2)
            if abs(velocity) * (high - low) > 1e-6 * abs(at(low) - at((low + high) / 2)):
                break
        return velocity / (abs(velocity) or 1) or 1

    stretches: list[tuple[float, float, bool]] = []
    arriving = 0j
    for low, high in zip(breaks, breaks[1:], strict=False):
        start, *inner, end = map(at, np.linspace(low, high, 5).tolist())
        if max(abs(point - start) for point in (*inner, end)) <= 1e-12 * abs(start):
            continue
        is_line = max(abs(cross(end - start, point - start)) for point in inner) < 1e-7 * abs(end - start) ** 2
        goes_on = stretches and not (is_line or stretches[-1][2]) and abs(heading(low, low, high) - arriving) < 1e-3
        stretches.append((stretches.pop()[0] if goes_on else low, high, is_line))
        arriving = heading(high, low, high)

    found = []
    for low, high, is_line in stretches:
        if is_line:
            found.append(Curve(at(low), at(high)))
        elif ellipse := _ellipse_through(np.array(list(map(at, np.linspace(low, high, 97).tolist())))):
            found.append(ellipse)
        else:
            found += arcs_along(at, lambda s, low=low, high=high: heading(s, low, high), low, high)  # type: ignore[misc]
    return found
