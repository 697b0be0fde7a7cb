"""K from the shipped tables."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from .._base.checks import refuse
from .._base.elementwise import Outcome, evaluate
from .._base.errors import RangeWarning, outside_range, warn
from ._cracks import Crack, Embedded
from ._loads import Load
from ._profiles import series_of
from ._tables import BODIES, NU_RANGE, table_kernel, usual_place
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
