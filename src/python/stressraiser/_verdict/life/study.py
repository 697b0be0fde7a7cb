"""One part, material and service, which give the damage for any case of their numbers."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ... import _core
from ..._base.arrays import Floats, Integers
from ..._base.errors import RangeWarning, warn
from ..material import Material
from ..part import SolvedPart
from .curves import Curves, curves_of
from .search import SITE, Fan, Worst, worst_under_blocks
from .service import COUNT, History, Service, Spectrum
from .sites import Sites
from .swings import swing_damage

_FEWEST_CYCLES = 1e3  # for an S-N line, as in fatigue.life
_MATTERS = 0.1  # of the damage


class CountedCycles(NamedTuple):
    """The cycles of a history, or the blocks of a spectrum, on the worst plane. Each is an array."""

    count: Floats  # type: ignore[assignment]
    amplitude: Floats
    """The equivalent stress with Kf, as is `mean`. By strain, both are those after yielding, and `mean` is signed."""
    mean: Floats
    strain: Floats
    """Its amplitude; 0 by stress."""
    damage: Floats
    start: Integers
    """The index of its first reversal in the history, and `end` that of its second; or both that of its block."""
    end: Integers


class Study:
    def __init__(self, part: SolvedPart, material: Material, service: Service, method: str) -> None:
        self.part, self.material, self.service, self.method = part, material, service, method
        self.sites = Sites.of(part, service.loading, material)
        self._loads: Fan | Spectrum = Fan(service, self.sites.turns) if isinstance(service, History) else service
        if method == "stress" and self._loads.has_mean:
            material._check_bears_mean(needs_static_limit=False)

    def curves(self, numbers: dict[str, float]) -> Curves:
        return curves_of(self.part, self.material, self.service, self.sites, self.method, numbers)

    def worst(self, numbers: dict[str, float], curves: Curves, among: NDArray[np.intp] | None = None) -> Worst:
        sites = self.sites.compiled if among is None else self.sites.subset(among)
        problems = [own.problem(sites) for own in curves.to_search()]
        if isinstance(self._loads, Fan):
            found = self._loads.worst(problems)
        else:
            found = worst_under_blocks(problems, self._loads.table(numbers))
        if among is not None:
            found.spot[SITE] = among[int(found.spot[SITE])]
        return found

    def cycles(self, numbers: dict[str, float], curves: Curves, spot: Floats) -> CountedCycles:
        problem: _core.DamageProblem = curves.problem(self.sites.compiled)
        if isinstance(self._loads, Fan):
            ledger = problem.history_ledger(self._loads.channels, spot)
            counts = np.ones(len(ledger))
        else:
            table = self._loads.table(numbers)
            ledger, counts = problem.block_ledger(table, spot), table[:, COUNT]
        start, end, amplitude, mean, strain, damage = ledger.T  # LedgerRow in src/cpp/damage/problem.hpp
        return CountedCycles(counts, amplitude, mean, strain, damage, start.astype(np.int64), end.astype(np.int64))

    def _overload(self, numbers: dict[str, float], curves: Curves, worst: Worst) -> float:
        """The highest nominal stress over the strength. A notch's own stress may pass that, since it yields."""
        strength = numbers.get("strength", numbers.get("sigma_f", np.inf))
        return float(np.max(worst.peaks / curves.peak_kf[self.sites.curves]) / strength)

    def breaks(self, numbers: dict[str, float], curves: Curves, worst: Worst) -> bool:
        return self._overload(numbers, curves, worst) > 1

    def total(self, numbers: dict[str, float], curves: Curves, worst: Worst) -> float:
        """A part that breaks does not last one pass, however little its cycles add up to."""
        overload = self._overload(numbers, curves, worst)
        return max(worst.damage, overload) if overload > 1 else worst.damage

    def warn_of_swings(self, numbers: dict[str, float], curves: Curves, worst: Worst) -> None:
        loads = self._loads
        # A shaft's duty counts its own changes.
        if isinstance(loads, Spectrum) and loads.has_mean and not loads.rotates:
            damage = swing_damage(self.sites, curves, loads.table(numbers), int(worst.spot[SITE]))
            if damage > _MATTERS * worst.damage:
                _warn(
                    "the swing between blocks with different means is not counted",
                    f"one in each pass could add {damage:.3g} to the damage of {worst.damage:.3g} at that point, so "
                    "list it as a block, or give a history",
                )

    def warn_of_overload(self, numbers: dict[str, float], curves: Curves, worst: Worst) -> None:
        nominal = worst.peaks / curves.peak_kf[self.sites.curves]
        site = int(nominal.argmax())
        strength = "strength" if "strength" in numbers else "sigma_f"
        if self.breaks(numbers, curves, worst):
            _warn(
                "a cycle goes past the strength, so the part fails at once",
                f"the nominal stress reaches {nominal[site]:.4g} at x = {self.sites.position(site)[0]:.4g}, and the "
                f"material's {strength} is {numbers[strength]:.4g}",
            )
        elif self.method == "stress" and self._has_short_cycle(numbers, curves, worst):
            _warn(
                "the greatest cycle alone has a life of under 1,000 cycles, where an S-N line does not hold",
                "use method='strain'",
            )
        elif self.method == "stress" and nominal[site] > numbers.get("yield_stress", np.inf):
            _warn(
                "the nominal stress goes past the yield stress, which a life does not allow for",
                f"it reaches {nominal[site]:.4g} at x = {self.sites.position(site)[0]:.4g}",
            )
        elif self.method == "strain" and np.isinf(numbers["kp"]):
            self._warn_of_yielding(numbers, curves, nominal)

    def _has_short_cycle(self, numbers: dict[str, float], curves: Curves, worst: Worst) -> bool:
        if isinstance(self._loads, Fan) and worst.damage * _FEWEST_CYCLES <= 1:
            return False
        # The cycles need not be listed if even the highest stress is harmless as an amplitude on top of itself.
        curve = self.sites.curves[int(worst.spot[SITE])]
        peak = worst.peaks[int(worst.spot[SITE])]
        overload = self.material._rule.overload(peak / curves.limit[curve], peak / curves.mean_limit[curve])
        if overload < (curves.knee[curve] / _FEWEST_CYCLES) ** (1 / curves.slope[curve]):
            return False
        cycles = self.cycles(numbers, curves, worst.spot)
        return bool(np.any(cycles.damage * _FEWEST_CYCLES > cycles.count))

    def _warn_of_yielding(self, numbers: dict[str, float], curves: Curves, nominal: Floats) -> None:
        cyclic_yield = numbers["K'"] * 0.002 ** numbers["n'"]
        if nominal.max() > max(cyclic_yield, numbers.get("yield_stress", 0)):
            _warn(
                "the whole section yields, where Neuber's rule gives too little strain",
                f"the nominal stress reaches {nominal.max():.4g}, so give kp for the extended rule",
            )


def _warn(kind: str, particulars: str) -> None:
    """Many cases give one warning of each kind."""
    warning = RangeWarning(f"{kind}: {particulars}")
    warning.limits = kind
    warn(warning)
