"""What the user may tell either reader about the part, checked."""

import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple, TypeAlias

from ..._base.checks import check_choice, check_number
from ..._base.units import DRAWING_UNITS

Radii: TypeAlias = Mapping[float | tuple[float, float], float | str]
_NUMBER = r"(\d*[.,]\d+|\d+)"
_UNDERCUT = re.compile(rf"(?i)(?<![a-z])(?:form\s*)?([EFGH])\s*-?\s*{_NUMBER}\s*[x×]\s*{_NUMBER}")


class Relief(NamedTuple):
    """An undercut, as DIN 509 names it. Its sizes are in mm."""

    form: str
    radius: float
    depth: float

    @classmethod
    def named_in(cls, words: str) -> "Relief | None":
        if not (found := _UNDERCUT.search(words)):
            return None
        return cls(found[1].upper(), *(float(number.replace(",", ".")) for number in found.groups()[1:]))

    def __str__(self) -> str:
        return f"DIN 509-{self.form}{self.radius:g}x{self.depth:g}"


class Corner(NamedTuple):
    """How one sharp corner is really made."""

    x: float
    y: float | None
    form: float | Relief


class Answers(NamedTuple):
    sharp_radius: float | None
    corners: list[Corner]
    ignore: list[float]
    unit: str | None

    @classmethod
    def checked(
        cls, sharp_radius: float | None, radii: Radii | None, ignore: Iterable[float], unit: str | None
    ) -> "Answers":
        if not isinstance(radii, Mapping | None):
            raise TypeError(f"radii must be a dictionary of x and radius, such as {{60: 1.5}}, not {radii!r}")
        if not isinstance(ignore, Iterable) or isinstance(ignore, str):
            raise TypeError(f"ignore must be a list of x, such as [60, 95], not {ignore!r}")
        if unit is not None:
            check_choice("unit", unit := "µm" if unit == "um" else unit, tuple(DRAWING_UNITS))
        return cls(
            None if sharp_radius is None else check_number("sharp_radius", sharp_radius, 0),
            [_corner(*own) for own in (radii or {}).items()],
            [check_number("each x of ignore", x) for x in ignore],
            unit,
        )


def _corner(where: float | tuple[float, float], size: float | str) -> Corner:
    x, y = where if isinstance(where, tuple) and len(where) == 2 else (where, None)
    x, y = check_number("each x of radii", x), None if y is None else check_number("each y of radii", y)
    if not isinstance(size, str):
        return Corner(x, y, check_number(f"the radius at x = {x:g}", size, 0))
    if relief := Relief.named_in(size):
        return Corner(x, y, relief)
    raise ValueError(f'the radius at x = {x:g} must be a number, or an undercut such as "E0.8x0.3", not {size!r}')
