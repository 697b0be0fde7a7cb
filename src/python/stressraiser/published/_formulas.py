"""The papers' variables and rules, applied to arrays."""

import functools
import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._base import arrays
from .._base.arrays import Values
from .._base.checks import check_choice, check_positive, locate, refuse
from .._base.errors import RangeWarning, warn, warn_all
from .._formulas.cases import ShapeAndLoad
from .._formulas.kt import shipped_case
from .._formulas.shipped import check_coverage, evaluate_quietly, range_warnings
from .._shapes.custom import as_shape
from .._shapes.family import Family

_SLACK = 1e-6


def hyperbolic_notch(equation: str, a_over_r: ArrayLike, *, nu: ArrayLike = 0.3) -> Values:
    """Neuber's Kt of an infinitely deep hyperbolic notch, with a = d/2.

    "3-1", "3-2" and "3-3" are a plate in tension, in-plane bending and out-of-plane bending. "3-4" to "3-7" are a
    round bar in tension, bending, torsion and shear.
    """
    check_choice("equation", equation, [f"3-{number}" for number in range(1, 8)])
    values = arrays.as_values("a_over_r", a_over_r), arrays.as_values("nu", nu)
    return arrays.apply(functools.partial(_hyperbola, equation), *values)


def shallow_limit(geometry: Family, load: str) -> Values:
    """Kts, for the same depth and radius in a half-plane. Notches in tension or bending may open 0 to 90 degrees."""
    return _evaluate(geometry, load, _Point.shallow)


def deep_limit(geometry: Family, load: str) -> Values:
    """Ktd, for the same net section and radius at infinite depth. A groove in tension may open 0 to 90 degrees."""
    return _evaluate(geometry, load, _Point.deep)


def compact(geometry: Family, load: str, *, appendix: bool = False) -> Values:
    """The whole-range form, KtN times a polynomial. `appendix` prefers A2 and A3 to eqs. 5-27 and 5-28.

    A2 also serves for r/a < 0.1, where the printed pieces of eq. 5-27 are unusable.
    """
    return _evaluate(geometry, load, functools.partial(_Point.compact, appendix=appendix))


def equation(geometry: Family, load: str) -> Values:
    """Which rule `kt(..., method="noda")` uses at each point, as text such as "Kts * 5-2"; "" for NaN."""
    case = _case(geometry, load)
    plain, wrap = arrays.unwrap(geometry._values)
    return wrap(_Point(case, geometry._with(plain)).equation())


def _case(geometry: Family, load: str) -> Any:
    return shipped_case(as_shape(geometry, "published"), load, "noda")


def _evaluate(geometry: Family, load: str, quantity: Callable[["_Point"], Any]) -> Values:
    case = _case(geometry, load)
    return geometry._map(lambda shape: quantity(_Point(case, shape)))


@functools.cache
def _data() -> dict[str, Any]:
    return json.loads((Path(__file__).parents[1] / "data" / "published_kt.json").read_text())


def _hyperbola(equation: str, q: Any, nu: Any) -> Any:
    check_positive("a_over_r", q)
    refuse((nu <= -1) | (nu > 0.5), "nu", nu, "must be above -1 and at most 0.5")
    q = np.asarray(q, dtype=float) + 0 * nu
    s, ratio = np.sqrt(q + 1), np.arctan(np.sqrt(q)) / np.sqrt(q)
    match equation:
        case "3-1":
            return 2 * (q + 1) / ((q + 1) * ratio + 1)
        case "3-2":
            return 4 / 3 / (ratio + np.where(q < 1e-4, 1 / 3 - q / 5 + q * q / 7, (1 - ratio) / q))
        case "3-3":
            return 2 * (1 + nu) / ((3 + nu) * ratio - (1 - nu) / (q + 1))
        case "3-4":
            return (q * s + (0.5 + nu) * q + (1 + nu) * (s + 1)) / (q + 2 * nu * s + 2)
        case "3-5":
            below = 3 * (q + 1) + (1 + 4 * nu) * s + (1 + nu) / (s + 1)
            return 0.75 * (s + 1) * (3 * q - (1 - 2 * nu) * s + 4 + nu) / below
        case "3-6":
            return 3 * (1 + s) ** 2 / (4 * (1 + 2 * s))
    return (q / 2 + (0.5 + nu) * (s + 1)) / (s + nu)


