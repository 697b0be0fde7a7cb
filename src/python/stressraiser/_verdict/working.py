"""The working of one place: every number that leads to its safety factors, in order, for a checker to redo."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from .diagram import Floats
from .loads import LOADS

# Units, to be filled in with those of the part.
LENGTH, STRESS, LOAD, SECTION = "{length}", "{stress}", "{force}, {force} {length}", "{length}², {length}³"


class Step(NamedTuple):
    symbol: str
    meaning: str
    unit: str
    value: float | dict[str, float]  # one, or one for each load


Line = tuple[str, str, str, float | Floats]  # a Step whose array holds every load


def by_load(values: Iterable[float], loads: Sequence[str]) -> dict[str, float]:
    """From one for each of LOADS."""
    return {load: float(value) for load, value in zip(LOADS, values, strict=True) if load in loads}


def as_steps(lines: Iterable[Line], loads: Sequence[str]) -> list[Step]:
    """Each symbol stands once, where it first comes."""
    steps: dict[str, Step] = {}
    for symbol, meaning, unit, value in lines:
        own = by_load(value, loads) if isinstance(value, np.ndarray) else float(value)
        steps.setdefault(symbol, Step(symbol, meaning, unit, own))
    return list(steps.values())
