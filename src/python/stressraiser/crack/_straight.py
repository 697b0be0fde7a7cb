"""Ring and through cracks, which the two-dimensional solver takes exactly."""

import functools
import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from .._shapes.contours import plate
from .._solver.model import Model
from ..corner._probes import read_tip
from ._cracks import Edge, Through
from ._loads import Stress
from ._profiles import ONE_TIP, TERMS, StressProfile
from ._solution import straight_record

_TERMS = 128  # of the series for a stress on the flanks
_UNRESOLVED = 0.02  # the error that is owned to where a stress has too many jumps to follow
_THINNEST, _SHORTEST = 1e-4, 1e-6
WIDEST = 1e4  # a strip this many times as wide as its crack is deep errs from an infinite one by under 1e-7


class Site(NamedTuple):
    """Where a crack starts and which way it runs, in the model's units."""

    model: Model
    mouth: complex
    heading: complex
    radius: float = 0.0  # of the surface there, in the user's units; 0 at a corner
    stands_in: bool = False  # for an infinite body

    @property
    def ligament(self) -> float:
        return self.model.core.ligament(self.mouth, self.heading) * self.model.scale

    def intensity(
        self, depth: float, nu: float, tol: float, pressure: Callable[[Any], Any] | None = None
    ) -> tuple[float, float]:
        """K and its relative error: for the model's load, or else for a smooth pressure at depths below the mouth.

        Under the load it is the K of the whole energy release rate. Under a pressure it is the opening mode alone,
        which keeps its sign and is linear.
        """
        ligament, tol = self.ligament, min(tol, 1e-3)
        if ligament - depth < _THINNEST * ligament:
            raise ValueError(f"the crack leaves under {_THINNEST:g} of the ligament, which is the solver's limit")
        short = min(self.radius, ligament, self.model.scale) * math.sqrt(max(tol, 1e-5)) / 10
        if short and self.stands_in:
            short = max(short, 1e-10 * ligament)
        if not short and depth < _SHORTEST * self.model.scale:
            raise ValueError(f"the crack is under {_SHORTEST:g} of the part's size, which is the solver's limit")
        if depth >= short:
            return self._solved(depth, nu, tol, pressure)
        # Rounding spoils a shorter crack, but there K / sqrt(depth) is linear in the depth.
        if pressure is None:
            (near, near_error), (far, far_error) = _two_shortest(self, short, nu, tol / 2)
        else:
            near, near_error = self._solved(short, nu, tol / 2, lambda y: pressure(y * depth / short))
            far, far_error = self._solved(4 * short, nu, tol / 2, lambda y: pressure(y * depth / short / 4))
        change = far / (2 * near) - 1 if near else 0.0
        value = near * math.sqrt(depth / short) * (1 + change * (depth / short - 1) / 3)
        return value, (4 * near_error + far_error) / 3 + change**2

    def under_stress(self, depth: float, nu: float, tol: float, stress: Callable[[Any], Any]) -> tuple[float, float]:
        """The same for any pressure. A rough one gives way to polynomials with the same K: see _profiles.py."""
        profile = StressProfile(lambda x, y: stress(y), from_surface=True)
        if not profile.is_rough(depth, _TERMS // 2):
            return self.intensity(depth, nu, tol, stress)
        coarse, fine = (profile.series(np.array([depth]), ONE_TIP, terms) for terms in (2 * TERMS // 3, TERMS))
        (check, _), (value, error) = (
            self.intensity(depth, nu, tol / 4, np.polynomial.Chebyshev(series.terms[:, 0], (0, depth)))
            for series in (coarse, fine)
        )
        size = max(abs(value), 0.2 * fine.mean[0] * math.sqrt(math.pi * depth), 1e-300)
        return value, error + abs(value - check) / size + (0.0 if fine.is_resolved else _UNRESOLVED)

    def _solved(self, depth: float, nu: float, tol: float, pressure: Any) -> tuple[float, float]:
        series: Any = np.empty(0)
        lost, smooth = 0.0, depth  # the length behind the tip over which the pressure changes little
        if pressure is not None:
            series = np.polynomial.chebyshev.chebinterpolate(lambda t: pressure(depth * (t + 1) / 2), _TERMS - 1)
            if not series.any():
                return 0.0, 0.0
            series = np.polynomial.chebyshev.chebtrim(series, 1e-13 * np.abs(series).max())
            lost = float(np.linalg.norm(series[_TERMS // 2 :])) * math.sqrt(math.pi * depth) / 2
            # Chebyshev's polynomial n has its last wave within about 1 / n^2 of the tip.
            squared_degree = math.sqrt(np.average(np.arange(len(series)) ** 4, weights=np.abs(series)))
            smooth = depth / max(1.0, squared_degree / 2)
        model, reach = self.model, min(smooth, self.ligament - depth)
        cracked = model.core.cracked(self.mouth, self.heading, depth / model.scale, series.tolist())
        slides = pressure is None and len(cracked.flanks) > 1  # a crack along a mirror only opens
        modes = [3] if model.physics.is_scalar else [1, 2] if slides else [1]
        values, error = read_tip(cracked, modes, 0.0, model.solver_nu(nu), reach / model.scale, tol)
        value = (math.hypot(*values) if pressure is None else values[0]) * math.sqrt(reach)
        # Where K passes through zero, its error is relative to a fifth of what the pressure's size would give.
        size = max(abs(value), 0.2 * float(np.linalg.norm(series)) * math.sqrt(math.pi * depth))
        error = (error * abs(value) + lost) / size
        if self.stands_in:
            error += 6 * (depth / self.ligament) ** 2 / (1 - depth / self.ligament)
        return value, error + model.model_error(nu)


@functools.lru_cache(maxsize=4)
def _two_shortest(site: Site, short: float, nu: float, tol: float) -> tuple[tuple[float, float], ...]:
    """These are the slowest solves, and all shorter cracks share them."""
    return tuple(site._solved(depth, nu, tol, None) for depth in (short, 4 * short))


def solve_strip(crack: Edge | Through, stress: Stress, tol: float) -> Any:
    """A central crack's load is split into its even and its odd part, each of which has a mirror."""
    reach = crack._values[0]
    half_width = min(crack.width, WIDEST * reach) / 2
    drawing = plate([(0.0, half_width, 0.0)])
    if isinstance(crack, Edge):
        site = Site(Model(drawing, "tension", may_mirror_y=False), 1j, -1j)
        value, error = site.under_stress(reach, 0.0, tol, lambda y: stress(0 * y, y))
        return straight_record(reach, value, 0.0, error)

    def part(load: str, sign: int) -> tuple[float, float]:
        def pressure(y: Any) -> Any:
            one, other = stress(0 * y, y), sign * stress(0 * y, -y)
            cancels = np.abs(one + other).max() <= 1e-12 * np.abs(one).max()
            return np.zeros_like(y) if cancels else (one + other) / 2

        return Site(Model(drawing, load), 0j, 1j).under_stress(reach, 0.0, tol, pressure)

    (even, even_error), (odd, odd_error) = part("tension", 1), part("bending", -1)
    error = (abs(even) * even_error + abs(odd) * odd_error) / max(abs(even) + abs(odd), 1e-300)
    return straight_record(reach, even, odd, error)
