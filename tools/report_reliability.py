"""The 24 benchmark problems over 20 seeds, by importance sampling and by subset simulation, for docs/accuracy.md."""

import warnings
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import stressraiser as sr
from doc_tables import publish
from reliability_problems import PROBLEMS

SEEDS, METHODS, ALLOWED = range(20), ("importance", "subset"), 0.2


def outcomes(name: str) -> list[list[tuple[bool, float]]]:
    """For each method and seed, whether the run says that it converged, and its relative error."""
    function, variables, exact = PROBLEMS[name]

    def run(method: str, seed: int) -> tuple[bool, float]:
        result = sr.reliability.failure_probability(function, variables, method=method, seed=seed, threads=1)
        return result.converged, abs(result.pf / exact - 1)

    with warnings.catch_warnings(action="ignore", category=sr.ConvergenceWarning):
        return [[run(method, seed) for seed in SEEDS] for method in METHODS]


if __name__ == "__main__":
    with ProcessPoolExecutor() as pool:
        table = np.array(list(pool.map(outcomes, PROBLEMS)))  # [problem, method, seed, converged or error]
    converged, errors, rows = table[..., 0] > 0, table[..., 1], []
    for k, method in enumerate(METHODS):
        counts = dict(zip(PROBLEMS, converged[:, k].sum(axis=1).tolist(), strict=True))
        short = ", ".join(f"{name} ({len(SEEDS) - count})" for name, count in counts.items() if count < len(SEEDS))
        worst = errors[:, k][converged[:, k]].max()
        rows.append([f'`"{method}"`', converged[:, k].all(axis=1).sum(), f"{100 * worst:.0f}", short or "–"])
    header = ["`method`", "Problems that always converge", "Largest error then, %", "Seeds that warn instead"]
    publish("accuracy.md", "reliability", header, rows)
    solved = converged.all(axis=2).any(axis=1).sum()
    print(f"{solved} of {len(PROBLEMS)} problems converge on every seed by one of the methods")
    if errors[converged].max() > ALLOWED or solved < 22:
        raise SystemExit("a converged result is over 20 % off, or too few problems converge")
