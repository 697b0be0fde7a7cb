"""Feeds K to the runs of src/cpp/growth, a chunk of cracks at a time."""

import functools
import threading
from collections.abc import Callable, Hashable
from typing import Any, NamedTuple

import numpy as np

from .. import _core
from .._base.elementwise import thread_count
from .._base.errors import RangeWarning, collecting_warnings, topic
from .._base.parallel import Workers, progress_bar, run_tasks
from ._front import Front
from ._inputs import rows_of
from ._rainflow import Block

# In the order of `input`, `output` and `end` in src/cpp/growth/problem.hpp.
INPUTS = (
    "depth", "length", "offset", "scale", "toughness", "most_depth", "most_length", "least_aspect", "most_aspect",
    "most_cycles", "first_cycle", "zone_stress", "shut_off", "overload_threshold",
)  # fmt: skip
CYCLES, DEPTH, LENGTH, END, ERROR, BEYOND_TABLE = range(6)
INVALID, FRACTURE, AT_DEPTH, OUT_OF_RANGE, AT_CYCLES, ARREST = range(6)
_CHUNK, _CHUNK_BY_CYCLE = 12_000, 64
_RATES_AT_ONCE = 4e6  # a fraction of a second, after which Ctrl-C is heard


class Settings(NamedTuple):
    law: _core.GrowthLaw
    block: Block
    surface_factor: float
    unit: float
    tol: float
    longest_step: float
    workers: Workers
    # If given, it hears of the rows, and of their cycles, depths and half lengths, at each step.
    trace: Callable[[Any, Any], None] | None


class Engine:
    """`columns` holds the INPUTS, then the law's constants, and last the factor of the residual stress."""

    def __init__(self, settings: Settings, front: Front, columns: list[Any], heard: dict[Hashable, Warning]) -> None:
        self.settings, self.front, self.columns, self.heard = settings, front, columns, heard
        self.stopped = threading.Event()

    def run(self, rows: Any, results: Any, by_cycle: bool) -> None:
        """Fills these rows of `results`, which is as [output, row]."""
        if not len(rows):
            return
        workers, classes = self.settings.workers, self.settings.block.classes.shape[1]
        size = _CHUNK_BY_CYCLE if by_cycle else int(np.clip(_RATES_AT_ONCE / classes, 8, _CHUNK))
        size = min(size, max(-(-len(rows) // thread_count(workers.threads)), 1 if by_cycle else _CHUNK // 6))
        tasks = ((rows[first : first + size], min(size, len(rows) - first)) for first in range(0, len(rows), size))
        alone = len(rows) <= size
        counting = workers._replace(
            threads=1 if alone else workers.threads,
            progress=False if alone or by_cycle else workers.progress,
            stop=self.stopped.set,
        )
        with progress_bar(by_cycle and workers.progress, None, "cycle") as advance:
            work = functools.partial(self._chunk, by_cycle, advance)
            with run_tasks(work, tasks, len(rows), "life", counting) as finished:
                for chunk, found in finished:
                    results[:, chunk] = found()

    def _chunk(self, by_cycle: bool, advance: Callable[[int], Any], rows: Any) -> Any:
        settings, block, front = self.settings, self.settings.block, self.front.rows(rows)
        *inputs, residual_factors = (rows_of(column, rows) for column in self.columns)
        run = _core.GrowthRun(
            settings.law, len(front.depth_angles), front.has_length, front.shears, settings.surface_factor,
            settings.unit, settings.tol, settings.longest_step, block.in_order if by_cycle else block.classes,
            block.least, block.most, len(rows), inputs, settings.trace is not None,
        )  # fmt: skip
        growing, factors, count, first = front, residual_factors, len(rows), None
        with collecting_warnings() as warnings, np.errstate(all="ignore"):
            while count and not self.stopped.is_set():
                if run.wants_k:
                    applied, residual, sine, fill = growing.at(run.depths, run.lengths)
                    run.advance(applied, [factors * values for values in residual], sine, fill)
                    first = len(warnings) if first is None else first
                else:
                    advance(int(run.advance([], [], 0.0, 0.0)))
                if run.has_stepped:
                    if settings.trace:
                        settings.trace(rows, run.results[:END])
                    if len(left := run.cracks) < count:
                        growing, factors, count = front.rows(left), rows_of(residual_factors, left), len(left)
        # A step may reach past an end of the checked range, but no result does.
        for position, warning in enumerate(warnings):
            is_beyond_limits = isinstance(warning, RangeWarning) and warning.limits is not None
            if position < (first or 0) or not is_beyond_limits:
                self.heard.setdefault(topic(warning), warning)
        return run.results
