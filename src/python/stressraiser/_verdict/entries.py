"""The entry of a verdict for one notch under a `Material`, with its working."""

import math
from typing import NamedTuple

import numpy as np

from .diagram import Floats
from .judge import Check, safety_of
from .loads import AMPLITUDE, LOADS, MEAN
from .material import Material, Strengths
from .part import SolvedPart
from .points import BENDING, CENTRE, HALF, PLAIN, SHEAR, SIDEWAYS, TENSION, Points, equivalent, principal
from .verdict import Judged, NotchVerdict
from .working import LENGTH, LOAD, SECTION, STRESS, Step, by_load

_LIMITS = {
    "strength": ("σu", "Tensile strength"),
    "yield_stress": ("σy", "Yield stress"),
    "sigma_f": ("σ′f", "Fatigue strength coefficient"),
    None: ("σe", "Fatigue limit"),
}


class Spot(NamedTuple):
    """Where a check is worst."""

    check: Check
    usage: float
    point: Points  # one
    loads: Floats  # [amplitude or mean, load] there
    angle: float  # of the plane of bending

    @property
    def stresses(self) -> Floats:
        """[load, component] of the unit loads, in its plane of bending."""
        (unit,) = self.point.stresses
        turned = unit[: len(LOADS)].copy()
        turned[BENDING] = math.cos(self.angle) * unit[BENDING] + math.sin(self.angle) * unit[SIDEWAYS]
        return turned

    def nominals(self, part: SolvedPart) -> Floats:
        """Of the unit loads; 1 for a load that was not solved."""
        if (number := int(self.point.raisers[0])) != PLAIN:
            return np.array([part.raisers[number].nominals.get(load, 1.0) for load in LOADS])
        section = part.beam.sections(self.point.places[:, 0])
        return np.array([part.beam.nominal(load, section)[0] for load in LOADS])


def judged(
    part: SolvedPart,
    material: Material,
    loads: list[str],
    reliefs: Floats,
    strengths: Strengths,
    fatigue: Spot,
    first_yield: Spot | None,
    least: float,
) -> Judged:
    usages = np.array([fatigue.usage, first_yield.usage if first_yield else 0.0])
    fatigue_safety, yield_safety = safety_of(np.where(usages > least, usages, 0.0)).tolist()
    spot = fatigue if fatigue.usage > least or first_yield is None else first_yield
    number, nominals = int(spot.point.raisers[0]), spot.nominals(part)
    relief = reliefs[spot.point.reliefs[0], np.arange(len(LOADS))]
    weights = fatigue.loads * relief * (spot is fatigue)
    if fatigue.check.kind == "fatigue":
        weights[AMPLITUDE, TENSION] /= strengths.axial_factor
    summed = weights @ spot.stresses
    amplitude, mean = equivalent(summed).tolist()

    raiser = None if number == PLAIN else part.raisers[number]
    if raiser:
        kt = {load: raiser.kt(load) for load in loads}
    else:
        kt = by_load(np.round(principal(spot.point.stresses[0, : len(LOADS)]) / nominals, 12), loads)
    size_factor = float(material._size_factors(spot.point.diameters)[0])
    verdict = NotchVerdict(
        raiser.label if raiser else "plain section",
        tuple(spot.point.places[0].tolist()),
        raiser.radius if raiser else math.inf,
        float(spot.point.diameters[0]),
        kt,
        {load: value * float(relief[LOADS.index(load)]) for load, value in kt.items()},
        amplitude,
        mean,
        float(strengths.fatigue * size_factor),
        fatigue_safety,
        yield_safety,
        raiser.error if raiser else 0.0,
    )
    working = [
        Step("d", "Diameter or width of the net section", LENGTH, verdict.diameter),
        *([Step("r", "Radius at the peak", LENGTH, verdict.radius)] if verdict.radius < math.inf else []),
        Step("W", "Area, or section modulus", SECTION, by_load(1 / nominals, loads)),
        Step("Kt", "Peak stress over the nominal one", "", kt),
        Step("Kf", "Fatigue notch factor", "", verdict.kf),
    ]
    if spot is fatigue:
        working += _of_fatigue(verdict, material, strengths, size_factor, spot, nominals, summed, loads)
    if first_yield and yield_safety < math.inf:
        raised = first_yield.check.counted(reliefs[first_yield.point.reliefs[0], np.arange(len(LOADS))])
        stresses = first_yield.point.stresses * np.append(raised, raised[BENDING])[:, None]
        first_yield = first_yield._replace(point=first_yield.point._replace(stresses=stresses))
        working += _of_yield(first_yield, first_yield.nominals(part), float(strengths.yield_stress), loads)
    return Judged.of(part, verdict, number, spot.loads, working)


