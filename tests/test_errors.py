"""Errors and warnings carry what they are about, and nothing but its arguments decides what `kt` does."""

import pickle
import threading

import numpy as np
import pytest
import stressraiser as sr
from families import Neck
from scipy import stats
from stressraiser._base.checks import check_count, check_number
from stressraiser._base.errors import collecting_warnings, distinct, prefixed


def test_an_error_carries_every_bad_row():
    with pytest.raises(sr.GeometryError) as caught:
        sr.GroovedBar(15, [10, 16, 12, 17], 1)
    error = pickle.loads(pickle.dumps(caught.value))
    assert (str(error), error.field, error.index, error.count) == (str(caught.value), "d", 1, 2)
    assert caught.value.refusal.values[caught.value.refusal.bad].tolist() == [16, 17]


def test_an_error_of_one_solve_carries_its_sizes():
    with pytest.raises(ValueError, match="differ by more than") as caught:
        sr.kt(sr.RingGroove(20, 18, [0.5, 1e-9], 2), "tension")
    assert list(caught.value.row[:4]) == [20, 18, 1e-9, 2]


def test_warnings_carry_their_figures():
    with collecting_warnings() as heard:
        sr.kt(sr.GroovedBar(15, 10, [1, 1e-5, 1e-6]), "tension")
        sr.kt(sr.GroovedBar(15, 10, 1e-5), "tension")
        sr.kt(sr.HoledPlate(2, 1), "tension", tol=1e-14)
    many, one, short = heard
    assert (many.count, many.total, one.count, one.total) == (2, 3, 1, 1)
    assert distinct(heard) == [many, short]
    assert short.quantity == "Kt" and short.error > short.tol == 1e-14
    longer = pickle.loads(pickle.dumps(prefixed("at x = 3: ", many)))
    assert (type(longer), str(longer), longer.limits) == (sr.RangeWarning, f"at x = 3: {many}", many.limits)


@pytest.mark.parametrize("check", [check_number, check_count])
@pytest.mark.parametrize("value", [True, np.True_, np.array(True)], ids=repr)
def test_a_boolean_is_no_number(check, value):
    with pytest.raises(TypeError, match="torque must be"):
        check("torque", value)


def test_a_limit_state_changes_nothing_for_shapes_that_are_made_outside_it():
    necks = Neck(20, 12, np.linspace(0.5, 2, 300), 8)
    before, inside, kept = sr.kt(necks, "torsion"), [], []

    def margin(r):
        inside.append(sr.kt(necks, "torsion"))
        kept.append(Neck(20, 12, r, 8))
        return 1.9 - sr.kt(kept[-1], "torsion")

    sr.reliability.failure_probability(margin, {"r": stats.uniform(0.5, 0.2)}, samples=300, seed=0)
    assert all(np.array_equal(values, before) for values in inside)
    # Nor does its shape keep the run's formula afterwards.
    last = kept[0]
    assert np.array_equal(sr.kt(last, "torsion"), sr.kt(Neck(20, 12, last.r, 8), "torsion"))


def test_threads_share_the_cache_of_fits():
    plates = [sr.HoledPlate(2, np.linspace(0.5, 0.6 + k / 100, 200)) for k in range(10)]  # more than it keeps
    found = {}
    threads = [
        threading.Thread(target=lambda n=n: found.update({n: [sr.kt(plate, "tension") for plate in plates[::n]]}))
        for n in (1, -1)
    ]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert np.array_equal(found[1], found[-1][::-1])
