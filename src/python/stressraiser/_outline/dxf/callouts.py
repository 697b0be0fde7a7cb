"""The radii, undercuts and depths that a drawing calls for in words."""

import math
import re
from collections.abc import Iterator
from typing import NamedTuple

from ..._base.errors import GeometryError
from ..curves import Curve, Loop
from ..reading.answers import Relief
from ..reading.corners import corners_of, unrounded
from ..reading.cuts import Hole, Slot, standard_keyway
from ..reading.findings import Doubt, Findings
from ..reading.nearness import distances, height_at, is_upright, is_whole, paths
from .interior import is_detail_circle
from .mentions import KEYWAY, doubt_mentions, heed_notes, is_mention, without_flats
from .sheet import Leader, Sheet, Text

_RADIUS = re.compile(r"(?<![A-Za-z])[Rr]\s*=?\s*(\d+/(?:2|4|8|16|32|64)|\d*[.,]\d+|\d+)(?![\d/])")
_RANGE = re.compile(rf"{_RADIUS.pattern}\s*(?:[-–−…±]|\.\.+|(?i:to|bis)|\+[\d.,]+\W*?[-–−])\s*[.,]?\d")
_UNDERCUT = re.compile(r"(?i)undercut|u/cut|\bneck\b|relief groove|freistich")
_TOLERANCE = re.compile(r"[+±]\s*[\d.,]*\d(\s*/\s*[-+]?[\d.,]*\d)?")
_OF_CORNER = re.compile(
    rf"{_UNDERCUT.pattern}|(?<![a-z])r(ad)?(?![a-z])|radi|fillet|sharp|scharf|relief|detail|einzelheit|\bnote\b|siehe"
)
_EXCEPTION = re.compile(r"(?i)\b(except|ausgenommen|au(ß|ss)er)\b(?!\s+(as|where|wie)\b)")
_LENGTH = r"(\d+/[1-9]\d*|\d*[.,]\d+|\d+)"
_DEPTH = re.compile(rf'(?i){_LENGTH}\s*(?:(?:mm|in|")\s*)?(?:deep|tief|dp)\b|(?:depth|tiefe|↧|\bt1? ?=)\s*{_LENGTH}')
_WIDTH_BY_DEPTH = re.compile(rf'(?i){_LENGTH}"?\s*[x×]\s*{_LENGTH}')
_OF_KEY = re.compile(r"(?i)\b688[58]\b|woodruff|feder\b|\bkey\b(?!\s?(way|seat|slot))")  # its sizes are not the seat's
_KEY_HEIGHT = 1.45  # over the standard depth of its seat, every key is higher
_BARE_RADIUS = re.compile(r"(?i)\b(?:fillets?|radi(?:i|us|en))[\s:=]+(?:to be |are )?(?=[\d.,]+(?![\d.,]|\s*[-x×]))")
_CLAUSE_END = re.compile(r";|(?<=\d)[,.]\s+(?=[^\W\d])")
_PLURAL = re.compile(r"(?i)[\W\d]*(fillets|undercuts|freistiche|(fillet|inner|inside|internal) (radii|corners))\b")
_TYPICAL = re.compile(r"(?i)\btyp")
_TIMES = re.compile(r"(?i)\b(\d+)\s*[x×]\s*(?=R|DIN)|\b(\d+)\s*(?:places|plcs|pl)\b")
_BOTH = re.compile(r"(?i)\bboth\b|beid")
_UPPER_LIMIT = re.compile(r"(?i)max|≤|<")  # the true radius may be any smaller one
_EVERYWHERE = re.compile(
    r"(?i)\ball\b(?![ -]a?round)|\balle\b|unspecified|undimensioned|unmarked|unless"
    r"|not (specified|dimensioned|shown)|unbema|nicht bema"
)
_OF_INNER_CORNERS = re.compile(r"(?i)fillet|radi|inner|inside|internal|rundung|freistich|undercut|509")
_OF_EDGES = re.compile(r"(?i)edge|outer|outside|external|kanten|au(ß|ss)en")
_TEXT_REACH = 3  # from the end of its leader, in its heights
_AIM = 0.08  # of the part's radius: how far a leader may miss its corner
_UNDERCUT_LENGTH = 2.5  # mm; with twice its radius, this is longer than any of DIN 509
_MOST_TEXTS = 200


class Callouts(NamedTuple):
    at_corners: dict[complex, float | Relief]
    usual: list[float | Relief]  # for all other corners
    cuts: list[Slot | Hole]  # with the depths and radii of their floors
    detailed: list[complex]  # the corners that have a view or a leader of their own, which was not understood


