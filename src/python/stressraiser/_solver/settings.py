"""The checks and the warning that the notch, corner and crack solvers share."""

from typing import Any

from .._arrays import Values, as_values
from .._checks import check_number
from .._errors import ConvergenceWarning, warn

# Beyond this ratio of sizes, rounding error is more than the error estimate can see.
_WIDEST_RATIO = 1e8


def check_nu(nu: Any) -> float:
    return check_number("nu", nu, -1, 0.5)


def check_tol(tol: Any) -> float:
    return check_number("tol", tol, 0, 0.5)


def nu_values(nu: Any) -> Values:
    """The entries of an array are checked as they are solved, so that a bad one fails alone."""
    nu = as_values("nu", nu)
    return check_nu(nu) if type(nu) is float else nu


def warn_if_short(quantity: str, error: float, tol: float, advice: str = "") -> None:
    if not error <= tol:
        warn(f"{quantity} reached a relative error of {error:.1e}, not tol={tol:g}{advice}", ConvergenceWarning)


def check_proportions(geometry: Any, widest_ratio: float = _WIDEST_RATIO, whose: str = "solver") -> None:
    sizes = [geometry.depth] if "depth" in geometry._fields else [geometry.D - geometry.d, geometry.d]
    sizes += [geometry.r] if geometry.r else []
    if max(sizes) > widest_ratio * min(sizes):
        raise ValueError(f"the sizes of {geometry} differ by more than the {whose}'s limit of {widest_ratio:.0e} to 1")
