"""The shipped polynomials for K. See src/cpp/formulas/crack_table.hpp, and tools/generate_cracks.py."""

import functools
import math
from typing import Any

import numpy as np

from .. import _core
from .._base.shipped_table import Range, ShippedTable, in_words
from .._fitting.polynomial import Polynomial, closed, horner_form
from ._cracks import BarEmbedded, Edge, Pipe, Plate, Through
from ._tabulated import Tabulated

DEGREES = 11  # a table holds the responses to this many of Chebyshev's polynomials across the depth
NU_RANGE, ASPECT_RANGE = (0.15, 0.4), (0.1, 2.0)
_ELLIPSE = Range("depth/half_length", *ASPECT_RANGE), Range("nu", *NU_RANGE)
_IN_WALL, _IN_BAR = Range("depth/thickness", 0, 0.8), Range("depth/diameter", 0, 0.5)
_ACROSS_PLATE, _FILL = Range("half_length/width", 0, 0.4), Range("size/(that which would touch the surface)", 0, 0.9)
_EDGE, _THROUGH = Range("depth/width", 0, 0.95), Range("half_length/width", 0, 0.475)
_PIPE = *_ELLIPSE, _IN_WALL, Range("inner_radius/thickness", 1, 50)
# The error is over the front's largest K.
TABLES = {
    body: ShippedTable(f"cracks/{body}", ranges, error=5e-3)
    for body, ranges in {
        "Plate": (*_ELLIPSE, _IN_WALL, _ACROSS_PLATE),
        "Bar": (*_ELLIPSE, _IN_BAR),
        "BarEmbedded": (*_ELLIPSE, _FILL),
        "PipeCircumferential": _PIPE,
        "PipeAxial": _PIPE,
        "Edge": (_EDGE,),
        "Through": (_THROUGH,),
    }.items()
}
BODIES = {body: in_words(*table.ranges) for body, table in TABLES.items()}
KERNEL_BODIES = {
    "Plate": _core.CrackBody.PLATE, "Bar": _core.CrackBody.BAR, "BarEmbedded": _core.CrackBody.BAR_EMBEDDED,
    "PipeCircumferential": _core.CrackBody.PIPE_CIRCUMFERENTIAL, "PipeAxial": _core.CrackBody.PIPE_AXIAL,
    "Edge": _core.CrackBody.EDGE, "Through": _core.CrackBody.THROUGH,
}  # fmt: skip
_ALONG, _NU = 0, 5  # their places among the coordinates
SURFACE_ANGLE = (
    5.0  # of the 90 degrees from a free surface to the deepest point: where K stands for that at the surface
)


def _polynomial(body: str, column: str, nu: float | None, along: float | None) -> Polynomial:
    """One nu, or one place along the front, is summed into the coefficients, which leaves far fewer."""
    terms, coefficients = TABLES[body][f"{column} terms"].copy(), TABLES[body][column].astype(float)
    for axis, value in ((_NU, None if nu is None else np.interp(nu, NU_RANGE, (-1, 1))), (_ALONG, along)):
        if value is not None:
            coefficients *= np.cos(terms[:, axis] * np.arccos(value))
            terms[:, axis] = 0
    return closed(terms, coefficients)


def _order(body: str, along: float | None) -> list[int]:
    return sorted(TABLES[body]["order"].tolist(), key=lambda axis: along is not None and axis == _ALONG)


@functools.lru_cache(maxsize=256)
def _horner_form(body: str, column: str, nu: float | None, along: float | None) -> tuple[Any, ...]:
    return 0.0, *horner_form(_polynomial(body, column, nu, along), _order(body, along))


@functools.lru_cache(maxsize=64)
def table_kernel(body: str, columns: tuple[str, ...], nu: float | None, along: float | None) -> _core.Kernel:
    """A column is a load's name or a degree. `nu` and the coordinate `along` the front are None if they vary."""
    polynomials = [_horner_form(body, column, nu, along) for column in ("scale", *columns)]
    return _core.crack_table_kernel(KERNEL_BODIES[body], polynomials, np.argsort(_order(body, along)).tolist(), -1)


def usual_place(body: str, phi: Any) -> float | None:
    """The coordinate along the front, for the few angles that are asked for again and again."""
    if type(phi) is not float or not (phi == 90 or (phi == SURFACE_ANGLE and body == "Plate")):
        return None
    return 2 * math.sin(math.radians(phi)) - 1


def checked_sizes(crack: Any) -> tuple[Any, Any]:
    """The most that BODIES allow of the first size and the second. A BarEmbedded has `embedded_fill` too."""
    if isinstance(crack, Tabulated):
        return float(crack._depths[-1]), math.inf
    if isinstance(crack, Edge | Through):
        return crack.width * (_EDGE if crack._breaks_surface else _THROUGH).high, math.inf
    if isinstance(crack, Plate | Pipe):
        return _IN_WALL.high * crack.thickness, _ACROSS_PLATE.high * crack.width if isinstance(
            crack, Plate
        ) else math.inf
    return getattr(crack, "diameter", math.inf) * _IN_BAR.high, math.inf


def embedded_fill(crack: BarEmbedded) -> Any:
    """The crack's size over the most that BODIES allow."""
    radius, squared = crack.diameter / 2, (crack.depth / crack.half_length) ** 2
    offset = crack.offset / radius
    sideways = crack.half_length / np.sqrt(np.abs(1 - offset**2 / (1 - squared)))
    return np.where(offset >= 1 - squared, crack.depth / (1 - offset), sideways) / (_FILL.high * radius)
