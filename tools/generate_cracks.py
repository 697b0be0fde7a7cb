"""Fit the tables of crack.sif's method "fitted" to this project's solvers, on all processors.

Every solve is kept in the cache folder, so an interrupted run resumes. Delete that folder after a change to the
solver. The reference values play no part here.
"""

import argparse
from pathlib import Path
from typing import Any

import crack_samples
import numpy as np
from crack_samples import SHARES, STRIPS
from numpy.polynomial import chebyshev
from stressraiser import _core, crack
from stressraiser._base.elementwise import evaluate
from stressraiser._base.shipped_table import FOLDER
from stressraiser._fitting.polynomial import Basis, Polynomial, closed, fit_polynomial, horner_form
from stressraiser.crack._tables import DEGREES, KERNEL_BODIES, TABLES

SOLVES = {
    "Plate": 1024, "Bar": 448, "BarEmbedded": 1408, "PipeCircumferential": 1280, "PipeAxial": 896, "Edge": 64,
    "Through": 64,
}  # fmt: skip
AXES = 6  # along the front, and then the crack's own: see src/cpp/formulas/crack_table.hpp
VARYING = {
    "Plate": [1, 2, 3], "Bar": [1, 2, 4], "BarEmbedded": [1, 2, 3, 4], "PipeCircumferential": [1, 2, 3, 4],
    "PipeAxial": [1, 2, 3], "Edge": [2], "Through": [2],
}  # fmt: skip
PRUNED = 0.06  # of the aim
# The terms that are left for one nu, so that a plate is about as fast as a handbook's formula.
THINNED = {("Plate", "tension"): 180, ("Plate", "bending"): 260}
SCALE_AIM = 0.03  # in log2: the responses make up the rest


def coordinates(name: str, samples: list[dict[str, Any]]) -> Any:
    """[sample, phi, axis], from the kernel that will evaluate the table."""
    sizes = np.array([[*sample["sizes"], np.inf, 0.0][:4] for sample in samples]).T[..., None]
    phi, nu = np.degrees([sample["phi"] for sample in samples]), np.array([[sample["nu"]] for sample in samples])
    one = 0.0, *horner_form(Polynomial([(0,) * AXES], np.ones(1), None), range(AXES))
    kernels = (_core.crack_table_kernel(KERNEL_BODIES[name], [one, one], range(AXES), k) for k in range(AXES))
    return np.stack([evaluate(kernel, [*sizes, phi, nu, 1.0]).values for kernel in kernels], axis=-1)


def columns_of(name: str, samples: list[dict[str, Any]]) -> dict[str, Any]:
    """[sample, phi] for each degree, and for each named load that `crack._fitted.tabled` reads from one column."""
    weights, kind = np.array([sample["weights"] for sample in samples]), getattr(crack, name)
    columns = {str(degree): weights[:, degree] for degree in range(DEGREES)}

    def series(load: str, sizes: list[float]) -> Any:
        body = kind(*sizes)
        at_mouth = body._stress_at_mouth(load)
        return chebyshev.chebinterpolate(lambda t: body._stress(load, (t + 1) / 2) / at_mouth, DEGREES - 1)

    for load in kind._loads[: 2 if kind._breaks_surface else 1]:
        columns[load] = np.einsum("sd,sdp->sp", [series(load, sample["sizes"]) for sample in samples], weights)
    return columns


def along_front(name: str, along: Any, values: Any, degree: int) -> Any:
    """Each sample's Chebyshev series. K has a boundary layer at a free surface, which is not followed closely."""
    interest = np.sqrt(np.gradient(SHARES))
    if name not in STRIPS and getattr(crack, name)._breaks_surface:
        interest *= np.interp(SHARES, (0.91, 0.95, 1), (1, 0.3, 0.05))
    return np.array([chebyshev.chebfit(x, y, degree, w=interest) for x, y in zip(along, values, strict=True)])


def degree_along(name: str, column: str) -> int:
    if name in STRIPS:
        return STRIPS.index(name)
    least = 9 if name == "BarEmbedded" else 7
    return max(least, int(column) + 3) if column.isdigit() else least - (name == "Plate")


def pruned(found: Polynomial, points: Any, values: Any, weights: Any, least: float) -> tuple[Any, Any]:
    """Fitted again without the highest terms that are under `least`, which cost time and follow the solver's noise."""
    large = np.abs(found.coefficients) * np.median(weights) > least
    large[0] = True
    terms = closed(np.array(found.terms)[large], found.coefficients[large]).terms
    return np.array(terms), np.linalg.lstsq((Basis(points).rows(terms) * weights).T, values * weights, rcond=1e-6)[0]


