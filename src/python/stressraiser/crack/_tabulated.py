"""A crack whose K is the user's own table."""

import copyreg
from collections.abc import Iterator, Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from .._base import arrays
from .._base.arrays import Values
from .._base.checks import refuse
from .._base.errors import outside_range, warn
from .._base.sizes import Rule, field, positive
from ._cracks import Crack

_MOST_ROWS = 2000


class Tabulated(Crack):
    """A crack whose `K` for a unit stress you know at several `depths`, from finite elements or a handbook.

    K is in the unit of the depths: MPa sqrt(mm) for 1 MPa, if they are in mm. Between the rows K / sqrt(depth) follows
    a smooth curve without overshoot. Its one load is "table", and it takes no residual stress.
    """

    __slots__ = ("_curve",)
    _fields = ("depth",)
    _loads = ("table",)
    _own_sizes = 1
    depth = field(0, "The crack's size, measured as the table's is.")

    def __init__(self, depth: Values, depths: ArrayLike, K: ArrayLike, *, invalid: str = "raise") -> None:
        from scipy.interpolate import PchipInterpolator

        sizes, values = arrays.unwrap([arrays.as_values("depths", depths), arrays.as_values("K", K)])[0]
        if np.ndim(sizes) != 1 or np.shape(sizes) != np.shape(values) or len(sizes) > _MOST_ROWS:
            raise ValueError(
                f"depths and K must be lists of one length, up to {_MOST_ROWS:,}, not of shapes {np.shape(sizes)} "
                f"and {np.shape(values)}"
            )
        sizes, values = sizes.astype(float), values.astype(float)
        refuse(~np.isfinite(values), "K", values, "must be finite")
        refuse(~(sizes >= 0) | np.isinf(sizes), "depths", sizes, "must be finite and not negative")
        refuse(np.diff(sizes, prepend=-1) <= 0, "depths", sizes, "must rise from row to row")
        refuse((sizes == 0) & (values != 0), "K", values, "must be 0 at a depth of 0")
        sizes, values = sizes[sizes > 0], values[sizes > 0]
        if len(sizes) < 2:
            raise ValueError("a table of K needs at least two positive depths")
        self._curve = PchipInterpolator(sizes, values / np.sqrt(sizes))
        self._set((depth,), invalid)

    @property
    def _depths(self) -> Any:
        return self._curve.x

    def _with(self, values: Sequence[Values]) -> Self:
        crack = super()._with(values)
        crack._curve = self._curve
        return crack

    def _rules(self) -> Iterator[Rule]:
        yield positive("depth", self.depth)
        yield Rule(self.depth > self._depths[-1], "depth", f"must lie within the table, up to {self._depths[-1]:g}")

    def _check_load(self, load: Any) -> None:
        if load != "table":
            raise ValueError("a table of K is for one load alone: give 'table' as the load, and no residual stress")

    def _intensity(self) -> Any:
        """Under the first row K falls with the root of the depth."""
        depth, first = np.where(self._impossible(), np.nan, self.depth), self._depths[0]
        if short := int(np.count_nonzero(depth < first * (1 - 1e-9))):
            warn(outside_range("crack", short, depth.size, f"the table of K, which starts at a depth of {first:g}"))
        return self._curve(np.maximum(depth, first)) * np.sqrt(depth)

    def __reduce__(self) -> tuple[Any, ...]:
        rows = self._depths, self._curve(self._depths)
        return copyreg.__newobj__, (Tabulated,), (self._values, self._invalid, *rows)  # type: ignore[attr-defined]

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        from scipy.interpolate import PchipInterpolator

        super().__setstate__(state[:2])
        self._curve = PchipInterpolator(*state[2:])

    def __repr__(self) -> str:
        return f"Tabulated(depth={self.depth!r}, with K from {self._depths[0]:g} to {self._depths[-1]:g})"

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Tabulated) or not np.array_equal(self._depths, other._depths):
            return False
        return np.allclose(self._curve(self._depths), other._curve(self._depths), 1e-14, 0) and Crack.__eq__(
            self, other
        )

    __hash__ = Crack.__hash__
