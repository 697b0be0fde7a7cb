"""K of a crack all round a bar."""

import functools
from typing import Any

import numpy as np
from numpy.polynomial.polynomial import polyval

from .._base import arrays
from .._base.arrays import Values
from .._base.checks import check_choice, locate
from .._base.errors import RangeWarning, warn
from .._shapes.grooved_bar import GroovedBar

# The last term of Benthem and Koiter's series (Takase, eqs. 4-20 and 4-22), and his corrections to them
# (eqs. 4-21 and 4-23).
_FITS = {
    "torsion": (0.208, (1.0009, -0.19064, 1.2326, -2.7484, 2.7081, -1.0024)),
    "bending": (0.531, (1.0002, -0.5226, 3.1062, -6.7504, 6.5459, -2.3794)),
}


def ring_crack(D: Values, d: Values, load: str, *, stress: Values = 1.0, method: str = "takase") -> Values:
    """K1 in bending or K3 in torsion, for the net-section `stress`. `method` is "takase" or "benthem-koiter"."""
    if load == "tension":
        raise ValueError("the ring-crack formulas cover bending and torsion: for tension use corner.solve with angle=0")
    check_choice("load", load, _FITS)
    check_choice("method", method, ("takase", "benthem-koiter"))
    return GroovedBar(D, d, 0.0, 0.0)._map(
        functools.partial(_formula, load, method), arrays.as_values("stress", stress)
    )


def _formula(load: str, method: str, bar: GroovedBar, stress: Any) -> Any:
    last, correction = _FITS[load]
    net = np.divide(bar.d, bar.D, dtype=float)
    factor = 3 / 8 * np.sqrt(net) * polyval(net, (1, 1 / 2, 3 / 8, 5 / 16, 35 / 128, last))
    if method == "takase":
        factor = factor * polyval(1 - net, correction)
        if np.any(beyond := net < 0.1 - 1e-9):
            warn(f"1 - d/D is over 0.9{locate(beyond)[2]}, beyond the range of Takase's correction", RangeWarning)
    return factor * stress * np.sqrt(np.pi * (bar.D - bar.d) / 2)
