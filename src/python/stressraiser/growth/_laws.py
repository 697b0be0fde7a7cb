"""The laws of growth. Their kernels are in src/cpp/growth/laws.hpp."""

import dataclasses
import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._base import arrays
from .._base.arrays import Values
from .._base.checks import check_choice, check_positive, refuse
from .._base.elementwise import evaluate
from .._base.errors import RangeWarning, warn_all
from .._base.units import METRES
from ._inputs import checked

Constant = _core.LawConstant
# The kernel's constants, by the names that laws give them, and their values in a law that has no such constant.
_SLOTS = {
    "C": (Constant.C, 1.0), "m": (Constant.POWER, 1.0), "threshold": (Constant.THRESHOLD, 0.0),
    "short_crack": (Constant.SHORT_CRACK, 0.0), "Kc": (Constant.CRITICAL, math.inf), "shape": (Constant.SHAPE, 0.0),
    "q": (Constant.Q, 0.0), "Cth": (Constant.CTH, 0.0), "Cth_negative": (Constant.CTH_NEGATIVE, 0.0),
    "opening": (Constant.OPENING, 0.0), "opening_slope": (Constant.OPENING_SLOPE, 0.0),
}  # fmt: skip
CONVENTIONS = ("full_range", "e647")
_LEAST_NASGRO_RATIO = -2.0
# How far beyond its ratios a table serves unremarked. Above them it errs on the unsafe side, by about a tenth.
_RATIO_BELOW, _RATIO_ABOVE = 0.15, 0.05
_MOST_TABLE_ROWS, _MOST_RATIOS = 20_000, 100
_RULES = {
    **dict.fromkeys(("C", "m", "n"), "finite and positive"),
    **dict.fromkeys(("threshold", "short_crack", "p", "q"), "finite and not negative"),
    **dict.fromkeys(("Cth", "Cth_negative"), "finite"),
    **{"Kc": "positive", "A": "positive", "gamma": "from 0 to 1", "alpha": "from 1 to 3"},
    "flow_ratio": "from 0 to under 1",
}


@dataclass(frozen=True, eq=False, kw_only=True)
class Law:
    """Growth in one cycle against the range of K. Constants may be arrays.

    No range up to `threshold` grows a crack. `short_crack` is El Haddad's length a0, which lowers the threshold by
    sqrt(a / (a + a0)). With a `length_unit`, such as "m" for m/cycle and MPa sqrt(m), `grow` converts to the sizes'
    unit. The part of a cycle with K under zero does not count, unless `full_range` is true. If that
    is left unsaid, `grow` warns where it decides whether a crack stops.
    """

    threshold: Values = 0.0
    short_crack: Values = 0.0
    length_unit: str | None = None
    full_range: bool | None = None
    _kind: ClassVar[_core.LawKind]

    def __post_init__(self) -> None:
        if self.length_unit is not None:
            check_choice("length_unit", self.length_unit, METRES)
        vars(self).update({name: checked(name, getattr(self, name), _RULES[name]) for name in self._names()})

    @classmethod
    def _names(cls) -> list[str]:
        """Those of the constants, in the order of the arguments."""
        return [f.name for f in sorted(dataclasses.fields(cls), key=lambda f: bool(f.kw_only)) if f.name in _RULES]

    def _slots(self, constants: Mapping[str, Any]) -> Mapping[str, Any]:
        return constants

    def _columns(self, plain: list[Any]) -> dict[Constant, Any]:
        """The kernel's constants, from plain arrays of those that `_names` lists."""
        slots = self._slots(dict(zip(self._names(), plain, strict=True)))
        return {constant: slots.get(name, default) for name, (constant, default) in _SLOTS.items()}

    def _values(self) -> list[Values]:
        return [getattr(self, name) for name in self._names()]

    def _compiled(self, full_range: bool = False) -> _core.GrowthLaw:
        return _core.GrowthLaw(kind=self._kind, full_range=bool(self.full_range or full_range), **self._data())

    def _data(self) -> dict[str, Any]:
        """The kernel's further arguments: a table, and the ratios between which the law holds."""
        return {}

    def _beyond_ratios(self) -> str:
        raise NotImplementedError

    def _cautions(self, beyond_ranges: bool, beyond_ratios: bool) -> list[Warning]:
        """What a call that has used the law is to warn of."""
        cautions: list[Warning] = []
        if beyond_ranges:
            cautions.append(
                RangeWarning("the range of K is outside the law's table, whose ends are continued as straight lines")
            )
        if beyond_ratios:
            cautions.append(RangeWarning(self._beyond_ratios()))
        return cautions

    def rate(self, delta_k: Values, ratio: Values = 0.0, *, size: Values = math.inf) -> Values:
        """The growth in one cycle of range Kmax - Kmin and ratio Kmin / Kmax, in the law's own units."""
        cycle = [checked("delta_k", delta_k, "finite and not negative"), checked("ratio", ratio, "finite and under 1")]
        return arrays.apply(self._rates, *cycle, checked("size", size, "at least 0"), *self._values())

    def _rates(self, *plain: Any) -> Any:
        constants = self._columns(list(plain[3:]))
        inputs = [*plain[:3], *(constants[name] for name in sorted(constants, key=int))]
        outcome = evaluate(_core.growth_rate_kernel(self._compiled()), inputs)
        warn_all(self._cautions(beyond_ranges=outcome.outside > 0, beyond_ratios=outcome.rejected > 0))
        return outcome.values

    def __repr__(self) -> str:
        shown = [name for name in (*self._names(), "length_unit", "full_range") if np.any(getattr(self, name))]
        return f"{type(self).__name__}({', '.join(f'{name}={getattr(self, name)!r}' for name in shown)})"


