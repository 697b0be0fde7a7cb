"""`Profile.from_dxf`: from a sheet to a part."""

import cmath
import math
import os
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..._base.checks import check_choice, check_number
from ..._base.errors import GeometryError
from ..._base.extras import optional_import
from ..._base.units import DRAWING_UNITS
from ..curves import Curve, Loop, box
from ..reading.answers import Answers
from ..reading.cuts import Hole, Slot
from ..reading.findings import Findings, Tracing, failure, listed
from ..reading.finish import Maker, Part, finished, healed
from ..reading.joining import Figure, extent
from ..reading.nearness import are_inside, samples
from .aids import restyled
from .callouts import callouts_of
from .chain_lines import doubt_chain_lines
from .choice import Choice
from .chords import with_arcs
from .dashes import with_dashed_lines
from .flat_part import flat_part
from .offshoots import doubt_offshoots
from .recesses import warn_of_recesses
from .round_part import round_part
from .scale import parse_scale, scale_of
from .sheet import Sheet
from .symbols import without_symbols
from .units import unit_of
from .views import View, laid, parse_axis

_GAP = 2.5e-3  # coordinates that are rounded to three decimals leave up to this
_NO_PART = "outline", "gap"  # the fields of the errors that a slanting part would give
_THICKEST = 3  # m; a thicker part is one in mm whose file says m, as some programs' files do by default
_LEFT_OUT = {
    "centre": "centre line",
    "aid": "line of a dimension or a construction",
    "hidden": "line on a hidden layer",
}


class Options(NamedTuple):
    """Those of a sheet, checked."""

    body: str | None
    layers: list[str] | None
    axis: str | None
    near: complex | None
    gap: float | None
    scale: float | None

    @classmethod
    def checked(
        cls,
        body: str | None,
        layer: str | Sequence[str] | None,
        axis: str | None,
        near: tuple[float, float] | None,
        gap: float | None,
        scale: float | str | None,
    ) -> "Options":
        if body is not None:
            check_choice("body", body, ("round", "flat"))
        parse_axis(axis)
        layers = None if layer is None else [layer] if isinstance(layer, str) else list(layer)
        if not all(isinstance(name, str) for name in layers or ()):
            raise TypeError(f"layer must be a name or a list of names, not {layer!r}")
        point = None if near is None else complex(*(check_number("near", x) for x in near))
        return cls(body, layers, axis, point, None if gap is None else check_number("gap", gap, 0), parse_scale(scale))


def read_dxf(
    make: Maker[Part], path: str | os.PathLike[str], options: Options, answers: Answers
) -> tuple[Part, Findings]:
    optional_import("ezdxf", "dxf")
    from .entities import read_sheet  # which needs ezdxf

    reader = _Reader(options, answers)
    try:
        return reader.part(make, read_sheet(path, options.layers)), reader.findings
    except GeometryError as error:
        has_lines = reader.findings.tracing.used
        asides = [] if error.field in ("scale", "radii") else reader.asides
        raise failure(path, error, asides, reader.findings.tracing if has_lines else reader.whole) from None
    except ArithmeticError as error:
        raise ValueError(f"{path}: it is damaged, with lines of no length or direction ({error})") from None
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None


