"""Small calls, fused kernels, derivatives, compiled functions and tabled quantiles, each against its plain route."""

import ctypes
import importlib.util
import math
import subprocess
import sys
import warnings

import numpy as np
import pytest
import stressraiser as sr
from families import Neck
from scipy import stats
from scipy.special import ndtr
from stressraiser import fatigue
from stressraiser._formulas.cases import CASES
from stressraiser.reliability import failure_probability
from stressraiser.reliability._marginals import Marginal


def sizes_for(case, count, seed=0):
    random = np.random.default_rng(seed)
    d = random.uniform(10, 40, count)
    sizes = [d * random.uniform(1.02, 3, count), d, d * np.exp(random.uniform(-6, 0, count))]
    return sizes + [random.uniform(1, 149, count)] * case.has_angle


@pytest.mark.parametrize("count", [1, 7, 256, 5000])
@pytest.mark.parametrize("case", CASES, ids=str)
def test_kf_life_and_peak_stress_against_their_formulas(case, count):
    sizes = [own if count > 1 else float(own[0]) for own in sizes_for(case, count)]
    shape, r, angle = case.kind(*sizes), sizes[2], sizes[3] if case.has_angle else 0
    kt, drop = sr.kt(shape, case.load, threads=1), 0.2 * sr.stress_gradient(shape, case.load)
    expected = {
        fatigue.Peterson: 1 + (kt - 1) / (1 + 0.2 / r),
        fatigue.Neuber: 1 + (kt - 1) / (1 + 180 / (180 - angle) * np.sqrt(0.2 / r)),
        fatigue.Harris: 1 - (kt - 1) * np.expm1(-r / 0.2),
        fatigue.SiebelStieler: np.maximum(kt / (1 + np.sqrt(drop)), 1),
        fatigue.Ishibashi: np.maximum(kt * (1 + drop / 2) / (1 + drop) ** 1.5, 1),
    }
    for _ in ("first", "again, when the small call is known"):
        assert sr.kt(shape, case.load) == pytest.approx(kt, rel=1e-12)
        for model, kf in expected.items():
            assert fatigue.kf(shape, case.load, model(0.2)) == pytest.approx(kf, rel=1e-12)
        kf = expected[fatigue.Peterson]
        amplitude = 300 / kf * (np.linspace(0.5, 1.8, count) if count > 1 else 1.3)
        for correction, equivalent in (
            ("goodman", kf * amplitude / (1 - kf * 20 / 2000)),
            ("gerber", kf * amplitude / (1 - (kf * 20 / 2000) ** 2)),
            ("swt", kf * np.sqrt(amplitude * (amplitude + 20))),
        ):
            options = {"slope": 5, "mean": 20, "strength": 2000, "correction": correction, "kf_on_mean": True}
            cycles = np.where(equivalent > 300, 1e6 * (equivalent / 300) ** -5, np.inf)
            found = fatigue.life(shape, case.load, fatigue.Peterson(0.2), amplitude, 300, **options)
            assert found == pytest.approx(cycles, rel=1e-10)
    loads = {{"tension": "force", "bending": "moment", "torsion": "torque"}[case.load]: -3e4}
    loads |= {} if case.kind._round else {"thickness": 4}
    nominal = getattr(sr.nominal_stress(shape, **loads), case.load)
    assert getattr(sr.peak_stress(shape, **loads), case.load) == pytest.approx(kt * nominal, rel=1e-12)


