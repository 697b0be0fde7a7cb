"""The last steps of either reader: from closed loops to a part with its features."""

import math
from collections.abc import Callable, Iterable
from typing import Protocol, TypeVar

from ..._base.errors import GeometryError
from ..curves import Loop, as_curves, as_rows, place
from ..drawing import Drawing
from ..segments import MOST_SEGMENTS, Segment, from_row
from .answers import Answers, Relief
from .corners import corners_of, described, given_corners, is_shoulder, unrounded, with_blunt_tips, with_corners
from .cuts import Hole, Slot, add_features
from .findings import Findings
from .healing import heal
from .joining import extent

_MOST_LISTED = 20


class _Drawable(Protocol):
    def _drawing(self) -> Drawing: ...


Part = TypeVar("Part", bound=_Drawable)
Maker = Callable[[list[Segment], list[list[Segment]], bool, float | None], Part]  # is it round, and its sharp_radius


def healed(loops: list[Loop], is_round: bool, gap: float, findings: Findings) -> list[Loop]:
    if (count := sum(map(len, loops))) > 5 * MOST_SEGMENTS:
        raise GeometryError(f"{count:,} segments are over the limit of {MOST_SEGMENTS}", "outline")
    results = [heal(loop, gap, is_round) for loop in loops]
    widest, kink, shift = map(max, zip(*(own[1:] for own in results), strict=True))
    if max(widest, shift) > 1e-9 * extent(loops[0]) or kink:
        findings.notes.append(
            f"The outline was healed: gaps of up to {widest:.2g} were closed, points were moved by up to {shift:.2g}, "
            f"and kinks of up to {math.degrees(kink):.2g}° were made tangent."
        )
    return [[curve for curve in own.loop if curve.velocity(0)] for own in results]  # a sliver may have shrunk away


def finished(
    make: Maker[Part],
    loops: list[Loop],
    is_round: bool,
    cuts: list[Slot | Hole],
    answers: Answers,
    findings: Findings,
    called_for: dict[complex, float | Relief],
    usual: list[float | Relief],
    detailed: Iterable[complex] = (),
) -> Part:
    """The drawing has `called_for` a form at some corners, and `usual` ones at the rest. The user goes first.

    A corner that is `detailed` in a view of its own is no usual one.
    """
    given = given_corners(loops, is_round, answers.corners)
    drawn = {corner: form for corner, form in called_for.items() if corner not in given}
    if answers.sharp_radius is None:
        for corner in (
            set(unrounded(loops, is_round)).intersection(corners_of(loops, is_round)).difference(given, detailed)
        ):
            fitting = [own for own in usual if not isinstance(own, Relief) or is_shoulder(loops[0], corner)]
            if fitting:
                drawn.setdefault(corner, max(fitting, key=lambda own: isinstance(own, Relief)))
    for forms, source in ((given, "as was asked"), (drawn, "as the drawing's notes say")):
        if forms:
            findings.notes.append(f"Sharp corners were given {described(forms)}, {source}.")
    if is_round:
        loops = [with_blunt_tips(loops), *loops[1:]]
    loops = with_corners(loops, is_round, drawn | given, findings)

    outline, *holes = (list(map(from_row, as_rows(loop))) for loop in loops)
    try:
        part = make(outline, holes, is_round, answers.sharp_radius)
    except GeometryError as error:
        if answers.sharp_radius is None and (left := unrounded(loops, is_round)):
            raise _asking_for_radii(left) from error
        raise
    add_features(cuts, as_curves(part._drawing().loops), findings)
    findings.tracing.cuts = findings.features
    findings.set_aside(answers.ignore)
    return part


def _asking_for_radii(corners: list[complex]) -> GeometryError:
    listed = ", ".join(map(place, corners[:_MOST_LISTED]))
    if len(corners) > _MOST_LISTED:
        listed += f" and {len(corners) - _MOST_LISTED} more"
    return GeometryError(
        f"the stress is infinite in a sharp re-entrant corner, and those lie at {listed}: sharp_radius gives them all "
        f"the radius of the tool, and radii gives each its own, as in radii={{{corners[0].real:.6g}: 0.5}}",
        "outline",
        count=len(corners),
    )
