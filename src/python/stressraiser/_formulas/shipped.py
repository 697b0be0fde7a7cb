"""The shipped tables and the published formulas, over plain arrays."""

import functools
import math
from typing import Any

import numpy as np

from .. import _core
from .._base import arrays
from .._base.checks import refuse
from .._base.elementwise import evaluate, extent
from .._base.errors import outside_range
from .._base.shipped_table import in_words
from . import tables
from .cases import ShapeAndLoad

METHODS = ("fitted", "noda", "neuber", "din743", "peterson")

_PUBLISHED_RANGE = "0.01 <= 1 - d/D <= 0.95 and 0.00035 <= r/d <= 5, less sharp, deep roots, where it runs 5 to "
_HANDBOOK_PARTS = ", with an angle up to 90 degrees and nu from 0.25 to 0.35"
CHECKED_RANGES = {
    "fitted": f"{in_words(tables.DEPTH, tables.RADIUS)}; beyond it Kt follows its asymptotes",
    "noda": _PUBLISHED_RANGE + "30 % high",
    "neuber": _PUBLISHED_RANGE + "80 % high, and angles over 90 degrees",
    "din743": "r/t >= 0.03, d/D <= 0.98 and Kt <= 6" + _HANDBOOK_PARTS,
    "peterson": "0.1 <= t/r <= 20 (0.25 to 4 in torsion)" + _HANDBOOK_PARTS,
}


def covers(case: ShapeAndLoad, method: str) -> bool:
    if method in ("noda", "neuber"):
        return case != ("shouldered-plate", "bending")
    return {"fitted": True, "din743": case.kind._round, "peterson": case.shape == "shouldered-bar"}[method]


def small_kernel(case: ShapeAndLoad, method: str) -> tuple[object, tuple[float, ...], float, float]:
    """The handle for `small_call`, what it takes between the sizes and nu, and the range of nu that it covers."""
    return _kernel(case, method).handle(), () if case.has_angle else (60.0,), *_nu_range(case, method)


@functools.cache
def _kernel(case: ShapeAndLoad, method: str) -> _core.Kernel:
    if method == "fitted":
        return tables.kernel(case, "kt")
    return _core.closed_form_kernel(_core.ClosedForm.__members__[method.upper()], case.bound)


def _nu_range(case: ShapeAndLoad, method: str) -> tuple[float, float]:
    if method == "fitted":
        return tables.nu_range(case)
    return (0.3 - 1e-7, 0.3 + 1e-7) if method == "noda" and case.depends_on_nu else tables.ANY_NU


def refuse_beyond(name: str, values: Any, low: float, high: float, rule: str) -> None:
    least, most = extent(values)
    if least < low or most > high:
        refuse((values < low) | (values > high), name, values, rule)


def check_coverage(case: ShapeAndLoad, method: str, angle: Any, nu: Any) -> None:
    other = "method='fitted'" if method == "noda" else "stressraiser.solve"
    low, high = _nu_range(case, method)
    if low < 0:
        refuse_beyond("nu", nu, low, high, "must be above -1 and at most 0.5")
    else:
        span = "0.3" if method == "noda" else f"from {tables.NU.low:g} to {tables.NU.high:g}"
        refuse_beyond("nu", nu, low, high, f"must be {span} for method {method!r} (else use {other})")
    if case.has_angle and method in ("noda", "fitted"):
        low, high = (60.0, 60.0) if method == "noda" else (tables.ANGLE.low, tables.ANGLE.high)
        span = f"from {low:g} to {high:g}" if low < high else f"{low:g}"
        refuse_beyond("angle", angle, low, high, f"must be {span} degrees for method {method!r} (else use {other})")


def kernel_inputs(shape: Any, nu: Any) -> list[Any]:
    """(D, d, r, angle, nu), as every notch kernel takes them."""
    return [*(*shape._values, 60.0)[:4], nu]


def evaluate_quietly(
    shape: Any, case: ShapeAndLoad, method: str, quantity: str, nu: Any, threads: int | None = 1, out: Any = None
) -> tuple[Any, int]:
    """The values for plain arrays, and how many of them are outside the checked range."""
    inputs = kernel_inputs(shape, nu)
    if method == "fitted":
        kernel = tables.kernel_for(case, quantity, inputs[3], nu, math.prod(arrays.common_shape(inputs)))
    else:
        kernel = _kernel(case, method)
    if out is not None and any(np.may_share_memory(out, array) for array in inputs):
        out = None  # the checks below still need the inputs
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


def range_warnings(method: str, outside: int, total: int) -> list[Warning]:
    if not outside:
        return []
    return [outside_range("shape", outside, total, f"the checked range of method {method!r}: {CHECKED_RANGES[method]}")]
