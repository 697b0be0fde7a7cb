"""`kt_derivatives`: the slopes of the tables and the fits, and differences where there are none."""

import contextlib
import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._base import arrays
from .._base.arrays import Floats, Values
from .._base.elementwise import evaluate_rows
from .._base.errors import ConvergenceWarning, collecting_warnings, warn, warn_all
from .._base.names import public
from .._base.tolerance import check_tol
from .._fitting.on_demand import Fitted, fit_for
from .._shapes.custom import Geometry, as_shape
from .._shapes.family import Family
from . import shipped, solid_tables, tables
from .formula import Formula
from .kt import nu_for, peak_values, shipped_case, solver_inputs
from .measures import KT, AtPeaks

# Steps are shares of a size's scale. A formula is smooth to 1e-6, and so is a solve at a twentieth of this tolerance.
_STEP, _SOLVER_TOL = 4e-3, 2e-5
_SOLID_STEP = 0.04  # of the size itself, since a solid is good only to a few tenths of a per cent
_MOST_SOLVES = 300  # for differences; more shapes get a fit
# A fit has true slopes only along sizes that vary widely enough, so it is made on shapes that scatter round the given.
_SCATTER, _SCATTERED, _FINER = 0.15, 3000, 0.25


class _Request(NamedTuple):
    load: str
    method: str | Formula
    tol: float
    threads: int | None


@public
def kt_derivatives(
    geometry: Geometry,
    load: str,
    *,
    method: str | Formula = "fitted",
    nu: ArrayLike | None = None,
    tol: float | None = None,
    threads: int | None = None,
) -> dict[str, Values]:
    """The derivative of `kt` by each size, under that size's name. The one by an angle is for each degree.

    The options are those of `kt`. These are the slopes of the table or of a fit, or for a few shapes without a table
    the differences of solves. A `Formula` gives only those by the sizes that vary in it. Where the peak moves to
    another notch Kt has a kink, and the derivative is that of one side or a mean of both.
    """
    shape = as_shape(geometry, "kt_derivatives")
    request = _Request(load, method, shape._formula_tol if tol is None else check_tol(tol), threads)
    (*sizes, plain_nu), labelled = arrays.unwrap([*shape._values, nu_for(method, nu)])
    plain, axes = shape._with(sizes), arrays.common_shape([*sizes, plain_nu])
    if any(map(arrays.is_lazy, shape._values)):
        plain._check()
    slopes, is_whole = _slopes(plain, request, plain_nu, axes)
    if not is_whole and (left := np.logical_or.reduce([np.isnan(own) for own in slopes.values()])).any():
        *rest, rest_nu = (np.broadcast_to(own, axes)[left] if np.ndim(own) else own for own in (*sizes, plain_nu))
        for k, own in _differences(plain._with(rest), request, rest_nu, list(slopes)).items():
            slopes[k][left] = own
    return {shape._fields[k]: labelled(own) for k, own in slopes.items()}


def _slopes(shape: Family, request: _Request, nu: Values, axes: tuple[int, ...]) -> tuple[dict[int, Floats], bool]:
    """By the number of the size, with NaN where no table or fit gives them; and whether they give all."""
    (load, method, tol, threads), count = request, len(shape._fields)
    case, solid = shipped_case(shape, load, method, tol), solid_tables.tables_of(type(shape), load)
    if method == "fitted" and (case or (solid and tol >= solid[0].error)):
        if case:
            inputs = shipped.kernel_inputs(shape, nu)
            found = evaluate_rows(tables.kernel_for(case, "slopes", inputs[3], nu, math.prod(axes)), inputs, threads)
        else:
            found = solid_tables.slopes(shape, load, nu, threads)
        return {k: found.values[k, ...] for k in range(count)}, not (found.outside or found.rejected)

    fitted: Fitted | None = None
    if isinstance(method, Formula):
        fitted = method._fit_for(shape, load)
    elif not case and shape._varies_smoothly and 2 * count * math.prod(axes) > _MOST_SOLVES:
        fitted = _fit_around(shape, request, nu, axes)
    if fitted is None:
        return {k: np.full(axes, np.nan) for k in range(count)}, not count
    slopes, is_whole = fitted.slopes(*solver_inputs(shape, load, nu), threads)
    return {k: own for k, own in slopes.items() if k < count}, is_whole


