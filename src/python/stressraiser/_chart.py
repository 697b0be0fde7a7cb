"""The design chart: Kt against r/d for several D/d."""

import os
from collections.abc import Sequence
from typing import Any

import numpy as np

from . import _plotting
from ._checks import refuse
from ._errors import collecting_warnings
from ._geometry import Part
from ._kt import covered_case, kt

RATIOS = (1.02, 1.05, 1.1, 1.2, 1.5, 2.0, 3.0)
_MOST_CURVES = 30


def chart(
    shape: type[Part] | Part,
    load: str,
    *,
    ratios: Sequence[float] = RATIOS,
    angle: float | None = None,
    nu: float = 0.3,
    method: str = "fitted",
    title: str | None = None,
    path: str | os.PathLike[str] | None = None,
    ax: Any = None,
) -> Any:
    """Draw one curve for each D/d in `ratios`, and return the matplotlib axes.

    `shape` is a class, or one part, which is then marked on a curve of its own. `path` saves a PNG, SVG or PDF.
    Curves are dotted where they leave the method's checked range.
    """
    part = None if isinstance(shape, type) else shape
    case = covered_case(shape if part is None else type(part), load, method)
    if path is not None:
        _plotting.picture_format(path)
    if not 0 < len(ratios) <= _MOST_CURVES:
        raise ValueError(f"a chart takes from 1 to {_MOST_CURVES} ratios, not {len(ratios)}")
    refuse(~(np.asarray(ratios, dtype=float) > 1), "each ratio D/d", ratios, "must exceed 1")
    if angle is not None and not (case.has_angle and getattr(part, "angle", angle) == angle):
        raise ValueError("the angle is for a notch's class: a shoulder has none, and a part has its own")
    angles = [getattr(part, "angle", 60.0 if angle is None else angle)] * case.has_angle

    def curve(ratio: float, radii: Any) -> tuple[Any, Any]:
        values, checked = [], []
        for radius in radii:
            with collecting_warnings() as warnings:
                values.append(kt(case.kind(ratio, 1.0, radius, *angles), load, method=method, nu=nu))
            checked.append(not warnings)
        return np.array(values), np.where(checked, values, np.nan)

    mark = None if part is None else (part._single("mark one part").r / part.d, kt(part, load, method=method, nu=nu))
    widest = max(0.3, 1.25 * mark[0]) if mark else 0.3
    radii = np.geomspace(min(0.002, mark[0] / 2) if mark else 0.002, widest, 200)
    curves = {ratio: curve(ratio, radii) for ratio in sorted(ratios, reverse=True)}
    top = max(float(np.interp(0.02, radii, values)) for values, _ in curves.values())

    ax = _plotting.detached_axes() if ax is None and path is not None else _plotting.axes(ax)
    for ratio, (values, checked) in curves.items():
        (line,) = ax.plot(radii, checked, label=f"D/d = {ratio:g}", linewidth=1.4)
        ax.plot(radii, values, ":", color=line.get_color(), linewidth=1)
    if part is not None and mark is not None:
        ax.plot(radii, curve(part.D / part.d, radii)[0], "--", color="black", linewidth=1)
        ax.plot(*mark, "o", color="black", label=f"this part: D/d = {part.D / part.d:.3g}, Kt = {mark[1]:.3f}")
        top = max(top, 1 + 1.2 * (mark[1] - 1))
    details = "".join(f"{value:g}°, " for value in angles) + f"ν = {nu:g}, " * case.depends_on_nu + method
    heading = f"{case.shape.replace('-', ' ').capitalize()} in {load} ({details})"
    ax.set(xlim=(0, widest), ylim=(1, top), xlabel="r/d", ylabel="Kt, on the net section")
    ax.set_title(heading if title is None else f"{_plotting.plain_text(title)}\n{heading}")
    ax.grid(color="0.88")
    ax.legend()
    if path is not None:
        _plotting.save(ax, path)
    return ax
