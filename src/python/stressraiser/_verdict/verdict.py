"""The result of `assess`."""

import math
import os
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, ClassVar, NamedTuple

from .._base.arrays import Values
from .._base.checks import check_number
from .._base.errors import warn
from .._base.names import public
from .._base.pictures import axes
from .._outline.profile import Profile
from .._shapes.family import Family, Named
from .._solver.notches import around_notch
from . import plot, report
from .changes import Change, changes_for
from .diagram import Floats
from .exhibits import Mounting
from .loads import Loading
from .part import Inputs, SolvedPart
from .places import Place
from .points import PLAIN
from .raisers import Raiser
from .working import Step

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
    """For each load that acts, as are `kf`. A keyway's are those of its weakest fillet or wall. A hub has
    only a Kf, from tests, and here 1."""
    kf: dict[str, float]
    amplitude: float
    """The equivalent stress at the worst point, with Kf, as is `mean`. Under `Din743` both are nominal."""
    mean: float
    limit: float
    """The fatigue limit there, with the surface and size factors. Under `Din743` it is σbWK."""
    fatigue_safety: float
    yield_safety: float
    """Against first yield, with Kt; infinite if no yield stress is given. Under `Din743`, against a lasting set."""
    error: float
    """An estimate of the relative error of its Kt."""
    # Not fields, so that `dataclasses.asdict` gives numbers alone.
    _part: ClassVar[Family | Profile | None] = None
    _box: ClassVar[tuple[complex, complex] | None] = None  # round the notch, in a part that has others
    _name: ClassVar[str | None] = None
    _working: ClassVar[dict[str, float | dict[str, float]]] = {}

    @property
    def safety(self) -> float:
        """The lower of the two."""
        return min(self.fatigue_safety, self.yield_safety)

    @property
    def name(self) -> str:
        """What it is and where, as in "ring groove at x = 12". Both fillets of a groove have the same."""
        return self._name or f"{self.kind} at x = {self.position[0]:.4g}"

    @property
    def working(self) -> dict[str, float | dict[str, float]]:
        """Every number that leads to its safety factors, by the symbols of the report."""
        return dict(self._working)

    def crack(self, depth: Values, half_length: Values = math.inf) -> "AtNotch":
        """A crack at this notch, for `sr.crack` and `sr.growth`: a ring or through crack, or a semi-ellipse.

        Its stress is the nominal one of the notch's net section, which `nominal_stress(crack.shape, ...)` gives. In a
        plate, a positive bending stress is one that opens the notch, on whichever edge that lies.
        """
        if self._part is not None and self.kind != "notch":
            warn(f"the crack at the {self.name} feels the stress of the outline, and not the factor that you gave")
        if self._part is not None:
            return crack_at(self._part, self._box, depth, half_length)
        if self.kind.startswith("notch"):
            raise ValueError("this verdict was stored without its part, so it has no crack: assess the part again")
        raise ValueError(f"a crack starts at a notch of the outline, and this is a {self.kind}: see stressraiser.crack")


@public
@dataclass(frozen=True)
class LimitVerdict:
    """The slope, in radians, or the deflection of a shaft where it is limited; or its thrust against Euler's load."""

    kind: str
    x: float
    value: float
    limit: float

    @property
    def safety(self) -> float:
        """The limit over the value. It need only reach 1."""
        return self.limit / self.value if self.value else math.inf

    @property
    def name(self) -> str:
        """As in "slope at x = 12"."""
        return f"{self.kind} at x = {self.x:g}"


def crack_site(part: SolvedPart, raiser: Raiser) -> tuple[Family | Profile, tuple[complex, complex] | None]:
    """The shape in which a crack at this notch lies, and a box round the notch if that shape has others."""
    notch = next(iter(raiser.solved.values()))
    if isinstance(part.outlined, Named) and len(part.surface.raisers) == 1:
        return part.outlined, None
    return part.profile, (notch.low, notch.high)


def crack_at(
    shape: Family | Profile, box: tuple[complex, complex] | None, depth: Values, half_length: Values
) -> "AtNotch":
    from ..crack import AtNotch

    if isinstance(shape, Profile) and box:
        shape = Profile._of(around_notch(shape._drawing(), *box))
    return AtNotch(shape, depth, half_length)


class Judged(NamedTuple):
    verdict: NotchVerdict
    raiser: Raiser | None
    place: Place
    loads: Floats  # [amplitude or mean, load] at its worst point
    working: list[Step]
    remark: str

    @classmethod
    def of(
        cls, part: SolvedPart, verdict: NotchVerdict, number: int, loads: Floats, working: list[Step], remark: str = ""
    ) -> "Judged":
        """`number` is that of its raiser."""
        raiser, x = None if number == PLAIN else part.raisers[number], verdict.position[0]
        plain = Place("plain section", (), (x, x), verdict.diameter)
        place = next((own for own in part.places if number in own.raisers), plain)
        hidden = vars(verdict)
        hidden["_name"] = f"{place.name} at x = {round(place.x, 6):.4g}"
        hidden["_working"] = {step.symbol: step.value for step in working}
        if raiser and raiser.solved:
            hidden["_part"], hidden["_box"] = crack_site(part, raiser)
        return cls(verdict, raiser, place, loads, working, remark)


class Scene(NamedTuple):
    """What the report needs."""

    part: SolvedPart
    places: list[Judged]  # the weakest entry of each, weakest first
    plain: Judged
    loading: Loading
    rule: str
    is_in_mm: bool  # and in N and MPa, as its rule or its features demand
    again: "Callable[[Inputs], Verdict]"  # on a changed part
    mounting: Mounting | None = None


@public
@dataclass(frozen=True)
class Verdict:
    """The notches of a part, weakest first. The rest of its surface is among them only if it is weaker than all."""

    notches: tuple[NotchVerdict, ...]
    inputs: dict[str, str] = field(repr=False)
    assumptions: tuple[str, ...] = field(repr=False)
    _scene: Scene | None = field(default=None, repr=False, compare=False)
    limits: tuple[LimitVerdict, ...] = ()
    """Those of a shaft's slope and deflection, closest first."""

    @property
    def safety(self) -> float:
        """That of the weakest notch, or of a limit that is exceeded if that is lower."""
        return min([self.notches[0].safety, *(limit.safety for limit in self.limits if limit.safety < 1)])

    def changes(self, required: float) -> tuple[Change, ...]:
        """For each place that misses this safety factor, the radius and the diameter that would meet it.

        Each is confirmed by a new solve, so this takes a few seconds a place.
        """
        return changes_for(plot.scene_of(self), check_number("required", required, 0))

    def report(self, path: str | os.PathLike[str], *, title: str = "", required: float | None = None) -> None:
        """Write one self-contained HTML page. `required` is the safety factor that the part is to have."""
        report.write_report(self, path, title, required)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the part with its places numbered, and return the matplotlib axes."""
        return plot.plot(self, axes(ax))

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"_scene": None}  # the solves behind the pictures cannot be stored
