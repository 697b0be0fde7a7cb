"""`solve`: refinement until K meets a tolerance, for one crack or an array of them."""

import functools
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from .._base import arrays
from .._base.arrays import Values
from .._base.checks import check_number
from .._base.parallel import Workers
from .._base.sweep import sweep
from .._base.tolerance import check_nu, check_tol, nu_values, warn_if_short
from ._cracks import Crack
from ._loads import Load, stress_function
from ._solution import FRONT_TERMS, Solution, front_angles, front_series, intensity
from ._system import LEVELS, TooLarge, front_start, weights_on_front

_RECORD = 5 + FRONT_TERMS  # the error, the front's error, and then what `intensity` reads
_MOST_SLENDER = 100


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
    executor: Any = None,
    progress: bool | None = False,
) -> Any:
    """K along the front, as a `Solution`; for a list of loads, a list of them from one factorisation.

    `stress` is the extreme-fibre stress or the pressure in the uncracked body. A load may also be a function of
    arrays (x, y) that gives the opening stress on the crack's plane; `stress` multiplies it. "three_point" and
    "four_point" bending take `span` and `inner_span`, by default 10 and 10/3 thicknesses as in JIS R1601.
    Arrays of cracks run as in `solve_many`.
    """
    if not isinstance(crack, Crack):
        raise TypeError(f"crack.solve takes a crack such as crack.Plate(...), not {type(crack).__name__}")
    several = isinstance(load, list | tuple)
    loads: Any = load if several else [load]
    if not loads:
        raise ValueError("the list of loads is empty")
    for one in loads:
        if not callable(one):
            crack._check_load(one)
    if (span, inner_span) != (None, None) and not {"three_point", "four_point"} & set(loads):
        raise ValueError("span and inner_span are for the loads 'three_point' and 'four_point'")
    extras, tol = [arrays.as_values("stress", stress), nu_values(nu)], check_tol(tol)

    failures: dict[Any, str]
    work = functools.partial(_solve_one, tuple(loads), (span, inner_span), tol)
    if all(type(value) is float for value in (*crack._values, *extras)):
        table, failures, wrap = np.array(work(threads, crack._single(""), *extras)), {}, None
        warn_if_short("K", table[0], tol, ": the ligament may be too thin to resolve")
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
    crack: Crack,
    stress: float,
    nu: float,
) -> list[float]:
    """The worst error, and then a record for each load."""
    check_nu(nu)
    check_number("stress", stress)
    if not 1 / _MOST_SLENDER <= crack.depth / crack.half_length <= _MOST_SLENDER:
        raise ValueError(
            f"depth and half_length of {crack} differ by more than the solver's limit of {_MOST_SLENDER} to 1"
        )
    functions = [stress_function(crack, load, spans) for load in loads]
    scale = crack.depth
    unit = crack._with([value / scale for value in crack._values])
    stresses = [lambda x, y, function=function: function(x * scale, y * scale) for function in functions]
    start = math.degrees(front_start(unit))
    phi = np.radians(front_angles(start, 180 - start))
    checked = 90 + (90 - start) * (0.8 if crack._breaks_surface else 1) * np.linspace(-1, 1, 81)
    # The neighbourhood guards against two levels that agree by chance at the one point.
    near = np.abs(checked - 90) <= (12 if crack._breaks_surface else 180)

    before, records = None, np.empty(0)
    for level in range(len(LEVELS)):
        try:
            weights = weights_on_front(unit, stresses, nu, level, threads, phi, linear=not any(map(callable, loads)))
        except TooLarge:
            if before is None:
                raise
            break
        head = np.tile([math.inf, math.inf, crack.depth, crack.half_length, start], (len(loads), 1))
        records = np.hstack([head, scale * front_series(weights.T).T])
        values = intensity(records[:, 2:], checked)
        if before is not None:
            change, largest = np.abs(values - before), np.maximum(np.abs(values).max(axis=1), 1e-300)
            # Where K passes through zero at the deepest point, its error is relative to the rest of the front.
            size = np.maximum(np.abs(values[:, 40]), 0.2 * largest)
            floor = _least_error(crack)
            records[:, 0], records[:, 1] = (
                change[:, near].max(axis=1) / size + floor,
                change.max(axis=1) / largest + floor,
            )
            if records[:, 0].max() <= tol:
                break
        before = values
    records[:, 5:] *= stress
    return [records[:, 0].max(), *records.ravel()]


def _least_error(crack: Crack) -> float:
    """What comparing two levels can miss: the finite length of the body, or of its stand-in."""
    if len(crack._fields) == 2:
        return 1e-6
    return 2e-4
