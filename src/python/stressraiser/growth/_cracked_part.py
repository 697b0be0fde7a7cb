"""The ready-made limit state of a part with a flaw."""

import dataclasses
import inspect
from collections.abc import Mapping
from typing import Any

import numpy as np

from .._base.arrays import Values
from .._base.errors import RangeWarning, warn
from .._base.fit_plan import FitCursor
from .._base.limit_state import BuiltInLimitState
from .._outline.profile import Profile
from .._shapes.family import Family
from ..crack._at_notch import AtNotch
from ..crack._cracks import Crack
from ..crack._loads import Load
from ._block import Block
from ._grow import DEFAULTS
from ._inputs import checked
from ._laws import Law, check_law
from ._rotating import ROTATING
from ._run import solved

_RANDOM = ("stress_range", "ratio", "scale", "residual", "toughness", "final_size")
_WIDEST_MARGIN = 30.0


class CrackedPart(BuiltInLimitState):
    """The limit state ln(life / cycles), for `reliability.failure_probability` and `failure_curve`.

    `kind` is a class of crack, such as `crack.Plate`; or a shape class, a family or a `Profile`, for a crack at its
    notch. The variables are `cycles`, the crack's and the shape's sizes (a shape's own depth is `notch_depth`), and any
    of the law's constants, `stress_range`, `ratio`, `scale`, `residual`, `toughness` and `final_size`. `options` go to
    `grow`. The life ends at fracture, at the final size, or where K leaves its checked range.
    """

    def __init__(self, kind: type[Crack] | type[Family] | Profile, load: Load, law: Law, **options: object) -> None:
        if not isinstance(kind, Profile) and (
            not (isinstance(kind, type) and issubclass(kind, Crack | Family)) or kind is AtNotch
        ):
            raise TypeError(f"CrackedPart takes a class such as crack.Plate or ShoulderedBar, not {kind!r}")
        check_law(law)
        if unknown := [name for name in options if name not in DEFAULTS or name == "max_cycles"]:
            raise TypeError(f"CrackedPart has no option {', '.join(unknown)}")
        self.kind, self.load, self.law = kind, load, law
        self.options: dict[str, Any] = options
        history: Any = options.get("history")
        self._block = None if history is None else Block(history, rotates=load == ROTATING)

    def __getstate__(self) -> tuple[Any, ...]:
        return self.kind, self.load, self.law, self.options

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        CrackedPart.__init__(self, *state[:3], **state[3])

    def __repr__(self) -> str:
        return f"CrackedPart({getattr(self.kind, '__name__', 'a Profile')}, {self.load!r}, {self.law!r})"

    def _arguments(self, variables: Mapping[str, Any], most_cycles: Any, fits: FitCursor | None) -> dict[str, Any]:
        """Those of `grow`."""
        left, at_notch = dict(variables), not (isinstance(self.kind, type) and issubclass(self.kind, Crack))
        taken = [*self.law._names(), *_RANDOM]

        def make(kind: Any, *first: Any, prefix: str = "") -> Any:
            signature = inspect.signature(kind)
            sizes = [p for p in list(signature.parameters.values())[len(first) :] if p.name != "invalid"]
            names = {prefix + p.name if p.name in ("depth", "half_length", *taken) else p.name: p for p in sizes}
            if missing := [name for name, p in names.items() if p.default is p.empty and name not in left]:
                raise ValueError(f"the limit state needs the variables {', '.join(missing)}")
            taken.extend(names)
            return kind(*first, **{p.name: left.pop(name) for name, p in names.items() if name in left}, invalid="nan")

        if at_notch:
            crack = make(AtNotch, self.kind if isinstance(self.kind, Profile) else make(self.kind, prefix="notch_"))
        else:
            crack = make(self.kind)
        law = dataclasses.replace(self.law, **{name: left.pop(name) for name in self.law._names() if name in left})
        if unknown := [name for name in left if name not in _RANDOM]:
            raise ValueError(
                f"the limit state has no variable {', '.join(unknown)}: it takes cycles, {', '.join(taken)}"
            )
        own = {
            "crack": crack._using(fits),
            "load": self.load,
            "law": law,
            "max_cycles": most_cycles,
            "history": self._block,
        }
        return DEFAULTS | {"threads": 1, "progress": False, "tol": 1e-4} | self.options | left | own

    def _lives(self, variables: Mapping[str, Any], cycles: Any, fits: FitCursor | None) -> Any:
        """Those that are over `cycles` may be cut short, if they are grown cycle by cycle."""
        is_costly = self.options.get("retardation") or self.options.get("cycle_by_cycle")
        most_cycles = 3 * cycles if is_costly else None
        if fits and fits.is_preparing:  # its formulas are fitted before the first step, and no life is used
            most_cycles = 1.0
        lives, *_, reasons = solved(self._arguments(variables, most_cycles, fits))
        if np.any((reasons == "range") & (lives <= cycles)):
            warn("cracks that grow outside the checked range of K count as failed from there on", RangeWarning)
        return lives

    def __call__(self, /, cycles: Values, **variables: Values) -> Values:
        return self._margin({"cycles": cycles, **variables}, None)

    def _margin(self, variables: Mapping[str, Any], fits: FitCursor | None) -> Any:
        variables = dict(variables)
        cycles = checked("cycles", variables.pop("cycles"), "finite and positive")
        with np.errstate(divide="ignore"):
            return np.clip(np.log(self._lives(variables, cycles, fits) / cycles), -_WIDEST_MARGIN, _WIDEST_MARGIN)
