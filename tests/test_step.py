"""STEP models. Every file here is made by the test."""

import importlib.util
import math
import os
import re
import sys

import pytest
import stressraiser as sr
from stressraiser._outline.curves import area, as_curves
from stressraiser._outline.step import model
from test_shop_drawings import LOADS, hold_to_typed_shafts

if importlib.util.find_spec("OCP") is None and (sys.version_info >= (3, 15) or not os.environ.get("CI")):
    pytest.skip("the extra `step` is not installed", allow_module_level=True)

import step_models as models
from stressraiser._outline.step import kernel

CORNERS = [(0, 20), (60, 20), (60, 15, 1.5), (140, 15)]
SECTION = 60 * 20 + 80 * 15 + 2.25 * (1 - math.pi / 4)


def shoulder(bore=0.0):
    return models.turned(sr.Profile.polygon([*CORNERS, (140, bore / 2), (0, bore / 2)]))


def metal(profile):
    return sum(map(area, as_curves(profile._rows())))


@pytest.fixture
def in_this_process(monkeypatch):
    """Which saves loading OpenCascade again for each file."""
    monkeypatch.setattr(model, "described", lambda path: kernel.described(str(path)))


@pytest.fixture
def read(tmp_path, in_this_process):
    def through_a_file(shape, saved_in="MM", **options):
        return sr.Profile.from_step(models.save(shape, tmp_path / "part.step", saved_in), **options)

    return through_a_file


@pytest.mark.slow
def test_the_command_on_a_model_in_inches(command, tmp_path):
    solid = models.moved(models.cut(shoulder(), models.block((90, 13, -20), (110, 20, 20))), (1, 2, 3), 40, (7, 8, 9))
    path = models.save(solid, tmp_path / "Wälzlager welle.STP", "INCH")
    (description := tmp_path / "part.toml").write_text(
        f'[part]\ndrawing = "{path.name}"\n[[factor]]\nx = 100\nkt = {{bending = 1.5}}\n', "utf-8"
    )
    run = command("check", description, *LOADS, "--plot", picture := tmp_path / "read.png")
    assert run.status == 0 and "the safety factor is 3.60" in run.err and picture.exists()
    assert "converted from in to mm" in run.err


def test_keyways_and_cross_holes(read):
    tools = models.key(102.5, 30, 8, 3.5, 0.3, 33), models.drill((30, 0, -30), (0, 0, 1), 6, 60)
    profile = read(models.moved(models.cut(shoulder(), *tools), (0, 0, 1), 90, (5, 5, 5)), "M")
    assert metal(profile) == pytest.approx(SECTION)
    (x, hole), (middle, keyway) = profile.features
    assert (x, *hole._values, middle, *keyway._values) == pytest.approx((30, 40, 6, 0, 102.5, 30, 8, 3.5, 0.3, 33))
    ((x, hole),) = read(models.cut(shoulder(16), tools[1])).features
    assert (x, *hole._values) == pytest.approx((30, 40, 6, 16))
    ((x, keyway),) = read(models.cut(shoulder(), models.key(130, 30, 8, 4, 0, 46))).features  # open at the end
    assert (x, *keyway._values) == pytest.approx((123.5, 30, 8, 4, 0.16, 33))
    assert metal(read(shoulder(), unit="in")) == pytest.approx(SECTION / 25.4**2)


def flats(count, height, first, last):
    flat = models.block((first, height, -30), (last, 30, 30))
    return [models.moved(flat, (1, 0, 0), 360 * k / count) for k in range(count)]


OTHERS = {
    "a flat": (lambda: flats(1, 13, 90, 110), 90, 110, 0),
    "a flat at the end": (lambda: flats(2, 12, 120, 150), 120, 140, 0),
    "a square end": (lambda: flats(4, 9, 120, 150), 120, 140, 20 * 6),
    "a square in the middle": (lambda: flats(4, 9, 90, 110), 90, 110, 20 * 6),
    "a square pocket": (lambda: [models.block((90, 11, -4), (115, 20, 4))], 90, 115, 0),
    "a blind radial hole": (lambda: [models.drill((100, 5, 0), (0, 1, 0), 6, 20)], 97, 103, 0),
    "a hole off the axis": (lambda: [models.drill((100, -30, 4), (0, 1, 0), 6, 60)], 97, 103, 0),
    "an axial hole": (lambda: [models.drill((-1, 12, 0), (1, 0, 0), 5, 21)], 0, 20, 0),
    "a square socket": (lambda: [models.block((-1, -4, -4), (10, 4, 4))], 0, 10, 10 * 4 * math.sqrt(2)),
}


