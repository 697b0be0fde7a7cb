"""Array types: plain NumPy arrays go in to the kernels, and the caller's kind of array comes back."""

import functools
import sys
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

# A number, or a NumPy, pandas, xarray or Dask array of them, whichever the caller gave. No static type says that.
Values: TypeAlias = Any
Floats: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.int64]


_PLAIN = frozenset((float, np.ndarray))


def _all_plain(values: Sequence[Any]) -> bool:
    return _PLAIN.issuperset(map(type, values))


def _is(value: Any, module: str, *classes: str) -> bool:
    # A library that was never imported cannot have made the value.
    loaded = sys.modules.get(module)
    return loaded is not None and any(isinstance(value, getattr(loaded, name, ())) for name in classes)


def _is_pandas(value: Any) -> bool:
    return _is(value, "pandas", "Series", "DataFrame")


def is_lazy(value: Any) -> bool:
    return type(value) not in _PLAIN and _is(
        value.data if _is(value, "xarray", "DataArray") else value, "dask.array", "Array"
    )


def _unit_of(value: Any) -> Any:
    if not _is_pandas(value):
        return getattr(value, "units", getattr(value, "unit", None))
    dtypes = value.dtypes if value.ndim == 2 else [value.dtype]  # pint-pandas keeps it there
    return next((dtype.units for dtype in dtypes if hasattr(dtype, "units")), None)


def without_units(name: str, value: Any) -> Any:
    """Refuses a quantity of pint, Astropy or unyt, whose unit NumPy would drop."""
    inner = value.data if _is(value, "xarray", "DataArray") else value
    for item in inner[:100] if isinstance(inner, list | tuple) else [inner]:
        if isinstance(item, list | tuple):
            without_units(name, item)
        elif (unit := _unit_of(item)) is not None:
            raise TypeError(
                f"{name} is a quantity in {unit}, but units are not converted: give plain numbers in one consistent "
                "set of units, such as length.m_as('mm')"
            )
    return value


def as_values(name: str, value: Any) -> Values:
    """A float, a read-only view of a NumPy array, or a labelled or lazy array as it is. Nothing is copied."""
    if type(value) is float:
        return value
    if type(value) is int and abs(value) < 2**63:
        return float(value)
    if type(value) is np.ndarray and value.ndim and value.dtype.kind == "f":
        value = value.view()
        value.flags.writeable = False
        return value
    value = value.compute() if _is(value, "dask.dataframe", "Series", "DataFrame") else without_units(name, value)
    if _is_pandas(value):
        kinds = [dtype.kind for dtype in (value.dtypes if value.ndim == 2 else [value.dtype])]
    elif _is(value, "xarray", "DataArray") or is_lazy(value):
        kinds = [value.dtype.kind]
    else:
        try:
            value = value.view() if _is(value, "numpy.ma", "MaskedArray") else np.asarray(value).view()
        except ValueError as error:
            raise ValueError(f"{name} is not a regular array of numbers: {error}") from None
        value.flags.writeable = False
        kinds = [value.dtype.kind]
    if not set(kinds) <= set("iuf"):
        raise TypeError(f"{name} must hold real numbers, not {getattr(value, 'dtype', 'text')} values")
    return float(value) if type(value) is np.ndarray and value.ndim == 0 else value


def plain_floats(name: str, value: Any) -> Any:
    """A NumPy array in the caller's order, with NaN for masked entries."""
    return np.asarray(_plain(without_units(name, value)), dtype=float)


def common_shape(arrays: Sequence[Any]) -> tuple[int, ...]:
    shapes = {np.shape(array) for array in arrays if type(array) is not float} or {()}
    try:
        return shapes.pop() if len(shapes) == 1 else np.broadcast_shapes(*shapes)
    except ValueError:
        listed = ", ".join(str(np.shape(array)) for array in arrays if np.ndim(array))
        raise ValueError(f"arrays of shapes {listed} do not broadcast together") from None


def unwrap(values: Sequence[Values]) -> tuple[list[Any], Callable[[Any], Values]]:
    """Floats and NumPy arrays that broadcast as the labels ask, and a function that labels a result."""
    if _all_plain(values):
        return list(values), _float_or_array
    values = [value.compute() if is_lazy(value) else value for value in values]
    if any(_is(value, "xarray", "DataArray") for value in values):
        return _unwrap_xarray(values)
    if any(_is_pandas(value) for value in values):
        return _unwrap_pandas(values)
    masks = [np.ma.getmaskarray(value) for value in values if _is(value, "numpy.ma", "MaskedArray")]
    return [_plain(value) for value in values], functools.partial(_masked, masks) if masks else _float_or_array


