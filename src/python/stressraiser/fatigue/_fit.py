"""A Kf model's constants from measurements."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .._base.arrays import Floats, Values, as_values, common_shape, unwrap
from .._base.checks import refuse
from .._base.errors import ConvergenceWarning, collecting_warnings, warn
from .._formulas.kt import at_peak
from .._formulas.measures import PEAK_RADIUS
from .._outline.profile import Profile
from .._shapes.custom import as_shape
from .._shapes.family import Family
from .._shapes.kinds import Stepped
from ._models import JSME, Kishida, Model, check_model, kf


@dataclass(frozen=True)
class Fit:
    """A model of Kf whose constants were fitted to tests."""

    model: Model
    standard_errors: dict[str, float]
    residuals: Floats
    """The model's Kf less the measured one, in the order of the measurements; NaN where an entry is masked."""
    rms: float


def _typical_radius(shape: Family, load: str) -> float:
    # A named shape's r may be 0.
    return float(np.nanmedian(shape.r if isinstance(shape, Stepped) else at_peak(shape, load, [PEAK_RADIUS], 0.3)[0]))


def _specimens(shape: Family, measured: Values) -> tuple[Family, Any, Any]:
    """The shapes and their measurements, paired by label, as plain lists; and which entries no mask hides."""
    given = [as_values("measured", measured), *shape._values]
    if all(type(value) in (float, np.ndarray) for value in given) and common_shape(given[1:]) != np.shape(given[0]):
        raise ValueError(
            f"the geometry has shape {common_shape(given[1:])}, but the measurements have shape {np.shape(given[0])}"
        )
    plain = unwrap(given)[0]
    used = np.ones(common_shape(plain), bool)
    for value in filter(np.ma.isMaskedArray, given):
        used &= ~np.ma.getmaskarray(value)
    values, *sizes = (np.broadcast_to(array, used.shape).astype(float) for array in plain)
    refuse(used & (~(values > 0) | np.isinf(values)), "the measured Kf", values, "must be positive and finite")
    return shape._with([size[used] for size in sizes]), values[used], used


def fit(model: Model | type[Model], geometry: Family | Profile, load: str, measured: Values, *, nu: float = 0.3) -> Fit:
    """Least squares in Kf. `model` is a class, or an instance that holds the starting values."""
    from scipy.optimize import least_squares

    geometry, measured, used = _specimens(as_shape(geometry, "fit"), measured)
    if isinstance(model, type) and issubclass(model, Model):
        guesses: dict[type, list[float]] = {Kishida: [0.3, 0.2, 0.35], JSME: [500.0]}
        model = model(*(guesses[model] if model in guesses else [0.2 * _typical_radius(geometry, load)]))
    check_model(model)
    kind, names = type(model), model._names()
    if measured.size <= len(names):
        raise ValueError(f"fitting {len(names)} constants needs over {len(names)} measurements, not {measured.size}")
    start = np.array(model._constants(), dtype=float)
    refuse(start <= 0, "each starting value", start, "must be positive")
    first = np.asarray(kf(geometry, load, model, nu=nu))
    refuse(np.isnan(first), "the model's Kf", first, "must be a number for every specimen")

    def misfit(logarithms: Any) -> Any:  # in logarithms, so that the constants stay positive
        return (np.asarray(kf(geometry, load, kind(*start * np.exp(logarithms)), nu=nu)) - measured).ravel()

    def slopes(logarithms: Any) -> Any:
        return np.transpose([misfit(logarithms + h) - misfit(logarithms - h) for h in 1e-4 * np.eye(len(names))]) / 2e-4

    with collecting_warnings():  # the first evaluation has given them already
        result = least_squares(
            misfit, np.zeros(len(names)), slopes, bounds=(-25, 25), xtol=1e-10, ftol=1e-12, gtol=1e-12
        )
    constants = start * np.exp(result.x)
    errors = np.full(len(names), np.inf)
    if result.success and np.linalg.svd(result.jac, compute_uv=False).min() > 1e-7:
        variance = 2 * result.cost / (measured.size - len(names))
        errors = constants * np.sqrt(variance * np.diag(np.linalg.inv(result.jac.T @ result.jac)))
    else:
        warn(f"the measurements do not determine the constants of {kind.__name__}", ConvergenceWarning)
    rms = float(np.sqrt(np.mean(result.fun**2)))
    residuals = np.full(used.shape, np.nan)
    residuals[used] = result.fun
    return Fit(
        kind(*constants.tolist()),
        dict(zip(names, errors.tolist(), strict=True)),
        residuals,
        rms,
    )
