"""Fits that read an intensity off the flanks' displacement: see src/cpp/bfm/tip_goal.hpp."""

import functools
import math

import numpy as np

from .. import _core
from ._williams import bisector_stress, exponent

_WINDOW = 1500.0  # its far end over its near end
_MOTIONS = {1: _core.Motion.ACROSS, 2: _core.Motion.ALONG, 3: _core.Motion.OUT_OF_PLANE}  # of the flanks, by mode


@functools.lru_cache(maxsize=256)
def powers(angle: float) -> tuple[float, float, float]:
    return exponent(1, angle), exponent(2, angle), exponent(3, angle)


def _second_opening_power(angle: float) -> float:
    """The next exponent of mode I while it is real and low; otherwise one that helps to span the complex pair."""
    solid, x = math.radians(360 - angle), np.linspace(1 + 1e-9, 1.4, 801)
    values = np.sin(x * solid) + x * math.sin(solid)
    for i in np.flatnonzero(values[1:] * values[:-1] < 0)[:1]:
        return float(x[i] - values[i] * (x[i + 1] - x[i]) / (values[i + 1] - values[i]))
    return powers(angle)[0] + 0.8


@functools.lru_cache(maxsize=256)
def _fitted_powers(mode: int, angle: float) -> tuple[list[float], list[float]]:
    """The powers that move the flanks oppositely, the wanted one first, and those that move them alike.

    The others are the tip panel's error (-lambda), a translation, the next term or a rigid turn, a ring's first
    correction, and two that stand in for all higher terms.
    """
    first, second, third = powers(angle)
    power, other = {1: (first, second), 2: (second, first), 3: (third, 2 * third)}[mode]
    following = {1: _second_opening_power(angle), 2: power + 1.01, 3: 1.0}[mode]
    ring = 1 + (third if mode == 3 else first)
    return [power, -power, 0, following, ring, ring + 0.35, ring + 0.9], [0, other, 1.001, ring, 2.1]


def probe(mode: int, angle: float, nu: float, far: float, reach: float) -> _core.Probe:
    """Reads K / reach^(1 - lambda) between far / _WINDOW and `far` from the tip."""
    power, half_solid = powers(angle)[mode - 1], math.radians(180 - angle / 2)
    if mode == 3:
        stress_per_motion = power
    else:  # on a flank 2 G u = (kappa + 1) sin((lambda - 1) theta) s^lambda (Williams 1952)
        stress_per_motion = bisector_stress(mode, power, half_solid) / (
            2 * (1 - nu) * math.sin((power - 1) * half_solid)
        )
    scale = math.sqrt(math.tau) * stress_per_motion * far**-power * reach ** (power - 1)
    return _core.Probe(_MOTIONS[mode], far / _WINDOW, far, scale, *_fitted_powers(mode, angle))


def read_tip(
    model: _core.Model, modes: list[int], angle: float, nu: float, reach: float, tol: float
) -> tuple[list[float], float]:
    """Each mode's K / reach^(1 - lambda), and their error. `reach` is from the tip to the nearest other feature."""
    # The probes are exact only in the limit at the tip, so a second set, further out, checks them.
    far = reach * min(max(8 * math.sqrt(tol), 1e-3), 0.2)
    aim = max((0.4 if 2 in modes else 0.7) * tol, 1e-8)
    best, error = [math.nan] * len(modes), math.inf
    for _ in range(3):
        probes, checks = ([probe(mode, angle, nu, end, reach) for mode in modes] for end in (far, 2 * far))
        found, checked, estimate = model.solve_tip(nu, probes, checks, aim)
        drift = max(abs(a - b) for a, b in zip(found, checked, strict=True)) / max(map(abs, found))
        total = max(estimate + (1 if 2 in modes else 0.7) * drift, drift) + 1e-7
        if total < error:
            best, error = found, total
        if error <= tol or estimate > aim:
            break
        far /= 5
    return best, error
