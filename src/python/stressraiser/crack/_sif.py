"""`sif`: K at formula speed."""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np

from .._base import arrays
from .._base.arrays import Values
from .._base.checks import check_choice, refuse
from .._base.tolerance import nu_values
from ._at_notch import AtNotch
from ._cracks import Crack, Embedded
from ._fitted import fitted_intensity, small_intensity
from ._loads import Load
from ._notch_fits import notch_intensity
from ._published import METHODS, formula_for, published_intensity


def sif(
    crack: Crack,
    load: Load,
    *,
    stress: Values = 1.0,
    phi: Values = 90.0,
    method: str | None = "fitted",
    nu: Values = 0.3,
    threads: int | None = None,
) -> Values:
    """K at the angle `phi`, in degrees, for the extreme-fibre stress or the pressure `stress` in the uncracked body.

    With mm and MPa, K is in MPa sqrt(mm): 31.6 times the figure in MPa sqrt(m). A load may also be a function of y
    that gives the opening stress; `stress` multiplies it. The method "fitted" follows the solver. The published ones,
    which ignore `nu`, are "irwin" (embedded), "newman_raju" and "isida" (plates), and "mori" (bend specimens, pipes and
    fish-eyes). Outside a method's stated range there is a `RangeWarning`.
    """
    if method == "fitted" and threads is None and (value := small_intensity(crack, load, phi, stress, nu)) is not None:
        return value
    if not isinstance(crack, Crack):
        raise TypeError(f"sif takes a crack such as crack.Plate(...), not {type(crack).__name__}")
    crack._check_load(load)
    method = "fitted" if method is None else str(method).replace("-", "_")
    check_choice("method", method, ("fitted", *METHODS))
    if method == "fitted" and isinstance(crack, Embedded) and not callable(load):
        method = "irwin"  # which is exact
    extras = [arrays.as_values("phi", phi), arrays.as_values("stress", stress)]
    if method == "fitted":
        extras.append(nu_values(nu))
        intensity = functools.partial(
            notch_intensity if isinstance(crack, AtNotch) else fitted_intensity, load, threads
        )
    else:
        intensity = functools.partial(published_intensity, formula_for(crack, load, method), load, threads)
    return crack._map(functools.partial(_on_block, intensity), *extras)


def _on_block(intensity: Callable[..., Any], crack: Crack, phi: Any, stress: Any, *nu: Any) -> Any:
    refuse(np.isinf(stress), "stress", stress, "must be finite")
    refuse(np.isinf(phi), "phi", phi, "must be finite")
    for values in nu:
        refuse((values <= -1) | (values > 0.5), "nu", values, "must be above -1 and at most 0.5")
    return intensity(crack, phi, stress, *nu)
