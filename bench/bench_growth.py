"""Ten times the points, shapes, segments and samples: the growth of time and of memory."""

from harness import check, peak_megabytes, race, target  # isort: split

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import stressraiser as sr
from scipy import stats


def points(count: int) -> Callable[[], Any]:
    radii = np.linspace(0.1, 3, count)
    return lambda: sr.kt(sr.GroovedBar(30, 20, radii), "tension", threads=1)[0]


def shapes(count: int) -> Callable[[], Any]:
    return lambda: sr.solve_many(sr.GroovedBar(30, 20, np.linspace(0.1, 3, count)), "tension", threads=1).kt[0]


def segments(count: int) -> Callable[[], Any]:
    """A shaft with a row of like grooves, unevenly spaced and too far apart to feel each other."""
    corners: list[tuple[float, ...]] = [(-100, 0), (-100, 15)]
    for k in range(count // 6):
        x = 100 * k + k**2
        corners += [(x, 15), (x, 12, 1), (x + 4, 12, 1), (x + 4, 15)]
    corners += [(x + 100, 15), (x + 100, 0)]
    return lambda: sr.solve(sr.Profile(sr.Profile.polygon(corners)), "torsion").kt


def samples(count: int) -> Callable[[], Any]:
    part = sr.reliability.NotchedPart(sr.GroovedBar, "tension", sr.fatigue.Peterson(0.2))
    variables = {"D": 40, "d": 30, "r": stats.norm(1.5, 0.1), "amplitude": stats.norm(90, 8), "strength": 300}
    return lambda: sr.reliability.failure_probability(part, variables, samples=count, seed=1, threads=1).pf


def megabytes(work: Callable[[int], Any], count: int) -> float:
    start = f"import sys; sys.path.append({str(Path(__file__).parent)!r}); import bench_growth"
    return peak_megabytes(f"{start}; bench_growth.{work.__name__}({count})()")


if __name__ == "__main__":
    print("Ten times the work")
    for work, count, agreement in (
        (points, 5_000_000, 0),
        (shapes, 500, 0),
        (segments, 18, 2e-4),
        (samples, 10**7, 0.01),
    ):
        seconds, answers = race({"few": work(count), "many": work(10 * count)}, rounds=3)
        check(abs(answers["many"] / answers["few"] - 1) <= agreement, f"ten times the {work.__name__}")
        memory = " to ".join(f"{megabytes(work, size):.0f}" for size in (count, 10 * count))
        figures = f"{count:,} {work.__name__}, {seconds['few']:.3g} to {seconds['many']:.3g} s and {memory} MB"
        if work is segments:  # one dense system
            print(f"  {figures}: {seconds['many'] / seconds['few']:.0f} times the time")
        else:
            target(f"{figures}; time", seconds["many"] / seconds["few"], at_most=12)
