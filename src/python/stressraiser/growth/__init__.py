"""Fatigue crack growth: the cycles from a flaw to fracture, and the probability of getting there."""

from .._base.names import claim_classes
from ..fatigue._rainflow import Cycles, rainflow
from ._arrest import NotchLimit, el_haddad_length, notch_limit
from ._bs7910 import bs7910
from ._cracked_part import CrackedPart
from ._critical import critical_size
from ._fit import Fit, fit
from ._grow import grow
from ._inspection import FailureCurve, Schedule, failure_curve, inspection_interval
from ._laws import Forman, HartmanSchijve, Law, Nasgro, Paris, Table, Walker
from ._result import Curve, Growth
from ._retardation import Willenborg

__all__ = [
    "CrackedPart", "Curve", "Cycles", "FailureCurve", "Fit", "Forman", "Growth", "HartmanSchijve", "Law",
    "Nasgro", "NotchLimit", "Paris", "Schedule", "Table", "Walker", "Willenborg", "bs7910",
    "critical_size", "el_haddad_length", "failure_curve", "fit", "grow", "inspection_interval", "notch_limit",
    "rainflow",
]  # fmt: skip

claim_classes(globals())
