"""Writers of a readable table, CSV, JSON and xlsx. Each takes batches of columns: Arrow text, or NumPy numbers."""

import codecs
import json
import math
import re
from typing import Any, BinaryIO

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from .._base.extras import optional_import
from .columns import TableError
from .sources import any_begins_with, contains, text_bytes

_MOST_SHEET_ROWS, _MOST_CELL_CHARACTERS = 1_048_576, 32_767
# Without leading zeros or over 15 digits, which mark a code, not a quantity.
_NUMBER = r"^-?(?:0|[1-9]\d{0,14})(?:\.\d+)?(?:[eE][+-]?\d{1,2})?$"
_ANY_NUMBER = r"^[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?$"
_JSON_NUMBER = r"^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?$"
# What XML cannot hold, and the underscore of text that would pass for its escape.
_CONTROL = r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)"


def _as_text(column: Any) -> Any:
    """Numbers with all their digits, and NaN as an empty cell."""
    if isinstance(column, pa.Array):
        return column
    return pc.fill_null(pc.cast(pa.array(column, from_pandas=True), pa.string()), "")


def _in_standard_form(column: Any) -> Any:
    """.5, +40, 5. and 040 in a column of numbers, as JSON spells them."""
    odd = pc.and_not(pc.match_substring_regex(column, _ANY_NUMBER), pc.match_substring_regex(column, _JSON_NUMBER))
    return pc.if_else(odd, pc.cast(pc.cast(pc.if_else(odd, column, None), pa.float64()), pa.string()), column)


def _joined(*parts: Any) -> Any:
    return pc.binary_join_element_wise(*parts, "")


class Writer:
    def __init__(self, stream: BinaryIO, header: list[str], numeric: list[bool]) -> None:
        """`numeric` marks the columns that the command reads or writes as numbers."""
        self.stream, self.header, self.numeric, self.started = stream, header, numeric, False

    def write(self, columns: list[Any]) -> None:
        raise NotImplementedError

    def finish(self) -> None:
        pass

    def _send(self, lines: Any, skip: int = 0) -> None:
        self.stream.write(text_bytes(lines)[skip:])
        self.started = True


class CsvWriter(Writer):
    def write(self, columns: list[Any]) -> None:
        for batch in [columns] if self.started else [[pa.array([name]) for name in self.header], columns]:
            cells = [self._escaped(column) if isinstance(column, pa.Array) else _as_text(column) for column in batch]
            self._send(pc.binary_join_element_wise(*cells[:-1], _joined(cells[-1], "\n"), ","))

    @staticmethod
    def _escaped(column: Any) -> Any:
        # An apostrophe keeps a spreadsheet from running text as a formula.
        if any_begins_with(column, b"=+-@ \t\n\v\f\r"):
            is_number = pc.match_substring_regex(column, _ANY_NUMBER)
            risky = pc.and_not(pc.match_substring_regex(column, r"^\s*[=+\-@]|^[\t\r]"), is_number)
            column = pc.if_else(risky, _joined("'", column), column)
        if contains(column, b',;"\r\n\t'):
            quoted = _joined('"', pc.replace_substring(column, '"', '""'), '"')
            column = pc.if_else(pc.match_substring_regex(column, r'[,;"\r\n\t]'), quoted, column)
        return column


class ExcelCsvWriter(CsvWriter):
    """Without a byte order mark Excel takes the text for the local code page."""

    def write(self, columns: list[Any]) -> None:
        if not self.started:
            self.stream.write(codecs.BOM_UTF8)
        super().write(columns)


class JsonWriter(Writer):
    def write(self, columns: list[Any]) -> None:
        parts: list[Any] = []
        for k, (name, column) in enumerate(zip(unique_names(self.header), map(_as_text, columns), strict=True)):
            text = self._quoted(column)
            if self.numeric[k]:
                is_number = pc.match_substring_regex(column := _in_standard_form(column), _JSON_NUMBER)
                text = pc.if_else(is_number, column, pc.if_else(pc.equal(column, ""), "null", text))
            parts += [(", " if k else ",\n{") + json.dumps(name, ensure_ascii=False) + ": ", text]
        if not self.started:
            self.stream.write(b"[")
        self._send(_joined(*parts, "}"), skip=0 if self.started else 1)

    def finish(self) -> None:
        self.stream.write(b"\n]\n")

    @staticmethod
    def _quoted(column: Any) -> Any:
        if contains(column, b'"\\' + bytes(range(32))):
            return pa.array([json.dumps(text, ensure_ascii=False) for text in column.to_pylist()])
        return _joined('"', column, '"')


