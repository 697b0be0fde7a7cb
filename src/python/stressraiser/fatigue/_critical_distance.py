"""Kf by the theory of critical distances, on the solver's stress field. Many shapes share a fitted formula."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base.arrays import Values
from .._base.elementwise import extent
from .._fitting.sampler import Quantity
from .._formulas.kt import on_demand
from .._formulas.measures import AtPeaks
from .._shapes.family import Family
from .._solver.field import LARGEST_FIELD_NU, StressField
from .._solver.model import Model as SolverModel
from .._solver.solid_field import Peak, SolidField
from ._mean_stress import Floats
from ._models import Model, Root

_CRITICAL_STRESS = Quantity("the stress at the critical distance")
_STRETCH, _DEGREE = 4, 8  # of the series in which many lengths share a few depths


@dataclass(frozen=True)
class _BelowPeaks(AtPeaks):
    """The length comes last in a row."""

    method: Any = None

    def solve(self, model: SolverModel, nu: float, tol: float) -> _core.Result:
        return super().solve(model, min(nu, LARGEST_FIELD_NU), tol)

    def other(
        self, quantity: Quantity, model: SolverModel, result: _core.Result, notches: Any, row: Sequence[float]
    ) -> Any:
        field = StressField(model, result.field.enriched(10, 1), min(row[-2], LARGEST_FIELD_NU), 0.0)
        return self._mean(field.below(notches, self.method._depths * row[-1]), True, row[-1])

    def other_in_solid(self, quantity: Quantity, field: SolidField, peak: Peak, row: Sequence[float]) -> float:
        """The worst under this peak or a lower one, since a lower peak's stress may fall away more slowly."""
        depths = self.method._depths * row[-1] / field.solid.radius
        rivals = [own for own in field.peaks.values() if 0.6 * peak.value <= own.value <= peak.value]
        stresses = np.array([field.below(own, depths) for own in rivals])
        return self._mean(stresses, peak == field.peak, row[-1]).max().item()

    def _mean(self, stresses: Any, starts_with_highest: bool, length: float) -> Any:
        stresses = stresses @ self.method._weights
        if starts_with_highest and np.isnan(stresses[0]):
            raise ValueError(f"length is {length:g}, so the depth of {self.method.__name__} lies outside the part")
        return np.where(stresses > 1e-3, stresses, 1e-3)


@dataclass(frozen=True)
class _CriticalDistance(Model):
    length: Values
    _depths: ClassVar[Any]  # over the length
    _weights: ClassVar[Any]

    @classmethod
    def _at_root(cls, root: Root, shape: Family, load: str, nu: float, *constants: Floats) -> Floats:
        lengths = np.asarray(constants[0])
        low, high = extent(lengths)
        if not low < high:
            return cls._of_lengths(root, np.array([max(high, 0.0)]))[0] + 0 * lengths
        # The stress falls over the radius and more slowly further down, so it is smooth in this logarithm.
        stretched = np.log1p(_STRETCH * lengths / root.radius)
        series = np.polynomial.Chebyshev.interpolate(
            lambda own: cls._of_lengths(root, np.expm1(own) * root.radius / _STRETCH, floor=0.0),
            _DEGREE,
            extent(stretched),
        )
        return np.maximum(series(stretched), 1.0)

    @classmethod
    def _of_lengths(cls, root: Root, lengths: NDArray[np.float64], floor: float = 1.0) -> NDArray[np.float64]:
        stresses = root.under.below(np.append(0, np.outer(lengths, cls._depths)))
        if np.isnan(stresses).any():
            raise ValueError(f"length is {lengths.max():g}, so the depth of {cls.__name__} lies outside the part")
        return np.maximum(root.kt * (stresses[1:].reshape(len(lengths), -1) @ cls._weights) / stresses[0], floor)

    @classmethod
    def _formula(cls, load: str, threads: int | None, shape: Family, nu: Any, *constants: Any) -> Any:
        shape._check_load(load)
        measure = _BelowPeaks(shape._with(()), load, (_CRITICAL_STRESS,), cls)
        return np.maximum(on_demand(measure, shape, nu, shape._formula_tol, threads, *constants)[1], 1.0)


class PointMethod(_CriticalDistance):
    """Kf is the principal stress at the depth length / 2 below the peak, and at least 1."""

    _depths, _weights = np.array([0.5]), np.array([1.0])


_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(24)


class LineMethod(_CriticalDistance):
    """Kf is the mean principal stress down to the depth 2 length below the peak, and at least 1."""

    # Squaring the nodes crowds them to the surface, where the stress falls fastest.
    _depths, _weights = (_NODES + 1) ** 2 / 2, _WEIGHTS * (_NODES + 1) / 2
