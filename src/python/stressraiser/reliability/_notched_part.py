"""The ready-made limit state."""

import functools
import inspect
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._base.arrays import Values, as_values
from .._base.checks import check_choice, check_number
from .._base.fit_plan import FitCursor
from .._base.limit_state import BuiltInLimitState
from .._formulas.loads import RESULTANTS, check_thickness, unit_stress
from .._outline.profile import Profile
from .._shapes.custom import as_class, as_shape
from .._shapes.family import Family, Named
from ..fatigue._models import Model, check_model, kf


@functools.lru_cache(maxsize=64)
def _signature_for(shape: type[Family] | None, takes_angle: bool) -> inspect.Signature:
    """The sizes that must be given, amplitude and strength, and then the sizes that have a default."""
    kind = inspect.Parameter.POSITIONAL_OR_KEYWORD
    sizes = shape._signature.parameters.values() if shape else ()
    parameters = [p.replace(kind=kind) for p in sizes if p.name != "angle" or takes_angle]
    parameters += [inspect.Parameter(name, kind) for name in ("amplitude", "strength")]
    return inspect.Signature(sorted(parameters, key=lambda p: p.default is not p.empty))


@dataclass(frozen=True)
class NotchedPart(BuiltInLimitState):
    """The limit state strength - Kf amplitude. Its variables are the shape's sizes, amplitude and strength.

    `shape` is a shape class, a family, or a `Profile`, which has no sizes. `strength` is the smooth fatigue limit.
    `amplitude` is the net-section stress or, with `amplitude_is="load"`, the force, moment or torque, so that
    scatter in the sizes moves the stress too; a plate then needs its `thickness`.
    """

    shape: type[Family] | Profile
    load: str
    model: Model
    angle: float | None = None
    nu: float = 0.3
    amplitude_is: str = "stress"
    thickness: float | None = None

    def __post_init__(self) -> None:
        check_model(self.model)
        check_number("nu", self.nu, -1, 0.5)
        check_choice("amplitude_is", self.amplitude_is, ("stress", "load"))
        check_choice("load", self.load, [*RESULTANTS, "antiplane"] if self.amplitude_is == "stress" else RESULTANTS)
        if self.thickness is not None:
            check_number("thickness", self.thickness, 0)
        if isinstance(self.shape, Profile):
            as_shape(self.shape, "NotchedPart")._check_load(self.load)
        elif isinstance(empty := as_class(self.shape, "NotchedPart")._empty(), Named):
            empty._check_load(self.load)
        if self.angle is None:
            return
        if isinstance(self.shape, Profile) or "angle" not in self.shape._fields:
            raise ValueError(f"{'a Profile' if isinstance(self.shape, Profile) else self.shape.__name__} has no angle")
        if issubclass(self.shape, Named):
            sizes: dict[str, Any] = dict.fromkeys(self.shape._fields, np.nan)
            sizes["angle"] = check_number("angle", self.angle)
            self.shape(**sizes)

    @property
    def _signature(self) -> inspect.Signature:
        kind: Any = None if isinstance(self.shape, Profile) else self.shape
        return _signature_for(kind, self.angle is None)

    def _geometry(self, sizes: dict[str, Any], invalid: str) -> Family:
        if isinstance(self.shape, Profile):
            return as_shape(self.shape, "NotchedPart")
        return self.shape(**sizes, **({} if self.angle is None else {"angle": self.angle}), invalid=invalid)

    def _nominal(self, shape: Family, amplitude: Any) -> Any:
        if self.amplitude_is == "stress":
            return np.abs(amplitude)
        check_thickness(shape, self.thickness is None)
        return np.abs(amplitude) * (unit_stress(shape, self.load) / (self.thickness or 1.0))

    def __call__(self, /, *values: ArrayLike, **named: ArrayLike) -> Values:
        return self._margin(self._signature.bind(*values, **named).arguments, None)

    def _margin(self, variables: Mapping[str, Any], fits: FitCursor | None) -> Any:
        sizes = dict(variables)
        amplitude, strength = as_values("amplitude", sizes.pop("amplitude")), sizes.pop("strength")
        shape = self._geometry(sizes, "nan")._using(fits)
        return strength - kf(shape, self.load, self.model, nu=self.nu, threads=1) * shape._map(self._nominal, amplitude)
