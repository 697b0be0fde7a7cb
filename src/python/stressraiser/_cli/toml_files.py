"""What the TOML descriptions share."""

import re
import tomllib
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, TypeVar

from .._tables.encoding import detect_encoding
from .output import note

Meaning = TypeVar("Meaning")
_MOST_BYTES = 1 << 20
Table = dict[str, Any]
SWITCHES = (
    "full_range",
    "axial",
    "shear",
    "hard_layer",
    "skip_gaps",
)  # the keys, of any description, that are true or false
# A file's name with a single backslash, as in "parts\new.dxf", which TOML would read with a line break.
_WINDOWS_PATH = re.compile(
    r"(?m)^[ \t]*(?:drawing|file|history|table|k_table|residual_profile) *= *"
    r'"((?=[^"\n]*[^\\]\\(?![\\"]|u[\da-fA-F]{4}))[^"\n]*)"'
)


def read_toml(name: str, version: int, interpret: Callable[[dict[str, Any]], Meaning]) -> Meaning:
    path = Path(name)
    try:
        if path.stat().st_size > _MOST_BYTES:
            raise ValueError("the file is over the limit of 1 MB")
        text = path.read_text(detect_encoding(path, None, note)).replace("\u00a0", " ")
        if found := _WINDOWS_PATH.search(text):
            line = text.count("\n", 0, found.start()) + 1
            raise ValueError(
                f"line {line}: between double quotes \\ starts an escape, so write the path as '{found[1]}'"
            )
        document = tomllib.loads(text)
        _check_values(document, "")
        if document.get("version", version) not in range(1, version + 1):
            readable = " or ".join(map(str, range(1, version + 1)))
            raise ValueError(f"version is {document['version']!r}, but this release reads version {readable}")
        return interpret(document)
    except (ValueError, TypeError, RecursionError) as error:
        raise ValueError(f"{name}: {error}") from None


def _check_values(value: Any, key: str) -> None:
    """Python takes true for the number 1, and reads whole numbers of any size, which no float can hold."""
    if isinstance(value, dict | list):
        for name, item in value.items() if isinstance(value, dict) else ((key, item) for item in value):
            _check_values(item, name)
    elif isinstance(value, bool) and key not in SWITCHES:
        raise ValueError(f"{key} cannot be {str(value).lower()}: it is no switch, so give it a number or text")
    elif isinstance(value, int) and value.bit_length() > 1023:
        raise ValueError(f"{key} is too large for a number")


def section(table: Any, where: str, required: tuple[str, ...], optional: tuple[str, ...] = ()) -> dict[str, Any]:
    if not isinstance(table, Mapping):
        raise ValueError(f"{where} must be a table with {', '.join(required or optional)}")
    for key in table:
        if key not in required + optional:
            raise ValueError(f"{where} has the unknown key {key!r}: it takes {', '.join(required + optional)}")
    if missing := [key for key in required if key not in table]:
        raise ValueError(f"{where} lacks {', '.join(missing)}")
    return dict(table)


def tables(document: Table, name: str) -> list[tuple[str, Table]]:
    """Those of which there may be many, each with words for where it is."""
    found = document.get(name, [])
    if not isinstance(found, list) or not all(isinstance(table, dict) for table in found):
        raise ValueError(f"there may be many of {name}, so start each with [[{name}]], in double brackets")
    return [(f"[[{name}]]" + (f" {k}" if len(found) > 1 else ""), table) for k, table in enumerate(found, 1)]
