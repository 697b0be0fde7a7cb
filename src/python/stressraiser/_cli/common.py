"""Options, columns and output that the commands share."""

import argparse
import contextlib
import os
import re
import sys
from collections.abc import Collection, Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from .._cases import SHAPES
from .._files import replacing
from .._tables.columns import Column, squeezed

Arrays = Mapping[str, Any]

SHAPE = Column("shape", "word", ", ".join(SHAPES), ("geometry",))
LOAD = Column("load", "word", "tension, bending or torsion", ("loading", "load case", "load type"))
OUTER = Column(
    "D",
    "length",
    "outer diameter or width",
    ("outer diameter", "outer width", "major diameter", "gross width", "big d"),
)
NET = Column(
    "d", "length", "net diameter or width", ("net diameter", "net width", "minor diameter", "root diameter", "small d")
)
RADIUS = Column("r", "length", "root radius", ("rho", "ρ", "radius", "root radius", "notch radius", "fillet radius"))
ANGLE = Column(
    "angle",
    "angle",
    "a notch's full opening angle in degrees",
    ("opening angle", "notch angle", "groove angle", "omega", "ω", "theta", "θ"),
    60.0,
)
NU = Column("nu", "number", "Poisson's ratio", ("ν", "poisson", "poisson ratio", "poisson's ratio"), 0.3)
STRESS = Column("stress", "number", "nominal stress", ("nominal stress",), 1.0)
PART_COLUMNS = (SHAPE, LOAD, OUTER, NET, RADIUS, ANGLE, NU)


def note(message: str) -> None:
    print("stressraiser:", re.sub(r"[\x00-\x1f\x7f]", " ", message), file=sys.stderr)


def choose(name: str, word: str, choices: Collection[str]) -> str:
    """The choice that a word means, whatever its case and its spaces."""
    for choice in choices:
        if squeezed(choice) == squeezed(word.strip('"')):
            return choice
    fault = f"unknown {name} {word[:40]!r}" if word else f"{name} is empty"
    raise ValueError(f"{fault}: choose from {', '.join(choices)}")


def make_part(shape: str, values: Arrays) -> Any:
    kind = SHAPES[choose("shape", shape, SHAPES)]
    return kind(*(values[name] for name in kind._fields))


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading a table")
    group.add_argument("--encoding", help="of a text file, such as cp932 or cp1250 (default: detected)")
    group.add_argument(
        "--decimal", choices=(".", ","), metavar="{. or ,}", help="the decimal mark, where 1,234 is ambiguous"
    )
    group.add_argument("--sheet", help="of a workbook (default: the first with the right columns)")


def add_output_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("-o", "--output", help="write to this file, whole or not at all")
    parser.add_argument(
        "--format", choices=("table", "csv", "json", "xlsx"), help="default: by the output's name, else table"
    )


def check_not_input(target: str | None, source: str | None) -> None:
    if target and source and os.path.exists(target):
        same = os.path.samestat(os.stat(target), os.fstat(0)) if source == "-" else os.path.samefile(target, source)
        if same and os.path.isfile(target):
            raise ValueError(f"{target} is the input, which is never written over: choose another name")


@contextlib.contextmanager
def open_writer(options: argparse.Namespace, header: list[str], numeric: list[bool]) -> Iterator[Any]:
    from .._tables.writers import WRITERS

    suffix = Path(options.output or "").suffix.lower()[1:]
    kind = options.format or {"": "table", "txt": "table"}.get(suffix, suffix)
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
        yield writer
        writer.finish()
        stream.flush()


def write_record(options: argparse.Namespace, record: Mapping[str, float | int | str]) -> None:
    """One row of results."""
    import pyarrow as pa

    columns = [np.array([value]) if isinstance(value, float) else pa.array([str(value)]) for value in record.values()]
    with open_writer(options, list(record), [not isinstance(value, str) for value in record.values()]) as writer:
        writer.write(columns)
