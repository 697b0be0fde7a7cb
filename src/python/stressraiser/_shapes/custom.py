"""Users' shapes: families, and profiles where a shape is expected."""

import inspect
import itertools
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, Self, TypeAlias

import numpy as np

from .._base.arrays import Values, common_shape
from .._base.checks import locate
from .._base.elementwise import extent
from .._base.errors import GeometryError, InputError, RangeWarning, warn
from .._base.names import public
from .._base.sizes import Rule, Shape
from .._outline.drawing import Drawing
from .._outline.profile import Profile
from .._outline.reading.findings import Doubt
from .family import Family

# Functions take these beside a shape's sizes.
_RESERVED = ("invalid", "profile", "load", "kt", "nu", "tol", "threads", "executor", "progress", "max_solves")
_DRAWN_ONE_BY_ONE = 200
_MOST_CORNERS, _INNER_PROBES = 64, 8


@public
def family(function: Callable[..., Profile]) -> "type[Custom]":
    """Make a shape of a function from named sizes to a `Profile`.

    The function gets plain numbers, and raises `ValueError` for sizes that are impossible. The shape takes numbers or
    arrays, and goes wherever a named shape does.
    """
    if not callable(function) or isinstance(function, type):
        raise TypeError(f"family takes a function that returns a Profile, not {function!r}")
    name = getattr(function, "__name__", "Family")
    parameters = list(inspect.signature(function).parameters.values())
    for parameter in parameters:
        if parameter.kind not in (parameter.POSITIONAL_OR_KEYWORD, parameter.KEYWORD_ONLY):
            raise TypeError(f"each size of {name} needs a name of its own, which {parameter} does not give")
        if parameter.name in _RESERVED or parameter.name.startswith("_"):
            raise TypeError(f"a size of {name} cannot be called {parameter.name}: choose another name")
    if not parameters:
        raise TypeError(f"{name} has no sizes: use its Profile as it is")
    namespace = {key: getattr(function, key, name) for key in ("__module__", "__qualname__", "__doc__")}
    kind: Any = type(name, (Custom,), namespace | {"__slots__": (), "_draw": staticmethod(function)})
    kind._take_sizes(parameters)
    return kind


