"""`solve`: refinement until K meets a tolerance, for one crack or an array of them."""

import functools
import math
from collections.abc import Sequence
from concurrent.futures import Executor
from typing import Any, overload

import numpy as np

from .._base import arrays
from .._base.arrays import Values
from .._base.checks import check_number
from .._base.parallel import Workers
from .._base.sweep import sweep
from .._base.tolerance import check_nu, check_tol, nu_values, warn_if_short
from ._at_notch import AtNotch, solve_at_notch
from ._cracks import Crack, Elliptical
from ._ellipse import solve_ellipse
from ._loads import Load, stress_function
from ._profiles import unseen_share
from ._solution import FRONT_TERMS, Solution, intensity
from ._straight import solve_strip
from ._tabulated import Tabulated

_RECORD = 5 + FRONT_TERMS  # the error, the front's error, and then what `intensity` reads


@overload
def solve(
    crack: Crack,
    load: Load,
    *,
    stress: Values = 1.0,
    nu: Values = 0.3,
    tol: float = 5e-3,
    span: float | None = None,
    inner_span: float | None = None,
    threads: int | None = None,
    executor: Executor | None = None,
    progress: bool | None = False,
) -> Solution: ...
@overload
def solve(
    crack: Crack,
    load: list[Load] | tuple[Load, ...],
    *,
    stress: Values = 1.0,
    nu: Values = 0.3,
    tol: float = 5e-3,
    span: float | None = None,
    inner_span: float | None = None,
    threads: int | None = None,
    executor: Executor | None = None,
    progress: bool | None = False,
) -> list[Solution]: ...
def solve(
    crack: Crack,
    load: Load | Sequence[Load],
    *,
    stress: Values = 1.0,
    nu: Values = 0.3,
    tol: float = 5e-3,
    span: float | None = None,
    inner_span: float | None = None,
    threads: int | None = None,
    executor: Executor | None = None,
    progress: bool | None = False,
) -> Solution | list[Solution]:
    """K along the front, as a `Solution`; for a list of loads, a list of them from one factorisation.

    `stress` is the extreme-fibre stress or the pressure in the uncracked body. A load may also be a function of
    arrays (x, y), or of y alone, that gives the opening stress on the crack's plane; `stress` multiplies it.
    "three_point" and "four_point" bending take `span` and `inner_span`, by default 10 and 10/3 thicknesses as in JIS
    R1601. Arrays of cracks run as in `solve_many`.
    """
    if not isinstance(crack, Crack):
        raise TypeError(f"crack.solve takes a crack such as crack.Plate(...), not {type(crack).__name__}")
    if isinstance(crack, Tabulated):
        raise TypeError("a table of K has nothing to solve: use crack.sif")
    several = isinstance(load, list | tuple)
    loads: Any = load if several else [load]
    if not loads:
        raise ValueError("the list of loads is empty")
    for one in loads:
        crack._check_load(one)
    if (span, inner_span) != (None, None) and not {"three_point", "four_point"} & set(loads):
        raise ValueError("span and inner_span are for the loads 'three_point' and 'four_point'")
    extras, tol = [arrays.as_values("stress", stress), nu_values(nu)], check_tol(tol)

    failures: dict[Any, str]
    work = functools.partial(_solve_one, tuple(loads), (span, inner_span), tol)
    if all(type(value) is float for value in (*crack._values, *extras)):
        table, failures, wrap = np.array(work(threads, crack._single(""), *extras)), {}, None
        warn_if_short("K", table[0], tol, ": the ligament may be too thin to resolve, or the stress too rough")
    else:
        width, workers = 1 + len(loads) * _RECORD, Workers(threads, executor, progress)
        table, _, failures, wrap = sweep(functools.partial(work, 1), width, crack, extras, tol, workers, 1)
    solutions = [_solution(record, tol, failures, wrap) for record in np.split(table[..., 1:], len(loads), axis=-1)]
    return solutions if several else solutions[0]


def _solution(record: Any, tol: float, failures: dict[Any, str], wrap: Any) -> Solution:
    error, start = record[..., 0], record[..., 4]
    fields = intensity(record[..., 2:], 90.0), error, record[..., 1], error <= tol, start, 180 - start
    deepest, error, front_error, converged, low, high = (wrap(v) if wrap else v.item() for v in fields)
    return Solution(deepest, error, front_error, converged, (low, high), failures, record[..., 2:])


def _solve_one(
    loads: tuple[Load, ...],
    spans: tuple[Any, Any],
    tol: float,
    threads: int | None,
    crack: Any,
    stress: float,
    nu: float,
) -> list[float]:
    """The worst error, and then a record for each load."""
    check_nu(nu)
    check_number("stress", stress)
    if isinstance(crack, AtNotch):
        records = np.array([solve_at_notch(crack, load, nu, tol, threads) for load in loads])
    elif isinstance(crack, Elliptical):
        stresses = [stress_function(crack, load, spans) for load in loads]
        records = solve_ellipse(crack, stresses, nu, tol, threads, linear=not any(map(callable, loads)))
    else:
        records = np.array([solve_strip(crack, stress_function(crack, load, spans), tol) for load in loads])
    for record, load in zip(records, loads, strict=True):
        if callable(load) and crack._own_sizes == 2 and math.isfinite(crack.half_length):
            record[:2] = np.maximum(record[:2], unseen_share(crack, load))
    records[:, 5:] *= stress
    return [records[:, 0].max(), *records.ravel()]
