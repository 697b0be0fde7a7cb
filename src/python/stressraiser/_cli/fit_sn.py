"""the limit, slope, knee and scatter of fatigue tests with run-outs"""

import argparse

from .._tables.columns import Column, Dimension
from .options import add_reading_options
from .output import add_output_options, check_not_input, write_records
from .staircase import read_specimens

_CYCLES = Column(
    "cycles", "number", "to failure, or until the test was stopped", ("life", "cycles to failure", "load cycles"),
    guesses=("N", "Nf"), quantity=Dimension.COUNT,
)  # fmt: skip


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", help="a table with the columns amplitude, cycles and failed (or outcome, or runout)")
    parser.add_argument("--confidence", type=float, default=0.95, help="default: 0.95")
    parser.add_argument("--plot", metavar="PICTURE", help="draw the tests and the curve (PNG, SVG or PDF)")
    add_output_options(parser)
    add_reading_options(parser)


def run(options: argparse.Namespace) -> int:
    from .._base.pictures import detached_axes, plain_text, save
    from ..fatigue import fit_sn

    check_not_input(options.plot, options.file)
    (amplitudes, cycles), failed, unit = read_specimens(options, _CYCLES)
    fit = fit_sn(amplitudes, cycles, failed, confidence=options.confidence)
    if options.plot:
        ax = fit.plot(detached_axes())
        ax.set_ylabel(plain_text(f"amplitude, {unit}" if unit else "amplitude"))
        save(ax, options.plot)
    records = [
        {"quantity": name, "value": getattr(fit, name), "low": float(low), "high": float(high)}
        for name, (low, high) in fit.intervals.items()
    ]
    write_records(options, records)
    return 0
