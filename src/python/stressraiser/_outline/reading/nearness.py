"""How curves lie to each other, to within the gap that a drawing may leave."""

import cmath
import itertools
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..curves import Curve, Loop, box, polygon_of
from .joining import nodes_of

Points: TypeAlias = NDArray[np.complex128]
Span: TypeAlias = tuple[float, float]
_CHORDS_OF_ELLIPSE = 400


def is_level(curve: Curve, gap: float, y: float | None = None) -> bool:
    y = curve.start.imag if y is None else y
    return curve.is_line and abs(curve.start.imag - y) <= gap and abs(curve.end.imag - y) <= gap


def is_upright(curve: Curve, gap: float) -> bool:
    return curve.is_line and abs((curve.end - curve.start).real) <= gap


def is_whole(curve: Curve) -> bool:
    """A circle or an ellipse."""
    return abs(curve.turn) > cmath.tau - 1e-9


def span(curves: Iterable[Curve]) -> Span:
    low, high = box(curves)
    return low.real, high.real


def overlap(one: Span, other: Span) -> float:
    return min(one[1], other[1]) - max(one[0], other[0])


def samples(curves: Iterable[Curve], count: int) -> Points:
    """[curve, point], with both ends."""
    shares = np.linspace(0, 1, count)
    return np.array([curve.at(shares) for curve in curves], dtype=complex).reshape(-1, count)


def _to_chord(points: Points, start: complex | Points, end: complex | Points) -> NDArray[np.float64]:
    chord = end - start
    shares = np.clip(((points - start) * np.conj(chord)).real / (np.abs(chord) ** 2 + 1e-300), 0, 1)
    return np.asarray(np.abs(points - start - shares * chord))


def _to_curve(points: Points, curve: Curve) -> NDArray[np.float64]:
    if curve.is_line:
        return _to_chord(points, curve.start, curve.end)
    if not curve.is_circular:
        stops = samples([curve], _CHORDS_OF_ELLIPSE)[0]
        return _to_chord(points[..., None], stops[:-1], stops[1:]).min(axis=-1)
    is_abreast = np.abs(np.angle((points - curve.centre) / (curve.at(0.5) - curve.centre))) <= abs(curve.turn) / 2
    to_ends = np.minimum(np.abs(points - curve.start), np.abs(points - curve.end))
    return np.where(is_abreast, np.abs(np.abs(points - curve.centre) - abs(curve.major)), to_ends)


def distances(points: ArrayLike, curves: Iterable[Curve]) -> NDArray[np.float64]:
    """From each point to the nearest curve."""
    places = np.asarray(points, dtype=complex)
    least = np.full(places.shape, np.inf)
    for curve in curves:
        least = np.minimum(least, _to_curve(places, curve))
    return least


def are_inside(points: ArrayLike, loop: Loop) -> NDArray[np.bool_]:
    """By the crossings of a ray. Arcs count as their chords of three degrees."""
    places, corners = np.asarray(points, dtype=complex), polygon_of(loop).tolist()
    inside = np.zeros(places.shape, dtype=bool)
    for start, end in zip(corners, [*corners[1:], corners[0]], strict=True):
        if start.imag != end.imag:
            x = start.real + (places.imag - start.imag) * (end - start).real / (end - start).imag
            inside ^= ((start.imag > places.imag) != (end.imag > places.imag)) & (places.real < x)
    return inside


def height_at(loop: Loop, x: float, gap: float) -> float:
    """Of its highest point there; at a step, of the higher side."""
    heights = [curve.at(t).imag for curve in loop for t in curve.crossings(x)]
    return max([*heights, *(curve.end.imag for curve in loop if abs(curve.end.real - x) <= gap)], default=0.0)


def paths(curves: Sequence[Curve], gap: float, sharpest: float) -> list[list[tuple[int, Curve]]]:
    """Curves that follow each other end to end, each with its position. Where several meet, the straightest go on."""
    if not curves:
        return []
    meeting = defaultdict(list)
    for k, nodes in enumerate(nodes_of(list(curves), gap).tolist()):
        for end, node in enumerate(nodes):
            meeting[node].append((k, end))

    def outwards(own: tuple[int, int]) -> complex:
        return curves[own[0]].velocity(own[1]) * (1 if own[1] else -1)

    links: dict[tuple[int, int], tuple[int, int]] = {}
    for ends in meeting.values():
        pairs = itertools.combinations(ends[:8], 2)  # more than that meet only in a star, which is no path
        for turn, one, other in sorted((abs(cmath.phase(-outwards(a) / outwards(b))), a, b) for a, b in pairs):
            if turn <= sharpest and one not in links and other not in links:
                links[one], links[other] = other, one

    found, seen = [], set[int]()
    starts = [(k, end) for k in range(len(curves)) for end in (0, 1)]
    for start in sorted(starts, key=lambda own: own in links):  # open paths first, from a loose end
        path = []
        entry: tuple[int, int] | None = start
        while entry is not None and entry[0] not in seen:
            k, end = entry
            seen.add(k)
            path.append((k, curves[k].reversed() if end else curves[k]))
            entry = links.get((k, 1 - end))
        if path:
            found.append(path)
    return found
