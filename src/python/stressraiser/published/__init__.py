"""The pieces of the formulas of Takase (2008) and Takahata et al. (2025), for those who cite them.

Equations with a hyphen or an A are Takase's, and plain numbers are Takahata's. The polynomials hold for nu = 0.3
and, but for the two limits of a notch, for an angle of 60 degrees.
"""

from ._formulas import compact, deep_limit, equation, hyperbolic_notch, shallow_limit

__all__ = ["compact", "deep_limit", "equation", "hyperbolic_notch", "shallow_limit"]
