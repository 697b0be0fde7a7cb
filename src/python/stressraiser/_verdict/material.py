"""`Material`: the strength that a part is judged against."""

from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import ClassVar, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from .._base import arrays
from .._base.arrays import Values
from .._base.checks import check_choice, check_number, refuse
from .._base.elementwise import extent
from .._base.errors import RangeWarning, warn
from .._base.names import public
from .._base.sizes import sampling
from ..fatigue._estimates import estimates
from ..fatigue._mean_stress import RULES, Floats, MeanStressRule
from ..fatigue._models import Model, check_model
from ..fatigue._sn_fit import SnFit

# Marin's surface factor a strength^b, in MPa (Shigley's Mechanical Engineering Design, 8th ed., eq. 6-19).
FINISHES = {
    "ground": (1.58, -0.085),
    "machined": (4.51, -0.265),
    "hot-rolled": (57.7, -0.718),
    "forged": (272.0, -0.995),
}
_STEELS = 200, 2500  # the strengths, in MPa, that such a factor may be asked for
_LARGEST_FACTOR = 2
_STEEPEST_EXPONENT = 2  # of a strain-life curve; metals reach about 1
_EARLIEST_KNEE = 1e3  # cycles
_LEAST_STIFFNESS = 10  # over the fatigue limit; a modulus in GPa beside MPa gives about 1
_STRESSES = ("smooth_limit", "strength", "yield_stress")
_CURVES = {"cyclic": ("K'", "n'"), "strain_life": ("sigma_f", "b", "eps_f", "c")}
_FACTORS = ("surface_factor", "size_factor", "axial_factor")


class Strengths(NamedTuple):
    """The numbers of a material, as plain arrays. A strength that is not given is infinite."""

    fatigue: Floats  # with every factor that is the same all over the part
    strength: Floats
    yield_stress: Floats
    axial_factor: Floats
    sigma_f: Floats


