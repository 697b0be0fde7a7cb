"""Choosing the part among all that a sheet holds."""

import itertools
import math
import re
from typing import NamedTuple

from ..._base.errors import GeometryError
from ..curves import Curve, area, box, encloses, place, polygon_of
from ..reading.joining import Chain, Figure, extent, join
from ..reading.nearness import are_inside, distances, span
from ..segments import MOST_SEGMENTS
from .closing import bridges, closing_lines
from .sheet import Sheet
from .views import View, views_of

_MOST_CANDIDATES = 30
_FRAME_LAYER = re.compile(r"(?i)frame|border|title|rahmen|sheet")
_PAPER = 1.2, 1.7  # the proportions of a sheet's frame lie between these
_WIDEST_SLIP = 0.03  # of the part's size: a loose end that is nearer to a line was meant to meet it
_ENDS = "Each end must be one straight line across the part, between two lines along it"
_FLAT_HINT = 'If the part is flat, give body="flat"'


class _Candidate(NamedTuple):
    figure: Figure
    views: list[View]


def _is_rectangle(figure: Figure) -> bool:
    size = (corners := box(figure.loop))[1] - corners[0]
    return area(figure.loop) > 0.99999 * size.real * size.imag


def _described(figure: Figure) -> str:
    low, high = box(figure.loop)
    size, layers = high - low, ", ".join(map(repr, sorted(figure.layers)))
    corner = min((curve.start for curve in figure.loop), key=lambda point: abs(point - low))
    return f"{size.real:.6g} × {size.imag:.6g} near {place(corner)} on the layer {layers}"


