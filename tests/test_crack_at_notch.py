import math
import pickle

import numpy as np
import pandas as pd
import pytest
import stressraiser as sr
from references import notch_crack_rows
from stressraiser import crack
from stressraiser.crack import AtNotch
from stressraiser.crack._root import root_of

EDGE = 1.1215222552  # Koiter
BAR = sr.GroovedBar(15, 10, 1)


def solved(body, load, **options):
    return crack.solve(body, load, tol=1e-4, **options).deepest


@sr.family
def Step(D, d, r):
    corners = [(-4 * D, 0), (-4 * D, d / 2), (0, d / 2, r), (0, D / 2), (4 * D, D / 2), (4 * D, 0)]
    return sr.Profile(sr.Profile.polygon(corners), "round")


@pytest.mark.parametrize(("body", "load", "expected"), notch_crack_rows(), ids=str)
def test_finite_element_values(body, load, expected):
    assert solved(body, load) == pytest.approx(expected, rel=5e-4)
    assert crack.sif(body, load) == pytest.approx(expected, rel=5e-3)


@pytest.mark.parametrize("depth", [1e-5, 1e-12])
@pytest.mark.parametrize(
    ("shape", "load"),
    [
        (BAR, "bending"), (BAR, "torsion"), (sr.ShoulderedTube(15, 10, 1, 6), "tension"),
        (sr.HoledPlate(20, 4), "tension"), (sr.HalfPlaneNotch(1, 0.5), "tension"),
        (sr.ShoulderedPlate(15, 10, 1), "antiplane"), (Step(15, 10, 1), "torsion"),
    ],
    ids=str,
)  # fmt: skip
def test_a_short_crack_feels_the_peak_stress(shape, load, depth):
    limit = (1 if load in ("torsion", "antiplane") else EDGE) * sr.solve(shape, load).kt * math.sqrt(math.pi * depth)
    assert crack.solve(AtNotch(shape, depth), load).deepest == pytest.approx(limit, rel=5e-4)


def test_a_long_crack_is_the_plain_one_of_the_total_depth():
    assert solved(AtNotch(sr.HoledPlate(20, 0.2), 4.9), "tension") == pytest.approx(
        crack.sif(crack.Through(5, 20), "tension", stress=19.8 / 20), rel=1e-3
    )
    assert solved(AtNotch(sr.EdgeNotchedPlate(10, 9.5, 0.2), 3.5), "bending") == pytest.approx(
        crack.sif(crack.Edge(4, 10), "bending", stress=0.95**2), rel=2e-4
    )
    assert solved(AtNotch(sr.HalfPlaneNotch(1, 0.5), 9), "tension") == pytest.approx(
        EDGE * math.sqrt(10 * math.pi), rel=2e-4
    )


@pytest.mark.parametrize(("load", "factor"), [("tension", 1 / 2), ("bending", 3 / 8), ("torsion", 3 / 8)])
def test_a_very_deep_ring_crack_meets_the_exact_limit(load, factor):
    left = 0.01
    net_stress = (5 / left) ** (2 if load == "tension" else 3)
    assert solved(AtNotch(BAR, 5 - left), load) == pytest.approx(factor * net_stress * math.sqrt(math.pi * left), 1e-3)


def test_two_cracks_at_a_hole_in_an_infinite_plate():
    hole = sr.Profile(None, "flat", holes=[[sr.Arc((1, 0), (-1, 0), 1), sr.Arc((-1, 0), (1, 0), 1)]])
    depths = np.array([0.2, 1.0])
    newman = np.array([2.41, 1.472]) * np.sqrt(np.pi * depths)  # Newman (1971)
    assert solved(AtNotch(hole, depths), "tension") == pytest.approx(newman, rel=5e-3)
    assert crack.sif(AtNotch(hole, depths), "tension") == pytest.approx(newman, rel=5e-3)


