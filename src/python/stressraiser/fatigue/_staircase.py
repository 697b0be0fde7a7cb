"""The fatigue limit from a staircase (up-and-down) test."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from .._base.arrays import Floats, Values, plain_floats, unwrap
from .._base.checks import check_choice, check_confidence, check_number, refuse
from .._base.errors import RangeWarning, warn
from .._base.pictures import axes
from . import _staircase_plot
from ._outcomes import read_outcome

if TYPE_CHECKING:
    from matplotlib.axes import Axes

METHODS = ("brownlee", "dixon_mood", "likelihood")
FEWEST_SPECIMENS, MOST_SPECIMENS = 4, 100_000
_EVEN = 0.02  # of a step


@dataclass(frozen=True)
class Staircase:
    """The mean and standard deviation of the fatigue limit, and a confidence interval for the mean."""

    mean: float
    std: float
    interval: tuple[float, float]
    confidence: float
    method: str
    amplitude: Floats
    failed: NDArray[np.bool_]
    scale: str = "linear"
    """On a "log" scale the mean is the geometric one, and `std` is the mean times the deviation of the logarithm."""

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the sequence with the mean and its interval, and return the matplotlib axes."""
        return _staircase_plot.plot(self, axes(ax))


def staircase(
    amplitude: Values,
    failed: Values,
    *,
    step: float | None = None,
    method: str = "brownlee",
    confidence: float = 0.95,
    scale: str | None = None,
) -> Staircase:
    """Evaluate specimens in the order of testing. `failed` holds 1/0, true/false, x/o, F/RO or "failure"/"run-out".

    "brownlee" is Kishida's eq. 2.1, "dixon_mood" counts the rarer outcome, and "likelihood" fits a normal
    distribution to any levels. Give `step` if the levels are only roughly even. `scale` is "linear", or "log" for
    equal ratios, and `step` is then that ratio; by default it is the scale on which the levels are even.
    """
    method = method.replace("-", "_") if isinstance(method, str) else method
    check_choice("method", method, METHODS)
    confidence = check_confidence(confidence)
    step = None if step is None else check_number("step", step, 0)
    if all(hasattr(values, "iloc") for values in (amplitude, failed)):
        failed = failed.iloc[unwrap([amplitude, type(failed)(range(len(failed)), failed.index)])[0][1].astype(int)]
    levels = plain_floats("amplitude", amplitude).copy()
    if levels.ndim != 1 or levels.shape != np.shape(failed):
        raise ValueError(
            f"amplitude and failed must be lists of one length, not of shapes {levels.shape} and {np.shape(failed)}"
        )
    if not FEWEST_SPECIMENS <= len(levels) <= MOST_SPECIMENS:
        fault = "short" if len(levels) < FEWEST_SPECIMENS else "long"
        raise ValueError(
            f"the staircase is too {fault}: {len(levels)} specimens, not {FEWEST_SPECIMENS} to {MOST_SPECIMENS:,}"
        )
    refuse(~(levels > 0) | np.isinf(levels), "amplitude", levels, "must be positive and finite")
    outcomes = np.array([read_outcome(value, f"at index {i}") for i, value in enumerate(failed)])
    if outcomes.all() or not outcomes.any():
        which, side = ("failures", "below") if outcomes[0] else ("run-outs", "above")
        raise ValueError(
            f"the staircase is all {which}, so it does not bracket the fatigue limit: test {side} these levels"
        )
    if levels[outcomes].mean() <= levels[~outcomes].mean() and method != "brownlee":
        raise ValueError("the failures lie no higher than the run-outs on average: are the outcomes reversed?")

    from scipy.special import stdtrit

    if scale is not None:
        check_choice("scale", scale, ("linear", "log"))
    amplitudes, ladder = levels, _logarithmic_step(levels) if step is None and scale != "linear" else None
    if scale is None:
        is_uneven = method != "likelihood" and _miss(levels, step, method == "brownlee")[2].max() > _EVEN
        scale = "log" if ladder and is_uneven and _miss(np.unique(levels), None, True)[2].max() > _EVEN else "linear"
    if scale == "log":
        levels, step = np.log(levels), ladder if step is None else math.log(check_number("a ratio step", step, 1))

    quantile = float(stdtrit(len(levels) - 2, (1 + confidence) / 2))
    if method == "likelihood":
        mean, std, interval = _maximum_likelihood(levels, outcomes, quantile)
    else:
        step = _checked_step(
            levels, amplitudes, outcomes, step, method == "brownlee", scale == "log" and step == ladder
        )
        mean, std = _dixon_mood(levels, outcomes, step)
        if method == "brownlee":  # leave out the first level, and add the one that would have come next
            mean = float((levels[1:].sum() + levels[-1] + (-step if outcomes[-1] else step)) / len(levels))
        margin = quantile * _standard_error(levels, mean, std)
        interval = mean - margin, mean + margin
    if scale == "log":
        mean, low, high = (math.exp(level) if level < 709 else math.inf for level in (mean, *interval))
        std, interval = mean * std, (low, high)
    return Staircase(mean, std, interval, confidence, method, amplitudes, outcomes, scale)


