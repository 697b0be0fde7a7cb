"""Timing and reporting for the benchmarks. Import this first: it holds the numerical libraries to one thread."""

import os
import sys
import time
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

for _name in (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "NUMBA_NUM_THREADS",
    "OPENTURNS_NUM_THREADS",
):
    os.environ[_name] = "1"
sys.path.append(str(Path(__file__).resolve().parents[1] / "tools"))
warnings.filterwarnings("ignore", message=".*outside the (checked|stated) range")


def race(entries: dict[str, Callable[[], Any]], rounds: int = 5) -> tuple[dict[str, float], dict[str, Any]]:
    """The best seconds and the last answer of each entry. They take turns, so that all meet the same machine."""
    seconds, answers = dict.fromkeys(entries, float("inf")), {}
    for _ in range(rounds):
        for name, run in entries.items():
            answers.pop(name, None)
            start = time.perf_counter()
            answers[name] = run()
            seconds[name] = min(seconds[name], time.perf_counter() - start)
    return seconds, answers


def check(condition: Any, what: str) -> None:
    if not condition:
        raise SystemExit(f"wrong answer: {what}")


def target(name: str, figure: float, *, at_least: float | None = None, at_most: float | None = None) -> None:
    met = figure >= at_least if at_least is not None else figure <= at_most
    bound = f">= {at_least:g}" if at_least is not None else f"<= {at_most:g}"
    print(f"  {'met   ' if met else 'MISSED'} {name}: {figure:.3g} (target {bound})", flush=True)


def peak_megabytes(code: str, *arguments: str) -> float:
    """The peak memory of a new Python process that runs the code (Linux)."""
    import subprocess

    report = "\nprint(next(line.split()[1] for line in open('/proc/self/status') if line.startswith('VmHWM')))"
    done = subprocess.run([sys.executable, "-c", code + report, *arguments], check=True, capture_output=True, text=True)
    return int(done.stdout.split()[-1]) / 1024
