"""What a part brings from its drawing: features, and places that the user must speak for."""

from collections.abc import Iterable
from typing import cast

from .._base.errors import GeometryError, warn
from .._outline.profile import Profile
from .._outline.reading.findings import Doubt, question, unanswered
from .features import Cut, half_length
from .fittings import Fitting
from .machining import Feature


def with_drawn_features(
    profile: Profile, given: list[Feature], factors: Iterable[float]
) -> tuple[Profile, list[Feature]]:
    """The outline alone, and all of its features. `factors` are the x at which the user gives one."""
    doubts = list(map(Doubt._make, profile._doubts))
    cuts = [own for own in map(_as_cut, given) if own]
    if left := unanswered(doubts, [*factors, *(x for x, _, _ in cuts)]):
        raise GeometryError(question(left), "ignore", count=len(left))
    notes = [f"A given factor or feature stands for {doubt}." for doubt in doubts]
    for kind, note in profile._undrawn:
        if all(kind != own for _, _, own in cuts):
            warn(f"the note {note!r} tells of a {kind} that is not drawn, and so is left out: give it as a feature")
            notes.append(f"The verdict leaves out the {kind} that only the note {note!r} tells of.")
    kept, drawn = list[Feature](), cast(list[Cut], profile.features)
    for x, cut in drawn:
        if any(_is_same_place((x, half_length(cut), cut._cut), own) for own in cuts):
            notes.append(f"A given feature replaces the {cut._cut} that is drawn at x = {x:.5g}.")
        else:
            kept.append((x, cut))
    return profile._outline_alone(notes), [*given, *kept]


def _as_cut(feature: Feature) -> tuple[float, float, str] | None:
    """Its x, its half length and its kind. A press fit or a ring groove stands for nothing that was drawn."""
    if not isinstance(feature, Fitting):
        return feature[0], half_length(feature[1]), feature[1]._cut
    return (feature.x, feature._half_length, feature._stands_for) if feature._stands_for else None


def _is_same_place(one: tuple[float, float, str], other: tuple[float, float, str]) -> bool:
    """A cross hole somewhere in a keyway does not replace it."""
    reaches = one[1], other[1]
    return abs(one[0] - other[0]) <= (max(reaches) if one[2] == other[2] else min(reaches))
