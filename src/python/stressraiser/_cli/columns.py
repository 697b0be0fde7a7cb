"""The columns that several commands read, and the words in them."""

from collections.abc import Collection, Iterable, Mapping
from typing import Any

from .._base.words import squeezed
from .._outline.drawing import LOADS
from .._shapes import NAMED
from .._shapes.family import Named
from .._solver.model import depends_on_nu
from .._tables.columns import DIAMETER_SIGNS, Column, Dimension

Arrays = Mapping[str, Any]

LOAD = Column(
    "load", "word", "tension, bending, torsion or antiplane", ("loading", "load case", "load type"), choices=LOADS
)
NU = Column("nu", "number", "Poisson's ratio", ("ν", "poisson", "poisson ratio", "poisson's ratio"), 0.3, ("v",))
STRESS_GUESSES = ("sigma", "σ", "S", "applied stress", "remote stress", "sigma nom", "σ nom", "sigma n", "σ n", "σ0")
STRESS = Column(
    "stress", "number", "nominal stress", ("nominal stress",), 1.0, STRESS_GUESSES, quantity=Dimension.STRESS
)


def shape_columns(kinds: Iterable[type[Named]]) -> tuple[Column, ...]:
    """The column of the shape's name, and one for each size that any of the shapes has."""
    kinds, columns = sorted(kinds, key=lambda kind: (not kind._is_standard, kind._name)), dict[str, Column]()
    for kind, name in [(own, name) for own in kinds for name in own._fields]:
        size = kind._sizes[name]
        signs = {"diameter": DIAMETER_SIGNS, "radius": "Rr"}.get(size.kind, "")
        own = Column(name, "angle" if size.kind == "angle" else "length", size.help, size.aliases, signs=signs)
        known = columns.get(name, own._replace(is_rare=not kind._is_standard))
        columns[name] = known._replace(
            help=known.help if size.help in known.help else f"{known.help}, or {size.help}",
            default=kind._defaults().get(name, known.default),
            guesses=tuple(dict.fromkeys(known.guesses + size.guesses)),
        )
    names = tuple(kind._name for kind in kinds)
    return Column("shape", "word", ", ".join(names), ("geometry",), choices=names), *columns.values()


PART_COLUMNS = (*shape_columns(NAMED.values())[:1], LOAD, *shape_columns(NAMED.values())[1:], NU)
DECISIVE = frozenset(name for kind in NAMED.values() for name, size in kind._sizes.items() if size.changes_the_part)


def choose(name: str, word: str, choices: Collection[str]) -> str:
    """The choice that a word means, whatever its case and its spaces."""
    for choice in choices:
        if squeezed(choice) == squeezed(word.strip('"')):
            return choice
    fault = f"unknown {name} {word[:40]!r}" if word else f"{name} is empty"
    raise ValueError(f"{fault}: choose from {', '.join(choices)}")


def shape_class(word: str) -> Any:
    return NAMED[choose("shape", word, PART_COLUMNS[0].choices)]


def part_needs(words: Mapping[str, str]) -> list[str]:
    kind, load = shape_class(words["shape"]), choose("load", words.get("load", "tension"), LOADS)
    return [*kind._fields, "nu"] if depends_on_nu(kind._round, load) else list(kind._fields)


def make_part(shape: str, values: Arrays) -> Any:
    kind = shape_class(shape)
    return kind(*(values[name] for name in kind._fields))