def _miss(levels: Any, given: float | None, ordered: bool) -> tuple[float, Any, Any]:
    """The step, the moves in steps, and how far each specimen is from the ladder."""
    moves = np.abs(np.diff(levels if ordered else np.unique(levels)))
    if not moves.any():
        raise ValueError("every specimen has the same amplitude, so the test has no steps")
    step = given or float(np.median(moves[moves > 0]))
    steps = np.diff(levels) / step if ordered else (levels - levels.min()) / step
    return step, steps, np.abs(np.abs(steps) - 1) if ordered else np.abs(steps - np.round(steps))


def _logarithmic_step(amplitudes: Any) -> float | None:
    """The step of the ladder of equal ratios that gives these levels when it is rounded, if there is one."""
    levels = np.unique(amplitudes)
    if len(levels) < 2:
        return None
    rungs = np.arange(len(levels))
    step, start = np.polyfit(rungs, np.log(levels), 1)
    units = (
        unit for unit in (1.0, 0.5, 0.1, 0.01, 0.001) if np.allclose(levels / unit, np.round(levels / unit), 0, 1e-6)
    )
    allowed = np.clip(0.6 * next(units, 0.0) / levels, 0.01 * step, 0.1 * step)
    return float(step) if np.all(np.abs(np.log(levels) - start - step * rungs) <= allowed) else None


def _checked_step(
    levels: Any, amplitudes: Any, failed: Any, given: float | None, ordered: bool, rounded: bool
) -> float:
    """`levels` are the amplitudes or their logarithms. `rounded` ones are known to lie near their ladder."""
    step, steps, miss = _miss(levels, given, ordered)
    worst = int(np.argmax(miss))
    if miss[worst] > (0.25 if rounded and given else _EVEN):
        specimen = worst + ordered
        fault = (
            f"the staircase is unevenly stepped: specimen {specimen + 1}, at {amplitudes[specimen]:g}, does not "
            f"fit a step of {step if levels is amplitudes else math.exp(step):g}"
        )
        if given is None or miss[worst] > 0.35:
            raise ValueError(
                f"{fault}. Give the intended step if the levels are roughly even, or use the likelihood method"
            )
        warn(fault, RangeWarning)
    if ordered and np.any(wrong := (steps > 0) == failed[:-1]):
        specimen = int(np.argmax(wrong))
        move = "up after a failure" if failed[specimen] else "down after a run-out"
        if wrong.mean() > 0.5:
            raise ValueError(
                f"most steps go the wrong way (specimen {specimen + 2} goes {move}): are the outcomes reversed?"
            )
        warn(f"specimen {specimen + 2} steps {move}, which the brownlee mean does not allow for", RangeWarning)
    return step


def _dixon_mood(levels: Any, failed: Any, step: float) -> tuple[float, float]:
    """Dixon and Mood (1948)."""
    count_failures = 2 * failed.sum() <= len(failed)
    rarer = levels[failed == count_failures]
    spread = rarer.var() / step**2
    std = 1.62 * step * (spread + 0.029) if spread >= 0.3 else 0.53 * step
    return float(rarer.mean() + (-step if count_failures else step) / 2), float(std)


def _standard_error(levels: Any, mean: float, std: float) -> float:
    """Of the mean, from the Fisher information of the levels that were tested."""
    from scipy.special import log_ndtr

    z = (levels - mean) / std
    return std / math.sqrt(np.exp(-z * z - log_ndtr(z) - log_ndtr(-z)).sum() / math.tau)


def _maximum_likelihood(levels: Any, failed: Any, quantile: float) -> tuple[float, float, tuple[float, float]]:
    """The probit estimate, and the interval of its profile likelihood."""
    from scipy.optimize import brentq, minimize, minimize_scalar
    from scipy.special import log_ndtr

    if levels[~failed].max() <= levels[failed].min():
        raise ValueError(
            "no run-out lies above a failure, so the likelihood has no maximum with scatter: "
            "test more specimens, or use the dixon_mood method"
        )
    centre, scale, signs = levels.mean(), levels.std(), np.where(failed, 1, -1)
    x = (levels - centre) / scale

    def deviance(offset: float, slope: float) -> float:
        return float(-2 * log_ndtr(signs * (slope * x - offset)).sum())

    best = minimize(
        lambda p: deviance(*p), [0, 1], method="Nelder-Mead", options={"xatol": 1e-9, "fatol": 1e-11, "maxiter": 2000}
    )
    mean, slope = best.x[0] / best.x[1], best.x[1]

    def excess(trial: float) -> float:
        profile = minimize_scalar(
            lambda s: deviance(trial * math.exp(s), math.exp(s)), bounds=(-20, 10), method="bounded"
        )
        return float(profile.fun - best.fun - quantile**2)

    def bound(side: int) -> float:
        for reach in side * 2.0 ** np.arange(-2, 12):
            if excess(mean + reach) > 0:
                return float(centre + scale * brentq(excess, mean, mean + reach))
        return side * math.inf

    return float(centre + scale * mean), float(scale / slope), (bound(-1), bound(1))
