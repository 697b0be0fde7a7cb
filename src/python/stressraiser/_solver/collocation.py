"""What notches and cracks share in three dimensions: splines, and the equations at their nodes."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from .._base.parallel import Workers, run_tasks

MOST_UNKNOWNS = 8000  # three copies of the matrix then take 1.5 GB
_NODES_A_TASK = 100


class TooLarge(ValueError):
    pass


def check_size(subject: object, unknowns: int) -> None:
    if unknowns > MOST_UNKNOWNS:
        raise TooLarge(f"{subject} needs more than the limit of {MOST_UNKNOWNS} unknowns")


def spline(breaks: list[float], degree: int, mirrors: Sequence[int], most_shift: float = math.inf) -> tuple[Any, ...]:
    """See src/cpp/solid/spline.hpp. Higher degrees than 4 are unstable on graded knots."""
    low, high = breaks[0], breaks[-1]
    knots = [low] * degree + breaks + [high] * degree
    for _ in range(1 + degree // (len(breaks) - 1)):  # an image may itself hold images
        if mirrors[0] >= 0:
            knots[:degree] = [2 * low - knot for knot in knots[2 * degree : degree : -1]]
        if mirrors[1] >= 0:
            knots[-degree:] = [2 * high - knot for knot in knots[-degree - 2 : -2 * degree - 2 : -1]]
    first, last = (degree // 2 if mirror >= 0 else 0 for mirror in mirrors)
    nodes = [
        sum(knots[k + 1 : k + 1 + degree]) / degree for k in range(first, len(knots) - degree - 1 - last)
    ]  # Greville's
    # A node must lie off an edge, and yet near enough to feel the face beyond it.
    if mirrors[0] < 0:
        nodes[0] += min(0.2 * (nodes[1] - low), most_shift)
    if mirrors[1] < 0:
        nodes[-1] -= min(0.2 * (high - nodes[-2]), most_shift)
    return degree, knots, mirrors, nodes


def fill_rows(
    matrix: Any, rows_at: Callable[[Any, int], Any], nodes: Any, threads: int | None, *jobs: Callable[[], None]
) -> None:
    """Three rows for each node. The other `jobs` share the threads."""

    def run(task: Any) -> None:
        if callable(task):
            return task()
        rows = rows_at(nodes[task : task + size], task)
        matrix[3 * task : 3 * task + len(rows)] = rows

    size = math.ceil(len(nodes) / (1 if threads == 1 else 2 * (1 + len(nodes) // (2 * _NODES_A_TASK))))
    size = min(max(size, 1), 4 * _NODES_A_TASK)
    tasks = [(task, 1) for task in (*jobs, *range(0, len(nodes), size))]
    with run_tasks(run, tasks, len(tasks), "task", Workers(threads if len(nodes) else 1)) as results:
        for _, result in results:
            result()


def _rigid_motions(nodes: Any, mirrors: Sequence[int], odd: Sequence[int]) -> Iterable[Any]:
    """Those that the symmetry leaves free. A shift is odd in its own mirror, and a turn in the two of its plane."""
    for axis, unit in enumerate(np.eye(3)):
        if all((mirror == axis) == (mirror in odd) for mirror in mirrors):
            yield np.tile(unit, len(nodes))
        if all((mirror != axis) == (mirror in odd) for mirror in mirrors):
            yield np.cross(unit, nodes).ravel()


def hold_still(matrix: Any, nodes: Any, mirrors: Sequence[int], odd: Sequence[int]) -> None:
    for mode in _rigid_motions(nodes, mirrors, odd):
        for first in range(0, mode.size, 48):
            shares = mode[first : first + 48] / (mode @ mode)
            matrix[first : first + len(shares), : mode.size] += shares[:, None] * mode
