"""The solver's influence coefficients against Kelvin's solution, and its linear algebra."""

import numpy as np
import pytest
from stressraiser import EllipticalArc, Line, _core
from stressraiser._core import Physics

NU = 0.27


def influence(physics, curve, targets, terms=1):
    return _core.panel_influence(physics, NU, curve._row(), terms, np.array(targets, dtype=complex).view(float))


def kelvin_ring(source, normal, target, harmonic):
    """T and U as [target component, source component], by the trapezoid rule round the ring."""
    phi = np.arange(4000) * 2 * np.pi / 4000
    zero, one, cos, sin = 0 * phi, 1 + 0 * phi, np.cos(phi), np.sin(phi)
    frame = np.array([[one, zero, zero], [zero, cos, sin], [zero, -sin, cos]])
    r = source.real * frame[0] + source.imag * frame[1] - np.array([[target.real], [target.imag], [0]])
    n, distance = normal.real * frame[0] + normal.imag * frame[1], np.linalg.norm(r, axis=0)
    e, identity = r / distance, np.eye(3)[..., None]
    dyad, skew = e[:, None] * e, e[:, None] * n - n[:, None] * e
    U = ((3 - 4 * NU) * identity + dyad) / (16 * np.pi * (1 - NU) * distance)
    T = -((e * n).sum(0) * ((1 - 2 * NU) * identity + 3 * dyad) - (1 - 2 * NU) * skew) / (
        8 * np.pi * (1 - NU) * distance**2
    )
    c, s = (cos, sin) if harmonic else (one, zero)
    weights = np.array([[c, c, s], [c, c, s], [-s, -s, c]])
    return [source.imag * 2 * np.pi * (np.einsum("ikp,jkp->ijp", K, frame) * weights).mean(-1) for K in (T, U)]


@pytest.mark.parametrize("target", [0.32 + 1.03j, 1 + 0.5j, 0.1 + 1e-5j, 5.7 + 1j, 6.1 + 1j, 300 + 2j, 0.3 + 40j])
@pytest.mark.parametrize(
    ("physics", "part"),
    [(Physics.RING_TENSION, np.s_[:2]), (Physics.RING_BENDING, np.s_[:]), (Physics.RING_TORSION, np.s_[2:])],
)
def test_ring_kernels_equal_kelvins_solution_summed_round_the_ring(physics, part, target):
    middle, half = 0.3 + 1j, 2**-22 * (3 + 4j)
    found = influence(physics, Line(*((end.real, end.imag) for end in (middle - half, middle + half))), [target])[
        :, :, 0, :, 0
    ] / (2 * abs(half))
    for block, expected in zip(
        found, kelvin_ring(middle, -1j * half / abs(half), target, physics == Physics.RING_BENDING), strict=True
    ):
        expected = expected[part, part]
        np.testing.assert_allclose(block.T, expected, rtol=0, atol=2e-8 * np.abs(expected).max())


@pytest.mark.parametrize(
    ("physics", "motion"),
    [
        (Physics.PLANE, [0.3, 1]),
        (Physics.ANTI_PLANE, [1]),
        (Physics.RING_TENSION, [1, 0]),
        (Physics.RING_BENDING, [0, 1, -1]),
    ],
)
def test_doublets_of_a_translation_give_it_inside_and_nothing_outside(physics, motion):
    arcs = [EllipticalArc((0, 3), 1, 1, start, start + 45) for start in range(0, 360, 45)]
    radii = np.array([0.2, 0.99, 1 - 1e-6, 1 + 1e-6, 1.01, 2.5])
    for direction in (0.3, np.pi / 4 + 1e-5):  # the middle of a panel, and the joint of two
        doublets = sum(influence(physics, arc, 3j + radii * np.exp(1j * direction))[0, :, 0] for arc in arcs)
        np.testing.assert_allclose(-np.tensordot(motion, doublets, 1), np.outer(motion, radii < 1), atol=2e-9)


@pytest.mark.parametrize("size", [1, 7, 8, 50, 203, 930])
def test_dense_solver(on_each_instruction_set, size):
    random = np.random.default_rng(size)
    matrix, solutions = random.standard_normal((size, size)), random.standard_normal((2, size))
    for found in on_each_instruction_set(lambda: _core.solve_dense(np.hstack([matrix, matrix @ solutions.T]))):
        np.testing.assert_allclose(found, solutions, atol=1e-9)