def test_a_small_call_keeps_every_warning_and_error():
    shape, steel, three = sr.ShoulderedBar(40, 30, 1.5), fatigue.Peterson(0.15), np.array([1.0, 2, 3])
    for _ in range(2):
        fatigue.life(shape, "bending", steel, 200, 320, slope=5), sr.crack.sif(sr.crack.Plate(2, 5, 10), "tension")
        with pytest.warns(sr.RangeWarning, match="under 1,000 cycles"):
            fatigue.life(shape, "bending", steel, 900, 320, slope=5)
        with pytest.warns(UserWarning, match="Kf is left off the mean"):
            fatigue.life(shape, "bending", steel, 200, 320, slope=5, mean=50, strength=700)
        with pytest.warns(sr.RangeWarning, match="1 of 3 shapes are outside"):
            fatigue.kf(sr.ShoulderedBar(40, 30, np.array([1, 2, 1e-4])), "bending", steel)
        with pytest.warns(sr.RangeWarning, match="outside the stated range"):
            sr.crack.sif(sr.crack.Plate(9.9, 20, 10), "tension")
        for call, message in (
            (lambda: fatigue.life(shape, "bending", steel, -1, 320, slope=5), "amplitude must be"),
            (lambda: fatigue.life(shape, "bending", steel, 99, 320, slope=5, mean=9), "needs `strength`"),
            (lambda: fatigue.kf(shape, "bending", steel, nu=0.49), "nu must be from"),
            (lambda: sr.ShoulderedBar(40, 20 * three, 1), "d must be less than D, but is 40 at index 1"),
            (lambda: sr.ShoulderedBar(40, three, three[:2]), "do not broadcast"),
            (lambda: sr.crack.sif(sr.crack.Plate(2, 5, 10), "tension", phi=200), "phi must be from 0 to 180"),
        ):
            with pytest.raises(ValueError, match=message):
                call()
        with pytest.raises(TypeError, match="bool"):
            sr.ShoulderedBar(40, 30, True)
    made = sr.ShoulderedBar(40, 30, three)
    assert not made.r.flags.writeable and np.shares_memory(made.r, three) and three.flags.writeable
    assert sr.kt(sr.ShoulderedBar(40, 30, three.reshape(3, 1)), "bending").shape == (3, 1)


@pytest.mark.parametrize("load", ["tension", "bending"])
def test_a_small_sif_is_that_of_an_array(load):
    crack = sr.crack
    for kind, sizes in (
        (crack.Plate, (2, 5, 10, 60)),
        (crack.Bar, (2, 4, 30)),
        (crack.PipeCircumferential, (2, 5, 8, 40)),
        (crack.Edge, (3, 20)),
        (crack.Through, (3, 20)),
        (crack.BarEmbedded, (1, 2, 30, 5)),
    ):
        for phi in (90, 40.0):
            many = crack.sif(kind(np.full(300, float(sizes[0])), *sizes[1:]), load, stress=-7, phi=phi)
            assert crack.sif(kind(*sizes), load, stress=-7, phi=phi) == pytest.approx(many[0], rel=1e-12)


def by_differences(kind, sizes, load, step=2e-3, **options):
    for k, size in enumerate(sizes):
        above, below = (
            sr.kt(kind(*sizes[:k], size * (1 + h), *sizes[k + 1 :]), load, **options) for h in (step, -step)
        )
        yield (above - below) / (2 * step * size)


@pytest.mark.parametrize(("count", "one_angle"), [(1, False), (40, False), (5000, False), (5000, True)])
@pytest.mark.parametrize("case", CASES, ids=str)
def test_derivatives_of_the_standard_tables(case, count, one_angle):
    sizes = [own if count > 1 else float(own[0]) for own in sizes_for(case, count, 1)]
    sizes[3:] = [75.0] if one_angle and case.has_angle else sizes[3:]
    found, kt = sr.kt_derivatives(case.kind(*sizes), case.load), sr.kt(case.kind(*sizes), case.load)
    assert list(found) == list(case.kind._fields)
    for size, ours, theirs in zip(
        sizes, found.values(), by_differences(case.kind, sizes, case.load, 5e-4), strict=True
    ):
        assert np.all(np.abs(ours - theirs) * size < 2e-4 * kt + 1e-3 * np.abs(theirs) * size)


