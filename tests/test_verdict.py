"""Every notch of a part, its safety factor, the report, and the best fillet."""

import math
import os
import pickle
import re
import shutil
import subprocess

import numpy as np
import pytest
import stressraiser as sr
from hypothesis import given, settings
from hypothesis import strategies as st
from stepped_shafts import element_peaks, shaft
from stressraiser import fatigue
from stressraiser._solver import notches

LOADS = {"tension": "force", "bending": "moment", "torsion": "torque"}
SHOULDER, STEEL = sr.ShoulderedBar(40, 30, 1.5), fatigue.Peterson(0.15)
polygon = sr.Profile.polygon


@pytest.mark.parametrize("load", LOADS)
def test_ten_notches_agree_with_finite_elements(load):
    found = sr.solve(part := shaft(), load).notches
    assert len(found) == 10 and max(notch.error for notch in found) <= 1e-4
    assert [notch.radius for notch in found] == pytest.approx([1, 1.5, 0.3, 0.3, 2, 3, 1.5, 1, 1.2, 0.8])
    diameters = np.array([30, 35, 39.5, 39.5, 42, 42, 38, 35, 32, 30])
    nominal = getattr(sr.nominal_stress(sr.GroovedBar(99, diameters, 1), **{LOADS[load]: 1}), load)
    (peaks,) = element_peaks(part, [load], [notch.position for notch in found])
    assert [notch.kt for notch in found] * nominal == pytest.approx(peaks, rel=2e-4)


@pytest.mark.parametrize(("load", "bore"), [("tension", 0), ("bending", 24), ("tension", 28), ("torsion", 15)])
def test_cutting_a_part_up_loses_no_more_than_it_says(load, bore, monkeypatch):
    drawing = shaft(bore=bore)._drawing()
    assert len(notches._windows(drawing, load, 1e-2)) > 1
    pieces = notches.Survey(drawing, load, 0.3, 1e-2).notches
    monkeypatch.setattr(notches, "_windows", lambda *_: [notches.Window(drawing, (-math.inf, math.inf), 0.0)])
    for piece, whole in zip(pieces, notches.Survey(drawing, load, 0.3, 1e-4).notches, strict=True):
        assert piece.kt == pytest.approx(whole.kt, rel=piece.solve.error)


def test_the_work_grows_with_the_number_of_notches():
    def work(repeats):
        return [
            len(window.drawing.loops[0]) ** 3 for window in notches._windows(shaft(repeats)._drawing(), "bending", 5e-4)
        ]

    assert sum(work(8)) < 4.8 * sum(work(2))


@pytest.mark.parametrize(
    ("shape", "load", "count"),
    [
        (SHOULDER, "bending", 1),
        (sr.GroovedBar(15, 10, 0.2), "tension", 1),
        (sr.RingGroove(40, 36, 0.3, 2), "torsion", 2),
        (sr.NotchedPlate(40, 30, 2), "bending", 2),
        (sr.HoledPlate(40, 10), "tension", 1),
        (sr.HalfPlaneNotch(1, 0.2), "tension", 1),
        (sr.CrossHoledBar(20, 4), "torsion", 1),
        (sr.Profile(None, "flat", holes=[sr.EllipticalArc((0, 0), 1, 2)]), "tension", 1),
    ],
    ids=repr,
)
def test_the_notches_of_one_feature_are_the_solution(shape, load, count):
    solution = sr.solve(shape, load)
    assert len(solution.notches) == count
    for notch in solution.notches:
        assert notch.kt == pytest.approx(solution.kt, rel=2e-4)
        assert notch.stress_gradient == pytest.approx(solution.stress_gradient, rel=3e-3)


@pytest.mark.parametrize(
    "model", [STEEL, fatigue.Neuber(0.1), fatigue.SiebelStieler(0.02), fatigue.LineMethod(0.1)], ids=repr
)
@pytest.mark.parametrize("shape", [SHOULDER, sr.GroovedBar(40, 30, 1, 90), sr.CrossHoledBar(30, 5)], ids=repr)
def test_one_load_gives_the_notched_fatigue_limit(shape, model):
    verdict = sr.assess(shape, model, smooth_limit=320, amplitude={"moment": 2e5})
    stress = sr.nominal_stress(shape, moment=2e5).bending
    in_plane = fatigue.fatigue_limit(shape, "bending", model, 320) / stress
    worst_plane = 1.006 if isinstance(shape, sr.CrossHoledBar) else 1  # see test_a_cross_hole_is_judged_in_every_plane
    assert verdict.safety == pytest.approx(in_plane / worst_plane, rel=2e-3)


