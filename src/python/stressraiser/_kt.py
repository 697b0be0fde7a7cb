"""Kt and the stress gradient of the standard shapes, by formula."""

import functools
import math
from typing import Any

import numpy as np

from . import _arrays, _core, _fitted
from ._arrays import Values
from ._cases import CASES, Case, case_for
from ._checks import check_choice, refuse
from ._core import one_notch
from ._elementwise import evaluate
from ._errors import RangeWarning, warn
from ._geometry import Part

METHODS = ("fitted", "noda", "neuber", "din743", "peterson")  # the last four in the order of Formula in block.hpp

_PUBLISHED_RANGE = "0.01 <= 1 - d/D <= 0.95 and 0.00035 <= r/d <= 5, less sharp, deep roots, where it runs 5 to "
_HANDBOOK_PARTS = ", with an angle up to 90 degrees and nu from 0.25 to 0.35"
CHECKED_RANGES = {
    "fitted": "0.002 <= 1 - d/D <= 0.98 and 0.0002 <= r/d <= 25; beyond it Kt follows its asymptotes",
    "noda": _PUBLISHED_RANGE + "30 % high",
    "neuber": _PUBLISHED_RANGE + "80 % high, and angles over 90 degrees",
    "din743": "r/t >= 0.03, d/D <= 0.98 and Kt <= 6" + _HANDBOOK_PARTS,
    "peterson": "0.1 <= t/r <= 20 (0.25 to 4 in torsion)" + _HANDBOOK_PARTS,
}

# (shape class, load, method) to the kernel for single shapes and the range of nu that it covers.
_single_kernels: dict[tuple[type, str, str], tuple[Any, float, float]] = {}


def kt(
    geometry: Part,
    load: str,
    *,
    method: str = "fitted",
    nu: Values = 0.3,
    threads: int | None = None,
    out: Any = None,
) -> Values:
    """The largest principal surface stress (shear in torsion) over the net-section nominal stress.

    `method` is "fitted" (to the solver), "noda" (the papers), "neuber", "din743" or "peterson". The result is a
    float, or an array of the inputs' kind. Shapes outside the method's checked range give one `RangeWarning`.
    Large arrays use `threads` threads, by default one for each processor. `out` is a NumPy array to fill.
    """
    try:
        handle, least_nu, most_nu = _single_kernels[type(geometry), load, method]
    except (KeyError, TypeError):
        case = covered_case(type(geometry), load, method)
        _single_kernels[type(geometry), load, method] = _kernel(case, method).handle(), *_nu_range(case, method)
    else:
        if out is None and threads is None and type(nu) is float and least_nu <= nu <= most_nu:
            value = one_notch(handle, nu, geometry._values)
            if value == value:
                return value
    return _over_arrays(geometry, covered_case(type(geometry), load, method), method, "kt", nu, threads, out)


def stress_gradient(geometry: Part, load: str, *, nu: Values = 0.3, threads: int | None = None) -> Values:
    """The relative stress gradient |d sigma / dn| / sigma at the peak, in 1 / length."""
    return _over_arrays(geometry, case_for(type(geometry), load), "fitted", "gradient", nu, threads, None)


def covers(case: Case, method: str) -> bool:
    if method in ("noda", "neuber"):
        return case != ("shouldered-plate", "bending")
    return {"fitted": True, "din743": case.kind._round, "peterson": case.shape == "shouldered-bar"}[method]


def covered_case(kind: Any, load: str, method: str) -> Case:
    case = case_for(kind, load)
    check_choice("method", method, METHODS)
    if not covers(case, method):
        raise ValueError(f"method {method!r} does not cover {case}: use method='fitted'")
    return case


@functools.cache
def _kernel(case: Case, method: str) -> _core.Kernel:
    if method == "fitted":
        return _fitted.kernel(case, "kt")
    return _core.closed_form_kernel(METHODS.index(method) - 1, CASES.index(case))


