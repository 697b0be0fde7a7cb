"""An outline in the form that the solver takes. Every shape and every `Profile` comes down to one."""

import math
from collections.abc import Hashable
from typing import Any, NamedTuple

import numpy as np

from .. import _core
from .._base.checks import check_choice
from .._base.errors import GeometryError
from .end_details import EndDetail
from .segments import ARC_ROW, ELLIPSE_ROW, Row

BOUND_LOADS = {name.lower(): load for name, load in _core.Load.__members__.items()}
LOADS = tuple(BOUND_LOADS)


def check_load(is_round: bool, load: str) -> None:
    check_choice("load", load, LOADS)
    if is_round and load == "antiplane":
        raise ValueError("'antiplane' shear is for flat parts: for a round part use 'torsion'")
    if not is_round and load == "torsion":
        raise ValueError("torsion is for round bars: for shear out of a plate's plane use 'antiplane'")


class Drawing(NamedTuple):
    outline: _core.Outline
    loops: list[list[Row]]
    is_round: bool
    bounded: bool = True  # the first loop is an outline, and not a hole in an infinite body
    ends: str | None = "long"
    net_section: float | None = None
    feature: float | None = None  # its size, where a huge plate stands in for a half-plane
    end_details: tuple[EndDetail, ...] = ()  # how the ends of a shaft differ from those that were drawn
    focus: tuple[complex, complex] | None = None  # the corners of a box round the one notch that is meant

    def check_load(self, load: str) -> None:
        check_load(self.is_round, load)
        if self.feature and load == "bending":
            raise ValueError("a half-plane cannot be bent: use 'tension' or 'antiplane'")
        if not self.bounded and load not in ("tension", "antiplane"):
            raise ValueError(f"an infinite body has no nominal stress in {load}: give the profile an outline")

    def numbers(self) -> Any:
        """Enough to tell it from another. Formula files hold them."""
        settings = [self.is_round, self.ends == "drawn", self.net_section is None, self.net_section or 0.0]
        settings += [number for corner in self.focus or () for number in (corner.real, corner.imag)]
        return np.array([*settings, *(number for loop in self.loops for row in loop for number in row)], dtype=float)

    def layout(self) -> Hashable:
        """The same for two drawings that differ in their `lengths` alone."""
        kinds = tuple(tuple(map(len, loop)) for loop in self.loops)
        return self.is_round, self.bounded, self.ends, self.net_section is None, kinds

    def lengths(self) -> Any:
        """Every coordinate and radius, and the angles of an ellipse as lengths along it."""
        lengths = [self.net_section or 0.0]
        for row in (row for loop in self.loops for row in loop):
            lengths += row if len(row) < ELLIPSE_ROW else [*row[:4], *(row[2] * math.radians(a) for a in row[4:])]
        return np.array(lengths)

    def least_radius(self) -> float:
        """Or the shortest line, if nothing is curved. Stresses answer to changes that are not small beside it."""
        rows = [row for loop in self.loops for row in loop]
        radii = [abs(row[4]) for row in rows if len(row) == ARC_ROW]
        radii += [min(row[2:4]) ** 2 / max(row[2:4]) for row in rows if len(row) == ELLIPSE_ROW]
        return min(radii or [math.dist(row[:2], row[2:]) for row in rows])

    def nominal(self, load: str) -> float:
        """The nominal stress of a unit force, moment or torque; in a plate, of unit thickness."""
        stress = self.outline.nominal(BOUND_LOADS[load], self.net_section)
        if stress == 0:
            raise GeometryError(f"net_section is {self.net_section:g}, outside the part", "net_section")
        return stress
