"""The verdict of DIN 743 on one load case, with the working of each place."""

import math
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from .._verdict.diagram import Floats
from .._verdict.judge import safety_of
from .._verdict.loads import AMPLITUDE, LOADS, MEAN, Loading
from .._verdict.part import SolvedPart
from .._verdict.points import BENDING, PLAIN
from .._verdict.report_text import factor
from .._verdict.rule import Case, Findings
from .._verdict.verdict import Judged, NotchVerdict
from .._verdict.working import LENGTH, LOAD, SECTION, STRESS, Line, as_steps, by_load
from ._din_limits import REVERSED, Limits, combined, equivalent_means, layer_usage, shares_of_limit
from ._din_sections import Proved, Sections, proved_sections
from ._din_usage import peaks_of, static_usages, usages_in_fatigue

if TYPE_CHECKING:
    from ._din743 import Din743

_SOURCES = (
    "The proof follows open programs that implement DIN 743 (parts 1 and 2 of 2012, and part 3 of 2024), and meets six "
    "examples that are published with them. The text of the standard was not read.",
    "No published example covers press fits, splines, two keys, undercuts, round grooves, V notches, hollow shafts, "
    "hardening factors or a compressive mean stress. The last, and the check of a hard layer for a crack, have one "
    "source.",
    "It holds for steel from −40 to 150 °C, without corrosion, buckling or a dominant shear force, and for 10⁷ cycles "
    "at up to 100 Hz. The standard asks for at least 1.2 of both factors, and more if the loads are uncertain.",
)
_CASES = {
    1: "the mean stress stays as the amplitude grows, so the safety against fatigue is a factor on the amplitude alone",
    2: "the mean stress and the amplitude grow together",
}


class _Worst(NamedTuple):
    """One section under one load case."""

    usage: float
    at: Sections  # without the axis of sections
    loads: Floats  # [amplitude or mean, load]


def _scales(loading: Loading) -> Floats:
    scales = np.zeros((1, 2, len(LOADS)))
    for (role, k), load in loading.acting.items():
        scales[0, role, k] = load.scale
    return scales


def _worst(sections: Sections, usages: Floats, scales: Floats) -> _Worst:
    k = int(usages.argmax())

    def picked(values: Floats) -> Floats:
        return values[k if len(values) > 1 else 0]

    limits = Limits(*map(picked, sections.limits))
    at = Sections(*map(picked, sections[:-1]), limits)  # type: ignore[call-arg, arg-type]
    return _Worst(float(usages[k]), at, at.loads * scales[0])


def findings_of(rule: "Din743", part: SolvedPart, case: Case) -> Findings:
    proofs = [(proved_sections(rule, part, loading), _scales(loading)) for loading in case.loadings]
    proved, scales = proofs[0]
    in_fatigue = usages_in_fatigue(rule, proved, scales)
    at_peak = [
        [
            _worst(own.sections, usages[0], its_scales)
            for own, usages in zip(its, static_usages(rule, its, its_scales), strict=True)
        ]
        for its, its_scales in proofs
    ]
    entries = []
    for k, own in enumerate(proved):
        fatigue = _worst(own.sections, in_fatigue[k][:, 0].max(axis=0), scales)
        side = 1 if in_fatigue[k][0].max() >= in_fatigue[k][1].max() else -1
        peak = max((worst[k] for worst in at_peak), key=lambda worst: worst.usage)
        entries.append(_judged(rule, part, own, case.loads, fatigue, side, peak))
    plain = entries.pop()

    assumptions = [*_SOURCES, f"In case {rule.case}, {_CASES[rule.case]}.", *_of_places(rule, part)]
    bare = max(
        float(combined(peaks_of(its[-1].sections, own) / its[-1].sections.limits.fk).max()) for its, own in proofs
    )
    if bare * min(own.verdict.yield_safety for own in (*entries, plain)) > 1 + 1e-6:
        assumptions.append(
            "As in the standard's examples, a notched section has a yield limit that is raised by γF, and the plain "
            f"bar beside it is not proved. That bar, without γF, would have the safety {factor(1 / bare)}."
        )
    title = f"DIN 743, case {rule.case}, with " + ("solved Kt" if rule.kt == "solver" else "the standard's Kt")
    return Findings(entries, plain, _inputs(rule), assumptions, title, needs_mm=True)


