import warnings

import numpy as np
import pytest
import stressraiser as sr
from reliability_problems import PROBLEMS
from scipy import integrate, stats
from stressraiser import _core
from stressraiser.reliability import NotchedPart, failure_probability
from stressraiser.reliability._variables import Variables

METHODS = ["monte_carlo", "form", "importance"]
NORMAL = stats.norm()
MARGIN = {"strength": stats.norm(10, 1.2), "load": stats.norm(5, 1.6)}  # beta = 2.5


def margin(strength, load):
    return strength - load


def covers(result, exact):
    return result.interval[0] <= exact <= result.interval[1]


def test_the_generator_is_normal_and_independent():
    z, other = (_core.normals(key, 0, 4_000_000, 0.0, 1.0, False) for key in (1, 2))
    assert stats.kstest(z, "norm").pvalue > 0.01
    assert np.count_nonzero(np.abs(z) > 4) == pytest.approx(8e6 * NORMAL.sf(4), abs=50)
    for a, b in [(z, other), *((z[:-lag], z[lag:]) for lag in (1, 8, 16)), (z[:-8] ** 2, z[8:] ** 2)]:
        assert abs(np.corrcoef(a, b)[0, 1]) < 2e-3
    assert np.array_equal(_core.normals(1, 160, 37, 0.0, 1.0, False), z[160:197])


@pytest.mark.parametrize("method", ["monte_carlo", "importance"])
def test_intervals_cover_at_their_nominal_rate(method):
    results = [
        failure_probability(margin, MARGIN, method=method, samples=16_000, seed=seed, confidence=0.9)
        for seed in range(300)
    ]
    assert np.mean([covers(result, NORMAL.sf(2.5)) for result in results]) == pytest.approx(0.9, abs=0.045)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("variables", "correlation", "exact"),
    [
        (MARGIN, {("strength", "load"): 0.3}, NORMAL.sf(5 / np.sqrt(4 - 0.6 * 1.92))),
        ({"strength": stats.lognorm(0.3, scale=4), "load": stats.lognorm(0.4)}, None, NORMAL.sf(np.log(4) / 0.5)),
        (
            {"strength": stats.lognorm(0.6, scale=3), "load": stats.lognorm(0.6)},
            {("load", "strength"): np.expm1(0.18) / np.expm1(0.36)},
            NORMAL.sf(np.log(3) / 0.6),
        ),
        ({"strength": stats.weibull_min(5), "load": 0.4}, None, -np.expm1(-(0.4**5))),
        ({"strength": 0.1, "load": stats.uniform()}, None, 0.9),
    ],
)
def test_exact_answers(method, variables, correlation, exact):
    result = failure_probability(margin, variables, method=method, seed=1, correlation=correlation, confidence=0.999)
    assert covers(result, exact) and result.converged
    assert result.pf == pytest.approx(exact, rel=1e-5 if method == "form" else 0.1)
    assert result.beta == pytest.approx(NORMAL.isf(result.pf))


def test_form_gives_importances_and_the_design_point():
    result = failure_probability(margin, MARGIN, method="form", seed=1)
    assert result.importance == pytest.approx({"strength": 0.36, "load": 0.64})
    assert result.design_point == pytest.approx({"strength": 8.2, "load": 8.2})


@pytest.mark.parametrize("method", METHODS)
def test_threads_order_and_unused_variables_change_nothing(method):
    def run(function, variables, threads):
        result = failure_probability(function, variables, method=method, samples=600_000, seed=9, threads=threads)
        return result.pf if method != "importance" else pytest.approx(result.pf, rel=1e-4)

    expected = run(margin, MARGIN, 1)
    assert failure_probability(margin, MARGIN, method=method, samples=600_000, seed=9, threads=3).pf == expected
    extended = {"colour": stats.uniform(), "load": MARGIN["load"], "age": NORMAL, "strength": MARGIN["strength"]}
    for function in (margin, lambda **all: all["strength"] - all["load"]):
        assert failure_probability(function, extended, method=method, samples=600_000, seed=9).pf == expected


def test_one_in_a_billion():
    count = [0]

    def counted(**x):
        count[0] += len(x["a"])
        return np.exp(NORMAL.isf(1e-9) * np.sqrt(5)) - np.prod(list(x.values()), axis=0)

    result = failure_probability(
        counted, dict.fromkeys("abcde", stats.lognorm(1)), method="importance", seed=2, threads=1
    )
    assert result.pf == pytest.approx(1e-9, rel=0.05) and count[0] == result.samples <= 100_000


