"""The result of `assess`."""

import math
import os
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

from .._base.arrays import Values
from .._base.names import public
from .._base.pictures import axes
from .._outline.profile import Profile
from .._shapes.family import Family
from .._solver.notches import around_notch
from . import plot, report
from .diagram import Floats
from .part import SolvedPart
from .raisers import Raiser

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from ..crack import AtNotch


@public
@dataclass(frozen=True)
class NotchVerdict:
    """One place at which the part may fail. A safety factor is the one by which all loads may grow together."""

    kind: str
    position: tuple[float, ...]
    """Of its worst point."""
    radius: float
    diameter: float
    """Of its net section."""
    kt: dict[str, float]
    """For each load that acts, as are `kf`. A keyway's are those of its weakest fillet or wall."""
    kf: dict[str, float]
    amplitude: float
    """The equivalent stress at the worst point, with Kf, as is `mean`."""
    mean: float
    limit: float
    """The fatigue limit there, with the surface and size factors."""
    fatigue_safety: float
    yield_safety: float
    """Against first yield, with Kt. It is infinite if no yield stress is given."""
    error: float
    """An estimate of the relative error of its Kt."""
    # Not fields, so that `dataclasses.asdict` gives numbers alone.
    _part: ClassVar[Family | Profile | None] = None
    _box: ClassVar[tuple[complex, complex] | None] = None  # round the notch, in a part that has others

    @property
    def safety(self) -> float:
        """The lower of the two."""
        return min(self.fatigue_safety, self.yield_safety)

    def crack(self, depth: Values, half_length: Values = math.inf) -> "AtNotch":
        """A crack at this notch, for `sr.crack` and `sr.growth`: a ring or through crack, or a semi-ellipse.

        Its stress is the nominal one of the notch's net section, which `nominal_stress(crack.shape, ...)` gives. In a
        plate, a positive bending stress is one that opens the notch, on whichever edge that lies.
        """
        from ..crack import AtNotch

        if isinstance(self._part, Profile) and self._box:
            return AtNotch(Profile._of(around_notch(self._part._drawing(), *self._box)), depth, half_length)
        if self._part is not None:
            return AtNotch(self._part, depth, half_length)
        if self.kind.startswith("notch"):
            raise ValueError("this verdict was stored without its part, so it has no crack: assess the part again")
        raise ValueError(f"a crack starts at a notch of the outline, and this is a {self.kind}: see stressraiser.crack")


class Judged(NamedTuple):
    verdict: NotchVerdict
    raiser: Raiser | None
    loads: Floats  # [amplitude or mean, load] at its worst point


class Scene(NamedTuple):
    """What the pictures need."""

    part: SolvedPart
    judged: list[Judged]


@public
@dataclass(frozen=True)
class Verdict:
    """The notches of a part, weakest first. The rest of its surface is among them only if it is weaker than all."""

    notches: tuple[NotchVerdict, ...]
    inputs: dict[str, str] = field(repr=False)
    assumptions: tuple[str, ...] = field(repr=False)
    _scene: Scene | None = field(default=None, repr=False, compare=False)

    @property
    def safety(self) -> float:
        """That of the weakest notch."""
        return self.notches[0].safety

    def report(self, path: str | os.PathLike[str], *, title: str = "", required: float | None = None) -> None:
        """Write one self-contained HTML page. `required` is the safety factor that the part is to have."""
        report.write_report(self, path, title, required)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the part with its notches numbered, and return the matplotlib axes."""
        return plot.plot(self, axes(ax))

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_scene": None}  # the solves behind the pictures cannot be stored