def _form(words: str, lettering: float) -> float | Relief | None:
    if relief := Relief.named_in(words):
        return relief
    sizes, is_open = _radii(words), any(own.search(words) for own in (_UPPER_LIMIT, _RANGE, _EXCEPTION, _UNDERCUT))
    return lettering * sizes.pop() or None if len(sizes) == 1 and not is_open else None


def _radii(words: str) -> set[float]:
    return set(map(_number, _RADIUS.findall(words)))


def _gap_to(text: Text, leader: Leader) -> float:
    """A text stands at the end of its leader, or on the last stretch of it, and may run towards it."""
    points = [leader.tip, *leader.tail]
    stretch = [Curve(points[-2], points[-1])] if len(points) > 2 else []
    gap = min(abs(text.place - points[-1]), float(distances(text.place, stretch)))
    return gap / ((_TEXT_REACH + 0.8 * len(text.words[:40])) * text.height or 1e-300)


def _pointed(sheet: Sheet, loops: list[Loop], gap: float) -> Iterator[tuple[complex, str]]:
    """The tip of each leader, and its words."""
    yield from ((leader.tip, leader.words) for leader in sheet.leaders if leader.words)
    texts = [text for text in sheet.texts if not _EVERYWHERE.search(text.words)][:_MOST_TEXTS]
    heeded = _OF_CORNER.search, _depth, is_mention, Relief.named_in
    if not any(reads(text.words) for text in texts for reads in heeded):
        return
    leaders = [leader for leader in sheet.leaders if leader.tail and not leader.words][:_MOST_TEXTS]
    leaders += _exploded(sheet, loops, gap)
    pairs = sorted((_gap_to(text, own), k, j) for k, text in enumerate(texts) for j, own in enumerate(leaders))
    taken_texts, taken_leaders = set[int](), set[int]()
    for apart, k, j in pairs:
        if apart <= 1 and k not in taken_texts and j not in taken_leaders:
            taken_texts.add(k)
            taken_leaders.add(j)
            yield leaders[j].tip, texts[k].words


def _exploded(sheet: Sheet, loops: list[Loop], gap: float) -> list[Leader]:
    """Plain lines that leave a sharp corner at a slant."""
    corners = corners_of(loops, False)
    lines = [own.curve for own in sheet.strokes if own.curve.is_line and own.style in ("solid", "aid")]
    lines = [line for line in lines if not is_upright(line, gap)]  # an edge may end in the same corner
    outline = [curve.mapped(1, side) for loop in loops for curve in loop for side in (1j, -1j)]
    is_free = distances([line.at(0.5) for line in lines], outline) > 4 * gap
    found = []
    for path in paths([line for line, own in zip(lines, is_free, strict=True) if own], gap, 2.0):
        points = [path[0][1].start, *(line.end for _, line in path)]
        for tip, *tail in (points, points[::-1]):
            is_slanted = min(abs((tail[0] - tip).real), abs((tail[0] - tip).imag)) > 4 * gap
            is_aimed = any(min(abs(tip - own), abs(tip.conjugate() - own)) <= 4 * gap for own in corners)
            found += [Leader(tip, tail)] if is_slanted and is_aimed else []
    return found[:_MOST_TEXTS]


