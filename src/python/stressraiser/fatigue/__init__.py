"""Notch fatigue: the factor Kf, staircase tests, plasticity at the root, and life. See Kishida (1964)."""

from .._base.names import claim_classes
from ._critical_distance import LineMethod, PointMethod
from ._fit import Fit, fit
from ._life import fatigue_limit, life
from ._models import JSME, Harris, Ishibashi, Kishida, Model, Neuber, Peterson, SiebelStieler, kf
from ._plastic import DeepGroove
from ._rainflow import Cycles, IndexedCycles, rainflow
from ._sn_fit import SnFit, fit_sn
from ._staircase import Staircase, staircase

__all__ = [
    "JSME", "Cycles", "DeepGroove", "Fit", "Harris", "IndexedCycles", "Ishibashi", "Kishida", "LineMethod", "Model",
    "Neuber", "Peterson", "PointMethod", "SiebelStieler", "SnFit", "Staircase", "fatigue_limit", "fit", "fit_sn", "kf",
    "life", "rainflow", "staircase",
]  # fmt: skip

claim_classes(globals())
