"""What a reader finds beside the outline: features, doubts, and the lines for its picture."""

import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import ClassVar, NamedTuple, Protocol

from ..._base.errors import GeometryError
from ..curves import Curve, box

_MOST_LISTED = 12
_REACH = 1e-3  # of a span's distance from x = 0, since a question rounds it


class Cut(Protocol):
    """The shape of a keyway or a cross hole."""

    _cut: ClassVar[str]

    def __getattr__(self, size: str) -> float: ...


# By what the cut is called. Shapes lie in a higher layer, and enter themselves here.
CUTS: dict[str, Callable[..., Cut]] = {}


class Doubt(NamedTuple):
    """A place that the outline and the features do not account for. There is no verdict until the user has spoken."""

    what: str
    first: float  # x
    last: float
    is_understood: bool = False  # it is known what it is, but not its Kt
    is_placed: bool = True  # else it may lie anywhere, and no factor or feature is known to be meant for it
    spare: float = 0.0  # for one that is not placed: an x that sets aside nothing else

    @classmethod
    def about(cls, what: str, curves: Iterable[Curve], is_understood: bool = False) -> "Doubt":
        low, high = box(curves)
        return cls(what, low.real, high.real, is_understood)

    @property
    def need(self) -> str:
        return "needs a factor" if self.is_placed else "needs drawing"

    def holds(self, x: float) -> bool:
        reach = _REACH * max(abs(self.first), abs(self.last))
        return self.first - reach <= x <= self.last + reach

    def __str__(self) -> str:
        first, last = (f"{round(x, 9) + 0.0:.5g}" for x in (self.first, self.last))
        return f"{self.what} at x = {first}" if first == last else f"{self.what} from x = {first} to {last}"


@dataclass
class Tracing:
    """The lines of a file in the part's coordinates, by what became of them."""

    used: list[Curve] = field(default_factory=list)
    left_out: list[Curve] = field(default_factory=list)
    unclear: list[Curve] = field(default_factory=list)
    cuts: list[tuple[float, Cut]] = field(default_factory=list)

    def moved(self, shift: float) -> "Tracing":
        used, left_out, unclear = (
            [curve.mapped(1, 1j, shift) for curve in own] for own in (self.used, self.left_out, self.unclear)
        )
        return Tracing(used, left_out, unclear, [(x + shift, cut) for x, cut in self.cuts])


@dataclass
class Findings:
    unit: str | None = None
    millimetre: float = 1.0  # in that unit, for the sizes that standards give
    advice: str = ""  # for a question about the doubts
    features: list[tuple[float, Cut]] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)
    undrawn: list[tuple[str, str]] = field(default_factory=list)  # a kind of cut, and the note that alone names it
    threads: list[tuple[float, float]] = field(default_factory=list)  # the spans of those that need no factor
    notes: list[str] = field(default_factory=list)
    tracing: Tracing = field(default_factory=Tracing)

    def set_aside(self, places: Sequence[float]) -> None:
        placed = [doubt for doubt in self.doubts if doubt.is_placed]
        unplaced = [doubt for doubt in self.doubts if not doubt.is_placed]
        spare = [x for x in dict.fromkeys(places) if not any(doubt.holds(x) for doubt in placed)]
        for x in spare:
            if not any(doubt.holds(x) or x in _spare_places(doubt) for doubt in unplaced):
                rest = f"only {listed(self.doubts)}" if self.doubts else "all of the part is understood"
                raise GeometryError(f"there is nothing to ignore at x = {x:g}: {rest}", "ignore", x)
        # Each of those that have no place takes an x of its own, so none is set aside along with another.
        left = [*unanswered(placed, places), *unplaced[len(spare) :]]
        self.notes += [f"The verdict leaves out {doubt}, as was asked." for doubt in self.doubts if doubt not in left]
        self.doubts = unanswered(placed, places)
        for doubt in unplaced[len(spare) :]:
            taken = {*places, *(own.spare for own in self.doubts if not own.is_placed)}
            free = (x for x in _spare_places(doubt) if x not in taken and not any(own.holds(x) for own in placed))
            self.doubts.append(doubt._replace(spare=next(free, doubt.last)))

    def ask(self, path: str | os.PathLike[str]) -> None:
        """About what is not understood. What only lacks a factor can wait for the verdict."""
        if not all(doubt.is_understood for doubt in self.doubts):
            cause = GeometryError(question(self.doubts), "ignore", count=len(self.doubts))
            raise failure(path, cause, [self.advice] if self.advice else [], self.tracing)


class ReadingError(GeometryError):
    """With the lines that were read up to then, since a picture of them helps to answer it."""

    tracing: Tracing | None = None


def failure(path: str | os.PathLike[str], cause: GeometryError, asides: list[str], tracing: Tracing) -> ReadingError:
    error = ReadingError(". ".join([f"{path}: {cause}", *asides]), cause.field, cause.value, cause.index, cause.count)
    error.tracing = tracing
    return error


def listed(doubts: Sequence[Doubt]) -> str:
    more = f"; and {len(doubts) - _MOST_LISTED} more" if len(doubts) > _MOST_LISTED else ""
    return "; ".join(map(str, doubts[:_MOST_LISTED])) + more


def unanswered(doubts: Iterable[Doubt], places: Sequence[float]) -> list[Doubt]:
    return [doubt for doubt in doubts if not (doubt.is_placed and any(map(doubt.holds, places)))]


def _rounded(x: float) -> float:
    return round(float(f"{x:.5g}"), 9) + 0.0


def _spare_places(doubt: Doubt) -> list[float]:
    """The last ones lie beyond it, in case that other doubts take up all of its length."""
    shares = [0.5, *(k / 16 for k in range(1, 32) if k != 8)]
    return [_rounded(doubt.first + share * (doubt.last - doubt.first)) for share in shares]


def question(doubts: Sequence[Doubt]) -> str:
    places = list[float]()
    placed = [doubt for doubt in doubts if doubt.is_placed]
    for doubt in sorted(placed, key=lambda own: own.last - own.first):
        if unanswered([doubt], places):
            places.append(_rounded((doubt.first + doubt.last) / 2))
    ways = ["give a factor (kt or kf) or a feature at an x in each such place, or set it aside"] if placed else []
    places += [doubt.spare for doubt in doubts if not doubt.is_placed]
    if len(placed) < len(doubts):
        ways.append(
            "draw what the view of the part lacks. No factor or feature answers for that: once you have allowed for "
            "it, set it aside at an x that no other question has,"
        )
    answer = ", ".join(f"{x:g}" for x in sorted(places)[:_MOST_LISTED])
    return (
        f"the part has {listed(doubts)}. That cannot be judged from the file: {'; and '.join(ways)} with "
        f"ignore=[{answer}]"
    )
