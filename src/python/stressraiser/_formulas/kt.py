"""Kt and the stress gradient of any shape: from a shipped table if there is one, and else on demand."""

import functools
import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._base import arrays
from .._base.arrays import Floats, Values
from .._base.checks import check_choice
from .._base.elementwise import check_out, thread_count
from .._base.names import public
from .._base.sizes import sampling
from .._base.tolerance import USUAL_NU, check_tol
from .._core import small_call
from .._fitting.on_demand import Measured, values_of
from .._fitting.sampler import Quantity
from .._shapes.custom import Geometry, as_shape
from .._shapes.family import Family
from .._solver.model import depends_on_nu
from . import shipped, solid_tables, tables
from .cases import ShapeAndLoad, case_for
from .formula import Formula
from .measures import KT, PEAK_RADIUS, STRESS_GRADIENT, AtPeaks, OfShape

# By the shape's class, the load and the method. See `shipped.small_kernel`.
_small_kernels: dict[tuple[type, str, str | Formula], tuple[object, tuple[float, ...], float, float]] = {}


@public
def kt(
    geometry: Geometry,
    load: str,
    *,
    method: str | Formula = "fitted",
    nu: ArrayLike | None = None,
    tol: float | None = None,
    threads: int | None = None,
    out: Floats | None = None,
) -> Values:
    """The largest principal surface stress (shear in torsion) over the net-section nominal stress.

    `method` is "fitted" (to the solver), a `Formula`, "noda" (the papers), "neuber", "din743" or "peterson". Where no
    table is shipped, "fitted" solves a few shapes one by one, and fits a formula over many, to the relative error
    `tol`, which is by default 1e-3, 3e-3 for a cross hole and 5e-3 for a keyway. Those two have their Kt over the
    nominal stress of the plain section. A `tol` under that of a table takes solves. `nu` is by default 0.3, or the
    one that a `Formula` was fitted for.

    The result is a float, or an array of the inputs' kind. Shapes outside the method's checked range give one
    `RangeWarning`. Large arrays use `threads` threads, by default one for each processor. `out` is a NumPy array to
    fill.
    """
    try:
        handle, filler, least_nu, most_nu = _small_kernels[type(geometry), load, method]
    except (KeyError, TypeError):
        shape = as_shape(geometry, "kt")
        if isinstance(method, str) and (case := shipped_case(shape, load, method)):
            _small_kernels[type(geometry), load, method] = shipped.small_kernel(case, method)
        elif method == "fitted" and shape._table_ratios:
            kind: Any = type(shape)
            _small_kernels[kind, load, method] = solid_tables.kernel(kind, load, KT).handle(), (), -1, 1
    else:
        own_nu = USUAL_NU if nu is None else nu
        if out is None and threads is None and tol is None and type(own_nu) is float and least_nu <= own_nu <= most_nu:
            value = small_call(handle, geometry._values, filler, own_nu)  # type: ignore[union-attr]  # it is a shape
            if value is not None:
                return value
    return _over_arrays(as_shape(geometry, "kt"), load, KT, method, nu, tol, threads, out)


@public
def stress_gradient(
    geometry: Geometry,
    load: str,
    *,
    method: str | Formula = "fitted",
    nu: ArrayLike | None = None,
    tol: float | None = None,
    threads: int | None = None,
) -> Values:
    """The relative stress gradient |d sigma / dn| / sigma at the peak, in 1 / length. The options are those of `kt`."""
    if not isinstance(method, Formula):
        check_choice("method", method, ("fitted",))
    return _over_arrays(as_shape(geometry, "stress_gradient"), load, STRESS_GRADIENT, method, nu, tol, threads, None)


def nu_for(method: str | Formula | None, nu: ArrayLike | None) -> Values:
    if nu is not None:
        return arrays.as_values("nu", nu)
    return method.nu if isinstance(method, Formula) and isinstance(method.nu, float) else USUAL_NU


def shipped_case(shape: Family, load: str, method: str | Formula, tol: float | None = None) -> ShapeAndLoad | None:
    """The case whose table or published formula is to be used, if any."""
    if isinstance(method, Formula):
        return None
    check_choice("method", method, shipped.METHODS)
    if (case := case_for(type(shape), load)) is None:
        shape._check_load(load)
    if method == "fitted":
        return case if tol is None or tol >= tables.TABLE.error else None
    if case is None or not shipped.covers(case, method):
        raise ValueError(f"method {method!r} does not cover {shape._title()} in {load}: use method='fitted'")
    return case


def on_demand(measure: OfShape, shape: Family, nu: Any, tol: float, threads: int | None, *extras: Any) -> list[Any]:
    """The quantities of a measure that takes more than the sizes and nu, for plain arrays. It warns."""
    if shape._fits is None and (run := sampling.get()):  # one shape may have been made before a run whose extras vary
        shape = shape._using(run.fits)
    return _measured(measure, shape, nu, tol, threads, extras).reported()