def callouts_of(
    sheets: list[Sheet],
    loops: list[Loop],
    is_round: bool,
    cuts: list[Slot | Hole],
    lettering: float,
    gap: float,
    findings: Findings,
) -> Callouts:
    """There is a sheet for each view, in the part's coordinates."""
    texts = sheets[0].texts
    corners, found, cuts = corners_of(loops, is_round), dict[complex, float | Relief](), list(cuts)
    curves = [curve for loop in loops for curve in loop]
    heights = [curve.start.imag for curve in loops[0]]
    reach = _AIM * (max(heights) if is_round else (max(heights) - min(heights)) / 2)
    pointed = [own for sheet in sheets for own in _pointed(sheet, loops, gap)]
    loose = {text.words for text in texts}.difference(words for _, words in pointed)
    repeated, unread = list[tuple[float | Relief, str]](), list[complex]()
    for tip, words in pointed:
        if (depth := _depth(words) or _second_size(words, tip.real, loops[0], lettering, findings)) is not None:
            cuts = _with_depth(cuts, tip.real, lettering * depth, reach / 4, findings)
        if not (form := _form(words, lettering)) and not _OF_CORNER.search(words):
            continue
        tip = complex(tip.real, abs(tip.imag)) if is_round else tip
        corner = min(corners, key=lambda own: abs(own - tip), default=None)
        arc = min((own for own in curves if own.is_circular), key=lambda own: distances(tip, [own]), default=None)
        edge = min((abs(own.end - tip) for own in curves if own.end not in corners), default=reach)
        to_corner = abs(corner - tip) if corner is not None else 2 * reach
        to_arc = float(distances(tip, [arc])) if arc else 2 * reach
        if corner is not None and to_corner <= min(reach, to_arc, edge):
            if not form:
                unread.append(corner)
                continue
            repeated.append((form, words))
            if found.setdefault(corner, form) != form:
                findings.doubts.append(Doubt("two notes for one corner", corner.real, corner.real))
        elif arc and to_arc <= reach / 4:
            if arc.turn < 0 and (what := _conflict(arc, form, words, loops[0], lettering, gap, findings.millimetre)):
                findings.doubts.append(Doubt.about(what, [arc]))
        elif isinstance(form, float):
            cuts = [_with_floor_radius(cut, tip, form, reach, bool(KEYWAY.search(words))) for cut in cuts]
    if is_round:
        dimensions = (own for sheet in sheets for own in sheet.dimensions if own.words)
        sizes = [(own.ends[0], own.words.replace("<>", f"{own.stated:g}")) for own in dimensions]
        cuts = doubt_mentions([*pointed, *sizes], loops[0], cuts, reach, lettering, findings)
        cuts = _with_noted_depth(cuts, loose, lettering, findings)
        of_keyways = (_form(line, lettering) for words in loose for line in words.splitlines() if KEYWAY.search(line))
        for radius in sorted(own for own in of_keyways if isinstance(own, float)):  # the least one is kept
            cuts = [_with_floor_radius(cut, cut.first, radius, reach, True) for cut in cuts]
        cuts = without_flats(cuts, [tip.real for tip, words in pointed if KEYWAY.search(words)], findings)
        heed_notes(loose, loops[0], cuts, findings)
    clauses = list(_general_lines(texts, {words for _, words in pointed}))
    usual = set(filter(None, (_form(_BARE_RADIUS.sub("R", own), lettering) for own in clauses)))
    least = lettering * _least_noted(loose)  # it is open which corners have that one
    usual = {form for form in usual if isinstance(form, Relief) or form <= least}
    others = set(unrounded(loops, is_round)).intersection(corners).difference(found)
    if not clauses and len(set(found.values())) == 1:  # else it is open which corners are meant
        usual = {form for form, words in repeated if _is_for_all(words, len(found) + len(others))}
    for form, words in repeated:  # a leader that counts more corners than it points at leaves all others open
        if _count(words) > list(found.values()).count(form) and usual != {form}:
            usual = set()
    detailed = [*_detailed(others, sheets, loops[0], is_round, reach), *others.intersection(unread)]
    is_clear = len({isinstance(form, Relief) for form in usual}) == len(usual)
    return Callouts(found, list(usual) if is_clear else [], cuts, detailed)


def _conflict(
    arc: Curve, form: float | Relief | None, words: str, outline: Loop, lettering: float, gap: float, millimetre: float
) -> str:
    """Between a drawn fillet and its leader. An upper limit or a range may only lie above what is drawn."""
    drawn = abs(arc.major)
    radius = form.radius * millimetre if isinstance(form, Relief) else form
    radius = radius or min([drawn, *(lettering * own for own in _radii(words))])
    if abs(drawn - radius) > 0.02 * radius + gap:
        return f"a radius that is drawn as {drawn:.4g} and noted as {radius:g}"
    if isinstance(form, Relief):
        root = min(arc.extremes(), key=lambda point: point.imag)
        beyond = (_UNDERCUT_LENGTH + 2 * form.radius) * millimetre
        seat = min(height_at(outline, root.real + side * beyond, gap) for side in (-1, 1))
        if abs(seat - root.imag) < form.depth * millimetre / 2:
            return "a plain fillet that is noted as an undercut"
    return ""


def _least_noted(loose: set[str]) -> float:
    """The least radius in any note that has no leader, and 0 if one tells of an undercut that has no known form."""
    clauses = (own for words in loose for line in words.splitlines() for own in _CLAUSE_END.split(line))
    of_corners = [own for own in clauses if not (_OF_EDGES.search(own) or KEYWAY.search(own) or Relief.named_in(own))]
    sizes = (size for own in of_corners for size in ({0.0} if _UNDERCUT.search(own) else _radii(own)))
    return min(sizes, default=math.inf)


