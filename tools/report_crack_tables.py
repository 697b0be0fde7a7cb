"""Compare crack.sif with the solvers and the references, for docs/accuracy.md. It takes about 20 minutes."""

import argparse
import pickle
import warnings
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
import stressraiser as sr
from doc_tables import publish
from random_cracks import BODIES, front_angles, loads_of, random_crack
from references import notch_crack_rows
from stressraiser import crack
from stressraiser.crack._at_notch import wall_relief
from stressraiser.crack._root import root_of

COUNT = 60


def solved(name: str, seed: int, index: int, cache: Path) -> tuple[Any, float, list[Any]]:
    body, nu = random_crack(name, np.random.default_rng([seed, BODIES.index(name), index]))
    path = cache / f"{name}-{seed}-{index}.pickle"
    if not path.exists():
        with warnings.catch_warnings(action="ignore", category=sr.ConvergenceWarning):
            path.write_bytes(pickle.dumps(crack.solve(body, loads_of(body), nu=nu, tol=1e-3, threads=1)))
    return body, nu, pickle.loads(path.read_bytes())


def misses(body: Any, nu: float, solutions: list[Any], method: str = "fitted") -> list[float]:
    """For each load, in per cent of the front's largest K."""
    found = []
    for load, solution in zip(loads_of(body), solutions, strict=False):
        expected = solution.K(phi := front_angles(solution))
        miss = crack.sif(body, load, phi=phi, nu=nu, method=method) - expected
        found.append(100 * np.abs(miss).max() / np.abs(expected).max())
    return found


def report_tables(seed: int, cache: Path) -> None:
    table = []
    with ProcessPoolExecutor() as pool:
        for name in BODIES:
            cases = [job.result() for job in [pool.submit(solved, name, seed, k, cache) for k in range(COUNT)]]
            found = np.array([misses(*case) for case in cases])
            short = sum(not all(solution.converged for solution in case[2]) for case in cases)
            table.append([f"`{name}`", *(f"{v:.2f}" for v in (np.median(found), *found.max(axis=0))), short])
    header = ["Body", "Median", "Largest: first load", "Second load", "A decaying stress", "Solves short of `tol`"]
    publish("accuracy.md", "crack-tables", header, table)


def report_notches() -> None:
    groups: dict[str, list[Any]] = {}
    for body, load, expected in notch_crack_rows():
        depths = body.depth * np.geomspace(0.1, 1.3, 200)
        fitted = crack.sif(crack.AtNotch(body.shape, np.append(depths, body.depth)), load)[-1]
        found = np.array([crack.solve(body, load, tol=1e-4).deepest, fitted])
        groups.setdefault(f"`{type(body.shape).__name__}`, {load}", []).append(100 * np.abs(found / expected - 1))
    table = [[name, len(rows), *(f"{v:.4f}" for v in np.max(rows, axis=0))] for name, rows in groups.items()]
    publish("accuracy.md", "crack-notches", ["Case", "Rows", "`solve`, %", "`sif` fitted over depth, %"], table)


def report_semi_ellipses() -> None:
    """The notch's stress on a crack in a flat surface, with `wall_relief`, wherever the true K can be found."""
    depths, table = (0.03, 0.1, 0.25, 0.5, 1.0, 3.0, 10.0), []
    for shape in (
        sr.HalfPlaneStep(3, 1),
        sr.HalfPlaneNotch(1, 1, 0),
        sr.HalfPlaneNotch(10, 1),
        sr.HalfPlaneNotch(30, 1, 0),
    ):
        root = root_of(shape, "tension", 0.3)
        ratios = [
            crack.solve(crack.Edge(a), root.opening_stress).deepest
            * wall_relief(root.fall(a), 1e6, 90)
            / crack.solve(crack.AtNotch(shape, a), "tension").deepest
            for a in depths
        ]
        table.append([f"`{shape}`", "∞", *(f"{100 * (ratio - 1):+.1f}" for ratio in ratios)])

    def kirsch(y: Any) -> Any:
        return 1 + 0.5 / (1 + y) ** 2 + 1.5 / (1 + y) ** 4

    for slender in (0.7, 1.5, 6):
        cells = []
        for a in depths[:5]:
            bodies = crack.Plate(a, slender * a, 12), crack.PipeAxial(a, slender * a, 12, 1)
            phi = np.linspace(18, 90, 19)
            flat, hole = (crack.solve(body, kirsch, tol=2e-3).K(phi) for body in bodies)
            flat *= wall_relief(kirsch(a / 2) / kirsch(a), slender, phi)
            cells.append(f"{100 * max(flat - hole, key=abs) / hole.max():+.1f}")
        table.append(["A hole, in three dimensions", slender, *cells, "–", "–"])
    publish("accuracy.md", "crack-ellipses", ["Notch", "half_length / depth", *map("{:g}".format, depths)], table)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=3)
    parser.add_argument(
        "--cache", type=Path, default=Path("build/crack_checks"), help="delete it if the solver changes"
    )
    options = parser.parse_args()
    options.cache.mkdir(parents=True, exist_ok=True)
    report_tables(options.seed, options.cache)
    report_notches()
    report_semi_ellipses()
