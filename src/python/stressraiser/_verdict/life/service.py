"""The loads of one pass of a part's service: a history, or a spectrum."""

from collections.abc import Hashable, Iterable, Mapping, Sequence

import numpy as np

from ..._base import arrays
from ..._base.arrays import Floats, Values
from ..._base.checks import check_positive, refuse
from ..._formulas.loads import RESULTANTS
from ...fatigue._rainflow import finite_history
from ...fatigue._spectrum import spectrum_rows
from ..diagram import Diagram
from ..loads import AMPLITUDE, LOADS, MEAN, Load, Loading, Loads, read_loads

MOST_PATTERNS = 1000
COUNT, OF_LOADS, PATTERN = 0, slice(1, 7), 7  # the columns of LoadBlock in src/cpp/damage/problem.hpp
_MOST_DESCRIBED, _LONGEST_WORDS = 100, 400
_LARGEST_LOAD = 1e50  # its fifth power is still a number


class Patterns(Loading):
    """Several loadings as one. `at` gives the amplitude and the mean of each in turn."""

    def __init__(self, each: list[Loading]) -> None:
        self.each = each
        self.acting = {key: load for own in each for key, load in own.acting.items()}
        self.loads = [load for load in LOADS if any(load in own.loads for own in each)]
        self.roles = {role for role, _ in self.acting}
        self.diagrams = [diagram for own in each for diagram in own.diagrams]

    def at(self, x: Floats) -> Floats:
        return np.concatenate([own.at(x) for own in self.each], axis=1)


class History:
    def __init__(self, given: Loads) -> None:
        given = dict(given) if hasattr(given, "columns") else given  # a DataFrame
        if not isinstance(given, Mapping) or not given:
            raise TypeError('history must be a dictionary such as {"moment": array, "torque": array}')
        loads = {resultant: load for load, resultant in RESULTANTS.items()}
        samples, along, self.size = dict[str, Floats](), dict[str, Load](), 0
        for resultant, value in given.items():
            if resultant not in loads:
                raise ValueError(f"history has the unknown load {resultant!r}: it takes {', '.join(loads)}")
            name, diagram = f"the history of the {resultant}", value if isinstance(value, Diagram) else None
            value = diagram._scale if diagram else value
            is_steady = isinstance(value, int | float | np.number)
            samples[resultant] = finite_history([value] if is_steady else value, name)
            size = max(samples[resultant].max(initial=0), -samples[resultant].min(initial=0))
            if size > _LARGEST_LOAD:
                raise ValueError(f"{name} reaches {size:g}, which no part bears: is that a logger's mark for a gap?")
            along[loads[resultant]] = Load(name, float(size > 0), diagram)
            if not is_steady:
                self.size = _common_size(self.size, resultant, samples)

        self.loading = Patterns([Loading(along, along)])
        # Copies, since a result finds its particulars when they are asked for.
        self.channels = [
            np.array(np.broadcast_to(samples[RESULTANTS[load]], self.size or 1)) if load in self.loading.loads else None
            for load in LOADS
        ]
        self.ends = np.array([(0, 0) if own is None else (own.min(), own.max()) for own in self.channels], float)
        if not np.ptp(self.ends, axis=1).any():
            raise ValueError("the history has no reversal: none of its loads changes")
        self.numbers: dict[str, Values] = {}

    def amplitudes(self, numbers: Mapping[str, float]) -> Floats:
        """The greatest of each load, as [pattern, load]."""
        return np.ptp(self.ends, axis=1)[None] / 2

    def peaks(self, numbers: Mapping[str, float]) -> Floats:
        """Likewise, with the mean."""
        return np.abs(self.ends).max(axis=1)[None]


def _common_size(before: int, newest: str, samples: dict[str, Floats]) -> int:
    if before not in (0, len(samples[newest])):
        listed = " and ".join(f"the {name} has {len(own):,} samples" for name, own in samples.items())
        raise ValueError(f"the channels of a history are sampled together, but are of unequal length: {listed}")
    if len(samples[newest]) < 2:
        raise ValueError(f"the history of the {newest} has no reversal: it needs two samples or more")
    return len(samples[newest])


