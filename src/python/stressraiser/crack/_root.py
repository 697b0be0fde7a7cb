"""The root of one notch: where a crack starts, and the stress that it meets on its way."""

import functools
import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .._base.caching import computed_once
from .._outline.profile import Profile
from .._shapes.custom import as_shape
from .._shapes.family import Family
from .._shapes.kinds import Sharpens
from .._solver import field as columns
from .._solver.model import Model
from .._solver.solution import Solution
from ._straight import WIDEST, Site

ELLIPSE_RANGE = "depth <= 10 times the radius of the root, or half that radius in a part with holes"
_LEAST_SLANT, _LEAST_DESCENT = 3e-3, 0.2  # of the normal: its shares along the part, and across it
FLAT = 1e9  # stands in for an infinite radius, over the ligament


class CrackRoot:
    """Lengths are in the user's units, and stresses are over the nominal one."""

    def __init__(self, shape: Family, load: str, nu: float) -> None:
        self.solution: Solution | None = None
        stands_in, self.nominal = False, shape._nominal(load)
        if isinstance(shape, Sharpens) and shape.r == 0:
            shape._check_proportions()
            model = Model(shape._draw(*shape._values), load, shape._nominal(load))
            mouth = (1j * shape._tip()[0] - model.origin) / model.scale
            heading, self.radius = -1j if shape._is_notch else (1 - 1j) / math.sqrt(2), 0.0
        else:
            if (stands_in := not shape._drawing().bounded) and not shape._is_round():
                shape = _in_wide_plate(shape.profile(), load)
            self.solution = Solution(shape, load, nu, 1e-5, "stress")
            _check_opened(self.solution)
            model, peak = self.solution._model, self.solution._result.sharpened().notches()[0]
            mouth, heading = peak[columns.PLACE :].copy().view(complex).tolist()
            if model.y_mirror and mouth.imag < 0:  # only the upper half is modelled
                mouth, heading = mouth.conjugate(), heading.conjugate()
            self.radius = float(peak[columns.RADIUS]) * model.scale
        self.site = Site(model, mouth, heading, self.radius, stands_in or bool(model.drawing.feature))
        # A long crack turns to run across the part, so under a slanted surface it has a second path.
        self.paths = [self.site]
        if abs(heading.real) > _LEAST_SLANT and abs(heading.imag) > _LEAST_DESCENT:
            self.paths.append(self.site._replace(heading=math.copysign(1, heading.imag) * 1j))
        self.ligament = min(path.ligament for path in self.paths)

    @property
    def sides(self) -> int:
        """2 if a ring or through crack lies on both sides of the neutral plane, so that either sign opens it."""
        model = self.site.model
        return 2 if model.load == "bending" and (model.physics.is_ring or model.y_mirror) else 1

    @computed_once
    def section(self) -> tuple[float, float]:
        """The radius and the wall of the plain round part under an outer notch; for other roots, FLAT and the wall."""
        (model, mouth, heading), ligament = self.site[:3], self.site.ligament
        if model.physics.is_ring and heading.imag < -0.5:
            return mouth.imag * model.scale, -heading.imag * ligament
        meets_image = model.y_mirror and abs(mouth.imag * model.scale / ligament + heading.imag) < 1e-6
        return FLAT * ligament, ligament * (2 if meets_image else 1)

    @computed_once
    def plain_stress(self) -> float:
        """That of the section through the root, if the part had no notch."""
        model, mouth = self.site[:2]
        if not model.physics.is_ring or not model.drawing.bounded:
            return 1.0
        own = model.drawing._replace(net_section=(model.origin + model.scale * mouth).real).nominal(model.load)
        return own / (self.nominal or model.drawing.nominal(model.load))

    @property
    def deepest_ring(self) -> float:
        """As far as a ring or through crack is grown."""
        return self.ligament * (0.002 if self.site.stands_in else 0.95)

    @property
    def deepest_ellipse(self) -> float:
        """The checked range of a semi-ellipse. See ELLIPSE_RANGE."""
        drawing = self.site.model.drawing
        return self.radius * (0.5 if len(drawing.loops) > 1 or not drawing.bounded else 10)

    def fall(self, depth: float) -> float:
        """The stress at half the depth over that at the whole, without the share that plain bending has in it."""
        stresses, (radius, wall) = self.opening_stress([depth / 2, depth]), self.section
        if self.site.model.load == "bending":
            stresses /= 1 - np.array([depth / 2, depth]) / (radius if radius < 1e-3 * FLAT * wall else wall / 2)
        return float(np.clip(stresses[0] / stresses[1], 1, 1.6))

    def opening_stress(self, depths: Any) -> Any:
        if self.solution is None:
            raise ValueError("a semi-elliptical crack needs a rounded root: give r > 0, or half_length=inf")
        model, mouth, heading = self.site[:3]
        points = model.origin + model.scale * mouth + heading * np.append(0, depths)
        stress, x, y = self.solution.stress(np.stack([points.real, points.imag], axis=-1)), heading.imag, -heading.real
        opening = stress.xx * x * x + 2 * stress.xy * x * y + stress.yy * y * y
        return opening[1:] * np.sign(opening[0])


def _check_opened(solution: Solution) -> None:
    """A verdict's notch may be weakest where the load closes it, and a crack starts at the peak of tension."""
    focus, load = solution._model.drawing.focus, solution.load
    if focus is None or solution._model.physics.is_scalar or (load == "bending" and solution._model.physics.is_ring):
        return
    surface, (low, high) = solution.surface(), focus
    is_near = np.abs(surface.x + 1j * surface.y - (low + high) / 2) <= 0.51 * abs(high - low)
    if (closing := -surface.along[is_near].min(initial=0)) > 1.01 * solution.kt:
        raise ValueError(
            f"positive {load} closes this notch, with {closing:.3g} times the nominal stress, and a crack that only "
            "the reversed load opens is not covered: put that stress on crack.Edge or crack.Plate, which is on the "
            "safe side"
        )


def _in_wide_plate(profile: Profile, load: str) -> Family:
    """The solver finds the mirrors of finite parts alone, and they say how many cracks there are."""
    alone = Model(profile._drawing(), load)
    x, y, half = alone.origin.real, alone.origin.imag, WIDEST / 4 * alone.scale
    corners = [(x - half, y - half), (x + half, y - half), (x + half, y + half), (x - half, y + half)]
    wide = Profile(Profile.polygon(corners), "flat", holes=profile.holes, net_section=x - half / 2, ends="drawn")
    return as_shape(wide, "AtNotch")


@dataclass(frozen=True)
class _Outline:
    """A user's family may draw the same sizes anew, so roots are remembered by what was drawn."""

    text: str
    shape: Family = field(compare=False)


@functools.lru_cache(maxsize=16)
def _remembered(outline: _Outline, load: str, nu: float) -> CrackRoot:
    return CrackRoot(outline.shape, load, nu)


def root_of(shape: Family, load: str, nu: float) -> CrackRoot:
    return _remembered(_Outline(_outline_text(shape), shape), load, nu)


def _outline_text(shape: Family) -> str:
    return repr(shape if isinstance(shape, Sharpens) else shape._drawing()[1:])
