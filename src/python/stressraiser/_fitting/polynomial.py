"""Least squares in products of Chebyshev polynomials, with the terms chosen to suit the data.

A term is a tuple of degrees. A set of terms holds, with each, all terms of lower degrees.
"""

import functools
import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

Term = tuple[int, ...]
MOST_DEGREE = 18
_DEPENDENT = 1e-7  # a column with less than this left of it adds nothing: the points lie on a surface, or on few levels


class Polynomial(NamedTuple):
    terms: list[Term]
    coefficients: Any
    misses: Any  # weighted, at each point, of the fit to all the others

    def at(self, points: Any) -> Any:
        return self.coefficients @ Basis(points).rows(self.terms)


class Basis:
    def __init__(self, points: Any) -> None:
        self.tables = np.polynomial.chebyshev.chebvander(points.T, MOST_DEGREE).transpose(0, 2, 1).copy()

    def rows(self, terms: Sequence[Term]) -> Any:
        """[term, point]"""
        return functools.reduce(np.multiply, map(np.take, self.tables, np.transpose(terms), itertools.repeat(0)))


@functools.cache
def total_degree(size: int, most_terms: int) -> list[Term]:
    """All terms up to the highest total degree that has no more than `most_terms`, and at least the linear ones."""
    degree = max((p for p in range(1, MOST_DEGREE) if math.comb(size + p, p) <= most_terms), default=1)
    choices = itertools.combinations_with_replacement(range(size + 1), degree)
    return sorted((tuple(choice.count(k) for k in range(size)) for choice in choices), key=sum)


def _steps(term: Term, by: int) -> Iterator[Term]:
    for k, degree in enumerate(term):
        if 0 <= degree + by <= MOST_DEGREE:
            yield (*term[:k], degree + by, *term[k + 1 :])


def neighbours(terms: Iterable[Term]) -> list[Term]:
    return sorted({higher for term in terms for higher in _steps(term, 1)}.difference(terms))


def _lacking(term: Term, known: set[Term]) -> list[Term]:
    """The term, after those below it that are not known yet. They all become known."""
    if term in known:
        return []
    known.add(term)
    return [*(missing for lower in _steps(term, -1) for missing in _lacking(lower, known)), term]


def closed(terms: Any, coefficients: Any) -> Polynomial:
    """From rows of degrees in any order, which may repeat or leave gaps."""
    known: set[Term] = set()
    rows = list(map(tuple, terms.tolist()))
    sums = dict.fromkeys((term for row in sorted(rows, key=sum) for term in _lacking(row, known)), 0.0)
    for row, coefficient in zip(rows, coefficients.tolist(), strict=True):
        sums[row] += coefficient
    return Polynomial(list(sums), np.array(list(sums.values())), None)


def _left_out(residual: Any, leverage: Any) -> Any:
    return residual / np.maximum(1 - leverage, 0.02)


def plain_miss(points: Any, values: Any, terms: Sequence[Term]) -> float:
    """The root mean square of `Polynomial.misses` for the given terms: a quick measure of smoothness."""
    rows = Basis(points).rows(terms)
    solved = np.linalg.solve(rows @ rows.T + 1e-11 * len(values) * np.eye(len(terms)), rows)
    return float(np.sqrt(np.mean(_left_out(values - (solved @ values) @ rows, (solved * rows).sum(axis=0)) ** 2)))


