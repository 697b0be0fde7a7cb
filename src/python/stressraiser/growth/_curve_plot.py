"""Size against cycles."""

from typing import TYPE_CHECKING, Any

import numpy as np

from .._base.pictures import legend_below

if TYPE_CHECKING:
    from ._result import Growth

_MOST_CRACKS = 200


def paths_of(growth: "Growth", most: int) -> Any:
    if np.size(growth.cycles) > most:
        raise ValueError(f"this picture takes at most {most}, not {np.size(growth.cycles):,} cracks")
    return growth._paths()


def unit_label(growth: "Growth", name: str) -> str:
    unit = growth._arguments and growth._arguments["length_unit"]
    return f"{name}, {unit}" if unit else name


def plot(growth: "Growth", ax: Any) -> Any:
    cycles, *sizes = paths_of(growth, _MOST_CRACKS)
    # A crack that stops is drawn level from well before its last, endless step.
    stops = np.isinf(cycles[:, -1:])
    settled = stops & (sizes[0] > 0.98 * sizes[0][:, -1:]) & (sizes[1] > 0.98 * sizes[1][:, -1:])
    end = np.nanmax(np.where(settled, 0, cycles) * np.where(stops, 2, 1), initial=1)
    cycles = np.where(np.isinf(cycles), end, np.minimum(cycles, end))
    ends = {"depth": growth.depth, "half length": growth.half_length}
    names = [name for name, values in ends.items() if np.isfinite(np.asarray(values)).any()]
    for name, size, colour in zip(names, sizes, ("tab:blue", "tab:orange"), strict=False):
        lines = ax.plot(cycles.T, size.T, color=colour, linewidth=1.5 if len(size) < 10 else 0.5)
        lines[0].set_label(name)
        ax.plot(cycles[:, -1], size[:, -1], "o", color=colour, markersize=4)
    if np.ndim(growth.cycles) == 0:
        ax.set_title(
            f"{growth.reason.replace('_', ' ')} after {growth.cycles:,.0f} cycles".replace(" after inf cycles", "")
        )
    ax.set(xlabel="cycles", ylabel=unit_label(growth, "size"), xlim=(0, None), ylim=(0, None))
    if names:
        legend_below(ax)
    return ax
