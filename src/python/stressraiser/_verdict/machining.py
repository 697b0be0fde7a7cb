"""From a shape and its features to what is solved: an outline, cuts that are solved alone, and joints."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from .._base.checks import check_number
from .._base.errors import GeometryError
from .._outline.curves import Loop, as_curves, as_rows
from .._outline.profile import Profile
from .._outline.segments import from_row
from .._shapes.custom import as_shape
from .._shapes.cut_bar import CutBar
from .._shapes.family import Family
from .beam import Beam
from .features import Cut, plain_bar
from .fittings import Fitting
from .joints import Joint

Feature = Cut | Fitting


class Machined(NamedTuple):
    outlined: Family
    cuts: list[Cut]
    joints: list[Joint]


def read_features(features: Iterable[object]) -> list[Feature]:
    found = list[Feature]()
    for own in features:
        if isinstance(own, Fitting):
            found.append(own)
        elif isinstance(own, tuple | list) and len(own) == 2 and isinstance(own[1], CutBar):
            found.append((check_number("the x of a feature", own[0]), own[1]._single("place each by itself")))
        else:
            raise TypeError(
                "each of the features must be a pair of an x and a keyway or a cross hole, or one of sr.shaft's such "
                f"as Circlip(x), not {own!r}"
            )
    return found


def blank_of(shape: Family | Profile, features: list[Feature]) -> tuple[Family | Profile, list[Feature]]:
    """A keyed or cross-holed bar is a plain one with a feature."""
    return (plain_bar(shape), [(0.0, shape), *features]) if isinstance(shape, CutBar) else (shape, features)


def redrawn(profile: Profile, outline: Loop) -> Profile:
    """With another outline, and all else as it was."""
    new = Profile(map(from_row, as_rows(outline)), profile.body, holes=profile.holes, ends=profile.ends)
    vars(new).update(unit=profile.unit, notes=profile.notes, _tracing=profile._tracing)
    return new


def machined(shape: Family | Profile, features: list[Feature]) -> Machined:
    shape, features = blank_of(shape, features)
    outlined = as_shape(shape, "analyse")._single("")
    cuts = [own for own in features if isinstance(own, tuple)]
    if not (fittings := [own for own in features if isinstance(own, Fitting)]):
        return Machined(outlined, cuts, [])

    blank, unit = outlined.profile(), shape.unit if isinstance(shape, Profile) else None
    if blank.body != "round" or blank.outline is None:
        raise GeometryError(f"{fittings[0]._title} needs a round part with an outline", "features")
    for fitting in fittings:
        if fitting._needs_mm and unit not in (None, "mm"):
            raise GeometryError(f"{fitting._title} has its sizes in mm, but the part is drawn in {unit}", "features")
    loops = as_curves(blank._rows())
    outline = loops[0]
    for fitting in fittings:
        outline = fitting._turned(outline)
    bores = 2 * Beam(loops, True, 1.0).sections(np.array([own.x for own in fittings]))["lowest"]
    for fitting, bore in zip(fittings, bores.tolist(), strict=True):
        if cut := fitting._cut(loops[0], bore):
            cuts.append((fitting.x, cut))
    if outline != loops[0]:
        outlined = as_shape(redrawn(blank, outline), "analyse")
    return Machined(outlined, cuts, [own for own in fittings if isinstance(own, Joint)])
