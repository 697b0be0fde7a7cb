"""Chords that follow an arc become that arc."""

import cmath
import math
from collections import defaultdict
from collections.abc import Callable, Iterator

import numpy as np

from ..curves import Curve
from ..reading.nearness import paths
from .sheet import Stroke

_SHARPEST = math.radians(46)  # two chords to a quarter turn
_SHARPEST_ALONE = math.radians(31)  # without a tangent line at an end: a polygon of under 12 sides is meant as one
_UNEVEN = 2.5  # the most that two chords of one arc differ in length

_Path = list[tuple[int, Curve]]


def with_arcs(strokes: list[Stroke], gap: float) -> tuple[list[Stroke], int]:
    """And how many arcs were made."""
    groups = defaultdict(list)
    for stroke in dict.fromkeys(strokes):
        groups[stroke.style, stroke.is_chosen].append(stroke)
    found, count = [], 0
    for group in groups.values():
        replaced = set[int]()
        for path in paths([stroke.curve for stroke in group], gap, _SHARPEST):
            for run, arc in _arcs(path, gap):
                replaced.update(k for k, _ in run)
                found.append(group[run[0][0]]._replace(curve=arc))
                count += 1
        found += [stroke for k, stroke in enumerate(group) if k not in replaced]
    return (found, count) if count else (strokes, 0)


def _length(curve: Curve) -> float:
    return abs(curve.end - curve.start)


def _turn(curve: Curve, after: Curve) -> float:
    return cmath.phase(after.velocity(0) / curve.velocity(1))


def _arcs(path: _Path, gap: float) -> Iterator[tuple[_Path, Curve]]:
    if len(path) < 2:
        return
    curves = [curve for _, curve in path]
    is_closed = abs(curves[0].start - curves[-1].end) <= gap

    def is_as_long(k: int) -> bool:
        return abs(_length(curves[k]) - _length(curves[k - 1])) <= 0.01 * _length(curves[k]) + 0.6 * gap

    def bend(k: int) -> float:
        k %= len(curves)
        return _turn(curves[k - 1], curves[k]) / (_length(curves[k - 1]) + _length(curves[k]))

    def bends_alike(k: int) -> bool:
        """Where an arc meets a tangent line, the bend is half of the arc's own or less."""
        is_even = 1 / _UNEVEN < _length(curves[k]) / _length(curves[k - 1]) < _UNEVEN
        return is_even and any(abs(bend(k) - bend(k + step)) < 0.1 * abs(bend(k)) for step in (-1, 1))

    taken = set[int]()
    for goes_on in (is_as_long, bends_alike):
        for run in _runs(curves, is_closed, taken, goes_on):
            before = curves[run[0] - 1] if is_closed or run[0] > 0 else None
            after = curves[(run[-1] + 1) % len(curves)] if is_closed or run[-1] + 1 < len(curves) else None
            if arc := _arc_through([curves[k] for k in run], before, after, gap):
                taken.update(run)
                yield [path[k] for k in run], arc


def _runs(curves: list[Curve], is_closed: bool, taken: set[int], goes_on: Callable[[int], bool]) -> list[list[int]]:
    """`goes_on` says whether a chord belongs with the one before it."""
    count = len(curves)
    is_free = [curve.is_line and k not in taken for k, curve in enumerate(curves)]
    links = [(k > 0 or is_closed) and is_free[k] and is_free[k - 1] and goes_on(k) for k in range(count)]
    first = links.index(False) if False in links else 0
    runs = list[list[int]]()
    for k in (*range(first, count), *range(first)):
        if links[k] and runs:
            runs[-1].append(k)
        else:
            runs.append([k])
    return [run for run in runs if len(run) > 1]


def _arc_through(chords: list[Curve], before: Curve | None, after: Curve | None, gap: float) -> Curve | None:
    points = np.array([*(chord.start for chord in chords), chords[-1].end])
    local = points - points.mean()
    columns = np.column_stack([2 * local.real, 2 * local.imag, np.ones(len(local))])
    x, y, _ = np.linalg.lstsq(columns, np.abs(local) ** 2)[0]
    spokes = local - complex(x, y)
    radius = float(np.abs(spokes).mean())
    steps = np.angle(spokes[1:] * spokes[:-1].conj())
    sweep, widest = float(steps.sum()), float(np.abs(steps).max())
    sag = radius * (1 - math.cos(min(abs(sweep), math.pi) / 2))
    stray = float(np.abs(np.abs(spokes) - radius).max())
    if stray > min(gap, 0.1 * sag) or sag < gap or steps.min() * steps.max() <= 0 or abs(sweep) > math.tau + 1e-3:
        return None
    if abs(sweep) > math.tau - 1e-3:
        centre = complex(points.mean()) + complex(x, y)
        return Curve.conic(centre, radius, 1j * radius, 0.0, math.tau) if widest < _SHARPEST_ALONE else None
    arc = Curve.bent(chords[0].start, chords[-1].end, sweep)
    kinks = [_turn(before, arc) if before else math.pi, _turn(arc, after) if after else math.pi]
    tangents = sum(abs(kink) < 0.1 * widest + gap / radius for kink in kinks)
    # A few lines lie on a circle by chance, so the fewer they are, the more their neighbours must bear it out.
    needed = 2 if len(chords) == 2 else 1 if len(chords) == 3 or widest > _SHARPEST_ALONE else 0
    return arc if tangents >= needed else None
