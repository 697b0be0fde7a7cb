"""Kt of named shapes, by formula"""

import argparse
from typing import Any

import numpy as np

from .._base.errors import InputError
from .._formulas.cases import case_for
from .._formulas.kt import kt, stress_gradient
from .._formulas.shipped import METHODS, covers
from .._outline.drawing import LOADS
from .columns import PART_COLUMNS, Arrays, choose, make_part, part_needs
from .job import Answer, Job
from .options import add_row_arguments, add_solver_options
from .rows import run_rows


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_row_arguments(parser, PART_COLUMNS)
    add_solver_options(parser, None, "1e-3, and 3e-3 for three-dimensional shapes")
    parser.add_argument("--method", choices=METHODS, default="fitted", help="default: fitted")
    parser.add_argument(
        "--compare", action="store_true", help="add each other method's Kt, and its difference in per cent"
    )
    parser.add_argument("--gradient", action="store_true", help="add the relative stress gradient, in 1/length")


def run(options: argparse.Namespace) -> int:
    others = [method for method in METHODS if options.compare and method != options.method]

    def compute(words: dict[str, str], values: Arrays) -> Answer:
        part, load = make_part(words["shape"], values), choose("load", words["load"], LOADS)
        settings = {"nu": values["nu"], "tol": options.tol, "threads": options.threads}
        results = {"kt": kt(part, load, method=options.method, **settings)}
        if options.gradient:
            results["gradient"] = stress_gradient(part, load, **settings)
        for method in others:
            results[method] = _where_covered(part, load, method, values["nu"])
            results[f"{method}_percent"] = 100 * (results[method] / results["kt"] - 1)
        return Answer(results)

    names = ["kt", "gradient"] if options.gradient else ["kt"]
    names += [method + end for method in others for end in ("", "_percent")]
    return run_rows(options, Job(PART_COLUMNS, names, compute, part_needs, cheap=True))


def _where_covered(part: Any, load: str, method: str, nu: Any) -> Any:
    """NaN for the shapes, angles and Poisson's ratios that the method does not cover."""
    case = case_for(type(part), load)
    is_covered = covers(case, method) if case else method == "fitted"
    values, left = np.full(len(nu), np.nan), np.arange(len(nu) if is_covered else 0)
    while left.size:
        try:
            values[left] = kt(part._with([size[left] for size in part._values]), load, method=method, nu=nu[left])
            break
        except ValueError as error:
            refusal = error.refusal if isinstance(error, InputError) else None
            left = left[~refusal.bad] if refusal else left[:0]
    return values
