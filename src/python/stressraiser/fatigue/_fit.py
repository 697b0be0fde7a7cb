"""A Kf model's constants from measurements."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .._arrays import Values
from .._checks import refuse
from .._errors import ConvergenceWarning, collecting_warnings, warn
from ._models import JSME, Kishida, Model, check_model, kf


@dataclass(frozen=True)
class Fit:
    model: Model
    standard_errors: dict[str, float]
    residuals: Any
    """The model's Kf less the measured one."""
    rms: float


def fit(model: Model | type[Model], geometry: Any, load: str, measured: Values, *, nu: float = 0.3) -> Fit:
    """Least squares in Kf. `model` is a class, or an instance that holds the starting values."""
    from scipy.optimize import least_squares

    if isinstance(model, type) and issubclass(model, Model):
        guesses: dict[type, list[float]] = {Kishida: [], JSME: [500.0]}
        model = model(*(guesses[model] if model in guesses else [0.2 * float(np.median(geometry.r))]))
    check_model(model)
    kind, names, measured = type(model), model._names(), np.asarray(measured, dtype=float)
    refuse(~(measured > 0) | np.isinf(measured), "the measured Kf", measured, "must be positive and finite")
    if measured.size <= len(names):
        raise ValueError(f"fitting {len(names)} constants needs over {len(names)} measurements, not {measured.size}")
    start = np.array(model._constants(), dtype=float)
    refuse(start <= 0, "each starting value", start, "must be positive")
    first = np.asarray(kf(geometry, load, model, nu=nu))
    if first.shape != measured.shape:
        raise ValueError(f"the geometry has shape {first.shape}, but the measurements have shape {measured.shape}")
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
    return Fit(
        kind(*constants.tolist()),
        dict(zip(names, errors.tolist(), strict=True)),
        result.fun.reshape(measured.shape),
        rms,
    )
