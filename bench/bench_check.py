"""Checking a shaft of ten notches against NGSolve; a million load cases; more notches; and the best fillet."""

from harness import check, peak_megabytes, race, target  # isort: split

import functools
import itertools
import time
from pathlib import Path
from typing import Any

import ngsolve
import numpy as np
import stressraiser as sr
from stepped_shafts import element_peaks, shaft

TOL = 5e-4
LOADS = "tension", "bending", "torsion"


def verdict(repeats: int = 1, tol: float = TOL) -> list[Any]:
    """The whole check, from the corners to the safety factors."""
    loads = {"amplitude": {"moment": 2e5}, "mean": {"force": 1e4, "torque": 3e5}}
    found = sr.assess(shaft(repeats), sr.fatigue.Peterson(0.15), smooth_limit=320, strength=700, tol=tol, **loads)
    return sorted(found.notches, key=lambda notch: notch.position[0])


def peaks_of(notches: list[Any]) -> Any:
    """[load, notch], for a unit load."""
    d = np.array([notch.diameter for notch in notches])
    return (
        np.array([[notch.kt[load] for notch in notches] for load in LOADS]) / np.pi * [4 / d**2, 32 / d**3, 16 / d**3]
    )


def fastest_elements(part: sr.Profile, load: str, places: Any, truth: Any) -> dict[str, Any]:
    """Knowing the answer, which no user does. On each mesh, the least order that meets the tolerance."""
    passed = []
    for root, corner, grading in itertools.product((1.0, 0.5, 0.25), (1.0, 0.3, 0.1), (0.6, 0.9)):
        for order in range(3, 9):
            settings, start = (
                {"order": order, "root_size": root, "corner_size": corner, "grading": grading},
                time.time(),
            )
            error = np.abs(element_peaks(part, [load], places, **settings) / truth - 1).max()
            if error <= TOL:
                passed.append((time.time() - start, settings))
            if error <= TOL or any(seconds < time.time() - start for seconds, _ in passed):
                break
    return min(passed, key=lambda own: own[0])[1]


def ten_notches() -> None:
    part, places = shaft(), [notch.position for notch in verdict()]
    truth = element_peaks(part, LOADS, places)
    best = {load: fastest_elements(part, load, places, own) for load, own in zip(LOADS, truth, strict=True)}
    seconds, answers = race(
        {
            "elements": lambda: np.vstack([element_peaks(part, [load], places, **best[load]) for load in LOADS]),
            "defaults": lambda: [sr.fem.solve(part, load).kt for load in LOADS],
            "ours": verdict,
        },
        rounds=3,
    )
    for name, peaks in (("elements", answers["elements"]), ("ours", peaks_of(answers["ours"]))):
        check((error := np.abs(peaks / truth - 1).max()) <= TOL, f"the peaks of {name}")
        print(f"  {name}: {seconds[name]:.3f} s, within {error:.1e} of fine elements")
    print(f"  the elements' best settings: {best}")
    target("ten notches, three loads, against the best elements", seconds["elements"] / seconds["ours"], at_least=20)
    target("the same against sr.fem at its defaults", seconds["defaults"] / seconds["ours"], at_least=20)


def million_cases() -> None:
    rng, count = np.random.default_rng(0), 1_000_000
    part, sizes = sr.analyse(shaft(), threads=1), {"force": 4e4, "moment": 2e5, "torque": 4e5}
    steel = sr.Material(320, strength=700, yield_stress=550, model=sr.fatigue.Peterson(0.15))
    shoulders = sr.ShoulderedBar(40, rng.uniform(25, 35, count), rng.uniform(0.5, 2, count))
    diagram = sr.Diagram([(-20, 0), (95, 1), (300, 0)])

    def loads(*names: str, least: float = 0) -> dict[str, Any]:
        return {name: sizes[name] * rng.uniform(least, 1, count) for name in names}

    works = {
        "three loads": (loads("force", "moment"), loads("torque"), 1),
        "three loads, the moment a diagram": (loads("force", "moment"), loads("torque"), diagram),
        "an amplitude and a mean of each, of either sign": (loads(*sizes, least=-1), loads(*sizes, least=-1), 1),
    }
    for name, (amplitude, mean, along) in works.items():

        def case(k: int | slice, amplitude: Any = amplitude, mean: Any = mean, along: Any = along) -> dict[str, Any]:
            own = {load: values[k] * (along if load == "moment" else 1) for load, values in amplitude.items()}
            return {"amplitude": own, "mean": {load: values[k] for load, values in mean.items()}}

        seconds, answers = race(
            {
                "safety": functools.partial(part.safety, steel, **case(slice(None))),
                "kt": functools.partial(sr.kt, shoulders, "bending", threads=1),
            }
        )
        verdicts = [part.assess(steel, **case(k)).safety for k in range(0, count, 50_000)]
        check(np.allclose(answers["safety"][::50_000], verdicts, rtol=1e-3), name)
        title = f"a million cases of {name}, {seconds['safety']:.2f} s, in millions of points of kt"
        target(title, seconds["safety"] / seconds["kt"], at_most=200)

    code = (
        "import sys; sys.path.append(sys.argv[2]); import numpy as np, stressraiser as sr, stepped_shafts\n"
        "loads = np.linspace(1, 2, int(sys.argv[1])); part = sr.analyse(stepped_shafts.shaft(), threads=1)\n"
        "steel = sr.Material(320, strength=700)\n"
        "part.safety(steel, amplitude={'moment': loads, 'force': loads}, mean={'torque': loads})"
    )
    tools = str(Path(__file__).resolve().parents[1] / "tools")
    small, large = (peak_megabytes(code, str(size), tools) - 16 * size / 2**20 for size in (count, 10 * count))
    target(
        f"MB beyond input and output, {small:.0f} for a million cases; more for ten million", large - small, at_most=5
    )


def more_notches() -> None:
    seconds, answers = race({str(k): functools.partial(verdict, k) for k in (1, 2, 4, 8)}, rounds=3)
    check(np.allclose(peaks_of(answers["8"])[:, 31:39], peaks_of(answers["1"])[:, 1:9], rtol=2 * TOL), "80 notches")
    print("  10, 20, 40 and 80 notches:", ", ".join(f"{own:.2f} s" for own in seconds.values()))
    target("time a notch, of 80 over that of 20", seconds["8"] / seconds["2"] / 4, at_most=1.5)


def fillets() -> None:
    shoulder = sr.ShoulderedBar(40, 30, 1.5)
    for length, crude in ((3, 1.559), (1.5, 1.99)):
        seconds, answers = race(
            {
                "best": functools.partial(sr.best_fillet, shoulder, "bending", length=length, height=1.5),
                "solves": lambda: [sr.solve(shoulder, "bending") for _ in range(100)],
            }
        )
        best = answers["best"]
        check(best.kt < crude and abs(sr.fem.solve(best.profile, "bending").kt / best.kt - 1) < TOL, "the best fillet")
        title = f"best_fillet in {length} x 1.5, Kt = {best.kt:.3f} in {seconds['best']:.2f} s, in solves"
        target(title, 100 * seconds["best"] / seconds["solves"], at_most=2000)


if __name__ == "__main__":
    ngsolve.SetNumThreads(1)
    print(f"Checking a part ({sr.simd.active()})")
    ten_notches()
    million_cases()
    more_notches()
    fillets()
