"""`compiled_kt`: Kt as a plain C function."""

import ctypes
import functools
from collections.abc import Callable

from .. import _core
from .._base.checks import check_number
from .._base.names import public
from .._shapes.custom import as_class
from .._shapes.family import Family
from . import shipped, solid_tables, tables
from .cases import case_for
from .formula import Formula
from .kt import nu_for
from .measures import KT


@public
def compiled_kt(
    shape: type[Family], load: str, *, method: Formula | None = None, nu: float | None = None
) -> Callable[..., float]:
    """Kt as a C function of all the shape's sizes, in order. It is a ctypes function, which Numba's `njit` can call.

    It cannot warn or raise. An impossible shape gives NaN, and so does one that its table or `Formula` does not cover;
    but in the standard cases Kt follows its asymptotes beyond the checked proportions, as in `kt`. A shape without a
    table needs a `Formula` as its `method`, and then takes only the sizes that vary in that.
    """
    kind, own_nu = as_class(shape, "compiled_kt"), check_number("nu", nu_for(method, nu), -1, 0.5)
    if method is None:
        return _of_table(kind, load, own_nu)  # type: ignore[arg-type]  # a class is hashable
    if not isinstance(method, Formula):
        raise TypeError(f"method must be a Formula from fit_formula, or be left out, not {method!r}")
    middle = [sum(span) / 2 if isinstance(span, tuple) else span for span in method.sizes.values()]
    fitted = method._fit_for(kind._empty()._with(middle), load)
    low, high = method.nu if isinstance(method.nu, tuple) else (method.nu, method.nu)
    if nu is not None and not low <= own_nu <= high:
        raise ValueError(f"nu is {own_nu:g}, but the formula is for {method.nu}")
    others = (own_nu,) if isinstance(method.nu, tuple) else ()
    return _as_function(fitted.surrogate.kernels[0], len(fitted.surrogate.low) - len(others), others)


@functools.cache
def _of_table(kind: type[Family], load: str, nu: float) -> Callable[..., float]:
    count = len(kind._fields)
    if case := case_for(kind, load):
        shipped.check_coverage(case, "fitted", 0.0, nu)
        kernel = tables.kernel(case, "kt", None, nu if case.depends_on_nu else None)
        return _as_function(kernel, count, (nu,) if case.has_angle else (0.0, nu))
    if not kind._is_users_function:
        kind._empty()._check_load(load)
    if not solid_tables.tables_of(kind, load):
        raise ValueError(
            f"{kind.__name__} has no table in {load}: fit one with fit_formula, and give that as the method"
        )
    shipped.refuse_beyond("nu", nu, tables.NU.low, tables.NU.high, f"must be from {tables.NU.low} to {tables.NU.high}")
    return _as_function(solid_tables.kernel(kind, load, KT, nu), count, (nu,))  # type: ignore[arg-type]


@functools.cache
def _as_function(kernel: _core.Kernel, count: int, others: tuple[float, ...]) -> Callable[..., float]:
    return ctypes.CFUNCTYPE(ctypes.c_double, *[ctypes.c_double] * count)(_core.compiled(kernel, others))
