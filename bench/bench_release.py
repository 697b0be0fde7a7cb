"""This code against an earlier commit, which is built into build/ once. Each runs in a process of its own, in turns."""

from harness import check, target  # isort: split

import contextlib
import io
import json
import os
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from references import crack_rows
from workloads import POINTS, ROUND_CASES, SAMPLES, SHAPES, SWEEP

RELEASE = "033497b"
ROOT = Path(__file__).resolve().parents[1]


def built(commit: str) -> Path:
    folder = ROOT / "build" / commit
    if not (folder / "stressraiser").exists():
        archive = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
        with tempfile.TemporaryDirectory() as source, tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(source, filter="data")
            subprocess.check_call([sys.executable, "-m", "pip", "install", "-q", "--no-deps", "-t", folder, source])
    return folder


def race(workers: list[Any], *names: str, rounds: int = 11, agreement: float = 2e-4) -> np.ndarray:
    """The best seconds, as [workload, earlier or present]."""
    seconds = np.full((len(names), 2), np.inf)
    for _ in range(rounds):
        for row, name in zip(seconds, names, strict=True):
            answers = []
            for k, worker in enumerate(workers):
                print(name, file=worker.stdin, flush=True)
                taken, values = json.loads(worker.stdout.readline())
                row[k] = min(row[k], taken)
                answers.append(values)
            check(np.allclose(*answers, rtol=agreement, atol=0), f"{name} differs from {RELEASE}")
    return seconds


def formulas(workers: list[Any]) -> None:
    memory, one, two, arrays = 1e9 / POINTS * race(workers, "pass", "kt", "kt2", "arrays", agreement=1e-5)
    target(f"kt, {one[1]:.1f} ns", one[0] / one[1], at_least=1.5)
    target(f"kt, in memory passes of {memory.min():.1f} ns", one[1] / memory.min(), at_most=2)
    target(f"kt on two threads, earlier {one[0] / two[0]:.2f}", one[1] / two[1], at_least=1.7)
    target(f"kt with angle and nu arrays, {arrays[1]:.1f} ns", arrays[0] / arrays[1], at_least=2)
    (run,) = 1e9 / SAMPLES * race(workers, "monte_carlo", agreement=1e-3)
    target(f"Monte Carlo, {run[1]:.1f} ns", run[0] / run[1], at_least=1.7)


def solver(workers: list[Any]) -> None:
    for case in ROUND_CASES:
        print(f"  {case}")
        one, gradient, field = race(
            workers, *(f"{work} {case}" for work in ("solve", "gradient", "field")), agreement=1e-3
        )
        (sweep,) = race(workers, f"sweep {case}")
        target(f"one solve, {1e3 * one[1] / SHAPES:.2f} ms", one[0] / one[1], at_least=2)
        target(f"a sweep, {1e3 * sweep[1] / SWEEP:.2f} ms a shape", sweep[0] / sweep[1], at_least=4)
        for name, seconds, most in (("stress_gradient", gradient, 1), ("the first stress", field, 3)):
            figures = f"{seconds[0] / seconds[1]:.1f} times as fast, {seconds[1] / one[0]:.1f} earlier solves"
            target(f"{name}, {figures}, in solves", seconds[1] / one[1], at_most=most)
        if case.startswith("Shouldered"):
            named, drawn = race(workers, f"named {case}", f"profile {case}")
            target(f"as a Profile, earlier {drawn[0] / named[0]:.1f}", drawn[1] / named[1], at_most=1.5)


def cracks(workers: list[Any]) -> None:
    rows = {row.crack: row.load for row in crack_rows()}
    names = [f"crack {type(body).__name__} {load} {' '.join(map(str, body._values))}" for body, load in rows.items()]
    seconds = race(workers, *names, rounds=2, agreement=3e-3)
    for body, (earlier, present) in zip(rows, seconds, strict=True):
        print(f"  {body}: {earlier:.2f} s, now {present:.2f} s")
    target("all reference cracks at tol=1e-3", np.divide(*seconds.sum(axis=0)), at_least=3)
    target("the median one", np.median(np.divide(*seconds.T)), at_least=3)


if __name__ == "__main__":
    print(f"Against {RELEASE}")
    command, pipes = (
        [sys.executable, ROOT / "bench" / "workloads.py"],
        {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE},
    )
    with contextlib.ExitStack() as stack:
        environments = os.environ | {"PYTHONPATH": str(built(RELEASE))}, os.environ
        both = [stack.enter_context(subprocess.Popen(command, env=env, text=True, **pipes)) for env in environments]
        for part in (formulas, solver, cracks):
            if part.__name__ in sys.argv or len(sys.argv) == 1:
                part(both)
