"""The fatigue notch factor Kf by the formulas of Kishida (1964), section 3.1, and by his own."""

import dataclasses
import functools
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base import arrays
from .._base.arrays import Values
from .._base.checks import check_positive
from .._base.elementwise import evaluate
from .._base.errors import RangeWarning, warn
from .._core import small_call
from .._formulas.fused import Recipe, Stage, fused, small_handle
from .._formulas.kt import worst_peak
from .._formulas.measures import KT, PEAK_RADIUS, STRESS_GRADIENT
from .._outline.profile import Profile
from .._shapes.custom import as_shape
from .._shapes.family import Family
from .._shapes.grooved_bar import GroovedBar
from .._shapes.kinds import Notched, Stepped
from ._mean_stress import Floats

_SHARPEST = 0.2  # of the material length; Peterson's Kf has passed its greatest value at about 1
_STRONGEST_FOR_JSME = 800  # MPa; the measured strengths that it overrates start here
_small_kernels: dict[tuple[type, str, type], object] = {}  # by the shape's class, the load and the model's class


class UnderPeak(Protocol):
    """The stress under a peak. It may take a further solve, so it is found when a model asks."""

    @property
    def gradient(self) -> float: ...

    def below(self, depths: NDArray[np.float64]) -> NDArray[np.float64]:
        """The principal stress over the nominal one; NaN outside the part."""


class Root(NamedTuple):
    """One solved notch under one load."""

    kt: float
    radius: float
    angle: float  # of a V notch, and else 0
    under: UnderPeak


@dataclass(frozen=True)
class Model:
    """The base of the Kf models. Their constants are numbers or arrays, and lengths are in the geometry's unit."""

    _knows_only_shapes: ClassVar[bool] = False  # as an empirical formula does
    _kernel: ClassVar[_core.Kernel]
    _kernel_inputs: ClassVar[tuple[str, ...]] = ()  # if Kf follows from the tables and the length alone

    def __post_init__(self) -> None:
        for name in self._names():
            value = arrays.as_values(name, getattr(self, name))
            if not arrays.is_lazy(value):
                check_positive(name, value, or_zero=True)
            object.__setattr__(self, name, value)

    @classmethod
    def _names(cls) -> list[str]:
        return [field.name for field in dataclasses.fields(cls)]

    def _constants(self) -> list[Values]:
        return [getattr(self, name) for name in self._names()]

    @classmethod
    def _recipe(cls) -> Recipe | None:
        return Recipe(("length",), (Stage(cls._kernel, cls._kernel_inputs),)) if cls._kernel_inputs else None

    @classmethod
    def _formula(cls, load: str, threads: int | None, shape: Family, nu: Any, *constants: Any) -> Any:
        raise TypeError("choose a model such as fatigue.Peterson(length)")

    @classmethod
    def _at_root(cls, root: Root, shape: Family, load: str, nu: float, *constants: Floats) -> Floats:
        """Kf of one of the shape's notches."""
        return cls._formula(load, 1, shape, nu, *constants)


def kf(geometry: Family | Profile, load: str, model: Model, *, nu: Values = 0.3, threads: int | None = None) -> Values:
    """The smooth fatigue limit over the notched one, on the net-section stress amplitude."""
    try:
        handle = _small_kernels[type(geometry), load, type(model)]
    except (KeyError, TypeError):
        check_model(model)
        if (
            isinstance(load, str)
            and (recipe := model._recipe())
            and (own := small_handle(type(geometry), load, recipe))
        ):
            _small_kernels[type(geometry), load, type(model)] = own
    else:
        if threads is None and (value := small_call(handle, geometry._values, nu, model.length)) is not None:  # type: ignore[attr-defined, union-attr]
            return value
    block = functools.partial(kf_of_arrays, type(model), load, threads)
    return as_shape(geometry, "kf")._map(block, arrays.as_values("nu", nu), *model._constants())


def kf_of_arrays(
    model: type[Model], load: str, threads: int | None, shape: Family, nu: Floats, *constants: Floats
) -> Floats:
    if (recipe := model._recipe()) and (found := fused(shape, load, nu, recipe, constants, threads)):
        return found.reported()[0]
    return model._formula(load, threads, shape, nu, *constants)


def check_model(model: object) -> None:
    if not isinstance(model, Model):
        raise TypeError(f"model must be a Kf model such as fatigue.Peterson(length), not {model!r}")


@dataclass(frozen=True)
class _Sensitivity(Model):
    """Kf = 1 + eta (Kt - 1), with eta from a C++ kernel and the radius r at the peak."""

    length: Values
    _kernel_inputs = "kt", "r", "angle", "length"

    @classmethod
    def _factor(cls, kt: Floats, radius: Floats, angle: Floats, length: Floats, threads: int | None) -> Floats:
        return evaluate(cls._kernel, [kt, radius, angle, length], threads).values

    @classmethod
    def _formula(cls, load: str, threads: int | None, shape: Family, nu: Any, *constants: Any) -> Any:
        angle = shape._values[-1] if shape._is_notch else 0.0
        factor = functools.partial(cls._factor, angle=angle, length=constants[0], threads=threads)
        return worst_peak(factor, shape, load, [KT, PEAK_RADIUS], nu, threads)

    @classmethod
    def _at_root(cls, root: Root, shape: Family, load: str, nu: float, *constants: Floats) -> Floats:
        if np.any(_SHARPEST * constants[0] > root.radius):
            warn(
                f"a notch's radius of {root.radius:.3g} is far below the material length, where {cls.__name__}'s "
                "formula lets Kf fall as the notch gets sharper: use PointMethod or LineMethod"
            )
        return cls._factor(max(root.kt, 1.0), root.radius, root.angle, constants[0], 1)


