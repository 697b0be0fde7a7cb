"""What users stored with earlier releases still opens."""

import pickle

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
