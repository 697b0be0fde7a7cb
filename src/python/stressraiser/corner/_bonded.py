"""The corner of an inclusion: a wedge of material 2 bonded into material 1 (Takase, eqs. 4-6 to 4-11)."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._base.checks import check_choice, check_number


@dataclass(frozen=True)
class BondedExponents:
    """Dundurs' parameters, and for each mode every singular exponent (0 < Re lambda < 1), smallest first.

    A complex root stands for itself and its conjugate.
    """

    alpha: float
    beta: float
    mode1: tuple[complex, ...]
    mode2: tuple[complex, ...]
    mode3: tuple[complex, ...]


def bonded_exponents(
    angle: float, shear_ratio: float, *, nu1: float = 0.3, nu2: float = 0.3, plane: str = "strain"
) -> BondedExponents:
    """`angle` is the wedge of material 2 in degrees, and `shear_ratio` is G2 / G1: 0 for a notch, inf if rigid."""
    gamma = math.radians(check_number("angle", angle, 0, 360))
    if shear_ratio not in (0, math.inf):
        check_number("shear_ratio", shear_ratio, 0)
    check_choice("plane", plane, ("stress", "strain"))
    ratios = check_number("nu1", nu1, -1, 0.5), check_number("nu2", nu2, -1, 0.5)
    kappa1, kappa2 = (3 - 4 * nu if plane == "strain" else (3 - nu) / (1 + nu) for nu in ratios)  # eq. 4-7
    g1 = 1 / (1 + shear_ratio)
    g2 = 1 - g1
    total = g2 * (kappa1 + 1) + g1 * (kappa2 + 1)
    alpha, beta = (g2 * (kappa1 + 1) - g1 * (kappa2 + 1)) / total, (g2 * (kappa1 - 1) - g1 * (kappa2 - 1)) / total

    def in_plane(sign: int) -> Callable[[Any], Any]:
        """Eqs. 4-8 and 4-9, with the lambda and the sign that the print lacks."""
        return lambda x: (
            (alpha - beta) ** 2 * x**2 * (1 - math.cos(2 * gamma))
            + sign * 2 * x * (alpha - beta) * math.sin(gamma)
            * ((1 - beta) * np.sin(x * gamma) + (1 + beta) * np.sin(x * (math.tau - gamma)))
            + 2 * (1 - beta**2) * np.sin(x * math.pi) ** 2
            - 2 * (alpha**2 - beta**2) * np.sin(x * (gamma - math.pi)) ** 2
        ) / x**2  # fmt: skip

    def anti_plane(sign: int) -> Callable[[Any], Any]:
        """Eqs. 4-10 and 4-11, with Gamma = G1 / G2."""
        return lambda x: ((g1 - g2) * np.sin(x * (gamma - math.pi)) - sign * np.sin(x * math.pi)) / x

    def roots(*equations: Callable[[Any], Any]) -> tuple[complex, ...]:
        return tuple(sorted((root for f in equations for root in _singular_roots(f)), key=lambda root: root.real))

    return BondedExponents(alpha, beta, roots(in_plane(1)), roots(in_plane(-1)), roots(anti_plane(1), anti_plane(-1)))


def _singular_roots(equation: Callable[[Any], Any]) -> list[complex]:
    """Newton's method from a grid over the strip. A real root comes back as a float."""
    x = (np.linspace(0.01, 0.99, 40)[:, None] + 1j * np.array([0, 0.02, 0.1, 0.3, 0.6])).ravel()
    with np.errstate(all="ignore"):
        for _ in range(80):
            step = equation(x) * 2e-6 / (equation(x + 1e-6) - equation(x - 1e-6))
            x = x - np.where(np.isfinite(step), step, 0) / np.maximum(1, 5 * np.abs(step))
        found = x[(np.abs(step) < 1e-7) & (x.real > 1e-4) & (x.real < 1 - 1e-5)]
    roots: list[complex] = []
    for root in found.tolist():
        root = root.real if abs(root.imag) < 1e-6 else complex(root.real, abs(root.imag))
        if all(abs(root - other) > 1e-5 for other in roots):
            roots.append(root)
    return roots
