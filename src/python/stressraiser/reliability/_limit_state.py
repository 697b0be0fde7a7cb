"""A user's limit state, bound to its variables."""

import contextlib
import inspect
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np

from .._base.arrays import plain_floats
from .._base.errors import collecting_warnings, warn
from .._base.sizes import sampling
from .._fitting.rehearsal import Repertoire
from ._variables import Variables, standard_normals

_REHEARSED, _REACH = 8192, 5.5


@contextlib.contextmanager
def _sampling() -> Iterator[list[Warning]]:
    token = sampling.set(True)
    try:
        with collecting_warnings() as warnings, np.errstate(all="ignore"):
            yield warnings
    finally:
        sampling.reset(token)


class LimitState:
    def __init__(
        self, function: Callable[..., Any], variables: Mapping[str, Any], correlation: Mapping[tuple[str, str], float]
    ) -> None:
        if not callable(function):
            raise TypeError(f"limit_state must be a function of the variables, not {type(function).__name__}")
        self.function, self.taken = function, _taken_names(function, variables)
        needed = {*self.taken, *(name for pair in correlation for name in pair)}
        self.variables = Variables({name: value for name, value in variables.items() if name in needed}, correlation)
        self.repertoire = Repertoire()

    def rehearse(self) -> None:
        """Fits the formulas that the function needs. Otherwise that happens when the first is needed."""
        self.repertoire.rehearse(self._run_on_wide_samples)

    def _run_on_wide_samples(self) -> None:
        # Out to _REACH standard deviations, whatever the seed. Samples beyond the fit are solved.
        spread = np.linspace(1, 2.5, _REHEARSED)
        normal = {
            n: np.clip(standard_normals(0, f"rehearsal/{n}", 0, _REHEARSED) * spread, -_REACH, _REACH)
            for n in self.variables.names
        }
        with _sampling() as warnings:
            self._call(self.variables.from_normal(normal), performing=False)
        for warning in (
            warning for warning in warnings if type(warning) is UserWarning
        ):  # on the part, not the samples
            warn(str(warning), UserWarning)

    def evaluate(self, random: Mapping[str, Any], size: int) -> tuple[Any, list[Warning]]:
        """The margins, NaN for impossible shapes, and the warnings that this package gave on the way."""
        with _sampling() as warnings:
            margin = self._call(random)
            # One number is right for a constant margin, but not for one that was reduced over the samples.
            ends = (self._call(random, part) for part in (slice(1), slice(-1, None)))
            if margin.ndim == 0 and all(
                np.array_equal(end, margin, equal_nan=margin.dtype.kind == "f") for end in ends
            ):
                margin = np.full(size, margin)
        if margin.dtype.kind not in "iuf":
            raise TypeError(f"the limit state must return a margin that is <= 0 for failure, not {margin.dtype} values")
        if margin.shape != (size,):
            raise ValueError(
                f"the limit state must return one value a sample, but gave shape {margin.shape} for {size}"
            )
        return margin, warnings[:1]

    @contextlib.contextmanager
    def conditions(self) -> Iterator[list[Warning]]:
        """Those of one evaluation, for a caller that wants more of the function than its margin."""
        with _sampling() as warnings, self.repertoire.performing(self._run_on_wide_samples):
            yield warnings

    def _call(self, random: Mapping[str, Any], part: slice = slice(None), performing: bool = True) -> Any:
        values = {**self.variables.fixed, **{name: samples[part] for name, samples in random.items()}}
        with self.repertoire.performing(self._run_on_wide_samples) if performing else contextlib.nullcontext():
            margin = self.function(**{name: values[name] for name in self.taken})
        if np.ma.isMaskedArray(margin) and margin.dtype.kind in "iuf":
            return plain_floats("the margin", margin)
        return np.asarray(margin)


def _taken_names(function: Callable[..., Any], variables: Mapping[str, Any]) -> list[str]:
    try:
        parameters = (getattr(function, "_signature", None) or inspect.signature(function)).parameters.values()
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
