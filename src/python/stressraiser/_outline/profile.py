"""Parts of any outline."""

import cmath
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from .. import _core
from .._base.checks import check_choice, check_number
from .._base.errors import GeometryError
from .._base.names import public
from .drawing import Drawing
from .segments import Arc, EllipticalArc, Line, Segment, from_row

MOST_SEGMENTS = 400


def _as_loop(owner: str, segments: Segment | Iterable[Segment]) -> tuple[Segment, ...]:
    loop = (segments,) if isinstance(segments, (Line, Arc, EllipticalArc)) else tuple(segments)
    for position, segment in enumerate(loop):
        if not isinstance(segment, (Line, Arc, EllipticalArc)):
            raise TypeError(f"segment {position} of {owner} must be a Line, Arc or EllipticalArc, not {segment!r}")
    return loop


@public
@dataclass(frozen=True, init=False)
class Profile:
    """A part drawn with x along it and y across it: a whole plate, or a round part's section above the axis y = 0.

    `outline` and each of `holes` is a closed loop of `Line`, `Arc` and `EllipticalArc`, in either direction. The
    load acts on the two ends, which must be vertical lines between horizontal ones. With `outline=None` the holes
    lie in an infinite body.

    `ends="long"` lengthens the part until its ends do not matter, and `ends="drawn"` loads them where they are.
    By default it is lengthened, with a warning if that changes Kt by over 1 %.

    The nominal stress is that of the section x = `net_section`, by default the most stressed one.
    """

    outline: tuple[Segment, ...] | None
    body: str
    holes: tuple[tuple[Segment, ...], ...]
    net_section: float | None
    ends: str | None = None

    def __init__(
        self,
        outline: Iterable[Segment] | None,
        body: str = "round",
        *,
        holes: Iterable[Segment | Iterable[Segment]] = (),
        net_section: float | None = None,
        ends: str | None = None,
    ) -> None:
        check_choice("body", body, ("round", "flat"))
        if ends is not None:
            check_choice("ends", ends, ("long", "drawn"))
        vars(self).update(
            outline=None if outline is None else _as_loop("the outline", outline),
            body=body,
            holes=tuple(_as_loop(f"hole {i}", hole) for i, hole in enumerate(holes)),
            net_section=None if net_section is None else check_number("net_section", net_section),
            ends=ends,
        )
        loops = self._loops()
        if not loops or not all(loops):
            raise GeometryError("a profile needs an outline or a hole, and each needs at least one segment", "outline")
        if (count := sum(map(len, loops))) > MOST_SEGMENTS:
            raise GeometryError(f"{count:,} segments are over the limit of {MOST_SEGMENTS}", "outline")
        vars(self)["_checked"] = self._drawing(check=True)

    @classmethod
    def _of(cls, drawing: Drawing) -> "Profile":
        """The profile of a named shape, which needs no check."""
        profile, (outline, *holes) = cls.__new__(cls), (tuple(map(from_row, loop)) for loop in drawing.loops)
        vars(profile).update(
            outline=outline,
            body="round" if drawing.is_round else "flat",
            holes=tuple(holes),
            net_section=drawing.net_section,
            ends=drawing.ends,
        )
        return profile

    def _loops(self) -> tuple[tuple[Segment, ...], ...]:
        return self.holes if self.outline is None else (self.outline, *self.holes)

    def _drawing(self, check: bool = False) -> Drawing:
        if (checked := vars(self).get("_checked")) is not None:
            return checked
        rows = [[segment._row() for segment in loop] for loop in self._loops()]
        is_round, bounded = self.body == "round", self.outline is not None
        try:
            outline = _core.Outline(rows, bounded, is_round, check)
        except ValueError as error:
            raise GeometryError(error.args[0], "outline", index=error.args[1]) from None
        return Drawing(outline, rows, is_round, bounded, self.ends, self.net_section)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_checked"}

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
