"""A shaft's description, and its report as a checker reads it."""

import csv
import datetime
import html
import io
import math
import re
from pathlib import Path

import numpy as np
import pytest
import stressraiser as sr
from stressraiser import shaft as S

SHORT = re.search(r"(?s)```toml\n(.*?)```", (Path(__file__).parents[1] / "docs" / "shaft.md").read_text("utf-8"))[1]


@pytest.fixture
def check(command, tmp_path):
    def run(text, *options):
        (tmp_path / "shaft.toml").write_text(text, "utf-8")
        return command("check", tmp_path / "shaft.toml", *options)

    return run


def test_the_description_is_the_shaft_of_the_manual(check):
    shaft = S.Shaft(
        sr.Profile.steps([(20, 35), (50, 42), (60, 50), (24, 40), (50, 35)]),
        [S.Bearing(10, axial=True), S.Bearing(142)],
        [S.Gear(45, 200, 12e6 / (10 * math.pi), helix_angle=12), S.Torque(179)],
        features=[S.ReliefGroove(20), S.KeyedHub(45, 40), S.PressFit(179, 50)],
    )
    run, verdict = check(SHORT, "--format", "csv"), shaft.assess(S.Din743("C45", 6.3), peak=2)
    rows = list(csv.DictReader(io.StringIO(run.out)))
    assert run.status == 0
    assert [float(row["safety"]) for row in rows] == pytest.approx([notch.safety for notch in verdict.notches])
    assert sorted(row["kind"] for row in rows) == ["keyed hub", "press fit", *["shoulder"] * 3, "undercut"]
    run = check(SHORT.replace("max_slope = 0.002", "max_slope = 1e-5"))
    assert run.status == 1 and "is met, but the shaft bends too far" in run.err


def test_a_drawing_stands_in_for_the_steps(check, tmp_path):
    corners = [(500, 0), (500, 15), (560, 15, 1), (560, 20), (700, 20), (700, 0)]
    sr.Profile(sr.Profile.polygon(corners)).to_dxf(tmp_path / "shaft.dxf")
    text = "bearing = [{x = 5}, {x = 195}]\nforce = [{x = 80, y = 900}]\n[din743]\nsteel = 'C45'\n[part]\n"
    drawn = check(text + "drawing = 'shaft.dxf'\norigin = 'end'")
    assert drawn.status == 0 and drawn.out == check(text + "steps = [[60, 30], [140, 40]]").out
    assert "x = 5 lies off the shaft, which runs from x = 500" in check(text + "drawing = 'shaft.dxf'").err


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("step = 4,", "step = 6,", "[[bearing]] 2 lies on the step 6, but they are numbered from 1 to 5"),
        ("step = 4,", "step = 4, x = 3,", "needs either an x, or a step"),
        ("step = 4,", "step = 4, offset = -30,", "the step 4 is only 24 long"),
        ("helix_angle", "helix", "[[gear]] has the unknown key 'helix'"),
        (", axial = true", "", "free to move"),
        ("{step = 5}]", "{step = 5, power = -11}]", "the torques do not balance"),
        ('"keyed-hub"', '"key"', "the features are circlip, relief-groove"),
        (", length = 40", "", "[[feature]] 2 lacks length"),
        ('groove", step = 1', 'groove", step = 3', "no thicker neighbour"),
        ('"C45"', '"C46"', "the nearest are"),
        ("rpm = 300", "", "needs its rpm"),
        ("peak = 2", "peak = 0.5", "must be at least 1, but is 0.5"),
        ("[shaft]", "[mean]\ntorque = 5\n[shaft]", "cannot have [mean] too"),
        ("[shaft]", "[material]\nsmooth_limit = 5\n[shaft]", "cannot stand beside [material]"),
        ("radius = 1", "radius = 1\nunit = 'in'", "a power gives a torque in N mm"),
        ("[[20, 35], ", "[20, 35, ", "must be (length, diameter)"),
    ],
)
def test_a_faulty_description(check, old, new, message):
    assert old in SHORT
    run = check(SHORT.replace(old, new))
    assert run.status == 2 and message in run.err and "Traceback" not in run.err


def workings(page):
    """The numbers of each place as they are printed, by symbol."""
    for table in re.findall(r'(?s)<div class="place">(.*?)</table>', page):
        rows = (re.findall(r"<td[^>]*>(.*?)</td>", row) for row in re.findall(r"<tr.*?</tr>", table))
        yield {
            html.unescape(cells[0]): np.array(
                [float(cell.replace("−", "-").replace("\u202f", "").replace("–", "inf")) for cell in cells[2:-1]]
            )
            for cells in rows
            if cells
        }


def test_a_checker_can_redo_the_proof_from_the_page(check, tmp_path):
    run = check(
        SHORT.replace("version = 2", 'version = 2\ntitle = "<b>$x$"'), "-o", tmp_path / "r.html", "--required", 3.5
    )
    page = (tmp_path / "r.html").read_text("utf-8")
    assert run.status == 1 and "<b>" not in page
    for words in ("What to change", "Signature", "was not read", datetime.date.today().isoformat(), sr.__version__):
        assert words in page
    assert len(places := list(workings(page))) == 6
    for w in places:
        assert w["W"] == pytest.approx(np.pi * w["d"] ** [2, 3, 3] / [4, 32, 16], rel=1e-3)
        assert w["a"] == pytest.approx(w["La"] / w["W"], rel=2e-3)
        assert w["β"] == pytest.approx(w["α"] / w["n"] if "n" in w else w["β0"] * w["K3(dBK)"] / w["K3(d)"], rel=2e-3)
        assert w["WK"] == pytest.approx(w["σW"] / (w["β"] / w["K2"] + 1 / w["KF"] - 1), rel=2e-3)
        for safety, shares in (("SD", w["a"] / w["ADK"]), ("SF", w["Lmax"] / w["W"] / w["FK"])):
            assert 1 / w[safety] == pytest.approx(math.hypot(shares[0] + shares[1], shares[2]), rel=2e-3)


def test_and_that_of_a_material(tmp_path):
    part = sr.analyse(sr.Profile.steps([(80, 30), (80, 40)], 1.5), features=[S.CrossHole(120, 6), S.Circlip(30)])
    steel = sr.Material(300, strength=700, yield_stress=500, model=sr.fatigue.Peterson(0.1), size_factor="marin")
    verdict = part.assess(steel, amplitude={"moment": 1e5, "force": -9e3}, mean={"torque": 2e5, "moment": 3e4})
    verdict.report(tmp_path / "r.html")
    assert len(verdict.notches) == 4
    assert len(places := list(workings((tmp_path / "r.html").read_text("utf-8")))) == 3

    def von_mises(first, second, shear):
        return math.sqrt(first**2 - first * second + second**2 + 3 * shear**2)

    for w in places:
        summed = {}
        for mark in "am":
            one, two, shear = (w[c] @ (w[f"L{mark}"] / w["W"] * w["Kf"] / w["Kt"]) for c in ("c1", "c2", "cτ"))
            summed[mark] = max(von_mises(one, two, shear), abs(one + two) / 2 + math.hypot((one - two) / 2, shear))
        assert 1 / w["S"] == pytest.approx(summed["a"] / (300 * w["kd"]) + summed["m"] / 700, rel=2e-3)
        assert 500 / w["Sy"] == pytest.approx(von_mises(*(w[c] @ w["Sp"] for c in ("c1′", "c2′", "cτ′"))), rel=2e-3)
