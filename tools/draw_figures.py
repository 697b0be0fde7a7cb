"""Draw the manual's pictures of shapes, cracks, their growth, a chart and the example profiles."""

import subprocess
import sys
from typing import Any

import numpy as np
import stressraiser as sr
from doc_tables import DOCS
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Ellipse, Rectangle
from stressraiser import _core
from stressraiser._shapes import NAMED

IMAGES = DOCS / "images"
METAL = {"facecolor": "#dbe4ee", "edgecolor": "black"}
POINTER = {"arrowstyle": "->", "color": "tab:blue"}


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


def draw_shape(ax: Any, kind: Any) -> None:
    """The shape's own example, with each size where the name says it is."""
    shape = kind(*kind._example)
    sizes, profile, endless = (
        dict(zip(kind._fields, shape._values, strict=True)),
        shape.profile(),
        shape._nominal("tension") is None,
    )
    loops = [np.vstack([_core.points_along(segment._row(), 40) for segment in loop]) for loop in profile._loops()]
    for side in (1, -1) if kind._round else (1,):
        for k, loop in enumerate(loops):
            ax.fill(loop[:, 0], side * loop[:, 1], **METAL | ({"facecolor": "white"} if k else {}), linewidth=1)
    top, is_edge = loops[0][:, 1].max(), getattr(kind, "_one_sided", False)
    middle, root = (top / 2 if is_edge else -8 if endless else 0), sizes.get("d", 0) * (1 if is_edge else 0.5)
    ax.set(xlim=(-27, 27), ylim=(middle - 23, middle + 27))
    if kind._round:
        ax.axhline(0, linestyle="-.", color="0.4", linewidth=0.8)
    across = {"D": 20, "d": 0 if getattr(kind, "_is_notch", False) or "width" in sizes else -18, "bore": 11, "hole": 0}
    for name in (name for name in across | {"width": 0} if name in sizes and (name != "width" or "hole" in sizes)):
        x = across.get(name, 20)
        dimension(ax, (x, 0 if is_edge else -sizes[name] / 2), (x, sizes[name] / (1 if is_edge else 2)), name)
    if endless:
        ax.plot([0, 16], [0, 0], ":", color="0.4")
        dimension(ax, (14, 0), (14, top), "depth")
    elif "depth" in sizes:
        root -= sizes["depth"]
        ax.annotate("depth", (-3, root + 0.6), (-20, root + 4), color="tab:blue", arrowprops=POINTER)
        dimension(ax, (sizes["r"] - sizes["length"], top + 2), (sizes["r"], top + 2), "length")
    if "r" in sizes:
        x = sizes.get("width", 2 * sizes["r"]) / 2 - 0.3 * sizes["r"]
        ax.annotate("r", (x, root + 0.3 * sizes["r"]), (x + 4, root - 4), color="tab:blue", arrowprops=POINTER)
    if "angle" in sizes or "width" in sizes and "r" in sizes:
        name, half = ("angle", 4) if "angle" in sizes else ("width", sizes["width"] / 2)
        dimension(ax, (-half, top + 1.5), (half, top + 1.5), name)
    ax.set_title(kind.__name__)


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


def sheet(draw: Any, names: list[Any], columns: int, height: float, file: str) -> None:
    figure = Figure(figsize=(10, height), layout="constrained")
    axes = figure.subplots(-(-len(names) // columns), columns).ravel()
    for ax in axes:
        ax.set_axis_off()
        ax.set_aspect("equal")
    for ax, name in zip(axes, names, strict=False):
        draw(ax, name)
    figure.savefig(IMAGES / file, dpi=90)


def draw_growth() -> None:
    flaw = sr.crack.AtNotch(sr.ShoulderedBar(40, 30, 1.5), 0.5, 0.5)
    steel = sr.growth.Paris(6.9e-12, 3, threshold=3, length_unit="m")
    life = sr.growth.grow(flaw, "bending", steel, stress_range=200, ratio=0.1, toughness=25, length_unit="mm")
    figure = Figure(figsize=(10, 4), layout="constrained")
    sizes, fronts = figure.subplots(1, 2)
    life.plot(sizes)
    life.plot_fronts(fronts)
    figure.savefig(IMAGES / "growth.png", dpi=90)


if __name__ == "__main__":
    sheet(draw_shape, sorted(NAMED.values(), key=lambda kind: kind._first_case is None), 4, 8, "shapes.png")
    sheet(
        draw_crack, ["Embedded", "Plate", "Bar", "BarEmbedded", "PipeCircumferential", "PipeAxial"], 3, 7, "cracks.png"
    )
    draw_growth()
    sr.chart(sr.ShoulderedBar(40, 30, 1.5), "bending", path=IMAGES / "chart.png")
    subprocess.run([sys.executable, DOCS.parent / "examples" / "profiles.py", IMAGES / "profiles.png"], check=True)
