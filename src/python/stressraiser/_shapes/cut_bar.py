"""What the three-dimensional shapes share."""

import functools
from typing import Any, ClassVar

from .. import _core
from .._base.arrays import Values
from .._base.elementwise import count_flagged
from .._outline.drawing import Drawing
from .._outline.faces import Solid
from .._outline.reading.findings import CUTS
from .family import Named
from .kinds import round_nominal


class CutBar(Named):
    """A round bar with a cut that is not the same all round. Its `_draw` gives faces and mirrors, not an outline.

    As in the handbooks, the nominal stress is that of the plain section.
    """

    __slots__ = ()
    _round = True
    _cut: ClassVar[str]  # what the cut is called
    _solve_tol, _formula_tol = 2e-3, 3e-3
    _dimensions, _nominal_section = 3, "plain"
    D: Values

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        CUTS.setdefault(cls._cut, cls)  # type: ignore[arg-type]

    @classmethod
    @functools.cache
    def _range_check(cls) -> _core.Kernel:
        return _core.proportions_kernel(len(cls._fields) + 1, False, [(rows, None) for rows in cls._bound_ratios()])

    def _form(self) -> Solid:
        self._check_proportions(1e4)
        radii = {notch: 2 * radius / self.D for notch, radius in self._notch_radii().items()}
        faces, mirrors = self._draw(*self._values)
        return Solid(faces, mirrors, self.D / 2, radii)

    def _bore(self) -> Values:
        return 0.0

    def _drawing(self) -> Drawing:
        raise ValueError(f"{self._title()} is three-dimensional, and this needs a part that one outline describes")

    def _nominal(self, load: str) -> Any:
        return round_nominal(load, self.D, self._bore())

    def _surely_possible(self) -> bool:
        return count_flagged(self._range_check(), [*self._values, 0.0]) == 0
