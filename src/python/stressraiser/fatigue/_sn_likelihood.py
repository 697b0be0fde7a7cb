"""The likelihood of fatigue tests with run-outs. Amplitudes and lives are decimal logarithms, about their means.

A specimen can fail only above its own limit, which is log-normal. Its life is then log-normal about Basquin's line.
A run-out was either under its limit, or stopped before its time.
"""

import math

import numpy as np
from numpy.typing import NDArray
from scipy import optimize, special

from .._base.arrays import Floats

# LIFE is that of the line at the mean amplitude. Both scatters are natural logarithms of a standard deviation.
LIMIT, LIMIT_SCATTER, SLOPE, LIFE, SCATTER = range(5)
_SCATTERS = math.log(1e-3), math.log(0.3)  # of the limit: from that of a testing machine to a factor of two
_FARTHEST = 2.0  # decades from the tests; a limit beyond is none
_LOG_ROOT_TAU = math.log(math.tau) / 2


class Likelihood:
    def __init__(self, levels: Floats, lives: Floats, failed: NDArray[np.bool_]) -> None:
        self.levels, self.lives, self.failed = levels, lives, failed
        self.bounds = [
            (levels.min() - _FARTHEST, levels.max() + _FARTHEST),
            _SCATTERS,
            (-100.0, 1000.0),
            (-100.0, 100.0),
            (math.log(1e-4), math.log(10)),
        ]

    def cost(self, numbers: Floats) -> tuple[float, Floats]:
        """Minus the logarithm of the likelihood, and its gradient."""
        limit_scatter, scatter = math.exp(numbers[LIMIT_SCATTER]), math.exp(numbers[SCATTER])
        above = (self.levels - numbers[LIMIT]) / limit_scatter
        late = (self.lives - numbers[LIFE] + numbers[SLOPE] * self.levels) / scatter
        can_fail, has_failed = special.log_ndtr(above), special.log_ndtr(late)
        survives = np.logaddexp(special.log_ndtr(-above), can_fail + special.log_ndtr(-late))
        at_limit, at_life = -(above**2) / 2 - _LOG_ROOT_TAU, -(late**2) / 2 - _LOG_ROOT_TAU
        logs = np.where(self.failed, can_fail + at_life - numbers[SCATTER], survives)
        by_above = np.where(self.failed, np.exp(at_limit - can_fail), -np.exp(at_limit + has_failed - survives))
        by_late = np.where(self.failed, -late, -np.exp(at_life + can_fail - survives))
        gradient = [
            by_above.sum() / limit_scatter,
            by_above @ above,
            -(by_late @ self.levels) / scatter,
            by_late.sum() / scatter,
            by_late @ late + self.failed.sum(),
        ]
        return -float(logs.sum()), np.array(gradient)

    def best(self, start: Floats, held: int | None = None, value: float = 0.0) -> tuple[float, Floats]:
        """The least cost, and its numbers. Holding LIFE holds the life at the limit, which is the knee."""
        bounds, start = list(self.bounds), start.copy()
        if held is not None:
            bounds[held], start[held] = (value, value), value
        sizes = np.array([0.03, 1, 1, 0.2, 1])  # so that a step in each matters about as much

        def cost(scaled: Floats) -> tuple[float, Floats]:
            numbers = scaled * sizes
            if held == LIFE:
                numbers[LIFE] += numbers[SLOPE] * numbers[LIMIT]
            total, gradient = self.cost(numbers)
            if held == LIFE:
                gradient[[LIMIT, SLOPE]] += gradient[LIFE] * numbers[[SLOPE, LIMIT]]
            return total, gradient * sizes

        found = []
        # The cost is flat where the limit has next to no scatter, and a search that starts there stays.
        for limit_scatter in (math.log(0.01), math.log(0.1)):
            start[LIMIT_SCATTER] = limit_scatter
            limits = np.array(bounds) / sizes[:, None]
            found.append(optimize.minimize(cost, start / sizes, jac=True, method="L-BFGS-B", bounds=limits, tol=1e-11))
        least = min(found, key=lambda own: own.fun)
        return float(least.fun), least.x * sizes

    def interval(self, numbers: Floats, held: int, rise: float) -> tuple[float, float]:
        """Where the least cost has risen by this much; infinite if it never does."""
        centre = numbers[held] - (numbers[SLOPE] * numbers[LIMIT] if held == LIFE else 0)
        allowed = self.cost(numbers)[0] + rise
        step, reach = {LIMIT: (0.02, _FARTHEST), SLOPE: (1.0, 100.0), LIFE: (0.2, 20.0)}[held]

        def excess(value: float) -> float:
            return self.best(numbers, held, value)[0] - allowed

        def end(side: int) -> float:
            near, far = 0.0, step
            while excess(centre + side * far) < 0:
                near, far = far, 2 * far
                if far > reach:
                    return side * math.inf
            if not near and excess(centre) >= 0:
                return centre
            return optimize.brentq(excess, centre + side * near, centre + side * far, xtol=2e-3 * step)

        return end(-1), end(1)
