import numpy as np
import pytest
import stressraiser as sr
from hypothesis import given
from hypothesis import strategies as st
from references import kt_rows
from report_kt import fresh_errors, random_shapes
from stressraiser._formulas.cases import CASES
from stressraiser._formulas.tables import TABLE

cases = st.sampled_from(CASES)
depths, radii = (st.floats(np.log(low), np.log(high)).map(np.exp) for low, high in ((0.0021, 48), (0.00041, 49)))
angles = st.floats(0, 150)
beyond_range = pytest.mark.filterwarnings("ignore::stressraiser.RangeWarning")


def part(case, depth, radius, angle=60.0, scale=1.0):
    return case.kind(scale * (2 + 2 * depth), scale * 2, scale * radius, *[angle] * case.has_angle)


@pytest.mark.parametrize(("name", "limit"), [("kt_grid", 2e-4), ("kt_random", 5e-4)])
def test_every_finite_element_value(name, limit):
    rows = kt_rows(name)
    np.testing.assert_allclose(
        [sr.kt(row.geometry, row.load, nu=row.nu) for row in rows], [row.kt for row in rows], rtol=limit
    )


@pytest.mark.parametrize("case", CASES, ids=str)
def test_new_solves(case):
    kt_error, gradient_error = fresh_errors(case, 20, seed=100)
    assert kt_error < 5e-4 and gradient_error < 5e-3


@given(cases, depths, radii, angles, st.floats(-30, 30))
def test_scale_invariance(case, depth, radius, angle, exponent):
    small, large = part(case, depth, radius, angle), part(case, depth, radius, angle, 10**exponent)
    assert sr.kt(large, case.load) == pytest.approx(sr.kt(small, case.load), rel=1e-11)
    assert sr.stress_gradient(large, case.load) * 10**exponent == pytest.approx(
        sr.stress_gradient(small, case.load), rel=1e-11
    )


@beyond_range
@given(cases, st.floats(-12, 8).map(np.exp), angles)
def test_kt_falls_with_the_radius_far_beyond_the_range(case, depth, angle):
    values = sr.kt(part(case, depth, np.geomspace(1e-9, 1e5, 2000), angle), case.load)
    assert (np.diff(values) < 0).all() and values[-1] > 1


@beyond_range
@pytest.mark.parametrize("case", CASES, ids=str)
def test_asymptotes(case):
    assert sr.kt(part(case, 1, 1e9), case.load) == pytest.approx(1, abs=1e-8)
    assert sr.kt(part(case, 1e-12, 1), case.load) == pytest.approx(1, abs=1e-5)
    for angle in (0, 90, 150) if case.has_angle else (90,):
        power = sr.corner.exponents(angle)[2 if case.load == "torsion" else 0]
        sharp, sharper = sr.kt(part(case, 1, np.array([1e-14, 1e-15]), angle), case.load)
        assert np.log10(sharper / sharp) == pytest.approx(1 - power, abs=2e-3)


@beyond_range
@pytest.mark.parametrize("case", CASES, ids=str)
def test_beyond_the_range_kt_stays_near_the_solver(case):
    for depth, radius in ((0.5, 2e-5), (1e-4, 1e-5), (1e-4, 0.01), (1, 500), (200, 0.1)):
        shape = part(case, depth, radius)
        assert sr.kt(shape, case.load) == pytest.approx(sr.solve(shape, case.load, tol=1e-3).kt, rel=0.04)


@beyond_range
@given(cases, depths, radii, angles)
def test_the_slope_is_continuous_across_knots_and_edges(case, depth, radius, angle):
    sweep = np.exp(np.arange(-12, 8, 1e-3))
    for shapes in (part(case, depth, sweep, angle), part(case, sweep, radius, angle)):
        slopes = np.diff(np.log(sr.kt(shapes, case.load))) / 1e-3
        assert np.abs(np.diff(slopes)).max() < 1e-3


