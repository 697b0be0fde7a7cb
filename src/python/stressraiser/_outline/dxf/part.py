"""`Profile.from_dxf`: choosing the part among all that a sheet holds."""

import itertools
import math
import os
import re
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from ..._base.checks import check_number
from ..._base.errors import GeometryError
from ..curves import Curve, area, as_rows, box, encloses, place, polygon_of
from ..reading.healing import heal
from ..reading.joining import Chain, Figure, extent, join
from ..segments import MOST_SEGMENTS, Segment, from_row
from .entities import Sheet, read_sheet
from .views import View, parse_axis, views_of

Part = TypeVar("Part")
_GAP = 2.5e-3  # coordinates that are rounded to three decimals leave up to this
_MOST_CANDIDATES = 30
_FRAME_LAYER = re.compile(r"(?i)frame|border|title|rahmen|sheet")


def read_part(
    make: Callable[[list[Segment], list[list[Segment]]], Part],
    path: str | os.PathLike[str],
    body: str,
    layer: str | Sequence[str] | None,
    axis: str | None,
    near: tuple[float, float] | None,
    gap: float | None,
) -> tuple[Part, str | None, list[str], list[str]]:
    """What `make` makes of the outline and its holes; the unit; and the notes on the part and on the sheet."""
    parse_axis(axis)
    gap = None if gap is None else check_number("gap", gap, 0)
    point = None if near is None else complex(*(check_number("near", x) for x in near))
    asides: list[str] = []  # for an error, since the wrong choice may be its cause
    try:
        sheet = read_sheet(path, None if layer is None else [layer] if isinstance(layer, str) else list(layer))
        if not sheet.curves:
            raise GeometryError(
                "it has no outline: there is no line, arc or spline in its model space. " + " ".join(sheet.notes)
            )
        gap = gap or min(_GAP, 1e-3 * extent(curve for curve, _ in sheet.curves))
        view, notes = _Choice(sheet, body == "round", axis, point, gap).view(asides)
        part = _made(make, view, body, gap, notes)
    except GeometryError as error:
        raise GeometryError(
            ". ".join([f"{path}: {error}", *asides]), error.field, error.value, error.index, error.count
        ) from None
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
    return part, sheet.unit, notes, list(sheet.notes)


def _made(
    make: Callable[[list[Segment], list[list[Segment]]], Part], view: View, body: str, gap: float, notes: list[str]
) -> Part:
    if (count := sum(map(len, view.loops))) > 5 * MOST_SEGMENTS:
        raise GeometryError(f"{count:,} segments are over the limit of {MOST_SEGMENTS}", "outline")
    healed = [heal(loop, gap, body == "round") for loop in view.loops]
    widest, kink, shift = map(max, zip(*(own[1:] for own in healed), strict=True))
    if max(widest, shift) > 1e-9 * extent(view.loops[0]) or kink:
        notes.append(
            f"The outline was healed: gaps of up to {widest:.2g} were closed, points were moved by up to {shift:.2g}, "
            f"and kinks of up to {math.degrees(kink):.2g}° were made tangent."
        )
    outline, *holes = (list(map(from_row, as_rows(own.loop))) for own in healed)
    if body == "round" and holes:
        notes.append(
            f"{len(holes)} inner loops were taken as cavities all round the axis. A cross hole or a keyway is none."
        )
    try:
        return make(outline, holes)
    except GeometryError as error:
        if view.direction == "x" and view.level == 0:
            raise
        across = "y" if view.direction == "x" else "x"
        where = f" (places are along the part, and then across it from the line {across} = {view.level:g})"
        raise GeometryError(f"{error}{where}", error.field, error.value, error.index, error.count) from None


def _is_rectangle(figure: Figure) -> bool:
    size = (corners := box(figure.loop))[1] - corners[0]
    return area(figure.loop) > 0.99999 * size.real * size.imag


def _described(figure: Figure) -> str:
    low, high = box(figure.loop)
    size, layers = high - low, ", ".join(map(repr, sorted(figure.layers)))
    return f"{size.real:.6g} × {size.imag:.6g} near {place(figure.loop[0].start)} on the layer {layers}"