def _of_places(rule: "Din743", part: SolvedPart) -> list[str]:
    names = {place.name for place in part.places}
    stated = [
        "Each place is proved by itself, under the worst loads along it, and so is every plain section. Where the "
        "standard has a factor from tests, that is taken, and no Kt."
    ]
    if "keyway" in names:
        stated.append("A keyway is taken to bear a hub, and has the factor of that joint.")
    if names & {"inner notch", "cavity"}:
        stated.append("The standard has no notch in a bore. It takes our Kt, and the support of a groove.")
    if rule.heat_treated_diameter is None and rule._steel.strength_law:
        stated.append(
            "The diameter at heat treatment is taken as the largest at each place. If the shaft was treated as a "
            "thicker bar, give that as heat_treated_diameter."
        )
    return stated


def _inputs(rule: "Din743") -> dict[str, object]:
    steel = rule._steel
    return {
        "Steel": f"{steel.name}, {steel.group}",
        "Tensile strength σB, MPa": float(steel.strength),
        "Yield stress σS, MPa": float(steel.yield_stress),
        "Roughness Rz, µm": rule.roughness,
        **{f"Roughness at x = {x:g}, µm": rz for x, rz in (rule.roughness_at or {}).items()},
        "Diameter at heat treatment, mm": rule.heat_treated_diameter,
        "Hardening factor KV": rule.hardening,
        "Hard surface layer": "Yes" if rule.hard_layer else "No",
        "Strength of the layer, MPa": rule.layer_strength,
    }


def _judged(
    rule: "Din743", part: SolvedPart, proved: Proved, loads: list[str], fatigue: _Worst, side: int, peak: _Worst
) -> Judged:
    fatigue_safety, yield_safety = safety_of(np.array([fatigue.usage, peak.usage])).tolist()
    shown = peak if proved.place is None and peak.usage > fatigue.usage else fatigue
    at, stresses = shown.at, shown.loads * shown.at.nominals
    amplitudes, means = np.abs(stresses[AMPLITUDE]), equivalent_means(stresses[MEAN], side)

    lines = _of_section(rule, at)
    if shown is fatigue:
        no_notch: list[Line] = [("β", "Solved stress over the nominal one, away from any notch", "", at.beta)]
        lines += proved.factors.steps if proved.factors else no_notch
        lines += _of_fatigue(rule, proved, fatigue, means, fatigue_safety)
    if yield_safety < math.inf and (proved.place or shown is peak):
        lines += _of_peak(rule, peak, yield_safety)

    numbers = proved.place.raisers if proved.place else (PLAIN,)
    number = max(numbers, key=lambda k: k != PLAIN and max(part.raisers[k].kt(load) for load in loads))
    raiser = None if number == PLAIN else part.raisers[number]
    is_tested = proved.factors is not None and proved.factors.alpha is None
    verdict = NotchVerdict(
        raiser.label if raiser else "plain section",
        raiser.position if raiser else (float(at.x), at.diameter.item() / 2),
        raiser.radius if raiser else math.inf,
        at.diameter.item(),
        {load: raiser.kt(load) for load in loads} if raiser and is_tested else by_load(at.alpha, loads),
        by_load(at.beta, loads),
        math.hypot(amplitudes[0] + amplitudes[1], math.sqrt(3) * amplitudes[2]),
        float(means[BENDING]),
        float(at.limits.wk[BENDING]),
        fatigue_safety,
        yield_safety,
        raiser.error if raiser else 0.0,
    )
    is_covered = (proved.factors is None or proved.factors.has_example) and not at.bore.item() and means[BENDING] >= 0
    remark = "" if is_covered else "No published example covers this branch of the standard."
    return Judged.of(part, verdict, number, shown.loads, as_steps(lines, loads), remark)


def _of_section(rule: "Din743", at: Sections) -> list[Line]:
    steel = rule._steel
    lines: list[Line] = [
        ("d", "Diameter at the root", LENGTH, at.diameter.item()),
        *([("di", "Bore", LENGTH, at.bore.item())] if at.bore.item() else []),
        ("W", "Area, or section modulus", SECTION, 1 / at.nominals),
    ]
    if steel.strength_law:
        lines += [
            ("deff", "Diameter at heat treatment", LENGTH, at.treated.item()),
            ("K1B", f"Size factor of the strength, {steel.strength_law}", "", at.strength.item() / steel.strength),
            ("K1S", f"That of the yield stress, {steel.yield_law}", "", at.yield_stress.item() / steel.yield_stress),
        ]
    scaled = (" K1B", " K1S") if steel.strength_law else ("", "")
    return lines + [
        ("σB(d)", f"Tensile strength, {steel.strength:g}{scaled[0]}", STRESS, at.strength.item()),
        ("σS(d)", f"Yield stress, {steel.yield_stress:g}{scaled[1]}", STRESS, at.yield_stress.item()),
    ]


