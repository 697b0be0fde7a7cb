"""The probability of failure against cycles."""

from typing import TYPE_CHECKING, Any

import numpy as np

from .._base.pictures import legend_below

if TYPE_CHECKING:
    from ._inspection import FailureCurve


def plot(curve: "FailureCurve", ax: Any) -> Any:
    order = np.argsort(curve.cycles)
    order = order[curve.pf[order] > 0]
    cycles, (low, high) = curve.cycles[order], curve.interval
    ax.fill_between(cycles, low[order], high[order], color="0.85", label="confidence limits")
    if inspected := (curve.pf != curve.uninspected).any():
        ax.plot(cycles, curve.uninspected[order], "--", color="0.4", label="without inspections")
    ax.plot(cycles, curve.pf[order], color="tab:blue", label="with inspections" if inspected else "estimate")
    ax.set(xlabel="cycles", ylabel="probability of failure", xlim=(0, curve.cycles.max()))
    if order.size:
        ax.set(yscale="log", ylim=(max(curve.pf[order].min(), 1e-4 * curve.pf.max()) / 3, 3 * curve.uninspected.max()))
    legend_below(ax)
    return ax
