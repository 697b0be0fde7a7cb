"""Random variables as functions of independent standard normal ones (Nataf's model)."""

import functools
import hashlib
import math
import numbers
from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtr

from .. import _core
from .._checks import check_number

MOST_VARIABLES = 1000


@functools.lru_cache(maxsize=4096)
def stream_key(seed: int, name: str) -> int:
    """A variable's stream depends on its name alone, so that other variables change nothing."""
    return int.from_bytes(hashlib.blake2b(f"{seed}/{name}".encode(), digest_size=8).digest(), "little")


class Marginal:
    def __init__(self, name: str, distribution: Any) -> None:
        if not (hasattr(distribution, "dist") and hasattr(distribution, "ppf")):
            raise TypeError(
                f"variable {name!r} must be a number or a frozen scipy.stats distribution such as norm(10, 0.1), "
                f"not {type(distribution).__name__}"
            )
        with np.errstate(all="ignore"):
            median = distribution.median()
        if np.ndim(median) or not math.isfinite(median):
            raise ValueError(f"the distribution of {name!r} needs single, valid parameters, such as a positive scale")
        self.distribution = distribution
        # (mean, deviation, exponential) where the C++ generator can make the variable directly.
        self.direct: tuple[float, float, bool] | None = None
        if distribution.dist.name == "norm":
            self.direct = float(median), float(distribution.std()), False
        elif distribution.dist.name == "lognorm" and distribution.support()[0] == 0:
            self.direct = math.log(median), math.log(distribution.ppf(ndtr(1)) / median), True

    def from_normal(self, z: Any) -> Any:
        if self.direct:
            mean, deviation, exponential = self.direct
            return np.exp(mean + deviation * z) if exponential else mean + deviation * z
        # Each tail from its own end, where it keeps its digits.
        values, upper, tail = np.empty(np.shape(z)), z > 0, np.maximum(ndtr(-np.abs(z)), 1e-300)
        values[upper], values[~upper] = self.distribution.isf(tail[upper]), self.distribution.ppf(tail[~upper])
        return values


class Variables:
    def __init__(self, variables: Mapping[str, Any], correlation: Mapping[tuple[str, str], float]) -> None:
        if len(variables) > MOST_VARIABLES:
            raise ValueError(f"{len(variables):,} variables are over the limit of {MOST_VARIABLES:,}")
        fixed = {name: value for name, value in variables.items() if isinstance(value, numbers.Real)}
        self.fixed = {name: check_number(f"variable {name!r}", value) for name, value in fixed.items()}
        self.names = sorted(set(variables) - set(fixed))
        self.marginals = {name: Marginal(name, variables[name]) for name in self.names}
        self.linked = [name for name in self.names if any(name in pair for pair in correlation)]
        self.factor = self._cholesky_factor(correlation)

    def _cholesky_factor(self, correlation: Mapping[tuple[str, str], float]) -> Any:
        matrix = np.eye(len(self.linked))
        for pair, value in correlation.items():
            if len(set(pair)) != 2 or not set(pair) <= set(self.names):
                raise ValueError(f"the correlation of {pair!r} must be between two different random variables")
            if correlation.get((pair[1], pair[0]), value) != value:
                raise ValueError(f"the correlation of {pair!r} is given twice, with different values")
            i, j = map(self.linked.index, pair)
            matrix[i, j] = matrix[j, i] = self._normal_correlation(
                pair, check_number(f"the correlation of {pair!r}", value)
            )
        try:
            return np.linalg.cholesky(matrix)
        except np.linalg.LinAlgError:
            raise ValueError(f"the correlations among {', '.join(self.linked)} contradict each other") from None

    def _normal_correlation(self, pair: tuple[str, str], wanted: float) -> float:
        """The correlation of the underlying normals that gives the variables the wanted one."""
        z, weights = np.polynomial.hermite_e.hermegauss(40)
        weights = np.outer(weights, weights) / math.tau

        def standardised(name: str, normal: Any) -> Any:
            values = self.marginals[name].from_normal(normal)
            values = values - (weights * values).sum()
            return values / math.sqrt((weights * values**2).sum())

        def reached(rho: float) -> float:
            second = standardised(pair[1], rho * z[:, None] + math.sqrt(1 - rho * rho) * z)
            return float((weights * first * second).sum())

        first = standardised(pair[0], z[:, None] + 0 * z)
        low, high = reached(-1), reached(1)
        if not low + 1e-9 < wanted < high - 1e-9:
            raise ValueError(
                f"the correlation of {pair!r} must lie strictly between {low:.3g} and {high:.3g}, not at {wanted:g}"
            )
        return float(brentq(lambda rho: reached(rho) - wanted, -1, 1))

    def from_normal(self, normal: Mapping[str, Any]) -> dict[str, Any]:
        correlated = dict(normal)
        if self.linked:
            correlated.update(zip(self.linked, self.factor @ [normal[name] for name in self.linked], strict=True))
        return {name: self.marginals[name].from_normal(z) for name, z in correlated.items()}

    def draw(self, seed: int, first: int, size: int) -> dict[str, Any]:
        drawn, normal = {}, {}
        for name, marginal in self.marginals.items():
            if marginal.direct and name not in self.linked:
                drawn[name] = _core.normals(stream_key(seed, name), first, size, *marginal.direct)
            else:
                normal[name] = standard_normals(seed, name, first, size)
        return drawn | self.from_normal(normal)


def standard_normals(seed: int, name: str, first: int, size: int) -> Any:
    return _core.normals(stream_key(seed, name), first, size, 0.0, 1.0, False)
