import numpy as np
import pytest
import stressraiser as sr
from references import kt_rows, read
from stressraiser import published
from stressraiser._formulas.cases import CASES
from stressraiser._shapes import NAMED

pytestmark = pytest.mark.filterwarnings("ignore::stressraiser.RangeWarning")
METHODS = {
    "dispatch": lambda part, load: sr.kt(part, load, method="noda"),
    "neuber": lambda part, load: sr.kt(part, load, method="neuber"),
    "compact": published.compact,
    "compact_appendix": lambda part, load: published.compact(part, load, appendix=True),
}


def grid(shape, load):
    rows = [row for row in kt_rows("kt_grid") if type(row.geometry) is NAMED[shape] and row.load == load]
    return NAMED[shape](*np.transpose([row.geometry._values for row in rows])), np.array([row.kt for row in rows])


@pytest.mark.parametrize("row", read("published_errors"), ids=lambda row: "-".join(list(row.values())[:3]))
def test_errors_against_finite_elements_are_the_listed_ones(row):
    parts, truth = grid(row["shape"], row["load"])
    errors = 100 * (METHODS[row["method"]](parts, row["load"]) / truth - 1)
    if (row["shape"], row["load"], row["method"]) == ("grooved-bar", "bending", "compact"):  # eq. 5-27 ends here
        errors = errors[2 * parts.r / parts.d >= 0.1]
    found = np.abs(errors).max(), np.sqrt(np.mean(errors**2)), errors.min(), errors.max()
    assert found == pytest.approx([row[name] for name in ("max", "rms", "low", "high")], abs=0.006)


@pytest.mark.parametrize("case", CASES[:9], ids=str)
def test_kernel_equals_the_printed_coefficients_of_the_rule_it_names(case):
    random = np.random.default_rng(1)
    parts = case.kind(1 / (1 - 10 ** random.uniform(-3, -0.005, 3000)), 1.0, 10 ** random.uniform(-4, 2.5, 3000))
    point = published._formulas._Point(case, parts)
    u, v = np.maximum(point.shallow() - 1, 1e-12), np.maximum(point.deep() - 1, 1e-12)
    bases = {"one": 1, "Kts": point.shallow(), "Ktd": point.deep()}
    rules = point.rules["dispatch"]
    expected = point._apply(
        rules,
        lambda rule: (
            1 + (u ** -rule["m"] + v ** -rule["m"]) ** (-1 / rule["m"]) if "m" in rule else bases[rule["base"]]
        ),
    )
    # As printed, Takahata's eq. 14 keeps only six digits.
    np.testing.assert_allclose(sr.kt(parts, case.load, method="noda"), np.maximum(expected, 1), rtol=2e-6)
    assert len(set(published.equation(parts, case.load))) >= len(rules) - 1


def test_equation_names():
    assert published.equation(sr.GroovedBar(15, 10, 0.1), "tension") == "Kts * 5-2"
    assert list(published.equation(sr.ShoulderedBar(15, 10, [1, np.nan]), "torsion")) == ["Kts * 29", ""]


@pytest.mark.parametrize("case", CASES[:9], ids=str)
def test_a_result_over_five_per_cent_high_always_warns(case):
    parts, truth = grid(*case)
    high = np.flatnonzero(sr.kt(parts, case.load, method="noda") > 1.05 * truth)
    sharpest = np.argmax((parts.D - parts.d) / parts.r)
    for i in [*high, sharpest]:
        with pytest.warns(sr.RangeWarning, match="30 % high"):
            sr.kt(case.kind(parts.D[i], parts.d[i], parts.r[i]), case.load, method="noda")


def test_hyperbolic_notches():
    for number in range(1, 7):
        assert published.hyperbolic_notch(f"3-{number}", 1e-9) == pytest.approx(1, abs=1e-8)
    assert published.hyperbolic_notch("3-7", 1e-9) == pytest.approx(1.6 / 1.3)  # shear in a plain bar
    slopes = [4 / np.pi, 8 / (3 * np.pi), 5.2 / (3.3 * np.pi), 1, 0.75, 3 / 8, 0.5]
    assert [published.hyperbolic_notch(f"3-{n}", 1e12) / 1e6 for n in range(1, 8)] == pytest.approx(slopes, rel=1e-5)
    rows = [row for row in read("takahata_2") if 0 < row["a_over_rho"] < np.inf]
    assert published.hyperbolic_notch("3-6", [row["a_over_rho"] for row in rows]) == pytest.approx(
        [row["kth"] for row in rows], abs=2e-4
    )


@pytest.mark.parametrize("angle", [0, 30, 60, 90])
def test_limits_at_other_angles_follow_the_solver(angle):
    for r in (0.5, 0.05):
        shallow = published.shallow_limit(sr.GroovedBar(12, 10, r, angle), "tension")
        assert shallow == pytest.approx(sr.solve(sr.HalfPlaneNotch(1, r, angle), "tension").kt, rel=0.01)
    deep = sr.GroovedBar(40, 2, 0.3, angle)
    assert published.deep_limit(deep, "tension") == pytest.approx(sr.solve(deep, "tension").kt, rel=0.01)


def test_angles_that_a_piece_does_not_cover():
    with pytest.raises(ValueError, match="angle must be 60"):
        published.deep_limit(sr.GroovedBar(15, 10, 1, 90), "bending")
    with pytest.warns(sr.RangeWarning, match="over 90"):
        published.shallow_limit(sr.GroovedBar(15, 10, 1, 120), "bending")
