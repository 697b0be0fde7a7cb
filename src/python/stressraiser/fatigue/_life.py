"""The notched fatigue limit and life at constant amplitude. Stresses are nominal, on the net section."""

import functools
from typing import Any

import numpy as np

from .._base import arrays
from .._base.arrays import Values
from .._base.checks import check_choice, check_positive, locate, refuse
from .._base.errors import RangeWarning, warn
from ._models import Model, kf

CORRECTIONS = ("goodman", "gerber", "swt")


def fatigue_limit(
    geometry: Any,
    load: str,
    model: Model,
    smooth_limit: Values,
    *,
    mean: Values = 0.0,
    strength: Values = None,
    correction: str = "goodman",
    nu: Values = 0.3,
) -> Values:
    """The amplitude that the part endures, from the fully reversed `smooth_limit` of the material under this load.

    A `mean` stress is allowed for by "goodman" or "gerber", which need the tensile `strength` (give the yield
    strength for Soderberg's line), or by "swt" (Smith, Watson and Topper). A compressive mean earns no credit.
    """
    inputs = _inputs(load, correction, mean, strength, smooth_limit=smooth_limit)
    return arrays.apply(functools.partial(_limit, correction), kf(geometry, load, model, nu=nu), *inputs)


def life(
    geometry: Any,
    load: str,
    model: Model,
    amplitude: Values,
    smooth_limit: Values,
    *,
    slope: Values,
    knee: Values = 1e6,
    mean: Values = 0.0,
    strength: Values = None,
    correction: str = "goodman",
    nu: Values = 0.3,
) -> Values:
    """Cycles to failure on Basquin's curve, knee (Kf amplitude / smooth_limit)^-slope, and infinite below the limit."""
    inputs = _inputs(
        load, correction, mean, strength, smooth_limit=smooth_limit, amplitude=amplitude, slope=slope, knee=knee
    )
    return arrays.apply(functools.partial(_life, correction), kf(geometry, load, model, nu=nu), *inputs)


def _inputs(load: str, correction: str, mean: Values, strength: Values, **others: Values) -> list[Values]:
    check_choice("correction", correction, CORRECTIONS)
    mean = arrays.as_values("mean", mean)
    if strength is None and correction != "swt" and not (type(mean) is float and mean == 0):
        raise ValueError(f"a mean stress needs `strength` for the {correction!r} correction")
    strength = np.inf if strength is None else arrays.as_values("strength", strength)
    # Shear has no compressive side.
    return [abs(mean) if load == "torsion" else mean, strength, *map(arrays.as_values, others, others.values())]


def _allowance(correction: str, mean: Any, strength: Any) -> Any:
    """The share of the fully reversed amplitude that is left at this mean, by Goodman or Gerber."""
    refuse(strength <= 0, "strength", strength, "must be positive")
    refuse(np.abs(mean) >= strength, "mean", mean, "must be under the strength, or the part fails at once")
    return 1 - (np.maximum(mean, 0) / strength) ** (2 if correction == "gerber" else 1)


def _warn_of_static_failure(amplitude: Any, mean: Any, strength: Any) -> None:
    if np.any(breaks := np.abs(mean) + amplitude > strength * (1 + 1e-12)):
        warn(
            f"the amplitude and the mean together exceed the strength{locate(breaks)[2]}: the part fails statically "
            "in the first cycle, whatever the fatigue result says",
            RangeWarning,
        )


def _limit(correction: str, factor: Any, mean: Any, strength: Any, smooth_limit: Any) -> Any:
    check_positive("smooth_limit", smooth_limit)
    limit, allowance, pull = smooth_limit / factor, _allowance(correction, mean, strength), np.maximum(mean, 0) / 2
    limit = np.hypot(limit, pull) - pull if correction == "swt" else limit * allowance
    _warn_of_static_failure(limit, mean, strength)
    return limit


def _life(
    correction: str, factor: Any, mean: Any, strength: Any, smooth_limit: Any, amplitude: Any, slope: Any, knee: Any
) -> Any:
    for name, values in (("smooth_limit", smooth_limit), ("slope", slope), ("knee", knee)):
        check_positive(name, values)
    check_positive("amplitude", amplitude, or_zero=True)
    allowance, amplitude = _allowance(correction, mean, strength), np.asarray(amplitude, dtype=float)
    reversed_amplitude = (
        np.sqrt(amplitude * (amplitude + np.maximum(mean, 0))) if correction == "swt" else amplitude / allowance
    )
    _warn_of_static_failure(amplitude, mean, strength)
    overload = factor * reversed_amplitude / smooth_limit
    cycles = np.where(overload <= 1, np.inf, knee / np.maximum(overload, 1) ** slope)
    if np.any(short := cycles < 1e3):
        warn(f"the life is under 1,000 cycles{locate(short)[2]}, where Basquin's curve does not hold", RangeWarning)
    return cycles
