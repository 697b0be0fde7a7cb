import warnings

import numpy as np
import pandas as pd
import pytest
import stressraiser as sr
from hypothesis import given
from hypothesis import strategies as st
from references import read
from report_fatigue import measurements
from scipy import integrate, optimize, stats
from stressraiser import fatigue

BAR = sr.GroovedBar(9, 5, 0.4, 90)
YIELD, SMOOTH = 32.05, 23.79
WITH_LENGTH = [fatigue.Neuber, fatigue.Peterson, fatigue.Harris, fatigue.SiebelStieler, fatigue.Ishibashi]


def test_sensitivities_and_gradient_models():
    kt, gradient = sr.kt(BAR, "tension"), sr.stress_gradient(BAR, "tension")
    expected = [
        1 + (kt - 1) / 2,
        1 + (kt - 1) * 0.8,
        1 + (kt - 1) * (1 - np.exp(-4)),
        kt / (1 + np.sqrt(0.1 * gradient)),
    ]
    assert [fatigue.kf(BAR, "tension", model(0.1)) for model in WITH_LENGTH[:4]] == pytest.approx(expected, rel=1e-12)


@given(st.sampled_from(WITH_LENGTH), st.floats(0.01, 5), st.sampled_from(["tension", "bending", "torsion"]))
def test_kf_falls_from_kt_towards_one_with_the_length(model, r, load):
    shaft = sr.ShoulderedBar(15, 10, r)
    values = fatigue.kf(shaft, load, model([0, 0.01, 0.1, 1, 100, np.nan]))
    assert values[0] == pytest.approx(sr.kt(shaft, load)) and (np.diff(values[:-1]) <= 0).all() and values[-2] >= 1
    assert np.isnan(values[-1])


def test_ishibashi_follows_the_solvers_field():
    assert fatigue.kf(BAR, "tension", fatigue.Ishibashi(0.04)) == pytest.approx(
        fatigue.kf(BAR, "tension", fatigue.PointMethod(0.08)), rel=0.01
    )


def test_critical_distances_meet_kirschs_field():
    hole = sr.Profile(None, "flat", holes=[sr.EllipticalArc((0, 0), 1, 1)])

    def kirsch(y):
        return 1 + 0.5 / y**2 + 1.5 / y**4

    assert fatigue.kf(hole, "tension", fatigue.PointMethod([0.2, 1])) == pytest.approx(
        [kirsch(1.1), kirsch(1.5)], rel=1e-5
    )
    assert fatigue.kf(hole, "tension", fatigue.LineMethod(1)) == pytest.approx(
        integrate.quad(kirsch, 1, 3)[0] / 2, rel=1e-5
    )
    with pytest.raises(ValueError, match="lies outside"):
        fatigue.kf(BAR, "tension", fatigue.LineMethod(10))


def test_jsme_predicts_kishidas_measurements():
    bars, measured = measurements()
    assert fatigue.kf(bars, "tension", fatigue.JSME(490)) == pytest.approx(measured, rel=0.13)
    with pytest.warns(sr.RangeWarning, match="tension and compression"):
        fatigue.kf(BAR, "torsion", fatigue.JSME(490))
    with pytest.raises(ValueError, match="is for notches"):
        fatigue.kf(sr.ShoulderedBar(9, 5, 1), "tension", fatigue.Kishida())


