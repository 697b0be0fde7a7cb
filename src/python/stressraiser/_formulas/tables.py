"""The tables that tools/generate_fitted.py fits to the solver, and the kernels that evaluate them."""

import functools
import math
from typing import Any, NamedTuple

import numpy as np

from .. import _core
from .._base.shipped_table import Range, ShippedTable
from .cases import ShapeAndLoad

DEPTH, RADIUS = Range("1 - d/D", 0.002, 0.98), Range("r/d", 0.0002, 25.0)
ANGLE, NU = Range("angle", 0.0, 150.0), Range("nu", 0.1, 0.45)
TABLE = ShippedTable("fitted", (DEPTH, RADIUS, ANGLE, NU), error=2.5e-4)
ANY_NU = math.nextafter(-1, 0), 0.5
ANGLE_POLE = 205.0  # draws the angle knots together towards 150 degrees, where Kt changes fastest


class Axis(NamedTuple):
    """Evenly spaced knots of a cubic B-spline, which has cells + 3 coefficients."""

    start: float
    step: float
    cells: int

    def basis(self, x: Any) -> Any:
        distance = np.abs((np.asarray(x)[..., None] - self.start) / self.step - np.arange(-1, self.cells + 2))
        return (np.maximum(2 - distance, 0) ** 3 - 4 * np.maximum(1 - distance, 0) ** 3) / 6

    def slopes(self, x: float) -> Any:
        """Of the basis."""
        offsets = (x - self.start) / self.step - np.arange(-1, self.cells + 2)
        near, far = (np.maximum(reach - np.abs(offsets), 0) ** 2 for reach in (1, 2))
        return np.sign(offsets) * (2 * near - far / 2) / self.step


def warp_angle(angle: Any) -> Any:
    return -np.log2(1 - angle / ANGLE_POLE)


DEPTH_AXIS = Axis(-9.6, 0.5, 32)  # log2(t / a)
RADIUS_AXIS = Axis(-11.8, 0.5, 36)  # log2(r / a)
ANGLE_AXIS = Axis(0.0, -math.log2(1 - ANGLE.high / ANGLE_POLE) / 13, 13)
NU_AXIS = Axis(NU.low, NU.high - NU.low, 1)

# Kt - 1 of a blunt, deep notch over a / r, from Neuber's solutions; a shoulder has about half as much.
_DEEP_SLOPES_OF_BARS = {"tension": 0.37, "bending": 0.24, "torsion": 0.125}
_DEEP_SLOPES_OF_PLATES = {"tension": 0.67, "bending": 0.4}


def table_name(case: ShapeAndLoad, quantity: str) -> str:
    return f"{case.shape}.{case.load}.{quantity}"


def nu_range(case: ShapeAndLoad) -> tuple[float, float]:
    slack = 1e-7  # float32 values are a little off
    return (NU.low - slack, NU.high + slack) if case.depends_on_nu else ANY_NU


def _slopes(case: ShapeAndLoad) -> dict[str, float]:
    """See FittedTable in src/cpp/formulas/fitted.hpp."""
    share = 1.0 if case.has_angle else 0.5
    deep = _DEEP_SLOPES_OF_BARS if case.kind._round else _DEEP_SLOPES_OF_PLATES
    return {
        "shallow_slope": share * (1.0 if case.load == "torsion" else 2.0),
        "deep_slope": share * deep[case.load],
        "nominal_slope": 0.0 if case.load == "tension" else 1.0,
    }


@functools.lru_cache(maxsize=64)
def kernel(case: ShapeAndLoad, quantity: str, angle: float | None = None, nu: float | None = None) -> _core.Kernel:
    """Of "kt", its "slopes" by the sizes, or the "gradient".

    Giving `angle` or `nu` sums that axis out once, which makes each point several times cheaper.
    """
    names = "kt" if quantity == "slopes" else quantity, "growth"
    coefficients, growth = (TABLE[table_name(case, own)].astype(float) for own in names)
    angle_slopes = None
    if nu is not None and case.depends_on_nu:
        coefficients = np.einsum("uvwn,n->uvw", coefficients, NU_AXIS.basis(nu))[..., None]
    if angle is not None and case.has_angle and (quantity != "slopes" or coefficients.shape[-1] == 1):
        place = -_core.quick_log2(1 - angle / ANGLE_POLE)
        if quantity == "slopes":
            angle_slopes = np.einsum("uvwn,w->uvn", coefficients, ANGLE_AXIS.slopes(place))[:, :, None]
        weights = ANGLE_AXIS.basis(place)
        coefficients, growth = np.einsum("uvwn,w->uvn", coefficients, weights)[:, :, None], growth @ weights[:, None]
    axes = [(axis.start, axis.step) for axis in (DEPTH_AXIS, RADIUS_AXIS, ANGLE_AXIS, NU_AXIS)]
    return _core.fitted_kernel(
        coefficients,
        growth,
        axes,
        angle_pole=ANGLE_POLE,
        depth=(DEPTH.low / (1 - DEPTH.low), DEPTH.high / (1 - DEPTH.high)),  # t / a
        radius=(2 * RADIUS.low, 2 * RADIUS.high),  # r / a
        most_angle=ANGLE.high,
        nu=nu_range(case),
        is_gradient=quantity == "gradient",
        slopes=quantity == "slopes",
        angle_slopes=angle_slopes,
        **_slopes(case),
    )


def kernel_for(case: ShapeAndLoad, quantity: str, angle: Any, nu: Any, size: int) -> _core.Kernel:
    if size < 4096:
        return kernel(case, quantity)
    angle, nu = (value if type(value) is float and value == value else None for value in (angle, nu))
    return kernel(case, quantity, angle if case.has_angle else None, nu if case.depends_on_nu else None)
