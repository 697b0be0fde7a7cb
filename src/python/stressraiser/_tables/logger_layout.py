"""Where the numbers of a logger's text file start, what parts them, and what their columns are called."""

import csv
import enum
import re
from collections import Counter
from typing import NamedTuple

from .._base.units import known_unit
from .channels import Channel
from .columns import TableError
from .sources import MOST_COLUMNS

SPACES = " "  # as a delimiter, any run of them
COMMENT = r"^\s*(?:#(?:$|[^A-Z]|[A-Z][a-z])|%|//)"  # but not a spreadsheet's error, such as #N/A
_NUMBER = re.compile(r"[-+\u2212]?(?:\d[\d.,'\u00a0\u202f]*|[.,]\d+)(?:[eE][-+]?\d+)?")
_GAP = re.compile(r"(?i)[-+]?(?:nan|nat|inf|infinity)|n/?a|null|none|-+|#[A-Z/0]+[!?]?")
_IN_BRACKETS = re.compile(r"(.*?)\s*[\[(]([^\[\]]*)[\])]")
_OF_LOGGERS = ("s", "sec", "ms", "-", "nm", "knm", "rpm")  # units that tables of parts do not have
_BODY_ROWS = 200


class _Kind(enum.Enum):
    NUMBER, EMPTY, GAP, STAMP, WORD = range(5)  # a stamp, such as a date, has digits


class Layout(NamedTuple):
    delimiter: str
    lines_above: int
    width: int
    channels: list[Channel]


def _kind(cell: str) -> _Kind:
    if not cell or _GAP.fullmatch(cell):
        return _Kind.GAP if cell else _Kind.EMPTY
    return _Kind.NUMBER if _NUMBER.fullmatch(cell) else _Kind.STAMP if re.search(r"\d", cell) else _Kind.WORD


def _cells(line: str, delimiter: str) -> list[str]:
    if delimiter == SPACES:
        return [cell.strip('"') for cell in line.split()]
    try:
        return [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])]
    except csv.Error:
        return [line]


def layout_of(lines: list[str], decimal: str | None) -> Layout:
    """From the first lines of a file."""
    filled = [line for line in lines if re.search(r"\d", line) and not re.match(COMMENT, line)]
    # In a short file the text above the numbers may be the greater part.
    body = [line for line in filled if not re.search(r"(?:^|[\t;|,])\s*[^\W\d]{4}", line)] or filled
    body = body[-_BODY_ROWS:]
    delimiter = _delimiter(body, decimal)
    rows = [_cells(line, delimiter) for line in body]
    width = Counter(map(len, reversed(rows))).most_common(1)[0][0] if rows else 0
    if width > MOST_COLUMNS:
        raise TableError(f"the table has over {MOST_COLUMNS:,} columns, which is the limit")
    kinds = [_kind_of_column(column) for column in zip(*(row for row in rows if len(row) == width), strict=True)]
    if _Kind.NUMBER not in kinds:
        raise TableError(f"found no column of numbers in the first {len(lines):,} rows")

    first = next((k for k, line in enumerate(lines) if _is_data(line, delimiter, kinds)), len(lines))
    # A row with one bad cell is no header.
    while first and _is_damaged_data(lines[first - 1], delimiter, kinds):
        first -= 1
    headings = _headings([line for line in lines[:first] if line.strip(f" \t{delimiter}")], delimiter, kinds)
    if (
        not headings
        and delimiter == ","
        and decimal is None
        and all(re.fullmatch(r"\s*[-+]?\d+,\d+\s*", own) for own in body)
    ):
        raise TableError(f"a row such as {body[0].strip()!r} may be one number or two: say which with --decimal")
    channels = [
        Channel(k + 1, *(headings[k] if k < len(headings) and headings[k][0] else (str(k + 1), "", "")))
        for k, kind in enumerate(kinds)
        if kind in (_Kind.NUMBER, _Kind.GAP)
    ]
    return Layout(delimiter, first, max(width, len(headings)), channels)


