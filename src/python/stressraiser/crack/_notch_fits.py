"""K of cracks at notches, from formulas that are fitted on demand."""

import functools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

import numpy as np

from .._base.arrays import common_shape
from .._base.elementwise import Outcome
from .._fitting.on_demand import values_of
from .._fitting.sampler import Quantity, Reading
from .._formulas.measures import OfShape
from .._solver.ends import NOTICEABLE, disturbance, review_ends
from .._solver.model import depends_on_nu
from ._at_notch import AtNotch, check_ligament, check_opens, plain_bodies, wall_relief
from ._cracks import Elliptical, Plate, front_end
from ._fitted import tabled, warn_of, weighted
from ._loads import Load
from ._profiles import interpolation, series_of
from ._root import ELLIPSE_RANGE, FLAT, CrackRoot, root_of
from ._straight import Site
from ._tables import BODIES, DEGREES

_TOL = 1e-3
_LIFT = 2.0  # added to what can be negative, since the fitter takes logarithms


@dataclass(frozen=True)
class _AtRoot(OfShape):
    """A row holds the shape's sizes, nu and, but for `_Geometry`, the depth over what is left of the ligament."""

    quantities: ClassVar[tuple[Quantity, ...]]

    def read(self, row: Sequence[float], tol: float) -> Reading:
        nu, *ratio = row[len(self.empty._fields) :]
        with self.naming(row):
            root = root_of(self.shape_at(row), self.load, nu)
            values, error = self.measured(root, root.ligament * sum(ratio) / (1 + sum(ratio)), nu, tol)
        doubt = disturbance(root.site.model, root.solution._result) if root.solution and not ratio else 0.0
        return Reading((0,), np.array([values]), error, doubt if doubt > NOTICEABLE else 0.0)

    def measured(self, root: CrackRoot, depth: float, nu: float, tol: float) -> tuple[Any, float]:
        raise NotImplementedError

    def review(self, row: Sequence[float]) -> list[Warning]:
        return review_ends(self.shape_at(row), self.load, row[len(self.empty._fields)])


class Geometry(NamedTuple):
    """See CrackRoot."""

    ligament: Any
    deepest_ring: Any
    deepest_ellipse: Any
    radius: Any
    wall: Any
    sides: Any


class _Geometry(_AtRoot):
    quantities = (
        Quantity("the ligament"), Quantity("the deepest ring", 10.0), Quantity("the checked depth", 30.0),
        Quantity("the section", 10.0), Quantity("the wall", 10.0), Quantity("the cracked sides", 100.0),
    )  # fmt: skip

    def measured(self, root: CrackRoot, depth: float, nu: float, tol: float) -> tuple[Any, float]:
        ellipse = np.clip(root.deepest_ellipse, root.ligament / FLAT, root.ligament * FLAT)
        return [root.ligament, root.deepest_ring, ellipse, *root.section, root.sides], 0.0


class _OnPaths(_AtRoot):
    """The quantities of the path along the normal, and then those of the path across, which may be the same one.

    They are fitted apart, since the worse of the two has a kink.
    """

    def measured(self, root: CrackRoot, depth: float, nu: float, tol: float) -> tuple[Any, float]:
        values, errors = zip(*(self.on_path(path, depth, nu, tol) for path in root.paths), strict=True)
        return [*values[0], *values[-1]], max(errors)

    def on_path(self, path: Site, depth: float, nu: float, tol: float) -> tuple[list[float], float]:
        raise NotImplementedError


class _Intensity(_OnPaths):
    quantities = (Quantity("K"),) * 2

    def on_path(self, path: Site, depth: float, nu: float, tol: float) -> tuple[list[float], float]:
        value, error = path.intensity(depth, nu, tol)
        return [value / math.sqrt(math.pi * depth)], error


class _Responses(_OnPaths):
    """To a uniform pressure on the flanks, and to each later polynomial of Chebyshev's over that."""

    quantities = (Quantity("K"), *[Quantity("K of a varying stress")] * (DEGREES - 1)) * 2

    def on_path(self, path: Site, depth: float, nu: float, tol: float) -> tuple[list[float], float]:
        uniform, *others = (np.polynomial.Chebyshev.basis(n, (0, depth)) for n in range(DEGREES))
        pressures = [uniform, *(other + _LIFT for other in others)]
        values, errors = np.transpose([path.intensity(depth, nu, tol, pressure) for pressure in pressures])
        return [values[0] / math.sqrt(math.pi * depth), *values[1:] / values[0]], errors.max()


class _Stresses(_AtRoot):
    """Those of the uncracked part, at Chebyshev's points across the depth, and two more of `CrackRoot`."""

    quantities = (
        *[Quantity("the stress under the root")] * DEGREES,
        Quantity("the fall of the stress", 10.0),
        Quantity("the plain stress"),
    )

    def measured(self, root: CrackRoot, depth: float, nu: float, tol: float) -> tuple[Any, float]:
        return [
            *root.opening_stress(depth * (interpolation(DEGREES)[0] + 1) / 2) + _LIFT,
            root.fall(depth),
            root.plain_stress,
        ], 0.0