@dataclass(frozen=True, eq=False, repr=False)
class Paris(Law):
    """C dK^m (Paris and Erdogan 1963)."""

    C: Values
    m: Values
    _kind = _core.LawKind.PARIS


@dataclass(frozen=True, eq=False, repr=False)
class Walker(Law):
    """C (dK / (1 - R)^(1 - gamma))^m (Walker 1970). The threshold is for the range in the brackets."""

    C: Values
    m: Values
    gamma: Values
    _kind = _core.LawKind.WALKER

    def _slots(self, constants: Mapping[str, Any]) -> Mapping[str, Any]:
        return {**constants, "shape": constants["gamma"]}


@dataclass(frozen=True, eq=False, repr=False)
class Forman(Law):
    """C dK^n / ((1 - R) Kc - dK) (Forman, Kearney and Engle 1967). The part breaks at Kc."""

    C: Values
    n: Values
    Kc: Values
    _kind = _core.LawKind.FORMAN

    def _slots(self, constants: Mapping[str, Any]) -> Mapping[str, Any]:
        check_positive("Kc", constants["Kc"])
        return {**constants, "m": constants["n"]}


@dataclass(frozen=True, eq=False, repr=False)
class Nasgro(Law):
    """C (dK (1 - f) / (1 - R))^n (1 - dKth / dK)^p / (1 - Kmax / Kc)^q (Forman and Mettu 1992), over the full range.

    f is Newman's (1984) closure for the constraint `alpha`, and for `flow_ratio`, the peak stress over the flow stress.
    `threshold` is dK0, that at R = 0, as in NASGRO 3; it is not the dK1 of later tables. `Cth` and `Cth_negative` say
    how it changes for R above and below 0.
    """

    C: Values
    n: Values
    p: Values
    q: Values
    Kc: Values
    _: dataclasses.KW_ONLY
    Cth: Values = 0.0
    Cth_negative: Values = 0.0
    alpha: Values = 2.0
    flow_ratio: Values = 0.3
    _kind = _core.LawKind.NASGRO

    def _data(self) -> dict[str, Any]:
        return {"least_ratio": _LEAST_NASGRO_RATIO - 1e-9}

    def _beyond_ratios(self) -> str:
        return (
            f"the ratio is under {_LEAST_NASGRO_RATIO:g}, where NASGRO's closure ends: further compression is ignored"
        )

    def _slots(self, constants: Mapping[str, Any]) -> Mapping[str, Any]:
        alpha, stress = constants["alpha"], constants["flow_ratio"]
        opening = (0.825 - 0.34 * alpha + 0.05 * alpha**2) * np.cos(np.pi / 2 * stress) ** (1 / alpha)
        closure = {
            "opening": opening if np.ndim(opening) else float(opening),
            "opening_slope": (0.415 - 0.071 * alpha) * stress,
        }
        return {**constants, **closure, "m": constants["n"], "shape": constants["p"]}


@dataclass(frozen=True, eq=False, repr=False)
class HartmanSchijve(Law):
    """C ((dK - threshold) / sqrt(1 - Kmax / A))^p, as Jones, Molent and Walker (2012) have it. Their D is C here."""

    C: Values
    p: Values
    A: Values
    _kind = _core.LawKind.HARTMAN_SCHIJVE

    def _slots(self, constants: Mapping[str, Any]) -> Mapping[str, Any]:
        return {**constants, "m": constants["p"], "Kc": constants["A"]}


