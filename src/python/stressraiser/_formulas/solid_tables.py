"""The tables that tools/generate_solids.py fits to the three-dimensional shapes."""

import functools
import json
from typing import Any

import numpy as np

from .. import _core
from .._base.elementwise import Outcome, evaluate, evaluate_rows
from .._base.shipped_table import Range, ShippedTable
from .._fitting.sampler import Quantity
from .._fitting.surrogate import Surrogate
from .._shapes.family import Family
from .measures import KT, PEAK_RADIUS, STRESS_GRADIENT
from .tables import NU

_QUANTITIES = KT, STRESS_GRADIENT, PEAK_RADIUS  # in place of the radius, a table holds the notch's number
_MANY = 200_000  # points, on which putting nu into the polynomials saves as much time as it takes


def tables_of(kind: type[Family], load: str) -> list[ShippedTable]:
    """Most shapes have none."""
    own: Any = kind
    return _tables_of(own, load) if kind._table_ratios else []


@functools.cache
def _tables_of(kind: type[Family], load: str) -> list[ShippedTable]:
    return [
        ShippedTable(
            f"solids/{kind.__name__}.{load}.{number}",
            (*(Range(f"{ratio.over}/{ratio.under}", ratio.low, ratio.high) for ratio in ratios), NU),
            kind._formula_tol,
        )
        for number, ratios in enumerate(kind._table_ratios)
    ]


def as_arrays(fit: Surrogate) -> dict[str, bytes]:
    """Its nested lists are kept as JSON."""
    return {"surrogate": json.dumps(fit.__getstate__()).encode()}


@functools.cache
def _fit(table: ShippedTable) -> Surrogate:
    return Surrogate(**json.loads(table["surrogate"].item()))


@functools.lru_cache(64)
def kernel(
    kind: type[Family],
    load: str,
    quantity: Quantity,
    only_nu: float | None = None,
    peak: int | None = None,
    slopes: bool = False,
) -> _core.Kernel:
    """It takes the sizes and nu. What the tables do not cover is NaN, and counts as outside."""
    fits = [fit if only_nu is None else fit.with_last_input(only_nu) for fit in map(_fit, tables_of(kind, load))]
    tables = list(zip(kind._bound_ratios(), (fit.row(_QUANTITIES.index(quantity), peak) for fit in fits), strict=True))
    return _core.proportions_kernel(len(kind._fields) + 1, quantity == STRESS_GRADIENT, tables, slopes)


def rival_peaks(kind: type[Family], load: str) -> range:
    """The numbers of the peaks that the tables tell apart, if there are several."""
    count = max((len(fits[0]) for table in tables_of(kind, load) for _, fits in _fit(table).pieces), default=0)
    return range(count if count > 1 else 0)


def _only_nu(shape: Family, nu: Any) -> float | None:
    return nu if type(nu) is float and np.broadcast(*shape._values).size > _MANY else None


def slopes(shape: Family, load: str, nu: Any, threads: int | None) -> Outcome:
    """Those of Kt, as [size, ...]."""
    kind: Any = type(shape)
    return evaluate_rows(kernel(kind, load, KT, _only_nu(shape, nu), slopes=True), [*shape._values, nu], threads)


def look_up(
    shape: Family, load: str, quantity: Quantity, nu: Any, threads: int | None, peak: int | None = None
) -> Outcome:
    """At the highest peak by default."""
    kind: Any = type(shape)
    outcome = evaluate(kernel(kind, load, quantity, _only_nu(shape, nu), peak), [*shape._values, nu], threads)
    if quantity != PEAK_RADIUS:
        return outcome
    radii, notches = shape._notch_radii(), np.rint(outcome.values)
    return outcome._replace(values=np.select([notches == notch for notch in radii], list(radii.values()), np.nan))
