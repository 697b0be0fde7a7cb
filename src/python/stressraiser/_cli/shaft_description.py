"""The tables of a check's description that make a shaft on its bearings. docs/shaft.md gives the format."""

import dataclasses
import itertools
from collections.abc import Iterator, Mapping
from typing import TypeVar

from .. import shaft
from .._base.checks import check_number
from .._verdict.fittings import Fitting
from .toml_files import Table, section, tables

Made = TypeVar("Made")
FITTINGS: dict[str, type[Fitting]] = {
    "circlip": shaft.Circlip,
    "relief-groove": shaft.ReliefGroove,
    "keyway": shaft.Keyway,
    "cross-hole": shaft.CrossHole,
    "keyed-hub": shaft.KeyedHub,
    "press-fit": shaft.PressFit,
    "spline": shaft.Spline,
}
_LOADS = {"gear": shaft.Gear, "pulley": shaft.Pulley, "force": shaft.Force, "torque": shaft.Torque}
SHAFT_TABLES = ("shaft", "bearing", *_LOADS, "mass", "limit")
_PLACE = "x", "step", "offset"
_LIMITS = {"max_slope": "slope", "max_deflection": "deflection"}
_MASS = "mass", "inertia"
_OF_SHAFT, _OF_CYCLE = ("rpm", "modulus", "density", "shear", "gravity"), ("ratio", "peak")


class Steps:
    """Finds the x of whatever is placed by the number of its step."""

    def __init__(self, steps: list[list[float]]) -> None:
        self.steps = steps
        self.ends = list(itertools.accumulate((step[0] for step in steps), initial=0.0))

    def _number(self, table: Table, where: str) -> int:
        number = table["step"]
        if not self.steps:
            raise ValueError(f"{where} names a step, but [part] has no steps: give its x")
        if not isinstance(number, int) or not 1 <= number <= len(self.steps):
            raise ValueError(f"{where} lies on the step {number!r}, but they are numbered from 1 to {len(self.steps)}")
        return number - 1

    def x(self, table: Table, where: str) -> float:
        if ("x" in table) == ("step" in table) or ("offset" in table and "x" in table):
            raise ValueError(f"{where} needs either an x, or a step with or without an offset")
        if "x" in table:
            return check_number(f"{where} x", table["x"])
        k = self._number(table, where)
        first, last = self.ends[k : k + 2]
        if "offset" not in table:
            return (first + last) / 2
        offset = check_number(f"{where} offset", table["offset"])
        if abs(offset) > last - first:
            raise ValueError(f"{where} has the offset {offset:g}, but the step {k + 1} is only {last - first:g} long")
        return last + offset if offset < 0 else first + offset

    def length(self, table: Table, where: str) -> float:
        return self.steps[self._number(table, where)][0]

    def shoulders(self, table: Table, where: str) -> list[float]:
        """The ends of a step at which a thicker one begins."""
        k = self._number(table, where)
        left = [self.ends[k]] if k > 0 and self.steps[k - 1][-1] > self.steps[k][1] else []
        right = [self.ends[k + 1]] if k + 1 < len(self.steps) and self.steps[k + 1][1] > self.steps[k][-1] else []
        if not left + right:
            raise ValueError(f"{where} lies on the step {k + 1}, which has no thicker neighbour")
        return left + right


def made(kind: type[Made], table: Table, where: str, others: tuple[str, ...] = (), **known: object) -> Made:
    """The keys are the arguments of `kind`. The `others` are left to the caller."""
    fields = [field for field in dataclasses.fields(kind) if field.name not in known]  # type: ignore[arg-type]
    needed = tuple(field.name for field in fields if field.default is dataclasses.MISSING)
    section(table, where, needed, (*others, *(field.name for field in fields if field.name not in needed)))
    return kind(**known, **{name: value for name, value in table.items() if name not in others})


def read_fittings(table: Table, where: str, steps: Steps) -> Iterator[Fitting]:
    kind, is_whole_step = FITTINGS[table["shape"]], "step" in table and not table.keys() & {"x", "offset"}
    if kind is shaft.PressFit and is_whole_step:
        table = {"length": steps.length(table, where)} | table
    for x in steps.shoulders(table, where) if kind is shaft.ReliefGroove and is_whole_step else [steps.x(table, where)]:
        yield made(kind, table, where, ("shape", *_PLACE), x=x)


def read_din743(table: Table) -> shaft.Din743:
    table = section(table, "[din743]", (), tuple(field.name for field in dataclasses.fields(shaft.Din743)))
    pairs = table.get("roughness_at", [])
    if not isinstance(pairs, list) or not all(isinstance(pair, list) and len(pair) == 2 for pair in pairs):
        raise ValueError("[din743] roughness_at must be pairs of an x and a roughness, as in [[120, 1.6]]")
    table["roughness_at"] = dict(pairs)
    return shaft.Din743(**table)


def read_shaft(document: Table, steps: Steps, **of_part: object) -> tuple[shaft.Shaft, Mapping[str, float]]:
    """And the arguments of its `assess`."""
    settings = section(document.get("shaft", {}), "[shaft]", (), (*_OF_SHAFT, *_OF_CYCLE))
    found: dict[str, list[object]] = {"bearings": [], "loads": [], "masses": [], "limits": []}
    for name in SHAFT_TABLES[1:]:
        for where, table in tables(document, name):
            x = steps.x(table, where)
            if name == "limit":
                found["limits"].append(made(shaft.Limit, table, where, _PLACE, x=x))
                continue
            others = (*_PLACE, *_LIMITS, *_MASS)
            if name == "mass":
                section(table, where, ("mass",), others)
            elif name == "bearing":
                found["bearings"].append(made(shaft.Bearing, table, where, others, x=x))
            else:
                found["loads"].append(made(_LOADS[name], table, where, others, x=x))
            if limits := {own: table[key] for key, own in _LIMITS.items() if key in table}:
                found["limits"].append(shaft.Limit(x, **limits))
            if table.keys() & _MASS:
                found["masses"].append((x, *(table.get(key, 0.0) for key in _MASS)))
    own = {key: settings[key] for key in _OF_SHAFT if key in settings}
    return shaft.Shaft(**of_part, **found, **own), {key: settings[key] for key in _OF_CYCLE if key in settings}  # type: ignore[arg-type]
