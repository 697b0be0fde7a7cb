"""A verdict as one HTML page."""

import math
import os
from collections.abc import Iterator
from typing import TYPE_CHECKING

from .._base.checks import check_number
from .._base.pictures import detached_axes
from .._outline.profile import Profile
from .._outline.reading.picture import plot_reading
from .changes import MOST_PLACES
from .loads import LOADS
from .page import check_page_name, made_on, picture, signatures, units_of, write_page
from .plot import load_panels, plot, plot_notch, plot_panels, scene_of
from .report_text import factor, figures, row, table, text
from .working import Step

if TYPE_CHECKING:
    from .verdict import Judged, Scene, Verdict

_MOST_PICTURES = 40
_NOTCH_FRAME = 0.15, 0.16, 0.62, 0.8  # these pictures are alike, and finding each one's layout would double their time


def outcome(verdict: "Verdict", required: float | None) -> tuple[str, bool]:
    """In words, and whether the part fails."""
    weakest, exceeded = verdict.notches[0], [limit for limit in verdict.limits if limit.safety < 1]
    cause = "fatigue" if weakest.fatigue_safety <= weakest.yield_safety else "yield"
    words = f"The safety factor is {factor(weakest.safety)}, against {cause} of the {weakest.name}."
    is_short = weakest.safety < (required or 1.0)
    if required is not None:
        words += f" The required {required:g} is {'not met' if is_short else 'met'}."
    words += "".join(f" The {limit.name} exceeds its limit." for limit in exceeded)
    if verdict.limits and not exceeded:
        words += " The limits on its stiffness are kept."
    return words, is_short or bool(exceeded)


def _summary(scene: "Scene", required: float, units: dict[str, str]) -> str:
    loads, rows = " / ".join(scene.places[0].verdict.kt), []
    for number, (notch, raiser, *_) in enumerate(scene.places, 1):
        factors = [" / ".join(f"{value:.2f}" for value in own.values()) for own in (notch.kt, notch.kf)]
        if raiser and raiser.joint and not raiser.is_given:
            factors[0] = "–"
        safeties = factor(notch.fatigue_safety), factor(notch.yield_safety)
        error = f"{100 * notch.error:.1g} %" if notch.error else "–"
        cells = [
            number,
            notch.name,
            float(notch.diameter),
            float(notch.radius),
            *factors,
            *safeties,
            error,
        ]
        rows.append(row(cells, fails=notch.safety < required))
    sizes = (f"{name}, {units['length']}" for name in ("Diameter", "Radius"))
    return table(["No.", "Place", *sizes, f"Kt: {loads}", "Kf", "Fatigue safety", "Yield safety", "Error of Kt"], rows)


def _limits(verdict: "Verdict", units: dict[str, str]) -> Iterator[str]:
    if verdict.limits:
        names = {"slope": "rad", "deflection": units["length"], "thrust": units["force"]}
        rows = (
            row(
                [own.name, own.value, own.limit, names[own.kind], factor(own.safety)],
                fails=own.safety < 1,
            )
            for own in verdict.limits
        )
        yield "<h2>Stiffness</h2>" + table(["Quantity", "Value", "Limit", "Unit", "Limit over value"], rows)


def _changes(verdict: "Verdict", required: float | None, units: dict[str, str]) -> Iterator[str]:
    missing = [own.verdict.name for own in scene_of(verdict).places if own.verdict.safety < (required or 0)]
    if required is None or not missing:
        return
    changes = verdict.changes(required)
    yield "<h2>What to change</h2><p>Each row is one change by itself, and the part was solved again with it.</p>"
    if changes:
        rows = (
            row([own.place, own.size, own.old, own.new, factor(own.safety), factor(own.part_safety), own.remark])
            for own in changes
        )
        sizes = (f"{name}, {units['length']}" for name in ("Now", "Needed"))
        yield table(["Place", "Size", *sizes, "Its safety", "That of the part", "Remark"], rows)
    if left := [name for name in missing[:MOST_PLACES] if all(own.place != name for own in changes)]:
        yield f"<p>No radius or diameter within reach is enough for the {text(', '.join(left))}.</p>"
    if len(missing) > MOST_PLACES:
        yield f"<p>Only the {MOST_PLACES} weakest places were tried.</p>"


def _loads(scene: "Scene", units: dict[str, str]) -> Iterator[str]:
    for own in scene.mounting.tables() if scene.mounting else []:
        header = (name.format_map(units) for name in own.header)
        yield f'<h2>{text(own.title)}</h2>{table(header, map(row, own.rows))}<p class="remark">{text(own.remark)}</p>'
    if panels := load_panels(scene):
        figure = detached_axes((10, 0.5 + 1.45 * len(panels))).figure
        yield "<h2>Diagrams</h2>" + picture(plot_panels(panels, figure, units), "The diagrams along the part")


