"""The contours that the named shapes are made of.

A surface is a list of stops from left to right. A stop is (x, y, radius), reached from the one before by a line if
the radius is 0, and else by a concave arc.
"""

import math
from collections.abc import Sequence
from typing import TypeAlias

from .. import _core
from .._outline.drawing import Drawing
from .._outline.segments import Row

Surface: TypeAlias = list[tuple[float, float, float]]


def wall(x: float, root: float, top: float, r: float, angle: float = 0.0) -> Surface:
    """From a root that is level at x, up an arc and a flank that leans angle / 2 degrees from the vertical."""
    sweep, depth = math.radians(90 - angle / 2), top - root
    sine, cosine, rise = math.sin(sweep), math.sin(math.radians(angle / 2)), 2 * r * math.sin(sweep / 2) ** 2
    flank = (depth - rise) / sine
    # So short a flank differs from the arc's own continuation by under 1e-8, but would need many panels.
    if flank < 1e-4 * r * sweep:
        return [(x, root, 0.0), (x + math.sqrt(depth * (2 * r - depth)), top, r)]
    foot = [(x + r * sine, root + rise, r)] if r else []
    return [(x, root, 0.0), *foot, (x + r * sine + flank * cosine, top, 0.0)]


def reflected(surface: Surface) -> Surface:
    """The mirror image in x = 0."""
    radii = [radius for _, _, radius in surface[1:]] + [0.0]
    return [(-x, y, radius) for (x, y, _), radius in zip(surface[::-1], radii[::-1], strict=True)]


def notch(root: float, top: float, r: float, angle: float, tilt: float = 0.0) -> Surface:
    """`tilt` leans the mouth of a sharp notch towards +x."""
    return reflected(wall(0.0, root, top, r, angle - 2 * tilt)) + wall(0.0, root, top, r, angle + 2 * tilt)[1:]


def _rows(surface: Surface, margin: float, floor: float | None, centre: float) -> list[Row]:
    """A loop along the surface, and back along a level floor or else along the surface's image in y = centre."""
    xs = [x for x, _, _ in surface]
    left, right = min(xs) - margin, max(xs) + margin
    stops = [(left, surface[0][1], 0.0), *surface, (right, surface[-1][1], 0.0)]
    if floor is None:
        radii = [radius for _, _, radius in stops[1:]] + [0.0]
        stops += [(x, 2 * centre - y, radius) for (x, y, _), radius in zip(stops[::-1], radii[::-1], strict=True)]
    else:
        stops += [(right, floor, 0.0), (left, floor, 0.0)]
    return [
        (x0, y0, x, y, radius) if radius else (x0, y0, x, y)
        for (x0, y0, _), (x, y, radius) in zip(stops, stops[1:] + stops[:1], strict=True)
    ]


def _margin(surface: Surface) -> float:
    return 4 * max(y for _, y, _ in surface) + surface[-1][0] - surface[0][0]


def bar(surface: Surface, bore: float = 0.0) -> Drawing:
    loops = [_rows(surface, _margin(surface), bore / 2, 0.0)]
    return Drawing(_core.Outline(loops, True, True, False), loops, True)


def plate(surface: Surface, back: float | None = None, holes: Sequence[Row] = ()) -> Drawing:
    """Symmetric about y = 0, unless it has a straight edge at y = back."""
    loops = [_rows(surface, _margin(surface), back, 0.0), *([hole] for hole in holes)]
    return Drawing(_core.Outline(loops, True, False, False), loops, False)


def half_plane(surface: Surface, depth: float, breadths: float) -> Drawing:
    """A symmetric plate so wide that it stands in for one. The nominal stress is that far to the left."""
    width = breadths * max(depth, *(abs(x) for x, _, _ in surface))
    loops = [_rows(surface, width, None, -width)]
    return Drawing(
        _core.Outline(loops, True, False, False), loops, False, ends="drawn", net_section=-width, feature=depth
    )
