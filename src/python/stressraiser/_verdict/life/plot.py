"""The pictures of a damage sum."""

from typing import TYPE_CHECKING

import numpy as np

from ..._base.pictures import legend_below
from ..._outline.curves import box
from ..plot import FAILS, HOLDS

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from .damage import Damage

_DECADES = 8  # below the worst; less damage is of no interest
_CLASSES = 32


def along_part(damage: "Damage", ax: "Axes", required: float | None = None) -> "Axes":
    part, allowed = damage._case.study.part, 1 / required if required else np.inf
    top = max(damage.places[0].total, allowed if required else 0) or 1.0
    shown = [place.total for place in damage.places if place.total > top / 10**_DECADES]
    bottom = min([*shown, top / 10, allowed]) / 10
    for number, place in enumerate(damage.places, 1):
        x, height, colour = place.position[0], max(place.total, bottom), FAILS if place.total > allowed else HOLDS
        ax.plot([x, x], [bottom, height], color=colour, marker="o", markevery=[1], clip_on=False)
        ax.annotate(str(number), (x, height), (0, 6), textcoords="offset points", ha="center", color=colour)
    if required:
        ax.axhline(allowed, color=FAILS, linestyle="--", linewidth=1, label="allowed")
        ax.legend(loc="best", frameon=False)

    low, high = box(part.loops[0])
    along = np.linspace(part.beam.first + part.beam.sliver, part.beam.last - part.beam.sliver, 2000)
    reach = part.beam.sections(along)["reach"]
    behind = ax.get_xaxis_transform()  # the outline, in shares of the picture's height
    ax.fill_between(along, 0.3 * reach / reach.max(), transform=behind, color="0.9", linewidth=0, zorder=0)
    ax.set(yscale="log", ylim=(bottom, 5 * top), xlim=(low.real, high.real), xlabel="x", ylabel="damage in one pass")
    return ax


def by_amplitude(damage: "Damage", ax: "Axes") -> "Axes":
    cycles = damage.cycles
    edges = np.linspace(0, cycles.amplitude.max(initial=0) or 1, _CLASSES + 1)
    for weights, label, colour in ((cycles.damage, "damage", FAILS), (cycles.count, "cycles", HOLDS)):
        shares = np.histogram(cycles.amplitude, edges, weights=weights)[0] / (weights.sum() or 1)
        ax.stairs(100 * shares, edges, label=label, color=colour, fill=label == "damage", linewidth=1.5)
    ax.set(xlabel="stress amplitude at the worst point", ylabel="share, %")
    legend_below(ax)
    return ax
