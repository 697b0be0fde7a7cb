"""1 over DIN 743's safety factors, at every section and for many cases. `scales` is [case, amplitude or mean, load]."""

from typing import TYPE_CHECKING

import numpy as np

from .._verdict.diagram import Floats
from ._din_limits import combined, fatigue_usage, layer_usage
from ._din_sections import Proved, Sections, beside_gain

if TYPE_CHECKING:
    from ._din743 import Din743


def nominal_stresses(sections: Sections, scales: Floats) -> Floats:
    """[case, section, amplitude or mean, load]"""
    return scales[:, None] * (sections.loads * sections.nominals[:, None])


def usages_in_fatigue(rule: "Din743", proved: list[Proved], scales: Floats) -> list[Floats]:
    """[side, case, section] for each."""
    return [
        fatigue_usage(nominal_stresses(own, scales), own.limits.wk, own.limits.psi, own.limits.fk, rule.case)
        for own in (entry.sections for entry in proved)
    ]


def peaks_of(sections: Sections, scales: Floats) -> Floats:
    """[case, section, load]"""
    return np.abs(nominal_stresses(sections, scales)).sum(axis=2)


def static_usages(rule: "Din743", proved: list[Proved], scales: Floats) -> list[Floats]:
    """[case, section] for each.

    The standard raises the yield limit of a notched section by gamma F, and its examples do not prove the plain bar
    beside it. So the plain sections count only if one is more highly stressed than all such notched ones.
    """
    found = [combined(peaks_of(own.sections, scales) / own.sections.limits.fk) for own in proved]
    is_covered = beside_gain(proved, proved[-1].sections.x)
    covered = found[-1][:, is_covered].max(axis=1, initial=0, keepdims=True)
    found[-1] = np.where(found[-1] > (1 + 1e-3) * covered, found[-1], 0)
    if rule.layer_strength:
        layers = (
            layer_usage(peaks_of(own.sections, scales), own.sections.alpha, rule.layer_strength) for own in proved
        )
        found = list(map(np.maximum, found, layers))
    return found
