"""`solve_many`: one solve for each of an array of shapes."""

import functools
from dataclasses import dataclass
from typing import Any

from .._arrays import Values
from .._checks import check_choice
from .._geometry import Geometry
from .._parallel import Workers
from .._sweep import sweep
from .model import physics_for
from .settings import check_tol, nu_values
from .solution import solve_quietly


@dataclass(frozen=True)
class Batch:
    """Arrays in the geometry's shape. A failed shape has NaN results, and its reason in `failures` by index."""

    kt: Values
    kt_von_mises: Values
    error: Values
    converged: Values
    failures: dict[Any, str]


def _solve_one(load: str, tol: float, plane: str, geometry: Geometry, nu: float) -> tuple[float, float, float]:
    solution = solve_quietly(geometry, load, nu, tol, plane)
    return solution.error, solution.kt, solution.kt_von_mises


def solve_many(
    geometry: Geometry,
    load: str,
    *,
    nu: Values = 0.3,
    tol: float = 1e-4,
    plane: str = "stress",
    threads: int | None = None,
    executor: Any = None,
    progress: bool | None = False,
) -> Batch:
    """Solve every shape of an array geometry, on threads or on a `concurrent.futures` executor or Dask client.

    Shapes that fail or miss `tol` are flagged, with one `ConvergenceWarning`, and the rest are kept.
    """
    if not isinstance(geometry, Geometry):
        raise TypeError(f"solve_many takes a standard shape with array fields, not {type(geometry).__name__}")
    nu, tol = nu_values(nu), check_tol(tol)
    physics_for(geometry._round, load)
    check_choice("plane", plane, ("stress", "strain"))
    solve = functools.partial(_solve_one, load, tol, plane)
    done = sweep(solve, 3, geometry, [nu], tol, Workers(threads, executor, progress))
    return Batch(done.column(1), done.column(2), done.column(0), done.converged, done.failures)
