"""Finding a command's columns in a header."""

import enum
import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

from .._base.units import METRES, intensity_parts, known_unit, rate_parts
from .._base.words import squeezed


class TableError(ValueError):
    """A table that cannot be read without guessing."""


class MissingColumn(TableError):
    """It has no header, or none that names a column that is needed."""


class Dimension(enum.Enum):
    LENGTH = "a length"
    STRESS = "a stress"
    INTENSITY = "a K"  # in the sizes' unit
    COUNT = "a count of cycles"
    # In the unit of a growth law, which may differ from the sizes'.
    LAW_LENGTH = "a length of the law"
    LAW_INTENSITY = "a K of the law"
    LAW_RATE = "a growth in one cycle"


class Column(NamedTuple):
    name: str
    kind: str  # "length", "angle", "number" or "word"
    help: str
    aliases: tuple[str, ...] = ()
    default: float | str | None = None
    # Symbols and loose names. They count only where no heading has the name or an alias, and a symbol by its case.
    guesses: tuple[str, ...] = ()
    signs: str = ""  # those that may stand before a number, as Ø does in Ø40
    choices: tuple[str, ...] = ()  # of a word
    is_rare: bool = False  # so its name may well be the user's own, and its faults count only where it is needed
    quantity: Dimension | None = None  # of a number whose unit must agree with others
    alias_hint: str = ""  # put before a fault of the header if this column goes by another name


class Found(NamedTuple):
    position: int
    unit: str
    spelling: str  # the name, alias or guess that the header used
    fault: str = ""  # why the column cannot be used


DIAMETER_SIGNS = "Øø⌀∅φΦϕф"
# Brackets may hold one more pair, as in [MPa sqrt(m)].
_BRACKETED = re.compile(r"(.+?)\s*[\[(]\s*((?:[^\[\]()]|\([^\[\]()]*\))*?)\s*[\])]")
_BEFORE_UNIT = re.compile(r"\s+in\s+|[\s_/,]+")
_LONGEST_HEADING = 100
_CASED = tuple("DdCAnp")  # names that mean something else in the other case


def _is_compound(text: str) -> bool:
    return bool(intensity_parts(text) or rate_parts(text))


def _trailing_units(heading: str) -> list[tuple[str, str]]:
    """The ways to read a heading such as "D in mm" or "toughness_MPa_sqrt_m" as a name and a unit."""
    splits = [(heading[: gap.start()], heading[gap.end() :]) for gap in _BEFORE_UNIT.finditer(heading) if gap.start()]
    units = [(name, known_unit(rest) or (rest if _is_compound(rest) else "")) for name, rest in splits]
    return [(name, unit) for name, unit in units if unit]


def _spelt(name: str, spellings: Sequence[str], cased: Sequence[str]) -> str | None:
    return next((s for s in spellings if (name == s if s in cased else squeezed(name) == squeezed(s))), None)


def _named(name: str, column: Column) -> tuple[str, bool] | None:
    """The column's spelling that a heading without its unit has, and whether that is only a guess."""
    if spelling := _spelt(name, (column.name, *column.aliases), _CASED):
        return spelling, False
    spelling = _spelt(name, column.guesses, [guess for guess in column.guesses if len(guess) == 1])
    return (spelling, True) if spelling else None


def _described(name: str, column: Column) -> tuple[str, bool] | None:
    """A heading of words and a symbol, such as "Fillet radius r", "D (major diameter)" or "ØD"."""
    words = [word for word in re.split(r"[\s,:=()\[\]]+", name) if word]
    if DIAMETER_SIGNS in column.signs:
        words = [bare for word in words if (bare := word.strip(DIAMETER_SIGNS))]
    words = [{"dia": "diameter", "diam": "diameter"}.get(word.lower().rstrip("."), word) for word in words]
    if words and (found := _named(" ".join(words), column)):
        return found[0], True
    nouns = {alias.split()[-1] for alias in (column.name.replace("_", " "), *column.aliases, *column.guesses)}
    for symbol, rest in ((words[-1], words[:-1]), (words[0], words[1:])) if len(words) > 1 else ():
        is_symbol = len(symbol) <= 2 or not symbol.isascii() or symbol.lower() in ("rho", "nu", "phi", "sigma")
        if is_symbol and (found := _named(symbol, column)) and (len(rest[-1]) > 2 and rest[-1].lower() in nouns):
            return found[0], True
    return None


def _identify(cell: str, columns: Sequence[Column]) -> tuple[Column, str, str, bool] | None:
    """The column, the unit, the spelling, and whether the match is only a guess."""
    if not 0 < len(cell) < _LONGEST_HEADING:
        return None
    cell = " ".join(
        unicodedata.normalize("NFKC", cell.replace("º", "°")).replace("\ufeff", "").replace("\u200b", "").split()
    )
    readings, in_brackets = [(cell.strip('"').lstrip("# "), "")], []
    if match := _BRACKETED.fullmatch(readings[0][0]):
        unit = known_unit(match[2])
        in_brackets = [(match[1], match[2])] if unit is None else []  # an unknown unit, or words on the column
        readings += [(match[1], unit)] if unit is not None else []
    else:
        readings += _trailing_units(readings[0][0])
    for matcher, own in ((_named, readings), (_described, readings), (_named, in_brackets), (_described, in_brackets)):
        for name, unit in own:
            for column in columns:
                if (found := matcher(name, column)) and not _contradicted(name, column, columns):
                    return (
                        column,
                        unit,
                        found[0],
                        found[1] and not (in_brackets and _named(in_brackets[0][0], column) == (found[0], False)),
                    )
    return None


