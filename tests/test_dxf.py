"""Drawings in and out, and corners that are drawn sharp. Every file here is made by the test."""

import math

import ezdxf
import numpy as np
import pytest
import stressraiser as sr
from ezdxf.math import Matrix44
from hypothesis import given, settings
from hypothesis import strategies as st
from stepped_shafts import shaft
from stressraiser._outline.curves import area, as_curves
from stressraiser._outline.dxf.views import Figure, views_of

polygon = sr.Profile.polygon
KT = sr.solve(sr.ShoulderedBar(40, 30, 1.5), "bending").kt
# The shoulder as (x, y, bulge), from its axis round to its axis.
HALF = [
    (-70, 0, 0),
    (-70, 15, 0),
    (0, 15, math.tan(math.pi / 8)),
    (1.5, 16.5, 0),
    (1.5, 20, 0),
    (80, 20, 0),
    (80, 0, 0),
]
WHOLE = [*HALF[1:-1], (80, -20, 0), (1.5, -20, 0), (1.5, -16.5, HALF[2][2]), (0, -15, 0), (-70, -15, 0)]


def sheet(stops=HALF, close=True, loose=True, **attributes):
    document = ezdxf.new(setup=["linetypes"])
    line = document.modelspace().add_lwpolyline(stops, "xyb", close=close, dxfattribs=attributes)
    if loose:
        line.explode()
    return document


def moved(document, *steps):
    for entity in document.modelspace():
        entity.transform(Matrix44.chain(*steps))
    return document


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    def through_a_file(document, body="round", form="asc", **options):
        document.saveas(path := tmp_path_factory.mktemp("sheet") / "part.dxf", fmt=form)
        return sr.Profile.from_dxf(path, body, **options)

    return through_a_file


def in_blocks():
    document = ezdxf.new()
    document.blocks.new("part").add_lwpolyline(WHOLE, "xyb", close=True)
    document.blocks.new("view").add_blockref("part", (9, 9), {"xscale": -2, "yscale": 2})
    document.modelspace().add_blockref("view", (300, 200), {"rotation": 90, "xscale": 0.5, "yscale": 0.5})
    return document


def on_a_full_sheet():
    document = moved(sheet(WHOLE), Matrix44.translate(140, 120, 0))
    space = document.modelspace()
    space.add_lwpolyline([(0, 0), (297, 0), (297, 210), (0, 210)], close=True)
    for y in (20, 40):
        space.add_lwpolyline([(170, 0), (170, y), (297, y)])
    space.add_line((60, 120), (230, 120), {"linetype": "DASHDOT"})
    space.add_line((141.5, 103.5), (141.5, 136.5))  # the shoulder's edge
    space.add_line((70, 125), (100, 125), {"linetype": "DASHED"})
    for radius in (15, 20):  # the view from the end
        space.add_circle((35, 120), radius)
    space.add_hatch().paths.add_polyline_path([(70, 105), (140, 105), (140, 135)])
    space.add_linear_dim((70, 80), (70, 105), (220, 100)).render()
    space.add_mtext("R1.5")
    return document


def with_centre_line(document, y):
    document.modelspace().add_line((-999, y), (999, y), {"linetype": "CENTER"})
    return document


def twice_and_in_pieces():
    document = sheet()
    document.modelspace().add_line((80, 20), (1.5, 20))
    document.modelspace().add_line((-30, 15), (-70, 15))
    return document


FORMS = {
    "lines and arcs": sheet,
    "a bulged polyline": lambda: sheet(loose=False),
    "mirrored": lambda: moved(sheet(), Matrix44.scale(-1, 1, 1)),
    "below its axis": lambda: moved(sheet(loose=False), Matrix44.x_rotate(math.pi)),
    "a quarter turn": lambda: moved(sheet(), Matrix44.z_rotate(math.pi / 2)),
    "whole, turned and far away": lambda: moved(
        sheet(WHOLE), Matrix44.z_rotate(-math.pi / 2), Matrix44.translate(3e4, -700, 0)
    ),
    "half, by its centre line": lambda: with_centre_line(moved(sheet(), Matrix44.translate(200, 55, 0)), 55),
    "open along its axis": lambda: sheet(close=False),
    "in blocks": in_blocks,
    "on a full sheet": on_a_full_sheet,
    "twice and in pieces": twice_and_in_pieces,
}


