"""What an `Analysis` asks of a rule of strength, and what all rules share."""

from typing import NamedTuple, Protocol, runtime_checkable

import numpy as np

from .._base import arrays
from .._base.arrays import Values
from .._base.checks import refuse
from ..fatigue._mean_stress import Floats
from .loads import LOADS, Load, Loading
from .part import SolvedPart
from .verdict import Judged


class Findings(NamedTuple):
    """Those of a rule on one load case."""

    entries: list[Judged]
    plain: Judged  # the rest of the surface
    inputs: dict[str, object]
    assumptions: list[str]
    title: str
    needs_mm: bool


class Case(NamedTuple):
    """One load case."""

    cycle: Loading
    greatest: Loading | None  # if a peak is given
    loads: list[str]

    @classmethod
    def of(cls, part: SolvedPart, amplitude: dict[str, Load], mean: dict[str, Load], peak: dict[str, Load]) -> "Case":
        cycle = Loading(amplitude, mean)
        # A load that has no peak of its own goes on cycling.
        greatest = Loading({name: load for name, load in amplitude.items() if name not in peak}, mean | peak)
        loads = [load for load in LOADS if load in cycle.loads or load in greatest.loads]
        if not loads:
            raise ValueError(NO_LOAD)
        part.check_loads(loads)
        return cls(cycle, greatest if peak else None, loads)

    @property
    def loadings(self) -> list[Loading]:
        return [self.cycle, self.greatest] if self.greatest else [self.cycle]

    @property
    def scales(self) -> dict[str, float]:
        return {load.name: load.scale for loading in self.loadings for load in loading.acting.values()}


@runtime_checkable
class Rule(Protocol):
    def _numbers(self) -> dict[str, Values]:
        """Those of its own that may be arrays."""

    def _check_fits(self, part: SolvedPart) -> None: ...

    def _safety(
        self, part: SolvedPart, loading: Loading, numbers: dict[str, Floats], threads: int | None
    ) -> np.ndarray:
        """`numbers` holds its own and the scales of the loads, by their names."""

    def _findings(self, part: SolvedPart, case: Case) -> Findings: ...


NO_LOAD = "there is no load: give a force, a moment or a torque, as an amplitude or a mean"


def safety(
    part: SolvedPart, rule: Rule, amplitude: dict[str, Load], mean: dict[str, Load], threads: int | None
) -> Values:
    loads = {load.name: load.scale for load in (*amplitude.values(), *mean.values())}
    if not loads:
        raise ValueError(NO_LOAD)
    loading = Loading(amplitude, mean)
    part.check_loads(loading.loads)
    named = loads | rule._numbers()
    check_broadcast(named)

    def on_arrays(*plain: Floats) -> np.ndarray:
        numbers = dict(zip(named, plain, strict=True))
        for name in loads:
            if not np.isfinite(np.sum(numbers[name], dtype=float)):
                refuse(~np.isfinite(numbers[name]), name, numbers[name], "must be finite")
        if not loading.acting:
            return np.full(arrays.common_shape(list(plain)), np.inf)
        return rule._safety(part, loading, numbers, threads)

    return arrays.apply(on_arrays, *named.values())


def check_broadcast(named: dict[str, Values]) -> None:
    """Labelled arrays are matched by their labels instead."""
    shapes = {
        name: value.shape for name, value in named.items() if isinstance(value, np.ndarray) or hasattr(value, "iloc")
    }
    try:
        np.broadcast_shapes(*shapes.values())
    except ValueError:
        listed = ", ".join(f"{name} has the shape {shape}" for name, shape in shapes.items())
        raise ValueError(f"the arrays do not broadcast together: {listed}") from None


def block_of(values: Floats, shape: tuple[int, ...], first: int, size: int) -> Floats:
    """Some cases of a number that broadcasts to this shape."""
    if isinstance(values, float):
        return values
    whole = np.broadcast_to(values, shape)
    flat = whole.reshape(-1) if whole.ndim == 1 or whole.flags.c_contiguous else whole.flat
    return np.asarray(flat[first : first + size], dtype=float)