class _Reader:
    def __init__(self, options: Options, answers: Answers) -> None:
        self.options, self.answers, self.is_round = options, answers, options.body != "flat"
        self.findings, self.whole = Findings(), Tracing()
        self.asides: list[str] = []  # for an error, since a wrong choice may be its cause

    def part(self, make: Maker[Part], sheet: Sheet) -> Part:
        options, findings = self.options, self.findings
        sheet.unit = findings.unit = self.answers.unit or sheet.unit
        sheet, gap = self._tidied(sheet)
        choice, views = self._chosen(sheet, gap)
        sheet, view = choice.sheet, views[0]

        shown = [
            [curve.mapped(1, 1j * side, 1j * (own.level - view.level)) for curve in own.outline]
            for own in views
            for side in own.sides
        ]
        scale = scale_of(view.laid(sheet), shown, self.is_round and len(view.sides) == 1, options.scale)
        sheets = [own.laid(sheet).mapped(scale.factor, 1j * scale.factor) for own in views]
        outline, gap = _scaled(view.outline, scale.factor), gap * scale.factor
        on_unit = ""
        if self.answers.unit is None:
            findings.unit, on_unit = unit_of(sheet, scale)
        self._describe(view, outline, " ".join(filter(None, [scale.note, on_unit])))
        findings.notes += choice.notes

        cuts = list[Slot | Hole]()
        if self.is_round:
            figures = [
                own._replace(loop=_scaled(laid(own.loop, view.direction, view.level), scale.factor))
                for own in choice.figures
            ]
            may_have_rings = options.body == "round" and len(view.sides) == 1 and view.rank < 2
            loops, cuts = round_part(outline, view.sides, sheets, figures, may_have_rings, gap, findings)
            findings.advice = (sign := _sign_of_plate(figures, outline)) + choice.if_flat
            if sign and findings.doubts and options.body is None and not self.answers.ignore:
                raise GeometryError(
                    f'it may not be round. {findings.advice}. If it is round, give body="round"', "body"
                )
        else:
            loops = flat_part(outline, sheets[0], gap, findings)
        doubt_offshoots(sheets[0], outline, view.sides if self.is_round else (), gap, findings)
        doubt_chain_lines(sheets[0], loops, view.sides if self.is_round else (), gap, findings)
        if findings.doubts:
            self.asides[:0] = filter(None, [f"It also has {listed(findings.doubts)}", findings.advice])
        if view.direction != "x" or view.level != 0:
            across = "y" if view.direction == "x" else "x"
            self.asides.insert(
                0, f"Places are along the part, and then across it from {across} = {round(view.level, 9) + 0.0:g}"
            )

        loops = healed(loops, self.is_round, gap, findings)
        called = callouts_of(sheets, loops, self.is_round, cuts, scale.lettering, gap, findings)
        part = finished(make, loops, self.is_round, called.cuts, self.answers, findings, *called[:2], called.detailed)
        if self.is_round:
            warn_of_recesses(loops[0], options.body == "round", gap, findings)
        findings.notes += [*sheet.notes, *_left_out(sheets[0])]
        return part

    def _tidied(self, sheet: Sheet) -> tuple[Sheet, float]:
        """With the widest gap that is closed."""
        self.whole.used = [own.curve for own in sheet.strokes if own.style in ("solid", "dashed") and own.is_chosen]
        self.whole.left_out = list({own.curve for own in sheet.strokes}.difference(self.whole.used))
        drawn = [own.curve for own in sheet.strokes if own.style == "solid" and own.is_chosen]
        if not drawn or not extent(drawn) > 1e-9:
            reason = "it has no outline: there is no solid line, arc or spline in its model space"
            raise GeometryError(". ".join([reason, *_left_out(sheet)]).rstrip("."), "outline")
        gap = self.options.gap or _usual_gap(drawn)
        strokes = without_symbols(restyled(with_dashed_lines(sheet.strokes, gap), gap), gap)
        strokes, count = with_arcs(strokes, min(gap, _usual_gap(drawn)))
        if count:
            sheet.notes.append(f"Chords that follow an arc were taken as that arc, {count} times.")
        return replace(sheet, strokes=strokes), gap

    def _chosen(self, sheet: Sheet, gap: float) -> tuple[Choice, list[View]]:
        body, _, axis, near, *_ = self.options
        choice = Choice(sheet, body, axis, near, gap)
        try:
            return choice, choice.views()
        except GeometryError as error:
            if error.field not in _NO_PART or not (turn := _slant(choice)) or parse_axis(axis)[1] is not None:
                raise
            choice = Choice(sheet.mapped(1 / turn, 1j / turn), body, axis, near and near / turn, gap)
            choice.notes.append(f"The sheet was turned by {-math.degrees(cmath.phase(turn)):.4g}° about its origin.")
            try:
                return choice, choice.views()
            except GeometryError as other:
                raise (error if other.field in _NO_PART else other) from None
        finally:
            self.asides += choice.asides

    def _describe(self, view: View, outline: Loop, on_scale: str) -> None:
        (low, high), findings = box(outline), self.findings
        size = f"Ø{2 * high.imag:.6g}" if self.is_round else f"{(high - low).imag:.6g} wide"
        body = (
            "flat" if not self.is_round else "round" if self.options.body else 'taken as round (else give body="flat")'
        )
        unit = f"Lengths are in {findings.unit}" if findings.unit else "The file names no unit of length"
        reach = f"from x = {round(low.real, 9) + 0.0:.6g} to {high.real:.6g}"
        findings.notes.append(f"The part is {body}, up to {size}, and runs {reach}. {unit}.")
        findings.notes += [on_scale] if on_scale else []
        if self.is_round:
            findings.notes.append(f"The axis is {view.option.replace('=', ' = ')}, {view.evidence}.")
        findings.millimetre = 1 / DRAWING_UNITS[findings.unit or "mm"]
        if findings.unit == "m" and self.answers.unit is None and (high - low).imag > _THICKEST:
            findings.millimetre = 1.0
            findings.notes.append('That is huge, so standard sizes are taken in mm. Give unit="mm" if it is in mm.')


