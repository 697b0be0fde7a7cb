"""`grow`: from a flaw to its end."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from .._base import arrays
from .._base.arrays import Values
from .._base.checks import check_choice, check_number
from .._base.errors import ConvergenceWarning, RangeWarning, warn
from .._base.parallel import Workers
from .._base.tolerance import check_nu
from ..crack._cracks import Crack, Through
from ..crack._loads import Load
from . import _engine as engine
from ._inputs import checked, flattened, unit_ratio
from ._laws import BEYOND_TABLE, SLOTS, KeepShape, Law, check_law
from ._lives import REASONS, Case, Rows, lives
from ._rainflow import Block
from ._result import Growth
from ._retardation import Willenborg

_LONGEST_STEP, _TRACED_STEP = 2.0, 0.06  # in the logarithm of size


def grow(
    crack: Crack,
    load: Load,
    law: Law,
    *,
    stress_range: Values | None = None,
    ratio: Values = 0.0,
    history: Any = None,
    residual: Callable[..., Any] | Values | None = None,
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

    The stress is that of `crack.sif`. It cycles by `stress_range` with `ratio` = least / greatest, or follows a
    `history` that is repeated; `scale` multiplies either. `residual` is a steady stress: a number or a function of y.
    `final_size` is a depth, or the half length of a `Through` crack. Sizes, constants and stresses broadcast.

    Any consistent units will do. If the law has a `length_unit`, give that of the sizes here; `toughness` is then in
    the law's units. `surface_factor` multiplies the K that drives the length of a surface crack, and `method` may be
    "newman_raju" for a plate. A history's cycles are applied one by one with `retardation`, in a life of under 50
    passes, or as `cycle_by_cycle` says. Otherwise their mean rate is integrated, to the relative tolerance `tol`.
    """
    arguments = locals().copy()
    cycles, depth, half_length, reason = solved(arguments)
    return Growth(cycles, depth, half_length, reason, arguments)


DEFAULTS = dict(grow.__kwdefaults__ or {})


def solved(arguments: dict[str, Any], trace: Callable[[Any, Any], None] | None = None) -> tuple[Any, ...]:
    """The cycles, depths, half lengths and reasons, for the arguments of `grow`."""
    crack, law, retardation = (arguments[name] for name in ("crack", "law", "retardation"))
    case, residual_factor = _case(arguments, trace)
    ends = [
        checked(name, math.inf if arguments[name] is None else arguments[name], rule)
        for name, rule in (("toughness", "positive"), ("final_size", "positive"), ("max_cycles", "at least 0"))
    ]
    own = [*_stresses(arguments), *ends, residual_factor]
    slowing = retardation._values(law.threshold) if retardation else [0.0, 2.0, 0.0]
    plain, wrap = arrays.unwrap([*own, *slowing, *law._values(), *crack._values])
    axes, count = arrays.common_shape(plain), len(crack._values)
    if any(map(arrays.is_lazy, crack._values)):
        crack._with(plain[-count:])._check()
    size, ratio, scale, toughness, final_size, most_cycles, factor, *others = (flattened(v, axes) for v in plain)
    constants = law._columns(others[3:-count])
    toughness = np.minimum(toughness, constants[list(SLOTS).index("Kc")])
    rows = Rows(
        size * scale * ratio / (1 - ratio), size * scale, toughness if np.ndim(toughness) else float(toughness),
        final_size, most_cycles, 0.0, factor, others[:3], constants,
    )  # fmt: skip
    crack = crack._with(others[-count:])
    results = lives(case, crack, rows, math.prod(axes))
    _report(case, results)

    codes = results[engine.END].astype(int)
    results[: engine.END, codes == engine.INVALID] = np.nan
    cycles, depths, lengths = results[: engine.END]
    unbounded = depths * math.inf
    if isinstance(crack, Through):
        depths, lengths = unbounded, depths
    else:
        lengths = np.where(np.isinf(getattr(crack, "half_length", math.inf)), unbounded, lengths)
    return tuple(wrap(v.reshape(axes)) for v in (cycles, depths, lengths, np.array(REASONS, dtype=object)[codes]))


def _case(arguments: dict[str, Any], trace: Callable[[Any, Any], None] | None) -> tuple[Case, Values]:
    """What all cracks share, and the factor of the residual stress."""
    crack, load, law, history, residual, retardation, by_cycle = (
        arguments[name] for name in ("crack", "load", "law", "history", "residual", "retardation", "cycle_by_cycle")
    )
    if not isinstance(crack, Crack):
        raise TypeError(f"growth takes a crack such as crack.Plate(...), not {type(crack).__name__}")
    if not callable(load):
        crack._check_load(load)
    check_law(law)
    if not isinstance(retardation, Willenborg | None):
        raise TypeError(f"retardation must be growth.Willenborg(yield_stress), not {type(retardation).__name__}")
    if retardation and by_cycle is False:
        raise ValueError("retardation needs every cycle, so cycle_by_cycle cannot be False")
    method = str(arguments["method"]).replace("-", "_")
    check_choice("method", method, ("fitted", "newman_raju"))
    shears = load in ("torsion", "antiplane")
    if shears and residual is not None:
        raise ValueError(f"residual stress opens a crack, but {load!r} shears it: the two cannot be added")
    block = history if isinstance(history, Block) else Block(history)
    if history is None and not by_cycle:
        by_cycle = False  # equal cycles retard nothing
    elif retardation:
        by_cycle = True
    surface_factor = check_number("surface_factor", arguments["surface_factor"], 0, 2)
    settings = engine.Settings(
        law._compiled(shears),
        block,
        surface_factor if crack._breaks_surface else 1.0,
        unit_ratio(arguments["length_unit"], law.length_unit),
        check_number("tol", arguments["tol"], 1e-10, 0.01),
        _TRACED_STEP if trace else 0.5 if isinstance(law, KeepShape) else _LONGEST_STEP,
        Workers(arguments["threads"], None, arguments["progress"]),
        trace,
    )
    factor = 1.0
    if residual is not None and not callable(residual):
        residual, factor = np.ones_like, checked("residual", residual, "finite")
    nu, breaks_through = check_nu(arguments["nu"]), not isinstance(law, KeepShape)
    return Case(settings, load, residual, nu, method, by_cycle, {}, breaks_through), factor


def _stresses(arguments: dict[str, Any]) -> list[Values]:
    """The range, the ratio and the scale."""
    size, ratio = arguments["stress_range"], checked("ratio", arguments["ratio"], "finite and under 1")
    if (size is None) == (arguments["history"] is None):
        raise ValueError("give either stress_range or history")
    if size is None and np.any(ratio):
        raise ValueError("ratio goes with stress_range: a history has its own")
    size = 1.0 if size is None else checked("stress_range", size, "finite and not negative")
    return [size, ratio, checked("scale", arguments["scale"], "finite and not negative")]


def _report(case: Case, results: Any) -> None:
    for warning in case.heard.values():
        warn(warning)
    if results[engine.BEYOND_TABLE].any():
        warn(BEYOND_TABLE, RangeWarning)
    if (error := results[engine.ERROR].max(initial=0)) > max(case.settings.tol, 1e-3):
        warn(f"a life reached a relative error of only {error:.1e}: its rate jumps too often", ConvergenceWarning)
