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
from workloads import CALLS, ROUND_CASES, SWEEP

RELEASE = "0e74fea"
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


def small(workers: list[Any]) -> None:
    names = "kt", "kt8", "kf", "life", "sif"
    for name, (earlier, present) in zip(names, race(workers, *(f"small {own}" for own in names)), strict=True):
        title = f"{name}, from {1e6 * earlier / CALLS:.2f} to {1e6 * present / CALLS:.2f} µs"
        target(title, earlier / present, at_least=1 if name == "kt" else 8)


def parts(workers: list[Any]) -> None:
    whole, changed = race(workers, "part whole", "part changed", agreement=1e-3)
    target(f"ten notches, from {1e3 * whole[0]:.0f} to {1e3 * whole[1]:.0f} ms", whole[0] / whole[1], at_least=3)
    target(f"with one radius changed, {1e3 * changed[1]:.0f} ms, over that", changed[1] / whole[1], at_most=1 / 3)
    ((earlier, present),) = race(workers, "part keyway", rounds=5, agreement=5e-3)
    target(f"a keyway, from {earlier:.2f} to {present:.2f} s", earlier / present, at_least=2)


def sweeps(workers: list[Any]) -> None:
    for case in ROUND_CASES:
        ((earlier, present),) = 1e3 / SWEEP * race(workers, f"sweep {case}")
        target(f"{case}, from {earlier:.3f} to {present:.3f} ms a shape", earlier / present, at_least=2)


def cracks(workers: list[Any]) -> None:
    for name, least in (("history", 30), ("spectrum", 100), ("range", 100)):
        ((earlier, present),) = race(workers, f"crack {name}", rounds=2, agreement=2e-2)
        target(f"{name}, from {earlier:.2f} to {present:.3f} s", earlier / present, at_least=least)


def command(workers: list[Any]) -> None:
    ((earlier, present),) = race(workers, "command", rounds=5)
    target(f"each README's first command, from {earlier:.2f} to {present:.2f} s", earlier / present, at_least=2)


if __name__ == "__main__":
    print(f"Against {RELEASE}")
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})  # the earlier assess has no choice of threads
    worker, pipes = (
        [sys.executable, ROOT / "bench" / "workloads.py"],
        {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE},
    )
    with contextlib.ExitStack() as stack:
        environments = os.environ | {"PYTHONPATH": str(built(RELEASE))}, os.environ
        both = [stack.enter_context(subprocess.Popen(worker, env=env, text=True, **pipes)) for env in environments]
        for part in (small, parts, sweeps, cracks, command):
            if part.__name__ in sys.argv or len(sys.argv) == 1:
                part(both)
