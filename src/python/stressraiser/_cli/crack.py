"""K of cracks in plain bodies and at notches. With mm and MPa it is in MPa sqrt(mm), 31.6 times MPa sqrt(m)"""

import argparse
from typing import Any

import numpy as np

from .._base.checks import refuse
from .._tables.columns import Column
from .columns import NU, STRESS, Arrays, choose
from .crack_columns import add_crack_arguments, crack_columns, crack_sizes, make_crack
from .job import Answer, Job, solver_faults
from .options import add_solver_options, check_plot_option
from .output import note_units_of_k
from .rows import run_rows
from .sequences import read_profile

_COLUMNS = (
    STRESS._replace(
        help="extreme-fibre or nominal stress, or pressure", aliases=("pressure",),
        guesses=(*STRESS.aliases, *STRESS.guesses, "p", "internal pressure"),
    ),
    Column("phi", "angle", "the point of the front, in degrees", ("φ",), 90.0),
    NU,
)  # fmt: skip


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_crack_arguments(parser, _COLUMNS)
    add_solver_options(parser, 5e-3)
    methods = ("solver", "fitted", "formula", "irwin", "newman-raju", "isida", "mori")
    parser.add_argument("--method", choices=methods, default="solver", help="formula means fitted (default: solver)")
    parser.add_argument(
        "--stress-profile", metavar="TABLE", help="the columns y and stress, for the rows whose load is 'profile'"
    )
    parser.add_argument(
        "--plot", metavar="PICTURE", help="draw the solver's K along one crack's front (PNG, SVG or PDF)"
    )


def run(options: argparse.Namespace) -> int:
    from .._tables.units import Agreement
    from ..crack import sif

    check_plot_option(options)
    method = "fitted" if options.method == "formula" else options.method
    if method != "solver" and options.plot:
        raise ValueError("--plot needs --method solver")
    agreement = Agreement()
    profile = options.stress_profile and read_profile(options, options.stress_profile, agreement)
    if profile and not options.file and choose("load", options.load or "profile", ["profile"]):
        options.load = "profile"

    def needs(words: dict[str, str]) -> list[str]:
        return [*crack_sizes(words), "stress", "phi", *(["nu"] if method in ("solver", "fitted") else [])]

    def compute(words: dict[str, str], values: Arrays) -> Answer:
        cracks = make_crack(words, values)
        name = choose("load", words["load"], [*cracks._loads, "profile"] if profile else cracks._loads)
        load = profile if name == "profile" else name
        if method == "solver":
            return _solved(options, cracks, load, values)
        settings = {name: values[name] for name in ("stress", "phi", "nu")}
        return Answer({"K": sif(cracks, load, method=method, threads=options.threads, **settings)})

    columns, results = (*crack_columns(options), *_COLUMNS), ["K", "error"] if method == "solver" else ["K"]
    status = run_rows(options, Job(columns, results, compute, needs, cheap=method != "solver"), agreement)
    note_units_of_k(options)
    return status


def _solved(options: argparse.Namespace, cracks: Any, load: Any, values: Arrays) -> Answer:
    from .._base.pictures import detached_axes, save
    from ..crack import solve
    from ..crack._solution import intensity

    refuse(np.isinf(values["phi"]), "phi", values["phi"], "must be finite")
    stress, nu, tol = values["stress"], values["nu"], options.tol
    if options.plot:
        one = cracks._with([float(size[0]) for size in cracks._values])
        save(solve(one, load, stress=stress[0], nu=nu[0], tol=tol).plot(detached_axes()), options.plot)
    found = solve(cracks, load, stress=stress, nu=nu, tol=tol, threads=options.threads, progress=None)
    intensities = np.array(list(map(intensity, found._record, values["phi"])))
    outside = {
        int(i): f"phi must be from {found.phi_range[0][i]:.4g} to {found.phi_range[1][i]:.4g} on this front"
        for i in np.flatnonzero(np.isnan(intensities))
    }
    error = np.where(values["phi"] == 90, found.error, found.front_error)
    return Answer({"K": intensities, "error": error}, outside | solver_faults(found, tol))
