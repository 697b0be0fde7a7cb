"""A stress across a crack's depth, as the weights of the tables' responses: its Chebyshev series."""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np

from .._base.errors import RangeWarning, warn
from ._beam import JIS_INNER_SPAN, JIS_SPAN, beam_stress
from ._cracks import Crack
from ._loads import Load, stress_function, takes_y_alone
from ._tables import DEGREES

_SAMPLES = 24
_AT_ONCE = 1000
# A term that is left out changes K by up to about a third of its size. This share of the mean stress is then 0.5 %.
_WILD = 0.015
_NEGLIGIBLE = 1e-9


@functools.cache
def interpolation(count: int) -> tuple[Any, Any]:
    """Chebyshev's points, and the matrix from the values there to the series."""
    points = np.polynomial.chebyshev.chebpts1(count)
    basis = np.polynomial.chebyshev.chebvander(points, count - 1)
    return points, (basis / (basis**2).sum(axis=0)).T


def series_of(crack: Crack, load: Load) -> list[Any]:
    """Of a function or a beam's load; an array in the shape of the depths for each degree that is needed."""
    reach = crack._values[0]
    if not callable(load):
        return _sampled(_beam(load), reach / crack._values[2] + 1e-300, True)  # a half-space has a depth too
    stress = stress_function(crack, load, (None, None))
    if not takes_y_alone(load) and len(crack._fields) > 1 and crack._fields[1] == "half_length":
        _check_of_y_alone(stress, reach, crack._values[1], crack._breaks_surface)
    return _sampled(lambda y: stress(np.zeros(y.shape), y), reach, crack._breaks_surface)


@functools.cache
def _beam(load: str) -> Callable[[Any], Any]:
    """Of the depth over the thickness. Just under the roller the stress is singular."""
    inner = JIS_INNER_SPAN * (load == "four_point")
    series = np.polynomial.Chebyshev.interpolate(lambda y: beam_stress(y, JIS_SPAN, inner), 60, (0, 0.95))
    depths = np.linspace(0, 0.95, 4000)
    return functools.partial(np.interp, xp=depths, fp=series(depths))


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


def _sampled(stress: Callable[[Any], Any], reach: Any, from_surface: bool) -> list[Any]:
    points, to_series = interpolation(_SAMPLES)
    shares, reaches = (points + 1) / 2 if from_surface else points, np.ravel(reach)
    series, needed, wild = np.full((DEGREES, reaches.size), np.nan), 1, 0
    for start in range(0, reaches.size, _AT_ONCE):
        known = start + np.flatnonzero(reaches[start : start + _AT_ONCE] > 0)
        values = stress(np.outer(shares, reaches[known]).ravel()).reshape(_SAMPLES, -1)
        found, mean = to_series @ values, np.abs(values).mean(axis=0)
        series[:, known] = found[:DEGREES]
        sizes = np.abs(found)
        wild += int(np.count_nonzero(sizes[DEGREES:].sum(axis=0) > _WILD * mean))
        needed = max([needed, *(1 + np.flatnonzero((sizes[:DEGREES] > _NEGLIGIBLE * mean).any(axis=1)))])
    if wild:
        which = "the crack is" if reaches.size == 1 else f"{wild:,} of {reaches.size:,} depths are"
        warn(
            f"{which} outside the range of method 'fitted': the stress varies too sharply across the depth for "
            f"powers of y up to {DEGREES - 1}, so use crack.solve",
            RangeWarning,
        )
    return list(series[:needed].reshape(needed, *np.shape(reach)))
