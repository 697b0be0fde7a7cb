"""From cells of text to rows of values, without blank rows, comments and closing remarks."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from .._base.words import squeezed
from .columns import Column, Found
from .numbers import NumberReader
from .sources import OPEN_QUOTE, Cells, Source, contains, lengths_of, text_bytes
from .units import Agreement, UnitColumns, UnitKeeper

_BLANKS = " \t\r\n\u00a0\u202f\u3000\u200b\ufeff"
_MOST_REMARK_ROWS = 100
_SHEET_ERROR = r"^#(?:N/A|NV|[A-Z/0]+[!?])$"


@dataclass
class Rows:
    """A batch of rows. Empty and bad cells are NaN in columns of numbers. Faults are by position in the batch."""

    numbers: Any
    cells: list[Any]
    values: dict[str, Any] = field(default_factory=dict)
    faults: dict[int, str] = field(default_factory=dict)
    cell_faults: dict[str, dict[int, str]] = field(default_factory=dict)  # they count only where a row needs the cell

    def part(self, start: int, stop: int) -> "Rows":
        def own(faults: dict[int, str]) -> dict[int, str]:
            return {i - start: fault for i, fault in faults.items() if start <= i < stop}

        return Rows(
            self.numbers[start:stop],
            [cells[start:stop] for cells in self.cells],
            {name: values[start:stop] for name, values in self.values.items()},
            own(self.faults),
            {name: own(faults) for name, faults in self.cell_faults.items()},
        )


def _trimmed(cells: Any) -> Any:
    data = np.frombuffer(text_bytes(cells), np.int8)  # signed, so that all but printable ASCII is at most a space
    return pc.utf8_trim(cells, _BLANKS) if data.size and data.min() <= 32 else cells


def _mask(arrow: Any) -> Any:
    return arrow.to_numpy(zero_copy_only=False)


class RowParser:
    def __init__(
        self,
        source: Source,
        columns: list[Column],
        found: dict[str, Found],
        decimal: str | None,
        agreement: Agreement,
        note: Callable[[str], None],
    ) -> None:
        self.source, self.columns, self.found, self.note = source, columns, found, note
        self.numbers, self.units = NumberReader(decimal, source.delimiter), UnitKeeper(columns, found, agreement, note)
        self.unit_columns = UnitColumns(source.header, agreement)
        self.numeric = [column for column in columns if column.kind != "word"]

    def batches(self, keep_remarks: bool = False) -> Iterator[Rows]:
        held: list[Rows] = []  # remarks, if nothing but more of them follows
        for batch in self.source.batches:
            rows = self._parsed(batch)
            end = len(rows.numbers)
            least = end if keep_remarks else max(end - _MOST_REMARK_ROWS - 1, 0)
            while end > least and self._is_remark(rows, end - 1, batch):
                end -= 1
            if end:
                yield from held
                yield rows if end == len(rows.numbers) else rows.part(0, end)
                held = []
            if end < len(rows.numbers):
                held.append(rows.part(end, len(rows.numbers)))
        remarks = [number for rows in held for number in rows.numbers.tolist()]
        if len(remarks) > _MOST_REMARK_ROWS:
            yield from held
        elif remarks:
            which = f"row {remarks[0]} holds" if len(remarks) == 1 else f"rows {remarks[0]} to {remarks[-1]} hold"
            self.note(f"{which} no numbers: left out as a closing remark")

    def _is_remark(self, rows: Rows, i: int, batch: Cells) -> bool:
        if (
            not self.numeric
            or rows.faults.get(i) == OPEN_QUOTE
            or any(rows.numbers[i] == row for row, _ in batch.unsaved)
        ):
            return False
        for column in self.columns:
            cell = rows.cells[self.found[column.name].position][i].as_py()
            if column.kind == "word":
                if squeezed(cell) in map(squeezed, column.choices):
                    return False
                continue
            # A number that was refused for its unit is NaN too, and makes a bad row.
            is_number = not np.isnan(rows.values[column.name][i]) or self.numbers.read(pa.array([cell]), column).units
            if is_number or (cell[:1].isdigit() and len(cell.split()) < 3):
                return False
        return True

    def _kept(self, batch: Cells, trimmed: dict[int, Any]) -> Any:
        header, first = self.source.header, next(iter(trimmed))
        keep = lengths_of(trimmed[first]) > 0
        if not keep.all():
            keep = np.any([lengths_of(_trimmed(cells)) > 0 for cells in batch.columns], axis=0)
        # Files that were joined end to end repeat their header.
        repeats = np.ones(len(keep), bool)
        for k, cells in trimmed.items():
            repeats &= _mask(pc.equal(cells, header[k].strip(_BLANKS))) if repeats.any() else False
        keep = (keep & ~repeats) | (np.isin(batch.rows, list(batch.faults)) if batch.faults else False)
        if contains(batch.columns[0], b"#"):
            # In a column of the user's own, #3 is a part's name.
            comments = _mask(
                pc.match_substring_regex(batch.columns[0], r"^\s*#" if 0 in trimmed else r"^\s*#(?: ?[^\d ]|  |$| $)")
            )
            comments &= ~np.isin(batch.rows, [row for row, fault in batch.faults.items() if fault == OPEN_QUOTE])
            if 0 not in trimmed:  # but not without any size beside it
                sized = [lengths_of(trimmed[self.found[column.name].position]) > 0 for column in self.numeric]
                comments |= _mask(pc.starts_with(batch.columns[0], "#")) & ~np.any(sized, axis=0)
            # A spreadsheet's error, such as #N/A, is a bad cell.
            comments &= ~_mask(pc.match_substring_regex(_trimmed(batch.columns[0]), _SHEET_ERROR))
            if comments.any():
                self.note("rows that start with # are left out as comments")
            keep &= ~comments
        return keep

    def _parsed(self, batch: Cells) -> Rows:
        trimmed = {heading.position: _trimmed(batch.columns[heading.position]) for heading in self.found.values()}
        keep, cells = self._kept(batch, trimmed), [trimmed.get(k, raw) for k, raw in enumerate(batch.columns)]
        rows = (
            Rows(batch.rows, cells) if keep.all() else Rows(batch.rows[keep], [column.filter(keep) for column in cells])
        )

        def place(number: int) -> int | None:
            i = int(np.searchsorted(rows.numbers, number))
            return i if i < len(rows.numbers) and rows.numbers[i] == number else None

        rows.faults = {i: fault for number, fault in batch.faults.items() if (i := place(number)) is not None}
        for column in self.numeric:
            self.numbers.learn(rows.cells[self.found[column.name].position])
        numbers = {c.name: self.numbers.read(rows.cells[self.found[c.name].position], c) for c in self.numeric}
        self.units.check(numbers)
        rows.faults = self.unit_columns.faults(rows.cells) | rows.faults
        for column in self.columns:
            position = self.found[column.name].position
            rows.values[column.name], faults = rows.cells[position], {}
            if read := numbers.get(column.name):
                for i, fault in read.faults.items():
                    quoted = f"is {rows.cells[position][i].as_py()[:40]!r}, " if i in read.units else ""
                    faults[i], read.values[i] = f"{column.name} {quoted}{fault}", np.nan
                rows.values[column.name] = read.values
                if not read.plain:  # decimal commas and the like are written out as plain numbers
                    as_text = pc.cast(read.values, pa.string())
                    rows.cells[position] = pc.if_else(np.isnan(read.values), rows.cells[position], as_text)
            for (number, k), fault in batch.unsaved.items():
                if k == position and (row := place(number)) is not None:
                    faults[row] = f"{column.name} is empty: {fault}"
            rows.cell_faults[column.name] = faults
        return rows
