"""The signs of a surface's finish and of a datum, which stand on the outline in plain lines."""

import cmath
import itertools
import math
from collections import defaultdict

from ..curves import Curve
from ..reading.joining import nodes_of
from ..reading.nearness import distances
from .sheet import Stroke

_MOST_LINES = 10  # of one sign
_MOST_TRIED = 200
_ANGLE = math.radians(3)


def without_symbols(strokes: list[Stroke], gap: float) -> list[Stroke]:
    """A sign is a few lines that share no end with any other, and stand on the side of one."""
    solid = [own for own in dict.fromkeys(strokes) if own.style == "solid"]
    if not solid:
        return strokes
    nodes, meeting = nodes_of([own.curve for own in solid], gap).tolist(), defaultdict(list)
    for k, ends in enumerate(nodes):
        for node, curve in zip(ends, (solid[k].curve, solid[k].curve.reversed()), strict=True):
            meeting[node].append((k, curve))

    def joined_to(first: int) -> list[int]:
        found = [first]
        for k in found:
            found += sorted({other for node in nodes[k] for other, _ in meeting[node]}.difference(found))
            if len(found) > _MOST_LINES:
                return []
        return found

    signs = set[Stroke]()
    forks = (own for own in meeting.values() if len(own) in (2, 3))
    seeds = ((own[0][0], base) for own in forks if (base := _base([curve for _, curve in own])))
    for first, base in itertools.islice(seeds, _MOST_TRIED):
        if members := {solid[k] for k in joined_to(first)}:
            others = [own.curve for own in solid if own not in members]
            if others and distances(base, others).max() <= 3 * gap:
                signs |= members
    return [own._replace(style="aid") if own in signs else own for own in strokes]


def _base(lines: list[Curve]) -> list[complex]:
    """Points of the line on which they would stand, if these lines from one point are a sign's."""
    if not all(own.is_line for own in lines):
        return []
    tip = lines[0].start
    for short, long, *stem in itertools.permutations(own.end - own.start for own in lines):
        if not short or not long:
            return []
        opening, middle = abs(cmath.phase(long / short)), short / abs(short) + long / abs(long)
        if not stem and abs(opening - math.pi / 3) <= _ANGLE and 1.5 < abs(long / short) < 3:  # ISO 1302's tick
            return [tip + side * 0.05j * middle * abs(short) for side in (1, -1)]
        is_triangle = abs(abs(long / short) - 1) < 0.02 and math.pi / 4 < opening <= math.pi / 2 + _ANGLE
        if stem and is_triangle and abs(cmath.phase(-stem[0] / middle)) <= _ANGLE:  # a datum's
            return [tip + short, tip + (short + long) / 2, tip + long]
    return []