def parabola(curvature, beta):
    return integrate.quad(lambda x: NORMAL.pdf(x) * NORMAL.sf(beta + curvature * x * x), -12, 12)[0]


@pytest.mark.parametrize(
    ("function", "exact"),
    [
        (lambda x, y: 3 + 2 * x * x - y, parabola(2, 3)),
        (lambda x, y: 5 - 0.5 * x * x - y, parabola(-0.5, 5)),
        (lambda x, y: 25 - x * x - y * y, np.exp(-12.5)),
        (lambda x, y: 4 - np.abs(x), 2 * NORMAL.sf(4)),
        (lambda x, y: np.minimum(4 - x, 10 * (3.8 + y)), NORMAL.sf(4) + NORMAL.sf(3.8)),
        (lambda x, y: np.maximum(2.5 - x, 2.5 - y), NORMAL.sf(2.5) ** 2),
    ],
)
def test_curved_limit_states_are_right_by_sampling_and_flagged_by_form(function, exact):
    variables = {"x": NORMAL, "y": NORMAL}
    result = failure_probability(function, variables, method="importance", seed=3, confidence=0.999)
    assert covers(result, exact) and result.pf == pytest.approx(exact, rel=0.08)
    with pytest.warns(sr.ConvergenceWarning, match="FORM"):
        assert not failure_probability(function, variables, method="form", seed=3).converged


def test_no_failures_and_certain_failure():
    safe, doomed = (failure_probability(lambda x, c=c: c + 0 * x, {"x": NORMAL}, samples=1000, seed=0) for c in (1, 0))
    assert (safe.pf, safe.beta, safe.interval[0]) == (0, np.inf, 0) and safe.interval[1] == pytest.approx(
        1 - 0.025**0.001
    )
    assert (doomed.pf, doomed.interval[1]) == (1, 1)
    assert failure_probability(lambda x: -1.0, {"x": NORMAL}).pf == failure_probability(lambda x: x, {"x": -1}).pf == 1
    with pytest.warns(sr.ConvergenceWarning, match="FORM did not converge"):
        result = failure_probability(lambda x: -1 - x * x, {"x": NORMAL}, method="form")
    assert result.pf == 1 and not result.converged


@pytest.mark.parametrize(
    "function", [lambda r: np.sqrt(r) + 1, lambda r: 1e9 - sr.kt(sr.GroovedBar(15, 10, r), "tension")]
)
def test_nan_and_impossible_shapes_are_counted(function):
    with warnings.catch_warnings(record=True) as heard:
        warnings.simplefilter("always")
        result = failure_probability(function, {"r": stats.norm(1, 0.5)}, seed=4)
    assert (
        result.invalid / result.samples == result.pf == pytest.approx(NORMAL.sf(2), rel=0.03)
        and result.interval[0] == 0
    )
    assert len(heard) <= 2 and "impossible shapes or gave NaN" in str(heard[-1].message)
    with pytest.raises(sr.GeometryError):
        sr.GroovedBar(15, 10, [-1])


def test_the_notched_part():
    model = sr.fatigue.Neuber(0.1)
    kf = sr.fatigue.kf(sr.GroovedBar(15, 10, 1, 90), "torsion", model)
    part = NotchedPart(sr.GroovedBar, "torsion", model, angle=90, amplitude_is="load")
    modulus = np.pi * 10**3 / 16
    variables = {
        "D": 15,
        "d": 10,
        "r": 1,
        "amplitude": stats.norm(100 * modulus, 10 * modulus),
        "strength": stats.norm(200, 15),
    }
    assert failure_probability(part, variables, method="form", seed=0).beta == pytest.approx(
        (200 - 100 * kf) / np.hypot(15, 10 * kf)
    )
    variables |= {"D": stats.norm(15, 0.1), "d": stats.norm(10, 0.05), "r": stats.uniform(0.8, 0.4)}
    plain, weighted = (
        failure_probability(part, variables, method=method, seed=0) for method in ("monte_carlo", "importance")
    )
    assert plain.pf == pytest.approx(weighted.pf, rel=0.1)


