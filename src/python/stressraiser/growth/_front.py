"""K at the points of a front that steer its growth, and the sizes up to which that K is checked."""

import copy
import functools
import math
from collections.abc import Callable
from typing import Any, NamedTuple, Self

import numpy as np

from .._base.errors import collecting_warnings
from .._base.fit_plan import FitCursor, FitPlan
from ..crack._at_notch import AtNotch, check_ligament, check_opens
from ..crack._cracks import BarEmbedded, Crack, Embedded, Plate, front_end
from ..crack._fitted import fitted_intensity
from ..crack._loads import Load
from ..crack._notch_fits import Geometry, notch_geometry, notch_intensity
from ..crack._profiles import StressProfile, in_octave, octaves_of, profile_of
from ..crack._published import formula_for, published_intensity
from ..crack._tables import ASPECT_RANGE, SURFACE_ANGLE, checked_sizes, embedded_fill
from ..crack._tabulated import Tabulated
from ._inputs import rows_of
from ._rotating import ROTATING, sideways_share

_LARGEST = 1e9  # times its first size: where a crack in an infinite body is given up
# How far a step may pass a landmark. The front of an ellipse cannot be steered onto one, and has no cusp in its K.
_SLACK, _SLACK_OF_ELLIPSE = 1e-8, 0.02
_MOST_ROOM = math.log(2)  # the landmarks are known up to the next octave
_FITTED_DEPTHS, _STAGES = 400, 50  # the fewest depths that a fit is offered, and about how often a life asks for K


def some_cracks(crack: Any, rows: Any) -> Any:
    return crack._with([rows_of(size, rows) for size in crack._values])


class Limits(NamedTuple):
    depth: Any
    length: Any
    least_aspect: Any
    most_aspect: Any


class Side(NamedTuple):
    """The factors of the applied and the residual K on one side of a crack that cuts two."""

    applied: Any
    residual: Any


class FrontIntensities(NamedTuple):
    """See src/cpp/growth/problem.hpp."""

    applied: list[Any]
    residual: list[Any]
    sine: Any
    fill: Any
    room: Any


