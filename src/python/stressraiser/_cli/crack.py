"""K of elliptical cracks in plates, bars and pipes"""

import argparse
import math
from typing import Any

import numpy as np

from .._base.checks import refuse
from .._tables.columns import DIAMETER_SIGNS, Column
from .columns import LOAD, NU, STRESS, Arrays, choose
from .job import Answer, Job, solver_faults
from .options import add_row_arguments, add_solver_options, check_plot_option
from .rows import run_rows

_BODIES = {
    "embedded": "Embedded", "plate": "Plate", "bar": "Bar", "bar-embedded": "BarEmbedded",
    "pipe-circumferential": "PipeCircumferential", "pipe-axial": "PipeAxial",
}  # fmt: skip
_LOADS = ("tension", "bending", "three-point", "four-point", "pressure", "sealed-pressure")
_COLUMNS = (
    Column("body", "word", ", ".join(_BODIES), ("shape",), choices=tuple(_BODIES)),
    Column("load", "word", ", ".join(_LOADS), guesses=LOAD.aliases, choices=_LOADS),
    Column("depth", "length", "the semi-axis towards phi = 90", ("crack depth",), guesses=("a",)),
    Column("half_length", "length", "the other semi-axis", guesses=("c", "crack half length", "half crack length")),
    Column(
        "thickness", "length", "of a plate (inf for a half-space) or a pipe's wall", ("wall thickness",),
        guesses=("t", "plate thickness"),
    ),
    Column("width", "length", "the full width of a plate", (), math.inf, ("W", "w", "plate width", "full width")),
    Column("diameter", "length", "of a bar", guesses=("D", "d", "bar diameter"), signs=DIAMETER_SIGNS),
    Column("offset", "length", "of an embedded crack from the bar's axis"),
    Column("inner_radius", "length", "of a pipe", guesses=("Ri", "inside radius", "bore radius"), signs="Rr"),
    STRESS._replace(
        help="extreme-fibre stress, or pressure", aliases=("pressure",),
        guesses=(*STRESS.aliases, *STRESS.guesses, "p", "internal pressure"),
    ),
    Column("phi", "angle", "the point of the front, in degrees", ("φ",), 90.0),
    NU,
)  # fmt: skip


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
    from .._base.pictures import detached_axes, save
    from ..crack._solution import intensity

    check_plot_option(options)
    by_formula = options.method != "solver"
    if by_formula and options.plot:
        raise ValueError("--plot needs --method solver")

    def body_of(words: dict[str, str]) -> Any:
        return getattr(crack, _BODIES[choose("body", words["body"], _BODIES)])

    def needs(words: dict[str, str]) -> list[str]:
        return [*body_of(words)._fields, "stress", "phi", *["nu"] * (not by_formula)]

    def compute(words: dict[str, str], values: Arrays) -> Answer:
        kind = body_of(words)
        cracks, load = (
            kind(*(values[name] for name in kind._fields)),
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

    return run_rows(options, Job(_COLUMNS, ["K"] if by_formula else ["K", "error"], compute, needs, by_formula))
