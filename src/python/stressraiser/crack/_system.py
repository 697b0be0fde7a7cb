"""One discretisation of a cracked body, solved for several loads."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from .. import _core
from .._base.parallel import Workers, run_tasks
from ._cracks import Crack
from ._surfaces import divide

MOST_UNKNOWNS = 8000  # three copies of the matrix then take 1.5 GB
# For each level of refinement: nodes each way on a patch, the degree of the polynomial on the crack, and the size
# of the patches at the front's end over that of the crack.
LEVELS = ((3, 10, 0.4), (4, 13, 0.35), (5, 15, 0.3), (6, 17, 0.25), (7, 19, 0.2))
_ROWS_A_TASK = 200

Stress = Callable[[Any, Any], Any]


class TooLarge(ValueError):
    pass


def front_start(crack: Crack) -> float:
    """The phi, in radians, at which the front leaves the surface; -pi / 2 for a closed front."""
    if not crack._breaks_surface:
        return -math.pi / 2
    end = _core.CrackedBody([], (crack.depth, crack.half_length, True, crack._body().curvature, 1, 0), 0, 0).front_end
    return math.acos(min(end / crack.half_length, 1))


def weights_on_front(
    crack: Crack, stresses: Sequence[Stress], nu: float, level: int, threads: int | None, phi: Any, linear: bool
) -> Any:
    """For each load, the factor of the square root in the opening at the given angles, times the modulus."""
    order, degree, smallest = LEVELS[level]
    body = crack._body()
    if linear and not body.faces:  # in an infinite body the weight has the degree of the stress
        degree = 1 + level
    angles = np.linspace(front_start(crack), math.pi / 2, 200)
    front = np.stack([crack.half_length * np.cos(angles), crack.depth * np.sin(angles), 0 * angles], axis=1)
    size = min(crack.depth, math.sqrt(crack.depth * crack.half_length), 1.5 * front[:, 0].max())
    patches = divide(body, front, smallest * size, MOST_UNKNOWNS // (3 * order * order))
    on_front = np.stack([crack.half_length * np.cos(phi), crack.depth * np.sin(phi), 0 * phi], axis=1)

    total = np.zeros((len(stresses), len(phi)))
    for parity in (0, 1):
        face = crack.depth, crack.half_length, body.breaks_surface, body.curvature, degree, parity
        model = _core.CrackedBody([(*patch, order) for patch in patches], face, nu, 6 + 1.5 * order)
        if model.unknowns > MOST_UNKNOWNS:
            raise TooLarge(f"{crack} needs more than the limit of {MOST_UNKNOWNS} unknowns")
        x, y, weights = model.face_points(degree + 2 if body.breaks_surface else 3 * degree // 2 + 2).T
        right, left = (np.array([stress(side * x, y) for stress in stresses]) for side in (1, -1))
        loads = (right - left if parity else right + left) / 2
        if np.abs(loads).max() > 1e-12 * np.abs(right).max():
            coefficients = _solve(model, np.stack([x, y, 0 * x], axis=1), weights, loads, parity, threads)
            total += np.einsum("lk,pk->lp", coefficients, model.polynomials(on_front))
    return total / (2 * (1 - nu))


def _solve(model: _core.CrackedBody, points: Any, weights: Any, loads: Any, parity: int, threads: int | None) -> Any:
    """Collocation on the surface, and Galerkin's method on the crack."""
    nodes = model.nodes()
    tests = np.linalg.qr(model.polynomials(points) * np.sqrt(weights)[:, None])[0].T * np.sqrt(weights / weights.sum())
    matrix = np.empty((model.unknowns, model.unknowns))

    def fill(first: int) -> None:
        if first < 0:
            matrix[nodes.size :] = np.einsum("tp,pk->tk", tests, model.face_rows(points))
        else:
            rows = model.surface_rows(nodes[first : first + _ROWS_A_TASK], first)
            matrix[3 * first : 3 * first + len(rows)] = rows

    tasks = [(first, 1) for first in (-1, *range(0, len(nodes), _ROWS_A_TASK))]
    with run_tasks(fill, tasks, len(tasks), "task", Workers(threads if len(nodes) else 1)) as results:
        for _, result in results:
            result()

    # Hold the rigid motions that this symmetry leaves free.
    zero, one = np.zeros(len(nodes)), np.ones(len(nodes))
    for motion in [(one, zero, zero), (-nodes[:, 1], nodes[:, 0], zero)] if parity else [(zero, one, zero)]:
        mode = np.stack(motion, axis=1).ravel()
        moved = np.flatnonzero(mode)
        for row in moved:
            matrix[row, : mode.size] += mode * (mode[row] / (mode @ mode))
    right_sides = np.hstack([np.zeros((len(loads), nodes.size)), loads @ tests.T])
    return _core.solve_dense(matrix, right_sides)[:, nodes.size :]
