"""Where results and messages go."""

import argparse
import contextlib
import errno
import os
import re
import sys
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from .._base.files import replacing

FORMATS = ("table", "csv", "excel-csv", "json", "xlsx")


def note(message: str) -> None:
    print("stressraiser:", re.sub(r"[\x00-\x1f\x7f]", " ", message), file=sys.stderr)


def add_output_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("-o", "--output", help="write to this file, whole or not at all")
    parser.add_argument(
        "--format", choices=FORMATS, help="default: by the output's name, else table. excel-csv keeps accents in Excel"
    )


def check_not_input(target: str | None, source: str | None) -> None:
    if target and source and os.path.exists(target):
        same = os.path.samestat(os.stat(target), os.fstat(0)) if source == "-" else os.path.samefile(target, source)
        if same and os.path.isfile(target):
            raise ValueError(f"{target} is the input, which is never written over: choose another name")


def _format_of(options: argparse.Namespace) -> str:
    suffix = Path(options.output or "").suffix.lower()[1:]
    return options.format or {"": "table", "txt": "table"}.get(suffix, suffix)


def note_units_of_k(options: argparse.Namespace) -> None:
    """Beside a table that a person reads."""
    if _format_of(options) == "table":
        note("with mm and MPa, K is in MPa sqrt(mm): 31.6 times the figure in MPa sqrt(m)")


@contextlib.contextmanager
def open_writer(options: argparse.Namespace, header: list[str], numeric: list[bool]) -> Iterator[Any]:
    from .._tables.writers import WRITERS

    kind = _format_of(options)
    if kind not in WRITERS:
        raise ValueError(
            f"cannot tell the format of {options.output}: end it in .csv, .json, .xlsx or .txt, or give --format"
        )
    if kind == "xlsx" and not options.output:
        raise ValueError("a workbook needs a file: give --output")
    check_not_input(options.output, options.file)
    with contextlib.ExitStack() as stack:
        stream = sys.stdout.buffer
        if options.output:
            stream = stack.enter_context(stack.enter_context(replacing(options.output)).open("wb"))
        writer = WRITERS[kind](stream, header, numeric)
        try:
            yield writer
            writer.finish()
            stream.flush()
        except OSError as error:
            if os.name == "nt" and error.errno == errno.EINVAL and not (options.output or error.filename):
                raise BrokenPipeError from None  # as Windows reports it
            raise


def write_record(options: argparse.Namespace, record: Mapping[str, float | int | str]) -> None:
    write_records(options, [record])


def write_records(options: argparse.Namespace, records: Sequence[Mapping[str, Any]]) -> None:
    import pyarrow as pa

    columns = [[record[name] for record in records] for name in records[0]]
    with open_writer(options, list(records[0]), [not isinstance(own[0], str) for own in columns]) as writer:
        writer.write([np.array(own) if isinstance(own[0], float) else pa.array(map(str, own)) for own in columns])
