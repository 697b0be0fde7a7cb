"""a design chart of Kt against r/d"""

import argparse

from .._formulas.shipped import METHODS
from .._outline.drawing import LOADS
from .._plots.chart import RATIOS, chart
from .columns import PART_COLUMNS, choose, shape_class
from .options import add_column_options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_column_options(parser.add_argument_group("the case; give its sizes to mark a part"), PART_COLUMNS)
    parser.add_argument("-o", "--output", required=True, help="a PNG, SVG or PDF file")
    parser.add_argument("--ratios", type=float, nargs="+", metavar="D/d", help="one for each curve")
    parser.add_argument("--method", choices=METHODS, default="fitted", help="default: fitted")
    parser.add_argument("--title")


def run(options: argparse.Namespace) -> int:
    shape, load = shape_class(options.shape or ""), choose("load", options.load or "", LOADS)
    given = {c.name: getattr(options, c.name) for c in PART_COLUMNS[2:-1] if getattr(options, c.name) is not None}
    if foreign := given.keys() - shape._fields:
        raise ValueError(f"{shape._name} has no {', '.join(sorted(foreign))}")
    needed = [name for name in shape._fields if name not in shape._defaults()]
    if given.keys() & needed:
        if not given.keys() >= set(needed):
            raise ValueError(f"to mark a part, give all of {', '.join('-' * min(len(n), 2) + n for n in needed)}")
        shape = shape(**given)
    chart(
        shape, load, ratios=options.ratios or RATIOS, angle=options.angle, nu=0.3 if options.nu is None else options.nu,
        method=options.method, title=options.title, path=options.output,
    )  # fmt: skip
    return 0
