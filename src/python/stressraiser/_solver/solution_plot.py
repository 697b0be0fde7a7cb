"""The picture of a solved part."""

from typing import TYPE_CHECKING, Any

import numpy as np

from .._outline import section
from .._outline.curves import Curve, as_curves, box, kinks, pairs
from .._outline.profile import Profile

if TYPE_CHECKING:
    from .solution import Solution


def plot(solution: "Solution", ax: Any) -> Any:
    drawing = solution._model.drawing
    loops = as_curves(drawing.loops, drawing.bounded)
    # Frame the features: the plain lengths on either side say nothing.
    low, high = box(loops[0])
    features = [curve for loop in loops for curve in loop if not curve.is_line]
    features += [
        Curve(curve.end, curve.end)
        for loop in loops
        for curve, kink in zip(loop, kinks(loop), strict=True)
        if kink and low.real < curve.end.real < high.real
    ]
    if drawing.feature:  # only the near edge of a half-plane's stand-in
        features = [curve for curve in features if curve.start.imag > (low.imag + high.imag) / 2]
    first, last = box(features or loops[0])
    margin = 0.5 * max((last - first).real, (last - first).imag) * (1 + 0.5j)
    if not drawing.bounded:
        corners = [first - 9 * margin.real * (1 + 1j), last + 9 * margin.real * (1 + 1j)]
        corners = [
            corners[0],
            complex(corners[1].real, corners[0].imag),
            corners[1],
            complex(corners[0].real, corners[1].imag),
        ]
        loops.insert(0, [Curve(start, end) for start, end in pairs(corners)])  # type: ignore[arg-type]

    def principal(places: Any) -> Any:
        return np.minimum(solution.stress(places.view(float).reshape(-1, 2)).principal, solution.kt)

    window = first - margin, last + margin
    section.fill(ax, loops, principal, window, complex(*solution.peak), "principal stress / nominal stress")
    if drawing.is_round and window[0].imag < 0:
        section.centre_line(ax)
    section.label_axes(ax, solution.geometry.unit if isinstance(solution.geometry, Profile) else None)
    ax.set_title(f"{solution.load.capitalize()}: Kt = {solution.kt:.4g} at the circle")
    return ax
