"""The notched fatigue limit and life at constant amplitude. Stresses are nominal, on the net section."""

import functools
import math
from typing import NamedTuple

import numpy as np

from .. import _core
from .._base import arrays
from .._base.arrays import Values
from .._base.checks import check_choice, check_positive, locate, refuse
from .._base.elementwise import evaluate, extent
from .._base.errors import RangeWarning, warn
from .._core import small_call
from .._formulas.fused import Recipe, fused, small_handle
from .._outline.profile import Profile
from .._shapes.custom import as_shape
from .._shapes.family import Family
from ._mean_stress import RULES, Floats, MeanStressRule
from ._models import Model, check_model, kf, kf_of_arrays

CORRECTIONS = ("goodman", "gerber", "swt")
_SHORTEST = 1000
_UNCHOSEN = (
    "Kf is left off the mean stress, which has overrated measured notched parts by up to 37 %: give kf_on_mean=True "
    "for the rule of `assess`, or kf_on_mean=False to keep this one"
)
# By the shape's class, the load, the model's class, the correction and kf_on_mean.
_small_kernels: dict[tuple[object, ...], object | None] = {}


class _Choices(NamedTuple):
    rule: MeanStressRule
    kf_on_mean: bool | None
    is_shear: bool


def fatigue_limit(
    geometry: Family | Profile,
    load: str,
    model: Model,
    smooth_limit: Values,
    *,
    mean: Values = 0.0,
    strength: Values = None,
    correction: str = "goodman",
    kf_on_mean: bool | None = None,
    nu: Values = 0.3,
) -> Values:
    """The amplitude that the part endures, from the fully reversed `smooth_limit` of the material under this load.

    In torsion that is a shear stress, about 0.58 times the `smooth_limit` that `assess` and `Material` take.

    A `mean` stress is allowed for by "goodman" or "gerber", which need the tensile `strength` (give the yield
    strength for Soderberg's line), or by "swt" (Smith, Watson and Topper). A compressive mean earns no credit.
    With `kf_on_mean=True`, Kf multiplies the mean too, as in `assess`; that is the safe choice. If you make none,
    "swt" puts Kf on the mean, and the others leave it off with a warning.
    """
    choices, inputs = _inputs(load, correction, kf_on_mean, mean, strength, smooth_limit=smooth_limit)
    return arrays.apply(functools.partial(_limit, choices), kf(geometry, load, model, nu=nu), *inputs)


def life(
    geometry: Family | Profile,
    load: str,
    model: Model,
    amplitude: Values,
    smooth_limit: Values,
    *,
    slope: Values,
    knee: Values = 1e6,
    mean: Values = 0.0,
    strength: Values = None,
    correction: str = "goodman",
    kf_on_mean: bool | None = None,
    nu: Values = 0.3,
) -> Values:
    """Cycles to failure on Basquin's curve, knee (Kf amplitude / smooth_limit)^-slope, and infinite below the limit.

    `slope` is the exponent of the stress, typically 3 to 15. The other arguments are those of `fatigue_limit`, so in
    torsion `smooth_limit` is a shear stress.
    """
    key = type(geometry), load, type(model), correction, kf_on_mean
    try:
        handle = _small_kernels[key]
    except (KeyError, TypeError):
        handle = None
    if handle and type(mean) in (float, int) and (not mean or (kf_on_mean is not None and strength is not None)):
        own = amplitude, mean, math.inf if strength is None else strength, smooth_limit, slope, knee
        cycles = small_call(handle, geometry._values, nu, model.length, own)  # type: ignore[attr-defined, union-attr]
        if cycles is not None and (cycles if type(cycles) is float else cycles.min()) >= _SHORTEST:
            return cycles

    numbers = {"smooth_limit": smooth_limit, "amplitude": amplitude, "slope": slope, "knee": knee}
    choices, inputs = _inputs(load, correction, kf_on_mean, mean, strength, **numbers)
    check_model(model)
    if not handle and (recipe := _recipe(type(model), choices)):
        _small_kernels[key] = small_handle(type(geometry), load, recipe)
    block = functools.partial(_life_of_shapes, type(model), load, choices)
    return as_shape(geometry, "life")._map(block, arrays.as_values("nu", nu), *inputs, *model._constants())


@functools.cache
def _kernel(choices: _Choices) -> _core.Kernel:
    rule, kf_on_mean, is_shear = choices
    is_over_strength = rule.mean_limit is not None
    return _core.life_kernel(
        rule.linear, rule.quadratic, is_over_strength=is_over_strength, kf_on_mean=bool(kf_on_mean), is_shear=is_shear
    )


