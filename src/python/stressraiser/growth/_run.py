"""From the arguments of `grow` to lives: their checks, their arrays, and the warnings."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from .. import _core
from .._base import arrays
from .._base.arrays import Values
from .._base.checks import check_choice, check_number
from .._base.errors import ConvergenceWarning, warn, warn_all
from .._base.parallel import Workers
from .._base.tolerance import check_nu
from .._base.units import unit_ratio
from ..crack._cracks import Crack, Through
from . import _engine as engine
from ._block import MOST_IN_ORDER, Block, Spectrum
from ._engine import Input
from ._front import Side
from ._inputs import checked, flattened
from ._laws import KeepShape, Law, check_law
from ._lives import REASONS, Case, Parameters, lives
from ._retardation import Willenborg
from ._rotating import ROTATING, check_rotates

_LONGEST_STEP, _TRACED_STEP = 2.0, 0.06  # in the logarithm of size
_FEWEST_MIXED_PASSES = 10  # the order of the blocks can change a life by up to one pass


class Lives(NamedTuple):
    """See Growth."""

    cycles: Values
    depth: Values
    half_length: Values
    reason: Values


def solved(arguments: dict[str, Any], trace: Callable[[Any, Any], None] | None = None) -> Lives:
    """For the arguments of `grow`."""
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
    zone_stress, shut_off, overload_threshold = others[:3]
    inputs = {
        Input.OFFSET: size * scale * ratio / (1 - ratio), Input.SCALE: size * scale, Input.MOST_CYCLES: most_cycles,
        Input.TOUGHNESS: np.minimum(toughness, constants[_core.LawConstant.CRITICAL]), Input.FIRST_CYCLE: 0.0,
        Input.ZONE_STRESS: zone_stress, Input.SHUT_OFF: shut_off, Input.OVERLOAD_THRESHOLD: overload_threshold,
    }  # fmt: skip
    rows = Parameters(inputs, constants, final_size, [Side(1.0, factor)])
    crack = crack._with(others[-count:])
    results = lives(case, crack, rows, math.prod(axes))
    _report(case, law, results)

    codes = results[engine.END].astype(int)
    cycles, depths, lengths = np.where(codes == engine.INVALID, np.nan, results[engine.STATE])
    depths, lengths = named_sizes(crack, depths, lengths)
    return Lives._make(wrap(v.reshape(axes)) for v in (cycles, depths, lengths, np.array(REASONS, dtype=object)[codes]))


def named_sizes(crack: Any, first: Any, second: Any) -> tuple[Any, Any]:
    """The depths and the half lengths, from the engine's two sizes."""
    unbounded = first * math.inf
    if isinstance(crack, Through):
        return unbounded, first
    return first, unbounded if crack._own_sizes == 1 else np.where(np.isinf(crack.half_length), unbounded, second)


def _case(arguments: dict[str, Any], trace: Callable[[Any, Any], None] | None) -> tuple[Case, Values]:
    """What all cracks share, and the factor of the residual stress."""
    crack, load, law, history, residual, retardation, by_cycle = (
        arguments[name] for name in ("crack", "load", "law", "history", "residual", "retardation", "cycle_by_cycle")
    )
    if not isinstance(crack, Crack):
        raise TypeError(f"growth takes a crack such as crack.Plate(...), not {type(crack).__name__}")
    if load == ROTATING:
        check_rotates(crack)
    crack._check_load("bending" if load == ROTATING else load)
    if residual is not None:
        crack._check_load(np.ones_like)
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
    if (spectrum := arguments.get("spectrum")) is not None:  # a result that an earlier release stored has none
        if history is not None:
            raise ValueError("give either history or spectrum")
        history = Spectrum(spectrum, rotates=load == ROTATING)
    block = history if isinstance(history, Block) else Block(history, rotates=load == ROTATING)
    if not block.has_order and (by_cycle or retardation):
        raise ValueError(f"to be applied one by one, a spectrum needs whole cycles, and at most {MOST_IN_ORDER:,}")
    if (history is None and not by_cycle) or not block.has_order:
        by_cycle = False  # equal cycles retard nothing
    elif retardation:
        by_cycle = True
    surface_factor = check_number("surface_factor", arguments["surface_factor"], 0, 2)
    settings = engine.Settings(
        law._compiled(full_range=shears),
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
    is_in_doubt = law.full_range is None and not shears and trace is None
    other_law = law._compiled(full_range=True) if is_in_doubt else None
    return Case(settings, load, residual, nu, method, by_cycle, {}, breaks_through, other_law), factor


def _stresses(arguments: dict[str, Any]) -> list[Values]:
    """The range, the ratio and the scale."""
    size, ratio = arguments["stress_range"], arguments["ratio"]
    if arguments["load"] == ROTATING and size is not None:
        if ratio is not None and np.any(np.not_equal(ratio, -1)):
            raise ValueError(f"{ROTATING!r} has a ratio of -1: give a steady stress as residual")
        ratio = -1.0 if ratio is None else ratio
    ratio = checked("ratio", 0.0 if ratio is None else ratio, "finite and under 1")
    if (size is None) == (arguments["history"] is None and arguments.get("spectrum") is None):
        raise ValueError("give either stress_range or history, or else a spectrum")
    if size is None and np.any(ratio):
        raise ValueError("ratio goes with stress_range: a history has its own")
    size = 1.0 if size is None else checked("stress_range", size, "finite and not negative")
    return [size, ratio, checked("scale", arguments["scale"], "finite and not negative")]


def _report(case: Case, law: Law, results: Any) -> None:
    warn_all(case.heard.values())
    warn_all(law._cautions(results[engine.BEYOND_RANGES].any(), results[engine.BEYOND_RATIOS].any()))
    block, cycles = case.settings.block, results[engine.CYCLES]
    if not block.has_order and np.any((cycles > 0) & (cycles < _FEWEST_MIXED_PASSES * block.count)):
        warn(
            f"the life is under {_FEWEST_MIXED_PASSES} passes of the spectrum, whose blocks are taken as evenly mixed: "
            f"to have them in their order, give whole cycles, and at most {MOST_IN_ORDER:,}"
        )
    if (error := results[engine.ERROR].max(initial=0)) > max(case.settings.tol, 1e-3):
        warn(f"a life reached a relative error of only {error:.1e}: its rate jumps too often", ConvergenceWarning)
