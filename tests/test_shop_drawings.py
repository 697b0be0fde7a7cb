"""What lies in or on a drawn outline is understood, or asked about. Every file here is made by the test."""

import math
import pickle
import time

import ezdxf
import numpy as np
import pytest
import random_drawings
import stressraiser as sr
from ezdxf.math import Vec2
from ezdxf.render.mleader import ConnectionSide
from stressraiser._outline.curves import area, as_curves, box

QUARTER = math.tan(math.pi / 8)
# A 40/30/R1.5 shoulder as (x, y, bulge), above its axis.
TOP = [(0, 20, 0), (60, 20, 0), (60, 16.5, QUARTER), (61.5, 15, 0), (140, 15, 0)]
SHARP = [(0, 20, 0), (60, 20, 0), (60, 15, 0), (140, 15, 0)]
SECTION = 60 * 20 + 80 * 15 + 2.25 * (1 - math.pi / 4)
KEYWAY, HOLE = sr.KeyedBar(30, 8, 4, 0.16, 33), sr.CrossHoledBar(30, 6)
DASHED, CENTRE = {"linetype": "DASHED"}, {"linetype": "CENTER"}
LOADS = "--smooth-limit", 300, "--amplitude-moment", 1e5


class Sheet:
    def __init__(self, top=TOP, bottom=None, scale=1, units=4, layer="0", is_plate=False):
        self.document = ezdxf.new(setup=["linetypes"], units=units)
        self.space = self.document.modelspace()
        if is_plate:
            self.line((-100, -20), (100, -20), (100, 20), (-100, 20), (-100, -20))
            return
        below = [(x, -y, -bulge) for x, y, bulge in bottom or top]
        for stops in (top, below, [top[0], below[0]], [top[-1], below[-1]]):
            self.line(*((scale * x, scale * y, bulge) for x, y, bulge in stops), layer=layer)
        self.line((-5, 0), (145 * scale, 0), **CENTRE)

    def line(self, *stops, **attributes):
        self.space.add_lwpolyline(stops, "xyb", dxfattribs=attributes)
        return self

    def both(self, *stops, **attributes):
        self.line(*((x, -y, *(-own for own in bulge)) for x, y, *bulge in stops), **attributes)
        return self.line(*stops, **attributes)

    def dashes(self, start, end):
        length = abs(end - start)
        for along in np.arange(0, length, 4.5):
            ends = (start + (end - start) * min(own / length, 1) for own in (along, along + 3))
            self.line(*((own.real, own.imag) for own in ends))
        return self

    def circle(self, x, y, radius, **attributes):
        self.space.add_circle((x, y), radius, attributes)
        return self

    def slot(self, first=90, last=115, half=4, **attributes):
        return self.line(
            (first, half), (last, half, -1), (last, -half), (first, -half, -1), (first, half), **attributes
        )

    def text(self, words, x=0, y=-50):
        self.space.add_mtext(words, {"insert": (x, y), "char_height": 3})
        return self

    def leader(self, words, tip=(60, 15)):
        self.space.add_leader([tip, (70, 35), (75, 35)])
        return self.text(words, 76, 36)

    def size(self, first, last, text="<>", factor=1):
        self.space.add_aligned_dim(first, last, 30, text=text, override={"dimlfac": factor}).render()
        return self

    def hatch(self, *corners):
        self.space.add_hatch().paths.add_polyline_path(corners)
        return self


@pytest.fixture
def saved(tmp_path):
    def save(sheet):
        sheet.document.saveas(path := tmp_path / "part.dxf")
        return path

    return save


@pytest.fixture
def read(saved):
    return lambda sheet, *body, **options: sr.Profile.from_dxf(saved(sheet), *body, **options)


def metal(profile):
    return sum(map(area, as_curves(profile._rows())))


def fillets(profile):
    arcs = [curve for curve in as_curves(profile._rows())[0] if curve.turn < 0]
    return [round(abs(arc.major), 6) for arc in sorted(arcs, key=lambda arc: arc.start.real)]


def question(read, sheet, *body, **options):
    with pytest.raises(sr.GeometryError) as caught:
        read(sheet, *body, **options)
    return caught.value


@pytest.mark.parametrize(
    "sheet",
    [
        lambda: Sheet(scale=2).size((0, 40), (0, -40), factor=0.5).text("SCALE 2:1"),
        lambda: Sheet(scale=2).size((0, 40), (0, -40), "\\U+00D840 k6").size((0, 40), (120, 40), "60"),
        lambda: Sheet(scale=0.5).size((0, 10), (0, -10), "%%c40"),
        lambda: Sheet(scale=3.7).size((0, 74), (0, -74), "40").size((0, 74), (222, 74), "60"),
        lambda: Sheet().size((0, 20), (0, -20)).text("Maßstab 2:1"),
        lambda: Sheet().size((0, 20), (0, 0), "Ø40"),
        lambda: Sheet().text("Z (5:1)", 0, -70).circle(0, -90, 15).text("Taper 1:10").text("12:30:05"),
    ],
)
def test_the_true_size(read, sheet):
    assert metal(read(sheet())) == pytest.approx(SECTION)