class _Choice:
    def __init__(self, sheet: Sheet, is_round: bool, axis: str | None, near: complex | None, gap: float) -> None:
        self.is_round, self.axis, self.near, self.gap, self.centre_lines = is_round, axis, near, gap, sheet.centre_lines
        self.layers = sorted({name for _, name in sheet.curves})
        self.figures, self.chains = join(sheet.curves, gap)
        if closing := [line for chain in self.chains if is_round for line in self._along_axis(chain)]:
            self.figures, self.chains = join(sheet.curves + closing, gap)
            self.centre_lines = self.centre_lines + [line for line, _ in closing]

    def _along_axis(self, chain: Chain) -> list[tuple[Curve, str]]:
        """A half section may be open along its axis."""
        if len(chain.loose_ends) != 2 or len(chain.curves) < 3:
            return []
        (first, last), (given_direction, given_level) = chain.loose_ends, parse_axis(self.axis)
        for direction, across in (("x", 1j), ("y", 1)):
            lines = [[(p / across).real for p in line[:2]] for line in self.centre_lines]
            levels = [
                0.0,
                *(a for a, b in lines if abs(a - b) <= self.gap),
                given_level if given_direction == direction else None,
            ]
            for level in (level for level in levels if level is not None):
                if all(abs((point / across).real - level) <= self.gap for point in (first, last)):
                    return [(Curve(first, last), min(chain.layers))]
        return []

    def _without_frames(self) -> list[Figure]:
        """A frame is a rectangle of a sheet's proportions round a larger part, or on a layer that is named so."""

        def is_frame(figure: Figure, others: list[Figure]) -> bool:
            size = (corners := box(figure.loop))[1] - corners[0]
            if not _is_rectangle(figure) or not 1.2 < max(size.real / size.imag, size.imag / size.real) < 1.7:
                return False
            polygon = polygon_of(figure.loop)
            inside = (other for other in others if encloses(polygon, other.loop[0].start))
            return any(len(other.loop) > 3 and self._views(other, []) for other in inside) or any(
                len(chain.curves) > 4 and encloses(polygon, chain.curves[0].start) for chain in self.chains
            )

        figures = [
            figure for figure in self.figures if not all(map(_FRAME_LAYER.search, figure.layers))
        ] or self.figures
        while figures and is_frame(figures[0], figures[1:_MOST_CANDIDATES]):
            figures = figures[1:]
        return figures

    def _views(self, figure: Figure, others: list[Figure]) -> list[View]:
        return views_of(figure, others, self.centre_lines, self.is_round, self.axis, self.gap)

    def view(self, asides: list[str]) -> tuple[View, list[str]]:
        figures, outermost = self._without_frames(), list[tuple[Figure, Any]]()
        for figure in figures:
            if len(outermost) < _MOST_CANDIDATES and not any(
                encloses(p, figure.loop[0].at(0.37)) for _, p in outermost
            ):
                outermost.append((figure, polygon_of(figure.loop)))
        if (near := self.near) is not None and outermost:
            outermost = [min(outermost, key=lambda own: (not encloses(own[1], near), abs(own[1] - near).min()))]
        if len(layers := self.layers) > 1:
            asides.append(
                f"Its lines lie on the layers {', '.join(map(repr, layers[:20]))}, and layer= chooses among them"
            )
        candidates = [(figure, views) for figure, _ in outermost if (views := self._views(figure, figures))]
        if len(figures) < len(self.figures):  # a sheet with a frame has a title block, of plain rectangles
            candidates = [
                own for own in candidates if not _is_rectangle(own[0]) or len(own[1][0].loops) > 1
            ] or candidates
        if len(candidates) == 2 and self.is_round:  # the two walls of a tube are one part
            first, second = (
                {(view.direction, round(view.level / (4 * self.gap))) for view in views if view.rank <= 2}
                for _, views in candidates
            )
            if first & second and abs(area(candidates[0][0].loop) / area(candidates[1][0].loop) - 1) < 0.01:
                candidates.pop()
        if self.near is None:
            self._refuse_open_outline([figure for figure, _ in candidates or outermost], bool(candidates))
        if not candidates:
            raise self._no_part([figure for figure, _ in outermost])
        if len(candidates) > 1:
            listed = "; ".join(_described(figure) for figure, _ in candidates[:8])
            raise GeometryError(
                f"it has {len(candidates)} outlines that could be the part: {listed}. Choose with layer= or near="
            )
        figure, views = candidates[0]
        if others := [_described(other) for other, _ in outermost if other is not figure]:
            listed = "; ".join(others[:5])
            asides.append(
                f"This is the outline of {_described(figure)}. With near= choose another of several: {listed}"
            )
        view = self._believed(views)
        if view.branch is not None:
            raise GeometryError(
                f"lines branch inside the outline, as at {place(view.on_sheet(view.branch))}, so the section is "
                "ambiguous: put its outline on a layer of its own, and choose that with layer="
            )
        notes = []
        if len(outermost) > 1 or len(figures) < len(self.figures):
            notes.append(f"The outline is the one of {_described(figure)}.")
        if self.is_round:
            notes.append(f"The axis is {view.option.replace('=', ' = ')}, {view.evidence}.")
        loose = sum(len(chain.curves) for chain in self.chains) + len(figure.inner)
        if loose:
            notes.append(f"{loose} lines that are no part of a loop were left out.")
        return view, notes

    def _believed(self, views: list[View]) -> View:
        best = min(view.rank for view in views)
        rivals = sorted((view for view in views if view.rank == best), key=lambda view: -view.slenderness)
        is_guess = rivals[0].evidence == "the straight side" and self.axis is None
        is_close = len(rivals) > 1 and (
            rivals[0].direction == rivals[1].direction or rivals[0].slenderness < 1.4 * rivals[1].slenderness
        )
        if is_guess or is_close:
            listed = " or ".join(
                f'axis="{view.option}"' + (f" ({view.evidence})" if self.is_round else "") for view in views
            )
            tube = "; for a tube, give the line of its axis in the same way, or draw a centre line"
            advice = tube if self.is_round else ""
            raise GeometryError(f"the axis is unclear: choose {listed}{advice}", "axis")
        return rivals[0]

    def _refuse_open_outline(self, figures: list[Figure], has_part: bool) -> None:
        """If what is open is larger than what is closed, or looks like a hole in it, it was meant to be closed."""
        largest = max((extent(figure.loop) for figure in figures), default=0.0)
        gaps = self._gaps()
        for chain in sorted(self.chains, key=lambda chain: -extent(chain.curves))[:_MOST_CANDIDATES]:
            size, own = extent(chain.curves), [gap for gap in gaps if set(gap) & set(chain.loose_ends)]
            bends = len(chain.curves) > 2 or not all(curve.is_line for curve in chain.curves)
            is_nearly_closed = len(own) * 2 >= len(chain.loose_ends) > 0 and all(
                abs(a - b) < 0.1 * size for a, b in own
            )
            is_inside = any(encloses(polygon_of(figure.loop), chain.curves[0].at(0.5)) for figure in figures)
            if (
                own
                and bends
                and ((size > largest and not has_part) or (is_nearly_closed and (is_inside or size > largest / 2)))
            ):
                listed = "; ".join(f"{abs(a - b):.3g} between {place(a)} and {place(b)}" for a, b in own[::-1][:5])
                raise GeometryError(
                    f"the outline is open, with a gap of {listed}. Close it, or allow it with gap=", "gap"
                )

    def _gaps(self) -> list[tuple[complex, complex]]:
        """Loose ends in pairs, the closest first."""
        longest = sorted(self.chains, key=lambda chain: -len(chain.curves))
        ends = [end for chain in longest for end in chain.loose_ends][:300]
        found, taken = [], set[complex]()
        for pair in sorted(itertools.combinations(ends, 2), key=lambda pair: abs(pair[0] - pair[1])):
            if taken.isdisjoint(pair):
                found.append(pair), taken.update(pair)  # type: ignore[func-returns-value]
        return found

    def _no_part(self, figures: list[Figure]) -> GeometryError:
        if not figures:
            return GeometryError("it has no closed outline, only open lines")
        as_round = " as a round part's section (give axis= if it has closed cavities, or lies off its axis)"
        axis = as_round if self.is_round else ""
        listed = "; ".join(map(_described, figures[:5]))
        return GeometryError(
            f"no outline has two ends that can be loaded{axis}. Each end must be one straight line across the part, "
            f"between two lines along it. The outlines are: {listed}",
            "outline",
        )