def _masked(masks: list[Any], result: Any) -> Values:
    return np.ma.array(result, mask=np.any([np.broadcast_to(mask, np.shape(result)) for mask in masks], axis=0))


def _like_xarray(template: Any, result: Any) -> Values:
    return template.copy(deep=False, data=np.asarray(result)).rename(None)


def _float_or_array(result: Any) -> Values:
    return np.asarray(result).item() if np.ndim(result) == 0 else result


def _plain(value: Any) -> Any:
    if _is(value, "numpy.ma", "MaskedArray"):
        return value.astype(float).filled(np.nan)
    if _is_pandas(value):
        ordinary = value.ndim == 1 and isinstance(value.dtype, np.dtype)
        return value.to_numpy() if ordinary else value.to_numpy(dtype=float, na_value=np.nan)
    return value if type(value) is float else np.asarray(value)


def _refuse_mixed_labels(values: Sequence[Values]) -> None:
    if any(map(_is_pandas, values)):
        raise TypeError("pandas and xarray inputs cannot be matched by label: convert the former with .to_xarray()")


def _unwrap_xarray(values: Sequence[Values]) -> tuple[list[Any], Callable[[Any], Values]]:
    _refuse_mixed_labels(values)
    plain: list[Any] = []

    def capture(*arrays: Any) -> Any:
        plain.extend(map(_plain, arrays))
        return np.broadcast_to(0.0, common_shape(arrays))

    template = sys.modules["xarray"].apply_ufunc(capture, *values, dask="allowed", keep_attrs=False)
    return plain, functools.partial(_like_xarray, template)


def _aligned(values: Sequence[Values]) -> list[Values]:
    """With the pandas ones in the order of the first of them."""
    first: Any = next(filter(_is_pandas, values), None)

    def aligned(value: Any) -> Any:
        if value.ndim == first.ndim:
            pairs = list(zip(value.axes, first.axes, strict=True))
            if all(mine.equals(theirs) for mine, theirs in pairs):
                return value
            if all(a.is_unique and b.is_unique and a.symmetric_difference(b).empty for a, b in pairs):
                return value.reindex_like(first)
        raise ValueError("the pandas inputs have different labels: align them first")

    return [aligned(value) if _is_pandas(value) else value for value in values]


def _unwrap_pandas(values: Sequence[Values]) -> tuple[list[Any], Callable[[Any], Values]]:
    first, plain = next(filter(_is_pandas, values)), list(map(_plain, _aligned(values)))
    if common_shape(plain) != first.shape:
        raise ValueError(f"the inputs broadcast to {common_shape(plain)}, but the pandas labels cover {first.shape}")
    labels = dict(zip(("index", "columns"), first.axes, strict=False))
    pandas = sys.modules["pandas"]
    return plain, functools.partial(pandas.Series if first.ndim == 1 else pandas.DataFrame, **labels, copy=False)


def apply(function: Callable[..., Any], *values: Values) -> Values:
    """Run an elementwise function of plain arrays, keeping labels, and block by block for Dask."""
    if not any(map(is_lazy, values)):
        plain, wrap = unwrap(values)
        return wrap(function(*plain))
    if any(_is(value, "xarray", "DataArray") for value in values):
        _refuse_mixed_labels(values)
        return sys.modules["xarray"].apply_ufunc(
            lambda *arrays: apply(function, *arrays), *values, dask="allowed", keep_attrs=False
        )
    dask = sys.modules["dask.array"]
    arguments: list[Any] = []
    for value in _aligned(values):  # a lazy result has no labels, and follows the first pandas input
        value = _plain(value) if _is_pandas(value) else value
        indices = tuple(range(np.ndim(value)))[::-1]
        arguments += (
            [value, None]
            if type(value) is float
            else [value if is_lazy(value) else dask.from_array(value, asarray=False), indices]
        )
    axes = tuple(range(max(np.ndim(value) for value in values)))[::-1]
    return dask.blockwise(
        functools.partial(apply, function), axes, *arguments, dtype=float, meta=np.empty((0,) * len(axes))
    )
