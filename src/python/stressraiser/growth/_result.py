"""How far cracks grew, and why they ended."""

import pickle
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .._base import arrays
from .._base.arrays import Floats, Values
from .._base.pictures import axes
from . import _curve_plot, _fronts_plot
from ._paths import paths
from ._run import named_sizes

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Curve(NamedTuple):
    """Size against cycles. The last axis runs along each life, and one that has ended repeats its last entry."""

    cycles: Floats
    depth: Floats
    half_length: Floats


@dataclass(frozen=True, eq=False)
class Growth:
    """For arrays of cracks each field is an array."""

    cycles: Values
    """Cycles, not passes of a history. Infinite if the crack stops."""
    depth: Values
    """At the end. Infinite for a `Through` crack, and the thickness for one that has broken through a plate."""
    half_length: Values
    """At the end. Infinite for an `Edge` or ring crack."""
    reason: Values
    """One of "fracture", "final_size", "arrest", "max_cycles" and "range"; "invalid" where an input was NaN."""
    _arguments: dict[str, Any] | None = field(repr=False)

    def _paths(self) -> Any:
        if self._arguments is None:
            raise ValueError(
                "this result was stored without its load function, so it cannot be retraced: grow it again"
            )
        return paths(self._arguments)

    def curve(self) -> Curve:
        """The arrays `cycles`, `depth` and `half_length` along each life, in steps of about 6 % in size or less."""
        cycles, first, second = self._paths().reshape(3, *np.shape(self.cycles), -1)
        assert self._arguments is not None
        crack = self._arguments["crack"]
        # The results' own labels come first, so that the sizes line up with them.
        _, *sizes = arrays.unwrap([self.cycles, *crack._values])[0]
        return Curve(cycles, *named_sizes(crack._with([np.expand_dims(size, -1) for size in sizes]), first, second))

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw size against cycles, for up to 200 cracks, and return the matplotlib axes."""
        return _curve_plot.plot(self, axes(ax))

    def plot_fronts(self, ax: "Axes | None" = None) -> "Axes":
        """Draw one elliptical crack's front at equal intervals of its life."""
        return _fronts_plot.plot(self, axes(ax))

    def __getstate__(self) -> dict[str, Any]:
        try:
            pickle.dumps([self._arguments and self._arguments[name] for name in ("load", "residual")])
        except (pickle.PicklingError, AttributeError):  # a lambda, which only the curve and the pictures need
            return vars(self) | {"_arguments": None}
        return vars(self)
