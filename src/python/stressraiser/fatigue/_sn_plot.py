"""Tests and their S-N curve."""

import math
from typing import TYPE_CHECKING

import numpy as np

from .._base.pictures import legend_below

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from ._sn_fit import SnFit

_TENTH = 1.2816  # the standard normal variable that one in ten exceeds


def plot(fit: "SnFit", ax: "Axes") -> "Axes":
    broke, has_limit = fit.failed, not math.isnan(fit.limit_scatter)
    ax.scatter(fit.cycles[broke], fit.amplitude[broke], marker="x", color="tab:red", label="failure")
    ax.scatter(
        fit.cycles[~broke], fit.amplitude[~broke], marker=">", facecolor="white", edgecolor="tab:blue", label="run-out"
    )
    cycles = np.geomspace(fit.cycles.min() / 1.5, 1.5 * max(fit.cycles.max(), fit.knee), 400)
    for z, style, label in ((0, "-", "median"), (_TENTH, ":", "10 and 90 % fail"), (-_TENTH, ":", None)):
        line = fit.limit * (cycles / fit.knee / 10 ** (z * fit.scatter)) ** (-1 / fit.slope)
        floor = fit.limit * 10 ** (z * fit.limit_scatter) if has_limit else 0
        ax.plot(cycles, np.maximum(line, floor), style, color="black", linewidth=1, label=label)
    ax.set(xscale="log", yscale="log", xlabel="cycles", ylabel="amplitude")
    ax.set_title(
        f"Slope {fit.slope:.3g}, {'limit' if has_limit else 'through'} {fit.limit:.4g} at {fit.knee:.3g} cycles"
    )
    ax.yaxis.set_major_formatter("{x:g}")
    if fit.amplitude.max() < 10 * fit.amplitude.min():
        ax.yaxis.set_minor_formatter("{x:g}")
    legend_below(ax)
    return ax
