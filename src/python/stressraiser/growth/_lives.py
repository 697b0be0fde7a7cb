"""The lives of rows of cracks: through each phase of their growth, by the rule that suits each."""

import functools
import math
from collections.abc import Callable, Hashable
from typing import Any, NamedTuple

import numpy as np

from .. import _core
from .._base.errors import RangeWarning, topic
from ..crack._at_notch import AtNotch
from ..crack._cracks import Crack, Plate, Through
from ..crack._loads import Load
from ..crack._profiles import UNIFORM, profile_of
from . import _engine as engine
from ._engine import Input
from ._front import Front, Side, some_cracks
from ._inputs import plain, rows_of

_NAMES = {
    engine.INVALID: "invalid", engine.FRACTURE: "fracture", engine.AT_DEPTH: "final_size", engine.OUT_OF_RANGE: "range",
    engine.AT_CYCLES: "max_cycles", engine.ARREST: "arrest",
}  # fmt: skip
REASONS = tuple(_NAMES[end] for end in sorted(_NAMES))
MOST_SINGLE_CYCLES = 1e11
_FEWEST_PASSES = 50  # of a history, for a life to be found from its mean rate
_ARREST_IN_DOUBT = (
    "a crack stops only because K under zero does not count. If the law's threshold is for the full range, as those "
    "quoted at a ratio of -1 often are, it grows: give the law full_range=True, or else full_range=False"
)


class Case(NamedTuple):
    """What all rows share."""

    settings: engine.Settings
    load: Load
    residual: Callable[..., Any] | None
    nu: float
    method: str
    by_cycle: bool | None
    heard: dict[Hashable, Warning]
    breaks_through: bool
    # The law over the full range, if the user has not said which holds.
    other_law: _core.GrowthLaw | None


class Parameters(NamedTuple):
    """Each value is one number or a flat array."""

    inputs: dict[Input, Any]  # all but the crack's sizes and their limits
    constants: dict[_core.LawConstant, Any]
    final_size: Any
    sides: list[Side]

    def of(self, rows: Any) -> "Parameters":
        return Parameters(
            {name: rows_of(values, rows) for name, values in self.inputs.items()},
            {name: rows_of(values, rows) for name, values in self.constants.items()},
            rows_of(self.final_size, rows),
            [Side(*(rows_of(factor, rows) for factor in side)) for side in self.sides],
        )


def lives(case: Case, crack: Crack, given: Parameters, count: int) -> Any:
    """The engine's outputs, as [output, row]. A crack with no half length of its own has its depth there."""
    results = np.zeros((engine.OUTPUTS, count))
    results[engine.STATE], results[engine.END] = np.nan, engine.INVALID
    if isinstance(crack, AtNotch) and np.isinf(crack.half_length).any() and np.isfinite(crack.half_length).any():
        for rows in map(np.flatnonzero, (np.isinf(crack.half_length), ~np.isinf(crack.half_length))):
            results[:, rows] = lives(_within(case, rows), some_cracks(crack, rows), given.of(rows), len(rows))
        return results

    front = Front(crack, case.load, case.residual, given.sides, case.nu, case.method)
    (depth, length), limits = front.sizes(), front.limits()
    own = {
        Input.DEPTH: depth, Input.LENGTH: length, Input.MOST_DEPTH: np.minimum(limits.depth, given.final_size),
        Input.MOST_LENGTH: limits.length, Input.LEAST_ASPECT: limits.least_aspect,
        Input.MOST_ASPECT: limits.most_aspect,
    }  # fmt: skip
    inputs = engine.Columns(
        {name: plain(values) for name, values in (given.inputs | own).items()},
        {name: plain(values) for name, values in given.constants.items()},
    )
    numbers = *inputs.cracks.values(), *inputs.constants.values(), *given.sides[0]
    known = functools.reduce(np.logical_and, (values == values for values in numbers), front.is_possible())
    rows = np.flatnonzero(np.broadcast_to(known, count))
    front.prepare(rows, inputs.cracks[Input.MOST_DEPTH])
    _run(case, front, inputs, rows, results)
    _review_arrests(case, front, inputs, results)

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


