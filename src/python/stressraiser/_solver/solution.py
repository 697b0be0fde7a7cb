"""The result of `solve` for a part that one outline describes."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from .._base.arrays import Floats, Integers, plain_floats
from .._base.caching import computed_once
from .._base.checks import check_number
from .._base.names import public
from .._base.pictures import axes
from .._base.tolerance import warn_if_short
from .._core import Physics, Support
from .._shapes.family import Named
from . import field as columns
from . import solution_plot
from .ends import disturbance, ends_warnings
from .field import LARGEST_FIELD_NU, Stress, StressField
from .model import Model
from .notches import Notch, Survey
from .solved import Solved

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_POINTS = 10_000_000
_POINTS_AT_ONCE = 4096


@public
@dataclass(frozen=True)
class Surface:
    """Points along the free surface, with stresses over the nominal stress.

    `along` acts in the direction of the outline, `hoop` at right angles to the drawing, and `shear` between
    the two. In bending of a round part each is its largest value round the axis. Points with the same `segment`
    form one curve.
    """

    x: Floats
    y: Floats
    segment: Integers
    along: Floats
    hoop: Floats
    shear: Floats
    principal: Floats
    von_mises: Floats


@public
class Solution(Solved):
    """A solved part. Stresses are over the net-section nominal stress; lengths are in the part's units."""

    _shapes_a_task = 16

    def _solve(self, threads: int | None) -> tuple[float, float, float, int]:
        self._thickness_ratio = self.nu if self._plane == "strain" else 0.0
        self._model = Model(self.geometry._drawing(), self.load)
        self._result = self._model.solve(self.nu, self.tol, self._thickness_ratio)
        error = self._result.error + self._model.model_error(self.nu)
        return self._result.kt, self._result.kt_von_mises, error, self._result.field.unknowns

    def _disturbance(self) -> float:
        return disturbance(self._model, self._result)

    def _warnings(self) -> list[Warning]:
        return ends_warnings(self._model, self._result, self.nu)

    @computed_once
    def peak(self) -> tuple[float, float]:
        """Where the stress is `kt`, as (x, y)."""
        place = self._model.origin + self._model.scale * complex(*self._result.notches()[0, columns.PLACE :][:2])
        return place.real, place.imag

    @computed_once
    def stress_gradient(self) -> float:
        """|d sigma / dn| / sigma at the peak, in 1 / length."""
        result = self._result.sharpened() if self.tol <= 1e-4 else self._model.solve(self.nu, 1e-4).sharpened()
        return float(result.notches()[0, columns.GRADIENT]) / self._model.scale

    @computed_once
    def notches(self) -> tuple[Notch, ...]:
        """Every concave feature from left to right, each to `tol`. One that a bent plate closes counts as opened."""
        found = Survey(self._model.drawing, self.load, self.nu, min(self.tol, 1e-3))
        notches = tuple(notch.notch() for notch in found.notches)
        warn_if_short("the Kt of a notch", max((notch.error for notch in notches), default=0), self.tol)
        return notches

    def stress(self, points: ArrayLike, *, theta: float = 0.0) -> Stress:
        """The stress at points (x, y) of the part or its surface, and NaN outside it.

        `theta` turns a round part's plane of points about the axis, in degrees from the side that bending stretches.
        """
        places = plain_floats("points", points)
        if places.ndim == 0 or places.shape[-1] != 2:
            raise ValueError(f"points must have shape (..., 2), not {places.shape}")
        if places.size > 2 * MOST_POINTS:
            raise ValueError(f"{places.size // 2:,} points are over the limit of {MOST_POINTS:,} a call")
        turn = np.radians(check_number("theta", theta))
        flat = places.reshape(-1, 2)
        values = np.full((6, len(flat)), np.nan)
        finite = np.flatnonzero(np.isfinite(flat).all(axis=1))
        for start in range(0, len(finite), _POINTS_AT_ONCE):
            rows = finite[start : start + _POINTS_AT_ONCE]
            values[:, rows] = self._field.at((flat[rows] @ [1, 1j] - self._model.origin) / self._model.scale)
        if self._model.physics == Physics.RING_BENDING:
            values *= np.repeat([np.cos(turn), np.sin(turn)], [4, 2])[:, None]
        return Stress(*values.reshape(6, *places.shape[:-1]))

    def surface(self) -> Surface:
        """The stress along the free surface; of a symmetric named shape, along the share with x >= 0 or y >= 0."""
        field, t = self._field, np.linspace(-1, 1, 25)
        segments = field.panels[:, columns.SEGMENT].astype(int)
        free = np.flatnonzero([field.pieces[segment].support == Support.FREE for segment in segments])
        values, segments = (
            field.boundary(np.repeat(free, len(t)), np.tile(t, len(free))),
            np.repeat(segments[free], len(t)),
        )
        if not isinstance(self.geometry, Named):
            values, segments = field.with_mirror_images(values, segments)
        place = self._model.origin + self._model.scale * (values[columns.X] + 1j * values[columns.Y])
        return Surface(place.real, place.imag, segments, *values[columns.ALONG : columns.DISPLACEMENT])

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the section filled with its principal stress, and return the matplotlib axes."""
        return solution_plot.plot(self, axes(ax))

    @computed_once
    def _field(self) -> StressField:
        nu = min(self.nu, LARGEST_FIELD_NU)
        result = self._result if nu == self.nu else self._model.solve(nu, self.tol)
        terms_and_levels = (10, 2) if self.tol >= 1e-4 else (12, 3)
        return StressField(self._model, result.field.enriched(*terms_and_levels), nu, self._thickness_ratio)
