"""Each load as the stress that it puts on the crack's plane."""

import contextlib
import functools
import inspect
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._base.arrays import plain_floats
from .._base.checks import check_number
from ._beam import JIS_INNER_SPAN, JIS_SPAN, beam_stress
from ._cracks import Crack, Plate

Load = str | Callable[..., ArrayLike]
Stress = Callable[[Any, Any], Any]


def stress_function(crack: Crack, load: Load, spans: tuple[Any, Any]) -> Stress:
    if callable(load):
        return functools.partial(checked_stress, load, takes_y_alone(load))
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


def takes_y_alone(function: Callable[..., Any]) -> bool:
    """Later arguments with defaults, such as those of SciPy's splines, do not count unless one is called y."""
    if isinstance(function, np.ufunc):
        return function.nin == 1
    try:
        parameters = list(inspect.signature(getattr(function, "pyfunc", function)).parameters.values())
    except (TypeError, ValueError):
        return False
    positional = [p for p in parameters if p.kind not in (p.KEYWORD_ONLY, p.VAR_KEYWORD)]
    if any(p.kind == p.VAR_POSITIONAL for p in positional):
        return False
    return len(positional) < 2 or (positional[1].default is not positional[1].empty and positional[1].name != "y")


def _called(function: Callable[..., Any], coordinates: list[Any]) -> Any:
    """A function with an `if`, or with `math`, takes one point at a time. Any other fault raises again there."""
    with contextlib.suppress(TypeError, ValueError):
        return function(*coordinates)
    points = np.broadcast(*coordinates)
    values = np.array([function(*point) for point in zip(*points.iters, strict=True)])
    return values.reshape(points.shape + values.shape[1:])


def checked_stress(function: Callable[..., Any], of_y_alone: bool, x: Any, y: Any) -> Any:
    given = plain_floats("the load function's result", _called(function, [y] if of_y_alone else [x, y]))
    if given.shape not in ((), (1,), y.shape):
        raise ValueError(f"the load function gave an array of shape {given.shape} for points of shape {y.shape}")
    values = np.broadcast_to(given, y.shape)
    if not np.isfinite(values).all():
        i = np.argmin(np.isfinite(values))
        raise ValueError(f"the load function gave {values[i]} at x = {x[i]:g}, y = {y[i]:g}")
    return values
