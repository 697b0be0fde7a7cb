"""Mode I stress intensity along elliptical cracks in plates, bars and pipes. See Mori (1992).

The origin is the ellipse's centre. The point at the angle phi is x = half_length cos(phi), y = depth sin(phi).
"""

from .._base.names import claim_classes
from ._cracks import Bar, BarEmbedded, Embedded, PipeAxial, PipeCircumferential, Plate
from ._formulas import sif
from ._solution import Solution
from ._solve import solve

__all__ = ["Bar", "BarEmbedded", "Embedded", "PipeAxial", "PipeCircumferential", "Plate", "Solution", "sif", "solve"]

claim_classes(globals())
