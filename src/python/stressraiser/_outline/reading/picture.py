"""What was read, over the file's own lines."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from ..._base.extras import optional_import
from ..._base.pictures import legend_below
from .. import section
from ..curves import Curve, as_curves, box
from ..profile import Profile
from .findings import Cut, Tracing

if TYPE_CHECKING:
    from matplotlib.axes import Axes

READ, LEFT_OUT, UNCLEAR = "#1b5e9e", "#e08a00", "#b3261e"
_MARGIN = 0.15  # of the part's size, so that the lines beside it show


def plot_tracing(tracing: Tracing, ax: "Axes", unit: str | None = None) -> "Axes":
    _lines(ax, tracing.used, "The file's lines", "black", 0.6)
    _lines(ax, tracing.left_out, "Left out", LEFT_OUT, 0.8)
    _lines(ax, tracing.unclear, "Not judged", UNCLEAR, 1.6)
    ax.set_aspect("equal")
    ax.autoscale_view()
    section.label_axes(ax, unit)
    legend_below(ax)
    return ax


def plot_reading(profile: Profile, ax: "Axes") -> "Axes":
    loops, is_round = as_curves(profile._rows()), profile.body == "round"
    sides = (1j, -1j) if is_round else (1j,)
    for side in sides:
        section.outline(ax, [[curve.mapped(1, side) for curve in loop] for loop in loops], edgecolor="none")
    surface = [curve for loop in loops for curve in loop if not is_round or curve.at(0.5).imag]
    read = [curve.mapped(1, side) for side in sides for curve in surface]
    tracing = profile._tracing or Tracing()
    read += [curve for x, cut in tracing.cuts for curve in _from_above(x, cut)]
    _lines(ax, read, "What was read", READ, 3.0, 0.45)
    plot_tracing(tracing, ax, profile.unit)
    low, high = box(read)
    margin = _MARGIN * abs(high - low)
    ax.set(xlim=(low.real - margin / 2, high.real + margin / 2), ylim=(low.imag - margin, high.imag + margin))
    return ax


def _from_above(x: float, cut: Cut) -> list[Curve]:
    width, length = (cut.width, cut.length) if cut._cut == "keyway" else (cut.hole, cut.hole)
    right, left = complex(x + (length - width) / 2, width / 2), complex(x - (length - width) / 2, width / 2)
    ends = Curve.bent(left, left.conjugate(), np.pi), Curve.bent(right.conjugate(), right, np.pi)
    return [*ends, Curve(left, right), Curve(left.conjugate(), right.conjugate())]


def _lines(ax: "Axes", curves: Sequence[Curve], label: str, colour: str, width: float, alpha: float = 1.0) -> None:
    if curves:
        paths = [np.append(curve.points(), curve.end).view(float).reshape(-1, 2) for curve in curves]
        collections = optional_import("matplotlib.collections", "plot")
        ax.add_collection(collections.LineCollection(paths, label=label, colors=colour, linewidths=width, alpha=alpha))
