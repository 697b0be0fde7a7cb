"""What a part brings from its drawing: features, and places that the user must speak for."""

from collections.abc import Iterable

from .._base.errors import GeometryError
from .._outline.profile import Profile
from .._outline.reading.findings import Doubt, question, unanswered
from .features import Feature, half_length, read_features


def with_drawn_features(
    profile: Profile, given: list[Feature], factors: Iterable[float]
) -> tuple[Profile, list[Feature]]:
    """The outline alone, and all of its features. `factors` are the x at which the user gives one."""
    doubts = list(map(Doubt._make, profile._doubts))
    if left := unanswered(doubts, [*factors, *(x for x, _ in given)]):
        raise GeometryError(question(left), "ignore", count=len(left))
    notes = [f"A given factor or feature stands for {doubt}." for doubt in doubts]
    kept = []
    for x, cut in read_features(profile.features):
        if any(_is_same_place((x, cut), own) for own in given):
            notes.append(f"A given feature replaces the {cut._cut} that is drawn at x = {x:.5g}.")
        else:
            kept.append((x, cut))
    return profile._outline_alone(notes), [*given, *kept]


def _is_same_place(one: Feature, other: Feature) -> bool:
    """A cross hole somewhere in a keyway does not replace it."""
    reaches = half_length(one[1]), half_length(other[1])
    return abs(one[0] - other[0]) <= (max(reaches) if one[1]._cut == other[1]._cut else min(reaches))
