"""A measure over arrays: read at each row if they are few, and else through a formula fitted over them."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from .._base.arrays import common_shape
from .._base.elementwise import evaluate_rows, extent
from .._base.errors import warn_all
from .._base.fit_plan import FitCursor
from .._base.parallel import Workers, progress_bar
from .._base.tolerance import shortfall
from .adaptive import MOST_SOLVES, expected_solves, fit
from .cache import FitCache, checksums
from .domain import PointSet, distinct_rows
from .sampler import Measure, Sampler
from .scout import Scout
from .surrogate import MOST_INPUTS, Surrogate

READING_SHARE = 0.05  # of the tolerance
MOST_READ_DIRECTLY = 20_000
_MOST_PREVIEWED = 10 * MOST_READ_DIRECTLY  # which takes about as long
_FEWEST_FITTED = 50  # rows; no fit needs fewer solves than this


class Measured(NamedTuple):
    """An array for each quantity, and what the public call is to warn of."""

    values: list[Any]
    warnings: list[Warning]

    def reported(self) -> list[Any]:
        warn_all(self.warnings)
        return self.values


class Fitted(NamedTuple):
    """A surrogate over the inputs for which `fixed` holds None."""

    fixed: tuple[float | None, ...]
    surrogate: Surrogate
    warnings: tuple[Warning, ...] = ()  # on the function, whichever rows are asked for

    def inputs(self, columns: Sequence[Any], void: Any) -> tuple[list[Any], bool]:
        """Those of the surrogate, with NaN in rows that are void or have other fixed values; and whether any has."""
        axes, foreign = common_shape([*columns, void]), np.False_
        varying = [column for column, value in zip(columns, self.fixed, strict=True) if value is None]
        for column, value in zip(columns, self.fixed, strict=True):
            if value is not None and not (type(column) is float and column == value):
                foreign = foreign | ~np.isclose(column, value, rtol=1e-7, atol=0)
        skipped = foreign | void
        first = np.where(skipped, np.nan, varying[0]) if np.any(skipped) else varying[0]
        return [np.broadcast_to(first, axes), *varying[1:]], bool(np.any(foreign))

    def evaluate(
        self, quantities: Sequence[int], columns: Sequence[Any], void: Any, threads: int | None
    ) -> tuple[list[Any], Any]:
        """The values, and a mask of the rows that the fit does not cover, or else False."""
        inputs, has_foreign = self.inputs(columns, void)
        outcomes = [self.surrogate.evaluate(quantity, inputs, threads) for quantity in quantities]
        values = [outcome.values for outcome in outcomes]
        if not (outcomes[0].outside or has_foreign):
            return values, False
        return values, np.isnan(values[0]) & ~_unknown(columns, void)

    def slopes(self, columns: Sequence[Any], void: Any, threads: int | None) -> tuple[dict[int, Any], bool]:
        """Those of the first quantity by the number of each varying column, and whether the fit covers every row."""
        inputs, has_foreign = self.inputs(columns, void)
        rows, outside, _ = evaluate_rows(self.surrogate.slope_kernel, inputs, threads)
        varying = [k for k, value in enumerate(self.fixed) if value is None]
        return {k: rows[row, ...] for row, k in enumerate(varying)}, not (outside or has_foreign)

    def warnings_for(self, measure: Measure, tol: float) -> list[Warning]:
        return [*self.warnings, *shortfalls(measure, self.surrogate.errors, tol)]


_cache = FitCache[Fitted](capacity=8)


def _unknown(columns: Any, void: Any) -> Any:
    for column in columns:
        void = void | np.isnan(column)
    return void


def values_of(
    measure: Measure,
    columns: Sequence[Any],
    void: Any,
    tol: float,
    threads: int | None,
    may_fit: bool = True,
    fits: FitCursor | None = None,
) -> Measured:
    """Each of the measure's quantities, for floats and arrays that broadcast. `void` masks rows that are to be NaN.

    `fits` are those of a run of which these rows are one batch. Without them the rows get a fit of their own.
    """
    axes, every = common_shape([*columns, void]), range(len(measure.quantities))
    fitted, sampler, warnings = None, None, []
    is_planned = bool(may_fit and axes and fits and fits.is_open)
    if fits and is_planned:
        fitted = fits.next_fit(measure, lambda: fit_for(measure, columns, void, tol, threads)[0])
        if fitted and fits.is_preparing:  # the values are not used, so what the fit leaves out may stay NaN
            return Measured(fitted.evaluate(every, columns, void, threads)[0], list(fitted.warnings))
        if fits.fits_only:
            return Measured([np.full(axes, np.nan) for _ in every], [])
    elif may_fit and axes:
        fitted, sampler = fit_for(measure, columns, void, tol, threads)
        warnings = list(fitted.warnings) if fitted else []
    if fitted is None:
        values, left = [np.full(axes, np.nan) for _ in every], np.broadcast_to(~_unknown(columns, void), axes)
    else:
        values, left = fitted.evaluate(every, columns, void, threads)
        warnings += shortfalls(measure, fitted.surrogate.errors, tol)
    if np.any(left):
        rest = values_at(measure, columns, left, tol, threads, is_planned, sampler)  # else the fit has had its try
        warnings += rest.warnings
        for array, found in zip(values, rest.values, strict=True):
            array[left] = found
    return Measured(values, warnings)


def shortfalls(measure: Measure, errors: Sequence[float], tol: float, advice: str = "") -> list[Warning]:
    """Of a formula with these errors."""
    return [
        warning
        for quantity, error in zip(measure.quantities, errors, strict=True)
        for warning in shortfall(f"the formula for {quantity.name}", error, tol * quantity.allowance, advice)
    ]


def values_at(
    measure: Measure,
    columns: Sequence[Any],
    wanted: Any,
    tol: float,
    threads: int | None,
    may_fit: bool = True,
    sampler: Sampler | None = None,
) -> Measured:
    """Flat arrays for the wanted rows, which no formula at hand covers. `sampler` may have read some already."""
    rows = np.array([np.broadcast_to(column, wanted.shape)[wanted] for column in columns], dtype=float)
    values = np.empty((len(measure.quantities), rows.shape[1]))
    left, warnings = np.ones(rows.shape[1], bool), list[Warning]()

    def fit_those_left() -> None:
        own = np.flatnonzero(left)
        if fitted := fit_for(measure, list(rows[:, own]), False, tol, threads)[0]:
            values[:, own], left[own] = fitted.evaluate(range(len(values)), list(rows[:, own]), False, threads)
            warnings.extend(fitted.warnings_for(measure, tol))

    if may_fit:
        fit_those_left()
    if (void := np.flatnonzero(left)[_hidden_voids(measure, rows[:, left])]).size:
        values[:, void], left[void] = np.nan, False
        fit_those_left()
    samples, kinds = distinct_rows(rows[:, left])
    if len(samples) > MOST_READ_DIRECTLY:
        raise ValueError(
            f"no formula can be fitted to these shapes, and {len(samples):,} solves are over the limit of "
            f"{MOST_READ_DIRECTLY:,}: vary fewer sizes, raise tol, or use solve_many"
        )
    with progress_bar(None if len(samples) > 100 else False, len(samples), "solve") as advance:
        sampler = sampler or Sampler(measure, [None] * len(rows), READING_SHARE * tol, Workers(threads), int)
        sampler.advance, known = advance, len(sampler.readings)
        readings = sampler(rows[:, left][[value is None for value in sampler.fixed]][:, samples].T)
    if readings:
        values[:, left] = np.transpose([reading.values[0] for reading in readings])[:, kinds]
        warnings += shortfall(measure.quantities[0].name, max(reading.error for reading in readings), tol)
    if not known:
        warnings += sampler.review()
    return Measured(list(values), warnings)


def _hidden_voids(measure: Measure, rows: Any) -> Any:
    """A mask of the rows that a user's function refuses, in a band that the checks of an array pass over."""
    if measure.previewed:
        samples, kinds = distinct_rows(rows)
        if len(samples) <= _MOST_PREVIEWED:
            return np.array([measure.is_void(row) for row in rows[:, samples].T.tolist()], bool)[kinds]
    return np.zeros(rows.shape[1], bool)