def test_derivatives_beyond_a_table_by_formulas_and_of_solids():
    for kind, sizes, options in (
        (sr.ShoulderedBar, [40.0, 30.0, np.array([1, 1e-3, np.nan])], {}),
        (sr.ShoulderedBar, [40.0, 30.0, 1.5], {"method": "din743"}),
        (sr.CrossHoledBar, [40.0, np.array([4.0, 9]), np.array([12.0, 25])], {}),
        (sr.KeyedBar, [40.0, 12.0, 5.0, np.array([0.3, 0.8]), 45.0], {}),
    ):
        with warnings.catch_warnings(action="ignore", category=sr.RangeWarning):
            found = sr.kt_derivatives(kind(*sizes), "bending", **options)
            expected = list(by_differences(kind, sizes, "bending", **options))
        for ours, theirs in zip(found.values(), expected, strict=True):
            assert ours == pytest.approx(theirs, rel=5e-3, abs=2e-5, nan_ok=True)
    with pytest.warns(sr.RangeWarning, match="outside the checked range"):
        sr.kt_derivatives(sr.ShoulderedBar(40, 30, 1e-3), "bending")
    with pytest.raises(ValueError, match="angle must be from 0 to 150"):
        sr.kt_derivatives(sr.GroovedBar(40, 30, 1, 160), "bending")


def test_derivatives_of_a_family_also_by_sizes_that_hardly_vary():
    r, d = np.linspace(0.8, 3, 500), np.linspace(30, 30.01, 500)
    fitted = sr.kt_derivatives(Neck(40, d, r, 12), "torsion")
    for k in (0, 250, 499):
        sizes = [40.0, d[k], r[k], 12.0]
        solved = sr.kt_derivatives(Neck(*sizes), "torsion")
        assert list(solved.values()) == pytest.approx(list(by_differences(Neck, sizes, "torsion", tol=1e-5)), abs=1e-4)
        assert {name: own[k] for name, own in fitted.items()} == pytest.approx(solved, rel=0.02, abs=3e-4)


def test_a_formula_has_derivatives_and_a_compiled_function():
    formula = sr.fit_formula(Neck, "torsion", D=40, d=(26, 34), r=(0.8, 2.5), length=12)
    found, solved = (sr.kt_derivatives(Neck(40, 30, 1.5, 12), "torsion", method=own) for own in (formula, "fitted"))
    assert found == pytest.approx({"d": solved["d"], "r": solved["r"]}, rel=0.02, abs=3e-4)
    kt = sr.compiled_kt(Neck, "torsion", method=formula)
    assert kt(30, 1.5) == pytest.approx(sr.kt(Neck(40, 30, 1.5, 12), "torsion", method=formula))
    assert math.isnan(kt(30, 5))
    with pytest.raises(ValueError, match="Neck has no table in torsion: fit one"):
        sr.compiled_kt(Neck, "torsion")


@pytest.mark.parametrize("case", CASES, ids=str)
def test_compiled_kt(case):
    kt, sizes = sr.compiled_kt(case.kind, case.load, nu=0.27), sizes_for(case, 300, 2)
    sizes[2][:5] *= 1e-4
    with pytest.warns(sr.RangeWarning):
        expected = sr.kt(case.kind(*sizes), case.load, nu=0.27)
    assert list(map(kt, *sizes)) == pytest.approx(expected, rel=2e-6)
    angle = (60,) * case.has_angle
    impossible = [(30, 40, 1), (40, 30, 0), (40, 30, -1), (-40, -30, -1), (math.nan, 30, 1), (math.inf, 30, 1)]
    assert all(math.isnan(kt(*own, *angle)) for own in impossible)
    assert not case.has_angle or all(math.isnan(kt(40, 30, 1, own)) for own in (-1, 151, math.nan))
    assert ctypes.cast(kt, ctypes.c_void_p).value and sr.compiled_kt(case.kind, case.load, nu=0.27) is kt


