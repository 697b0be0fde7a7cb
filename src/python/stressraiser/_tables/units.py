"""Units that cells carry. Nothing is converted, so all lengths must have one unit, and so must each other column."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from .columns import Column, Found
from .numbers import Numbers


class UnitKeeper:
    def __init__(self, columns: Sequence[Column], found: Mapping[str, Found], note: Callable[[str], None]) -> None:
        self.note, self.groups = note, dict[str, list[str]]()
        self.stated = {name: heading.unit for name, heading in found.items() if heading.unit}
        self.units = {"angle": "deg"}  # of each group, from the header or else from the first row that has one
        for column in (column for column in columns if column.kind != "word"):
            group = column.name if column.kind == "number" else column.kind
            self.groups.setdefault(group, []).append(column.name)
            if column.name in self.stated:
                self.units.setdefault(group, self.stated[column.name])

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
                for name in (name for name in own if own[name] != self.units.get(group)):
                    whose = "the lengths are" if group == "length" else "its column is"
                    numbers[name].faults[i] = (
                        f"with a unit, but {whose} in {self.units[group]}: convert them to one unit"
                        if group in self.units
                        else f"with a unit that {', '.join(bare)} lack: give it to all lengths, or put it in the header"
                    )
