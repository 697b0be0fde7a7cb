"""intensities of sharp notches, and toughness from fracture loads"""

import argparse

import numpy as np

from .._base.checks import refuse
from .._outline.drawing import LOADS
from .._shapes import NAMED
from .._shapes.kinds import Sharpens
from .._tables.columns import Column
from .columns import LOAD, NU, STRESS, Arrays, choose, make_part, part_needs, shape_class, shape_columns
from .job import Answer, Job, solver_faults
from .options import add_row_arguments, add_solver_options
from .rows import run_rows

_SHAPE_COLUMNS = tuple(
    column._replace(default=0.0, help="must be 0") if column.name == "r" else column
    for column in (*shape_columns(kind for kind in NAMED.values() if issubclass(kind, Sharpens)), NU)
)
_INTENSITY_COLUMNS = (LOAD, STRESS, Column("tilt", "angle", "of the notch, in degrees", (), 0.0))
_FRACTURE_COLUMNS = (
    Column("force", "number", "at fracture, for --toughness", ("fracture load", "fracture force")),
    Column("thickness", "length", "of a plate, for --toughness"),
    Column("eccentricity", "length", "of the force, towards the notch, for --toughness", (), 0.0),
)


def _sharp_needs(words: dict[str, str]) -> list[str]:
    choose("shape", words["shape"], _SHAPE_COLUMNS[0].choices)
    return part_needs(words)


def _intensity_needs(words: dict[str, str]) -> list[str]:
    return [*_sharp_needs(words), "stress", "tilt"]


def _fracture_needs(words: dict[str, str]) -> list[str]:
    needs = [*_sharp_needs(words), "force", "eccentricity"]
    return needs if shape_class(words["shape"])._round else [*needs, "thickness"]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_row_arguments(parser, _SHAPE_COLUMNS + _INTENSITY_COLUMNS + _FRACTURE_COLUMNS)
    add_solver_options(parser, 1e-4)
    parser.add_argument("--toughness", action="store_true", help="give K1 at each row's fracture force")


def run(options: argparse.Namespace) -> int:
    from .. import corner
    from ..corner._strength import intensity_per_force

    def intensities(words: dict[str, str], values: Arrays) -> Answer:
        part, load = make_part(words["shape"], values), choose("load", words["load"], LOADS)
        found = corner.solve(
            part,
            load,
            stress=values["stress"],
            tilt=values["tilt"],
            nu=values["nu"],
            tol=options.tol,
            threads=options.threads,
            progress=None,
        )
        powers = corner.exponents(getattr(part, "angle", 90.0))
        results = {"K1": found.K1, "K2": found.K2, "K3": found.K3, "error": found.error}
        return Answer(
            results | {f"lambda{k}": power for k, power in enumerate(powers, 1)}, solver_faults(found, options.tol)
        )

    def toughness(words: dict[str, str], values: Arrays) -> Answer:
        part = make_part(words["shape"], values)
        refuse(
            (values["force"] <= 0) | np.isinf(values["force"]), "force", values["force"], "must be positive and finite"
        )
        thickness = None if part._round else values["thickness"]
        per_force, solves = intensity_per_force(
            part, thickness, values["eccentricity"], values["nu"], options.tol, options.threads
        )
        results = {
            "toughness": values["force"] * per_force,
            "lambda1": corner.exponents(getattr(part, "angle", 90.0))[0],
        }
        return Answer(results, {i: fault for found in solves for i, fault in solver_faults(found, options.tol).items()})

    for column in _INTENSITY_COLUMNS if options.toughness else _FRACTURE_COLUMNS:
        if getattr(options, column.name) is not None:
            raise ValueError(f"--{column.name} {'does not go with' if options.toughness else 'needs'} --toughness")
    if options.toughness:
        return run_rows(
            options, Job(_SHAPE_COLUMNS + _FRACTURE_COLUMNS, ("toughness", "lambda1"), toughness, _fracture_needs)
        )
    names = "K1", "K2", "K3", "lambda1", "lambda2", "lambda3", "error"
    return run_rows(options, Job(_SHAPE_COLUMNS + _INTENSITY_COLUMNS, names, intensities, _intensity_needs))
