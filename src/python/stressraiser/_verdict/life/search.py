"""The worst point and plane of a surface.

The kernel finds it for blocks of cycles. A history's cycles depend on the plane, but only through the proportions in
which the loads enter its normal stress. So the history is counted in a fan of such directions, a sample of each one's
cycles serves as blocks, and the spots that those point to are counted in full.
"""

import math
from typing import NamedTuple

import numpy as np

from ... import _core
from ..._base.arrays import Floats
from .service import OF_LOADS, History

SITE, ANGLE, PLANE, DAMAGE = range(4)  # the columns of a table of spots
_FINE, _COARSE = 1e-5, 0.02  # radians; the damage is flat at its summit, so its error is about the square
_DIRECTIONS = {1: 1, 2: 24, 3: 200}  # by the number of independent loads; none is farther than 4 or 7 degrees
_IN_PHASE = 1e-10  # of the variance: less is round-off
_NO_MEAN = 5e-3  # of the amplitude; the sampling of a sine wave leaves this much
_FEW_CYCLES, _MANY_CYCLES = 64, 256  # in a sample
_RIVAL = 0.7  # of the highest damage; a small sample of cycles may misjudge a spot by this much
_SAMPLES_TO_COUNT = 5_000_000  # for the starts
_SAMPLES_FOR_TRIALS = 20_000_000
_FEWEST_STARTS, _MOST_STARTS, _LEADING_SITES = 6, 4000, 3
_FEWEST_TRIALS, _MOST_TRIALS = 24, 30_000
_REACHES = math.pi, 0.4, 0.15, 0.05, 0.015  # radians round the axis, and half of that in the surface
_MOST_ASCENTS, _SETTLED = 6, 1.002


class Worst(NamedTuple):
    spot: Floats  # a site, an angle and a plane
    damage: float
    peaks: Floats  # no site has a higher elastic stress


def worst_under_blocks(problems: list[_core.DamageProblem], blocks: Floats) -> Worst:
    """The last problem is the true one. Any others lead the search."""
    found = [problem.search(blocks, floor=0, share=1, precision=_FINE) for problem in problems]
    peaks = found[0][1]
    spots = _best(np.vstack([*(_best(own, 1) for own, _ in found), _idle(peaks)]), len(found) + 1)
    damages = problems[-1].block_damages(blocks, spots[:, :DAMAGE])
    return Worst(spots[damages.argmax(), :DAMAGE], float(damages.max()), peaks)


def _best(spots: Floats, count: int) -> Floats:
    return spots[np.argsort(-spots[:, DAMAGE], kind="stable")[:count]]


def _leaders(spots: Floats, reach: float, count: int) -> Floats:
    """The best of each neighbourhood, so that one summit does not take all trials."""
    spots = _best(spots, len(spots))
    cells = np.floor(spots[:, [ANGLE, PLANE]] % [2 * np.pi, np.pi] / [2 * reach, reach])
    keys = spots[:, SITE] if reach >= math.pi else cells @ [1, 1e6]
    return spots[np.sort(np.unique(keys, return_index=True)[1])[:count]]


def _idle(peaks: Floats) -> Floats:
    """A spot for a load that does no damage anywhere."""
    return np.array([[peaks.argmax(), 0, 0, 0]], float)