def _recipe(model: type[Model], choices: _Choices) -> Recipe | None:
    recipe = model._recipe()
    return recipe and recipe.then(_kernel(choices), "amplitude", "mean", "strength", "limit", "slope", "knee")


def _life_of_shapes(
    model: type[Model], load: str, choices: _Choices, shape: Family, nu: Floats, *others: Floats
) -> Floats:
    (mean, strength, smooth_limit, amplitude, slope, knee), constants = others[:6], others[6:]
    numbers = amplitude, mean, strength, smooth_limit, slope, knee
    if (recipe := _recipe(model, choices)) and (found := fused(shape, load, nu, recipe, [*constants, *numbers], None)):
        (cycles,) = found.reported()
        if choices.kf_on_mean is None and extent(mean)[1] > 0:
            warn(_UNCHOSEN)
    else:
        factor = kf_of_arrays(model, load, None, shape, nu, *constants)
        _check_life(choices, factor, *others[:6])
        cycles = evaluate(_kernel(choices), [np.asarray(factor), *numbers]).values
    if extent(cycles)[0] < _SHORTEST:
        short = locate(cycles < _SHORTEST)[2]
        warn(f"the life is under {_SHORTEST:,} cycles{short}, where Basquin's curve does not hold", RangeWarning)
    return cycles


def _inputs(
    load: str, correction: str, kf_on_mean: bool | None, mean: Values, strength: Values, **others: Values
) -> tuple[_Choices, list[Values]]:
    check_choice("correction", correction, CORRECTIONS)
    if not isinstance(kf_on_mean, bool | np.bool_ | None):
        raise TypeError(f"kf_on_mean must be True or False, not {kf_on_mean!r}")
    rule, mean = RULES[correction], arrays.as_values("mean", mean)
    if strength is None and rule.mean_limit and not (type(mean) is float and mean == 0):
        raise ValueError(f"a mean stress needs `strength` for the {correction!r} correction")
    strength = np.inf if strength is None else arrays.as_values("strength", strength)
    mean = abs(mean) if load == "torsion" else mean  # shear has no compressive side
    choices = _Choices(rule, True if kf_on_mean is None and not rule.mean_limit else kf_on_mean, load == "torsion")
    return choices, [mean, strength, *map(arrays.as_values, others, others.values())]


def _relative_mean(choices: _Choices, factor: Floats, mean: Floats, strength: Floats, smooth_limit: Floats) -> Floats:
    """The m of the rule."""
    refuse(strength <= 0, "strength", strength, "must be positive")
    refuse(np.abs(mean) >= strength, "mean", mean, "must be under the strength, or the part fails at once")
    if choices.kf_on_mean is None and np.any((mean > 0) & (factor > 1)):
        warn(_UNCHOSEN)
    at_root = np.maximum(mean, 0) * (factor if choices.kf_on_mean else 1)
    relative = at_root / (strength if choices.rule.mean_limit else smooth_limit)
    if choices.rule.mean_limit and np.any(is_spent := relative >= 1):
        warn(f"Kf times the mean exceeds the strength{locate(is_spent)[2]}, and leaves no amplitude", RangeWarning)
    return relative


def _warn_of_static_failure(amplitude: Floats, mean: Floats, strength: Floats) -> None:
    if np.any(breaks := np.abs(mean) + amplitude > strength * (1 + 1e-12)):
        warn(
            f"the amplitude and the mean together exceed the strength{locate(breaks)[2]}: the part fails statically "
            "in the first cycle, whatever the fatigue result says",
            RangeWarning,
        )


def _limit(choices: _Choices, factor: Floats, mean: Floats, strength: Floats, smooth_limit: Floats) -> Floats:
    check_positive("smooth_limit", smooth_limit)
    share = choices.rule.allowed_amplitude(_relative_mean(choices, factor, mean, strength, smooth_limit))
    limit = smooth_limit / factor * share
    _warn_of_static_failure(limit, mean, strength)
    return limit


def _check_life(
    choices: _Choices,
    factor: Floats,
    mean: Floats,
    strength: Floats,
    smooth_limit: Floats,
    amplitude: Floats,
    slope: Floats,
    knee: Floats,
) -> None:
    for name, values in (("smooth_limit", smooth_limit), ("knee", knee)):
        check_positive(name, values)
    rule = "must be at least 1, since it is the exponent of the stress: for Basquin's exponent b give 1 / |b|"
    refuse(np.less(slope, 1), "slope", slope, rule)
    check_positive("slope", slope)
    check_positive("amplitude", amplitude, or_zero=True)
    _relative_mean(choices, factor, mean, strength, smooth_limit)
    _warn_of_static_failure(amplitude, mean, strength)
