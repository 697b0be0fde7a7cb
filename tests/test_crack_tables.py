"""Method "fitted", and the straight cracks in strips."""

import math

import numpy as np
import pandas as pd
import pytest
import stressraiser as sr
from hypothesis import given
from hypothesis import strategies as st
from random_cracks import BODIES, front_angles, loads_of, random_crack
from references import crack_rows
from scipy.integrate import quad
from stressraiser import crack

EDGE = 1.1215222552  # Koiter


@pytest.mark.parametrize("row", crack_rows(), ids=lambda row: f"{row.crack} {row.load}")
def test_finite_element_values(row):
    factor = crack.sif(row.crack, row.load) / math.sqrt(math.pi * row.crack.depth)
    assert factor == pytest.approx(row.factor, rel=0.01)


@pytest.mark.parametrize("name", BODIES)
def test_the_whole_front_follows_the_solver(name):
    body, nu = random_crack(name, np.random.default_rng(5))
    loads = loads_of(body)
    for load, found in zip(loads, crack.solve(body, loads, nu=nu, tol=1e-3), strict=True):
        phi = front_angles(found)
        expected = found.K(phi)
        np.testing.assert_allclose(crack.sif(body, load, phi=phi, nu=nu), expected, atol=5e-3 * np.abs(expected).max())


@pytest.mark.parametrize("intensity", [crack.sif, lambda *case: crack.solve(*case, tol=1e-4).deepest])
def test_strips_meet_the_known_values(intensity):
    def factor(body, load):
        return intensity(body, load) / math.sqrt(math.pi * body._values[0])

    assert factor(crack.Edge(3), "tension") == pytest.approx(EDGE, rel=1e-4)
    assert factor(crack.Edge(3), lambda y: y / 3) == pytest.approx(0.6829, rel=2e-4)  # Hartranft and Sih
    assert factor(crack.Through(3), "tension") == pytest.approx(1, rel=1e-4)
    # Kaya and Erdogan; Isida
    assert [factor(crack.Edge(1, 2), load) for load in ("tension", "bending")] == pytest.approx([2.8246, 1.4972], 1e-4)
    assert [factor(crack.Through(a, 2), "tension") for a in (0.5, 0.8)] == pytest.approx([1.1867, 1.8160], rel=1e-4)


def test_each_tip_of_a_through_crack_meets_the_weight_function():
    def stress(y):
        return np.exp(y) - 2 * y

    exact = [quad(lambda y, s=s: stress(s * y), -2, 2, weight="alg", wvar=(0.5, -0.5))[0] for s in (1, -1)]
    exact = np.divide(exact, math.sqrt(2 * math.pi))
    assert crack.solve(crack.Through(2), stress, tol=1e-4).K([90, 270]) == pytest.approx(exact, rel=1e-4)
    assert crack.sif(crack.Through(2), stress, phi=[90, 270]) == pytest.approx(exact, rel=3e-4)


def test_a_function_on_an_embedded_crack_meets_the_exact_linear_case():
    body, phi = crack.Embedded(2, 5), np.linspace(0, 360, 25)
    exact = crack.sif(body, "tension", phi=phi) + 3 * crack.sif(body, "bending", phi=phi)
    np.testing.assert_allclose(crack.sif(body, lambda y: 1 + 1.5 * y, phi=phi), exact, atol=3e-3 * exact.max())


@pytest.mark.parametrize("load", ["three_point", "four_point"])
def test_bend_specimens(load):
    body = crack.Plate(0.9, 1.1, 3, 4)
    assert crack.sif(body, load) == pytest.approx(crack.solve(body, load, tol=2e-3).deepest, rel=5e-3)


@pytest.mark.filterwarnings("ignore::stressraiser.RangeWarning")
def test_whatever_a_published_formula_answers_the_default_answers_too():
    a, slender, bore, room = 10 ** np.random.default_rng(0).uniform([-6, -3, -3, -4], [0, 3, 5, 3], (2000, 4)).T
    c = a * slender
    for body, load, method in (
        (crack.Plate(a, c, 1, 2 * c * (1 + room)), "tension", "newman_raju"),
        (crack.Plate(a, c, math.inf), "four_point", "mori"),
        (crack.PipeAxial(a, c, 1, bore), "pressure", "mori"),
        (crack.PipeCircumferential(a, c, 1, bore), "bending", "mori"),
        (crack.BarEmbedded(a, c, 2, 1 / (1 + room), invalid="nan"), "bending", "mori"),
    ):
        assert np.isfinite(crack.sif(body, load)[np.isfinite(crack.sif(body, load, method=method))]).all()


def test_a_wild_stress_points_to_the_solver():
    with pytest.warns(sr.RangeWarning, match=r"1 of 2 cracks .* use crack\.solve"):
        crack.sif(crack.Plate([0.1, 5], [0.1, 5], 10), lambda y: np.cos(8 * y))


def test_arrays_keep_their_labels_and_their_gaps():
    bodies = crack.Plate(pd.Series([1, np.nan, 20, 2], list("abcd")), 2, 10, invalid="nan")
    for load in ("tension", lambda y: 1 - y):
        found = crack.sif(bodies, load)
        assert found.isna().to_dict() == {"a": False, "b": True, "c": True, "d": False}
        assert found["d"] == pytest.approx(crack.sif(crack.Plate(2, 2, 10), load), rel=1e-8)


def test_one_nu_and_an_array_of_them_agree():
    body = crack.PipeCircumferential(0.5, 1, 1, 4)
    singly = [crack.sif(body, "bending", phi=30, nu=nu) for nu in (0.15, 0.3, 0.4)]
    assert crack.sif(body, "bending", phi=30, nu=[0.15, 0.3, 0.4]) == pytest.approx(singly, rel=1e-10)


def test_beyond_the_end_of_a_bars_front():
    with pytest.warns(sr.RangeWarning, match="outside the body"):
        assert np.isnan(crack.sif(crack.Bar(1, 1, 4), "tension", phi=[0, 20])).tolist() == [True, False]


@given(st.floats(0.1, 2), st.floats(20, 160))
def test_a_tiny_crack_feels_no_body(ratio, phi):
    a, c = 1e-5, 1e-5 / ratio
    flat = crack.sif(crack.Plate(a, c, math.inf), "tension", phi=[phi, 20, 90])
    for body in (crack.Bar(a, c, 2), crack.PipeCircumferential(a, c, 1, 5)):
        assert crack.sif(body, "tension", phi=phi) == pytest.approx(flat[0], abs=6e-3 * flat.max())
    alone = crack.sif(crack.Embedded(a, c), "tension", phi=phi)
    assert crack.sif(crack.BarEmbedded(a, c, 2, 0.5), "tension", phi=phi) == pytest.approx(alone, rel=3e-3)


@given(st.floats(0.1, 2), st.floats(0, 180))
def test_k_rises_as_the_plate_thins_or_narrows(ratio, phi):
    thinner = crack.sif(crack.Plate(1, 1 / ratio, [20, 2, 1.25]), "tension", phi=phi)
    narrower = crack.sif(crack.Plate(1, 1 / ratio, 2, np.array([50, 3.5, 2.5]) / ratio), "tension", phi=phi)
    for values in (thinner, narrower):  # where the true K is nearly level, a step may be lost in the tables' error
        assert values[-1] > values[0] and (np.diff(values) > -2e-3 * values[0]).all()
