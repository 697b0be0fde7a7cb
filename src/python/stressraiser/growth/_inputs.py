"""The checks of arrays that describe growth."""

from collections.abc import Callable
from typing import Any

import numpy as np

from .._base import arrays
from .._base.arrays import Values
from .._base.checks import refuse
from .._base.sizes import sampling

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


def rows_of(values: Any, rows: Any) -> Any:
    """Of a flat array, or of one number that serves every row."""
    return values if isinstance(values, float) else values[rows]


def plain(values: Any) -> Any:
    """A float in place of an array without axes."""
    return values if np.ndim(values) else float(values)


def flattened(values: Any, axes: tuple[int, ...]) -> Any:
    return float(values) if np.ndim(values) == 0 else np.broadcast_to(values, axes).astype(float, copy=False).ravel()