class Front:
    """The cracks are rows: each of their sizes is one number or a flat array."""

    def __init__(
        self, crack: Crack, load: Load, residual: Callable[..., Any] | None, sides: list[Side], nu: float, method: str
    ) -> None:
        self.rotates = load == ROTATING
        load = profile_of(crack, load) if callable(load) else "bending" if self.rotates else load
        self.crack, self.load, self.sides, self.nu, self.method = crack, load, sides, nu, method
        self.residual = None if residual is None else profile_of(crack, residual)
        self.geometry: Geometry | None = None
        self.plan: FitPlan | None = None
        self.formula = None if method == "fitted" else formula_for(crack, load, method)
        if isinstance(crack, Embedded) and not callable(load):
            self.formula = formula_for(crack, load, "irwin")
        self.has_length = crack._own_sizes == 2
        self.shears = load in ("torsion", "antiplane")
        if isinstance(crack, AtNotch):
            self.has_length = bool(np.isfinite(crack.half_length).any())
            if self.has_length:
                check_opens(load)
            self.geometry = notch_geometry(crack, load, nu, 1)
            if crack._invalid == "raise":
                check_ligament(crack.depth, self.geometry.ligament)
            has_two = np.greater(self.geometry.sides, 1.5)
            if has_two.any() and not self.has_length:
                signs = np.where(has_two, -1.0, 1.0) if has_two.ndim else -1.0
                self.sides = [sides[0], Side(signs * sides[0].applied, sides[0].residual)]
        lopsided = load != "tension" or residual is not None or isinstance(crack, BarEmbedded)
        has_two_tips = lopsided and not crack._breaks_surface and len(self.sides) == 1
        self.depth_angles = [90.0, 270.0] if has_two_tips else [90.0]
        self.depth_points = len(self.depth_angles) * len(self.sides)

    def is_possible(self) -> Any:
        possible = ~np.isnan(sum(map(np.abs, self.crack._values)))
        if self.crack._invalid == "nan":
            possible = possible & ~np.asarray(self.crack._impossible())
        return possible if self.geometry is None else possible & (self.crack._values[0] < self.geometry.ligament)

    def sizes(self) -> tuple[Any, Any]:
        depth = self.crack._values[0]
        return depth, self.crack._values[1] if self.has_length else depth

    def rows(self, rows: Any) -> Self:
        part = copy.copy(self)
        part.crack = some_cracks(self.crack, rows)
        part.crack._invalid = "raise"  # so that nothing is checked again
        part.geometry = self.geometry and Geometry(*(rows_of(values, rows) for values in self.geometry))
        part.sides = [Side(*(rows_of(factor, rows) for factor in side)) for side in self.sides]
        return part

    def limits(self) -> Limits:
        """A crack that starts with too slender a shape may grow, as long as that gets no worse."""
        depth, length = self.sizes()
        if self.geometry is None:
            most_depth, most_length = checked_sizes(self.crack)
            most_depth = self.crack.thickness if isinstance(self.crack, Plate) else most_depth
        else:
            most_depth, radius, wall = self.geometry.deepest_ring, self.geometry.radius, self.geometry.wall
            if self.has_length:
                plain = np.where(wall > 0.99 * radius, radius, 0.8 * wall)
                most_depth = np.minimum(most_depth, np.minimum(self.geometry.deepest_ellipse, plain))
            most_length = math.inf
        most_depth = np.minimum(most_depth, _LARGEST * depth)
        if not self.has_length:
            return Limits(most_depth, math.inf, 0.0, math.inf)
        most_length = np.minimum(most_length, _LARGEST * 100 * length)
        if isinstance(self.crack, Embedded) and self.formula and self.residual is None:
            return Limits(most_depth, most_length, 0.0, math.inf)
        aspect, (least, most) = depth / length, ASPECT_RANGE
        return Limits(most_depth, most_length, np.minimum(least, 0.98 * aspect), np.maximum(most, 1.02 * aspect))

    def prepare(self, rows: Any, most_depth: Any) -> None:
        """Fits a notch's formulas once, over all the depths that these rows can reach."""
        if self.geometry is None or not len(rows):
            return
        low, high = (np.broadcast_to(rows_of(flat, rows), rows.shape) for flat in (self.sizes()[0], most_depth))
        low = np.minimum(low, high) * 0.97
        if all(type(size) is float for size in self.crack._values[2:]):
            rows, depths = np.repeat(rows[:1], _FITTED_DEPTHS), np.geomspace(low.min(), high.max(), _FITTED_DEPTHS)
        else:
            each = np.clip(_STAGES, _FITTED_DEPTHS // len(rows), max(3, _STAGES * _FITTED_DEPTHS // len(rows)))
            shares = np.random.default_rng(0).uniform(size=(each, len(rows)))
            shares[:2] = [[0], [1]]
            rows, depths = np.tile(rows, len(shares)), np.minimum(low * (high / low) ** shares, high).ravel()
        self.plan = FitPlan(functools.partial(self.rows(rows)._at, depths, depths))
        with collecting_warnings(), np.errstate(all="ignore"):
            self.plan.prepare(self.crack._fits, fits_only=True)

    def opening_signs(self, rows: Any) -> set[int]:
        """Those of the stresses that work on some point of these cracks as they start."""
        if self.shears:
            return {-1, 1}
        part = self.rows(rows)
        with collecting_warnings(), np.errstate(all="ignore"):
            applied = np.array(part.at(*(np.broadcast_to(size, len(rows)) for size in part.sizes())).applied)
        return {sign for sign in (-1, 1) if np.any(sign * applied > 0)}

    def at(self, depths: Any, lengths: Any) -> FrontIntensities:
        return self._at(depths, lengths, self.plan.cursor() if self.plan else None)

    def _at(self, depths: Any, lengths: Any, fits: FitCursor | None) -> FrontIntensities:
        first = [depths, lengths] if self.has_length else [depths]
        crack, angles = self.crack._with([*first, *self.crack._values[len(first) :]])._using(fits), self.depth_angles
        if self.has_length:
            angles = [*angles, self._length_angle(crack)]
        applied = self._intensities(crack, self.load, angles)
        if self.rotates and self.has_length:
            radius = None if self.geometry is None else self.geometry.radius
            applied[-1] = applied[-1] * np.hypot(1, sideways_share(crack, angles[-1], radius))
        residual = [] if self.residual is None else self._intensities(crack, self.residual, angles)
        return FrontIntensities(
            applied=[_times(side.applied, k) for side in self.sides for k in applied],
            residual=[_times(side.residual, k) for side in self.sides for k in residual],
            sine=np.sin(np.radians(angles[-1])),
            fill=embedded_fill(crack) if isinstance(crack, BarEmbedded) else 0.0,
            room=self._room(depths),
        )

    def _room(self, depths: Any) -> Any:
        """No step passes a place where a user's stress or table changes, so that no peak or dip of K hides in one."""
        slack = 1 + (_SLACK_OF_ELLIPSE if self.has_length else _SLACK)
        if isinstance(self.crack, Tabulated):
            return _room_before(self.crack._depths, depths, slack)
        profiles = [load for load in (self.load, self.residual) if isinstance(load, StressProfile)]
        if not profiles:
            return math.inf
        room = np.full(len(depths), _MOST_ROOM)
        for octave in octaves_of(depths):
            landmarks = np.sort(np.concatenate([profile.landmarks(octave + 1) for profile in profiles]))
            if landmarks.size:
                rows = in_octave(depths, octave)
                room[rows] = np.minimum(room[rows], _room_before(landmarks, depths[rows], slack))
        return room

    def _length_angle(self, crack: Any) -> Any:
        if self.method != "fitted" or not crack._breaks_surface:
            return 0.0
        if isinstance(crack, Plate):
            return SURFACE_ANGLE
        radius = crack._surface_radius() if self.geometry is None else self.geometry.radius
        start = np.degrees(np.arcsin(front_end(crack.depth, crack.half_length, radius)))
        return start + (90 - start) * SURFACE_ANGLE / 90

    def _intensities(self, crack: Any, load: Load, angles: list[Any]) -> list[Any]:
        if self.formula and load is self.load:
            return [published_intensity(self.formula, load, 1, crack, phi, 1.0) for phi in angles]
        if self.geometry is None and not callable(load):
            return [fitted_intensity(load, 1, crack, phi, 1.0, self.nu) for phi in angles]
        phi = np.stack([np.broadcast_to(angle, len(crack._values[0])) for angle in angles])
        if self.geometry is None:
            return list(fitted_intensity(load, 1, crack, phi, 1.0, self.nu))
        return list(notch_intensity(load, 1, crack, phi, 1.0, self.nu, self.geometry))


def _times(factor: Any, values: Any) -> Any:
    return values if isinstance(factor, float) and factor == 1 else factor * values


def _room_before(landmarks: Any, depths: Any, slack: float) -> Any:
    following = np.append(landmarks, math.inf)[np.searchsorted(landmarks, depths * slack, "right")]
    return np.log(following / depths)
