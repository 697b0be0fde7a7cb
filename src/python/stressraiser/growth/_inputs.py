"""The checks of arrays that describe growth, and the units of length."""

from collections.abc import Callable
from typing import Any

import numpy as np

from .._base import arrays
from .._base.arrays import Values
from .._base.checks import check_choice, refuse
from .._base.sizes import sampling

METRES = {"m": 1.0, "cm": 0.01, "mm": 0.001, "um": 1e-6, "in": 0.0254}
_RULES: dict[str, Callable[[Any], Any]] = {
    "finite": np.isinf,
    "positive": lambda values: values <= 0,
    "finite and positive": lambda values: (values <= 0) | np.isinf(values),
    "finite and not negative": lambda values: (values < 0) | np.isinf(values),
    "finite and under 1": lambda values: (values >= 1) | np.isinf(values),
    "finite and above 1": lambda values: (values <= 1) | np.isinf(values),
    "at least 0": lambda values: values < 0,
    "from 0 to 1": lambda values: (values < 0) | (values > 1),
    "from 0 to under 1": lambda values: (values < 0) | (values >= 1),
    "from 1 to 3": lambda values: (values < 1) | (values > 3),
}


def checked(name: str, values: Any, rule: str) -> Values:
    """NaN passes. A random sample that breaks the rule becomes NaN, and so counts as invalid."""
    values = arrays.as_values(name, values)
    (plain,), _ = arrays.unwrap([values])
    if sampling.get() and np.ndim(plain):
        return np.where(_RULES[rule](plain), np.nan, plain)
    refuse(_RULES[rule](plain), name, plain, f"must be {rule}")
    return values


def unit_ratio(sizes_unit: str | None, own_unit: str | None, owner: str = "the law") -> float:
    """The sizes' unit of length in that of the material's constants."""
    if sizes_unit is None and own_unit is None:
        return 1.0
    if sizes_unit is None:
        raise ValueError(f"{owner} is in {own_unit}, so give the unit of the crack's sizes too, as in length_unit='mm'")
    if own_unit is None:
        raise ValueError(f"the sizes are in {sizes_unit}, so give {owner} its unit of length too, such as 'm'")
    for unit in (sizes_unit, own_unit):
        check_choice("length_unit", unit, METRES)
    return METRES[sizes_unit] / METRES[own_unit]


def rows_of(values: Any, rows: Any) -> Any:
    """Of a flat array, or of one number that serves every row."""
    return values if type(values) is float else values[rows]


def flattened(values: Any, axes: tuple[int, ...]) -> Any:
    return float(values) if np.ndim(values) == 0 else np.broadcast_to(values, axes).astype(float, copy=False).ravel()
