"""Features by name, which take their sizes from a standard and from the seat that they lie on."""

import contextlib
from collections.abc import Iterator
from dataclasses import KW_ONLY, dataclass, fields
from typing import ClassVar, Self

from .._base.checks import check_choice, check_number
from .._base.errors import GeometryError
from .._outline import standards
from .._outline.curves import Loop
from .._outline.turning import seat_at, shoulder_near, with_groove, with_undercut
from .._shapes import NAMED
from .._shapes.cut_bar import CutBar


@dataclass(frozen=True)
class Fitting:
    """Something at the place x of a shaft. It changes the outline, is a cut of its own, or is a joint."""

    x: float
    _name: ClassVar[str]
    _needs_mm: ClassVar[bool] = True
    _stands_for: ClassVar[str | None] = None  # the cut of a drawing that it replaces

    def __post_init__(self) -> None:
        vars(self)["x"] = check_number(f"the x of a {self._name}", self.x)
        for field in fields(self)[1:]:
            if field.type in (float, float | None) and (value := getattr(self, field.name)) is not None:
                vars(self)[field.name] = check_number(f"the {field.name} of {self._title}", value, 0)

    @property
    def _title(self) -> str:
        return f"the {self._name} at x = {self.x:g}"

    @property
    def _words(self) -> str:
        given = {field.name.replace("_", " "): getattr(self, field.name) for field in fields(self)[1:]}
        sizes = (f"{name} {own:g}" if isinstance(own, float) else f"{name} {own}" for name, own in given.items() if own)
        return ", ".join([self._title.removeprefix("the "), *sizes])

    @property
    def _half_length(self) -> float:
        return getattr(self, "length", 0.0) / 2

    def _seat_diameter(self, loop: Loop) -> float:
        return 2 * loop[seat_at(loop, self.x, self.x, self._title)].start.imag

    def _turned(self, loop: Loop) -> Loop:
        return loop

    def _cut(self, loop: Loop, bore: float) -> CutBar | None:
        return None

    def _thickened(self, growth: float) -> Self:
        """On a seat whose diameter is so much larger."""
        return self


@dataclass(frozen=True)
class Circlip(Fitting):
    """The groove of a retaining ring, with its middle at x. The sizes that you leave out are those of DIN 471."""

    _: KW_ONLY
    depth: float | None = None
    width: float | None = None
    radius: float | None = None
    _name = "ring groove"

    def _turned(self, loop: Loop) -> Loop:
        given = self.depth, self.width, self.radius
        if None in given:
            diameter = self._seat_diameter(loop)
            with naming(self):
                usual = standards.groove_size(diameter)
            given = self.depth or usual.depth, self.width or usual.width, self.radius or usual.radius
        return with_groove(loop, self.x, *given, self._title)  # type: ignore[arg-type]


@dataclass(frozen=True)
class ReliefGroove(Fitting):
    """An undercut of DIN 509 at the shoulder that lies at x, in place of its fillet.

    Form "E" cuts into the seat, and "F" into the face too. `size` is (radius, depth), as in (1.2, 0.2); by default it
    is the usual one for the diameter.
    """

    form: str = "E"
    size: tuple[float, float] | None = None
    _name = "undercut"

    def __post_init__(self) -> None:
        super().__post_init__()
        check_choice(f"form of {self._title}", self.form, ("E", "F"))
        if self.size is not None:
            if not isinstance(self.size, list | tuple) or len(self.size) != 2:
                raise ValueError(f"the size of {self._title} must be a pair (radius, depth), not {self.size!r}")
            vars(self)["size"] = tuple(check_number(f"the size of {self._title}", own, 0) for own in self.size)

    def _size(self, loop: Loop) -> standards.UndercutSize:
        diameter = 2 * shoulder_near(loop, self.x, self._title).imag
        with naming(self):
            return standards.undercut_size(*self.size) if self.size else standards.usual_undercut(diameter)

    def _turned(self, loop: Loop) -> Loop:
        size = self._size(loop)
        face_depth = size.face_depth if self.form == "F" else 0.0
        return with_undercut(loop, self.x, size.radius, size.depth, size.length, face_depth)


@dataclass(frozen=True)
class Keyway(Fitting):
    """A bare keyway of DIN 6885 with its least radius. Its middle is at x, and `length` includes the round ends.

    A `Material` judges its elastic stress. For one that bears a hub, use `KeyedHub`.
    """

    length: float
    _name = _stands_for = "keyway"

    def _cut(self, loop: Loop, bore: float) -> CutBar:
        diameter = self._seat_diameter(loop)
        with naming(self):
            if bore:
                raise GeometryError("a bare keyway is solved in a solid bar only: use a KeyedHub on a hollow shaft")
            return _solid("keyway", diameter, *standards.keyway_size(diameter), self.length)


@dataclass(frozen=True)
class CrossHole(Fitting):
    """A hole that is drilled right through the shaft at x."""

    diameter: float
    _name = _stands_for = "cross hole"
    _needs_mm = False

    @property
    def _half_length(self) -> float:
        return self.diameter / 2

    def _cut(self, loop: Loop, bore: float) -> CutBar:
        diameter = self._seat_diameter(loop)
        with naming(self):
            return _solid("cross hole", diameter, self.diameter, bore)


def _solid(cut: str, *sizes: float) -> CutBar:
    kind = next(kind for kind in NAMED.values() if issubclass(kind, CutBar) and kind._cut == cut)
    shape = kind(*sizes)
    shape._check()
    return shape


@contextlib.contextmanager
def naming(fitting: Fitting) -> Iterator[None]:
    """So that an error of a table or a shape says where."""
    try:
        yield
    except GeometryError as error:
        raise GeometryError(f"{fitting._title}: {error}", "features") from None
