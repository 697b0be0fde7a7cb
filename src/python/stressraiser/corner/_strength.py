"""The static strength of brittle parts with sharp notches (Chen et al. 1996): fracture comes at a critical K1."""

import functools
import math
from typing import Any

import numpy as np

from .._base import arrays
from .._base.arrays import Values
from .._base.checks import check_choice, check_positive, refuse
from .._formulas.loads import nominal_stress
from .._shapes.kinds import Sharpens
from ._solve import Intensities, solve
from ._williams import exponent


def toughness(
    geometry: Sharpens,
    force: Values,
    *,
    thickness: Values = None,
    eccentricity: Values = 0.0,
    nu: Values = 0.3,
    tol: float = 1e-4,
) -> Values:
    """K1 at a fracture load. `eccentricity` moves the force from the part's centre line towards the notch."""
    return arrays.as_values("force", force) * intensity_per_force(geometry, thickness, eccentricity, nu, tol)[0]


def fracture_load(
    geometry: Sharpens,
    toughness: Values,
    *,
    thickness: Values = None,
    eccentricity: Values = 0.0,
    nu: Values = 0.3,
    tol: float = 1e-4,
) -> Values:
    """The force at which K1 reaches a `toughness` measured at the same angle; infinite if it closes the notch."""
    per_force = intensity_per_force(geometry, thickness, eccentricity, nu, tol)[0]
    return arrays.apply(_load_at, arrays.as_values("toughness", toughness), per_force)


def critical_distance(toughness: Values, angle: Values, strength: Values, *, criterion: str = "point") -> Values:
    """The depth at which the singular stress ("point"), or its average from the tip ("mean"), equals `strength`."""
    return _criterion(_distance, criterion, toughness=toughness, angle=angle, strength=strength)


def transfer_toughness(
    toughness: Values, angle: Values, to_angle: Values, strength: Values, *, criterion: str = "point"
) -> Values:
    """The toughness at another opening angle that has the same `critical_distance`."""
    return _criterion(_transfer, criterion, toughness=toughness, angle=angle, strength=strength, to_angle=to_angle)


def intensity_per_force(
    geometry: Sharpens, thickness: Values, eccentricity: Values, nu: Values, tol: float, threads: int | None = None
) -> tuple[Values, list[Intensities]]:
    """K1 for a unit force, and the solves that it came from."""
    unit = nominal_stress(geometry, force=1.0, moment=eccentricity, thickness=thickness)
    loads = ["tension", "bending"] if np.any(eccentricity) else ["tension"]
    solves = [solve(geometry, load, nu=nu, tol=tol, threads=threads) for load in loads]
    bending = unit.bending * solves[-1].K1
    # Of a part with a notch on each side, the more stressed side breaks.
    return unit.tension * solves[0].K1 + (bending if geometry._one_sided else abs(bending)), solves


def _load_at(toughness: Any, per_force: Any) -> Any:
    check_positive("toughness", toughness)
    with np.errstate(divide="ignore"):
        return toughness / np.maximum(per_force, 0.0)


def _criterion(function: Any, criterion: str, **values: Values) -> Values:
    check_choice("criterion", criterion, ("point", "mean"))
    return arrays.apply(functools.partial(function, criterion), *map(arrays.as_values, values, values.values()))


def _stress_factor(criterion: str, angle: Any) -> tuple[Any, Any]:
    """The criterion's stress is K times the first over distance to the power of the second."""
    refuse(angle >= 180, "angle", angle, "must be under 180 degrees")
    power = exponent(1, angle)
    return 1 / (math.sqrt(math.tau) * (power if criterion == "mean" else 1)), 1 - power


def _distance(criterion: str, toughness: Any, angle: Any, strength: Any) -> Any:
    check_positive("toughness", toughness)
    check_positive("strength", strength)
    factor, power = _stress_factor(criterion, angle)
    return (toughness * factor / strength) ** (1 / power)


def _transfer(criterion: str, toughness: Any, angle: Any, strength: Any, to_angle: Any) -> Any:
    factor, power = _stress_factor(criterion, to_angle)
    return strength * _distance(criterion, toughness, angle, strength) ** power / factor
