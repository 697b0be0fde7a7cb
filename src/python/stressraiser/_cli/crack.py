"""K of elliptical cracks in plates, bars and pipes"""

import argparse
import math

import numpy as np

from .._checks import refuse
from .._tables.columns import Column
from .columns import NU, STRESS, Arrays, choose
from .job import Answer, Job, require, solver_faults
from .options import add_row_arguments, add_solver_options, check_plot_option
from .rows import run_rows

_BODIES = {
    "embedded": "Embedded", "plate": "Plate", "bar": "Bar", "bar-embedded": "BarEmbedded",
    "pipe-circumferential": "PipeCircumferential", "pipe-axial": "PipeAxial",
}  # fmt: skip
_COLUMNS = (
    Column("body", "word", ", ".join(_BODIES), ("shape",)),
    Column("load", "word", "tension, bending, three-point, four-point, pressure or sealed-pressure"),
    Column("depth", "length", "the semi-axis towards phi = 90", ("crack depth",)),
    Column("half_length", "length", "the other semi-axis"),
    Column("thickness", "length", "of a plate (inf for a half-space) or a pipe's wall", ("wall thickness",)),
    Column("width", "length", "of a plate", (), math.inf),
    Column("diameter", "length", "of a bar"),
    Column("offset", "length", "of an embedded crack from the bar's axis"),
    Column("inner_radius", "length", "of a pipe"),
    STRESS._replace(help="extreme-fibre stress, or pressure", aliases=("pressure",)),
    Column("phi", "angle", "the point of the front, in degrees", ("φ",), 90.0),
    NU,
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_row_arguments(parser, _COLUMNS)
    add_solver_options(parser, 5e-3)
    methods = ("solver", "formula", "irwin", "newman-raju", "isida", "mori")
    parser.add_argument(
        "--method", choices=methods, default="solver", help="formula takes the first that applies (default: solver)"
    )
    parser.add_argument(
        "--plot", metavar="PICTURE", help="draw the solver's K along one crack's front (PNG, SVG or PDF)"
    )


def run(options: argparse.Namespace) -> int:
    from .. import crack
    from .._plotting import detached_axes, save
    from ..crack._solution import intensity

    check_plot_option(options)
    by_formula = options.method != "solver"
    if by_formula and options.plot:
        raise ValueError("--plot needs --method solver")

    def compute(words: dict[str, str], values: Arrays) -> Answer:
        kind = getattr(crack, _BODIES[choose("body", words["body"], _BODIES)])
        cracks, load = (
            kind(*(require(values, name) for name in kind._fields)),
            choose("load", words["load"], kind._loads),
        )
        if by_formula:
            method = None if options.method == "formula" else options.method
            return Answer({"K": crack.sif(cracks, load, stress=values["stress"], phi=values["phi"], method=method)})
        refuse(np.isinf(values["phi"]), "phi", values["phi"], "must be finite")
        if options.plot:
            one = kind(*(size[0] for size in cracks._values))
            save(
                crack.solve(one, load, stress=values["stress"][0], nu=values["nu"][0], tol=options.tol).plot(
                    detached_axes()
                ),
                options.plot,
            )
        found = crack.solve(
            cracks,
            load,
            stress=values["stress"],
            nu=values["nu"],
            tol=options.tol,
            threads=options.threads,
            progress=None,
        )
        intensities = np.array(list(map(intensity, found._record, values["phi"])))
        outside = {
            int(i): f"phi must be from {found.phi_range[0][i]:.4g} to {found.phi_range[1][i]:.4g} on this front"
            for i in np.flatnonzero(np.isnan(intensities))
        }
        error = np.where(values["phi"] == 90, found.error, found.front_error)
        return Answer({"K": intensities, "error": error}, outside | solver_faults(found, options.tol))

    optional = "thickness", "diameter", "offset", "inner_radius"
    return run_rows(options, Job(_COLUMNS, ["K"] if by_formula else ["K", "error"], compute, optional, by_formula))
