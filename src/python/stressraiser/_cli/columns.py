"""The columns that several commands read, and the words in them."""

from collections.abc import Collection, Mapping
from typing import Any

from .._cases import SHAPES
from .._tables.columns import Column, squeezed

Arrays = Mapping[str, Any]

SHAPE = Column("shape", "word", ", ".join(SHAPES), ("geometry",))
LOAD = Column("load", "word", "tension, bending or torsion", ("loading", "load case", "load type"))
OUTER = Column(
    "D",
    "length",
    "outer diameter or width",
    ("outer diameter", "outer width", "major diameter", "gross width", "big d"),
)
NET = Column(
    "d", "length", "net diameter or width", ("net diameter", "net width", "minor diameter", "root diameter", "small d")
)
RADIUS = Column("r", "length", "root radius", ("rho", "ρ", "radius", "root radius", "notch radius", "fillet radius"))
ANGLE = Column(
    "angle",
    "angle",
    "a notch's full opening angle in degrees",
    ("opening angle", "notch angle", "groove angle", "omega", "ω", "theta", "θ"),
    60.0,
)
NU = Column("nu", "number", "Poisson's ratio", ("ν", "poisson", "poisson ratio", "poisson's ratio"), 0.3)
STRESS = Column("stress", "number", "nominal stress", ("nominal stress",), 1.0)
PART_COLUMNS = (SHAPE, LOAD, OUTER, NET, RADIUS, ANGLE, NU)


def choose(name: str, word: str, choices: Collection[str]) -> str:
    """The choice that a word means, whatever its case and its spaces."""
    for choice in choices:
        if squeezed(choice) == squeezed(word.strip('"')):
            return choice
    fault = f"unknown {name} {word[:40]!r}" if word else f"{name} is empty"
    raise ValueError(f"{fault}: choose from {', '.join(choices)}")


def make_part(shape: str, values: Arrays) -> Any:
    kind = SHAPES[choose("shape", shape, SHAPES)]
    return kind(*(values[name] for name in kind._fields))
