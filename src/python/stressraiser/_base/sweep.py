"""One solve for each of an array of shapes, where a failed shape loses none of the rest."""

import functools
import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from . import arrays
from .arrays import Values
from .checks import locate
from .errors import ConvergenceWarning, warn
from .parallel import Workers, run_tasks
from .sizes import Shape

MOST_SOLVES = 100_000_000


class Sweep(NamedTuple):
    """The results of one solve a shape. `table` has the shapes' axes and then one axis of numbers, error first."""

    table: Any
    converged: Values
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
    plain, wrap = arrays.unwrap([*shape._values, *extras])
    axes = arrays.common_shape(plain)
    total = math.prod(axes)
    if total > MOST_SOLVES:
        raise ValueError(f"{total:,} shapes are over the limit of {MOST_SOLVES:,} a call")
    chunk = max(1, min(chunk, total // 8))
    columns = [np.broadcast_to(array, axes) for array in plain]

    def tasks() -> Iterator[tuple[Any, int]]:
        for start in range(0, total, chunk):
            rows = np.stack([column.flat[start : start + chunk] for column in columns], axis=1, dtype=float)
            yield (start, rows), len(rows)

    table, reasons = np.full((total, width), np.nan), {}
    work = functools.partial(_solve_rows, solve, width, shape._with(()))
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

    return Sweep(table, wrap(~short), {index(flat): reasons[flat] for flat in sorted(reasons)}, wrap)


def _solve_rows(
    solve: Callable[..., Sequence[float]], width: int, empty: Shape, task: Any
) -> tuple[Any, dict[int, str]]:
    start, rows = task
    table, failures, count = np.full((len(rows), width), np.nan), {}, len(empty._fields)
    for i, row in enumerate(rows.tolist()):
        try:
            table[i] = solve(empty._at(row[:count]), *row[count:])
        except (ValueError, ArithmeticError, RuntimeError, MemoryError) as error:
            failures[start + i] = str(error)
    return table, failures
