"""What notches and cracks share: named sizes that broadcast, checked once and then fixed."""

import copyreg
import functools
import operator
from collections.abc import Callable, Iterator, Sequence
from contextvars import ContextVar
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np

from . import arrays
from .arrays import Values
from .checks import check_choice, refuse
from .errors import GeometryError
from .fit_plan import FitCursor


class Sampling(NamedTuple):
    """A limit state is running: an impossible sample is to be counted, and not to end the run."""

    fits: FitCursor | None  # for a user's function, which cannot be handed them


# It is read where a shape or a law is made, so that what is computed from one depends on that object alone.
sampling: ContextVar[Sampling | None] = ContextVar("sampling", default=None)
_FLOATS = frozenset((float,))


class Rule(NamedTuple):
    broken: Any
    field: str
    demand: str


def positive(field: str, values: Any) -> Rule:
    return Rule((values <= 0) | (values == np.inf), field, "must be positive and finite")


def field(position: int, description: str) -> Any:
    return property(lambda self: self._values[position], doc=description)


class Shape:
    __slots__ = ("_fits", "_invalid", "_values")
    _fields: ClassVar[tuple[str, ...]]
    _values: tuple[Values, ...]
    _invalid: str
    _fits: FitCursor | None  # those that were prepared for the run that this shape is a batch of

    def _set(self, values: Sequence[Any], invalid: str) -> None:
        check_choice("invalid", invalid, ("raise", "nan"))
        run = sampling.get()
        self._invalid, self._fits = ("nan", run.fits) if run else (invalid, None)
        if _FLOATS.issuperset(map(type, values)):
            self._values = tuple(values)
            return self._check()
        self._values = tuple(map(arrays.as_values, self._fields, values))
        if not any(map(arrays.is_lazy, self._values)):
            plain = self._with(arrays.unwrap(self._values)[0])
            arrays.common_shape(plain._values)
            plain._check()

    def _with(self, values: Sequence[Values]) -> Self:
        shape = object.__new__(type(self))
        shape._values, shape._invalid, shape._fits = tuple(values), self._invalid, self._fits
        return shape

    def _using(self, fits: FitCursor | None) -> Self:
        """The same shapes, served by prepared fits if there are any."""
        if fits is None:
            return self
        shape = self._with(self._values)
        shape._fits = fits
        return shape

    def _at(self, sizes: Sequence[float]) -> Self:
        """One checked shape of this kind."""
        shape = self._with(sizes)
        shape._invalid = "nan"
        return shape._single("")

    def _rules(self) -> Iterator[Rule]:
        """The ways in which plain arrays can describe an impossible shape. NaN breaks none."""
        raise NotImplementedError

    def _surely_possible(self) -> bool:
        """A shortcut past `_rules`, for shapes that have a faster test."""
        return False

    def _check(self) -> None:
        if self._invalid == "raise" and not self._surely_possible():
            self._enforce(self._rules())

    def _enforce(self, rules: Iterator[Rule]) -> None:
        for broken, name, demand in rules:
            if broken is not False:
                whole = np.broadcast_to(broken, arrays.common_shape(self._values))
                refuse(whole, name, getattr(self, name), demand, GeometryError)

    def _impossible(self) -> Any:
        with np.errstate(all="ignore"):
            return functools.reduce(operator.or_, (rule.broken for rule in self._rules()))

    def _map(self, function: Callable[..., Any], *extras: Values) -> Values:
        """`function(shape, *extras)` on plain arrays, returned in the caller's kind of array."""
        lazy = any(map(arrays.is_lazy, self._values))
        block = functools.partial(_call_on_block, self._with(()), lazy, function)
        return arrays.apply(block, *self._values, *extras)

    def _single(self, instead: str) -> Self:
        """This shape, which must be one possible shape."""
        for name, value in zip(self._fields, self._values, strict=True):
            if type(value) is not float:
                raise TypeError(f"this takes one shape, not arrays of them: {instead}")
            if value != value:
                raise GeometryError(f"{name} is NaN", name, value)
        if self._invalid != "raise":
            self._check_single()
        return self

    def _check_single(self) -> None:
        if any(rule.broken for rule in self._rules()):
            self._enforce(self._rules())

    def __reduce__(self) -> tuple[Any, ...]:
        return copyreg.__newobj__, (type(self),), (self._values, self._invalid)  # type: ignore[attr-defined]

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        self._values, self._invalid = state
        self._fits = None

    def __repr__(self) -> str:
        fields = (f"{name}={value!r}" for name, value in zip(self._fields, self._values, strict=False))
        return f"{type(self).__name__}({', '.join(fields)})"

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Shape) or type(other) is not type(self):
            return NotImplemented
        return all(np.array_equal(a, b, equal_nan=True) for a, b in zip(self._values, other._values, strict=True))

    def __hash__(self) -> int:
        return hash((type(self), self._values))


# Pickles of release 0.1 name this function and pass these three arguments.
def _restore(kind: Any, values: tuple[Values, ...], invalid: str) -> Any:
    shape = kind.__new__(kind)
    shape.__setstate__((values, invalid))
    return shape


def _call_on_block(empty: Shape, unchecked: bool, function: Callable[..., Any], *blocks: Any) -> Any:
    count = len(empty._fields)
    shape = empty._with(blocks[:count])
    if unchecked:
        shape._check()
    return function(shape, *blocks[count:])