def fit_polynomial(points: Any, values: Any, weights: Any, aim: float, patience: int = 5) -> Polynomial:
    """Adds the terms that explain most, until no miss is over `aim` or more terms would only follow the noise."""
    basis, (count, size) = Basis(points), points.shape
    orthonormal, residual, leverage = np.empty((count, count)), weights * values, np.zeros(count)
    known: set[Term] = set()
    terms: list[Term] = []
    used: list[Term] = []
    added, best, stalls = _lacking((0,) * size, known), (math.inf, 0, 0, residual), 0
    while added and stalls < patience and len(used) + len(added) <= max(0.65 * count, 1):
        for term, row in zip(added, basis.rows(added) * weights, strict=True):
            before, done = math.sqrt(row @ row), orthonormal[: len(used)]
            row -= (done @ row) @ done
            row -= (done @ row) @ done
            if (length := math.sqrt(row @ row)) > _DEPENDENT * before:
                orthonormal[len(used)] = row = row / length
                residual, leverage = residual - (row @ residual) * row, leverage + row * row
                used.append(term)
        terms += added
        misses = _left_out(residual, leverage)
        score, stalls = float(np.mean(misses**4)), stalls + 1
        if score < best[0]:
            best, stalls = (score, len(terms), len(used), misses), 0
        if np.abs(misses).max() <= aim:
            break
        # Two steps along an axis too, since symmetry can make every other coefficient vanish.
        leaps = {leap for term in terms if max(term) == sum(term) for leap in _steps(term, 2) if max(leap) == sum(leap)}
        candidates = sorted(leaps.difference(terms).union(neighbours(terms)))
        if not candidates:
            break
        rows, done = basis.rows(candidates) * weights, orthonormal[: len(used)]
        whole = (rows * rows).sum(axis=1)
        rows -= (rows @ done.T) @ done
        gains = (rows @ residual) ** 2 / ((rows * rows).sum(axis=1) + 1e-10 * whole + 1e-300)
        added = []
        for index in np.argsort(-gains, kind="stable"):
            added += _lacking(candidates[index], known)
            if len(added) > len(terms) // 7:
                break
    terms, used = terms[: best[1]], used[: best[2]]
    done = orthonormal[: len(used)]
    solved = np.linalg.solve(done @ (basis.rows(used) * weights).T, done @ (weights * values))
    coefficients = dict(zip(used, solved, strict=True))
    return Polynomial(terms, np.array([coefficients.get(term, 0.0) for term in terms]), best[3])


def least_certain(
    known: Any, candidates: Any, terms: Sequence[Term], count: int, weights: Any = 1.0, interest: Any = 1.0
) -> list[int]:
    """The candidates at which a fit to the known points is least certain, each given those before it.

    `weights` are those of the known points, and `interest` those that the candidates would get.
    """
    rows = Basis(known).rows(terms) * weights
    scales, directions = np.linalg.eigh(rows @ rows.T)
    spread = (Basis(candidates).rows(terms) * interest).T @ (directions / np.sqrt(np.maximum(scales, 0) + 1e-8))
    variance, chosen = (spread * spread).sum(axis=1), []
    learnt = np.empty((count, len(candidates)))
    for k in range(min(count, len(candidates))):
        chosen.append(best := int(np.argmax(variance)))
        learnt[k] = (spread @ spread[best] - learnt[:k, best] @ learnt[:k]) / math.sqrt(1 + max(variance[best], 0))
        variance -= learnt[k] ** 2
        variance[best] = -math.inf
    return chosen


@functools.cache
def _powers_of_chebyshev(degree: int) -> list[tuple[int, float]]:
    powers = np.polynomial.chebyshev.cheb2poly([0] * degree + [1])
    return [(power, factor) for power, factor in enumerate(powers.tolist()) if factor]


def horner_form(polynomial: Polynomial, order: Sequence[int]) -> tuple[list[int], list[float]]:
    """See Polynomial in src/cpp/formulas/surrogate.hpp. `order` lists the axes from the innermost outwards."""
    powers = {
        tuple(term[k] for k in reversed(order)): coefficient
        for term, coefficient in zip(polynomial.terms, polynomial.coefficients.tolist(), strict=True)
    }
    for k in range(len(order)):
        series, powers = powers, dict.fromkeys(powers, 0.0)
        for term, coefficient in series.items():
            for power, factor in _powers_of_chebyshev(term[k]):
                powers[*term[:k], power, *term[k + 1 :]] += factor * coefficient
    return _nested(powers)


def _nested(powers: dict[Term, float]) -> tuple[list[int], list[float]]:
    counts, previous = list[int](), (-1,) * len(next(iter(powers)))
    for term in sorted(powers, reverse=True):
        changed = next(k for k in range(len(term)) if term[k] != previous[k])
        opened = changed + 1 if counts else 0  # the sums from this level inwards start with this term
        counts += [degree + 1 for degree in term[opened:]]
        previous = term
    return counts, [powers[term] for term in sorted(powers, reverse=True)]


def horner_form_at(
    counts: list[int], coefficients: list[float], size: int, axis: int, value: float
) -> tuple[list[int], list[float]]:
    """With the value put in for one of the `size` axes, which moves to the outermost place."""
    lengths, place, powers = iter(counts), size - 1 - axis, dict[Term, float]()

    def terms(outer: Term) -> Iterator[Term]:
        for degree in reversed(range(next(lengths))):
            yield from terms((*outer, degree)) if len(outer) < size - 1 else [(*outer, degree)]

    for term, coefficient in zip(terms(()), coefficients, strict=True):
        rest = (0, *term[:place], *term[place + 1 :])
        powers[rest] = powers.get(rest, 0.0) + coefficient * value ** term[place]
    return _nested(powers)