def test_a_compiled_solid():
    kt = sr.compiled_kt(sr.CrossHoledBar, "torsion")
    assert kt(40, 8, 20) == pytest.approx(sr.kt(sr.CrossHoledBar(40, 8, 20), "torsion"))
    assert math.isnan(kt(40, 50, 0)) and math.isnan(kt(40, 30, 0))


GAPPED = stats.rv_histogram(([3, 0, 5, 1], [0, 1, 2, 2.001, 9]), density=False)
DISTRIBUTIONS = [
    stats.uniform(1.2, 0.6), stats.truncnorm(-1, 3, 5, 2), stats.gumbel_r(70, 6), stats.weibull_min(0.7, scale=3),
    stats.beta(0.4, 3), stats.gamma(0.1), stats.t(2.5), stats.cauchy(), stats.triang(0.3), stats.trapezoid(0.2, 0.7),
    stats.laplace(3), stats.lognorm(0.5, loc=2), GAPPED,
]  # fmt: skip


@pytest.mark.parametrize("distribution", DISTRIBUTIONS, ids=lambda own: getattr(own, "dist", own).name or "gapped")
def test_a_tabled_variable_is_scipys(distribution):
    z = np.random.default_rng(0).uniform(-5.5, 5.5, 60_000)
    marginal = Marginal("x", distribution)
    found = marginal.from_normal(z)
    low, high = (marginal._by_scipy(z + shift) for shift in (-5e-6, 5e-6))
    slack = 20 * np.spacing(np.abs(found))
    assert np.all((low - slack <= found) & (found <= high + slack))
    assert distribution.support()[0] <= found.min() and found.max() <= distribution.support()[1]
    far = np.repeat([-9.0, 9.0], 1000)
    assert np.array_equal(marginal.from_normal(far), marginal._by_scipy(far))


def test_sobol_points_have_an_honest_and_narrower_interval():
    variables, exact = {"a": stats.norm(), "b": stats.norm(), "c": stats.uniform()}, ndtr(-2.5 / math.sqrt(2))

    def run(seed, method="sobol", margin=lambda a, b, c: 2.5 - a - b + 0 * c, **options):
        return failure_probability(margin, variables, method=method, samples=20_000, seed=seed, **options)

    intervals = np.array([run(seed).interval for seed in range(100)])
    assert np.sum((intervals[:, 0] <= exact) & (exact <= intervals[:, 1])) >= 89
    assert np.ptp(intervals, axis=1).mean() < 0.5 * np.ptp(run(0, "monte_carlo").interval)
    assert run(3, threads=1) == run(3, threads=2) and run(3).samples == 19 * 1024
    # In one dimension all runs count nearly the same, and where failures are rare most count none.
    for chance in (0.3001, 0.00502, 1e-4, 0):
        lows, highs = np.transpose([run(seed, margin=lambda c, p=chance: c - p).interval for seed in range(20)])
        assert np.sum((lows <= chance) & (chance <= highs)) >= 18 and highs.min() > 0


@pytest.mark.slow
def test_numba_calls_the_compiled_function():
    numba, kt = pytest.importorskip("numba"), sr.compiled_kt(sr.GroovedBar, "torsion")
    summed = numba.njit(lambda r: kt(40.0, 30.0, r, 60.0) + kt(40.0, 30.0, 2 * r, 90.0))
    assert summed(1.0) == pytest.approx(sr.kt(sr.GroovedBar(40, 30, [1, 2], [60, 90]), "torsion").sum())


@pytest.mark.slow
def test_the_example_for_jax(examples):
    """In a process of its own, since JAX's threads would make later forks unsafe."""
    if importlib.util.find_spec("jax") is None:
        pytest.skip("JAX is not installed")
    printed = subprocess.check_output([sys.executable, examples / "kt_in_jax.py"], text=True)
    expected = list(by_differences(sr.ShoulderedBar, [40.0, 30.0, np.array([1, 1.5, 2])], "bending"))[2]
    assert list(map(float, printed.strip("[]\n").split())) == pytest.approx(expected, rel=1e-3)
