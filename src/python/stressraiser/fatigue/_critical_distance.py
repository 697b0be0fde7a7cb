"""Kf by the theory of critical distances, on the solver's stress field. Each new shape costs one solve."""

import functools
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from .. import _arrays
from .._arrays import Values
from .._geometry import Geometry
from .._solver.solution import solve
from ._models import Model

# Fitting a length asks for the same shapes again and again.
_solve = functools.lru_cache(maxsize=64)(solve)


@dataclass(frozen=True)
class _CriticalDistance(Model):
    length: Values
    _depths: ClassVar[Any]  # over the length
    _weights: ClassVar[Any]

    def _kf(self, geometry: Any, load: str, nu: Values, threads: int | None) -> Values:
        if isinstance(geometry, Geometry):
            return geometry._map(functools.partial(self._of_arrays, load), nu, self.length)
        return _arrays.apply(np.vectorize(functools.partial(self._of_one, geometry, load), [float]), nu, self.length)

    @classmethod
    def _of_arrays(cls, load: str, shape: Geometry, nu: Any, length: Any) -> Any:
        if shape._invalid == "raise":
            shape._require_rounded()
        void, *columns = np.broadcast_arrays(shape._impossible() | (shape.r == 0), nu, length, *shape._values)
        result = np.full(void.shape, np.nan)
        for index in np.ndindex(void.shape):
            row = [float(column[index]) for column in columns]
            if not void[index] and not np.isnan(row).any():
                result[index] = cls._of_one(shape._with(row[2:]), load, row[0], row[1])
        return result

    @classmethod
    def _of_one(cls, geometry: Any, load: str, nu: float, length: float) -> float:
        stress = _solve(geometry, load, nu=float(nu))._below_peak(cls._depths * length)
        if np.isnan(stress).any():
            raise ValueError(f"length is {length:g}, so the depth of {cls.__name__} lies outside {geometry}")
        return max(1.0, float(cls._weights @ stress))


class PointMethod(_CriticalDistance):
    """Kf is the principal stress at the depth length / 2 below the peak, and at least 1."""

    _depths, _weights = np.array([0.5]), np.array([1.0])


_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(24)


class LineMethod(_CriticalDistance):
    """Kf is the mean principal stress down to the depth 2 length below the peak, and at least 1."""

    # Squaring the nodes crowds them to the surface, where the stress falls fastest.
    _depths, _weights = (_NODES + 1) ** 2 / 2, _WEIGHTS * (_NODES + 1) / 2
