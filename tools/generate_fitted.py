"""Fit the tables of method="fitted" to this project's solver, on all processors.

Finished rows of solves are kept in the cache folder, so an interrupted run resumes. Delete that folder after a
change to the solver. The finite-element reference values play no part here.
"""

import argparse
import hashlib
import itertools
import math
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
import stressraiser as sr
from scipy.interpolate import CubicSpline
from stressraiser._base.files import replacing
from stressraiser._base.shipped_table import FOLDER
from stressraiser._formulas import tables
from stressraiser._formulas.cases import CASES, ShapeAndLoad
from stressraiser._formulas.tables import ANGLE_AXIS, DEPTH_AXIS, NU_AXIS, RADIUS_AXIS, Axis
from tqdm import tqdm

TOLERANCE = 1e-5


def knots(axis: Axis) -> Any:
    return axis.start + axis.step * np.arange(axis.cells + 1)


def angles(case: ShapeAndLoad) -> Any:
    return tables.ANGLE_POLE * (1 - 2 ** -knots(ANGLE_AXIS)) if case.has_angle else np.array([90.0])


def poisson_ratios(case: ShapeAndLoad) -> Any:
    chebyshev = (1 - np.cos(np.pi * (np.arange(4) + 0.5) / 4)) / 2
    return NU_AXIS.start + NU_AXIS.step * chebyshev if case.depends_on_nu else np.array([0.3])


def solve_node(case: ShapeAndLoad, depth: float, radius: float, angle: float, nu: float) -> tuple[float, float]:
    """log2(Kt - 1) and log2(r times the gradient), for a = 1."""
    geometry = case.kind(2 + 2 * depth, 2.0, radius, *[angle] * case.has_angle)
    # The gradient and ln(Kt - 1) of blunt shapes magnify the solver's error, and such shapes solve quickly.
    tolerance = TOLERANCE if min(depth / radius, 1 / radius) > 1 else TOLERANCE / 10
    solution = sr.Solution(geometry, case.load, nu, tolerance, "stress")
    if solution.error > 3 * TOLERANCE:
        raise RuntimeError(f"{geometry} in {case.load} reached only {solution.error:.1e}")
    return math.log2(solution.kt - 1), math.log2(solution.stress_gradient * radius)


def solve_row(job: tuple[ShapeAndLoad, float, Path]) -> Any:
    """All the nodes of one depth, as [radius, angle, nu, quantity]."""
    case, depth, cache = job
    layout = repr((depth, RADIUS_AXIS, angles(case), poisson_ratios(case), TOLERANCE))
    path = cache / f"{case.shape}-{case.load}-{hashlib.sha256(layout.encode()).hexdigest()[:16]}.npy"
    if path.exists():
        return np.load(path)
    row = np.empty((RADIUS_AXIS.cells + 1, len(angles(case)), len(poisson_ratios(case)), 2))
    for (i, radius), (j, angle) in itertools.product(enumerate(2 ** knots(RADIUS_AXIS)), enumerate(angles(case))):
        if j and depth <= radius * (1 - math.sin(math.radians(angle) / 2)):
            row[i, j] = row[i, 0]  # the arc does not reach the flanks
        else:
            row[i, j] = [solve_node(case, depth, radius, angle, nu) for nu in poisson_ratios(case)]
    with replacing(path) as draft, draft.open("wb") as file:
        np.save(file, row)
    return row


def to_coefficients(values: Any, position: int, axis: Axis, nodes: Any) -> Any:
    """The B-spline coefficients, along one axis, of the not-a-knot spline through the values."""
    if values.shape[position] == 1:
        return values
    fine = np.linspace(axis.start, knots(axis)[-1], 3 * axis.cells + 1)
    change = np.linalg.lstsq(axis.basis(fine), CubicSpline(nodes, np.eye(len(nodes)))(fine), rcond=None)[0]
    return np.moveaxis(np.tensordot(change, values, (1, position)), 0, position)


def fit(case: ShapeAndLoad, values: Any) -> dict[str, Any]:
    for position, axis in enumerate((DEPTH_AXIS, RADIUS_AXIS, ANGLE_AXIS)):
        values = to_coefficients(values, position, axis, knots(axis))
    values = to_coefficients(values, 3, NU_AXIS, poisson_ratios(case))
    growth = 1 - sr.corner.exponents(angles(case))[2 if case.load == "torsion" else 0]
    return {
        tables.table_name(case, "kt"): values[..., 0].astype(np.float32),
        tables.table_name(case, "gradient"): values[..., 1].astype(np.float32),
        tables.table_name(case, "growth"): to_coefficients(growth, 0, ANGLE_AXIS, knots(ANGLE_AXIS)),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cache", type=Path, default=Path("build/fitted"), help="default: %(default)s")
    parser.add_argument("--workers", type=int, help="default: one for each processor")
    parser.add_argument("--output", type=Path, default=FOLDER, help="a folder")
    options = parser.parse_args()
    options.cache.mkdir(parents=True, exist_ok=True)
    jobs = [(case, float(depth), options.cache) for case in CASES for depth in 2 ** knots(DEPTH_AXIS)]
    with ProcessPoolExecutor(options.workers) as pool:
        rows = list(tqdm(pool.map(solve_row, jobs), total=len(jobs), unit="row"))
    archive: dict[str, Any] = {}
    for case in CASES:
        archive |= fit(case, np.array([row for job, row in zip(jobs, rows, strict=True) if job[0] == case]))
    tables.TABLE.write(archive, options.output)


if __name__ == "__main__":
    main()
