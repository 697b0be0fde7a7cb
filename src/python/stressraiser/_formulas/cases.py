"""The cases for which tables are shipped and formulas are published."""

from typing import Any, NamedTuple

from .. import _core
from .._shapes import NAMED
from .._solver.model import depends_on_nu


class ShapeAndLoad(NamedTuple):
    shape: str
    load: str

    def __str__(self) -> str:
        return f"{self.kind.__name__} in {self.load}"

    @property
    def kind(self) -> Any:
        return NAMED[self.shape]

    @property
    def bound(self) -> _core.StandardCase:
        return _BOUND[self]

    @property
    def has_angle(self) -> bool:
        return self.kind._is_notch

    @property
    def depends_on_nu(self) -> bool:
        return depends_on_nu(self.kind._round, self.load)


def _named(member: str) -> ShapeAndLoad:
    """GROOVED_BAR_TENSION is the grooved-bar in tension."""
    shape, _, load = member.lower().rpartition("_")
    return ShapeAndLoad(shape.replace("_", "-"), load)


_BOUND = {_named(name): member for name, member in _core.StandardCase.__members__.items()}
CASES = tuple(_BOUND)


def case_for(kind: type, load: str) -> ShapeAndLoad | None:
    return next((case for case in CASES if issubclass(kind, case.kind) and load == case.load), None)