def test_the_uncracked_stress_on_the_flanks_gives_the_same_k():
    field = sr.solve(BAR, "tension", tol=1e-6)

    def stress(y):
        return field.stress(np.stack([0 * y, 5 - y], axis=-1)).xx

    for body in (AtNotch(BAR, 0.7), AtNotch(BAR, 1e-6)):
        assert solved(body, stress) == pytest.approx(solved(body, "tension"), rel=2e-4)
        assert crack.sif(body, stress) == pytest.approx(solved(body, "tension"), rel=2e-3)


# From tools/shoulder_finite_elements.py, by the change of compliance: the depth, and K along the normal and across.
@pytest.mark.parametrize(("depth", "normal", "across"), [(0.5, 2.1999, 2.4143), (5.0, 4.0377, 5.9478)])
def test_a_ring_crack_at_a_sharp_shoulder_takes_the_worse_path(depth, normal, across):
    body = AtNotch(sr.ShoulderedBar(40, 30, 0), depth)
    paths = root_of(body.shape, "tension", 0.3).paths
    assert [path.intensity(depth, 0.3, 1e-4)[0] for path in paths] == pytest.approx([normal, across], rel=2e-4)
    assert (solved(body, "tension"), crack.sif(body, "tension")) == pytest.approx([max(normal, across)] * 2, rel=1e-3)


@pytest.mark.parametrize("load", ["tension", "bending", "torsion"])
@pytest.mark.parametrize("radius", [0, 0.05, 1.5])
def test_a_shoulder_does_not_shield_a_ring_crack(radius, load):
    plain = sr.corner.solve(sr.GroovedBar(30, 20, 0, 0), load, stress=1.5 ** (2 if load == "tension" else 3))
    # A fillet's peak lies a little above the plain surface, which leaves a little more section.
    assert 0.99 < crack.sif(AtNotch(sr.ShoulderedBar(40, 30, radius), 5), load) / max(plain.K1, plain.K3) < 1.07


def test_a_function_takes_the_path_that_tension_does():
    for depth in (0.1, 5):
        body = AtNotch(sr.ShoulderedBar(40, 30, 1.5), depth)
        assert crack.sif(body, lambda y: 9 - y) == pytest.approx(-solved(body, lambda y: y - 9), rel=2e-3)


def test_a_sharp_notch_has_williams_power():
    depths = np.array([1e-4, 1e-3])
    short, long = solved(AtNotch(sr.GroovedBar(15, 10, 0, 90), depths), "tension")
    assert math.log10(long / short) == pytest.approx(sr.corner.exponents(90)[0] - 0.5, abs=2e-4)


@pytest.mark.parametrize("shape", [BAR, Step(15, 10, 1)], ids=str)
def test_a_fit_over_depth_follows_the_solver(shape):
    depths = np.geomspace(1e-3, 4, 5000)
    found = crack.sif(AtNotch(shape, depths), "torsion", stress=3)
    assert found[::713] == pytest.approx(solved(AtNotch(shape, depths[::713]), "torsion", stress=3), rel=1e-3)
    assert (np.diff(found) > 0).all()


def test_a_fit_over_depth_and_radius():
    radii, depths = np.random.default_rng(0).uniform([0.8, 0.1], [1.2, 0.5], (10_000, 2)).T
    found = crack.sif(AtNotch(sr.GroovedBar(15, 10, radii), depths), "tension")
    assert found[:5] == pytest.approx(solved(AtNotch(sr.GroovedBar(15, 10, radii[:5]), depths[:5]), "tension"), 1e-3)


@pytest.mark.parametrize(
    ("shape", "load"), [(sr.ShoulderedBar(40, 30, 2), "bending"), (sr.NotchedPlate(15, 10, 2), "tension")], ids=str
)
def test_a_semi_ellipse(shape, load):
    phi, kt = [25, 60, 90], sr.solve(shape, load).kt
    tiny = crack.sif(crack.Plate(1e-5, 2e-5, math.inf), "tension", phi=phi, stress=kt)
    assert crack.sif(AtNotch(shape, 1e-5, 2e-5), load, phi=phi) == pytest.approx(tiny, rel=5e-3)
    body = AtNotch(shape, 0.5, 1)
    assert crack.sif(body, load, phi=phi) == pytest.approx(crack.solve(body, load).K(phi), rel=0.01)
    with pytest.warns(sr.RangeWarning, match="radius of the root"):
        crack.sif(AtNotch(type(shape)(*shape._values[:2], 0.25), 3, 4), load)


