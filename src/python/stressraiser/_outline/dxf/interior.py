"""The lines inside a round part's silhouette. Each is taken away as it is understood, and any that stays is a doubt."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ..._base.errors import GeometryError
from ..curves import Curve, Loop, box, kinks
from ..reading.findings import Doubt, Findings
from ..reading.healing import straightened
from ..reading.nearness import (
    Span,
    are_inside,
    distances,
    height_at,
    is_level,
    is_upright,
    is_whole,
    overlap,
    paths,
    samples,
    span,
)
from .aids import hatching
from .sheet import Sheet, Stroke
from .views import half

MOST_LINES, MOST_INNER_LINES = 3000, 500  # on and in the part; and of those, inside it and no hatching
_PROBES = 33  # along each curve, to tell whether it enters the part
_ZIGZAG = 2.8  # radians: the sharpest turn of a break line


class Mark(NamedTuple):
    """A curve that is folded above the axis. It runs to the right, or else upwards."""

    curve: Curve
    side: int  # its sign is that of the side of the axis, and its size counts the views
    is_dashed: bool
    is_chosen: bool

    @property
    def as_drawn(self) -> Curve:
        return self.curve if self.side > 0 else self.curve.mapped(1, -1j)


def near_part(strokes: Iterable[Stroke], curves: list[Curve], margin: float) -> list[Stroke]:
    """The visible ones that reach into the box round the curves."""
    (low, high), found = box(curves), []
    for stroke in strokes:
        first, last = box([stroke.curve])
        is_abreast = overlap((first.real, last.real), (low.real, high.real)) >= -margin
        if is_abreast and overlap((first.imag, last.imag), (low.imag, high.imag)) >= -margin:
            found += [stroke] if stroke.style in ("solid", "dashed") else []
    if len(found) > MOST_LINES:
        raise GeometryError(f"the part has over the limit of {MOST_LINES:,} lines on it and in it", "outline")
    return found


def is_detail_circle(curve: Curve, outline: Loop) -> bool:
    """One that crosses the outline round a notch, to say that a detail shows it."""
    turns = zip(outline, kinks(outline), strict=True)
    notches = [own.end for own, kink in turns if own.turn < 0 or kink < -0.01]
    is_round_notch = any(abs(notch - curve.centre) < abs(curve.major) for notch in notches)
    return is_whole(curve) and is_round_notch and not are_inside(samples([curve], _PROBES), outline).all()


class Interior:
    def __init__(self, outline: Loop, sides: tuple[int, ...], gap: float, findings: Findings) -> None:
        self.outline, self.gap, self.findings = straightened(outline, gap), gap, findings
        self.slack = 3 * gap  # two ends may each be a gap away
        self.is_whole, self.sides = len(sides) == 2, sides
        self.marks: list[Mark] = []
        self.rim: list[Mark] = []  # those on the outline
        self.on_axis: list[Curve] = []
        self.centres: list[float] = []  # the x of each centre line across the part
        self.hatches: list[Span] = []
        self.left_out: dict[str, int] = defaultdict(int)

    def add_view(self, sheet: Sheet, number: int) -> None:
        """The sheet lies in the part's coordinates."""
        gap, tracing = self.gap, self.findings.tracing
        both = [curve.mapped(1, 1j * side) for curve in self.outline for side in self.sides]
        (low, high), strokes = box(both), near_part(sheet.strokes, both, self.slack)
        self.hatches += [span(own) for own in sheet.hatches if are_inside(sum(box(own)) / 2, _rectangle(low, high))]
        self.centres += [
            line.start.real
            for line in sheet.curves("centre")
            if is_upright(line, gap) and overlap(_heights(line), (low.imag, high.imag)) > 0.3 * high.imag
        ]
        self.on_axis += [own.curve for own in strokes if own.style == "solid" and is_level(own.curve, gap, 0)]
        strokes = self._without_annotations(strokes, self._places([own.curve for own in strokes]))

        marks = [
            Mark(_oriented(curve, gap), side * number, stroke.style == "dashed", stroke.is_chosen)
            for stroke in strokes
            for side in (1, -1)
            for curve in half([stroke.curve], side, gap)
            if abs(curve.velocity(0.5)) > gap / 10
        ]
        is_on, is_in = self._places([mark.curve for mark in marks])
        self.rim += [mark for mark, own in zip(marks, is_on, strict=True) if own.all()]
        self.marks += _merged([mark for mark, own in zip(marks, is_in, strict=True) if own.any()], gap)
        if number == 1:
            used = set(strokes)
            tracing.used += [own.curve for own in strokes]
            tracing.left_out += [own.curve for own in sheet.strokes if own not in used]

    def _places(self, curves: list[Curve]) -> tuple[np.ndarray, np.ndarray]:
        """[curve, probe]: whether it lies on the outline, and whether in the metal."""
        points = samples(curves, _PROBES)
        points = points.real + 1j * np.maximum(np.abs(points.imag), 1e-3 * self.gap)
        surface = [curve for curve in self.outline if not is_level(curve, self.gap, 0)]
        is_on = distances(points, surface) <= self.slack
        return is_on, are_inside(points, self.outline) & ~is_on

    def _without_annotations(self, strokes: list[Stroke], places: tuple[np.ndarray, np.ndarray]) -> list[Stroke]:
        is_on, is_in = places
        rim = [own for own, on in zip(strokes, is_on, strict=True) if on.all()]
        enters = map(np.any, is_in)
        inner = [own for own, is_inner in zip(strokes, enters, strict=True) if is_inner]
        is_out = dict(zip(strokes, ~(is_on | is_in), strict=True))
        image = [curve.mapped(1, -1j).reversed() for curve in self.outline[::-1]]

        hatch = hatching([own.curve for own in inner], self.gap)
        self.hatches += [span([inner[k].curve]) for k in hatch]
        if len(inner) - len(hatch) > MOST_INNER_LINES:
            raise GeometryError(f"the part has over the limit of {MOST_INNER_LINES} lines inside it", "outline")
        kinds = {inner[k]: "line of hatching" for k in hatch}
        for own in inner:
            is_slanted = own.curve.is_line and not (is_level(own.curve, self.gap) or is_upright(own.curve, self.gap))
            if is_slanted and is_out[own][0] != is_out[own][-1] and is_out[own].sum() > _PROBES / 8:
                kinds.setdefault(own, "leader")
            elif abs(own.curve.centre.imag) > self.slack and any(
                is_detail_circle(own.curve, loop) for loop in (self.outline, image) if is_whole(own.curve)
            ):
                kinds[own] = "circle round a detail"
        rest = [own for own in inner if own not in kinds and own.style == "solid"]
        for path in paths([own.curve for own in rest], self.gap, _ZIGZAG):
            members = {rest[k] for k, _ in path}
            if self._is_break([curve for _, curve in path], [own.curve for own in rest if own not in members]):
                kinds |= dict.fromkeys(members, "")
                self.left_out["break line"] += 1
        for kind in filter(None, kinds.values()):
            self.left_out[kind] += 1
        return rim + [own for own in inner if own not in kinds]

    def _is_break(self, path: list[Curve], others: list[Curve]) -> bool:
        """The edge of a broken-out section starts and ends outside the metal, and winds, or runs round something."""
        if any(is_level(curve, self.gap / 10) for curve in path) or all(is_upright(own, self.gap) for own in path):
            return False
        ends = path[0].start, path[-1].end
        first, last = span(self.outline)
        _, is_in = self._places([Curve(end, end) for end in ends])
        if is_in.any() or abs(ends[0] - ends[1]) <= self.slack or abs((ends[0] - ends[1]).real) > 0.95 * (last - first):
            return False
        bends = [own for curve, kink in zip(path, [*kinks(path)[:-1], 0], strict=True) for own in (curve.turn, kink)]
        signs = np.sign([bend for bend in bends if abs(bend) > 0.01])
        inside = [curve.at(0.5) for curve in others if not is_upright(curve, self.gap)]
        is_round_something = are_inside(inside, [*path, Curve(*ends[::-1])]).any()
        is_hatched = any(overlap(own, span(path)) > 0.5 * (own[1] - own[0]) for own in self.hatches)
        is_symmetric = abs(ends[0].conjugate() - ends[1]) <= self.slack
        return bool(is_round_something or np.count_nonzero(np.diff(signs)) > 2 or (is_hatched and not is_symmetric))

    def height(self, x: float) -> float:
        return height_at(self.outline, x, self.gap)

    def is_on_outline(self, point: complex) -> bool:
        return bool(point.imag > self.slack and distances(point, self.outline) <= self.slack)

    def is_hatched(self, reach: Span) -> bool:
        return any(overlap(own, reach) > self.slack for own in self.hatches)

    def levels(self) -> list[Mark]:
        return [mark for mark in self.marks if is_level(mark.curve, self.gap)]

    def uprights(self) -> list[Mark]:
        return [mark for mark in self.marks if is_upright(mark.curve, self.gap)]

    def within(self, reach: Span, heights: Span) -> list[Mark]:
        found = []
        for mark in self.marks:
            low, high = box([mark.curve])
            is_abreast = reach[0] - self.slack <= low.real and high.real <= reach[1] + self.slack
            if is_abreast and heights[0] - self.slack <= low.imag and high.imag <= heights[1] + self.slack:
                found.append(mark)
        return found

    def images(self, mark: Mark) -> list[Mark]:
        """The same curve on the other side of the axis."""
        others = (own for own in self.marks if own.side == -mark.side)
        return [own for own in others if abs(own.curve.at(0.3) - mark.curve.at(0.3)) <= self.slack]

    def take(self, marks: Iterable[Mark]) -> None:
        taken = set(marks)
        self.marks = [mark for mark in self.marks if mark not in taken]

    def leave_out(self, marks: list[Mark], kind: str) -> None:
        self.take(marks)
        self.findings.tracing.left_out += [mark.as_drawn for mark in marks]
        self.left_out[kind] += len(marks)

    def doubt(self, marks: list[Mark], what: str, is_understood: bool = False) -> None:
        self.take(marks)
        self.findings.doubts.append(Doubt.about(what, [mark.curve for mark in marks], is_understood))
        self.findings.tracing.unclear += [mark.as_drawn for mark in marks]


