"""The cases for which tables are shipped and formulas are published."""

from typing import Any, NamedTuple

from .._outline.drawing import LOADS
from .._shapes import NAMED
from .._solver.model import depends_on_nu


class Case(NamedTuple):
    shape: str
    load: str

    def __str__(self) -> str:
        return f"{self.kind.__name__} in {self.load}"

    @property
    def kind(self) -> Any:
        return NAMED[self.shape]

    @property
    def has_angle(self) -> bool:
        return self.kind._is_notch

    @property
    def depends_on_nu(self) -> bool:
        return depends_on_nu(self.kind._round, self.load)


_FIRST_CASES = {kind._first_case: kind for kind in NAMED.values() if kind._first_case is not None}
# In the order of Case in src/cpp/formulas/block.hpp.
CASES = tuple(Case(kind._name, load) for _, kind in sorted(_FIRST_CASES.items()) for load in LOADS[: 2 + kind._round])


def case_for(kind: type, load: str) -> Case | None:
    return next((case for case in CASES if issubclass(kind, case.kind) and load == case.load), None)