@pytest.mark.parametrize(
    ("correction", "diameter"), [("gerber", 1.016), ("elliptic", 1.012), ("soderberg", 1.090), ("goodman", 1.073)]
)
def test_shigleys_problem_7_1(correction, diameter):
    """Budynas and Nisbett, 8th edition: these diameters, in inches, give a safety factor of 2."""
    verdict = sr.assess(
        sr.ShoulderedBar(1.5, diameter, 0.05),
        fatigue.Peterson(0),
        smooth_limit=30e3,
        strength=100e3,
        yield_stress=80e3,
        amplitude={"moment": 600, "torque": 400},
        mean={"moment": 500, "torque": 300},
        correction=correction,
        kt={0: {"bending": 2.2, "torsion": 1.8}},
    )
    (notch,) = verdict.notches
    assert notch.fatigue_safety == pytest.approx(2, rel=1.5e-3)  # three times the diameter's rounding
    assert notch.yield_safety == pytest.approx(80e3 * math.pi * diameter**3 / 16 / math.hypot(4840, 3**0.5 * 1260))


def test_marins_factors_as_in_the_same_books_problem_7_2():
    verdict = sr.assess(
        sr.GroovedBar(25.4, 22, 1.69), STEEL, smooth_limit=613, strength=1226, amplitude={"moment": 7e4},
        surface_factor="machined", size_factor="marin",
    )  # fmt: skip
    assert verdict.notches[0].limit == pytest.approx(375, abs=0.5)


def test_loads_are_added_point_by_point():
    loads = {
        "smooth_limit": 320,
        "strength": 700,
        "yield_stress": 500,
        "amplitude": {"moment": 2e5},
        "mean": {"torque": 9e5},
    }
    (notch,) = sr.assess(SHOULDER, fatigue.Peterson(0), **loads).notches
    peak, turn = sr.peak_stress(SHOULDER, moment=2e5, torque=9e5), np.linspace(0, 1, 300)
    points = np.stack([1.5 * np.sin(turn), 16.5 - 1.5 * np.cos(turn)], axis=-1)
    nominal = sr.nominal_stress(SHOULDER, moment=2e5, torque=9e5)
    bent, twisted = (sr.solve(SHOULDER, load).stress(points) for load in ("bending", "torsion"))
    usage = nominal.bending * bent.principal / 320 + nominal.torsion * twisted.von_mises / 700
    assert notch.fatigue_safety == pytest.approx(1 / usage.max(), rel=5e-4)
    assert notch.fatigue_safety > 1 / (peak.bending / 320 + 3**0.5 * peak.torsion / 700)
    assert notch.yield_safety == pytest.approx(
        500 / np.hypot(nominal.bending * bent.von_mises, nominal.torsion * twisted.von_mises).max(), rel=2e-3
    )

    hole = sr.CrossHoledBar(30, 5)
    verdict = sr.assess(hole, fatigue.Peterson(0), smooth_limit=320, amplitude={"moment": 1e5, "torque": 2e5})
    assert verdict.safety == pytest.approx(320 / sr.peak_stress(hole, moment=1e5, torque=2e5).principal, rel=1e-3)


@settings(max_examples=10)
@given(st.floats(-3, 3), st.floats(0.1, 10))
def test_scale_invariance_and_proportional_loads(exponent, factor):
    def safety(k, times):
        loads = {
            "amplitude": {"moment": times * 1e5 * k**3, "force": times * 4e3 * k**2},
            "mean": {"torque": times * 3e5 * k**3},
        }
        part, model = sr.ShoulderedTube(40 * k, 30 * k, 1.5 * k, 9 * k), fatigue.Peterson(0.15 * k)
        return sr.assess(part, model, smooth_limit=320, strength=700, correction="gerber", **loads).safety

    assert safety(10**exponent, factor) * factor == pytest.approx(safety(1, 1), rel=1e-4)


def test_loads_along_the_shaft_and_a_plain_section_that_is_weakest():
    common = {"shape": shaft(), "model": STEEL, "smooth_limit": 320}
    constant = sr.assess(**common, amplitude={"moment": 1e5}).notches
    table, function = (
        sr.assess(**common, amplitude={"moment": moment})
        for moment in ([(0, 0), (280, 2.8e5)], lambda x: 1e3 * max(min(x, 280), 0))
    )
    assert table.notches[0].kind == "notch" and [n.safety for n in table.notches] == sorted(
        n.safety for n in table.notches
    )
    for notch, other in zip(table.notches, function.notches, strict=True):
        x = notch.position[0]
        same = min(constant, key=lambda own, x=x: abs(own.position[0] - x))
        assert notch.safety == pytest.approx(other.safety) == pytest.approx(same.safety * 100 / x, rel=2e-3)
    pointed = sr.assess(**common, amplitude={"moment": [(80, 0), (95, 1e6), (110, 0)]})
    assert pointed.notches[0].kind == "plain section" and pointed.notches[1].safety == math.inf
    assert pointed.safety == pytest.approx(320 * math.pi * 42**3 / 32 / 1e6)
    assert pickle.loads(pickle.dumps(function)) == function