def _rectangle(low: complex, high: complex) -> Loop:
    corners = [low, complex(high.real, low.imag), high, complex(low.real, high.imag)]
    return list(map(Curve, corners, [*corners[1:], low]))


def _heights(curve: Curve) -> Span:
    low, high = box([curve])
    return low.imag, high.imag


def _oriented(curve: Curve, gap: float) -> Curve:
    along = curve.end - curve.start
    return curve.reversed() if (along.real if abs(along.real) > gap else along.imag) < 0 else curve


def _merged(marks: list[Mark], gap: float) -> list[Mark]:
    """Level and upright lines that are drawn twice or in pieces become one."""
    found = [mark for mark in dict.fromkeys(marks) if not (is_level(mark.curve, gap) or is_upright(mark.curve, gap))]
    for is_straight, along in ((is_level, 1), (is_upright, 1j)):
        lines = list[Mark]()
        straight = (mark for mark in marks if is_straight(mark.curve, gap))
        for mark in sorted(straight, key=lambda own: (own.curve.start / along).real):
            for k, line in enumerate(lines):
                step = (mark.curve.start - line.curve.end) / along
                if line[1:] == mark[1:] and abs(step.imag) <= gap and step.real <= gap:
                    end = max(line.curve.end, mark.curve.end, key=lambda point: (point / along).real)
                    lines[k] = line._replace(curve=Curve(line.curve.start, end))
                    break
            else:
                lines.append(mark)
        found += lines
    return found