@pytest.mark.parametrize("form", FORMS)
def test_one_shoulder_in_many_forms(read, form):
    profile = read(FORMS[form]())
    assert sr.solve(profile, "bending").kt == pytest.approx(KT, rel=1e-4)
    assert area(as_curves(profile._rows())[0]) == pytest.approx(71.5 * 15 + 78.5 * 20 + 2.25 * (1 - math.pi / 4))


def test_binary_old_and_flat(read):
    assert sr.kt(read(sheet(), form="bin"), "bending") == pytest.approx(KT, rel=1e-3)
    old = ezdxf.new("R12")
    old.modelspace().add_polyline2d(HALF, "xyb", close=True)
    assert sr.kt(read(old), "bending") == pytest.approx(KT, rel=1e-3)
    plate = read(moved(sheet(WHOLE), Matrix44.z_rotate(math.pi / 2)), "flat")
    assert sr.kt(plate, "tension") == pytest.approx(sr.kt(sr.ShoulderedPlate(40, 30, 1.5), "tension"), rel=1e-3)


@pytest.mark.parametrize("ending", [b"\r\n", b"  \n", b" \t\r\n"])
def test_line_endings_and_padding(tmp_path, ending):
    sheet().saveas(path := tmp_path / "part.dxf")
    path.write_bytes(ending.join(path.read_bytes().splitlines()) + ending)
    assert sr.solve(sr.Profile.from_dxf(path, "round"), "bending").kt == pytest.approx(KT, rel=1e-4)


def rounded_off(document, random=None):
    for entity in document.modelspace():
        for name in ("start", "end", "center", "radius", "start_angle", "end_angle"):
            if entity.dxf.hasattr(name):
                value = np.array(
                    tuple(entity.dxf.get(name)) if name in ("start", "end", "center") else entity.dxf.get(name)
                )
                entity.dxf.set(
                    name, np.round(value + (random.uniform(-3e-4, 3e-4, value.shape) if random else 0), 3).tolist()
                )
    return document


@settings(max_examples=25)
@given(
    st.integers(0, 9999),
    st.sampled_from(
        [
            sr.ShoulderedBar(40, 30, 1.5),
            sr.Undercut(40, 30, 0.8, 0.3, 2.5),
            sr.GroovedTube(40, 30, 1, 20),
            sr.ShoulderedBar(31, 30, 4),
        ]
    ),
)
@pytest.mark.slow
def test_three_decimals_and_small_gaps_are_healed(tmp_path_factory, read, seed, shape):
    random, path = np.random.default_rng(seed), tmp_path_factory.mktemp("exact") / "exact.dxf"
    shape.profile().to_dxf(path)
    scale = random.uniform(1, 2)
    document = moved(ezdxf.readfile(path), Matrix44.scale(scale), Matrix44.translate(*random.uniform(-99, 99, 2), 0))
    profile = read(rounded_off(document, random if seed % 2 else None))
    assert sr.solve(profile, "bending").kt == pytest.approx(sr.solve(shape, "bending").kt, rel=1e-3)
    assert not seed % 2 or any("healed: gaps of up to" in note for note in profile.notes)


def test_gaps_are_healed_between_lines_that_are_drawn_twice(read):
    document = rounded_off(sheet(), np.random.default_rng(1))
    for k, entity in enumerate(list(document.modelspace())):
        document.modelspace().add_entity(entity.translate(1e-4 * k, 0, 0).copy())
    assert sr.solve(read(document), "bending").kt == pytest.approx(KT, rel=1e-3)


@pytest.mark.parametrize("kind", ["rational", "bezier", "through points", "ellipse"])
def test_an_elliptical_hole(read, kind):
    document = sheet([(-900, -300, 0), (900, -300, 0), (900, 300, 0), (-900, 300, 0)])
    space, turns = document.modelspace(), np.linspace(0, math.tau, 33)
    if kind == "through points":
        space.add_spline(np.stack([np.cos(turns), 2 * np.sin(turns)], axis=1).round(12))
    elif kind == "bezier":
        quarter = np.array([1, 1 + 0.5523j, 0.5523 + 1j])
        points = np.append(quarter * 1j ** np.arange(4)[:, None], 1)
        space.add_open_spline(
            np.stack([points.real, 2 * points.imag], axis=1), 3, [0, *np.repeat(range(5), 3).tolist(), 4]
        )
    elif (ellipse := space.add_ellipse((0, 0), (0, 2), 0.5)) and kind == "rational":
        ellipse.to_spline()
    over_gross = sr.solve(read(document, "flat"), "tension").kt * 600 / 596
    assert over_gross == pytest.approx(5, rel=2e-3)  # Inglis