@public
@dataclass(frozen=True)
class Material:
    """What a part is made of, and how its strength is judged. Any number may be an array.

    `smooth_limit` is the amplitude that a polished specimen endures in reversed tension or bending, whatever the load
    on the part: it is never a shear stress. `strength` is the tensile strength. With a `yield_stress`, first yield is
    checked too. `model` gives Kf, which acts on the mean stress too; without one, Kf is Kt.

    `correction` for the mean stress is "goodman", "gerber", "soderberg", "elliptic", "swt" or "morrow".
    `surface_factor` is a number, "ground", "machined", "hot-rolled" or "forged". `size_factor` is a number, "marin"
    or a function of the diameter. `axial_factor` multiplies the limit under an alternating force: Marin's is 0.85, for
    a `smooth_limit` that was measured in rotating bending.

    The rest is for a finite life. The S-N line meets the limit at `knee` cycles. `slope` is its exponent of the stress
    for the part itself; without one, each notch has its own from Kf and the `strength`. `below` the knee the slope is
    2 slope - 1 for "haibach", stays the "same", or "none" of the cycles count. Strain-life needs the `modulus`,
    `cyclic` = (K', n') and `strain_life` = (sigma_f, b, eps_f, c).
    """

    smooth_limit: Values
    _: KW_ONLY
    strength: Values = None
    yield_stress: Values = None
    model: Model | None = None
    correction: str = "goodman"
    surface_factor: Values | str = 1.0
    size_factor: Values | str | Callable[[float], float] = 1.0
    axial_factor: Values = 1.0
    slope: Values = None
    knee: Values = 1e6
    below: str = "haibach"
    modulus: Values = None
    cyclic: Sequence[Values] | None = None
    strain_life: Sequence[Values] | None = None
    _assumed: ClassVar[tuple[str, ...]] = ()

    def __post_init__(self) -> None:
        check_choice("correction", self.correction, tuple(RULES))
        if self.model is not None:
            check_model(self.model)
        if isinstance(self.surface_factor, str):
            check_choice("surface_factor", self.surface_factor, tuple(FINISHES))
        if isinstance(self.size_factor, str):
            check_choice("size_factor", self.size_factor, ("marin",))
        self._check_life()
        for name, value in self._numbers().items():
            vars(self)[name] = _checked(name, value, _LARGEST_FACTOR if name in _FACTORS else np.inf)
        # Samples may stray past each other, so only what holds for all of them is a mistake.
        spans = {name: _span(getattr(self, name)) for name in _STRESSES}
        strongest = spans["strength"][1]
        for name in ("smooth_limit", "yield_stress"):
            if (value := spans[name][0]) > strongest and not sampling.get():
                raise ValueError(f"{name} is {value:g}, above the tensile strength of {strongest:g}: check the units")
        if self.modulus is not None and _span(self.modulus)[1] < _LEAST_STIFFNESS * spans["smooth_limit"][0]:
            raise ValueError(f"modulus is {_span(self.modulus)[1]:g}, which is too low for the limit: check the units")
        if isinstance(self.surface_factor, str):
            self._check_is_steel(f"surface_factor={self.surface_factor!r}", "; or give a number")

    @classmethod
    def estimated(cls, family: str, strength: Values, *, quiet: bool = False, **known: Values) -> Self:
        """A "steel", "stainless" steel or wrought "aluminium", from its tensile strength, in mm and MPa.

        `known` holds any other arguments. The rest come from published rules, which it prints unless it is `quiet`.
        """
        assumed = estimates(family, _checked("strength", strength, np.inf), known)
        material = cls(**{name: own.value for name, own in assumed.items()}, strength=strength, **known)
        lines = [f"{name} = {own.shown}: {own.source}" for name, own in assumed.items()]
        lines += ["slope: each notch's follows from its Kf"] * ("slope" not in known)
        lines += ["yield_stress: none, so first yield is not checked"] * ("yield_stress" not in known)
        lines += [f"{name} = 1: that of a small polished specimen" for name in _FACTORS[:2] if name not in known]
        vars(material)["_assumed"] = tuple(lines)
        if not (quiet or sampling.get()):
            print(f"Assumed for this {family}:", *lines, sep="\n  ")
        return material

    @classmethod
    def fitted(cls, fit: SnFit, **known: Values) -> Self:
        """With the limit, slope and knee of `fatigue.fit_sn`, from plain specimens under reversed stress.

        `known` holds any other arguments. With `slope=None`, each notch has its own slope instead of the tested one.
        """
        if not isinstance(fit, SnFit):
            raise TypeError(f"fit must be the result of fatigue.fit_sn, not {fit!r}")
        below = "same" if np.isnan(fit.limit_scatter) else "haibach"
        tested: dict[str, Values] = {"slope": fit.slope, "knee": fit.knee, "below": below}
        return cls(fit.limit, **(tested | known))

    @property
    def assumed(self) -> tuple[str, ...]:
        """What `estimated` chose, each with its source."""
        return self._assumed

    @property
    def sigma_f(self) -> Values:
        """The fatigue strength coefficient in `strain_life`, if that is given."""
        return None if self.strain_life is None else self.strain_life[0]

    def _check_life(self) -> None:
        check_choice("below", self.below, ("haibach", "none", "same"))
        for name in ("slope", "knee", "modulus"):
            if getattr(self, name) is not None or name == "knee":
                vars(self)[name] = _checked(name, getattr(self, name), np.inf)
        for name, parts in _CURVES.items():
            if (given := getattr(self, name)) is None:
                continue
            if not isinstance(given, list | tuple | np.ndarray) or len(given) != len(parts):
                raise TypeError(f"{name} must be ({', '.join(parts)}), not {given!r}")
            vars(self)[name] = tuple(map(_curve_constant, parts, given))
        if _span(self.slope)[1] < 1:
            raise ValueError(
                f"slope is {_span(self.slope)[1]:g}, but is the exponent of the stress: for b give 1 / |b|"
            )
        if _span(self.knee)[1] < _EARLIEST_KNEE:
            raise ValueError(f"knee is {_span(self.knee)[1]:g}, but is the cycles at the limit, such as 1e6")

    def _life_numbers(self) -> dict[str, Values]:
        """Those that only a finite life needs."""
        found = {name: getattr(self, name) for name in ("slope", "knee", "modulus") if getattr(self, name) is not None}
        for name, parts in _CURVES.items():
            found |= dict(zip(parts, getattr(self, name) or (), strict=False))
        return found

    def _check_is_steel(self, user: str, advice: str = "") -> None:
        weakest, strongest = _span(self.strength)
        if self.strength is None or strongest < _STEELS[0] or weakest > _STEELS[1]:
            raise ValueError(f"{user} needs the strength of a steel in MPa{advice}")

    def _numbers(self) -> dict[str, Values]:
        """Its own that are given as such."""
        is_other = {
            "strength": self.strength is None,
            "yield_stress": self.yield_stress is None,
            "surface_factor": isinstance(self.surface_factor, str),
            "size_factor": self._size_varies,
        }
        found = {name: getattr(self, name) for name in (*_STRESSES, *_FACTORS) if not is_other.get(name)}
        return found | ({"sigma_f": self.sigma_f} if self._rule.mean_limit == "sigma_f" and self.strain_life else {})

    def _constants(self) -> dict[str, Values]:
        """Those of its model of Kf."""
        return dict(zip(self.model._names(), self.model._constants(), strict=True)) if self.model else {}

    @property
    def _rule(self) -> MeanStressRule:
        return RULES[self.correction]

    @property
    def _size_varies(self) -> bool:
        return isinstance(self.size_factor, str) or callable(self.size_factor)

    def _surface(self, numbers: dict[str, Floats]) -> Floats:
        if not isinstance(self.surface_factor, str):
            return numbers["surface_factor"]
        factor, exponent = FINISHES[self.surface_factor]
        return np.minimum(factor * np.power(numbers["strength"], exponent), 1.0)

    def _strengths(self, numbers: dict[str, Floats]) -> Strengths:
        """From some cases of `_numbers`."""
        fatigue = numbers["smooth_limit"] * self._surface(numbers) * numbers.get("size_factor", 1.0)
        strength, yield_stress, sigma_f = (
            numbers.get(name, np.inf) for name in ("strength", "yield_stress", "sigma_f")
        )
        return Strengths(fatigue, strength, yield_stress, numbers["axial_factor"], sigma_f)

    def _size_factors(self, diameters: NDArray[np.float64]) -> NDArray[np.float64]:
        """1 unless they depend on the diameter."""
        if isinstance(self.size_factor, str):
            return _marin_size(diameters)
        if not callable(self.size_factor):
            return np.ones(len(diameters))
        distinct, places = np.unique(diameters, return_inverse=True)
        factors = [
            check_number(f"size_factor({diameter:g})", self.size_factor(diameter), 0, _LARGEST_FACTOR)
            for diameter in distinct.tolist()
        ]
        return np.array(factors)[places]

    def _check_bears_mean(self, needs_static_limit: bool) -> None:
        needed = self._rule.mean_limit
        if needed and getattr(self, needed) is None:
            name = "strain_life" if needed == "sigma_f" else needed
            raise ValueError(f"a mean load needs {name}, for correction={self.correction!r}")
        if needs_static_limit and self.strength is None and self.yield_stress is None:
            raise ValueError("a mean load needs strength or yield_stress, since nothing else limits it here")