def _run(case: Case, front: Front, inputs: engine.Columns, rows: Any, results: Any) -> None:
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
    beyond = [engine.BEYOND_RANGES, engine.BEYOND_RATIOS]  # which only the mean rate tells
    runner, flags = engine.Engine(settings, front, inputs, case.heard), results[beyond]
    if settings.trace:
        runner.run(rows[~singly], results, by_cycle=False)
    runner.run(rows[singly], results, by_cycle=True)
    results[beyond] = flags


def _review_arrests(case: Case, front: Front, inputs: engine.Columns, results: Any) -> None:
    """Grows the cracks that have stopped again, roughly, with the compressive part of each cycle counted."""
    warning = RangeWarning(_ARREST_IN_DOUBT)
    if case.other_law is None or topic(warning) in case.heard:
        return
    least = inputs.cracks[Input.OFFSET] + inputs.cracks[Input.SCALE] * case.settings.block.least
    may_close = (least < 0) | (case.residual is not None or case.load != "tension")
    has_threshold = inputs.constants[_core.LawConstant.THRESHOLD] > 0
    rows = np.flatnonzero((results[engine.END] == engine.ARREST) & may_close & has_threshold)
    if not rows.size:
        return
    again = np.empty_like(results)
    settings = case.settings._replace(law=case.other_law, tol=1e-3)
    engine.Engine(settings, front, inputs, {}).run(rows, again, by_cycle=False)
    if np.any(again[engine.END, rows] != engine.ARREST):
        case.heard[topic(warning)] = warning


def _break_through(case: Case, plate: Any, given: Parameters, rows: Any, results: Any) -> None:
    """The crack goes on with its length on the face. Each face has the mean stress and half the bending stress."""
    before, most_cycles = results[:, rows], given.inputs[Input.MOST_CYCLES]
    applied = _face_stresses(plate, case.load)
    residual = (0.0, 0.0) if case.residual is None else _face_stresses(plate, case.residual)
    sides = [Side(applied[face], given.sides[0].residual * residual[face]) for face in range(2)]
    if np.allclose(*applied) and np.allclose(*residual):
        del sides[1]
    counts = {
        Input.MOST_CYCLES: most_cycles - before[engine.CYCLES],
        Input.FIRST_CYCLE: np.floor(before[engine.CYCLES]),
    }
    later = given._replace(inputs=given.inputs | counts, final_size=math.inf, sides=sides)

    def continued(some: Any, after: Any) -> Any:
        after = after.copy()
        after[engine.CYCLES] += before[engine.CYCLES, some]
        after[engine.DEPTH], after[engine.LENGTH] = before[engine.DEPTH, some], after[engine.DEPTH].copy()
        return after

    through = Through(before[engine.LENGTH], plate.width, invalid="nan")
    case = _within(case, rows, continued)._replace(
        load="tension", residual=None if case.residual is None else np.ones_like, method="fitted"
    )
    after = continued(slice(None), lives(case, through, later, len(rows)))
    after[engine.CYCLES] = np.where(after[engine.END] == engine.AT_CYCLES, most_cycles, after[engine.CYCLES])
    after[engine.DOUBTS] = np.maximum(after[engine.DOUBTS], before[engine.DOUBTS])
    results[:, rows] = after


def _face_stresses(plate: Any, load: Load) -> tuple[Any, Any]:
    """On the face that cracked first, and on the other."""
    if not callable(load):
        return (1.0, 1.0) if load == "tension" else (0.5, -0.5)
    terms = profile_of(plate, load).series(np.ravel(plate.thickness), UNIFORM, 2).terms
    mean, slope = terms.reshape(2, *np.shape(plate.thickness))
    return plain(mean - slope / 2), plain(mean + slope / 2)
