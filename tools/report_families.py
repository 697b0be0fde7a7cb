"""Formulas on demand against finite elements and against new solves, for docs/accuracy.md."""

import warnings

import numpy as np
import stressraiser as sr
from doc_tables import publish
from families import TRIALS
from references import read

FRESH = 2000


def report_parts() -> bool:
    errors: dict[str, list[list[float]]] = {}
    for row in read("kt_parts"):
        kind, load = getattr(sr, row["shape"]), row["load"]
        shape = kind(**{name: row[name] for name in kind._fields if name in row})
        values = sr.solve(shape, load).kt, sr.kt(shape, load)
        errors.setdefault(row["shape"], []).append([100 * abs(value / row["kt"] - 1) for value in values])
    worst = {name: np.max(rows, axis=0) for name, rows in errors.items()}
    table = [[f"`{name}`", len(errors[name]), *(f"{error:.4f}" for error in worst[name])] for name in errors]
    publish("accuracy.md", "parts", ["Shape", "Rows", "`solve`", "`kt`"], table)
    return all(solved <= 0.02 and quick <= 0.1 for solved, quick in worst.values())


def report_fits() -> bool:
    table, covered = [], True
    for trial in TRIALS:
        with warnings.catch_warnings(action="ignore", category=sr.ConvergenceWarning):
            formula = sr.fit_formula(trial.family, trial.load, **trial.sizes)
        shapes = trial.random_shapes(FRESH, seed=1)
        solved = sr.solve_many(shapes, trial.load, tol=3e-5).kt
        error = np.abs(sr.kt(shapes, trial.load, method=formula) / solved - 1).max()
        ranges = sum(isinstance(span, tuple) for span in trial.sizes.values())
        warning = "–" if formula.converged else "Kt" if formula.error > formula.tol else "The gradient"
        figures = f"{100 * formula.error:.3f}", f"{100 * error:.3f}"
        table.append([f"`{trial}`, {trial.load}", ranges, formula.solves, *figures, warning])
        covered &= error <= max(formula.error, formula.tol)
    header = ["Family", "Ranges", "Solves", "`.error`, %", "True error, %", "Warns of"]
    publish("accuracy.md", "families", header, table)
    return covered


if __name__ == "__main__":
    if not all([report_parts(), report_fits()]):
        raise SystemExit("an error is over its limit")