def test_a_scale_that_nothing_settles_is_asked_for(read):
    noted = Sheet(scale=2).text("M 2:1")
    shortened = Sheet().size((0, 20), (0, -20)).size((60, 15), (140, 15), "500")
    for sheet in (noted, shortened, Sheet().size((0, 20), (0, -20), factor=100)):
        assert question(read, sheet).field == "scale"
    for words in ("SCALE 2/1", "SCALE: 2X", "ECHELLE 2"):
        assert 'scale="2:1"' in str(question(read, Sheet(scale=2).text(words)))
    assert 'scale="1:2"' in str(question(read, Sheet(scale=0.5).text("Ø40").text("Ø30 k6", 20)))
    for scale in ("2:1", 0.5):
        assert metal(read(noted, scale=scale)) == pytest.approx(SECTION)
    assert metal(read(noted, scale=1)) == pytest.approx(4 * SECTION)
    assert 'give scale="2:1"' in str(question(read, noted, scale=2))


@pytest.mark.slow
def test_units(read, command, saved):
    inches = read(
        Sheet(scale=1 / 25.4, units=1).slot(90 / 25.4, 115 / 25.4, 4 / 25.4).size((0, 0), (1, 0.5), factor=25.4)
    )
    assert inches.unit == "in" and inches.features[0][1].depth == pytest.approx(4 / 25.4)
    assert fillets(read(Sheet(scale=1e-3, units=6))) == [0.0015]
    assert read(Sheet(units=6).slot()).features == ((102.5, KEYWAY),)  # a shaft of 40 m is one in mm
    for code, name in ((9, "mil"), (14, "dm"), (21, "US survey ft")):
        run = command("check", saved(Sheet(units=code)), *LOADS, "--size-factor", "marin")
        assert run.status == 2 and f"Lengths are in {name}." in run.err and "in mm" in run.err
    assert command("check", saved(Sheet(units=1)), *LOADS, "--size-factor", "marin", "--unit", "mm").status == 0


def test_a_unit_in_words(read):
    words = "ALL DIMENSIONS ARE IN INCHES"
    assert read(Sheet(units=0).text(words)).unit == read(Sheet().text(words).size((0, 20), (0, -20))).unit == "in"
    assert read(Sheet().text(words), unit="mm").unit == "mm"
    with pytest.warns(sr.RangeWarning, match="the sheet says in"):
        assert read(Sheet().text(words)).unit == "mm"


def notched(depth=4, radius=0.0):
    floor, bulge = 15 - depth, QUARTER if radius else 0
    stops = [
        (86, floor + radius, bulge),
        (86 + radius, floor, 0),
        (119 - radius, floor, bulge),
        (119, floor + radius, 0),
    ]
    return Sheet([*TOP[:-1], (86, 15, 0), *stops, (119, 15, 0), TOP[-1]], TOP)


DEEP = sr.KeyedBar(30, 8, 6, 0.16, 33)
END_ON = (196, math.sqrt(15**2 - 4**2)), (196, 9), (204, 9), (204, math.sqrt(15**2 - 4**2))


def end_view(sheet):
    return sheet.circle(200, 0, 20).circle(200, 0, 15)


def with_section(sheet, depth, scale=1):
    edge = math.sqrt(15**2 - 4**2)
    bulge = math.tan((math.tau - 2 * math.asin(4 / 15)) / 4)
    stops = (-4, edge, bulge), (4, edge, 0), (4, 15 - depth, 0), (-4, 15 - depth, 0), (-4, edge, 0)
    return sheet.line(*((100 + scale * x, scale * y - 60, own) for x, y, own in stops))


def broken_out():
    sheet = notched().hatch((80, 15), (84, 6), (121, 6), (125, 15))
    sheet.space.add_spline([(80, 15), (84, 6), (95, 7), (110, 4), (121, 6), (125, 15)])
    return sheet


def two_views():
    sheet = Sheet().slot()
    for entity in notched(3.5).space:
        sheet.space.add_foreign_entity(entity.translate(0, 70, 0))
    return sheet


def in_pieces():
    sheet = Sheet(is_plate=True)
    sheet.space.delete_all_entities()
    sheet.both((0, 0), *TOP[:-1], (97, 15), (97, 0)).both((103, 0), (103, 15), (140, 15), (140, 0))
    return sheet.line((100, -20), (100, 20), **CENTRE).line((-5, 0), (145, 0), **CENTRE)


