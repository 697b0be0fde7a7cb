"""How a `Formula` knows a user's family again: by its outlines at many places within the ranges."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .._base.arrays import common_shape
from .._base.errors import GeometryError
from .._shapes.family import Family

PLACES = 500
_MOST_ASKED = 50  # for more shapes than this, every place is drawn
_GOLDEN = (5**0.5 - 1) / 2


def _weighted_sum(empty: Family, sizes: Sequence[float]) -> float:
    """Unlike a hash, it survives the round-off of another machine. No two weights are alike, so no change cancels."""
    try:
        shape = empty._with(sizes) if empty._is_users_function else empty._at(sizes)  # drawing checks the first kind
        numbers = shape._form().numbers()
    except GeometryError:
        return np.nan
    weights = 1 + np.arange(len(numbers)) * _GOLDEN % 1
    return float(weights @ (np.abs(numbers) + numbers / 2))


def marks_of(empty: Family, places: Any) -> list[list[float]]:
    """For the file: the sizes at each place, and a number that stands for the outline there."""
    return [[*sizes, _weighted_sum(empty, sizes)] for sizes in places.tolist()]


def is_unchanged(empty: Family, marks: Any, asked: Sequence[Any] | None) -> bool:
    """Round the sizes that are asked for, or else everywhere."""
    if asked is not None and np.prod(common_shape(asked)) <= _MOST_ASKED:
        marks = marks[_nearest(marks[:, :-1], np.reshape(np.broadcast_arrays(*asked), (len(asked), -1)).T)]
    return all(abs(_weighted_sum(empty, sizes) - mark) <= 1e-10 * mark for *sizes, mark in marks.tolist())


def _nearest(places: Any, asked: Any) -> Any:
    """The two nearest places, and the nearest in each size alone, which lies in the same band of a table."""
    widths = np.ptp(places, axis=0)
    varies = widths > 0
    distances = np.abs(asked[:, None, varies] - places[:, varies]) / widths[varies]
    overall = np.argsort((distances**2).sum(axis=2), axis=1)[:, :2]
    return np.union1d(overall, distances.argmin(axis=1))
