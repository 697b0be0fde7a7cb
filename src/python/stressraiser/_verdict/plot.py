"""The pictures of a verdict: the whole part, its diagrams, and the stress at each notch."""

import functools
from typing import TYPE_CHECKING

import numpy as np

from .._base.pictures import plain_text
from .._outline import section
from .._outline.curves import box
from .._outline.standards import keyway_size
from .._solver import solid_plot as solid
from .._solver.field import Stress
from .exhibits import Panel
from .features import fields_of
from .joints import KeyedHub
from .loads import AMPLITUDE, LOADS, MEAN
from .raisers import Raiser

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from .verdict import Judged, Scene, Verdict

FAILS, HOLDS = "#b3261e", "#1b5e9e"
_LABEL = "greatest von Mises stress"


def scene_of(verdict: "Verdict") -> "Scene":
    if verdict._scene is None:
        raise ValueError(
            "this verdict was stored without its stress fields, so it cannot be drawn: assess the part again"
        )
    return verdict._scene


def plot(verdict: "Verdict", ax: "Axes", required: float = 1.0) -> "Axes":
    scene = scene_of(verdict)
    part, notches = scene.part, [own.verdict for own in scene.places]
    section.whole_view(ax, part.loops, part.is_round)
    low, high = box(part.loops[0])
    low = complex(low.real, -high.imag) if part.is_round else low
    for place in part.places:
        _mark_feature(ax, part.raisers[place.raisers[0]])

    # The numbers stand in the order of their places, spread so that none hides another.
    size, order = high - low, sorted(enumerate(notches, 1), key=lambda own: own[1].position[0])
    step = min(size.real / 22, size.real / len(order))
    steps, x = step * np.arange(len(order)), np.array([notch.position[0] for _, notch in order])
    spread = steps + (np.maximum.accumulate(x - steps) + np.minimum.accumulate((x - steps)[::-1])[::-1]) / 2
    rise = max(size.real / 16, size.imag / 6)
    for (number, notch), at in zip(order, spread, strict=True):
        colour = FAILS if notch.safety < required else HOLDS
        ax.annotate(
            str(number), (notch.position[0], notch.position[1]), (at, high.imag + rise),
            ha="center", va="center", color="white",
            fontsize=9, bbox={"boxstyle": "circle,pad=0.25", "color": colour},
            arrowprops={"arrowstyle": "-", "color": colour, "shrinkA": 0, "shrinkB": 0},
        )  # fmt: skip
    margin = 0.03 * size.real
    ax.set(
        xlim=(low.real - margin, high.real + margin), ylim=(low.imag - margin, high.imag + 1.5 * rise), aspect="equal"
    )
    section.label_axes(ax, "mm" if scene.is_in_mm else part.unit)
    if scene.mounting:
        scene.mounting.mark(ax)
    return ax


def _mark_feature(ax: "Axes", raiser: Raiser) -> None:
    top = raiser.diameter / 2
    fill = functools.partial(ax.fill_between, raiser.span, edgecolor="black", linewidth=0.8, zorder=3)
    if raiser.cut:
        fill(top - getattr(raiser.cut[1], "depth", 2 * top), top, facecolor="white")
    elif isinstance(raiser.joint, KeyedHub):
        fill(top - keyway_size(2 * top).depth, top, facecolor="white")
    elif raiser.joint:
        for side in (top, -top):
            fill(side, 1.12 * side, facecolor="none", hatch="/////")


def plot_panels(panels: list[Panel], figure: "Figure", units: dict[str, str]) -> "Axes":
    """Diagrams along the part, one above the other."""
    figure.clear()
    column = figure.subplots(len(panels), sharex=True, squeeze=False)[:, 0]
    for ax, panel in zip(column, panels, strict=True):
        for (name, values), line in zip(panel.curves.items(), ("-", "--", ":"), strict=False):
            ax.plot(panel.x, values, line, color=HOLDS if line == "-" else "0.25", linewidth=1.3, label=name)
        ax.axhline(0, color="0.5", linewidth=0.6)
        ax.set_title(plain_text(panel.label.format_map(units)), loc="left", fontsize=10)
        ax.ticklabel_format(axis="y", style="plain", useOffset=False)
        ax.grid(alpha=0.3)
        if any(panel.curves):
            ax.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=3, frameon=False, fontsize=9, borderpad=0)
    column[-1].set_xlabel(plain_text(f"x, {units['length']}"))
    return column[0]


def load_panels(scene: "Scene") -> list[Panel]:
    """Of the loads that vary along the part."""
    if scene.mounting:
        return scene.mounting.panels()
    beam, loading, panels = scene.part.beam, scene.loading, []
    x = np.union1d([beam.first, beam.last], loading.stations(beam.first, beam.last).clip(beam.first, beam.last))
    values = loading.at(x)
    for k, label in enumerate(("Force, {force}", "Moment, {force} {length}", "Torque, {force} {length}")):
        own = {
            name: (role, k) for role, name in ((AMPLITUDE, "amplitude"), (MEAN, "mean")) if (role, k) in loading.acting
        }
        if any(loading.acting[key].diagram for key in own.values()):
            panels.append(
                Panel(label, x, {name: loading.acting[key].scale * values[:, *key] for name, key in own.items()})
            )
    return panels


def _largest(components: np.ndarray, loads: np.ndarray) -> np.ndarray:
    """Over the two ends of a cycle. `components` is [load, component, point]."""
    ends = (np.tensordot(loads[MEAN] + sign * loads[AMPLITUDE], components, 1) for sign in (1, -1))
    return np.maximum(*(Stress(*end).von_mises for end in ends))


def plot_notch(scene: "Scene", judged: "Judged", ax: "Axes") -> "Axes":
    """With the full Kt, under the loads at its worst point. A plain section has no picture."""
    part, raiser = scene.part, judged.raiser
    assert raiser is not None
    if raiser.cut:
        x, shape = raiser.cut
        fields = list(fields_of(shape, part.inputs.nu, part.inputs.tol).values())
        tables = [field.surface() for field in fields]
        nominals = judged.loads * [shape._nominal(load) for load in LOADS]
        values = _largest(np.array([table[:, 6:].T for table, _ in tables]), nominals)
        points = fields[0].solid.radius * tables[0][0][:, :3]
        ax = solid.draw(ax, fields[0].solid, points, tables[0][1], values, points[values.argmax()], _LABEL)
        ax.set_xlabel(f"x − {x:g}", labelpad=10)
        return ax
    solved = {load: own for load, own in raiser.solved.items() if load in judged.verdict.kt}
    loads = judged.loads[:, [LOADS.index(load) for load in solved]]

    def stress_at(places: np.ndarray) -> np.ndarray:
        components = []
        for load, own in solved.items():
            solve = own.solve
            field = solve.field.at((places - solve.model.origin) / solve.model.scale) * solve.unit / part.thickness
            field[4:] *= load != "bending"  # these two vanish in the plane of bending
            components.append(field)
        signs = [1, -1] if part.is_round else [1]  # the far side of the axis
        turned = (loads * np.where(np.equal(list(solved), "bending"), sign, 1) for sign in signs)
        return np.max([_largest(np.array(components), own) for own in turned], axis=0)

    notch, peak = next(iter(solved.values())), complex(*judged.verdict.position)
    low, high = notch.low, notch.high
    reach = 1.5 * max((high - low).real, (high - low).imag) * (1.15 + 0.9j)
    section.fill(ax, part.loops, stress_at, ((low + high) / 2 - reach, (low + high) / 2 + reach), peak, _LABEL)
    section.label_axes(ax, part.unit)
    return ax
