"""The root radius that gives a wanted Kt."""

import functools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike

from .._base import arrays
from .._base.arrays import Values
from .._base.checks import refuse
from .._base.errors import GeometryError, warn_all
from .._base.names import public
from .._base.tolerance import check_nu, check_tol
from .._fitting.on_demand import values_of
from .._fitting.sampler import Preview, Quantity, Reading
from .._outline.drawing import Drawing
from .._shapes.custom import as_class
from .._shapes.family import Family, Named
from .._solver.model import Model
from .cases import ShapeAndLoad, case_for
from .kt import at_peak, shipped_case
from .measures import KT, OfShape
from .shipped import evaluate_quietly, range_warnings

_WIDEST = 1e9  # with a table, the search covers r/d from 1 / _WIDEST to _WIDEST
_WIDEST_SOLVED = 1e6  # and without one, r over the largest other size


@public
def radius_for(
    shape_class: type[Family],
    load: str,
    kt: ArrayLike,
    *,
    nu: ArrayLike = 0.3,
    tol: float = 1e-3,
    radius: str = "r",
    **sizes: ArrayLike | None,
) -> Values:
    """The root radius at which `stressraiser.kt` gives `kt`, given the shape's other sizes by name.

    `radius` names the size to be found, in a family that does not call it r. Kt must fall as it grows.
    """
    empty = as_class(shape_class, "radius_for")._empty()
    if radius not in empty._fields or radius in sizes:
        fault = (
            "is what is to be found" if radius in sizes else f"is no size of {empty._title()}: name one with radius="
        )
        raise TypeError(f"{radius} {fault}")
    sizes = {name: value for name, value in sizes.items() if value is not None}
    if unknown := sizes.keys() - empty._fields:
        raise TypeError(f"{empty._title()} has no {', '.join(sorted(unknown))}")
    values, position = list(empty._bind(**sizes, **{radius: math.nan}).values()), empty._fields.index(radius)
    shape = empty._with(list(map(arrays.as_values, empty._fields, values)))
    if isinstance(empty, Named):  # NaN breaks no rule, so this checks the other sizes
        shape = shape_class(*values)
    if case_for(shape_class, load) and radius == "r" and (case := shipped_case(shape, load, "fitted", check_tol(tol))):
        search = functools.partial(_search_table, case)
    else:
        search = functools.partial(_search_by_solves, _RadiusFor(empty, load, position), check_tol(tol))
    return shape._map(search, arrays.as_values("kt", kt), arrays.as_values("nu", nu))


def _check_wanted(shape: Family, wanted: Any, nu: Any) -> Any:
    wanted = np.broadcast_to(np.asarray(wanted, dtype=float), arrays.common_shape([*shape._values, wanted, nu]))
    refuse(wanted <= 1, "kt", wanted, "must exceed 1, since no radius removes the stress concentration")
    return wanted


def _false_position(miss: Any, low: Any, at_low: Any, high: Any, at_high: Any, close: Any) -> Any:
    """ln(Kt - 1) is nearly straight in ln r, so the Illinois form of false position needs few steps."""
    for _ in range(60):
        trial = high - at_high * (high - low) / np.where(at_high == at_low, np.inf, at_high - at_low)
        at_trial = miss(trial)
        crossed = at_trial * at_high < 0
        low, at_low = np.where(crossed, high, low), np.where(crossed, at_high, at_low / 2)
        high, at_high = trial, at_trial
        if not np.any(np.abs(at_high) > close):
            break
    return high


def _search_table(case: ShapeAndLoad, shape: Any, wanted: Any, nu: Any) -> Any:
    def kt_at(log_ratio: Any) -> tuple[Any, int]:
        trial = shape._with((shape.D, shape.d, shape.d * np.exp(log_ratio), *shape._values[3:]))
        return evaluate_quietly(trial, case, "fitted", "kt", nu, None)

    def miss(log_ratio: Any) -> Any:
        return np.log(np.maximum(kt_at(log_ratio)[0] - 1, 1e-300) / (wanted - 1))

    wanted = _check_wanted(shape, wanted, nu)
    low, high = np.full(wanted.shape, -np.log(_WIDEST)), np.full(wanted.shape, np.log(_WIDEST))
    at_low, at_high = miss(low), miss(high)
    rule = f"must be reached by a radius from {1 / _WIDEST:g} d to {_WIDEST:g} d"
    refuse((at_low < 0) | (at_high > 0), "kt", wanted, rule)
    found = _false_position(miss, low, at_low, high, at_high, 1e-13 * wanted / (wanted - 1))
    warn_all(range_warnings("fitted", kt_at(found)[1], wanted.size))
    return shape.d * np.exp(found)