def _measure(
    crack: AtNotch, load: Load, nu: Any, threads: int | None, kind: type[_AtRoot], void: Any, *ratio: Any
) -> list[Any]:
    shape, named = crack.shape, "tension" if callable(load) else load
    columns = [*shape._values, nu if depends_on_nu(shape._is_round(), named) else 0.3, *ratio]
    may_fit = shape._varies_smoothly or all(type(size) is float for size in shape._values)
    tol = _TOL if ratio else _TOL / 4
    return values_of(kind(shape._with(()), named), columns, void, tol, threads, may_fit, crack._fits).reported()


def notch_geometry(crack: AtNotch, load: Load, nu: Any, threads: int | None) -> Geometry:
    void = crack.shape._impossible() if crack._invalid == "nan" else False
    return Geometry(*(v if np.ndim(v) else float(v) for v in _measure(crack, load, nu, threads, _Geometry, void)))


def notch_intensity(
    load: Load, threads: int | None, crack: AtNotch, phi: Any, stress: Any, nu: Any, geometry: Geometry | None = None
) -> Any:
    geometry = geometry or notch_geometry(crack, load, nu, threads)
    ligament = geometry.ligament
    depth, measure = crack.depth, functools.partial(_measure, crack, load, nu, threads)
    if crack._invalid == "raise":
        check_ligament(depth, ligament)
    else:
        depth = np.where(crack._impossible() | (depth >= ligament), np.nan, depth)
    ratio = ratio if np.ndim(ratio := depth / (ligament - depth)) else float(ratio)
    straight, elliptical = np.isinf(crack.half_length), np.isfinite(crack.half_length)
    result = np.full(common_shape([*crack._values, phi, nu]), np.nan)

    if np.any(straight):
        normal, across = measure(_Intensity, ~straight, ratio)
        if callable(load):  # on the path that is worse in tension
            terms = _series(crack, load, np.where(straight, depth, np.nan), is_straight=True)
            responses = measure(_Responses, ~straight, ratio)
            factor = np.where(
                across > normal, _response(terms, responses[DEGREES:]), _response(terms, responses[:DEGREES])
            )
        else:
            factor = np.maximum(normal, across)
        np.copyto(result, factor * np.sqrt(np.pi * depth), where=straight & ~np.isnan(phi))
    if np.any(elliptical):
        check_opens(load)
        series = (
            _series(crack, load, np.where(elliptical, depth, np.nan), is_straight=False) if callable(load) else None
        )
        *lifted, fall, plain = measure(_Stresses, ~elliptical, ratio)
        field = list(np.tensordot(interpolation(DEGREES)[1], np.subtract(lifted, _LIFT), 1))
        for kind, body in plain_bodies(depth, crack.half_length, geometry.radius, geometry.wall):
            if np.any(fits := kind & elliptical):
                is_usable = fits & np.logical_not(body._impossible())
                body = body._with([np.where(is_usable, depth, np.nan), *body._values[1:]])
                relief = wall_relief(fall, body.half_length / body.depth, phi)
                if series is None and not isinstance(body, Plate):
                    outcome = _magnified(body, str(load), field, relief, plain, phi, nu, threads)
                else:
                    terms = field if series is None else series
                    outcome = weighted(body, range(len(terms)), [relief * term for term in terms], phi, nu, threads)
                warn_of(outcome, phi, BODIES[type(body).__name__])
                np.copyto(result, outcome.values, where=fits)
        deep = np.broadcast_to(elliptical & (depth > (1 + 1e-6) * geometry.deepest_ellipse), result.shape)
        warn_of(Outcome(result, int(deep.sum()), 0), phi, ELLIPSE_RANGE)
    return result * stress


def _series(crack: AtNotch, load: Load, depth: Any, is_straight: bool) -> list[Any]:
    return series_of(crack._with([depth, *crack._values[1:]]), load, is_straight)


def _response(series: list[Any], responses: list[Any]) -> Any:
    """K over sqrt(pi depth), from one path's share of `_Responses`."""
    uniform, *others = responses
    return uniform * (series[0] + sum(c * (r - _LIFT) for c, r in zip(series[1:], others, strict=False)))


def _magnified(
    body: Elliptical, load: str, field: list[Any], relief: Any, plain: Any, phi: Any, nu: Any, threads: int | None
) -> Outcome:
    """K in the plain body, times what the notch's field does to the same crack with the surface laid flat.

    The field follows the distance from a round surface, so it is no function of y in the body itself. A crack that
    has outgrown the notch feels the whole section's load, so K is never less than for the `plain` stress.
    """
    depth, radius = body.depth, body._surface_radius()
    end = front_end(depth, body.half_length, radius)
    arc = radius * np.arccos(1 - end * depth / radius)
    flat = Plate(depth, np.clip(arc, depth / 2, 10 * depth), math.inf, invalid="nan")
    below = radius - np.hypot(body.half_length * np.cos(np.radians(phi)), radius - depth * np.sin(np.radians(phi)))
    angle = np.degrees(np.arcsin(np.clip(below / depth, 0, 1)))
    on_flat = functools.partial(weighted, flat, phi=angle, nu=nu, threads=threads)
    fall = depth / radius / 2 if load == "bending" else 0.0
    ratio = on_flat(range(DEGREES), field).values / on_flat(range(2), [1 - fall, -fall]).values
    return tabled(body, load, phi, np.maximum(ratio * relief, plain), nu, threads)
