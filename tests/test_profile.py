import contextlib

import numpy as np
import pytest
import stressraiser as sr
from stressraiser import Arc, EllipticalArc, Line, Profile

BLOCK = [(-5, 0), (5, 0), (5, 2), (-5, 2)]


def lines(*points):
    return [Line(start, end) for start, end in zip(points, points[1:], strict=False)]


@pytest.mark.parametrize("load", ["tension", "bending", "torsion"])
def test_a_drawn_bar_equals_the_standard_one(load):
    shoulder = Profile(
        Profile.polygon([(100, 0), (100, 15), (110, 15), (110, 10, 1), (112, 10), (112, 0)]), ends="long"
    )
    assert sr.solve(shoulder, load, tol=1e-6).kt == pytest.approx(
        sr.solve(sr.ShoulderedBar(30, 20, 1), load, tol=1e-6).kt, rel=2e-6
    )
    groove = Profile(
        [*lines((-1, 10), (-1, 15), (-2, 15), (-2, 0), (2, 0), (2, 15), (1, 15), (1, 10)), Arc((1, 10), (-1, 10), -1)],
        ends="long",
    )
    assert sr.solve(groove, load, tol=1e-6).kt == pytest.approx(
        sr.solve(sr.GroovedBar(30, 18, 1, 0), load, tol=1e-6).kt, rel=2e-6
    )


@pytest.mark.parametrize("load", ["tension", "bending", "antiplane"])
def test_a_drawn_plate_equals_the_standard_one(load):
    plate = Profile(
        Profile.polygon([(-9, 7), (9, 7), (9, 13), (1, 13), (1, 11, 1), (-1, 11, 1), (-1, 13), (-9, 13)]), "flat"
    )
    assert sr.solve(plate, load, tol=1e-6).kt == pytest.approx(
        sr.solve(sr.EdgeNotchedPlate(6, 4, 1, 0), load, tol=1e-6).kt, rel=2e-6
    )


def test_howlands_strip_with_a_hole():
    outline, hole = Profile.polygon(BLOCK), EllipticalArc((0.3, 1), 0.5, 0.5)
    assert sr.solve(Profile(outline, "flat", holes=[hole]), "tension").kt == pytest.approx(4.348 / 2, abs=1e-3)
    assert sr.solve(Profile(outline, "flat", holes=[hole], net_section=4), "tension").kt == pytest.approx(
        4.348, abs=2e-3
    )


@pytest.mark.parametrize("load", ["tension", "bending", "torsion"])
def test_tubes(load):
    assert sr.solve(Profile(Profile.polygon([(0, 8), (9, 8), (9, 10), (0, 10)])), load).kt == pytest.approx(1, rel=1e-4)
    corners = [(-9, 6), (9, 6), (9, 10), (1, 10), (1, 9, 1), (-1, 9, 1), (-1, 10), (-9, 10)]
    solution = sr.solve(Profile(Profile.polygon(corners), ends="long"), load)
    nodes, weights = np.polynomial.legendre.leggauss(30)
    y = 7.5 + 1.5 * nodes
    stress = solution.stress(np.c_[0 * y, y])
    nominal, lever = (1, y) if load == "tension" else (y / 9, y * y)
    assert weights @ ((stress.xz if load == "torsion" else stress.xx) * lever) == pytest.approx(
        weights @ (nominal * lever), rel=1e-5
    )


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Profile(lines(*BLOCK)), r"segment 2 of the outline \(Line\) leaves the loop open"),
        (lambda: Profile(Profile.polygon([(0, 1), (4, 3), (4, 1), (0, 3)])), "segment . .* crosses or touches segment"),
        (lambda: Profile(Profile.polygon([(0, -1), (4, -1), (4, 3), (0, 3)])), "segment 0 .* crosses the axis"),
        (
            lambda: Profile(Profile.polygon([(0, 0), (4, 0), (4, 3), (2, 3), (2, 2), (0, 2)])),
            r"segment 3 .* re-entrant .* \(2, 2\)",
        ),
        (lambda: Profile(Profile.polygon([(0, 1), (4, 1), (5, 3), (0, 3)])), "right end"),
        (
            lambda: Profile(Profile.polygon(BLOCK), "flat", holes=[EllipticalArc((0, 2), 1, 0.5)]),
            "crosses or touches .* hole 0",
        ),
        (lambda: Profile(Profile.polygon(BLOCK), "flat", holes=[EllipticalArc((0, 9), 1, 1)]), "hole 0 .* outside"),
        (
            lambda: Profile(None, "flat", holes=[EllipticalArc((0, 0), 1, 1), EllipticalArc((0, 0), 2, 2)]),
            "inside another",
        ),
        (lambda: Profile(None, "flat", holes=[Profile.polygon(BLOCK)]), "hole 0 .* re-entrant"),
        (lambda: Profile(None, holes=[[Arc((-1, 0), (1, 0), -2), Line((1, 0), (-1, 0))]]), "re-entrant"),
        (lambda: Profile.polygon([(0, 0), (4, 0, 5), (4, 3), (0, 3)]), "do not fit"),
        (lambda: Arc((0, 0), (3, 0), 1), "diameter apart"),
        (lambda: Line((0, 0), (np.nan, 1)), "finite"),
        (lambda: Profile([Line((0, 0), (1, 1))] * 401), "limit of 400"),
        (lambda: Profile(None), "needs an outline"),
    ],
)
def test_bad_outlines_name_the_segment(make, message):
    with pytest.raises(sr.GeometryError, match=message):
        make()


def test_too_many_unknowns_are_refused():
    holes = [EllipticalArc((3 * i, 0), 1, 1) for i in range(100)]
    with pytest.raises(ValueError, match="limit of 6000 unknowns"):
        sr.solve(Profile(None, "flat", holes=holes), "tension")