def _search_by_solves(measure: "_RadiusFor", tol: float, shape: Family, wanted: Any, nu: Any) -> Any:
    columns = [*shape._values, _check_wanted(shape, wanted, nu), nu]
    columns[measure.position] = 1.0
    return values_of(measure, columns, False, tol, None, fits=shape._fits).reported()[0]


@dataclass(frozen=True)
class _RadiusFor(OfShape):
    """The wanted Kt and nu follow the sizes in a row."""

    position: int
    quantities = (Quantity("the radius"),)
    may_be_cached = False  # a preview shows one radius, and a family may have changed at another

    def shape_at(self, row: Sequence[float], radius: float = math.nan) -> Family:
        return super().shape_at([*row[: self.position], radius, *row[self.position + 1 :]])

    def _log_size(self, sizes: Sequence[float]) -> float:
        return math.log(max((abs(size) for k, size in enumerate(sizes) if k != self.position), default=0) or 1)

    def _first_trials(self, sizes: Sequence[float]) -> Iterator[float]:
        """Logarithms of radii, outwards from a likely one."""
        return (self._log_size(sizes) - 4 + step * side for step in np.arange(0, 9, 0.25) for side in (-1, 1))

    def preview(self, inputs: Sequence[float]) -> Preview:
        """With the first radius that fits."""
        whole = OfShape(self.empty, self.load)
        for logarithm in self._first_trials(inputs):
            preview = whole.preview(self.shape_at(inputs, math.exp(logarithm))._values)
            if preview.layout is not None:
                break
        return preview

    def is_void(self, row: Sequence[float]) -> bool:
        return False

    def read(self, row: Sequence[float], tol: float) -> Reading:
        *sizes, wanted, nu = row
        name, errors, reached = self.empty._fields[self.position], [0.0], {}

        def miss(logarithm: Any) -> float:
            """NaN where the radius does not fit."""
            shape = self.shape_at(row, math.exp(logarithm))
            try:
                form = shape._single("")._form()
            except GeometryError:
                return math.nan
            if shape._table_ratios:  # its tables are far quicker than its solves
                value = float(at_peak(shape, self.load, [KT], check_nu(nu))[0])
            else:
                result = Model(cast(Drawing, form), self.load).solve(check_nu(nu), tol / 5)
                value, errors[0] = result.kt, result.error
            reached[value] = math.exp(logarithm)
            return math.log(max(value - 1, 1e-9) / (wanted - 1))

        # From a radius that fits, step towards the goal, and shorten the step where the radius no longer does.
        size, starts = self._log_size(sizes), self._first_trials(sizes)
        here, at_here = next(((start, at) for start in starts if not math.isnan(at := miss(start))), (0.0, math.nan))
        step = math.copysign(min(abs(2.5 * at_here) + 0.1, 3), at_here)
        while abs(step) > 1e-5 and abs(here + step - size) < math.log(_WIDEST_SOLVED):
            if math.isnan(at_there := miss(here + step)):
                step /= 2
            elif at_there * at_here > 0:
                here, at_here = here + step, at_there
            else:
                found = _false_position(miss, here, at_here, here + step, at_there, tol / 5 * wanted / (wanted - 1))
                return Reading((0,), np.exp([[found]]), errors[0] + abs(list(reached)[-1] / wanted - 1))
        part = repr(self.shape_at(row)).replace(f"{name}=nan", f"{name}=?")
        if not reached:
            raise GeometryError(f"{part} is impossible with every {name} that was tried", name)
        nearest = min(reached, key=lambda value: abs(value - wanted))
        raise ValueError(
            f"kt must be reached by a radius that fits {part}, but is {wanted:g}: the nearest is {nearest:.4g}, "
            f"at {name} = {reached[nearest]:.4g}"
        )
