"""Exceptions and warnings. Each carries what it is about, so that no caller need read its message."""

import contextlib
import copy
import os
import sys
import warnings
from collections.abc import Hashable, Iterable, Iterator
from contextvars import ContextVar
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from .names import public

_ROOT = os.path.dirname(os.path.dirname(__file__)) + os.sep
AnyWarning = TypeVar("AnyWarning", bound=Warning)


class Refusal(NamedTuple):
    """Every entry that an error is about, so that a table can set those rows aside and go on."""

    bad: NDArray[np.bool_]
    values: NDArray[np.float64]
    demand: str


class InputError(ValueError):
    """Some entries of the input cannot be served."""

    refusal: Refusal | None = None
    """All of them, if a rule on the arrays has found them."""
    row: tuple[float, ...] | None = None
    """The inputs of the one entry that failed as it was drawn or solved. Others may be bad too."""

    def __reduce__(self) -> tuple[object, ...]:
        """Without the refusal, which holds the caller's whole arrays."""
        return type(self), self.args, {name: kept for name, kept in vars(self).items() if type(kept) is not Refusal}


@public
class GeometryError(InputError):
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


@public
class RangeWarning(UserWarning):
    """A result lies outside the range in which its method was checked.

    Where a method states its range, `limits` holds that in words, and `count` of `total` entries lie outside it.
    """

    limits: str | None = None
    count: int | None = None
    total: int | None = None


@public
class ConvergenceWarning(UserWarning):
    """A result falls short of its tolerance. Where that is a number, `quantity` reached `error` and not `tol`."""

    quantity: str | None = None
    error: float | None = None
    tol: float | None = None


class EndsWarning(UserWarning):
    """A drawn part was lengthened, and that changes its stress."""


def outside_range(noun: str, count: int, total: int, limits: str) -> RangeWarning:
    """As in "3 of 10 shapes are outside <limits>"."""
    which = f"the {noun} is" if total == 1 else f"{count:,} of {total:,} {noun}s are"
    warning = RangeWarning(f"{which} outside {limits}")
    warning.limits, warning.count, warning.total = limits, count, total
    return warning


def topic(warning: Warning) -> Hashable:
    """The same for two warnings that differ only in how many entries they are about."""
    if isinstance(warning, RangeWarning) and warning.limits:
        return warning.limits
    return type(warning).__name__, str(warning)


def distinct(heard: Iterable[Warning]) -> list[Warning]:
    """The first warning on each topic."""
    first: dict[Hashable, Warning] = {}
    for warning in heard:
        first.setdefault(topic(warning), warning)
    return list(first.values())


def prefixed(prefix: str, warning: AnyWarning) -> AnyWarning:
    """With the same type and attributes."""
    longer = copy.copy(warning)
    longer.args = (f"{prefix}{warning}",)
    return longer


_collected: ContextVar[list[Warning] | None] = ContextVar("collected", default=None)


@contextlib.contextmanager
def collecting_warnings() -> Iterator[list[Warning]]:
    """Gather the warnings of public calls instead of issuing them. Unlike `catch_warnings`, this is safe in threads."""
    gathered: list[Warning] = []
    token = _collected.set(gathered)
    try:
        yield gathered
    finally:
        _collected.reset(token)


def warn(message: str | Warning, category: type[Warning] = UserWarning) -> None:
    """Warn at the first caller outside this package. A ready warning has its own category."""
    warning = message if isinstance(message, Warning) else category(message)
    if (gathered := _collected.get()) is not None:
        return gathered.append(warning)
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_code.co_filename.startswith(_ROOT):
        frame, level = frame.f_back, level + 1
    warnings.warn(warning, stacklevel=level)


def warn_all(heard: Iterable[Warning]) -> None:
    """Once for each topic."""
    for warning in distinct(heard):
        warn(warning)
