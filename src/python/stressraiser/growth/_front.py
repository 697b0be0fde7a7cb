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
from ..crack._cracks import BarEmbedded, Crack, Edge, Embedded, Plate, Through, front_end
from ..crack._fitted import fitted_intensity
from ..crack._loads import Load
from ..crack._notch_fits import Geometry, notch_geometry, notch_intensity
from ..crack._published import formula_for, published_intensity
from ..crack._tables import ASPECT_RANGE, SURFACE_ANGLE, checked_sizes, embedded_fill
from ._inputs import rows_of

_LARGEST = 1e9  # times its first size: where a crack in an infinite body is given up
_FITTED_DEPTHS, _STAGES = 400, 50  # the fewest depths that a fit is offered, and about how often a life asks for K


def some_cracks(crack: Any, rows: Any) -> Any:
    return crack._with([rows_of(size, rows) for size in crack._values])


class Limits(NamedTuple):
    depth: Any
    length: Any
    least_aspect: Any
    most_aspect: Any


class Front:
    """The cracks are rows: each of their sizes is one number or a flat array."""

    def __init__(self, crack: Crack, load: Load, residual: Callable[..., Any] | None, nu: float, method: str) -> None:
        self.crack, self.load, self.residual, self.nu, self.method = crack, load, residual, nu, method
        self.geometry: Geometry | None = None
        self.plan: FitPlan | None = None
        self.formula = None if method == "fitted" else formula_for(crack, load, method)
        if isinstance(crack, Embedded) and not callable(load):
            self.formula = formula_for(crack, load, "irwin")
        self.has_length = not isinstance(crack, Edge | Through)
        self.shears = load in ("torsion", "antiplane")
        if isinstance(crack, AtNotch):
            self.has_length = bool(np.isfinite(crack.half_length).any())
            if self.has_length:
                check_opens(load)
            self.geometry = notch_geometry(crack, load, nu, 1)
            if crack._invalid == "raise":
                check_ligament(crack.depth, self.geometry.ligament)
        lopsided = load != "tension" or residual is not None or isinstance(crack, BarEmbedded)
        self.depth_angles = [90.0, 270.0] if lopsided and not crack._breaks_surface else [90.0]

    def is_possible(self) -> Any:
        possible = ~np.isnan(sum(map(np.abs, self.crack._values)))
        if self.crack._invalid == "nan":
            possible = possible & ~np.asarray(self.crack._impossible())
        return possible if self.geometry is None else possible & (self.crack._values[0] < self.geometry.ligament)

    def sizes(self) -> tuple[Any, Any]:
        return self.crack._values[0], self.crack._values[self.has_length]

    def rows(self, rows: Any) -> Self:
        part = copy.copy(self)
        part.crack = some_cracks(self.crack, rows)
        part.crack._invalid = "raise"  # so that nothing is checked again
        part.geometry = self.geometry and Geometry(*(rows_of(values, rows) for values in self.geometry))
        return part

    def limits(self) -> Limits:
        """A crack that starts with too slender a shape may grow, as long as that gets no worse."""
        depth, length = self.sizes()
        if self.geometry is None:
            most_depth, most_length = checked_sizes(self.crack)
            most_depth = self.crack.thickness if isinstance(self.crack, Plate) else most_depth
        else:
            _, most_depth, deepest_ellipse, radius, wall = self.geometry
            if self.has_length:
                plain = np.where(wall > 0.99 * radius, radius, 0.8 * wall)
                most_depth = np.minimum(most_depth, np.minimum(deepest_ellipse, plain))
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

    def at(self, depths: Any, lengths: Any) -> tuple[list[Any], list[Any], Any, Any]:
        """See Intensities in src/cpp/growth/problem.hpp."""
        return self._at(depths, lengths, self.plan.cursor() if self.plan else None)

    def _at(self, depths: Any, lengths: Any, fits: FitCursor | None) -> tuple[list[Any], list[Any], Any, Any]:
        first = [depths, lengths] if self.has_length else [depths]
        crack, angles = self.crack._with([*first, *self.crack._values[len(first) :]])._using(fits), self.depth_angles
        if self.has_length:
            angles = [*angles, self._length_angle(crack)]
        applied = self._intensities(crack, self.load, angles)
        residual = [] if self.residual is None else self._intensities(crack, self.residual, angles)
        fill = embedded_fill(crack) if isinstance(crack, BarEmbedded) else 0.0
        return applied, residual, np.sin(np.radians(angles[-1])), fill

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
