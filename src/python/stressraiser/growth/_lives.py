"""The lives of rows of cracks: through each phase of their growth, by the rule that suits each."""

import functools
import math
from collections.abc import Callable, Hashable
from typing import Any, NamedTuple

import numpy as np

from ..crack._at_notch import AtNotch
from ..crack._cracks import Crack, Plate, Through
from ..crack._loads import Load, stress_function
from . import _engine as engine
from ._front import Front, some_cracks
from ._inputs import rows_of

REASONS = ("invalid", "fracture", "final_size", "range", "max_cycles", "arrest")  # by the engine's ends
MOST_SINGLE_CYCLES = 1e11
_FEWEST_PASSES = 50  # of a history, for a life to be found from its mean rate


class Case(NamedTuple):
    """What all rows share."""

    settings: engine.Settings
    load: Load
    residual: Callable[..., Any] | None
    nu: float
    method: str
    by_cycle: bool | None
    heard: dict[Hashable, Warning]
    breaks_through: bool = True


class Rows(NamedTuple):
    """Each is one number or a flat array."""

    offset: Any
    scale: Any
    toughness: Any
    final_size: Any
    most_cycles: Any
    first_cycle: Any
    residual_factor: Any
    retardation: list[Any]
    constants: list[Any]

    def of(self, rows: Any) -> "Rows":
        return Rows._make([rows_of(v, rows) for v in f] if type(f) is list else rows_of(f, rows) for f in self)


def lives(case: Case, crack: Crack, given: Rows, count: int) -> Any:
    """The engine's outputs, as [output, row]. A crack with no half length of its own has its depth there."""
    results = np.full((6, count), np.nan)
    results[engine.END :] = 0
    if isinstance(crack, AtNotch) and np.isinf(crack.half_length).any() and np.isfinite(crack.half_length).any():
        for rows in map(np.flatnonzero, (np.isinf(crack.half_length), ~np.isinf(crack.half_length))):
            results[:, rows] = lives(_within(case, rows), some_cracks(crack, rows), given.of(rows), len(rows))
        return results

    front = Front(crack, case.load, case.residual, case.nu, case.method)
    limits = front.limits()
    most_depth = np.minimum(limits.depth, given.final_size)
    inputs = [
        *front.sizes(), given.offset, given.scale, given.toughness, most_depth, *limits[1:], given.most_cycles,
        given.first_cycle, *given.retardation, *given.constants, given.residual_factor,
    ]  # fmt: skip
    inputs = [values if np.ndim(values) else float(values) for values in inputs]
    known = functools.reduce(np.logical_and, (values == values for values in inputs), front.is_possible())
    rows = np.flatnonzero(np.broadcast_to(known, count))
    front.prepare(rows, inputs[engine.INPUTS.index("most_depth")])
    _run(case, front, inputs, rows, results)

    at_depth = results[engine.END] == engine.AT_DEPTH
    unasked = at_depth & (results[engine.DEPTH] < given.final_size)
    results[engine.END, unasked] = engine.OUT_OF_RANGE
    if isinstance(crack, Plate) and case.breaks_through:
        rows = np.flatnonzero(unasked & (results[engine.DEPTH] == crack.thickness))
        if rows.size:
            _break_through(case, some_cracks(crack, rows), given.of(rows), rows, results)
    return results


def _within(case: Case, rows: Any, change: Callable[[Any, Any], Any] = lambda _, path: path) -> Case:
    """For these rows alone, with a trace that still hears of them by their first numbers."""
    trace = case.settings.trace
    inner = trace and (lambda some, path: trace(rows[some], change(some, path)))
    return case._replace(settings=case.settings._replace(trace=inner))


def _run(case: Case, front: Front, inputs: list[Any], rows: Any, results: Any) -> None:
    settings = case.settings
    if case.by_cycle is False:
        return engine.Engine(settings, front, inputs, case.heard).run(rows, results, by_cycle=False)
    engine.Engine(settings._replace(trace=None), front, inputs, case.heard).run(rows, results, by_cycle=False)
    cycles = results[engine.CYCLES, rows]
    singly = ((cycles > 0) | (results[engine.END, rows] == engine.FRACTURE)) & (
        cycles < (math.inf if case.by_cycle else _FEWEST_PASSES * settings.block.count)
    )
    if (total := cycles[singly].sum()) > MOST_SINGLE_CYCLES:
        raise ValueError(
            f"this would take at least {total:.2g} single cycles, over the limit of {MOST_SINGLE_CYCLES:g}: give "
            "max_cycles, grow fewer cracks, or leave out retardation and cycle_by_cycle"
        )
    runner, flags = engine.Engine(settings, front, inputs, case.heard), results[engine.BEYOND_TABLE].copy()
    if settings.trace:
        runner.run(rows[~singly], results, by_cycle=False)
    runner.run(rows[singly], results, by_cycle=True)
    results[engine.BEYOND_TABLE] = flags


def _break_through(case: Case, plate: Any, given: Rows, rows: Any, results: Any) -> None:
    """The crack goes on with its length on the face. The stress on it is the mean and half the bending stress."""
    before = results[:, rows]
    factor = _membrane_equivalent(plate, case.load)
    later = given._replace(
        offset=given.offset * factor,
        scale=given.scale * factor,
        final_size=math.inf,
        most_cycles=given.most_cycles - before[engine.CYCLES],
        first_cycle=np.floor(before[engine.CYCLES]),
        residual_factor=given.residual_factor * (_membrane_equivalent(plate, case.residual) if case.residual else 0.0),
    )

    def continued(some: Any, after: Any) -> Any:
        after = after.copy()
        after[engine.CYCLES] += before[engine.CYCLES, some]
        after[engine.DEPTH], after[engine.LENGTH] = before[engine.DEPTH, some], after[engine.DEPTH].copy()
        return after

    through = Through(before[engine.LENGTH], plate.width, invalid="nan")
    case = _within(case, rows, continued)._replace(
        load="tension", residual=case.residual and np.ones_like, method="fitted"
    )
    after = continued(slice(None), lives(case, through, later, len(rows)))
    after[engine.CYCLES] = np.where(after[engine.END] == engine.AT_CYCLES, given.most_cycles, after[engine.CYCLES])
    after[engine.ERROR :] = np.maximum(after[engine.ERROR :], before[engine.ERROR :])
    results[:, rows] = after


def _membrane_equivalent(plate: Any, load: Load) -> Any:
    if not callable(load):
        return 1.0 if load == "tension" else 0.5
    points, weights = np.polynomial.legendre.leggauss(64)
    depths = np.multiply.outer(plate.thickness, (1 + points) / 2)
    stresses = stress_function(plate, load, (None, None))(np.zeros(depths.size), depths.ravel()).reshape(depths.shape)
    found = stresses @ (weights / 2 * (1 - 1.5 * points))
    return found if np.ndim(found) else float(found)
