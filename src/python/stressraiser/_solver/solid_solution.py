"""The result of `solve` for a three-dimensional shape."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, cast

import numpy as np
from numpy.typing import ArrayLike

from .._base.arrays import Floats, Integers, plain_floats
from .._base.caching import computed_once
from .._base.names import public
from .._base.pictures import axes
from .._outline.faces import Solid
from .._outline.profile import Profile
from .._shapes.family import Family
from . import solid_plot
from .field import Stress
from .notches import Notch
from .solid import solve_solid
from .solid_field import PLACE, TENSOR
from .solution import Solution
from .solved import Solved

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_POINTS = 100_000


@public
@dataclass(frozen=True)
class SolidSurface:
    """Points all over the free surface, with stresses over the nominal stress.

    Each row of `quads` holds the numbers of four points, anticlockwise as seen from outside the part.
    """

    x: Floats
    y: Floats
    z: Floats
    stress: Stress
    principal: Floats
    von_mises: Floats
    quads: Integers


@public
@Solution.register  # programs may ask whether any result of `solve` is a Solution
class SolidSolution(Solved):
    """A solved cross hole or keyway. Stresses are over the nominal stress of the plain, uncut section.

    x runs along the bar from the middle of the cut, and y towards the cut, on the side that bending stretches. In
    torsion too, `kt` is the largest principal stress.
    """

    _shapes_a_task = 1

    def __init__(
        self,
        geometry: Family | Profile,
        load: str,
        nu: float,
        tol: float,
        threads: int | None = None,
        plane: str = "stress",
    ) -> None:
        super().__init__(geometry, load, nu, tol, plane, threads)

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self.geometry, self.load, self.nu, self.tol)

    def _solve(self, threads: int | None) -> tuple[float, float, float, int]:
        shape = cast(Family, self.geometry)
        shape._check_load(self.load)
        solid = cast(Solid, shape._form())
        (self._solid,) = solve_solid(shape, solid, [self.load], self.nu, self.tol, threads)
        self._scale = solid.radius
        nominal_von_mises = math.sqrt(3) if self.load == "torsion" else 1.0
        kt_von_mises = max(self._solid.find_peaks(True).values()).value / nominal_von_mises
        return self._solid.peak.value, kt_von_mises, self._solid.error, self._solid.solution.size

    @computed_once
    def peak(self) -> tuple[float, float, float]:
        """Where the stress is `kt`, as (x, y, z)."""
        return tuple((self._scale * self._solid.site(self._solid.peak)[0]).tolist())

    @computed_once
    def stress_gradient(self) -> float:
        """|d sigma / dn| / sigma at the peak, in 1 / length."""
        return self._solid.gradient(self._solid.peak) / self._scale

    @computed_once
    def notches(self) -> tuple[Notch, ...]:
        """The cut, as its one notch."""
        solid = self._solid.solid
        radius = self._scale * solid.notch_radii[solid.faces[self._solid.peak.face].notch]
        return (Notch(self.peak, radius, self.kt, self.stress_gradient, self.error),)

    def stress(self, points: ArrayLike) -> Stress:
        """The stress at points (x, y, z) within the part, to two diameters from the cut, and NaN outside it.

        It is NaN on the surface too, and down to a thousandth of the notch's radius: there use `surface`.
        """
        places = plain_floats("points", points)
        if places.ndim == 0 or places.shape[-1] != 3:
            raise ValueError(f"points must have shape (..., 3), not {places.shape}")
        if places.size > 3 * MOST_POINTS:
            raise ValueError(f"{places.size // 3:,} points are over the limit of {MOST_POINTS:,} a call")
        flat = places.reshape(-1, 3) / self._scale
        values, near = np.full((6, len(flat)), np.nan), (np.abs(flat) < 1e6).all(axis=1)
        values[:, near] = self._solid.inside(flat[near])
        return Stress(*values.reshape(6, *places.shape[:-1]))

    def surface(self) -> SolidSurface:
        """The stress on the cut and on the bar round it."""
        table, cells = self._solid.surface()
        tensor = Stress(*table[:, TENSOR].T)
        x, y, z = self._scale * table[:, PLACE].T
        return SolidSurface(x, y, z, tensor, tensor.principal, tensor.von_mises, cells)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the cut in three dimensions, coloured by principal stress, and return the matplotlib axes."""
        return solid_plot.plot(self, axes(ax))
