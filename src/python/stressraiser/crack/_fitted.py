"""K from the shipped tables."""

import functools
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from .._base.checks import refuse
from .._base.elementwise import Outcome, evaluate
from .._base.errors import RangeWarning, outside_range, warn
from .._core import small_call
from ._cracks import Crack, Embedded
from ._loads import Load
from ._profiles import series_of
from ._tables import BODIES, NU_RANGE, SURFACE_ANGLE, table_kernel, usual_place
from ._tabulated import Tabulated


def table_of(crack: Crack) -> str:
    return (
        "BarEmbedded"
        if isinstance(crack, Embedded)
        else next(k.__name__ for k in type(crack).__mro__ if k.__name__ in BODIES)
    )


def weighted(
    crack: Crack, columns: Sequence[Any], weights: Sequence[Any], phi: Any, nu: Any, threads: int | None
) -> Outcome:
    """The sum of each column's K times its weight. It warns of nothing."""
    sizes = [*crack._values, math.inf, 0.0][:4]  # the infinite body is a huge bar
    one_nu = nu if type(nu) is float and NU_RANGE[0] <= nu <= NU_RANGE[1] else None
    body = table_of(crack)
    kernel = table_kernel(body, tuple(map(str, columns)), one_nu, usual_place(body, phi))
    return evaluate(kernel, [*sizes, phi, nu, *weights], threads)


def tabled(crack: Crack, load: Load, phi: Any, stress: Any, nu: Any, threads: int | None) -> Outcome:
    if crack._invalid == "nan":
        crack = crack._with([np.where(crack._impossible(), np.nan, crack._values[0]), *crack._values[1:]])
    if callable(load) or load in ("three_point", "four_point"):
        series = series_of(crack, load, is_straight=crack._own_sizes == 1)
    elif crack._breaks_surface or load == "tension":
        at_mouth = crack._stress_at_mouth(load)
        return weighted(crack, [load], [stress * at_mouth], phi, nu, threads)
    else:
        middle = crack._stress(load, 0.0)
        series = [middle, crack._stress(load, crack._values[0]) - middle]
    return weighted(crack, range(len(series)), [stress * term for term in series], phi, nu, threads)


@functools.lru_cache(maxsize=64)
def _small_kernel(kind: type, load: str, nu: float, phi: float | None) -> tuple[object, tuple[float, ...]] | None:
    """The handle, and the sizes that the body lacks; None where one column of a table is not the whole answer."""
    if not issubclass(kind, Crack) or kind.__name__ not in BODIES or not NU_RANGE[0] <= nu <= NU_RANGE[1]:
        return None
    if load not in ("tension", "bending") or load not in kind._loads or not (kind._breaks_surface or load == "tension"):
        return None
    kernel = table_kernel(kind.__name__, (load,), nu, usual_place(kind.__name__, phi))
    return kernel.handle(), (math.inf, 0.0)[: 4 - len(kind._fields)]


def small_intensity(crack: Crack, load: Load, phi: Any, stress: Any, nu: Any) -> Any:
    """For one crack or a few, at one angle and one stress; None leaves it to the general route."""
    if not (type(load) is str and type(nu) is float and type(stress) in (float, int) and type(phi) in (float, int)):
        return None
    usual = float(phi) if phi in (90, SURFACE_ANGLE) else None
    found = _small_kernel(type(crack), load, nu, usual)  # type: ignore[arg-type]
    if not found or crack._invalid != "raise" or not abs(stress) + abs(phi) < math.inf:
        return None
    return small_call(found[0], crack._values, found[1], phi, nu, stress * crack._stress_at_mouth(load))


def warn_of(outcome: Outcome, phi: Any, checked_range: str) -> None:
    if outcome.rejected:
        refuse(np.mod(phi, 360) > 180 + 1e-7, "phi", phi, "must be from 0 to 180 on the front of a surface crack")
        warning = RangeWarning("phi lies outside the body, beyond the ends of the front: K is NaN there")
        warning.limits = "the body, beyond the ends of the front: K is NaN there"
        warning.count, warning.total = outcome.rejected, outcome.values.size
        warn(warning)
    if outcome.outside:
        limits = f"the stated range of method 'fitted': {checked_range}"
        warn(outside_range("crack", outcome.outside, outcome.values.size, limits))


def fitted_intensity(load: Load, threads: int | None, crack: Crack, phi: Any, stress: Any, nu: Any) -> Any:
    if isinstance(crack, Tabulated):
        return crack._intensity() * stress + 0 * phi
    outcome = tabled(crack, load, phi, stress, nu, threads)
    warn_of(outcome, phi, BODIES[table_of(crack)])
    return outcome.values
