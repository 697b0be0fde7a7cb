"""A cached property without a lock, and a pickle that leaves it out."""

from collections.abc import Callable
from typing import Any, Generic, TypeVar

Value = TypeVar("Value")


class computed_once(Generic[Value]):
    """In Python 3.11 `functools.cached_property` holds one lock for all instances, so solves would run in turn."""

    def __init__(self, function: Callable[[Any], Value]) -> None:
        self.function, self.__doc__ = function, function.__doc__

    def __get__(self, instance: Any, owner: type | None = None) -> Value:
        if instance is None:
            return self  # type: ignore[return-value]
        value = vars(instance)[self.function.__name__] = self.function(instance)
        return value


def fields_alone(instance: object) -> dict[str, object]:
    """The state of a dataclass for a pickle, without what was computed once."""
    return {name: value for name, value in vars(instance).items() if name in instance.__dataclass_fields__}  # type: ignore[attr-defined]
