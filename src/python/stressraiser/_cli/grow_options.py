"""The columns and options of `grow`, and the TOML description that can stand for them."""

import argparse
import functools
import math
from pathlib import Path
from typing import Any

from .._base.units import METRES
from .._tables.columns import Column, Dimension
from .columns import NU
from .crack_columns import CRACK_FLAGS, add_crack_arguments
from .options import add_solver_options
from .toml_files import SWITCHES, read_toml, section

FORMAT_VERSION = 1
_LAWS = ("paris", "walker", "forman", "nasgro", "hartman-schijve", "table")
_UNITS = tuple(METRES)
ZONES = {"plane-stress": 1.0, "plane-strain": math.sqrt(3)}  # Willenborg's alpha
_K, _STRESS = Dimension.LAW_INTENSITY, Dimension.STRESS

CYCLING = (
    Column(
        "stress_range", "number", "greatest less least stress", ("Δσ", "delta sigma"), guesses=("range", "ΔS"),
        quantity=_STRESS,
    ),
    Column("ratio", "number", "least over greatest stress", ("stress ratio", "load ratio"), 0.0, ("R",)),
    Column("scale", "number", "multiplies the history", default=1.0),
    Column("residual", "number", "a uniform residual stress", ("residual stress",), 0.0, quantity=_STRESS),
)  # fmt: skip
ENDS = (
    Column("toughness", "number", "in the law's units", ("fracture toughness", "KIc"), math.inf, quantity=_K),
    Column("final_size", "length", "a depth, or a through crack's half length", default=math.inf),
    Column("max_cycles", "number", "at which to stop", default=math.inf, quantity=Dimension.COUNT),
)
LAW = Column("law", "word", ", ".join(_LAWS), ("growth law",), choices=_LAWS)
CONSTANTS = (
    Column("C", "number", "of the law", quantity=Dimension.LAW_RATE),
    *(Column(name, "number", "of the law") for name in ("m", "n", "p", "q")),
    *(Column(name, "number", "of the law", quantity=_K) for name in ("Kc", "A")),
    Column("gamma", "number", "of the law"),
    Column("threshold", "number", "the range of K under which nothing grows", ("ΔKth", "dKth"), 0.0, quantity=_K),
    Column(
        "short_crack", "number", "El Haddad's length, in the law's unit", default=0.0, quantity=Dimension.LAW_LENGTH
    ),
    *(Column(name, "number", "of NASGRO", default=0.0) for name in ("Cth", "Cth_negative")),
    Column("alpha", "number", "of NASGRO", default=2.0),
    Column("flow_ratio", "number", "of NASGRO", default=0.3),
)
COLUMNS = (*CYCLING, *ENDS, LAW, *CONSTANTS, NU)
_FILES = ("history", "residual_profile", "law_table", "k_table")
# Each section's keys are options, some under a shorter name.
_SECTIONS = {
    "crack": (*CRACK_FLAGS, "nu", "length_unit", "surface_factor", "k_table"),
    "law": ("law", "law_unit", "law_table", "convention", "full_range", *(column.name for column in CONSTANTS)),
    "stress": (*(column.name for column in CYCLING), "history", "channel", "skip_gaps", "residual_profile"),
    "retardation": ("yield_stress", "shut_off", "zone"),
    "end": tuple(column.name for column in ENDS),
}
_KEYS = {"law": "name", "law_unit": "length_unit", "law_table": "table"}
_WORDS = ("body", "shape", "load", "law", "length_unit", "law_unit", "convention", "zone", "channel", *_FILES)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_crack_arguments(parser, COLUMNS)
    add = parser.add_argument
    add("--length-unit", choices=_UNITS, help="of the sizes, if the law has another")
    add("--law-unit", choices=_UNITS, help="of length in the law and the toughness: m for m/cycle and MPa sqrt(m)")
    add("--law-table", metavar="TABLE", help="the columns delta_K, rate and perhaps ratio, for the law 'table'")
    add("--convention", choices=("full-range", "e647"), help="of the law table's ranges at negative ratios")
    add(
        "--full-range", action=argparse.BooleanOptionalAction, help="whether K under zero counts (default: it does not)"
    )
    add("--k-table", metavar="TABLE", help="the columns depth and K for a unit stress, instead of a body and a load")
    add("--history", metavar="TABLE", help="a column of stresses that is repeated, instead of stress_range")
    add("--channel", metavar="NAME", help="of the history, if that is a logger's file; or its number, from 1")
    add("--skip-gaps", action="store_true", default=None, help="leave out the rows in which it has no number")
    add("--residual-profile", metavar="TABLE", help="the columns y and stress")
    add("--yield-stress", type=float, help="asks for Willenborg's retardation after a history's overloads")
    add("--shut-off", type=float, help="the overload ratio that stops growth (default: 3)")
    add("--zone", choices=tuple(ZONES), help="of an overload; plane strain retards less (default: plane-stress)")
    add("--surface-factor", type=float, help="multiplies the K that drives a surface crack's length (default: 1)")
    add("--plot", metavar="PICTURE", help="draw one crack's size against cycles (PNG, SVG or PDF)")
    add("--plot-fronts", metavar="PICTURE", help="draw its successive fronts")
    add_solver_options(parser, 1e-5)


def take_description(options: argparse.Namespace) -> None:
    """Fills the options that were not given."""
    found = read_toml(options.file, FORMAT_VERSION, functools.partial(_interpret, Path(options.file).parent))
    vars(options).update({name: value for name, value in found.items() if getattr(options, name) is None})


def _interpret(folder: Path, document: dict[str, Any]) -> dict[str, Any]:
    section(document, "the file", ("crack", "law", "stress"), ("version", "title", "retardation", "end"))
    found = {}
    for title, names in _SECTIONS.items():
        keys = {_KEYS.get(name, name): name for name in names}
        for key, value in section(document.get(title, {}), f"[{title}]", (), tuple(keys)).items():
            name = keys[key]
            kind, wanted = (
                (bool, "true or false")
                if name in SWITCHES
                else (str, "text")
                if name in _WORDS
                else (float, "a number")
            )
            value = (str if name == "channel" else float)(value) if type(value) is int else value
            if type(value) is not kind:
                raise ValueError(f"[{title}] {key} must be {wanted}, not {value!r}")
            found[name] = str(folder / str(value)) if name in _FILES else value
    return found
