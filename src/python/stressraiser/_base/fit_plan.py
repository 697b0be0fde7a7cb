"""The fits of a computation that is repeated on many batches, made once so that no result depends on their order."""

import threading
from collections import Counter
from collections.abc import Callable, Hashable
from typing import Self, TypeVar, cast

Fit = TypeVar("Fit")
_Filed = dict[tuple[Hashable, int], object]


class FitPlan:
    """`prepare` runs the computation on inputs that span all batches, when the first fit is asked for.

    Fits are filed by what they measure, and by the order in which the computation asks for them.
    """

    def __init__(self, prepare: Callable[["FitCursor"], object]) -> None:
        self._prepare, self._lock = prepare, threading.Lock()
        self._filed: _Filed | None = None
        self._passed: set[Hashable] = set()

    def prepare(self, outer: "FitCursor | None" = None, *, fits_only: bool = False) -> _Filed:
        """`outer` lends the fits of a wider plan. With `fits_only`, what no fit covers is NaN and is not solved."""
        with self._lock:
            if self._filed is None:
                filed: _Filed = {}
                with FitCursor(
                    lambda: filed, self._passed, is_preparing=True, fits_only=fits_only, outer=outer
                ) as cursor:
                    self._prepare(cursor)
                self._filed = filed
        return self._filed

    def cursor(self) -> "FitCursor":
        """For one batch."""
        return FitCursor(self.prepare, self._passed)

    def __reduce__(self) -> tuple[object, ...]:
        return FitPlan, (self._prepare,), {"_filed": self._filed}


class FitCursor:
    """Hands out a plan's fits in turn, until its `with` block ends. Shapes carry it to the fitter."""

    def __init__(
        self,
        filed: Callable[[], _Filed],
        passed: set[Hashable],
        *,
        is_preparing: bool = False,
        fits_only: bool = False,
        outer: "FitCursor | None" = None,
    ) -> None:
        self.is_open, self.is_preparing, self.fits_only = True, is_preparing, fits_only
        self._filed, self._outer, self._asked = filed, outer, Counter[Hashable]()
        self._passed = passed

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.is_open = False

    def check_once(self, subject: Hashable, check: Callable[[], None]) -> None:
        """For a check that raises, and that holds for the whole run once it has passed."""
        if subject not in self._passed:
            check()
            self._passed.add(subject)

    def next_fit(self, measure: Hashable, fit: Callable[[], Fit | None]) -> Fit | None:
        """`fit` makes it while the plan is prepared. None means that the rows are to be solved."""
        self._asked[measure] += 1
        filed, key = self._filed(), (measure, self._asked[measure])
        if self.is_preparing:
            filed[key] = self._outer.next_fit(measure, fit) if self._outer and self._outer.is_open else fit()
        return cast(Fit | None, filed.get(key))
