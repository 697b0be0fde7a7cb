"""A continuous variable against a standard normal one, as cubics that are each checked against SciPy."""

import warnings
from collections.abc import Callable

import numpy as np

from .. import _core
from .._base.arrays import Floats
from .._base.elementwise import evaluate

_REACH, _CELLS = 8.0, 512
_WIDTH = 2 * _REACH / _CELLS
# A cell that fails is tried again in parts, if it is among the likeliest so many that samples often fall in.
_PARTS, _MOST_DIVIDED, _COMMON = 32, 48, 4.5
# As a shift of the normal value. It changes a probability by under 1e-5 of itself.
_TOLERANCE = 1e-6
_NODES, _CHECKS = np.array([0, 0.25, 0.75, 1]), np.array([0.1, 0.5])
_TO_POWERS = np.linalg.inv(np.vander(_NODES, increasing=True)).T


def _cubics(exact: Callable[[Floats], Floats], starts: Floats, width: float) -> Floats:
    """[cell, power], with NaN for a cell that fails its check."""
    places = starts[:, None] + width * np.append(_NODES, _CHECKS)
    distinct, order = np.unique(places, return_inverse=True)  # neighbours share their ends
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")
        values = exact(distinct)[order.reshape(places.shape)]
        first = values[:, :1]
        powers = (values[:, :4] - first) @ _TO_POWERS + first * [1, 0, 0, 0]
        misses = np.abs(powers @ np.vander(_CHECKS, 4, increasing=True).T - values[:, 4:]).max(axis=1)
        allowed = _TOLERANCE / width * (values[:, 3] - values[:, 0]) + 8 * np.spacing(np.abs(values).max(axis=1))
    return np.where((misses <= allowed)[:, None], powers, np.nan)


class QuantileTable:
    """What no checked cubic covers, as at a kink or far out, goes to the `exact` function."""

    def __init__(self, exact: Callable[[Floats], Floats], support: tuple[float, float]) -> None:
        starts = -_REACH + _WIDTH * np.arange(_CELLS)
        cells = _cubics(exact, starts, _WIDTH)
        failed = np.flatnonzero(np.isnan(cells[:, 0]) & (np.abs(starts) < _COMMON))
        divided = failed[np.argsort(np.abs(starts[failed]))[:_MOST_DIVIDED]]
        parts, width = np.empty((0, 4)), _WIDTH / _PARTS
        if divided.size:
            parts = _cubics(exact, (starts[divided, None] + width * np.arange(_PARTS)).ravel(), width)
        self.exact = exact
        self.kernel = _core.quantile_kernel(
            cells, divided.tolist(), parts.reshape(-1, _PARTS, 4), -_REACH, _WIDTH, support
        )

    def __call__(self, z: Floats) -> Floats:
        values, missing, _ = evaluate(self.kernel, [z], 1)
        if missing:
            is_left = np.isnan(values)
            values[is_left] = self.exact(z[is_left])
        return values
