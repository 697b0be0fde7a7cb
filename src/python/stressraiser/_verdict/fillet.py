"""`best_fillet`: the transition of least Kt that fits into a given room."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._base.checks import check_count, check_number
from .._base.errors import GeometryError
from .._base.names import public
from .._base.tolerance import check_nu
from .._outline.drawing import Drawing
from .._outline.profile import Profile
from .._outline.segments import Arc
from .._shapes.contours import Surface, bar, plate
from .._shapes.family import Named
from .._solver.field import NOTCH, PLACE, VALUE
from .._solver.model import Model
from .._solver.solve import solve

_MOST_ARCS = 16
_SEARCH_TOL = 1e-3
_ROUNDS = 22
_SMALLEST_ARC = 0.01  # of the room; a smaller one gains nothing, and no tool can cut it
_CROWDINGS = 1.0, 1.7  # the powers by which the arcs' turns shrink towards the start
_GAINS = 2.5, 4.0  # shear changes less with the radius than normal stress does


@public
@dataclass(frozen=True)
class Fillet:
    """A transition of tangent arcs. It starts on x = 0, and rises towards +x."""

    profile: Profile
    kt: float
    arcs: tuple[Arc, ...]
    """From the small diameter to the face."""
    length: float
    """Of the room that it takes, as is `height`."""
    height: float


class _Room:
    """Arcs are given by their lengths and their shares of the whole turn, and are then scaled to fill the room."""

    def __init__(self, shoulder: Any, load: str, length: float, height: float, least_radius: float, nu: float) -> None:
        self.shoulder, self.load, self.length, self.nu = shoulder, load, length, nu
        self.step = (shoulder.D - shoulder.d) / 2
        self.height = min(height, self.step)
        self.least_radius = max(least_radius, _SMALLEST_ARC * min(length, self.height))

    @staticmethod
    def _joints(lengths: Any, turns: Any) -> Any:
        return np.append(0, np.cumsum(-1j * lengths / turns * np.diff(np.exp(1j * np.append(0, np.cumsum(turns))))))

    def _turns(self, lengths: Any, shares: Any) -> Any:
        """A quarter turn; or less, where a long room reaches the top of the step and the curve can run out there."""
        low, high = 0.0, math.pi / 2
        for _ in range(50 if self.height == self.step else 0):
            end = self._joints(lengths, shares * (middle := (low + high) / 2))[-1]
            low, high = (low, middle) if end.imag * self.length > end.real * self.height else (middle, high)
        return shares * high

    def fitted(self, lengths: Any, shares: Any) -> tuple[Any, Surface]:
        for _ in range(100):
            end = self._joints(lengths, turns := self._turns(lengths, shares))[-1]
            lengths = lengths * min(self.length / end.real, self.height / end.imag)
            if (lengths >= self.least_radius * turns).all():
                break
            lengths = np.maximum(lengths, 1.001 * self.least_radius * turns)
        else:
            return lengths, []
        stops = (self._joints(lengths, turns) + 0.5j * self.shoulder.d).tolist()
        surface = [(p.real, p.imag, r) for p, r in zip(stops, [0.0, *(lengths / turns).tolist()], strict=True)]
        x, y, radius = surface[-1]
        if self.shoulder.D / 2 - y < 1e-9 * self.step:  # the last arc ends at the top
            return lengths, [*surface[:-1], (x, self.shoulder.D / 2, radius)]
        return lengths, [*surface, (x, self.shoulder.D / 2, 0.0)]

    def drawing(self, surface: Surface) -> Drawing:
        return bar(surface, getattr(self.shoulder, "bore", 0.0)) if self.shoulder._round else plate(surface)

    def stresses(self, surface: Surface) -> Any:
        """The peak of each arc, from left to right."""
        peaks = Model(self.drawing(surface), self.load).solve(self.nu, _SEARCH_TOL).notches()
        peaks = peaks[peaks[:, NOTCH] >= 2]
        peaks = peaks[np.argsort(peaks[:, NOTCH])]
        return peaks[:: 1 if peaks[0, PLACE] <= peaks[-1, PLACE] else -1, VALUE]

    def search(self, count: int, crowding: float) -> Iterator[tuple[float, Surface]]:
        """The best outline is equally stressed all along (Baud 1934), so arcs that bear more than the rest grow."""
        lengths = shares = np.diff(np.linspace(0, 1, count + 1) ** crowding)
        for _ in range(_ROUNDS):
            lengths, surface = self.fitted(lengths, shares)
            if not surface or len(stresses := self.stresses(surface)) != count:
                return
            yield stresses.max(), surface
            lengths = (
                lengths * np.clip(stresses / stresses.max(), 0.6, 1) ** _GAINS[self.load in ("torsion", "antiplane")]
            )


@public
def best_fillet(
    shoulder: Named,
    load: str,
    *,
    length: float,
    height: float,
    arcs: int = 8,
    least_radius: float = 0.0,
    nu: float = 0.3,
) -> Fillet:
    """The transition of least Kt for a shoulder of a bar, a tube or a plate, as tangent arcs.

    It takes up to `length` of the small diameter and up to `height` of the face. The shoulder's own r plays no part. No
    arc is smaller than `least_radius`, such as that of the tool's nose, nor than a hundredth of the room.
    """
    if not isinstance(shoulder, Named) or shoulder._fields not in (("D", "d", "r"), ("D", "d", "r", "bore")):
        raise TypeError(f"best_fillet takes a shoulder such as ShoulderedBar(D, d, r), not {shoulder!r}")
    shoulder._single("find each one's fillet in turn")._check_load(load)
    length, height, count = (
        check_number("length", length, 0),
        check_number("height", height, 0),
        check_count("arcs", arcs, _MOST_ARCS),
    )
    room = _Room(shoulder, load, length, height, check_number("least_radius", least_radius, -math.ulp(0)), check_nu(nu))
    if not 1e-5 < min(length, room.height) / shoulder.D <= length / shoulder.D < 1e3:  # type: ignore[attr-defined]
        raise ValueError("length and height must lie between 1e-5 and 1,000 times D")
    found = [own for crowding in _CROWDINGS for own in room.search(count, crowding)]
    if not found:
        raise GeometryError(
            f"no arc of least_radius={least_radius:g} fits into {length:g} × {height:g}", "least_radius"
        )
    surface = min(found)[1]
    profile = Profile._of(room.drawing(surface))
    curved = tuple(Arc(a[:2], b[:2], b[2]) for a, b in itertools.pairwise(surface) if b[2])
    taken = curved[-1].end[0], curved[-1].end[1] - surface[0][1]
    return Fillet(profile, solve(profile, load, nu=nu).kt, curved, *taken)
