"""The fatigue limit of a notch, as the greatest stress under which a crack at its root still stops."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._base import arrays
from .._base.arrays import Values
from .._base.errors import RangeWarning, warn
from .._base.tolerance import check_nu
from .._base.units import unit_ratio
from .._shapes.custom import Geometry, as_shape
from ..crack._at_notch import AtNotch
from ..crack._notch_fits import notch_geometry, notch_intensity
from ._inputs import checked, flattened, rows_of

EDGE = 1.1215  # K of a short crack in a surface, over stress sqrt(pi depth)
_DEPTHS = 160
_SHALLOWEST = 1e-4  # of El Haddad's length or of the ligament, whichever is less
_FITTED_APART, _AT_ONCE = 50, 10_000


@dataclass(frozen=True, eq=False)
class NotchLimit:
    """The fatigue limit of a notch at which cracks start and stop."""

    limit: Values
    """The nominal stress above which a crack no longer stops."""
    kf: Values
    """The smooth limit over that."""
    depth: Values
    """Where the crack stops at `stress`, or else at the limit: 0 if none starts, and infinite if it does not stop."""


def el_haddad_length(threshold: Values, smooth_limit: Values, factor: Values = EDGE) -> Values:
    """The `short_crack` with which a vanishing crack, of K = factor stress sqrt(pi a), has the smooth fatigue limit.

    The threshold and the limit are both ranges, or both amplitudes.
    """
    given = {"threshold": threshold, "smooth_limit": smooth_limit, "factor": factor}
    values = (checked(name, value, "finite and positive") for name, value in given.items())
    return arrays.apply(lambda k, stress, y: (k / (y * stress)) ** 2 / math.pi, *values)


def notch_limit(
    shape: Geometry,
    load: str,
    *,
    threshold: Values,
    smooth_limit: Values,
    stress: Values | None = None,
    length_unit: str | None = None,
    threshold_unit: str | None = None,
    nu: float = 0.3,
) -> NotchLimit:
    """The fatigue limit of a notch from the threshold of long cracks, by El Haddad's correction for short ones.

    The threshold, the smooth limit and `stress` are all ranges or all amplitudes, at one ratio. The crack is a ring or
    a through crack. For sizes in mm and a threshold in MPa sqrt(m), give `length_unit="mm"` and `threshold_unit="m"`.
    """
    shape, nu = as_shape(shape, "notch_limit"), check_nu(nu)
    shape._with(arrays.unwrap(shape._values)[0])._check_load(load)
    root = math.sqrt(unit_ratio(length_unit, threshold_unit, "the threshold"))
    given = {"threshold": threshold, "smooth_limit": smooth_limit, "stress": math.nan if stress is None else stress}
    plain, wrap = arrays.unwrap([*(checked(n, v, "finite and positive") for n, v in given.items()), *shape._values])
    axes = arrays.common_shape(plain)
    count, columns = math.prod(axes), [flattened(values, axes) for values in plain]
    # A fit over depth alone takes few solves, so a few shapes are better taken one by one.
    size = 1 if count <= _FITTED_APART and any(np.ndim(values) for values in columns[3:]) else _AT_ONCE
    found = np.empty((2, count))
    for first in range(0, count, size):
        rows: Any = first if size == 1 else (slice(first, first + size), None)
        k, smooth, applied, *sizes = (v if np.ndim(v := rows_of(c, rows)) else float(v) for c in columns)
        found[:, first : first + size] = _search(
            shape._with(sizes), load, nu, k / root, smooth, applied, stress is None
        )
    limit, depth = found.reshape(2, *axes)
    return NotchLimit(wrap(limit), wrap(plain[1] / limit), wrap(depth))


def _search(shape: Any, load: str, nu: float, threshold: Any, smooth: Any, stress: Any, at_limit: bool) -> Any:
    """The limit and the depth. Arrays are columns."""
    crack = AtNotch(shape, math.nan)
    geometry = notch_geometry(crack, load, nu, None)
    length = el_haddad_length(threshold, smooth, 1.0 if load in ("torsion", "antiplane") else EDGE)
    is_sharp = geometry.deepest_ellipse < 1e-8 * geometry.ligament  # where the solver has a shortest crack
    low = np.maximum(
        _SHALLOWEST * np.minimum(length, geometry.ligament), np.where(is_sharp, 2e-5 * geometry.deepest_ring, 0)
    )
    high = np.minimum(0.5 * geometry.deepest_ring, 1e3 * length)
    step = np.log(high / low) / (_DEPTHS - 1)
    depths = np.atleast_2d(low * np.exp(step * np.arange(_DEPTHS)))
    unit = notch_intensity(load, None, crack._with([depths, *crack._values[1:]]), 90.0, 1.0, nu, geometry)
    needed, stress = np.broadcast_arrays(np.log(threshold * np.sqrt(depths / (depths + length)) / unit), np.log(stress))

    def at(index: Any) -> Any:
        return np.take_along_axis(needed, index, axis=1)

    best = np.nan_to_num(needed, nan=-np.inf).argmax(axis=1)[:, None]
    if np.any(best == _DEPTHS - 1):
        warn("the crack stops outside the search, beyond half the ligament: the limit may be higher", RangeWarning)
    middle = np.clip(best, 1, _DEPTHS - 2)
    slope, bend = (at(middle + 1) - at(middle - 1)) / 2, at(middle + 1) - 2 * at(middle) + at(middle - 1)
    with np.errstate(all="ignore"):
        shift = np.where((best == middle) & (bend < 0), -slope / bend, 0)
        limit, place = at(best) + slope * shift / 2, best + shift
        if not at_limit:
            first = (needed >= stress).argmax(axis=1)[:, None]
            crossing = first - (at(first) - stress[:, :1]) / (at(first) - at(np.maximum(first - 1, 0)))
            place = np.where(first > 0, crossing, np.where(stress[:, :1] <= at(first), 0, place))
            place = np.where(stress[:, :1] > limit, np.inf, place + 0 * stress[:, :1])
        return np.hstack([np.exp(limit), np.where(place == 0, 0, low * np.exp(step * place)) + 0 * limit]).T