FAR_EDGE = (86, 15), (90, 14.457), (115, 14.457), (119, 15)
SAG = (15 - math.sqrt(15**2 - 3**2)) / 3
DIPPED = [*TOP[:-1], (97, 15, SAG), (103, 15, 0), TOP[-1]]
FEATURES = {
    "from above": (lambda: Sheet().slot(), 102.5, KEYWAY),
    "on the far side": (lambda: Sheet().slot(**DASHED), 102.5, KEYWAY),
    "with its fillet's edge": (lambda: Sheet().slot().slot(half=3.6), 102.5, sr.KeyedBar(30, 8, 4, 0.4, 33)),
    "with a noted depth": (
        lambda: Sheet().slot().leader("3,5 tief", (95, 4)),
        102.5,
        sr.KeyedBar(30, 8, 3.5, 0.16, 33),
    ),
    "with a wider key": (lambda: Sheet().slot(half=5), 102.5, sr.KeyedBar(30, 10, 5, 0.25, 35)),
    "with a section across": (lambda: with_section(Sheet().slot(), 3.2), 102.5, sr.KeyedBar(30, 8, 3.2, 0.16, 33)),
    "with a section at 2:1": (lambda: with_section(Sheet().slot(), 6, 2), 102.5, DEEP),
    "with an end view": (lambda: end_view(Sheet().slot()).line(*END_ON, **DASHED), 102.5, DEEP),
    "with a sign for its depth": (lambda: Sheet().slot().leader("{\\Fgdt;x}6", (95, 4)), 102.5, DEEP),
    "with a tolerance on its depth": (lambda: Sheet().slot().text("KEYWAY 8 WIDE x 6+0.2/0 DEEP"), 102.5, DEEP),
    "with its depth in a note": (lambda: Sheet().slot().text("KEYWAY 6 DEEP"), 102.5, DEEP),
    "named by a leader": (lambda: Sheet().slot().leader("Passfeder DIN 6885 A 8 x 7 x 33", (95, 4)), 102.5, KEYWAY),
    "in section": (lambda: notched().line(*FAR_EDGE), 102.5, KEYWAY),
    "in section, and named": (lambda: notched().leader("Keyway", (100, 11)), 102.5, KEYWAY),
    "with its width by its depth": (
        lambda: Sheet().slot().leader("KEYWAY 8 X 5", (95, 4)),
        102.5,
        sr.KeyedBar(30, 8, 5, 0.16, 33),
    ),
    "with the size of its key": (lambda: Sheet().slot().leader("KEYWAY 8 X 7", (95, 4)), 102.5, KEYWAY),
    "with a fraction for its depth": (
        lambda: Sheet().slot().leader("7/2 DEEP", (95, 4)),
        102.5,
        sr.KeyedBar(30, 8, 3.5, 0.16, 33),
    ),
    "in section, rounded": (lambda: notched(3.5, 0.3).line(*FAR_EDGE), 102.5, sr.KeyedBar(30, 8, 3.5, 0.3, 33)),
    "with a noted radius": (
        lambda: notched().line(*FAR_EDGE).leader("R0,4", (86, 11)),
        102.5,
        sr.KeyedBar(30, 8, 4, 0.4, 33),
    ),
    "broken out": (broken_out, 102.5, KEYWAY),
    "in two views": (two_views, 102.5, sr.KeyedBar(30, 8, 3.5, 0.16, 33)),
    "hidden": (lambda: Sheet().line((86, -15), (86, -11), (119, -11), (119, -15), **DASHED), 102.5, KEYWAY),
    "open": (lambda: Sheet().line((140, 4), (111, 4, 1), (111, -4), (140, -4)), 123.5, KEYWAY),
    "open and hidden": (lambda: Sheet().line((107, 15), (107, 11), (140, 11), **DASHED), 123.5, KEYWAY),
    "a circle": (lambda: Sheet().circle(100, 0, 3), 100, HOLE),
    "with its size": (lambda: Sheet().circle(100, 0, 3).leader("Ø6 THRU", (100, 3)), 100, HOLE),
    "countersunk": (lambda: Sheet().circle(100, 0, 3).circle(100, 0, 3.5), 100, HOLE),
    "dashed": (lambda: Sheet().both((97, 0), (97, 15), **DASHED).both((103, 0), (103, 15), **DASHED), 100, HOLE),
    "cut, with dips": (
        lambda: Sheet(DIPPED).both((97, 0), (97, 15)).both((103, 0), (103, 15)).line((100, -20), (100, 20), **CENTRE),
        100,
        HOLE,
    ),
    "in single dashes": (lambda: Sheet().dashes(97 - 15j, 97 + 15j).dashes(103 - 15j, 103 + 15j), 100, HOLE),
    "dips alone": (lambda: Sheet(DIPPED).line((100, -20), (100, 20), **CENTRE), 100, HOLE),
    "between hatches": (
        lambda: (
            Sheet()
            .line((97, -15), (97, 15))
            .line((103, -15), (103, 15))
            .hatch((0, -15), (97, -15), (97, 15), (0, 15))
            .hatch((103, -15), (140, -15), (140, 15), (103, 15))
        ),
        100,
        HOLE,
    ),
    "in pieces": (in_pieces, 100, HOLE),
}


@pytest.mark.parametrize("name", FEATURES)
def test_keyways_and_cross_holes(read, name):
    sheet, x, shape = FEATURES[name]
    profile = read(sheet(), "round")
    assert profile.features == ((x, shape),)
    assert metal(profile) == pytest.approx(SECTION) and not profile.holes


def test_a_layer_does_not_hide_a_feature_or_a_dashed_bore(read):
    assert read(Sheet(layer="part").slot(layer="keys"), layer="part").features == ((102.5, KEYWAY),)
    bored = Sheet(layer="part").both((0, 12), (140, 12), layer="other", **DASHED)
    assert metal(read(bored, layer="part")) == pytest.approx(SECTION - 140 * 12)


@pytest.mark.slow
def test_drawn_features_count_unless_they_are_replaced(read):
    profile, model = read(Sheet().circle(100, 0, 3)), sr.fatigue.Peterson(0.0)
    plain = sr.Profile(profile.outline)

    def safety(part, *features):
        return sr.assess(part, model, smooth_limit=300, amplitude={"moment": 1e5}, features=features).safety

    assert safety(profile) == safety(plain, (100, HOLE)) == pytest.approx(2.52, rel=0.01)
    smaller = 101, sr.CrossHoledBar(30, 4)
    assert safety(profile, smaller) == safety(plain, smaller) > safety(profile)
    assert pickle.loads(pickle.dumps(profile)) == profile != plain
    with pytest.warns(sr.RangeWarning, match="outline alone, without the cross hole at x = 100"):
        assert sr.kt(profile, "bending") == pytest.approx(2.2065, rel=1e-3)


def two_figures(close):
    sheet = Sheet()
    for entity in list(sheet.space)[:-1]:
        sheet.space.delete_entity(entity)
    sheet.line((0, 0), *TOP, (140, 0), *[(0, 0)] * close)
    return sheet.line((0, -12), *((x, -y, -bulge) for x, y, bulge in TOP), (140, -12), (0, -12))


