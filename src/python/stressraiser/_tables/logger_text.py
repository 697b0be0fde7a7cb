"""The columns of numbers in a logger's text file."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from .._base.arrays import Floats
from .channels import Channel, check_size
from .columns import Column, TableError
from .encoding import detect_encoding
from .logger_layout import COMMENT, SPACES, layout_of
from .numbers import NumberReader
from .sources import Cells, contains, lengths_of
from .text import text_batches

_FIRST_LINES, _BLOCK = 1000, 1 << 22  # the numbers must start within these; characters
_SAMPLES = Column("sample", "number", "")


class LoggerText:
    row_word = "row"

    def __init__(self, path: Path, decimal: str | None, encoding: str | None) -> None:
        self.path, self.encoding = path, detect_encoding(path, encoding, lambda _: None)
        with path.open(encoding=self.encoding) as file:
            lines = file.read(_BLOCK).rstrip("\x1a").split("\n")[:_FIRST_LINES]
        self.layout = layout_of(lines, decimal)
        self.channels, self.numbers = self.layout.channels, NumberReader(decimal, self.layout.delimiter)

    def read(self, channels: Sequence[Channel]) -> tuple[np.ndarray, list[Floats]]:
        delimiter, above, width, _ = self.layout
        batches = (
            self._split_at_spaces()
            if delimiter == SPACES
            else text_batches(self.path, self.encoding, delimiter, width, above, above)
        )
        rows, values, last, count = [], [], 0, 0
        for batch in map(_without_comments, batches):
            if batch.faults:
                raise TableError(f"row {min(batch.faults)}: {batch.faults[min(batch.faults)]}")
            cells = [pc.utf8_trim_whitespace(column) for column in batch.columns]
            for own in self.channels:
                self.numbers.learn(cells[own.number - 1][:_FIRST_LINES])
            rows.append(batch.rows)
            values.append([self._values(own, cells[own.number - 1], batch.rows) for own in channels])
            last = batch.rows[np.any([lengths_of(column) > 0 for column in cells], axis=0)].max(initial=last)
            check_size(count := count + len(batch.rows) * len(channels))
        if not rows:
            raise TableError("found no row of numbers")
        numbers = np.concatenate(rows)
        size = np.searchsorted(numbers, last, "right")  # empty rows at the end are no gap
        return numbers[:size], [np.concatenate(own)[:size] for own in zip(*values, strict=True)]

    def _values(self, channel: Channel, cells: pa.Array, rows: np.ndarray) -> Floats:
        """A cell with no digit is a gap. One with digits that cannot be read may be a peak, so it is never skipped."""
        self.numbers.learn(cells)
        read = self.numbers.read(cells, _SAMPLES)
        faults = read.faults | {
            k: f"has the unit {unit} in a cell: put it in the heading" for k, unit in read.units.items()
        }
        for k in sorted(faults):
            if re.search(r"\d", cell := cells[k].as_py()) and not cell.startswith("#"):
                raise TableError(f"row {rows[k]}: the channel {channel.name!r} {faults[k]}")
        return read.values

    def _split_at_spaces(self) -> Iterator[Cells]:
        first, width = self.layout.lines_above + 1, self.layout.width
        with self.path.open(encoding=self.encoding) as file:
            for _ in range(self.layout.lines_above):
                file.readline()
            while text := file.read(_BLOCK) + file.readline(_BLOCK):
                lines = pc.utf8_trim(pa.array(text.removesuffix("\n").split("\n")), ' \t\x1a"')
                rows, first = first + np.arange(len(lines)), first + len(lines)
                is_kept = ~pc.match_substring_regex(lines, COMMENT).to_numpy(zero_copy_only=False)
                rows, lines = rows[is_kept], lines.filter(is_kept)
                split = pc.utf8_split_whitespace(lines)
                starts, counts = split.offsets.to_numpy()[:-1], np.diff(split.offsets)
                # Nothing tells which cell of a short row is missing, so all are.
                shifted = "the row has more cells than the others"
                columns = [
                    split.values.take(pa.array(starts + k, mask=counts != width)).fill_null("") for k in range(width)
                ]
                columns[0] = pc.if_else((counts != width) & (lengths_of(lines) > 0), "-", columns[0])
                yield Cells(rows, columns, dict.fromkeys(rows[counts > width][:1].tolist(), shifted))


def _without_comments(batch: Cells) -> Cells:
    if not contains(batch.columns[0], b"#%/"):
        return batch
    is_kept = ~pc.match_substring_regex(batch.columns[0], COMMENT).to_numpy(zero_copy_only=False)
    faults = {row: fault for row, fault in batch.faults.items() if is_kept[np.searchsorted(batch.rows, row)]}
    return Cells(batch.rows[is_kept], [column.filter(is_kept) for column in batch.columns], faults)
