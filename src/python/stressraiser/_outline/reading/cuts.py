"""From the keyways and cross holes that a file shows to features that can be solved."""

import itertools
from typing import NamedTuple

from ..._base.errors import GeometryError
from ..curves import Loop
from ..plain import Stretch, plain_stretches
from ..standards import KeywaySize, keyway_size, keyway_sizes
from .findings import CUTS, Doubt, Findings
from .nearness import Span, height_at, overlap

_SLACK = 1e-3  # of the diameter, for sizes that are the same
_RUN_OUT = 0.15  # of the diameter: a keyway may run that far into a chamfer or an undercut
WIDEST_CENTRE_HOLE = 0.45  # of the diameter; the tapped ones of DIN 332 are narrower


class Slot(NamedTuple):
    """A keyway, with the sizes that the file gives."""

    first: float  # x
    last: float
    width: float | None = None
    depth: float | None = None
    radius: float | None = None
    is_open: bool = False  # it runs out at one end
    may_be_flat: bool = False  # only its notch in the silhouette is drawn


class Hole(NamedTuple):
    first: float  # x
    last: float


def add_features(cuts: list[Slot | Hole], loops: list[Loop], findings: Findings) -> None:
    """One that cannot be solved becomes a doubt."""
    stretches = plain_stretches(loops)
    crossed = {own for pair in itertools.combinations(cuts, 2) if overlap(pair[0][:2], pair[1][:2]) > 0 for own in pair}
    for cut in sorted(cuts, key=lambda own: own.first):
        name = "keyway" if isinstance(cut, Slot) else "cross hole"
        try:
            if cut in crossed:
                raise GeometryError("it shares its section with another")
            seat = max(stretches, key=lambda own: (_is_fit(cut, own), overlap(own[:2], cut[:2])), default=None)
            if seat is None or overlap(seat[:2], cut[:2]) <= 0:
                raise GeometryError("it lies on no cylinder")
            if isinstance(cut, Slot):
                _add_keyway(cut, seat, loops[0], stretches, findings)
            else:
                _add_cross_hole(cut, seat, findings)
        except GeometryError as error:
            findings.doubts.append(Doubt(f"a {name} that cannot be solved ({error})", cut.first, cut.last, True))


def _is_fit(cut: Slot | Hole, seat: Stretch) -> bool:
    return seat.low == 0 and overlap(seat[:2], cut[:2]) > 0


def _add_cross_hole(hole: Hole, seat: Stretch, findings: Findings) -> None:
    x, size = (hole.first + hole.last) / 2, hole.last - hole.first
    if overlap(seat[:2], hole) < size - 2 * _SLACK * seat.high:
        raise GeometryError("it reaches beyond its cylinder")
    sizes = {"D": 2 * seat.high, "hole": size, "bore": 2 * seat.low}
    findings.features.append((_tidy(x), CUTS["cross hole"](**{name: _tidy(own) for name, own in sizes.items()})))
    findings.notes.append(f"A cross hole of Ø{size:.5g} lies at x = {x:.5g}, and is taken to go right through.")


def _add_keyway(slot: Slot, seat: Stretch, outline: Loop, stretches: list[Stretch], findings: Findings) -> None:
    diameter = 2 * seat.high
    if seat.low:
        raise GeometryError("the shaft is hollow there")
    first, last = max(slot.first, seat.first), min(slot.last, seat.last)
    for beyond in ((slot.first, first), (last, slot.last)):
        if beyond[1] - beyond[0] > _SLACK * diameter and not _may_run_on(beyond, seat, outline, stretches):
            raise GeometryError("it runs on into another notch")
    drawn = {"width": slot.width, "depth": slot.depth, "radius": slot.radius}
    missing = [name for name, size in drawn.items() if size is None]
    standard = standard_keyway(diameter, slot.width, findings.millimetre) if missing else KeywaySize(0, 0, 0)
    width, depth, radius = (size or default for size, default in zip(drawn.values(), standard, strict=True))
    x, length = (first + last) / 2, last - first
    if length < width - _SLACK * diameter:
        raise GeometryError("it is shorter than it is wide")
    sizes = {"D": diameter, "width": width, "depth": depth, "r": radius, "length": max(length, width)}
    findings.features.append((_tidy(x), CUTS["keyway"](**{name: _tidy(own) for name, own in sizes.items()})))

    note = f"A keyway {width:.5g} wide, {depth:.5g} deep and {length:.5g} long, with r = {radius:.3g}, lies at x = "
    note += f"{x:.5g}."
    if missing:
        names = " and ".join(", ".join(missing).rsplit(", ", 1))
        least = ", whose least radius is taken" if "radius" in missing else ""
        note += f" The file does not give its {names}, so DIN 6885 does{least}."
    if slot.width is None:
        note += " It is seen only from the side, where a flat may look the same."
    if slot.is_open or length < slot.last - slot.first - _SLACK * diameter:
        note += " It runs out of its seat, and is solved with two round ends inside it."
    findings.notes.append(note)


def _may_run_on(beyond: Span, seat: Stretch, outline: Loop, stretches: list[Stretch]) -> bool:
    """Over a centre hole, or a little way into a surface that falls."""
    heights = [height_at(outline, beyond[0] + (beyond[1] - beyond[0]) * k / 16, 0.0) for k in range(1, 16)]
    bores = [own.low for own in stretches if overlap(own[:2], beyond) > 0]
    falling = sum(height < seat.high * (1 - _SLACK) for height in heights) / len(heights) * (beyond[1] - beyond[0])
    is_other_seat = any(own.high > seat.high * (1 + _SLACK) for own in stretches if overlap(own[:2], beyond) > 0)
    away = heights if beyond[0] >= seat.last else heights[::-1]
    comes_back = away[-1] >= seat.high * (1 - _SLACK) > min(away)
    return (
        max(heights) <= seat.high * (1 + _SLACK)
        and not (is_other_seat or comes_back)
        and falling <= 2 * _RUN_OUT * seat.high
        and max(bores, default=0) <= WIDEST_CENTRE_HOLE * seat.high
        and (falling > 0 or beyond[1] - beyond[0] <= 4 * seat.high)
    )


def standard_keyway(diameter: float, width: float | None, millimetre: float) -> KeywaySize:
    """That of the key, if the width is a standard one; else that of the diameter."""
    sizes = (own for own in keyway_sizes() if width and abs(own.width * millimetre - width) <= _SLACK * diameter)
    try:
        size = next(sizes, None) or keyway_size(diameter / millimetre)
    except GeometryError as error:
        raise GeometryError(f"{error}; if the part is in another unit, give that") from None
    return KeywaySize(*(own * millimetre for own in size))


def _tidy(size: float) -> float:
    """Without the noise of the arithmetic, so that equal features are solved once."""
    return float(f"{size:.9g}")
