"""The sequence of a staircase test."""

from typing import TYPE_CHECKING, Any

import numpy as np

from .._base.pictures import legend_below

if TYPE_CHECKING:
    from ._staircase import Staircase


def plot(test: "Staircase", ax: Any) -> Any:
    order = np.arange(1, len(test.amplitude) + 1)
    ax.plot(order, test.amplitude, color="0.75", zorder=1)
    ax.scatter(order[test.failed], test.amplitude[test.failed], marker="x", color="tab:red", label="failure")
    ax.scatter(
        order[~test.failed], test.amplitude[~test.failed], facecolor="white", edgecolor="tab:blue", label="run-out"
    )
    ax.axhline(test.mean, color="black", label=f"mean {test.mean:.4g}")
    if np.isfinite(test.interval).all():
        ax.axhspan(*test.interval, color="0.92", zorder=0, label=f"{100 * test.confidence:g} % interval")
    ax.set(xlabel="specimen", ylabel="amplitude", title=f"Staircase test ({test.method})")
    ax.xaxis.get_major_locator().set_params(integer=True)
    legend_below(ax)
    return ax
