"""Parts of any outline."""

import cmath
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from .._checks import check_choice, check_number
from .._errors import GeometryError
from .outline_checks import MOST_SEGMENTS, checked_loops
from .segments import Arc, EllipticalArc, Line, Segment


def _as_loop(segments: Segment | Iterable[Segment]) -> tuple[Segment, ...]:
    return (segments,) if isinstance(segments, Line | Arc | EllipticalArc) else tuple(segments)


@dataclass(frozen=True, init=False)
class Profile:
    """A part drawn with x along it and y across it: a whole plate, or a round part's section above the axis y = 0.

    `outline` and each of `holes` is a closed loop of `Line`, `Arc` and `EllipticalArc`, in either direction. The
    load acts on the two ends, which must be vertical lines between horizontal ones; the solver lengthens the part
    beyond them. With `outline=None` the holes lie in an infinite body.

    The nominal stress is that of the section x = `net_section`, by default the most stressed one.
    """

    outline: tuple[Segment, ...] | None
    body: str
    holes: tuple[tuple[Segment, ...], ...]
    net_section: float | None

    def __init__(
        self,
        outline: Iterable[Segment] | None,
        body: str = "round",
        *,
        holes: Iterable[Segment | Iterable[Segment]] = (),
        net_section: float | None = None,
    ) -> None:
        check_choice("body", body, ("round", "flat"))
        object.__setattr__(self, "outline", None if outline is None else _as_loop(outline))
        object.__setattr__(self, "body", body)
        object.__setattr__(self, "holes", tuple(map(_as_loop, holes)))
        object.__setattr__(
            self, "net_section", None if net_section is None else check_number("net_section", net_section)
        )
        checked_loops(self.outline, self.holes, body == "round")

    @staticmethod
    def polygon(corners: Sequence[Sequence[float]]) -> list[Segment]:
        """A closed loop through corners (x, y), or (x, y, radius) for one rounded by a tangent arc."""
        if not 3 <= len(corners) <= MOST_SEGMENTS:
            raise GeometryError(f"a polygon needs from 3 to {MOST_SEGMENTS} corners, not {len(corners)}")
        for i, corner in enumerate(corners):
            if len(corner) not in (2, 3) or not all(map(math.isfinite, corner)) or min(corner[2:], default=0) < 0:
                raise GeometryError(f"corner {i} must be (x, y) or (x, y, radius >= 0), not {corner!r}", index=i)
        points = [complex(corner[0], corner[1]) for corner in corners]
        edges = [after - point for point, after in zip(points, points[1:] + points[:1], strict=True)]
        if 0 in edges:
            raise GeometryError(f"corner {edges.index(0)} is repeated by the next one", index=edges.index(0))
        turns = [cmath.phase(edge / edges[i - 1]) for i, edge in enumerate(edges)]
        radii = [corner[2] if len(corner) == 3 else 0 for corner in corners]
        setbacks = [radius * math.tan(abs(turn) / 2) for radius, turn in zip(radii, turns, strict=True)]

        def on_edge(corner: int, edge: int, distance: float) -> tuple[float, float]:
            point = points[corner] + distance * edges[edge] / abs(edges[edge])
            return point.real, point.imag

        segments: list[Segment] = []
        for i, edge in enumerate(edges):
            after = (i + 1) % len(points)
            if setbacks[i] > 1e-12 * abs(edge):
                radius = math.copysign(radii[i], turns[i])
                segments.append(Arc(on_edge(i, i - 1, -setbacks[i]), on_edge(i, i, setbacks[i]), radius))
            left = 1 - (setbacks[i] + setbacks[after]) / abs(edge)
            if left < -1e-9:
                raise GeometryError(
                    f"the radii of corners {i} and {after} do not fit on the edge between them", index=i
                )
            if left > 1e-9:
                segments.append(Line(on_edge(i, i, setbacks[i]), on_edge(after, i, -setbacks[after])))
        return segments
