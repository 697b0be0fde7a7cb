"""The size at which a crack breaks the part."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._base import arrays
from .._base.arrays import Values
from .._base.errors import RangeWarning, warn
from .._base.units import unit_ratio
from ..crack._cracks import Crack, Through
from ..crack._loads import Load
from ..crack._tabulated import Tabulated
from ._grow import DEFAULTS
from ._inputs import checked
from ._laws import KeepShape
from ._rotating import ROTATING
from ._run import solved

_START = 1e-4  # of the given size


def critical_size(
    crack: Crack,
    load: Load,
    *,
    stress: Values,
    toughness: Values,
    residual: Callable[..., ArrayLike] | Values | None = None,
    length_unit: str | None = None,
    toughness_unit: str | None = None,
    nu: float = 0.3,
    threads: int | None = None,
) -> Values:
    """The least depth at which K reaches `toughness`, for a crack of the given one's proportions in the same part.

    Of a `Through` crack it is the half length. For sizes in mm and a toughness in MPa sqrt(m), give `length_unit="mm"`
    and `toughness_unit="m"`. Where K stays lower throughout its checked range the size is NaN, with a warning.
    """
    if not isinstance(crack, Crack):
        raise TypeError(f"critical_size takes a crack such as crack.Plate(...), not {type(crack).__name__}")
    unit_ratio(length_unit, toughness_unit, "the toughness")
    small = crack._with([size * _START if k < crack._own_sizes else size for k, size in enumerate(crack._values)])
    if isinstance(crack, Tabulated):
        small = crack._with([crack.depth * 0 + float(crack._depths[0])])
    arguments = DEFAULTS | {
        "crack": small, "load": load, "law": KeepShape(length_unit=toughness_unit), "residual": residual, "nu": nu,
        "stress_range": checked("stress", stress, "finite and not negative"), "length_unit": length_unit,
        "toughness": checked("toughness", toughness, "finite and positive"), "threads": threads, "tol": 1e-7,
        "scale": 2.0 if load == ROTATING else 1.0,
    }  # fmt: skip
    advance, depths, lengths, reasons = solved(arguments)
    return arrays.apply(
        _found, lengths if isinstance(crack, Through) else depths, 1.0 * (reasons == "fracture"), advance
    )


def _found(sizes: Any, breaks: Any, advance: Any) -> Any:
    if np.any((breaks == 0) & (sizes == sizes)):
        warn("the critical size is outside the checked range of K, so it is NaN", RangeWarning)
    if np.any(too_small := (breaks == 1) & (advance == 0)):
        warn(
            f"the critical size is outside the search, under {_START:g} of the crack or under its table, so it is NaN",
            RangeWarning,
        )
    return np.where((breaks == 1) & ~np.asarray(too_small), sizes, np.nan)
