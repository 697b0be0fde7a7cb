"""sr.solve against NGSolve at 1e-4, sweeps of many shapes, and the sharp solve against the rounded one."""

from harness import check, peak_megabytes, race, target  # isort: split

import functools
import itertools
import statistics
import time
from typing import Any

import ngsolve
import numpy as np
import stressraiser as sr
from references import KtRow, kt_rows
from stressraiser._solver.model import Model
from stressraiser.fem._elements import peak_stress
from stressraiser.fem._mesh import make_mesh

ngsolve.SetNumThreads(1)
SHAPES_A_CASE = 5
# Element size on the arc, at its ends over that, and the mesh's grading.
MESHES = list(itertools.product((1, 0.5, 0.25, 0.12), (1, 0.25), (0.6, 0.95)))


def finite_elements(row: KtRow, settings: tuple[float, float, float], order: int) -> float:
    model = Model(row.geometry._drawing(), row.load)
    mesh = make_mesh(model, settings[0], settings[0] * settings[1], settings[2])
    return peak_stress(mesh, model, row.nu, order, arcs_only=True)[0]


def cheapest_finite_elements(row: KtRow) -> Any:
    """For this very shape and knowing the answer, the fastest mesh and order that reach 1e-4 and stay there."""
    candidates = []
    for settings in MESHES:
        good: list[tuple[float, Any]] = []
        for order in range(2, 11):
            run = functools.partial(finite_elements, row, settings, order)
            try:
                seconds, answers = race({"": run}, rounds=1)
            except RuntimeError:  # the mesher cannot manage so coarse a mesh of this shape
                break
            good = [*good, (seconds[""], run)] if abs(answers[""] / row.kt - 1) <= 1e-4 else []
            if len(good) == 2:
                candidates.append(good[0])
                break
            if not good and candidates and seconds[""] > 1.5 * min(time for time, _ in candidates):
                break
    return [run for _, run in sorted(candidates, key=lambda candidate: candidate[0])[:3]]


def against_finite_elements() -> None:
    rows = [row for row in kt_rows("kt_grid") if row.geometry._round]
    for case in dict.fromkeys(row.case for row in rows):
        own = [row for row in rows if row.case == case]
        totals, stages = np.zeros(2), np.zeros(3)
        for index in np.random.default_rng(0).choice(len(own), SHAPES_A_CASE, replace=False):
            row = own[index]
            peers = {str(i): run for i, run in enumerate(cheapest_finite_elements(row))}
            seconds, answers = race({"ours": functools.partial(sr.solve, row.geometry, row.load), **peers})
            check(abs(answers["ours"].kt / row.kt - 1) <= 1e-4, f"{row.geometry} in {row.load}")
            totals += seconds["ours"], min(seconds[name] for name in peers)
            stages += answers["ours"]._result.seconds
        ours, theirs = 1e3 * totals / SHAPES_A_CASE
        split = "assembly {:.0%}, near quadrature {:.0%}, LU {:.0%}".format(*stages / stages.sum())
        target(f"{case}: {ours:.1f} ms ({split}), NGSolve {theirs:.0f} ms", theirs / ours, at_least=10)


SWEEP = """
import sys, numpy as np, stressraiser as sr
count, threads = int(sys.argv[1]), int(sys.argv[2])
random = np.random.default_rng(0)
bars = sr.GroovedBar(random.uniform(1.05, 3, count), 1.0, np.exp(random.uniform(np.log(0.005), 0, count)))
batch = sr.solve_many(bars, "tension", threads=threads)
assert batch.converged.all() and np.allclose(batch.kt, sr.kt(bars, "tension"), rtol=5e-4)
"""


def sweeps() -> None:
    for count, threads in itertools.product((1000, 10_000), (1, 2)):
        start = time.perf_counter()
        megabytes = peak_megabytes(SWEEP, str(count), str(threads))
        rate = count / (time.perf_counter() - start)
        print(
            f"  {count:6,} grooved bars, threads={threads}: {rate:.0f} solves a second with start-up, "
            f"{megabytes:.0f} MB"
        )


def sharp_against_rounded() -> None:
    for load in ("tension", "bending", "torsion"):
        ratios = []
        for D, angle in itertools.product((1.25, 2.0), (30, 60, 90)):
            sharp, rounded = sr.GroovedBar(D, 1, 0, angle), sr.GroovedBar(D, 1, 0.01, angle)
            entries = {
                "sharp": functools.partial(sr.corner.solve, sharp, load),
                "rounded": functools.partial(sr.solve, rounded, load),
            }
            seconds, answers = race(entries, rounds=9)
            finer = sr.corner.solve(sharp, load, tol=1e-5)
            check(
                abs((answers["sharp"].K1 + answers["sharp"].K3) / (finer.K1 + finer.K3) - 1) < 1e-4,
                f"{sharp} in {load}",
            )
            ratios.append(seconds["sharp"] / seconds["rounded"])
        target(
            f"sharp over rounded (r/d = 0.01) in {load}, worst {max(ratios):.1f}, mean",
            statistics.mean(ratios),
            at_most=3,
        )


if __name__ == "__main__":
    print("The body force solver")
    against_finite_elements()
    sweeps()
    sharp_against_rounded()
