"""K1, K2 and K3 of a sharp notch, by the body force solver."""

import functools
import math
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._base import arrays
from .._base.arrays import Values
from .._base.checks import refuse
from .._base.errors import GeometryError
from .._base.parallel import Workers
from .._base.sweep import sweep
from .._base.tolerance import check_nu, check_tol, nu_values, warn_if_short
from .._core import Physics
from .._shapes.kinds import Sharpens
from ._model import sharp_model
from ._probes import powers, read_tip


@dataclass(frozen=True)
class Intensities:
    """In stress times length^(1 - lambda), with each mode's own lambda.

    A mode that the load does not excite is 0. Mode II is not singular from 102.6 degrees on: if excited, it is NaN.
    In bending of a round bar, K1 and K2 are at the extreme fibre and K3 at the neutral axis. `error` is relative to
    the largest of the three, with lengths measured in the depth or the half net width, whichever is less.
    """

    K1: Values
    K2: Values
    K3: Values
    error: Values
    converged: Values
    failures: dict[int | tuple[int, ...], str]


def solve(
    geometry: Sharpens,
    load: str,
    *,
    stress: Values = 1.0,
    tilt: Values = 0.0,
    nu: Values = 0.3,
    tol: float = 1e-4,
    threads: int | None = None,
    executor: Executor | None = None,
    progress: bool | None = False,
) -> Intensities:
    """Solve a shape with r = 0 under the net-section nominal `stress` (the remote stress, for a half-plane).

    `tilt` leans the notch's mouth towards +x, in degrees, at the same depth. Arrays run as in `solve_many`.
    """
    if not isinstance(geometry, Sharpens):
        raise TypeError(f"corner.solve takes a V notch or a plain shoulder with r = 0, not {type(geometry).__name__}")
    geometry._check_load(load)
    extras, tol = [arrays.as_values("stress", stress), arrays.as_values("tilt", tilt), nu_values(nu)], check_tol(tol)
    if all(type(value) is float for value in (*geometry._values, *extras)):
        _check_sharp(geometry, extras[1])
        error, k1, k2, k3 = _solve_one(load, tol, geometry._single(""), *extras)
        warn_if_short("K", error, tol)
        return Intensities(k1, k2, k3, error, error <= tol, {})
    *plain, tilts = arrays.unwrap([*geometry._values, extras[1]])[0]
    _check_sharp(geometry._with(plain), tilts)
    done = sweep(
        functools.partial(_solve_one, load, tol), 4, geometry, extras, tol, Workers(threads, executor, progress), 4
    )
    return Intensities(done.column(1), done.column(2), done.column(3), done.column(0), done.converged, done.failures)


def _check_sharp(shape: Sharpens, tilt: Any) -> None:
    refuse(
        shape.r > 0,
        "r",
        shape.r,
        "must be 0 for a sharp notch (for a rounded one use stressraiser.kt or solve)",
        GeometryError,
    )
    if shape._is_notch:
        rule = "must keep both flanks below the surface, with |tilt| + angle/2 < 90 degrees, for corner.solve"
        refuse(np.abs(tilt) + shape._values[-1] / 2 >= 90, "tilt", tilt, rule, GeometryError)
    else:
        refuse(np.abs(tilt) > 0, "tilt", tilt, "must be 0 for a shoulder", GeometryError)


def _solve_one(load: str, tol: float, shape: Sharpens, stress: float, tilt: float, nu: float) -> tuple[float, ...]:
    check_nu(nu)
    shape._check_proportions()
    if not math.isfinite(stress + tilt):
        raise ValueError(f"stress and tilt must be finite, but are {stress:g} and {tilt:g}")
    sharp = sharp_model(shape, load, tilt)
    model, exponents, values = sharp.model, powers(sharp.angle), [0.0, 0.0, 0.0]
    excited = [3] if model.physics.is_scalar else [1]
    if len(model.core.flanks) == 2 and not model.physics.is_scalar:
        excited += [2, 3] if model.physics == Physics.RING_BENDING else [2]
    if 2 in excited and exponents[1] >= 1:
        excited.remove(2)
        values[1] = math.nan

    best, error = read_tip(model.core, excited, sharp.angle, model.solver_nu(nu), sharp.reach, tol)
    for mode, value in zip(excited, best, strict=True):
        values[mode - 1] = value * stress * (sharp.reach * model.scale) ** (1 - exponents[mode - 1])
    return error, *values
