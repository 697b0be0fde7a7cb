"""The shipped polynomials for K. See src/cpp/formulas/crack_table.hpp, and tools/generate_cracks.py."""

import functools
from importlib import resources
from typing import Any

import numpy as np

from .. import _core
from .._fitting.polynomial import Polynomial, closed, horner_form

FORMAT_VERSION = 1
DEGREES = 11  # a table holds the responses to this many of Chebyshev's polynomials across the depth
NU_RANGE = 0.15, 0.4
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
_NU = 4  # its place among the coordinates


@functools.cache
def _table(body: str) -> dict[str, Any]:
    with (resources.files("stressraiser") / "data" / "cracks" / f"{body}.npz").open("rb") as file:
        return dict(np.load(file))


def _polynomial(body: str, column: str, nu: float | None) -> Polynomial:
    """One nu is summed into the coefficients, which leaves a third of them."""
    terms, coefficients = _table(body)[f"{column} terms"].copy(), _table(body)[column].astype(float)
    if nu is not None:
        coefficients *= np.cos(terms[:, _NU] * np.arccos(np.interp(nu, NU_RANGE, (-1, 1))))
        terms[:, _NU] = 0
    return closed(terms, coefficients)


@functools.lru_cache(maxsize=256)
def _horner_form(body: str, column: str, nu: float | None) -> tuple[Any, ...]:
    return 0.0, *horner_form(_polynomial(body, column, nu), _table(body)["order"].tolist())


@functools.lru_cache(maxsize=64)
def table_kernel(body: str, columns: tuple[str, ...], nu: float | None) -> _core.Kernel:
    """A column is a load's name or a degree. `nu` is None if it varies."""
    polynomials = [_horner_form(body, column, nu) for column in ("scale", *columns)]
    return _core.crack_table_kernel(
        list(BODIES).index(body), polynomials, np.argsort(_table(body)["order"]).tolist(), -1
    )
