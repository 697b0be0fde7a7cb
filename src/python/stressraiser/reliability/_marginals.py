"""One random variable as a function of a standard normal one."""

import contextlib
import math
import warnings
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri, ndtri_exp

from .._base.caching import computed_once
from ._quantile_table import QuantileTable

_MOST_ATOMS = 100_000
_FEWEST_TABLED = 1000  # values, which SciPy gives in about the time that a table takes to make
_FAR = 1e-9  # a tail probability below which 1 - p has lost too many digits


class Atoms(NamedTuple):
    """The values of a discrete variable, and the normal values at which it passes from one to the next."""

    values: Any
    borders: Any


class Marginal:
    """Of a frozen SciPy distribution such as norm(10, 1), or one of the newer kind such as Normal(mu=10, sigma=1)."""

    def __init__(self, name: str, distribution: Any) -> None:
        lineage = {kind.__name__ for kind in type(distribution).__mro__}
        self.is_new = hasattr(distribution, "iccdf") and not isinstance(distribution, type)
        if not (self.is_new or hasattr(distribution, "dist") or lineage & {"rv_sample", "rv_histogram"}):
            raise TypeError(
                f"variable {name!r} must be a number or a frozen scipy.stats distribution such as norm(10, 0.1), "
                f"not {type(distribution).__name__}"
            )
        with np.errstate(all="ignore"):
            median = distribution.median()
        if np.ndim(median) or not math.isfinite(median):
            raise ValueError(f"the distribution of {name!r} needs single, valid parameters, such as a positive scale")
        self.distribution, self.median, law = distribution, float(median), getattr(distribution, "dist", distribution)
        is_discrete = "DiscreteDistribution" in lineage if self.is_new else hasattr(law, "pmf")
        self.atoms = self._atoms(law) if is_discrete else None
        # (mean, deviation, exponential) where the C++ generator can make the variable directly.
        self.direct: tuple[float, float, bool] | None = None
        if "Normal" in lineage or getattr(law, "name", "") == "norm":
            self.direct = (
                self.median,
                float(distribution.standard_deviation() if self.is_new else distribution.std()),
                False,
            )
        elif getattr(law, "name", "") == "lognorm" and distribution.support()[0] == 0:
            self.direct = math.log(median), math.log(distribution.ppf(ndtr(1)) / median), True

    def _method(self, old: str, new: str) -> Callable[[Any], Any]:
        return getattr(self.distribution, new if self.is_new else old)

    def _quantile(self, side: int, tail: Any) -> Any:
        """Each tail from its own end, where it keeps its digits."""
        return (self._method("isf", "iccdf") if side > 0 else self._method("ppf", "icdf"))(tail)

    def _atoms(self, law: Any) -> Atoms | None:
        low, high = map(float, self.distribution.support())
        if hasattr(law, "xk"):
            values = law.xk + (low - law.xk[0])
            chances = law.pk
        else:
            reach = 20 + 8 * float(self._quantile(1, 1e-9) - self._quantile(-1, 1e-9))
            if not reach < _MOST_ATOMS:
                return None  # as good as continuous
            values = np.arange(max(low, self.median - reach), min(high, self.median + reach) + 0.5)
            chances = self.distribution.pmf(values)
        values, chances = values[chances > 0].astype(float), chances[chances > 0]
        below, above = np.cumsum(chances)[:-1], np.cumsum(chances[::-1])[::-1][1:]
        return Atoms(values, np.where(below < above, ndtri(below), -ndtri(above)))

    def from_normal(self, z: Any, is_one_of_many: bool = False) -> Any:
        if self.direct:
            mean, deviation, exponential = self.direct
            return np.exp(mean + deviation * z) if exponential else mean + deviation * z
        if self.atoms:
            return self.atoms.values[np.searchsorted(self.atoms.borders, z)]
        return self._table(z) if is_one_of_many or np.size(z) >= _FEWEST_TABLED else self._by_scipy(z)

    @computed_once
    def _table(self) -> QuantileTable:
        low, high = map(float, self.distribution.support())
        return QuantileTable(self._by_scipy, (low, high))

    def __getstate__(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if name != "_table"}

    def _by_scipy(self, z: Any) -> Any:
        values, tail = np.empty(np.shape(z)), np.maximum(ndtr(-np.abs(z)), 1e-300)
        for side, own in ((1, z > 0), (-1, ~(z > 0))):
            if (far := own & (tail < _FAR)).any() and (table := self._far_tails[side]):
                values[far], own = np.interp(side * z[far], *table), own & ~far
            values[own] = self._quantile(side, tail[own])
        return values

    @computed_once
    def _far_tails(self) -> dict[int, tuple[Any, Any] | None]:
        """Where SciPy inverts 1 - p, or fails in another way, a table of values against |z| from the density."""
        tables: dict[int, tuple[Any, Any] | None] = dict.fromkeys((1, -1))
        for side, end in zip((-1, 1), self.distribution.support(), strict=True):
            with warnings.catch_warnings(), np.errstate(all="ignore"), contextlib.suppress(AttributeError):
                warnings.simplefilter("ignore")
                with contextlib.suppress(ArithmeticError, ValueError, RuntimeError):
                    if np.isfinite(self._quantile(side, 10.0 ** -np.array([12, 17, 30, 100, 300]))).all():
                        continue
                start = float(self._quantile(side, _FAR))
                steps = abs(start - float(self._quantile(side, 3 * _FAR))) * np.expm1(np.linspace(0, 70, 14_001))
                places = start + side * steps[steps < abs(end - start)]
                density = np.nan_to_num(self.distribution.logpdf(places), nan=-np.inf, posinf=-np.inf, neginf=-np.inf)
                shares = np.logaddexp(density[1:], density[:-1]) + np.log(np.abs(np.diff(places)))
                beyond = np.logaddexp.accumulate(shares[::-1])[::-1]
                known = np.flatnonzero(np.isfinite(beyond))
                tables[side] = np.zeros(1), np.array([start])
                if known.size:
                    tables[side] = -ndtri_exp(beyond[known] - beyond[0] + math.log(_FAR)), places[known]
        return tables
