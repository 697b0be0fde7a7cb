"""Stress concentration, stress intensity and notch fatigue: finite-element accuracy at formula speed."""

import importlib
from typing import TYPE_CHECKING, Any

from . import simd
from ._base.errors import ConvergenceWarning, GeometryError, RangeWarning
from ._base.names import keep_old_names
from ._formulas.compiled import compiled_kt
from ._formulas.derivatives import kt_derivatives
from ._formulas.formula import Formula, fit_formula
from ._formulas.kt import kt, stress_gradient
from ._formulas.loads import CombinedStress, nominal_stress, peak_stress
from ._formulas.radius import radius_for
from ._outline.profile import Profile
from ._outline.segments import Arc, EllipticalArc, Line
from ._plots.chart import chart
from ._shapes import NAMED
from ._shapes.custom import family
from ._solver.batch import Batch, solve_many
from ._solver.field import Stress
from ._solver.notches import Notch
from ._solver.solid_solution import SolidSolution, SolidSurface
from ._solver.solution import Solution, Surface
from ._solver.solve import solve

if TYPE_CHECKING:
    from . import corner, crack, fatigue, fem, growth, published, reliability, shaft
    from ._tables.history import read_history
    from ._verdict.analysis import Analysis, analyse, assess
    from ._verdict.changes import Change
    from ._verdict.diagram import Diagram
    from ._verdict.fillet import Fillet, best_fillet
    from ._verdict.life.damage import Damage
    from ._verdict.material import Material
    from ._verdict.verdict import LimitVerdict, NotchVerdict, Verdict

__version__ = "0.2.0"

# Loaded on first use, so that importing the package costs little more than importing NumPy.
_SUBMODULES = ("corner", "crack", "fatigue", "fem", "growth", "published", "reliability", "shaft")
_LATE = {
    "analyse": "_verdict.analysis",
    "assess": "_verdict.analysis",
    "Analysis": "_verdict.analysis",
    "Diagram": "_verdict.diagram",
    "Material": "_verdict.material",
    "Verdict": "_verdict.verdict",
    "NotchVerdict": "_verdict.verdict",
    "LimitVerdict": "_verdict.verdict",
    "Change": "_verdict.changes",
    "best_fillet": "_verdict.fillet",
    "Fillet": "_verdict.fillet",
    "Damage": "_verdict.life.damage",
    "read_history": "_tables.history",
}

__all__ = [
    "Analysis", "Arc", "Batch", "Change", "CombinedStress", "ConvergenceWarning", "Damage", "Diagram", "EllipticalArc",
    "Fillet", "Formula", "GeometryError", "LimitVerdict", "Line", "Material", "Notch", "NotchVerdict", "Profile",
    "RangeWarning", "SolidSolution", "SolidSurface", "Solution", "Stress", "Surface", "Verdict", "analyse", "assess",
    "best_fillet", "chart", "corner", "crack", "family", "fatigue", "fem", "fit_formula", "growth", "kt",
    "nominal_stress", "peak_stress", "published", "radius_for", "read_history", "reliability", "shaft", "simd", "solve",
    "solve_many", "stress_gradient", "compiled_kt", "kt_derivatives",
]  # fmt: skip
globals().update({_kind.__name__: _kind for _kind in NAMED.values()})
__all__ += [_kind.__name__ for _kind in NAMED.values()]
keep_old_names()


def __getattr__(name: str) -> Any:
    if name in _LATE:
        return getattr(importlib.import_module(f".{_LATE[name]}", __name__), name)
    if name not in _SUBMODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return importlib.import_module(f".{name}", __name__)


def __dir__() -> list[str]:
    return sorted(__all__)