def _nu_range(case: Case, method: str) -> tuple[float, float]:
    if method == "fitted":
        return _fitted.nu_range(case)
    return (0.3 - 1e-7, 0.3 + 1e-7) if method == "noda" and case.depends_on_nu else _fitted.ANY_NU


def _refuse_beyond(name: str, values: Any, low: float, high: float, rule: str) -> None:
    if type(values) is float:
        refuse(values < low or values > high, name, values, rule)
    elif values.size and (np.fmin.reduce(values, axis=None) < low or np.fmax.reduce(values, axis=None) > high):
        refuse((values < low) | (values > high), name, values, rule)


def check_coverage(case: Case, method: str, angle: Any, nu: Any) -> None:
    other = "method='fitted'" if method == "noda" else "stressraiser.solve"
    low, high = _nu_range(case, method)
    span = "above -1 and at most 0.5" if low < 0 else "0.3" if method == "noda" else "from 0.1 to 0.45"
    _refuse_beyond("nu", nu, low, high, f"must be {span}" + f" for method {method!r} (else use {other})" * (low > 0))
    if case.has_angle and method in ("noda", "fitted"):
        low, high, span = (60.0, 60.0, "60") if method == "noda" else (0.0, _fitted.MOST_ANGLE, "from 0 to 150")
        _refuse_beyond("angle", angle, low, high, f"must be {span} degrees for method {method!r} (else use {other})")


def kernel_inputs(shape: Part, nu: Any) -> list[Any]:
    """(D, d, r, angle, nu), as every notch kernel takes them."""
    return [*(*shape._values, 60.0)[:4], nu]


def evaluate_quietly(
    shape: Part, case: Case, method: str, quantity: str, nu: Any, threads: int | None = 1, out: Any = None
) -> tuple[Any, int]:
    """The values for plain arrays, and how many of them are outside the checked range."""
    inputs = kernel_inputs(shape, nu)
    if method == "fitted":
        kernel = _fitted.kernel_for(case, quantity, inputs[3], nu, math.prod(_arrays.common_shape(inputs)))
    else:
        kernel = _kernel(case, method)
    values, outside, rejected = evaluate(kernel, inputs, threads, out)
    if outside or method != "fitted":  # the fitted kernel counts an angle or a nu that it does not cover as outside
        angle = inputs[3]
        if shape._invalid == "nan":  # an impossible angle is to give NaN
            angle = np.where((angle < 0) | (angle >= 180), np.nan, angle)
        check_coverage(case, method, angle, nu)
    if rejected and shape._invalid == "raise":
        shape._require_rounded()
        shape._enforce(shape._rules())  # the arrays have changed since they were checked
    return values, outside


def warn_outside(method: str, outside: int, total: int) -> None:
    if outside:
        which = "the shape is" if total == 1 else f"{outside:,} of {total:,} shapes are"
        warn(f"{which} outside the checked range of method {method!r}: {CHECKED_RANGES[method]}", RangeWarning)


def _on_block(case: Case, method: str, quantity: str, threads: int | None, out: Any, shape: Part, nu: Any) -> Any:
    values, outside = evaluate_quietly(shape, case, method, quantity, nu, threads, out)
    warn_outside(method, outside, values.size)
    return values


def _over_arrays(
    geometry: Part, case: Case, method: str, quantity: str, nu: Any, threads: int | None, out: Any
) -> Values:
    nu = _arrays.as_values("nu", nu)
    if any(map(_arrays.is_lazy, (*geometry._values, nu))):
        if out is not None:
            raise TypeError("out cannot be used with Dask arrays")
        angle = getattr(geometry, "angle", math.nan)
        check_coverage(case, method, *(value if type(value) is float else math.nan for value in (angle, nu)))
        threads = threads or 1  # Dask has threads of its own
    result = geometry._map(functools.partial(_on_block, case, method, quantity, threads, out), nu)
    return result if out is None else out
