"""Solve shapes on the faces and corners of the shipped tables' ranges, for tests/test_shipped_tables.py.

No table was fitted to these solves, and they are finer than those that were. It takes about five minutes.
"""

import csv
import warnings
from collections.abc import Iterator
from typing import Any

import crack_samples
import numpy as np
import stressraiser as sr
from random_cracks import BODIES, front_angles, loads_of
from references import DATA
from stressraiser._formulas import solid_tables, tables
from stressraiser._formulas.cases import CASES
from stressraiser._shapes import NAMED

TARGET = DATA / "table_edges.csv"
NOTCHES, SOLIDS, CRACKS = 24, 12, 10  # for each table


def on_edges(name: str, count: int, axes: int) -> Any:
    """Points of the unit cube. Each coordinate is at an end with the chance 0.7, and one always is."""
    random = np.random.default_rng(list(name.encode()))
    is_at_end = random.random((count, axes)) < 0.7
    is_at_end[np.arange(count), random.integers(axes, size=count)] = True
    shares = random.random((count, axes))
    return np.where(is_at_end, shares.round(), shares).tolist()


def between(low: float, high: float, share: float) -> float:
    share = 1e-9 + (1 - 2e-9) * share  # so that round-off leaves it inside
    return low * (high / low) ** share if low > 0 else high * share


def row(table: str, body: Any, load: str, nu: float, phi: Any, values: Any, error: float) -> list[Any]:
    sizes, phi, values = (" ".join(map(repr, np.ravel(own).tolist())) for own in (body._values, phi, values))
    return [table, type(body).__name__, sizes, load, nu, phi, values, f"{error:.1e}"]


def notches() -> Iterator[list[Any]]:
    for case in CASES:
        for shares in on_edges(str(case), NOTCHES, 4):
            depth, r, angle, nu = (between(*own[1:], s) for own, s in zip(tables.TABLE.ranges, shares, strict=True))
            shape = case.kind(*(1 / (1 - depth), 1, r, angle)[: len(case.kind._fields)])
            found = sr.solve(shape, case.load, nu=nu, tol=1e-5)
            yield row(tables.TABLE.name, shape, case.load, nu, [], found.kt, found.error)


def solids() -> Iterator[list[Any]]:
    for kind in NAMED.values():
        for load in ("tension", "bending", "torsion"):
            for table, ratios in zip(solid_tables.tables_of(kind, load), kind._table_ratios, strict=True):
                for *shares, nu in on_edges(table.name, SOLIDS, len(ratios) + 1):
                    sizes = {"D": 1.0}
                    for ratio, share in zip(ratios, shares, strict=True):
                        if ratio.over in sizes:  # it cuts a corner off the others' ranges
                            sizes[ratio.under] = max(sizes[ratio.under], sizes[ratio.over] / ratio.high * (1 + 1e-9))
                        else:
                            high = min(ratio.high, 1.5 * ratio.settled)
                            sizes[ratio.over] = sizes[ratio.under] * between(ratio.low, high, share)
                    shape, nu = kind(**sizes), between(*tables.NU[1:], nu)
                    found = sr.solve(shape, load, nu=nu, tol=5e-4, threads=1)
                    yield row(table.name, shape, load, nu, [], found.kt, found.error)


def cracks() -> Iterator[list[Any]]:
    for name in BODIES:
        for shares in on_edges(name, CRACKS, crack_samples.axes_of(name)):
            body, nu = crack_samples.body_at(name, np.clip(shares, 1e-9, 1 - 1e-9))
            loads = [load for load in loads_of(body) if isinstance(load, str)]
            for load, found in zip(loads, sr.crack.solve(body, loads, nu=nu, tol=1e-3, threads=1), strict=True):
                phi = front_angles(found)
                phi = phi[np.linspace(0, len(phi) - 1, min(len(phi), 5)).astype(int)]
                yield row(f"cracks/{name}", body, load, nu, phi, found.K(phi), found.error)


if __name__ == "__main__":
    warnings.simplefilter("ignore", sr.ConvergenceWarning)  # each row has its error
    with TARGET.open("w", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(["table", "kind", "sizes", "load", "nu", "phi", "values", "error"])
        for rows in (notches, solids, cracks):
            writer.writerows(rows())
