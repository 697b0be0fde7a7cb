"""The ways in which a figure on a sheet can be a part: where its axis lies, and what its silhouette is."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..curves import Curve, Loop, box, kinks, pairs, parts_beside, with_body_on_left
from ..end_details import with_plain_ends
from ..reading.healing import heal, straightened
from ..reading.joining import Figure, join
from ..reading.nearness import distances, is_level, is_upright, overlap, samples, span
from .sheet import Sheet

# What speaks for an axis, with its rank. The lowest rank is believed.
_RANKS = {
    "as given": 0, "the centre line": 1, "a line of symmetry": 2, "an edge on the coordinate axis": 2,
    "the coordinate axis": 3, "the straight side": 4, "the plate's length": 2,
}  # fmt: skip
_OTHER = {"x": "y", "y": "x"}
_FARTHEST_AXIS = 30  # from a tube's wall, in its heights
_MOST_NEIGHBOURS = 50  # that are tried as the far wall of a tube


class View(NamedTuple):
    direction: str  # "x" or "y": the direction of the part on the sheet
    level: float  # the other coordinate of its axis
    evidence: str
    outline: Loop  # in the part's coordinates. A round part's covers what is drawn on either side of its axis.
    sides: tuple[int, ...] = (1,)  # of the axis, on which it is drawn

    @property
    def rank(self) -> int:
        return _RANKS[self.evidence]

    @property
    def slenderness(self) -> float:
        low, high = box(self.outline)
        return (high - low).real / ((high - low).imag if self.evidence == "the plate's length" else 2 * high.imag)

    @property
    def option(self) -> str:
        if self.evidence == "the plate's length":
            return self.direction
        return f"{_OTHER[self.direction]}={round(self.level, 12) + 0.0:.10g}"

    def laid(self, sheet: Sheet) -> Sheet:
        return sheet.mapped(*_frame(self.direction, self.level))


def parse_axis(axis: str | None) -> tuple[str | None, float | None]:
    """The direction, and the level if it is given."""
    if axis is None or axis in ("x", "y"):
        return axis, None
    if isinstance(axis, str) and (found := re.fullmatch(r"\s*([xy])\s*=\s*([-+]?\d*\.?\d+(?:e[-+]?\d+)?)\s*", axis)):
        return _OTHER[found[1]], float(found[2])
    raise ValueError(f'axis must be "x" or "y" for the direction of the part, or a line such as "y=120", not {axis!r}')


def _frame(direction: str, level: float) -> tuple[complex, complex, complex]:
    return (1, 1j, -1j * level) if direction == "x" else (1j, 1, -1j * level)


def laid(curves: list[Curve], direction: str, level: float = 0.0) -> list[Curve]:
    """With the direction along x, and the level on y = 0. With no level, it also lays them back."""
    return [curve.mapped(*_frame(direction, level)) for curve in curves]


def has_ends(outline: Loop, is_round: bool, gap: float) -> bool:
    loop = heal(outline, gap, is_round).loop
    low, high = box(loop)
    if is_round:
        (plain,), details = with_plain_ends([loop])
        # In a short part, a hollow in the face or a sloping side is what it is about.
        is_long = (high - low).real > 3 * high.imag
        loop = plain if is_long or all(detail.kind == "chamfer" for detail in details) else loop
        low, high = box(loop)
    for x in (low.real, high.real):
        ends = [k for k, c in enumerate(loop) if c.is_line and abs(c.start.real - x) + abs(c.end.real - x) <= gap / 10]
        if len(ends) != 1 or not all(is_level(loop[(ends[0] + step) % len(loop)], gap / 10) for step in (-1, 1)):
            return False
    return True


def _are_on(curves: list[Curve], image: list[Curve], gap: float) -> np.ndarray:
    """For each curve."""
    return np.asarray(distances(samples(curves, 7), image).max(axis=1) <= 3 * gap)


def _mirrored(curves: list[Curve], level: float) -> list[Curve]:
    return [curve.mapped(1, -1j, 2j * level) for curve in curves]


def _is_two_sided(loop: Loop, middle: float, gap: float) -> bool:
    """Whether it has one notch on both sides, and mostly mirrors itself. The wall of a tube has neither."""
    loop = straightened(with_body_on_left(loop), gap)
    image = _mirrored(loop, middle)
    mirrors, lengths = _are_on(loop, image, gap), np.array([abs(curve.velocity(0.5)) for curve in loop])
    is_notch = [curve.turn < 0 or kink < -0.1 for curve, kink in zip(loop, kinks(loop), strict=True)]
    ends = [curve.end for curve, own in zip(loop, mirrors & is_notch, strict=True) if own]
    is_shared = distances(ends, image) <= 3 * gap
    return bool(is_shared.any() and lengths[mirrors].sum() > 0.5 * lengths.sum())


def _levels(loop: Loop, others: list[Loop], centre_lines: list[Curve], gap: float) -> Iterator[tuple[float, str]]:
    """Each level line that may be the axis, and what speaks for it."""
    low, high = box(loop)
    middle, height = (low + high).imag / 2, (high - low).imag
    is_two_sided = _is_two_sided(loop, middle, gap)
    is_symmetric = is_two_sided or _are_on(loop, _mirrored(loop, middle), gap).all()
    for level in _centre_levels(centre_lines, (low.real, high.real), gap):
        if abs(level - middle) <= (10 * gap if is_symmetric else gap):
            yield middle, "the centre line"
        elif not is_two_sided and -gap <= max(low.imag - level, level - high.imag) <= _FARTHEST_AXIS * height:
            yield level, "the centre line"
    if is_symmetric:
        yield middle, "a line of symmetry"
    if is_two_sided:
        return
    for other in others:  # the far wall of a tube
        level = (middle + sum(box(other)).imag / 2) / 2
        if not low.imag < level < high.imag and _are_on(loop, _mirrored(other, level), gap).all():
            yield level, "a line of symmetry"
    offset = max(low.imag, -high.imag)
    if abs(offset) <= gap and any(is_level(curve, gap, 0) for curve in loop):
        yield 0.0, "an edge on the coordinate axis"
    elif gap < offset < _FARTHEST_AXIS * height and low.real - gap <= 0 <= high.real + gap:
        yield 0.0, "the coordinate axis"
    for side in (low.imag, high.imag):
        if sum(abs(c.end - c.start) for c in loop if is_level(c, gap, side)) >= (high - low).real - 2 * gap:
            yield side, "the straight side"


def _centre_levels(centre_lines: list[Curve], reach: tuple[float, float], gap: float) -> list[float]:
    """Of those that run along over half of the span, even if in pieces."""
    covered: dict[float, float] = {}
    for line in centre_lines:
        if is_level(line, gap) and (length := overlap(span([line]), reach)) > 0:
            level = next((own for own in covered if abs(own - line.start.imag) <= gap), line.start.imag)
            covered[level] = covered.get(level, 0) + length
    return [level for level, length in covered.items() if length > 0.5 * (reach[1] - reach[0])]


def half(curves: list[Curve], side: int, gap: float) -> list[Curve]:
    """What lies on one side of the axis, folded upwards."""
    turned = parts_beside([curve.mapped(1j, side) for curve in curves], 0.0, 1)
    return [curve.mapped(1j, 1) for curve in turned if max(point.real for point in curve.extremes()) > gap]


def _closed_on_axis(curves: list[Curve], gap: float) -> Loop:
    closed = []
    for curve, after in pairs(curves):
        closed.append(curve)
        if abs(curve.end - after.start) > 2 * gap:
            closed.append(Curve(curve.end, after.start))
    return closed


def _round_view(loop: Loop, others: list[Loop], direction: str, level: float, evidence: str, gap: float) -> View | None:
    own, reach = laid(loop, "x", level), max(abs(corner.imag - level) for corner in box(loop))
    halves = {side: curves for side in (1, -1) if (curves := half(own, side, gap))}
    for side in {1, -1}.difference(halves):
        for other in others:  # the far wall is a figure of its own
            far = half(laid(other, "x", level), side, gap)
            if far and len(far) >= len(other) - 2 and abs(box(far)[1].imag - reach) <= 0.1 * reach:
                halves[side] = far
    if not halves or reach <= gap:
        return None
    outline, *rest = (_closed_on_axis(curves, gap) for curves in halves.values())
    if rest and not (_are_on(rest[0], outline, gap).all() and _are_on(outline, rest[0], gap).all()):
        figures = join([(curve, "") for curve in (*outline, *rest[0])], gap).figures
        outline = figures[0].loop if figures else outline
    return View(direction, level, evidence, with_body_on_left(outline), tuple(halves))


def views_of(
    figure: Figure, others: list[Figure], centre_lines: list[Curve], is_round: bool, axis: str | None, gap: float
) -> list[View]:
    """Those in which it has two ends that can be loaded."""
    (given_direction, given_level), found = parse_axis(axis), list[View]()
    for direction in (given_direction,) if given_direction else ("x", "y"):
        loop = laid(figure.loop, direction)
        if not is_round:
            found.append(View(direction, 0.0, "the plate's length", with_body_on_left(loop)))
            continue
        if sum(is_upright(curve, gap) for curve in loop) < 2:
            continue
        neighbours = (laid(other.loop, direction) for other in others[:_MOST_NEIGHBOURS] if other is not figure)
        as_long = [own for own in neighbours if np.allclose(span(own), span(loop), 0, 3 * gap)]
        levels = _levels(loop, as_long, laid(centre_lines, direction), gap)
        for level, evidence in levels if given_level is None else [(given_level, "as given")]:
            is_new = not any(view.direction == direction and abs(view.level - level) <= 10 * gap for view in found)
            if is_new and (view := _round_view(loop, as_long, direction, level, evidence, gap)):
                found.append(view)
    return [view for view in found if len(view.outline) > 2 and has_ends(view.outline, is_round, gap)]