def _delimiter(body: list[str], decimal: str | None) -> str:
    def in_most(pattern: str) -> bool:
        return 2 * sum(bool(re.search(pattern, line)) for line in body) > len(body)

    def has_numbers(delimiter: str) -> bool:
        return 2 * sum(_Kind.NUMBER in map(_kind, _cells(line, delimiter)) for line in body) > len(body)

    for delimiter in ";|\t":
        if in_most(re.escape(delimiter)) and has_numbers(delimiter):
            return delimiter
    is_comma_decimal = (
        (decimal == "," and not in_most('"'))
        or in_most(r"^\s*(?:[-+]?\d+(?:,\d+)?\S*\s+)+[-+]?\d+,\d+\S*\s*$")
        and not in_most(r",\s|[:/]")
    )
    return "," if in_most(",") and not is_comma_decimal else SPACES


def _kind_of_column(cells: tuple[str, ...]) -> _Kind:
    kinds = Counter(map(_kind, cells))
    written = [(count, kind) for kind, count in kinds.items() if kind not in (_Kind.EMPTY, _Kind.GAP)]
    if written:
        return max(written, key=lambda own: (own[0], own[1] == _Kind.NUMBER))[1]
    return _Kind.GAP if _Kind.GAP in kinds else _Kind.EMPTY


def _is_data(line: str, delimiter: str, kinds: list[_Kind]) -> bool:
    cells = list(map(_kind, _cells(line, delimiter)))
    if re.match(COMMENT, line) or len(cells) < len(kinds) or (delimiter == SPACES and len(cells) > len(kinds)):
        return False
    pairs = list(zip(cells, kinds, strict=False))
    fits = all(own in (usual, _Kind.EMPTY, _Kind.GAP) or usual == _Kind.WORD for own, usual in pairs)
    is_units = all(cell in ("", "-") for cell in _cells(line, delimiter))
    return fits and not is_units and any(own != _Kind.EMPTY and usual == _Kind.NUMBER for own, usual in pairs)


def _is_damaged_data(line: str, delimiter: str, kinds: list[_Kind]) -> bool:
    cells = _cells(line, delimiter)
    if re.match(COMMENT, line) or not cells or (len(cells) != len(kinds) and _kind(cells[0]) != _Kind.NUMBER):
        return False
    has_number = any(_kind(cell) == usual == _Kind.NUMBER for cell, usual in zip(cells, kinds, strict=False))
    return has_number and (_kind(cells[0]) != _Kind.WORD or kinds[0] == _Kind.WORD)


def _headings(above: list[str], delimiter: str, kinds: list[_Kind]) -> list[tuple[str, str, str]]:
    """The name, the unit and the whole heading of each column. A row of units may follow the names."""
    rows = [_heading_cells(line, delimiter, kinds) for line in above[-2:]]
    if not rows or not rows[-1]:
        return []
    names, units = rows if len(rows) == 2 and rows[0] and _are_units(rows[1]) else (rows[-1], [])
    labels = _labview_units(above, delimiter)
    found = []
    for k, heading in enumerate(names):
        split = _IN_BRACKETS.fullmatch(heading)
        name, unit = split.groups() if split and split[1] else (heading, "")
        unit = labels.get(k) or (units[k].strip("[]()") if k < len(units) else unit)
        found.append((name, unit.strip(), heading))
    return found


def _labview_units(above: list[str], delimiter: str) -> dict[int, str]:
    """By column. They stand in a row of the header block, after its key."""
    rows = [_cells(line, delimiter) for line in above if line.startswith("Y_Unit_Label")]
    return dict(enumerate(rows[-1][1:], 1)) if rows else {}


def _heading_cells(line: str, delimiter: str, kinds: list[_Kind]) -> list[str]:
    """None unless they line up with the columns."""
    line = line.lstrip("#%/ ")
    if delimiter != SPACES:
        cells = _cells(line, delimiter)
        return cells if not any(kind == _Kind.NUMBER for kind in kinds[len(cells) :]) else []
    readings = [
        re.split(r"\s{2,}|\t", line.strip()),
        re.findall(r'"[^"]*"|[\[(][^\])]*[\])]|\S+', line),
        re.findall(r"[^\s\[(]+(?:\s*[\[(][^\])]*[\])])?", line),
    ]
    return next(([cell.strip('"') for cell in cells] for cells in readings if len(cells) == len(kinds)), [])


def _are_units(cells: list[str]) -> bool:
    written = [cell for cell in cells if cell]
    is_unit = [cell[0] in "[(" or cell.lower() in _OF_LOGGERS or bool(known_unit(cell)) for cell in written]
    return 2 * sum(is_unit) > len(written)