@pytest.mark.filterwarnings("ignore:Kishida's default constants")
def test_kishidas_formula_and_its_fit():
    rows = read("kishida_3-3")
    angle, sharpness = (np.array([row[name] for row in rows]) for name in ("theta_deg", "a_over_rho"))
    calculated = fatigue.kf(sr.GroovedBar(3.6, 2, 1 / sharpness, angle), "tension", fatigue.Kishida())
    assert calculated == pytest.approx([row["kf_calculated"] for row in rows], abs=0.006)
    used = np.array([row["in_fit"] == 1 for row in rows])
    measured = [row["kf_measured"] for row in rows if row["in_fit"]]
    fit = fatigue.fit(
        fatigue.Kishida(1, 1, 1), sr.GroovedBar(3.6, 2, 1 / sharpness[used], angle[used]), "tension", measured
    )
    assert (fit.model.a1, fit.model.b1, fit.model.c1) == pytest.approx((0.3266, 0.2062, 0.3566), abs=0.002)
    _, covariance = optimize.curve_fit(
        lambda _, a, b, c: 1 + a * (1 - angle[used] / 180) ** c / (b + 1 / sharpness[used]),
        None,
        measured,
        (0.3, 0.2, 0.3),
    )
    assert list(fit.standard_errors.values()) == pytest.approx(np.sqrt(np.diag(covariance)), rel=1e-3)


def test_a_fit_that_the_data_do_not_determine():
    with pytest.warns(sr.ConvergenceWarning, match="do not determine"):
        fatigue.fit(fatigue.Kishida, sr.GroovedBar(9, 5, [0.1, 0.2, 0.4, 0.8]), "tension", [2.2, 2, 1.8, 1.5])
    with pytest.raises(ValueError, match="needs over 1"):
        fatigue.fit(fatigue.Peterson, BAR, "tension", 2)


@pytest.mark.parametrize("series", read("kishida_2-4_series"), ids=lambda row: row["series"])
def test_kishidas_staircase_means(series):
    rows = [row for row in read("kishida_2-4_specimens", flagged=True) if row["series"] == series["series"]]
    with warnings.catch_warnings(record=True) as heard:
        warnings.simplefilter("always")
        result = fatigue.staircase(
            [row["stress_kgf_mm2"] for row in rows], [not row["runout"] for row in rows], step=0.5
        )
    assert result.mean == pytest.approx(series["sigma_w_kgf_mm2"], abs=0.00501)
    assert bool(heard) == (series["series"] in ("smooth", "V60_0.06"))


def test_dixon_and_moods_example():
    result = fatigue.staircase(
        [280] * 2 + [300] * 3 + [260] * 3 + [280] * 4, ["Failure"] * 5 + ["run-out"] * 7, method="dixon_mood"
    )
    assert (result.mean, result.std) == pytest.approx((282, 10.6))


def simulated(seed, count):
    levels, limits = [300.0], np.random.default_rng(seed).normal(303, 12, count)
    for limit in limits:
        levels.append(levels[-1] + (-10 if levels[-1] > limit else 10))
    return levels[:-1], np.array(levels[:-1]) > limits


@pytest.mark.parametrize("method", ["brownlee", "dixon_mood", "likelihood"])
def test_staircase_estimates_and_their_coverage(method):
    long = fatigue.staircase(*simulated(0, 4000), method=method)
    assert long.mean == pytest.approx(303, abs=0.8) and long.std == pytest.approx(12, rel=0.12)
    intervals = np.array(
        [fatigue.staircase(*simulated(seed, 100), method=method, confidence=0.9).interval for seed in range(200)]
    )
    assert np.mean((intervals[:, 0] < 303) & (intervals[:, 1] > 303)) == pytest.approx(0.9, abs=0.06)


def test_the_likelihood_meets_the_exact_answer_for_two_levels():
    result = fatigue.staircase([10] * 10 + [20] * 10, [1] * 2 + [0] * 8 + [1] * 7 + [0] * 3, method="likelihood")
    assert stats.norm(result.mean, result.std).cdf([10, 20]) == pytest.approx([0.2, 0.7], abs=1e-6)


