import numpy as np
import pytest
import stressraiser as sr
from stressraiser import Arc, EllipticalArc, Line, Profile

BLOCK = [(-5, 0), (5, 0), (5, 2), (-5, 2)]


def lines(*points):
    return [Line(start, end) for start, end in zip(points, points[1:], strict=False)]


@pytest.mark.parametrize("load", ["tension", "bending", "torsion"])
def test_a_drawn_bar_equals_the_standard_one(load):
    shoulder = Profile(Profile.polygon([(100, 0), (100, 15), (110, 15), (110, 10, 1), (112, 10), (112, 0)]))
    assert sr.solve(shoulder, load, tol=1e-6).kt == pytest.approx(
        sr.solve(sr.ShoulderedBar(30, 20, 1), load, tol=1e-6).kt, rel=2e-6
    )
    groove = Profile(
        [*lines((-1, 10), (-1, 15), (-2, 15), (-2, 0), (2, 0), (2, 15), (1, 15), (1, 10)), Arc((1, 10), (-1, 10), -1)]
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
    solution = sr.solve(Profile(Profile.polygon(corners)), load)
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
