"""The work that bench_release.py times, in terms that every release has.

Run as a script, it reads the name of a workload from each line and answers with its seconds and some of its values.
"""

import functools
import json
import sys
import time
from collections.abc import Callable
from typing import Any

import harness  # noqa: F401  # isort: split
import numpy as np
import stressraiser as sr
from scipy import stats

POINTS, SAMPLES, SHAPES, SWEEP = 10_000_000, 5_000_000, 20, 200
ROUND_CASES = [
    f"{kind} {load}" for kind in ("GroovedBar", "ShoulderedBar") for load in ("tension", "bending", "torsion")
]


@functools.cache
def points() -> list[np.ndarray]:
    """D, d, r, angle and nu, from all over the tables."""
    random = np.random.default_rng(0)
    D = random.uniform(10, 100, POINTS)
    d = D * (1 - np.exp(random.uniform(np.log(0.01), np.log(0.95), POINTS)))
    r = d / 2 * np.exp(random.uniform(np.log(0.001), np.log(10), POINTS))
    return [D, d, r, random.uniform(0, 150, POINTS), random.uniform(0.1, 0.45, POINTS)]


def parts() -> list[tuple[float, float, float]]:
    random = np.random.default_rng(1)
    sizes = random.uniform(22, 50, SHAPES), [20.0] * SHAPES, np.exp(random.uniform(np.log(0.1), np.log(5), SHAPES))
    return [tuple(map(float, row)) for row in zip(*sizes, strict=True)]


def shoulder(D: float, d: float, r: float) -> sr.Profile:
    corners = [(-200, 0), (-200, d / 2), (0, d / 2, r), (0, D / 2), (200, D / 2), (200, 0)]
    return sr.Profile(sr.Profile.polygon(corners))


def prepared(name: str) -> Callable[[], Any]:
    work, *words = name.split()
    if work in ("pass", "kt", "kt2", "arrays"):
        D, d, r, angle, nu = points()
        return {
            "pass": lambda: D + d,
            "kt": lambda: sr.kt(sr.GroovedBar(D, d, r), "tension", threads=1),
            "kt2": lambda: sr.kt(sr.GroovedBar(D, d, r), "tension", threads=2),
            "arrays": lambda: sr.kt(sr.GroovedBar(D, d, r, angle), "tension", nu=nu, threads=1),
        }[work]
    if work == "monte_carlo":
        part = sr.reliability.NotchedPart(sr.GroovedBar, "tension", sr.fatigue.Peterson(0.2))
        normals = {"D": (40, 0.05), "d": (30, 0.05), "r": (1.5, 0.1), "amplitude": (80, 8), "strength": (300, 20)}
        variables = {size: stats.norm(*parameters) for size, parameters in normals.items()}
        options = {"samples": SAMPLES, "seed": 1, "threads": 1, "progress": False}
        return lambda: [sr.reliability.failure_probability(part, variables, **options).pf]
    if work == "crack":
        body, load = getattr(sr.crack, words[0])(*map(float, words[2:])), words[1]
        return lambda: [sr.crack.solve(body, load, tol=1e-3, threads=1).deepest]
    kind, load, sizes = getattr(sr, words[0]), words[1], parts()
    if work == "solve":
        return lambda: [sr.solve(kind(*row), load).kt for row in sizes]
    if work in ("named", "profile"):
        make, sizes = shoulder if work == "profile" else kind, [(D, d, min(r, (D - d) / 3)) for D, d, r in sizes]
        return lambda: [sr.solve(make(*row), load).kt for row in sizes]
    if work == "sweep":
        return lambda: sr.solve_many(kind(30, 20, np.linspace(0.8, 1.2, SWEEP)), load, threads=1).kt
    solutions = [sr.solve(kind(*row), load) for row in sizes]
    if work == "gradient":
        return lambda: [solution.stress_gradient for solution in solutions]
    return lambda: [solution.stress([0.0, 9.8]).principal for solution in solutions]


if __name__ == "__main__":
    for line in sys.stdin:
        run = prepared(line)
        start = time.perf_counter()
        values = run()
        seconds = time.perf_counter() - start
        print(json.dumps([seconds, np.asarray(values)[:: 1 + len(values) // 1000].tolist()]), flush=True)
        del values
