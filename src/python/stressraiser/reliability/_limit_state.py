"""A user's limit state, bound to its variables."""

import contextlib
import functools
import inspect
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np

from .._base.arrays import plain_floats
from .._base.errors import EndsWarning, collecting_warnings, warn_all
from .._base.fit_plan import FitCursor, FitPlan
from .._base.limit_state import BuiltInLimitState
from .._base.sizes import Sampling, sampling
from ._variables import Variables, standard_normals

# The fits are made over this many samples, out to this many standard deviations. Samples beyond them are solved.
_WIDE_SAMPLES, _REACH = 8192, 5.5


@contextlib.contextmanager
def while_sampling(fits: FitCursor | None = None) -> Iterator[list[Warning]]:
    """Impossible samples give NaN, and warnings are gathered."""
    token = sampling.set(Sampling(fits))
    try:
        with collecting_warnings() as warnings, np.errstate(all="ignore"):
            yield warnings
    finally:
        sampling.reset(token)


def _margin(function: Callable[..., Any], values: Mapping[str, Any], fits: FitCursor) -> tuple[Any, list[Warning]]:
    """A built-in limit state is handed the fits. A user's function gets them with the shapes that it makes."""
    # A user's subclass may have a `__call__` of its own.
    if isinstance(function, BuiltInLimitState) and BuiltInLimitState in type(function).__bases__:
        with while_sampling() as warnings:
            margin = function._margin(values, fits)
    else:
        with while_sampling(fits) as warnings:
            margin = function(**values)
    if np.ma.isMaskedArray(margin) and margin.dtype.kind in "iuf":
        return plain_floats("the margin", margin), warnings
    return np.asarray(margin), warnings


def _run_on_wide_samples(function: Callable[..., Any], variables: Variables, taken: list[str], fits: FitCursor) -> None:
    """They are the same whatever the seed."""
    spread = np.linspace(1, 2.5, _WIDE_SAMPLES)
    normal = {
        name: np.clip(standard_normals(0, f"wide/{name}", 0, _WIDE_SAMPLES) * spread, -_REACH, _REACH)
        for name in variables.names
    }
    values = variables.fixed | variables.from_normal(normal)
    _, warnings = _margin(function, {name: values[name] for name in taken}, fits)
    warn_all(warning for warning in warnings if isinstance(warning, EndsWarning))  # the others are about the samples


class LimitState:
    def __init__(
        self, function: Callable[..., Any], variables: Mapping[str, Any], correlation: Mapping[tuple[str, str], float]
    ) -> None:
        if not callable(function):
            raise TypeError(f"limit_state must be a function of the variables, not {type(function).__name__}")
        self.function, self.taken = function, _taken_names(function, variables)
        needed = {*self.taken, *(name for pair in correlation for name in pair)}
        self.variables = Variables({name: value for name, value in variables.items() if name in needed}, correlation)
        self.plan = FitPlan(functools.partial(_run_on_wide_samples, function, self.variables, self.taken))

    def evaluate(self, random: Mapping[str, Any], size: int) -> tuple[Any, list[Warning]]:
        """The margins, NaN for impossible shapes, and the warnings that this package gave on the way."""
        margin, warnings = self._call(random)
        # One number is right for a constant margin, but not for one that was reduced over the samples.
        ends = (self._call(random, part)[0] for part in (slice(1), slice(-1, None)))
        if margin.ndim == 0 and all(np.array_equal(end, margin, equal_nan=margin.dtype.kind == "f") for end in ends):
            margin = np.full(size, margin)
        if margin.dtype.kind not in "iuf":
            raise TypeError(f"the limit state must return a margin that is <= 0 for failure, not {margin.dtype} values")
        if margin.shape != (size,):
            raise ValueError(
                f"the limit state must return one value a sample, but gave shape {margin.shape} for {size}"
            )
        return margin, warnings[:1]

    def _call(self, random: Mapping[str, Any], part: slice = slice(None)) -> tuple[Any, list[Warning]]:
        values = self.variables.fixed | {name: samples[part] for name, samples in random.items()}
        with self.plan.cursor() as fits:
            return _margin(self.function, {name: values[name] for name in self.taken}, fits)


def _taken_names(function: Callable[..., Any], variables: Mapping[str, Any]) -> list[str]:
    try:
        signature = function._signature if isinstance(function, BuiltInLimitState) else inspect.signature(function)
    except ValueError:  # a compiled function need not have a signature
        return list(variables)
    parameters = signature.parameters.values()
    named = [p for p in parameters if p.kind in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY)]
    if missing := [p.name for p in named if p.default is p.empty and p.name not in variables]:
        raise ValueError(
            f"the limit state needs the variables {', '.join(missing)}, but was given {', '.join(variables)}"
        )
    if any(p.kind == p.VAR_KEYWORD for p in parameters):
        return list(variables)
    return [p.name for p in named if p.name in variables]
