"""Options that several commands take."""

import argparse
from collections.abc import Sequence
from typing import Any

from .._base.checks import check_count
from .._base.pictures import picture_format
from .._base.tolerance import check_tol
from .._tables.columns import Column
from .output import add_output_options


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading a table")
    group.add_argument("--encoding", help="of a text file, such as cp932 or cp1250 (default: detected)")
    group.add_argument(
        "--decimal", choices=(".", ","), metavar="{. or ,}", help="the decimal mark, where 1,234 is ambiguous"
    )
    group.add_argument("--sheet", help="of a workbook (default: the first with the right columns)")


def add_row_arguments(parser: argparse.ArgumentParser, columns: Sequence[Column]) -> None:
    parser.add_argument(
        "file", nargs="?", help="a CSV, TSV or xlsx table, or - for standard input; leave out for one part"
    )
    add_column_options(
        parser.add_argument_group("columns (an option stands in for a missing column or an empty cell)"), columns
    )
    add_output_options(parser)
    add_reading_options(parser)


def add_column_options(group: Any, columns: Sequence[Column]) -> None:
    for column in columns:
        flags = ["--" + column.name.replace("_", "-")]
        if len(column.name) == 1:
            flags.insert(0, "-" + column.name)
        default = "" if column.default is None else f" (default: {column.default})"
        kind = str if column.kind == "word" else float
        group.add_argument(*flags, dest=column.name, type=kind, metavar=column.kind.upper(), help=column.help + default)


def add_solver_options(parser: argparse.ArgumentParser, tol: float | None, told: str = "%(default)g") -> None:
    def tolerance(text: str) -> float:
        return check_tol(float(text))

    def thread_count(text: str) -> int:
        return check_count("threads", int(text), 1024)

    parser.add_argument("--tol", type=tolerance, default=tol, help=f"relative tolerance (default: {told})")
    parser.add_argument("--threads", type=thread_count, help="default: one for each processor")


def check_plot_option(options: argparse.Namespace) -> None:
    if options.plot:
        picture_format(options.plot)
        if options.file:
            raise ValueError("--plot draws one part, given by options, not a table")
