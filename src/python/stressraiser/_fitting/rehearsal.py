"""Fitting once for a whole Monte Carlo run, so that no result depends on which samples came first."""

import contextlib
import threading
from collections.abc import Callable, Hashable, Iterator
from contextvars import ContextVar
from typing import Any


class Repertoire:
    """The formulas that a function needs, found by running it once on samples that are spread very wide.

    They are filed by what they measure and by the order in which the function asks for them.
    """

    def __init__(self) -> None:
        self.formulas: dict[Hashable, Any] | None = None
        self.lock = threading.Lock()

    def rehearse(self, run: Callable[[], Any]) -> dict[Hashable, Any]:
        with self.lock:
            if self.formulas is None:
                formulas: dict[Hashable, Any] = {}
                with _playing(Performance(lambda: formulas, is_rehearsal=True)):
                    run()
                self.formulas = formulas
        return self.formulas

    def performing(self, run: Callable[[], Any]) -> contextlib.AbstractContextManager[None]:
        """`run` is the rehearsal, which takes place when a formula is first needed."""
        return _playing(Performance(lambda: self.rehearse(run), is_rehearsal=False))

    def __reduce__(self) -> tuple[Any, ...]:
        return Repertoire, (), {"formulas": self.formulas}


class Performance:
    def __init__(self, formulas: Callable[[], dict[Hashable, Any]], is_rehearsal: bool) -> None:
        self.formulas, self.is_rehearsal = formulas, is_rehearsal
        self.calls: list[Hashable] = []

    def key(self, measure: Hashable) -> Hashable:
        self.calls.append(measure)
        return measure, self.calls.count(measure)


current: ContextVar[Performance | None] = ContextVar("performance", default=None)


@contextlib.contextmanager
def _playing(performance: Performance) -> Iterator[None]:
    token = current.set(performance)
    try:
        yield
    finally:
        current.reset(token)
