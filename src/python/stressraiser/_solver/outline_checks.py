"""Turns a user's segments into loops with the body on their left, or says which segment is wrong."""

import cmath
import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from .._errors import GeometryError
from .curves import Curve, Straight
from .segments import Arc, EllipticalArc, Line, Segment

MOST_SEGMENTS = 400
_GAP = 1e-9  # of the drawing's size
_KINK = 1e-6  # radians; a re-entrant kink this slight moves Kt by under 1e-5


class Edge(NamedTuple):
    curve: Curve
    name: str
    position: int
    on_axis: bool = False

    def error(self, fault: str) -> GeometryError:
        return GeometryError(f"{self.name} {fault}", "outline", index=self.position)

    def polyline(self) -> Any:
        return self.curve.at(np.linspace(-1, 1, 2 if isinstance(self.curve, Straight) else 129))


def _text(point: complex) -> str:
    return f"({point.real:.8g}, {point.imag:.8g})"


def checked_loops(
    outline: Sequence[Segment] | None, holes: Sequence[Sequence[Segment]], is_round: bool
) -> list[list[Edge]]:
    """The outline's loop, if there is one, and then the holes'."""
    named = [(f"hole {i}", hole) for i, hole in enumerate(holes)]
    named = named if outline is None else [("the outline", outline), *named]
    if not named or not all(segments for _, segments in named):
        raise GeometryError("a profile needs an outline or a hole, and each needs at least one segment", "outline")
    if (count := sum(len(segments) for _, segments in named)) > MOST_SEGMENTS:
        raise GeometryError(f"{count:,} segments are over the limit of {MOST_SEGMENTS}", "outline")
    loops = [[_edge(segment, owner, i) for i, segment in enumerate(segments)] for owner, segments in named]
    points = np.concatenate([edge.polyline() for loop in loops for edge in loop])
    gap = _GAP * max(np.ptp(points.real), np.ptp(points.imag))
    for i, loop in enumerate(loops):
        _check_closed(loop, gap)
        loop = [_placed_against_axis(edge, gap) for edge in loop] if is_round else loop
        loops[i] = _oriented(loop, is_hole=outline is None or i > 0)
    _check_no_crossing(loops, gap)
    for loop in loops:
        _check_corners(loop)
    _check_nesting(loops, outline is not None)
    if outline is not None:
        loaded_ends(loops[0])
    return loops


def _edge(segment: Segment, owner: str, position: int) -> Edge:
    if not isinstance(segment, Line | Arc | EllipticalArc):
        raise TypeError(f"segment {position} of {owner} must be a Line, Arc or EllipticalArc, not {segment!r}")
    return Edge(segment._curve(), f"segment {position} of {owner} ({type(segment).__name__})", position)


def _check_closed(loop: list[Edge], gap: float) -> None:
    for edge, after in zip(loop, loop[1:] + loop[:1], strict=True):
        if abs(edge.curve.end - after.curve.start) > gap:
            raise edge.error(
                f"leaves the loop open: it ends at {_text(edge.curve.end)}, "
                f"but segment {after.position} starts at {_text(after.curve.start)}"
            )
        if abs(edge.curve.velocity_at(0)) < gap:
            raise edge.error("is too short to matter beside the rest: leave it out")


def _placed_against_axis(edge: Edge, gap: float) -> Edge:
    heights = edge.polyline().imag
    if heights.max() <= gap and heights.min() >= -gap:
        return edge._replace(on_axis=True)
    if heights.min() < -gap or (heights[1:-1] <= gap).any():
        raise edge.error("crosses the axis: a round part is drawn in y >= 0")
    return edge


def _oriented(loop: list[Edge], is_hole: bool) -> list[Edge]:
    points = np.concatenate([edge.polyline() for edge in loop])
    points -= points[0]
    if ((points.conj() * np.roll(points, -1)).imag.sum() < 0) == is_hole:
        return loop
    return [edge._replace(curve=edge.curve.reversed()) for edge in reversed(loop)]


