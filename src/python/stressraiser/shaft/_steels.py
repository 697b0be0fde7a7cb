"""The steels of DIN 743-3 (2024), and their strength at a part's size. In MPa and mm."""

import difflib
import re
from typing import NamedTuple

import numpy as np

from .._base.words import squeezed
from ..fatigue._mean_stress import Floats

LARGEST_DIAMETER = 500


class SizeLaw(NamedTuple):
    """K1 is 1 up to the diameter `start`, falls with the logarithm of the diameter up to `end`, and then stays."""

    start: float
    slope: float
    end: float
    beyond: float

    def k1(self, diameter: Floats) -> Floats:
        falling = 1 - self.slope * np.log10(np.maximum(diameter, self.start) / self.start)
        return np.where(diameter > self.end, self.beyond, falling)

    def __str__(self) -> str:
        return f"1 − {self.slope:g} lg(deff / {self.start:g}) from {self.start:g} to {self.end:g} mm"


# Part 2, eqs. 10 to 14.
_EQ10, _EQ11 = SizeLaw(100, 0.23, 300, 0.89), SizeLaw(32, 0.26, 300, 0.75)
_EQ12, _EQ13, _EQ14 = SizeLaw(16, 0.26, 300, 0.67), SizeLaw(16, 0.41, 150, 0.60), SizeLaw(16, 0.34, 300, 0.57)


class Steel(NamedTuple):
    name: str
    group: str
    strength: float
    yield_stress: float
    strength_law: SizeLaw | None = None  # None if the strengths are the part's own
    yield_law: SizeLaw | None = None


_GROUPS = (
    ("structural steel", _EQ10, _EQ11, {
        "S185": (290, 185), "S235": (360, 235), "S275": (410, 275), "S355": (470, 355), "S500": (580, 500),
        "E295": (470, 295), "E335": (570, 335), "E360": (670, 360),
    }),
    ("fine-grained structural steel", _EQ10, _EQ11, {
        "S275N": (370, 275), "S355N": (470, 355), "S420N": (520, 420), "S460N": (540, 460),
    }),
    ("case-hardening steel", _EQ13, _EQ13, {
        "C10E": (500, 310), "17Cr3": (800, 545), "16MnCr5": (1000, 695), "18CrMoS4": (1100, 775),
        "20MnCr5": (1200, 850),
    }),
    ("case-hardening steel", _EQ12, _EQ12, {"18CrNiMo7-6": (1200, 850)}),
    ("quenched and tempered steel", _EQ12, _EQ14, {
        "C25": (550, 370), "C30": (600, 400), "C35": (630, 430), "C40": (650, 460), "C45": (700, 490),
        "C50": (750, 520), "C55": (800, 550), "C60": (850, 580), "41Cr4": (1000, 800), "34CrMo4": (1000, 800),
        "42CrMo4": (1100, 900), "50CrMo4": (1100, 900), "36CrNiMo4": (1100, 900), "30CrNiMo8": (1030, 850),
        "34CrNiMo6": (1200, 1000),
    }),
    ("nitriding steel", _EQ10, _EQ10, {
        "32CrAlMo7-10": (800, 600), "34CrAlMo5-10": (800, 700), "41CrAlMo7-10": (850, 650), "34CrAlNi7-10": (900, 800),
        "8CrMo16-5": (900, 720), "24CrMo13-6": (900, 720), "40CrMoV13-9": (900, 720), "31CrMo12": (980, 785),
        "20CrMoV5-7": (900, 800), "31CrMoV9": (1000, 800), "33CrMoV12-9": (1050, 850),
    }),
)  # fmt: skip
STEELS = {
    squeezed(name): Steel(name, group, *strengths, *laws)
    for group, *laws, table in _GROUPS
    for name, strengths in table.items()
}
# Marks of toughness or purity, and of the state that the table is for, which do not change the strength.
_SAME_STEEL = re.compile(r"(?:(?<=^s\d{3})(?:jr|j0|j2|k2)|(?<=^s\d{3}n)l|(?<=^c\d\d)[er])?(?:\+qt)?$")


def steel_named(name: str) -> Steel:
    key = squeezed(name)
    if found := STEELS.get(key) or STEELS.get(_SAME_STEEL.sub("", key, count=1)):
        return found
    nearest = [STEELS[own].name for own in difflib.get_close_matches(key[:40], STEELS, 3, 0)]
    raise ValueError(
        f"unknown steel {name!r}: the nearest are {', '.join(nearest)}; for another, give its strength and yield_stress"
    )