def _in_axes(mohr: Floats) -> Floats:
    """Two normal stresses at right angles in the surface, and their shear, along the last axis."""
    centre, half = mohr[..., CENTRE], mohr[..., HALF]
    return np.stack([centre + half, centre - half, mohr[..., SHEAR]], axis=-1).round(9)


def _shares(spot: Spot, nominals: Floats, loads: list[str], mark: str) -> list[Step]:
    first, second, shear = _in_axes(spot.stresses / nominals[:, None]).T
    return [
        Step(f"c1{mark}", "Solved stress at the worst point over the nominal one", "", by_load(first, loads)),
        Step(f"c2{mark}", "The same, at right angles in the surface", "", by_load(second, loads)),
        Step(f"cτ{mark}", "The same, of shear", "", by_load(shear, loads)),
    ]


def _of_fatigue(
    verdict: NotchVerdict,
    material: Material,
    strengths: Strengths,
    size_factor: float,
    spot: Spot,
    nominals: Floats,
    summed: Floats,
    loads: list[str],
) -> list[Step]:
    steps = [
        Step("La", "Amplitude of the section's load", LOAD, by_load(spot.loads[AMPLITUDE], loads)),
        Step("Lm", "Mean of the section's load", LOAD, by_load(spot.loads[MEAN], loads)),
        Step("Sa", "Nominal amplitude, La / W", STRESS, by_load(spot.loads[AMPLITUDE] * nominals, loads)),
        Step("Sm", "Nominal mean, Lm / W", STRESS, by_load(spot.loads[MEAN] * nominals, loads)),
        *_shares(spot, nominals, loads, ""),
    ]
    is_divided = strengths.axial_factor != 1 and "tension" in loads and spot.check.kind == "fatigue"
    axial = f", that in tension over {strengths.axial_factor:g}" if is_divided else ""
    for role, mark, total, remark in ((AMPLITUDE, "a", verdict.amplitude, axial), (MEAN, "m", verdict.mean, "")):
        if total:
            first, second, shear = _in_axes(summed[role]).tolist()
            formula = "√(σ1² − σ1 σ2 + σ2² + 3 τ²) of these, or their larger principal stress if that is more"
            steps += [
                Step(f"σ1{mark}", f"Σ c1 S{mark} Kf / Kt{remark}", STRESS, first),
                Step(f"σ2{mark}", f"Σ c2 S{mark} Kf / Kt{remark}", STRESS, second),
                Step(f"τ{mark}", f"Σ cτ S{mark} Kf / Kt{remark}", STRESS, shear),
                Step(f"σ{mark}", formula, STRESS, total),
            ]
    surface = float(material._surface(material._numbers()))
    size = size_factor * material._numbers().get("size_factor", 1.0)
    steps += [
        Step("ks", "Surface factor", "", surface),
        Step("kd", "Size factor", "", size),
        Step("σe", f"Fatigue limit, {material.smooth_limit:g} ks kd", STRESS, verdict.limit),
    ]
    assert spot.check.rule
    over_amplitude = "σu" if spot.check.kind == "fracture" else "σe"
    over_mean, meaning = _LIMITS[limit := spot.check.rule.mean_limit]
    if limit and verdict.mean:
        steps.append(Step(over_mean, meaning, STRESS, float(getattr(strengths, limit))))
    a, m = f"S σa / {over_amplitude}", f"S σm / {over_mean}"
    terms = a, m, f"({a})²", f"({a}) ({m})", f"({m})²"
    used = [term for term, c in zip(terms, spot.check.rule.linear + spot.check.rule.quadratic, strict=True) if c]
    equation = " + ".join(term for term in used if verdict.mean or m not in term)
    return [*steps, Step("S", f"Safety against fatigue, from {equation} = 1", "", verdict.fatigue_safety)]


def _of_yield(spot: Spot, nominals: Floats, yield_stress: float, loads: list[str]) -> list[Step]:
    ends = spot.loads[MEAN] + np.array([[1], [-1]]) * spot.loads[AMPLITUDE]
    von_mises = np.sqrt((ends @ spot.stresses) ** 2 @ [1.0, 3.0, 3.0])
    greatest = ends[von_mises.argmax()]
    return [
        Step("Lp", "Greatest load, at the point of first yield", LOAD, by_load(greatest, loads)),
        Step("Sp", "Its nominal stress, over the section there", STRESS, by_load(greatest * nominals, loads)),
        *_shares(spot, nominals, loads, "′"),
        Step("σv", "√(σ1² − σ1 σ2 + σ2² + 3 τ²), with σ1 = Σ c1′ Sp and so on", STRESS, float(von_mises.max())),
        Step("Sy", f"Safety against first yield, {yield_stress:g} / σv", "", 1 / spot.usage),
    ]
