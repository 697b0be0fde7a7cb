"""`solve`: one part, in two dimensions or in three."""

from .._base.checks import check_choice
from .._base.elementwise import thread_count
from .._base.errors import warn_all
from .._base.names import public
from .._base.tolerance import check_nu, check_tol, shortfall
from .._outline.profile import Profile
from .._shapes.custom import as_shape
from .._shapes.family import Family
from .solid_solution import SolidSolution
from .solution import Solution

_SOLVERS: dict[int, type[Solution | SolidSolution]] = {2: Solution, 3: SolidSolution}


def solver_for(shape: Family) -> type[Solution | SolidSolution]:
    return _SOLVERS[shape._dimensions]


@public
def solve(
    geometry: Family | Profile,
    load: str,
    *,
    nu: float = 0.3,
    tol: float | None = None,
    plane: str = "stress",
    threads: int | None = None,
) -> Solution | SolidSolution:
    """Solve one part by the body force method, refining until Kt has a relative error under `tol`.

    `load` is "tension", "bending", "torsion" (round parts) or "antiplane" (flat parts). `plane` is "stress" or
    "strain", for flat parts. `tol` is by default 1e-4, and 2e-3 for a three-dimensional shape, which alone uses
    `threads`. A tolerance that cannot be met gives a `ConvergenceWarning`.
    """
    shape = as_shape(geometry, "solve")._single("use solve_many")
    nu, tol = check_nu(nu), shape._solve_tol if tol is None else check_tol(tol)
    check_choice("plane", plane, ("stress", "strain"))
    part = geometry if isinstance(geometry, Profile) else shape
    solution = solver_for(shape)(part, load, nu, tol, plane=plane, threads=thread_count(threads))
    warn_all([*solution._warnings(), *shortfall("Kt", solution.error, tol)])
    return solution