class _Point:
    """The papers' variables for plain arrays of one case, and the rules of the data file applied to them."""

    def __init__(self, case: ShapeAndLoad, shape: Any) -> None:
        if shape._invalid == "raise":
            shape._require_rounded()
        self.case, self.shape, self.rules = case, shape, _data()["cases"][f"{case.shape}/{case.load}"]
        void = shape._impossible() | (shape.r == 0)
        D, d, r, self.angle = np.broadcast_arrays(*(np.where(void, np.nan, v) for v in (*shape._values, 60.0)[:4]))
        D, d, r = (size.astype(float) + 0 * self.angle for size in (D, d, r))
        rho, xi = 2 * r / d, np.sqrt((D - d) / (2 * r))
        self.variables = {
            "lambda": 1 - d / D,
            "rho_over_a": rho,
            "x": np.where(rho >= 1, 1 / rho, 2 - rho),
            "xi": xi,
            "eta": 1 / xi,
            "x_prime": np.where(xi <= 1, xi, 2 - 1 / xi),
            "omega_star": self.angle / 90,
        }

    def shallow(self) -> Any:
        xi = self.variables["xi"]
        base = 1 + self.rules["KtE_slope"] * xi
        value = self._apply(self.rules["Kts"], lambda rule: base)
        if self._other_angles(self.case.has_angle and self.case.load != "torsion"):  # eq. 2-3
            return np.where((xi > 1) & (self.angle != 60), base * self._product(["2-3.b", "2-3.b2"]), value)
        return value

    def deep(self) -> Any:
        base = _hyperbola(self.rules["KtH"], 1 / self.variables["rho_over_a"], 0.3)
        value = self._apply(self.rules["Ktd"], lambda rule: base)
        if self._other_angles(self.case == ("grooved-bar", "tension")):  # eq. 3-8
            return np.where(self.angle != 60, base * self._product(["3-8.a", "3-8.a2"]), value)
        return value

    def compact(self, appendix: bool) -> Any:
        kt, outside = evaluate_quietly(self.shape, self.case, "noda", "kt", 0.3)
        warn_all(range_warnings("noda", outside, kt.size))
        u, v = np.maximum(self.shallow() - 1, 1e-12), np.maximum(self.deep() - 1, 1e-12)
        main, spare = self.rules["compact"], self.rules["compact_appendix"]
        rules = spare + main if appendix else main + spare
        return np.maximum(
            self._apply(rules, lambda rule: 1 + u * v / (u ** rule["m"] + v ** rule["m"]) ** (1 / rule["m"])), 1
        )

    def equation(self) -> Any:
        check_coverage(self.case, "noda", self.angle, 0.3)
        rules = self.rules["dispatch"]
        names = [" * ".join(name for name in (rule["base"], *rule["factors"]) if name != "one") for rule in rules]
        return np.select([self._holds(rule) for rule in rules], names, "")

    def _other_angles(self, covered: bool) -> bool:
        if not covered:
            check_coverage(self.case, "noda", self.angle, 0.3)
        elif np.any(self.angle > 90):
            warn(f"the angle is over 90 degrees{locate(self.angle > 90)[2]}, beyond eqs. 2-3 and 3-8", RangeWarning)
        return covered

    def _holds(self, rule: dict[str, Any]) -> Any:
        holds = ~np.isnan(self.variables["xi"])
        for name, (low, high) in rule["when"].items():
            value = self.variables[name]
            holds = holds & (value >= low * (1 - _SLACK)) & (value <= (high or np.inf) * (1 + _SLACK))
        return holds

    def _product(self, names: list[str]) -> Any:
        product = np.ones(self.angle.shape)
        for record in (_data()["polynomials"][name] for name in names):
            u, v = (
                z["scale"] * (self.variables[z["name"]] - z["shift"]) if z else 0 * product
                for z in (record.get("u"), record.get("v"))
            )
            product = product * np.polynomial.polynomial.polyval2d(u, v, record["coefficients"])
        return product

    def _apply(self, rules: list[dict[str, Any]], base: Callable[[dict[str, Any]], Any]) -> Any:
        values = [base(rule) * self._product(rule["factors"]) for rule in rules]
        return np.select([self._holds(rule) for rule in rules], values, np.nan)
