"""The plain stretches of a part, where it is a bar, a tube or a strip of one section and can be cut."""

import itertools
from typing import NamedTuple

from .curves import Loop, box


class Stretch(NamedTuple):
    first: float  # x
    last: float
    low: float  # y
    high: float


def plain_stretches(loops: list[Loop]) -> list[Stretch]:
    """From left to right."""
    low, high = box(loops[0])
    slack, spans = 1e-9 * (high - low).real, []
    for curve in itertools.chain(*loops):
        ends = [point.real for point in curve.extremes()]
        is_level = curve.is_line and abs((curve.end - curve.start).imag) <= slack
        spans.append((min(ends), max(ends), curve.start.imag if is_level else None))
    stations, found = sorted({x for span in spans for x in span[:2]}), []
    for first, last in itertools.pairwise(stations):
        levels = [y for start, end, y in spans if start <= first and last <= end] if last - first > slack else []
        if len(levels) == 2 and None not in levels:
            found.append(Stretch(first, last, *sorted(levels)))  # type: ignore[type-var, arg-type]
    return found
