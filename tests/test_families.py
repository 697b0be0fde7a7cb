"""Users' families, and formulas fitted on demand."""

import io
import json
import pickle
import warnings
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pytest
import stressraiser as sr
from families import TRIALS, Neck, UnevenGroove
from scipy import stats
from stressraiser._solver.model import Model

RANGES = {"D": 20, "d": (11, 13), "r": (0.5, 2), "length": 8}


@pytest.fixture(scope="module")
def formula():
    return sr.fit_formula(Neck, "torsion", **RANGES)


@pytest.fixture
def solves(monkeypatch):
    """Counts them."""
    calls, solve = [], Model.solve
    monkeypatch.setattr(Model, "solve", lambda *a, **k: calls.append(1) or solve(*a, **k))
    return calls


def truth(shapes, load, **options):
    return sr.solve_many(shapes, load, tol=1e-5, **options).kt


@pytest.mark.parametrize("trial", TRIALS, ids=str)
@pytest.mark.slow
def test_the_stated_error_bounds_the_true_one(trial):
    with warnings.catch_warnings(record=True) as heard:
        warnings.simplefilter("always")
        fitted = sr.fit_formula(trial.family, trial.load, **trial.sizes)
    # The slot's peak can lie on the straight edge, where it is so flat that its place, and its gradient, wander.
    # That of a long ellipse parts in two.
    assert fitted.converged or str(trial) in ("Slot", "TiltedEllipse")
    assert ["gradient" in str(warning.message) for warning in heard] == [True] * (not fitted.converged)
    shapes = trial.random_shapes(150, 5)
    error = np.abs(sr.kt(shapes, trial.load, method=fitted) / sr.solve_many(shapes, trial.load, tol=3e-5).kt - 1).max()
    assert error <= fitted.error <= 1e-3
    if fitted.converged:
        for row in list(np.broadcast(*shapes._values))[:25]:
            expected = sr.solve(trial.family(*row), trial.load).stress_gradient
            assert sr.stress_gradient(trial.family(*row), trial.load, method=fitted) == pytest.approx(
                expected, rel=3e-3
            )
    # These two span shapes that are hardly alike.
    assert fitted.solves <= 400 or str(trial) in ("TiltedEllipse", "ShoulderedTube")


def test_the_gradient_jumps_with_the_peak():
    fitted = sr.fit_formula(UnevenGroove, "torsion", left=(0.5, 2), right=1, depth=3)
    for left in (0.5, 0.9, 1.1, 2):
        expected = sr.solve(UnevenGroove(left, 1, 3), "torsion").stress_gradient
        assert sr.stress_gradient(UnevenGroove(left, 1, 3), "torsion", method=fitted) == pytest.approx(
            expected, rel=3e-3
        )


def test_a_range_of_nu_and_a_tighter_tolerance_than_the_tables():
    fitted = sr.fit_formula(sr.GroovedBar, "tension", D=15, d=10, r=(0.5, 2), nu=(0, 0.5), tol=1e-4)
    bars, nu = sr.GroovedBar(15, 10, np.array([0.5, 0.77, 2])), [0.5, 0.05, 0.3]
    assert sr.kt(bars, "tension", method=fitted, nu=nu) == pytest.approx(truth(bars, "tension", nu=nu), rel=1e-4)
    assert sr.kt(bars, "tension", tol=2e-5) == pytest.approx(sr.solve_many(bars, "tension", tol=1e-6).kt, rel=3e-6)
    brass = sr.fit_formula(sr.GroovedBar, "tension", D=15, d=10, r=(0.5, 2), nu=0.37)
    assert sr.kt(bars, "tension", method=brass) == pytest.approx(sr.kt(bars, "tension", nu=0.37), rel=1e-3)


@sr.family
def Abrupt(r, d):
    return sr.ShoulderedBar(40, d, r * (1.3 if r * d > 37 else 1)).profile()


def test_a_fit_that_falls_short_says_so_then_and_at_each_use():
    with pytest.warns(sr.ConvergenceWarning, match="formula for") as heard:
        fitted = sr.fit_formula(Abrupt, "torsion", r=(1, 2), d=(25, 30), max_solves=600)
    assert "Kt reached" in str(heard[0].message) and not fitted.converged and fitted.solves <= 600
    with pytest.warns(sr.ConvergenceWarning):
        sr.kt(Abrupt(1.5, 27), "torsion", method=fitted)
    with pytest.warns(sr.ConvergenceWarning):
        assert sr.fit_formula(Neck, "torsion", **RANGES | {"d": 12}, tol=1e-9).error > 1e-9


