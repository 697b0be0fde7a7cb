"""The root of one notch: where a crack starts, and the stress that it meets on its way."""

import functools
import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .._base.caching import computed_once
from .._shapes.family import Family
from .._shapes.kinds import Sharpens
from .._solver import field as columns
from .._solver.model import Model
from .._solver.solution import Solution
from ._straight import Site

FLAT = 1e9  # stands in for an infinite radius, over the ligament


class Root:
    """Lengths are in the user's units, and stresses are over the nominal one."""

    def __init__(self, shape: Family, load: str, nu: float) -> None:
        self.solution: Solution | None = None
        if isinstance(shape, Sharpens) and shape.r == 0:
            shape._check_proportions()
            model = Model(shape._draw(*shape._values), load, shape._nominal(load))
            mouth = (1j * shape._tip()[0] - model.origin) / model.scale
            heading, self.radius = -1j if shape._is_notch else (1 - 1j) / math.sqrt(2), 0.0
        else:
            self.solution = Solution(shape, load, nu, 1e-5, "stress")
            model, peak = self.solution._model, self.solution._result.sharpened().notches()[0]
            mouth, heading = peak[columns.PLACE :].copy().view(complex).tolist()
            if model.y_mirror and mouth.imag < 0:  # only the upper half is modelled
                mouth, heading = mouth.conjugate(), heading.conjugate()
            self.radius = float(peak[columns.RADIUS]) * model.scale
        self.site = Site(model, mouth, heading, self.radius)
        self.ligament = self.site.ligament

    @computed_once
    def section(self) -> tuple[float, float]:
        """The radius and the wall of the plain round part under an outer notch; for other roots, FLAT and the wall."""
        model, mouth, heading, _ = self.site
        if model.physics.is_ring and heading.imag < -0.5:
            return mouth.imag * model.scale, -heading.imag * self.ligament
        meets_image = model.y_mirror and abs(mouth.imag * model.scale / self.ligament + heading.imag) < 1e-6
        return FLAT * self.ligament, self.ligament * (2 if meets_image else 1)

    def opening_stress(self, depths: Any) -> Any:
        if self.solution is None:
            raise ValueError("a semi-elliptical crack needs a rounded root: give r > 0, or half_length=inf")
        model, mouth, heading, _ = self.site
        points = model.origin + model.scale * mouth + heading * np.append(0, depths)
        stress, x, y = self.solution.stress(np.stack([points.real, points.imag], axis=-1)), heading.imag, -heading.real
        opening = stress.xx * x * x + 2 * stress.xy * x * y + stress.yy * y * y
        return opening[1:] * np.sign(opening[0])


@dataclass(frozen=True)
class _Outline:
    """A user's family may draw the same sizes anew, so roots are remembered by what was drawn."""

    text: str
    shape: Family = field(compare=False)


@functools.lru_cache(maxsize=16)
def _remembered(outline: _Outline, load: str, nu: float) -> Root:
    return Root(outline.shape, load, nu)


def root_of(shape: Family, load: str, nu: float) -> Root:
    return _remembered(_Outline(outline_text(shape), shape), load, nu)


def outline_text(shape: Family) -> str:
    return repr(shape if isinstance(shape, Sharpens) else shape._drawing()[1:])
