"""Exceptions, warnings and the checks of arguments that many functions share."""

import contextlib
import importlib
import numbers
import operator
import os
import sys
import warnings
from collections.abc import Collection, Iterator
from contextvars import ContextVar
from types import ModuleType
from typing import Any, NamedTuple

import numpy as np


class GeometryError(ValueError):
    """An impossible shape. For arrays, `index` is the first bad entry and `count` the number of them."""

    def __init__(
        self,
        message: str,
        field: str | None = None,
        value: float | None = None,
        index: int | tuple[int, ...] | None = None,
        count: int = 1,
    ) -> None:
        super().__init__(message)
        self.field, self.value, self.index, self.count = field, value, index, count


class RangeWarning(UserWarning):
    """A result lies outside the range in which its method was checked."""


class ConvergenceWarning(UserWarning):
    """A result falls short of its tolerance."""


class Refusal(NamedTuple):
    """Every entry that an error is about, so that a table can set those rows aside and go on."""

    bad: Any
    values: Any
    demand: str


_collected: ContextVar[list[Warning] | None] = ContextVar("collected", default=None)


@contextlib.contextmanager
def collecting_warnings() -> Iterator[list[Warning]]:
    """Gather this package's warnings instead of issuing them. Unlike `catch_warnings`, this is safe in threads."""
    gathered: list[Warning] = []
    token = _collected.set(gathered)
    try:
        yield gathered
    finally:
        _collected.reset(token)


def warn(message: str, category: type[Warning]) -> None:
    """Warn at the first caller outside this package."""
    if (gathered := _collected.get()) is not None:
        return gathered.append(category(message))
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_code.co_filename.startswith(os.path.dirname(__file__) + os.sep):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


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


def refuse(bad: Any, name: str, values: Any, rule: str, kind: type[ValueError] = ValueError) -> None:
    """Raise if any entry is bad, naming the first."""
    if bad is False or not np.any(bad):
        return
    bad, values = np.broadcast_arrays(bad, values)
    index, count, place = locate(bad)
    value = float(values[() if index is None else index])
    message = f"{name} {rule}, but is {value:.10g}{place}"
    error = GeometryError(message, name, value, index, count) if kind is GeometryError else kind(message)
    vars(error)["_refusal"] = Refusal(bad, values, f"{name} {rule}")
    raise error


def check_positive(name: str, values: Any, *, or_zero: bool = False) -> None:
    """NaN passes, as it does everywhere for arrays of data."""
    values = np.asarray(values, dtype=float)
    too_low = values < 0 if or_zero else values <= 0
    refuse(too_low | np.isinf(values), name, values, f"must be finite and {'not negative' if or_zero else 'positive'}")


def check_number(name: str, value: Any, low: float = -np.inf, high: float = np.inf) -> float:
    """One finite number with low < value <= high."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be one number, not {type(value).__name__}")
    number = float(value)
    if not (low < number <= high and np.isfinite(number)):
        bounds = f" and above {low:g}" * (low > -np.inf) + f" and at most {high:g}" * (high < np.inf)
        raise ValueError(f"{name} must be finite{bounds}, but is {number:g}")
    return number


def check_count(name: str, value: Any, most: float = np.inf) -> int:
    try:
        count = int(value) if isinstance(value, float) and value.is_integer() else operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be a whole number, not {value!r}") from None
    if count < 1:
        raise ValueError(f"{name} must be at least 1, but is {count}")
    if count > most:
        raise ValueError(f"{name} is {count:,}, over the limit of {most:,.0f}")
    return count


def optional_import(module: str, extra: str) -> ModuleType:
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise ImportError(
            f"this needs {module.partition('.')[0]}, which could not be loaded ({error}). "
            f'In the stressraiser source folder, run: pip install ".[{extra}]"'
        ) from error
