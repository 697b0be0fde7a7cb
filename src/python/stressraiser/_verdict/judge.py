"""The worst point of a solved part, for one load case or for millions. See src/cpp/verdict."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

import numpy as np

from .. import _core
from ..fatigue._mean_stress import RULES, Floats, MeanStressRule
from .loads import AMPLITUDE, LOADS, MEAN, Loading
from .material import Material, Strengths
from .part import Patch, SolvedPart
from .points import TENSION

_SAFEST = 1e12  # a higher safety factor comes of round-off in a load, and counts as infinite


class Cases(NamedTuple):
    """The numbers of some cases, as plain arrays."""

    scales: dict[tuple[int, int], Floats]  # of the loads, by their keys in `Loading.acting`
    strengths: Strengths
    constants: list[Floats]  # of the model of Kf


class Check(NamedTuple):
    """One way in which a point may fail."""

    kind: Literal["fatigue", "fracture", "yield"]
    rule: MeanStressRule | None  # None for the von Mises stress at the ends of a cycle

    @property
    def criterion(self) -> _core.Criterion:
        if self.rule is None:
            return _core.Criterion((0, 0), (0, 0, 0), at_cycle_ends=True)
        return _core.Criterion(self.rule.linear, self.rule.quadratic, at_cycle_ends=False)

    @property
    def has_mean_over_fatigue_limit(self) -> bool:
        return self.kind == "fatigue" and self.rule is not None and self.rule.mean_limit is None

    def counted(self, reliefs: np.ndarray) -> np.ndarray:
        """Yield takes Kt; but a hub has only a Kf, which is more than its Kt of 1."""
        return np.maximum(reliefs, 1) if self.kind == "yield" else reliefs

    def weights(self, cases: Cases, size: int) -> np.ndarray:
        """[amplitude or mean, load, case]: each load over its limit."""
        own = cases.strengths
        if self.kind == "fatigue" and self.rule:
            limits = own.fatigue, getattr(own, self.rule.mean_limit or "fatigue")
        else:
            limits = (own.strength,) * 2 if self.kind == "fracture" else (own.yield_stress,) * 2
        weights = np.zeros((2, len(LOADS), size))
        for (role, load), scale in cases.scales.items():
            weights[role, load] = scale / limits[role]
        if self.kind == "fatigue":
            weights[AMPLITUDE, TENSION] /= own.axial_factor
        return weights


YIELD = Check("yield", None)


def checks_of(material: Material, loading: Loading) -> list[Check]:
    checks = [Check("fatigue", material._rule)]
    if MEAN in loading.roles:
        is_bounded = material._rule.mean_limit in ("strength", "yield_stress")  # the others pass a mean that breaks it
        material._check_bears_mean(needs_static_limit=not is_bounded or AMPLITUDE not in loading.roles)
        if not is_bounded and material.strength is not None:
            checks.append(Check("fracture", RULES["goodman"]))
    return checks + ([YIELD] if material.yield_stress is not None else [])


def reliefs_of(
    part: SolvedPart, material: Material, loads: list[str], constants: list[Floats], strength: Floats
) -> np.ndarray:
    """Kf / Kt as [raiser, load, case]. The last row is for the plain surface."""
    reliefs = np.ones(
        (len(part.raisers) + 1, len(LOADS), max(map(np.size, [*constants, strength if part.has_joints else 0])))
    )
    for k, raiser in enumerate(part.raisers):
        for load in loads:
            kf = raiser.kf(load, material.model, constants, strength, part.shape, part.inputs.nu)
            reliefs[k, LOADS.index(load)] = kf / raiser.kt(load)
    return reliefs


def tree_of(
    patch: Patch, check: Check, material: Material, reliefs: np.ndarray | None, is_round: bool
) -> _core.StressTree:
    """With the reliefs [raiser, load] and the size factor in it."""
    factors = patch.factors
    if reliefs is not None:
        factors = factors * check.counted(reliefs)[patch.points.reliefs, np.arange(len(LOADS))][:, None]
    if check.kind == "fatigue" and material._size_varies:
        sizes = material._size_factors(patch.points.diameters)[:, None, None]
        factors = factors / np.where([[True], [check.has_mean_over_fatigue_limit]], sizes, 1)
    return _core.StressTree(patch.points.stresses, factors, patch.stations, is_round)


class Search:
    """Judges block after block of cases. Its trees grow as it does, so one thread alone may use it."""

    def __init__(
        self, part: SolvedPart, material: Material, loading: Loading, patches: list[Patch], reliefs: np.ndarray | None
    ) -> None:
        """`reliefs` are those of all cases; None if they differ."""
        self.part, self.material, self.loads, self.reliefs = part, material, loading.loads, reliefs
        self.trees = {
            check: [
                (tree_of(own, check, material, reliefs, part.is_round), raisers)
                for patch in patches
                for own, raisers in (
                    [(patch, None)]
                    if reliefs is not None or (check == YIELD and not part.has_joints)
                    else _by_reliefs(patch)
                )
            ]
            for check in checks_of(material, loading)
        }

    def safety(self, cases: Cases, size: int) -> np.ndarray:
        """NaN where the material is."""
        usage, is_void = np.zeros(size), np.zeros(size, bool)
        if self.reliefs is None:
            reliefs = reliefs_of(self.part, self.material, self.loads, cases.constants, cases.strengths.strength)
        for check, trees in self.trees.items():
            weights, criterion = check.weights(cases, size), check.criterion
            for tree, raisers in trees:
                own = weights if raisers is None else weights * check.counted(reliefs[raisers, np.arange(len(LOADS))])
                tree.raise_usage(criterion, own, usage)
        for numbers in (*cases.strengths, *cases.constants):
            is_void |= np.isnan(numbers)
        return np.where(is_void, np.nan, safety_of(usage))


def _by_reliefs(patch: Patch) -> Iterator[tuple[Patch, np.ndarray]]:
    """The points that share a raiser under each load, and those raisers."""
    distinct, groups = np.unique(patch.points.reliefs, axis=0, return_inverse=True)
    for k in np.argsort([len(set(raisers)) for raisers in distinct.tolist()], kind="stable"):
        yield patch.subset(groups.ravel() == k), distinct[k]


def safety_of(usage: Floats) -> np.ndarray:
    return np.where(usage > 1 / _SAFEST, 1 / np.maximum(usage, 1 / _SAFEST), np.inf)
