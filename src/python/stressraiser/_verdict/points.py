"""Points of a surface, each with the stress of every unit load."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .diagram import Floats
from .loads import LOADS

# See UnitStresses in src/cpp/verdict/stress_tree.hpp. A stress is the centre of Mohr's circle, half the difference of
# the normal stresses, and the shear.
TENSION, BENDING, TORSION, SIDEWAYS = range(4)
CENTRE, HALF, SHEAR = range(3)
PLAIN = -1  # in place of a raiser's number


class Points(NamedTuple):
    places: Floats  # [point, coordinate]
    stresses: Floats  # [point, unit load, component]
    diameters: Floats  # for the size factor
    raisers: NDArray[np.intp]  # that it lies on
    reliefs: NDArray[np.intp]  # [point, load]: the raiser whose Kf / Kt it takes

    @classmethod
    def of(cls, places: Floats, stresses: Floats, diameters: Floats | float, raiser: int = PLAIN) -> "Points":
        count = len(places)
        diameters = np.broadcast_to(diameters, count)
        return cls(places, stresses, diameters, np.full(count, raiser), np.full((count, len(LOADS)), raiser))

    @classmethod
    def joined(cls, parts: Sequence["Points"]) -> "Points":
        return cls._make(map(np.concatenate, zip(*parts, strict=True)))

    def subset(self, chosen: NDArray[np.intp] | NDArray[np.bool_]) -> "Points":
        return Points._make(np.asarray(column)[chosen] for column in self)


def in_surface(load: str, along: Floats, hoop: Floats | float, shear: Floats | float, is_round: bool) -> Floats:
    """[point, unit load, component] for one load. Bent round its axis, a part has its shear a quarter turn away."""
    stresses, own = np.zeros((len(along), 4, 3)), LOADS.index(load)
    stresses[:, own, CENTRE], stresses[:, own, HALF] = (along + hoop) / 2, (along - hoop) / 2
    stresses[:, SIDEWAYS if own == BENDING and is_round else own, SHEAR] = shear
    return stresses


def principal(stresses: Floats) -> Floats:
    """The larger size of the two. The last axis holds the components."""
    return np.abs(stresses[..., CENTRE]) + np.hypot(stresses[..., HALF], stresses[..., SHEAR])


def equivalent(stresses: Floats) -> Floats:
    """As in src/cpp/verdict/worst_usage.isa.cpp: the von Mises stress, but no less than the largest principal one."""
    von_mises = np.sqrt(stresses**2 @ [1.0, 3.0, 3.0])
    return np.maximum(von_mises, principal(stresses))
