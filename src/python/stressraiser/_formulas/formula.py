"""`fit_formula` and its result."""

import os
from collections.abc import Hashable, Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._base.arrays import as_values
from .._base.checks import check_count, check_number, locate
from .._base.errors import GeometryError, RangeWarning, warn_all
from .._base.names import public
from .._base.parallel import Executor, Workers, progress_bar
from .._base.tolerance import USUAL_NU, check_nu, check_tol
from .._fitting.adaptive import MOST_SOLVES, expected_solves, fit
from .._fitting.domain import Box
from .._fitting.on_demand import READING_SHARE, Fitted, Measured, shortfalls, values_at
from .._fitting.sampler import Quantity, Sampler
from .._fitting.scout import Scout
from .._fitting.surrogate import MOST_INPUTS, Surrogate
from .._shapes.custom import as_class
from .._shapes.family import Family
from .._solver.model import depends_on_nu
from . import formula_file, likeness
from .measures import KT, STRESS_GRADIENT, AtPeaks

Span = float | tuple[float, float]
_QUANTITIES = KT, STRESS_GRADIENT
_TRIAL_SOLVES = 32


def _ends(span: Span) -> tuple[float, float]:
    return span if isinstance(span, tuple) else (span, span)


@public
class Formula:
    """Kt and the stress gradient of one kind of shape under one load, over ranges of its sizes.

    `fit_formula` makes one, and `kt`, `stress_gradient` and `peak_stress` take it as their `method`.
    """

    family: str
    """The name of the shape's class."""
    sizes: dict[str, Span]
    """Each size's fixed value, or its range."""
    nu: Span
    tol: float
    error: float
    """An estimate of the worst relative error of Kt, from solves that were not fitted."""
    gradient_error: float
    solves: int

    def __init__(self, record: dict[str, Any]) -> None:
        def span(value: Any) -> Span:
            return float(value) if np.ndim(value) == 0 else (float(value[0]), float(value[1]))

        self._record, self.family, self._load = record, str(record["family"]), str(record["load"])
        self.sizes, self.nu = {str(name): span(value) for name, value in record["sizes"]}, span(record["nu"])
        self.tol, self.solves = check_tol(record["tol"]), int(record["solves"])
        surrogate = Surrogate(**record["surrogate"])
        self.error, self.gradient_error = map(float, surrogate.errors)
        fixed = tuple(None if isinstance(span, tuple) else span for span in (*self.sizes.values(), self.nu))
        if fixed.count(None) != len(surrogate.low) or not surrogate.kernels:
            raise ValueError("its sizes and its polynomials do not agree")
        self._fitted, self._outline = Fitted(fixed, surrogate), np.array(record["outline"], dtype=float)
        self._marks = np.array(record.get("marks", []), dtype=float).reshape(-1, len(self.sizes) + 1)
        self._checked: Hashable = None  # the family that last passed, as it was then

    @property
    def converged(self) -> bool:
        """Whether Kt and the gradient both meet the tolerance."""
        return self.error <= self.tol and self.gradient_error <= STRESS_GRADIENT.allowance * self.tol

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a JSON file, which holds numbers and no code."""
        formula_file.write(path, self._record)

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> "Formula":
        """Read a file that `save` wrote."""
        record = formula_file.read(path)
        try:
            return cls(record)
        except (ValueError, TypeError, LookupError, OverflowError) as error:
            raise ValueError(f"{path} is a damaged formula file: {str(error)[:100]}") from None

    def __repr__(self) -> str:
        return f"Formula({self._ranges()} in {self._load}, error={self.error:.1e}, solves={self.solves})"

    def __reduce__(self) -> tuple[Any, ...]:
        return Formula, (self._record,)

    def _ranges(self) -> str:
        spans = {**self.sizes, "nu": self.nu}.items()
        listed = (
            f"{name}={span[0]:g} to {span[1]:g}" if isinstance(span, tuple) else f"{name}={span:g}"
            for name, span in spans
        )
        return f"{self.family}({', '.join(listed)})"

    def _fit_for(self, shape: Family, load: str) -> Fitted:
        """With a warning if its Kt falls short."""
        self._check_use(shape, load)
        warn_all(shortfalls(AtPeaks(shape._with(()), load), [self.error], self.tol))
        return self._fitted

    def _check_use(self, shape: Family, load: str) -> None:
        if load != self._load:
            raise ValueError(f"the formula is for {self._load}, not for {load!r}")
        empty = shape._with(())
        if (snapshot := empty._snapshot()) is not None:
            if (empty, snapshot) != self._checked:
                self._check_family(empty, None)
                self._checked = empty, snapshot
        elif shape._fits and shape._fits.is_open:
            shape._fits.check_once((self, empty), lambda: self._check_family(empty, None))
        else:
            self._check_family(empty, shape._values)

    def _evaluate(
        self, shape: Family, load: str, wanted: Sequence[Quantity], columns: list[Any], void: Any, threads: int | None
    ) -> Measured:
        self._check_use(shape, load)
        empty, numbers = shape._with(()), [_QUANTITIES.index(quantity) for quantity in wanted]
        values, outside = self._fitted.evaluate(numbers, columns, void, threads)
        measure = AtPeaks(empty, load, _QUANTITIES[1 : max(numbers) + 1])
        warnings = shortfalls(measure, self._fitted.surrogate.errors[: max(numbers) + 1], self.tol)
        if np.any(outside):  # within the ranges every shape is possible
            outside = outside & ~np.asarray(shape._unsolvable())
        if np.any(outside):
            _, count, place = locate(outside)
            limits = f"the formula's range, {self._ranges()}"
            warning = RangeWarning(f"the shape{place} is outside {limits}, and is solved instead")
            warning.limits, warning.count, warning.total = limits, count, np.size(outside)
            solved = values_at(measure, columns, outside, self.tol, threads)
            warnings += [warning, *solved.warnings]
            for array, number in zip(values, numbers, strict=True):
                array[outside] = solved.values[number]
        return Measured(values, warnings)

    def _check_family(self, empty: Family, asked: Sequence[Any] | None) -> None:
        """A formula knows its family by its drawings, since a name may change or be used again."""
        if empty._fields != tuple(self.sizes):
            is_known = False
        elif "marks" in self._record or (len(self._marks) and empty._is_users_function):
            is_known = likeness.is_unchanged(empty, self._marks, asked)
        elif empty._is_users_function:
            is_known = self._passes_solves(empty)
        else:
            is_known = self._has_outline_of(empty)
        if not is_known:
            fault = "which has been changed since" if empty._title() == self.family else f"not to {empty._title()}"
            raise ValueError(f"the formula was fitted to {self.family}({', '.join(self.sizes)}), {fault}: fit it again")

    def _passes_solves(self, empty: Family) -> bool:
        """For a file of release 0.1, which has one drawing. If it passes, the family is known by its marks from now."""
        low, high = zip(*(span for span in (*self.sizes.values(), self.nu) if isinstance(span, tuple)), strict=True)
        measure, box = AtPeaks(empty, self._load, _QUANTITIES[1:]), Box(low, high)
        sampler = Sampler(measure, self._fitted.fixed, READING_SHARE * self.tol, Workers(1), int)
        suspects, _, _, refused = Scout(sampler, self.tol).look(box, may_split=False)
        if refused is not None:
            return False
        places = np.vstack([box.spread(_TRIAL_SOLVES, len(low)), suspects])
        try:
            solved = np.transpose([reading.values[0] for reading in sampler(places)])
        except ValueError:  # it is impossible there, or does not take this load
            return False
        fitted = [self._fitted.surrogate.evaluate(k, list(places.T)).values for k in range(len(_QUANTITIES))]
        of_kt, of_gradient = np.nan_to_num(np.abs(fitted / solved - 1))
        # The gradient tells the scale, which Kt does not. At a flat peak it wanders, so its median counts.
        if of_kt.max() > 2 * max(self.error, self.tol) or np.median(of_gradient) > STRESS_GRADIENT.allowance * self.tol:
            return False
        self._marks = np.array(_marks(empty, sampler, box.spread(likeness.PLACES, len(low))))
        return True

    def _has_outline_of(self, shape: Family) -> bool:
        try:
            outline = shape._at(_inner_sizes(self.sizes.values()))._form().numbers()
        except GeometryError:
            return False
        return outline.shape == self._outline.shape and np.allclose(
            outline, self._outline, 1e-9, 1e-12 * np.abs(outline).max()
        )


def _marks(empty: Family, sampler: Sampler, places: Any) -> list[list[float]]:
    return likeness.marks_of(empty, np.array(list(map(sampler.whole, places.tolist())))[:, :-1])


def _inner_sizes(spans: Iterable[Span]) -> list[float]:
    return [low + 0.382 * (high - low) for low, high in map(_ends, spans)]  # not the middle, where sizes often agree


def _span(name: str, given: Any) -> Span:
    given = as_values(name, given)
    if np.shape(given) not in ((), (2,)):
        raise ValueError(f"{name} must be a number or a pair (low, high), not an array of shape {np.shape(given)}")
    low, high = (check_number(name, end) for end in np.broadcast_to(given, 2).tolist())
    if low > high:
        raise ValueError(f"the range of {name} must run from low to high, not from {low:g} to {high:g}")
    return (low, high) if low < high else low


@public
def fit_formula(
    family: type[Family],
    load: str,
    *,
    tol: float | None = None,
    nu: ArrayLike = USUAL_NU,
    threads: int | None = None,
    executor: Executor | None = None,
    progress: bool | None = False,
    max_solves: int = MOST_SOLVES,
    **sizes: ArrayLike,
) -> Formula:
    """Fit Kt of a shape class to the relative error `tol`, and its stress gradient to three times that.

    Each size, and `nu`, is a number if it is fixed and a pair (low, high) if it varies. Every shape within these
    ranges must be possible. A formula that falls short of `tol` gives a `ConvergenceWarning`. The solves run as in
    `solve_many`, and the default `tol` is that of `kt`.
    """
    empty, max_solves = as_class(family, "fit_formula")._empty(), check_count("max_solves", max_solves)
    tol = empty._formula_tol if tol is None else check_tol(tol)
    spans = {name: _span(name, given) for name, given in empty._bind(**sizes).items()}
    nu = _span("nu", nu)
    for end in _ends(nu):
        check_nu(end)
    _check_possible(empty, np.array([inner := _inner_sizes(spans.values())]))
    (drawing := empty._with(inner)._form()).check_load(load)
    nu = nu if depends_on_nu(drawing.is_round, load) else USUAL_NU

    ranges = [span for span in (*spans.values(), nu) if isinstance(span, tuple)]
    if not ranges:
        raise ValueError("no size varies: give at least one as a pair (low, high), or use kt or solve for one shape")
    low, high = zip(*ranges, strict=True)
    if (expected := expected_solves(low, high, tol)) > max_solves or len(ranges) > MOST_INPUTS:
        raise ValueError(
            f"a formula over {len(ranges)} ranges to tol={tol:g} would need about {expected:,} solves, and the limits "
            f"are {max_solves:,} solves and {MOST_INPUTS} ranges: fix some sizes, narrow the ranges, or raise tol "
            "or max_solves"
        )
    fixed = [None if isinstance(span, tuple) else span for span in (*spans.values(), nu)]
    measure, box = AtPeaks(empty, load, _QUANTITIES[1:]), Box(low, high)
    sampler = Sampler(measure, fixed, READING_SHARE * tol, Workers(threads, executor), int)
    _check_possible(empty, np.array(list(map(sampler.whole, box.pool.tolist())))[:, :-1])
    scout = Scout(sampler, tol)
    for place in scout.spread_over(box).tolist() if scout.axes else ():
        if scout.preview(place).layout is None:
            _check_possible(empty, np.array([sampler.whole(place)[:-1]]))
    with progress_bar(progress, expected, "solve") as sampler.advance:
        surrogate = fit(scout, box, tol, max_solves)
    advice = ": narrow the ranges, or part them where the outline changes abruptly"
    warn_all([*sampler.review(), *shortfalls(measure, surrogate.errors, tol, advice)])
    record: dict[str, Any] = {
        "family": empty._title(),
        "load": load,
        "sizes": list(spans.items()),
        "nu": nu,
        "tol": tol,
    }
    record |= {"solves": len(sampler.readings), "outline": drawing.numbers().tolist()}
    if empty._is_users_function:
        record["marks"] = _marks(empty, sampler, np.vstack([box.spread(likeness.PLACES, len(low)), *scout.borders]))
    return Formula(record | {"surrogate": surrogate.__getstate__()})


def _check_possible(empty: Family, rows: Any) -> None:
    for row in rows[np.flatnonzero(empty._with(list(rows.T))._unsolvable())[:1]].tolist():
        try:
            empty._at(row)._form()
        except GeometryError as error:
            reason = error.__cause__ or error  # a family's own error, without the shape's name
            raise GeometryError(
                f"the ranges hold an impossible shape, {empty._with(row)}: {reason}", error.field
            ) from error
