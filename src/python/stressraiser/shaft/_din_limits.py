"""The limits and the safety factors of DIN 743-1. The last axis of an array is the load: tension, bending, torsion."""

import math
from typing import NamedTuple

import numpy as np

from .._verdict.diagram import Floats
from .._verdict.joints import size_term
from .._verdict.loads import AMPLITUDE, MEAN

REVERSED = np.array([0.4, 0.5, 0.3])  # the test bar's fatigue limits over its tensile strength
_IS_NORMAL = np.array([True, True, False])
_NO_AMPLITUDE = 1e-9  # of the limit


class Limits(NamedTuple):
    k2: Floats
    kf: Floats  # for roughness
    k: Floats
    wk: Floats
    psi: Floats
    k2f: Floats
    gamma: Floats
    fk: Floats


def roughness_factors(rz: float, strength: Floats) -> Floats:
    """Eqs. 2-18 and 2-19."""
    normal = 1 - 0.22 * math.log10(max(rz, 1)) * (np.log10(np.minimum(strength, 2000) / 20) - 1)
    return np.where(_IS_NORMAL, normal, 0.575 * normal + 0.425)


def yield_gain(factors: Floats) -> Floats:
    """gamma F of a notch that runs all round. On a boundary it takes the lower value."""
    return np.where(_IS_NORMAL, 1 + 0.05 * np.searchsorted([1.5, 2.0, 3.0], factors), 1.0)


def limits_of(
    diameter: Floats,
    is_hollow: np.ndarray,
    strength: Floats,
    yield_stress: Floats,
    beta: Floats,
    kf: Floats,
    gamma: Floats,
    hardening: float,
    has_hard_layer: bool,
) -> Limits:
    """The strengths are those at the part's size."""
    k2 = 1 - 0.2 * size_term(diameter) * np.array([0, 1, 1])
    k = (beta / k2 + 1 / kf - 1) / hardening  # eqs. 1-8 and 1-9
    wk = REVERSED * strength / k
    k2f = np.where(is_hollow, [1, 1.1, 1], [1, 1.2, 1.2])
    if has_hard_layer:
        k2f, gamma = np.ones_like(k2f), np.ones_like(gamma)
    fk = k2f * gamma * yield_stress / np.where(_IS_NORMAL, 1, math.sqrt(3))  # eqs. 1-31 and 1-32
    return Limits(k2, kf, k, wk, wk / (2 * strength - wk), k2f, gamma, fk)


def equivalent_means(means: Floats, side: int) -> Floats:
    """Eqs. 1-23 and 1-24, on the side that the mean moment stretches (1) or compresses (-1)."""
    normal = means[..., 0] + side * np.abs(means[..., 1])
    h = normal * np.abs(normal) + 3 * means[..., 2] ** 2
    mean = (np.sign(h) * np.sqrt(np.abs(h)))[..., None]
    return np.where(_IS_NORMAL, mean, np.maximum(mean, 0) / math.sqrt(3))


def shares_of_limit(amplitudes: Floats, means: Floats, wk: Floats, psi: Floats, fk: Floats, case: int) -> Floats:
    """Each amplitude over its ADK (eqs. 1-10 to 1-19); 0 for a load that has none. `means` are the equivalent ones."""
    amplitudes = np.abs(amplitudes)
    if case == 2:
        shares = np.maximum((amplitudes + psi * means) / wk, (amplitudes + np.abs(means)) / fk)
    else:
        shares = amplitudes / np.maximum(np.minimum(wk - psi * means, fk - np.abs(means)), 1e-100)
    return np.where(amplitudes > _NO_AMPLITUDE * wk, shares, 0.0)


def combined(shares: Floats) -> Floats:
    """1 over the safety factor (eqs. 1-2 and 1-25)."""
    return np.hypot(shares[..., 0] + shares[..., 1], shares[..., 2])


def fatigue_usage(stresses: Floats, wk: Floats, psi: Floats, fk: Floats, case: int) -> Floats:
    """[side, ...] from the nominal stresses [..., amplitude or mean, load]."""
    amplitudes, means = stresses[..., AMPLITUDE, :], stresses[..., MEAN, :]
    sides = (equivalent_means(means, side) for side in (1, -1))
    return np.array([combined(shares_of_limit(amplitudes, own, wk, psi, fk, case)) for own in sides])


def layer_usage(peaks: Floats, alpha: Floats, layer_strength: float) -> Floats:
    """Against a crack in a hard layer (eq. 1-28)."""
    shares = alpha * peaks / layer_strength
    normal = shares[..., 0] + shares[..., 1]
    return (normal + np.hypot(normal, 2 * shares[..., 2])) / 2
