"""A user's limit state, bound to its variables."""

import inspect
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from .._errors import collecting_warnings
from .._shape import sampling
from ._variables import Variables


class LimitState:
    def __init__(
        self, function: Callable[..., Any], variables: Mapping[str, Any], correlation: Mapping[tuple[str, str], float]
    ) -> None:
        if not callable(function):
            raise TypeError(f"limit_state must be a function of the variables, not {type(function).__name__}")
        self.function, self.taken = function, _taken_names(function, variables)
        needed = {*self.taken, *(name for pair in correlation for name in pair)}
        self.variables = Variables({name: value for name, value in variables.items() if name in needed}, correlation)

    def evaluate(self, random: Mapping[str, Any], size: int) -> tuple[Any, list[Warning]]:
        """The margins, NaN for impossible shapes, and the warnings that this package gave on the way."""
        token = sampling.set(True)
        try:
            with collecting_warnings() as warnings, np.errstate(all="ignore"):
                margin = self._call(random)
                # One number is right for a constant margin, but not for one that was reduced over the samples.
                ends = (self._call(random, part) for part in (slice(1), slice(-1, None)))
                if margin.ndim == 0 and all(
                    np.array_equal(end, margin, equal_nan=margin.dtype.kind == "f") for end in ends
                ):
                    margin = np.full(size, margin)
        finally:
            sampling.reset(token)
        if margin.dtype.kind not in "iuf":
            raise TypeError(f"the limit state must return a margin that is <= 0 for failure, not {margin.dtype} values")
        if margin.shape != (size,):
            raise ValueError(
                f"the limit state must return one value a sample, but gave shape {margin.shape} for {size}"
            )
        return margin, warnings[:1]

    def _call(self, random: Mapping[str, Any], part: slice = slice(None)) -> Any:
        values = {**self.variables.fixed, **{name: samples[part] for name, samples in random.items()}}
        return np.asarray(self.function(**{name: values[name] for name in self.taken}))


def _taken_names(function: Callable[..., Any], variables: Mapping[str, Any]) -> list[str]:
    try:
        parameters = inspect.signature(function).parameters.values()
    except ValueError:  # a compiled function need not have a signature
        return list(variables)
    named = [p for p in parameters if p.kind in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY)]
    if missing := [p.name for p in named if p.default is p.empty and p.name not in variables]:
        raise ValueError(
            f"the limit state needs the variables {', '.join(missing)}, but was given {', '.join(variables)}"
        )
    if any(p.kind == p.VAR_KEYWORD for p in parameters):
        return list(variables)
    return [p.name for p in named if p.name in variables]
