"""What every shape is: sizes, and a function that draws them."""

import inspect
import itertools
import math
import re
from collections.abc import Hashable, Iterator, Sequence
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._base.arrays import Values
from .._base.elementwise import extent
from .._base.errors import InputError
from .._base.names import public
from .._base.sizes import Rule, Shape, field
from .._base.snapshot import snapshot
from .._outline.drawing import Drawing, check_load
from .._outline.faces import Solid
from .._outline.profile import Profile

# The shapes that come with the package, by the names that files and the command line give them.
NAMED: dict[str, type["Named"]] = {}


class Ratio(NamedTuple):
    """The range of one size over another. See Ratio in src/cpp/formulas/proportions.hpp."""

    over: str
    under: str
    low: float
    high: float
    settled: float = math.inf


class Family(Shape):
    """The parameters of a subclass's `_draw` are its sizes.

    Outlines and solids are siblings under it. What the layers above must know of either is declared here.
    """

    __slots__ = ()
    _signature: ClassVar[inspect.Signature]
    _varies_smoothly: ClassVar[bool] = True  # so that a formula can be fitted over its sizes
    _is_users_function: ClassVar[bool] = False  # whose outline may jump, and which may be edited
    _is_notch: ClassVar[bool] = False  # with flanks at an `angle`, and not a square step
    _solve_tol: ClassVar[float] = 1e-4  # the defaults of `solve` and of `kt`
    _formula_tol: ClassVar[float] = 1e-3
    _dimensions: ClassVar[int] = 2  # of its `_form`, which picks the solver
    _nominal_section: ClassVar[str] = "net"
    # The ranges of each table that is shipped for it, over ratios of its sizes. The fitted ones come first.
    _table_ratios: ClassVar[tuple[tuple[Ratio, ...], ...]] = ()
    _example: ClassVar[tuple[float, ...]] = ()  # typical sizes, for charts, pictures and tests
    _draw: ClassVar[Any]

    def __init__(self, *sizes: ArrayLike, invalid: str = "raise", **named: ArrayLike) -> None:
        if named or len(sizes) != len(self._fields):
            sizes = tuple(self._bind(*sizes, **named).values())
        self._set(sizes, invalid)

    @classmethod
    def _take_sizes(cls, parameters: Sequence[inspect.Parameter]) -> None:
        cls._signature, cls._fields = inspect.Signature(parameters), tuple(p.name for p in parameters)
        option = inspect.Parameter("invalid", inspect.Parameter.KEYWORD_ONLY, default="raise")
        cls.__signature__ = inspect.Signature([*parameters, option])  # type: ignore[attr-defined]
        for position, name in enumerate(cls._fields):
            setattr(cls, name, field(position, f"The size {name}."))

    @classmethod
    def _empty(cls) -> Self:
        """A shape without sizes, whose `_with` makes unchecked ones that give NaN where they are impossible."""
        shape = cls.__new__(cls)
        shape._values, shape._invalid, shape._fits = (), "nan", None
        return shape

    def _title(self) -> str:
        return type(self).__name__

    def _snapshot(self) -> Hashable | None:
        """Of whatever decides its outlines beside the sizes, or None if that cannot be known."""
        return snapshot(self._draw) if self._is_users_function else ()

    def _caption(self) -> str:
        return self._title()

    def _bind(self, /, *sizes: Values, **named: Values) -> dict[str, Any]:
        """Every size by name, in order."""
        try:
            bound = self._signature.bind(*sizes, **named)
        except TypeError as error:
            raise TypeError(f"{self._title()}({', '.join(self._fields)}): {error}") from None
        bound.apply_defaults()
        return bound.arguments

    @classmethod
    def _defaults(cls) -> dict[str, float]:
        return {name: p.default for name, p in cls._signature.parameters.items() if p.default is not p.empty}

    @classmethod
    def _bound_ratios(cls) -> list[list[_core.Ratio]]:
        def bound(ratio: Ratio) -> _core.Ratio:
            over, under = cls._fields.index(ratio.over), cls._fields.index(ratio.under)
            return _core.Ratio(over=over, under=under, low=ratio.low, high=ratio.high, settled=ratio.settled)

        return [list(map(bound, table)) for table in cls._table_ratios]

    def profile(self) -> Profile:
        """The outline of one shape."""
        return Profile._of(self._single("take one entry for its profile")._drawing())

    def _drawing(self) -> Drawing:
        """Of one possible shape."""
        raise NotImplementedError

    def _form(self) -> Drawing | Solid:
        """What the solver takes, in two dimensions or in three."""
        return self._drawing()

    def _is_round(self) -> bool | None:
        """None if there is no possible shape to tell by."""
        raise NotImplementedError

    def _nominal(self, load: str) -> Any:
        """The nominal stress of a unit load on plain arrays, if that has a closed form; else None."""
        return None

    def _notch_radii(self) -> dict[int, Any]:
        """By the numbers that its tables give to its notches."""
        return {}

    def _unsolvable(self) -> Any:
        """The entries that give NaN. Where that is not allowed, this raises instead."""
        return False if self._invalid == "raise" else self._impossible()

    def _check_load(self, load: str) -> None:
        is_round = self._is_round()
        check_load(load == "torsion" if is_round is None else is_round, load)


