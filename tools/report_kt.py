"""Compare every Kt method and the solver with the finite-element values, for docs/accuracy.md."""

import warnings
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
import stressraiser as sr
from doc_tables import DOCS, publish
from matplotlib.figure import Figure
from references import KtRow, kt_rows
from stressraiser._formulas.cases import CASES, ShapeAndLoad, case_for
from stressraiser._formulas.shipped import METHODS, covers


def method_errors(rows: list[KtRow], method: str) -> tuple[list[KtRow], Any, Any]:
    """The rows that a method covers, its errors in per cent, and which rows come without a warning."""
    rows = [row for row in rows if covers(case_for(type(row.geometry), row.load), method)]
    errors, quiet = [], []
    for row in rows:
        with warnings.catch_warnings(record=True) as heard:
            warnings.simplefilter("always")
            errors.append(100 * (sr.kt(row.geometry, row.load, method=method, nu=row.nu) / row.kt - 1))
        quiet.append(not heard)
    return rows, np.array(errors), np.array(quiet, dtype=bool)


def span(errors: Any) -> str:
    return f"{errors.min():+.2g} to {errors.max():+.2g}" if errors.size else "–"


def report_methods() -> None:
    grid = kt_rows("kt_grid")
    by_case = {name: [row for row in grid if row.case == name] for name in dict.fromkeys(row.case for row in grid)}
    table, published = [], []
    for name, rows in by_case.items():
        results = {method: method_errors(rows, method) for method in METHODS}
        table.append([name, *(span(errors[quiet]) for _, errors, quiet in results.values())])
        if (errors := results["noda"][1]).size:
            size = np.abs(errors)
            published.append(
                [
                    name,
                    f"{size.max():.1f}",
                    f"{np.sqrt(np.mean(size**2)):.2f}",
                    f"{100 * np.mean(size <= 1):.0f}",
                    f"{errors.min():+.1f}",
                ]
            )
    publish("accuracy.md", "methods", ["ShapeAndLoad", *METHODS], table)
    publish(
        "appendix/papers.md",
        "noda",
        ["ShapeAndLoad", "Largest, %", "rms, %", "Within 1 %, % of rows", "Lowest, %"],
        published,
    )

    figure = Figure(figsize=(10, 3.4), layout="constrained")
    for ax, method in zip(figure.subplots(1, len(METHODS), sharex=True, sharey=True), METHODS, strict=True):
        rows, errors, quiet = method_errors(grid, method)
        radii = np.array([row.geometry.r / row.geometry.d for row in rows])
        for chosen, colour, label in (
            (~quiet, "0.8", "warned"),
            (quiet & (errors > 0), "tab:blue", "high"),
            (quiet & (errors < 0), "tab:red", "low (unsafe)"),
        ):
            ax.loglog(
                radii[chosen], np.clip(np.abs(errors[chosen]), 1e-5, 100), ".", markersize=3, color=colour, label=label
            )
        ax.set(title=method, xlabel="r/d")
        ax.grid(color="0.92")
    figure.axes[0].set_ylabel("error against finite elements, %")
    figure.axes[0].legend(markerscale=3, loc="upper left")
    figure.savefig(DOCS / "images" / "accuracy.png", dpi=100)


def random_shapes(case: ShapeAndLoad, count: int, seed: int) -> tuple[Any, Any]:
    """Shapes and Poisson's ratios over the fitted range; a fifth of each coordinate lies on an edge of it."""
    shares = np.clip(np.random.default_rng(seed).uniform(-0.125, 1.125, (4, count)), 0, 1)
    depth, radius = (
        low * (high / low) ** share
        for (low, high), share in zip(((0.002 / 0.998, 49), (0.0004, 50)), shares, strict=False)
    )
    return case.kind(2 + 2 * depth, 2.0, radius, *[150 * shares[2]] * case.has_angle), 0.1 + 0.35 * shares[3]


def fresh_errors(case: ShapeAndLoad, count: int, seed: int) -> tuple[float, float]:
    """The largest relative differences of the fitted Kt and gradient from new solves."""
    shapes, nu = random_shapes(case, count, seed)
    fitted = np.transpose([sr.kt(shapes, case.load, nu=nu), sr.stress_gradient(shapes, case.load, nu=nu)])
    solutions = [
        sr.solve(case.kind(*row[1:]), case.load, nu=row[0], tol=1e-5) for row in np.broadcast(nu, *shapes._values)
    ]
    return tuple(np.abs(fitted / [(s.kt, s.stress_gradient) for s in solutions] - 1).max(axis=0))


def report_fitted() -> list[str]:
    with ThreadPoolExecutor() as pool:
        fresh = np.array(list(pool.map(fresh_errors, CASES, [200] * len(CASES), range(len(CASES)))))
    figures = {
        "Kt, grid of finite-element values": (np.abs(method_errors(kt_rows("kt_grid"), "fitted")[1]).max(), 0.02),
        "Kt, random finite-element values": (np.abs(method_errors(kt_rows("kt_random"), "fitted")[1]).max(), 0.05),
        "Kt, 200 new solves a case": (100 * fresh[:, 0].max(), 0.05),
        "Stress gradient, the same solves": (100 * fresh[:, 1].max(), 0.5),
    }
    publish(
        "accuracy.md",
        "fitted",
        ["Check", "Largest error, %", "Limit, %"],
        [[n, f"{e:.2g}", t] for n, (e, t) in figures.items()],
    )
    return [name for name, (error, limit) in figures.items() if not error <= limit]


def report_solver() -> list[str]:
    rows, table, missed = kt_rows(), [], []
    for tol, limit in ((1e-4, 1e-4), (1e-6, 3e-5)):
        with ThreadPoolExecutor() as pool:
            solutions = list(pool.map(lambda row, tol=tol: sr.solve(row.geometry, row.load, nu=row.nu, tol=tol), rows))
        errors = np.array([abs(s.kt / row.kt - 1) for s, row in zip(solutions, rows, strict=True)])
        beyond = np.mean(errors > [s.error + row.uncertainty for s, row in zip(solutions, rows, strict=True)])
        table.append(
            [
                f"{tol:.0e}",
                len(rows),
                f"{errors.max():.1e}",
                f"{np.median(errors):.1e}",
                f"{100 * beyond:.1f} %",
                sum(not s.converged for s in solutions),
            ]
        )
        missed += [f"the solver at tol={tol:g}"] * bool(errors.max() > limit or (tol == 1e-4 and beyond >= 0.02))
    publish(
        "accuracy.md",
        "solver",
        ["`tol`", "Rows", "Largest difference", "Median", "Beyond `.error` + uncertainty", "Not converged"],
        table,
    )
    return missed


if __name__ == "__main__":
    report_methods()
    if missed := report_fitted() + report_solver():
        raise SystemExit(f"over the limit: {'; '.join(missed)}")
