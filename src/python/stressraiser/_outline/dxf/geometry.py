"""The curves of one DXF entity, as the sheet shows them."""

import cmath
import math
from collections.abc import Callable, Iterable

import numpy as np
from ezdxf import entities
from ezdxf.math import BSpline, Matrix44, UVec, Vec3, closed_uniform_bspline

from ..curves import Curve, cross
from ..reading.splines import spline_curves

Spend = Callable[[int], None]  # counts against the limit of entities and vertices
_ROUNDED_TURN = 2e-3  # radians; an angle that is rounded to three decimals misses a whole turn by less
_FRAME_VERTEX = 16  # the flag of a polyline's vertex that only steers its spline
_FIT_POINT_COST = 20  # in vertices, since a spline through points must first be solved for


def on_sheet(matrix: Matrix44, point: UVec) -> complex:
    moved = matrix.transform(Vec3(point))
    return complex(moved.x, moved.y)


def curves_of(entity: entities.DXFGraphic, matrix: Matrix44, spend: Spend) -> list[Curve]:
    """An arc whose ends coincide comes back with no sweep or a tiny one, though it may mean a whole turn."""
    dxf = entity.dxf
    if isinstance(entity, entities.Line):
        return [Curve(on_sheet(matrix, dxf.start), on_sheet(matrix, dxf.end))]
    if isinstance(entity, entities.Spline):
        spend(len(entity.control_points) + _FIT_POINT_COST * len(entity.fit_points))
        found = spline_curves(_spline(entity).transform(matrix))
        spend(len(found))
        return found
    if isinstance(entity, entities.Ellipse):
        last = dxf.start_param + _sweep(dxf.end_param - dxf.start_param)
        circle = Curve.conic(0j, 1, 1j, dxf.start_param, last)
        return _projected([circle], matrix, dxf.center, dxf.major_axis, entity.minor_axis)
    own = entity.ocs()  # these have coordinates of their own, which a mirrored entity turns over
    height = dxf.center.z if isinstance(entity, entities.Circle) else 0.0
    return _projected(_in_own_plane(entity, spend), matrix, own.uz * height, own.ux, own.uy)


def is_speck(curve: Curve) -> bool:
    return not curve.is_line and abs(curve.last - curve.first) < _ROUNDED_TURN


def _sweep(difference: float) -> float:
    sweep = difference % math.tau
    is_whole = abs(abs(difference) - math.tau) < _ROUNDED_TURN or sweep > math.tau - _ROUNDED_TURN
    return math.tau if is_whole else sweep


def _in_own_plane(entity: entities.DXFGraphic, spend: Spend) -> list[Curve]:
    dxf = entity.dxf
    if isinstance(entity, entities.Circle):
        first, last = (dxf.start_angle, dxf.end_angle) if isinstance(entity, entities.Arc) else (0, 360)
        major = cmath.rect(abs(dxf.radius), math.radians(first))
        sweep = _sweep(math.radians(last - first))
        return [Curve.conic(complex(dxf.center.x, dxf.center.y), major, 1j * major, 0.0, sweep)]
    if isinstance(entity, entities.LWPolyline):
        stops = [(complex(x, y), bulge) for x, y, bulge in np.array(entity.get_points("xyb")).tolist()]
    elif isinstance(entity, entities.Polyline) and (entity.is_2d_polyline or entity.is_3d_polyline):
        drawn = (vertex.dxf for vertex in entity.vertices if not vertex.dxf.flags & _FRAME_VERTEX)
        stops = [(complex(vertex.location.x, vertex.location.y), vertex.bulge) for vertex in drawn]
    else:
        return []
    spend(len(stops))
    ends = stops[1:] + stops[:1] if entity.is_closed else stops[1:]
    sides = zip(stops, ends, strict=False)
    return [Curve.bent(start, end, 4 * math.atan(bulge)) for (start, bulge), (end, _) in sides if start != end]


def _spline(entity: entities.Spline) -> BSpline:
    """Some programs flag a spline as closed, and leave it to the reader to carry it round."""
    from scipy.interpolate import make_interp_spline

    if entity.closed and not len(entity.control_points):
        points = np.array(list(dict.fromkeys(map(tuple, entity.fit_points))))
        points = np.concatenate([points, points[:1]])
        along = np.append(0, np.linalg.norm(np.diff(points, axis=0), axis=1).cumsum())
        periodic = make_interp_spline(along, points, bc_type="periodic")
        return BSpline(periodic.c.tolist(), knots=periodic.t.tolist())
    spline = entity.construction_tool()
    knots = spline.knots()
    start, end = spline.point(knots[spline.degree]), spline.point(knots[spline.count])
    if entity.closed and start.distance(end) > 1e-3 * max(map(start.distance, spline.control_points)):
        return closed_uniform_bspline(spline.control_points, spline.order, list(entity.weights) or None)
    return spline


def _projected(curves: Iterable[Curve], matrix: Matrix44, origin: Vec3, along: Vec3, across: Vec3) -> list[Curve]:
    x, y = (matrix.transform_direction(own) for own in (along, across))
    mapped = (own.mapped(complex(x.x, x.y), complex(y.x, y.y), on_sheet(matrix, origin)) for own in curves)
    return list(map(_on_its_axes, mapped))


def _on_its_axes(curve: Curve) -> Curve:
    """A stretched conic's semi-axes are no longer square to each other. One that is seen on edge is a line."""
    major, minor = curve.major, curve.minor
    size = abs(major) ** 2 + abs(minor) ** 2
    if size == 0:
        return curve
    skew = (major * minor.conjugate()).real
    if abs(skew) > 1e-12 * size or abs(minor) > (1 + 1e-9) * abs(major):
        shift = math.atan2(2 * skew, abs(major) ** 2 - abs(minor) ** 2) / 2
        cosine, sine = math.cos(shift), math.sin(shift)
        major, minor = major * cosine + minor * sine, minor * cosine - major * sine
        curve = curve._replace(major=major, minor=minor, first=curve.first - shift, last=curve.last - shift)
    if abs(cross(major, minor)) < 1e-9 * size:
        points = sorted(curve.extremes(), key=lambda point: (point / major).real)
        return Curve(points[0], points[-1])
    return curve