@pytest.mark.parametrize(
    ("function", "variables", "options", "message"),
    [
        (margin, {"strength": NORMAL}, {}, "needs the variables load"),
        (margin, {**MARGIN, "load": stats.norm}, {}, "'load' must be a number or a frozen"),
        (margin, {**MARGIN, "load": stats.norm(0, -1)}, {}, "'load' needs single, valid"),
        (lambda load: load > 3, MARGIN, {}, "must return a margin"),
        (lambda load: load[:5], MARGIN, {}, "one value a sample"),
        (lambda load: load.mean(), MARGIN, {}, "one value a sample"),
        (margin, MARGIN, {"samples": 10**13}, "over the limit"),
        (margin, MARGIN, {"samples": 0}, "at least 1"),
        (margin, MARGIN, {"method": "sorm"}, "unknown method"),
        (margin, MARGIN, {"correlation": {("load", "strength"): 1.5}}, "strictly between"),
        (margin, MARGIN, {"correlation": {("load", "typo"): 0.5}}, "two different random"),
        (
            lambda **x: x["a"],
            dict.fromkeys("abc", NORMAL),
            {"correlation": dict.fromkeys([("a", "b"), ("b", "c"), ("a", "c")], -0.9)},
            "contradict",
        ),
    ],
)
def test_bad_input(function, variables, options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        failure_probability(function, variables, **options)


@pytest.mark.parametrize("name", PROBLEMS)
def test_benchmark_problems_are_right_or_say_that_they_are_not(name):
    function, variables, exact = PROBLEMS[name]
    with warnings.catch_warnings(action="ignore", category=sr.ConvergenceWarning):
        results = [
            failure_probability(function, variables, method=method, seed=7) for method in ("importance", "subset")
        ]
    assert any(result.converged for result in results)
    assert all(result.pf == pytest.approx(exact, rel=0.2) for result in results if result.converged)


def test_subset_intervals_cover_and_do_not_depend_on_threads():
    options = {"method": "subset", "samples": 20_000, "confidence": 0.9}
    with warnings.catch_warnings(action="ignore", category=sr.ConvergenceWarning):
        results = [failure_probability(margin, MARGIN, seed=seed, threads=1, **options) for seed in range(100)]
        assert failure_probability(margin, MARGIN, seed=0, threads=3, **options) == results[0]
    assert np.mean([covers(result, NORMAL.sf(2.5)) for result in results]) == pytest.approx(0.9, abs=0.07)
    assert max(result.samples for result in results) <= 20_000
    with pytest.warns(sr.ConvergenceWarning, match="reached no failure"):
        assert failure_probability(lambda x: 1 + x * x, {"x": NORMAL}, **options).interval[1] > 0


@pytest.mark.parametrize("method", ["importance", "subset"])
@pytest.mark.parametrize(
    ("count", "step"), [(stats.bernoulli(1e-4), 110), (stats.poisson(0.02), 50), (stats.binom(8, 0.1), 12)]
)
def test_discrete_variables(method, count, step):
    exact = sum(count.pmf(n) * NORMAL.sf((120 - step * n) / 20) for n in range(20))
    variables = {"R": stats.norm(300, 20), "n": count}
    result = failure_probability(lambda R, n: R - 180 - step * n, variables, method=method, seed=1)
    assert result.converged and result.pf == pytest.approx(exact, rel=0.08)


def test_correlated_discrete_variables():
    coin = stats.bernoulli(0.3)
    options = {"correlation": {("a", "b"): 0.8}, "samples": 4_000_000, "seed": 1}
    both = failure_probability(lambda a, b: 1.5 - a - b, {"a": coin, "b": coin}, **options)
    assert both.pf == pytest.approx(0.09 + 0.8 * 0.21, abs=7e-4)
    drawn = Variables({"a": stats.gumbel_r(), "b": stats.poisson(1)}, {("a", "b"): 0.8}).draw(1, 0, 1_000_000)
    assert np.corrcoef(drawn["a"], drawn["b"])[0, 1] == pytest.approx(0.8, abs=2e-3)


@pytest.mark.parametrize(
    "law",
    [
        stats.poisson(3),
        stats.pearson3(0.7),
        stats.rice(2),
        stats.f(8, 30),
        stats.truncnorm(-1, 9),
        stats.nbinom(3, 0.4),
    ],
    ids=lambda law: law.dist.name,
)
def test_far_tails(law):
    z = np.linspace(-30, 30, 601)
    values = Variables({"x": law}, {}).from_normal({"x": z})["x"]
    assert np.isfinite(values).all() and (np.diff(values) >= -1e-12).all()
    if hasattr(law, "pdf") and law.dist.name != "truncnorm":
        beyond = integrate.quad(law.pdf, values[380], np.inf, epsabs=0, epsrel=1e-8)[0]
        assert beyond / NORMAL.sf(8) == pytest.approx(1, rel=0.01)
    level = law.isf(1e-5) + 1e-9
    result = failure_probability(lambda x: level - x, {"x": law}, method="importance", seed=1)
    assert result.invalid == 0 and result.pf == pytest.approx(law.sf(level), rel=0.05)


@pytest.mark.skipif(not hasattr(stats, "Binomial"), reason="needs SciPy 1.16")
def test_scipys_newer_distributions():
    def pf(**variables):
        return failure_probability(margin, variables, seed=1, samples=100_000).pf

    assert pf(strength=stats.Normal(mu=10, sigma=1.2), load=stats.Uniform(a=0, b=9)) == pf(
        strength=stats.norm(10, 1.2), load=stats.uniform(0, 9)
    )
    assert pf(strength=4.5, load=stats.Binomial(n=9, p=0.2)) == pf(strength=4.5, load=stats.binom(9, 0.2))
    assert pf(strength=3, load=stats.exp(stats.Normal())) == pf(strength=3, load=stats.lognorm(1))


def test_seeds_of_numpy_and_masked_margins():
    for make in (np.random.default_rng, np.random.SeedSequence):
        first, second = (failure_probability(margin, MARGIN, seed=make(5)) for _ in range(2))
        assert first == second == failure_probability(margin, MARGIN, seed=first.seed)
    with pytest.warns(sr.RangeWarning, match="gave NaN"):
        result = failure_probability(lambda x: np.ma.sqrt(x + 2) + 1, {"x": NORMAL}, seed=1)
    assert result.pf == pytest.approx(NORMAL.sf(2), rel=0.03)


def _with_gap(low, high, filler):
    """Of a margin that alone fails with a probability of 1e-10, in another direction."""
    return lambda x, y: np.where((low < y) & (y < high), filler, 6.36 - x)


@pytest.mark.parametrize("method", ["importance", "form", "subset"])
@pytest.mark.parametrize("filler", [np.nan, -1.0])
@pytest.mark.parametrize(("low", "high"), [(2.75, np.inf), (-np.inf, -4.5), (2, 2.05), (-3.5, -3.3)])
def test_a_likelier_region_of_impossible_samples_is_counted_or_the_run_says_it_is_unsure(method, filler, low, high):
    with warnings.catch_warnings(record=True) as heard:
        warnings.simplefilter("always")
        result = sr.reliability.failure_probability(
            _with_gap(low, high, filler), {"x": stats.norm(), "y": stats.norm()}, method=method, seed=1, samples=50_000
        )
    if result.converged or (method == "importance" and np.isinf(high - low)):
        assert result.pf == pytest.approx(stats.norm.sf(low) - stats.norm.sf(high), rel=0.2)
    assert result.converged != any(warning.category is sr.ConvergenceWarning for warning in heard)


def test_importance_sampling_counts_impossible_shapes():
    variables = {"D": stats.norm(20, 0.1), "d": 19.725, "r": 1, "amplitude": stats.norm(60, 5), "strength": 135}
    part = sr.reliability.NotchedPart(sr.GroovedBar, "torsion", sr.fatigue.Peterson(0.1))
    with pytest.warns(sr.RangeWarning):
        result = sr.reliability.failure_probability(part, variables, method="importance", seed=0)
    assert result.converged and result.pf == pytest.approx(stats.norm.sf(2.75), rel=0.05)


def test_the_private_names_of_a_users_limit_state_are_its_own():
    class Beam:
        _signature = "checked by A. B."

        def _margin(self, load):
            return 2 - load

        def __call__(self, load):
            return self._margin(load)

    found = sr.reliability.failure_probability(Beam(), {"load": stats.norm()}, method="form", seed=1)
    assert found.beta == pytest.approx(2, rel=1e-4)
