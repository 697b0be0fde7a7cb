"""A law's constants from measured sizes against cycles."""

import dataclasses
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._base import arrays
from .._base.arrays import Values
from .._base.checks import refuse
from .._base.errors import ConvergenceWarning, collecting_warnings, warn
from .._base.units import unit_ratio
from ..crack._cracks import Crack
from ..crack._loads import Load
from ..crack._sif import sif
from ._inputs import checked
from ._laws import Law
from ._readings import lined_up

_POWERS = ("m", "n", "p")  # the first that a law has is its slope


@dataclass(frozen=True, eq=False)
class Fit:
    """A growth law whose constants were fitted to tests."""

    law: Law
    """With the geometric mean of the specimens' C."""
    specimens: Law
    """The same law with an array of C, each of which gives one specimen its measured life."""
    scatter: float
    """The standard deviation of ln C among the specimens; NaN for one."""
    error: float
    """The root mean square of ln(predicted / measured cycles) between two readings, with each specimen's own C."""


def fit(
    kind: type[Law],
    crack: Crack,
    load: Load,
    cycles: ArrayLike,
    *,
    stress_range: Values,
    ratio: Values = 0.0,
    free: Sequence[str] = (),
    length_unit: str | None = None,
    law_unit: str | None = None,
    nu: float = 0.3,
    **constants: float | str | bool,
) -> Fit:
    """Fit a law, such as `Paris`, to tests at constant amplitude.

    `crack` holds the measured sizes and `cycles` their counts, in order along the last axis, with a row for each
    specimen. NaN pads a short row. `stress_range` and `ratio` are one number, or one for each specimen. Labelled
    inputs are matched by their labels. C and the slope are fitted unless they are among the `constants`; so are those
    named in `free`, from their given values.
    """
    from scipy.optimize import least_squares

    if not (isinstance(kind, type) and issubclass(kind, Law) and kind is not Law):
        raise TypeError(f"fit takes a class of law such as growth.Paris, not {kind!r}")
    if not isinstance(crack, Crack):
        raise TypeError(f"fit takes a crack with the measured sizes, not {type(crack).__name__}")
    unit = unit_ratio(length_unit, law_unit)
    slope = [name for name in _POWERS if name in kind._names()][:1]
    names = list(dict.fromkeys([*(name for name in ("C", *slope) if name not in constants), *free]))
    start: dict[str, Any] = {"C": 1.0, **dict.fromkeys(slope, 3.0), **constants}
    for name in names:
        if name not in kind._names() or not start.get(name, 0) > 0:
            raise ValueError(
                f"free names {name!r}, which needs to be a constant of the law with a positive first guess"
            )
    law = kind(**start, length_unit=law_unit)

    crack, cycles, (stress_range, ratio) = lined_up(crack, cycles, {"stress_range": stress_range, "ratio": ratio})
    rules = {"stress_range": (stress_range, "finite and positive"), "ratio": (ratio, "finite and under 1")}
    stress, ratio = (np.reshape(checked(name, *rule), (-1, 1, 1)) for name, rule in rules.items())
    sizes, weights, measured, k = _intervals(crack, load, cycles, nu)
    used = np.broadcast_to(np.isfinite(measured), arrays.common_shape([measured, stress[..., 0], ratio[..., 0]]))
    if np.count_nonzero(used) < max(len(names), 1):
        raise ValueError(f"{len(names)} constants need at least {len(names) + 1} readings")
    high = np.maximum(k, k * ratio) * stress / (1 - ratio) * math.sqrt(unit)
    ranges = np.abs(k) * stress * math.sqrt(unit)
    ratios = np.minimum(1 - ranges / np.maximum(high, 1e-300), 0.999)

    def predicted(logs: Any) -> Any:
        trial = dataclasses.replace(law, **dict(zip(names, np.exp(logs).tolist(), strict=True)))
        with collecting_warnings():  # of trials, which the fitted law repeats below
            rates = trial.rate(ranges, ratios, size=sizes * unit)
        return (weights * unit / np.clip(rates, 1e-100, 1e100)).sum(axis=-1)

    def misses(logs: Any) -> Any:
        return np.log(predicted(logs) / measured)[used]

    logs = np.log([start[name] for name in names])
    if "C" in names:
        logs[names.index("C")] += np.median(misses(logs))
    if names:
        upper = [0.0 if name == "gamma" else np.inf for name in names]
        found = least_squares(misses, logs, bounds=(-np.inf, upper), xtol=1e-12, ftol=1e-12)
        if not found.success or np.linalg.cond(found.jac) > 1e7:
            warn(f"the readings do not settle all of {', '.join(names)}: fix some of them", ConvergenceWarning)
        logs = found.x
    if np.abs(misses(logs)).max() > 30:
        raise ValueError("the law has no growth, or fracture, where growth was measured: check its threshold and units")
    law = dataclasses.replace(law, **dict(zip(names, np.exp(logs).tolist(), strict=True)))
    law.rate(ranges, ratios, size=sizes * unit)  # for its warnings
    lives = [np.where(used, values, 0).sum(axis=-1) for values in (predicted(logs), measured)]
    own = np.log(lives[0] / lives[1])
    error = math.sqrt(np.mean((np.log(predicted(logs) / measured) - own[:, None])[used] ** 2))
    mean, each = (dataclasses.replace(law, C=law.C * np.exp(v)) for v in (own.mean(), own))  # type: ignore[attr-defined, call-arg]
    return Fit(mean, each, float(own.std(ddof=1)) if len(own) > 1 else math.nan, error)


def _intervals(crack: Crack, load: Load, cycles: Any, nu: float) -> tuple[Any, Any, Any, Any]:
    """Gauss's points between readings: their sizes and weights, the measured cycles, and K for a unit stress."""
    plain, own = crack._values, crack._own_sizes
    axes = arrays.common_shape([cycles, *plain])
    if not 1 <= len(axes) <= 2:
        raise ValueError(f"the readings must be a row, or a row for each specimen, not of shape {axes}")
    measured = np.diff(np.atleast_2d(np.broadcast_to(cycles, axes)))
    refuse(measured <= 0, "the step in cycles", measured, "must be positive")
    points, weights = np.polynomial.legendre.leggauss(4)

    def between(size: Any, grows: bool) -> Any:
        if np.ndim(size) == 0:
            return size
        size = np.atleast_2d(np.broadcast_to(size, np.broadcast_shapes(size.shape, axes[-1:])))[..., None]
        return size[:, :-1] * (size[:, 1:] / size[:, :-1]) ** ((1 + points) / 2) if grows else size[:, :-1]

    depths = np.atleast_2d(np.broadcast_to(plain[0], axes))
    refuse(np.diff(depths) <= 0, f"the step in {crack._fields[0]}", np.diff(depths), "must be positive")
    inner = crack._with([between(size, k < own) for k, size in enumerate(plain)])
    spans = np.diff(np.log(depths))
    sizes = inner._values[0]
    return sizes, sizes * spans[..., None] * weights / 2, measured + 0 * spans, sif(inner, load, nu=nu)