@pytest.mark.parametrize("case", CASES, ids=str)
def test_scalar_and_array_angles_and_nu_agree(case):
    shapes, _ = random_shapes(case, 5000, 1)
    ones = np.ones(5000)
    results = [
        sr.kt(case.kind(shapes.D, 2, shapes.r, *[angle] * case.has_angle), case.load, nu=nu)
        for angle in (77.0, 77 * ones)
        for nu in (0.21, 0.21 * ones)
    ]
    np.testing.assert_allclose(results[1:], [results[0]] * 3, rtol=1e-12)


def test_one_warning_a_call_at_the_callers_line():
    with pytest.warns(sr.RangeWarning, match="2 of 3 shapes") as heard:
        sr.kt(sr.GroovedBar(15, 10, [1e-4, 1, 1e4]), "tension")
    assert len(heard) == 1 and heard[0].filename == __file__
    with pytest.warns(sr.RangeWarning, match="the shape is outside"):
        sr.kt(sr.GroovedBar(15, 10, 1e-4), "tension")


@pytest.mark.parametrize(
    ("shape", "load", "options", "message"),
    [
        (sr.GroovedBar(15, 10, 1), "shear", {}, "unknown load 'shear'"),
        (sr.GroovedBar(15, 10, 1), ["tension"], {}, "unknown load"),
        (sr.GroovedBar(15, 10, 1), "tension", {"method": "roark"}, "unknown method 'roark'"),
        (sr.NotchedPlate(15, 10, 1), "torsion", {}, "torsion is for round bars"),
        (sr.GroovedBar(15, 10, 1, 90), "tension", {"method": "noda"}, "angle must be 60.*fitted"),
        (sr.GroovedBar(15, 10, 1, [60, 160, 170]), "tension", {}, r"0 to 150.*solve.*index 1 \(2 of 3"),
        (sr.GroovedBar(15, 10, 1, 160), "tension", {}, "0 to 150"),
        (sr.GroovedBar(15, 10, 1), "tension", {"method": "noda", "nu": 0.25}, "nu must be 0.3"),
        (sr.GroovedBar(15, 10, 1), "tension", {"nu": 0.5}, "0.1 to 0.45"),
        (sr.GroovedBar(15, 10, 1), "torsion", {"nu": 0.7}, "at most 0.5"),
        (sr.ShoulderedPlate(15, 10, 1), "bending", {"method": "noda"}, "does not cover.*fitted"),
        (sr.GroovedBar(15, 10, 1), "bending", {"method": "peterson"}, "does not cover"),
        (sr.NotchedPlate(15, 10, 1), "bending", {"method": "din743"}, "does not cover"),
        (sr.EdgeNotchedPlate(15, 10, 1), "bending", {"method": "noda"}, "does not cover.*fitted"),
        (sr.GroovedBar(15, 10, 1), "tension", {"threads": 0}, "threads must be at least 1"),
    ],
)
def test_what_a_method_does_not_cover(shape, load, options, message):
    for _ in range(2):
        with pytest.raises(ValueError, match=message):
            sr.kt(shape, load, **options)


@pytest.mark.parametrize(
    ("kind", "method", "expected"),
    [
        (sr.ShoulderedBar, "peterson", [1.860, 1.743, 1.413]),
        (sr.GroovedBar, "din743", [2.440, 2.071, 1.555]),
        (sr.ShoulderedBar, "din743", [1.892, 1.720, 1.380]),
    ],
)
def test_handbook_examples(kind, method, expected):
    found = [sr.kt(kind(15, 10, 1), load, method=method) for load in ("tension", "bending", "torsion")]
    assert found == pytest.approx(expected, abs=6e-4)
    with pytest.warns(sr.RangeWarning):
        sr.kt(kind(15, 10, 0.01), "tension", method=method)


@given(cases, depths, radii, angles)
def test_radius_for_inverts_kt(case, depth, radius, angle):
    shape = part(case, depth, radius, angle)
    found = sr.radius_for(
        case.kind, case.load, sr.kt(shape, case.load), D=shape.D, d=2, angle=angle if case.has_angle else None
    )
    assert found == pytest.approx(radius, rel=1e-8)


