"""`failure_probability` and its three methods."""

import dataclasses
import functools
import math
import operator
import secrets
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np
from scipy.special import betainccinv, betaincinv, ndtr, ndtri

from .._checks import check_choice, check_count, check_number
from .._errors import ConvergenceWarning, RangeWarning, warn
from .._parallel import Workers
from . import _sampling
from ._design_points import DesignPoint, Space, find_design_points
from ._limit_state import LimitState
from ._result import Reliability

DEFAULT_SAMPLES = {"monte_carlo": 1_000_000, "form": 20_000, "importance": 100_000}
MOST_SAMPLES = 10**12
_FORM_ALLOWANCE = 0.1  # how far FORM may lie outside the interval of its check


class _Settings(NamedTuple):
    method: str
    samples: int
    seed: int
    tail: float  # the probability that the interval leaves on each side
    workers: Workers


def failure_probability(
    limit_state: Callable[..., Any],
    variables: Mapping[str, Any],
    *,
    method: str = "monte_carlo",
    samples: int | None = None,
    seed: int | None = None,
    correlation: Mapping[tuple[str, str], float] | None = None,
    confidence: float = 0.95,
    threads: int | None = None,
    executor: Any = None,
    progress: bool | None = None,
) -> Reliability:
    """The probability that `limit_state(**arrays) <= 0`.

    `variables` maps names to frozen scipy.stats distributions or numbers, and `correlation` maps pairs of names to
    their correlation coefficients. `method` is "monte_carlo", "importance" (for rare failures) or "form", which is
    checked by a small importance sample. `samples` is the budget of evaluations. A `seed` gives the same result on
    any number of threads or workers. By default a long run shows its progress on a terminal.
    """
    check_choice("method", method, DEFAULT_SAMPLES)
    if correlation is not None and not isinstance(correlation, Mapping):
        raise TypeError("correlation must map pairs of names to coefficients, as in {('D', 'd'): 0.5}")
    settings = _Settings(
        method,
        check_count("samples", DEFAULT_SAMPLES[method] if samples is None else samples, MOST_SAMPLES),
        secrets.randbits(53) if seed is None else operator.index(seed),
        (1 - check_number("confidence", confidence, 0, 1 - 1e-12)) / 2,
        Workers(threads, executor, progress),
    )
    if method != "monte_carlo" and settings.samples < 1000:
        raise ValueError(f"method {method!r} needs at least 1,000 samples, not {settings.samples}")
    state = LimitState(limit_state, variables, correlation or {})
    if method == "monte_carlo":
        return _monte_carlo(state, settings, 0)

    space = Space(state)
    points = find_design_points(space, settings.samples // 4)
    if not points:
        name = "FORM" if method == "form" else "the search for a design point"
        warn(
            f"{name} did not converge: it found no border of failure, so this is a Monte Carlo result",
            ConvergenceWarning,
        )
        return dataclasses.replace(_monte_carlo(state, settings, space.evaluations), converged=False)
    result = _importance_sampling(space, points, settings)
    importance = dict.fromkeys((name for name in variables if name not in state.variables.fixed), 0.0)
    design_point = {name: float(value[0]) for name, value in space.physical(points[0].place[:, None]).items()}
    result = dataclasses.replace(
        result, importance=importance | _importance(space, points[0]), design_point=design_point
    )
    if method == "form":
        return _form(result, points[0], space.sign)
    if not result.converged:
        warn(
            "importance sampling is unsure by over 20 %, and its interval may be too narrow: use more samples",
            ConvergenceWarning,
        )
    return result


def _remaining(settings: _Settings, spent: int) -> int:
    return max(settings.samples - spent, settings.samples // 4, 1)


def _report(tally: _sampling.Tally, samples: int) -> None:
    for warning in tally.warnings:
        warn(f"in one batch of samples, and perhaps in others: {warning}", type(warning))
    if tally.invalid_count:
        message = (
            f"{tally.invalid_count:,} of {samples:,} samples were impossible shapes or gave NaN, and count as failures"
        )
        warn(message, RangeWarning)


def _monte_carlo(state: LimitState, settings: _Settings, spent: int) -> Reliability:
    count = _remaining(settings, spent)
    tally = _sampling.run(functools.partial(_sampling.count_failures, state), settings.seed, count, settings.workers)
    _report(tally, count)
    # Clopper and Pearson's interval.
    certain = tally.hits - tally.invalid
    low = float(betaincinv(certain, count - certain + 1, settings.tail)) if certain else 0.0
    high = float(betainccinv(tally.hits + 1, count - tally.hits, settings.tail)) if tally.hits < count else 1.0
    return Reliability(
        tally.hits / count, (low, high), count + spent, tally.invalid_count, True, settings.method, settings.seed
    )


def _importance_sampling(space: Space, points: list[DesignPoint], settings: _Settings) -> Reliability:
    count = _remaining(settings, space.evaluations)
    tally = _sampling.run(_sampling.Mixture(space, points), settings.seed, count, settings.workers)
    _report(tally, count)
    mean = tally.hits / count
    margin = -ndtri(settings.tail) * math.sqrt(max(tally.hits_squared / count - mean * mean, 0) / count)
    pf = mean if space.sign > 0 else 1 - mean
    pf, low, high = np.clip([pf, pf - margin - tally.invalid / count, pf + margin], 0, 1).tolist()
    converged = bool(0 < margin < 0.2 * mean)
    return Reliability(
        pf, (low, high), count + space.evaluations, tally.invalid_count, converged, settings.method, settings.seed
    )


def _form(check: Reliability, point: DesignPoint, sign: int) -> Reliability:
    pf, (low, high) = float(ndtr(-sign * point.distance)), check.interval
    slack = _FORM_ALLOWANCE * min(pf, 1 - pf)
    agrees = low - slack <= pf <= high + slack and check.converged
    if not point.converged:
        warn("FORM did not converge: the limit state has a kink or a step. Use method='importance'", ConvergenceWarning)
    elif not agrees:
        warn(
            f"FORM gives {pf:.3g}, which sampling ({low:.3g} to {high:.3g}) does not confirm: the limit "
            "state is strongly "
            "curved or fails in several ways. Use method='importance'",
            ConvergenceWarning,
        )
    return dataclasses.replace(
        check, pf=pf, interval=(min(low, pf), max(high, pf)), converged=agrees and point.converged
    )


def _importance(space: Space, point: DesignPoint) -> dict[str, float]:
    """The squared direction cosines; of correlated variables, those of Der Kiureghian's gamma vector."""
    variables = space.state.variables
    cosines = dict(zip(space.names, point.normal, strict=True))
    if variables.linked:
        linked = np.linalg.solve(variables.factor.T, [cosines.get(name, 0.0) for name in variables.linked])
        cosines.update(zip(variables.linked, linked, strict=True))
    total = sum(value**2 for value in cosines.values())
    return {name: float(value**2 / total) for name, value in cosines.items()}
