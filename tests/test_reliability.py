import warnings

import numpy as np
import pytest
import stressraiser as sr
from scipy import integrate, stats
from stressraiser import _core
from stressraiser.reliability import NotchedPart, failure_probability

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
