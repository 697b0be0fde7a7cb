"""K along a crack's front."""

from typing import TYPE_CHECKING, Any

import numpy as np

from .._base.pictures import legend_below

if TYPE_CHECKING:
    from ._solution import Solution

_DOTTED = "near the surface, where the front's end\nbends the field and K is only a guide"


def plot(solution: "Solution", ax: Any) -> Any:
    phi = np.linspace(*solution.phi_range, 361)
    values = solution.K(phi)
    sure = (np.abs(phi - 90) <= 0.8 * (90 - phi[0])) | (phi[0] == -90)
    margin = solution.front_error * np.abs(values).max()
    ax.fill_between(phi[sure], values[sure] - margin, values[sure] + margin, color="0.85", label="estimated error")
    ax.plot(phi, values, ":", color="tab:blue", label=None if sure.all() else _DOTTED)
    ax.plot(phi[sure], values[sure], color="tab:blue", label="K")
    ax.plot(90, solution.deepest, "o", color="black", label=f"phi = 90°: {solution.deepest:.4g}")
    units = "with mm and MPa it is in MPa√mm, 31.6 times MPa√m"
    ax.set(xlabel="phi, degrees", ylabel=f"stress intensity factor K\n({units})")
    legend_below(ax)
    return ax
