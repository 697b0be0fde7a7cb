"""How often `Solution.error` covers the true error of Kt, over random shapes: python tools/report_error.py [COUNT]."""

import sys
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import stressraiser as sr
from doc_tables import publish
from random_shapes import Problem, random_problems

FINE = 7e-7


def errors(problem: Problem) -> tuple[float, float, float]:
    """The stated error of a default solve, its distance from a fine solve, and the fine solve's own error."""
    usual, fine = (sr.solve(problem.shape, problem.load, nu=problem.nu, tol=tol) for tol in (1e-4, FINE))
    return usual.error, abs(usual.kt / fine.kt - 1), fine.error


def all_errors(count: int, seed: int) -> np.ndarray:
    with warnings.catch_warnings(action="ignore", category=sr.ConvergenceWarning), ThreadPoolExecutor(2) as pool:
        return np.array(list(pool.map(errors, random_problems(count, seed)))).T


def main(count: int) -> None:
    stated, true, doubt = all_errors(count, seed=2)
    sure = doubt < 1e-5
    quiet = sure & (stated <= 1e-4)
    figures = {
        "`.error` covers the true error": f"{100 * np.mean(true <= stated):.2f} % of {count:,}",
        "Shapes that warn that they fall short of 1e-4": np.sum(stated > 1e-4),
        "Shapes with no fine solve good to 1e-5": np.sum(~sure),
        "Largest true error where neither is so": f"{true[quiet].max():.1e}",
        "Largest true error over `.error`, of the same": f"{(true / stated)[quiet].max():.1f}",
    }
    publish("accuracy.md", "coverage", ["Check", "Result"], figures.items())
    if np.mean(true <= stated) < 0.995:
        raise SystemExit("the error is covered in under 99.5 % of the shapes")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 5000)
