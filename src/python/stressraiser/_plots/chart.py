"""The design chart: Kt against r/d for several D/d."""

import os
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from .._base import pictures
from .._base.checks import check_number, refuse
from .._base.errors import RangeWarning, collecting_warnings, warn_all
from .._base.names import public
from .._formulas.formula import Formula
from .._formulas.kt import kt, shipped_case
from .._shapes.custom import Drawn, as_class, as_shape
from .._shapes.family import Family
from .._solver.model import depends_on_nu
from .sketch import sketch

if TYPE_CHECKING:
    from matplotlib.axes import Axes

RATIOS = (1.02, 1.05, 1.1, 1.2, 1.5, 2.0, 3.0)
_MOST_CURVES, _POINTS = 30, 200


@public
def chart(
    shape: Family | type[Family],
    load: str,
    *,
    ratios: Sequence[float] = RATIOS,
    angle: float | None = None,
    nu: float = 0.3,
    method: str | Formula = "fitted",
    title: str | None = None,
    path: str | os.PathLike[str] | None = None,
    ax: "Axes | None" = None,
    along: str | None = None,
    sizes: dict[str, float] | None = None,
) -> "Axes":
    """Draw Kt against r/d, with one curve for each D/d in `ratios`, and return the matplotlib axes.

    `shape` is a class, or one part, which is then marked on a curve of its own. `along` names another size for the
    horizontal axis. A shape without D and d gets one curve, against the ratio to its first size. The other sizes
    are those of the part, or for a class those in `sizes`. `path` saves a PNG, SVG or PDF. Curves are dotted where
    they leave the method's checked range, and end where the shape becomes impossible.
    """
    part = None if isinstance(shape, type) else as_shape(shape, "chart")
    if isinstance(part, Drawn):
        raise TypeError("a chart varies the sizes of a shape, and a Profile has none: make it a family")
    empty = (as_class(shape, "chart") if part is None else type(part))._empty()
    if path is not None:
        pictures.picture_format(path)
    if not 0 < len(ratios) <= _MOST_CURVES:
        raise ValueError(f"a chart takes from 1 to {_MOST_CURVES} ratios, not {len(ratios)}")
    refuse(~(np.asarray(ratios, dtype=float) > 1), "each ratio D/d", ratios, "must exceed 1")
    own_sizes = {} if part is None else dict(zip(part._fields, part._values, strict=True))
    if angle is not None and not ("angle" in empty._fields and own_sizes.get("angle", angle) == angle):
        raise ValueError("the angle is for a notch's class: a shoulder has none, and a part has its own")
    along = along or next(name for name in ("r", "hole", empty._fields[-1]) if name in empty._fields)
    if along not in empty._fields:
        raise ValueError(f"{empty._title()} has no size {along!r}, only {', '.join(empty._fields)}")
    over = next((name for name in ("d", *empty._fields) if name in empty._fields and name != along), None)
    stepped = over == "d" and "D" in empty._fields and along != "D"
    given = _sizes(empty, part, (sizes or {}) | ({} if angle is None else {"angle": angle}), along, over, stepped)
    unit = given[over] if over else 1.0

    def curve(ratio: float | None, shares: Any) -> tuple[Any, Any]:
        own = given | ({"D": ratio * unit} if ratio else {})
        return _curve(empty._with([shares * unit if name == along else own[name] for name in own]), load, method, nu)

    mark = None if part is None else (given[along] / unit, kt(part, load, method=method, nu=nu))
    least, widest = _span(empty, along, over, mark[0] if mark else None)
    shares = np.geomspace(least, widest, _POINTS)
    curves = {ratio: curve(ratio, shares) for ratio in (sorted(ratios, reverse=True) if stepped else [None])}
    if all(np.isnan(values).all() for values, _ in curves.values()):
        raise ValueError(f"no {empty._title()} on this chart is possible: check its other sizes, {given}")
    top = max(
        np.nanmax(values[min(np.searchsorted(shares, 0.02), np.flatnonzero(values > 0)[-1]) :])
        for values, _ in curves.values()
        if np.any(values > 0)
    )

    ax = pictures.detached_axes((9, 5)) if ax is None and path is not None else pictures.axes(ax)
    drawn = []
    for ratio, (values, checked) in curves.items():
        if np.any(values > 0):
            (line,) = ax.plot(shares, checked, label=f"D/d = {ratio:g}" if ratio else None, linewidth=1.4)
            ax.plot(shares, values, ":", color=line.get_color(), linewidth=1)
            drawn.append((ratio, line, values))
    if mark is not None:
        own = f"D/d = {given['D'] / unit:.3g}, " if stepped else ""
        if stepped:
            ax.plot(shares, curve(None, shares)[0], "--", color="black", linewidth=1)
        pictures.legend_below(ax, ax.plot(*mark, "o", color="black", label=f"this part: {own}Kt = {mark[1]:.3f}"))
        top = max(top, 1 + 1.2 * (mark[1] - 1))
    others = [name for name in given if name not in (along, over, "D" if stepped else "")]
    details = [f"{given[n]:g}°" if n == "angle" else f"{n}/{over} = {given[n] / unit:.3g}" for n in others]
    is_round = empty._with([shares * unit if name == along else given[name] for name in given])._is_round()
    if depends_on_nu(is_round, load):
        details.append(f"ν = {nu:g}")
    details.append(method if isinstance(method, str) else "formula")
    name = empty._caption()
    heading = f"{name} in {load} ({', '.join(details)})"
    xlabel, section = f"{along}/{over}" if over else along, empty._nominal_section
    ax.set(
        xlim=(0, widest),
        ylim=(1, top if stepped else 1.05 * top),
        xlabel=xlabel,
        ylabel=f"Kt, on the {section} section",
    )
    ax.set_title(heading if title is None else f"{pictures.plain_text(title)}\n{heading}", wrap=True)
    ax.grid(color="0.88")
    if stepped:
        _label_curves(ax, shares, drawn, mark)
    middle = (possible := shares[drawn[0][2] > 0])[3 * len(possible) // 4]
    typical = given | {along: float(middle * unit)} | ({"D": ratio * unit} if (ratio := drawn[0][0]) else {})
    sketch(ax.inset_axes([1.02, 0.4, 0.42, 0.6]), part or empty._with(list(typical.values())))
    if (layout := ax.figure.figure.get_layout_engine()) is not None:  # each pass makes only a part of the sketch's room
        for _ in range(2):
            layout.execute(ax.figure.figure)
    if path is not None:
        pictures.save(ax, path)
    return ax


def _label_curves(ax: Any, shares: Any, curves: list[Any], mark: Any) -> None:
    """Each label stands on its curve, where that is farthest from the others and clear of the labels before it."""
    (left, right), (bottom, top) = ax.get_xlim(), ax.get_ylim()
    places = np.array(
        [(shares - left) / (right - left) + 1j * (values - bottom) / (top - bottom) for *_, values in curves]
    )
    taken = [(mark[0] - left) / (right - left) + 1j * (mark[1] - bottom) / (top - bottom) if mark else -9j]
    for k, (ratio, line, values) in enumerate(curves):
        own, others = places[k], np.append(np.delete(places, k, axis=0), 9j)
        room = np.fmin.reduce(np.abs(own[:, None] - others), axis=1) + np.minimum(
            np.abs(own[:, None] - taken).min(axis=1), 0.09
        )
        is_inside = (np.abs(own.real - 0.5) < 0.45) & (np.abs(own.imag - 0.5) < 0.47)
        taken.append(own[best := np.argmax(np.where(is_inside, room, np.where(values > 0, -1, -2)))])
        text = f"D/d = {ratio:g}" if k == len(curves) - 1 else f"{ratio:g}"
        backing = {"facecolor": "white", "edgecolor": "none", "pad": 0.6}
        ax.text(
            shares[best],
            values[best],
            text,
            color=line.get_color(),
            ha="center",
            va="center",
            size=9,
            bbox=backing,
            clip_on=True,
        )


def _span(empty: Family, along: str, over: str | None, mark: float | None) -> tuple[float, float]:
    """Of the horizontal axis. In three dimensions it keeps to the tables, beyond which each point takes a solve."""
    for ratio in (ratio for table in empty._table_ratios for ratio in table):
        if (ratio.over, ratio.under) == (along, over) and ratio.low < ratio.high:
            return min(ratio.low, mark or ratio.low), max(ratio.high, mark or 0)
    return min(0.002, mark / 2) if mark else 0.002, max(0.3 if along == "r" else 0.9, 1.25 * (mark or 0))


def _sizes(
    empty: Family, part: Family | None, chosen: dict[str, float], along: str, over: str | None, stepped: bool
) -> dict[str, float]:
    """The part's; or those chosen, and for the rest a named shape's typical proportions."""
    if part is not None:
        return empty._bind(**dict(zip(empty._fields, part._single("mark one part")._values, strict=True)) | chosen)
    typical = dict(zip(empty._fields, empty._example, strict=False))
    unit = chosen.get(over, 1.0) if over else 1.0
    typical = {name: size * unit / typical[over] for name, size in typical.items() if over} | empty._defaults()
    free = {along: unit} | ({over: unit} if over else {}) | ({"D": 2 * unit} if stepped else {})
    if missing := [name for name in empty._fields if name not in free | typical | chosen]:
        raise TypeError(f"a chart of {empty._title()} needs {', '.join(missing)}: give a part, or sizes={{...}}")
    return {name: check_number(name, size) for name, size in empty._bind(**free | typical | chosen).items()}


def _curve(shapes: Family, load: str, method: Any, nu: float) -> tuple[Any, Any]:
    """Kt, and Kt where it is checked."""
    if not shipped_case(shapes, load, method):
        with collecting_warnings() as warnings:
            values = kt(shapes, load, method=method, nu=nu)
        warn_all(warning for warning in warnings if not isinstance(warning, RangeWarning))
        return values, values
    values, checked = [], []
    for row in np.broadcast(*shapes._values):
        with collecting_warnings() as warnings:
            values.append(kt(shapes._with(list(map(float, row))), load, method=method, nu=nu))
        checked.append(not warnings)
    return np.array(values), np.where(checked, values, np.nan)
