"""One load case as a `Verdict`: an entry for each notch and feature, and one for the rest of the surface."""

import math
from collections.abc import Hashable, Iterator
from typing import NamedTuple

import numpy as np

from .._base.errors import collecting_warnings, warn_all
from .._shapes.family import Named
from .cases import cases_of
from .diagram import Floats
from .judge import YIELD, Cases, Check, checks_of, reliefs_of, safety_of, tree_of
from .loads import AMPLITUDE, LOADS, Load, Loading
from .material import Material, Strengths
from .part import Patch, SolvedPart
from .points import BENDING, PLAIN, SIDEWAYS, TENSION, Points, equivalent, principal
from .raisers import Raiser
from .statements import assumptions_of, inputs_of
from .verdict import Judged, NotchVerdict, Scene, Verdict

_ROUND_OFF = 1e-7  # of the highest usage of the part: a load that is meant to be 0 there


class _Spot(NamedTuple):
    """Where a check is worst."""

    usage: float
    point: Points  # one
    loads: Floats  # [amplitude or mean, load] there
    angle: float  # of the plane of bending


def verdict_of(
    part: SolvedPart, material: Material, amplitude: dict[str, Load], mean: dict[str, Load], peak: dict[str, Load]
) -> Verdict:
    numbers = material._numbers() | material._constants()
    if arrays := [name for name, value in numbers.items() if type(value) is not float]:
        raise TypeError(f"{arrays[0]} must be one number for a verdict: the `safety` of sr.analyse takes arrays")
    if peak and material.yield_stress is None:
        raise ValueError("a peak load is checked against first yield, so it needs yield_stress")
    cycle = Loading(amplitude, mean)
    # A load that has no peak of its own goes on cycling.
    greatest = Loading({name: load for name, load in amplitude.items() if name not in peak}, mean | peak)
    loads = [load for load in LOADS if load in cycle.loads or load in greatest.loads]
    if not loads:
        raise ValueError("there is no load: give a force, a moment or a torque, as an amplitude or a mean")
    for load in loads:
        part.shape._check_load(load)
    numbers |= {load.name: load.scale for given in (amplitude, mean, peak) for load in given.values()}

    fatigue, first_yield = dict[Hashable, _Spot](), dict[Hashable, _Spot]()
    with collecting_warnings() as heard:
        reliefs = reliefs_of(part, material, loads, cases_of(material, cycle, numbers).constants)[..., 0]
        for loading, checks in [(cycle, checks_of(material, cycle))] + ([(greatest, [YIELD])] if peak else []):
            cases = cases_of(material, loading, numbers)
            for entry, patch in _by_entry(part, part.patches(loading)):
                for check in checks:
                    spot = _worst(part, patch, check, material, reliefs, cases)
                    worst = first_yield if check == YIELD else fatigue
                    if entry not in worst or spot.usage > worst[entry].usage:
                        worst[entry] = spot
        least = _ROUND_OFF * max(spot.usage for spot in (*fatigue.values(), *first_yield.values()))
        strengths = material._strengths(numbers)
        entries = {
            entry: _judged(part, material, loads, reliefs, strengths, spot, first_yield.get(entry), least)
            for entry, spot in fatigue.items()
        }
    warn_all(heard)

    plain = entries.pop(PLAIN)
    judged = sorted(entries.values(), key=lambda own: own.verdict.safety)
    if not judged or plain.verdict.safety < judged[0].verdict.safety:
        judged.insert(0, plain)
    acting = [*cycle.acting.values(), *peak.values()]
    inputs = inputs_of(part.inputs, material, acting)
    assumptions = assumptions_of(part, material, cycle, greatest)
    return Verdict(tuple(own.verdict for own in judged), inputs, assumptions, Scene(part, judged))


def _by_entry(part: SolvedPart, patches: list[Patch]) -> Iterator[tuple[Hashable, Patch]]:
    """The notches of a keyway share an entry."""
    for patch in patches:
        for number in np.unique(patch.points.raisers).tolist():
            cut = None if number == PLAIN else part.raisers[number].cut
            yield cut or number, patch.subset(patch.points.raisers == number)


def _worst(part: SolvedPart, patch: Patch, check: Check, material: Material, reliefs: Floats, cases: Cases) -> _Spot:
    tree = tree_of(patch, check, material, reliefs, part.is_round)
    worst = tree.worst(check.criterion, check.weights(cases, 1).ravel().tolist())
    loads = patch.factors[worst.point] * patch.stations[worst.station]
    for key, scale in cases.scales.items():
        loads[key] *= scale
    return _Spot(worst.usage, patch.points.subset(np.array([worst.point])), loads, worst.angle)


def _judged(
    part: SolvedPart,
    material: Material,
    loads: list[str],
    reliefs: Floats,
    strengths: Strengths,
    fatigue: _Spot,
    first_yield: _Spot | None,
    least: float,
) -> Judged:
    usages = np.array([fatigue.usage, first_yield.usage if first_yield else 0.0])
    fatigue_safety, yield_safety = safety_of(np.where(usages > least, usages, 0.0)).tolist()
    spot = fatigue if fatigue.usage > least or first_yield is None else first_yield
    number, (unit,) = int(spot.point.raisers[0]), spot.point.stresses
    relief = reliefs[spot.point.reliefs[0], np.arange(len(LOADS))]
    weights = fatigue.loads * relief * (spot is fatigue)
    weights[AMPLITUDE, TENSION] /= strengths.axial_factor
    turned = unit[: len(LOADS)].copy()
    turned[BENDING] = math.cos(spot.angle) * unit[BENDING] + math.sin(spot.angle) * unit[SIDEWAYS]
    amplitude, mean = equivalent(weights @ turned).tolist()

    raiser = None if number == PLAIN else part.raisers[number]
    if raiser:
        kt = {load: raiser.kt(load) for load in loads}
    else:
        section = part.beam.sections(spot.point.places[:, 0])
        kt = {load: float(principal(unit[LOADS.index(load)]) / part.beam.nominal(load, section)[0]) for load in loads}
        kt = {load: round(value, 12) for load, value in kt.items()}
    verdict = NotchVerdict(
        _kind(raiser),
        tuple(spot.point.places[0].tolist()),
        raiser.radius if raiser else math.inf,
        float(spot.point.diameters[0]),
        kt,
        {load: value * float(relief[LOADS.index(load)]) for load, value in kt.items()},
        amplitude,
        mean,
        float(strengths.fatigue * material._size_factors(spot.point.diameters)[0]),
        fatigue_safety,
        yield_safety,
        raiser.error if raiser else 0.0,
    )
    if raiser and raiser.solved:
        notch = next(iter(raiser.solved.values()))
        is_alone = isinstance(part.shape, Named) and len(part.surface.raisers) == 1
        vars(verdict).update(
            {"_part": part.shape} if is_alone else {"_part": part.profile, "_box": (notch.low, notch.high)}
        )
    return Judged(verdict, raiser, spot.loads)


def _kind(raiser: Raiser | None) -> str:
    if raiser is None:
        return "plain section"
    return raiser.kind + (" with given Kt" if raiser.given_kt else " with given Kf" if raiser.given_kf else "")
