"""Feeds arrays of any layout to a C++ kernel, on several threads and with constant extra memory."""

import math
import os
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from .. import _core
from .arrays import common_shape
from .checks import check_count

_POINTS_PER_THREAD = 100_000
_BUFFER = 16_384


class Outcome(NamedTuple):
    values: Any
    outside: int  # results beyond the method's checked range
    rejected: int  # NaN results for inputs that were not NaN


def thread_count(threads: int | None) -> int:
    if threads is not None:
        return check_count("threads", threads, 1024)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def evaluate(kernel: _core.Kernel, inputs: Sequence[Any], threads: int | None = None, out: Any = None) -> Outcome:
    shape = common_shape(inputs)
    if out is None:
        out = np.empty(shape)
        if _is_simple(inputs, shape, threads):
            return Outcome(out, *kernel.run(out.size, inputs, out))
    else:
        check_out(out, inputs)
    return Outcome(out, *_run(kernel, inputs, [out], threads))


def evaluate_rows(kernel: _core.Kernel, inputs: Sequence[Any], threads: int | None) -> Outcome:
    """Of a kernel with several results, as [result, ...]."""
    shape = common_shape(inputs)
    flat: list[Any] = [
        own if type(own) is float else np.broadcast_to(own, shape).astype(float, "C", copy=False).ravel()
        for own in inputs
    ]
    size = math.prod(shape)
    rows, workers = np.empty((kernel.outputs, size)), max(min(thread_count(threads), size // _POINTS_PER_THREAD), 1)

    def run_share(worker: int) -> tuple[int, int]:
        share = slice(size * worker // workers, size * (worker + 1) // workers)
        own = [column if type(column) is float else column[share] for column in flat]
        return kernel.run(share.stop - share.start, own, rows[:, share])

    if workers == 1:
        counts = [run_share(0)]
    else:
        from concurrent.futures import ThreadPoolExecutor

        with ThreadPoolExecutor(workers) as pool:
            counts = list(pool.map(run_share, range(workers)))
    outside, rejected = map(sum, zip(*counts, strict=True))
    return Outcome(rows.reshape(kernel.outputs, *shape), outside, rejected)


def check_out(out: Any, inputs: Sequence[Any]) -> None:
    shape = common_shape(inputs)
    if not isinstance(out, np.ndarray) or out.dtype.kind != "f" or not out.flags.writeable:
        raise TypeError("out must be a writeable NumPy array of floats")
    if out.shape != shape and (out.ndim < len(shape) or common_shape([*inputs, out]) != out.shape):
        raise ValueError(f"out has shape {out.shape}, but the result has shape {shape}")


def count_flagged(kernel: _core.Kernel, inputs: Sequence[Any]) -> int:
    """Run a kernel that only counts."""
    shape = common_shape(inputs)
    if not shape:
        return sum(kernel.run(1, inputs, None))
    return sum(
        kernel.run(shape[0], inputs, None) if _is_simple(inputs, shape, None) else _run(kernel, inputs, [], None)
    )


def _is_simple(inputs: Sequence[Any], shape: tuple[int, ...], threads: int | None) -> bool:
    """Whether one thread can take the inputs as they are, which spares small arrays the cost of an iterator."""
    return (
        len(shape) == 1
        and (shape[0] < 2 * _POINTS_PER_THREAD or thread_count(threads) < 2)
        and all(type(a) is float or (a.shape == shape and a.dtype == np.float64 and a.flags.aligned) for a in inputs)
    )


def _run(kernel: _core.Kernel, inputs: Sequence[Any], outputs: list[Any], threads: int | None) -> tuple[int, int]:
    reading: Any = [["readonly", "aligned", "overlap_assume_elementwise"]] * len(inputs)
    writing: Any = [["writeonly", "aligned", "overlap_assume_elementwise"]] * len(outputs)
    with np.nditer(
        [*inputs, *outputs],
        ["external_loop", "buffered", "grow_inner", "ranged", "delay_bufalloc", "zerosize_ok", "copy_if_overlap"],
        reading + writing,
        ["float64"] * (len(inputs) + len(outputs)),
        casting="same_kind",
        buffersize=_BUFFER,
    ) as iterator:
        size = iterator.itersize
        workers = min(thread_count(threads), size // _POINTS_PER_THREAD)
        # Overlap makes the iterator work on a copy of the output, which only one iterator may write back.
        if workers < 2 or iterator.operands[-1].flags.writebackifcopy:
            return _run_range(kernel, iterator, len(inputs), 0, size)

        from concurrent.futures import ThreadPoolExecutor

        def run_share(part: np.nditer, worker: int) -> tuple[int, int]:
            with part:
                return _run_range(kernel, part, len(inputs), size * worker // workers, size * (worker + 1) // workers)

        with ThreadPoolExecutor(workers) as pool:
            counts = list(pool.map(run_share, [iterator.copy() for _ in range(workers)], range(workers)))
    return sum(count[0] for count in counts), sum(count[1] for count in counts)


def _run_range(kernel: _core.Kernel, iterator: Any, inputs: int, start: int, stop: int) -> tuple[int, int]:
    outside = rejected = 0
    if stop > start:
        iterator.iterrange = (start, stop)
        for chunks in iterator:
            counts = kernel.run(len(chunks[0]), chunks[:inputs], chunks[inputs] if len(chunks) > inputs else None)
            outside, rejected = outside + counts[0], rejected + counts[1]
    return outside, rejected


def extent(values: Any) -> tuple[float, float]:
    """The least and the greatest value that is not NaN; (inf, -inf) if there is none."""
    if type(values) is float:
        return (values, values) if values == values else (np.inf, -np.inf)
    if values.dtype == np.float64 and values.flags.c_contiguous and values.flags.aligned:
        return _core.extent(values)
    values = values[tuple(slice(None if stride else 1) for stride in values.strides)]  # once along a broadcast axis
    low, high = (
        np.fmin.reduce(values, None, float, initial=np.inf),
        np.fmax.reduce(values, None, float, initial=-np.inf),
    )
    return float(low), float(high)
