"""Rotating bending: a shaft that turns under a steady moment, so that the plane of bending sweeps round the crack."""

from typing import Any

from .._base import arrays
from ..crack._at_notch import AtNotch
from ..crack._cracks import Bar, BarEmbedded, Crack, Embedded, PipeCircumferential
from ..crack._published import formula_for, published_intensity

ROTATING = "rotating_bending"


def check_rotates(crack: Crack) -> None:
    if isinstance(crack, AtNotch):
        is_round = crack._kind._with(arrays.unwrap(crack._values[2:])[0])._is_round()
    else:
        is_round = isinstance(crack, Bar | BarEmbedded | PipeCircumferential)
    if not is_round:
        raise ValueError(f"{ROTATING!r} needs a crack across a round part: in a bar, a pipe, or a shaft's notch")


def sideways_share(crack: Any, phi: Any, radius: Any | None) -> Any:
    """K at `phi` a quarter turn after the crack's middle has its greatest stress, over K at that moment.

    The two add as a sine and a cosine. The share is that of an ellipse in an infinite body, under a stress that varies
    along its length and under a uniform one. docs/growth.md compares it with the solver.
    """
    if radius is None:
        radius = crack.diameter / 2 if isinstance(crack, BarEmbedded) else crack._surface_radius()
    turned = Embedded(1.0, 1.0)._with([crack.half_length, crack.depth])
    linear, uniform = (
        published_intensity(formula_for(turned, load, "irwin"), load, 1, turned, 90 - phi, 1.0)
        for load in ("bending", "tension")
    )
    return linear / uniform * crack.half_length / radius
