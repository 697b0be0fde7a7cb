"""What a drawing holds, in the plane of its sheet."""

from collections import Counter
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple, TypeAlias

from ..curves import Curve

# An aid is a line of a dimension or a construction. A hidden one is not shown at all.
Style: TypeAlias = Literal["solid", "dashed", "centre", "aid", "hidden"]


class Stroke(NamedTuple):
    curve: Curve
    layer: str
    style: Style = "solid"
    is_chosen: bool = True  # false on the layers that `layer` does not name


class Text(NamedTuple):
    words: str
    place: complex
    height: float


class Leader(NamedTuple):
    tip: complex
    tail: list[complex]  # the rest of its points
    words: str = ""  # if they belong to it


class Dimension(NamedTuple):
    ends: tuple[complex, complex]
    direction: complex
    drawn: float  # its length on the sheet
    stated: float
    slack: float  # of what is stated, from its rounding
    is_typed: bool  # its text was written over
    words: str = ""


@dataclass
class Sheet:
    unit: str | None = None
    strokes: list[Stroke] = field(default_factory=list)
    texts: list[Text] = field(default_factory=list)
    leaders: list[Leader] = field(default_factory=list)
    dimensions: list[Dimension] = field(default_factory=list)
    hatches: list[list[Curve]] = field(default_factory=list)  # their boundaries
    left_out: Counter[str] = field(default_factory=Counter)
    notes: list[str] = field(default_factory=list)

    def curves(self, style: Style) -> list[Curve]:
        return [stroke.curve for stroke in self.strokes if stroke.style == style]

    def mapped(self, along: complex, across: complex, origin: complex = 0j) -> "Sheet":
        """As `Curve.mapped`."""

        def moved(point: complex) -> complex:
            return origin + point.real * along + point.imag * across

        return replace(
            self,
            strokes=[own._replace(curve=own.curve.mapped(along, across, origin)) for own in self.strokes],
            texts=[Text(own.words, moved(own.place), own.height * abs(along)) for own in self.texts],
            leaders=[Leader(moved(own.tip), list(map(moved, own.tail)), own.words) for own in self.leaders],
            dimensions=[
                own._replace(
                    ends=(moved(own.ends[0]), moved(own.ends[1])),
                    direction=(moved(own.direction) - origin) / abs(along),
                    drawn=own.drawn * abs(along),
                )
                for own in self.dimensions
            ],
            hatches=[[curve.mapped(along, across, origin) for curve in own] for own in self.hatches],
        )
