"""The ways in which a figure on a sheet can be a part: where its axis lies, and which half is its section."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ..curves import Curve, Loop, area, box, encloses, pairs, parts_beside, polygon_of, with_body_on_left
from ..end_details import with_plain_ends
from ..reading.healing import heal
from ..reading.joining import Figure, join

# What speaks for an axis, with its rank. The lowest rank is believed.
_RANKS = {
    "as given": 0, "the centre line": 1, "a line of symmetry": 2, "an edge on the coordinate axis": 2,
    "the coordinate axis": 3, "the straight side": 4, "the plate's length": 2,
}  # fmt: skip


class View(NamedTuple):
    direction: str  # "x" or "y": the direction of the part on the sheet
    level: float  # the other coordinate of its axis
    evidence: str
    loops: list[Loop]  # in the part's coordinates
    branch: complex | None  # a place at which lines branch in a way that leaves the section unclear

    @property
    def rank(self) -> int:
        return _RANKS[self.evidence]

    @property
    def slenderness(self) -> float:
        low, high = box(self.loops[0])
        return (high - low).real / ((high - low).imag if self.evidence == "the plate's length" else 2 * high.imag)

    @property
    def option(self) -> str:
        return (
            self.direction
            if self.evidence == "the plate's length"
            else f"{_OTHER[self.direction]}={self.level + 0.0:.10g}"
        )

    def on_sheet(self, point: complex) -> complex:
        return (
            complex(point.real, self.level + point.imag)
            if self.direction == "x"
            else complex(self.level + point.imag, point.real)
        )


_OTHER = {"x": "y", "y": "x"}


def parse_axis(axis: str | None) -> tuple[str | None, float | None]:
    """The direction, and the level if it is given."""
    if axis is None or axis in ("x", "y"):
        return axis, None
    if isinstance(axis, str) and (found := re.fullmatch(r"\s*([xy])\s*=\s*([-+]?\d*\.?\d+(?:e[-+]?\d)?)\s*", axis)):
        return _OTHER[found[1]], float(found[2])
    raise ValueError(f'axis must be "x" or "y" for the direction of the part, or a line such as "y=120", not {axis!r}')


def _laid(curves: list[Curve], direction: str, level: float = 0.0) -> list[Curve]:
    """With the direction along x, and the level on y = 0."""
    along, across = (1, 1j) if direction == "x" else (1j, 1)
    return [curve.mapped(along, across, -1j * level) for curve in curves]


def _is_level(curve: Curve, gap: float, y: float | None = None) -> bool:
    y = curve.start.imag if y is None else y
    return curve.is_line and abs(curve.start.imag - y) <= gap and abs(curve.end.imag - y) <= gap


def _mirrors(polygon: Any, image: Any, gap: float) -> bool:
    """Whether points of the first lie on the second."""
    probes, edges = polygon[:: 1 + len(polygon) // 200, None] - image, np.roll(image, -1) - image
    shares = np.clip((probes * edges.conj()).real / (np.abs(edges) ** 2 + 1e-300), 0, 1)
    return bool(
        (np.abs(probes - shares * edges) <= 2 * gap + 0.01 * np.minimum(np.abs(edges), 1e3 * gap)).any(axis=1).all()
    )


def has_ends(loops: list[Loop], is_round: bool, gap: float) -> bool:
    loop = heal(loops[0], gap, is_round).loop
    low, high = box(loop)
    if is_round:
        (plain,), details = with_plain_ends([loop])
        # In a short part, a hollow in the face or a sloping side is what it is about.
        is_long = (high - low).real > 3 * high.imag
        loop = plain if is_long or all(detail.kind == "chamfer" for detail in details) else loop
        low, high = box(loop)
    for x in (low.real, high.real):
        ends = [k for k, c in enumerate(loop) if c.is_line and abs(c.start.real - x) + abs(c.end.real - x) <= gap / 10]
        if len(ends) != 1 or not all(_is_level(loop[(ends[0] + step) % len(loop)], gap / 10) for step in (-1, 1)):
            return False
    return True


def _levels(
    figure: Figure, others: list[Figure], centre_lines: list[Curve], direction: str, gap: float
) -> Iterator[Any]:
    """Each line along `direction` that may be the axis, and what speaks for it."""
    loop = _laid(figure.loop, direction)
    (low, high), polygon = box(loop), polygon_of(loop)
    middle, height = (low + high).imag / 2, (high - low).imag
    is_symmetric = _mirrors(polygon, polygon.conj() + 2j * middle, gap)
    for line in _laid(centre_lines, direction):
        first, last = sorted((line.start.real, line.end.real))
        if _is_level(line, gap) and min(last, high.real) - max(first, low.real) > 0.5 * (high - low).real:
            level = line.start.imag
            is_beside = -gap <= max(low.imag - level, level - high.imag) <= 30 * height
            if is_beside or abs(level - middle) <= gap or (is_symmetric and abs(level - middle) <= 10 * gap):
                yield level if is_beside else middle, "the centre line"
    if is_symmetric:
        yield middle, "a line of symmetry"
    for other in others[:50]:  # the far wall of a tube
        if other is not figure and abs(area(other.loop) / area(figure.loop) - 1) < 0.01:
            level = (middle + sum(box(laid := _laid(other.loop, direction))).imag / 2) / 2
            if not low.imag < level < high.imag and _mirrors(polygon, polygon_of(laid).conj() + 2j * level, gap):
                yield level, "a line of symmetry"
    offset = max(low.imag, -high.imag)
    if abs(offset) <= gap and any(_is_level(curve, gap, 0) for curve in loop):
        yield 0.0, "an edge on the coordinate axis"
    elif gap < offset < 30 * height and low.real - gap <= 0 <= high.real + gap:
        yield 0.0, "the coordinate axis"
    for side in (low.imag, high.imag):
        if sum(abs(c.end - c.start) for c in loop if _is_level(c, gap, side)) >= (high - low).real - 2 * gap:
            yield side, "the straight side"


def _upper_half(curves: list[Curve], gap: float) -> list[Curve]:
    turned = parts_beside([curve.mapped(1j, 1) for curve in curves], 0.0, 1)
    return [curve.mapped(1j, 1) for curve in turned if max(point.real for point in curve.extremes()) > gap]


def _closed_on_axis(loop: Loop, gap: float) -> Loop:
    closed = []
    for curve, after in pairs(_upper_half(loop, gap)):
        closed.append(curve)
        if abs(curve.end - after.start) > 2 * gap:
            closed.append(Curve(curve.end, after.start))
    return closed


def _round_view(figure: Figure, holes: list[Loop], direction: str, level: float, evidence: str, gap: float) -> View:
    loop, inner = _laid(figure.loop, direction, level), _laid(figure.inner, direction, level)
    loops = [loop, *(_laid(hole, direction, level) for hole in holes)]
    if box(loop)[1].imag <= gap:  # it hangs below its axis
        inner, *loops = ([curve.mapped(1, -1j) for curve in own] for own in (inner, *loops))
    loops, inner = [half for own in loops if (half := _closed_on_axis(own, gap))], _upper_half(inner, gap)
    # Lines across a shaft only show its edges. Lines along it are a bore's, and then those across the bore must go.
    along = [curve for curve in inner if abs((curve.end - curve.start).real) > gap or not curve.is_line]
    branch, axis = None, [(c, "") for c in loops[0] if _is_level(c, gap, 0)]
    # The wall of a cavity on the axis closes with the half section's own edge.
    cavities, rest = join([(c, "") for c in along] + axis, gap)
    if (
        cavities
        and not any(own.inner for own in cavities)
        and all(_is_level(c, gap, 0) for o in rest for c in o.curves)
    ):
        loops += [cavity.loop for cavity in cavities]
    elif along:
        walls = [(c, "") for c in (*loops[0], *inner) if min(c.start.imag, c.end.imag) > gap]
        figures = join(walls, gap).figures
        is_clear = len(figures) == 1 and all(abs((c.end - c.start).real) <= gap for c in figures[0].inner)
        if (
            is_clear
            and abs(box(figures[0].loop)[1] - box(loops[0])[1]) + abs((box(figures[0].loop)[0] - box(loops[0])[0]).real)
            < 4 * gap
        ):
            loops[0] = figures[0].loop
        else:
            branch = along[0].start
    return View(direction, level, evidence, [with_body_on_left(own, k > 0) for k, own in enumerate(loops)], branch)


def views_of(
    figure: Figure, others: list[Figure], centre_lines: list[Curve], is_round: bool, axis: str | None, gap: float
) -> list[View]:
    """Those in which it has two ends that can be loaded."""
    polygon, (given_direction, given_level), found = polygon_of(figure.loop), parse_axis(axis), []
    holes = [
        other.loop
        for other in others
        if area(other.loop) < area(figure.loop) and encloses(polygon, other.loop[0].at(0.37))
    ]
    for direction in (given_direction,) if given_direction else ("x", "y"):
        if not is_round:
            loops = [with_body_on_left(_laid(own, direction), k > 0) for k, own in enumerate([figure.loop, *holes])]
            along = [
                curve.start for curve in _laid(figure.inner, direction) if abs((curve.end - curve.start).real) > gap
            ]
            found.append(View(direction, 0.0, "the plate's length", loops, along[0] if along else None))
            continue
        for level, evidence in (
            _levels(figure, others, centre_lines, direction, gap)
            if given_level is None
            else [(given_level, "as given")]
        ):
            is_sliver = all(abs(corner.imag) <= gap for corner in box(_laid(figure.loop, direction, level)))
            if not is_sliver and not any(
                view.direction == direction and abs(view.level - level) <= 10 * gap for view in found
            ):
                found.append(_round_view(figure, holes, direction, level, evidence, gap))
    if is_round and axis is None:  # closed cavities are so rare that only a centre line makes them credible
        found = [view for view in found if len(view.loops) == 1 or view.rank < 2]
    return [view for view in found if has_ends(view.loops, is_round, gap)]
