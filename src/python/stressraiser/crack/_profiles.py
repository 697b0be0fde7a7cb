"""A stress across a crack's depth, as the weights of the tables' responses: its Chebyshev series.

K is the integral of the stress times a weight function (Bueckner 1970). At the tip of a straight crack that is a smooth
function over the root of the distance. The polynomial that fits the stress best under the same root therefore has the
same K, however rough the stress. No one weight serves the whole front of an ellipse, so there a rough stress warns.
"""

import functools
import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial.chebyshev import chebpts1, chebvander
from numpy.polynomial.legendre import leggauss

from .._base.arrays import Floats
from .._base.elementwise import extent
from .._base.errors import RangeWarning, outside_range, warn
from ._beam import JIS_INNER_SPAN, JIS_SPAN, beam_stress
from ._cracks import Crack, Elliptical, front_end
from ._loads import Load, Stress, checked_stress, takes_y_alone
from ._panels import Panels, find_panels
from ._tables import DEGREES

TERMS = 24  # of a series, and the samples of a smooth stress
_POINTS_AT_ONCE = 24_000
# A term that is left out changes K by up to about a third of its size. This share of the mean stress is then 0.5 %.
_WILD = 0.015
_NEGLIGIBLE = 1e-9
_EVEN_PANELS, _PANEL_POINTS = 6, 12  # which integrate the highest term
TOO_SHARP = (
    "the range of method 'fitted': the stress varies too sharply across an elliptical crack for powers of y up to "
    f"{DEGREES - 1}, so use crack.solve"
)
_TOO_ROUGH = "the stress varies too sharply in too many places across the depth to be followed: smooth it"


@functools.cache
def interpolation(count: int) -> tuple[Floats, Floats]:
    """Chebyshev's points, and the matrix from the values there to the series."""
    points = chebpts1(count)
    basis = chebvander(points, count - 1)
    return points, (basis / (basis**2).sum(axis=0)).T


class Weight(NamedTuple):
    """A weight along t, which runs from -1 to 1 across the crack. It is uniform in u, which runs from 0 to 1."""

    t_at: Callable[[Any], Any]
    u_at: Callable[[Any], Any]
    gauss_rule: Callable[[], tuple[Floats, Floats]]  # in u, for TERMS terms in t


def _legendre_rule(count: int) -> tuple[Floats, Floats]:
    points, weights = leggauss(count)
    return (points + 1) / 2, weights / 2


def _even_rule() -> tuple[Floats, Floats]:
    points, weights = leggauss(2 * TERMS)
    return points[TERMS:], weights[TERMS:]


def _midpoint_rule() -> tuple[Floats, Floats]:
    return np.arange(0.5, TERMS) / TERMS, np.full(TERMS, 1 / TERMS)


BOTH_ENDS = Weight(lambda u: np.cos(np.pi * u), lambda t: np.arccos(t) / np.pi, _midpoint_rule)  # 1 / sqrt(1 - t^2)
ONE_TIP = Weight(lambda u: 1 - 2 * u * u, lambda t: np.sqrt((1 - t) / 2), _even_rule)  # 1 / sqrt(1 - t)
UNIFORM = Weight(lambda u: 1 - 2 * u, lambda t: (1 - t) / 2, functools.partial(_legendre_rule, TERMS))
_PANEL_RULE = _legendre_rule(_PANEL_POINTS)


@functools.cache
def _projection(weight: Weight, terms: int) -> tuple[Any, ...]:
    """Gauss's t, and matrices from values there to moments, and on to the best series and the later terms."""
    u, weights = weight.gauss_rule()
    basis = chebvander(weight.t_at(u), TERMS - 1)
    to_moments = basis.T * weights
    gram = to_moments @ basis
    from_moments = np.linalg.inv(gram)
    from_moments[:terms] = 0
    from_moments[:terms, :terms] = np.linalg.inv(gram[:terms, :terms])
    return weight.t_at(u), to_moments, from_moments


class Series(NamedTuple):
    """As [degree, crack]. The others are for each crack."""

    terms: Floats
    mean: Floats  # of the stress's size
    rest: Floats  # the summed sizes of the later terms
    is_resolved: bool


