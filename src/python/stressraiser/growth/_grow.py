"""`grow`: from a flaw to its end."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence

import numpy as np
from numpy.typing import ArrayLike

from .._base.arrays import Values
from .._base.errors import outside_range, warn
from ..crack._cracks import Crack
from ..crack._loads import Load
from ._laws import Law
from ._result import Growth
from ._retardation import Willenborg
from ._run import solved

_ENDS_EARLY = (
    "the checked range of K before any end is reached: the reason is 'range', and the true life is longer than the one "
    "given"
)


def grow(
    crack: Crack,
    load: Load,
    law: Law,
    *,
    stress_range: Values | None = None,
    ratio: Values | None = None,
    history: ArrayLike | None = None,
    spectrum: Iterable[Sequence[float]] | None = None,
    residual: Callable[..., ArrayLike] | Values | None = None,
    retardation: Willenborg | None = None,
    toughness: Values = math.inf,
    final_size: Values | None = None,
    max_cycles: Values | None = None,
    threads: int | None = None,
    scale: Values = 1.0,
    length_unit: str | None = None,
    nu: float = 0.3,
    surface_factor: float = 1.0,
    method: str = "fitted",
    cycle_by_cycle: bool | None = None,
    tol: float = 1e-5,
    progress: bool | None = None,
) -> Growth:
    """Grow a crack until it breaks the part, reaches `final_size` or `max_cycles`, stops, or leaves K's checked range.

    The stress is that of `crack.sif`. It cycles by `stress_range` with `ratio` = least / greatest, by default 0, or
    follows a `history` that is repeated; `scale` multiplies either. `residual` is a steady stress: a number or a
    function of y. `final_size` is a depth, or the half length of a `Through` crack. Sizes, constants and stresses
    broadcast. Under the load "rotating_bending" the range is twice the bending stress, and a history holds the bending
    stress of each turn.

    A `spectrum` of blocks (cycles, amplitude, mean) may stand for the history. They follow in their order, and repeat.

    Any consistent units will do. If the law has a `length_unit`, give that of the sizes here; `toughness` is then in
    the law's units. `surface_factor` multiplies the K that drives the length of a surface crack, and `method` may be
    "newman_raju" for a plate. A history's cycles are applied one by one with `retardation`, in a life of under 50
    passes, or as `cycle_by_cycle` says. Otherwise their mean rate is integrated, to the relative tolerance `tol`.
    """
    spectrum = list(spectrum) if isinstance(spectrum, Iterator) else spectrum  # a curve reads it again
    arguments = locals().copy()
    cycles, depth, half_length, reason = solved(arguments)
    if early := int(np.count_nonzero(np.asarray(reason) == "range")):
        warn(outside_range("crack", early, np.size(reason), _ENDS_EARLY))
    return Growth(cycles, depth, half_length, reason, arguments)


DEFAULTS = dict(grow.__kwdefaults__ or {})