def _of_yield_limit(at: Sections) -> list[Line]:
    return [
        ("K2F", "Static support", "", at.limits.k2f),
        (
            "γF",
            "Gain at a notch all round: 0.05 for each of 1.5, 2 and 3 that α, or else β, passes",
            "",
            at.limits.gamma,
        ),
        ("FK", "Yield limit, K2F γF σS(d); in torsion over √3", STRESS, at.limits.fk),
    ]


def _of_fatigue(rule: "Din743", proved: Proved, worst: _Worst, means: Floats, safety: float) -> list[Line]:
    at, limits, stresses = worst.at, worst.at.limits, worst.loads * worst.at.nominals
    amplitudes = np.abs(stresses[AMPLITUDE])
    shares = shares_of_limit(amplitudes, means, limits.wk, limits.psi, limits.fk, rule.case)
    endured = np.where(shares > 0, amplitudes / np.where(shares > 0, shares, 1), np.nan)
    roughness = f"1 − 0.22 lg {max(proved.roughness, 1):g} (lg(σB(d) / 20) − 1); in torsion 0.575 times that + 0.425"
    if tested := proved.factors and proved.factors.tested_roughness:
        roughness += f"; each over its value at Rz = {tested:g}"
    elif tested == 0:
        roughness = "1, since β holds it"
    hardening = rule.hardening if proved.factors is None or proved.factors.may_harden else 1.0
    if rule.case == 1:
        formula = "the lower of WK − ψ mv and FK − |mv|"
    else:
        formula = "the lower of WK / (1 + ψ mv / a) and FK / (1 + |mv| / a)"
    return [
        ("K2", "Size factor, 1 − 0.2 lg(d / 7.5) / lg 20 from 7.5 to 150; 1 in tension", "", limits.k2),
        ("KF", f"Roughness factor, {roughness}", "", limits.kf),
        ("K", f"(β / K2 + 1 / KF − 1) / {hardening:g}", "", limits.k),
        ("σW", "Plain fatigue limit: 0.4, 0.5 and 0.3 σB(d)", STRESS, REVERSED * at.strength),
        ("WK", "Reversed fatigue limit of the part, σW / K", STRESS, limits.wk),
        ("ψ", "Effect of the mean, WK / (2 σB(d) − WK)", "", limits.psi),
        *_of_yield_limit(at),
        ("La", "Amplitude of the section's load", LOAD, np.abs(worst.loads[AMPLITUDE])),
        ("Lm", "Mean of the section's load", LOAD, worst.loads[MEAN]),
        ("a", "Nominal amplitude, La / W", STRESS, amplitudes),
        ("σm", "Nominal mean, Lm / W", STRESS, stresses[MEAN]),
        (
            "mv",
            "Equivalent mean, ±√|σ |σ| + 3 τ²| of the summed σm; in torsion over √3, and not below 0",
            STRESS,
            means,
        ),
        ("ADK", f"Amplitude that is borne: {formula}", STRESS, endured),
        (
            "SD",
            "Safety against fatigue, 1 / √((Σ a / ADK in tension and bending)² + (a / ADK in torsion)²)",
            "",
            safety,
        ),
    ]


def _of_peak(rule: "Din743", worst: _Worst, safety: float) -> list[Line]:
    at, greatest = worst.at, np.abs(worst.loads).sum(axis=0)
    peaks = greatest * at.nominals
    lines = [
        *_of_yield_limit(at),
        ("Lmax", "Greatest load of the section", LOAD, greatest),
        ("σmax", "Its nominal stress, Lmax / W", STRESS, peaks),
        ("SF", "Safety against a lasting set, as SD with σmax / FK", "", 1 / float(combined(peaks / at.limits.fk))),
    ]
    if rule.layer_strength:
        formula = f"2 / (x + √(x² + y²)); x = Σ α σmax / {rule.layer_strength:g}, and y is twice that in torsion"
        layer = 1 / float(layer_usage(peaks, at.alpha, rule.layer_strength))
        lines.append(("SR", f"Safety of the hard layer, {formula}", "", layer))
    return lines