class Custom(Family):
    """Only drawing a shape tells whether it is possible, and a million cannot be drawn.

    So where the corners of the box round many shapes are possible, and some inside it, all are taken to be.
    """

    __slots__ = ()
    _is_users_function = True

    def profile(self) -> Profile:
        return self._profile(self._single("take one entry for its profile")._values)

    if TYPE_CHECKING:  # its sizes are attributes, under the names that the user gave them

        def __getattr__(self, size: str) -> Values: ...

    def _drawing(self) -> Drawing:
        return self._profile(self._values)._drawing()

    def _profile(self, sizes: Sequence[float]) -> Profile:
        try:
            profile = self._draw(**dict(zip(self._fields, sizes, strict=True)))
        except (ValueError, ArithmeticError, AssertionError) as error:
            message = f"{self._with(sizes)} is impossible: {str(error) or type(error).__name__}"
            impossible = GeometryError(message, error.field if isinstance(error, GeometryError) else None)
            impossible.row = tuple(sizes)
            raise impossible from error
        except Exception as error:  # a fault of the function, which must not pass for an impossible shape
            fault = InputError(f"{self._with(sizes)} raised {type(error).__name__}: {error}")
            fault.row = tuple(sizes)
            raise fault from error
        if not isinstance(profile, Profile):
            raise TypeError(f"{self._with(sizes)} must return a Profile, not {type(profile).__name__}")
        return profile

    def _can_draw(self, sizes: Sequence[float]) -> bool:
        try:
            return bool(np.isfinite(sizes).all() and self._profile(sizes))
        except GeometryError:
            return False

    def _box_is_possible(self, columns: Any, axes: tuple[int, ...]) -> bool:
        ends = [sorted(set(extent(column))) for column in columns]
        if np.prod(list(map(len, ends)), dtype=float) <= _MOST_CORNERS:
            corners: Any = itertools.product(*ends)
        else:
            choices = np.random.default_rng(0).integers(2, size=(_MOST_CORNERS, len(ends)))
            corners = ([pair[k % len(pair)] for pair, k in zip(ends, row, strict=True)] for row in choices)
        picks = np.linspace(0, np.prod(axes) - 1, _INNER_PROBES + 2)[1:-1].astype(int)
        inner = np.array([np.broadcast_to(column, axes).flat[picks] for column in columns], dtype=float).T
        return all(map(self._can_draw, itertools.chain(corners, inner[~np.isnan(inner).any(axis=1)].tolist())))

    def _impossible(self) -> Any:
        axes = common_shape(self._values)
        if np.prod(axes) > _DRAWN_ONE_BY_ONE and self._box_is_possible(self._values, axes):
            return False
        rows = np.array([np.broadcast_to(value, axes).ravel() for value in self._values], dtype=float)
        impossible, fewest = np.zeros(rows.shape[1], bool), _DRAWN_ONE_BY_ONE
        pending = [np.flatnonzero(~np.isnan(rows).any(axis=0))]
        while pending:
            own = rows[:, group := pending.pop()]
            if len(group) <= fewest:
                impossible[group] = [not self._can_draw(sizes) for sizes in own.T.tolist()]
            elif not self._box_is_possible(own, group.shape):
                pending += np.array_split(group[np.argsort(own[self._axis_to_part(own)], kind="stable")], 2)
                fewest = 2 * _INNER_PROBES
        return impossible.reshape(axes)

    def _axis_to_part(self, rows: Any) -> int:
        """The size along which impossible shapes are best told from possible ones."""
        low, middle, high = np.quantile(rows[:, :: max(1, rows.shape[1] // 1000)], [0, 0.5, 1], axis=1, method="lower")
        with np.errstate(all="ignore"):
            spans = np.where(high > low, np.nan_to_num((high - low) / (np.abs(high) + np.abs(low)), nan=1.0), 0)
        low, high = rows.min(axis=1), rows.max(axis=1)
        for axis in sorted(np.flatnonzero(high > low).tolist(), key=lambda axis: -spans[axis]):
            ends = ([*map(float, np.where(np.arange(len(middle)) == axis, end, middle))] for end in (low, high))
            if len(set(map(self._can_draw, ends))) == 2:
                return axis
        return int(np.argmax(spans))

    def _check(self) -> None:
        if self._invalid == "raise" and np.any(impossible := self._impossible()):
            index, count, place = locate(impossible)
            row = [np.broadcast_to(value, impossible.shape)[() if index is None else index] for value in self._values]
            try:
                self._with(list(map(float, row)))._check_single()
            except GeometryError as error:
                raise GeometryError(f"{error}{place}", error.field, None, index, count) from error.__cause__

    def _check_single(self) -> None:
        for name, value in zip(self._fields, self._values, strict=True):
            if abs(value) == np.inf:
                raise GeometryError(f"{self} is impossible: {name} must be finite", name, value)
        self._profile(self._values)

    def _is_round(self) -> bool | None:
        axes = common_shape(self._values)
        columns = [np.broadcast_to(value, axes).flat for value in self._values]
        for i in range(int(np.prod(axes))):
            try:
                if np.isfinite(sizes := [float(column[i]) for column in columns]).all():
                    return self._profile(sizes).body == "round"
            except GeometryError:
                continue
        return None


class Drawn(Family):
    """Profiles, as a shape whose one size is the position in their list."""

    __slots__ = ("_profiles",)
    _fields = ("index",)
    _varies_smoothly = False

    def __init__(self, profiles: Sequence[Profile], index: Any) -> None:
        self._profiles = profiles
        super().__init__(index)

    def _with(self, values: Sequence[Any]) -> Self:
        shape = super()._with(values or (0.0,))
        shape._profiles = self._profiles
        return shape

    def _rules(self) -> Iterator[Rule]:
        yield Rule(False, "index", "")

    def _surely_possible(self) -> bool:
        return True

    def profile(self) -> Profile:
        return self._profiles[int(self._values[0])]

    def _drawing(self) -> Drawing:
        return self.profile()._drawing()

    def _is_round(self) -> bool:
        if len({profile.body for profile in self._profiles}) > 1:
            raise ValueError("the profiles must be all round or all flat")
        return self._profiles[0].body == "round"

    def _title(self) -> str:
        return "a Profile"

    def __reduce__(self) -> tuple[Any, ...]:
        return Drawn, (self._profiles, self._values[0])

    def __repr__(self) -> str:
        return "the profile" if len(self._profiles) == 1 else f"profile {self._values[0]:.0f}"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Drawn) and self._profiles == other._profiles and Shape.__eq__(self, other)

    def __hash__(self) -> int:
        return hash((self._profiles, self._values))


Geometry: TypeAlias = Family | Profile | Sequence[Profile]


def as_shape(geometry: object, function: str) -> Family:
    if isinstance(geometry, Family):
        return geometry
    if isinstance(geometry, Profile):
        _warn_of_features([geometry], function)
        return Drawn((geometry,), 0.0)
    if isinstance(geometry, list | tuple) and geometry and all(isinstance(item, Profile) for item in geometry):
        _warn_of_features(geometry, function)
        return Drawn(tuple(geometry), np.arange(float(len(geometry))))
    given = f"the class {geometry.__name__}" if isinstance(geometry, type) else type(geometry).__name__
    raise TypeError(f"{function} takes a shape such as GroovedBar(D, d, r), or a Profile, not {given}")


def _warn_of_features(profiles: Sequence[Profile], function: str) -> None:
    if profile := next((own for own in profiles if own.features or own._doubts), None):
        left_out = [f"the {cut._cut} at x = {x:.5g}" for x, cut in profile.features]
        left_out += [str(Doubt._make(doubt)) for doubt in profile._doubts]
        warn(f"{function} takes the outline alone, without {'; '.join(left_out)}: use assess for all", RangeWarning)


def as_class(kind: Any, function: str) -> type[Family]:
    if not (isinstance(kind, type) and issubclass(kind, Family)):
        raise TypeError(f"{function} takes a shape class such as GroovedBar, or a family, not {kind!r}")
    return kind
