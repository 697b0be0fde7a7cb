"""The sizes that cracks pass through, which are found by growing them again in short steps."""

from typing import Any

import numpy as np

from .._base.errors import collecting_warnings
from ._run import solved


def paths(arguments: dict[str, Any]) -> Any:
    """As [cycles, first size or half length; crack; step]. A life that has ended repeats its last entry."""
    records: list[tuple[Any, Any]] = []
    with collecting_warnings():
        quiet = arguments | {"threads": 1, "progress": False}
        count = np.size(solved(quiet, lambda rows, state: records.append((rows, state)))[0])
    steps = np.zeros(count, int)
    for rows, _ in records:
        steps[rows] += 1
    table = np.full((3, count, steps.max(initial=1)), np.nan)
    steps[:] = 0
    for rows, state in records:
        table[:, rows, steps[rows]] = state
        steps[rows] += 1
    last = np.minimum(np.arange(table.shape[2]), np.maximum(steps, 1)[:, None] - 1)
    return np.take_along_axis(table, last[None], axis=2)


def sizes_at(cycles: Any, sizes: Any, times: Any) -> Any:
    """As [crack, time], from paths as [crack, step]. Logarithms are interpolated; after its end a crack stays."""
    finite = np.minimum(cycles, 1e300)
    return np.exp([np.interp(times, own, logs) for own, logs in zip(finite, np.log(sizes), strict=True)])