def fit_column(name: str, column: str, at: Any, values: Any) -> tuple[Any, Any]:
    """Terms and coefficients. The aim is relative to the front's largest K, or for high degrees to a uniform load's."""
    largest = np.abs(values[:, SHARES <= 0.9] if name not in ("BarEmbedded", *STRIPS) else values).max(axis=1)
    high = column.isdigit() and int(column) > 1
    aim = (1e-4 if high else 1e-6) if name in STRIPS else 1.5e-3 if high and name in ("Plate", "Bar") else 6e-4
    varying = VARYING[name] + [AXES - 1] * (name not in STRIPS)
    terms, coefficients = [], []
    for degree, series in enumerate(along_front(name, at[..., 0], values, degree_along(name, column)).T):
        weights = np.ones(len(at)) if high else 1 / largest
        found = fit_polynomial(at[:, 0, varying], series, weights, aim, patience=12)
        kept, values = pruned(found, at[:, 0, varying], series, weights, aim * PRUNED)
        rows = np.zeros((len(kept), AXES), np.uint8)
        rows[:, 0], rows[:, varying] = degree, kept
        terms.append(rows)
        coefficients.append(values)
    return np.concatenate(terms), np.concatenate(coefficients)


def thinned(terms: Any, at: Any, values: Any, count: int) -> tuple[Any, Any]:
    """Drops the highest terms that the whole front misses least. Those that differ in nu alone go together."""
    every = closed(terms, np.zeros(len(terms))).terms
    places = np.r_[0:12:3, 12:18:2, 18, 19, 22, 25, 30]
    inner, values = SHARES[places] <= 0.81, values[:, places]
    weights = np.interp(SHARES[places], (0, 0.1, 0.81, 0.94, 1), (2.5, 1, 1, 0.25, 0.05)) / np.abs(
        values[:, inner]
    ).max(1, keepdims=True)
    rows, wanted = Basis(at[:, places].reshape(-1, AXES)).rows(every) * weights.ravel(), (values * weights).ravel()
    inverse = np.linalg.inv(rows @ rows.T + 1e-10 * (rows[0] @ rows[0]) * np.eye(len(rows)))
    solved, groups = inverse @ (rows @ wanted), dict[Any, list[int]]()
    for k, term in enumerate(every):
        groups.setdefault(term[:-1], []).append(k)

    def loss(key: Any) -> float:
        own = groups[key]
        return solved[own] @ np.linalg.solve(inverse[np.ix_(own, own)], solved[own])

    while len(groups) > count:
        held = {(*key[:k], key[k] - 1, *key[k + 1 :]) for key in groups for k in range(AXES - 1)}
        for k in groups.pop(min(sorted(groups.keys() - held), key=loss)):
            solved, inverse = (
                solved - inverse[k] * solved[k] / inverse[k, k],
                inverse - np.outer(inverse[k], inverse[k] / inverse[k, k]),
            )
    kept = sorted(k for own in groups.values() for k in own)
    rows, emphasis = rows[kept], np.ones(len(wanted))
    for _ in range(4):  # Lawson's iteration, towards the least largest miss
        solved = np.linalg.solve((rows * emphasis) @ rows.T, rows @ (emphasis * wanted))
        misses = np.abs(solved @ rows - wanted)
        emphasis *= 1 + misses / np.quantile(misses, 0.99)
    return np.array(every, np.uint8)[kept], solved


def cheapest_order(terms: Any) -> Any:
    """The innermost axis is the one that leaves Horner's scheme the fewest rows, and so on outwards."""
    order, left = [], list(range(AXES - 1))
    while len(left) > 1:
        order.append(min(left, key=lambda k: len(np.unique(terms[:, [j for j in left if j != k]], axis=0))))
        left.remove(order[-1])
    return np.array([*order, *left, AXES - 1])


def fit(name: str, samples: list[dict[str, Any]]) -> dict[str, Any]:
    at, columns = coordinates(name, samples), columns_of(name, samples)
    varying = VARYING[name]
    level = np.log2(np.average(columns["0"], axis=1, weights=np.gradient(SHARES)))
    scale = fit_polynomial(at[:, 0, varying], level, np.ones(len(at)), SCALE_AIM * (3 if name == "Plate" else 1))
    terms = np.zeros((len(scale.terms), AXES), np.uint8)
    terms[:, varying] = scale.terms
    table = {"scale": scale.coefficients, "scale terms": terms}
    factor = 2 ** scale.at(at[:, 0, varying])[:, None]
    for column, values in columns.items():
        terms, coefficients = fit_column(name, column, at, values / factor)
        if (name, column) in THINNED:
            terms, coefficients = thinned(terms, at, values / factor, THINNED[name, column])
        table |= {column: coefficients.astype(np.float32), f"{column} terms": terms}
    return table | {"order": cheapest_order(table[f"{getattr(crack, name)._loads[0]} terms"])}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("bodies", nargs="*", help=f"default: {' '.join(SOLVES)}")
    parser.add_argument("--cache", type=Path, default=Path("build/crack_samples"), help="default: %(default)s")
    parser.add_argument("--workers", type=int, help="default: one for each processor")
    parser.add_argument("--output", type=Path, default=FOLDER, help="a folder")
    options = parser.parse_args()
    counts = {name: SOLVES[name] for name in options.bodies or SOLVES}
    crack_samples.complete(options.cache, counts, options.workers)
    for name in counts:
        TABLES[name].write(fit(name, crack_samples.stored(options.cache, name)), options.output)


if __name__ == "__main__":
    main()
