"""crack.solve against LAPACK's LU and against triangular dislocations, and crack.sif against NumPy."""

from harness import check, race, target  # isort: split

import functools
import math
import statistics
from typing import Any

import cutde.fullspace
import numpy as np
from references import crack_rows
from scipy.linalg import lu_factor
from scipy.spatial import Delaunay
from stressraiser import crack

NU = 0.3


def against_factorisation() -> None:
    matrix = np.asfortranarray(np.random.default_rng(0).standard_normal((3000, 3000)))
    ratios, times = [], []
    for row in crack_rows():
        entries = {
            "ours": functools.partial(crack.solve, row.crack, row.load, threads=1),
            "LU": lambda: lu_factor(matrix, check_finite=False),
        }
        seconds, answers = race(entries, rounds=2)
        check(
            abs(answers["ours"].deepest / math.sqrt(math.pi * row.crack.depth) / row.factor - 1) < 0.02, str(row.crack)
        )
        ratios.append(seconds["ours"] / seconds["LU"])
        times.append(seconds["ours"])
    target(
        f"median solve, {statistics.median(times):.2f} s (longest {max(times):.1f} s), in LUs of order 3000",
        statistics.median(ratios),
        at_most=2,
    )


def dislocations(rings: int) -> float:
    """K of the unit circular crack, from its volume: far more accurate than the opening at the front."""
    radii = np.sin(np.pi / 2 * np.arange(1, rings + 1) / rings)  # finer towards the front
    points = np.concatenate(
        [[0], *(r * np.exp(2j * np.pi * (np.arange(6 * k) + 0.5 * k) / (6 * k)) for k, r in enumerate(radii, 1))]
    )
    corners = np.stack([points.real, points.imag, 0 * points.real], axis=1)
    triangles = corners[Delaunay(corners[:, :2]).simplices]
    areas = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])[:, 2] / 2
    strain = cutde.fullspace.strain_matrix(triangles.mean(axis=1), triangles, NU)[:, :3, :, 2]
    stress = 2 * strain[:, 2] + 2 * NU / (1 - 2 * NU) * strain.sum(axis=1)
    volume = abs(areas @ np.linalg.solve(stress, np.ones(len(areas))))
    return 2 / math.sqrt(math.pi) * volume / (8 * (1 - NU) / 3)


def against_dislocations() -> None:
    exact = 2 / math.sqrt(math.pi)
    entries = {f"cutde, {6 * n * n} triangles": functools.partial(dislocations, n) for n in (4, 8, 16)}
    seconds, answers = race(
        {"ours": lambda: crack.solve(crack.Embedded(1, 1), "tension", threads=1).deepest, **entries}, rounds=3
    )
    errors = {name: abs(answer / exact - 1) for name, answer in answers.items()}
    for name, time in seconds.items():
        check(errors[name] < 0.3, name)
        print(f"  {name:24} {1e3 * time:8.1f} ms, error {errors[name]:.1e}")
    target("faster than cutde's coarsest mesh", min(seconds[name] for name in entries) / seconds["ours"], at_least=1)
    target(
        "more accurate than its finest",
        min(errors[name] for name in entries) / max(errors["ours"], 1e-16),
        at_least=100,
    )


def numpy_newman_raju(a: Any, c: Any, t: Any, width: Any, phi: Any) -> Any:
    wide, u, s = a <= c, np.minimum(a, c) / np.maximum(a, c), a / t
    sine, ss, uu = np.sin(np.radians(phi)), s * s, u * u
    m1 = np.where(wide, 1.13 - 0.09 * u, np.sqrt(u) * (1 + 0.04 * u))
    m2 = np.where(wide, 0.89 / (0.2 + u) - 0.54, 0.2 * uu * uu)
    m3 = np.where(wide, 0.5 - 1 / (0.65 + u) + 14 * (1 - u) ** 24, -0.11 * uu * uu)
    g = 1 + (0.1 + 0.35 * ss * np.where(wide, 1, u)) * (1 - sine) ** 2
    squares = np.where(wide, uu + (1 - uu) * sine**2, 1 - (1 - uu) * sine**2)
    below = (1 + 1.464 * u**1.65) * np.cos(np.pi * c * np.sqrt(s) / width)
    return (m1 + ss * (m2 + ss * m3)) * g * np.sqrt(np.pi * a * np.sqrt(squares) / below)


def formulas(count: int = 1_000_000, block: int = 8000) -> None:
    random = np.random.default_rng(0)
    t, phi = random.uniform(5, 20, count), random.uniform(0, 180, count)
    a = t * random.uniform(0.05, 0.8, count)
    c = a / random.uniform(0.2, 2, count)
    sizes = a, c, t, c * random.uniform(5, 50, count)
    seconds, answers = race(
        {
            "ours": lambda: crack.sif(crack.Plate(*sizes), "tension", phi=phi, method="newman_raju", threads=1),
            "fitted": lambda: crack.sif(crack.Plate(*sizes), "tension", phi=phi, threads=1),
            "NumPy, whole arrays": lambda: numpy_newman_raju(*sizes, phi),
            "NumPy, in blocks": lambda: np.concatenate(
                [numpy_newman_raju(*(v[i : i + block] for v in (*sizes, phi))) for i in range(0, count, block)]
            ),
        },
        rounds=9,
    )
    for peer in ("NumPy, whole arrays", "NumPy, in blocks"):
        check(np.allclose(answers["ours"], answers[peer], rtol=1e-12), peer)
        target(
            f"sif, {1e9 * seconds['ours'] / count:.1f} ns a point, against {peer}",
            seconds[peer] / seconds["ours"],
            at_least=5,
        )
    for k in np.flatnonzero(np.abs(phi - 90) < 72)[:5]:
        solved = crack.solve(crack.Plate(*(size[k] for size in sizes)), "tension", tol=1e-3).K(phi[k])
        check(abs(answers["fitted"][k] / solved - 1) < 5e-3, "fitted")
    figure = f"fitted, {1e9 * seconds['fitted'] / count:.1f} ns a point, in times of Newman-Raju"
    target(figure, seconds["fitted"] / seconds["ours"], at_most=1.5)


if __name__ == "__main__":
    print("Cracks")
    formulas()
    against_dislocations()
    against_factorisation()
