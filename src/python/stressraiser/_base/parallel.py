"""Runs many tasks on threads or on any executor, with progress, and stops at Ctrl-C."""

import concurrent.futures
import contextlib
import functools
import itertools
import sys
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from typing import Any, NamedTuple, Protocol, TypeAlias

from .elementwise import thread_count

_EXECUTOR_WINDOW = 512


class DaskClient(Protocol):
    def get_executor(self, *, pure: bool) -> concurrent.futures.Executor: ...


Executor: TypeAlias = concurrent.futures.Executor | DaskClient


class Workers(NamedTuple):
    threads: int | None = None
    executor: Any = None
    progress: bool | None = False  # None shows a bar on a terminal, once the run has proved long
    stop: Callable[[], Any] = int  # tells running tasks that nobody waits for them


def run_tasks(
    function: Callable[[Any], Any], tasks: Iterable[tuple[Any, int]], total: int, unit: str, workers: Workers
) -> contextlib.closing[Any]:
    """A context that yields each (task, getter of its result) as it ends, and cancels the rest when it is left.

    Each task comes with its share of `total`.
    """
    return contextlib.closing(_results(function, tasks, total, unit, workers))


def in_order(results: Iterable[tuple[Any, Callable[[], Any]]]) -> Iterator[Any]:
    """The results of tasks that start with their number, in that order, so that no sum depends on the workers."""
    waiting, upcoming = {}, 0
    for (number, *_), result in results:
        waiting[number] = result()
        while upcoming in waiting:
            yield waiting.pop(upcoming)
            upcoming += 1


@contextlib.contextmanager
def progress_bar(wanted: bool | None, total: int | None, unit: str) -> Iterator[Callable[[int], Any]]:
    """Yields the function that advances it."""
    if wanted or (wanted is None and sys.stderr is not None and sys.stderr.isatty()):
        from tqdm.auto import tqdm

        with tqdm(total=total, unit=unit, unit_scale=(total or 0) > 9999, delay=0 if wanted else 2) as bar:
            yield bar.update
    else:
        yield int


def _results(
    function: Callable[[Any], Any], tasks: Iterable[tuple[Any, int]], total: int, unit: str, workers: Workers
) -> Generator[tuple[Any, Callable[[], Any]], None, None]:
    with contextlib.ExitStack() as stack:
        advance = stack.enter_context(progress_bar(workers.progress, total, unit))
        count, executor, window = thread_count(workers.threads), workers.executor, _EXECUTOR_WINDOW
        if executor is None and count == 1:
            for task, share in tasks:
                yield task, functools.partial(function, task)
                advance(share)
            return
        retries = 0
        if executor is None:
            executor, window = stack.enter_context(ThreadPoolExecutor(count)), 2 * count
        elif hasattr(executor, "get_executor"):  # a Dask client
            # Its executor mistakes a result for an error if the worker dies just after delivering it.
            executor, retries = executor.get_executor(pure=False), 1
        elif not hasattr(executor, "submit"):
            raise TypeError(f"executor must be a concurrent.futures executor, not {type(executor).__name__}")

        pending: dict[Future[Any], tuple[Any, int, int]] = {}
        stack.callback(lambda: pending and workers.stop())
        stack.callback(lambda: [future.cancel() for future in pending])
        queue = iter(tasks)
        while True:
            for task, share in itertools.islice(queue, window - len(pending)):
                pending[_submit(executor, function, task)] = task, share, retries
            if not pending:
                return
            done = wait(pending, timeout=0.5, return_when=FIRST_COMPLETED).done
            # `wait` never hears of a future that was cancelled before a worker took it.
            for future in done or [future for future in pending if future.cancelled()]:
                task, share, left = pending.pop(future)
                if left and not future.cancelled() and future.exception() is not None:
                    pending[_submit(executor, function, task)] = task, share, left - 1
                    continue
                yield task, _cancelled if future.cancelled() else future.result
                advance(share)


def _cancelled() -> None:
    raise RuntimeError("the executor cancelled the task")


def _submit(executor: Any, function: Callable[[Any], Any], task: Any) -> Future[Any]:
    try:
        return executor.submit(function, task)
    except RuntimeError as error:  # a broken pool fails its remaining tasks, and loses none of the finished ones
        failed: Future[Any] = Future()
        failed.set_exception(error)
        return failed