class Neuber(_Sensitivity):
    """eta = 1 / (1 + 180 / (180 - angle) sqrt(length / r)). All but V notches take angle = 0, the safe side."""

    _kernel = _core.notch_factor_kernel(_core.Sensitivity.NEUBER)


class Peterson(_Sensitivity):
    """eta = 1 / (1 + length / r)."""

    _kernel = _core.notch_factor_kernel(_core.Sensitivity.PETERSON)


class Harris(_Sensitivity):
    """eta = 1 - exp(-r / length)."""

    _kernel = _core.notch_factor_kernel(_core.Sensitivity.HARRIS)


@dataclass(frozen=True)
class _Gradient(Model):
    """Kf is Kt times a function of the length times the relative stress gradient, and at least 1."""

    length: Values

    _kernel_inputs = "kt", "gradient", "length"

    @classmethod
    def _factor(cls, kt: Floats, gradient: Floats, length: Floats) -> Floats:
        return evaluate(cls._kernel, [kt, gradient, length], 1).values

    @classmethod
    def _formula(cls, load: str, threads: int | None, shape: Family, nu: Any, *constants: Any) -> Any:
        factor = functools.partial(cls._factor, length=constants[0])
        return worst_peak(factor, shape, load, [KT, STRESS_GRADIENT], nu, threads)

    @classmethod
    def _at_root(cls, root: Root, shape: Family, load: str, nu: float, *constants: Floats) -> Floats:
        return cls._factor(root.kt, root.under.gradient, constants[0])


class SiebelStieler(_Gradient):
    """Kf = Kt / (1 + sqrt(length G)), with the relative stress gradient G."""

    _kernel = _core.notch_factor_kernel(_core.Sensitivity.SIEBEL_STIELER)


class Ishibashi(_Gradient):
    """Kf is the stress at the depth `length`.

    His series in length / r diverges at sharp roots, so it is summed as the field of a parabolic notch with the same
    peak and gradient (Creager and Paris 1967): Kf = Kt (1 + x / 2) / (1 + x)^1.5, with x = length G.
    """

    _kernel = _core.notch_factor_kernel(_core.Sensitivity.ISHIBASHI)


def _groove_sizes(name: str, load: str, shape: Any) -> list[Any]:
    """D, d, r and the angle, for an empirical formula of grooves, which stays finite at r = 0."""
    shape._check_load(load)
    case = f"{shape._title()} in {load}"
    if not (shape._is_notch and isinstance(shape, Stepped)):
        raise ValueError(f"{name}'s formula is for notches, not for {case}: use fatigue.Peterson or fatigue.Neuber")
    if not (isinstance(shape, GroovedBar) and load == "tension"):
        warn(f"{name}'s formula comes from grooved bars in tension and compression, not from {case}", RangeWarning)
    if isinstance(shape, Notched):  # the kernel knows its rules
        return list(shape._values)
    return [np.where(shape._impossible(), np.nan, getattr(shape, size)) for size in ("D", "d", "r", "angle")]


@dataclass(frozen=True)
class Kishida(Model):
    """Kf = 1 + a1 (1 - angle / 180)^c1 / (b1 + 2 r / d), his eq. 3.3. The defaults are for his 0.23 % carbon steel."""

    a1: Values = 0.3266
    b1: Values = 0.2062
    c1: Values = 0.3566
    _kernel = _core.notch_factor_kernel(_core.Sensitivity.KISHIDA)
    _knows_only_shapes = True

    @classmethod
    def _formula(cls, load: str, threads: int | None, shape: Family, nu: Any, *constants: Any) -> Any:
        sizes = _groove_sizes("Kishida", load, shape)
        if all(np.ndim(own) == 0 for own in constants) and cls(*map(float, constants)) == cls():
            warn(
                "Kishida's default constants are those of his mild steel, and have given stronger steels as little as "
                "0.36 of their measured Kf: fit them with fatigue.fit, or use fatigue.Peterson"
            )
        return evaluate(cls._kernel, [*sizes, *constants], threads).values


@dataclass(frozen=True)
class JSME(Model):
    """The JSME formula for steel bars with a V groove. Sizes are in mm and `tensile_strength` in MPa."""

    tensile_strength: Values
    _kernel = _core.notch_factor_kernel(_core.Sensitivity.JSME)
    _knows_only_shapes = True

    @classmethod
    def _formula(cls, load: str, threads: int | None, shape: Family, nu: Any, *constants: Any) -> Any:
        sizes = _groove_sizes("JSME", load, shape)
        if np.any(constants[0] > _STRONGEST_FOR_JSME):
            warn(
                f"the JSME formula has given steels of over {_STRONGEST_FOR_JSME} MPa as little as 0.57 of their "
                "measured Kf: use fatigue.Peterson, or fit a model to tests",
                RangeWarning,
            )
        return evaluate(cls._kernel, [*sizes, *constants], threads).values
