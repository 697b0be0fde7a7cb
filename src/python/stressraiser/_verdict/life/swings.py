"""The cycle that a spectrum implies and does not list: from the top of one block to the bottom of another."""

import numpy as np

from ... import _core
from ..._base.arrays import Floats
from ..loads import AMPLITUDE, LOADS, MEAN
from .curves import Curves
from .search import worst_under_blocks
from .service import COUNT, OF_LOADS, PATTERN
from .sites import Sites

_WIDER = 1.05  # a block that is about as wide stands for the swing, as in a rainflow matrix with its classes


def swing_damage(sites: Sites, curves: Curves, table: Floats, site: int) -> float:
    """That of one cycle between the extremes of a load at this site, or 0 if a block spans them."""
    table = table[table[:, COUNT] > 0]
    loads = table[:, OF_LOADS].reshape(-1, 2, len(LOADS)) * sites.factors[site, table[:, PATTERN].astype(int)]
    amplitudes, means = loads[:, AMPLITUDE], loads[:, MEAN]
    ends = np.vstack([means + amplitudes, means - amplitudes])
    if not len(ends):
        return 0.0
    is_open = np.ptp(ends, axis=0) > 2 * _WIDER * np.abs(amplitudes).max(axis=0)
    if not is_open.any():
        return 0.0
    # The loads are now those at the site, so they need no factors.
    alone = _core.Sites(
        sites.points.stresses[[site]], np.ones((1, 1, 2, len(LOADS))), [int(sites.curves[site])], sites.turns
    )
    problems = [own.problem(alone) for own in curves.to_search()]
    tops, bottoms = ends[ends.argmax(axis=0)[is_open]], ends[ends.argmin(axis=0)[is_open]]
    swings = [
        np.array([[1, *(top - bottom) / 2, *(top + bottom) / 2, 0]]) for top, bottom in zip(tops, bottoms, strict=True)
    ]
    return max(worst_under_blocks(problems, swing).damage for swing in swings)
