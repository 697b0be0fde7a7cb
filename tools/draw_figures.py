"""Draw the manual's pictures of shapes, cracks, their growth, a chart, a report and the example profiles."""

import subprocess
import sys
import tempfile
from pathlib import Path
from random import Random
from typing import Any

import random_drawings
import stressraiser as sr
from doc_tables import DOCS
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Ellipse, Rectangle
from stressraiser._base.pictures import detached_axes
from stressraiser._cli import main as command_line
from stressraiser._outline.reading.picture import plot_reading
from stressraiser._plots.sketch import dimension, sketch
from stressraiser._shapes import NAMED

IMAGES = DOCS / "images"
METAL = {"facecolor": "#dbe4ee", "edgecolor": "black"}


def draw_shape(ax: Any, kind: Any) -> None:
    sketch(ax, kind._empty())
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


def draw_solids() -> None:
    figure = Figure(figsize=(11, 4), layout="constrained")
    shapes = sr.CrossHoledBar(40, 8), sr.KeyedBar(40, 12, 5, 0.8, 30)
    for ax, shape in zip(figure.subplots(1, 2), shapes, strict=True):
        sr.solve(shape, "torsion").plot(ax)
    figure.savefig(IMAGES / "solids.png", dpi=90)


def draw_growth() -> None:
    flaw = sr.crack.AtNotch(sr.ShoulderedBar(40, 30, 1.5), 0.5, 0.5)
    steel = sr.growth.Paris(6.9e-12, 3, threshold=3, length_unit="m")
    life = sr.growth.grow(flaw, "bending", steel, stress_range=200, ratio=0.1, toughness=25, length_unit="mm")
    figure = Figure(figsize=(10, 4), layout="constrained")
    sizes, fronts = figure.subplots(1, 2)
    life.plot(sizes)
    life.plot_fronts(fronts)
    figure.savefig(IMAGES / "growth.png", dpi=90)


def draw_life() -> None:
    part = sr.analyse(sr.Profile.steps([(60, 30), (50, 36), (60, 32)], radius=1.5))
    steel = sr.Material.estimated("steel", 900, surface_factor="machined", quiet=True)
    loads = sr.read_history(DOCS.parent / "examples" / "loads.csv", ["moment", "torque"])
    damage = part.damage(steel, history=loads, scale=1000)
    figure = Figure(figsize=(10, 3.6), layout="constrained")
    along, cycles = figure.subplots(1, 2)
    damage.plot(along)
    damage.plot_cycles(cycles)
    figure.savefig(IMAGES / "life.png", dpi=90)


def draw_report(example: str, name: str) -> None:
    """This needs Chromium."""
    with tempfile.TemporaryDirectory() as folder:
        page = Path(folder, "report.html")
        command_line(["check", str(DOCS.parent / "examples" / example), "-o", str(page)])
        if not page.exists():
            raise SystemExit(f"{example} gave no report")
        offline = "--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND"
        picture = f"--screenshot={IMAGES / name}", "--window-size=1000,1100", "--hide-scrollbars"
        subprocess.run(["chromium", "--headless", "--no-sandbox", *offline, *picture, page.as_uri()], check=True)


def draw_reading() -> None:
    """A shaft with a keyway, a cross hole, broken-out centre holes, and a thread that needs a factor."""
    steps = [(0.0, 55.0, 30), (55.0, 120.0, 40), (120.0, 175.0, 35), (175.0, 230.0, 25)]
    style = {
        "unit": "mm", "scale": 1, "view": "outside", "chords": 0, "sharp": False, "turn": 0, "origin": 0,
        "edges": True, "centre line": True, "keyway": "from above", "cross hole": "end on", "centre hole": True,
        "broken out": True, "exploded dimension": True, "end view": False, "layer": "0", "in a block": False,
        "frame": False,
    }  # fmt: skip
    shaft = random_drawings.Shaft(steps, [1.6, 2, 2, 0], chamfer=1, keyway=1, cross_hole=2)
    draughtsman = random_drawings.Draughtsman(shaft, Random(0), style)
    draughtsman.line(195 + 11j, 230 + 11j, sides=(1, -1))
    draughtsman.line(195 - 12.5j, 195 + 12.5j)
    with tempfile.TemporaryDirectory() as folder:
        draughtsman.draw(path := Path(folder, "shaft.dxf"))
        ax = plot_reading(sr.Profile.from_dxf(path), detached_axes((9, 3.6)))
    ax.set_ylim(-32, 32)
    ax.figure.savefig(IMAGES / "reading.png", dpi=100, bbox_inches="tight")


if __name__ == "__main__":
    sheet(draw_shape, sorted(NAMED.values(), key=lambda kind: not kind._is_standard), 5, 7, "shapes.png")
    sheet(
        draw_crack, ["Embedded", "Plate", "Bar", "BarEmbedded", "PipeCircumferential", "PipeAxial"], 3, 7, "cracks.png"
    )
    draw_growth()
    draw_life()
    draw_solids()
    draw_reading()
    draw_report("gearbox.toml", "report.png")
    draw_report("countershaft.toml", "shaft-report.png")
    sr.chart(sr.ShoulderedBar(40, 30, 1.5), "bending", path=IMAGES / "chart.png")
    subprocess.run([sys.executable, DOCS.parent / "examples" / "profiles.py", IMAGES / "profiles.png"], check=True)
