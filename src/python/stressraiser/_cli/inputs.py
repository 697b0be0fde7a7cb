"""Where each number of a row comes from: its cell, an option or a default. No default may quietly replace a cell."""

from collections.abc import Collection, Iterator, Sequence
from typing import Any

import numpy as np

from .._tables.columns import Column, TableError
from .columns import DECISIVE, NU, STRESS

ROWS_NAMED = 10  # in a warning


class RowInputs:
    def __init__(self, columns: Sequence[Column], table: Any, given: dict[str, Any], from_file: bool) -> None:
        self.columns = [column for column in columns if column.kind != "word"]
        self.table, self.given, self.from_file = table, given, from_file
        self.warnings: dict[str, list[int]] = {}  # each with the first of its rows
        self.defaulted: dict[str, Column] = {}  # those that the table lacks
        known = {heading.position for heading in table.found.values()}
        self.unused = {k: False for k in range(len(table.header)) if k not in known}  # and whether it holds numbers

    def require(self, names: Collection[str]) -> None:
        """Raises if no column or option gives these."""
        if missing := [name for name in names if name not in self.table.found and name not in self.given]:
            flags = " and ".join("--" + name.replace("_", "-") for name in missing)
            if not self.from_file:
                raise ValueError(f"give a table, or else {flags}: {missing[0]} is empty")
            raise TableError(
                f"no column {', '.join(missing)} among {', '.join(self.table.header[:30])}: add it, or give {flags}"
            )

    def values(self, rows: Any) -> dict[str, Any]:
        for k in (k for k, has_numbers in self.unused.items() if not has_numbers):
            self.unused[k] = holds_numbers(rows.cells[k])
        values = {}
        for column in self.columns:
            stand_in, cells = self.given.get(column.name, column.default), rows.values.get(column.name)
            stand_in = np.nan if stand_in is None else stand_in
            if cells is None:
                cells = np.broadcast_to(stand_in, len(rows.numbers))
            elif (empty := np.isnan(cells)).any():
                cells = np.where(empty, stand_in, cells)
            values[column.name] = cells
        return values

    def usable(self, rows: Any, members: Any, words: dict[str, str], needed: Collection[str]) -> Any:
        """Gives the rows that lack a number their faults, and returns the rest."""
        self.require([column.name for column in self.columns if column.name in needed and column.default is None])
        before, subject = len(rows.faults), next(iter(words.values()))
        for column in self.columns:
            if column.name in self.table.found:
                faults = (
                    self._of_needed(rows, members, column)
                    if column.name in needed
                    else self._of_spare(rows, members, column, subject)
                )
                for i, fault in faults:
                    rows.faults.setdefault(i, fault)
            elif column.name in needed and column.name not in self.given:
                self.defaulted[column.name] = column
        return members if len(rows.faults) == before else members[~np.isin(members, list(rows.faults))]

    def _of_needed(self, rows: Any, members: Any, column: Column) -> Iterator[tuple[int, str]]:
        if fault := self.table.found[column.name].fault:
            raise TableError(fault)
        if not (empty := np.isnan(rows.values[column.name])).any():
            return
        faults, empty = rows.cell_faults.get(column.name, {}), members[empty[members]].tolist()
        yield from ((i, faults[i]) for i in empty if i in faults)
        empty = [i for i in empty if i not in faults and column.name not in self.given]
        if column.default is None or column.name == STRESS.name:  # its default of 1 is no guess at anyone's stress
            yield from ((i, f"{column.name} is empty") for i in empty)
        elif empty:
            self._warn(f"{column.name} is empty, so it is taken as {column.default:g}", rows.numbers[empty])

    def _of_spare(self, rows: Any, members: Any, column: Column, subject: str) -> Iterator[tuple[int, str]]:
        """A size that this shape does not have."""
        cells = rows.values[column.name][members]
        # 0 is how many write "none", and a shoulder is a step at 90 degrees.
        filled = members[(np.abs(cells) > 0) & ((cells != 90) | (column.kind != "angle"))]
        if column.name in DECISIVE:
            fault = f"{subject} has no {column.name}: choose a shape that has, or leave it empty"
            yield from ((i, fault) for i in filled.tolist())
        elif filled.size and column.name != NU.name:
            self._warn(f"{column.name} is not used, since {subject} has no such size", rows.numbers[filled])

    def _warn(self, message: str, numbers: Any) -> None:
        named = self.warnings.setdefault(message, [])
        named += numbers[: ROWS_NAMED + 1 - len(named)].tolist()

    def closing_notes(self) -> Iterator[str]:
        """A column of numbers that was not used may have been meant for a size that took its default."""
        unused = [
            repr(self.table.header[k] or f"number {k + 1}") for k, has_numbers in self.unused.items() if has_numbers
        ]
        defaults = [
            c
            for c in self.defaulted.values()
            if (unused and c.name != "r") or (c.name == STRESS.name and self.from_file)
        ]
        taken = ", ".join(f"{column.name} = {column.default:g}" for column in defaults)
        if unused:
            columns = f"column {unused[0]} was" if len(unused) == 1 else f"columns {', '.join(unused[:30])} were"
            yield f"the {columns} not used, and these defaults were: {taken}" if taken else f"the {columns} not used"
        elif taken:
            yield f"the table has no column for this, so the default was used: {taken}"


def holds_numbers(cells: Any) -> bool:
    """Also ones with a sign, a unit or a formula, but not names such as "part 7". The first cells tell."""
    import pyarrow.compute as pc

    cells = cells.filter(pc.not_equal(cells, ""))[:200] if not all(cells[:20].to_pylist()) else cells[:200]
    return bool(pc.any(pc.match_substring_regex(cells, r"^\s*(?:=|[^\x00-\x7f]?[Rr+\-]?\s?[.,]?\d)")).as_py())
