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
from ..crack._profiles import TOO_SHARP
from ._block import Block
from ._front import Front
from ._inputs import rows_of

Input = _core.GrowthInput
# The rows of the results, and the values of the row END.
OUTPUTS = len(_core.GrowthOutput.__members__)
CYCLES, DEPTH, LENGTH = int(_core.GrowthOutput.CYCLES), int(_core.GrowthOutput.DEPTH), int(_core.GrowthOutput.LENGTH)
END, ERROR = int(_core.GrowthOutput.END), int(_core.GrowthOutput.ERROR)
BEYOND_RANGES, BEYOND_RATIOS = int(_core.GrowthOutput.BEYOND_RANGES), int(_core.GrowthOutput.BEYOND_RATIOS)
STATE, DOUBTS = [CYCLES, DEPTH, LENGTH], [ERROR, BEYOND_RANGES, BEYOND_RATIOS]
INVALID, FRACTURE, ARREST = int(_core.GrowthEnd.INVALID), int(_core.GrowthEnd.FRACTURE), int(_core.GrowthEnd.ARREST)
AT_DEPTH, AT_CYCLES, OUT_OF_RANGE = int(_core.GrowthEnd.DEPTH), int(_core.GrowthEnd.CYCLES), int(_core.GrowthEnd.RANGE)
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


class Columns(NamedTuple):
    """Each is one number or a flat array."""

    cracks: dict[Input, Any]
    constants: dict[_core.LawConstant, Any]


class Engine:
    def __init__(self, settings: Settings, front: Front, inputs: Columns, heard: dict[Hashable, Warning]) -> None:
        self.settings, self.front, self.inputs, self.heard = settings, front, inputs, heard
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
        block = self.settings.block
        cycles = block.in_order(self.front.opening_signs(rows)) if by_cycle else block.classes
        with progress_bar(workers.progress if by_cycle else False, None, "cycle") as advance:
            work = functools.partial(self._chunk, cycles, advance)
            with run_tasks(work, tasks, len(rows), "life", counting) as finished:
                for chunk, found in finished:
                    results[:, chunk] = found()

    def _chunk(self, cycles: Any, advance: Callable[[int], Any], rows: Any) -> Any:
        settings, block, front = self.settings, self.settings.block, self.front.rows(rows)
        run = _core.GrowthRun(
            law=settings.law, depth_points=front.depth_points, has_length=front.has_length, shears=front.shears,
            surface_factor=settings.surface_factor, unit=settings.unit, tol=settings.tol,
            longest_step=settings.longest_step, cycles=cycles,
            least=block.least, most=block.most, size=len(rows), traced=settings.trace is not None,
            inputs={name: rows_of(values, rows) for name, values in self.inputs.cracks.items()},
            constants={name: rows_of(values, rows) for name, values in self.inputs.constants.items()},
        )  # fmt: skip
        growing, count, first = front, len(rows), None
        with collecting_warnings() as warnings, np.errstate(all="ignore"):
            while count and not self.stopped.is_set():
                if run.wants_k:
                    run.advance(**growing.at(run.depths, run.lengths)._asdict())
                    first = len(warnings) if first is None else first
                else:
                    advance(int(run.advance(applied=[], residual=[], sine=0.0, fill=0.0, room=0.0)))
                if run.has_stepped:
                    if settings.trace:
                        settings.trace(rows, run.results[STATE])
                    if len(left := run.cracks) < count:
                        growing, count = front.rows(left), len(left)
        # A step may reach past an end of the checked range, but no result does.
        for position, warning in enumerate(warnings):
            is_beyond_limits = isinstance(warning, RangeWarning) and warning.limits not in (None, TOO_SHARP)
            if position < (first or 0) or not is_beyond_limits:
                self.heard.setdefault(topic(warning), warning)
        return run.results
