"""The unit that a sheet names in words. The one in a file's header is often only its program's default."""

import re

from ..._base.errors import RangeWarning, warn
from .scale import Scale
from .sheet import Sheet

_STATEMENT = re.compile(r"(?i)\b(dimensions?|dims?|ma(ß|ss)e|cotes)\b.{0,12}\b(in|en)\b|\bunits?\s*[:=]")
_WORDS = {"mm": re.compile(r"(?i)\bmm\b|millimet"), "in": re.compile(r"(?i)\binch|\bzoll\b")}


def unit_of(sheet: Sheet, scale: Scale) -> tuple[str | None, str]:
    """And a note, if it is not the header's."""
    lines = [line for text in sheet.texts for line in text.words.splitlines() if _STATEMENT.search(line)]
    named = [unit for unit, words in _WORDS.items() if any(map(words.search, lines))]
    if len(named) != 1 or named[0] == sheet.unit or scale.lettering != 1 or sheet.unit not in (None, *_WORDS):
        return sheet.unit, ""
    if sheet.unit is None or scale.is_dimensioned:
        return named[0], "The unit is the one that the sheet names in words."
    warn(
        f"the file's header says {sheet.unit}, the sheet says {named[0]}, and no dimension of the part settles it. "
        f'Lengths are taken in {sheet.unit}: give unit="{named[0]}" or unit="{sheet.unit}"',
        RangeWarning,
    )
    return sheet.unit, ""
