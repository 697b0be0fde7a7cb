"""The picture of a solved part."""

from typing import Any

import numpy as np

from .._base.extras import optional_import
from .._shapes.family import Named
from .._solver.field import END_X, END_Y, ROUGH_END
from .._solver.solution import Solution


def plot(solution: Solution, ax: Any) -> Any:
    surface, model = solution.surface(), solution._model
    points = np.stack([surface.x, surface.y], axis=-1)
    joined = surface.segment[:-1] == surface.segment[1:]
    lines = np.stack([points[:-1], points[1:]], axis=1)[joined]
    values = ((surface.principal[:-1] + surface.principal[1:]) / 2)[joined]
    if model.x_mirror and isinstance(solution.geometry, Named):
        lines, values = np.concatenate([lines, lines * [-1, 1]]), np.tile(values, 2)
    collections = optional_import("matplotlib.collections", "plot")
    outline = collections.LineCollection(lines, array=values, cmap="turbo", linewidths=4, capstyle="round")
    ax.add_collection(outline)
    outline.set_clim(min(0, values.min()), solution.kt)
    ax.figure.colorbar(outline, ax=ax, label="principal stress / nominal stress", shrink=0.8)
    ax.plot(*solution.peak, "o", markersize=11, markerfacecolor="none", color="black")
    ax.set(xlabel="x", ylabel="y", title=f"{solution.load.capitalize()}: Kt = {solution.kt:.4g} at the circle")

    # Frame the features: the plain lengths on either side say nothing.
    field = solution._field
    rough = field.panels[field.panels[:, ROUGH_END] > 0]
    vertices = np.array([point for piece in field.pieces if piece.turn for point in piece[:3]] or [0j])
    vertices = np.append(vertices, rough[:, END_X] + 1j * rough[:, END_Y])
    vertices = np.append(vertices, -vertices.conj() if model.x_mirror else [])
    vertices = np.append(
        vertices, vertices.conj() if model.y_mirror and not isinstance(solution.geometry, Named) else []
    )
    x, y = (model.origin + model.scale * vertices).view(float).reshape(-1, 2).T
    margin = 0.5 * max(np.ptp(x), np.ptp(y)) or model.scale
    ax.set(xlim=(x.min() - margin, x.max() + margin), ylim=(y.min() - margin / 2, y.max() + margin / 2), aspect="equal")
    return ax
