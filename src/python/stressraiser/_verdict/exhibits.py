"""What a shaft on its bearings adds to a report."""

from typing import TYPE_CHECKING, NamedTuple, Protocol

from .diagram import Floats

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Panel(NamedTuple):
    """One diagram along the part."""

    label: str  # it may name units, as those of working.py do
    x: Floats
    curves: dict[str, Floats]


class Table(NamedTuple):
    title: str
    header: list[str]  # likewise
    rows: list[list[str | float]]
    remark: str = ""


class Mounting(Protocol):
    def mark(self, ax: "Axes") -> None:
        """Draws the bearings and the loads below the part."""

    def panels(self) -> list[Panel]: ...

    def tables(self) -> list[Table]: ...
