"""Stresses from a real force, bending moment and torque."""

import functools
import math
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._base import arrays
from .._base.arrays import Values
from .._base.checks import check_positive, refuse
from .._base.errors import topic, warn_all
from .._base.names import public
from .._fitting.on_demand import Measured, values_of
from .._shapes.custom import Geometry, as_shape
from .._shapes.family import Family
from .._shapes.kinds import flat_nominal, round_nominal
from .cases import case_for
from .formula import Formula
from .fused import Recipe, Stage, fused
from .hot_spot import at_hot_spot
from .kt import nu_for, peak_values
from .measures import KT, OfNetSection

_NOMINAL_TOL = 1e-5  # where it has to be fitted, over many shapes of a user's family
RESULTANTS = {"tension": "force", "bending": "moment", "torsion": "torque"}


@public
@dataclass(frozen=True)
class CombinedStress:
    """The stress that each load gives alone, and their combinations at the worst fibre.

    For the peak stress of a three-dimensional shape, `principal` and `von_mises` are those of the true hot spot.

    `normal`, `principal` and `von_mises` follow the worst fibre from entry to entry, and so lose the sign of a load.
    Never count the cycles of a history on them: use `signed`.
    """

    tension: Values
    bending: Values
    torsion: Values
    _solid: ClassVar[Any] = None  # for such a shape: itself, nu and the nominal stresses

    def _at_hot_spot(self, of_von_mises: bool) -> Values:
        shape, *others = self._solid
        return shape._map(functools.partial(at_hot_spot, of_von_mises), *others)

    @property
    def normal(self) -> Values:
        """The axial stress on whichever side bending stretches. For a history, use `signed`."""
        return self.tension + abs(self.bending)

    @property
    def principal(self) -> Values:
        """The largest principal stress of the loads together. For a history, use `signed`."""
        if self._solid:
            return self._at_hot_spot(False)
        return self.normal / 2 + (self.normal**2 / 4 + self.torsion**2) ** 0.5

    @property
    def von_mises(self) -> Values:
        """Of the axial and shear stresses, on whichever side is worse. For a history, use `signed`.

        Hoop stress, which lowers it, is left out.
        """
        if self._solid:
            return self._at_hot_spot(True)
        return ((abs(self.tension) + abs(self.bending)) ** 2 + 3 * self.torsion**2) ** 0.5

    def signed(self, side: int = 1) -> Values:
        """The stress of one history at one fixed fibre, with its sign, for counting cycles.

        `side` is 1 for the fibre that a positive moment stretches, and -1 for the opposite one: count both. Without
        torsion this is the axial stress. With it, it is the part of (axial stress, sqrt(3) shear stress) along the
        direction in which that pair varies most. For loads in phase its ranges are those of von Mises's stress.
        """
        if isinstance(side, bool) or side not in (1, -1):
            raise ValueError(f"side must be 1 or -1, not {side!r}")
        axial, shear = self.tension + side * self.bending, math.sqrt(3) * self.torsion
        pairs = np.array(np.broadcast_arrays(*(np.ma.filled(np.asanyarray(s), np.nan) for s in (axial, shear))))
        if not np.any(np.nan_to_num(pairs[1])):
            return axial
        if self._solid:
            raise ValueError("at a keyway or a cross hole torsion has no one signed stress: its peak lies elsewhere")
        if pairs.ndim > 2:
            raise ValueError(f"with torsion, signed takes one history, not an array of shape {pairs.shape[1:]}")
        along_axial, along_shear = _main_direction(pairs.reshape(2, -1))
        return along_axial * axial + along_shear * shear


def _main_direction(pairs: Any) -> list[float]:
    """That of the greatest variance, or else of the one steady value. Tension is positive along it."""
    pairs = pairs[:, ~np.isnan(pairs).any(axis=0)]
    varying = pairs - pairs.mean(axis=1, keepdims=True) if np.any(pairs != pairs[:, :1]) else pairs
    direction = np.linalg.eigh(varying @ varying.T)[1][:, -1]
    is_pure_shear = abs(direction[0]) < 1e-9
    return (direction * np.sign(direction[1] if is_pure_shear else direction[0])).tolist()


@public
def nominal_stress(
    geometry: Geometry,
    *,
    force: ArrayLike = 0.0,
    moment: ArrayLike = 0.0,
    torque: ArrayLike = 0.0,
    thickness: ArrayLike | None = None,
) -> CombinedStress:
    """The nominal stresses on the net section. A plate needs its `thickness`."""
    return _stresses(geometry, (force, moment, torque), thickness, None, 0.3)