def _check_corners(loop: list[Edge]) -> None:
    for edge, after in zip(loop, loop[1:] + loop[:1], strict=True):
        incoming, outgoing = edge.curve.velocity_at(1), after.curve.velocity_at(-1)
        if edge.on_axis and after.on_axis:
            continue
        # On the axis a surface meets its own mirror image.
        incoming = -outgoing.conjugate() if edge.on_axis else incoming
        outgoing = -incoming.conjugate() if after.on_axis else outgoing
        turn = cmath.phase(outgoing / incoming)
        if turn < -_KINK or turn > math.pi - _KINK:
            raise edge.error(
                f"meets segment {after.position} in a sharp re-entrant corner of {abs(math.degrees(turn)):.3g} degrees "
                f"at {_text(edge.curve.end)}, where stress is infinite: round it with a tangent arc "
                "(Profile.polygon does), or use stressraiser.corner.solve"
            )


def _check_no_crossing(loops: list[list[Edge]], gap: float) -> None:
    edges = [
        (edge, edge.polyline(), (n, i))
        for n, loop in enumerate(loops)
        for i, edge in enumerate(loop)
        if not edge.on_axis
    ]
    boxes = np.array([[p.real.min(), p.imag.min(), p.real.max(), p.imag.max()] for _, p, _ in edges])
    reaches = (boxes[:, None, :2] <= boxes[None, :, 2:] + gap).all(axis=-1)
    for first, second in np.argwhere(np.triu(reaches & reaches.T, 1)):
        (edge, a, (loop_a, i)), (other, b, (loop_b, j)) = edges[first], edges[second]
        touching = _chords_touch(a, b, gap)
        if loop_a == loop_b:  # neighbours share an end
            touching[-1, 0] &= j != i + 1
            touching[0, -1] &= (j + 1) % len(loops[loop_a]) != i
        if touching.any():
            raise edge.error(f"crosses or touches {other.name}")


def _chords_touch(a: Any, b: Any, gap: float) -> Any:
    def reaches(p: Any, q: Any) -> Any:
        """Whether each chord of q has ends on both sides of, or on, the line of each chord of p, and beside it."""
        along = np.diff(p)[:, None]
        seen = (q[None, :] - p[:-1, None]) * (np.abs(along) / along)
        start, end = seen[:, :-1], seen[:, 1:]
        straddles = (np.minimum(start.imag, end.imag) <= gap) & (np.maximum(start.imag, end.imag) >= -gap)
        return (
            straddles
            & (np.minimum(start.real, end.real) <= np.abs(along) + gap)
            & (np.maximum(start.real, end.real) >= -gap)
        )

    return reaches(a, b) & reaches(b, a).T


def _check_nesting(loops: list[list[Edge]], bounded: bool) -> None:
    polygons = [np.concatenate([edge.polyline() for edge in loop]) for loop in loops]
    for i in range(bounded, len(loops)):
        edge = next(edge for edge in loops[i] if not edge.on_axis)
        for j, polygon in enumerate(polygons):
            rays = polygon - edge.curve.at(0.0)
            encloses = i != j and abs(np.angle(np.roll(rays, -1) / rays).sum()) > math.pi
            if i != j and encloses != (bounded and j == 0):
                raise edge.error("lies inside another hole" if encloses else "lies outside the outline")


def loaded_ends(loop: list[Edge]) -> tuple[int, int]:
    """The positions in the loop of its left and right ends."""
    extents = [edge.polyline().real for edge in loop]
    left, right = min(x.min() for x in extents), max(x.max() for x in extents)
    gap, ends = _GAP * (right - left), []
    for side, x in (("left", left), ("right", right)):
        found = [i for i, extent in enumerate(extents) if np.abs(extent - x).max() <= gap]
        beside = [loop[(i + step) % len(loop)].curve for i in found for step in (-1, 1)]
        if len(found) != 1 or not all(isinstance(c, Straight) and abs((c.end - c.start).imag) <= gap for c in beside):
            nearest = min(range(len(loop)), key=lambda i: np.abs(extents[i] - x).mean())
            raise loop[nearest].error(
                f"is at the {side} end, which carries the load and must be one vertical Line between two "
                "horizontal ones"
            )
        ends.append(found[0])
    return ends[0], ends[1]
