"""Numbers as people type them, without guessing."""

import re
import unicodedata
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from .columns import known_unit

# One mark that could as well group thousands, as in 1,234 or 12.500.
_AMBIGUOUS = r"^[+-]?[1-9]\d{0,2}[%s]\d{3}$"
_DECIMAL = r"^[+-]?\d*[%s]\d+(?:[eE][+-]?\d+)?$"
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}(?P<group>[,.' ])\d{3}(?:(?P=group)\d{3})*(?:(?!(?P=group))[.,]\d+)?")
_PLAIN = re.compile(r"[+-]?(?:(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?|inf|infinity)", re.IGNORECASE | re.ASCII)
_WITH_UNIT = re.compile(r"(.*[\d.])\s*([^\d\s.,]+\.?)")
_MARK_NAMES = {",": "comma", ".": "point"}


def _matches(column: Any, pattern: str) -> Any:
    return pc.match_substring_regex(column, pattern).to_numpy(zero_copy_only=False)


class NumberReader:
    """Learns a file's decimal mark from its unambiguous cells, unless it is given."""

    def __init__(self, decimal: str | None, delimiter: str) -> None:
        self.given, self.delimiter = decimal, delimiter
        self.marks = {decimal} if decimal else set()

    def learn(self, column: Any) -> None:
        data = column.buffers()[2].to_pybytes() if len(column) else b""
        for mark in () if self.given else {",", "."} - self.marks:
            if (
                mark.encode() in data
                and (_matches(column, _DECIMAL % mark) & ~_matches(column, _AMBIGUOUS % mark)).any()
            ):
                self.marks.add(mark)

    def _is_decimal(self, mark: str) -> bool:
        # Only where semicolons suggest a European file is a lone 1.234 in doubt.
        return self.marks == {mark} or (mark == "." and not self.marks and self.delimiter != ";")

    def read(self, column: Any, unit: str) -> tuple[Any, dict[int, str], bool]:
        """Values, NaN for empty and bad cells; why each bad cell is bad; and whether all were written plainly."""
        filled = pc.not_equal(column, "")
        doubtful = "".join(mark for mark in ",." if not self._is_decimal(mark))
        if self._is_decimal("."):
            try:
                values = pc.cast(pc.if_else(filled, column, None), pa.float64())
                if not pc.any(pc.is_nan(values)).as_py():
                    return values.to_numpy(zero_copy_only=False), {}, True
            except pa.ArrowInvalid:
                pass
        simple = _matches(column, r"^[+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][+-]?\d+)?$") & ~_matches(
            column, _AMBIGUOUS % doubtful
        )
        points = pc.replace_substring(pc.if_else(simple, column, None), ",", ".")
        values, faults = pc.cast(points, pa.float64()).to_numpy(zero_copy_only=False, writable=True), {}
        odd = np.flatnonzero(~simple & filled.to_numpy(zero_copy_only=False))
        for i, text in zip(odd.tolist(), column.take(odd).to_pylist(), strict=True):
            try:
                values[i] = self._read_odd(text, unit)
            except ValueError as error:
                faults[i] = f"is {text[:40]!r}, {error}"
        return values, faults, False

    def _read_odd(self, text: str, unit: str) -> float:
        text = (
            unicodedata.normalize("NFKC", text.replace("²", "^"))
            .replace("\u2212", "-")
            .replace("\u2019", "'")
            .strip("' \u200b")
        )
        if text.startswith('="') and text.endswith('"'):  # how spreadsheets are told to keep a number as text
            text = text[1:]
        text = text.strip('" ') if text.startswith('"') else text
        if (match := _WITH_UNIT.fullmatch(text)) and (own := known_unit(match[2])):
            if own != unit:
                raise ValueError(f"but its column is in {unit}" if unit else "with a unit: put the unit in the header")
            text = match[1]
        if re.match(_AMBIGUOUS % ",.", text):
            mark = text[-4]
            if not (self.given or self._is_decimal(mark)):
                raise ValueError(
                    f"which is ambiguous: the {_MARK_NAMES[mark]} may mark decimals or thousands. Say "
                    "which with --decimal"
                )
            text = text.replace(mark, "." if self._is_decimal(mark) else "")
        elif match := _GROUPED.fullmatch(text):
            text = text.replace(match["group"], "")
        if not _PLAIN.fullmatch(text := text.replace(",", ".")):
            raise ValueError("which is not a number")
        return float(text)
