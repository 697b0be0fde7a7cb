"""Sharp notches: singularity exponents, generalised stress intensity factors and static strength.

K is the limit of sqrt(2 pi) s^(1 - lambda) times the stress on the bisector at distance s from the tip.
"""

from .._base.names import claim_classes
from ._bonded import BondedExponents, bonded_exponents
from ._ring_crack import ring_crack
from ._solve import Intensities, solve
from ._strength import critical_distance, fracture_load, toughness, transfer_toughness
from ._williams import Exponents, angular_stress, exponents

__all__ = [
    "BondedExponents", "Exponents", "Intensities", "angular_stress", "bonded_exponents", "critical_distance",
    "exponents", "fracture_load", "ring_crack", "solve", "toughness", "transfer_toughness",
]  # fmt: skip

claim_classes(globals())
