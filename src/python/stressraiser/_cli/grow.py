"""the cycles from a flaw to fracture, for a table of cracks or a TOML description"""

import argparse
from typing import Any

import numpy as np

from .._base.pictures import detached_axes, picture_format, save
from . import grow_options
from .columns import Arrays, choose
from .crack_columns import crack_columns, crack_sizes, make_crack
from .job import Answer, Job
from .output import check_not_input
from .rows import run_rows
from .sequences import read_history, read_profile, read_rates

add_arguments = grow_options.add_arguments
_RESULTS = ("cycles", "final_depth", "final_half_length", "reason")
_PICTURES = ("plot", "plot_fronts")


def run(options: argparse.Namespace) -> int:
    from ..growth import grow
    from ..growth._laws import LAWS
    from ..growth._lives import REASONS

    _prepare(options)
    shared = _shared(options)
    rates = read_rates(options, options.law_table) if options.law_table else []
    loading = ["scale"] if options.history else ["stress_range", "ratio"]
    own = [*loading, *["residual"] * ("residual" not in shared), *(column.name for column in grow_options.ENDS)]

    def law_of(words: dict[str, str]) -> tuple[Any, list[str]]:
        name = choose("law", words["law"], LAWS)
        if name == "table" and not rates:
            raise ValueError("the law 'table' needs --law-table")
        return LAWS[name], [constant for constant in LAWS[name]._names() if (name, constant) != ("table", "C")]

    def needs(words: dict[str, str]) -> list[str]:
        return [*crack_sizes(words), *own, *law_of(words)[1], "nu"]

    def compute(words: dict[str, str], values: Arrays) -> Answer:
        results = {name: np.empty(len(values["nu"])) for name in _RESULTS}
        kind, constants = law_of(words)
        cracks = make_crack(words, values)
        load = choose("load", words["load"], cracks._loads)
        kind(*rates * (kind is LAWS["table"]), **{name: values[name] for name in constants})  # to name the bad rows
        for nu in np.unique(values["nu"]):
            rows = 0 if not options.file else slice(None) if np.ptp(values["nu"]) == 0 else values["nu"] == nu
            some = {name: _alike(column[rows]) for name, column in values.items()}
            law = kind(
                *rates * (kind is LAWS["table"]), **{n: some[n] for n in constants}, length_unit=options.law_unit
            )
            given = {name: values[name][rows] for name in own if name != "residual" or np.any(some[name])}
            found = grow(make_crack(words, some), load, law, nu=nu, **given, **shared)
            codes = sum(code * (found.reason == reason) for code, reason in enumerate(REASONS))
            for name, column in zip(_RESULTS, (found.cycles, found.depth, found.half_length, codes), strict=True):
                results[name][rows] = column
        for name in (name for name in _PICTURES if getattr(options, name)):
            save(getattr(found, name)(detached_axes()), getattr(options, name))
        return Answer(results)

    columns = (*crack_columns(options), *grow_options.COLUMNS)
    return run_rows(options, Job(columns, _RESULTS, compute, needs, coded={"reason": REASONS}))


def _alike(column: Any) -> Any:
    """One number for equal ones, which spares a notch a formula over its sizes."""
    return float(np.ravel(column)[0]) if np.ptp(np.nan_to_num(column)) == 0 else column


def _prepare(options: argparse.Namespace) -> None:
    pictures = [getattr(options, name) for name in _PICTURES if getattr(options, name)]
    for target in (options.output, *pictures):
        check_not_input(target, options.file)
    if (options.file or "").lower().endswith(".toml"):
        grow_options.take_description(options)
        options.file = None
    for picture in pictures:
        picture_format(picture)
        if options.file:
            raise ValueError("a picture shows one crack, given by options or a description, not a table")
    if options.law is None and options.law_table:
        options.law = "table"
    for one, other in (("history", "stress_range"), ("history", "ratio"), ("residual_profile", "residual")):
        if getattr(options, one) and getattr(options, other) is not None:
            raise ValueError(f"give either {one} or {other}")
    for one, needed in (("scale", "history"), ("yield_stress", "history"), ("shut_off", "yield_stress")):
        if getattr(options, one) is not None and getattr(options, needed) is None:
            raise ValueError(f"{one} needs {needed}")
    if (options.length_unit is None) != (options.law_unit is None):
        raise ValueError("give the units of length of both the sizes and the law, or of neither if they are the same")


def _shared(options: argparse.Namespace) -> dict[str, Any]:
    """The arguments of `grow` that serve every row."""
    from ..growth import Willenborg
    from ..growth._rainflow import Block

    shared = {"length_unit": options.length_unit, "threads": options.threads, "tol": options.tol}
    if options.surface_factor is not None:
        shared["surface_factor"] = options.surface_factor
    if options.history:
        shared["history"] = Block(read_history(options, options.history))
    if options.residual_profile:
        shared["residual"] = read_profile(options, options.residual_profile)
    if options.yield_stress is not None:
        shared["retardation"] = Willenborg(options.yield_stress, *[options.shut_off] * (options.shut_off is not None))
    return shared
