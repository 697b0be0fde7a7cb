"""The correlation of two normal variables that gives their functions a wanted one (Nataf's model)."""

import math
from collections.abc import Callable

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtr

from ._marginals import Marginal

_REACH = 8.5  # standard deviations
_MOST_STEPS = 300  # with more, a variable is smooth enough for Gauss's rule


def _of_smooth(first: Marginal, second: Marginal) -> Callable[[float], float]:
    z, weights = np.polynomial.hermite_e.hermegauss(40)
    weights = np.outer(weights, weights) / math.tau
    # The nodes beyond this weigh under 1e-14, and would each need SciPy.
    is_kept = np.hypot(z[:, None], z) < 8
    one, other = (grid[is_kept] for grid in np.meshgrid(z, z, indexing="ij"))
    weights = weights[is_kept]

    def standardised(marginal: Marginal, normal: np.ndarray) -> np.ndarray:
        values = marginal.from_normal(normal, is_one_of_many=True)
        values = values - weights @ values
        return values / math.sqrt(weights @ values**2)

    weighted = weights * standardised(first, one)
    return lambda rho: float(weighted @ standardised(second, rho * one + math.sqrt(1 - rho * rho) * other))


def _of_stepped(first: Marginal, second: Marginal) -> Callable[[float], float]:
    """Given the second's normal value, the chance of each step of the first is known. Cells end on every step."""
    assert first.atoms is not None
    near = np.abs(first.atoms.borders) < _REACH
    borders, rises = first.atoms.borders[near], np.diff(first.atoms.values)[near]
    others = second.atoms.borders if second.atoms else []
    edges = np.unique(np.clip([*np.linspace(-_REACH, _REACH, 3401), *borders, *-borders, *others], -_REACH, _REACH))
    z = (edges[1:] + edges[:-1]) / 2
    weights = np.abs(np.diff(ndtr(-np.abs(edges))))
    deviations = [values - weights @ values for values in (first.from_normal(z), second.from_normal(z))]
    scale = math.sqrt((weights @ deviations[0] ** 2) * (weights @ deviations[1] ** 2))

    def reached(rho: float) -> float:
        expected = rises @ ndtr((rho * z - borders[:, None]) / math.sqrt(max(1 - rho * rho, 1e-30)))
        return float(weights @ (expected * deviations[1])) / scale if scale else 0.0

    return reached


def normal_correlation(pair: tuple[str, str], first: Marginal, second: Marginal, wanted: float) -> float:
    def steps(marginal: Marginal) -> float:
        return float(np.sum(np.abs(marginal.atoms.borders) < _REACH)) if marginal.atoms else math.inf

    first, second = sorted((first, second), key=steps)
    reached = (_of_stepped if steps(first) <= _MOST_STEPS else _of_smooth)(first, second)
    low, high = reached(-1), reached(1)
    if not low + 1e-9 < wanted < high - 1e-9:
        raise ValueError(
            f"the correlation of {pair!r} must lie strictly between {low:.3g} and {high:.3g}, not at {wanted:g}"
        )
    return float(brentq(lambda rho: reached(rho) - wanted, -1, 1))
