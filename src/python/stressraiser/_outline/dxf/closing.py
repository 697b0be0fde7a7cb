"""A half section may be open along its axis, and a lathe's contour has no end faces either."""

import itertools
from collections.abc import Iterator

from ..curves import Curve, box
from ..reading.joining import Chain, Figure, connected
from ..reading.nearness import distances, is_level, is_upright, overlap, span
from .views import laid, parse_axis

_MOST_CONTOURS = 30  # the largest are tried
_FARTHEST_AXIS = 3  # from a contour, in its lengths

Drawn = list[tuple[Curve, str]]


def closing_lines(
    drawn: Drawn, centre_lines: list[Curve], axis: str | None, gap: float, is_last_resort: bool
) -> tuple[Drawn, list[Curve]]:
    """The lines that close open contours, and those of them that lie on an axis.

    As a last resort, end faces are added too, and two ends on one level show an axis by themselves.
    """
    lines, axes = Drawn(), list[Curve]()
    given_direction, given_level = parse_axis(axis)
    for group in connected(drawn, gap)[:_MOST_CONTOURS]:
        found = []
        for direction in (given_direction,) if given_direction else ("x", "y"):
            curves = laid(group.curves, direction)
            ends = [own.start for own in laid([Curve(end, end) for end in group.loose_ends], direction)]
            beside = [own for own in laid(centre_lines, direction) if overlap(span([own]), span(curves)) > 0]
            levels = [own.start.imag for own in beside if is_level(own, gap)] if given_level is None else [given_level]
            if closing := next(_closings(Chain(curves, ends, group.layers), levels, gap, is_last_resort), None):
                found.append(laid(closing, direction))
        if found:
            closing = max(found, key=lambda own: abs(own[0].end - own[0].start))
            lines += [(line, min(group.layers)) for line in closing]
            axes += closing[:1]
    return lines, axes


def bridges(figures: list[Figure], centre_lines: list[Curve], gap: float) -> Drawn:
    """A section through a cross hole may fall into pieces. These lines join them over the hole's centre line."""
    found = Drawn()
    for direction in ("x", "y"):
        centres = [line for line in laid(centre_lines, direction) if is_upright(line, gap)]
        loops = [(laid(own.loop, direction), min(own.layers)) for own in figures[:_MOST_CONTOURS] if len(own.loop) > 3]
        for (left, layer), (right, _) in itertools.permutations(loops, 2):
            first, last = span(left)[1], span(right)[0]
            walls = _ends_at(left, first, gap), _ends_at(right, last, gap)
            if not (len(walls[0]) == len(walls[1]) == 2 and first < last):
                continue
            is_abreast = all(abs((one - other).imag) <= gap for one, other in zip(*walls, strict=True))
            middle = complex((first + last) / 2, walls[0][1].imag)
            is_narrow = last - first < 2 * (walls[0][1] - walls[0][0]).imag
            if is_abreast and is_narrow and distances(middle, centres) <= gap:
                found += [(line, layer) for line in laid(list(map(Curve, *walls)), direction)]
    return found


def _ends_at(loop: list[Curve], x: float, gap: float) -> list[complex]:
    """The lowest and the highest corner there, if there are two."""
    corners = sorted((curve.end for curve in loop if abs(curve.end.real - x) <= gap), key=lambda point: point.imag)
    return [corners[0], corners[-1]] if len(corners) > 1 else []


def _closings(contour: Chain, levels: list[float], gap: float, is_last_resort: bool) -> Iterator[list[Curve]]:
    """The line on the axis comes first."""
    if len(contour.loose_ends) < 2 or len(contour.curves) < 3:
        return
    low, high = box(contour.curves)
    if any(low.imag + gap < level < high.imag - gap for level in levels):
        return
    for level in (*levels, 0.0):
        on_axis = sorted(end.real for end in contour.loose_ends if abs(end.imag - level) <= gap)
        is_beside = not low.imag + gap < level < high.imag - gap
        if is_beside and len(on_axis) > 1 and on_axis[-1] - on_axis[0] > 0.25 * (high - low).real:
            yield [Curve(complex(on_axis[0], level), complex(on_axis[-1], level))]
    if not is_last_resort:
        return
    first, last = (min(contour.loose_ends, key=lambda end: abs(end.real - x)) for x in (low.real, high.real))
    is_spanned = first.real - low.real + high.real - last.real <= 2 * gap
    is_bracket = sum(not is_upright(curve, gap) for curve in contour.curves) < 2  # as a dimension's lines are
    if not is_spanned or is_bracket or (not levels and (high - low).imag > (high - low).real):
        return
    faces = [curve for curve in contour.curves if is_upright(curve, gap) and {first, last} & set(curve[:2])]
    own = [first.imag] if len(faces) == 2 and abs((last - first).imag) <= gap else []
    for level in (*levels, *own, 0.0):
        if -gap <= max(low.imag - level, level - high.imag) <= _FARTHEST_AXIS * (high - low).real:
            feet = complex(first.real, level), complex(last.real, level)
            drops = [Curve(end, foot) for end, foot in zip((first, last), feet, strict=True) if abs(end - foot) > gap]
            yield [Curve(*feet), *drops]
