"""One state of load on a shaft, with its reactions and what it does at each section."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from .._verdict.diagram import Floats
from ._beam import SupportedBeam
from ._elements import Action, Bearing

Vectors = NDArray[np.complex128]  # y + i z
_ROUND_OFF = 1e-11
_CELLS = 64  # for Euler's load, to 0.1 %
_BLOCK = 2000  # places at a time, so that memory stays small


class Statics:
    """A section at x bears all that acts to its left; `side` is -1 for just before x, and 1 for just behind it."""

    def __init__(self, beam: SupportedBeam, bearings: Sequence[Bearing], actions: Sequence[Action]) -> None:
        self.beam = beam
        self.at = np.array([action.x for action in actions])
        forces, couples = ([getattr(action, name) for action in actions] for name in ("across", "couple"))
        self._applied = np.append(np.array(forces, complex), -np.array(couples, complex))
        thrusts = [action.thrust for action in actions]
        held = [bearing for bearing in bearings if bearing.axial]
        thrust = sum(thrusts) if abs(sum(thrusts)) > 1e-9 * max(map(abs, thrusts), default=0) else 0.0
        if thrust and len(held) != 1:
            fault = "none takes it, so the shaft is free to move" if not held else f"{len(held)} could take it"
            places = " or ".join(f"{bearing.x:g}" for bearing in held or bearings)
            raise ValueError(
                f"the loads have a thrust of {thrust:.4g}, and of the bearings {fault}: "
                f"make the one at x = {places} axial"
            )
        across = beam.reactions(self.at) @ self._applied
        self.reactions = [
            Action(bearing.x, complex(force), -thrust if bearing.axial else 0.0)
            for bearing, force in zip(bearings, across, strict=True)
        ]
        self.actions = [*actions, *self.reactions]
        self._x, self._forces, self._thrusts, self._torques, self._couples = map(
            np.array, zip(*self.actions, strict=True)
        )

    def _summed(self, x: Floats, side: int, steps: np.ndarray) -> np.ndarray:
        order = np.argsort(self._x)
        sums = np.append(0, np.cumsum(steps[order]))
        return sums[np.searchsorted(self._x[order], x, "left" if side < 0 else "right")]

    def _cleaned(self, values: np.ndarray, scale: float) -> np.ndarray:
        return np.where(np.abs(values) > _ROUND_OFF * scale, values, 0)

    def moment(self, x: Floats, side: int) -> Vectors:
        arms = self._x - self.beam.first
        found = (x - self.beam.first) * self._summed(x, side, self._forces)
        found = found + self._summed(x, side, self._couples - arms * self._forces)
        return self._cleaned(found, np.abs(self._forces).sum() * self.beam.length + np.abs(self._couples).sum())

    def torque(self, x: Floats, side: int) -> Floats:
        # What the given torques leave unbalanced, by their rounding, ends with the last of them.
        last = self._x[self._torques != 0].max(initial=-np.inf)
        found = np.where(x > last if side < 0 else x >= last, 0, self._summed(x, side, self._torques))
        return self._cleaned(found, np.abs(self._torques).sum())

    def force(self, x: Floats, side: int) -> Floats:
        """Positive in tension."""
        return self._cleaned(-self._summed(x, side, self._thrusts), np.abs(self._thrusts).sum())

    def bent(self, x: Floats) -> tuple[Vectors, Vectors]:
        """The deflection and the slope."""
        blocks = np.array_split(x, 1 + len(x) // _BLOCK)
        found = [(self.beam.flexibility(block, self.at) @ self._applied).reshape(2, -1) for block in blocks]
        deflection, slope = np.hstack(found)
        return deflection, slope

    def buckling_factor(self) -> float:
        """By which the thrusts may grow until the shaft buckles: an axial force on a tilted cell is a moment on it."""
        edges = np.union1d(
            self.beam.first + self.beam.length * np.linspace(0, 1, _CELLS + 1), self._x[self._thrusts != 0]
        )
        x = (edges[1:] + edges[:-1]) / 2
        pushes = -self.force(x, 1) * np.diff(edges)
        if pushes.max() <= 0:
            return math.inf
        turns = self.beam.flexibility(x, x)[len(x) :, len(x) :]
        highest = np.linalg.eigvals(turns * pushes).real.max()
        return float(1 / highest) if highest > 0 else math.inf

    def twist(self, x: Floats) -> Floats:
        is_turning = self._torques != 0
        return -self.beam.torsional_flexibility(x, self._x[is_turning]) @ self._torques[is_turning] + 0.0
