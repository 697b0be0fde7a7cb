"""`read_history`: the channels of a logger's file."""

import os
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from .._base.arrays import Floats
from .._base.checks import check_choice
from .._base.errors import warn
from .._base.names import public
from .channels import Channel, Recording, chosen
from .columns import TableError


class Channels(dict[str, Floats]):
    """Arrays by name, with the `units` that the file states, and the number of each sample's row in `rows`."""

    units: dict[str, str]
    rows: np.ndarray
    _names: dict[str, str] = {}  # by the whole heading

    def __missing__(self, heading: str) -> Floats:
        return self[self._names[heading]]


@public
def read_history(
    path: str | os.PathLike[str],
    channels: Iterable[str | int] | str | int | None = None,
    *,
    skip_gaps: bool = False,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Channels:
    """A dictionary of arrays from a text file of columns, or from an RPC III file. Its `units` are those stated there.

    `channels` are names, or numbers that count the columns from 1. By default all that hold numbers are read. A row
    in which one of them is empty or NaN is refused; with `skip_gaps` it is left out of all. `decimal` is "." or ",".
    """
    if decimal is not None:
        check_choice("decimal", decimal, (".", ","))
    wanted = [channels] if isinstance(channels, str | int | np.integer) else channels
    try:
        recording = open_recording(Path(path), decimal, encoding)
        picked = chosen(recording.channels, None if wanted is None else list(wanted))
        rows, columns = recording.read(list(picked.values()))
        is_kept = _whole_rows(list(picked.values()), rows, columns, skip_gaps, recording.row_word)
    except TableError as error:
        raise TableError(f"{path}: {error}") from None
    if not is_kept.all():
        count = np.count_nonzero(~is_kept)
        warn(
            f"{path}: left out {count:,} of {len(rows):,} for a gap, from {recording.row_word} {rows[is_kept.argmin()]}"
        )
    found = Channels({name: values[is_kept] for name, values in zip(picked, columns, strict=True)})
    found.units, found.rows = {name: channel.unit for name, channel in picked.items()}, rows[is_kept]
    found._names = {channel.heading: name for name, channel in picked.items()}
    return found


def is_rpc3(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return file.read(32).rstrip(b"\0 ") == b"FORMAT"


def open_recording(path: Path, decimal: str | None, encoding: str | None) -> Recording:
    from .logger_text import LoggerText
    from .rpc3 import Rpc3

    if path.exists() and not path.is_file():
        raise TableError("this is a folder or a stream, and not a file")
    with path.open("rb") as file:
        start = file.read(32)
    if not start:
        raise TableError("the file is empty")
    if start.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise TableError("channels are read from text or RPC III: save this workbook as CSV")
    return Rpc3(path) if is_rpc3(path) else LoggerText(path, decimal, encoding)


def _whole_rows(
    channels: Sequence[Channel], rows: np.ndarray, columns: list[Floats], skip_gaps: bool, row_word: str
) -> np.ndarray:
    is_number = np.isfinite(columns)
    is_whole = np.asarray(is_number.all(axis=0))
    if not (skip_gaps or is_whole.all()):
        first, count = int(is_whole.argmin()), np.count_nonzero(~is_whole)
        name = channels[int(is_number[:, first].argmin())].name
        others = f", the first of {count:,} gaps" if count > 1 else ""
        raise TableError(
            f"{row_word} {rows[first]}: the channel {name!r} is empty, NaN or no number{others}. To leave such "
            f"{row_word}s out, give skip_gaps or --skip-gaps"
        )
    if np.count_nonzero(is_whole) < 2:
        raise TableError(f"a history needs at least two {row_word}s with numbers")
    return is_whole
