"""`fit_sn`: an S-N curve from tests, by maximum likelihood."""

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._base import arrays
from .._base.arrays import Floats, Values
from .._base.caching import computed_once
from .._base.checks import check_confidence, refuse
from .._base.errors import RangeWarning, warn
from .._base.pictures import axes
from . import _sn_plot
from ._outcomes import read_outcome

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_SPECIMENS = 100_000
_FEWEST_FAILURES = 3  # a line takes two, and its scatter one more
_SHOWS_A_LIMIT = 0.5  # the least gain in the logarithm of the likelihood
_ONE_LEVEL = 1e-3  # decades


@dataclass(frozen=True, eq=False)
class SnFit:
    """The median curve is cycles = knee (amplitude / limit)^-slope. `Material.fitted` takes it."""

    limit: float
    """The amplitude that half of the specimens endure. If the tests show none, it is their lowest level."""
    slope: float
    knee: float
    scatter: float
    """The standard deviation of log10 of the life."""
    limit_scatter: float
    """That of log10 of the limit; NaN if the tests show no limit."""
    confidence: float
    amplitude: Floats = field(repr=False)
    cycles: Floats = field(repr=False)
    failed: NDArray[np.bool_] = field(repr=False)
    _numbers: Floats = field(repr=False)

    @computed_once
    def intervals(self) -> dict[str, tuple[float, float]]:
        """Of "limit", "slope", "knee" and "scatter", at the `confidence`. An end that the tests leave open is 0 or inf.

        They are those of the profile likelihood, widened for few specimens as Student's t is.
        """
        from scipy import stats

        from ._sn_likelihood import LIFE, LIMIT, SLOPE, Likelihood

        levels, lives = np.log10(self.amplitude), np.log10(self.cycles)
        likelihood = Likelihood(levels - levels.mean(), lives - lives.mean(), self.failed)
        count, tail = int(self.failed.sum()), (1 - self.confidence) / 2
        # For a straight line with normal scatter this is exact.
        rise = count / 2 * math.log1p(stats.t.isf(tail, count - 2) ** 2 / (count - 2))
        # A limit that the tests do not show may lie anywhere under their failures.
        highest = float(self.amplitude[self.failed].min())
        found = {"limit": (0.0, highest), "knee": (self.knee * (self.limit / highest) ** self.slope, math.inf)}
        if not math.isnan(self.limit_scatter):
            for name, held, centre in (("limit", LIMIT, levels.mean()), ("knee", LIFE, lives.mean())):
                low, high = likelihood.interval(self._numbers, held, rise)
                found[name] = float(10 ** (centre + low)), float(10 ** (centre + high))
        low, high = likelihood.interval(self._numbers, SLOPE, rise)
        least, most = (self.scatter * np.sqrt(count / stats.chi2.ppf([1 - tail, tail], count - 2))).tolist()
        return {
            "limit": found["limit"],
            "slope": (max(low, 0.0), high),
            "knee": found["knee"],
            "scatter": (least, most),
        }

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the tests and the curves of 10, 50 and 90 % failures, and return the matplotlib axes."""
        return _sn_plot.plot(self, axes(ax))


def fit_sn(amplitude: ArrayLike, cycles: ArrayLike, failed: ArrayLike, *, confidence: float = 0.95) -> SnFit:
    """The limit, slope, knee and scatter of tests at several amplitudes. A specimen that has not `failed` ran out.

    The limit is log-normal among the specimens, and so is the life of those that are loaded above it.
    """
    from ._sn_likelihood import LIFE, LIMIT, LIMIT_SCATTER, SCATTER, SLOPE, Likelihood

    confidence = check_confidence(confidence)
    stresses, counts, broke = _read(amplitude, cycles, failed)
    level, life = np.log10(stresses).mean(), np.log10(counts).mean()
    levels, lives = np.log10(stresses) - level, np.log10(counts) - life
    _check_levels(stresses, levels, broke)
    likelihood = Likelihood(levels, lives, broke)
    rise, height = np.polyfit(levels[broke], lives[broke], 1)
    spread = max(float(np.std(lives[broke] - height - rise * levels[broke])), 1e-3)
    between = (levels[broke].min() + levels[~broke].max(initial=levels.min())) / 2
    start = np.array([between, 0, -rise, height, math.log(spread)])
    cost, numbers = likelihood.best(start)
    cost_without, without = likelihood.best(start, LIMIT, likelihood.bounds[LIMIT][0])

    shows_limit = cost < cost_without - _SHOWS_A_LIMIT
    numbers = numbers if shows_limit else without
    if numbers[SLOPE] <= 0:
        raise ValueError("the lives of the failures do not fall as the amplitude rises: are the columns swapped?")
    if numbers[SLOPE] < 1:
        warn(f"no metal has a slope of {numbers[SLOPE]:.2g}: are the columns or the outcomes swapped?", RangeWarning)
    limit = numbers[LIMIT] if shows_limit else levels.min()
    if not shows_limit:
        warn(
            f"the tests show no limit, so the line is given at their lowest amplitude, {stresses.min():g}", RangeWarning
        )
    elif levels[~broke].max() < levels[broke].min() + _ONE_LEVEL:
        warn("no specimen failed below a run-out, so the tests only bracket the limit, and do not show its scatter")
    return SnFit(
        float(10 ** (level + limit)),
        float(numbers[SLOPE]),
        float(10 ** (life + numbers[LIFE] - numbers[SLOPE] * limit)),
        math.exp(numbers[SCATTER]),
        math.exp(numbers[LIMIT_SCATTER]) if shows_limit else math.nan,
        confidence,
        stresses,
        counts,
        broke,
        numbers,
    )


def _read(amplitude: ArrayLike, cycles: ArrayLike, failed: ArrayLike) -> tuple[Floats, Floats, NDArray[np.bool_]]:
    sizes = {"amplitude": np.shape(amplitude), "cycles": np.shape(cycles), "failed": np.shape(failed)}
    if len(set(sizes.values())) > 1 or len(sizes["failed"]) != 1:
        listed = ", ".join(f"{name} has the shape {shape}" for name, shape in sizes.items())
        raise ValueError(f"each specimen needs one amplitude, life and outcome, but {listed}")
    if sizes["failed"][0] > MOST_SPECIMENS:
        raise ValueError(f"there are {sizes['failed'][0]:,} specimens, over the limit of {MOST_SPECIMENS:,}")
    marks = np.array([read_outcome(mark, f"at index {k}") for k, mark in enumerate(np.asarray(failed).tolist())], float)
    outcomes = cast("Values", failed)
    if hasattr(outcomes, "iloc"):  # pandas columns are matched by their labels
        marks = type(outcomes)(marks, index=outcomes.index)
    given = arrays.as_values("amplitude", amplitude), arrays.as_values("cycles", cycles), marks
    stresses, counts, broke = (np.array(own, float) for own in arrays.unwrap(given)[0])
    for name, values in (("amplitude", stresses), ("cycles", counts)):
        refuse(~(values > 0) | np.isinf(values), name, values, "must be finite and positive")
    return stresses, counts, broke > 0


def _check_levels(stresses: Floats, levels: Floats, broke: NDArray[np.bool_]) -> None:
    if not broke.any():
        raise ValueError("the tests have no failure, so they give no curve: test at higher amplitudes")
    if np.ptp(levels[broke]) < _ONE_LEVEL:
        raise ValueError(f"all failures are at one level, {stresses[broke][0]:g}, but a slope needs two or more")
    if broke.sum() < _FEWEST_FAILURES:
        raise ValueError(f"a line and its scatter need {_FEWEST_FAILURES} failures or more, but there are two")
