"""a design chart of Kt against r/d"""

import argparse

from .._cases import SHAPES
from .._geometry import LOADS
from .._kt import METHODS
from .columns import PART_COLUMNS, choose, make_part
from .options import add_column_options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_column_options(parser.add_argument_group("the case; give D, d and r to mark a part"), PART_COLUMNS)
    parser.add_argument("-o", "--output", required=True, help="a PNG, SVG or PDF file")
    parser.add_argument("--ratios", type=float, nargs="+", metavar="D/d", help="one for each curve")
    parser.add_argument("--method", choices=METHODS, default="fitted", help="default: fitted")
    parser.add_argument("--title")


def run(options: argparse.Namespace) -> int:
    from .._chart import RATIOS, chart

    shape, load = SHAPES[choose("shape", options.shape or "", SHAPES)], choose("load", options.load or "", LOADS)
    given = [size is not None for size in (options.D, options.d, options.r)]
    if any(given):
        if not all(given):
            raise ValueError("to mark a part, give all of -D, -d and -r")
        shape = make_part(options.shape, vars(options) | {"angle": 60.0 if options.angle is None else options.angle})
    chart(
        shape, load, ratios=options.ratios or RATIOS, angle=options.angle, nu=0.3 if options.nu is None else options.nu,
        method=options.method, title=options.title, path=options.output,
    )  # fmt: skip
    return 0
