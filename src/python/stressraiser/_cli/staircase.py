"""the fatigue limit from a staircase test"""

import argparse
import math

from .._tables.columns import Column, TableError
from .options import add_reading_options
from .output import add_output_options, check_not_input, note, write_record

_RUN_OUT_HEADINGS = ("runout", "survived")
_COLUMNS = (
    Column("amplitude", "number", "", ("stress amplitude", "stress", "load", "level")),
    Column("failed", "word", "", ("outcome", "result", "failure", "fracture", "broken", *_RUN_OUT_HEADINGS)),
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", help="a table with the columns amplitude and failed (or outcome, or runout), in test order"
    )
    parser.add_argument(
        "--method", choices=("brownlee", "dixon-mood", "likelihood"), default="brownlee", help="default: brownlee"
    )
    parser.add_argument("--step", type=float, help="the intended step, if the levels are only roughly even")
    parser.add_argument("--confidence", type=float, default=0.95, help="default: 0.95")
    parser.add_argument("--plot", metavar="PICTURE", help="draw the sequence (PNG, SVG or PDF)")
    add_output_options(parser)
    add_reading_options(parser)


def run(options: argparse.Namespace) -> int:
    from .._plotting import detached_axes, save
    from ..fatigue import staircase

    check_not_input(options.plot, options.file)
    amplitudes, failed = _read(options)
    result = staircase(amplitudes, failed, step=options.step, method=options.method, confidence=options.confidence)
    if options.plot:
        save(result.plot(detached_axes()), options.plot)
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


def _read(options: argparse.Namespace) -> tuple[list[float], list[bool]]:
    """A staircase is one sequence, so a bad row stops it."""
    from .._tables.reader import Reading, open_table
    from ..fatigue._staircase import MOST_SPECIMENS, names_outcome, read_outcome

    amplitudes, failed = [], []
    with open_table(options.file, _COLUMNS, Reading(options.encoding, options.decimal, options.sheet), note) as table:
        for column in _COLUMNS:
            if column.name not in table.found:
                raise TableError(f"no column {column.name} (or {', '.join(column.aliases)})")
        inverted = table.found["failed"].spelling in _RUN_OUT_HEADINGS
        for rows in table.batches:
            for i, (amplitude, word) in enumerate(
                zip(rows.values["amplitude"], rows.values["failed"].to_pylist(), strict=True)
            ):
                if i in rows.faults or not 0 < amplitude < math.inf:
                    raise TableError(
                        f"row {rows.numbers[i]}: {rows.faults.get(i, 'amplitude must be a positive number')}"
                    )
                amplitudes.append(amplitude)
                failed.append(read_outcome(word, f"in row {rows.numbers[i]}") != (inverted and not names_outcome(word)))
            if len(failed) > MOST_SPECIMENS:
                raise TableError(f"over {MOST_SPECIMENS:,} specimens, which is the limit")
    return amplitudes, failed