def test_outside_its_ranges_a_formula_warns_and_the_shape_is_solved(formula):
    necks = Neck([20, 20, 21, 20], 12, [1, 3, 1, np.nan], 8)
    with pytest.warns(sr.RangeWarning, match=r"index 1 \(2 of 4.*r=0.5 to 2") as heard:
        kt = sr.kt(necks, "torsion", method=formula)
    assert len(heard) == 1 and np.isnan(kt[3])
    assert kt[:3] == pytest.approx(truth(Neck([20, 20, 21], 12, [1, 3, 1], 8), "torsion"), rel=1e-3)
    edges = Neck(20, np.float32([11, 13]), np.float32([0.5, 2]), 8)
    assert sr.kt(edges, "torsion", method=formula) == pytest.approx(truth(edges, "torsion"), rel=1e-3)


def test_a_formula_knows_its_family_and_its_load(formula):
    @sr.family
    def Neck(D, d, r, length):
        return sr.RingGroove(D, d, r, 2 * length).profile()

    with pytest.raises(ValueError, match="changed since"):
        sr.kt(Neck(20, 12, 1, 8), "torsion", method=formula)
    with pytest.raises(ValueError, match="not to GroovedBar"):
        sr.kt(sr.GroovedBar(20, 12, 1), "torsion", method=formula)
    with pytest.raises(ValueError, match="is for torsion"):
        sr.kt(Neck(20, 12, 1, 8), "tension", method=formula)


def test_threads_processes_and_instruction_sets_change_nothing(formula, on_each_instruction_set, capsys):
    random = np.random.default_rng(0)
    necks = Neck(20, random.uniform(11, 13, 300_001), random.uniform(0.5, 2, 300_001), 8)
    *others, baseline = on_each_instruction_set(lambda: sr.kt(necks, "torsion", method=formula, threads=1))
    np.testing.assert_allclose(others, [baseline] * len(others), rtol=1e-11)
    formula = sr.fit_formula(Neck, "torsion", **RANGES, threads=1)
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning), ProcessPoolExecutor(2) as pool:
        again = sr.fit_formula(Neck, "torsion", **RANGES, executor=pool, progress=True)
    assert np.array_equal(*(sr.kt(necks, "torsion", method=f, threads=n) for f, n in ((formula, 1), (again, 3))))
    assert f"{again.solves}" in capsys.readouterr().err


def test_files_and_pickles(formula, tmp_path):
    formula.save(tmp_path / "neck.json")
    neck = Neck(20, 12, 1, 8)
    for copy in (sr.Formula.load(tmp_path / "neck.json"), pickle.loads(pickle.dumps(formula))):
        assert sr.kt(neck, "torsion", method=copy) == sr.kt(neck, "torsion", method=formula)
        assert (copy.error, copy.solves, copy.sizes) == (formula.error, formula.solves, RANGES)


def test_damaged_and_foreign_files_are_refused_by_name(formula, tmp_path):
    path = tmp_path / "neck.json"
    formula.save(path)
    text, archive = path.read_text(), io.BytesIO()
    np.savez(archive, a=[1])
    for content, message in [
        (text[:-200], "cut short"),
        (text.replace('"tol": 0.001', '"tol": 0.002'), "checksum"),
        (text.replace('"version": 1', '"version": 2'), "version 2"),
        *((other, "not a formula file") for other in ("", "[1]", '{"a": 1}', "[" * 100_000, archive.getvalue())),
        (pickle.dumps(formula), "not a formula file"),
        (" " * (21 << 20), "limit of 20 MB"),
    ]:
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        with pytest.raises(ValueError, match=f"neck.json .*{message}"):
            sr.Formula.load(path)


def test_no_index_in_a_file_leads_the_kernel_astray(formula, tmp_path):
    from stressraiser._formulas import formula_file

    random, refused = np.random.default_rng(1), 0
    for _ in range(300):
        record = json.loads(json.dumps(formula._record))
        entry = record["surrogate"][random.choice(["nodes", "pieces"])]
        while isinstance(entry[k := random.integers(len(entry))], list):
            entry = entry[k]
        entry[k] = [-2, -1, 0, 1, 5, 10**6, 10**30, None][random.integers(8)]
        formula_file.write(tmp_path / "bad.json", record)
        try:
            loaded = sr.Formula.load(tmp_path / "bad.json")
        except ValueError as error:
            refused += "bad.json is a damaged" in str(error)
        else:
            assert loaded._fitted.surrogate.evaluate(0, [np.full(99, 12.0), 1.0]).values.shape == (99,)
    assert refused > 100


