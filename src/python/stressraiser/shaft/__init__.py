"""A shaft on its bearings: reactions, deflection and critical speeds, and its proof by DIN 743.

x runs along the shaft, and x, y and z are right-handed. Angles are in degrees, from y towards z.
"""

from .._base.names import claim_classes
from .._verdict.fittings import Circlip, CrossHole, Keyway, ReliefGroove
from .._verdict.joints import KeyedHub, PressFit, Spline
from ._din743 import Din743
from ._elements import Bearing, Force, Gear, Limit, Pulley, Torque
from ._shaft import Shaft

__all__ = [
    "Bearing", "Circlip", "CrossHole", "Din743", "Force", "Gear", "KeyedHub", "Keyway", "Limit", "PressFit", "Pulley",
    "ReliefGroove", "Shaft", "Spline", "Torque",
]  # fmt: skip

claim_classes(globals())