@pytest.mark.parametrize(
    ("levels", "failed", "method", "message"),
    [
        ([4, 3, 2, 1], [1] * 4, "brownlee", "all failures"),
        ([1, 2, 3, 4], [False] * 4, "likelihood", "all run-outs"),
        ([2, 1], [1, 0], "brownlee", "too short"),
        ([2, 1, 2, 1, 3.7], [1, 0, 1, 0, 1], "brownlee", "unevenly stepped: specimen 5"),
        ([2, 1, 2, 3, 4.4], [1, 0, 0, 0, 1], "dixon_mood", "unevenly stepped"),
        ([2, 1, 2, 1], [1, 0, "maybe", 0], "brownlee", "'maybe' at index 2"),
        ([2, 1, 2, 1], [0, 1, 0, 1], "brownlee", "reversed"),
        ([2, 1, 2, 1], [0, 1, 0, 1], "dixon_mood", "reversed"),
        ([2, 1, 2, 1], [1, 0, 1, 0], "likelihood", "no run-out lies above"),
        ([2, 1, np.nan, 1], [1, 0, 1, 0], "brownlee", "index 2"),
        ([2, 1, 2, 1], [1, 0, 1], "brownlee", "one length"),
    ],
)
def test_bad_staircases(levels, failed, method, message):
    with pytest.raises(ValueError, match=message):
        fatigue.staircase(levels, failed, method=method)


@pytest.mark.parametrize("table", ["kishida_5-2", "kishida_5-3"])
def test_plastic_boundary_tables(table):
    for row in read(table):
        groove, depth = fatigue.DeepGroove(2, 1 / row["a_over_rho"], YIELD), 1 - row["yc_over_a"]
        assert groove.amplitude_for(depth) / YIELD == pytest.approx(row["sigma_n_over_sigma_s"], abs=4.5e-4)
        assert groove.plastic_depth(groove.amplitude_for(depth)) == pytest.approx(depth, abs=1e-12)


def test_arrested_cracks():
    rows = read("kishida_5-1", flagged=True)
    groove = fatigue.DeepGroove([row["d_mm"] for row in rows], [row["rho_mm"] for row in rows], YIELD)
    limit, tested = ([row[name] for row in rows] for name in ("sigma_w_kgf_mm2", "test_stress_kgf_mm2"))
    assert groove.plastic_depth(limit) == pytest.approx([row["plastic_depth_at_limit_mm"] for row in rows], abs=3.5e-4)
    assert groove.plastic_depth(tested) == pytest.approx([row["plastic_depth_at_test_mm"] for row in rows], abs=3.5e-4)
    assert groove.influential_depth(tested, SMOOTH)[1:] == pytest.approx([0.1146, 0.0716], abs=4.5e-4)
    # His own equations give these, where he prints 0.1579, 0.1231, 0.0742 and 36.86, 73.13, 166.28.
    assert groove.influential_depth(limit, SMOOTH) == pytest.approx([0.1548, 0.1169, 0.0759], abs=1e-4)
    assert groove.gradient(limit, SMOOTH) == pytest.approx([37.4, 75.9, 162.8], abs=0.1)


@given(st.floats(1, 19))
def test_elastic_plastic_stress_carries_the_load_and_respects_yield(amplitude):
    groove = fatigue.DeepGroove(5, 0.1, YIELD)
    depth = np.linspace(0, 2.5, 20_001)
    axial, radial = (groove.stress(amplitude, depth, component) for component in ("axial", "radial"))
    assert integrate.simpson(2 * axial * (2.5 - depth), x=depth) / 2.5**2 == pytest.approx(amplitude, rel=1e-5)
    assert radial[0] == pytest.approx(0, abs=1e-12)
    assert (axial - radial).max() * np.sqrt(3) / 2 == pytest.approx(YIELD * min(1, amplitude / groove.first_yield))
    with pytest.raises(ValueError, match="whole section"):
        groove.plastic_depth(100 * amplitude + 100)


