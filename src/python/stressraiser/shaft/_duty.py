"""A duty cycle: the hours that a shaft runs at each of several torques and speeds."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from .._base.checks import check_number
from .._base.errors import RangeWarning, warn
from .._verdict.diagram import Diagram, Floats
from .._verdict.life.service import Spectrum
from ._cycle import Cycle
from ._statics import Statics

MOST_STEPS = 500
_AT_REST = 1e-30  # turns, which do no damage, yet have a step's loads held to the strength
# DIN 743-4, as one open program has it.
_KNEE, _FEWEST_CYCLES, _SLOPE, _MINERS_SUM = 1e6, 1e3, 5, 0.3
PART_4 = (
    "The duty is the whole life. By part 4 of DIN 743, with a Miner's sum of 0.3, its bending is turned into the one "
    "amplitude that is listed, and the greatest torque and axial force are the mean. Changes of the torque are not "
    "counted as cycles. That part follows one open program alone, and no published example has confirmed it."
)


class Step(NamedTuple):
    hours: float
    torque: float  # over the given one
    rpm: float

    @property
    def turns(self) -> float:
        return 60 * self.hours * abs(self.rpm)

    def __str__(self) -> str:
        return f"{self.hours:g} h at {self.torque:g} times the torque and {self.rpm:g} rev/min"


class Duty:
    def __init__(self, given: Iterable[Sequence[float]], rpm: float | None, under: Callable[[float], Statics]) -> None:
        """`under` gives the statics at a multiple of the torque."""
        if not isinstance(given, Iterable) or isinstance(given, str | dict):
            raise TypeError(f"duty must be a list of (hours, torque, rpm), not {given!r}")
        rows = list(given)
        if not 0 < len(rows) <= MOST_STEPS:
            raise ValueError(f"a duty needs from 1 to {MOST_STEPS} steps, not {len(rows):,}")
        self.steps = [_read_step(k, row, rpm) for k, row in enumerate(rows, 1)]
        if not any(step.turns for step in self.steps):
            raise ValueError("the shaft never turns in this duty")
        torques = {step.torque for step in self.steps}
        self._states = {torque: under(torque) for torque in torques}
        self._idle = under(0.0) if min(torques) < 0 < max(torques) else None

    @property
    def inputs(self) -> dict[str, str]:
        return {f"Duty {k}": str(step) for k, step in enumerate(self.steps, 1)}

    def _between(self, one: float, other: float) -> Cycle:
        return Cycle(self._states[one], self._states[other], 1.0, self._idle if one * other < 0 else None)

    @property
    def swing(self) -> Cycle:
        """From the greatest torque to the least."""
        return self._between(max(self._states), min(self._states))

    def spectrum(self, changes: float) -> Spectrum:
        """Each turn is a cycle of bending. The torque goes between its extremes `changes` times besides."""
        if len(self._states) == 1 and changes > 1:
            raise ValueError("changes needs two torques in the duty: for a shaft that stops, add the step (0, 0, 0)")
        cycles = [(max(step.turns, _AT_REST), self._between(step.torque, step.torque)) for step in self.steps]
        if len(self._states) > 1 and changes:
            cycles.append((changes, self.swing))
            # The swing has no mean if it reverses, though each half meets the bending at a high torque.
            if self._idle:
                extremes = (self._states[of(self._states)] for of in (max, min))
                cycles += [(changes, Cycle(state, self._idle, 1.0)) for state in extremes]
        blocks = [(count, *cycle.loads().values()) for count, cycle in cycles]
        spectrum = Spectrum(blocks, rotates=True)
        spectrum.described = self.inputs | {"Changes between the extreme torques": f"{changes:g}"}
        return spectrum

    def equivalent_loads(self, case: int) -> dict[str, dict[str, Diagram]]:
        """The steady loads for which parts 1 to 3 of DIN 743 give the safety factor of part 4."""
        warn(
            "part 4 of DIN 743 follows one open program alone, and no published example has confirmed it", RangeWarning
        )
        if self._idle:
            warn(
                "the torque reverses in this duty, but DIN 743 takes it as steady here: if it reverses often, assess "
                "with ratio=-1 and no duty, or ask for the damage with its changes",
                RangeWarning,
            )
        turning = [step for step in self.steps if step.turns]
        cycle, turns = self.swing, np.array([step.turns for step in turning])
        if turns.sum() < _FEWEST_CYCLES:
            raise ValueError(f"DIN 743 proves {_FEWEST_CYCLES:,.0f} cycles or more, and the duty has {turns.sum():g}")
        states = [self._states[step.torque] for step in turning]
        moments = np.abs([cycle.along(state.moment) for state in states])
        gain = (_KNEE / min(turns.sum(), _KNEE)) ** (1 / _SLOPE)  # ANK over ADK
        mean = {}
        for name in ("force", "torque"):
            values = np.array([cycle.along(getattr(state, name)) for state in self._states.values()])
            # In case 2, ADK follows from the ratio of the mean to the amplitude, which must stay.
            greatest = values.max(axis=0) if name == "force" else np.abs(values).max(axis=0)
            mean[name] = greatest / (gain if case == 2 else 1)
        amplitude = {"moment": equivalent_amplitude(turns, moments) / gain}
        return {"amplitude": cycle.diagrams(amplitude), "mean": cycle.diagrams(mean)}


def equivalent_amplitude(counts: Floats, amplitudes: Floats) -> Floats:
    """That of DIN 743-4, from [block, place]. Only the highest cycles count, as many as reach the knee."""
    order = np.argsort(-amplitudes, axis=0)
    counted = np.diff(np.minimum(np.cumsum(counts[order], axis=0), _KNEE), axis=0, prepend=0)
    highest = amplitudes.max(axis=0)
    shares = np.divide(
        np.take_along_axis(amplitudes, order, 0), highest, out=np.ones_like(amplitudes), where=highest > 0
    )
    fullness = (counted * shares**_SLOPE).sum(axis=0) / counted.sum(axis=0)
    return highest / (1 + _MINERS_SUM * (1 / fullness - 1)) ** (1 / _SLOPE)


def _read_step(number: int, row: Sequence[float], rpm: float | None) -> Step:
    name = f"step {number} of the duty"
    if not isinstance(row, list | tuple | np.ndarray) or len(row) not in (2, 3):
        raise TypeError(f"{name} must be (hours, torque, rpm), not {row!r}")
    if len(row) == 2 and rpm is None:
        raise ValueError(f"{name} has no speed, and the shaft has no rpm")
    torque = check_number(f"the torque of {name}", row[1])
    if abs(torque) > 100:
        raise ValueError(f"the torque of {name} is {torque:g}, but is a multiple of the shaft's own, such as 1.5")
    hours = check_number(f"the hours of {name}", row[0], -math.ulp(0))
    return Step(hours, torque, check_number(f"the rpm of {name}", row[2] if len(row) == 3 else rpm))