@public
def peak_stress(
    geometry: Geometry,
    *,
    force: ArrayLike = 0.0,
    moment: ArrayLike = 0.0,
    torque: ArrayLike = 0.0,
    thickness: ArrayLike | None = None,
    method: str | Formula = "fitted",
    nu: ArrayLike | None = None,
) -> CombinedStress:
    """Each nominal stress times its Kt.

    Their combinations take the peaks to coincide, which is exact for a notch and on the safe side otherwise. At a
    cross hole or a keyway the loads are instead added point by point, which takes a solve.

    The loads may be a history. Count its cycles on `.signed()`, since the other combinations have no sign.
    """
    return _stresses(geometry, (force, moment, torque), thickness, method, nu)


@dataclass
class _Shared:
    """What the loads of one call learn for each other."""

    warned: set[Hashable]
    is_one_block: bool  # and not Dask's many
    is_known: bool = False  # every shape is possible, and has no NaN


def _stresses(
    geometry: Geometry, loads: tuple[Values, ...], thickness: Values, method: Any, nu: Values
) -> CombinedStress:
    shape = as_shape(geometry, "nominal_stress" if method is None else "peak_stress")
    nu = nu_for(method, nu)
    extras = [arrays.as_values("thickness", 1.0 if thickness is None else thickness), nu]
    shared = _Shared(set(), not any(map(arrays.is_lazy, (*shape._values, *extras, *loads))))
    sizes = {load: arrays.as_values(name, size) for (load, name), size in zip(RESULTANTS.items(), loads, strict=True)}
    stresses = {
        load: shape._map(functools.partial(_stress, load, method, thickness is None, shared), sizes[load], *extras)
        for load in sorted(sizes, key=lambda load: type(sizes[load]) is float and sizes[load] == 0)
    }
    combined = CombinedStress(**stresses)
    if method is not None and shape._dimensions == 3:  # its peaks lie apart
        vars(combined)["_solid"] = shape, extras[1], *vars(_stresses(shape, loads, None, None, nu)).values()
    return combined


def unit_stress(shape: Family, load: str) -> Any:
    """The nominal stress of a unit force, moment or torque on plain arrays; in a plate, of unit thickness."""
    shape._check_load(load)
    sizes = [value if type(value) is float else np.asarray(value, dtype=float) for value in shape._values]
    with np.errstate(all="ignore"):
        stress = shape._with([np.float64(size) for size in sizes])._nominal(load)
    void = shape._invalid == "nan" and not shape._surely_possible() and shape._impossible()
    if stress is None:
        measure = OfNetSection(shape._with(()), load)
        return values_of(measure, sizes, void, _NOMINAL_TOL, 1, shape._varies_smoothly, shape._fits).reported()[0]
    return np.where(void, np.nan, stress) if np.any(void) else stress


def check_thickness(shape: Family, is_missing: bool) -> None:
    if shape._is_round() not in (None, is_missing):
        raise ValueError("a plate needs its thickness" if is_missing else "a round bar has no thickness")


def _stress(
    load: str, method: Any, no_thickness: bool, shared: _Shared, shape: Family, size: Any, thickness: Any, nu: Any
) -> Any:
    check_thickness(shape, no_thickness)
    is_standard = method == "fitted" and (type(size) is not float or size) and case_for(type(shape), load)
    if is_standard and (
        found := fused(shape, load, nu, _peak_recipe(load, bool(shape._is_round())), [size, thickness])
    ):
        shared.is_known = shared.is_one_block
        return _once(found, shared.warned)
    check_positive("thickness", thickness)
    refuse(np.isinf(size), RESULTANTS[load], size, "must be finite")
    axes = arrays.common_shape([*shape._values, size, thickness, nu])
    if not np.any(size):
        if shared.is_known or (shape._invalid == "raise" and not any(map(_has_nan, shape._values))):
            return np.zeros(axes)  # whose pages cost nothing until they are read
        void = shape._invalid == "nan" and shape._impossible()
        return np.where(functools.reduce(np.logical_or, map(np.isnan, shape._values), void), np.nan, np.zeros(axes))
    stress = np.zeros(axes) + size * unit_stress(shape, load) / thickness
    if method is None:
        return stress
    return stress * _once(peak_values(shape, load, [KT], nu, method), shared.warned)


def _once(found: Measured, warned: set[Hashable]) -> Any:
    """It warns once for all three loads."""
    warn_all(warning for warning in found.warnings if topic(warning) not in warned)
    warned.update(map(topic, found.warnings))
    return found.values[0]


def _has_nan(values: Any) -> bool:
    return math.isnan(values if type(values) is float else values.min(initial=0))


@functools.cache
def _peak_recipe(load: str, is_round: bool) -> Recipe:
    nominal = round_nominal if is_round else flat_nominal
    factor = nominal(load, 1.0)
    kernel = _core.peak_stress_kernel(factor, round(math.log2(factor / nominal(load, 2.0))))
    return Recipe(("load", "thickness"), (Stage(kernel, ("kt", "load", "d", "thickness")),))