BORES = {
    "dashed": (lambda: Sheet().both((0, 12), (140, 12), **DASHED), 140 * 12),
    "in single dashes": (lambda: Sheet().dashes(12j, 140 + 12j).dashes(139 - 12j, 1 - 12j), 140 * 12),
    "in a half section": (lambda: Sheet().line((0, -12), (140, -12)).line((60, 0), (60, 20)), 140 * 12),
    "in a half section of two figures": (lambda: two_figures(close=True), 140 * 12),
    "in a half section that is open on the axis": (lambda: two_figures(close=False), 140 * 12),
    "with a thin wall": (lambda: Sheet().both((0, 17), (50, 17), (50, 13), (140, 13)), 50 * 17 + 90 * 13),
    "chamfered": (lambda: Sheet().both((0, 9), (1, 8), (140, 8), **DASHED).line((1, -8), (1, 8), **DASHED), 1120.5),
    "blind": (lambda: Sheet().both((0, 12), (45, 12), (45, 0), **DASHED), 45 * 12),
    "drilled deep": (lambda: Sheet().both((0, 5), (100, 5), (103, 0), **DASHED), 507.25),  # its tip is blunted
    "tapped": (
        lambda: Sheet().both((140, 4.25), (112, 4.25), (109.5, 0)).both((140, 5), (118, 5), (118, 0)),
        28 * 4.25 + 1.25 * 4.25,
    ),
}


@pytest.mark.parametrize("name", BORES)
def test_bores(read, name):
    sheet, removed = BORES[name]
    assert metal(read(sheet(), sharp_radius=0.2)) == pytest.approx(SECTION - removed, abs=0.1)


def test_a_tapped_centre_hole_needs_no_answer(read):
    profile = read(BORES["tapped"][0]())
    assert sr.kt(profile, "bending") == pytest.approx(2.2065, rel=1e-3)


def test_a_centre_line_outside_the_part_is_not_its_axis(read):
    sheet = Sheet()
    sheet.space[-1].translate(0, -25, 0)
    assert metal(read(sheet)) == pytest.approx(SECTION)


WALL = (0, 8), (0, 20), (60, 20), (60, 15), (140, 15), (140, 8)
UNCLEAR = {
    "a pocket": lambda: Sheet().line((90, 4), (115, 4), (115, -4), (90, -4), (90, 4)),
    "a hole off the axis": lambda: Sheet().circle(100, 5, 3),
    "two of them": lambda: Sheet().circle(100, 7, 3).circle(100, -7, 3),
    "a flat": lambda: notched(1.5),
    "a flat at the end": lambda: Sheet([*TOP[:-1], (100, 15, 0), (100, 11, 0), (140, 11, 0)], TOP),
    "a Woodruff key": lambda: Sheet().line((90, 15, 0.5), (110, 15), **DASHED),
    "a blind radial hole": lambda: Sheet().line((97, 15), (97, 5), (100, 3), (103, 5), (103, 15), **DASHED),
    "an axial hole": lambda: Sheet().line((0, 8), (140, 8), **DASHED).line((0, 11), (140, 11), **DASHED),
    "a keyway all along": lambda: Sheet().line((0, 11), (140, 11), **DASHED),
    "a bore that stops": lambda: Sheet().both((0, 12), (139, 12), **DASHED),
    "a counterbore": lambda: Sheet().circle(100, 0, 3).circle(100, 0, 6),
    "two lines across": lambda: Sheet().line((97, -15), (97, 15)).line((103, -15), (103, 15)),
    "a circle on the edge": lambda: Sheet().circle(100, 15, 3),
    "a section's keyway": lambda: with_section(Sheet(), 4),
    "the same, at 2:1": lambda: with_section(Sheet(), 4, 2),
    "an end view's keyway": lambda: end_view(Sheet()).line(*END_ON, **DASHED),
    "an end view's bore": lambda: end_view(Sheet()).circle(200, 0, 12),
    "an end view's axial hole": lambda: end_view(Sheet()).circle(200, 9, 2),
    "a section's cross hole": lambda: Sheet().circle(100, -60, 15).line((97, -74.7), (97, -45.3)),
    "a bore in the hatching": lambda: Sheet().hatch(*WALL).hatch(*((x, -y) for x, y in WALL)),
    "the same, in a half section": lambda: Sheet().hatch(*WALL),
    "a chain-dotted bore": lambda: Sheet().both((0, 12), (140, 12), linetype="DASHDOT"),
    "a chain-dotted keyway": lambda: Sheet().slot(linetype="PHANTOM"),
    "a slot in the end": lambda: Sheet().both((140, 4), (100, 4), (100, 0)).line((60, -20), (60, 20)),
    "a step with a line missing": lambda: Sheet().line((140, 10), (170, 10), (170, -10)),
}


@pytest.mark.parametrize("name", UNCLEAR)
def test_what_is_not_understood_is_asked_about(saved, name):
    path = saved(UNCLEAR[name]())
    assert question(sr.Profile.from_dxf, path, "round").field == "ignore"
    place = 150 if "missing" in name else 101
    profile = sr.Profile.from_dxf(path, ignore=[97 if "across" in name else place])
    assert metal(profile) == pytest.approx(SECTION) and any("as was asked" in note for note in profile.notes)


