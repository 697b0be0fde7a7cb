"""`solve_many`: one solve for each of an array of shapes."""

import functools
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .._base import arrays
from .._base.arrays import Values
from .._base.checks import check_choice
from .._base.errors import warn_all
from .._base.names import public
from .._base.parallel import Executor, Workers
from .._base.sweep import sweep
from .._base.tolerance import check_nu, check_tol, nu_values
from .._shapes.custom import Geometry, as_shape
from .._shapes.family import Family
from .ends import NOTICEABLE, review_ends
from .solve import solver_for


@public
@dataclass(frozen=True)
class Batch:
    """Arrays in the geometry's shape. A failed shape has NaN results, and its reason in `failures` by index."""

    kt: Values
    kt_von_mises: Values
    error: Values
    converged: Values
    failures: dict[int | tuple[int, ...], str]


def _solve_one(load: str, tol: float, plane: str, shape: Family, nu: float) -> tuple[float, ...]:
    solution = solver_for(shape)(shape, load, check_nu(nu), tol, plane=plane, threads=1)
    return solution.error, solution.kt, solution.kt_von_mises, solution._disturbance()


@public
def solve_many(
    geometry: Geometry,
    load: str,
    *,
    nu: ArrayLike = 0.3,
    tol: float | None = None,
    plane: str = "stress",
    threads: int | None = None,
    executor: Executor | None = None,
    progress: bool | None = False,
) -> Batch:
    """Solve an array of shapes or a list of profiles, on threads, a `concurrent.futures` executor or a Dask client.

    The options are those of `solve`. Shapes that fail or miss `tol` are flagged, with one `ConvergenceWarning`,
    and the rest are kept.
    """
    shape, nu = as_shape(geometry, "solve_many"), nu_values(nu)
    tol = shape._solve_tol if tol is None else check_tol(tol)
    check_choice("plane", plane, ("stress", "strain"))
    plain, _ = arrays.unwrap([*shape._values, nu])
    shape._with(plain[:-1])._check_load(load)
    solve = functools.partial(_solve_one, load, tol, plane)
    done = sweep(solve, 4, shape, [nu], tol, Workers(threads, executor, progress), solver_for(shape)._shapes_a_task)
    if np.any(done.table[..., 3] > NOTICEABLE):
        worst = np.nanargmax(done.table[..., 3])
        *sizes, its_nu = (float(column.flat[worst]) for column in np.broadcast_arrays(*plain))
        warn_all(review_ends(shape._at(sizes), load, its_nu))
    return Batch(done.column(1), done.column(2), done.column(0), done.converged, done.failures)
