"""The shipped polynomials for K. See src/cpp/formulas/crack_table.hpp, and tools/generate_cracks.py."""

import functools
import math
from importlib import resources
from typing import Any

import numpy as np

from .. import _core
from .._fitting.polynomial import Polynomial, closed, horner_form
from ._cracks import BarEmbedded, Edge, Pipe, Plate, Through

FORMAT_VERSION = 1
DEGREES = 11  # a table holds the responses to this many of Chebyshev's polynomials across the depth
NU_RANGE, ASPECT_RANGE = (0.15, 0.4), (0.1, 2.0)
_ELLIPSE = f"0.1 <= depth/half_length <= 2, {NU_RANGE[0]} <= nu <= {NU_RANGE[1]}"
_PIPE = f"{_ELLIPSE}, depth/thickness <= 0.8 and 1 <= inner_radius/thickness <= 50"
# The checked range of each, in the order of CrackBody.
BODIES = {
    "Plate": f"{_ELLIPSE}, depth/thickness <= 0.8 and half_length <= 0.4 width",
    "Bar": f"{_ELLIPSE} and depth <= diameter/2",
    "BarEmbedded": f"{_ELLIPSE}, and at most 0.9 of the size at which the crack would touch the surface",
    "PipeCircumferential": _PIPE,
    "PipeAxial": _PIPE,
    "Edge": "depth <= 0.95 width",
    "Through": "half_length <= 0.475 width",
}
_ALONG, _NU = 0, 5  # their places among the coordinates
SURFACE_ANGLE = (
    5.0  # of the 90 degrees from a free surface to the deepest point: where K stands for that at the surface
)


@functools.cache
def _table(body: str) -> dict[str, Any]:
    with (resources.files("stressraiser") / "data" / "cracks" / f"{body}.npz").open("rb") as file:
        return dict(np.load(file))


def _polynomial(body: str, column: str, nu: float | None, along: float | None) -> Polynomial:
    """One nu, or one place along the front, is summed into the coefficients, which leaves far fewer."""
    terms, coefficients = _table(body)[f"{column} terms"].copy(), _table(body)[column].astype(float)
    for axis, value in ((_NU, None if nu is None else np.interp(nu, NU_RANGE, (-1, 1))), (_ALONG, along)):
        if value is not None:
            coefficients *= np.cos(terms[:, axis] * np.arccos(value))
            terms[:, axis] = 0
    return closed(terms, coefficients)


def _order(body: str, along: float | None) -> list[int]:
    return sorted(_table(body)["order"].tolist(), key=lambda axis: along is not None and axis == _ALONG)


@functools.lru_cache(maxsize=256)
def _horner_form(body: str, column: str, nu: float | None, along: float | None) -> tuple[Any, ...]:
    return 0.0, *horner_form(_polynomial(body, column, nu, along), _order(body, along))


@functools.lru_cache(maxsize=64)
def table_kernel(body: str, columns: tuple[str, ...], nu: float | None, along: float | None) -> _core.Kernel:
    """A column is a load's name or a degree. `nu` and the coordinate `along` the front are None if they vary."""
    polynomials = [_horner_form(body, column, nu, along) for column in ("scale", *columns)]
    return _core.crack_table_kernel(list(BODIES).index(body), polynomials, np.argsort(_order(body, along)).tolist(), -1)


def usual_place(body: str, phi: Any) -> float | None:
    """The coordinate along the front, for the few angles that are asked for again and again."""
    if type(phi) is not float or not (phi == 90 or (phi == SURFACE_ANGLE and body == "Plate")):
        return None
    return 2 * math.sin(math.radians(phi)) - 1


def checked_sizes(crack: Any) -> tuple[Any, Any]:
    """The most that BODIES allow of the first size and the second. A BarEmbedded has `embedded_fill` too."""
    if isinstance(crack, Edge | Through):
        return crack.width * (0.95 if crack._breaks_surface else 0.475), math.inf
    if isinstance(crack, Plate | Pipe):
        return 0.8 * crack.thickness, 0.4 * crack.width if isinstance(crack, Plate) else math.inf
    return getattr(crack, "diameter", math.inf) / 2, math.inf


def embedded_fill(crack: BarEmbedded) -> Any:
    """The crack's size over the most that BODIES allow."""
    radius, squared = crack.diameter / 2, (crack.depth / crack.half_length) ** 2
    offset = crack.offset / radius
    sideways = crack.half_length / np.sqrt(np.abs(1 - offset**2 / (1 - squared)))
    return np.where(offset >= 1 - squared, crack.depth / (1 - offset), sideways) / (0.9 * radius)
