"""The checks and the warning that every solver shares."""

from typing import Any

from .arrays import Values, as_values
from .checks import check_number
from .errors import ConvergenceWarning, warn_all

USUAL_NU = 0.3


def check_nu(nu: Any) -> float:
    return check_number("nu", nu, -1, 0.5)


def check_tol(tol: Any) -> float:
    return check_number("tol", tol, 0, 0.5)


def nu_values(nu: Any) -> Values:
    """The entries of an array are checked as they are solved, so that a bad one fails alone."""
    nu = as_values("nu", nu)
    return check_nu(nu) if type(nu) is float else nu


def shortfall(quantity: str, error: float, tol: float, advice: str = "") -> list[Warning]:
    """One warning if the error is over the tolerance, and else none."""
    if error <= tol:
        return []
    warning = ConvergenceWarning(f"{quantity} reached a relative error of {error:.1e}, not tol={tol:g}{advice}")
    warning.quantity, warning.error, warning.tol = quantity, error, tol
    return [warning]


def warn_if_short(quantity: str, error: float, tol: float, advice: str = "") -> None:
    warn_all(shortfall(quantity, error, tol, advice))
