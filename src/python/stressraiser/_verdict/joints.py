"""Hubs on a shaft. Fretting weakens them more than any elastic Kt shows, so they take factors from tests.

The factors are those of DIN 743-2, in mm and MPa. docs/din743.md names the sources.
"""

import math
from dataclasses import dataclass, replace
from typing import ClassVar, Self

import numpy as np

from .._base.checks import check_choice, check_count
from .._base.errors import GeometryError, RangeWarning, warn
from .._outline import standards
from .._outline.curves import Loop, box
from .._outline.turning import sharpened
from ..fatigue._mean_stress import Floats
from .beam import Beam
from .fittings import Fitting, naming

_TESTED_STRENGTHS = 400, 1200
_OVERHANG = 0.2  # the share of a hub's length that may lie over chamfers, grooves or a thinner step
_TWO_KEYS = 1.15
_SPLINES = {"straight": (0.45, 1.0), "serration": (0.65, 1.0), "involute": (0.49, 0.75)}  # in bending and in torsion


def size_term(diameter: Floats) -> Floats:
    """0 for the test bar of 7.5 mm, and 1 from 150 mm on (eqs. 2-16 and 2-17)."""
    return np.log10(np.clip(diameter, 7.5, 150) / 7.5) / math.log10(20)


def k3(tested: Floats, diameter: float) -> Floats:
    """Eq. 2-17."""
    return 1 - 0.2 * np.log10(tested) * size_term(diameter)


def at_diameter(tested: Floats, specimen: float, diameter: float) -> Floats:
    """Eq. 2-3."""
    return tested * k3(tested, specimen) / k3(tested, diameter)


@dataclass(frozen=True)
class Joint(Fitting):
    length: float
    _specimen: ClassVar[float] = 40  # its diameter
    _formula: ClassVar[str]

    def _in_bending_and_torsion(self, s: Floats) -> tuple[Floats, Floats]:
        raise NotImplementedError

    def _tested(self, load: str, strength: Floats) -> Floats:
        """The fatigue notch factor of the specimen. Tension has that of bending."""
        low, high = _TESTED_STRENGTHS
        if np.any((strength < low) | (strength > high)):
            warn(f"the factors of a {self._name} were measured on steels of {low} to {high} MPa", RangeWarning)
        bending, torsion = self._in_bending_and_torsion(strength / 1000)
        return np.maximum(torsion if load == "torsion" else bending, 1.0)

    def _section(self, loop: Loop) -> tuple[float, float]:
        """The diameter and the bore of its nominal stress."""
        diameter, (low, high) = self._seat_diameter(loop), box(loop)
        beam, slack = Beam([sharpened(loop, lambda _: True)[0]], True, 1.0), 1e-6 * self.length
        sections = beam.sections(self.x + (self.length / 2 - slack) * np.linspace(-1, 1, 65))
        span = f"from x = {self.x - self.length / 2:g} to {self.x + self.length / 2:g}"
        if self.x - self.length / 2 < low.real - slack or self.x + self.length / 2 > high.real + slack:
            raise GeometryError(f"{self._title} reaches {span}, beyond the end of the shaft", "features")
        if 2 * sections["reach"].max() > diameter * (1 + 1e-6):
            raise GeometryError(f"{self._title} reaches {span}, into a shoulder", "features")
        if np.mean(2 * sections["reach"] < 0.99 * diameter) > _OVERHANG:
            warn(f"{self._title} reaches {span}, well beyond its seat of the diameter {diameter:g}", RangeWarning)
        return diameter, 2 * float(sections["lowest"].max())


@dataclass(frozen=True)
class KeyedHub(Joint):
    """A hub on one or two parallel keys. The keyway has its middle at x, and is `length` long."""

    keys: int = 1
    _name, _stands_for = "keyed hub", "keyway"
    _formula = "3 s^0.38; in torsion 0.56 times that + 0.1; 1.15 times these for two keys"

    def __post_init__(self) -> None:
        super().__post_init__()
        vars(self)["keys"] = check_count(f"the number of keys of {self._title}", self.keys, 2)

    def _in_bending_and_torsion(self, s: Floats) -> tuple[Floats, Floats]:
        bending, keys = 3.0 * s**0.38, _TWO_KEYS if self.keys == 2 else 1.0
        return keys * bending, keys * (0.56 * bending + 0.1)

    def _section(self, loop: Loop) -> tuple[float, float]:
        diameter, bore = super()._section(loop)
        with naming(self):
            depth = standards.keyway_size(diameter).depth
        if (wall := (diameter - bore) / 2) <= depth:
            raise GeometryError(f"{self._title} is {depth:g} deep, and the wall only {wall:g} thick", "features")
        if wall < 2 * depth:
            warn(
                f"{self._title} cuts over half of the wall, and its factors were measured on solid shafts", RangeWarning
            )
        return diameter, bore


@dataclass(frozen=True)
class PressFit(Joint):
    """A hub that is pressed or shrunk on. It has its middle at x, and is `length` long."""

    _name = "press fit"
    _formula = "2.7 s^0.43; in torsion 0.65 times that"

    def _in_bending_and_torsion(self, s: Floats) -> tuple[Floats, Floats]:
        bending = 2.7 * s**0.43
        return bending, 0.65 * bending


@dataclass(frozen=True)
class Spline(Joint):
    """Teeth of the `kind` "involute", "straight" or "serration", with their middle at x.

    The nominal stress is that of the `root_diameter`. The hub's own effect is not in the factors.
    """

    root_diameter: float
    kind: str = "involute"
    _name, _stands_for, _specimen = "spline", "spline", 29
    _formula = (
        "1 + c (exp(0.42 s²) − 1), with c = 0.45 (straight), 0.65 (serration) or 0.49 (involute); "
        "in torsion c = 1, or 0.75 (involute)"
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        check_choice(f"kind of {self._title}", self.kind, tuple(_SPLINES))

    def _in_bending_and_torsion(self, s: Floats) -> tuple[Floats, Floats]:
        (bending, torsion), excess = _SPLINES[self.kind], np.exp(0.42 * s**2) - 1
        return 1 + bending * excess, 1 + torsion * excess

    def _section(self, loop: Loop) -> tuple[float, float]:
        diameter, bore = super()._section(loop)
        if not bore < self.root_diameter <= diameter * (1 + 1e-9):
            raise GeometryError(
                f"{self._title} has the root diameter {self.root_diameter:g}, on a seat of the diameter {diameter:g} "
                f"and the bore {bore:g}",
                "features",
            )
        return self.root_diameter, bore

    def _thickened(self, growth: float) -> Self:
        return replace(self, root_diameter=self.root_diameter + growth)
