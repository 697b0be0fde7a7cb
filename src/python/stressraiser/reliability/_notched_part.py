"""The ready-made limit state."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .._cases import case_for
from .._checks import check_choice, check_number
from .._geometry import Part
from .._loads import RESULTANTS, nominal_stress
from ..fatigue._models import Model, check_model, kf


@dataclass(frozen=True)
class NotchedPart:
    """The limit state strength - Kf amplitude, of the variables D, d, r, amplitude and strength.

    `strength` is the smooth fatigue limit. `amplitude` is the net-section stress or, with `amplitude_is="load"`, the
    force, moment or torque, so that scatter in d moves the stress too; a plate then needs its `thickness`.
    """

    shape: type[Part]
    load: str
    model: Model
    angle: float | None = None
    nu: float = 0.3
    amplitude_is: str = "stress"
    thickness: float | None = None

    def __post_init__(self) -> None:
        case = case_for(self.shape, self.load)
        check_model(self.model)
        check_number("nu", self.nu, -1, 0.5)
        check_choice("amplitude_is", self.amplitude_is, ("stress", "load"))
        if self.angle is not None:
            if not case.has_angle:
                raise ValueError(f"{self.shape.__name__} has no angle")
            case.kind(2.0, 1.0, 1.0, check_number("angle", self.angle))

    def __call__(self, D: Any, d: Any, r: Any, amplitude: Any, strength: Any) -> Any:
        kind: Any = self.shape
        geometry = kind(D, d, r, *([] if self.angle is None else [self.angle]), invalid="nan")
        if self.amplitude_is == "load":
            name = RESULTANTS[self.load]
            amplitude = getattr(nominal_stress(geometry, thickness=self.thickness, **{name: amplitude}), self.load)
        return strength - kf(geometry, self.load, self.model, nu=self.nu, threads=1) * np.abs(amplitude)
