"""Numbers as people type them, without guessing."""

import re
import unicodedata
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from .._base.units import ANGLES, METRES, intensity_parts, known_unit
from .columns import Column, Dimension
from .sources import contains

# One mark that could as well group thousands, as in 1,234 or 12.500.
_AMBIGUOUS = r"^[+-]?[1-9]\d{0,2}[%s]\d{3}$"
_DECIMAL = r"^[+-]?\d*[%s]\d+(?:[eE][+-]?\d+)?$"
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}(?P<group>[,.' ])\d{3}(?:(?P=group)\d{3})*(?:(?!(?P=group))[.,]\d+)?")
_PLAIN = re.compile(r"[+-]?(?:(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?|inf|infinity)", re.IGNORECASE | re.ASCII)
_FRACTION = re.compile(r"(?P<sign>[+-]?)(?:(?P<whole>\d{1,9})(?: +| ?- ?))?(?P<above>\d{1,9})/(?P<below>[1-9]\d{0,8})")
_WITH_UNIT = re.compile(r"(.*?[\d.])\s*([^\d\s.,]+\.?|N/mm\^?2?)", re.IGNORECASE)
_WITH_K = re.compile(r"([\d.,]+(?:[eE][+-]?\d+)?)\s*(\D.*)")
_OF_K = (Dimension.INTENSITY, Dimension.LAW_INTENSITY)
_MARK_NAMES = {",": "comma", ".": "point"}
_NOTHING = frozenset(("-", "--", "–", "—", "n/a", "n.a.", "na", "none"))


def _matches(column: Any, pattern: str) -> Any:
    return pc.match_substring_regex(column, pattern).to_numpy(zero_copy_only=False)


class Numbers(NamedTuple):
    values: Any  # NaN for empty and bad cells
    faults: dict[int, str]
    units: dict[int, str]  # of the cells that carry their own
    plain: bool  # whether all were written plainly


class NumberReader:
    """Learns a file's decimal mark from its unambiguous cells, unless it is given."""

    def __init__(self, decimal: str | None, delimiter: str) -> None:
        self.given, self.delimiter = decimal, delimiter
        self.marks = {decimal} if decimal else set()

    def learn(self, cells: Any) -> None:
        for mark in () if self.given else {",", "."} - self.marks:
            if contains(cells, mark.encode()):
                bare = pc.replace_substring_regex(
                    cells, r"^[^\d.,+-]+|[^\d]+$", ""
                )  # without a sign such as Ø, or a unit
                if (_matches(bare, _DECIMAL % mark) & ~_matches(bare, _AMBIGUOUS % mark)).any():
                    self.marks.add(mark)

    def _is_decimal(self, mark: str) -> bool:
        # Only where semicolons suggest a European file is a lone 1.234 in doubt.
        return self.marks == {mark} or (mark == "." and not self.marks and self.delimiter != ";")

    def read(self, cells: Any, column: Column) -> Numbers:
        doubtful = "".join(mark for mark in ",." if not self._is_decimal(mark))
        for has_gaps in (False, True) if self._is_decimal(".") else ():
            try:
                values = pc.cast(pc.if_else(pc.equal(cells, ""), None, cells) if has_gaps else cells, pa.float64())
            except pa.ArrowInvalid:
                continue
            if np.count_nonzero(np.isnan(plain := values.to_numpy(zero_copy_only=False))) == values.null_count:
                return Numbers(plain, {}, {}, True)
        simple = _matches(cells, r"^[+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][+-]?\d+)?$")
        simple &= ~_matches(cells, _AMBIGUOUS % doubtful)
        points = pc.replace_substring(pc.if_else(simple, cells, None), ",", ".")
        numbers = Numbers(pc.cast(points, pa.float64()).to_numpy(zero_copy_only=False, writable=True), {}, {}, False)
        odd = np.flatnonzero(~simple & pc.not_equal(cells, "").to_numpy(zero_copy_only=False))
        for i, text in zip(odd.tolist(), cells.take(odd).to_pylist(), strict=True):
            try:
                numbers.values[i], unit = self._read_odd(text, column)
                numbers.units.update({i: unit} if unit else {})
            except ValueError as error:
                numbers.faults[i] = f"is {text[:40]!r}, {error}"
        return numbers

    def _read_odd(self, text: str, column: Column) -> tuple[float, str]:
        text = re.sub(r"(?<=\d)(?=[¼-¾⅐-⅞])", " ", text[:200])  # or 1½ would become 11/2
        text = unicodedata.normalize("NFKC", re.sub("[²³¹⁰-⁹]", "^", re.sub("[º˚]", "°", text)))
        text = text.translate(str.maketrans("\u2212\u2019\u2044", "-'/")).replace("+/-", "±").strip("' \u200b")
        if text.startswith('="') and text.endswith('"'):  # how spreadsheets are told to keep a number as text
            text = text[1:]
        text, unit = text.strip('" ') if text.startswith('"') else text, ""
        if text.lower() in _NOTHING:
            return np.nan, unit
        if text and text[0] in column.signs:
            text = text[1:].lstrip(" =")
        if (match := _WITH_UNIT.fullmatch(text)) and (unit := known_unit(match[2].replace("^", "2")) or ""):
            if (kind := "length" if unit in METRES else "angle" if unit in ANGLES else "number") != column.kind:
                raise ValueError(f"which is {'an' if kind == 'angle' else 'a'} {kind.replace('number', 'load')}")
            text = match[1]
        elif column.quantity in _OF_K and (match := _WITH_K.fullmatch(text)) and intensity_parts(match[2]):
            text, unit = match[1], match[2]
        return self._read_bare(text), unit

    def _read_bare(self, text: str) -> float:
        if match := _FRACTION.fullmatch(text):
            whole, above, below = (int(match[part] or 0) for part in ("whole", "above", "below"))
            if above >= below:  # more likely a date, or two values
                raise ValueError("which is not a number or a proper fraction")
            return (whole + above / below) * (-1 if match["sign"] == "-" else 1)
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