def _detailed(corners: set[complex], sheets: list[Sheet], outline: Loop, is_round: bool, reach: float) -> list[complex]:
    circles = [own.curve for sheet in sheets for own in sheet.strokes if own.style != "hidden" and is_whole(own.curve)]
    if is_round:
        circles = [
            own if own.centre.imag > 0 else own.mapped(1, -1j) for own in circles if abs(own.centre.imag) > reach
        ]
    return [
        corner
        for corner in corners
        if any(abs(corner - own.centre) < abs(own.major) and is_detail_circle(own, outline) for own in circles)
    ]


def _depth(words: str) -> float | None:
    found = _DEPTH.search(_TOLERANCE.sub("", words))
    return _number(found[1] or found[2]) if found else None


def _number(words: str) -> float:
    over, _, under = words.replace(",", ".").partition("/")
    return float(over) / float(under or 1)


def _second_size(words: str, x: float, outline: Loop, lettering: float, findings: Findings) -> float | None:
    """That of "Keyway 8 x 4" is its depth, but that of "Keyway 8 x 7" is the height of its key."""
    if not KEYWAY.search(words) or _OF_KEY.search(words) or not (found := _WIDTH_BY_DEPTH.search(words)):
        return None
    width, size = _number(found[1]), _number(found[2])
    try:
        standard = standard_keyway(2 * height_at(outline, x, 0.0), lettering * width, findings.millimetre)
    except GeometryError:
        return None  # which is asked about when its depth is needed
    return size if size < width and lettering * size < _KEY_HEIGHT * standard.depth else None


def _is_for_all(words: str, count: int) -> bool:
    return _count(words) == count if _count(words) else bool(_TYPICAL.search(words))


def _count(words: str) -> int:
    times = _TIMES.search(words)
    return int(times[1] or times[2]) if times else 2 if _BOTH.search(words) else 0


def _with_noted_depth(
    cuts: list[Slot | Hole], notes: set[str], lettering: float, findings: Findings
) -> list[Slot | Hole]:
    """A note with no leader can only be placed if there is one of it, and one keyway."""
    depths = {
        depth for words in notes for line in words.splitlines() if KEYWAY.search(line) and (depth := _depth(line))
    }
    slots = [cut for cut in cuts if isinstance(cut, Slot)]
    unknown = [slot for slot in slots if depths and slot.depth is None]
    if len(depths) == len(slots) == len(unknown) == 1:
        return [slots[0]._replace(depth=lettering * min(depths)) if cut in slots else cut for cut in cuts]
    findings.doubts += [Doubt("a keyway whose depth may be that of a note", *slot[:2], True) for slot in unknown]
    return [cut for cut in cuts if cut not in unknown]


def _with_depth(cuts: list[Slot | Hole], x: float, depth: float, reach: float, findings: Findings) -> list[Slot | Hole]:
    """A hole that has a depth does not go right through."""
    kept = []
    for cut in cuts:
        if not cut.first - reach <= x <= cut.last + reach:
            kept.append(cut)
        elif isinstance(cut, Slot):
            kept.append(cut._replace(depth=depth or cut.depth))
        else:
            findings.doubts.append(Doubt(f"a hole that is {depth:g} deep", cut.first, cut.last, is_understood=True))
    return kept


def _general_lines(texts: list[Text], pointed: set[str]) -> Iterator[str]:
    """Those that speak of all inner corners, less what they say of edges."""
    for text in texts:
        for whole in re.sub(r"(?i)\n(?=\W*(max|except)\b)", " ", text.words).splitlines():
            line = "; ".join(own for own in _CLAUSE_END.split(whole) if not _OF_EDGES.search(own))
            is_for_all = _EVERYWHERE.search(line) or (_PLURAL.match(line) and text.words not in pointed)
            if is_for_all and _OF_INNER_CORNERS.search(line):
                yield line


def _with_floor_radius(cut: Slot | Hole, tip: complex, radius: float, reach: float, is_named: bool) -> Slot | Hole:
    """A radius as large as `reach` is that of a keyway's end."""
    if isinstance(cut, Slot) and cut.radius is None and cut.first - reach <= tip.real <= cut.last + reach:
        is_at_end = min(abs(tip.real - cut.first), abs(tip.real - cut.last)) <= reach / 4
        return cut._replace(radius=radius) if radius < reach and (is_named or (is_at_end and cut.depth)) else cut
    return cut
