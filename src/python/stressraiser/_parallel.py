"""Runs many tasks on threads or on any executor, with progress, and stops at Ctrl-C."""

import contextlib
import functools
import itertools
import sys
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from typing import Any, NamedTuple

from ._elementwise import thread_count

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