def test_what_only_an_end_view_shows_needs_an_answer_of_its_own(read, saved, command, tmp_path):
    sheet = end_view(Sheet()).circle(200, 9, 2).both((100, 13), (140, 13)).line((100, -15), (100, 15))
    assert "ignore=[70, 120]" in str(question(read, sheet, "round"))
    assert "end view" in str(question(read, sheet, "round", ignore=[120]))
    assert not read(sheet, "round", ignore=[70, 120])._doubts
    (path := tmp_path / "part.toml").write_text(
        f"[part]\ndrawing = '{saved(sheet).name}'\n[[factor]]\nx = 120\nkt = {{bending = 3}}\n"
        "[[factor]]\nx = 61\nkt = {bending = 2}\n"
    )
    run = command("check", path, *LOADS)
    error = run.err.splitlines()[-1]
    assert run.status == 2 and "end view" in error and "a thread" not in error


def test_the_x_that_is_suggested_sets_aside_nothing_else(read):
    sheet = end_view(Sheet()).circle(200, 0, 12).line((65, 4), (75, 4), (75, -4), (65, -4), (65, 4))
    assert "ignore=[8.75]" in str(question(read, sheet, "round", ignore=[66]))
    assert not read(sheet, "round", ignore=[66, 8.75])._doubts


def test_a_keyway_does_not_explain_a_hole_in_the_end_view(read):
    assert "end view" in str(question(read, end_view(Sheet().slot()).circle(200, 9, 2), "round"))


@pytest.mark.parametrize(
    ("sheet", "words"),
    [
        (notched, "may be a flat or a keyway from x = 86 to 119"),
        (lambda: notched().line(*FAR_EDGE).leader("FLAT", (100, 11)), "a flat"),
        (lambda: Sheet().circle(110, 0, 3).leader("Ø8 THRU", (110, 3)), "drawn as Ø6 and noted as Ø8"),
        (lambda: Sheet().leader("R0.3 MAX", (60.44, 15.44)), "drawn as 1.5 and noted as 0.3"),
        (lambda: Sheet().leader("Ø22 BORE", (0, 0)), "a bore that is noted"),
        (lambda: Sheet().size((140, 15), (140, -15), "SW27"), "noted as 'SW27'"),
    ],
)
def test_what_may_be_another_feature_gives_no_verdict(read, sheet, words):
    with pytest.raises(sr.GeometryError, match=words):
        sr.assess(read(sheet()), sr.fatigue.Peterson(0.0), smooth_limit=300, amplitude={"moment": 1e5})


STEPS = [*SHARP[:-1], (100, 15, 0), (100, 12, 0), (140, 12, 0)]


@pytest.mark.parametrize(
    "sheet",
    [
        lambda: Sheet(STEPS).leader("R1 TYP"),
        lambda: Sheet(STEPS).leader("2X R1"),
        lambda: Sheet(STEPS).text("ALL FILLETS R2/2"),
        lambda: Sheet(STEPS).text("ALL FILLETS R1 EXCEPT AS NOTED").leader("r1 ALL AROUND"),
        lambda: Sheet(STEPS).text("UNLESS OTHERWISE SPECIFIED: FILLET RADII 1.0"),
        lambda: Sheet(STEPS).text("2. INTERNAL CORNERS R1, BREAK EDGES R0.3"),
    ],
)
def test_one_note_for_several_corners(read, sheet):
    assert fillets(read(sheet())) == [1, 1]


@pytest.mark.parametrize(
    "sheet",
    [
        lambda: Sheet(STEPS).leader("3X R1"),
        lambda: Sheet(STEPS).text("ALL FILLETS R1, UNDERCUT R0.2"),
        lambda: Sheet(STEPS).text("ALL FILLETS 0.5-1"),
        lambda: Sheet(STEPS).text("ALL FILLETS R1.0-0.3"),
        lambda: Sheet(STEPS).text("ALL RADII R1 EXCEPT BEARING SEATS 0.3"),
        lambda: Sheet(STEPS).text("ALL FILLETS R1").text("BEARING SHOULDER FILLETS R0.3"),
        *(
            lambda words=words: Sheet(STEPS).text("ALL FILLETS R1").leader(words)
            for words in ("R0.3 MAX", "0.3 R", "R0.2-R0.4", "SHARP CORNER", "UNDERCUT 2 x 0.5", "SEE DETAIL A")
        ),
        *(
            lambda words=words: Sheet(STEPS).text("ALL FILLETS R1").leader(words)
            for words in (
                "3X R0.4",
                "SEE NOTE 3",
                "UNDERCUT R0.6 x 0.3 DEEP",
                "R0.8 ±0.4",
                "R1 +0/-0.5",
                "NECK 2 x 0.3",
            )
        ),
        lambda: Sheet(STEPS).text("ALL FILLETS R1").text("BEARING SHOULDERS R0.4"),
        lambda: Sheet(STEPS).text("ALL FILLETS R1").text("ALL SHOULDERS UNDERCUT 2 x 0.3"),
        lambda: Sheet(STEPS).text("ALL FILLETS R1").circle(100, -13, 5),
    ],
)
def test_a_note_that_may_not_be_for_a_corner_is_not_taken(read, sheet):
    assert "sharp re-entrant corner" in str(question(read, sheet()))


def test_the_crests_of_fins_are_no_dashes(read):
    fins = [(x + u, y, 0) for x in range(10, 40, 5) for u, y in ((0, 20), (0, 18), (2, 18), (2, 20))]
    profile = read(Sheet([TOP[0], *fins, *TOP[1:]]), sharp_radius=0.1)
    assert metal(profile) == pytest.approx(SECTION - 6 * 4, abs=0.05)


def test_a_gap_in_one_step_does_not_shorten_the_shaft(read):
    sheet = Sheet().line((140, 10), (170, 10), (170, -10), (140.2, -10))
    assert question(read, sheet).field in ("gap", "ignore")


