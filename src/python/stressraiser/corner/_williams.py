"""The singular fields at a traction-free notch (Williams 1952)."""

import functools
import math
from typing import Any, NamedTuple

import numpy as np

from .._base import arrays
from .._base.arrays import Values
from .._base.checks import refuse


class Exponents(NamedTuple):
    """Stress varies as s^(lambda - 1), so a mode is singular where its lambda is under 1."""

    mode1: Values
    mode2: Values
    mode3: Values


def exponents(angle: Values) -> Exponents:
    """The lambda of each mode for a full opening angle from 0 to 180 degrees (Takase, eq. 4-13, signs repaired)."""
    angle = arrays.as_values("angle", angle)
    return Exponents(*(arrays.apply(functools.partial(exponent, mode), angle) for mode in (1, 2, 3)))


def exponent(mode: int, angle: Any) -> Any:
    if not (type(angle) is float and 0 <= angle <= 180):
        refuse((angle < 0) | (angle > 180), "angle", angle, "must be from 0 to 180 degrees")
    functions: Any = math if type(angle) is float else np
    solid = math.radians(1) * (360 - (angle if type(angle) is float else np.asarray(angle, dtype=float)))
    if mode == 3:
        return math.pi / solid

    def past_root(x: Any) -> Any:
        if mode == 1:
            return functions.sin(x * solid) + x * functions.sin(solid) < 0
        # (sin(x solid) - x sin(solid)) / (x - 1), times the square of x - 1: the root x = 1 is a rigid rotation.
        sines = 2 * functions.cos((x + 1) * solid / 2) * functions.sin((x - 1) * solid / 2)
        return (sines - (x - 1) * functions.sin(solid)) * (x - 1) > 0

    high = mode * math.pi / solid
    width = high / 1.9753  # not a half, or the bisection would land on x = 1 at round angles
    for _ in range(52):
        width = width / 2
        high = high - width * past_root(high - width)
    return high


def airy_ratio(mode: int, power: Any, half_solid: Any) -> Any:
    """The stress function is s^(lambda + 1) (f((lambda - 1) theta) + ratio f((lambda + 1) theta)), f = cos or sin."""
    sign = 1 if mode == 1 else -1
    return -(power * np.cos(2 * half_solid) + sign * np.cos(2 * power * half_solid)) / (power + 1)


def bisector_stress(mode: int, power: Any, half_solid: Any) -> Any:
    """The normal (mode 1) or shear (mode 2) stress that this stress function gives at theta = 0 and s = 1."""
    ratio = airy_ratio(mode, power, half_solid)
    return power * (power + 1) * (1 + ratio) if mode == 1 else -power * (power - 1 + ratio * (power + 1))


def angular_stress(angle: Values, theta: Values, mode: int) -> dict[str, Values]:
    """The functions f in stress = K f(theta) / (sqrt(2 pi) s^(1 - lambda)), with theta in degrees from the bisector.

    The keys are "rr", "tt" and "rt" for modes 1 and 2, and "rz" and "tz" for mode 3; t stands for theta.
    """
    if mode not in (1, 2, 3):
        raise ValueError(f"mode must be 1, 2 or 3, not {mode!r}")
    values = arrays.as_values("angle", angle), arrays.as_values("theta", theta)
    names = ("rz", "tz") if mode == 3 else ("rr", "tt", "rt")
    return {name: arrays.apply(functools.partial(_angular, mode, name), *values) for name in names}


def _angular(mode: int, name: str, angle: Any, theta: Any) -> Any:
    power = exponent(mode, angle)
    refuse(np.abs(theta) > 180 - angle / 2 + 1e-9, "theta", theta, "must lie in the material, within 180 - angle/2")
    theta, half_solid = np.radians(theta), np.radians(180 - angle / 2)
    if mode == 3:
        return np.sin(power * theta) if name == "rz" else np.cos(power * theta)
    phase = 0 if mode == 1 else -math.pi / 2

    def derivative(order: int) -> Any:
        terms = (1, power - 1), (airy_ratio(mode, power, half_solid), power + 1)
        return sum(c * k**order * np.cos(k * theta + phase + order * math.pi / 2) for c, k in terms)

    stress = {
        "rr": (power + 1) * derivative(0) + derivative(2),
        "tt": power * (power + 1) * derivative(0),
        "rt": -power * derivative(1),
    }
    return stress[name] / bisector_stress(mode, power, half_solid)
