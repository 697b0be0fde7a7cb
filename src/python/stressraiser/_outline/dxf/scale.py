"""The true size of a part, from its dimensions and from the scale that its sheet names."""

import math
import re
from typing import NamedTuple

from ..._base.checks import check_number
from ..._base.errors import GeometryError
from ..._base.units import DRAWING_UNITS
from ..curves import Loop, box, place
from ..reading.nearness import distances
from .sheet import Dimension, Sheet, Text

_NUMBER = r"(\d+(?:[.,]\d+)?)"
_RATIO = re.compile(rf"(?<![\d:.,/-]){_NUMBER}\s*:\s*{_NUMBER}(?![\d:])")
_SCALE = r"scale|ma(?:ß|ss)stab|[ée]chelle|escala|scala|schaal|尺度|比例"
_SCALE_WORD = re.compile(rf"(?i){_SCALE}|\bM\s*[=:.]?\s*\d")
_OTHER_RATIO = re.compile(rf"(?i)({_SCALE})[\s:=]*{_NUMBER}\s*(?:[/=]\s*{_NUMBER}|[x×](?!\s*\d)|$)")  # 2/1, 2X or 2
_DIAMETER = re.compile(rf"\s*[Ø⌀∅]\s*{_NUMBER}")
_BARE_RATIO = re.compile(r"\s*([A-Z](\s*[-–]\s*[A-Z])?)?[\s(]*[\d.,]+\s*:\s*[\d.,]+[\s)]*")
_VIEW_LABEL = re.compile(r"(?i:detail|einzelheit|section|schnitt)|^\s*(?!M)[A-Z](\s*[-–]\s*[A-Z])?[\s(]")
_USUAL = sorted(
    {own**sign for own in (1, 1.5, 2, 2.5, 3, 4, 5, 8, 10, 20, 25, 25.4, 50, 100, 1000) for sign in (1, -1)}
)
_LARGEST_UNASKED = 30  # a shaft is not drawn smaller than this, but styles made for buildings multiply by 100
# Pairs of the unit that a part is drawn in, and another that its dimensions may be in.
_CONVERSIONS = {"in": ("mm",), "mm": ("in",), "cm": ("mm",), "m": ("mm", "cm", "in"), "ft": ("in", "mm")}
_ATTACHED = 0.02  # of the part's size: how far outside its box a dimension of it may end


class Scale(NamedTuple):
    factor: float = 1.0  # the true size over the drawn one
    lettering: float = 1.0  # the true size of a 1 in the drawing's texts
    note: str = ""
    is_dimensioned: bool = False


def parse_scale(scale: float | str | None) -> float | None:
    if not isinstance(scale, str):
        return None if scale is None else check_number("scale", scale, 1e-9, 1e9)
    found = _RATIO.fullmatch(scale.strip())
    if not found or not (factor := _factor(found)):
        raise ValueError(f'scale must be a ratio such as "2:1", or a factor on the drawn sizes, not {scale!r}')
    return check_number("scale", factor, 1e-9, 1e9)


def _factor(ratio: re.Match[str]) -> float:
    drawn, true = (float(number.replace(",", ".")) for number in ratio.groups())
    return true / drawn if drawn else 0.0


def _named(factor: float) -> str:
    return f"{1 / factor:.5g}:1" if factor < 1 else f"1:{factor:.5g}"


def scale_of(sheet: Sheet, outlines: list[Loop], is_half: bool, given: float | None) -> Scale:
    """The sheet lies in the part's coordinates, where it shows the part as `outlines`."""
    curves = [curve for outline in outlines for curve in outline]
    low, high = box(curves)
    margin = _ATTACHED * abs(high - low)

    if is_half:  # a dimension may run to the axis, or on to the side that is not drawn
        reach = max(high.imag, -low.imag)
        low, high = complex(low.real, -reach), complex(high.real, reach)

    def is_attached(end: complex) -> bool:
        return (
            low.real - margin <= end.real <= high.real + margin and low.imag - margin <= end.imag <= high.imag + margin
        )

    own = [dimension for dimension in sheet.dimensions if all(map(is_attached, dimension.ends))]
    ways = [_readings(dimension, margin) for dimension in own]
    named = {factor: text for text in sheet.texts if (factor := _named_scale(text, sheet, curves))}
    if given is not None:
        shown = [*named, *(dimension.stated / dimension.drawn for dimension in own)]
        if given != 1 and shown and all(abs(factor * given - 1) < 0.01 for factor in shown):
            raise GeometryError(
                f'scale={given:g} multiplies the drawn sizes, but the drawing is at {_named(1 / given)}: give scale="'
                f'{_named(1 / given)}"',
                "scale",
            )
        return Scale(given, note=f"The drawing is at {_named(given)}, as was asked.")
    if own:
        return _by_dimensions(own, ways, set(named), sheet.unit)._replace(is_dimensioned=True)
    others = [f"a dimension says {d.stated:g} for {d.drawn:.5g}" for d in sheet.dimensions if not _allows(d, 1.0)]
    others += [f"the sheet says {text.words.strip()[:40]!r}" for factor, text in named.items() if factor != 1]
    if lettered := _by_lettered_diameters(sheet.texts, curves):
        others.append(f"the diameters in its texts are those of a drawing at {_named(lettered)}")
    if others:
        example = _named(next((factor for factor in named if factor != 1), lettered or 0.5))
        raise GeometryError(
            f"the scale is unclear: {others[0]}, and no dimension of the part settles it. It is drawn "
            f'{(high - low).real:.6g} long. Give scale=1 if that is its true size, or else as in scale="{example}"',
            "scale",
        )
    return Scale()