def _sign_of_plate(figures: list[Figure], outline: Loop) -> str:
    """For a question about a round part. The figures lie in its coordinates."""
    for figure in figures:
        (low, high), points = box(figure.loop), samples(figure.loop, 5)
        if low.imag * high.imag > 0 and are_inside(points.real + 1j * np.abs(points.imag), outline).all():
            return f"It has a hole off its axis at x = {(low + high).real / 2:.5g}, as a flat part would. "
    return ""


def _scaled(curves: list[Curve], factor: float) -> list[Curve]:
    return [curve.mapped(factor, 1j * factor) for curve in curves]


def _usual_gap(curves: list[Curve]) -> float:
    """In metres or inches, the gap that suits mm would swallow a small fillet. So an exact drawing gets a finer one."""
    from scipy.spatial import KDTree

    size = extent(curves)
    coarse, fine = min(_GAP, 1e-3 * size), 2e-5 * size
    if fine >= coarse:
        return coarse
    ends = np.array([curve[:2] for curve in curves]).reshape(-1, 1).view(float)
    misses = KDTree(ends).query(ends, k=2)[0][:, 1]
    shortest = min(abs(curve.major) or abs(curve.end - curve.start) for curve in curves)
    is_rounded = bool(np.abs(1e3 * ends - np.round(1e3 * ends)).max() < 1e-6) and shortest > 8 * coarse
    widest = float(misses[misses < min(coarse, shortest / 2)].max(initial=0))
    return coarse if is_rounded else min(coarse, max(fine, 3 * widest))


def _slant(choice: Choice) -> complex | None:
    """The direction in which most of the length of the lines runs, or runs across, if that is not x or y."""
    lengths, headings = Counter[int](), dict[int, complex]()
    lines = [*(curve for curve, _ in choice.drawn if curve.is_line), *choice.centre_lines]
    for line in sorted(lines, key=lambda own: abs(own.end - own.start)):
        angle = math.remainder(cmath.phase(line.end - line.start), math.pi / 2)
        if abs(angle) > 1e-5:
            lengths[round(100 * angle)] += abs(line.end - line.start)  # type: ignore[assignment]
            headings[round(100 * angle)] = cmath.rect(1, angle)
    return headings[lengths.most_common(1)[0][0]] if lengths else None


def _left_out(sheet: Sheet) -> list[str]:
    counts = sheet.left_out + Counter(_LEFT_OUT[own.style] for own in sheet.strokes if own.style in _LEFT_OUT)
    others = sum(not own.is_chosen and own.style not in _LEFT_OUT for own in sheet.strokes)
    counts["line on another layer"] = others
    kinds = ", ".join(f"{count} × {kind}" for kind, count in sorted(counts.items()) if count)
    return [f"These were left out: {kinds}."] if kinds else []
