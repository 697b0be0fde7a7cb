"""What a leader or a dimension names in words, though the lines do not show it."""

import re

from ..curves import Curve, Loop, kinks
from ..reading.cuts import WIDEST_CENTRE_HOLE, Hole, Slot
from ..reading.findings import Doubt, Findings
from ..reading.nearness import are_inside, distances, height_at, overlap, span
from .bores import THREAD

KEYWAY = re.compile(r"(?i)key\s?(way|seat|slot)|woodruff|feder|keilnut|\b688[58]\b")
_THREAD = re.compile(r"(?<![A-Za-z])(M|Tr) ?\d+(?![\d.,]*\s*:)|(?i:\bUN[CF]\b|\bNPT|\bthread|gewinde(?!frei))")
_THROUGH = re.compile(r"(?i)\bthru\b|\bthrough\b(?![ -]hard)|\bdurch(gehend|gang\w*)?\b")
_HOLE = re.compile(rf"{_THROUGH.pattern}|\bdrill|\bream|\bhole|\bbored?\b|bohrung|[Ø⌀∅].*(deep|tief|↧)")
_GROOVE = re.compile(r"(?i)groove|circlip|(snap|retaining) ring|einstich|sicherungsring|\bDIN ?(471|6799)\b")
_NOT_ROUND = re.compile(
    r"(?i)spline|serrat|knurl|rändel|keilwelle|verzahn|\b548[01]\b|\bhex|sechskant|vierkant|\bSW ?\d|\bA/F\b|□"
    r"|\bflats\b|\bflat\b(?![ -](bottom|within|to|and|&))|abflachung|schlüsselfläche"
)
_COUNT = re.compile(r"(?i)^\W*([2-9])\s*(?:[x×]\s*(?![\d.,\s])|(?=key))|\b([2-9])\s*(?:places|plcs|pl)\b")
_ROUND_THE_AXIS = re.compile(r"(?i)\b(90|120|180)\s*(°|deg)|opposite|versetzt")
_DIAMETER = re.compile(r"[Ø⌀∅] ?(\d*[.,]\d+|\d+)(?![\d/])")
_COUNTERSINK = re.compile(r"(?i)°|c'?sk|countersink|senk|⌵")
_SIZES = re.compile(r"\d\s*[xX×]\s*\.?\d")
_LONGEST_NOTE = 80  # characters that a message quotes
_SIZE = re.compile(r"[Ø⌀∅M] ?(\d*[.,]\d+|\d+)")


def is_mention(words: str) -> bool:
    return any(kind.search(words) for kind in (KEYWAY, _THREAD, _HOLE, _GROOVE, _NOT_ROUND, _DIAMETER))


def doubt_mentions(
    mentions: list[tuple[complex, str]],
    outline: Loop,
    cuts: list[Slot | Hole],
    reach: float,
    lettering: float,
    findings: Findings,
) -> list[Slot | Hole]:
    """The cuts that are what they seem. Each mention is a point and its words, and may miss its aim by `reach`."""
    surface = [own for own in outline if own.end.real < own.start.real - reach / 100]
    for tip, words in mentions:
        tip = complex(tip.real, abs(tip.imag))
        is_on_part = distances(tip, outline) <= reach or are_inside(tip, outline)
        near = tip.real - reach / 4, tip.real + reach / 4
        if not is_on_part or not surface or any(overlap(own[1:3], near) >= 0 for own in findings.doubts):
            continue
        cut = min((own for own in cuts if overlap(own[:2], near) >= 0), key=lambda own: own[1] - own[0], default=None)
        if cut and (what := _beyond(cut, words, cuts) or _other_size(cut, words, lettering)):
            cuts = [own for own in cuts if own != cut]
            findings.doubts.append(Doubt(what, cut.first, cut.last, is_understood=True))
        elif not cut and (what := _undrawn(tip, words, outline, surface, reach, findings)):
            seats = [own for own in surface if overlap(span([own]), (tip.real - reach, tip.real + reach)) >= 0]
            seat = min(
                seats or surface, key=lambda own: distances(tip, [own]) + reach * (abs(own.velocity(0.5)) < reach)
            )
            noted = " ".join(words.split())[:30]
            findings.doubts.append(Doubt.about(f"{what} that is noted as {noted!r} but not drawn,", [seat], True))
    return cuts


