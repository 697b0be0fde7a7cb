"""The picture of a solved three-dimensional part: its far half, seen from above the plane of bending."""

from typing import TYPE_CHECKING, Any

import numpy as np

from .._base.extras import optional_import
from .._outline.faces import PLAIN, Solid, Y
from .._outline.section import COLOURS

if TYPE_CHECKING:
    from .solid_solution import SolidSolution

_ELEVATION, _AZIMUTH = 32, -65
_LIGHT = np.array([0.3, -0.5, 0.8])


def plot(solution: "SolidSolution", ax: Any) -> Any:
    surface, label = solution.surface(), "principal stress / nominal stress"
    points = np.stack([surface.x, surface.y, surface.z], axis=-1)
    ax = draw(ax, solution._solid.solid, points, surface.quads, surface.principal, solution.peak, label)
    ax.set_title(f"{solution.load.capitalize()}: Kt = {solution.kt:.4g} at the circle")
    return ax


def draw(ax: Any, solid: Solid, points: Any, quads: Any, stresses: Any, marked: Any, label: str) -> Any:
    if ax.name != "3d":
        figure, cell = ax.figure, ax.get_subplotspec()
        ax.remove()
        ax = figure.add_subplot(cell, projection="3d")
    cut = solid.radius * np.array([face.points(1.0, v) for face in solid.faces if face.notch > PLAIN for v in (0, 1)])
    x, y, z = marked
    length, width = cut[:, 0].max(), cut[:, 2].max()
    # matplotlib's third axis points up. Half a turn about y leaves every load as it is.
    peak = np.array([-x if z < 0 else x, abs(z), y])
    if y < 0 and Y in solid.mirrors:  # the peak is at the other mouth, so the part is turned over
        points, peak = points * [1, -1, -1], np.array([x if z < 0 else -x, abs(z), -y])
    low = np.array([-length - 1.5 * width, 0, min(max(solid.radius - 5 * width, 0), peak[2] - width / 2)])
    high = np.array([length + 1.5 * width, min(2.5 * width, solid.radius), solid.radius])

    corners = points[:, [0, 2, 1]][quads]
    middles = corners.mean(axis=1)
    shown = ((middles >= low) & (middles <= high)).all(axis=1)
    corners, values = corners[shown], stresses[quads[shown]].mean(axis=1)
    normals = np.cross(corners[:, 3] - corners[:, 1], corners[:, 2] - corners[:, 0])
    normals /= np.linalg.norm(normals, axis=1, keepdims=True) + 1e-300

    cm, art = (optional_import(name, "plot") for name in ("matplotlib.cm", "mpl_toolkits.mplot3d.art3d"))
    scale = cm.ScalarMappable(cmap=COLOURS)
    scale.set_clim(0, stresses.max())
    colours = scale.to_rgba(values)
    colours[:, :3] *= 0.8 + 0.2 * np.abs(normals @ _LIGHT)[:, None]
    ax.computed_zorder = False
    ax.add_collection3d(art.Poly3DCollection(corners, facecolors=colours, edgecolors=colours, linewidths=0.3))
    ax.plot(*peak[:, None], "o", markersize=11, markerfacecolor="none", color="black", zorder=9)
    ax.figure.colorbar(scale, ax=ax, label=label, shrink=0.7, pad=0.1)
    ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), zlim=(low[2], high[2]), xlabel="x", ylabel="z", zlabel="y")
    ax.set_box_aspect(high - low)
    ax.locator_params(nbins=2)
    ax.view_init(_ELEVATION, _AZIMUTH)
    return ax
