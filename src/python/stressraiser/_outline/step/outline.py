"""The section of a solid, from the faces that are turned about the x axis."""

import numpy as np
from numpy.typing import NDArray

from ..._base.errors import GeometryError
from ..curves import Curve, Loop, cross, with_body_on_left
from ..reading.joining import join
from ..reading.nearness import Span, are_inside, distances, overlap, samples, span
from ..reading.splines import arcs_along
from .axis import around, meridian
from .model import Face

_Points = NDArray[np.complex128]


def generatrix(face: Face, gap: float) -> list[Curve]:
    """What a turned face looks like in the section."""
    points = meridian(face.points)
    one = points[np.abs(points - points.mean()).argmax()]
    start, end = complex(one), complex(points[np.abs(points - one).argmax()])
    if abs(end - start) <= gap:
        return []
    if np.abs(((points - start) * np.conj(end - start)).imag).max() <= gap * abs(end - start) / 4:
        if abs((end - start).real) <= gap and _holds_axis(face):
            return [Curve(complex(start.real), max(start, end, key=lambda point: point.imag))]
        return [Curve(start, end)]
    return _arc(points, gap) or _free_form(face, gap)


def _holds_axis(face: Face) -> bool:
    """By the crossings of a ray from it, in a direction that no vertex is likely to have."""
    edges = around(face.edges) * np.exp(0.371j)
    start, end = edges[:, :-1], edges[:, 1:]
    crosses = (start.imag > 0) != (end.imag > 0)
    return bool(np.count_nonzero(crosses & ((start.conj() * end).imag * (end - start).imag > 0)) % 2)


def _arc(points: _Points, gap: float) -> list[Curve]:
    local = points - points.mean()
    x, y, _ = np.linalg.lstsq(np.column_stack([2 * local.real, 2 * local.imag, np.ones(len(local))]), abs(local) ** 2)[
        0
    ]
    spokes = local - complex(x, y)
    if np.ptp(np.abs(spokes)) > gap:
        return []
    order = np.argsort(np.angle(spokes))
    angles = np.angle(spokes[order])
    steps = np.diff(angles, append=angles[0] + 2 * np.pi)
    last = int(steps.argmax())  # the arc is all but its widest opening
    start, end = points[order[(last + 1) % len(order)]], points[order[last]]
    return [Curve.bent(complex(start), complex(end), float(2 * np.pi - steps[last]))]


def _free_form(face: Face, gap: float) -> list[Curve]:
    """Along the edge that runs farthest in the section."""
    from scipy.interpolate import make_interp_spline

    edges = meridian(face.edges)
    points = edges[np.abs(np.diff(edges)).sum(axis=1).argmax()]
    if abs(points[0] - points[-1]) <= gap:
        return []
    spline = make_interp_spline(np.linspace(0, 1, len(points)), points, k=5)
    return arcs_along(lambda s: complex(spline(s)), lambda s: complex(spline(s, 1) / abs(spline(s, 1))), 0.0, 1.0)


def section_of(curves: list[Curve], others: list[list[Face]], gap: float) -> list[Loop]:
    """Where a group of `others` leaves no turned surface, as a hexagon does, the largest cylinder in it stands in."""
    curves = [*curves, *(line for group in others for line in _stand_in(group, curves, gap))]
    feet = sorted({round(end.real / gap): end.real for own in curves for end in own[:2] if end.imag <= gap}.values())
    axis = [Curve(complex(first), complex(last)) for first, last in zip(feet[::2], feet[1::2], strict=False)]
    figures = join([(curve, "") for curve in (*curves, *axis)], gap).figures
    if not figures or not np.allclose(span(figures[0].loop), span(curves), 0, 2 * gap):
        raise GeometryError("its turned faces do not close to one section, so it is no round part", "outline")
    outline = figures[0].loop
    cavities = [own.loop for own in figures[1:] if are_inside(samples(own.loop, 3), outline).all()]
    return [with_body_on_left(loop, k > 0) for k, loop in enumerate([outline, *cavities])]


def _stand_in(group: list[Face], curves: list[Curve], gap: float) -> list[Curve]:
    points = meridian(np.concatenate([face.points for face in group]))
    outwards = sum(face.area * float((around(face.normals) / around(face.inner)).real.sum()) for face in group)
    y = float(points.imag.min() if outwards > 0 else points.imag.max())
    reach = float(points.real.min()), float(points.real.max())
    is_own = (distances(points, [curve]).min() <= 2 * gap or overlap(span([curve]), reach) > gap for curve in curves)
    beside = [curve for curve, own in zip(curves, is_own, strict=True) if own]
    covering = [span([curve]) for curve in beside if (curve.at(0.5).imag - y) * np.sign(outwards) >= -2 * gap]
    gaps = _uncovered(reach, covering, gap)
    if not gaps or y <= gap:
        return []
    # Its ends are square, up to whatever lies there.
    lines = [Curve(complex(first, y), complex(last, y)) for first, last in gaps]
    ends = [end for curve in beside for end in curve[:2]]
    for point in [end for line in lines for end in line[:2]]:
        above = [end for end in ends if abs(end.real - point.real) <= gap and abs(cross(1, end - point)) > gap]
        if above and distances(point, beside) > gap:
            lines.append(Curve(point, min(above, key=lambda end: abs(end - point))))
    return lines


def _uncovered(reach: Span, spans: list[Span], gap: float) -> list[Span]:
    found, x = [], reach[0]
    for first, last in sorted([*spans, (reach[1], reach[1])]):
        if min(first, reach[1]) > x + 2 * gap:
            found.append((x, min(first, reach[1])))
        x = max(x, last)
    return found
