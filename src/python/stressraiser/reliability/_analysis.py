"""`failure_probability` and its methods."""

import dataclasses
import functools
import math
import operator
import secrets
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betainccinv, betaincinv, ndtr, ndtri, stdtrit

from .._base.checks import check_choice, check_confidence, check_count
from .._base.errors import ConvergenceWarning, RangeWarning, collecting_warnings, prefixed, warn
from .._base.parallel import Executor, Workers
from . import _sampling
from ._design_points import DesignPoint, Space, find_design_points
from ._limit_state import LimitState
from ._result import Reliability
from ._sobol import Sobol, half_width
from ._subset import Subset
from ._variables import Variable

Seed: TypeAlias = int | np.integer | np.random.Generator | np.random.SeedSequence | np.random.BitGenerator
DEFAULT_SAMPLES = {"monte_carlo": 1_000_000, "form": 20_000, "importance": 100_000, "subset": 1_000_000, "sobol": 2**20}
MOST_SAMPLES = 10**12
_FORM_ALLOWANCE = 0.1  # how far FORM may lie outside the interval of its check
_SURE = 0.06  # the relative standard error up to which an estimate is very unlikely to be 20 % off
_SUBSET_RUNS, _LARGEST_SUBSET_RUN = 24, 8192


class _Settings(NamedTuple):
    method: str
    samples: int
    seed: int
    tail: float  # the probability that the interval leaves on each side
    workers: Workers


