"""The loads of one call: an amplitude and a mean of a force, a moment and a torque."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from .._base import arrays
from .._base.arrays import Values
from .._base.checks import check_number
from .._base.errors import warn
from .._formulas.loads import RESULTANTS
from .diagram import SLIVER, Diagram, Floats, Pairs

LOADS = tuple(RESULTANTS)  # in the order of the weights in src/cpp/verdict/stress_tree.hpp
AMPLITUDE, MEAN = 0, 1
_LIKE_PAIRS = 20  # two columns of cases hardly differ by this factor
Loads = Mapping[str, Values | Diagram | Pairs | Callable[[float], float]]


class Load(NamedTuple):
    """Its size at x is `scale` times the diagram's value there."""

    name: str
    scale: Values
    diagram: Diagram | None

    def __str__(self) -> str:
        if self.diagram is None:
            return f"{self.scale:g}"
        if self.diagram._function is not None:
            return "a function of x" if self.scale == 1 else f"{self.scale:g} times a function of x"
        pairs = zip(self.diagram._x, self.scale * self.diagram._values, strict=True)
        return "; ".join(f"{value:g} at x = {x:g}" for x, value in pairs)

    @property
    def acts(self) -> bool:
        is_flat = self.diagram is not None and self.diagram._function is None and not self.diagram._values.any()
        return not is_flat and (arrays.is_lazy(self.scale) or bool(np.any(self.scale)))


def read_loads(role: str, given: Loads | None, one_case: bool) -> dict[str, Load]:
    """By the load that each resultant gives. `role` is "amplitude", "mean" or "peak"."""
    if not isinstance(given, Mapping | None):
        raise TypeError(f'{role} must be a dictionary such as {{"moment": 300e3}}, not {given!r}')
    loads = {resultant: load for load, resultant in RESULTANTS.items()}
    found = {}
    for resultant, value in (given or {}).items():
        if resultant not in loads:
            raise ValueError(f"{role} has the unknown load {resultant!r}: it takes {', '.join(loads)}")
        name = f"the amplitude of the {resultant}" if role == "amplitude" else f"the {role} {resultant}"
        found[loads[resultant]] = _one_case(name, value) if one_case else _cases(name, value)
    return found


def _one_case(name: str, value: Values) -> Load:
    is_table = isinstance(value, list | tuple) or np.ndim(value) == 2
    if not (is_table or callable(value) or isinstance(value, Diagram)):
        return Load(name, check_number(name, value), None)
    diagram = Diagram(value, name)
    if type(diagram._scale) is not float:
        raise TypeError(f"{name} is an array of cases, but a verdict is of one: use the `safety` of sr.analyse")
    return Load(name, check_number(name, diagram._scale), diagram)


def _cases(name: str, value: Values) -> Load:
    if isinstance(value, Diagram) or callable(value):
        diagram = Diagram(value, name)
        return Load(name, diagram._scale, diagram)
    if isinstance(value, list | tuple) and value:
        if all(isinstance(pair, list | tuple) and len(pair) == 2 for pair in value):
            raise TypeError(f"{name} looks like pairs (x, value): put them in sr.Diagram, or cases in a NumPy array")
        if any(isinstance(item, bool) for item in value):
            raise TypeError(f"{name} must hold real numbers, not bool values")
    if isinstance(value, np.ndarray) and value.ndim == 2 and value.shape[1] == 2 < len(value):
        x, values = value.T
        if np.all(x[1:] >= x[:-1]) and np.abs(values).max() > _LIKE_PAIRS * np.abs(x).max() > 0:
            warn(f"{name} is taken as {value.size} cases: if it is pairs (x, value), put it in sr.Diagram")
    return Load(name, arrays.as_values(name, value), None)


class Loading:
    """The loads that are not zero throughout, by (AMPLITUDE or MEAN, position in LOADS)."""

    def __init__(self, amplitude: dict[str, Load], mean: dict[str, Load]) -> None:
        self.acting = {
            (role, LOADS.index(name)): load
            for role, loads in ((AMPLITUDE, amplitude), (MEAN, mean))
            for name, load in loads.items()
            if load.acts
        }
        self.loads = [LOADS[k] for k in sorted({k for _, k in self.acting})]
        self.roles = {role for role, _ in self.acting}
        self.diagrams = [(load.diagram, load.name) for load in self.acting.values() if load.diagram is not None]

    @property
    def has_function(self) -> bool:
        return any(diagram._function is not None for diagram, _ in self.diagrams)

    def at(self, x: Floats) -> Floats:
        """[place, amplitude or mean, load], before they are scaled."""
        values = np.zeros((len(x), 2, len(LOADS)))
        for (role, k), load in self.acting.items():
            values[:, role, k] = 1 if load.diagram is None else load.diagram._at(x, load.name)
        return values

    def stations(self, first: float, last: float) -> Floats:
        """The places at which a load bends or steps, each on both of its sides."""
        sliver = SLIVER * (last - first)
        found = [diagram._breaks(first + sliver, last - sliver, name) for diagram, name in self.diagrams]
        return np.unique(np.concatenate([np.empty(0), *found])[:, None] + [-sliver, 0, sliver])

    def check_covers(self, notches: list[tuple[float, float]], ends: tuple[float, float] | None) -> None:
        """Beyond its last place a table keeps its last value, which is a guess unless that is 0.

        `notches` holds their spans of x. A part without `ends` runs on to both sides of its notches.
        """
        first, last = (min(notches)[0], max(high for _, high in notches)) if notches else ends or (0, 0)
        for diagram, name in (own for own in self.diagrams if own[0]._x.size):
            (low, high), (start, end) = diagram._x[[0, -1]], diagram._values[[0, -1]]
            given = f"{name} is given from x = {low:g} to {high:g}"
            if ends and (low > ends[1] or high < ends[0]):
                raise ValueError(f"{given}, but the part runs from x = {round(ends[0], 5):g} to {ends[1]:g}")
            if not notches:
                continue
            misses = low > last or high < first
            fault = f"{given}, but the part has notches from x = {first:g} to {last:g}"
            if (low > first and start) or (high < last and end) or (misses and not ends):
                raise ValueError(f"{fault}: give it all along, or end it with 0")
            if misses:
                warn(f"{fault}, and it reaches none of them: is x in the unit of the part?")
