"""What the solution of an outline and that of a solid have in common."""

import abc
from typing import ClassVar

from .._outline.profile import Profile
from .._shapes.family import Family


class Solved(abc.ABC):
    kt: float
    """The largest principal stress on the surface (for an outline in torsion, the largest shear stress)."""
    kt_von_mises: float
    """The largest von Mises stress over the nominal von Mises stress."""
    error: float
    """An estimate of the relative error of `kt`."""
    converged: bool
    unknowns: int
    _shapes_a_task: ClassVar[int]  # in a sweep: enough to hide the cost of handing them out

    def __init__(
        self,
        geometry: Family | Profile,
        load: str,
        nu: float,
        tol: float,
        plane: str = "stress",
        threads: int | None = None,
    ) -> None:
        self.geometry, self.load, self.nu, self.tol, self._plane = geometry, load, nu, tol, plane
        self.kt, self.kt_von_mises, self.error, self.unknowns = self._solve(threads)
        self.converged = self.error <= tol

    @abc.abstractmethod
    def _solve(self, threads: int | None) -> tuple[float, float, float, int]:
        """Kt, the von Mises Kt, the error and the unknowns."""

    def _disturbance(self) -> float:
        """Of the stress at the ends as they were drawn, if the part has been lengthened."""
        return 0.0

    def _warnings(self) -> list[Warning]:
        return []

    def __repr__(self) -> str:
        return f"Solution(kt={self.kt:.7g}, error={self.error:.1e}, converged={self.converged})"

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self.geometry, self.load, self.nu, self.tol, self._plane)
