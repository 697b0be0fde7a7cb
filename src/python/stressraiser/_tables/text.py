"""The cells of a CSV or TSV file."""

import csv
import io
import itertools
import re
from collections import deque
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from .columns import Column, TableError
from .sources import HEADER_ROWS, OPEN_QUOTE, Cells, Source, best_header, cells_from_lists, contains

_BLOCK_BYTES = 1 << 20  # also the longest row


def text_source(path: Path, encoding: str, columns: Sequence[Column]) -> Source | None:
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
        if (best := best_header(rows, columns)).score:
            rank = best.score, not "".join(best.cells).startswith("#"), len(best.cells)
            candidates.append((rank, delimiter, best.cells, best.row + 1, lines[best.row]))
    if not candidates:
        return None
    _, delimiter, header, number, lines_used = max(candidates, key=lambda candidate: candidate[0])
    return Source(header, text_batches(path, encoding, delimiter, len(header), number, lines_used), delimiter)


def lone_source(path: Path, encoding: str, name: str, decimal: str | None) -> Source | None:
    """One number a line, under any heading or none. A comma may part two columns, so it must be declared a mark."""
    with path.open(encoding=encoding) as file:
        lines = [line.strip().strip('"') for line in file.read(_BLOCK_BYTES // 4).split("\n")[:HEADER_ROWS]]
    first = next((k for k, line in enumerate(lines) if re.match(r"(?i)[-+\u2212]?(\.?\d|(nan|inf)$)", line)), None)
    marks = r"[\s;|]" if decimal == "," else r"[\s;|,]"
    if first is None or any(re.search(marks, line) for line in lines[first:] if re.match(r"[-+.\d]", line)):
        return None
    return Source([name], text_batches(path, encoding, ";", 1, first, first), ";" if decimal == "," else ",")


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


def text_batches(
    path: Path, encoding: str, delimiter: str, width: int, header_row: int, header_lines: int
) -> Iterator[Cells]:
    ragged: deque[tuple[int, list[str]]] = deque()

    def set_aside(row: Any) -> str:
        ragged.append((header_row + row.number, _cells_of(row.text, delimiter)))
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


def _without_late_quotes(
    columns: list[Any], ragged: list[tuple[int, list[str]]], rows: Any, delimiter: str
) -> tuple[list[Any], list[tuple[int, list[str]]]]:
    """Arrow takes a quotation mark after a space as text. Where that has split a cell, the row is read again."""
    if not any(contains(column, b'"') for column in columns):
        return columns, ragged
    whole, split = r'^ +"((?:[^"]|"")*)" *$', np.zeros(len(columns[0]), bool)
    for column in columns:
        opened = pc.and_not(pc.match_substring_regex(column, r'^ +"'), pc.match_substring_regex(column, whole))
        split |= opened.to_numpy(zero_copy_only=False)
    numbers = np.setdiff1d(rows, [number for number, _ in ragged], assume_unique=True)
    for i in np.flatnonzero(split):
        cells = [column[i].as_py() for column in columns]
        line = delimiter.join(f'"{cell}"' if delimiter in cell and '"' not in cell else cell for cell in cells)
        ragged = [*ragged, (int(numbers[i]), _cells_of(line, delimiter))]
    unquoted = (pc.replace_substring(pc.replace_substring_regex(column, whole, r"\1"), '""', '"') for column in columns)
    columns = [
        pc.if_else(pc.match_substring_regex(old, whole), new, old) for old, new in zip(columns, unquoted, strict=True)
    ]
    return [column.filter(~split) for column in columns], ragged


def _cells_of(line: str, delimiter: str) -> list[str]:
    return next(csv.reader(io.StringIO(line, newline=""), delimiter=delimiter, skipinitialspace=True), [])


def _merged(columns: list[Any], ragged: list[tuple[int, list[str]]], rows: Any, delimiter: str) -> Cells:
    faults: dict[int, str] = {}
    columns, ragged = _without_late_quotes(columns, ragged, rows, delimiter)
    if ragged:
        extra = cells_from_lists(ragged, len(columns))
        order = np.argsort(np.concatenate([np.setdiff1d(rows, extra.rows, assume_unique=True), extra.rows]))
        columns = [pa.concat_arrays(pair).take(order) for pair in zip(columns, extra.columns, strict=True)]
        faults = extra.faults
    # A quotation mark that is not closed swallows whole rows.
    swallowed = rf"[\r\n](?:[^\r\n{delimiter}]*[{delimiter}]){{{min(max(len(columns) - 1, 1), 100)}}}"
    for column in columns:
        if contains(column, b"\r\n"):
            for i in np.flatnonzero(pc.match_substring_regex(column, swallowed)):
                faults[int(rows[i])] = OPEN_QUOTE
    return Cells(rows, columns, faults)
