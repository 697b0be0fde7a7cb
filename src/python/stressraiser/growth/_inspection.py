"""The probability of failure against cycles, with inspections, and the interval that meets a target."""

import functools
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from .._base.arrays import Floats, plain_floats
from .._base.checks import check_confidence, check_count, check_number, refuse
from .._base.errors import ConvergenceWarning, RangeWarning, prefixed, warn
from .._base.parallel import Workers, in_order, run_tasks
from .._base.pictures import axes
from ..reliability._analysis import MOST_SAMPLES, Seed, clopper_pearson, whole_seed
from ..reliability._limit_state import LimitState, while_sampling
from ..reliability._variables import Distribution, Variable
from . import _failure_plot
from ._cracked_part import CrackedPart
from ._paths import paths, sizes_at

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Detection = Callable[[Floats], ArrayLike] | Distribution

MOST_INSPECTIONS = 1024
_CHUNK, _TRACED = 32_768, 2048
_ROUNDS, _CANDIDATES = 2, 12


@dataclass(frozen=True, eq=False)
class FailureCurve:
    """The probability of failure against cycles."""

    cycles: Floats
    pf: Floats
    """The probability of failure by each of `cycles`. A part whose crack was found does not fail."""
    interval: tuple[Floats, Floats]
    """The confidence limits of `pf`."""
    uninspected: Floats
    """`pf` if there were no inspections."""
    samples: int
    invalid: int
    """Samples that were impossible. They count as failures from the start."""
    seed: int

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the probability against cycles, and return the matplotlib axes."""
        return _failure_plot.plot(self, axes(ax))


@dataclass(frozen=True, eq=False)
class Schedule:
    """Inspections at equal intervals, and the failures that remain."""

    interval: float
    """The cycles between inspections: infinite if none is needed, and NaN if no interval meets the target."""
    inspections: Floats
    curve: FailureCurve


def failure_curve(
    part: CrackedPart,
    variables: Mapping[str, Variable],
    cycles: Sequence[float],
    *,
    inspections: Sequence[float] = (),
    detection: Detection | None = None,
    samples: int = 100_000,
    seed: Seed | None = None,
    correlation: Mapping[tuple[str, str], float] | None = None,
    confidence: float = 0.95,
    threads: int | None = None,
    progress: bool | None = None,
) -> FailureCurve:
    """The probability of failure by each of `cycles`, by Monte Carlo. `variables` are as for `failure_probability`.

    At each of `inspections`, in cycles, a crack is found with the probability `detection(depth)`, where `detection` is
    a function or a scipy.stats distribution; of a `Through` crack it takes the half length. Inspections are
    independent, and a part whose crack is found leaves service.
    """
    cycles, times = _counts("cycles", cycles, 100_000), np.sort(_counts("inspections", inspections, MOST_INSPECTIONS))
    if not cycles.size or not cycles.max() > 0:
        raise ValueError("cycles must hold at least one positive count")
    if times.size and detection is None:
        raise ValueError("inspections need a detection curve: the probability of finding a crack of each depth")
    fleet = _Fleet(part, variables, cycles.max(), detection, samples, seed, correlation, confidence, threads, progress)
    return fleet.curves(cycles, [times])[0]


def inspection_interval(
    part: CrackedPart,
    variables: Mapping[str, Variable],
    cycles: float,
    *,
    target: float,
    detection: Detection,
    samples: int = 100_000,
    seed: Seed | None = None,
    correlation: Mapping[tuple[str, str], float] | None = None,
    confidence: float = 0.95,
    threads: int | None = None,
    progress: bool | None = None,
) -> Schedule:
    """The longest equal interval, to 0.5 %, that keeps the probability of failure by `cycles` at or under `target`.

    The shorter intervals that were tried meet it too. The other arguments are those of `failure_curve`.
    """
    life, target = check_number("cycles", cycles, 0), check_number("target", target, 0, 1)
    if detection is None:
        raise ValueError("inspections need a detection curve: the probability of finding a crack of each depth")
    fleet = _Fleet(part, variables, life, detection, samples, seed, correlation, confidence, threads, progress)
    intervals = life / 2.0 ** np.arange(math.log2(MOST_INSPECTIONS), -1, -1)
    best: Schedule | None = None
    for _ in range(1 + _ROUNDS):
        schedules = [step * np.arange(1, math.ceil(life / step * (1 - 1e-12))) for step in intervals]
        curves = fleet.curves(np.linspace(0, life, 201), schedules, quiet=best is not None)
        met = int(np.argmin([*(curve.pf[-1] <= target for curve in curves), False]))
        if not met:
            warn(
                f"even {MOST_INSPECTIONS - 1:,} inspections leave a probability of {curves[0].pf[-1]:.2g}", RangeWarning
            )
            return Schedule(math.nan, schedules[0], curves[0])
        best = Schedule(
            float(intervals[met - 1]) if met < len(curves) else math.inf, schedules[met - 1], curves[met - 1]
        )
        if met == len(curves):
            break
        intervals = np.geomspace(intervals[met - 1], intervals[met], _CANDIDATES + 1)
    assert best is not None
    if best.curve.interval[1][-1] > 2 * target:
        warn(
            f"with {fleet.samples:,} samples the probability may be up to {best.curve.interval[1][-1]:.2g}: use more",
            ConvergenceWarning,
        )
    return best


def _counts(name: str, values: Any, most: int) -> Any:
    counts = np.atleast_1d(plain_floats(name, values))
    if counts.ndim > 1 or counts.size > most:
        raise ValueError(f"{name} must be a list of up to {most:,} counts, not an array of shape {counts.shape}")
    refuse(~(counts >= 0) | np.isinf(counts), name, counts, "must be finite and not negative")
    return counts


class _Fleet:
    """The same samples of a part, under any schedules. Nothing is kept of a sample, so memory does not grow."""

    def __init__(
        self, part: CrackedPart, variables: Mapping[str, Any], life: float, detection: Any, samples: int, seed: Any,
        correlation: Any, confidence: float, threads: int | None, progress: bool | None,
    ) -> None:  # fmt: skip
        if not isinstance(part, CrackedPart):
            raise TypeError(f"part must be a growth.CrackedPart, not {type(part).__name__}")
        self.detection: Callable[[Any], Any] = getattr(detection, "cdf", detection)
        if detection is not None and not callable(self.detection):
            raise TypeError(f"detection must be a function of depth or a distribution, not {type(detection).__name__}")
        self.part, self.life, self.workers = part, float(life), Workers(threads, None, progress)
        self.state = LimitState(part, {**variables, "cycles": self.life}, correlation or {})
        self.samples, self.seed = check_count("samples", samples, MOST_SAMPLES), whole_seed(seed)
        self.tail = (1 - check_confidence(confidence)) / 2

    def curves(self, cycles: Any, schedules: list[Any], quiet: bool = False) -> list[FailureCurve]:
        order, count = np.argsort(cycles), self.samples
        tasks = ((task, min(_CHUNK, count - task[1])) for task in enumerate(range(0, count, _CHUNK)))
        work = functools.partial(self._tally, cycles[order], [np.empty(0), *schedules])
        total, invalid, heard = 0.0, 0, list[Warning]()
        with run_tasks(work, tasks, count, "sample", self.workers) as results:
            for sums, impossible, warnings in in_order(results):
                total, invalid, heard = total + sums, invalid + impossible, heard or warnings
        for warning in () if quiet else heard:
            warn(prefixed("in one batch of samples, and perhaps in others: ", warning))
        if invalid and not quiet:
            warn(f"{invalid:,} of {count:,} samples were impossible or gave NaN, and count as failures", RangeWarning)
        weights, squares = np.cumsum(total, axis=-1)[..., np.argsort(order)]
        # The interval is that of the count of equal weights that has the same mean and variance.
        worth = np.where(squares > 0, weights / np.maximum(squares, 1e-300), 1.0)
        hits, trials = weights * worth, count * np.minimum(worth, 1e100)
        low, high = clopper_pearson(hits, hits, trials, self.tail)
        pf = weights / count
        return [
            FailureCurve(cycles, pf[k], (low[k], high[k]), pf[0], count, invalid, self.seed) for k in range(1, len(pf))
        ]

    def _tally(self, cycles: Any, schedules: list[Any], task: tuple[int, int]) -> tuple[Any, int, list[Warning]]:
        """The chances of being missed, and their squares, as [which, schedule, span of cycles in which it fails]."""
        _, first = task
        size = min(_CHUNK, self.samples - first)
        random = self.state.variables.draw(self.seed, first, size)
        fixed = {name: value for name, value in self.state.variables.fixed.items() if name != "cycles"}
        with while_sampling() as warnings, self.state.plan.cursor() as fits:
            lives = np.broadcast_to(self.part._lives(fixed | random, self.life, fits), size)
        impossible = np.isnan(lives)
        lives = np.where(impossible, 0, lives)
        failing = np.flatnonzero(lives <= self.life)
        missed = np.ones((len(schedules), len(failing)))
        traced = len(failing) if any(map(len, schedules)) else 0
        for start in range(0, traced, _TRACED):
            rows = failing[start : start + _TRACED]
            with while_sampling(), self.state.plan.cursor() as fits:
                path = paths(self.part._arguments(fixed | {n: v[rows] for n, v in random.items()}, 3 * self.life, fits))
            sizes = sizes_at(path[0], path[1], times := np.concatenate(schedules))
            chances = np.where(times < lives[rows, None], 1 - self._found(np.nan_to_num(sizes, nan=1.0)), 1)
            for k, part in enumerate(np.split(chances, np.cumsum(list(map(len, schedules)))[:-1], axis=1)):
                missed[k, start : start + _TRACED] = part.prod(axis=1)
        spans = np.searchsorted(cycles, lives[failing])
        sums = [[np.bincount(spans, row**power, len(cycles)) for row in missed] for power in (1, 2)]
        return np.array(sums), int(impossible.sum()), warnings[:3]

    def _found(self, sizes: Any) -> Any:
        chances = np.broadcast_to(plain_floats("detection", self.detection(sizes.ravel())), sizes.size)
        if (bad := ~((chances >= 0) & (chances <= 1))).any():
            size, chance = sizes.flat[bad.argmax()], chances[bad.argmax()]
            raise ValueError(f"detection must give a probability, but gave {chance:g} for the size {size:g}")
        return chances.reshape(sizes.shape)
