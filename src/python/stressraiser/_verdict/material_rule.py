"""A `Material` as a rule of strength: the solved stress at every point is held against its limits."""

from collections.abc import Hashable, Iterator
from typing import NamedTuple

import numpy as np

from .._base.arrays import Values
from .._base.errors import RangeWarning, warn
from .._outline.curves import box
from ..fatigue._mean_stress import Floats
from .cases import cases_of, safety_of_cases
from .entries import Spot, judged
from .judge import YIELD, Cases, Check, checks_of, reliefs_of, tree_of
from .loads import Loading
from .material import Material
from .part import Patch, SolvedPart
from .points import PLAIN
from .rule import Case, Findings
from .statements import material_assumptions, material_inputs

_ROUND_OFF = 1e-7  # of the highest usage of the part: a load that is meant to be 0 there
_LEAST_REACH = 0.25  # mm; a smaller part is more likely to be in metres


def _reach(part: SolvedPart) -> float:
    low, high = box(part.loops[0])
    return float(high.imag if part.is_round else (high.imag - low.imag) / 2)


class MaterialRule(NamedTuple):
    material: Material

    def _numbers(self) -> dict[str, Values]:
        return self.material._numbers() | self.material._constants()

    def _check_fits(self, part: SolvedPart) -> None:
        if isinstance(self.material.size_factor, str) and (part.unit not in (None, "mm") or not part.is_round):
            raise ValueError(
                "size_factor='marin' is for round parts in mm: give a number, or a function of the diameter"
            )
        if part.unit not in (None, "mm") and self.material.assumed:
            raise ValueError(f"an estimated material is in mm and MPa, but the part is drawn in {part.unit}")
        if self.material.assumed and (reach := _reach(part)) < _LEAST_REACH:
            warn(
                f"an estimated material is in mm and MPa, but the part reaches only {reach:.3g} from its axis: in "
                "metres its notches would seem far milder than they are",
                RangeWarning,
            )
        if part.has_joints:
            self.material._check_is_steel("a hub's tested factor")

    def _safety(
        self, part: SolvedPart, loading: Loading, numbers: dict[str, Floats], threads: int | None
    ) -> np.ndarray:
        return safety_of_cases(part, self.material, loading, numbers, threads)

    def _findings(self, part: SolvedPart, case: Case) -> Findings:
        material, numbers = self.material, self._numbers()
        if arrays := [name for name, value in numbers.items() if type(value) is not float]:
            raise TypeError(f"{arrays[0]} must be one number for a verdict: the `safety` of sr.analyse takes arrays")
        if case.greatest and material.yield_stress is None:
            raise ValueError("a peak load is checked against first yield, so it needs yield_stress")
        numbers |= case.scales
        strengths, constants = cases_of(material, case.cycle, numbers)[1:]
        reliefs = reliefs_of(part, material, case.loads, constants, strengths.strength)[..., 0]

        fatigue, first_yield = dict[Hashable, Spot](), dict[Hashable, Spot]()
        for loading, checks in zip(case.loadings, (checks_of(material, case.cycle), [YIELD]), strict=False):
            cases = cases_of(material, loading, numbers)
            for entry, patch in _by_entry(part, part.patches(loading)):
                for check in checks:
                    spot = _worst(part, patch, check, material, reliefs, cases)
                    worst = first_yield if check == YIELD else fatigue
                    if entry not in worst or spot.usage > worst[entry].usage:
                        worst[entry] = spot
        least = _ROUND_OFF * max(spot.usage for spot in (*fatigue.values(), *first_yield.values()))
        entries = {
            entry: judged(part, material, case.loads, reliefs, strengths, spot, first_yield.get(entry), least)
            for entry, spot in fatigue.items()
        }
        plain = entries.pop(PLAIN)
        assumptions = material_assumptions(part, material, case.cycle)
        title = f"The solved stress at every point, against the material's limits by {material._rule.words}"
        needs_mm = isinstance(material.size_factor, str)
        return Findings(list(entries.values()), plain, material_inputs(material), assumptions, title, needs_mm)


def _by_entry(part: SolvedPart, patches: list[Patch]) -> Iterator[tuple[Hashable, Patch]]:
    """The notches of a keyway share an entry."""
    for patch in patches:
        for number in np.unique(patch.points.raisers).tolist():
            cut = None if number == PLAIN else part.raisers[number].cut
            yield cut or number, patch.subset(patch.points.raisers == number)


def _worst(part: SolvedPart, patch: Patch, check: Check, material: Material, reliefs: np.ndarray, cases: Cases) -> Spot:
    tree = tree_of(patch, check, material, reliefs, part.is_round)
    worst = tree.worst(check.criterion, check.weights(cases, 1).ravel().tolist())
    loads = patch.factors[worst.point] * patch.stations[worst.station]
    for key, scale in cases.scales.items():
        loads[key] *= scale
    return Spot(check, worst.usage, patch.points.subset(np.array([worst.point])), loads, worst.angle)
