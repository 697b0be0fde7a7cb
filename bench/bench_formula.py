"""Formulas fitted on demand: their speed beside a shipped table and SciPy's interpolator, and inside Monte Carlo."""

from harness import check, race, target  # isort: split

from typing import Any

import numpy as np
import stressraiser as sr
from families import TRIALS, HollowShoulder, Trial
from scipy import stats
from scipy.interpolate import RegularGridInterpolator

POINTS = 2_000_000


def interpolator(trial: Trial, varying: list[str], solves: int) -> Any:
    """ln Kt over the logarithms of the sizes, from at least as many solves as our fit. Linear is its fastest method."""
    axes = [np.geomspace(*trial.sizes[name], int(np.ceil(solves ** (1 / len(varying))))) for name in varying]
    grid = trial.family(**trial.sizes | dict(zip(varying, np.meshgrid(*axes, indexing="ij"), strict=True)))
    table = RegularGridInterpolator(
        list(map(np.log, axes)), np.log(sr.solve_many(grid, trial.load).kt), bounds_error=False, fill_value=None
    )
    return lambda columns: np.exp(table(np.log(np.column_stack(columns))))


def evaluation(trial: Trial) -> None:
    formula = sr.fit_formula(trial.family, trial.load, threads=1, **trial.sizes)
    varying = [name for name, span in trial.sizes.items() if isinstance(span, tuple)]
    shapes, peer = trial.random_shapes(POINTS, 1), interpolator(trial, varying, formula.solves)
    sizes, random = {name: getattr(shapes, name) for name in trial.sizes}, np.random.default_rng(0)
    standard = random.uniform(22, 40, POINTS), random.uniform(19, 21, POINTS), random.uniform(0.1, 3, POINTS)
    seconds, answers = race(
        {
            "fitted": lambda: sr.kt(trial.family(**sizes), trial.load, method=formula, threads=1),
            "standard": lambda: sr.kt(sr.ShoulderedBar(*standard), trial.load, threads=1),
            "SciPy": lambda: peer([sizes[name] for name in varying]),
        }
    )
    some = trial.family(**sizes | {name: sizes[name][:200] for name in varying})
    ours, theirs = (
        np.abs(answers[name][:200] / sr.solve_many(some, trial.load).kt - 1).max() for name in ("fitted", "SciPy")
    )
    check(ours < 1e-3, f"the formula of {trial}")
    each = {name: f"{1e9 * taken / POINTS:.0f} ns" for name, taken in seconds.items()}
    print(f"  {trial}, {len(varying)} sizes, {formula.solves} solves: {each['fitted']} and an error of {ours:.1e}")
    print(f"    RegularGridInterpolator: {each['SciPy']} and {theirs:.1e}")
    target("over a standard shape", seconds["fitted"] / seconds["standard"], at_most=3)


def monte_carlo(model: Any) -> None:
    loads = {"amplitude": stats.norm(100, 10), "strength": stats.norm(280, 20)}
    sizes = {"D": stats.norm(30, 0.1), "r": stats.lognorm(0.1)}

    def run(family: Any, more: dict[str, Any], threads: int = 1, model: Any = model) -> float:
        part, options = sr.reliability.NotchedPart(family, "bending", model), {"samples": 1_000_000, "seed": 1}
        return sr.reliability.failure_probability(part, sizes | more | loads, threads=threads, **options).pf

    def fresh(threads: int = 1) -> float:  # a family of its own, so that no fit is remembered
        return run(sr.family(HollowShoulder._draw), {"bore": stats.norm(1, 0.05)}, threads)

    radii = np.linspace(0.7, 1.4, 500).tolist()
    seconds, answers = race(
        {
            "family": fresh,
            "standard": lambda: run(sr.ShoulderedBar, {"d": 20}, model=sr.fatigue.Peterson(0.1)),
            "solves": lambda: [sr.solve(HollowShoulder(30, r, 1), "bending") for r in radii],
        },
        rounds=3,
    )
    check(answers["family"] == fresh(2), "one and two threads differ")
    check(abs(answers["family"] / run(sr.ShoulderedBar, {"d": 20}) - 1) < 0.05, "so small a bore changes pf")
    allowed = seconds["solves"] + 3 * seconds["standard"]
    name = f"a million samples with {type(model).__name__}, {seconds['family']:.2f} s with the fit"
    target(f"{name}, over 500 solves and 3 standard runs", seconds["family"] / allowed, at_most=1)


if __name__ == "__main__":
    print("Formulas on demand")
    for trial in TRIALS:
        if str(trial) in ("Neck", "HollowShoulder", "UnevenGroove", "Undercut"):
            evaluation(trial)
    for model in (sr.fatigue.Peterson(0.1), sr.fatigue.PointMethod(0.1)):
        monte_carlo(model)
