"""A damage sum as one HTML page."""

import math
import os
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING

import numpy as np

from ..._base.checks import check_number
from ..._base.pictures import detached_axes
from ..._formulas.loads import RESULTANTS
from ..loads import LOADS
from ..page import check_page_name, made_on, picture, signatures, units_of, write_page
from ..report_text import figures, row, table, text
from ..statements import feature_assumptions, inputs_of, material_inputs, part_assumptions
from . import plot
from .service import History, scale_name

if TYPE_CHECKING:
    from .damage import Damage

_LISTED_CYCLES = 15
_BELOW = {
    "haibach": "Below the knee the slope is twice that less 1, after Haibach.",
    "same": "The line goes on below the knee.",
    "none": "Cycles below the knee do no damage, which overrates a life in which others lie above it.",
}


def passes(repeats: float) -> str:
    """Three figures, rounded down, so that a part never seems to reach a life that it misses."""
    if repeats > 1e15:
        return "unlimited"
    step = 10.0 ** (math.floor(math.log10(repeats)) - 2)
    return f"{math.floor(repeats / step + 1e-9) * step:.3g}"


def outcome(damage: "Damage", required: float | None) -> tuple[str, bool]:
    """In words, and whether the part fails."""
    life, study = passes(damage.repeats), damage._case.study
    words = f"The life is {life} passes of the loads, and ends at the {damage.places[0].name}."
    words = "The life is unlimited." if life == "unlimited" else words
    breaks = study.breaks(*damage._case[1:])
    is_short = breaks or damage.repeats < (required or 1.0)
    if breaks:
        life = passes(1 / damage.places[0].total if damage.places[0].total else math.inf)
        words = f"A cycle goes past the strength, so the part fails at once. Fatigue alone would allow {life} passes."
    if required is not None:
        words += f" The required {required:g} passes are {'not reached' if is_short else 'reached'}."
    return words, is_short


def _places(damage: "Damage", required: float) -> str:
    rows = (
        row(
            [number, own.name, own.kf, own.slope, own.total, passes(1 / own.total if own.total else math.inf)],
            fails=own.total * required > 1,
        )
        for number, own in enumerate(damage.places, 1)
    )
    return table(["No.", "Place", "Kf", "Slope", "Damage in one pass", "Passes"], rows)


def _cycles(damage: "Damage", stress_unit: str) -> Iterator[str]:
    cycles, study = damage.cycles, damage._case.study
    is_history, has_strain = isinstance(study.service, History), study.method == "strain"
    order = np.argsort(-cycles.damage, kind="stable")
    total = damage._case.worst.damage  # of fatigue alone
    if total > 0 and is_history:
        half = 1 + int(np.searchsorted(np.cumsum(cycles.damage[order]), total / 2))
        yield f"<p>Of the {len(order):,} cycles of a pass, the worst {half:,} give half of the damage.</p>"
    rows = []
    for k in order[:_LISTED_CYCLES]:
        where = [int(cycles.start[k]) + 1, int(cycles.end[k]) + 1 if is_history else float(cycles.count[k])]
        state = [float(own[k]) for own in (cycles.amplitude, cycles.mean, cycles.strain)][: 2 + has_strain]
        rows.append(row([*where, *state, float(cycles.damage[k]), float(100 * cycles.damage[k] / (total or 1))]))
    header = ["From sample", "To sample"] if is_history else ["Block", "Cycles"]
    header += [f"Amplitude, {stress_unit}", f"Mean, {stress_unit}", *["Strain amplitude"] * has_strain]
    yield table([*header, "Damage", "Share, %"], rows)


def _inputs(damage: "Damage") -> dict[str, str]:
    study, numbers, *_ = damage._case
    material, service = study.material, study.service
    entries: dict[str, object] = {}
    for k, load in ((k, load) for k, load in enumerate(LOADS) if load in service.loading.loads):
        name, scale = RESULTANTS[load].capitalize(), numbers[scale_name(load)]
        if isinstance(service, History):
            entries[name] = (
                f"{service.size:,} samples, from {figures(service.ends[k, 0])} to {figures(service.ends[k, 1])}"
            )
            along = service.loading.acting[0, k]
            entries[f"{name} along the part"] = along if along.diagram else None
        entries[f"Scale of the {name.lower()}"] = scale if scale != 1 else None
    entries |= service.described if not isinstance(service, History) else {}
    entries |= material_inputs(material)
    names = (
        ("slope", "knee") if study.method == "stress" else ("modulus", "K'", "n'", "sigma_f", "b", "eps_f", "c", "kp")
    )
    entries |= {name: numbers[name] for name in names if math.isfinite(numbers.get(name, math.inf))}
    return inputs_of(study.part.inputs, [], entries)


def _assumptions(damage: "Damage") -> list[str]:
    study, numbers, *_ = damage._case
    material = study.material
    stated = [
        "The loads repeat, and the life ends when Miner's sum is 1. It is a median, with no margin for scatter.",
        "Cycles are counted on the normal stress of each plane at each point of the surface, with the Kf / Kt of the "
        "notch there. Each is scaled so that its shear counts as von Mises has it, after Gaier and Dannbauer.",
    ]
    if study.method == "stress":
        stated.append(f"A cycle's mean stress counts as tensile, and is allowed for by {material._rule.words}.")
        if material.slope is None:
            stated.append(
                "Each S-N line runs from the plain bar's strength at one reversal to the notch's own limit. Of several "
                "alternating loads, the one whose line harms most counts on each side of the knee."
            )
        stated.append(_BELOW[material.below])
    else:
        neuber = "Neuber's rule" + (" in FKM's extended form" if math.isfinite(numbers["kp"]) else "")
        mean = material._rule.words if material.correction == "swt" else "Morrow's rule"
        stated.append(f"Local stress and strain follow {neuber}, with Masing's memory. The mean counts by {mean}.")
        stated.append("The life is that to a small crack, and the strain-life curve has no limit.")
    stated.append("First yield, shear force, threads and residual stress from making the part are left out.")
    stated += [f"Estimated {line}." for line in material.assumed]
    return [*stated, *feature_assumptions(study.part), *part_assumptions(study.part, [study.service.loading])]


def write_report(
    damage: "Damage", path: str | os.PathLike[str], title: str, required: float | None, files: Mapping[str, str]
) -> None:
    check_page_name(path)
    required = None if required is None else check_number("required", required, 0)
    study, heading = damage._case.study, text(title or "Fatigue life")
    words, fails = outcome(damage, required)
    units, on_units = units_of("mm" if study.material.assumed else study.part.unit)
    inputs = "".join(row([name, value]) for name, value in {**_inputs(damage), **files}.items())
    parts = [
        f'<h1>{heading}</h1>\n<p class="remark">Method: {study.method}-life. {made_on(on_units)}</p>',
        f'<p class="{"verdict fails" if fails else "verdict"}">{text(words)}</p>',
        "<h2>Damage along the part</h2>",
        picture(plot.along_part(damage, detached_axes((10, 3.6)), required), "The damage of each place"),
        _places(damage, required or 1),
        "<h2>The cycles that do the damage</h2>",
        picture(plot.by_amplitude(damage, detached_axes((10, 3.4))), "Shares of the damage and of the cycles"),
        *_cycles(damage, units["stress"]),
        f"<h2>Inputs</h2><table>{inputs}</table>",
        f"<h2>Assumptions</h2><ul>{''.join(f'<li>{text(line)}</li>' for line in _assumptions(damage))}</ul>",
        signatures(),
        f"<footer>{made_on(on_units)}</footer>",
    ]
    write_page(path, heading, parts)
