"""Stresses from a real force, bending moment and torque."""

import functools
import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from . import _arrays
from ._arrays import Values
from ._checks import check_positive, refuse
from ._geometry import Part
from ._kt import covered_case, evaluate_quietly, warn_outside

RESULTANTS = {"tension": "force", "bending": "moment", "torsion": "torque"}


@dataclass(frozen=True)
class CombinedStress:
    """The stress that each load gives alone, and their combinations at the worst fibre."""

    tension: Values
    bending: Values
    torsion: Values

    @property
    def normal(self) -> Values:
        """The axial stress on the side that bending stretches."""
        return self.tension + abs(self.bending)

    @property
    def principal(self) -> Values:
        return self.normal / 2 + (self.normal**2 / 4 + self.torsion**2) ** 0.5

    @property
    def von_mises(self) -> Values:
        """Of the axial and shear stresses, on whichever side is worse. Hoop stress, which lowers it, is left out."""
        return ((abs(self.tension) + abs(self.bending)) ** 2 + 3 * self.torsion**2) ** 0.5


def nominal_stress(
    geometry: Part, *, force: Values = 0.0, moment: Values = 0.0, torque: Values = 0.0, thickness: Values = None
) -> CombinedStress:
    """The nominal stresses on the net section. A plate needs its `thickness`."""
    return _stresses(geometry, (force, moment, torque), thickness, None, 0.3)


def peak_stress(
    geometry: Part,
    *,
    force: Values = 0.0,
    moment: Values = 0.0,
    torque: Values = 0.0,
    thickness: Values = None,
    method: str = "fitted",
    nu: Values = 0.3,
) -> CombinedStress:
    """Each nominal stress times its Kt.

    Their combinations take the peaks to coincide, which is exact for a notch and on the safe side for a shoulder.
    """
    return _stresses(geometry, (force, moment, torque), thickness, method, nu)


def _stresses(
    geometry: Part, loads: tuple[Values, ...], thickness: Values, method: str | None, nu: Values
) -> CombinedStress:
    if not isinstance(geometry, Part):
        raise TypeError(f"expected a shape such as GroovedBar(D, d, r), not {type(geometry).__name__}")
    if geometry._round != (thickness is None):
        raise ValueError("a round bar has no thickness" if geometry._round else "a plate needs its thickness")
    extras = [_arrays.as_values("thickness", 1.0 if thickness is None else thickness), _arrays.as_values("nu", nu)]
    warned: list[bool] = []
    stresses = [
        geometry._map(functools.partial(_stress, load, name, method, warned), _arrays.as_values(name, size), *extras)
        for (load, name), size in zip(RESULTANTS.items(), loads, strict=True)
    ]
    return CombinedStress(*stresses)


def _stress(
    load: str, name: str, method: str | None, warned: list[bool], shape: Part, size: Any, thickness: Any, nu: Any
) -> Any:
    check_positive("thickness", thickness)
    refuse(np.isinf(size), name, size, "must be finite")
    axes = _arrays.common_shape([*shape._values, size, thickness, nu])
    d = np.where(shape._impossible(), np.nan, np.asarray(shape.d, dtype=float))
    if not np.any(size):
        return np.zeros(axes) * d
    shape._check_load(load)
    if shape._round:
        section = math.pi * {"tension": d**2 / 4, "bending": d**3 / 32, "torsion": d**3 / 16}[load]
    else:
        section = thickness * (d if load == "tension" else d**2 / 6)
    factor = np.ones(axes)
    if method is not None:
        values, outside = evaluate_quietly(shape, covered_case(type(shape), load, method), method, "kt", nu, None)
        factor = factor * values
        if outside and not warned:
            warned.append(True)
            warn_outside(method, outside, values.size)
    return factor * size / section
