"""The successive fronts of a growing ellipse, as they would show on the broken part."""

from typing import TYPE_CHECKING, Any

import numpy as np

from ..crack._at_notch import AtNotch
from ..crack._cracks import BarEmbedded, Plate, front_end
from ..crack._notch_fits import notch_geometry
from ._curve_plot import paths_of, unit_label
from ._paths import sizes_at
from ._rotating import ROTATING

if TYPE_CHECKING:
    from ._result import Growth

_FRONTS = 11
_FARTHEST_WALL = 6


def plot(growth: "Growth", ax: Any) -> Any:
    if not np.isfinite([np.asarray(growth.depth), np.asarray(growth.half_length)]).all():
        raise ValueError("only an elliptical crack has fronts to draw")
    cycles, depths, lengths = paths_of(growth, 1)
    assert growth._arguments is not None
    crack = growth._arguments["crack"]
    crack = crack._with([np.asarray(size).item() for size in crack._values])
    if isinstance(crack, AtNotch):
        load = "bending" if growth._arguments["load"] == ROTATING else growth._arguments["load"]
        geometry = notch_geometry(crack, load, growth._arguments["nu"], 1)
        radius, wall = geometry.radius, geometry.wall
    else:
        radius, wall = crack._surface_radius(), getattr(crack, "thickness", np.inf)
    times = np.linspace(0, cycles[np.isfinite(cycles)].max(initial=0), _FRONTS)
    fronts = list(zip(sizes_at(cycles, depths, times)[0], sizes_at(cycles, lengths, times)[0], strict=True))
    for k, (depth, length) in enumerate(fronts):
        start = np.arcsin(front_end(depth, length, radius)) if crack._breaks_surface else -np.pi / 2
        phi = np.linspace(start, np.pi - start, 181)
        x, y = length * np.cos(phi), depth * np.sin(phi)
        if isinstance(crack, Plate) and depth >= crack.thickness * (1 - 1e-9):
            x, y = length * np.array([1, 1, np.nan, -1, -1]), depth * np.array([0, 1, np.nan, 1, 0])
        ax.plot(x, y, color="tab:red" if k == _FRONTS - 1 else "tab:blue", linewidth=1)

    reach, turn = 1.3 * max(fronts[-1]), np.linspace(0, 2 * np.pi, 721)
    if isinstance(crack, BarEmbedded):
        ax.plot(crack.diameter / 2 * np.sin(turn), crack.diameter / 2 * np.cos(turn) - crack.offset, color="black")
    elif crack._breaks_surface:
        # The far face or the bore, unless it lies so far off that the fronts would shrink to a dot.
        for depth in (0, wall) if wall < min(_FARTHEST_WALL * reach, 0.99 * radius) else (0,):
            if radius < 100 * reach:
                arc = (turn - np.pi) * min(1, reach / radius)
                ax.plot((radius - depth) * np.sin(arc), radius - (radius - depth) * np.cos(arc), color="black")
            else:
                ax.plot([-reach, reach], [depth, depth], color="black")
        ax.invert_yaxis()
    ax.set(xlabel=unit_label(growth, "x"), ylabel=unit_label(growth, "y"), aspect="equal")
    ax.set_title(f"the front every {times[1]:,.0f} cycles")
    return ax