class Size(NamedTuple):
    """How tables name a size. See Column in _tables/columns.py."""

    help: str
    aliases: tuple[str, ...] = ()
    guesses: tuple[str, ...] = ()
    kind: str = "length"  # or "diameter", "radius" or "angle"
    changes_the_part: bool = False  # so much that a shape without it must not be given it


class Named(Family):
    """A shape that comes with the package. Its rules vouch for its outline, so no outline is checked.

    A rule must be monotonic in each size.
    """

    __slots__ = ()
    _round: ClassVar[bool] = False
    _sizes: ClassVar[dict[str, Size]]
    _one_sided: ClassVar[bool] = False  # so that bending in one sense closes it
    _name: ClassVar[str]
    _is_standard: ClassVar[bool] = False  # with published formulas: see Case in src/cpp/formulas/block.hpp

    def __init_subclass__(cls) -> None:
        if "_draw" not in vars(cls):
            return
        cls._take_sizes([p for p in inspect.signature(cls._draw).parameters.values() if p.kind != p.KEYWORD_ONLY])
        for position, name in enumerate(cls._fields):
            setattr(cls, name, field(position, cls._sizes[name].help))
        cls._name = re.sub(r"(?<!^)(?=[A-Z])", "-", cls.__name__).lower()
        NAMED[cls._name] = public(cls)

    def _drawing(self) -> Drawing:
        self._require_rounded()
        self._check_proportions()
        return self._draw(*self._values)

    def _is_round(self) -> bool:
        return self._round

    def _caption(self) -> str:
        return self._name.replace("-", " ").capitalize()

    def _root_radius(self) -> Values:
        """The size that makes a sharp corner when it is zero, if there is one."""
        return math.inf

    def _lengths(self) -> list[float]:
        """Those of one shape's features."""
        raise NotImplementedError

    def _check_proportions(self, widest: float = 1e8, whose: str = "solver") -> None:
        """Beyond this ratio of sizes, rounding error is more than the solver's estimate can see."""
        lengths = [length for length in self._lengths() if length]
        if max(lengths) > widest * min(lengths):
            error = InputError(f"the sizes of {self} differ by more than the {whose}'s limit of {widest:.0e} to 1")
            error.row = self._values
            raise error

    def _require_rounded(self) -> None:
        radius = self._root_radius()
        if type(radius) is not float or radius == 0:
            demand = "must be positive for a finite Kt (for a sharp notch use stressraiser.corner.solve)"
            self._enforce(iter([Rule(radius == 0, "r", demand)]))

    def _unsolvable(self) -> Any:
        if self._invalid == "raise" and self._surely_possible() and extent(self._root_radius())[0] > 0:
            return False
        if self._invalid == "raise":
            self._require_rounded()
            self._check()  # the arrays may have changed since they were checked
            return False
        return (not self._surely_possible() and self._impossible()) | (self._root_radius() == 0)

    def _surely_possible(self) -> bool:
        if all(type(value) is float for value in self._values):
            return not any(rule.broken for rule in self._rules())
        corners = np.array(list(itertools.product(*map(extent, self._values))))
        return not np.any(self._with(list(corners.T))._impossible())

    def _rules(self) -> Iterator[Rule]:
        raise NotImplementedError
