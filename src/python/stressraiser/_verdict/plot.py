"""The pictures of a verdict: the whole part, and the stress at each notch."""

from typing import TYPE_CHECKING, Any

import numpy as np

from .._outline import section
from .._outline.curves import box
from .._solver import solid_plot as solid
from .._solver.field import Stress
from .features import fields_of
from .loads import AMPLITUDE, LOADS, MEAN

if TYPE_CHECKING:
    from .verdict import Judged, Scene, Verdict

FAILS, HOLDS = "#b3261e", "#1b5e9e"
_LABEL = "largest von Mises stress in a cycle"


def scene_of(verdict: "Verdict") -> "Scene":
    if verdict._scene is None:
        raise ValueError(
            "this verdict was stored without its stress fields, so it cannot be drawn: assess the part again"
        )
    return verdict._scene


def plot(verdict: "Verdict", ax: Any, required: float = 1.0) -> Any:
    part = scene_of(verdict).part
    section.whole_view(ax, part.loops, part.is_round)
    low, high = box(part.loops[0])
    low = complex(low.real, -high.imag) if part.is_round else low
    for (_, shape), span in {raiser.cut: raiser.span for raiser in part.raisers if raiser.cut}.items():
        bottom = shape.D / 2 - getattr(shape, "depth", shape.D)
        ax.fill_between(span, bottom, shape.D / 2, facecolor="white", edgecolor="black", linewidth=0.8, zorder=3)

    # The numbers stand in the order of their notches, spread so that none hides another.
    size, order = high - low, sorted(enumerate(verdict.notches, 1), key=lambda own: own[1].position[0])
    step = min(size.real / 22, size.real / len(order))
    steps, x = step * np.arange(len(order)), np.array([notch.position[0] for _, notch in order])
    spread = steps + (np.maximum.accumulate(x - steps) + np.minimum.accumulate((x - steps)[::-1])[::-1]) / 2
    rise = max(size.real / 16, size.imag / 6)
    for (number, notch), at in zip(order, spread, strict=True):
        colour = FAILS if notch.safety < required else HOLDS
        ax.annotate(
            str(number), notch.position[:2], (at, high.imag + rise), ha="center", va="center", color="white",
            fontsize=9, bbox={"boxstyle": "circle,pad=0.25", "color": colour},
            arrowprops={"arrowstyle": "-", "color": colour, "shrinkA": 0, "shrinkB": 0},
        )  # fmt: skip
    margin = 0.03 * size.real
    ax.set(
        xlim=(low.real - margin, high.real + margin), ylim=(low.imag - margin, high.imag + 1.5 * rise), aspect="equal"
    )
    section.label_axes(ax, part.unit)
    return ax


def _largest(components: Any, loads: Any) -> Any:
    """Over the two ends of a cycle. `components` is [load, component, point]."""
    ends = (np.tensordot(loads[MEAN] + sign * loads[AMPLITUDE], components, 1) for sign in (1, -1))
    return np.maximum(*(Stress(*end).von_mises for end in ends))


def plot_notch(scene: "Scene", judged: "Judged", ax: Any) -> Any:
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

    def stress_at(places: Any) -> Any:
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
