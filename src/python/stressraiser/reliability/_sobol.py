"""Scrambled Sobol points, in independent runs whose scatter gives the interval."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri, stdtrit

from ._limit_state import LimitState
from ._sampling import CHUNK, Tally
from ._variables import stream_key

_FEWEST_RUNS = 16
_BITS = 52
_ENOUGH_HITS = 5  # in a run, on average; with fewer, its count is too lumpy for Student's interval


@dataclass(frozen=True)
class Sobol:
    state: LimitState
    seed: int

    @staticmethod
    def runs_of(samples: int) -> tuple[int, int]:
        """Their number and their size, which must be a power of two."""
        size = 1 << (samples // _FEWEST_RUNS).bit_length() - 1
        return samples // size, size

    def __call__(self, run: int, size: int) -> Tally:
        from scipy.stats import qmc

        variables, hits, invalid, heard = self.state.variables, 0, 0, list[Warning]()
        engine = qmc.Sobol(max(len(variables.names), 1), bits=_BITS, seed=stream_key(self.seed, f"/sobol/{run}"))
        chunk = min(size, CHUNK // 4)
        for _ in range(size // chunk):
            normal = ndtri(np.ascontiguousarray(engine.random(chunk).T) + 2.0 ** -(_BITS + 1))
            drawn = variables.from_normal(dict(zip(variables.names, normal, strict=False)))
            margin, warnings = self.state.evaluate(drawn, chunk)
            hits += chunk - int(np.count_nonzero(margin > 0))
            invalid += int(np.count_nonzero(np.isnan(margin)))
            heard = heard or warnings
        return Tally(hits, hits * hits, invalid, invalid, size, tuple(heard))


def half_width(tally: Tally, runs: int, size: int, tail: float) -> float | None:
    """Of the interval for the probability; None if the runs cannot tell it."""
    mean = tally.hits / runs
    if min(mean, size - mean) < _ENOUGH_HITS:
        return None
    # Counts are whole, so runs can agree by chance: rounding alone has up to this variance.
    variance = max((tally.hits_squared - runs * mean * mean) / (runs - 1), 0.25)
    return float(-stdtrit(runs - 1, tail) * math.sqrt(variance / runs) / size)