def test_radius_for_arrays_and_impossible_targets():
    radii = sr.radius_for(sr.ShoulderedBar, "bending", [[1.5], [2], [np.nan]], D=[12, 15], d=10)
    np.testing.assert_allclose(
        sr.kt(sr.ShoulderedBar([12, 15], 10, radii), "bending"), [[1.5] * 2, [2] * 2, [np.nan] * 2]
    )
    with pytest.raises(ValueError, match=r"must exceed 1.*index 1"):
        sr.radius_for(sr.ShoulderedBar, "bending", [2, 1], D=15, d=10)
    with pytest.raises(ValueError, match="must be reached by a radius"):
        sr.radius_for(sr.ShoulderedBar, "bending", 1e9, D=15, d=10)
    with pytest.warns(sr.RangeWarning):
        sr.radius_for(sr.ShoulderedBar, "bending", 100, D=15, d=10)


def test_stresses_from_loads():
    bar = sr.ShoulderedBar(30, 20, 2)
    nominal = sr.nominal_stress(bar, force=100 * np.pi * 10, moment=-250 * np.pi * 30, torque=500 * np.pi * 15)
    assert (nominal.tension, nominal.bending, nominal.torsion) == pytest.approx((10, -30, 15))
    assert (nominal.principal, nominal.von_mises) == pytest.approx((45, np.sqrt(1600 + 675)))
    peak = sr.peak_stress(bar, moment=[0, 250 * np.pi * 30])
    assert peak.principal == pytest.approx([0, 30 * sr.kt(bar, "bending")])
    plate = sr.NotchedPlate(30, 20, 2)
    assert sr.nominal_stress(plate, force=600, moment=400, thickness=3).normal == pytest.approx(12)
    with pytest.raises(ValueError, match="thickness"):
        sr.peak_stress(plate, force=1)
    with pytest.raises(ValueError, match="torsion is for round"):
        sr.peak_stress(plate, torque=1, thickness=1)


@pytest.mark.parametrize(("suffix", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")])
def test_chart(tmp_path, suffix, start):
    bar, path = sr.ShoulderedBar(15, 10, 1), tmp_path / f"chart.{suffix}"
    ax = sr.chart(bar, "bending", ratios=[2], title=r"costs $5 \or$ 6", path=path)
    assert path.read_bytes().startswith(start) and list(tmp_path.iterdir()) == [path]
    radii, values = ax.lines[0].get_data()
    np.testing.assert_allclose(values, sr.kt(sr.ShoulderedBar(2, 1, radii), "bending"))
    assert ax.lines[-1].get_xydata()[0] == pytest.approx([0.1, sr.kt(bar, "bending")])


def test_tables_are_small():
    assert TABLE.path.stat().st_size < 5e6


def test_the_signed_stress_of_a_history_keeps_its_ranges():
    shaft, wave = sr.ShoulderedBar(40, 30, 1.5), np.sin(np.linspace(0, 4 * np.pi, 41))
    bent = sr.peak_stress(shaft, force=5e3, moment=3e5 * wave)
    nominal = 32 * 3e5 / (np.pi * 30**3)
    assert np.ptp(bent.signed()) == pytest.approx(2 * nominal * sr.kt(shaft, "bending"))
    assert bent.signed(1) + bent.signed(-1) == pytest.approx(2 * bent.tension)
    in_phase = sr.peak_stress(shaft, moment=3e5 * wave, torque=-4e5 * wave)
    assert in_phase.signed() == pytest.approx(np.sign(wave) * in_phase.von_mises)
    # A steady load neither hides a reversing one, as the sign of the axial stress would, nor adds to its range.
    twisted = sr.peak_stress(shaft, force=9e4, torque=1e5 * wave)
    assert twisted.signed() == pytest.approx(3**0.5 * twisted.torsion, abs=1e-9)
    assert sr.peak_stress(shaft, moment=3e5 * wave, torque=4e5).signed() == pytest.approx(bent.bending, abs=1e-9)
    one = sr.peak_stress(shaft, force=-5e3, torque=1e5)
    assert one.signed() == pytest.approx(-one.von_mises)
    with pytest.raises(ValueError, match="one history"):
        sr.peak_stress(shaft, torque=[wave, wave]).signed()
    with pytest.raises(ValueError, match="cross hole"):
        sr.peak_stress(sr.CrossHoledBar(40, 8), torque=wave).signed()
