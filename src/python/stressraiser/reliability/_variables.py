"""Random variables as functions of independent standard normal ones (Nataf's model)."""

import functools
import hashlib
import numbers
from collections.abc import Mapping
from typing import Any, Protocol, TypeAlias

import numpy as np
from scipy.linalg.blas import daxpy, dscal

from .. import _core
from .._base.checks import check_number
from ._correlation import normal_correlation
from ._marginals import Marginal

MOST_VARIABLES = 1000
_SPARSE = 4  # terms in a row of the factor, up to which adding them in place beats a matrix product


@functools.lru_cache(maxsize=4096)
def stream_key(seed: int, name: str) -> int:
    """A variable's stream depends on its name alone, so that other variables change nothing."""
    return int.from_bytes(hashlib.blake2b(f"{seed}/{name}".encode(), digest_size=8).digest(), "little")


class Distribution(Protocol):
    """One of scipy.stats, of the old or the new kind."""

    def median(self) -> object: ...


Variable: TypeAlias = float | Distribution


class Variables:
    def __init__(self, variables: Mapping[str, Any], correlation: Mapping[tuple[str, str], float]) -> None:
        if len(variables) > MOST_VARIABLES:
            raise ValueError(f"{len(variables):,} variables are over the limit of {MOST_VARIABLES:,}")
        fixed = {name: value for name, value in variables.items() if isinstance(value, numbers.Real)}
        self.fixed = {name: check_number(f"variable {name!r}", value) for name, value in fixed.items()}
        self.names = sorted(set(variables) - set(fixed))
        self.marginals = {name: Marginal(name, variables[name]) for name in self.names}
        # Discrete ones first, so that their values depend on no continuous variable's normal.
        self.linked = [name for name in self.names if any(name in pair for pair in correlation)]
        self.linked.sort(key=lambda name: self.marginals[name].atoms is None)
        self.factor = self._cholesky_factor(correlation)

    def _cholesky_factor(self, correlation: Mapping[tuple[str, str], float]) -> Any:
        matrix = np.eye(len(self.linked))
        for pair, value in correlation.items():
            if len(set(pair)) != 2 or not set(pair) <= set(self.names):
                raise ValueError(f"the correlation of {pair!r} must be between two different random variables")
            if correlation.get((pair[1], pair[0]), value) != value:
                raise ValueError(f"the correlation of {pair!r} is given twice, with different values")
            i, j = map(self.linked.index, pair)
            matrix[i, j] = matrix[j, i] = normal_correlation(
                pair,
                self.marginals[pair[0]],
                self.marginals[pair[1]],
                check_number(f"the correlation of {pair!r}", value),
            )
        try:
            return np.linalg.cholesky(matrix)
        except np.linalg.LinAlgError:
            raise ValueError(f"the correlations among {', '.join(self.linked)} contradict each other") from None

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
            elif name in self.linked:
                normal[name] = standard_normals(seed, name, first, size)
            else:  # at once, while its normals are in the cache
                drawn[name] = marginal.from_normal(standard_normals(seed, name, first, size))
        if np.count_nonzero(self.factor) > _SPARSE * len(self.linked):
            return drawn | self.from_normal(normal)
        for row, name in reversed(list(enumerate(self.linked))):  # so that each may overwrite its own normals
            z = normal[name] if self.factor[row, row] == 1 else dscal(self.factor[row, row], normal[name])
            for column in np.flatnonzero(self.factor[row, :row]).tolist():
                z = daxpy(normal[self.linked[column]], z, a=self.factor[row, column])
            drawn[name] = self.marginals[name].from_normal(z)
        return drawn


def standard_normals(seed: int, name: str, first: int, size: int) -> Any:
    return _core.normals(stream_key(seed, name), first, size, 0.0, 1.0, False)
