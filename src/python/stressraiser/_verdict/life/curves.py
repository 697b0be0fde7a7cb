"""The S-N or strain-life curve of each notch, for one case of a material's numbers."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ... import _core
from ..._base.arrays import Floats
from ..._base.checks import check_choice
from ..judge import Check, reliefs_of
from ..loads import LOADS
from ..material import Material
from ..material_rule import MaterialRule
from ..part import SolvedPart
from ..points import TENSION
from .service import Service, scale_name
from .sites import Sites

# sigma_f over the tensile strength, where no strain-life curve gives it (Bäumel and Seeger 1990).
_ONE_REVERSAL = 1.5
_LEAST_SHARE = 0.01  # of the greatest alternating stress; a load under it leaves the slope alone
_STEEP = 200.0  # a slope below the knee that is as good as none, yet leads a search to the highest stress


class Curves(NamedTuple):
    """Arrays with an entry for each. The first seven are LifeCurve in src/cpp/damage/problem.hpp."""

    gains: Floats  # [curve, weight]
    limit: Floats
    mean_limit: Floats
    slope: Floats
    lower_slope: Floats
    knee: Floats
    b: Floats
    kf: Floats
    peak_kf: Floats  # the highest stress over the nominal one
    criterion: _core.Criterion
    is_swt: bool
    strain: Floats | None  # StrainLife there

    def problem(self, sites: _core.Sites) -> _core.DamageProblem:
        return _core.DamageProblem(sites, np.column_stack(self[:7]), self.criterion, self.is_swt, self.strain)

    def to_search(self) -> "list[Curves]":
        """A curve that drops to no damage gives a search nothing to climb, so a steep one leads the way."""
        if self.strain is None and np.isinf(self.lower_slope[0]):
            return [self._replace(lower_slope=np.full_like(self.slope, _STEEP)), self]
        return [self]


def check_method(part: SolvedPart, material: Material, service: Service, method: str, has_kp: bool) -> None:
    check_choice("method", method, ("stress", "strain"))
    if not isinstance(material, Material):
        raise TypeError(
            f"damage needs a Material such as sr.Material.estimated('steel', 900), not {material!r}. For part 4 of "
            "DIN 743, give a duty to the assess of a Shaft"
        )
    MaterialRule(material)._check_fits(part)
    part.check_loads(service.loading.loads)
    if method == "strain":
        if missing := [name for name in ("modulus", "cyclic", "strain_life") if getattr(material, name) is None]:
            raise ValueError(f"method='strain' needs the material's {' and '.join(missing)}: see Material.estimated")
        if material.correction not in ("swt", "morrow", "goodman"):
            raise ValueError(f"method='strain' needs correction='swt' or 'morrow', not {material.correction!r}")
        return
    if has_kp:
        raise ValueError("kp belongs to Neuber's rule: give method='strain' too")
    if material.slope is None and material.strength is None and material.strain_life is None:
        raise ValueError("a finite life needs the material's slope, or its strength to derive one from")


def curves_of(
    part: SolvedPart, material: Material, service: Service, sites: Sites, method: str, numbers: dict[str, float]
) -> Curves:
    strengths, loads = material._strengths({**numbers}), np.arange(len(LOADS))
    constants = [numbers[name] for name in material._constants()]
    reliefs = reliefs_of(part, material, service.loading.loads, [*constants], strengths.strength)[..., 0]
    kts = [[own.kt(load) if load in part.loads else 1 for load in LOADS] for own in part.raisers] + [[1] * len(LOADS)]
    kfs = reliefs * kts
    gains = reliefs[sites.curve_reliefs, loads] * [numbers[scale_name(load)] for load in LOADS]

    # Under several loads, each one's Kf counts by its share of the alternating stress.
    shares = np.abs(gains) * (sites.curve_stresses * service.amplitudes(numbers)).max(axis=1) + 1e-300
    kfs = np.maximum(kfs[sites.curve_reliefs, loads], 1)
    kf = np.average(kfs, axis=1, weights=shares)
    peaks = np.abs(gains) * (sites.curve_peak_stresses * service.peaks(numbers)).max(axis=1)
    peak_kf = np.average(kfs**-2, axis=1, weights=peaks**2 + 1e-300) ** -0.5
    limit, ones = strengths.fatigue * sites.curve_sizes, np.ones(len(kf))
    rule, knee, gains = material._rule, numbers["knee"] * ones, np.hstack([gains, gains])
    criterion, is_swt = Check("fatigue", rule).criterion, rule.mean_limit is None

    if method == "strain":
        # The factors lower the elastic line at the knee, and not at one reversal (Dowling, section 14.2).
        b = numbers["b"] + np.log(limit / numbers["smooth_limit"]) / np.log(2 * knee)
        if b.max() >= 0:
            raise ValueError("the surface and size factors are so high that the strength would rise with the life")
        strain = np.array([numbers[name] for name in ("modulus", "K'", "n'", "sigma_f", "eps_f", "c", "kp")])
        return Curves(gains, limit, limit, -1 / b, -1 / b, knee, b, kf, peak_kf, criterion, is_swt, strain)
    gains[:, TENSION] /= strengths.axial_factor
    mean_limit = getattr(strengths, rule.mean_limit) * ones if rule.mean_limit else limit
    if "slope" in numbers:
        slope = steepest = numbers["slope"] * ones
    else:
        # A cycle may come from any of the loads, so each side of the knee takes the line that harms most.
        alternating = np.where(shares >= _LEAST_SHARE * shares.max(axis=1, keepdims=True), kfs, np.nan)
        slope, steepest = (_derived_slopes(numbers, limit / of(alternating, axis=1)) for of in (np.nanmin, np.nanmax))
    lower_slope = {"haibach": 2 * steepest - 1, "same": steepest, "none": math.inf * ones}[material.below]
    return Curves(gains, limit, mean_limit, slope, lower_slope, knee, -1 / slope, kf, peak_kf, criterion, is_swt, None)


def _derived_slopes(numbers: Mapping[str, float], nominal_limits: Floats) -> Floats:
    """Yielding undoes a notch at one reversal, so its line runs from the plain bar's sigma_f to its own limit."""
    start = numbers["sigma_f"] if "sigma_f" in numbers else _ONE_REVERSAL * numbers["strength"]
    if nominal_limits.max() >= start:
        raise ValueError(f"the fatigue limit is above the strength at one reversal, {start:g}: give the slope")
    return np.maximum(np.log(2 * numbers["knee"]) / np.log(start / nominal_limits), 1)