def _scales(sizes: Floats) -> Floats:
    """For each of [size, ...], the change over which Kt may change much: itself, or its distance from another size."""
    own = np.abs(sizes)
    gaps = np.abs(own[:, None] - own)
    scales = np.clip(np.where(gaps > 0, gaps, np.inf).min(axis=1), 0.05 * own, own)
    return np.where(own > 0, scales, np.where(own > 0, own, np.inf).min(axis=0))


def _fit_around(shape: Family, request: _Request, nu: Values, axes: tuple[int, ...]) -> Fitted | None:
    random, columns = np.random.default_rng(0), [np.broadcast_to(own, axes) for own in (*shape._values, nu)]
    ends = [find(own) for own in columns if any(own.strides) for find in (np.argmin, np.argmax)]
    rows = np.append(np.repeat(ends, 20), random.integers(math.prod(axes), size=_SCATTERED)).astype(int)
    *sizes, own_nu = (np.array(own[np.unravel_index(rows, axes)], dtype=float) for own in columns)
    scattered = sizes + _SCATTER * _scales(np.array(sizes)) * random.uniform(-1, 1, (len(sizes), len(rows)))
    around = shape._with(list(scattered))
    around._invalid, around._fits = "nan", None
    inputs, void = solver_inputs(around, request.load, nu if type(nu) is float else own_nu)
    with collecting_warnings():  # of shapes that nobody asked for
        void = void | around._unsolvable()
    measure = AtPeaks(around._with(()), request.load)
    tol = request.tol * (_FINER if shape._dimensions == 2 else 1)
    fitted = fit_for(measure, inputs, void, tol, request.threads)[0]
    if fitted:
        warn_all(fitted.warnings_for(measure, request.tol))
    return fitted


def _differences(shape: Family, request: _Request, nu: Values, wanted: list[int]) -> dict[int, Floats]:
    """Central ones, or where one side is impossible those of the other."""
    load, method, tol, threads = request
    (middle,) = peak_values(shape, load, [KT], nu, method, tol, threads).reported()  # with kt's errors and warnings
    sizes = np.array(np.broadcast_arrays(*shape._values, middle)[:-1], dtype=float)
    steps = _STEP * _scales(sizes)
    if shape._dimensions == 3:
        steps = _SOLID_STEP * np.maximum(np.abs(sizes), _scales(sizes))
        if not np.isnan(middle).all():
            warn(f"beyond its tables, the derivatives of {shape._title()} are good only to a few per cent of Kt over "
                 "each size", ConvergenceWarning)  # fmt: skip
    elif not shipped_case(shape, load, method, tol):
        method, tol = "fitted", min(tol, _SOLVER_TOL)

    def shifted(k: int, by: Floats) -> Floats:
        values = [*sizes[:k], sizes[k] + by, *sizes[k + 1 :]]
        moved = shape._with([own if own.ndim else float(own) for own in values])
        moved._invalid, moved._fits = "nan", None
        with contextlib.suppress(ValueError), collecting_warnings():  # beyond what the method covers
            return peak_values(moved, load, [KT], nu, method, tol, threads).values[0]
        return np.nan * by

    found = {}
    for k in wanted:
        above, below = shifted(k, steps[k]), shifted(k, -steps[k])
        found[k] = (above - below) / (2 * steps[k]) + 0 * middle
        if np.any(is_one_sided := np.isnan(above) != np.isnan(below)):
            step, near = np.where(np.isnan(above), -steps[k], steps[k]), np.fmax(above, below)
            one_sided = (4 * near - shifted(k, 2 * step) - 3 * shifted(k, 0 * step)) / (2 * step)
            found[k] = np.where(is_one_sided, one_sided, found[k])
    if unknown := [shape._fields[k] for k in wanted if np.any(np.isnan(found[k]) & ~np.isnan(middle))]:
        warn(f"the derivative by {unknown[0]} is NaN, since the shape or the method allows no change of it")
    return found
