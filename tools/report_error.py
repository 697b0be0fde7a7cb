"""How often `Solution.error` covers the true error of Kt, over random shapes: python tools/report_error.py [COUNT]."""

import sys
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import stressraiser as sr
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
    print(f"{count} shapes: the error is covered in {np.mean(true <= stated):.2%}")
    print(f"{np.sum(stated > 1e-4)} say that they fall short of 1e-4; {np.sum(~sure)} have no fine solve good to 1e-5")
    print(f"the largest other error is {true[sure].max():.1e}, and {(true / stated)[sure].max():.2f} of that stated")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 5000)
