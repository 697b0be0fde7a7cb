"""How far cracks grew, and why they ended."""

import pickle
from dataclasses import dataclass, field
from typing import Any

from .._base.arrays import Values
from .._base.pictures import draw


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

    def plot(self, ax: Any = None) -> Any:
        """Draw size against cycles, for up to 200 cracks, and return the matplotlib axes."""
        return draw("growth", self, ax)

    def plot_fronts(self, ax: Any = None) -> Any:
        """Draw one elliptical crack's front at equal intervals of its life."""
        return draw("fronts", self, ax)

    def __getstate__(self) -> dict[str, Any]:
        try:
            pickle.dumps([self._arguments and self._arguments[name] for name in ("load", "residual")])
        except (pickle.PicklingError, AttributeError):  # a lambda, which only the pictures need
            return vars(self) | {"_arguments": None}
        return vars(self)
