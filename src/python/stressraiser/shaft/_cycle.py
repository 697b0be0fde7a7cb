"""The loads that the sections of a turning shaft feel, as its torque goes from the given one to its least."""

from collections.abc import Callable

import numpy as np

from .._verdict.diagram import Diagram, Floats, corners
from ._statics import Statics

_BETWEEN_LOADS = 128  # places. The resultant of two planes sags between loads, so chords err on the safe side.
_STRAIGHT = 1e-5


class Cycle:
    def __init__(self, given: Statics, least: Statics, ratio: float, idle: Statics | None = None) -> None:
        """A torque that reverses passes the `idle` state, where the forces that go with its size turn back."""
        self.states, self.ratio = (given, least, *filter(None, [idle])), ratio
        first, last = given.beam.first, given.beam.sections.last
        places = np.unique(np.clip([first, last, *(action.x for action in given.actions)], first, last))
        count = max(2 + 8 * _BETWEEN_LOADS // max(len(places), 8), 3)
        self._stretches = np.linspace(places[:-1], places[1:], count, axis=1)
        self.x = self._stretches.ravel()

    def along(self, of: Callable[[Floats, int], np.ndarray]) -> np.ndarray:
        """At `x`, which holds both sides of each load."""
        return np.column_stack([of(self._stretches[:, 0], 1), of(self._stretches[:, 1:], -1)]).ravel()

    def _of_states(self, name: str) -> np.ndarray:
        return np.array([self.along(getattr(state, name)) for state in self.states])

    def diagrams(self, values: dict[str, Floats]) -> dict[str, Diagram]:
        found = {}
        for name, own in values.items():
            pairs = np.column_stack([self.x, own])
            found[name] = Diagram(
                pairs[corners(pairs, _STRAIGHT * np.array([1e-4 * np.ptp(self.x), np.abs(own).max()]))]
            )
        return found

    def loads(self) -> dict[str, dict[str, Diagram]]:
        amplitude, mean = {"moment": np.abs(self._of_states("moment")).max(axis=0)}, {}
        for name in ("force", "torque"):
            values = self._of_states(name)
            high, low = values.max(axis=0), values.min(axis=0)
            amplitude[name], mean[name] = np.copysign(high - low, values[0] - values[1]) / 2, (high + low) / 2
        return {"amplitude": self.diagrams(amplitude), "mean": self.diagrams(mean)}

    def greatest(self, peak: float) -> dict[str, Diagram]:
        greatest = {"moment": np.abs(self._of_states("moment")).max(axis=0)}
        for name in ("force", "torque"):
            values = self._of_states(name)
            greatest[name] = np.choose(np.abs(values).argmax(axis=0), values)
        return self.diagrams({name: peak * own for name, own in greatest.items()})
