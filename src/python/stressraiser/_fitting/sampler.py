"""The costly function: what it gives, and running it at many rows."""

import functools
from collections.abc import Callable, Hashable, Sequence
from typing import Any, NamedTuple, Protocol

from .._base.elementwise import thread_count
from .._base.parallel import Workers, run_tasks


class Reading(NamedTuple):
    """A value such as Kt is the highest of several smooth branches, one for each notch. The highest comes first."""

    branches: tuple[int, ...]  # their names; under 2 for one that counts only where it is the highest
    values: Any  # [branch, quantity], all positive; the first quantity ranks the branches
    error: float  # relative, of the first quantity
    doubt: float = 0.0  # the row with the most is reviewed


class Quantity(NamedTuple):
    name: str
    allowance: float = 1.0  # its tolerance, over that of the fit
    base: float = 0.0  # what it tends to, if the excess over that follows powers of the sizes


class Preview(NamedTuple):
    """What a user's function makes of a row, such as an outline. It is cheap, and it decides the reading."""

    layout: Hashable  # the same for previews whose numbers correspond; None if the function refuses the row
    numbers: Any
    scale: float  # a change in a number counts in proportion to this


class Measure(Hashable, Protocol):
    """It must pickle, for the sake of process pools."""

    @property
    def quantities(self) -> tuple[Quantity, ...]: ...

    @property
    def previewed(self) -> int:
        """How many inputs, from the first on, pass through a user's function, which may jump or be edited."""

    @property
    def may_be_cached(self) -> bool:
        """Whether the previews show every change in that function."""

    def snapshot(self) -> Hashable | None:
        """If it is not None and has not changed, then neither has that function."""

    def preview(self, inputs: Sequence[float]) -> Preview: ...

    def is_void(self, row: Sequence[float]) -> bool:
        """Whether it is to give NaN, although no mask has said so."""

    def read(self, row: Sequence[float], tol: float) -> Reading: ...

    def review(self, row: Sequence[float]) -> list[Warning]: ...


def _read_all(measure: Measure, tol: float, task: tuple[int, list[Any]]) -> list[Reading]:
    return [measure.read(row, tol) for row in task[1]]


class Sampler:
    """Reads the measure at rows of its varying inputs, and each row only once."""

    def __init__(
        self,
        measure: Measure,
        fixed: Sequence[float | None],
        tol: float,
        workers: Workers,
        advance: Callable[[int], Any],
    ) -> None:
        self.measure, self.fixed, self.tol, self.advance = measure, fixed, tol, advance
        self.workers = workers._replace(progress=False)
        self.readings: dict[tuple[float, ...], Reading] = {}

    def whole(self, row: Sequence[float]) -> list[float]:
        varying = iter(row)
        return [next(varying) if value is None else value for value in self.fixed]

    def __call__(self, rows: Any) -> list[Reading]:
        keys = list(map(tuple, rows.tolist()))
        new = [key for key in dict.fromkeys(keys) if key not in self.readings]
        chunk = max(1, min(8, len(new) // (4 * thread_count(self.workers.threads))))
        tasks = (((i, list(map(self.whole, new[i : i + chunk]))), 0) for i in range(0, len(new), chunk))
        workers = self.workers._replace(threads=1) if len(new) < 2 else self.workers
        found: dict[int, list[Reading]] = {}
        with run_tasks(functools.partial(_read_all, self.measure, self.tol), tasks, 0, "", workers) as results:
            for (start, _), result in results:
                found[start] = result()
                self.advance(len(found[start]))
        self.readings.update(zip(new, (reading for start in sorted(found) for reading in found[start]), strict=True))
        return [self.readings[key] for key in keys]

    def review(self) -> list[Warning]:
        row = max(self.readings, key=lambda row: self.readings[row].doubt, default=None)
        return self.measure.review(self.whole(row)) if row is not None and self.readings[row].doubt > 0 else []
