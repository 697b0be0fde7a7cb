"""The work that bench_release.py times, in terms that the earlier release has too.

Run as a script, it reads the name of a workload from each line and answers with its seconds and some of its values.
"""

import functools
import itertools
import json
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from pathlib import Path

import harness  # noqa: F401  # isort: split
import numpy as np
import stressraiser as sr
from numpy.typing import ArrayLike
from stepped_shafts import shaft

Work = Callable[[], ArrayLike]
CALLS, SWEEP = 2000, 200
ROUND_CASES = [
    f"{kind} {load}" for kind in ("GroovedBar", "ShoulderedBar") for load in ("tension", "bending", "torsion")
]
STEEL, LAW = sr.fatigue.Peterson(0.15), sr.growth.Paris(6.9e-12, 3, length_unit="m")
_fresh = itertools.count(1)  # so that no turn meets what an earlier one has solved


def small(name: str) -> Work:
    D, d, r = np.linspace(38, 45, 8), np.linspace(28, 32, 8), np.linspace(1, 2, 8)
    call = {
        "kt": lambda: sr.kt(sr.ShoulderedBar(40.0, 30.0, 1.5), "bending"),
        "kt8": lambda: sr.kt(sr.ShoulderedBar(D, d, r), "bending"),
        "kf": lambda: sr.fatigue.kf(sr.ShoulderedBar(40.0, 30.0, 1.5), "bending", STEEL),
        "life": lambda: sr.fatigue.life(sr.ShoulderedBar(40.0, 30.0, 1.5), "bending", STEEL, 200.0, 320.0, slope=5),
        "sif": lambda: sr.crack.sif(sr.crack.Plate(2.0, 5.0, 10.0, 100.0), "tension", stress=100.0),
    }[name]
    return lambda: [call() for _ in range(CALLS)][-1]


def judged(part: sr.Profile, **options: object) -> list[float]:
    loads = {"amplitude": {"moment": 2e5}, "mean": {"force": 1e4, "torque": 3e5}}
    verdict = sr.assess(part, STEEL, smooth_limit=320, strength=700, **loads, **options)
    return sorted(notch.kt["bending"] for notch in verdict.notches if notch.kind != "plain section")


def varied(part: sr.Profile, is_whole: bool) -> sr.Profile:
    """A little larger than any before it, or with only one radius so changed."""
    factor, segments = 1 + 1e-6 * next(_fresh), list(part.outline)
    if is_whole:
        rows = ([factor * number for number in segment._row()] for segment in segments)
        return sr.Profile([sr.Arc(r[:2], r[2:4], r[4]) if len(r) == 5 else sr.Line(r[:2], r[2:]) for r in rows])
    return shaft(first_radius=factor)


def whole_part(name: str) -> Work:
    if name == "keyway":
        bar = sr.Profile(sr.Profile.polygon([(0, 0), (0, 20), (200, 20), (200, 0)]))
        features = [(100, sr.KeyedBar(40, 12, 5, 0.4 + 1e-7 * next(_fresh), 45))]
        return functools.partial(judged, bar, features=features)
    if name == "changed":
        judged(shaft())
    return functools.partial(judged, varied(shaft(), name != "changed"))


def cracked(name: str) -> Work:
    from scipy import stats

    history = np.random.default_rng(0).normal(60, 30, 16_000)
    if name == "history":
        part = sr.growth.CrackedPart(sr.HoledPlate, "tension", LAW, history=history, toughness=60, length_unit="mm")
        variables = {"width": 100, "hole": 10, "depth": stats.lognorm(0.3, scale=0.5), "cycles": 3e5}
        options = {"samples": 10, "seed": 1, "threads": 1, "progress": False}
        return lambda: [1 + sr.reliability.failure_probability(part, variables, **options).pf]
    depths = np.linspace(0.2, 0.6, 20) * (1 + 1e-9 * next(_fresh))
    flaws = sr.crack.AtNotch(sr.ShoulderedBar(40, 30, 1.5), depths, 2 * depths)
    if name == "spectrum":
        law = sr.growth.Paris(6.9e-12, 3, threshold=3, length_unit="m")
        options = {"history": history[:2000], "final_size": 4}
    else:
        law, options = LAW, {"stress_range": 100}
    return lambda: sr.growth.grow(flaws, "bending", law, **options, length_unit="mm", threads=1).cycles


def first_command(example: str) -> list[float]:
    with tempfile.TemporaryDirectory() as folder:
        description = Path(__file__).resolve().parents[1] / "examples" / example
        text = description.read_text("utf-8").replace("gearbox.dxf", description.with_suffix(".dxf").as_posix())
        Path(folder, example).write_text(text, "utf-8")
        command = [sys.executable, "-m", "stressraiser", "check", example, "-o", "report.html"]
        return [1.0 + subprocess.run(command, cwd=folder, capture_output=True, check=True).returncode]


def prepared(name: str) -> Work:
    work, *words = name.split()
    if work == "command":
        return functools.partial(first_command, "countershaft.toml" if hasattr(sr, "shaft") else "gearbox.toml")
    if work == "sweep":
        shapes = getattr(sr, words[0])(30, 20, np.linspace(0.8, 1.2, SWEEP))
        return lambda: sr.solve_many(shapes, words[1], threads=1).kt
    return {"small": small, "part": whole_part, "crack": cracked}[work](*words)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    for line in sys.stdin:
        run = prepared(line)
        start = time.perf_counter()
        values = np.ravel(run())
        seconds = time.perf_counter() - start
        print(json.dumps([seconds, values[:: 1 + len(values) // 1000].tolist()]), flush=True)
