"""Hidden lines that were exploded into their dashes."""

import itertools
from collections.abc import Iterator

import numpy as np

from ..curves import Curve
from ..reading.joining import nodes_of
from ..reading.nearness import is_level, is_upright
from .sheet import Stroke

_FEWEST = 4  # dashes
_EVEN = 0.05  # of a dash's length


def with_dashed_lines(strokes: list[Stroke], gap: float) -> list[Stroke]:
    """A row of even dashes along the sheet or across it becomes one dashed line."""
    drawn = [own for own in dict.fromkeys(strokes) if own.style in ("solid", "dashed")]
    nodes = nodes_of([own.curve for own in drawn], gap)
    # The crests of fins make an even row too, but other lines go on from both their ends.
    is_loose = (np.bincount(nodes.ravel())[nodes] == 1).any(axis=1)
    straight = np.array([own.curve[:2] for own in drawn if own.curve.is_line]).reshape(-1, 2)
    taken, lines = set[Stroke](), list[Stroke]()
    for is_straight, along in ((is_level, 1), (is_upright, 1j)):
        loose = [own for own in itertools.compress(drawn, is_loose) if is_straight(own.curve, gap)]
        for row in _rows(loose, along, gap):
            for run, reach in _runs(row, along):
                taken.update(run)
                first, last = _ends(run[0], along)[0], _ends(run[-1], along)[1]
                ends = _carried_on(first, -along, reach, straight, gap), _carried_on(last, along, reach, straight, gap)
                lines.append(run[0]._replace(curve=Curve(*ends), style="dashed"))
    return [own for own in strokes if own not in taken] + lines


def _ends(stroke: Stroke, along: complex) -> list[complex]:
    return sorted(stroke.curve[:2], key=lambda point: (point / along).real)


def _rows(strokes: list[Stroke], along: complex, gap: float) -> list[list[Stroke]]:
    """Those that lie on one line and one layer, in their order."""
    rows = list[list[Stroke]]()
    for own in sorted(strokes, key=lambda own: (own.layer, (own.curve.start / along).imag)):
        first = rows[-1][0] if rows else None
        if first and first.layer == own.layer and ((own.curve.start - first.curve.start) / along).imag <= gap:
            rows[-1].append(own)
        else:
            rows.append([own])
    return [sorted(row, key=lambda own: (own.curve.at(0.5) / along).real) for row in rows if len(row) >= _FEWEST]


def _runs(row: list[Stroke], along: complex) -> Iterator[tuple[list[Stroke], float]]:
    """Each with the space between its dashes. The first and the last may be cut short or drawn out."""
    stops = np.array([[(end / along).real for end in _ends(own, along)] for own in row])
    lengths, spaces = stops[:, 1] - stops[:, 0], stops[1:, 0] - stops[:-1, 1]
    first = 0
    while first + _FEWEST <= len(row):
        last, dash, space = first + 1, lengths[first + 1], spaces[first]
        while last < len(spaces) and max(abs(lengths[last] - dash), abs(spaces[last] - space)) <= _EVEN * dash:
            last += 1
        is_run = last - first + 1 >= _FEWEST and 2 * _EVEN * dash < space <= (1 + _EVEN) * dash
        if is_run and max(lengths[first], lengths[last]) <= 2 * dash:
            yield row[first : last + 1], float(space)
            first = last
        first = first + 1 if is_run else max(first + 1, last - 1)


def _carried_on(end: complex, way: complex, reach: float, lines: np.ndarray, gap: float) -> complex:
    """To the line on which it was meant to end, if it stops in a space."""
    one, other = ((lines - end) / way).T
    is_across = (np.abs(one.real - other.real) <= gap) & (one.imag * other.imag <= gap**2)
    steps = one.real[is_across & (-gap <= one.real) & (one.real <= reach + gap)]
    return end + way * float(min(steps, default=0.0))