def failure_probability(
    limit_state: Callable[..., ArrayLike],
    variables: Mapping[str, Variable],
    *,
    method: str = "monte_carlo",
    samples: int | None = None,
    seed: Seed | None = None,
    correlation: Mapping[tuple[str, str], float] | None = None,
    confidence: float = 0.95,
    threads: int | None = None,
    executor: Executor | None = None,
    progress: bool | None = None,
) -> Reliability:
    """The probability that `limit_state(**arrays) <= 0`.

    `variables` maps names to scipy.stats distributions or numbers, and `correlation` maps pairs of names to their
    correlation coefficients. `method` is "monte_carlo", "sobol" (evenly spread samples, which need fewer),
    "importance" (for rare failures), "subset" (for rare failures with many variables or awkward regions) or "form",
    which is checked by a small importance sample. `samples` is the budget of evaluations. A `seed`, which may be a
    NumPy `Generator` or `SeedSequence`, gives the same result on any number of threads or workers. By default a long
    run shows its progress on a terminal.
    """
    check_choice("method", method, DEFAULT_SAMPLES)
    if correlation is not None and not isinstance(correlation, Mapping):
        raise TypeError("correlation must map pairs of names to coefficients, as in {('D', 'd'): 0.5}")
    settings = _Settings(
        method,
        check_count("samples", DEFAULT_SAMPLES[method] if samples is None else samples, MOST_SAMPLES),
        whole_seed(seed),
        (1 - check_confidence(confidence)) / 2,
        Workers(threads, executor, progress),
    )
    if method != "monte_carlo" and settings.samples < 1000:
        raise ValueError(f"method {method!r} needs at least 1,000 samples, not {settings.samples}")
    state = LimitState(limit_state, variables, correlation or {})
    if executor is not None:  # or else each worker would fit its own formulas
        state.plan.prepare()
    if method == "monte_carlo":
        return _monte_carlo(state, settings, 0)
    if method == "sobol":
        return _sobol(state, settings)

    space = Space(state)
    if method == "subset":
        return _subset_simulation(space, settings)
    points = find_design_points(space, settings.samples // 4) if space.is_origin_typical() else []
    if not points:
        name = "FORM" if method == "form" else "the search for a design point"
        warn(
            f"{name} did not converge: it found no border of failure that most samples keep to one side of, so this is "
            "a Monte Carlo result. Try method='subset'",
            ConvergenceWarning,
        )
        return dataclasses.replace(_monte_carlo(state, settings, space.evaluations), converged=False)
    result, _ = _importance_sampling(space, points, settings)
    importance = dict.fromkeys((name for name in variables if name not in state.variables.fixed), 0.0)
    design_point = {name: float(value[0]) for name, value in space.physical(points[0].place[:, None]).items()}
    result = dataclasses.replace(
        result, importance=importance | _importance(space, points[0]), design_point=design_point
    )
    if method == "form":
        return _form(result, points[0], space.sign)
    if not result.converged:
        warn(
            "importance sampling may be 20 % off, and its interval too narrow: use more samples, or method='subset'",
            ConvergenceWarning,
        )
    return result


def whole_seed(seed: Seed | None) -> int:
    if seed is None:
        return secrets.randbits(53)
    if isinstance(seed, np.random.Generator | np.random.SeedSequence | np.random.BitGenerator):
        return int(np.random.default_rng(seed).integers(1 << 53))
    try:
        return operator.index(seed)
    except TypeError:
        raise TypeError(f"seed must be a whole number, a Generator or a SeedSequence, not {seed!r}") from None


def _remaining(settings: _Settings, spent: int) -> int:
    return max(settings.samples - spent, settings.samples // 4, 1)


def _report(tally: _sampling.Tally, samples: int) -> None:
    for warning in tally.warnings:
        warn(prefixed("in one batch of samples, and perhaps in others: ", warning))
    if tally.invalid_count:
        message = (
            f"{tally.invalid_count:,} of {samples:,} samples were impossible shapes or gave NaN, and count as failures"
        )
        warn(message, RangeWarning)


def clopper_pearson(certain: Any, hits: Any, trials: Any, tail: float) -> tuple[Any, Any]:
    """Their interval for a probability. Its lower end counts only the hits that are certain."""
    low = np.where(certain > 0, betaincinv(certain, trials - certain + 1, tail), 0.0)
    return low, np.where(hits < trials, betainccinv(hits + 1, trials - hits, tail), 1.0)


def _monte_carlo(state: LimitState, settings: _Settings, spent: int) -> Reliability:
    count = _remaining(settings, spent)
    tally = _sampling.run(functools.partial(_sampling.count_failures, state), settings.seed, count, settings.workers)
    _report(tally, count)
    low, high = map(float, clopper_pearson(tally.hits - tally.invalid, tally.hits, count, settings.tail))
    return Reliability(
        tally.hits / count, (low, high), count + spent, tally.invalid_count, True, settings.method, settings.seed
    )


def _sobol(state: LimitState, settings: _Settings) -> Reliability:
    runs, size = Sobol.runs_of(settings.samples)
    count = runs * size
    tally = _sampling.total_of(
        Sobol(state, settings.seed), ((run, size) for run in range(runs)), count, settings.workers
    )
    _report(tally, count)
    pf, margin = tally.hits / count, half_width(tally, runs, size, settings.tail)
    if margin is None:  # so few failures fall as they do in Monte Carlo, or more evenly
        low, high = map(float, clopper_pearson(tally.hits - tally.invalid, tally.hits, count, settings.tail))
    else:
        low, high = max(pf - margin - tally.invalid / count, 0.0), min(pf + margin, 1.0)
    return Reliability(pf, (low, high), count, tally.invalid_count, True, settings.method, settings.seed)


def _importance_sampling(space: Space, points: list[DesignPoint], settings: _Settings) -> tuple[Reliability, float]:
    """With the least that pf can be, where samples without a margin count as failures too."""
    count = _remaining(settings, space.evaluations)
    tally = _sampling.run(_sampling.Mixture(space, points), settings.seed, count, settings.workers)
    _report(tally, count)
    mean = tally.hits / count
    error = math.sqrt(max(tally.hits_squared / count - mean * mean, 0) / count)
    pf, margin = mean if space.sign > 0 else 1 - mean, -ndtri(settings.tail) * error
    pf, low, high = np.clip([pf, pf - margin - tally.invalid / count, pf + margin], 0, 1).tolist()
    converged = bool(0 < error < _SURE * min(mean, pf))
    result = Reliability(
        pf, (low, high), count + space.evaluations, tally.invalid_count, converged, settings.method, settings.seed
    )
    return result, max(pf - margin, 0.0)


def _subset_simulation(space: Space, settings: _Settings) -> Reliability:
    # Levels can lead away from a region that fails abruptly. Design points find those, so they serve as a check.
    least, budget = 0.0, settings.samples // 25
    points = (
        find_design_points(space, space.evaluations + budget) if budget >= 1000 and space.is_origin_typical() else []
    )
    spent = space.evaluations
    if points and space.sign > 0:
        with collecting_warnings():
            check, least = _importance_sampling(space, points, settings._replace(samples=spent + budget, tail=0.005))
        spent = check.samples

    subset = Subset(space.state, settings.seed)
    pilot, leads_to_failure = subset.choose_levels(max(settings.samples // 200, 100), max(settings.samples // 5, 400))
    stages = len(subset.levels) + 1
    each = _remaining(settings, spent + pilot) // stages
    runs = max(min(_SUBSET_RUNS, each // 30), math.ceil(each / _LARGEST_SUBSET_RUN), 2)
    size = max(each // runs, 1)
    tally = _sampling.total_of(subset, ((run, size) for run in range(runs)), runs * size, settings.workers)
    _report(tally, tally.evaluations)
    pf = tally.hits / runs
    error = math.sqrt(max(tally.hits_squared / runs - pf * pf, 0) / (runs - 1))
    margin = -stdtrit(runs - 1, settings.tail) * error
    converged = bool(error < _SURE * pf and least < 1.1 * pf)
    if not converged:
        if least > 1.1 * pf:
            fault = f"gives {pf:.3g}, but importance sampling finds at least {least:.3g}: use method='importance'"
        elif pf or leads_to_failure:
            fault = "may be 20 % off, and its interval too narrow: use more samples, or method='importance'"
        else:
            fault = "reached no failure: use more samples, or method='importance'"
        warn(f"subset simulation {fault}", ConvergenceWarning)
    high = pf + margin if pf else 1 - settings.tail ** (1 / (runs * size))  # as for Monte Carlo, if nothing fails
    pf, low, high = np.clip([pf, pf - margin - tally.invalid / runs, max(high, least)], 0, 1).tolist()
    samples = spent + pilot + tally.evaluations
    return Reliability(pf, (low, high), samples, tally.invalid_count, converged, settings.method, settings.seed)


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
