"""The columns that describe a crack: in a plain body, or at the root of a named shape's notch."""

import argparse
import math
from collections.abc import Mapping, Sequence
from typing import Any

from .._base.words import squeezed
from .._outline.drawing import LOADS
from .._tables.columns import DIAMETER_SIGNS, Column
from .columns import LOAD, NU, PART_COLUMNS, Arrays, choose, shape_class
from .options import add_row_arguments

_BODIES = {
    "embedded": "Embedded", "plate": "Plate", "bar": "Bar", "bar-embedded": "BarEmbedded",
    "pipe-circumferential": "PipeCircumferential", "pipe-axial": "PipeAxial", "through": "Through", "edge": "Edge",
    "tabulated": "Tabulated",
}  # fmt: skip
_LOADS = ("tension", "bending", "three-point", "four-point", "pressure", "sealed-pressure")
_DEPTH = Column("depth", "length", "of the crack, towards phi = 90", ("crack depth",), guesses=("a",))
_HALF_LENGTH = Column(
    "half_length", "length", "of the crack; leave out for a ring or through crack at a notch",
    guesses=("c", "crack half length", "half crack length"),
)  # fmt: skip
_PLAIN = (
    Column(
        "body", "word", ", ".join(_BODIES), ("shape",), choices=tuple(_BODIES),
        alias_hint="give --at-notch if the column shape names notched shapes",
    ),
    Column("load", "word", ", ".join(dict.fromkeys(_LOADS + LOADS)), guesses=LOAD.aliases, choices=_LOADS),
    _DEPTH,
    _HALF_LENGTH,
    Column(
        "thickness", "length", "of a plate (inf for a half-space) or a pipe's wall", ("wall thickness",),
        guesses=("t", "plate thickness"),
    ),
    Column("width", "length", "the full width of a plate", (), math.inf, ("W", "w", "plate width", "full width")),
    Column("diameter", "length", "of a bar", guesses=("D", "d", "bar diameter"), signs=DIAMETER_SIGNS),
    Column("offset", "length", "of an embedded crack from the bar's axis"),
    Column("inner_radius", "length", "of a pipe", guesses=("Ri", "inside radius", "bore radius"), signs="Rr"),
)  # fmt: skip


def _of_shape(name: str) -> str:
    """The column of a shape's size, whose name the crack may have taken."""
    return f"notch_{name}" if name in (_DEPTH.name, _HALF_LENGTH.name) else name


_AT_NOTCH = (
    *(column._replace(name=_of_shape(column.name)) for column in PART_COLUMNS if column is not NU),
    _DEPTH,
    _HALF_LENGTH._replace(default=math.inf),
)
CRACK_FLAGS = tuple(dict.fromkeys(column.name for column in (*_PLAIN, *_AT_NOTCH)))


def add_crack_arguments(parser: argparse.ArgumentParser, own: Sequence[Column]) -> None:
    flags = {column.name: column for column in _PLAIN}
    for column in _AT_NOTCH:
        if column.name not in flags:
            flags[column.name] = column
        elif column.name == "width":
            flags["width"] = flags["width"]._replace(help=f"{flags['width'].help}; at a notch, {column.help}")
    add_row_arguments(parser, [*flags.values(), *own])
    parser.add_argument(
        "--at-notch", action="store_true", help="the cracks lie at the notches of named shapes; --shape implies it"
    )


def crack_columns(options: argparse.Namespace) -> tuple[Column, ...]:
    at_notch = options.at_notch or options.shape is not None
    columns, others = (_AT_NOTCH, _PLAIN) if at_notch else (_PLAIN, _AT_NOTCH)
    for name in sorted({column.name for column in others} - {column.name for column in columns}):
        if getattr(options, name) is not None:
            use = "a plain body, not a crack at a notch" if at_notch else "a crack at a notch: give --shape, not --body"
            raise ValueError(f"--{name.replace('_', '-')} is for {use}")
    return columns


def _body_class(word: str) -> Any:
    from .. import crack

    if squeezed(word) in map(squeezed, PART_COLUMNS[0].choices):
        raise ValueError(f"{word} is a notched shape: give --at-notch for a table of them, or --shape for one")
    return getattr(crack, _BODIES[choose("body", word, _BODIES)])


def crack_sizes(words: Mapping[str, str]) -> list[str]:
    if "body" in words:
        return list(_body_class(words["body"])._fields)
    return [*map(_of_shape, shape_class(words["shape"])._fields), _DEPTH.name, _HALF_LENGTH.name]


def make_crack(words: Mapping[str, str], values: Arrays, k_table: Sequence[Any] = ()) -> Any:
    from ..crack import AtNotch, Tabulated

    sizes = [values[name] for name in crack_sizes(words)]
    if "body" in words and _body_class(words["body"]) is Tabulated:
        if not k_table:
            raise ValueError("the body 'tabulated' is for grow, with --k-table")
        return Tabulated(*sizes, *k_table)
    if "body" in words:
        return _body_class(words["body"])(*sizes)
    return AtNotch(shape_class(words["shape"])(*sizes[:-2]), *sizes[-2:])
