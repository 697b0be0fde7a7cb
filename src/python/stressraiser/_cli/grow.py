"""the cycles from a flaw to fracture, for a table of cracks or a TOML description"""

import argparse
import functools
from collections.abc import Callable
from typing import Any

import numpy as np

from .._base.pictures import detached_axes, picture_format, save
from .._base.words import squeezed
from .._tables.columns import Dimension
from . import grow_options
from .columns import Arrays, choose
from .crack_columns import crack_columns, crack_sizes, make_crack
from .job import Answer, Job
from .output import check_not_input
from .rows import run_rows
from .sequences import check_reverses, read_history, read_intensities, read_profile, read_rates

add_arguments = grow_options.add_arguments
_RESULTS = ("cycles", "final_depth", "final_half_length", "reason")
_PICTURES = ("plot", "plot_fronts")
_NEEDS = {
    "scale": "history",
    "channel": "history",
    "skip_gaps": "history",
    "yield_stress": "history",
    "shut_off": "yield_stress",
    "zone": "yield_stress",
    "convention": "law_table",
}


def run(options: argparse.Namespace) -> int:
    from .._tables.units import Agreement
    from ..growth._lives import REASONS

    _prepare(options)
    agreement = Agreement(options.length_unit, options.law_unit, has_law=True)
    grower = _Grower(options, agreement)
    columns = (*crack_columns(options), *grow_options.COLUMNS)
    return run_rows(options, Job(columns, _RESULTS, grower.compute, grower.needs, coded={"reason": REASONS}), agreement)


class _Grower:
    """What the options and their files say for every row."""

    def __init__(self, options: argparse.Namespace, agreement: Any) -> None:
        self.options, self.agreement, self.shared = options, agreement, _shared(options, agreement)
        self.rates = read_rates(options, options.law_table, agreement) if options.law_table else []
        self.k_table = read_intensities(options, options.k_table, agreement) if options.k_table else []
        self.history = read_history(options, options.history) if options.history else None
        self.block = functools.cache(self._block)
        if self.history and squeezed(options.load or "") != "rotatingbending":
            check_reverses(self.history, options.history)
        # The columns that go to `grow` under their own names.
        self.passed = ["scale"] if self.history else ["stress_range", "ratio"]
        self.passed += [] if options.residual_profile else ["residual"]
        self.passed += [column.name for column in grow_options.ENDS]

    def _block(self, rotates: bool) -> Any:
        from ..growth._block import Block

        return self.history and Block(self.history.columns[0], rotates)

    def _law(self, words: dict[str, str]) -> tuple[Callable[..., Any], list[str]]:
        """What makes the law from its constants, and their names."""
        from ..growth._laws import CONVENTIONS, LAWS

        name, options = choose("law", words["law"], LAWS), self.options
        make = functools.partial(LAWS[name], length_unit=options.law_unit, full_range=options.full_range)
        if name != "table":
            return make, LAWS[name]._names()
        if not self.rates:
            raise ValueError("the law 'table' needs --law-table")
        convention = options.convention and choose("convention", options.convention, CONVENTIONS)
        constants = [constant for constant in LAWS[name]._names() if constant != "C"]
        return functools.partial(make, *self.rates, convention=convention), constants

    def needs(self, words: dict[str, str]) -> list[str]:
        return [*crack_sizes(words), *self.passed, *self._law(words)[1], "nu"]

    def compute(self, words: dict[str, str], values: Arrays) -> Answer:
        from ..growth import grow
        from ..growth._lives import REASONS
        from ..growth._rotating import ROTATING

        options, results = self.options, {name: np.empty(len(values["nu"])) for name in _RESULTS}
        make_law, constants = self._law(words)
        load = choose("load", words["load"], [*make_crack(words, values, self.k_table)._loads, ROTATING])
        make_law(**{name: values[name] for name in constants})  # to name the bad rows
        if self.history and np.any(values["scale"] == 1):
            self.agreement.claim(
                Dimension.STRESS, self.history.units.get("stress", ""), f"{options.history}, with no scale,"
            )
        for nu in np.unique(values["nu"]):
            rows = 0 if not options.file else slice(None) if np.ptp(values["nu"]) == 0 else values["nu"] == nu
            some = {name: _alike(column[rows]) for name, column in values.items()}
            law = make_law(**{name: some[name] for name in constants})
            given = {name: values[name][rows] for name in self.passed if name != "residual" or np.any(some[name])}
            if load == ROTATING and "ratio" in given:  # whose default is not for this load
                given["ratio"] = np.where(given["ratio"] == 0, -1.0, given["ratio"])
            cracks = make_crack(words, some, self.k_table)
            found = grow(cracks, load, law, nu=nu, history=self.block(load == ROTATING), **given, **self.shared)
            codes = np.select([found.reason == reason for reason in REASONS], range(len(REASONS)))
            for name, column in zip(_RESULTS, (found.cycles, found.depth, found.half_length, codes), strict=True):
                results[name][rows] = column
        for name in (name for name in _PICTURES if getattr(options, name)):
            save(getattr(found, name)(detached_axes()), getattr(options, name))
        return Answer(results)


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
    if options.k_table and options.body is None and options.shape is None:
        options.body, options.load = "tabulated", options.load or "table"
    if options.k_table and squeezed(options.body or "") != "tabulated":
        raise ValueError("give either k_table, or a body or a shape")
    for one, other in (("history", "stress_range"), ("history", "ratio"), ("residual_profile", "residual")):
        if getattr(options, one) and getattr(options, other) is not None:
            raise ValueError(f"give either {one} or {other}")
    for one, needed in _NEEDS.items():
        if getattr(options, one) is not None and getattr(options, needed) is None:
            raise ValueError(f"{one} needs {needed}")
    if (options.length_unit is None) != (options.law_unit is None):
        raise ValueError("give the units of length of both the sizes and the law, or of neither if they are the same")


def _shared(options: argparse.Namespace, agreement: Any) -> dict[str, Any]:
    """The arguments of `grow` that serve every row."""
    from ..growth import Willenborg

    shared = {"length_unit": options.length_unit, "threads": options.threads, "tol": options.tol}
    if options.surface_factor is not None:
        shared["surface_factor"] = options.surface_factor
    if options.residual_profile:
        shared["residual"] = read_profile(options, options.residual_profile, agreement)
    if options.yield_stress is not None:
        given = {} if options.shut_off is None else {"shut_off": options.shut_off}
        alpha = grow_options.ZONES[choose("zone", options.zone or "plane-stress", grow_options.ZONES)]
        shared["retardation"] = Willenborg(options.yield_stress, alpha=alpha, **given)
    return shared