@pytest.mark.parametrize(
    "sheet",
    [
        lambda: Sheet().both((100, 13), (140, 13)).line((100, -15), (100, 15)),
        lambda: Sheet().slot().both((0, 5), (140, 5), **DASHED),
        lambda: Sheet().both((86, 15), (86, 11), (119, 11), (119, 15), **DASHED),
        lambda: Sheet().circle(110, 0, 3).leader("Ø6 x 10 DEEP", (110, 3)),
        lambda: Sheet().circle(110, 0, 2.5).line((113, 0, math.tan(3 * math.pi / 8)), (110, -3)),
        lambda: Sheet().circle(110, 0, 2.5).leader("M6", (110, 2.5)),
        lambda: Sheet().circle(110, 0, 3).both((107, 0), (107, 15), **DASHED).both((113, 0), (113, 15), **DASHED),
        lambda: Sheet().slot().leader("THRU", (95, 4)),
        lambda: Sheet().slot().leader("2x keyway at 180°", (95, 4)),
        lambda: Sheet().leader("Keyway 8 x 4", (110, 15)),
        lambda: Sheet().leader("Ø6 THRU", (110, 0)),
        lambda: Sheet().leader("Groove DIN 471", (110, 15)),
        lambda: Sheet().leader("Spline DIN 5480", (110, 15)),
        lambda: Sheet().leader("Drill Ø20 x 50 deep", (140, 0)),
        lambda: Sheet().size((140, 15), (140, -15), "M<>x1.5"),
        lambda: Sheet().size((140, 15), (140, -15), "□30"),
    ],
    ids=[
        "a thread",
        "a keyway in a tube",
        "two keyways",
        "a blind hole",
        "a tapped hole",
        "a hole noted as tapped",
        "two holes that meet",
        "a slot right through",
        "two keyways by a note",
        "a noted keyway",
        "a noted hole",
        "a noted groove",
        "a noted spline",
        "a noted bore",
        "a dimensioned thread",
        "a dimensioned square",
    ],
)
def test_what_has_no_known_kt_needs_a_factor(read, sheet):
    profile, model = read(sheet()), sr.fatigue.Peterson(0.0)
    loads = {"smooth_limit": 300, "amplitude": {"moment": 1e5}}
    with pytest.raises(sr.GeometryError, match="give a factor"):
        sr.assess(profile, model, **loads)
    assert sr.assess(profile, model, kt={110: {"bending": 4}}, **loads).safety == pytest.approx(1.98, rel=0.01)


@pytest.mark.parametrize(
    "sheet",
    [
        lambda: Sheet().leader("DIN 332-DS M10", (140, 0)),
        lambda: Sheet().leader("Through hardened, 58 HRC", (110, 15)),
        lambda: Sheet().leader("No groove or mark in this fillet", (60.44, 15.44)),
        lambda: end_view(Sheet()).circle(200, 0, 14).circle(200, 0, 3).line((180, 0), (220, 0)),
        lambda: Sheet().line((90, 17), (130, 17), **CENTRE).text("Ø40").text("Ø30", 20),
        lambda: Sheet().line((92, 18.46), (88, 18.46), (90, 15), (94, 21.93), (104, 21.93)).text("Ra 0.8", 95, 21),
        lambda: Sheet().line((28, 20), (32, 20), (30, 23), (28, 20)).line((30, 23), (30, 28)),
        lambda: Sheet().size((0, 20), (1, 20), "2X 1 X 45°").size((0, 20), (2, 20), "2x 45°"),
        lambda: Sheet().text("KEYWAYS TO DIN 6885").leader("END FLAT WITHIN 0.02", (140, 10)),
        lambda: Sheet().text("Scale 1/1").text("DO NOT SCALE").text("Dimensions in mm"),
    ],
)
def test_what_adds_nothing_brings_no_question(read, sheet):
    profile = read(sheet())
    assert metal(profile) == pytest.approx(SECTION) and not profile._doubts


@pytest.mark.parametrize("radius", [0, 0.25])
def test_a_recess_that_may_be_a_keyway(read, radius):
    top = notched(4, radius).space[0].get_points("xyb")
    (half := Sheet()).space.delete_all_entities()
    for sheet in (Sheet(top), half.line((0, 0), *top, (140, 0), (0, 0))):
        with pytest.warns(sr.RangeWarning, match="recess from x = 86 to 119 has a keyway's depth"):
            read(sheet, sharp_radius=2)
        assert any("all round" in note for note in read(sheet, "round", sharp_radius=2).notes)
    neck = read(Sheet(notched(3, radius).space[0].get_points("xyb")), sharp_radius=2)
    assert not any("recess" in note for note in neck.notes)


def test_flat_parts_are_not_taken_as_round(read, command, saved):
    holed, notch = (
        Sheet(is_plate=True).circle(0, 8, 5),
        Sheet([(0, 20, 0), (60, 20, 1), (70, 20, 0), (140, 20, 0)], [(0, 20, 0), (140, 20, 0)]),
    )
    for sheet, removed in ((holed, 8000 - 25 * math.pi), (notch, 5600 - 12.5 * math.pi)):
        assert 'body="flat"' in str(question(read, sheet))
        assert metal(read(sheet, "flat")) == pytest.approx(removed)
    run = command("check", saved(Sheet()), *LOADS, "--thickness", 4)
    assert run.status == 2 and 'body="flat"' in run.err


def round_points(count):
    return [(5 * math.cos(k * math.tau / count), 5 * math.sin(k * math.tau / count)) for k in range(count)]


def unwrapped(space):
    spline = space.add_spline()
    spline.set_uniform([(1.1081 * x, 1.1081 * y) for x, y in round_points(8)])
    spline.closed = True


