"""the fatigue limit from a staircase test"""

import argparse
import functools
import math

from .._tables.columns import Column, TableError
from ..fatigue._outcomes import KNOWN_MARKS, read_column
from .options import add_reading_options
from .output import add_output_options, check_not_input, note, write_record

_RUN_OUT_HEADINGS = ("runout", "survived", "RO", "passed", "unbroken")
_COLUMNS = (
    Column(
        "amplitude", "number", "the level of the test", ("stress amplitude", "stress", "load", "level"),
        guesses=("Sa", "σa", "sigma a", "S", "σ", "sigma", "Fa", "alternating stress", "stress level"),
        signs="±",
    ),
    Column(
        "failed", "word", "each specimen's outcome",
        ("outcome", "result", "failure", "fracture", "broken", *_RUN_OUT_HEADINGS[:2]),
        guesses=("status", "fail", "test result", "pass/fail", *_RUN_OUT_HEADINGS[2:]), choices=tuple(KNOWN_MARKS),
    ),
)  # fmt: skip


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", help="a table with the columns amplitude and failed (or outcome, or runout), in test order"
    )
    parser.add_argument(
        "--method", choices=("brownlee", "dixon-mood", "likelihood"), default="brownlee", help="default: brownlee"
    )
    parser.add_argument("--step", type=float, help="the intended step, if the levels are only roughly even")
    parser.add_argument(
        "--scale", choices=("linear", "log"), help="on which the steps are equal (default: whichever fits)"
    )
    parser.add_argument("--confidence", type=float, default=0.95, help="default: 0.95")
    parser.add_argument("--plot", metavar="PICTURE", help="draw the sequence (PNG, SVG or PDF)")
    add_output_options(parser)
    add_reading_options(parser)


def run(options: argparse.Namespace) -> int:
    from .._base.pictures import detached_axes, plain_text, save
    from ..fatigue import staircase

    check_not_input(options.plot, options.file)
    (amplitudes,), failed, unit = read_specimens(options)
    result = staircase(
        amplitudes, failed, step=options.step, method=options.method, confidence=options.confidence, scale=options.scale
    )
    if result.scale == "log":
        note("the steps are equal on a logarithmic scale, so the mean is the geometric one")
    if options.plot:
        ax = result.plot(detached_axes())
        ax.set_ylabel(plain_text(f"amplitude, {unit}" if unit else "amplitude"))
        save(ax, options.plot)
    low, high = result.interval
    write_record(
        options,
        {
            "method": options.method,
            "specimens": len(failed),
            "mean": result.mean,
            "std": result.std,
            "low": low,
            "high": high,
        },
    )
    return 0


def read_specimens(options: argparse.Namespace, *others: Column) -> tuple[list[list[float]], list[bool], str | None]:
    """The amplitudes and the other columns, the outcomes, and the amplitudes' unit. A bad row stops them all."""
    from .._tables.reader import ReadOptions, open_table
    from ..fatigue._staircase import MOST_SPECIMENS

    numbers = {column.name: list[float]() for column in (_COLUMNS[0], *others)}
    columns, marks, places = (*_COLUMNS, *others), [], []
    with open_table(
        options.file, columns, ReadOptions(options.encoding, options.decimal, options.sheet), functools.cache(note)
    ) as table:
        for column in columns:
            if column.name not in table.found:
                raise TableError(f"no column {column.name} (or {', '.join(column.aliases)})")
        for rows in table.batches:
            for i, word in enumerate(rows.values["failed"].to_pylist()):
                faults = [own[i] for own in (rows.faults, *rows.cell_faults.values()) if i in own]
                faults += [
                    f"{name} must be a positive number" for name in numbers if not 0 < rows.values[name][i] < math.inf
                ]
                if faults:
                    raise TableError(f"row {rows.numbers[i]}: {faults[0]}")
                for name, values in numbers.items():
                    values.append(rows.values[name][i])
                marks.append(word)
                places.append(f"in row {rows.numbers[i]}")
            if len(marks) > MOST_SPECIMENS:
                raise TableError(f"over {MOST_SPECIMENS:,} specimens, which is the limit")
    failed, reading = read_column(marks, places, table.found["failed"].spelling in _RUN_OUT_HEADINGS)
    if reading:
        note(reading)
    return list(numbers.values()), failed, table.found["amplitude"].unit
