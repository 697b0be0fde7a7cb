"""Subset simulation (Au and Beck 2001), with the conditional sampler of Papaioannou et al. (2015).

A pilot run chooses the levels and the steps. With those fixed, each further run is unbiased and independent of the
others, so their scatter is an honest error, and they can go to any worker.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from ._limit_state import LimitState
from ._sampling import Tally
from ._variables import standard_normals

_SHARE = 0.1  # of the samples that pass each level
_ACCEPTANCE = 0.4
_MOST_LEVELS = 30
_LONGEST_CHAIN = 50


class Level(NamedTuple):
    margin: float
    steps: Any  # of the chains below it, for each variable


class Subset:
    def __init__(self, state: LimitState, seed: int) -> None:
        self.state, self.seed, self.levels = state, seed, list[Level]()
        # A variable that nearly always has one value would hardly ever show its others, and no level leads to
        # them. It is sampled more widely, and weighted back.
        marginals = state.variables.marginals.values()
        shy = np.array([bool(m.atoms and np.abs(m.atoms.borders).min(initial=9) > 2) for m in marginals], dtype=bool)
        self.widths = np.where(shy, 1 + 2 / math.sqrt(max(shy.sum(), 1)), 1.0)[:, None]

    def _normals(self, purpose: str, size: int) -> Any:
        names = self.state.variables.names
        return np.array([standard_normals(self.seed, f"{purpose}/{name}", 0, size) for name in names]).reshape(-1, size)

    def _margins(self, points: Any, tallies: list[Tally]) -> Any:
        variables = self.state.variables
        random = variables.from_normal(dict(zip(variables.names, points * self.widths, strict=True)))
        margins, warnings = self.state.evaluate(random, points.shape[1])
        invalid = np.isnan(margins)
        tallies.append(Tally(0, 0, 0, int(invalid.sum()), len(margins), tuple(warnings)))
        return np.where(invalid, -np.inf, margins)

    def _move(
        self, points: Any, margins: Any, level: Level, noise: Any, tallies: list[Tally]
    ) -> tuple[Any, Any, float]:
        trials = np.sqrt(1 - level.steps**2) * points + level.steps * noise
        found = self._margins(trials, tallies)
        accepted = found <= level.margin
        return np.where(accepted, trials, points), np.where(accepted, found, margins), float(accepted.mean())

    def _chains(
        self, points: Any, margins: Any, index: int, run: str, size: int, tallies: list[Tally]
    ) -> tuple[Any, Any]:
        """Up to `size` samples below a level, from those that have passed it. The pilot tunes the level's steps."""
        length, states = min(max(size // len(margins), 1), _LONGEST_CHAIN), [(points, margins)]
        noise = self._normals(f"{run}/{index}", len(margins) * length).reshape(len(points), length, -1)
        for k in range(1, length):
            points, margins, rate = self._move(points, margins, self.levels[index], noise[:, k], tallies)
            states.append((points, margins))
            if run == "pilot":
                steps = np.minimum(self.levels[index].steps * math.exp(2 * (rate - _ACCEPTANCE) / math.sqrt(k)), 1)
                self.levels[index] = self.levels[index]._replace(steps=steps)
        return np.hstack([state[0] for state in states]), np.concatenate([state[1] for state in states])

    def choose_levels(self, size: int, budget: int) -> tuple[int, bool]:
        """Returns the evaluations spent, and whether the levels lead to failure."""
        tallies: list[Tally] = []
        margins, factor = self._margins(points := self._normals("pilot", size), tallies), 0.6
        while len(self.levels) < _MOST_LEVELS and (len(self.levels) + 2) * size <= budget:
            margin = np.quantile(margins, _SHARE, method="lower")
            if margin == margins.max():  # on a plateau
                margin = np.max(margins, where=margins < margin, initial=-np.inf)
            if np.mean(margins <= 0) > _SHARE / 2 or margin <= 0:
                break
            points, margins = points[:, margins <= margin], margins[margins <= margin]
            spread = np.clip(points.std(axis=1, keepdims=True), 0.05, 1)
            self.levels.append(Level(float(margin), np.minimum(factor * spread, 1)))
            points, margins = self._chains(points, margins, len(self.levels) - 1, "pilot", size, tallies)
            factor = float(np.max(self.levels[-1].steps / spread))
        return sum(tally.evaluations for tally in tallies), bool(np.any(margins <= 0))

    def __call__(self, run: int, size: int) -> Tally:
        """One estimate, as the tally's hits."""
        tallies: list[Tally] = []
        margins, reached = self._margins(points := self._normals(f"run {run}", size), tallies), 1.0
        for index, level in enumerate(self.levels):
            passed = margins <= level.margin
            if not (reached := reached * passed.mean()):
                break
            points, margins = self._chains(points[:, passed], margins[passed], index, f"run {run}", size, tallies)
        weights = reached * np.prod(self.widths * np.exp((1 - self.widths**2) * points**2 / 2), axis=0) / len(margins)
        estimate, total = float(weights[margins <= 0].sum()), Tally()
        for tally in tallies:
            total = total.merged(tally)
        return total._replace(hits=estimate, hits_squared=estimate**2, invalid=float(weights[margins == -np.inf].sum()))