def in_a_grid(space):
    space.doc.blocks.new("hole").add_circle((1, 0), 1.25)
    space.doc.blocks.new("row").add_blockref("hole", (5, 0)).grid((1, 4), (0, 10))
    space.add_blockref("row", (0, 0), {"xscale": -2, "yscale": 2})


HOLES = {
    "an arc that falls short": lambda space: space.add_arc((0, 0), 5, 0, 359.999),
    "an arc that overshoots": lambda space: space.add_arc((0, 0), 5, 30, 390.001),
    "the same, in one turn": lambda space: space.add_arc((0, 0), 5, 30, 30.001),
    "an ellipse that overshoots": lambda space: space.add_ellipse((0, 0), (0, 10), 0.25, 0, 6.2832),
    "an ellipse that falls short": lambda space: space.add_ellipse((0, 0), (0, 10), 0.25, 0, 6.283),
    "a closed spline": lambda space: setattr(space.add_spline(round_points(8)), "closed", True),
    "an unwrapped spline": unwrapped,
    "chords": lambda space: space.add_lwpolyline(round_points(24), close=True),
    "on a centre layer": lambda space: space.add_circle((0, 0), 5, {"layer": "Center holes"}),
    "on a note layer": lambda space: space.add_circle((0, 0), 5, {"layer": "Notes"}),
    "in a mirrored grid": in_a_grid,
    "in a stretched block": lambda space: (
        space.doc.blocks.new("hole").add_arc((0, 0), 1, 20, 380),
        space.add_blockref("hole", (0, 0), {"xscale": 2.5, "yscale": 10, "rotation": 30}),
    ),
}


@pytest.mark.parametrize("name", HOLES)
def test_no_hole_vanishes(read, name):
    HOLES[name]((sheet := Sheet(is_plate=True)).space)
    profile = read(sheet, "flat")
    assert 8000 - metal(profile) == pytest.approx(25 * math.pi, rel=5e-3)
    if "grid" in name:
        assert sorted(sum(box(hole)).real / 2 for hole in as_curves(profile._rows())[1:]) == [-72, -52, -32, -12]


def test_what_is_no_hole_in_a_plate(read):
    sheet = Sheet(is_plate=True)
    sheet.document.layers.add("old").freeze()
    sheet.document.blocks.new("hole").add_circle((0, 0), 3, {"layer": "holes"})
    sheet.space.add_blockref("hole", (0, 0), {"layer": "old"})
    assert not read(sheet, "flat").holes
    for doubtful in (
        Sheet(is_plate=True).circle(0, 0, 5, **DASHED),
        Sheet(is_plate=True).circle(0, 0, 5, **CENTRE),
        Sheet(is_plate=True).line((30, -20), (30, 20), linetype="DASHDOT"),
        Sheet(is_plate=True).circle(0, 20, 5),
        Sheet(is_plate=True).line((0, -5, 1), (0, 5)),
        Sheet(is_plate=True).line((0, -20), (0, 20)),
    ):
        assert question(read, doubtful, "flat").field == "ignore"


def test_a_plate_with_a_window_is_no_frame(read):
    sheet = Sheet([(0, 50, 0), (140, 50, 0)]).line((40, 10), (100, 10), (100, 30), (40, 30), (40, 10))
    assert metal(read(sheet, "flat", axis="x", sharp_radius=1)) == pytest.approx(14000 - 1200, abs=1)


@pytest.mark.parametrize("layer", ["Achse", "Kontur mittel", "Excenter", "Dims", "hidden", "Frame", "W\\U+00C4LZ"])
@pytest.mark.slow
def test_the_name_of_a_layer_drops_nothing(read, layer):
    assert metal(read(Sheet(layer=layer))) == pytest.approx(SECTION)
    assert metal(read(Sheet(layer=layer), layer=layer.replace("\\U+00C4", "ä"))) == pytest.approx(SECTION)


@pytest.mark.parametrize("y, faces", [(0, False), (55, True)])
def test_a_lathe_contour_closes_on_its_axis(read, y, faces):
    (sheet := Sheet()).space.delete_all_entities()
    stops = [(0, 0, 0), *TOP, (140, 0, 0)] if faces else TOP
    assert metal(read(sheet.line(*((x, y + own, bulge) for x, own, bulge in stops)))) == pytest.approx(SECTION)


@pytest.mark.parametrize("angles", [np.linspace(0, 90, 3), np.linspace(0, 90, 9), [0, 10, 20, 35, 50, 70, 90]])
def test_chords_become_their_arc(read, angles):
    points = 61.5 + 16.5j - 1.5 * np.exp(1j * np.radians(angles))
    profile = read(Sheet([*TOP[:2], *((own.real, own.imag, 0) for own in points), TOP[-1]]))
    assert fillets(profile) == [1.5] and any("Chords" in note for note in profile.notes)


def test_a_chamfer_in_a_corner_is_no_arc(read):
    assert "sharp_radius" in str(question(read, Sheet([*TOP[:2], (60, 16.5, 0), *TOP[3:]])))


def with_multileader(sheet):
    builder = sheet.space.add_multileader_mtext("Standard")
    builder.set_content("R1.5")
    builder.add_leader_line(ConnectionSide.left, [Vec2(60, -15)])
    builder.build(Vec2(80, -40))
    return sheet


