"""How a mean stress lowers the amplitude that a material endures."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64] | float


class MeanStressRule(NamedTuple):
    """With a the amplitude over the fatigue limit and m the mean over the material's `mean_limit`, it is the curve

    linear[0] a + linear[1] m + quadratic[0] a^2 + quadratic[1] a m + quadratic[2] m^2 = 1.

    The verdict's kernel takes the same coefficients: see Criterion in src/cpp/verdict/stress_tree.hpp.
    """

    linear: tuple[float, float]
    quadratic: tuple[float, float, float]
    mean_limit: str | None  # None stands for the fatigue limit itself
    words: str

    def allowed_amplitude(self, mean: Floats) -> Floats:
        """a at this m; 0 where the mean leaves no room."""
        room = np.maximum(1 - mean * (self.linear[1] + self.quadratic[2] * mean), 0)
        slope = self.linear[0] + self.quadratic[1] * mean
        if not self.quadratic[0]:
            return room / slope
        return 2 * room / np.maximum(slope + np.sqrt(slope * slope + 4 * self.quadratic[0] * room), 1e-300)

    def overload(self, amplitude: Floats, mean: Floats) -> Floats:
        """The fully reversed a that does as much harm."""
        if self.mean_limit is None:  # both are over the fatigue limit, so they scale together
            return np.sqrt(amplitude * (self.quadratic[0] * amplitude + self.quadratic[1] * mean))
        with np.errstate(divide="ignore", over="ignore"):
            return amplitude / np.maximum(self.allowed_amplitude(mean), 1e-300)


# Budynas and Nisbett, Shigley's Mechanical Engineering Design, 8th ed., eqs. 6-45 to 6-48.
# Smith, Watson and Topper 1970. Morrow 1968.
RULES = {
    "goodman": MeanStressRule((1, 1), (0, 0, 0), "strength", "Goodman's line to the tensile strength"),
    "gerber": MeanStressRule((1, 0), (0, 0, 1), "strength", "Gerber's parabola to the tensile strength"),
    "soderberg": MeanStressRule((1, 1), (0, 0, 0), "yield_stress", "Soderberg's line to the yield stress"),
    "elliptic": MeanStressRule((0, 0), (1, 0, 1), "yield_stress", "the ASME ellipse to the yield stress"),
    "morrow": MeanStressRule((1, 1), (0, 0, 0), "sigma_f", "Morrow's line to the fatigue strength coefficient"),
    "swt": MeanStressRule((0, 0), (1, 1, 0), None, "the rule of Smith, Watson and Topper"),
}
