"""Crack growth against damocles, rainflow against pyLife, single cycles with retardation, and memory."""

from harness import check, peak_megabytes, race, target  # isort: split

import functools
from typing import Any

import damocles
import numpy as np
from pylife.stress import rainflow as pylife
from stressraiser import crack, growth

COUNT, THICKNESS, WIDTH, TOUGHNESS = 10_000, 0.02, 0.4, 30.0
RANDOM = np.random.default_rng(0)
DEPTHS, STRESSES = 1e-3 * RANDOM.lognormal(0, 0.3, COUNT), RANDOM.normal(250, 15, COUNT)
CONSTANTS = 1e-11 * RANDOM.lognormal(0, 0.2, COUNT)


def ours(tol: float) -> Any:
    plates, law = crack.Plate(DEPTHS, DEPTHS / 0.8, THICKNESS, WIDTH), growth.Paris(CONSTANTS, 3)
    return growth.grow(plates, "tension", law, stress_range=STRESSES, toughness=TOUGHNESS, tol=tol, threads=1).cycles


def theirs(geometry: Any, grid: int, chunk: int = 1000) -> Any:
    law = damocles.ParisLaw(CONSTANTS, 3)
    return damocles.grow(DEPTHS, STRESSES, geometry, law, TOUGHNESS, n_grid=grid, chunk_size=chunk).cycles_to_failure


def lives() -> None:
    """Each side gets the coarsest setting that keeps all its lives within the aim, and damocles its best chunks."""
    plate = damocles.NewmanRajuSurfaceCrack(THICKNESS, WIDTH / 2, aspect=0.8)
    exact = ours(1e-9)
    for name, geometry in (("the same plate", plate), ("a constant Y", damocles.SurfaceCrack())):
        converged = theirs(geometry, 3000)
        check(np.allclose(exact, converged, rtol=0.25), f"lives against {name}")
        for aim in (1e-3, 1e-4):
            tol = next(t for t in aim * np.geomspace(10, 0.01, 19) if np.abs(ours(t) / exact - 1).max() <= aim)
            grids = np.geomspace(8, 2000, 80).astype(int)
            grid = next(n for n in grids if np.abs(theirs(geometry, n) / converged - 1).max() <= aim)
            entries = {
                f"{chunk}": functools.partial(theirs, geometry, grid, chunk) for chunk in (100, 400, 1600, COUNT)
            }
            seconds, _ = race({"ours": functools.partial(ours, tol), **entries}, rounds=9)
            peer = min(seconds[chunk] for chunk in entries)
            figures = f"{1e6 * seconds['ours'] / COUNT:.2f} µs a life to {aim:g} (tol={tol:.1g})"
            target(f"{figures}, against damocles with {name} on {grid} points", peer / seconds["ours"], at_least=10)
        seconds, _ = race({"ours": lambda: ours(1e-5), "theirs": functools.partial(theirs, geometry, 250, COUNT)})
        target(
            f"both by default, {1e6 * seconds['ours'] / COUNT:.2f} µs, with {name}",
            seconds["theirs"] / seconds["ours"],
            at_least=10,
        )


def counting(size: int = 10_000_000) -> None:
    def count(detector: Any, history: Any) -> Any:
        return detector(recorder=pylife.LoopValueRecorder()).process(history).recorder

    noise = RANDOM.normal(size=size)
    for name, history in (("noise", noise), ("a smooth signal", np.convolve(noise, np.hanning(20), "same"))):
        peers = {
            kind.__name__: functools.partial(count, kind, history)
            for kind in (pylife.ThreePointDetector, pylife.FourPointDetector)
        }
        seconds, answers = race({"ours": functools.partial(growth.rainflow, history), **peers}, rounds=3)
        cycles, loops = answers["ours"], answers["FourPointDetector"]
        ranges = np.abs(loops.values_to - loops.values_from)
        check(np.allclose(np.sort(cycles.range[cycles.count == 1]), np.sort(ranges)), f"rainflow of {name}")
        figure = f"rainflow of {name}, {1e9 * seconds['ours'] / size:.1f} ns a point, against pyLife"
        target(figure, min(seconds[peer] for peer in peers) / seconds["ours"], at_least=1)


def single_cycles() -> None:
    history, law = 100 + 30 * RANDOM.normal(size=30_000), growth.Walker(1e-13, 3, 0.6)
    for body in (crack.Edge(1, 50), crack.Plate(1, 2, 10, 200)):
        run = functools.partial(growth.grow, body, "tension", law, history=history, final_size=8, threads=1)
        seconds, answers = race({"ours": functools.partial(run, retardation=growth.Willenborg(400))}, rounds=3)
        check(1.05 * run().cycles < answers["ours"].cycles < 20 * run().cycles, "retardation")
        print(f"  {type(body).__name__}: {answers['ours'].cycles / seconds['ours'] / 1e6:.0f} million cycles a second")


def memory() -> None:
    start = "from stressraiser import crack, growth as g; from scipy import stats; import sys; n = float(sys.argv[1])\n"
    runs = {
        "cycles": "r = g.Willenborg(400); g.grow(crack.Edge(1), 'tension', g.Paris(1e-19, 3), history=[0, 90, 9, 50], "
        "retardation=r, max_cycles=100 * n)",
        "samples": "part = g.CrackedPart(crack.Plate, 'tension', g.Paris(1e-12, 3), stress_range=100, final_size=8)\n"
        "sizes = dict(depth=stats.uniform(0.5, 1), half_length=2, thickness=10)\n"
        "g.failure_curve(part, sizes, [1e5, 3e5], samples=n, threads=1)",
    }
    for name, code in runs.items():
        small, large = (peak_megabytes(start + code, size) for size in ("2e5", "2e6"))
        target(f"memory for ten times the {name}, from {small:.0f} MB", large / small, at_most=1.05)


if __name__ == "__main__":
    print("Crack growth")
    lives()
    counting()
    single_cycles()
    memory()