def _contradicted(name: str, column: Column, columns: Sequence[Column]) -> bool:
    """Whether the words mean another column than the symbol does, as in "Minor diameter D"."""
    words = re.split(r"[\s,]+", name)
    parts = (" ".join(words[:-1]), " ".join(words[1:])) if len(words) > 2 else ()
    return not _named(name, column) and any(
        _spelt(part, other.aliases, ()) for part in parts for other in columns if other != column
    )


def count_known(header: Sequence[str], columns: Sequence[Column]) -> int:
    """A guess alone does not make a header, since any letter could be one."""
    known = {identity[0].name: identity for cell in header if (identity := _identify(cell, columns))}
    is_sure = any(len(spelling) > 1 or spelling == c.name for c, _, spelling, _ in known.values())
    return len(known) if is_sure or len(known) > 1 else 0


def joined_header(above: Sequence[str], row: Sequence[str], columns: Sequence[Column]) -> list[str]:
    """A header of two rows as one. The upper gives what the lower leaves empty, and a group's name or unit."""
    header = []
    for k in range(max(len(above), len(row))):
        upper, lower = (cells[k].strip() if k < len(cells) else "" for cells in (above, row))
        group = _BRACKETED.fullmatch(upper)
        name, unit = (group[1], f" [{group[2]}]") if group and known_unit(group[2]) else (upper, "")
        identity = _identify(lower, columns)
        takes_unit = (
            identity and not identity[1] and (identity[0].kind == "length") == (known_unit(unit[2:-1]) in METRES)
        )
        options = [lower + unit] if takes_unit else []
        options += [lower, *([f"{lower} {name}{unit}", f"{name} {lower}{unit}"] if lower else [upper])]
        header.append(next((option for option in options if _identify(option, columns)), row[k] if lower else ""))
    while len(header) > len(row) and not header[-1]:
        header.pop()
    is_two_rows = any(_identify(cell, columns) for cell in above)
    return [own or (above[k] if is_two_rows and k < len(above) else "") for k, own in enumerate(header)]


def _unbracketed(text: str) -> str:
    return text[1:-1].strip() if text[:1] + text[-1:] in ("[]", "()") else text


def header_with_units(header: list[str], row: Sequence[str], columns: Sequence[Column]) -> list[str] | None:
    """The header with the row below it in brackets, if that row holds units and no values."""
    found = match_header(header, columns)
    # A heading that is merged over both rows stands in both.
    units = ["" if cell == name else _unbracketed(cell.strip()) for name, cell in zip(header, row, strict=True)]
    own = [(column.kind, units[found[column.name].position]) for column in columns if column.name in found]
    # Forces and stresses may be in any unit, but lengths and angles must be in one that can be checked.
    is_unit = [
        known_unit(text) is not None
        or _is_compound(text)
        or (kind == "number" and re.fullmatch(r"[^\W\d][\w/.· ]*|%", text) is not None)
        for kind, text in own
        if text
    ]
    if not (
        all(is_unit) and (any(known_unit(text) or _is_compound(text) for _, text in own) or set(units) <= {"", "-"})
    ):
        return None
    return [
        f"{name} [{unit}]" if unit not in ("", "-") and not name.endswith((f"[{unit}]", f"({unit})")) else name
        for name, unit in zip(header, units, strict=True)
    ]


def match_header(header: Sequence[str], columns: Sequence[Column]) -> dict[str, Found]:
    found: dict[str, Found] = {}
    identities = [
        (position, identity) for position, cell in enumerate(header) if (identity := _identify(cell, columns))
    ]
    certain = {column.name for _, (column, _, _, is_guess) in identities if not is_guess}
    for position, (column, unit, spelling, is_guess) in identities:
        if is_guess and column.name in certain:
            continue
        cell, fault = header[position], ""
        if column.name in found:
            first, advice = found[column.name].position, "keep one of them"
            if column.name in ("D", "d"):
                advice = "D and d cannot be told apart: keep their case, or name them outer_diameter and net_diameter"
            both = f"columns {first + 1} ({header[first]!r}) and {position + 1} ({cell!r})"
            fault = f"{both} both mean {column.name}; {advice}"
        elif column.kind == "angle" and unit not in ("", "deg"):
            fault = f"column {cell!r} is in {unit}, but angles must be in degrees"
        elif unit == "%":
            fault = f"column {cell!r} is in per cent, but {column.name} must be a plain number"
        found[column.name] = Found(position, unit, spelling, fault)
    lengths = [c.name for c in columns if c.kind == "length" and c.name in found and found[c.name].unit]
    for name in lengths:
        if found[name].unit != found[lengths[0]].unit:
            names = ", ".join(repr(header[found[length].position]) for length in lengths)
            found[name] = found[name]._replace(
                fault=f"the lengths have mixed units ({names}): convert them to one unit"
            )
    for column in columns:
        if column.name in found and (fault := found[column.name].fault) and not column.is_rare:
            hints = [c.alias_hint for c in columns if c.name in found and found[c.name].spelling != c.name]
            raise TableError("; otherwise ".join([*filter(None, hints), fault]))
    return found
