"""The units that headings and cells state. Nothing is converted, so all that a command reads must agree."""

import copy
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from .._base.units import ANGLES, FORCES, METRES, STRESSES, Parts, intensity_parts, known_unit, rate_parts
from .._base.words import squeezed
from .columns import Column, Dimension, Found, TableError
from .numbers import Numbers

_OF_COUNTS = ("cycles", "cycle", "cyc", "n", "1")
# The headings of columns that hold each row's unit, and what a unit of length means in them.
_UNIT_COLUMNS = {
    "unit": Dimension.LENGTH, "lengthunit": Dimension.LENGTH, "stressunit": Dimension.STRESS,
    "lawunit": Dimension.LAW_LENGTH,
}  # fmt: skip
_EXAMPLES = {
    Dimension.LENGTH: "mm", Dimension.LAW_LENGTH: "m", Dimension.STRESS: "MPa", Dimension.INTENSITY: "MPa√mm",
    Dimension.LAW_INTENSITY: "MPa√m", Dimension.LAW_RATE: "m/cycle", Dimension.COUNT: "cycles",
}  # fmt: skip


class _Claim(NamedTuple):
    unit: str
    source: str


class Agreement:
    """One unit of length and one of stress for all tables and options. A growth law may have its own of length."""

    def __init__(self, length: str | None = None, law_length: str | None = None, has_law: bool = False) -> None:
        self._claims = {Dimension.LENGTH: _Claim(length, "the unit given for the sizes")} if length else {}
        self._law, self._has_law = Dimension.LAW_LENGTH if law_length else Dimension.LENGTH, has_law
        if law_length:
            self._claims[self._law] = _Claim(law_length, "the unit given for the law")

    def claim(self, quantity: Dimension | None, unit: str, source: str) -> None:
        """Raises if this unit is not one of that quantity, or contradicts an earlier one."""
        if quantity is None or not unit:
            return
        parts = _parts(quantity, unit)
        if parts is None:
            raise TableError(
                f"{source} is in {unit}, which is no known unit of {quantity.value}, such as {_EXAMPLES[quantity]}"
            )
        of_law = quantity in (Dimension.LAW_LENGTH, Dimension.LAW_INTENSITY, Dimension.LAW_RATE)
        for length, stress in parts:
            self._agree(self._law if of_law else Dimension.LENGTH, _Claim(length, source))
            self._agree(Dimension.STRESS, _Claim(stress, source))

    def _agree(self, base: Dimension, new: _Claim) -> None:
        if not new.unit or (old := self._claims.setdefault(base, new)).unit == new.unit:
            return
        may_differ = self._has_law and base is self._law is Dimension.LENGTH
        advice = ", or give --length-unit and --law-unit if only the law's differs" if may_differ else ""
        what = "stress" if base is Dimension.STRESS else "length"
        raise TableError(
            f"{new.source} has its {what} in {new.unit}, but {old.source} has {old.unit}: convert one of them{advice}"
        )


def _parts(quantity: Dimension, unit: str) -> list[Parts] | None:
    """A unit of length or of stress that is not known here may still be compared with others."""
    if quantity is Dimension.COUNT:
        return [] if unit.lower() in _OF_COUNTS else None
    if quantity is Dimension.LAW_RATE:
        return rate_parts(unit)
    if quantity in (Dimension.INTENSITY, Dimension.LAW_INTENSITY):
        found = intensity_parts(unit) or (Parts(unit[1:]) if unit[0] == "√" else None)
        return [found] if found else None
    if quantity is Dimension.STRESS:
        return None if unit in (*METRES, *ANGLES, *FORCES) or intensity_parts(unit) else [Parts("", unit)]
    return None if unit in (*STRESSES, *ANGLES, *FORCES) else [Parts(unit)]


def _quantity(column: Column) -> Dimension | None:
    return Dimension.LENGTH if column.kind == "length" else column.quantity


class UnitKeeper:
    """Holds the cells of one table to its headings, and both to the command's agreement."""

    def __init__(
        self, columns: Sequence[Column], found: Mapping[str, Found], agreement: Agreement, note: Callable[[str], None]
    ) -> None:
        self.agreement, self.quantities = agreement, {column.name: _quantity(column) for column in columns}
        self.note, self.groups = note, dict[str, list[str]]()
        self.stated = {name: heading.unit for name, heading in found.items() if heading.unit}
        self.units = {"angle": "deg"}  # of each group, from the header or else from the first row that has one
        for column in (column for column in columns if column.kind != "word"):
            group = column.name if column.kind == "number" else column.kind
            self.groups.setdefault(group, []).append(column.name)
            if column.name in self.stated:
                self.units.setdefault(group, self.stated[column.name])
            # A column with a fault is refused where a row needs it.
            if column.name in self.stated and not found[column.name].fault:
                agreement.claim(_quantity(column), self.stated[column.name], f"the column {column.name}")

    def check(self, numbers: Mapping[str, Numbers]) -> None:
        """Adds a fault to each cell whose unit differs from the others', or may do so."""
        for group, names in self.groups.items():
            for i in sorted({i for name in names for i in numbers[name].units}):
                own = {name: numbers[name].units[i] for name in names if i in numbers[name].units}
                bare = [
                    n for n in names if n not in own and n not in self.stated and not np.isnan(numbers[n].values[i])
                ]
                unit, doubtful = next(iter(own.values())), group == "length" and bare and group not in self.units
                if not (doubtful and unit != "mm"):
                    self.units.setdefault(group, unit)
                if doubtful and unit == "mm":  # as on a drawing
                    self.note("lengths without a unit are taken to be in mm, like those with one")
                for name in own:
                    if own[name] == self.units.get(group):
                        self._claim(name, own[name], numbers[name], i)
                        continue
                    whose = "the lengths are" if group == "length" else "its column is"
                    numbers[name].faults[i] = (
                        f"with a unit, but {whose} in {self.units[group]}: convert them to one unit"
                        if group in self.units
                        else f"with a unit, unlike {', '.join(bare)}: give it to all lengths, or put it in the header"
                    )

    def _claim(self, name: str, unit: str, numbers: Numbers, row: int) -> None:
        try:
            self.agreement.claim(self.quantities[name], unit, f"a cell of {name}")
        except TableError as error:
            numbers.faults[row] = f"and {error}"


class UnitColumns:
    """Columns such as `unit` speak for their own row. Rows may differ, as long as nothing else states a unit."""

    def __init__(self, header: Sequence[str], agreement: Agreement) -> None:
        self.header, self.agreement = header, agreement
        names = (squeezed(cell).removesuffix("s") for cell in header)
        self.meanings = {k: _UNIT_COLUMNS[name] for k, name in enumerate(names) if name in _UNIT_COLUMNS}

    def faults(self, cells: Sequence[Any]) -> dict[int, str]:
        rows = list(zip(*(cells[k].to_pylist() for k in self.meanings), strict=True))
        found = {texts: self._fault(texts) for texts in set(rows)}
        return {i: found[texts] for i, texts in enumerate(rows) if found[texts]}

    def _fault(self, texts: Sequence[str]) -> str:
        agreement = copy.deepcopy(self.agreement)
        try:
            for (k, meaning), unit in zip(self.meanings.items(), map(known_unit, texts), strict=True):
                if unit in METRES or unit in STRESSES:  # any other text may name a unit of a plant
                    quantity = Dimension.STRESS if unit in STRESSES else meaning
                    agreement.claim(quantity, unit, f"the column {self.header[k]}")
        except TableError as error:
            return str(error)
        return ""