def test_a_plate_and_placed_features():
    plate = sr.ShoulderedPlate(40, 30, 2)
    verdict = sr.assess(plate, STEEL, smooth_limit=200, amplitude={"force": 6e3, "moment": -1e4}, thickness=4)
    peak = sr.peak_stress(plate, force=6e3, moment=1e4, thickness=4)
    assert verdict.notches[0].position[1] < 0 < verdict.notches[1].position[1]
    assert verdict.safety == pytest.approx(
        200 / (peak.normal * verdict.notches[0].kf["tension"] / sr.kt(plate, "tension")), rel=0.01
    )

    common, hole = {"model": STEEL, "smooth_limit": 320, "amplitude": {"torque": 1e5}}, sr.CrossHoledBar(42, 6)
    weakest = next(n for n in sr.assess(shaft(), **common, features=[(95, hole)]).notches if n.kind == "cross hole")
    assert weakest.safety == pytest.approx(sr.assess(hole, **common).safety) and abs(weakest.position[0] - 95) < 3
    with pytest.warns(sr.RangeWarning, match="cross hole at x = 113 is only 2 from the notch"):
        sr.assess(shaft(), **common, features=[(113, hole)])
    for x, message in ((40, "has the diameter 35"), (117, "reaches beyond its seat"), (999, "no plain round seat")):
        with pytest.raises(sr.GeometryError, match=message):
            sr.assess(shaft(), **common, features=[(x, hole)])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"amplitude": {}}, "there is no load"), ({"amplitude": {"bending": 1}}, "unknown load 'bending'"),
        ({"amplitude": {"moment": math.nan}}, "amplitude of the moment"), ({"mean": {"torque": 1}}, "needs strength"),
        ({"amplitude": {"moment": lambda x: math.inf}}, "moment at x = "), ({"strength": 1}, "check the units"),
        ({"amplitude": {"moment": [(5, 1), (9, 1)]}}, "given from x = 5 to 9"), ({"thickness": 2}, "no thickness"),
        ({"amplitude": {"moment": [(9, 1), (-9, 1)]}}, "must rise"), ({"surface_factor": "machined"}, "in MPa"),
        ({"kt": {500: {"bending": 2}}}, "no notch lies there"), ({"smooth_limit": -1}, "smooth_limit"),
    ],
)  # fmt: skip
def test_bad_input(arguments, message):
    with pytest.raises(ValueError, match=message):
        sr.assess(SHOULDER, STEEL, **{"smooth_limit": 320, "amplitude": {"moment": 1e5}} | arguments)


def test_the_command_on_a_drawing_and_on_a_description(command, tmp_path):
    SHOULDER.profile().to_dxf(drawing := tmp_path / "shoulder.dxf")
    arguments = (
        "check",
        drawing,
        "--smooth-limit",
        320,
        "--length",
        0.15,
        "--amplitude-moment",
        300e3,
        "--format",
        "csv",
    )
    run = command(*arguments, "--required", 1.3)
    assert run.status == 0 and run.numbers("safety") == pytest.approx([320 / 2.097 / 113.2], rel=1e-3)
    assert command(*arguments, "--required", 1.4).status == 1
    assert command(*arguments, "-o", drawing).status == 2 and drawing.read_text().startswith("  0\nSECTION")
    assert "--smooth-limit" in command("check", drawing).err
    text = '[part]\nshape = "shouldered-bar"\nD = 40\nd = 30\nr = 1.5\n'
    text += "[material]\nsmooth_limit = 9\n[amplitude]\nmoment = 300e3\n"
    (description := tmp_path / "part.toml").write_text(text)
    assert command("check", description, *arguments[2:6], "--format", "csv").numbers("safety") == pytest.approx(
        run.numbers("safety"), rel=2e-4
    )
    description.write_text(text + "[[factor]]\nx = 0\nkf = {bending = 3}")
    assert command("check", description, "--format", "csv").numbers("safety") == pytest.approx(
        [9 / 3 / 113.18], rel=1e-4
    )
    for fault, message in (
        ("version = 3\n" + text, "reads version 1"),
        (text + "torsion = 1", "unknown key 'torsion'"),
        (text + f"torque = [[0, {10**400}]]", "torque is too large for a number"),
        (text + "torque = true", "torque cannot be true"),
        (text + "torque = [[0, 1], [2]]", "its entry 1 is [2]"),
        (text + "[[factor]]\nx = 0\nkt = {moment = 2}", "unknown key 'moment'"),
        ("[part]\ndrawing = 5\n[material]", "drawing must be the name of a file"),
        (text.replace("= 9", "= 9\nsurface_factor = [1]"), "part.toml: surface_factor must be one number"),
    ):
        description.write_text(fault)
        assert (run := command("check", description)).status == 2 and message in run.err


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    part = sr.Profile(polygon([(0, 0), (0, 15), (40, 15, 1.5), (40, 20), (80, 20), (80, 0)]))
    vars(part)["notes"] = ("The layer '<img src=x onerror=alert(1)>' was read.",)
    loads = {"amplitude": {"moment": 3e5}, "features": [(60, sr.CrossHoledBar(40, 5))]}
    path = tmp_path_factory.mktemp("report") / "report.html"
    sr.assess(part, STEEL, smooth_limit=320, **loads).report(path, title="</title><script>$a^$ & b", required=1.5)
    return path


