"""Runs many tasks on threads or on any executor, with progress, and stops at Ctrl-C."""

import contextlib
import functools
import itertools
import math
import sys
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from typing import Any, NamedTuple

import numpy as np

from . import _arrays
from ._arrays import Values
from ._elementwise import thread_count
from ._errors import ConvergenceWarning, locate, warn
from ._shape import Shape

MOST_SOLVES = 100_000_000
_EXECUTOR_WINDOW = 512


class Workers(NamedTuple):
    threads: int | None = None
    executor: Any = None
    progress: bool | None = False  # None shows a bar on a terminal, once the run has proved long


def run_tasks(
    function: Callable[[Any], Any], tasks: Iterable[tuple[Any, int]], total: int, unit: str, workers: Workers
) -> contextlib.closing[Any]:
    """A context that yields each (task, getter of its result) as it ends, and cancels the rest when it is left.

    Each task comes with its share of `total`.
    """
    return contextlib.closing(_results(function, tasks, total, unit, workers))


def _results(
    function: Callable[[Any], Any], tasks: Iterable[tuple[Any, int]], total: int, unit: str, workers: Workers
) -> Generator[tuple[Any, Callable[[], Any]], None, None]:
    with contextlib.ExitStack() as stack:
        advance: Callable[[int], Any] = int
        if workers.progress or (workers.progress is None and sys.stderr is not None and sys.stderr.isatty()):
            from tqdm.auto import tqdm

            delay = 0 if workers.progress else 2
            advance = stack.enter_context(tqdm(total=total, unit=unit, unit_scale=total > 9999, delay=delay)).update
        count, executor, window = thread_count(workers.threads), workers.executor, _EXECUTOR_WINDOW
        if executor is None and count == 1:
            for task, share in tasks:
                yield task, functools.partial(function, task)
                advance(share)
            return
        if executor is None:
            executor, window = stack.enter_context(ThreadPoolExecutor(count)), 2 * count
        elif hasattr(executor, "get_executor"):  # a Dask client
            executor = executor.get_executor(pure=False)
        elif not hasattr(executor, "submit"):
            raise TypeError(f"executor must be a concurrent.futures executor, not {type(executor).__name__}")

        pending: dict[Future[Any], tuple[Any, int]] = {}
        stack.callback(lambda: [future.cancel() for future in pending])
        queue = iter(tasks)
        while True:
            for task, share in itertools.islice(queue, window - len(pending)):
                pending[_submit(executor, function, task)] = task, share
            if not pending:
                return
            for future in wait(pending, timeout=0.5, return_when=FIRST_COMPLETED).done:
                task, share = pending.pop(future)
                yield task, future.result
                advance(share)


def _submit(executor: Any, function: Callable[[Any], Any], task: Any) -> Future[Any]:
    try:
        return executor.submit(function, task)
    except RuntimeError as error:  # a broken pool fails its remaining tasks, and loses none of the finished ones
        failed: Future[Any] = Future()
        failed.set_exception(error)
        return failed


class Sweep(NamedTuple):
    """The results of one solve a shape. `table` has the shapes' axes and then one axis of numbers, error first."""

    table: Any
    failures: dict[Any, str]
    wrap: Callable[[Any], Values]

    def column(self, index: int) -> Values:
        return self.wrap(self.table[..., index].copy())


def sweep(
    solve: Callable[..., Sequence[float]],
    width: int,
    shape: Shape,
    extras: Sequence[Values],
    tol: float,
    workers: Workers,
    chunk: int = 16,
) -> Sweep:
    """Call `solve(one shape, *its extras)`, which returns `width` numbers, for each entry of an array of shapes."""
    arrays, wrap = _arrays.unwrap([*shape._values, *extras])
    axes = _arrays.common_shape(arrays)
    total = math.prod(axes)
    if total > MOST_SOLVES:
        raise ValueError(f"{total:,} shapes are over the limit of {MOST_SOLVES:,} a call")
    chunk = max(1, min(chunk, total // 8))
    columns = [np.broadcast_to(array, axes) for array in arrays]

    def tasks() -> Iterator[tuple[Any, int]]:
        for start in range(0, total, chunk):
            rows = np.stack([column.flat[start : start + chunk] for column in columns], axis=1, dtype=float)
            yield (start, rows), len(rows)

    table, reasons = np.full((total, width), np.nan), {}
    work = functools.partial(_solve_rows, solve, width, type(shape))
    with run_tasks(work, tasks(), total, "shape", workers) as results:
        for (start, rows), result in results:
            try:
                table[start : start + len(rows)], failed = result()
            except Exception as error:  # the worker itself was lost
                failed = dict.fromkeys(range(start, start + len(rows)), f"{type(error).__name__}: {error}")
            reasons.update(failed)
    table = table.reshape(*axes, width)
    short = ~(table[..., 0] <= tol)
    if short.any():
        example = f"; for example: {reasons[min(reasons)]}" if reasons else ""
        warn(f"no result to tol={tol:g}{locate(short)[2]}: see .converged and .failures{example}", ConvergenceWarning)

    def index(flat: int) -> Any:
        return flat if len(axes) == 1 else tuple(int(i) for i in np.unravel_index(flat, axes))

    return Sweep(table, {index(flat): reasons[flat] for flat in sorted(reasons)}, wrap)


def _solve_rows(solve: Callable[..., Sequence[float]], width: int, kind: Any, task: Any) -> tuple[Any, dict[int, str]]:
    start, rows = task
    table, failures, count = np.full((len(rows), width), np.nan), {}, len(kind._fields)
    for i, row in enumerate(rows.tolist()):
        try:
            table[i] = solve(kind(*row[:count])._single(""), *row[count:])
        except (ValueError, ArithmeticError, RuntimeError, MemoryError) as error:
            failures[start + i] = str(error)
    return table, failures