def _measured(
    measure: Any,
    shape: Family,
    nu: Any,
    tol: float,
    threads: int | None,
    extras: Sequence[Any] = (),
    known: Any = False,
) -> Measured:
    """NaN where the values are `known` already."""
    columns, void = solver_inputs(shape, measure.load, nu)
    void = void | known | shape._unsolvable()
    return values_of(measure, [*columns, *extras], void, tol, threads, shape._varies_smoothly, shape._fits)


def solver_inputs(shape: Family, load: str, nu: Any) -> tuple[list[Any], Any]:
    """The sizes and nu, and a mask of the entries that a NaN in nu voids."""
    shipped.refuse_beyond("nu", nu, math.nextafter(-1, 0), 0.5, "must be above -1 and at most 0.5")
    if depends_on_nu(shape._is_round(), load):
        return [*shape._values, nu], False
    return [*shape._values, USUAL_NU], np.isnan(nu)


def at_peak(shape: Family, load: str, wanted: Sequence[Quantity], nu: Any, *, threads: int | None = None) -> list[Any]:
    """`peak_values` by the default method, for a public call: it warns."""
    return peak_values(shape, load, wanted, nu, threads=threads).reported()


def peak_values(
    shape: Family,
    load: str,
    wanted: Sequence[Quantity],
    nu: Any,
    method: str | Formula = "fitted",
    tol: float | None = None,
    threads: int | None = None,
    out: Any = None,
) -> Measured:
    """The wanted quantities for plain arrays. A shipped table may write into `out`."""
    if isinstance(method, Formula):
        return method._evaluate(shape, load, wanted, *solver_inputs(shape, load, nu), threads)
    if case := shipped_case(shape, load, method, tol):
        found, outside = {PEAK_RADIUS: shape._values[2]}, 0
        for quantity in (quantity for quantity in wanted if quantity not in found):
            name = "kt" if quantity == KT else "gradient"
            found[quantity], outside = shipped.evaluate_quietly(shape, case, method, name, nu, threads, out)
        warnings = shipped.range_warnings(method, outside, np.size(found[wanted[0]]))
        return Measured([found[quantity] for quantity in wanted], warnings)
    tol, tabled = shape._formula_tol if tol is None else tol, []
    if (own := solid_tables.tables_of(type(shape), load)) and tol >= own[0].error:
        outcomes = [solid_tables.look_up(shape, load, quantity, nu, threads) for quantity in wanted]
        tabled = [outcome.values for outcome in outcomes]
        if not outcomes[0].outside:
            return Measured(tabled, [])
    measure = AtPeaks(shape._with(()), load, tuple(quantity for quantity in wanted if quantity != KT))
    values, warnings = _measured(measure, shape, nu, tol, threads, known=~np.isnan(tabled[0]) if tabled else False)
    solved = [values[measure.quantities.index(quantity)] for quantity in wanted]
    return Measured(list(map(np.fmax, tabled, solved)) if tabled else solved, warnings)


def worst_peak(
    judge: Callable[..., Any], shape: Family, load: str, wanted: Sequence[Quantity], nu: Any, threads: int | None
) -> Any:
    """`judge` of the quantities at the highest peak, or at a lower one in the shape's tables that it finds worse."""
    worst = judge(*at_peak(shape, load, wanted, nu, threads=threads))
    for peak in solid_tables.rival_peaks(type(shape), load):
        own = (solid_tables.look_up(shape, load, quantity, nu, threads, peak).values for quantity in wanted)
        worst = np.fmax(worst, judge(*own))
    return worst


def _on_block(
    load: str, quantity: Quantity, method: Any, tol: float, threads: int | None, out: Any, shape: Family, nu: Any
) -> Any:
    if out is not None:
        check_out(out, [*shape._values, nu])
    (values,) = peak_values(shape, load, [quantity], nu, method, tol, threads, out).reported()
    if out is not None and values is not out:
        out[...] = values
    return values


def _over_arrays(
    shape: Family, load: str, quantity: Quantity, method: Any, nu: Any, tol: float | None, threads: int | None, out: Any
) -> Values:
    nu = nu_for(method, nu)
    tol = shape._formula_tol if tol is None else check_tol(tol)
    thread_count(threads)
    if any(map(arrays.is_lazy, (*shape._values, nu))):
        if out is not None:
            raise TypeError("out cannot be used with Dask arrays")
        if isinstance(method, str) and case_for(type(shape), load) and (case := shipped_case(shape, load, method, tol)):
            angle = shipped.kernel_inputs(shape, nu)[3]
            shipped.check_coverage(case, method, *(v if type(v) is float else math.nan for v in (angle, nu)))
        threads = threads or 1  # Dask has threads of its own
    result = shape._map(functools.partial(_on_block, load, quantity, method, tol, threads, out), nu)
    return result if out is None else out
