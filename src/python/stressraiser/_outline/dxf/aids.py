"""Lines that only help to read a drawing, though their line type does not say so.

A layer's name is a hint and no more: the line itself must be loose, as no line of a part is.
"""

import cmath
import math
import re
import statistics
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from ..curves import Curve, cross
from ..reading.joining import nodes_of
from ..reading.nearness import distances
from .sheet import Stroke

_CENTRE_LAYER = re.compile(r"(?i)cent(re|er)|\baxis|\baxes?\b|achse|mittel|^cl$")
_AID_LAYER = re.compile(r"(?i)hatch|schraff|^dims?\b|dimension|bema[sß]|^notes?$|annot|construction|hilfs|leader")
_HIDDEN_LAYER = re.compile(r"(?i)hidden|verdeckt")
_CLEAR = 0.005  # of a line's length: an end that is nearer to another line was meant to meet it
_MOST_HINTED = 1000  # lines; each is compared with all others


def restyled(strokes: list[Stroke], gap: float) -> list[Stroke]:
    if any(own.style == "solid" and own.is_chosen and not _HIDDEN_LAYER.search(own.layer) for own in strokes):
        strokes = [
            own._replace(style="dashed") if own.style == "solid" and _HIDDEN_LAYER.search(own.layer) else own
            for own in strokes
        ]
    # Once the extension lines of a dimension are gone, the line between them is loose too.
    return _without_loose_lines(_without_loose_lines(strokes, gap), gap)


def _without_loose_lines(strokes: list[Stroke], gap: float) -> list[Stroke]:
    solid = [k for k, own in enumerate(strokes) if own.style == "solid"]
    hinted = [
        k
        for k in solid
        if strokes[k].curve.is_line and (_CENTRE_LAYER.search(strokes[k].layer) or _AID_LAYER.search(strokes[k].layer))
    ][:_MOST_HINTED]
    if not hinted:
        return strokes
    nodes = dict(zip(solid, nodes_of([strokes[k].curve for k in solid], gap).tolist(), strict=True))
    meeting = defaultdict(list)
    for k, own in nodes.items():
        for node in own:
            meeting[node].append(strokes[k].layer)
    # A line that goes on round a corner on its own layer is a contour's.
    is_joined = {k: any(meeting[node].count(strokes[k].layer) > 1 for node in nodes[k]) for k in hinted}
    # A layer with contours on it is no layer of centre lines, though "Achse" also means an axle.
    of_part = {strokes[k].layer for k in hinted if is_joined[k] and _CENTRE_LAYER.search(strokes[k].layer)}
    hinted = [k for k in hinted if not is_joined[k] and strokes[k].layer not in of_part]
    ends = np.array([strokes[k].curve[:2] for k in hinted]).reshape(-1, 2)
    reach = np.maximum(_CLEAR * np.abs(ends[:, :1] - ends[:, 1:]), gap)
    touches = np.zeros(ends.shape, dtype=int)
    for k in solid:
        touches += distances(ends, [strokes[k].curve]) <= reach
    found = list(strokes)
    for k, counts in zip(hinted, touches, strict=True):
        if counts.min() == 1:  # it touches only itself
            found[k] = strokes[k]._replace(style="centre" if _CENTRE_LAYER.search(strokes[k].layer) else "aid")
    return found


def hatching(curves: Sequence[Curve], gap: float) -> set[int]:
    """The positions of the lines of a hatch that was exploded: they slant alike, and are evenly spaced."""
    if not curves:
        return set()
    nodes = nodes_of(list(curves), gap)
    is_joined = (np.bincount(nodes.ravel())[nodes] > 1).any(axis=1)
    families = defaultdict(list)
    for k, curve in enumerate(curves):
        slant = round(math.degrees(cmath.phase(curve.end - curve.start))) % 180
        if curve.is_line and 10 < slant % 90 < 80:
            families[slant].append(k)
    found = set[int]()
    for members in families.values():
        heading = max((curves[k].end - curves[k].start for k in members), key=abs)
        offsets = {k: cross(heading / abs(heading), curves[k].at(0.5) - curves[members[0]].start) for k in members}
        free = sorted(offsets[k] for k in members if not is_joined[k])
        steps = [step for step in np.diff(free).tolist() if step > 10 * gap]
        if len(steps) >= 2:
            pitch = statistics.median_low(steps)
            # One that happens to end in a corner is a hatch's only if it keeps the pitch.
            misses = {k: min(abs(math.remainder(offsets[k] - own, pitch)) for own in free[:50]) for k in members}
            found |= {k for k in members if not is_joined[k] or misses[k] <= 2 * gap}
    return found
