"""Where a user's stress changes: its jumps and narrow peaks, which a fixed set of samples would miss."""

import collections
import functools
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .._base.arrays import Floats
from .._base.errors import collecting_warnings

Sampler = Callable[[Floats], Floats]  # gives the stress as [side of the centre, depth]

_SAMPLES, _FEWEST_SAMPLES = 4096, 64  # across all panels, and in each
_DEGREE = 5
# A panel's misfit moves K by the root of its width. That may be this share of K under the greatest stress.
_TOL, _TOL_AT_LIMIT = 1e-3, 5e-3
_MOST_PANELS = 200


class Panels(NamedTuple):
    """Between two edges the stress is a polynomial of low degree."""

    edges: Floats
    first_jump: float
    is_resolved: bool

    def seen_up_to(self, samples: int) -> float:
        """The greatest depth across which so many of Chebyshev's points put two in each panel, and meet no jump."""
        starts, widths = self.edges[:-1], np.diff(self.edges)
        depths = starts + (widths * samples / math.tau) ** 2 / (starts + widths / 2)
        return float(depths.min(initial=self.first_jump))


def find_panels(stress: Sampler, reach: float) -> Panels:
    """From 0 to `reach`, or to where the function ends. Nothing wider than reach / 4096 is missed."""
    with np.errstate(all="ignore"), collecting_warnings():
        end, values = _first_look(stress, reach)
        greatest = np.abs(values).max(initial=0)
        edges, first_jump, worst = [0.0, end], math.inf, 0.0
        pending = collections.deque([(0.0, end)] if greatest else [])
        while pending:
            low, high = pending.popleft()
            share = (high - low) / end
            if share < 1:
                values = stress(_middles(low, high, share))
            greatest = max(greatest, np.abs(values).max())
            basis = _basis(values.shape[1])
            misfit = np.abs(values - values @ basis @ basis.T).max() * math.sqrt(share) / greatest
            if misfit <= _TOL or len(edges) > _MOST_PANELS:
                worst = max(worst, misfit)
                continue
            cut = _jump(stress, _middles(low, high, share), values)
            if cut is None:
                cut = (low + high) / 2
            else:
                first_jump = min(first_jump, cut)
            edges.append(cut)
            pending += [(low, cut), (cut, high)]
    return Panels(np.unique(edges), first_jump, worst <= _TOL_AT_LIMIT)


def _middles(low: float, high: float, share: float) -> Floats:
    count = max(_FEWEST_SAMPLES, 2 ** math.ceil(math.log2(_SAMPLES * share)))
    return low + (high - low) / count * np.arange(0.5, count)


@functools.cache
def _basis(count: int) -> Floats:
    return np.linalg.qr(np.polynomial.legendre.legvander(np.linspace(-1, 1, count), _DEGREE))[0]


def _first_look(stress: Sampler, reach: float) -> tuple[float, Floats]:
    """The end, and the samples up to it. The reach lies beyond the crack, where a function is free to fail."""
    depths = _middles(0, reach, 1)
    try:
        return reach, stress(depths)
    except Exception:  # a failure within the crack comes up again when K is found
        good, bad = 0, len(depths)
    while bad - good > 1:
        middle = (good + bad) // 2
        try:
            stress(depths[:middle])
            good = middle
        except Exception:
            bad = middle
    if not good:
        return 0.0, np.empty(0)
    return depths[good - 1], stress(_middles(0, depths[good - 1], 1))


def _jump(stress: Sampler, depths: Floats, values: Floats) -> float | None:
    """The place of the largest step between two samples, if it dwarfs those beside it however closely one looks."""
    for _ in range(5):
        steps = np.abs(np.diff(values)).max(axis=0)
        k = int(steps.argmax())
        # Of the two that lead into and out of a lone sample, the later one is found in a later panel.
        if steps[k] <= 4 * steps[max(k - 1, 0) : k + 2].min():
            return None
        depths = np.linspace(depths[k], depths[k + 1], _FEWEST_SAMPLES)
        values = stress(depths)
    return float(depths[-1])
