"""Each load as the stress that it puts on the crack's plane."""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np

from .._base.checks import check_number
from ._beam import JIS_INNER_SPAN, JIS_SPAN, beam_stress
from ._cracks import Crack, Plate
from ._system import Stress

Load = str | Callable[[Any, Any], Any]


def stress_function(crack: Crack, load: Load, spans: tuple[Any, Any]) -> Stress:
    if callable(load):
        return functools.partial(_checked_stress, load)
    if load not in ("three_point", "four_point"):
        return lambda x, y: crack._stress(load, y)
    assert isinstance(crack, Plate)
    thickness = check_number("a beam's thickness", crack.thickness)
    outer = JIS_SPAN if spans[0] is None else check_number("span", spans[0], 2 * thickness) / thickness
    inner = 0.0
    if load == "four_point":
        inner = JIS_INNER_SPAN if spans[1] is None else check_number("inner_span", spans[1], 0) / thickness
    if inner >= outer:
        raise ValueError(
            f"inner_span must be less than span, but they are {inner * thickness:g} and {outer * thickness:g}"
        )
    return lambda x, y: beam_stress(y / thickness, outer, inner)


def _checked_stress(function: Stress, x: Any, y: Any) -> Any:
    values = np.broadcast_to(np.asarray(function(x, y), dtype=float), x.shape)
    for i in np.flatnonzero(~np.isfinite(values))[:1]:
        raise ValueError(f"the load function gave {values[i]} at x = {x[i]:g}, y = {y[i]:g}")
    return values
