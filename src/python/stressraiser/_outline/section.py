"""A part's section, plain or filled with a stress."""

from collections.abc import Callable
from typing import Any

import numpy as np

from .._base.extras import optional_import
from .._base.pictures import plain_text
from .curves import Loop, polygon_of

METAL = "#dbe4ee"
COLOURS = "turbo"
_DEPTHS = 0.02 * 1.9 ** np.arange(9)  # below a notch, over its radius


def outline(ax: Any, loops: list[Loop], **style: Any) -> Any:
    """The loops have the body on their left."""
    paths, patches = (optional_import(f"matplotlib.{name}", "plot") for name in ("path", "patches"))
    closed = (np.append(polygon := polygon_of(loop), polygon[0]) for loop in loops)
    path = paths.Path.make_compound_path(*(paths.Path(own.view(float).reshape(-1, 2), closed=True) for own in closed))
    return ax.add_patch(patches.PathPatch(path, **{"facecolor": METAL, "edgecolor": "black", "linewidth": 1} | style))


def whole_view(ax: Any, loops: list[Loop], is_round: bool) -> None:
    """A round part's section on both sides of its axis."""
    for side in (1j, -1j) if is_round else (1j,):
        own = [[curve.mapped(1, side) for curve in loop] for loop in loops]
        outline(ax, own, edgecolor=METAL)
        for curve in (curve for loop in own for curve in loop if not is_round or curve.at(0.5).imag):
            points = np.append(curve.points(), curve.end)
            ax.plot(points.real, points.imag, color="black", linewidth=1)
    if is_round:
        centre_line(ax)


def centre_line(ax: Any) -> None:
    ax.axhline(0, linestyle="-.", color="0.4", linewidth=0.8)


def label_axes(ax: Any, unit: str | None) -> None:
    ax.set(**{f"{name}label": plain_text(f"{name}, {unit}" if unit else name) for name in "xy"})


def _places(loops: list[Loop], low: complex, high: complex) -> Any:
    """A grid, the surface, and layers under the notches, where the stress changes fastest."""
    size = high - low
    columns = int(np.clip(28 * np.sqrt(size.real / size.imag), 12, 90))
    x, y = np.linspace(low.real, high.real, columns), np.linspace(low.imag, high.imag, 800 // columns + 4)
    found = [(x + 1j * y[:, None]).ravel()]
    for curve in (curve for loop in loops for curve in loop):
        if curve.is_line:
            ends = np.geomspace(1e-3, 1, 22) * min(abs(size / (curve.end - curve.start)), 1)
            crossings = [
                ((own - start) / step)
                for own, start, step in zip(
                    (x, y), *((p.real, p.imag) for p in (curve.start, curve.end - curve.start)), strict=True
                )
                if step
            ]
            shares = np.concatenate([[0], ends, 1 - ends, *crossings])
            found.append(curve.at(shares[(shares >= 0) & (shares <= 1)]))
            continue
        shares = np.linspace(0, 1, 3 + int(14 * abs(curve.turn)))
        found.append(curve.at(shares))
        for share in shares[::2].tolist() if curve.turn < 0 else ():
            found.append(curve.at(share) + 1j * curve.velocity(share) / abs(curve.turn) * _DEPTHS)
    places = np.concatenate(found)
    near = np.abs((places - (low + high) / 2).view(float).reshape(-1, 2)) <= 0.55 * np.array([size.real, size.imag])
    return places[near.all(axis=1)]


def fill(
    ax: Any,
    loops: list[Loop],
    stress_at: Callable[[Any], Any],
    window: tuple[complex, complex],
    peak: complex,
    label: str,
) -> Any:
    """`stress_at` takes complex points, and gives NaN outside the part."""
    low, high = window
    places = np.unique(np.append(_places(loops, low, high), peak))
    values = stress_at(places)
    places, values = places[known := np.isfinite(values)], values[known]
    colours = ax.tripcolor(places.real, places.imag, values, shading="gouraud", cmap=COLOURS, rasterized=True)
    colours.set_clim(min(0, values.min()), values.max())
    outline(ax, loops, zorder=0, edgecolor="none")
    colours.set_clip_path(outline(ax, loops, facecolor="none", zorder=2))
    ax.plot(peak.real, peak.imag, "o", markersize=11, markerfacecolor="none", color="black")
    ax.set(xlim=(low.real, high.real), ylim=(low.imag, high.imag), aspect="equal")
    ax.locator_params(axis="x", nbins=5)
    ax.figure.colorbar(colours, cax=ax.inset_axes([1.04, 0, 0.035, 1]), label=label)
    return colours