def test_a_spline_that_is_no_ellipse(read):
    """A rounded square, whose exact stress follows from its conformal map w + m / w^3 (Muskhelishvili)."""
    m, w = -0.08, np.exp(1j * np.linspace(0, math.tau, 121))
    document = sheet([(-900, -300, 0), (900, -300, 0), (900, 300, 0), (-900, 300, 0)])
    document.modelspace().add_spline((w + m / w**3).view(float).reshape(-1, 2).round(12))
    w = np.exp(1j * np.linspace(0, math.pi, 2000))
    exact = (4 * ((0.25 - 1 / (2 * (1 - m)) / w**2 + 0.75 * m / w**4) / (1 - 3 * m / w**4)).real).max()
    solution = sr.solve(read(document, "flat"), "tension", tol=1e-3)
    assert solution.kt == pytest.approx(exact, rel=5e-3)


@pytest.mark.parametrize(
    "profile",
    [
        shaft(bore=9),
        sr.HoledPlate(40, 10).profile(),
        sr.GroovedBar(15, 10, 2, 0).profile(),
        sr.EdgeNotchedPlate(40, 30, 2).profile(),
        sr.Profile(
            polygon([(-40, 0), (40, 0), (40, 9), (-40, 9)]),
            holes=[[sr.EllipticalArc((0, 0), 2, 3, 0, 180), sr.Line((-2, 0), (2, 0))]],
        ),
        sr.Profile(
            polygon([(-40, -9), (40, -9), (40, 9), (-40, 9)]),
            "flat",
            holes=[sr.EllipticalArc((0, 1), 1, 3, rotation=25)],
        ),
    ],
)
def test_there_and_back(profile, tmp_path):
    profile.to_dxf(tmp_path / "out.dxf")
    assert not ezdxf.readfile(tmp_path / "out.dxf").audit().has_errors
    again = sr.Profile.from_dxf(tmp_path / "out.dxf", profile.body)
    assert sr.solve(again, "tension").kt == pytest.approx(sr.solve(profile, "tension").kt, rel=1e-4)


@pytest.mark.parametrize("joined", [False, True])
def test_both_walls_of_a_tube(read, joined):
    document = sheet(wall := [(-70, 9, 0), *HALF[1:-1], (80, 9, 0)])
    document.modelspace().add_lwpolyline([(x, -y, -bulge) for x, y, bulge in wall], "xyb", close=True)
    for x in (-70, 80) * joined:
        document.modelspace().add_line((x, -9), (x, 9))
    profile = read(moved(document, Matrix44.translate(300, 77, 0)))
    assert sr.kt(profile, "bending") == pytest.approx(sr.kt(sr.ShoulderedTube(40, 30, 1.5, 18), "bending"), rel=1e-3)


def test_chamfers_and_centre_holes_are_left_out(read):
    ends = [
        (-64, 0, 0),
        (-65, 1.5, 0),
        (-68, 1.5, 0),
        (-70, 3, 0),
        (-70, 14, 0),
        (-69, 15, 0),
        *HALF[2:-2],
        (78, 20, 0),
        (80, 18, 0),
        (80, 0, 0),
    ]
    assert sr.solve(read(sheet(ends)), "bending").kt == pytest.approx(KT, rel=1e-4)


