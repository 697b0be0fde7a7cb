"""A part as the C++ solver sees it: loops of supported curves, loaded so that the nominal stress is 1."""

from dataclasses import dataclass, field
from enum import IntEnum
from typing import NamedTuple

from .. import _core
from .._checks import check_choice
from .curves import Curve


class Physics(IntEnum):
    PLANE = 0
    ANTI_PLANE = 1
    RING_TENSION = 2
    RING_BENDING = 3
    RING_TORSION = 4

    @property
    def is_ring(self) -> bool:
        return self >= Physics.RING_TENSION

    @property
    def is_scalar(self) -> bool:
        return self in (Physics.ANTI_PLANE, Physics.RING_TORSION)

    @property
    def end_distance(self) -> float:
        """An end this many half-widths away changes the peak stress by under 1e-7.

        In torsion a disturbance dies away as exp(-5.1 x / radius), about twice as fast as under the other loads.
        """
        return 2.0 if self == Physics.RING_TORSION else 4.0


class Support(IntEnum):
    FREE = 0
    LOADED = 1
    MIRROR = 2
    JOINED = 3
    AXIS = 4  # closes a loop, but is no boundary


class Piece(NamedTuple):
    """See Segment in src/cpp/bfm/problem.hpp."""

    curve: Curve
    support: Support = Support.FREE
    held: int = 0
    constant: float = 0.0
    slope: float = 0.0


def physics_for(is_round: bool, load: str) -> Physics:
    check_choice("load", load, ("tension", "bending", "torsion", "antiplane"))
    if is_round and load == "antiplane":
        raise ValueError("'antiplane' shear is for flat parts: for a round part use 'torsion'")
    if not is_round and load == "torsion":
        raise ValueError("torsion is for round parts: for shear out of a plate's plane use 'antiplane'")
    if is_round:
        return Physics[f"RING_{load.upper()}"]
    return Physics.ANTI_PLANE if load == "antiplane" else Physics.PLANE


@dataclass
class Model:
    """Each loop has the body on its left. A point p of the model is origin + scale p in the user's units."""

    physics: Physics
    loops: list[list[Piece]]
    scale: float
    origin: complex = 0j
    # The signs that the displacement components take in a mirror x = 0 or y = 0 that completes the part.
    x_mirror: tuple[int, ...] | None = None
    y_mirror: tuple[int, ...] | None = None
    focus: float = 0.0  # the y of the smallest feature
    unbounded: bool = False
    truncation_error: float = 1e-7  # from ending the part, or from standing in for an infinite one
    joined: bool = False  # each loop is a region, and their JOINED pieces meet
    pieces: list[Piece] = field(init=False)

    def __post_init__(self) -> None:
        self.pieces = [piece for loop in self.loops for piece in loop if piece.support != Support.AXIS]

    def solver_nu(self, nu: float) -> float:
        # Plane stresses under tractions do not depend on nu, and 0 keeps a wide plate from shrinking sideways.
        if self.physics not in (Physics.RING_TENSION, Physics.RING_BENDING):
            return 0.0
        # In an incompressible solid the equations say nothing of a closed cavity's change of volume.
        return min(nu, 0.49999) if len(self.loops) > 1 and not self.joined else nu

    def model_error(self, nu: float) -> float:
        """The relative error of Kt that no refinement removes."""
        return self.truncation_error + (nu - self.solver_nu(nu) if self.solver_nu(nu) else 0)

    def problem(self, nu: float) -> _core.Problem:
        rows: list[float] = []  # flat, since pybind11 converts nested sequences slowly
        joints = [i for i, piece in enumerate(self.pieces) if piece.support == Support.JOINED] if self.joined else []
        index, axis = 0, Support.AXIS
        for region, loop in enumerate(self.loops):
            first = index
            for i, (curve, support, held, constant, slope) in enumerate(loop, 1):
                if support is axis:
                    continue
                following = -1 if loop[i % len(loop)].support is axis else index + 1 if i < len(loop) else first
                twin = sum(joints) - index if index in joints else -1
                rows += *curve.row(), support, held, constant, slope, region * self.joined, twin, following
                index += 1
        return _core.Problem(self.physics, self.solver_nu(nu), rows, self.unbounded, self.focus)