def _by_lettered_diameters(texts: list[Text], outline: Loop) -> float | None:
    """Of a dimension that was exploded, the text is left. It speaks only if none is right as it is drawn."""
    stated = {float(found[1].replace(",", ".")) for text in texts if (found := _DIAMETER.match(text.words))}
    drawn = {2 * abs(curve.start.imag) for curve in outline}

    def count(factor: float) -> int:
        return sum(any(math.isclose(factor * own, size, rel_tol=3e-3) for own in drawn) for size in stated)

    best = max(_USUAL, key=count)
    return best if count(best) >= 2 and not count(1) else None


def _allows(dimension: Dimension, factor: float) -> bool:
    return abs(dimension.drawn * factor - dimension.stated) <= dimension.slack


def _readings(dimension: Dimension, margin: float) -> list[Dimension]:
    """The ways to read it: one from the axis may state the diameter."""
    is_from_axis = abs(dimension.direction.real) < 0.01 and min(abs(end.imag) for end in dimension.ends) < margin / 10
    return [dimension, dimension._replace(drawn=2 * dimension.drawn)] if is_from_axis else [dimension]


def _named_scale(text: Text, sheet: Sheet, outline: Loop) -> float | None:
    """A taper is written in the same way, and a detail has a scale of its own."""
    for line in text.words.splitlines():
        line = _OTHER_RATIO.sub(lambda own: f"{own[1]} {own[2]}:{own[3] or 1}", line)
        found = _RATIO.search(line)
        if found and (_SCALE_WORD.search(text.words) or _BARE_RATIO.fullmatch(line)):
            gap = float(distances(text.place, outline))
            if _VIEW_LABEL.search(text.words) and distances(text.place, sheet.curves("solid")) < 0.9 * gap:
                return None
            is_pointed = any(abs(own.tail[-1] - text.place) < 8 * text.height for own in sheet.leaders if own.tail)
            return None if is_pointed and not _SCALE_WORD.search(text.words) else _factor(found) or None
    return None


def _by_dimensions(own: list[Dimension], ways: list[list[Dimension]], named: set[float], unit: str | None) -> Scale:
    longest = max(own, key=lambda dimension: dimension.stated / dimension.slack)
    exact = [dimension.stated / dimension.drawn for dimension in own if not dimension.is_typed]
    # One typed length may be that of a shaft that is drawn shortened, so an odd ratio needs both directions.
    is_borne_out = len({abs(dimension.direction.real) > 0.7 for dimension in own}) == 2
    odd = [longest.stated / longest.drawn] if is_borne_out else []
    tried = [*named, 1.0, *_USUAL, *exact[:1], *odd]
    fitting = [f for f in dict.fromkeys(tried) if all(any(_allows(way, f) for way in each) for each in ways)]
    if not fitting or (fitting[0] != 1 and not exact and len(own) == 1 and fitting[0] not in named and named):
        usual = max(tried, key=lambda f: sum(any(_allows(way, f) for way in each) for each in ways))
        odd_ones = [each[0] for each in ways if not any(_allows(way, usual) for way in each)] or own
        listed = "; ".join(
            f"{d.stated:g} is drawn {d.drawn * usual:.5g} long at {place(d.ends[0])}" for d in odd_ones[:5]
        )
        raise GeometryError(
            f"its dimensions disagree with its lines, at any one scale. At {_named(usual)}, {listed}. Correct the "
            f'drawing, or have its lines believed with scale="{_named(usual)}"',
            "scale",
        )
    factor = fitting[0]
    if factor == 1:
        overruled = " The scale that the sheet names is that of its print." if named - {1.0} else ""
        return Scale(note=f"Its dimensions agree with its lines.{overruled}")
    for other in _CONVERSIONS.get(unit or "", ()):
        if unit and math.isclose(factor, DRAWING_UNITS[unit] / DRAWING_UNITS[other], rel_tol=1e-3):
            return Scale(1.0, 1 / factor, f"Its dimensions are in {other}, but the part is read in {unit}, as drawn.")
    if factor > _LARGEST_UNASKED and factor not in named:
        raise GeometryError(
            f"the scale is unclear: its dimensions say {longest.stated:g} for a length of {longest.drawn:.6g}. Give "
            f'scale=1 if it is drawn in its true size, or else scale="{_named(factor)}"',
            "scale",
        )
    return Scale(factor, note=f"Its dimensions show that it is drawn at {_named(factor)}, and give its true size.")