def _span(value: Values) -> tuple[float, float]:
    """The least and the greatest; NaN where they are not known."""
    if value is None or arrays.is_lazy(value):
        return np.nan, np.nan
    low, high = extent(value if type(value) is float else arrays.plain_floats("", value))
    return (low, high) if low <= high else (np.nan, np.nan)


def _checked(name: str, value: Values, largest: float) -> Values:
    if isinstance(value, bool | str | None):
        raise TypeError(f"{name} must be a number or an array of them, not {value!r}")
    value = arrays.as_values(name, value)
    if type(value) is float:
        return check_number(name, value, 0, largest)
    if arrays.is_lazy(value):
        return arrays.apply(lambda block: _checked(name, block, largest), value)
    plain = arrays.plain_floats(name, value)
    if plain.min(initial=1) > 0 and plain.max(initial=1) < min(np.nextafter(largest, np.inf), np.inf):
        return value
    is_bad = ~((plain > 0) & (plain <= largest) & np.isfinite(plain))
    if sampling.get():  # as an impossible shape does, such a sample counts as a failure
        return np.where(is_bad, np.nan, plain)
    rule = "must be finite and positive" if largest == np.inf else f"must be above 0 and at most {largest:g}"
    refuse(is_bad, name, plain, rule)


def _curve_constant(name: str, value: Values) -> Values:
    if name not in ("b", "c"):
        return _checked(name, value, 1 if name == "n'" else np.inf)
    if _span(value := arrays.as_values(name, value))[0] >= 0:
        raise ValueError(f"{name} must be negative, since the strain falls as the life grows")
    return -_checked(f"-{name}", -value, _STEEPEST_EXPONENT)


def _marin_size(diameters: NDArray[np.float64]) -> NDArray[np.float64]:
    """The same book's equation 6-20, in mm."""
    if diameters.max() > 254:
        warn(f"size_factor='marin' is for diameters up to 254 mm, not {diameters.max():g}", RangeWarning)
    return np.minimum(np.where(diameters <= 51, (diameters / 7.62) ** -0.107, 1.51 * diameters**-0.157), 1.0)
