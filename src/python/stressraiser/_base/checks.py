"""The checks of arguments that many functions share."""

import math
import numbers
import operator
from collections.abc import Collection
from typing import Any

import numpy as np

from .errors import GeometryError, InputError, Refusal


def check_choice(name: str, value: object, choices: Collection[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise ValueError(f"unknown {name} {value!r}: choose from {', '.join(map(repr, choices))}")


def locate(bad: Any) -> tuple[Any, int, str]:
    """The index of the first true entry, the number of them, and both in words."""
    if np.ndim(bad) == 0:
        return None, 1, ""
    index = tuple(int(i) for i in np.unravel_index(np.argmax(bad), np.shape(bad)))
    first, count = index[0] if len(index) == 1 else index, int(np.count_nonzero(bad))
    return first, count, f" at index {first} ({count} of {np.size(bad)} entries)"


def refuse(bad: Any, name: str, values: Any, rule: str, kind: type[InputError] = InputError) -> None:
    """Raise if any entry is bad, naming the first."""
    if bad is False or not np.any(bad):
        return
    bad, values = np.broadcast_arrays(bad, values)
    index, count, place = locate(bad)
    value = float(values[() if index is None else index])
    message = f"{name} {rule}, but is {value:.10g}{place}"
    error = GeometryError(message, name, value, index, count) if kind is GeometryError else kind(message)
    error.refusal = Refusal(bad, values, f"{name} {rule}")
    raise error


def check_positive(name: str, values: Any, *, or_zero: bool = False) -> None:
    """NaN passes, as it does everywhere for arrays of data."""
    values = values.astype(float).filled(np.nan) if hasattr(values, "filled") else np.asarray(values, dtype=float)
    too_low = values < 0 if or_zero else values <= 0
    refuse(too_low | np.isinf(values), name, values, f"must be finite and {'not negative' if or_zero else 'positive'}")


def check_number(name: str, value: Any, low: float = -np.inf, high: float = np.inf) -> float:
    """One finite number with low < value <= high."""
    if type(value) is float and low < value <= high < math.inf:
        return value
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if not isinstance(value, numbers.Real) or isinstance(value, bool):
        raise TypeError(f"{name} must be one number, not {type(value).__name__}")
    number = math.inf if isinstance(value, int) and value.bit_length() > 1023 else float(value)
    if not (low < number <= high and math.isfinite(number)):
        above = f" and above {low:g}" if low > -np.inf else ""
        below = f" and at most {high:g}" if high < np.inf else ""
        raise ValueError(f"{name} must be finite{above}{below}, but is {number:g}")
    return number


def check_confidence(value: Any) -> float:
    if 1 < check_number("confidence", value) < 100:
        raise ValueError(f"confidence must be a share under 1, but is {value:g}: for {value:g} % write {value / 100:g}")
    return check_number("confidence", value, 0, 1 - 1e-12)


def check_count(name: str, value: Any, most: float = np.inf) -> int:
    if isinstance(value, bool | np.bool_):
        raise TypeError(f"{name} must be a whole number, not {value}")
    try:
        count = int(value) if isinstance(value, float) and value.is_integer() else operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be a whole number, not {value!r}") from None
    if count < 1:
        raise ValueError(f"{name} must be at least 1, but is {count}")
    if count > most:
        raise ValueError(f"{name} is {count:,}, over the limit of {most:,.0f}")
    return count