@pytest.mark.parametrize("slenderness", [1, 4])
def test_a_semi_ellipse_at_a_hole_meets_the_three_dimensional_solver(slenderness):
    def kirsch(y):
        return 1 + 0.5 / (1 + y) ** 2 + 1.5 / (1 + y) ** 4

    phi, sizes = [20, 50, 90], (0.25, 0.25 * slenderness)
    exact = crack.solve(crack.PipeAxial(*sizes, 12, 1), kirsch).K(phi)
    assert crack.sif(AtNotch(sr.HoledPlate(400, 2), *sizes), "tension", phi=phi) == pytest.approx(exact, rel=0.025)


@pytest.mark.parametrize("shape", [sr.ShoulderedBar(40, 30, 1.5), sr.GroovedBar(40, 30, 1.5)], ids=str)
def test_a_semi_ellipse_that_has_outgrown_its_notch_feels_the_whole_section(shape):
    plain = crack.sif(crack.Bar(12, 60, 30), "bending")
    assert crack.sif(AtNotch(shape, 12, 60), "bending") == pytest.approx(plain, rel=0.02)
    assert crack.solve(AtNotch(shape, 12, 60), "bending").deepest == pytest.approx(plain, rel=0.02)


def test_a_longer_semi_ellipse_nears_the_through_crack():
    plate = sr.NotchedPlate(60, 40, 1)
    shares = crack.sif(AtNotch(plate, 0.1, [0.1, 0.3, 1]), "tension") / crack.sif(AtNotch(plate, 0.1), "tension")
    assert (np.diff(shares) > 0).all() and 0.95 < shares[-1] < 1


def test_arrays_labels_and_pickles():
    bodies = AtNotch(sr.GroovedBar(15, pd.Series([10, 16, 10, 10], list("abcd")), 1, invalid="nan"), [1, 1, 6, np.nan])
    found = crack.sif(pickle.loads(pickle.dumps(bodies)), "tension")
    assert found.isna().to_dict() == {"a": False, "b": True, "c": True, "d": True}
    assert (
        pickle.loads(pickle.dumps(AtNotch(BAR, 1, 2)))
        == AtNotch(BAR, 1, 2)
        != AtNotch(sr.NotchedPlate(15, 10, 1), 1, 2)
    )
    mixed = crack.sif(AtNotch(BAR, 0.2, [0.3, math.inf]), "tension")
    assert mixed == pytest.approx([crack.sif(AtNotch(BAR, 0.2, c), "tension") for c in (0.3, math.inf)], rel=1e-12)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: AtNotch(BAR, 5), sr.GeometryError, "less than the ligament under the root, 5"),
        (lambda: AtNotch(sr.GroovedTube(15, 10, 1, 8), [0.5, 1.1]), sr.GeometryError, "index 1"),
        (lambda: crack.sif(AtNotch(sr.GroovedBar(15, [10, 2], 1), 2), "tension"), sr.GeometryError, "index 1"),
        (lambda: AtNotch(BAR, -1), sr.GeometryError, "depth must be positive"),
        (lambda: AtNotch("bar", 1), TypeError, "AtNotch takes"),
        (lambda: crack.sif(AtNotch(BAR, 0.1, 0.1), "torsion"), ValueError, "modes II and III"),
        (lambda: crack.sif(AtNotch(sr.NotchedPlate(15, 10, 1), 1), "torsion"), ValueError, "torsion"),
        (lambda: crack.sif(AtNotch(BAR, 1), "tension", method="newman_raju"), ValueError, "use 'fitted'"),
        (lambda: crack.sif(AtNotch(sr.GroovedBar(15, 10, 0), 0.1, 0.1), "tension"), ValueError, "rounded root"),
        (lambda: crack.solve(AtNotch(sr.GroovedBar(15, 10, 0), 1e-9), "tension"), ValueError, "solver's limit"),
    ],
)
def test_bad_input(call, error, message):
    with pytest.raises(error, match=message):
        call()