def test_kt_solves_few_shapes_and_fits_many(solves):
    sr.kt(Neck(20, 12, np.tile([0.5, 1, 2], 100_000), 8), "torsion")
    assert len(solves) == 3
    # The sizes go together, so that most of their box is impossible.
    random = np.random.default_rng(1)
    d = np.exp(random.uniform(1, 5, 200_000))
    tubes = sr.ShoulderedTube(
        *(d * random.uniform(*span, d.size) for span in ((1.1, 2), (1, 1), (0.01, 0.04), (0.2, 0.85)))
    )
    kt = sr.kt(tubes, "torsion")
    assert (count := len(solves)) < 500 and np.array_equal(sr.kt(tubes, "torsion"), kt)
    assert len(solves) < count + 50  # the formula is remembered, and only the rows beyond it are solved again
    some = np.r_[:200, np.argsort(kt)[[0, 1, -2, -1]]]
    assert kt[some] == pytest.approx(
        truth(sr.ShoulderedTube(*(size[some] for size in tubes._values)), "torsion"), rel=1e-3
    )


def test_one_odd_shape_among_many_is_right_too():
    r = np.linspace(0.5, 1, 100_000)
    d, length = 10 + 2 * r, 8 * r
    d[777], length[555] = 11.9, 7.9
    assert sr.kt(Neck(20, d, r, length), "torsion")[[555, 777]] == pytest.approx(
        truth(Neck(20, d[[555, 777]], r[[555, 777]], length[[555, 777]]), "torsion"), rel=1e-3
    )


def test_impossible_shapes_among_many_are_found():
    random = np.random.default_rng(2)
    d, r = random.uniform(12, 17, 20_000), random.uniform(0.5, 1.7, 20_000)
    impossible = r > (20 - d) / 2
    with pytest.raises(
        sr.GeometryError, match=rf"Neck\(D=20.*do not fit.*index {impossible.argmax()} \({impossible.sum()} of"
    ):
        Neck(20, d, r, 8)
    assert np.array_equal(np.isnan(sr.kt(Neck(20, d, r, 8, invalid="nan"), "torsion")), impossible)


def test_bad_families():
    def family(result):
        def Odd(r):
            return result(r)

        return sr.family(Odd)

    with pytest.raises(sr.GeometryError, match=r"Odd\(r=0.0\) is impossible: .*division"):
        family(lambda r: 1 / r)(0)
    with pytest.raises(ValueError, match=r"Odd\(r=1.0\) raised KeyError"):
        family(lambda r: {}[r])([1, 2], invalid="nan")._impossible()
    with pytest.raises(TypeError, match=r"Odd\(r=1.0\) must return a Profile, not list"):
        family(lambda r: [])(1)
    with pytest.raises(sr.GeometryError, match=r"impossible shape, Neck\(D=20.0, d=.*do not fit"):
        sr.fit_formula(Neck, "torsion", **RANGES | {"r": (0.5, 3.7)})
    with pytest.raises(sr.GeometryError, match=r"impossible shape, RingGroove.*half the width"):
        sr.fit_formula(sr.RingGroove, "torsion", D=20, d=18, r=(0.1, 1), width=(1, 3))
    with pytest.raises(TypeError, match="cannot be called nu"):
        sr.family(lambda r, nu: None)
    with pytest.raises(TypeError, match=r"Neck\(D, d, r, length\).*length"):
        Neck(20, 12, 1)


@pytest.mark.parametrize(
    ("sizes", "message"),
    [
        ({"d": (13, 11)}, "from low to high"),
        ({"d": (11, 12, 13)}, "number or a pair"),
        ({"d": (11, np.nan)}, "d must be finite"),
        ({"d": 12, "r": 1}, "no size varies"),
        ({"width": 3}, "unexpected keyword argument 'width'"),
    ],
)
def test_bad_ranges(sizes, message):
    with pytest.raises((ValueError, TypeError), match=message):
        sr.fit_formula(Neck, "torsion", **RANGES | sizes)


def test_too_costly_a_fit_is_refused_before_it_starts(solves):
    wide = {"D": (21, 200), "d": (10, 20), "r": (0.001, 0.4), "length": (1, 100)}
    with pytest.raises(ValueError, match=r"about [\d,]+ solves.*fix some sizes"):
        sr.fit_formula(Neck, "tension", **wide, nu=(0, 0.5), tol=1e-5)
    assert not solves


