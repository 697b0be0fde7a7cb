"""Finding a command's columns in a header."""

import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple


class TableError(ValueError):
    """A table that cannot be read without guessing."""


class Column(NamedTuple):
    name: str
    kind: str  # "length", "angle", "number" or "word"
    help: str
    aliases: tuple[str, ...] = ()
    default: float | str | None = None


class Found(NamedTuple):
    position: int
    unit: str
    spelling: str  # the name or alias that the header used


_UNITS = {
    "mm": "mm", "millimetre": "mm", "millimeter": "mm", "cm": "cm", "m": "m", "um": "um", "μm": "um", "in": "in",
    "inch": "in", "inche": "in", '"': "in", "ft": "ft", "°": "deg", "deg": "deg", "degree": "deg", "rad": "rad",
    "radian": "rad", "mpa": "MPa", "n/mm2": "MPa", "gpa": "GPa", "pa": "Pa", "psi": "psi", "ksi": "ksi", "-": "",
}  # fmt: skip
_BRACKETED = re.compile(r"(.+?)\s*[\[(]\s*([^\])]*?)\s*[\])]")
_TRAILING = re.compile(r"(.+?)(?:\s+in\s+|[\s_/,]+)([^\s_/,]+)")


def known_unit(text: str) -> str | None:
    text = unicodedata.normalize("NFKC", text).lower().rstrip(".")
    return _UNITS.get(text, _UNITS.get(text.removesuffix("s")) if len(text) > 3 else None)


def squeezed(text: str) -> str:
    """A word without its case, spaces, hyphens and underscores."""
    return re.sub(r"[\s_\-'\u2010-\u2015\u200b\ufeff]", "", unicodedata.normalize("NFKC", text)).lower()


def _identify(cell: str, columns: Sequence[Column]) -> tuple[Column, str, str] | None:
    cell = " ".join(unicodedata.normalize("NFKC", cell).replace("\ufeff", "").replace("\u200b", "").split())
    readings = [(cell, "")]
    if match := _BRACKETED.fullmatch(cell):
        unit = known_unit(match[2])
        readings.append((match[1], match[2] if unit is None else unit))
    elif (match := _TRAILING.fullmatch(cell)) and (unit := known_unit(match[2])):
        readings.append((match[1], unit))
    for name, unit in readings:
        for column in columns:
            for spelling in (column.name, *column.aliases):
                # D and d differ by case alone, so for them it counts.
                if name == spelling if spelling in ("D", "d") else squeezed(name) == squeezed(spelling):
                    return column, unit, spelling
    return None


def header_with_units(header: list[str], row: Sequence[str], columns: Sequence[Column]) -> list[str] | None:
    """The header with the row below it in brackets, if that row holds units and no values."""
    found, units = match_header(header, columns), [cell.strip().strip("[]()").strip() for cell in row]
    own = [(column.kind, units[found[column.name].position]) for column in columns if column.name in found]
    # Forces and stresses may be in any unit, but lengths and angles must be in one that can be checked.
    is_unit = [
        known_unit(text) is not None or (kind == "number" and re.fullmatch(r"[^\W\d][\w/.· ]*|%", text) is not None)
        for kind, text in own
        if text
    ]
    if not (all(is_unit) and (any(known_unit(text) for _, text in own) or set(units) <= {"", "-"})):
        return None
    return [
        f"{name} [{unit}]" if unit not in ("", "-") and not name.endswith((f"[{unit}]", f"({unit})")) else name
        for name, unit in zip(header, units, strict=True)
    ]


def count_known(header: Sequence[str], columns: Sequence[Column]) -> int:
    return sum(_identify(cell, columns) is not None for cell in header if 0 < len(cell) < 100)


def match_header(header: Sequence[str], columns: Sequence[Column]) -> dict[str, Found]:
    found: dict[str, Found] = {}
    for position, cell in enumerate(header):
        if not (identity := _identify(cell, columns) if len(cell) < 100 else None):
            continue
        column, unit, spelling = identity
        if column.name in found:
            first = found[column.name].position
            advice = "keep one of them"
            if column.name in ("D", "d"):
                advice = "D and d cannot be told apart: keep their case, or name them outer_diameter and net_diameter"
            raise TableError(
                f"columns {first + 1} ({header[first]!r}) and {position + 1} ({cell!r}) both mean "
                f"{column.name}; {advice}"
            )
        if column.kind == "angle" and unit not in ("", "deg"):
            raise TableError(f"column {cell!r} is in {unit}, but angles must be in degrees")
        if unit == "%":
            raise TableError(f"column {cell!r} is in per cent, but {column.name} must be a plain number")
        found[column.name] = Found(position, unit, spelling)
    lengths = [found[c.name] for c in columns if c.kind == "length" and c.name in found and found[c.name].unit]
    if len({length.unit for length in lengths}) > 1:
        names = ", ".join(repr(header[length.position]) for length in lengths)
        raise TableError(f"the lengths have mixed units ({names}): convert them to one unit")
    return found