@pytest.mark.parametrize(("correction", "share"), [("goodman", 0.8), ("gerber", 0.96), ("swt", None)])
def test_limit_and_life(correction, share):
    part, options = (BAR, "tension", fatigue.Peterson(0.2)), {"mean": 100, "strength": 500, "correction": correction}
    options["kf_on_mean"] = correction == "swt"
    reversed_limit, limit = fatigue.fatigue_limit(*part, 240), fatigue.fatigue_limit(*part, 240, **options)
    assert reversed_limit == pytest.approx(240 / fatigue.kf(*part))
    assert limit == pytest.approx(share * reversed_limit if share else reversed_limit**2 / (limit + 100))
    assert fatigue.life(*part, [0.999 * limit, limit * (1 + 1e-9)], 240, slope=5, **options) == pytest.approx(
        [np.inf, 1e6]
    )
    assert fatigue.life(*part, 2 * reversed_limit, 240, slope=5) == pytest.approx(1e6 / 32)
    with pytest.warns(sr.RangeWarning, match="1,000 cycles"):
        fatigue.life(*part, 9 * reversed_limit, 240, slope=5)
    with pytest.raises(ValueError, match="needs `strength`"):
        fatigue.fatigue_limit(*part, 240, mean=10)


def test_kf_on_the_mean_is_a_choice():
    part, options = (sr.ShoulderedBar(40, 30, 1.5), "bending", fatigue.Peterson(0.15)), {"slope": 5, "strength": 700}
    with pytest.warns(UserWarning, match="Kf is left off the mean"):
        assert fatigue.life(*part, 105, 320, mean=200, **options) == np.inf
    factor = fatigue.kf(*part)
    cycles = 1e6 / (factor * 105 / (1 - factor * 200 / 700) / 320) ** 5
    assert fatigue.life(*part, 105, 320, mean=200, kf_on_mean=True, **options) == pytest.approx(cycles)
    with pytest.warns(sr.RangeWarning, match="leaves no amplitude"):
        assert fatigue.fatigue_limit(*part, 320, mean=400, strength=700, kf_on_mean=True) == 0
    for slope in (0.09, -0.09):
        with pytest.raises(ValueError, match="Basquin's exponent"):
            fatigue.life(*part, 200, 320, slope=slope)


def test_empirical_formulas_caution_against_strong_steels():
    with pytest.warns(UserWarning, match="those of his mild steel"):
        fatigue.kf(BAR, "tension", fatigue.Kishida())
    with pytest.warns(sr.RangeWarning, match="steels of over 800 MPa"):
        fatigue.kf(BAR, "tension", fatigue.JSME(1400))


def test_a_fit_pairs_by_label_and_leaves_out_masked_entries():
    radii = pd.Series([0.06, 0.13, 0.53, 0.87], list("abcd"))
    bars = sr.GroovedBar(9, 5, radii)
    measured = fatigue.kf(bars, "tension", fatigue.Neuber(0.335))
    assert fatigue.fit(fatigue.Neuber, bars, "tension", measured.sort_values()).model.length == pytest.approx(0.335)
    hidden = [False, False, True, False]
    for r, kf in (
        (radii, np.ma.array(measured + 9 * np.array(hidden), mask=hidden)),
        (np.ma.array(radii * [1, 1, -1, 1], mask=hidden), measured),
    ):
        fit = fatigue.fit(fatigue.Neuber, sr.GroovedBar(9, 5, r), "tension", kf)
        assert fit.model.length == pytest.approx(0.335) and list(np.isnan(fit.residuals)) == hidden


def test_a_staircase_pairs_by_label():
    levels, failed = pd.Series([16, 15.5, 16, 15.5]), pd.Series([1, 0, 1, 0])
    assert fatigue.staircase(levels, failed.sort_values()).mean == 15.75


@pytest.mark.parametrize("correction", ["goodman", "gerber", "swt"])
@pytest.mark.parametrize("mean", [600, -600])
@pytest.mark.filterwarnings("ignore:the life is under")
def test_static_failure_is_warned_of(correction, mean):
    part, options = (
        (sr.ShoulderedBar(38, 32, 3), "bending", fatigue.Peterson(0.15)),
        {"strength": 700, "correction": correction, "kf_on_mean": False},
    )
    with pytest.warns(sr.RangeWarning, match="fails statically"):
        fatigue.life(*part, 150, 320, slope=5, mean=mean, **options)
    with pytest.warns(sr.RangeWarning, match="fails statically"):
        fatigue.fatigue_limit(*part, 320, mean=-600, **options)
