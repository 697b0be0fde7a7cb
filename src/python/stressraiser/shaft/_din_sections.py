"""The sections that DIN 743 proves: each place under the loads along it, and every plain section besides."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from .._base.errors import warn
from .._verdict.diagram import Floats, corners
from .._verdict.loads import LOADS, Loading
from .._verdict.part import SolvedPart, loads_along
from .._verdict.places import Place
from .._verdict.points import PLAIN, principal
from ._din_limits import Limits, limits_of, roughness_factors, yield_gain
from ._din_notches import Factors, Site, factors_of
from ._steels import LARGEST_DIAMETER

if TYPE_CHECKING:
    from ._din743 import Din743

_RAISED = 1.005  # a plain surface with a lower Kt is a beam's
_SAME = 1e-4


class Sections(NamedTuple):
    """The first axis is the section. Sizes have a last axis of 1, so that they broadcast with the loads."""

    x: Floats
    loads: Floats  # [section, amplitude or mean, load], before they are scaled
    nominals: Floats
    alpha: Floats
    beta: Floats
    diameter: Floats
    bore: Floats
    treated: Floats  # the diameter at heat treatment
    strength: Floats  # at that size, as is the next
    yield_stress: Floats
    limits: Limits


class Proved(NamedTuple):
    """A place, or else the plain sections."""

    place: Place | None
    factors: Factors | None
    roughness: float
    sections: Sections


def proved_sections(rule: "Din743", part: SolvedPart, loading: Loading) -> list[Proved]:
    """The plain ones come last."""
    patch = part.patches(loading)[0]
    stations = loading.stations(part.beam.first, part.beam.last)
    found = [_of_place(rule, part, place, loading, stations) for place in part.places]

    points, x = patch.points, patch.points.places[:, 0]
    sections = part.beam.sections(x)
    nominals = np.column_stack([part.beam.nominal(load, sections) for load in LOADS])
    # The stress that runs on beside a notch is that notch's.
    alpha = np.where(points.reliefs == PLAIN, principal(points.stresses[:, : len(LOADS)]) / nominals, 1.0)
    alpha = np.where(alpha > _RAISED, alpha, 1.0)
    order = np.lexsort((x, (alpha > 1).any(axis=1)))
    is_covered = beside_gain(found, x)[:, None]
    path = np.hstack([(patch.factors * nominals[:, None]).reshape(len(x), -1), alpha, sections["reach"][:, None]])
    path = np.hstack([path, is_covered])[order]
    kept = order[corners(path, _SAME * np.abs(path).max(axis=0))]

    diameter, bore = 2 * sections["reach"][kept, None], 2 * sections["lowest"][kept, None]
    treated, strength, yield_stress = _strengths(rule, diameter)
    kf, alpha = roughness_factors(rule.roughness, strength), alpha[kept]
    limits = limits_of(
        diameter, bore > 0, strength, yield_stress, alpha, kf, np.ones_like(alpha), rule.hardening, rule.hard_layer
    )
    sizes = diameter, bore, treated, strength, yield_stress
    plain = Sections(x[kept], patch.factors[kept], nominals[kept], alpha, alpha, *sizes, limits)
    return [*found, Proved(None, None, rule.roughness, plain)]


def beside_gain(proved: list[Proved], x: Floats) -> np.ndarray:
    """Whether each x lies in a place whose yield limit the standard raises."""
    found = np.zeros(len(x), bool)
    for own in proved:
        if own.place and (own.sections.limits.gamma > 1).any():
            first, last = own.place.span
            found |= np.abs(x - (first + last) / 2) <= (last - first) / 2 + 1e-6 * own.place.diameter
    return found


def _strengths(rule: "Din743", largest: Floats) -> tuple[Floats, Floats, Floats]:
    """The diameter at heat treatment, and the tensile strength and the yield stress there."""
    steel = rule._steel
    treated = np.maximum(largest, rule.heat_treated_diameter or 0)
    if rule.heat_treated_diameter and treated.max() > rule.heat_treated_diameter * (1 + 1e-9):
        warn(f"heat_treated_diameter is {rule.heat_treated_diameter:g}, so a thicker place takes its own diameter")
    if steel.strength_law is None or steel.yield_law is None:
        return treated, np.full_like(treated, steel.strength), np.full_like(treated, steel.yield_stress)
    if treated.max() > LARGEST_DIAMETER:
        raise ValueError(
            f"DIN 743 gives a steel's strength up to a diameter of {LARGEST_DIAMETER} mm, not {treated.max():g}: "
            "give the part's own strength and yield_stress"
        )
    return treated, steel.strength * steel.strength_law.k1(treated), steel.yield_stress * steel.yield_law.k1(treated)  # type: ignore[return-value]


def _of_place(rule: "Din743", part: SolvedPart, place: Place, loading: Loading, stations: Floats) -> Proved:
    spans = [part.raisers[k].loaded_span for k in place.raisers]
    loads = loads_along((min(spans)[0], max(last for _, last in spans)), loading, stations, part.beam.sliver)
    along = part.beam.sections(np.linspace(*place.span, 9))
    bore = 2 * float(along["lowest"].max())
    if place.name in ("shoulder", "undercut", "taper's foot", "groove", "ring groove"):
        bore = 2 * float(
            along["lowest"][along["reach"] <= 0.505 * place.diameter].max(initial=0) or along["lowest"].min()
        )
    walls = max((wall.height for wall in place.walls), default=0)
    largest = max(place.diameter + 2 * walls, 2 * float(along["reach"][len(along) // 2]))
    treated, strength, yield_stress = _strengths(rule, np.array([[largest]]))

    is_case_hardened = rule.hard_layer and rule._steel.group == "case-hardening steel"
    site = Site(strength.item(), yield_stress.item(), rule.hard_layer, is_case_hardened, rule.kt == "solver")
    factors = factors_of(part, place, bore, site)
    rz = rule._roughness_of(place, part.places)
    kf = roughness_factors(rz, strength)
    if factors.tested_roughness is not None:  # eqs. 2-20 and 2-21
        kf = kf / roughness_factors(factors.tested_roughness or rz, strength)
    alpha = factors.beta if factors.alpha is None else factors.alpha
    gamma = yield_gain(alpha[None]) if factors.is_all_round else np.ones((1, len(LOADS)))
    diameter, hardening = np.array([[place.diameter]]), rule.hardening if factors.may_harden else 1.0
    limits = limits_of(
        diameter, np.array([[bore > 0]]), strength, yield_stress, factors.beta, kf, gamma, hardening, rule.hard_layer
    )
    sizes = diameter, np.array([[bore]]), treated, strength, yield_stress
    sections = Sections(
        np.array([place.x]), loads, factors.nominals[None], alpha[None], factors.beta[None], *sizes, limits
    )
    return Proved(place, factors, rz, sections)
