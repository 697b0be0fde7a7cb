"""The root radius that gives a wanted Kt."""

import functools
from typing import Any

import numpy as np

from . import _arrays
from ._arrays import Values
from ._cases import Case, case_for
from ._checks import refuse
from ._geometry import Part
from ._kt import evaluate_quietly, warn_outside

_WIDEST = 1e9  # the search covers r/d from 1 / _WIDEST to _WIDEST


def radius_for(
    shape_class: type[Part],
    load: str,
    kt: Values,
    *,
    D: Values,
    d: Values,
    angle: Values = None,
    nu: Values = 0.3,
) -> Values:
    """The root radius at which `stressraiser.kt` gives `kt`. A notch's `angle` is 60 degrees unless given."""
    case = case_for(shape_class, load)
    if angle is not None and not case.has_angle:
        raise TypeError(f"{shape_class.__name__} has no angle")
    geometry = case.kind(D, d, 1.0, *([] if angle is None else [angle]))
    return geometry._map(functools.partial(_search, case), _arrays.as_values("kt", kt), _arrays.as_values("nu", nu))


def _search(case: Case, shape: Part, wanted: Any, nu: Any) -> Any:
    def kt_at(log_ratio: Any) -> tuple[Any, int]:
        trial = shape._with((shape.D, shape.d, shape.d * np.exp(log_ratio), *shape._values[3:]))
        return evaluate_quietly(trial, case, "fitted", "kt", nu, None)

    def miss(log_ratio: Any) -> Any:
        return np.log(np.maximum(kt_at(log_ratio)[0] - 1, 1e-300)) - goal

    wanted = np.broadcast_to(np.asarray(wanted, dtype=float), _arrays.common_shape([*shape._values, wanted, nu]))
    refuse(wanted <= 1, "kt", wanted, "must exceed 1, since no radius removes the stress concentration")
    goal = np.log(wanted - 1)
    low, high = np.full(wanted.shape, -np.log(_WIDEST)), np.full(wanted.shape, np.log(_WIDEST))
    at_low, at_high = miss(low), miss(high)
    rule = f"must be reached by a radius from {1 / _WIDEST:g} d to {_WIDEST:g} d"
    refuse((at_low < 0) | (at_high > 0), "kt", wanted, rule)

    # ln(Kt - 1) is nearly straight in ln r, so the Illinois form of false position needs few steps.
    for _ in range(60):
        trial = high - at_high * (high - low) / np.where(at_high == at_low, np.inf, at_high - at_low)
        at_trial = miss(trial)
        crossed = at_trial * at_high < 0
        low, at_low = np.where(crossed, high, low), np.where(crossed, at_high, at_low / 2)
        high, at_high = trial, at_trial
        if not np.any(np.abs(at_high) * (wanted - 1) > 1e-13 * wanted):
            break
    warn_outside("fitted", kt_at(high)[1], wanted.size)
    return shape.d * np.exp(high)
