"""The growth laws of BS 7910 for steels, from King's review (HSE OTH 511, 1998), as two open programs give them."""

import math

import numpy as np

from .._base.arrays import Values
from .._base.checks import check_choice, check_number
from ._laws import Law, Paris, Table

# A and m of stage A and of stage B, in mm a cycle and N/mm^1.5, by environment, curve and whether R is 0.5 or more.
_STAGES = {
    ("air", "mean", False): (1.21e-26, 8.16, 3.98e-13, 2.88),
    ("air", "design", False): (4.37e-26, 8.16, 6.77e-13, 2.88),
    ("air", "mean", True): (4.80e-18, 5.10, 5.86e-13, 2.88),
    ("air", "design", True): (2.10e-17, 5.10, 1.29e-12, 2.88),
    ("sea water", "mean", False): (3.0e-14, 3.42, 1.27e-7, 1.30),
    ("sea water", "design", False): (8.55e-14, 3.42, 1.93e-7, 1.30),
    ("sea water", "mean", True): (5.37e-14, 3.42, 5.67e-7, 1.11),
    ("sea water", "design", True): (1.72e-13, 3.42, 7.48e-7, 1.11),
    ("protected", "mean", False): (1.21e-26, 8.16, 5.16e-12, 2.67),
    ("protected", "design", False): (4.37e-26, 8.16, 1.32e-11, 2.67),
    ("protected", "mean", True): (4.80e-18, 5.10, 6.00e-12, 2.67),
    ("protected", "design", True): (2.10e-17, 5.10, 2.02e-11, 2.67),
}
_SIMPLIFIED = {"air": 5.21e-13, "sea water": 2.3e-12, "protected": 2.3e-12}  # with m = 3
_HIGH_RATIO = 0.5
_LEAST_THRESHOLD = 63.0
_SPAN = 1e6  # of the ranges of K on either side of the transition, so that no crack leaves the table


class _TwoStages(Table):
    """Its one curve serves every lower ratio too, and that of high ratios serves all."""

    def _data(self) -> dict[str, Values]:
        data = super()._data() | {"least_ratio": -math.inf}
        return data | {"most_ratio": math.inf} if np.max(self.ratios) >= _HIGH_RATIO else data

    def _beyond_ratios(self) -> str:
        return (
            f"the law is for ratios up to {np.max(self.ratios):g}, and the crack has a higher one: give that to bs7910"
        )


def bs7910(environment: str = "air", curve: str = "design", *, ratio: float = 0.5) -> Law:
    """A steel's law by BS 7910, in mm a cycle and N/mm^1.5. The standard's own text was not read.

    `environment` is "air", "sea water" with free corrosion, or "protected" at -850 mV. `curve` is the "mean" of two
    stages, "design" for the mean plus two standard deviations, or "simplified" for one line. `ratio` is the highest
    Kmin / Kmax, which picks the constants and the threshold. The default is the safe choice, and that for welds and
    for surface flaws under 1 mm. The laws hold for yield stresses up to 600 MPa, or 700 MPa for two stages in air.
    """
    check_choice("environment", environment, tuple(_SIMPLIFIED))
    check_choice("curve", curve, ("mean", "design", "simplified"))
    ratio = check_number("ratio", ratio, high=math.nextafter(1, 0))
    threshold = 0.0 if environment == "sea water" else max(170 - 214 * max(ratio, 0), _LEAST_THRESHOLD)
    if curve == "simplified":
        return Paris(_SIMPLIFIED[environment], 3.0, threshold=threshold, length_unit="mm")
    low, steep, high, flat = _STAGES[environment, curve, ratio >= _HIGH_RATIO]
    transition = (high / low) ** (1 / (steep - flat))
    ranges = [transition / _SPAN, transition, transition * _SPAN]
    rates = [min(low * own**steep, high * own**flat) for own in ranges]
    return _TwoStages(ranges, rates, max(ratio, 0), threshold=threshold, length_unit="mm")
