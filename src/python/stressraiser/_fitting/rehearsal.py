"""Fitting once for a whole Monte Carlo run, so that no result depends on which samples came first."""

import contextlib
import threading
from collections.abc import Callable, Hashable, Iterator
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any


class Repertoire:
    """The formulas that a function needs, found by running it once on samples that are spread very wide.

    They are filed by what they measure and by the order in which the function asks for them.
    """

    def __init__(self) -> None:
        self.formulas: dict[Hashable, Any] | None = None
        self.lock = threading.Lock()

    def gather(self, run: Callable[[], Any]) -> None:
        """A rehearsal that solves nothing but to fit. Within a performance it takes that one's formulas."""
        formulas: dict[Hashable, Any] = {}
        with _playing(Performance(lambda: formulas, is_rehearsal=True, is_dry=True, outer=current.get())):
            run()
        self.formulas = formulas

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


@dataclass
class Performance:
    formulas: Callable[[], dict[Hashable, Any]]
    is_rehearsal: bool
    is_dry: bool = False
    outer: "Performance | None" = None
    calls: list[Hashable] = field(default_factory=list)

    def formula(self, measure: Hashable, fit: Callable[[], Any]) -> Any:
        """The next one of this measure, or None."""
        self.calls.append(measure)
        formulas, key = self.formulas(), (measure, self.calls.count(measure))
        if self.is_rehearsal:
            formulas[key] = self.outer.formula(measure, fit) if self.outer else fit()
        return formulas.get(key)


current: ContextVar[Performance | None] = ContextVar("performance", default=None)


@contextlib.contextmanager
def _playing(performance: Performance) -> Iterator[None]:
    token = current.set(performance)
    try:
        yield
    finally:
        current.reset(token)