class Choice:
    def __init__(self, sheet: Sheet, body: str | None, axis: str | None, near: complex | None, gap: float) -> None:
        self.sheet, self.body, self.axis, self.near, self.gap = sheet, body, axis, near, gap
        self.is_round = body != "flat"
        self.drawn = [(own.curve, own.layer) for own in sheet.strokes if own.style == "solid" and own.is_chosen]
        self.centre_lines = [curve for curve in sheet.curves("centre") if curve.is_line]
        self.figures, self.chains = join(self.drawn, gap)
        self.notes: list[str] = []
        self.asides: list[str] = []  # for an error, since the wrong choice may be its cause
        self.if_flat = _FLAT_HINT  # advice for any question about a round part
        self._known: dict[int, list[View]] = {}

    def views(self) -> list[View]:
        """Of one part. There are several if the sheet shows it from several sides."""
        self._close(is_last_resort=False)
        if self.is_round:
            self._add(bridges(self.figures, self.centre_lines, self.gap))
        outermost, candidates = self._candidates()
        widest = max((extent(own.figure.loop) for own in candidates), default=0.0)
        if any(extent(chain.curves) > widest for chain in self.chains) and self._close(is_last_resort=True):
            outermost, candidates = self._candidates()
        if len(layers := sorted({name for _, name in self.drawn})) > 1:
            listed = ", ".join(map(repr, layers[:20]))
            self.asides.append(f"Its lines lie on the layers {listed}, and layer= chooses among them")
        if self.near is None:
            self._refuse_open_outline([own.figure for own in candidates] or outermost, bool(candidates))
        if not candidates:
            raise self._no_part(outermost)
        figure = candidates[0].figure
        if self.is_round and not views_of(figure, [], [], False, None, self.gap):
            self.if_flat = f"As a flat part it has no two ends that can be loaded. {_ENDS}"
        views = self._of_one_part(candidates)
        self._refuse_open_end(figure)
        if others := [_described(other) for other in outermost if other is not figure]:
            self.asides.append(
                f"This is the outline of {_described(figure)}. With near= choose another: {'; '.join(others[:5])}"
            )
        if others or figure is not self.figures[0]:
            self.notes.append(f"The outline is the one of {_described(figure)}.")
        if len(views) > 1:
            self.notes.append(f"{len(views)} views have the same outline, and were read as one part.")
        return views

    def _close(self, is_last_resort: bool) -> bool:
        if not self.is_round or not self.chains:
            return False
        lines, axes = closing_lines(self.drawn, self.centre_lines, self.axis, self.gap, is_last_resort)
        self.centre_lines = self.centre_lines + axes
        self.notes += ["An open contour was closed on its axis."] if lines and is_last_resort else []
        self._add(lines)
        return bool(lines)

    def _add(self, lines: list[tuple[Curve, str]]) -> None:
        if lines:
            self.drawn, self._known = self.drawn + lines, {}
            self.figures, self.chains = join(self.drawn, self.gap)

    def _views(self, figure: Figure) -> list[View]:
        if len(figure.loop) > 10 * MOST_SEGMENTS:
            raise GeometryError(f"{len(figure.loop):,} segments are over the limit of {MOST_SEGMENTS}", "outline")
        if id(figure) not in self._known:
            found = views_of(figure, self.figures, self.centre_lines, self.is_round, self.axis, self.gap)
            self._known[id(figure)] = found
        return self._known[id(figure)]

    def _within(self, figure: Figure) -> list[Figure]:
        others = [other for other in self.figures if area(other.loop) < area(figure.loop)]
        inside = are_inside([other.loop[0].at(0.37) for other in others], figure.loop)
        return list(itertools.compress(others, inside))

    def _has_text(self, figure: Figure) -> bool:
        return bool(are_inside([text.place for text in self.sheet.texts], figure.loop).any())

    def _is_bare(self, figure: Figure) -> bool:
        """A rectangle with no axis and no holes, as a window in a plate or a cell of a table is."""
        has_axis = are_inside([line.at(0.5) for line in self.centre_lines], figure.loop).any()
        return _is_rectangle(figure) and not has_axis and not self._within(figure)

    def _is_frame(self, figure: Figure) -> bool:
        """A rectangle round a part, with a sheet's proportions, a frame's layer, or a dimension of that part."""
        if not _is_rectangle(figure):
            return False
        size = (corners := box(figure.loop))[1] - corners[0]
        ends = [end for dimension in self.sheet.dimensions for end in dimension.ends]
        is_measured = (distances(ends, figure.loop) <= 4 * self.gap).any()
        is_lettered = self._has_text(figure) or bool(ends)
        is_paper = _PAPER[0] < max(size.real / size.imag, size.imag / size.real) < _PAPER[1]
        is_named = all(map(_FRAME_LAYER.search, figure.layers))
        if is_measured or not (is_paper or is_named or (self.is_round and is_lettered)):
            return False
        inside = [own for own in self._within(figure)[:_MOST_CANDIDATES] if len(own.loop) > 3 and self._views(own)]
        open_ones = [chain.curves[0].start for chain in self.chains if len(chain.curves) > 4]
        has_part = any((is_paper and is_lettered) or not self._is_bare(own) for own in inside)
        return has_part or (is_paper and bool(are_inside(open_ones, figure.loop).any()))

    def _candidates(self) -> tuple[list[Figure], list[_Candidate]]:
        outermost, has_frame = list[Figure](), False
        for figure in self.figures:
            if len(outermost) == _MOST_CANDIDATES:
                break
            if not any(encloses(polygon_of(other.loop), figure.loop[0].at(0.37)) for other in outermost):
                is_frame = self._is_frame(figure)
                outermost += [] if is_frame else [figure]
                has_frame |= is_frame
        if (near := self.near) is not None and outermost:
            gaps = [0.0 if are_inside(near, own.loop) else float(distances(near, own.loop)) for own in outermost]
            outermost = [outermost[gaps.index(min(gaps))]]
        candidates = [_Candidate(figure, views) for figure in outermost if (views := self._views(figure))]
        if self.near is None:
            # A title block is made of rectangles, and so are the frames of tolerances.
            kept = [own for own in candidates if not (self._is_bare(own.figure) and self._has_text(own.figure))]
            candidates = kept if kept or has_frame else candidates
            kept = [own for own in candidates if not self._is_bare(own.figure) or own.views[0].rank < 2]
            candidates = kept if kept and has_frame else candidates
        return outermost, candidates

    def _of_one_part(self, candidates: list[_Candidate]) -> list[View]:
        if len(candidates) == 1:
            return [self._believed(candidates[0])]
        best = [min(own.views, key=lambda view: (view.rank, -view.slenderness)) for own in candidates]
        if self.is_round and len(candidates) == 2:  # the two walls of a tube are one part
            for one, other in itertools.product(*(own.views for own in candidates)):
                is_same = one.direction == other.direction and abs(one.level - other.level) <= 4 * self.gap
                if is_same and one.rank <= 2 and len(one.sides) == 2 and self._are_alike(one, other):
                    return [self._believed(candidates[0])]
        if self.is_round and all(len(view.sides) == 2 and self._are_alike(view, best[0]) for view in best):
            return list(map(self._believed, candidates))
        listed = "; ".join(_described(own.figure) for own in candidates[:8])
        raise GeometryError(
            f"it has {len(candidates)} outlines that could be the part: {listed}. Choose with layer= or near=", "near"
        )

    def _are_alike(self, one: View, other: View) -> bool:
        is_abreast = one.direction == other.direction and math.dist(span(one.outline), span(other.outline)) <= self.gap
        return is_abreast and abs(area(one.outline) / area(other.outline) - 1) < 0.005

    def _believed(self, candidate: _Candidate) -> View:
        best = min(view.rank for view in candidate.views)
        rivals = sorted((view for view in candidate.views if view.rank == best), key=lambda view: -view.slenderness)
        is_guess = rivals[0].evidence == "the straight side" and self.axis is None
        is_close = len(rivals) > 1 and (
            rivals[0].direction == rivals[1].direction or rivals[0].slenderness < 1.4 * rivals[1].slenderness
        )
        if is_guess or is_close:
            listed = " or ".join(
                f'axis="{view.option}"' + (f" ({view.evidence})" if self.is_round else "") for view in candidate.views
            )
            tube = f"; for a tube, give the line of its axis in the same way, or draw a centre line. {self.if_flat}"
            raise GeometryError(f"the axis is unclear: choose {listed}{tube if self.is_round else ''}", "axis")
        return rivals[0]

    def _refuse_open_outline(self, figures: list[Figure], has_part: bool) -> None:
        """If what is open is larger than what is closed, or looks like a hole in it, it was meant to be closed."""
        largest = max((extent(figure.loop) for figure in figures), default=0.0)
        gaps = self._gaps(self.chains)
        for chain in sorted(self.chains, key=lambda chain: -extent(chain.curves))[:_MOST_CANDIDATES]:
            size, own = extent(chain.curves), [gap for gap in gaps if set(gap) & set(chain.loose_ends)]
            bends = len(chain.curves) > 2 or not all(curve.is_line for curve in chain.curves)
            is_nearly_closed = len(own) * 2 >= len(chain.loose_ends) > 0 and all(
                abs(a - b) < 0.1 * size for a, b in own
            )
            is_inside = any(encloses(polygon_of(figure.loop), chain.curves[0].at(0.5)) for figure in figures)
            is_outline = (size > largest and not has_part) or (is_nearly_closed and size > largest / 2)
            if own and bends and (is_outline or (is_nearly_closed and is_inside and not self.is_round)):
                raise _open_at(own[::-1])

    def _refuse_open_end(self, figure: Figure) -> None:
        """The edges across a shaft close the rest of it, so a gap in one step would only make it shorter."""
        reach = _WIDEST_SLIP * extent(figure.loop)
        chains = self.chains[: 10 * _MOST_CANDIDATES]
        is_attached = [
            distances([end for curve in chain.curves for end in curve[:2]], figure.loop).min() <= self.gap
            for chain in chains
        ]
        attached = list(itertools.compress(chains, is_attached))
        for one, other in self._gaps(attached):
            is_outside = not are_inside([one, other], figure.loop).all()
            bends = any(len(own.curves) > 1 for own in attached if {one, other} & set(own.loose_ends))
            if abs(one - other) < reach / 3 and is_outside and bends:
                raise _open_at([(one, other)])

    def _gaps(self, chains: list[Chain]) -> list[tuple[complex, complex]]:
        """Loose ends in pairs, the closest first."""
        longest = sorted(chains, key=lambda chain: -len(chain.curves))
        ends = [end for chain in longest for end in chain.loose_ends][:300]
        found, taken = [], set[complex]()
        for pair in sorted(itertools.combinations(ends, 2), key=lambda pair: abs(pair[0] - pair[1])):
            if taken.isdisjoint(pair):
                found.append(pair)
                taken.update(pair)
        return found

    def _no_part(self, figures: list[Figure]) -> GeometryError:
        if not figures:
            return GeometryError("it has no closed outline, only open lines", "outline")
        listed = "; ".join(map(_described, figures[:5]))
        if self.is_round and any(views_of(own, [], [], False, None, self.gap) for own in figures):
            return GeometryError(
                f"no outline is symmetric, or shows an axis in another way, so none is a round part's: {listed}. "
                f'{_FLAT_HINT}; if it is a half section, give its axis, as in axis="y=0"',
                "body",
            )
        return GeometryError(
            f"no outline has two ends that can be loaded. {_ENDS}. The outlines are: {listed}",
            "outline",
        )


def _open_at(gaps: list[tuple[complex, complex]]) -> GeometryError:
    listed = "; ".join(f"{abs(a - b):.3g} between {place(a)} and {place(b)}" for a, b in gaps[:5])
    return GeometryError(f"the outline is open, with a gap of {listed}. Close it, or allow it with gap=", "gap")
