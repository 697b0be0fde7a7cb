"""The encoding of a text file."""

import codecs
import re
from collections.abc import Callable
from pathlib import Path

from .columns import TableError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"), (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"),
)  # fmt: skip
_ADVICE = (
    "save the file as UTF-8, or name a table's encoding with --encoding: gbk for Chinese, cp949 for Korean, "
    "cp1251 for Cyrillic, cp932 for Japanese"
)
_BLOCK = 1 << 20
# Kana, Greek and the common kanji; as Western text these pairs would be rare punctuation run together.
_JAPANESE = re.compile(rb"[\x81-\x83][\x40-\xfc]|[\x88-\x9f][\x80-\xfc]|(?:[\x88-\x9f][\x40-\x7e]){2}")


def _first_fault(path: Path, encoding: str) -> bytes | None:
    """The block in which the file stops being text of this encoding."""
    decoder = codecs.getincrementaldecoder(encoding)()
    with path.open("rb") as file:
        while True:
            block = file.read(_BLOCK)
            try:
                decoder.decode(block, final=not block)
            except UnicodeError:
                return block
            if not block:
                return None


def detect_encoding(path: Path, given: str | None, note: Callable[[str], None]) -> str:
    """`note` hears of a guess, which can only change text, since numbers are ASCII in all of them."""
    with path.open("rb") as file:
        start = file.read(4096)
    marked = next((name for mark, name in _MARKS if start.startswith(mark)), None)
    if marked is None and given is None and b"\0" in start:
        even, odd = start[::2].count(0), start[1::2].count(0)
        if max(even, odd) < len(start) / 5 or min(even, odd) > max(even, odd) / 4:
            raise TableError("this is not a text table or an xlsx workbook: save it as CSV or xlsx")
        marked = "utf-16-le" if odd > even else "utf-16-be"
    if encoding := marked or given:
        try:
            if _first_fault(path, encoding) is not None:
                raise TableError(f"the file is not valid {encoding}: it may be cut short, or mix encodings")
        except LookupError:
            raise TableError(f"unknown encoding {encoding!r}: try utf-8, cp1252 or cp932") from None
        return encoding
    block = _first_fault(path, "utf-8")
    if block is None:
        return "utf-8"
    for guess in ("cp932", "cp1252") if _JAPANESE.search(block) else ("cp1252",):
        if _first_fault(path, guess) is None:
            sample = re.search(r"[^\x00-\x7f]+\w*", block.decode(guess, "ignore"))
            shown = f", as in {sample[0][:20]!r}" if sample else ""
            note(f"reading text as {guess}{shown}. If that is garbled, {_ADVICE}; numbers are not affected")
            return guess
    raise TableError(f"cannot tell the file's encoding: {_ADVICE}")