def fit_for(
    measure: Measure, columns: Sequence[Any], void: Any, tol: float, threads: int | None
) -> tuple[Fitted | None, Sampler | None]:
    """No fit, if reading every row is cheaper. The sampler has the fit's readings, unless the fit was remembered."""
    axes, extents = common_shape([*columns, void]), [extent(column) for column in columns]
    fixed = tuple(None if low < high else low for low, high in extents)
    varying = [k for k, value in enumerate(fixed) if value is None]
    if not 0 < len(varying) <= MOST_INPUTS or math.prod(axes) < _FEWEST_FITTED:
        return None, None
    # The same arrays are often asked about again, for another load's share of a stress or in a notebook.
    key, snapshot = (tol, tuple(extents), checksums([*columns, void])), measure.snapshot()
    if (remembered := _cache.get(measure, key, snapshot)) is not None:
        return remembered, None

    known = np.broadcast_to(~_unknown(columns, void), axes)
    if np.count_nonzero(known) < _FEWEST_FITTED:
        return None, None
    domain = PointSet(np.array([np.broadcast_to(columns[k], axes)[known] for k in varying], dtype=float))
    expected = expected_solves(domain.low.tolist(), domain.high.tolist(), tol)
    if domain.size <= 1.5 * expected:
        return None, None
    if expected > MOST_SOLVES:
        if domain.size <= MOST_READ_DIRECTLY:
            return None, None
        raise ValueError(
            f"a formula over these {len(varying)} sizes would need about {expected:,} solves, over the limit of "
            f"{MOST_SOLVES:,}: vary fewer sizes, raise tol, or use fit_formula with max_solves, or solve_many"
        )
    with progress_bar(None, None, "solve") as advance:
        sampler = Sampler(measure, fixed, READING_SHARE * tol, Workers(threads), advance)
        scout = Scout(sampler, tol)
        surrogate = fit(scout, domain, tol)
    fitted = Fitted(fixed, surrogate, tuple(sampler.review()))
    if measure.may_be_cached:
        _cache.put(measure, key, snapshot, fitted, scout.all_previews())
    return fitted, sampler