class StressProfile:
    """A load function that remembers its panels. They are found for whole octaves, so no crack depends on another."""

    def __init__(self, stress: Stress, from_surface: bool, of_y_alone: bool = True) -> None:
        self.stress, self.from_surface, self.of_y_alone = stress, from_surface, of_y_alone
        self._panels: dict[int, Panels] = {}

    def __call__(self, x: Any, y: Any) -> Any:
        return self.stress(x, y)

    def _along(self, y: Floats) -> Floats:
        return self.stress(np.zeros(y.size), y.ravel()).reshape(y.shape)

    def panels(self, octave: int) -> Panels:
        """Up to 2^octave."""
        if octave not in self._panels:
            sides = [1.0] if self.from_surface else [1.0, -1.0]
            self._panels[octave] = find_panels(lambda y: self._along(np.outer(sides, y)), math.ldexp(1, octave))
        return self._panels[octave]

    def is_rough(self, reach: float, samples: int) -> bool:
        """Whether so many of Chebyshev's points could miss something."""
        return reach > self.panels(math.frexp(reach)[1]).seen_up_to(samples if self.from_surface else samples // 2)

    def landmarks(self, octave: int) -> Floats:
        """Depths up to 2^octave, between which K makes no narrow peak."""
        edges = self.panels(octave).edges
        return np.sort(np.append(edges, (edges[1:] + edges[:-1]) / 2)) if len(edges) > 2 else np.empty(0)

    def series(self, reaches: Floats, weight: Weight, terms: int) -> Series:
        """Across each of these depths. NaN gives NaN."""
        t, to_moments, from_moments = _projection(weight, terms)
        shares, from_values = (t + 1) / 2 if self.from_surface else t, from_moments @ to_moments
        unknown = np.full((terms + 2, reaches.size), np.nan)
        found = Series(unknown[:terms], mean=unknown[-2], rest=unknown[-1], is_resolved=True)

        def keep(rows: Any, series: Floats, mean: Floats) -> None:
            found.terms[:, rows], found.mean[rows] = series[:terms], mean
            found.rest[rows] = np.abs(series[terms:]).sum(axis=0)

        known = np.flatnonzero(reaches > 0)
        for rows in _batches(known, TERMS):
            rows = slice(rows[0], rows[-1] + 1) if known.size == reaches.size else rows  # which is faster
            values = self._along(shares[:, None] * reaches[rows])
            keep(rows, from_values @ values, np.abs(values).sum(axis=0) / TERMS)
        for octave in octaves_of(reaches):
            panels = self.panels(octave)
            if len(panels.edges) <= 2:
                continue
            is_unseen = reaches > panels.seen_up_to(TERMS if self.from_surface else TERMS // 2)
            rough = np.flatnonzero(in_octave(reaches, octave) & (is_unseen | (found.rest > _WILD * found.mean)))
            for rows in _batches(rough, _PANEL_POINTS * (len(panels.edges) + _EVEN_PANELS)):
                moments, mean = self._moments(panels.edges, reaches[rows], weight)
                keep(rows, from_moments @ moments, mean)
            if rough.size and not panels.is_resolved:
                found = found._replace(is_resolved=False)
        return found

    def _moments(self, edges: Floats, reaches: Floats, weight: Weight) -> tuple[Floats, Floats]:
        """Of Chebyshev's polynomials, and the mean size of the stress, panel by panel."""
        shares = np.minimum(edges[edges < reaches.max()] / reaches[:, None], 1)
        cuts = weight.u_at(2 * shares - 1 if self.from_surface else np.hstack([shares, -shares]))
        even = np.broadcast_to(np.linspace(0, 1, _EVEN_PANELS + 1), (len(reaches), _EVEN_PANELS + 1))
        cuts = np.sort(np.hstack([cuts, even]))[..., None]
        widths = np.diff(cuts, axis=1)
        # An empty panel at an end would ask for the stress on the surface itself, where it may be singular.
        u = np.where(widths > 0, cuts[:, :-1] + widths * _PANEL_RULE[0], 0.5).reshape(len(reaches), -1)
        t = weight.t_at(u)
        values = self._along(((t + 1) / 2 if self.from_surface else t) * reaches[:, None])
        values = values * (widths * _PANEL_RULE[1]).reshape(u.shape)
        return np.einsum("cp,cpn->nc", values, chebvander(t, TERMS - 1)), np.abs(values).sum(axis=1)


def octaves_of(depths: Floats) -> range:
    """The exponents of the powers of 2 that come next above these depths."""
    low, high = extent(depths)
    return range(math.frexp(low)[1], math.frexp(high)[1] + 1) if 0 < low <= high < math.inf else range(0)


def in_octave(depths: Floats, octave: int) -> Any:
    return (depths >= math.ldexp(0.5, octave)) & (depths < math.ldexp(1, octave))


def _batches(rows: Any, points_each: int) -> list[Any]:
    size = max(_POINTS_AT_ONCE // points_each, 1)
    return [rows[first : first + size] for first in range(0, len(rows), size)]


def profile_of(crack: Crack, function: Callable[..., Any]) -> StressProfile:
    if isinstance(function, StressProfile):
        return function
    of_y_alone = takes_y_alone(function)
    return StressProfile(functools.partial(checked_stress, function, of_y_alone), crack._breaks_surface, of_y_alone)


def series_of(crack: Crack, load: Load, is_straight: bool) -> list[Any]:
    """Of a function or a beam's load; an array in the shape of the depths for each degree that is needed."""
    reach = crack._values[0]
    if callable(load):
        profile = profile_of(crack, load)
    else:
        profile, reach = _beam(load), reach / crack._values[2] + 1e-300  # a half-space has a depth too
    if not profile.of_y_alone and len(crack._fields) > 1 and crack._fields[1] == "half_length":
        _check_of_y_alone(profile, reach, crack._values[1], crack._breaks_surface)
    weight = ONE_TIP if is_straight and crack._breaks_surface else BOTH_ENDS
    found = profile.series(np.ravel(reach).astype(float, copy=False), weight, DEGREES)
    if not found.is_resolved:
        warn(_TOO_ROUGH, RangeWarning)
    elif not is_straight and (wild := int(np.count_nonzero(found.rest > _WILD * found.mean))):
        warn(outside_range("crack", wild, found.rest.size, TOO_SHARP))
    needed, least = DEGREES, _NEGLIGIBLE * found.mean
    while needed > 1 and not np.any(np.abs(found.terms[needed - 1]) > least):
        needed -= 1
    return list(found.terms[:needed].reshape(needed, *np.shape(reach)))


def unseen_share(crack: Any, function: Callable[..., Any]) -> float:
    """The error in K of an ellipse from jumps and peaks that the solver may miss, along both of its axes."""
    down = profile_of(crack, function)
    lines = [(down, crack.depth)]
    if not down.of_y_alone:
        is_curved = isinstance(crack, Elliptical) and math.isfinite(radius := crack._surface_radius())
        sine = max(0.5, front_end(crack.depth, crack.half_length, radius)) if is_curved else 0.5
        along = StressProfile(lambda _, x: down(x, np.full_like(x, sine * crack.depth)), from_surface=False)
        lines.append((along, crack.half_length * math.sqrt(1 - sine * sine)))
    shares = [0.0]
    for line, reach in lines:
        if line.is_rough(reach, TERMS):
            found = line.series(np.array([reach]), BOTH_ENDS, 3 * TERMS // 4)
            shares.append(float(found.rest[0] / max(found.mean[0], 1e-300) / 3))
    return max(shares)


@functools.cache
def _beam(load: str) -> StressProfile:
    """Of the depth over the thickness. Just under the roller the stress is singular."""
    inner = JIS_INNER_SPAN if load == "four_point" else 0.0
    series = np.polynomial.Chebyshev.interpolate(lambda y: beam_stress(y, JIS_SPAN, inner), 60, (0, 0.95))
    depths = np.linspace(0, 0.95, 4000)
    stresses = series(depths)
    return StressProfile(lambda x, y: np.interp(y, depths, stresses), from_surface=True)


def _check_of_y_alone(stress: Callable[[Any, Any], Any], depth: Any, half_length: Any, from_surface: bool) -> None:
    sizes = np.reshape(np.broadcast_arrays(depth, half_length), (2, -1))
    sizes = sizes[:, np.isfinite(sizes).all(axis=0)]
    if not sizes.size:
        return
    sizes = sizes[:, [*sizes.argmax(axis=1), *range(0, sizes.shape[1], 1 + sizes.shape[1] // 20)]]
    spiral = np.sqrt(np.linspace(0.01, 0.99, 50)) * np.exp(2.4j * np.arange(50))
    x = np.outer(sizes[1], spiral.real).ravel()
    y = np.outer(sizes[0], np.abs(spiral.imag) if from_surface else spiral.imag).ravel()
    central = stress(0 * x, y)
    if np.abs(stress(x, y) - central).max() > 1e-9 * np.abs(central).max():
        raise ValueError("sif takes a stress that varies with y alone, but this one varies with x: use crack.solve")