class Fan:
    """A history that is counted once in each direction, for any sites and curves."""

    def __init__(self, history: History, turns: bool) -> None:
        self.channels, self.size, self.turns = history.channels, history.size, turns
        directions = _directions(history)
        self.samples = [_core.sample_cycles(self.channels, own, _FEW_CYCLES) for own in directions]
        self.samples = [blocks for blocks in self.samples if len(blocks)]

    @property
    def has_mean(self) -> bool:
        amplitudes, means = np.abs(np.vstack(self.samples)[:, OF_LOADS]).max(axis=0).reshape(2, -1)
        return bool(np.any(means > _NO_MEAN * amplitudes))

    def worst(self, problems: list[_core.DamageProblem]) -> Worst:
        if len(self.samples) == 1:  # every plane has the same cycles
            found = worst_under_blocks(problems, self.samples[0])
            return found._replace(damage=float(problems[-1].history_damages(self.channels, found.spot)[0]))
        starts, peaks = self._starts(problems[0])
        ends = [self._polished(problem, self._counted(problem, starts)) for problem in problems]
        best = _best(np.vstack(ends) if len(ends) == 1 else self._counted(problems[-1], np.vstack(ends)), 1)[0]
        return Worst(best[:DAMAGE], float(best[DAMAGE]), peaks)

    def _counted(self, problem: _core.DamageProblem, spots: Floats) -> Floats:
        """With their true damage."""
        return np.column_stack([spots[:, :DAMAGE], problem.history_damages(self.channels, spots[:, :DAMAGE])])

    def _starts(self, problem: _core.DamageProblem) -> tuple[Floats, Floats]:
        """The best spot of each direction comes before the second best of any. Also gives the peaks."""
        found, highest, peaks = [], 0.0, np.zeros(1)
        # Every fifth direction comes first, to set a high floor early.
        for blocks in (own for first in range(5) for own in self.samples[first::5]):
            spots, own_peaks = problem.search(blocks, floor=highest, share=_RIVAL, precision=_COARSE)
            highest, peaks = spots[:, DAMAGE].max(initial=highest), np.maximum(peaks, own_peaks)
            found.append(_best(spots, _MOST_STARTS // len(self.samples)))
        ranks = np.concatenate([np.arange(len(own)) for own in found])
        spots = np.vstack(found)
        spots = spots[np.lexsort((-spots[:, DAMAGE], ranks))]
        spots = spots[spots[:, DAMAGE] >= _RIVAL * highest][: max(_SAMPLES_TO_COUNT // self.size, _FEWEST_STARTS)]
        return spots if len(spots) else _idle(peaks), peaks

    def _polished(self, problem: _core.DamageProblem, spots: Floats) -> Floats:
        spots = self._ascended(problem, spots)
        # A cycle's mean jumps where two peaks change places, which only trials find. In a long history it hardly
        # matters, and few trials are affordable. The first round covers all planes.
        count = min(_SAMPLES_FOR_TRIALS // self.size, _MOST_TRIALS) // len(_REACHES)
        if count < _FEWEST_TRIALS:
            return _best(spots, 1)
        for round_, reach in enumerate(_REACHES):
            leaders = _leaders(spots, reach, _LEADING_SITES if round_ == 0 else count // _FEWEST_TRIALS)
            trials = leaders[np.arange(count) % len(leaders)]
            trials[:, [ANGLE, PLANE]] += reach * _scatter(count) * [self.turns, 0.5]
            spots = np.vstack([spots, self._counted(problem, trials)])
        # Neighbouring sites have much the same cycles, so one of them may be worse on the best planes.
        sites, planes = _leaders(spots, math.inf, _FEWEST_TRIALS), _leaders(spots, _REACHES[1], count // _FEWEST_TRIALS)
        trials = np.repeat(planes, len(sites), axis=0)
        trials[:, SITE] = np.tile(sites[:, SITE], len(planes))
        return _best(self._ascended(problem, np.vstack([spots, self._counted(problem, trials)])), 1)

    def _ascended(self, problem: _core.DamageProblem, spots: Floats) -> Floats:
        """Adds the spots at which the cycles of the best one do most harm, for as long as that helps."""
        for _ in range(_MOST_ASCENTS):
            (best,) = _best(spots, 1)
            blocks = _core.sample_cycles(self.channels, np.array(problem.weights(best[:DAMAGE])), _MANY_CYCLES)
            if not len(blocks):
                break
            found = _best(problem.search(blocks, floor=0, share=1, precision=_COARSE / 10)[0], 1)
            spots = np.vstack([spots, self._counted(problem, found)]) if len(found) else spots
            if spots[:, DAMAGE].max() <= _SETTLED * best[DAMAGE]:
                break
        return spots


def _directions(history: History) -> Floats:
    """Weights of the loads. They are evenly spread once the loads are made uncorrelated and equally large."""
    spans = np.ptp(history.ends, axis=1)
    varying = np.flatnonzero(spans)
    sizes, axes = np.ones(1), np.ones((1, 1))
    if len(varying) > 1:
        scaled = np.array([history.channels[k] for k in varying]) / spans[varying, None]
        sizes, axes = np.linalg.eigh(np.cov(scaled))
    is_kept = sizes > _IN_PHASE * sizes.max()
    whitened = (axes[:, is_kept] / np.sqrt(sizes[is_kept])).T / spans[varying]
    directions = np.zeros((_DIRECTIONS[len(whitened)], len(spans)))
    directions[:, varying] = _half_sphere(len(whitened), len(directions)) @ whitened
    return directions


def _half_sphere(dimensions: int, count: int) -> Floats:
    shares = (np.arange(count) + 0.5) / count
    if dimensions == 3:
        angles, radii = np.arange(count) * math.pi * (3 - math.sqrt(5)), np.sqrt(1 - shares**2)  # Fibonacci's lattice
        return np.column_stack([radii * np.cos(angles), radii * np.sin(angles), shares])
    return np.column_stack([np.sin(np.pi * shares), np.cos(np.pi * shares)])[:, :dimensions]


def _scatter(count: int) -> Floats:
    """Points that fill the square from -1 to 1 evenly, by the two inverse powers of the plastic number."""
    return 2.0 * (np.outer(np.arange(float(count)), [0.7548776662466927, 0.5698402909980532]) % 1) - 1