def _beyond(cut: Slot | Hole, words: str, cuts: list[Slot | Hole]) -> str:
    """What the words make of a cut, if that is more than is drawn."""
    count = _COUNT.search(words)
    drawn = 1 if _ROUND_THE_AXIS.search(words) else sum(type(own) is type(cut) for own in cuts)
    is_more = count is not None and int(count[1] or count[2]) > drawn
    if isinstance(cut, Hole):
        return "a tapped cross hole" if _THREAD.search(words) else "more cross holes than are drawn" if is_more else ""
    if _NOT_ROUND.search(words) and not KEYWAY.search(words):
        return "a flat, or a seat of another form,"
    if _HOLE.search(words):
        return "a keyway that goes right through, or has a hole in it,"
    return "more keyways than are drawn" if is_more and KEYWAY.search(words) else ""


def _other_size(cut: Slot | Hole, words: str, lettering: float) -> str:
    """A larger diameter beside the right one is a countersink's, and a much larger one is the seat's."""
    drawn = cut.last - cut.first
    noted = [lettering * float(own.replace(",", ".")) for own in _DIAMETER.findall(words)]
    if isinstance(cut, Slot) or not noted or any(abs(own - drawn) <= 0.01 * drawn for own in noted):
        return ""
    is_of_hole = _HOLE.search(words) or (noted[0] < 2 * drawn and not _COUNTERSINK.search(words))
    return f"a cross hole that is drawn as Ø{drawn:.4g} and noted as Ø{noted[0]:.4g}" if is_of_hole else ""


def heed_notes(notes: set[str], outline: Loop, cuts: list[Slot | Hole], findings: Findings) -> None:
    """Those with no leader that give the size of a keyway or a hole, on a part that shows none."""
    if any(not doubt.what.startswith(THREAD) for doubt in findings.doubts):  # it may be one of those
        return
    first, last = span(outline)
    is_bored = not are_inside(complex((first + last) / 2, 1e-6 * (last - first)), outline)
    kinds = set(map(type, cuts))
    for line in sorted({line.strip() for words in notes for line in words.splitlines()}):
        if KEYWAY.search(line) and _SIZES.search(line) and Slot not in kinds:
            findings.undrawn.append(("keyway", line[:_LONGEST_NOTE]))
        if _THROUGH.search(line) and _DIAMETER.search(line) and Hole not in kinds and not is_bored:
            findings.undrawn.append(("cross hole", line[:_LONGEST_NOTE]))


def without_flats(cuts: list[Slot | Hole], named: list[float], findings: Findings) -> list[Slot | Hole]:
    """From the side, a flat and a keyway in section look alike. Words name a keyway at each x of `named`."""
    slots = (own for own in cuts if isinstance(own, Slot) and own.may_be_flat and own.width is None)
    unsure = [own for own in slots if not any(own.first <= x <= own.last for x in named)]
    findings.doubts += [Doubt("a notch that may be a flat or a keyway", *own[:2], True) for own in unsure]
    return [cut for cut in cuts if cut not in unsure]


def _undrawn(tip: complex, words: str, outline: Loop, surface: list[Curve], reach: float, findings: Findings) -> str:
    radius = height_at(outline, tip.real, reach / 100)
    is_on_surface = distances(tip, surface) <= reach
    turns = zip(outline, kinks(outline), strict=True)
    notches = [own.end for own, kink in turns if own.turn < 0 or kink < -0.01]
    if KEYWAY.search(words):
        return "a keyway"
    if _NOT_ROUND.search(words):
        return "a seat of another form"
    if _GROOVE.search(words):
        return "" if any(abs(own - tip) <= 3 * reach for own in notches) else "a groove"
    if is_on_surface and _THREAD.search(words):
        is_known = any(overlap(own, (tip.real - 2 * reach, tip.real + 2 * reach)) >= 0 for own in findings.threads)
        return "" if is_known else THREAD
    if not (_HOLE.search(words) or _THREAD.search(words)):
        return ""
    is_hollow = not are_inside(complex(_inwards(tip.real, outline, reach), reach / 100), outline)
    if is_hollow and not is_on_surface:
        return ""
    if (
        min(abs(tip.real - x) for x in span(outline)) <= radius and not is_on_surface
    ):  # a centre hole, unless it is wide
        size = _SIZE.search(words)
        return "a bore" if size and float(size[1].replace(",", ".")) > 2 * WIDEST_CENTRE_HOLE * radius else ""
    return "a hole"


def _inwards(x: float, outline: Loop, step: float) -> float:
    first, last = span(outline)
    return min(max(x, first + step), last - step)
