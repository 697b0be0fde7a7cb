"""A second opinion by finite elements, on NGSolve (the `fem` extra).

Round bars use harmonic elements on the meridian section (Takahata et al. 2025, section 3).
"""

from .._base.names import claim_classes
from ._solve import Solution, solve

__all__ = ["Solution", "solve"]

claim_classes(globals())
