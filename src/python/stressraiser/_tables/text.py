"""The cells of a CSV or TSV file."""

import csv
import io
import itertools
from collections import deque
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from .columns import TableError
from .sources import HEADER_ROWS, Cells, Score, Source, best_header, cells_from_lists

_BLOCK_BYTES = 1 << 20  # also the longest row


def text_source(path: Path, encoding: str, score: Score) -> Source | None:
    with path.open(encoding=encoding, newline="") as file:
        start = file.read(_BLOCK_BYTES // 4)
    candidates = []
    for delimiter in ",;\t|":
        reader = csv.reader(io.StringIO(start, newline=""), delimiter=delimiter, skipinitialspace=True)
        rows, lines = [], []
        try:
            for row in itertools.islice(reader, HEADER_ROWS):
                rows.append(row)
                lines.append(reader.line_num)
        except csv.Error:  # a very long cell; the header may still lie above it
            pass
        if (best := best_header(rows, score))[0]:
            candidates.append((best[0], len(rows[best[1]]), delimiter, rows[best[1]], best[1] + 1, lines[best[1]]))
    if not candidates:
        return None
    _, width, delimiter, header, number, lines_used = max(candidates, key=lambda candidate: candidate[:2])
    return Source(header, _text_batches(path, encoding, delimiter, width, number, lines_used), delimiter)


class _Utf8Blocks(io.RawIOBase):
    """The rest of a text file as UTF-8, ended by a line break and without the end-of-file mark of DOS."""

    def __init__(self, file: io.TextIOBase) -> None:
        self.file, self.ended = file, False

    def readable(self) -> bool:
        return True

    def read(self, size: int = -1) -> bytes:
        text = self.file.read(max(size // 4, 1))
        if text or self.ended:
            return text.rstrip("\x1a").encode()
        self.ended = True
        return b"\n"


def _text_batches(
    path: Path, encoding: str, delimiter: str, width: int, header_row: int, header_lines: int
) -> Iterator[Cells]:
    ragged: deque[tuple[int, list[str]]] = deque()

    def set_aside(row: Any) -> str:
        cells = next(csv.reader(io.StringIO(row.text, newline=""), delimiter=delimiter, skipinitialspace=True), [])
        ragged.append((header_row + row.number, cells))
        return "skip"

    names = [str(k) for k in range(width)]
    options = {
        "read_options": pyarrow.csv.ReadOptions(column_names=names, use_threads=False, block_size=4 * _BLOCK_BYTES),
        "parse_options": pyarrow.csv.ParseOptions(
            delimiter=delimiter, newlines_in_values=True, ignore_empty_lines=False, invalid_row_handler=set_aside
        ),
        "convert_options": pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string()), check_utf8=False),
    }
    upcoming = header_row + 1
    csv.field_size_limit(max(csv.field_size_limit(), 8 * _BLOCK_BYTES))
    with path.open(encoding=encoding, newline="") as file:
        for _ in range(header_lines):
            file.readline()
        try:
            with pyarrow.csv.open_csv(_Utf8Blocks(file), **options) as reader:
                for batch in reader:
                    end, between = upcoming + batch.num_rows, []
                    while ragged and ragged[0][0] <= end:
                        between.append(ragged.popleft())
                        end += 1
                    yield _merged(batch.columns, between, np.arange(upcoming, end), delimiter)
                    upcoming = end
        except pa.ArrowInvalid as error:
            raise TableError(
                f"from row {upcoming} on, a row is over the limit of 1 MB or a quotation mark is never closed"
            ) from error
    if ragged:
        yield _merged(
            [pa.array([], pa.string())] * width, list(ragged), np.arange(upcoming, upcoming + len(ragged)), delimiter
        )


def _merged(columns: list[Any], ragged: list[tuple[int, list[str]]], rows: Any, delimiter: str) -> Cells:
    faults: dict[int, str] = {}
    if ragged:
        extra = cells_from_lists(ragged, len(columns))
        order = np.argsort(np.concatenate([np.setdiff1d(rows, extra.rows, assume_unique=True), extra.rows]))
        columns = [pa.concat_arrays(pair).take(order) for pair in zip(columns, extra.columns, strict=True)]
        faults = extra.faults
    # A quotation mark that is not closed swallows whole rows.
    swallowed = rf"[\r\n](?:[^\r\n{delimiter}]*[{delimiter}]){{{min(max(len(columns) - 1, 1), 100)}}}"
    for column in columns:
        if len(column) and (b"\n" in (data := column.buffers()[2].to_pybytes()) or b"\r" in data):
            for i in np.flatnonzero(pc.match_substring_regex(column, swallowed)):
                faults[int(rows[i])] = "a quotation mark is not closed, so the rows below are part of this one"
    return Cells(rows, columns, faults)