def test_ctrl_c_stops_a_fit(interrupted):
    code = (
        "sr.fit_formula(sr.GroovedTube, 'bending', D=(21, 40), d=20, r=(.05, 5), bore=(0, 19), tol=3e-5,max_solves=1e5)"
    )
    assert "KeyboardInterrupt" in interrupted(code)


SCATTER = {"D": stats.norm(20, 0.05), "d": stats.norm(12, 0.03), "r": stats.lognorm(0.1), "length": stats.uniform(7, 2)}
SCATTER |= {"amplitude": stats.norm(100, 10), "strength": stats.norm(170, 10)}


@pytest.mark.parametrize("model", [sr.fatigue.Peterson(0.1), sr.fatigue.PointMethod(0.2)], ids=repr)
def test_monte_carlo_fits_once_and_gives_one_result_on_any_threads(model, solves):
    part = sr.reliability.NotchedPart(Neck, "torsion", model)
    results = [sr.reliability.failure_probability(part, SCATTER, samples=600_000, seed=3, threads=n) for n in (2, 1)]
    assert results[0] == results[1] and len(solves) < 300

    def margin(D, d, r, length, amplitude, strength):  # a user's own limit state is served in the same way
        return strength - amplitude * sr.fatigue.kf(Neck(D, d, r, length), "torsion", model)

    assert sr.reliability.failure_probability(margin, SCATTER, samples=600_000, seed=3).pf == results[0].pf
    assert len(solves) < 300
    # Only r matters much, so Gauss's rule over solves at five radii gives the probability.
    z, weights = np.polynomial.hermite_e.hermegauss(5)
    kf = sr.fatigue.kf(Neck(20, 12, np.exp(0.1 * z), 8), "torsion", model)
    expected = weights @ stats.norm.sf((170 - 100 * kf) / (10 * np.hypot(1, kf))) / weights.sum()
    assert results[0].pf == pytest.approx(expected, rel=0.1)


def test_monte_carlo_counts_the_impossible_samples_of_a_family():
    variables = SCATTER | {"D": 20, "d": 12, "length": 8, "r": stats.norm(3.4, 0.2), "strength": 1e4}
    part = sr.reliability.NotchedPart(Neck, "torsion", sr.fatigue.Peterson(0.1))
    with pytest.warns(sr.RangeWarning, match="impossible shapes"):
        result = sr.reliability.failure_probability(part, variables, samples=400_000, seed=1)
    assert result.pf == result.invalid / result.samples == pytest.approx(stats.norm.sf(3), rel=0.15)


def test_a_formula_file_of_version_1_still_opens():
    stored = sr.Formula.load(Path(__file__).parent / "data" / "formula_version_1.json")
    plate = sr.HoledPlate(2, 1)
    assert sr.kt(plate, "tension", method=stored) == pytest.approx(4.348 / 2, rel=1e-3)  # Howland


@pytest.mark.slow
def test_a_fit_of_many_solves_is_checked_along_the_edges_of_its_ranges():
    """A thin wall under a low step bends, in a sliver of the ranges that random points seldom reach."""
    fitted = sr.fit_formula(sr.ShoulderedTube, "tension", D=(20.5, 40), d=20, r=(0.05, 5), bore=(0, 19))
    tubes = sr.ShoulderedTube([[20.5], [20.7], [21]], 20, np.geomspace(0.05, 0.5, 11), 19)
    assert sr.kt(tubes, "tension", method=fitted) == pytest.approx(truth(tubes, "tension"), rel=1e-3)


@pytest.mark.slow
def test_a_step_and_a_wall_that_share_a_diameter_are_both_found(solves):
    random = np.random.default_rng(12)
    d = np.exp(random.uniform(1, 5, 200_000))
    spans = (1.03, 2), (1, 1), (0.005, 0.1), (0.2, 0.95)
    tubes = sr.ShoulderedTube(*(d * random.uniform(*span, d.size) for span in spans))
    kt = sr.kt(tubes, "torsion")
    assert len(solves) < 1500
    some = np.argsort((tubes.bore - tubes.D) / d)[-400:]
    expected = truth(sr.ShoulderedTube(*(size[some] for size in tubes._values)), "torsion")
    assert kt[some] == pytest.approx(expected, rel=1e-3)