@dataclass(frozen=True, eq=False, repr=False)
class Table(Law):
    """Measured `rates` at `ranges` of K, as rows, which may belong to several `ratios`. `C` multiplies every rate.

    Each curve is straight between its rows on logarithmic axes, and beyond its ends, with a warning. Between two
    ratios the ranges are interpolated at equal rates, and beyond the outermost the nearest curve serves, with a
    warning. `convention` says what the range of a row at a negative ratio is: Kmax - Kmin for "full_range", or Kmax
    for "e647", as in ASTM E647.
    """

    ranges: ArrayLike
    rates: ArrayLike
    ratios: ArrayLike = 0.0
    C: Values = field(default=1.0, kw_only=True)
    convention: str | None = field(default=None, kw_only=True)
    _kind = _core.LawKind.TABLE

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.convention is not None:
            check_choice("convention", self.convention, CONVENTIONS)
        names = "ranges", "rates", "ratios"
        plain = arrays.unwrap([arrays.without_units(name, getattr(self, name)) for name in names])[0]
        columns = {name: arrays.plain_floats(name, values) for name, values in zip(names, plain, strict=True)}
        axes = arrays.common_shape(list(columns.values()))
        if len(axes) != 1 or axes[0] > _MOST_TABLE_ROWS:
            raise ValueError(f"a table takes lists of up to {_MOST_TABLE_ROWS:,} rows, not arrays of shape {axes}")
        vars(self).update({name: np.broadcast_to(values, axes).copy() for name, values in columns.items()})
        for name in ("ranges", "rates"):
            refuse(~(columns[name] > 0) | np.isinf(columns[name]), name, columns[name], "must be finite and positive")
        ratios = np.asarray(self.ratios)
        refuse(~(ratios < 1) | np.isinf(ratios), "ratios", ratios, "must be finite and under 1")
        self._data()

    def _beyond_ratios(self) -> str:
        low, high = np.min(self.ratios), np.max(self.ratios)
        span = f"{low:g}" if low == high else f"{low:g} to {high:g}"
        return (
            f"the ratio is outside those of the law's table ({span}), so the nearest curve serves: at a higher ratio "
            "the true rate is higher"
        )

    def _cautions(self, beyond_ranges: bool, beyond_ratios: bool) -> list[Warning]:
        cautions = super()._cautions(beyond_ranges, beyond_ratios)
        if self.convention is None and np.min(self.ratios) < 0:
            cautions.append(
                RangeWarning(
                    "the table's ranges at negative ratios are taken as Kmax - Kmin, but in ASTM E647 they are Kmax "
                    "alone: give its convention, 'full_range' or 'e647'"
                )
            )
        return cautions

    def _data(self) -> dict[str, Any]:
        ranges, rates = np.asarray(self.ranges), np.asarray(self.rates)
        ratios, levels, curves = np.unique(self.ratios), np.unique(np.log(rates)), []
        if not 0 < len(ratios) <= _MOST_RATIOS:
            raise ValueError(f"a table needs from 1 to {_MOST_RATIOS} ratios, not {len(ratios):,}")
        for ratio in ratios:
            rows = np.flatnonzero(self.ratios == ratio)
            rows = rows[np.argsort(ranges[rows], kind="stable")]
            if len(rows) < 2:
                raise ValueError(f"the table needs at least two rows at the ratio {ratio:g}")
            x, y = np.log(rates[rows]), np.log(ranges[rows])
            falls = np.isin(np.arange(len(rates)), rows[1:][(np.diff(x) <= 0) | (np.diff(y) <= 0)])
            refuse(falls, "rates", rates, "must rise with the range at each ratio (smooth raw measurements first)")
            piece = np.clip(np.searchsorted(x, levels) - 1, 0, len(x) - 2)
            curves += (y[piece] + (levels - x[piece]) * (np.diff(y) / np.diff(x))[piece]).tolist()
        return {
            "ratios": ratios.tolist(),
            "log_rates": levels.tolist(),
            "log_ranges": curves,
            "least_ratio": ratios[0] - _RATIO_BELOW,
            "most_ratio": ratios[-1] + _RATIO_ABOVE,
            "peak_below_zero": self.convention == "e647",
        }


@dataclass(frozen=True, eq=False, repr=False)
class KeepShape(Law):
    """Every crack grows, and keeps its proportions."""

    _kind = _core.LawKind.KEEP_SHAPE


LAWS: dict[str, type[Law]] = {
    "paris": Paris, "walker": Walker, "forman": Forman, "nasgro": Nasgro, "hartman-schijve": HartmanSchijve,
    "table": Table,
}  # fmt: skip


def check_law(law: Any) -> None:
    if not isinstance(law, Law) or type(law) is Law:
        given = f"the class {law.__name__}" if isinstance(law, type) else type(law).__name__
        raise TypeError(f"law must be one such as growth.Paris(C, m), not {given}")
