"""Ring and through cracks, which the two-dimensional solver takes exactly."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from .._shapes.pen import plate
from .._solver.model import Model
from ..corner._probes import read_tip
from ._cracks import Edge, Through
from ._loads import Stress
from ._solution import straight_record

_TERMS = 128  # of the series for a stress on the flanks
_WIDEST = 1e4  # a strip this many times as wide as its crack is deep errs from an infinite one by under 1e-7


class Site(NamedTuple):
    """Where a crack starts and which way it runs, in the model's units."""

    model: Model
    mouth: complex
    heading: complex

    @property
    def ligament(self) -> float:
        return self.model.core.ligament(self.mouth, self.heading) * self.model.scale

    def intensity(
        self, depth: float, nu: float, tol: float, pressure: Callable[[Any], Any] | None = None
    ) -> tuple[float, float]:
        """K and its relative error: for the model's load, or else for a pressure at depths below the mouth."""
        series, lost = np.empty(0), 0.0
        if pressure is not None:
            series = np.polynomial.chebyshev.chebinterpolate(lambda t: pressure(depth * (t + 1) / 2), _TERMS - 1)
            if not series.any():
                return 0.0, 0.0
            series = np.polynomial.chebyshev.chebtrim(series, 1e-13 * np.abs(series).max())
            lost = float(np.linalg.norm(series[_TERMS // 2 :])) * math.sqrt(math.pi * depth) / 2
        model, reach = self.model, min(depth, self.ligament - depth)
        cracked = model.core.cracked(self.mouth, self.heading, depth / model.scale, series.tolist())
        mode = 3 if model.physics.is_scalar else 1
        (value,), error = read_tip(cracked, [mode], 0.0, model.solver_nu(nu), reach / model.scale, min(tol, 1e-3))
        value *= math.sqrt(reach)
        return abs(value) if pressure is None else value, error + model.model_error(nu) + lost / abs(value)


def solve_strip(crack: Edge | Through, stress: Stress, tol: float) -> Any:
    """A central crack's load is split into its even and its odd part, each of which has a mirror."""
    reach = crack._values[0]
    half_width = min(crack.width, _WIDEST * reach) / 2
    drawing = plate([(0.0, half_width, 0.0)])
    if isinstance(crack, Edge):
        site = Site(Model(drawing, "tension", may_mirror_y=False), 1j, -1j)
        value, error = site.intensity(reach, 0.0, tol, lambda y: stress(0 * y, y))
        return straight_record(reach, value, 0.0, error)

    def part(load: str, sign: int) -> tuple[float, float]:
        def pressure(y: Any) -> Any:
            one, other = stress(0 * y, y), sign * stress(0 * y, -y)
            return (one + other) / 2 * (np.abs(one + other).max() > 1e-12 * np.abs(one).max())

        return Site(Model(drawing, load), 0j, 1j).intensity(reach, 0.0, tol, pressure)

    (even, even_error), (odd, odd_error) = part("tension", 1), part("bending", -1)
    error = (abs(even) * even_error + abs(odd) * odd_error) / max(abs(even) + abs(odd), 1e-300)
    return straight_record(reach, even, odd, error)
