"""Exceptions and warnings."""

import contextlib
import os
import sys
import warnings
from collections.abc import Iterator
from contextvars import ContextVar
from typing import Any, NamedTuple

from .names import public

_ROOT = os.path.dirname(os.path.dirname(__file__)) + os.sep


@public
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

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (*self.args[:1], self.field, self.value, self.index, self.count)


@public
class RangeWarning(UserWarning):
    """A result lies outside the range in which its method was checked."""


@public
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
    while frame.f_back and frame.f_code.co_filename.startswith(_ROOT):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)
