"""What users stored with earlier releases still opens."""

import pickle
import pickletools

import pytest
import stressraiser as sr
from references import DATA


def test_a_pickled_shape():
    stored = (
        b"cstressraiser._shape\n_restore\n(cstressraiser._geometry\n"
        b"GroovedBar\n(F15.0\nF10.0\nF1.0\nF60.0\ntVraise\ntR."
    )
    assert pickle.loads(stored) == sr.GroovedBar(15, 10, 1)


def test_pickled_shapes_and_results_of_release_0_1():
    stored = pickle.loads((DATA / "release_0.1.pickle").read_bytes())
    assert stored["shapes"] == [sr.ShoulderedBar(40, 30, [1, 2]), sr.HalfPlaneNotch(1, 0.5, 0), sr.crack.Plate(1, 2, 5)]
    assert (stored["error"].field, stored["error"].index) == ("d", 1) and stored["arc"] == sr.Arc((0, 0), (1, 1), 1)
    assert sr.solve(stored["profile"], "tension").kt == pytest.approx(2.174, abs=1e-3)
    assert stored["solution"].kt == pytest.approx(2.2065, rel=1e-4) and stored["batch"].converged.all()
    assert stored["corner"].converged and stored["cracks"].K(30) == pytest.approx(stored["cracks"].deepest)
    assert stored["part"] == sr.reliability.NotchedPart(sr.GroovedBar, "tension", sr.fatigue.Peterson(0.1))
    assert stored["reliability"].beta == pytest.approx(2) and stored["staircase"].mean == 11.25


def test_other_results_of_release_0_1():
    stored = pickle.loads((DATA / "release_0.1_results.pickle").read_bytes())
    assert stored["loads"].bending == pytest.approx(113.18, abs=0.01) and stored["fem"].kt == pytest.approx(
        2.2065, rel=1e-3
    )
    assert stored["stress"].xx == pytest.approx(stored["solution"].stress([0, 14]).xx, rel=1e-4)
    assert stored["surface"].principal.max() == pytest.approx(2.2065, rel=1e-3)
    assert stored["function"](sr.ShoulderedBar(40, 30, 1.5)) == pytest.approx(2.2065, rel=1e-4)
    assert list(stored["masked cracks"].K(90).mask) == [False, True] and stored["warning"].args == ("far",)
    assert sr.fatigue.kf(stored["solution"].geometry, "bending", stored["model"]) == pytest.approx(
        stored["kf"], rel=2e-4
    )


def test_pickles_of_release_0e74fea():
    stored = pickle.loads((DATA / "release_0e74fea.pickle").read_bytes())
    loads = {"amplitude": {"moment": 3e5}, "mean": {"torque": 2e5}}
    again = sr.assess(stored["profile"], sr.fatigue.Peterson(0.15), smooth_limit=320, strength=700, **loads)
    assert stored["verdict"].safety == pytest.approx(again.safety, rel=5e-4) and stored["verdict"].assumptions
    with pytest.raises(ValueError, match="assess the part again"):
        stored["verdict"].notches[0].crack(1)
    assert sr.kt(stored["fillet"].profile, "bending") == pytest.approx(stored["fillet"].kt, rel=1e-3)
    assert stored["solid"].kt == pytest.approx(sr.kt(stored["solid"].geometry, "torsion"), rel=5e-3)
    assert stored["peak"].principal == pytest.approx(
        sr.peak_stress(stored["solid"].geometry, moment=1e5, torque=1e5).principal
    )
    assert stored["keyway"] == sr.KeyedBar(40, 12, 5, 0.4, 45) and stored["notch"].radius == pytest.approx(1.5)
    assert stored["models"] == [sr.fatigue.Kishida(), sr.fatigue.LineMethod(0.1)]
    assert stored["flaw"] == sr.crack.AtNotch(sr.ShoulderedBar(40, 30, 1.5), 0.5)
    for law in (stored["law"], stored["table"]):
        life = sr.growth.grow(sr.crack.Edge(1, 40), "tension", law, stress_range=200, toughness=25, length_unit="mm")
        assert life.reason == stored["life"].reason == "fracture" and life.cycles > 0


def test_new_pickles_name_public_names_only():
    things = [pickle.loads((DATA / name).read_bytes()) for name in ("release_0.1.pickle", "release_0.1_results.pickle")]
    things[1]["masked cracks"] = sr.crack.solve(sr.crack.Embedded([1, 2], 1), "tension")
    things[0]["cracks"] = sr.Formula.load(DATA / "formula_version_1.json"), sr.Undercut(*sr.Undercut._example).profile()
    names = [text for _, text, _ in pickletools.genops(pickle.dumps(things)) if str(text).startswith("stressraiser")]
    assert "stressraiser.fatigue" in names and not [name for name in names if "._" in name]
