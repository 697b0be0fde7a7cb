"""The 24 benchmark problems of TNO's reliability problem repository (RPrepo). Failure is a margin at or below 0.

The probabilities are those of otbenchmark 0.2.1, except for RP28, 54, 63, 77, 107, 110 and 111, which come from
quadrature or a closed form, and RP57 and RP60, which come from ten million samples.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy import maximum, minimum
from scipy import stats

PROBLEMS: dict[str, tuple[Callable[..., Any], dict[str, Any], float]] = {}


def _normals(*pairs: tuple[float, float]) -> list[Any]:
    return [stats.norm(*pair) for pair in pairs]


def _lognormal(mean: float, variation: float) -> Any:
    return stats.lognorm(math.sqrt(math.log1p(variation**2)), scale=mean / math.hypot(1, variation))


def _add(name: str, pf: float, laws: int | list[Any], margin: Callable[[Any], Any]) -> None:
    """`margin` takes the variables as the rows of one array. A number of laws means so many standard normal ones."""
    variables = {f"x{k:03}": law for k, law in enumerate([stats.norm()] * laws if isinstance(laws, int) else laws)}
    PROBLEMS[name] = lambda **x: margin(np.array([x[key] for key in variables])), variables, pf


def _rp38(x: Any) -> Any:
    stiffening = 2 * x[5] * x[6]
    above = x[3] * (x[3] + x[5] + 4 * x[4] + stiffening) - 2 * x[4] * x[6] * stiffening
    return 155_900 - 0.5 * x[0] * (x[1] / x[2]) ** 3 * above / (x[3] * x[4] * (x[3] + x[5] + stiffening))


def _rp60(x: Any) -> Any:
    redundant = np.max([x[1:4].min(axis=0) - x[4] / 2, x[1:3].min(axis=0) - x[4], x[3] - x[4]], axis=0)
    return minimum(x[0] - x[4], redundant)


def _rp91(x: Any) -> Any:
    _, a, b, c, shear = x
    surface = 0.847 + a * (0.96 + 0.077 * a - b - 0.106 * c) + b * (0.986 + 0.11 * (b - c)) + c * (c / 54 - 0.216)
    stress = maximum(np.sqrt(b * b + c * c - b * c + 3 * shear**2), np.abs(c))
    return minimum(surface, 84_000 * x[0] / stress - 1)


def _along(x: Any) -> Any:
    return (x[0] + x[1]) / math.sqrt(2)


def _across(x: Any) -> Any:
    return np.abs(x[0] - x[1])


_SCALE = 350 * math.sqrt(6) / math.pi
_RP8 = [*[_lognormal(120, 0.1)] * 4, _lognormal(50, 0.2), _lognormal(40, 0.2)]
_RP14 = [stats.uniform(70, 10), stats.gumbel_r(1500 - np.euler_gamma * _SCALE, _SCALE)]
_RP14 += _normals((39, 0.1), (400, 0.1), (250e3, 35e3))
_RP60 = [*(_lognormal(mean, 0.1) for mean in (2200, 2100, 2300, 2000)), _lognormal(1200, 0.4)]

_add("RP8", 7.8979e-4, _RP8, lambda x: np.dot([1, 2, 2, 1, -5, -5], x))
_add("RP14", 7.7285e-4, _RP14, lambda x: x[0] - 32 * np.hypot(x[1] * x[3] / 4, x[4]) / (math.pi * x[2] ** 3))
_add("RP22", 4.2073e-3, 2, lambda x: 2.5 - _along(x) + 0.1 * _across(x) ** 2)
_add("RP24", 2.86e-3, _normals((10, 3), (10, 3)), lambda x: 2.5 + 0.2357 * (x[1] - x[0]) + 0.00463 * (sum(x) - 20) ** 4)
_add("RP25", 4.1486e-5, 2, lambda x: maximum(16 + x[0] ** 2 - 8 * x[1], 32 + x[1] - 16 * x[0]))
_add("RP28", 1.4533e-7, _normals((78064, 11710), (0.0104, 0.00156)), lambda x: x.prod(axis=0) - 146.14)
_add("RP31", 3.2267e-3, 2, lambda x: 2 + (4 * x[0]) ** 4 - x[1])
_add("RP33", 2.57e-3, 3, lambda x: minimum(math.sqrt(27) - sum(x), 3 - x[2]))
_add("RP35", 3.4789e-3, 2, lambda x: minimum(2 + np.exp(-(x[0] ** 2) / 10) + (x[0] / 5) ** 4 - x[1], 4.5 - x[0] * x[1]))
_add("RP38", 8.1e-3, _normals(*((mean, 0.1 * mean) for mean in (350, 50.8, 3.81, 173, 9.38, 33.1, 0.036))), _rp38)
_add(
    "RP53", 3.13e-2, _normals((1.5, 1), (2.5, 1)), lambda x: 2 + np.sin(2.5 * x[0]) + (4 + x[0] ** 2) * (1 - x[1]) / 20
)
_add("RP54", 9.906e-4, [stats.expon()] * 20, lambda x: sum(x) - 8.951)
_add(
    "RP55",
    0.56001,
    [stats.uniform(-1, 2)] * 2,
    lambda x: minimum(0.2 + 0.6 * _across(x) ** 4 - _across(x) / math.sqrt(2), math.sqrt(12.5) - 2.2 - _across(x)),
)
_add(
    "RP57",
    2.822e-2,
    2,
    lambda x: minimum(maximum(3 + x[1] ** 3 - x[0] ** 2, 2 - np.dot([1, 8], x)), sum((x + 3) ** 2) - 4),
)
_add("RP60", 4.487e-2, _RP60, _rp60)
_add("RP63", 3.7694e-4, 100, lambda x: (x[1:] ** 2).sum(axis=0) / 10 - x[0] - 4.5)
_add("RP75", 9.8193e-3, 2, lambda x: 3 - x.prod(axis=0))
_add("RP77", 2.6908e-7, _normals((10, 0.5), (0, 1), (4, 1)), lambda x: np.where(x[2] > 5, x[2], x[0] - x[2]) - x[1])
_add("RP89", 5.43e-3, 2, lambda x: minimum(8 - x[0] ** 2, 6 - 0.2 * x[0]) - x[1])
_add("RP91", 6.97e-4, _normals((0.07433, 0.005), (0.1, 0.01), (13, 60), (4751, 48), (-684, 11)), _rp91)
_add("RP107", 2.8665e-7, 10, lambda x: math.sqrt(250) - sum(x))
_add(
    "RP110", 3.1958e-5, 2, lambda x: minimum(minimum(0.85 - x[0] / 10, 4 - x[0]), maximum(2.3 - x[1], 0.5 - x[1] / 10))
)
_add("RP111", 8.0351e-7, 2, lambda x: 12.5 - np.abs(x.prod(axis=0)))
_add(
    "four-branch",
    2.2228e-3,
    2,
    lambda x: minimum(3 + 0.1 * _across(x) ** 2 - np.abs(_along(x)), math.sqrt(24.5) - _across(x)),
)
