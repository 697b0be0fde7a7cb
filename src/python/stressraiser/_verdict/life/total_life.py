"""From the first crack at the worst notch to the end of the part."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ..._base.arrays import Floats, Values
from ..._base.errors import RangeWarning, warn
from ..._formulas.loads import RESULTANTS
from ...fatigue._rainflow import rainflow
from ..loads import AMPLITUDE, LOADS
from ..points import BENDING, PLAIN, TENSION, TORSION, principal
from ..verdict import crack_at, crack_site
from .search import ANGLE, SITE
from .service import COUNT, OF_LOADS, PATTERN, History, scale_name

if TYPE_CHECKING:
    from ...growth import Growth, Law
    from .damage import Damage

_MATTERS = 0.05  # of the leading load's stress


class TotalLife(NamedTuple):
    """In passes of the loads."""

    initiation: float
    growth: Values
    total: Values
    crack: "Growth"


def total_life(
    damage: "Damage", law: "Law", depth: float, half_length: float, options: Mapping[str, Values]
) -> TotalLife:
    from ...growth import grow

    study, numbers, _, worst = damage._case
    part, sites, service, site = study.part, study.sites, study.service, int(worst.spot[SITE])
    number = int(sites.points.reliefs[site].max())
    if number == PLAIN or not (raiser := part.raisers[number]).solved:
        raise ValueError(f"a crack is grown from a notch of the outline, but the worst is the {damage.places[0].name}")
    if raiser.is_given:
        warn(f"the crack at the {damage.places[0].name} feels the stress of the outline, not the factor that you gave")

    # [pattern, amplitude or mean, load]: the nominal stress of a unit load, such that a positive one opens the notch
    units = [raiser.nominals.get(load, 0.0) * numbers[scale_name(load)] for load in LOADS]
    nominals = sites.factors[site] * units
    if not part.is_round:
        nominals[..., BENDING] *= np.sign(sites.points.stresses[site, BENDING, 0])
    elif np.cos(worst.spot[ANGLE]) < 0:  # the crack lies on the side that is damaged
        nominals[..., BENDING] *= -1
    peaks = principal(sites.points.stresses[site, : len(LOADS)])
    stresses = (np.abs(sites.factors[site, :, AMPLITUDE]) * service.amplitudes(numbers)).max(axis=0) * peaks
    stresses *= np.abs([numbers[scale_name(load)] for load in LOADS])
    leading = int(stresses.argmax())
    weights = _in_terms_of(leading, [raiser.kt(load) if load in part.loads else 0.0 for load in LOADS])
    _warn_of_others(leading, stresses, service.loading.loads)

    load, given = LOADS[leading], dict[str, Values]()
    if isinstance(service, History):
        factors = nominals[0, AMPLITUDE] * weights
        given["history"] = sum(
            own * factor for own, factor in zip(service.channels, factors, strict=True) if own is not None
        )
        count = len(rainflow(given["history"], repeated=True).count)
    else:
        table = service.table(numbers)
        blocks = (table[:, OF_LOADS].reshape(-1, 2, len(LOADS)) * nominals[table[:, PATTERN].astype(int)]) @ weights
        given["spectrum"], count = np.column_stack([table[:, COUNT], blocks]), table[:, COUNT].sum()
        if service.rotates and leading == BENDING and not blocks[:, 1].any():
            load = "rotating_bending"
    crack = crack_at(*crack_site(part, raiser), depth, half_length)
    grown = grow(crack, load, law, **given, **{"nu": part.inputs.nu, **options})
    return TotalLife(damage.repeats, grown.cycles / count, damage.repeats + grown.cycles / count, grown)


def _in_terms_of(leading: int, kts: list[float]) -> Floats:
    """A force and a moment both open a crack, so they add by their stresses at the root."""
    weights = np.eye(len(LOADS))[leading]
    if leading != TORSION:
        weights[[TENSION, BENDING]] = kts[TENSION] / kts[leading], kts[BENDING] / kts[leading]
    return weights


def _warn_of_others(leading: int, stresses: Floats, acting: list[str]) -> None:
    lead = RESULTANTS[LOADS[leading]]
    for k, load in enumerate(LOADS):
        if k == leading or load not in acting:
            continue
        if TORSION not in (k, leading):
            warn(f"the crack feels the {RESULTANTS[load]} as a {lead} with the same stress at the notch", RangeWarning)
        elif stresses[k] > _MATTERS * stresses[leading]:
            words = f"the crack grows under the {lead} alone, and the {RESULTANTS[load]} would shorten its life"
            warn(words, RangeWarning)