class TableWriter(Writer):
    """Aligned to the widths of the first batch, with results to five digits."""

    def write(self, columns: list[Any]) -> None:
        def readable(column: Any) -> Any:
            if isinstance(column, pa.Array):
                return (
                    pc.replace_substring_regex(column, r"[\x00-\x1f\x7f]", " ")
                    if contains(column, bytes(range(32)))
                    else column
                )
            return pa.array(np.where(np.isnan(column), "", np.char.mod("%#.5g", column)))

        batches = [[readable(column) for column in columns]]
        if not self.started:
            batches.insert(0, [readable(pa.array([name])) for name in self.header])
            self.widths = [
                min(60, max(pc.max(pc.utf8_length(part)).as_py() for part in parts))
                for parts in zip(*batches, strict=True)
            ]
        for batch in batches:
            cells = [
                (pc.utf8_lpad if right else pc.utf8_rpad)(column, width)
                for column, width, right in zip(batch, self.widths, self.numeric, strict=True)
            ]
            self._send(_joined(pc.utf8_rtrim(pc.binary_join_element_wise(*cells, "  "), " "), "\n"))


class XlsxWriter(Writer):
    def __init__(self, stream: BinaryIO, header: list[str], numeric: list[bool]) -> None:
        super().__init__(stream, header, numeric)
        self.cell_class = optional_import("openpyxl.cell", "xlsx").WriteOnlyCell
        self.book = optional_import("openpyxl", "xlsx").Workbook(write_only=True)
        self.sheet, self.rows = self.book.create_sheet("stressraiser"), 1

    def write(self, columns: list[Any]) -> None:
        if self.rows == 1:
            self.sheet.append([self._cell(name, False) for name in self.header])
        self.rows += len(columns[0])
        try:
            if self.rows > _MOST_SHEET_ROWS:
                raise TableError(f"a sheet holds at most {_MOST_SHEET_ROWS:,} rows: write CSV instead")
            for row in zip(*(_as_text(column).to_pylist() for column in columns), strict=True):
                self.sheet.append(list(map(self._cell, row, self.numeric)))
        except TableError:
            self.sheet.close()
            raise

    def finish(self) -> None:
        self.book.save(self.stream)

    def _cell(self, text: str, numeric: bool) -> Any:
        # In the user's own columns, only numbers that read back the same: 1.10 and 1E5 may be names.
        if numeric and re.fullmatch(_ANY_NUMBER, text, re.ASCII) and math.isfinite(float(text)):
            return float(text)
        if re.fullmatch(_NUMBER, text, re.ASCII) and repr(float(text)).removesuffix(".0") == text:
            return float(text)
        if len(text) > _MOST_CELL_CHARACTERS:
            raise TableError(f"a cell of a sheet holds at most {_MOST_CELL_CHARACTERS:,} characters: write CSV instead")
        cell = self.cell_class(self.sheet, re.sub(_CONTROL, lambda match: f"_x{ord(match[0]):04X}_", text))
        cell.data_type = "s"  # never a formula
        return cell if text else None


WRITERS: dict[str, type[Writer]] = {
    "table": TableWriter,
    "csv": CsvWriter,
    "excel-csv": ExcelCsvWriter,
    "json": JsonWriter,
    "xlsx": XlsxWriter,
}


def unique_names(names: list[str]) -> list[str]:
    """Later copies of a name get a number."""
    result: dict[str, None] = {}
    for name in names:
        result[next(n for n in (name, *(f"{name}_{k}" for k in range(2, len(result) + 3))) if n not in result)] = None
    return list(result)