@pytest.mark.parametrize("name", OTHERS)
@pytest.mark.slow
def test_other_faces_are_listed_and_hold_up_the_verdict(read, name):
    tools, first, last, removed = OTHERS[name]
    profile = read(solid := models.cut(shoulder(), *tools()), sharp_radius=0.1)
    assert not profile.features and metal(profile) == pytest.approx(SECTION - removed, abs=0.1)
    with pytest.raises(sr.GeometryError, match="give a factor") as caught:
        sr.analyse(profile)
    listed = re.search(r"from x = (\S+) to ([\d.]*\d)", str(caught.value)).groups()
    assert list(map(float, listed)) == pytest.approx([first, last], abs=0.01)
    assert not read(solid, sharp_radius=0.1, ignore=[(first + last) / 2])._doubts


def test_several_solids_and_one_that_is_not_round(read):
    both = models.together(shoulder(), models.drill((0, 100, 0), (0, 0, 1), 8, 50))
    with pytest.raises(sr.GeometryError, match="2 solids. Choose one with solid=, from 1: Ø40 × 140 .*2: Ø8 × 50"):
        read(both)
    assert metal(read(both, solid=2)) == pytest.approx(200)
    with pytest.raises(ValueError, match="solid is 3, over the limit of 2"):
        read(both, solid=3)
    with pytest.raises(sr.GeometryError, match="no round part"):
        read(models.block((0, 0, 0), (90, 40, 5)))


def test_damaged_oversized_and_endless_models(tmp_path, in_this_process):
    whole = models.save(shoulder(), path := tmp_path / "part.step").read_bytes()

    def with_entities(lines):
        return whole.replace(b"DATA;", b"DATA;\n" + "\n".join(lines).encode())

    chain = [f"#{k} = ORIENTED_EDGE('',*,*,#{k + 1},.T.);" for k in range(9000, 9100)] + ["#9100 = A();"]
    used = "#{} = NEXT_ASSEMBLY_USAGE_OCCURRENCE('','','',#{},#{},$);"
    doubling = [used.format(8000 + k, 9000 + k // 2, 9001 + k // 2) for k in range(60)]
    for data, message in (
        (b"", "no STEP file"), (whole[: len(whole) // 2], "ends too soon"), (bytes(21 << 20), "limit of 20 MB"),
        (re.sub(rb"#\d+ = ADVANCED_FACE[^;]*;", b"", whole, count=1), "which is missing"),
        (re.sub(rb"(CLOSED_SHELL\('',\()#\d+,", rb"\1", whole), "do not close"),
        (with_entities(["#9000 = A(" + "(" * 99 + ")" * 100 + ";"]), "nested beyond the limit of 64"),
        (with_entities(chain), "limit of 64 levels"), (with_entities(["#9000 = A(#9000);"]), "in a circle"),
        (with_entities(doubling + [f"#{k} = A();" for k in range(9000, 9031)]), "limit of 200 parts"),
    ):  # fmt: skip
        path.write_bytes(data)
        with pytest.raises(ValueError, match=f"part.step: .*{message}"):
            sr.Profile.from_step(path)


def test_a_model_that_takes_too_long(tmp_path, monkeypatch):
    monkeypatch.setattr(model, "MOST_SECONDS", 0.01)
    with pytest.raises(ValueError, match="over the limit of 0.01 s"):
        sr.Profile.from_step(models.save(shoulder(), tmp_path / "part.step"))


@pytest.mark.slow
def test_random_models_of_plain_shafts(tmp_path, in_this_process):
    hold_to_typed_shafts("step", range(4), tmp_path, plain=True)


@pytest.mark.slow
def test_random_models(tmp_path, in_this_process):
    hold_to_typed_shafts("step", range(100, 120), tmp_path)
