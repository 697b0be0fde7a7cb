"""The pictures of a verdict: the whole part, and the stress at each notch."""

from typing import Any

import numpy as np

from .._outline import section
from .._outline.curves import box
from .._solver import solid_plot as solid
from .._solver.field import Stress
from .._verdict.assess import Judged, Scene
from .._verdict.sites import SolidSite
from .._verdict.verdict import Verdict

FAILS, HOLDS = "#b3261e", "#1b5e9e"
_LABEL = "largest von Mises stress in a cycle"


def scene_of(verdict: Verdict) -> Scene:
    if verdict._scene is None:
        raise ValueError(
            "this verdict was stored without its stress fields, so it cannot be drawn: assess the part again"
        )
    return verdict._scene


def plot(verdict: Verdict, ax: Any, required: float = 1.0) -> Any:
    scene = scene_of(verdict)
    section.whole_view(ax, scene.loops, scene.is_round)
    low, high = box(scene.loops[0])
    low = complex(low.real, -high.imag) if scene.is_round else low
    for site in (own.site for own in scene.judged if isinstance(own.site, SolidSite)):
        bottom = site.diameter / 2 - getattr(site.shape, "depth", site.diameter)
        ax.fill_between(
            site.span, bottom, site.diameter / 2, facecolor="white", edgecolor="black", linewidth=0.8, zorder=3
        )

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
    section.label_axes(ax, scene.unit)
    return ax


def _largest(components: Any, loads: Any) -> Any:
    """Over the two ends of a cycle. `components` is [load, component, point]."""
    ends = (np.tensordot(loads[1] + sign * loads[0], components, 1) for sign in (1, -1))
    return np.maximum(*(Stress(*end).von_mises for end in ends))


def plot_notch(scene: Scene, judged: Judged, ax: Any) -> Any:
    """With the full Kt, under the loads at its worst point. A plain section has no picture."""
    site, notch = judged.site, judged.verdict
    if isinstance(site, SolidSite):
        fields, loads = site.spots.fields, site.nominal_stresses(judged.loads)
        tables = [field.surface() for field in fields]
        values = _largest(np.array([table[:, 6:].T for table, _ in tables]), loads)
        points = fields[0].solid.radius * tables[0][0][:, :3]
        ax = solid.draw(ax, fields[0].solid, points, tables[0][1], values, points[values.argmax()], _LABEL)
        ax.set_xlabel(f"x − {site.x:g}", labelpad=10)
        return ax

    def stress_at(places: Any) -> Any:
        components = []
        for load, own in site.solved.items():
            solve = own.solve
            field = solve.field.at((places - solve.model.origin) / solve.model.scale) * solve.unit / scene.thickness
            field[4:] *= load != "bending"  # these two vanish in the plane of bending
            components.append(field)
        signs = [1, -1] if scene.is_round else [1]  # the far side of the axis
        turned = (judged.loads * np.where(np.equal(site.loads, "bending"), sign, 1) for sign in signs)
        return np.max([_largest(np.array(components), loads) for loads in turned], axis=0)

    points, peak = next(iter(site.solved.values())).points, complex(*notch.position)
    low, high = complex(points.real.min(), points.imag.min()), complex(points.real.max(), points.imag.max())
    reach = 1.5 * max((high - low).real, (high - low).imag) * (1.15 + 0.9j)
    section.fill(ax, scene.loops, stress_at, ((low + high) / 2 - reach, (low + high) / 2 + reach), peak, _LABEL)
    section.label_axes(ax, scene.unit)
    return ax
