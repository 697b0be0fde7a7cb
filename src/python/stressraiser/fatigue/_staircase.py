"""The fatigue limit from a staircase (up-and-down) test."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._checks import check_choice, check_number, refuse
from .._errors import RangeWarning, warn
from .._plotting import axes
from .._tables.columns import squeezed

METHODS = ("brownlee", "dixon_mood", "likelihood")
FEWEST_SPECIMENS, MOST_SPECIMENS = 4, 100_000
_FLAGS = {"1": True, "1.0": True, "true": True, "yes": True, "0": False, "0.0": False, "false": False, "no": False}
_WORDS = dict.fromkeys(("failure", "failed", "fail", "fracture", "broken"), True) | dict.fromkeys(
    ("runout", "survived", "unbroken"), False
)


@dataclass(frozen=True)
class Staircase:
    """The mean and standard deviation of the fatigue limit, and a confidence interval for the mean."""

    mean: float
    std: float
    interval: tuple[float, float]
    confidence: float
    method: str
    amplitude: Any
    failed: Any

    def plot(self, ax: Any = None) -> Any:
        """Draw the sequence with the mean and its interval, and return the matplotlib axes."""
        ax, order = axes(ax), np.arange(1, len(self.amplitude) + 1)
        ax.plot(order, self.amplitude, color="0.75", zorder=1)
        ax.scatter(order[self.failed], self.amplitude[self.failed], marker="x", color="tab:red", label="failure")
        ax.scatter(
            order[~self.failed], self.amplitude[~self.failed], facecolor="white", edgecolor="tab:blue", label="run-out"
        )
        ax.axhline(self.mean, color="black", label=f"mean {self.mean:.4g}")
        if np.isfinite(self.interval).all():
            ax.axhspan(*self.interval, color="0.92", zorder=0, label=f"{100 * self.confidence:g} % interval")
        ax.set(xlabel="specimen", ylabel="amplitude", title=f"Staircase test ({self.method})")
        ax.xaxis.get_major_locator().set_params(integer=True)
        ax.legend()
        return ax


def staircase(
    amplitude: Any, failed: Any, *, step: float | None = None, method: str = "brownlee", confidence: float = 0.95
) -> Staircase:
    """Evaluate specimens in the order of testing. `failed` holds 1/0, true/false or "failure"/"run-out".

    "brownlee" is Kishida's eq. 2.1, "dixon_mood" counts the rarer outcome, and "likelihood" fits a normal
    distribution to any levels. Give `step` if the levels are only roughly even.
    """
    method = method.replace("-", "_") if isinstance(method, str) else method
    check_choice("method", method, METHODS)
    confidence = check_number("confidence", confidence, 0, 1 - 1e-12)
    step = None if step is None else check_number("step", step, 0)
    levels = np.array(amplitude, dtype=float)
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

    quantile = float(stdtrit(len(levels) - 2, (1 + confidence) / 2))
    if method == "likelihood":
        mean, std, interval = _maximum_likelihood(levels, outcomes, quantile)
    else:
        step = _checked_step(levels, outcomes, step, ordered=method == "brownlee")
        mean, std = _dixon_mood(levels, outcomes, step)
        if method == "brownlee":  # leave out the first level, and add the one that would have come next
            mean = float((levels[1:].sum() + levels[-1] + (-step if outcomes[-1] else step)) / len(levels))
        margin = quantile * _standard_error(levels, mean, std)
        interval = mean - margin, mean + margin
    return Staircase(mean, std, interval, confidence, method, levels, outcomes)


def names_outcome(value: Any) -> bool:
    """Whether the value says what happened, as "run-out" does, rather than yes or no."""
    return squeezed(str(value)) in _WORDS


def read_outcome(value: Any, place: str) -> bool:
    outcome = (_FLAGS | _WORDS).get(squeezed(str(value)))
    if outcome is None:
        raise ValueError(
            f"cannot read the outcome {str(value)[:40]!r} {place}: write 1/0, true/false or failure/run-out"
        )
    return outcome


def _checked_step(levels: Any, failed: Any, given: float | None, ordered: bool) -> float:
    moves = np.abs(np.diff(levels if ordered else np.unique(levels)))
    if not moves.any():
        raise ValueError("every specimen has the same amplitude, so the test has no steps")
    step = given or float(np.median(moves[moves > 0]))
    steps = np.diff(levels) / step if ordered else (levels - levels.min()) / step
    miss = np.abs(np.abs(steps) - 1) if ordered else np.abs(steps - np.round(steps))
    worst = int(np.argmax(miss))
    if miss[worst] > 0.02:
        specimen = worst + ordered
        fault = (
            f"the staircase is unevenly stepped: specimen {specimen + 1}, at {levels[specimen]:g}, does not "
            f"fit a step of {step:g}"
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