def test_sharp_corners_are_listed_or_rounded(read):
    corners = [(0, 0), (0, 15), (70, 15), (70, 20), (150, 20), (150, 19.5), (230, 19.5), (230, 0)]
    for make in (
        lambda **option: sr.Profile(polygon(corners), **option),
        lambda **option: read(sheet([(*c, 0) for c in corners]), **option),
    ):
        with pytest.raises(sr.GeometryError, match=r"\(150, 19.5\), \(70, 15\): sharp_radius"):
            make()
        found = [notch.kt for notch in sr.solve(make(sharp_radius=1.5), "bending").notches]
        assert found == pytest.approx([KT, sr.kt(sr.ShoulderedBar(40, 39, 1.5), "bending")], rel=2e-4)
    groove = polygon([(0, 0), (0, 9), (30, 9), (30, 6), (31, 6), (31, 9), (60, 9), (60, 0)])
    assert sr.kt(sr.Profile(groove, sharp_radius=0.5), "tension") == pytest.approx(
        sr.kt(sr.GroovedBar(18, 12, 0.5, 0), "tension"), rel=1e-3
    )
    with pytest.raises(sr.GeometryError, match=r"sharp_radius=0.6 does not fit into the corner at \(3[01], 6\)"):
        sr.Profile(groove, sharp_radius=0.6)
    lens = [sr.Arc((0, -2), (0, 2), 2.5), sr.Arc((0, 2), (0, -2), 2.5)]
    (notch,) = sr.solve(sr.Profile(None, "flat", holes=[lens], sharp_radius=0.2), "tension").notches
    assert notch.radius == pytest.approx(0.2)


def test_what_is_unclear_lists_the_choices(read):
    gapped = sheet([*HALF, (-69.9, 0, 0)][1:] + [(-69.9, 14.95, 0)], close=False)
    with pytest.raises(sr.GeometryError, match=r"open, with a gap of 0.112 between \(-70, 15\) and \(-69.9, 14.95\)"):
        read(gapped)

    two = sheet(WHOLE, layer="first")
    two.modelspace().add_lwpolyline(
        [(2 * x, 2 * y + 99, b) for x, y, b in WHOLE], "xyb", close=True, dxfattribs={"layer": "second"}
    )
    with pytest.raises(sr.GeometryError, match="2 outlines.*300 × 80.*'second'.*150 × 40.*layer= or near="):
        read(two)
    assert read(two, layer="FIRST") == read(two, near=(0, 0)) != read(two, layer="second")
    with pytest.raises(ValueError, match="no line on the layer 'third': choose from 'first', 'second'"):
        read(two, layer="third")

    adrift = moved(sheet(), Matrix44.translate(500, 40, 0))
    with pytest.raises(sr.GeometryError, match='axis is unclear: choose axis="y=40"'):
        read(adrift)
    assert read(adrift, axis="x") == read(adrift, axis="y=40")
    assert sr.kt(read(adrift, axis="y=35"), "torsion") == pytest.approx(
        sr.kt(sr.ShoulderedTube(50, 40, 1.5, 10), "torsion"), rel=1e-3
    )
    with pytest.raises(sr.GeometryError, match="no outline has two ends that can be loaded"):
        read(sheet([(0, 0, 0), (90, 3, 0), (30, 40, 0)]), "flat")


def test_a_sliver_on_the_axis_is_no_outline():
    sliver = sr.Profile.polygon([(0, 0), (0, 0.002), (90, 0.002), (90, 0)])
    (loop,) = as_curves(sr.Profile(sliver)._rows())
    assert views_of(Figure(loop, [], frozenset()), [], [], True, "y=0", 0.0025) == []


@pytest.mark.slow
def test_damaged_oversized_and_endless_files(read, tmp_path):
    sheet().saveas(path := tmp_path / "part.dxf")
    whole = path.read_bytes().replace(b"\r\n", b"\n")
    for data, message in (
        (b"", "damaged, or no DXF"), (whole[: len(whole) // 2], "damaged"), (b"AC1032\0\0\0", "DWG"),
        (whole.replace(b"\n-70.0\n", b"\nnan\n"), "no number"), (bytes(21 << 20), "limit of 20 MB"),
    ):  # fmt: skip
        path.write_bytes(data)
        with pytest.raises(ValueError, match=f"part.dxf: .*{message}"):
            sr.Profile.from_dxf(path, "round")

    endless, wide = sheet(), sheet()
    endless.blocks.new("a").add_blockref("a", (0, 0))
    endless.modelspace().add_blockref("a", (0, 0))
    wide.blocks.new("b0").add_line((0, 0), (1, 0))
    for k in range(12):
        block = wide.blocks.new(f"b{k + 1}")
        for j in range(9):
            block.add_blockref(f"b{k}", (j, 0))
    wide.modelspace().add_blockref("b12", (0, 0))
    for document, message in ((endless, "'a' contains itself"), (wide, "limit of 20,000 entities")):
        with pytest.raises(ValueError, match=message):
            read(document)