class Spectrum:
    def __init__(self, given: Iterable[Sequence[Loads | Values]], rotates: bool = False) -> None:
        """If the part `rotates`, so does the plane of its bending."""
        self.rotates = rotates
        self.numbers: dict[str, Values] = {}  # those that are arrays
        self._cells: dict[str, tuple[int, int]] = {}  # and their places in the table
        patterns: dict[Hashable, int] = {}
        loadings, rows, described = list[dict[tuple[int, int], Load]](), list[list[float]](), {}
        for name, cycles, amplitude, mean in spectrum_rows(given):
            loading = _loading_of(name, amplitude, mean)
            pattern = patterns.setdefault(_pattern_of(loading), len(patterns))
            if pattern == len(loadings):
                loadings.append({})
            loadings[pattern] |= loading.acting
            cycles = arrays.as_values(f"the cycles of {name}", cycles)
            check_positive(f"the cycles of {name}", cycles, or_zero=True)
            cells = {COUNT: (f"the cycles of {name}", cycles)}
            for (role, k), load in loading.acting.items():
                cells[OF_LOADS.start + role * len(LOADS) + k] = f"{load.name} in {name}", load.scale
            rows.append(self._row(len(rows), cells, pattern))
            if len(rows) <= _MOST_DESCRIBED and not self.numbers:
                loads = (f"{load.name} is {load}"[:_LONGEST_WORDS] for load in loading.acting.values())
                described[name.capitalize()] = "; ".join([f"{cycles:g} cycles", *loads])
        if len(patterns) > MOST_PATTERNS:
            raise ValueError(f"over {MOST_PATTERNS:,} blocks have diagrams of their own: use multiples of one Diagram")
        self._table = np.array(rows)
        self.described = {"Blocks": f"{len(rows):,}"} | described  # for a report
        self.loading = Patterns([_joined(own) for own in loadings])
        if AMPLITUDE not in self.loading.roles:
            raise ValueError("the spectrum has no amplitude: give one of a force, a moment or a torque")

    def _row(self, number: int, cells: dict[int, tuple[str, Values]], pattern: int) -> list[float]:
        row = [0.0] * PATTERN + [pattern]
        for column, (name, value) in cells.items():
            _check_finite(name, value)
            if type(value) is float:
                row[column] = value
            else:
                self.numbers[name], self._cells[name] = value, (number, column)
        return row

    @property
    def has_mean(self) -> bool:
        return MEAN in self.loading.roles

    def table(self, numbers: Mapping[str, float]) -> Floats:
        table = self._table.copy()
        for name, cell in self._cells.items():
            table[cell] = numbers[name]
        table[table[:, COUNT] == 0, OF_LOADS] = 0  # a load that never comes sets no trough and breaks nothing
        return table

    def amplitudes(self, numbers: Mapping[str, float]) -> Floats:
        """The greatest of each load, as [pattern, load]."""
        return self._greatest(self.table(numbers), roles=1)

    def peaks(self, numbers: Mapping[str, float]) -> Floats:
        """Likewise, with the mean."""
        return self._greatest(self.table(numbers), roles=2)

    def _greatest(self, table: Floats, roles: int) -> Floats:
        sizes = np.abs(table[:, OF_LOADS]).reshape(len(table), 2, len(LOADS))[:, :roles].sum(axis=1)
        greatest = np.zeros((len(self.loading.each), len(LOADS)))
        np.maximum.at(greatest, table[:, PATTERN].astype(int), sizes)
        return greatest


def _check_finite(name: str, value: Values) -> None:
    if type(value) is not float or not abs(value) < _LARGEST_LOAD:
        plain = arrays.plain_floats(name, value)
        refuse(~(np.abs(plain) < _LARGEST_LOAD), name, plain, f"must be finite and under {_LARGEST_LOAD:g}")


def _loading_of(name: str, amplitude: Loads | None, mean: Loads | None) -> Loading:
    try:
        is_none = isinstance(mean, int | float) and mean == 0
        return Loading(read_loads("amplitude", amplitude, False), read_loads("mean", None if is_none else mean, False))
    except (TypeError, ValueError) as error:
        raise type(error)(f"{name} of the spectrum: {error}") from None


def _pattern_of(loading: Loading) -> Hashable:
    """The same for blocks whose loads are multiples of the same diagrams. Others must also have the same loads."""
    diagrams = {key: load.diagram for key, load in loading.acting.items()}
    if not any(diagrams.values()):
        return None
    return frozenset(
        (key, own and (own._function, own._x.tobytes(), own._values.tobytes())) for key, own in diagrams.items()
    )


def _joined(acting: dict[tuple[int, int], Load]) -> Loading:
    return Loading(
        *({LOADS[k]: load for (own, k), load in acting.items() if own == role} for role in (AMPLITUDE, MEAN))
    )


Service = History | Spectrum


def read_service(history: Loads | None, spectrum: Iterable[Sequence[Loads | Values]] | None) -> Service:
    if history is not None and spectrum is None:
        return History(history)
    if spectrum is not None and history is None:
        return Spectrum(spectrum)
    raise ValueError("give either a history or a spectrum")


def read_scales(scale: Loads | Values) -> dict[str, Values]:
    """One for each load, in their order."""
    given = scale if isinstance(scale, Mapping) else dict.fromkeys(RESULTANTS.values(), scale)
    if unknown := given.keys() - set(RESULTANTS.values()):
        raise ValueError(f"scale has the unknown load {unknown.pop()!r}: it takes {', '.join(RESULTANTS.values())}")
    scales = {scale_name(load): arrays.as_values("scale", given.get(RESULTANTS[load], 1.0)) for load in LOADS}
    for values in scales.values():
        _check_finite("scale", values)
    return scales


def scale_name(load: str) -> str:
    return f"the scale of the {RESULTANTS[load]}"
