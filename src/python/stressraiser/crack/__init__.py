"""The stress intensity K of cracks in plates, bars and pipes, and at the roots of notches. See Mori (1992).

The origin is the ellipse's centre. The point at the angle phi is x = half_length cos(phi), y = depth sin(phi).
Sizes in mm and stresses in MPa give K in MPa sqrt(mm), which is 31.6 times the figure in MPa sqrt(m).
"""

from .._base.names import claim_classes
from ._at_notch import AtNotch
from ._cracks import Bar, BarEmbedded, Edge, Embedded, PipeAxial, PipeCircumferential, Plate, Through
from ._sif import sif
from ._solution import Solution
from ._solve import solve
from ._tabulated import Tabulated

__all__ = [
    "AtNotch", "Bar", "BarEmbedded", "Edge", "Embedded", "PipeAxial", "PipeCircumferential", "Plate", "Solution",
    "Tabulated", "Through", "sif", "solve",
]  # fmt: skip

claim_classes(globals())
