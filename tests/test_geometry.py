import pickle

import numpy as np
import pytest
import stressraiser as sr


@pytest.mark.parametrize(
    ("sizes", "field"),
    [
        ((10, 10, 1), "d"), ((10, 12, 1), "d"), ((0, 5, 1), "D"), ((10, -5, 1), "d"), ((10, 0, 1), "d"),
        ((np.inf, 5, 1), "D"), ((10, 5, -1), "r"), ((10, 5, np.inf), "r"), ((10, 5, 1, 180), "angle"),
        ((10, 5, 1, -1), "angle"), ((np.nan, -5, 1), "d"),
    ],
)  # fmt: skip
def test_impossible_shape_names_its_field_alone_and_in_an_array(sizes, field):
    with pytest.raises(sr.GeometryError, match=f"^{field} must") as caught:
        sr.GroovedBar(*sizes)
    assert caught.value.index is None
    arrays = [np.full(1003, good) for good in (10.0, 5.0, 1.0, 60.0)]
    for array, bad in zip(arrays, sizes, strict=False):
        array[[700, 1002]] = bad
    with pytest.raises(sr.GeometryError, match=r"index 700 \(2 of 1003") as caught:
        sr.GroovedBar(*arrays)
    copy = pickle.loads(pickle.dumps(caught.value))
    assert (copy.field, copy.index, copy.count) == (field, 700, 2)


def test_index_is_in_the_broadcast_shape():
    with pytest.raises(sr.GeometryError) as caught:
        sr.ShoulderedBar([[20], [10]], [5, 12, 15], 1)
    assert (caught.value.index, caught.value.count, caught.value.value) == ((1, 1), 2, 12)


@pytest.mark.parametrize("method", ["fitted", "noda", "neuber", "din743"])
def test_invalid_entries_and_nan_give_nan(method):
    bars = sr.GroovedBar(
        [15, 5, 15, 15, np.nan, 15, 15], 10, [1, 1, 0, -1, 1, 1, 1], [60] * 5 + [200, np.nan], invalid="nan"
    )
    values = sr.kt(bars, "tension", method=method)
    assert values[0] > 2 and np.isnan(values[1:]).all()
    assert np.isnan(sr.kt(sr.GroovedBar(15, 10, np.nan), "tension", method=method))
    assert np.isnan(sr.kt(sr.GroovedBar(15, 10, 1), "torsion", method=method, nu=np.nan))


@pytest.mark.parametrize("r", [0, [1, 0]])
def test_zero_radius_points_to_the_corner_solver(r):
    for _ in range(2):  # the second call takes the path for single shapes
        with pytest.raises(sr.GeometryError, match=r"corner\.solve"):
            sr.kt(sr.GroovedBar(15, 10, r), "tension")


def test_arrays_that_change_after_the_check_are_caught():
    d = np.full(100, 10.0)
    bars = sr.GroovedBar(15, d, 1)
    d[40] = -1e300
    with pytest.raises(sr.GeometryError, match="index 40"):
        sr.kt(bars, "bending")


def test_shapes_are_immutable_comparable_and_picklable():
    bar, bars = sr.GroovedBar(15, 10, 1), sr.NotchedPlate(np.array([15.0, 20]), 10, 1, invalid="nan")
    with pytest.raises(AttributeError):
        bar.r = 2
    with pytest.raises(ValueError, match="read-only"):
        bars.D[0] = 1
    assert pickle.loads(pickle.dumps(bars)) == bars
    assert {bar: 1}[sr.GroovedBar(15.0, np.float32(10), 1, angle=60)] == 1
    assert bar != sr.NotchedPlate(15, 10, 1)


@pytest.mark.parametrize("value", ["15", None, 1 + 2j, True, ["a"]])
def test_other_types_are_refused(value):
    with pytest.raises(TypeError, match="D must hold real numbers"):
        sr.ShoulderedPlate(value, 0.5, 1)


def test_shapes_that_do_not_broadcast():
    with pytest.raises(ValueError, match="do not broadcast"):
        sr.ShoulderedBar([15, 16], [10, 11, 12], 1)
