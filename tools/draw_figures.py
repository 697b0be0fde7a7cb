"""Draw the manual's pictures of shapes, cracks, a chart and the example profiles."""

import subprocess
import sys
from typing import Any

import numpy as np
import stressraiser as sr
from doc_tables import DOCS
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Ellipse, Rectangle
from stressraiser._solver.standard import notch_wall

IMAGES = DOCS / "images"
METAL = {"facecolor": "#dbe4ee", "edgecolor": "black"}


def dimension(ax: Any, start: tuple[float, float], end: tuple[float, float], label: str) -> None:
    ax.annotate("", start, end, arrowprops={"arrowstyle": "<->", "shrinkA": 0, "shrinkB": 0, "color": "tab:blue"})
    upright = start[0] == end[0]
    ax.annotate(
        label,
        np.mean([start, end], axis=0),
        (3, 2),
        textcoords="offset points",
        color="tab:blue",
        ha="left" if upright else "center",
    )


def draw_shape(ax: Any, name: str) -> None:
    notch, one_sided, endless = "Notch" in name or "Groove" in name, "Edge" in name, "Half" in name
    wall = np.concatenate([curve.at(np.linspace(-1, 1, 30)) for curve in notch_wall(1, 2, 0.35, 60 * notch)])
    upper = np.concatenate([[-3 + 2j], -wall[::-1].conj()] if notch else [[-3 + 1j]])
    upper = np.concatenate([upper, wall, [3 + 2j]])
    outline = np.concatenate([upper, [3 - 2j, -3 - 2j] if one_sided or endless else upper[::-1].conj()])
    ax.fill(outline.real, outline.imag, facecolor=METAL["facecolor"])
    edge = upper if endless else np.append(outline, outline[0])
    ax.plot(edge.real, edge.imag, color="black", linewidth=1)
    if endless:
        ax.plot([0, 2.2], [1, 1], ":", color="0.4")
        dimension(ax, (1.8, 1), (1.8, 2), "depth")
    else:
        dimension(ax, (2.2, -2), (2.2, 2), "D")
        dimension(ax, (-1.5 * (not notch), -2 if one_sided else -1), (-1.5 * (not notch), 1), "d")
    if "Bar" in name:
        ax.plot([-3.3, 3.3], [0, 0], "-.", color="0.4", linewidth=0.8)
    ax.annotate("r", (0.2, 1.06), (0.9, 0.45), color="tab:blue", arrowprops={"arrowstyle": "->", "color": "tab:blue"})
    if notch:
        dimension(ax, (-0.76, 1.95), (0.76, 1.95), "angle")
    ax.set_title(name, pad=14)


def draw_crack(ax: Any, name: str) -> None:
    centre, a, c = (0.0, 2.0), 0.7, 1.1
    body: Any = Circle((0, 0), 2, **METAL)
    if name == "Embedded":
        centre, body = (0, 0), Rectangle((-2.5, -2), 5, 4, facecolor=METAL["facecolor"])
    elif name in ("Plate", "PipeAxial"):
        body = Rectangle((-2.5, 0.4), 5, 1.6, **METAL)
        dimension(ax, (-2.2, 0.4), (-2.2, 2), "thickness")
        if name == "Plate":
            dimension(ax, (-2.5, -0.2), (2.5, -0.2), "width")
        else:
            ax.plot([-2.7, 2.7], [3.1, 3.1], "-.", color="0.4", linewidth=0.8)
            dimension(ax, (-2.2, 2), (-2.2, 3.1), "inner_radius")
    elif name == "PipeCircumferential":
        ax.add_patch(Circle((0, 0), 1, facecolor="white", edgecolor="black", zorder=2))
        dimension(ax, (0, 0), (0, -1), "inner_radius")
        dimension(ax, (0, -1), (0, -2), "thickness")
    else:
        dimension(ax, (-2, -2.4), (2, -2.4), "diameter")
        if name == "BarEmbedded":
            centre, a, c = (0, -1.0), 0.55, 0.9
            dimension(ax, (0, 0), centre, "offset")
    ax.add_patch(body)
    ax.add_patch(Ellipse(centre, 2 * c, 2 * a, facecolor="#f2b8b5", edgecolor="tab:red")).set_clip_path(body)
    dimension(ax, centre, (0, centre[1] - a), "depth")
    dimension(ax, centre, (c, centre[1]), "")
    ax.annotate("half_length", (c, centre[1]), (2, 3), textcoords="offset points", color="tab:blue")
    ax.plot(0, centre[1] - a, "o", color="black", markersize=4)
    ax.set(title=name, xlim=(-2.8, 2.8), ylim=(-2.6, 3.3))


def sheet(draw: Any, names: list[str], columns: int, height: float, file: str) -> None:
    figure = Figure(figsize=(10, height), layout="constrained")
    axes = figure.subplots(2, columns).ravel()
    for ax in axes:
        ax.set_axis_off()
        ax.set_aspect("equal")
    for ax, name in zip(axes, names, strict=False):
        draw(ax, name)
    figure.savefig(IMAGES / file, dpi=90)


if __name__ == "__main__":
    shapes = "GroovedBar ShoulderedBar NotchedPlate ShoulderedPlate EdgeNotchedPlate HalfPlaneNotch HalfPlaneStep"
    sheet(draw_shape, shapes.split(), 4, 4.4, "shapes.png")
    sheet(
        draw_crack, ["Embedded", "Plate", "Bar", "BarEmbedded", "PipeCircumferential", "PipeAxial"], 3, 7, "cracks.png"
    )
    sr.chart(sr.ShoulderedBar(40, 30, 1.5), "bending", path=IMAGES / "chart.png")
    subprocess.run([sys.executable, DOCS.parent / "examples" / "profiles.py", IMAGES / "profiles.png"], check=True)