@pytest.mark.parametrize(
    "sheet",
    [
        lambda: Sheet(SHARP).leader("R1.5"),
        lambda: Sheet(SHARP).leader("{\\fArial;2x R 1,5}", (60.2, 15.2)).text("Ra 3.2", 76, 50),
        lambda: with_multileader(Sheet(SHARP)),
        lambda: Sheet(SHARP).line((60, 15), (70, 35), (80, 35)).text("R1.5", 71, 36),
        lambda: Sheet(SHARP).text("Break all edges R0.2\\PAll unspecified fillets R1.5"),
    ],
)
def test_radii_from_the_drawings_words(read, sheet):
    assert metal(read(sheet())) == pytest.approx(SECTION)


def test_undercuts_and_radii_for_each_corner(read):
    typed = sr.solve(sr.Undercut(40, 30, 0.8, 0.3, 2.5), "bending").kt
    for profile in (read(Sheet(SHARP).leader("DIN 509-E0.8x0.3")), read(Sheet(SHARP), radii={60: "E 0,8 x 0,3"})):
        assert sr.solve(profile, "bending").kt == pytest.approx(typed, rel=1e-3)
    three = [*SHARP[:-1], (90, 15, 0), (90, 12, 0), (120, 12, 0), (120, 10, 0), (140, 10, 0)]
    assert fillets(read(Sheet(three).leader("R1"), radii={120: 0.3}, sharp_radius=0.5)) == [1, 0.5, 0.3]
    assert fillets(read(Sheet(SHARP).leader("R1"), radii={(60, 15): 2})) == [2]
    assert "radii gives each its own" in str(question(read, Sheet(SHARP).leader("R1 max")))
    assert question(read, Sheet(SHARP), radii={30: 1}).field == "radii"
    assert "drawn as 1.5 and noted as 1" in str(question(read, Sheet().leader("R1", (60.44, 15.44))))


def test_files_that_can_be_recovered(saved):
    path = saved(Sheet().circle(100, 0, 3))
    whole = path.read_bytes()
    for data in (
        whole[: whole.index(b"OBJECTS") + 200],
        whole.replace(b"  0\nENDSEC\n", b"", 1),
        whole.decode().encode("utf-16"),
    ):
        path.write_bytes(data)
        assert sr.Profile.from_dxf(path).features == ((100, HOLE),)
    path.write_bytes(whole[: whole.index(b"  0\nCIRCLE")])  # the hole is lost
    with pytest.raises(ValueError, match="damaged"):
        sr.Profile.from_dxf(path)


def test_a_part_full_of_lines_is_refused_quickly(read):
    sheet, started = Sheet(), time.process_time()
    for x, y in np.random.default_rng(0).uniform((1, -14), (138, 14), (600, 2)).tolist():
        sheet.space.add_line((x, y), (x + 1, y))
    assert "limit of 500 lines" in str(question(read, sheet))
    assert time.process_time() - started < 5


@pytest.mark.slow
def test_the_command_shows_what_it_read(command, saved, tmp_path):
    path, picture = saved(Sheet(SHARP).circle(100, 5, 3)), tmp_path / "read.svg"
    run = command("check", path, *LOADS, "--radii", 60, 1.5, "--body", "round", "--plot", picture)
    assert run.status == 2 and "ignore=[100]" in run.err and "#b3261e" in picture.read_text("utf-8")
    run = command("check", path, *LOADS, "--radii", 60, 1.5, "--ignore", 100, "-o", report := tmp_path / "report.html")
    assert run.status == 0 and "taken as round" in run.err and "the safety factor is 3.60" in run.err
    assert "over the file&#x27;s own lines" in report.read_text("utf-8")
    (description := tmp_path / "part.toml").write_text(
        '[part]\ndrawing = "part.dxf"\nbody = "round"\nradii = [[60, 1.5]]\n[[factor]]\nx = 100\nkt = {bending = 4}\n'
    )
    assert "the safety factor is 1.98" in command("check", description, *LOADS).err


def hold_to_typed_shafts(kind, numbers, folder, plain=False):
    trials = [random_drawings.trial(kind, number, folder, plain) for number in numbers]
    assert [story for error, story in trials if abs(error or 0) > 0.01] == []
    assert sum(error is None for error, _ in trials) <= len(trials) / 10


@pytest.mark.slow
def test_random_drawings_of_plain_shafts(tmp_path):
    hold_to_typed_shafts("dxf", range(10), tmp_path, plain=True)


@pytest.mark.slow
def test_random_drawings(tmp_path):
    hold_to_typed_shafts("dxf", range(100, 140), tmp_path)


@pytest.mark.parametrize(("note", "cut"), [("DRILL Ø6 THRU AT ASSEMBLY", HOLE), ("KEYWAY 8x4x30 NOT SHOWN", KEYWAY)])
def test_a_cut_that_only_a_note_names_is_warned_of_until_it_is_given(read, note, cut, recwarn):
    profile = pickle.loads(pickle.dumps(read(Sheet().text(note)).from_left_end()))
    judge = {"model": None, "smooth_limit": 300, "amplitude": {"moment": 1e5}}
    sr.assess(profile, **judge, features=[(100, cut)])
    assert not recwarn.list
    with pytest.warns(UserWarning, match=f"{note}.* is not drawn"):
        assert any("leaves out" in line for line in sr.assess(profile, **judge).assumptions)


def test_a_keyways_words_give_its_radius_and_its_twin(read):
    for sheet in (Sheet().slot().leader("KEYWAY 8 x 4, R0.1", (102, 4)), Sheet().slot().text("KEYWAY FILLETS R0.1")):
        assert read(sheet).features[0][1].r == pytest.approx(0.1)
    twice = Sheet().slot().slot(first=15, last=48).leader("2 KEYWAYS AT 180°", (102, 4))
    assert "more keyways than are drawn" in " ".join(read(twice).notes)
