"""`Din743`: the standard's proof of a steel shaft, as a rule for an `Analysis`."""

import math
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass

import numpy as np

from .._base import arrays
from .._base.arrays import Values
from .._base.caching import computed_once, fields_alone
from .._base.checks import check_choice, check_number
from .._verdict.diagram import Floats
from .._verdict.judge import safety_of
from .._verdict.loads import LOADS, Loading
from .._verdict.part import SolvedPart
from .._verdict.places import Place
from .._verdict.rule import Case, Findings, block_of
from ..fatigue import _mean_stress
from ._din_entries import findings_of
from ._din_sections import proved_sections
from ._din_usage import static_usages, usages_in_fatigue
from ._steels import LARGEST_DIAMETER, Steel, steel_named

_BLOCK = 256  # cases, each at some hundred sections
_STEELS = 200, 2500  # MPa
_ROUGHEST, _MOST_HARDENING = 200, 2.5  # the ends of the standard's charts


@dataclass(frozen=True)
class Din743:
    """The proof of DIN 743, parts 1 to 3, in N, mm and MPa. It follows open programs; the standard was not read.

    `steel` is a name such as "42CrMo4". If the part's own `strength` and `yield_stress` are known, give them instead.
    `roughness` is Rz in µm, and `roughness_at` gives that of single places, as in {120: 1.6}. In `case` 1 the mean
    stress stays as the load grows, and in case 2 it grows with it. `kt` is "solver" for our Kt, or "standard".

    `heat_treated_diameter` is by default the largest at each notch. `hardening` is the factor KV. A `hard_layer` is a
    case-hardened or nitrided surface; with its `layer_strength`, it is also checked for a crack under the peak load.
    """

    steel: str | None = None
    roughness: float = 5.0
    case: int = 2
    kt: str = "solver"
    _: KW_ONLY
    heat_treated_diameter: float | None = None
    hardening: float = 1.0
    hard_layer: bool = False
    layer_strength: float | None = None
    strength: float | None = None
    yield_stress: float | None = None
    roughness_at: Mapping[float, float] | None = None

    def __post_init__(self) -> None:
        check_choice("kt", self.kt, ("solver", "standard"))
        if isinstance(self.case, bool) or self.case not in (1, 2):
            raise ValueError(f"case must be 1 or 2, not {self.case!r}: if in doubt, take 2")
        if self.hard_layer not in (True, False):
            raise TypeError(f"hard_layer must be True or False, not {self.hard_layer!r}")
        if not isinstance(self.roughness_at, Mapping | None):
            raise TypeError(f"roughness_at must be a dictionary such as {{120: 1.6}}, not {self.roughness_at!r}")
        vars(self).update(
            roughness=check_number("roughness", self.roughness, 0, _ROUGHEST),
            hardening=check_number("hardening", self.hardening, 0, _MOST_HARDENING),
            roughness_at={
                check_number("each key of roughness_at", x): check_number(f"the roughness at x = {x}", rz, 0, _ROUGHEST)
                for x, rz in (self.roughness_at or {}).items()
            },
        )
        ranges = {
            "heat_treated_diameter": (0, LARGEST_DIAMETER),
            "strength": _STEELS,
            "yield_stress": (100, _STEELS[1]),
        }
        for name, (low, high) in (ranges | {"layer_strength": (_STEELS[0], math.inf)}).items():
            if (value := getattr(self, name)) is not None:
                vars(self)[name] = check_number(name, value, low, high)
        if self.layer_strength and not self.hard_layer:
            raise ValueError("layer_strength is that of a hard layer: give hard_layer=True too")
        self._steel  # noqa: B018, so that its errors come now

    @computed_once
    def _steel(self) -> Steel:
        if not isinstance(self.steel, str | None):
            raise TypeError(f"steel must be a name such as '42CrMo4', not {self.steel!r}")
        if self.strength is None and self.yield_stress is None and self.steel is not None:
            return steel_named(self.steel)
        if self.strength is None or self.yield_stress is None:
            raise ValueError("give a steel such as '42CrMo4', or both the part's own strength and its yield_stress")
        if self.yield_stress > self.strength:
            raise ValueError(f"yield_stress is {self.yield_stress:g}, above the tensile strength of {self.strength:g}")
        return Steel(self.steel or "A steel", "of the strength that was given", self.strength, self.yield_stress)

    def __getstate__(self) -> dict[str, object]:
        return fields_alone(self)

    def _roughness_of(self, place: Place, places: list[Place]) -> float:
        own = [rz for x, rz in (self.roughness_at or {}).items() if _nearest(places, x) is place]
        return max(own, default=self.roughness)

    def _numbers(self) -> dict[str, Values]:
        return {}

    def _check_fits(self, part: SolvedPart) -> None:
        if not part.is_round:
            raise ValueError("DIN 743 is for round shafts: judge a plate with a Material")
        if part.unit not in (None, "mm"):
            raise ValueError(f"DIN 743 takes lengths in mm, but the part is drawn in {part.unit}")
        diameters = 2 * part.beam.sections(np.linspace(part.beam.first, part.beam.last, 65))["reach"]
        if diameters.max() < 3:
            raise ValueError(f"DIN 743 takes lengths in mm, but the shaft is only {diameters.max():g} thick")
        for x in self.roughness_at or {}:
            nearest = _nearest(part.places, x)
            if nearest is None or _gap(nearest, x) > nearest.diameter / 4:
                hint = f"the nearest is the {nearest.name} at x = {nearest.x:.4g}" if nearest else "the part has none"
                raise ValueError(f"roughness_at names x = {x:g}, where there is no notch: {hint}")

    def _safety(
        self, part: SolvedPart, loading: Loading, numbers: dict[str, _mean_stress.Floats], threads: int | None
    ) -> np.ndarray:
        shape, proved = arrays.common_shape(list(numbers.values())), proved_sections(self, part, loading)
        usage = np.empty(math.prod(shape))
        for first in range(0, usage.size, _BLOCK):
            block = usage[first : first + _BLOCK]
            scales: Floats = np.zeros((len(block), 2, len(LOADS)))
            for (role, k), load in loading.acting.items():
                scales[:, role, k] = block_of(numbers[load.name], shape, first, _BLOCK)
            in_fatigue = [own.max(axis=(0, 2)) for own in usages_in_fatigue(self, proved, scales)]
            at_peak = [own.max(axis=1) for own in static_usages(self, proved, scales)]
            block[:] = np.max(in_fatigue + at_peak, axis=0)
        return safety_of(usage).reshape(shape)

    def _findings(self, part: SolvedPart, case: Case) -> Findings:
        return findings_of(self, part, case)


def _gap(place: Place, x: float) -> float:
    return max(place.span[0] - x, x - place.span[1], 0.0)


def _nearest(places: list[Place], x: float) -> Place | None:
    """A notch goes before the hub that covers it, and before one in the bore beneath it."""

    def remoteness(place: Place) -> tuple[float, float]:
        length = place.span[1] - place.span[0]
        return _gap(place, x) + (length if place.name == "inner notch" else 0), length

    return min(places, key=remoteness, default=None)
