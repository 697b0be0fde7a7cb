"""The model of a sharp notch.

The part is cut from the tip across its net section. The flanks then lie in different regions, or one is the
other's mirror image, and the equations stay regular even when the flanks close to a crack.
"""

from typing import NamedTuple

from .._shapes.kinds import Sharpens
from .._solver.model import Model


class SharpModel(NamedTuple):
    model: Model
    angle: float
    reach: float  # from the tip to the nearest other feature, in the model's units


def sharp_model(shape: Sharpens, load: str, tilt: float) -> SharpModel:
    drawing = shape._draw(*shape._values, **({"tilt": tilt} if shape._is_notch else {}))
    tip, reach = shape._tip()
    # A crack has no width, and a tilted notch overhangs, so the outline's sections do not show the ligament.
    model = Model(drawing, load, shape._nominal(load), tip)
    return SharpModel(model, shape._values[-1] if shape._is_notch else 90.0, reach / model.scale)