def test_an_end_that_is_near_enough_to_matter():
    outline, hole = Profile.polygon([(-120, -90), (120, -90), (120, 90), (-120, 90)]), [EllipticalArc((0, 0), 30, 30)]
    with pytest.warns(UserWarning, match=r"2.319 for a long part, but 2.45\d .* ends='drawn'"):
        long = sr.solve(Profile(outline, "flat", holes=hole), "tension")
    assert sr.solve(Profile(outline, "flat", holes=hole, ends="long"), "tension").kt == long.kt
    drawn = Profile(outline, "flat", holes=hole, ends="drawn", net_section=100)
    solution = sr.solve(drawn, "tension")
    assert solution.kt == pytest.approx(3.68, abs=0.005) == sr.fem.solve(drawn, "tension").kt
    assert np.isnan(solution.stress([121, 0]).xx) and solution.stress([119.9, 20]).xx == pytest.approx(1, abs=1e-3)
    for function in (sr.kt, sr.solve_many):
        with pytest.warns(UserWarning, match="ends are near"):
            function(Profile(outline, "flat", holes=hole), "tension")


@pytest.mark.parametrize(
    ("body", "load"),
    [("round", "bending"), ("round", "torsion"), ("round", "tension"), ("flat", "bending"), ("flat", "tension")],
)
def test_short_parts_without_symmetry_agree_with_finite_elements(body, load):
    part = Profile(Profile.polygon([(0, 2), (0, 10), (7, 10, 1.5), (7, 14), (15, 14), (15, 2)]), body, ends="drawn")
    assert sr.solve(part, load).kt == pytest.approx(sr.fem.solve(part, load).kt, rel=1e-4)


@pytest.mark.parametrize("load", ["tension", "bending", "antiplane"])
def test_symmetry_is_found_and_changes_no_stress(load):
    def solve(skew):
        holes = [EllipticalArc((3 + x + skew, 5 + y + skew), 1, 1.5) for x in (-2, 2) for y in (-3, 3)]
        return sr.solve(
            Profile(
                Profile.polygon([(-50, -2), (90, -2), (90, 12), (-50, 12)]),
                "flat",
                holes=[*holes[:-1], EllipticalArc((5, 8), 1, 1.5)],
            ),
            load,
        )

    symmetric, whole = solve(0), solve(1e-5)
    assert symmetric.unknowns < whole.unknowns / 2 and symmetric.kt == pytest.approx(whole.kt, rel=1e-4)
    points = [(x, y) for x in (-1, 2.5, 7) for y in (-1, 4, 9.9)]
    np.testing.assert_allclose(symmetric.stress(points).tensor, whole.stress(points).tensor, atol=1e-4)
    surfaces = [solution.surface() for solution in (symmetric, whole)]
    for place in (1 + 0.5j, 5.6 + 3.2j, 0.4 + 9.2j, 5 + 9.5j):
        found = [
            [getattr(s, part)[np.argmin(np.abs(s.x + 1j * s.y - place))] for part in ("along", "shear", "principal")]
            for s in surfaces
        ]
        assert found[0] == pytest.approx(found[1], abs=0.1)


def test_a_cavity_and_an_ellipse_by_finite_elements():
    cavity = Profile(None, holes=[[EllipticalArc((0, 0), 1, 1, 0, 180), Line((-1, 0), (1, 0))]])
    assert sr.fem.solve(cavity, "tension").kt == pytest.approx(22.5 / 11, rel=1e-4)
    ellipse = sr.fem.solve(Profile(None, "flat", holes=[EllipticalArc((0, 0), 1, 2)]), "tension", order=5)
    assert abs(ellipse.kt / 5 - 1) < ellipse.error < 1e-3


def test_the_net_section_between_vertices():
    holes = [EllipticalArc((0, 0.5), 0.4, 0.4), EllipticalArc((0.3, 1.5), 0.4, 0.4)]  # the most is gone at x = 0.15
    nominal = sr.nominal_stress(Profile(Profile.polygon(BLOCK), "flat", holes=holes), force=1, thickness=1)
    assert nominal.tension == pytest.approx(1 / (2 - 4 * np.sqrt(0.4**2 - 0.15**2)), rel=1e-9)


@pytest.mark.parametrize(("gap", "possible"), [(1e-6, True), (0, False), (-1e-6, False)])
def test_arcs_that_nearly_touch(gap, possible):
    holes = [EllipticalArc((0, 0), 1, 1), EllipticalArc(((2 + gap) * np.cos(0.4), (2 + gap) * np.sin(0.4)), 1, 1)]
    with contextlib.nullcontext() if possible else pytest.raises(sr.GeometryError, match="crosses or touches"):
        assert Profile(None, "flat", holes=holes).holes


@pytest.mark.parametrize(
    ("body", "load"),
    [("round", "tension"), ("round", "bending"), ("round", "torsion"), ("flat", "bending"), ("flat", "antiplane")],
)
def test_the_stress_on_a_drawn_end_continues_that_inside(body, load):
    part = Profile(Profile.polygon([(0, 2), (0, 10), (7, 10, 1.5), (7, 14), (15, 14), (15, 2)]), body, ends="drawn")
    solution, depths = sr.solve(part, load, plane="strain"), np.arange(5) * 0.15
    for x in (depths, 15 - depths):
        tensors = solution.stress(np.c_[x, 0 * x + 7], theta=30).tensor
        np.testing.assert_allclose(tensors[0], np.tensordot([4, -6, 4, -1], tensors[1:], 1), atol=2e-4)
        assert np.abs(tensors[0]).max() > 0.02
