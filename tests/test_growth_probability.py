import math
import pickle

import numpy as np
import pytest
import stressraiser as sr
from scipy import stats
from scipy.integrate import quad
from stressraiser import crack, growth
from stressraiser.reliability import failure_probability

# With m = 2 the size is exponential in the cycles, so a lognormal flaw has closed forms.
RATE = 1e-5
PART = growth.CrackedPart(crack.Through, "tension", growth.Paris(RATE / math.pi, 2), stress_range=1, final_size=10)
FLAW = {"half_length": stats.lognorm(0.6, scale=0.5)}
DETECTION = stats.lognorm(0.5, scale=3)


def exact(cycles, inspections=()):
    def missed(flaw):
        sizes = flaw * np.exp(RATE * np.array(inspections))
        return FLAW["half_length"].pdf(flaw) * DETECTION.sf(sizes[sizes < 10]).prod()

    return quad(missed, 10 * math.exp(-RATE * cycles), 40, points=10 * np.exp(-RATE * np.array([0, *inspections])))[0]


@pytest.mark.parametrize("method", ["monte_carlo", "importance", "form"])
def test_the_limit_state(method):
    found = failure_probability(
        pickle.loads(pickle.dumps(PART)),
        FLAW | {"cycles": 1.6e5},
        method=method,
        samples=50_000,
        seed=1,
        confidence=0.999,
    )
    assert found.interval[0] <= exact(1.6e5) <= found.interval[1] and found.pf == pytest.approx(exact(1.6e5), rel=0.1)


def test_a_curve_with_inspections():
    cycles, times = [3e5, 1.5e5, 2.2e5], [1e5, 2e5]
    one, two = (
        growth.failure_curve(
            PART, FLAW, cycles, inspections=times, detection=DETECTION, seed=1, threads=n, confidence=0.999
        )
        for n in (1, 2)
    )
    expected = np.array([exact(count, [t for t in times if t < count]) for count in cycles])
    assert (one.interval[0] < expected).all() and (expected < one.interval[1]).all()
    assert one.pf[0] == pytest.approx(expected[0], rel=0.02) and np.array_equal(one.pf, two.pf)
    assert one.uninspected == pytest.approx(list(map(exact, cycles)), abs=0.005)
    assert one.plot().lines[1].get_ydata().tolist() == sorted(one.pf)


def test_the_interval_that_meets_a_target():
    options = {"detection": DETECTION, "samples": 10_000, "seed": 2}
    found = growth.inspection_interval(PART, FLAW, 2.2e5, target=0.01, **options)
    assert found.curve.pf[-1] <= 0.01 and exact(2.2e5, found.inspections) == pytest.approx(0.01, rel=0.15)
    assert growth.inspection_interval(PART, FLAW, 2.2e5, target=0.5, **options).interval == math.inf
    with pytest.warns(sr.RangeWarning, match="even 1,023 inspections"):
        hopeless = growth.inspection_interval(PART, FLAW, 2.2e5, target=0.01, detection=np.zeros_like, samples=1000)
    assert math.isnan(hopeless.interval)


def test_random_notch_sizes_and_constants_on_any_threads():
    part = growth.CrackedPart(sr.GroovedBar, "torsion", growth.Paris(1e-12, 3), final_size=2)
    variables = {"D": 15, "d": 10, "r": stats.uniform(0.3, 1), "depth": 0.05, "stress_range": 100}
    life = growth.grow(
        crack.AtNotch(sr.GroovedBar(15, 10, 0.6), 0.05), "torsion", part.law, stress_range=100, final_size=2
    )
    one, two = (growth.failure_curve(part, variables, [life.cycles], samples=40_000, seed=1, threads=n) for n in (1, 2))
    assert one.pf == two.pf == pytest.approx([0.3], abs=0.02)
    assert part(life.cycles, **variables | {"r": 0.6, "C": 2e-12}) == pytest.approx(-math.log(2), abs=1e-3)


def test_impossible_samples_are_counted():
    with pytest.warns(sr.RangeWarning, match="count as failures"):
        found = failure_probability(
            PART, {"half_length": 1, "C": stats.norm(1e-9, 1e-9), "cycles": 9}, samples=9999, seed=1
        )
    assert found.invalid / 9999 == found.pf == pytest.approx(stats.norm.cdf(-1), abs=0.01)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: failure_probability(PART, FLAW), "needs the variables cycles"),
        (lambda: failure_probability(PART, {"cycles": 1, "C": stats.uniform(1, 1)}), "needs the variables half_length"),
        (lambda: growth.failure_curve(PART, FLAW | {"widht": 1}, [1]), "no variable widht"),
        (lambda: growth.failure_curve(PART, FLAW, [1], inspections=[1]), "need a detection curve"),
        (lambda: growth.failure_curve(PART, FLAW, [3e5], inspections=[1], detection=np.exp), "must give a probability"),
        (lambda: growth.failure_curve(PART, FLAW, [np.nan]), "cycles must be finite"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()