def _step(step: Step, loads: list[str], units: dict[str, str]) -> str:
    names = step.unit.format_map(units).split(", ")  # that of a force, and that of a moment
    names = names[:1] * ("tension" in loads or len(names) == 1) + names[1:] * (loads != ["tension"])
    if isinstance(step.value, dict):
        values = "".join(f'<td class="n">{figures(step.value[load])}</td>' for load in loads)
    else:
        values = f'<td class="n" colspan="{len(loads)}">{figures(step.value)}</td>'
    start = '<tr class="result">' if step.meaning.startswith("Safety") else "<tr>"
    words = f"<td>{text(step.symbol)}</td><td>{text(step.meaning)}</td>"
    return f"{start}{words}{values}<td>{text(', '.join(names))}</td></tr>"


def _working(number: int, judged: "Judged", units: dict[str, str]) -> str:
    loads = [load for load in LOADS if load in judged.verdict.kt]
    heading = f"<h3>{number}: {text(judged.verdict.name)}</h3>"
    if judged.verdict.safety == math.inf:
        return f'<div class="place">{heading}<p>No load reaches it.</p></div>'
    steps = table(["", "", *map(str.capitalize, loads), "Unit"], (_step(own, loads, units) for own in judged.working))
    first, last = judged.place.span
    remark = f"The loads are the worst from x = {first:.5g} to {last:.5g}. " * (first < last) + judged.remark
    return f'<div class="place">{heading}{steps}<p class="remark">{text(remark)}</p></div>'


def _figures(scene: "Scene") -> Iterator[str]:
    pictures = []
    for number, judged in enumerate(scene.places[:_MOST_PICTURES], 1):
        if judged.raiser and judged.raiser.roots and judged.loads.any():
            caption = f"{number}: {judged.verdict.name}, safety factor {factor(judged.verdict.safety)}"
            ax = detached_axes((4.4, 3), None if judged.raiser.cut else _NOTCH_FRAME)
            image = picture(plot_notch(scene, judged, ax), f"Stress at {caption}")
            pictures.append(f"<figure>{image}<figcaption>{text(caption)}</figcaption></figure>")
    if pictures:
        yield f'<h2>Elastic stress at each notch</h2><div class="notches">{"".join(pictures)}</div>'
    if len(scene.places) > _MOST_PICTURES:
        yield f"<p>Only the {_MOST_PICTURES} weakest are shown.</p>"


def _reading(scene: "Scene") -> Iterator[str]:
    shape = scene.part.inputs.shape
    if isinstance(shape, Profile) and shape._tracing is not None:
        image = picture(plot_reading(shape, detached_axes((10, 5))), "What was read, over the file's own lines")
        yield f"<h2>What was read</h2>\n{image}"


def write_report(verdict: "Verdict", path: str | os.PathLike[str], title: str, required: float | None) -> None:
    check_page_name(path)
    required = None if required is None else check_number("required", required, 0)
    scene, heading = scene_of(verdict), text(title or "Fatigue check")
    (words, fails), (units, on_units) = (
        outcome(verdict, required),
        units_of("mm" if scene.is_in_mm else scene.part.unit),
    )
    made = made_on(on_units)
    inputs = "".join(f"<tr><th>{text(name)}</th><td>{text(value)}</td></tr>" for name, value in verdict.inputs.items())
    parts = [
        f'<h1>{heading}</h1>\n<p class="remark">Rule: {text(scene.rule)}. {made}</p>',
        f'<p class="{"verdict fails" if fails else "verdict"}">{text(words)}</p>',
        picture(plot(verdict, detached_axes((10, 5)), required or 1), "The part, numbered from its weakest place"),
        "<h2>Places, weakest first</h2>",
        f'<div class="summary">{_summary(scene, required or 1, units)}</div>',
        *_limits(verdict, units),
        *_changes(verdict, required, units),
        *_loads(scene, units),
        f"<h2>Inputs</h2><table>{inputs}</table>",
        *_reading(scene),
        f"<h2>Assumptions</h2><ul>{''.join(f'<li>{text(line)}</li>' for line in verdict.assumptions)}</ul>",
        "<h2>Working of each place</h2>",
        *(_working(number, judged, units) for number, judged in enumerate(scene.places, 1)),
        *_figures(scene),
        signatures(),
        f"<footer>{made}</footer>",
    ]
    write_page(path, heading, parts)
