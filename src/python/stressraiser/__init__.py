"""Stress concentration, stress intensity and notch fatigue: finite-element accuracy at formula speed."""

import importlib
from typing import TYPE_CHECKING, Any

from . import simd
from ._errors import ConvergenceWarning, GeometryError, RangeWarning
from ._geometry import (
    EdgeNotchedPlate,
    GroovedBar,
    HalfPlaneNotch,
    HalfPlaneStep,
    NotchedPlate,
    ShoulderedBar,
    ShoulderedPlate,
)
from ._kt import kt, stress_gradient

if TYPE_CHECKING:
    from . import corner, crack, fatigue, fem, published, reliability
    from ._chart import chart
    from ._loads import nominal_stress, peak_stress
    from ._radius import radius_for
    from ._solver.batch import solve_many
    from ._solver.profile import Profile
    from ._solver.segments import Arc, EllipticalArc, Line
    from ._solver.solution import Solution, solve

__version__ = "0.1.0"

# Loaded on first use, so that importing the package costs little more than importing NumPy.
_SUBMODULES = ("corner", "crack", "fatigue", "fem", "published", "reliability")
_HOMES = {
    "chart": "_chart",
    "nominal_stress": "_loads",
    "peak_stress": "_loads",
    "radius_for": "_radius",
    "solve_many": "_solver.batch",
    "Profile": "_solver.profile",
    "Arc": "_solver.segments",
    "EllipticalArc": "_solver.segments",
    "Line": "_solver.segments",
    "Solution": "_solver.solution",
    "solve": "_solver.solution",
}

__all__ = [
    "Arc", "ConvergenceWarning", "EdgeNotchedPlate", "EllipticalArc", "GeometryError", "GroovedBar", "HalfPlaneNotch",
    "HalfPlaneStep", "Line", "NotchedPlate", "Profile", "RangeWarning", "ShoulderedBar", "ShoulderedPlate", "Solution",
    "chart", "corner", "crack", "fatigue", "fem", "kt", "nominal_stress", "peak_stress", "published", "radius_for",
    "reliability", "simd", "solve", "solve_many", "stress_gradient",
]  # fmt: skip


def __getattr__(name: str) -> Any:
    if name in _SUBMODULES:
        return importlib.import_module(f".{name}", __name__)
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    globals()[name] = getattr(importlib.import_module(f".{_HOMES[name]}", __name__), name)
    return globals()[name]


def __dir__() -> list[str]:
    return __all__