def test_the_report_is_self_contained_and_text_stays_text(page):
    text = page.read_text("utf-8")
    assert "<script" not in text and "onerror=alert(1)&gt;" in text and sr.__version__ in text
    assert {source[:22] for source in re.findall(r'(?:src|href)="([^"]*)', text)} == {"data:image/png;base64,"}
    assert text.count("<img") == 3 and "safety factor is 1.34" in text and "1.5 is not met" in text


@pytest.mark.skipif(not shutil.which("chromium") and not os.environ.get("CI"), reason="needs Chromium")
@pytest.mark.unsanitizable
def test_the_report_in_a_browser(page, tmp_path):
    probe = """<iframe src="report.html" width="1000" onload="const page = this.contentDocument;
      const overflows = [page.documentElement, page.querySelector('.wide')].some(e => e.scrollWidth > e.clientWidth);
      const pictures = [...page.images].filter(i => i.naturalWidth > 300).length;
      document.title = [page.querySelector('h1').innerText.length, pictures, page.scripts.length, overflows].join()">
      </iframe>"""
    (frame := page.with_name("frame.html")).write_text(probe)
    offline = "--disable-background-networking", "--disable-component-update", "--host-resolver-rules=MAP * ~NOTFOUND"
    options = "--headless", "--no-sandbox", "--allow-file-access-from-files", f"--user-data-dir={tmp_path}", *offline
    shown = subprocess.run(
        ["chromium", *options, "--dump-dom", frame.as_uri()], capture_output=True, text=True, timeout=120
    )
    assert "<title>24,3,0,false</title>" in shown.stdout


@pytest.mark.parametrize(("length", "crude"), [(3, 1.559), (1.5, 1.99)])
def test_best_fillet_beats_a_crude_search(length, crude):
    best = sr.best_fillet(SHOULDER, "bending", length=length, height=1.5)
    assert best.kt < 0.97 * crude and sr.fem.solve(best.profile, "bending").kt == pytest.approx(best.kt, rel=2e-4)
    assert (
        best.arcs[0].start == (0, 15) and best.arcs[-1].end[0] <= length * (1 + 1e-12) and best.arcs[-1].end[1] <= 16.5
    )
    (notch,) = sr.solve(sr.Profile(best.profile.outline), "bending").notches  # so it passes the check of tangents
    assert notch.kt == pytest.approx(best.kt, rel=2e-4)


@pytest.mark.parametrize(
    ("shoulder", "load", "length", "height", "least"),
    [
        (sr.ShoulderedPlate(40, 30, 1), "tension", 4, 1, 0),
        (sr.ShoulderedTube(40, 30, 1, 20), "torsion", 2, 2, 0.4),
        (sr.ShoulderedBar(32, 30, 1), "bending", 12, 5, 0),
        (SHOULDER, "tension", 20, 0.5, 0.2),
        (SHOULDER, "bending", 1, 1, 0.9),
    ],
)
def test_best_fillet_beats_the_largest_circle_that_fits(shoulder, load, length, height, least):
    best, step = (
        sr.best_fillet(shoulder, load, length=length, height=height, least_radius=least),
        (shoulder.D - shoulder.d) / 2,
    )
    radius = (length**2 + step**2) / (2 * step) if min(length, height) >= step else min(length, height)
    assert best.kt < sr.kt(shoulder._with([*shoulder._values[:2], radius, *shoulder._values[3:]]), load)
    assert best.length <= length * (1 + 1e-9) and best.height <= height * (1 + 1e-9)
    assert min(arc.radius for arc in best.arcs) >= max(least, 0.01 * min(length, height, step))


def test_best_fillet_refuses():
    with pytest.raises(TypeError, match="takes a shoulder"):
        sr.best_fillet(sr.GroovedBar(40, 30, 1), "bending", length=1, height=1)
    with pytest.raises(sr.GeometryError, match="least_radius=2 fits"):
        sr.best_fillet(SHOULDER, "bending", length=1, height=1, least_radius=2)
