"""Parts of any outline."""

import cmath
import copy
import math
import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar

from .. import _core
from .._base.checks import check_choice, check_number
from .._base.errors import GeometryError
from .._base.names import public
from .curves import as_curves, as_rows, box, place
from .drawing import Drawing
from .end_details import EndDetail, with_plain_ends
from .reading.answers import Answers, Radii
from .reading.findings import Cut, Findings, Tracing
from .rounding import rounded, sharp_corners
from .segments import MOST_SEGMENTS, Arc, EllipticalArc, Line, Row, Segment, from_row
from .steps import stepped_outline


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
    load acts on the two ends, which must be vertical lines between horizontal ones; a round part's may also have
    chamfers, a taper or a centre hole. With `outline=None` the holes lie in an infinite body.

    `sharp_radius` rounds every sharp inner corner, as the tool would.

    `ends="long"` lengthens the part until its ends do not matter, and `ends="drawn"` loads them where they are.
    By default it is lengthened, with a warning if that changes Kt by over 1 %.

    The nominal stress is that of the section x = `net_section`, by default the most stressed one.
    """

    outline: tuple[Segment, ...] | None
    body: str
    holes: tuple[tuple[Segment, ...], ...]
    net_section: float | None
    ends: str | None = None
    unit: str | None = field(default=None, compare=False)
    """Of length, if a drawing has told it."""
    notes: tuple[str, ...] = field(default=(), compare=False, repr=False)
    """What was chosen, healed, rounded or left out on the way from a drawing."""
    _focus: tuple[complex, complex] | None = field(default=None, repr=False)  # see Drawing.focus
    features: tuple[tuple[float, Cut], ...] = field(default=(), repr=False)
    """The keyways and cross holes of a drawing, as pairs of the x of the middle and the shape. `analyse` and `assess`
    use them; `kt` and `solve` take the outline alone, and warn."""
    # Each is a Doubt. Plain tuples keep that private name out of pickles.
    _doubts: tuple[tuple[str, float, float, bool, bool, float], ...] = field(default=(), repr=False)
    _undrawn: ClassVar[tuple[tuple[str, str], ...]] = ()  # as in Findings
    _tracing: ClassVar[Tracing | None] = None

    def __init__(
        self,
        outline: Iterable[Segment] | None,
        body: str = "round",
        *,
        holes: Iterable[Segment | Iterable[Segment]] = (),
        net_section: float | None = None,
        ends: str | None = None,
        sharp_radius: float | None = None,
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
        if sharp_radius is not None:
            self._round_corners(check_number("sharp_radius", sharp_radius, 0))
        vars(self)["_checked"] = self._drawing(check=True)

    def _round_corners(self, radius: float) -> None:
        try:
            _core.Outline(self._rows(), self.outline is not None, self.body == "round", True)
        except _core.OutlineError as error:
            if error.fault != _core.Fault.SHARP_CORNER:  # a fault that rounding would only hide
                return
        else:
            return
        loops, corners = as_curves(self._rows(), self.outline is not None), self._sharp_corners()
        if corners:
            radii = dict.fromkeys(corners, radius)
            loops = [rounded(loop, radii, self.body == "round", "sharp_radius") for loop in loops]
            holes = [tuple(map(from_row, as_rows(loop))) for loop in loops]
            outline, note = self.outline and holes.pop(0), f"Sharp inner corners were given a radius of {radius:g}"
            vars(self).update(outline=outline, holes=tuple(holes), notes=(f"{note}: there were {len(corners)}.",))

    def _sharp_corners(self) -> list[complex]:
        """Those that need a radius, and so not those of a centre hole."""
        loops = as_curves(self._rows(), self.outline is not None)
        loops = with_plain_ends(loops, may_round=False)[0] if self._has_end_details() else loops
        return [loop[k].end for loop in loops for k in sharp_corners(loop, self.body == "round")]

    @classmethod
    def from_dxf(
        cls,
        path: str | os.PathLike[str],
        body: str | None = None,
        *,
        layer: str | Sequence[str] | None = None,
        axis: str | None = None,
        sharp_radius: float | None = None,
        near: tuple[float, float] | None = None,
        gap: float | None = None,
        scale: float | str | None = None,
        unit: str | None = None,
        radii: Radii | None = None,
        ignore: Iterable[float] = (),
    ) -> "Profile":
        """Read a part from a drawing, with its bores, keyways and cross holes. `.notes` tells what was understood.

        Whatever is not understood raises a `GeometryError` that names the option which answers it. Without a `body`
        the part is round, unless the drawing speaks against that.

        `layer` names the layers of the outline and its holes, and `near` is a point of the sheet by the wanted outline.
        `axis` is "x" or "y" for the direction of the part on the sheet, or a line such as "y=120". Ends that lie up to
        `gap` apart are joined; by default that is 0.0025 units, or less in a very small drawing.

        `scale` is the drawing's, such as "2:1", or the factor that gives the true sizes, such as 0.5. `unit` names the
        unit of those. `radii` gives sharp corners a radius or an undercut by their x, as in {60: 1, 95: "E0.8x0.3"},
        and `sharp_radius` serves for the rest. `ignore` lists an x in each place that the verdict is to leave out.
        """
        from .dxf.part import Options, read_dxf  # here, so that importing the package stays quick

        options = Options.checked(body, layer, axis, near, gap, scale)
        profile, findings = read_dxf(cls._made, path, options, Answers.checked(sharp_radius, radii, ignore, unit))
        findings.ask(path)
        return profile._with_findings(findings)

    @classmethod
    def from_step(
        cls,
        path: str | os.PathLike[str],
        *,
        solid: int | None = None,
        sharp_radius: float | None = None,
        unit: str = "mm",
        radii: Radii | None = None,
        ignore: Iterable[float] = (),
    ) -> "Profile":
        """Read a round part from a STEP model, with its keyways and cross holes. x runs along its axis, from one end.

        `solid` chooses among several by their number, from 1. Lengths are converted to `unit`. The other options are
        those of `from_dxf`. `.notes` lists the faces that are neither turned nor a feature's: `analyse` and `assess`
        give no verdict until each has a factor, or is in `ignore`.
        """
        from .step.part import read_step

        profile, findings = read_step(cls._made, path, solid, Answers.checked(sharp_radius, radii, ignore, unit))
        return profile._with_findings(findings)

    @classmethod
    def _made(
        cls, outline: list[Segment], holes: list[list[Segment]], is_round: bool, sharp_radius: float | None
    ) -> "Profile":
        return cls(outline, "round" if is_round else "flat", holes=holes, sharp_radius=sharp_radius)

    def _with_findings(self, findings: Findings) -> "Profile":
        open_ones = [f"It has {doubt}, which {doubt.need} or must be ignored." for doubt in findings.doubts]
        vars(self).update(
            unit=findings.unit,
            notes=(*findings.notes, *self.notes, *open_ones),
            features=tuple(findings.features),
            _doubts=tuple(map(tuple, findings.doubts)),
            _undrawn=tuple(findings.undrawn),
            _tracing=findings.tracing,
        )
        return self

    def from_left_end(self) -> "Profile":
        """The same part, moved so that x counts from its left end."""
        if self.outline is None:
            raise GeometryError("an infinite body has no end", "outline")
        loops = as_curves(self._rows())
        shift = -box(loops[0])[0].real
        outline, *holes = (list(map(from_row, as_rows([c.mapped(1, 1j, shift) for c in loop]))) for loop in loops)
        net_section = None if self.net_section is None else self.net_section + shift
        moved = Profile(outline, self.body, holes=holes, net_section=net_section, ends=self.ends)
        notes = (*self.notes, f"x counts from the left end, which lies at {-shift + 0.0:g} in the notes above.")
        vars(moved).update(
            unit=self.unit,
            notes=notes if self.notes else (),
            features=tuple((x + shift, cut) for x, cut in self.features),
            _doubts=tuple((words, first + shift, last + shift, *rest) for words, first, last, *rest in self._doubts),
            _undrawn=self._undrawn,
            _tracing=self._tracing and self._tracing.moved(shift),
        )
        return moved

    def to_dxf(self, path: str | os.PathLike[str]) -> None:
        """Write the outline and the holes as exact lines and arcs, with a centre line."""
        from .dxf.writing import write_loops

        write_loops(self._rows(), self.body == "round", self.unit, path)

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
            _focus=drawing.focus,
        )
        return profile

    def _outline_alone(self, notes: Iterable[str] = ()) -> "Profile":
        if not (self.features or self._doubts or self._undrawn):
            return self
        alone = copy.copy(self)
        vars(alone).update(vars(self), features=(), _doubts=(), _undrawn=(), notes=(*self.notes, *notes))
        return alone

    def _loops(self) -> tuple[tuple[Segment, ...], ...]:
        return self.holes if self.outline is None else (self.outline, *self.holes)

    def _drawing(self, check: bool = False) -> Drawing:
        if (checked := vars(self).get("_checked")) is not None:
            return checked
        rows, details = self._rows(), list[EndDetail]()
        is_round, bounded = self.body == "round", self.outline is not None
        try:
            outline = _core.Outline(rows, bounded, is_round, check)
        except _core.OutlineError as error:
            if not self._has_end_details() or error.fault == _core.Fault.OTHER:
                raise self._explained(error) from None
            drawn = as_curves(rows)
            loops, details = with_plain_ends(drawn)
            try:
                outline = _core.Outline(rows := list(map(as_rows, loops)), bounded, is_round, True)
            except _core.OutlineError as other:
                # The first error counts the segments as they were drawn.
                raise self._explained(other if details else error) from None
            low, high = box(drawn[0])
            outline.watch(complex(low.real, -math.inf), complex(high.real, math.inf))
        if self._focus:
            outline.watch(*self._focus)
        return Drawing(
            outline, rows, is_round, bounded, self.ends, self.net_section, end_details=tuple(details), focus=self._focus
        )

    def _rows(self) -> list[list[Row]]:
        return [[segment._row() for segment in loop] for loop in self._loops()]

    def _has_end_details(self) -> bool:
        return self.body == "round" and self.outline is not None and self.ends != "drawn"

    def _explained(self, error: _core.OutlineError) -> GeometryError:
        message, index = str(error), error.position
        corners = list(map(place, self._sharp_corners())) if error.fault == _core.Fault.SHARP_CORNER else []
        if not corners:
            return GeometryError(message, "outline", index=index)
        listed = ", ".join(corners[:20])
        if len(corners) > 20:
            listed += f" and {len(corners) - 20} more"
        message += f". The sharp inner corners lie at {listed}: sharp_radius gives them all the radius of the tool"
        return GeometryError(message, "outline", index=index, count=len(corners))

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name not in ("_checked", "_tracing")}

    @classmethod
    def steps(
        cls,
        steps: Iterable[Sequence[float]],
        radius: float | Sequence[float] = 1.0,
        bore: float | Sequence[float] = 0.0,
        chamfer: float = 0.0,
    ) -> "Profile":
        """A shaft from x = 0, of steps (length, diameter). A taper is (length, left diameter, right diameter).

        `radius` is that of the fillets: one number, one between each two steps, or one for each step, whose own
        fillets then have it. `bore` is one diameter, or one for each step. Both ends have the `chamfer`.
        """
        return cls(map(from_row, as_rows(stepped_outline(steps, radius, bore, chamfer))))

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
