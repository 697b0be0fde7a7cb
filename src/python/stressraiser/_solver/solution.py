"""`solve` and its result."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import _core
from .._caching import computed_once
from .._checks import check_choice, check_number
from .._geometry import Geometry
from . import field as columns
from .field import LARGEST_FIELD_NU, Stress, StressField
from .model import Model, Physics, Support
from .profile import Profile
from .profile_model import profile_model
from .settings import check_nu, check_proportions, check_tol, warn_if_short
from .standard import standard_model

MOST_POINTS = 10_000_000
_POINTS_AT_ONCE = 4096


@dataclass(frozen=True)
class Surface:
    """Points along the free surface, with stresses over the nominal stress.

    `along` acts in the direction of the outline, `hoop` at right angles to the drawing, and `shear` between
    the two. In bending of a round part each is its largest value round the axis. Points with the same `segment`
    form one curve.
    """

    x: Any
    y: Any
    segment: Any
    along: Any
    hoop: Any
    shear: Any
    principal: Any
    von_mises: Any


class Solution:
    """A solved part. Stresses are over the net-section nominal stress; lengths are in the part's units."""

    def __init__(self, geometry: Geometry | Profile, load: str, nu: float, tol: float, plane: str) -> None:
        self.geometry, self.load, self.nu, self.tol = geometry, load, nu, tol
        self._plane = plane
        result = self._result
        self.kt: float = result.peak[0]
        """The largest principal stress on the surface (the largest shear stress in torsion)."""
        self.kt_von_mises: float = result.von_mises
        """The largest von Mises stress over the nominal von Mises stress."""
        self.error: float = result.error + self._model.model_error(nu)
        """An estimate of the relative error of `kt`."""
        self.converged: bool = self.error <= tol
        self.unknowns: int = result.field.unknowns

    @computed_once
    def peak(self) -> tuple[float, float]:
        """Where the stress is `kt`, as (x, y)."""
        _, panel, t = self._result.peak
        x, y = self._result.field.boundary([panel], [t], 0.0)[0, :2]
        place = self._model.origin + self._model.scale * complex(x, y)
        return place.real, place.imag

    @computed_once
    def stress_gradient(self) -> float:
        """|d sigma / dn| / sigma at the peak, in 1 / length."""
        result = self._solve(min(self.nu, LARGEST_FIELD_NU), min(self.tol, 1e-6))
        return self._stress_field(result.field).relative_gradient(*result.peak[1:]) / self._model.scale

    def stress(self, points: Any, *, theta: float = 0.0) -> Stress:
        """The stress at points (x, y) of the part or its surface, and NaN outside it.

        `theta` turns a round part's plane of points about the axis, in degrees from the side that bending stretches.
        """
        points = np.asarray(points, dtype=float)
        if points.ndim == 0 or points.shape[-1] != 2:
            raise ValueError(f"points must have shape (..., 2), not {points.shape}")
        if points.size > 2 * MOST_POINTS:
            raise ValueError(f"{points.size // 2:,} points are over the limit of {MOST_POINTS:,} a call")
        turn = np.radians(check_number("theta", theta))
        flat = points.reshape(-1, 2)
        values = np.full((6, len(flat)), np.nan)
        finite = np.flatnonzero(np.isfinite(flat).all(axis=1))
        for start in range(0, len(finite), _POINTS_AT_ONCE):
            rows = finite[start : start + _POINTS_AT_ONCE]
            values[:, rows] = self._field.at((flat[rows] @ [1, 1j] - self._model.origin) / self._model.scale)
        if self._model.physics == Physics.RING_BENDING:
            values *= np.repeat([np.cos(turn), np.sin(turn)], [4, 2])[:, None]
        return Stress(*values.reshape(6, *points.shape[:-1]))

    def surface(self) -> Surface:
        """The stress along the free surface; of a symmetric part, along the share with x >= 0 or y >= 0."""
        segments = self._field.panels[:, columns.SEGMENT].astype(int)
        free = np.flatnonzero([self._model.pieces[segment].support == Support.FREE for segment in segments])
        t = np.linspace(-1, 1, 25)
        values = self._field.boundary(np.repeat(free, len(t)), np.tile(t, len(free)))
        place = self._model.origin + self._model.scale * (values[columns.X] + 1j * values[columns.Y])
        stresses = values[columns.ALONG : columns.DISPLACEMENT]
        return Surface(place.real, place.imag, np.repeat(segments[free], len(t)), *stresses)

    def plot(self, ax: Any = None) -> Any:
        """Draw the outline coloured by principal stress, and return the matplotlib axes."""
        from .plot import plot_solution

        return plot_solution(self, ax)

    def __repr__(self) -> str:
        return f"Solution(kt={self.kt:.7g}, error={self.error:.1e}, converged={self.converged})"

    def __reduce__(self) -> tuple[Any, ...]:
        return Solution, (self.geometry, self.load, self.nu, self.tol, self._plane)

    @computed_once
    def _model(self) -> Model:
        if isinstance(self.geometry, Profile):
            return profile_model(self.geometry, self.load)
        return standard_model(self.geometry, self.load)

    def _below_peak(self, depths: Any) -> Any:
        """The principal stress at depths along the normal through the peak."""
        _, panel, t = self._result.peak
        along = self._result.field.boundary([panel], [t], 0.0)[0]
        return self.stress(
            np.add(self.peak, np.outer(depths, [-along[columns.TANGENT_Y], along[columns.TANGENT_X]]))
        ).principal

    @property
    def _thickness_ratio(self) -> float:
        return self.nu if self._plane == "strain" else 0.0

    def _solve(self, nu: float, tol: float) -> _core.Result:
        return self._model.problem(nu).solve(
            self._thickness_ratio, max(tol - self._model.model_error(nu), tol / 4, 1e-9)
        )

    @computed_once
    def _result(self) -> _core.Result:
        return self._solve(self.nu, self.tol)

    def _stress_field(self, field: _core.Field) -> StressField:
        return StressField(self._model, field, min(self.nu, LARGEST_FIELD_NU), self._thickness_ratio)

    @computed_once
    def _field(self) -> StressField:
        result = self._result if self.nu <= LARGEST_FIELD_NU else self._solve(LARGEST_FIELD_NU, self.tol)
        return self._stress_field(result.field.enriched(12, 3))


def solve_quietly(geometry: Geometry | Profile, load: str, nu: float, tol: float, plane: str) -> Solution:
    nu, tol = check_nu(nu), check_tol(tol)
    check_choice("plane", plane, ("stress", "strain"))
    if isinstance(geometry, Geometry):
        geometry = geometry._single("use solve_many")
        geometry._require_rounded()
        check_proportions(geometry)
    elif not isinstance(geometry, Profile):
        raise TypeError(f"solve takes a shape such as GroovedBar, or a Profile, not {type(geometry).__name__}")
    return Solution(geometry, load, nu, tol, plane)


def solve(
    geometry: Geometry | Profile, load: str, *, nu: float = 0.3, tol: float = 1e-4, plane: str = "stress"
) -> Solution:
    """Solve one part by the body force method, refining until Kt has a relative error under `tol`.

    `load` is "tension", "bending", "torsion" (round parts) or "antiplane" (flat parts). `plane` is "stress" or
    "strain", for flat parts. A tolerance that cannot be met gives a `ConvergenceWarning`.
    """
    solution = solve_quietly(geometry, load, nu, tol, plane)
    warn_if_short("Kt", solution.error, solution.tol)
    return solution
