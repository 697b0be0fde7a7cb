"""A shape's typical proportions, with each size where its name says it is."""

from typing import Any

import numpy as np

from .._base.extras import optional_import
from .._outline import section
from .._outline.curves import as_curves, box
from .._shapes.family import Family, Named

_INK = "tab:blue"
_POINTER = {"arrowstyle": "->", "color": _INK}


def dimension(ax: Any, start: tuple[float, float], end: tuple[float, float], label: str) -> None:
    ax.annotate("", start, end, arrowprops={"arrowstyle": "<->", "shrinkA": 0, "shrinkB": 0, "color": _INK})
    middle, upright = np.mean([start, end], axis=0), start[0] == end[0]
    ax.annotate(label, middle, (3, 2), textcoords="offset points", color=_INK, ha="left" if upright else "center")


def sketch(ax: Any, shape: Family) -> None:
    """A user's family has no typical sizes, so it is drawn as it is, and bare."""
    ax.set_axis_off()
    ax.set_aspect("equal")
    if isinstance(shape, Named):
        shape = type(shape)(*shape._example)
    sizes = dict(zip(shape._fields, shape._values, strict=True))
    if shape._dimensions == 3:
        return _cut_bar(ax, sizes)
    drawing = shape._drawing()
    loops = as_curves(drawing.loops, drawing.bounded)
    section.whole_view(ax, loops, drawing.is_round)
    low, high = box(loops[0])
    if isinstance(shape, Named):
        return _dimensions(ax, shape, sizes, high.imag)
    first, last = box([curve for loop in loops for curve in loop if not curve.is_line] or loops[0])
    bottom = -high.imag if drawing.is_round else low.imag
    reach = (high.imag - bottom) / 2
    ax.set(xlim=(first.real - reach, last.real + reach), ylim=(bottom - reach / 9, high.imag + reach / 9))


def _dimensions(ax: Any, shape: Named, sizes: dict[str, float], top: float) -> None:
    endless, is_edge = shape._nominal("tension") is None, shape._one_sided
    middle, root = (top / 2 if is_edge else -8 if endless else 0), sizes.get("d", 0.0) * (1 if is_edge else 0.5)
    ax.set(xlim=(-27, 27), ylim=(middle - 23, middle + 27))
    across = {"D": 22, "d": 0 if shape._is_notch or "width" in sizes else -18, "bore": 9, "hole": 0}
    for name in (name for name in across | {"width": 0} if name in sizes and (name != "width" or "hole" in sizes)):
        x = across.get(name, 20)
        dimension(ax, (x, 0 if is_edge else -sizes[name] / 2), (x, sizes[name] / (1 if is_edge else 2)), name)
    if endless:
        ax.plot([0, 16], [0, 0], ":", color="0.4")
        dimension(ax, (14, 0), (14, top), "depth")
    elif "depth" in sizes:
        root -= sizes["depth"]
        ax.annotate("depth", (-3, root + 0.6), (-20, root + 4), color=_INK, arrowprops=_POINTER)
        dimension(ax, (sizes["r"] - sizes["length"], top + 2), (sizes["r"], top + 2), "length")
    if "r" in sizes:
        arc = sizes.get("width", 2 * sizes["r"]) / 2 - 0.3 * sizes["r"]
        ax.annotate("r", (arc, root + 0.3 * sizes["r"]), (arc + 4, root - 4), color=_INK, arrowprops=_POINTER)
    if "angle" in sizes or "width" in sizes and "r" in sizes:
        name, half = ("angle", 4.0) if "angle" in sizes else ("width", sizes["width"] / 2)
        dimension(ax, (-half, top + 1.5), (half, top + 1.5), name)


def _cut_bar(ax: Any, sizes: dict[str, float]) -> None:
    """A slot is seen from above and then from the end. A hole is shown in the section of a tube."""
    patches, radius = optional_import("matplotlib.patches", "plot"), sizes["D"] / 2
    metal, void = ({"facecolor": colour, "edgecolor": "black"} for colour in (section.METAL, "white"))
    ax.add_patch(patches.Rectangle((-99, -radius), 198, 2 * radius, **metal))
    if "hole" in sizes:
        half, bore = sizes["hole"] / 2, 0.45 * radius
        for corner, size in (((-half, -radius), (2 * half, 2 * radius)), ((-99, -bore), (198, 2 * bore))):
            ax.add_patch(patches.Rectangle(corner, *size, **void))
        dimension(ax, (-half, radius + 1.5), (half, radius + 1.5), "hole")
        dimension(ax, (-20, -bore), (-20, bore), "bore")
        dimension(ax, (20, -radius), (20, radius), "D")
        ax.set(xlim=(-27, 27), ylim=(-23, 27))
        return
    half, reach, centre = sizes["width"] / 2, sizes["length"] / 2, -2.4 * radius
    rounded = {"boxstyle": f"round,pad=0,rounding_size={half}"}
    ax.add_patch(patches.FancyBboxPatch((-reach, -half), 2 * reach, 2 * half, **rounded, **void))
    dimension(ax, (-reach, half + 3), (reach, half + 3), "length")
    dimension(ax, (-reach / 2, -half), (-reach / 2, half), "width")
    dimension(ax, (reach + 8, -radius), (reach + 8, radius), "D")
    bar, floor = ax.add_patch(patches.Circle((0, centre), radius, **metal)), centre + radius - sizes["depth"]
    ax.add_patch(patches.Rectangle((-half, floor), 2 * half, radius, **void)).set_clip_path(bar)
    ax.plot([-half, half], [centre + radius] * 2, color="white", linewidth=5, solid_capstyle="butt")
    ax.annotate("depth", (-half, floor + sizes["depth"] / 2), (-2.1 * radius, floor), color=_INK, arrowprops=_POINTER)
    ax.annotate("r", (half, floor), (half + 4, floor - 10), color=_INK, arrowprops=_POINTER)
    ax.set(xlim=(-2.2 * radius, 2.2 * radius), ylim=(centre - 1.1 * radius, 1.1 * radius))
