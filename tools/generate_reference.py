"""Write docs/reference.md from the docstrings of the public names."""

import ast
import functools
import inspect
import itertools
from collections.abc import Iterator
from pathlib import Path
from types import ModuleType
from typing import Any

import stressraiser as sr
from doc_tables import DOCS

TARGET = DOCS / "reference.md"
# Users get these, and never make them.
RESULTS = {
    "Change", "Damage", "IndexedCycles", "LimitVerdict", "SnFit",
    "Batch", "BondedExponents", "CombinedStress", "Cycles", "Exponents", "FailureCurve", "Fillet", "Fit", "Formula",
    "Growth", "Intensities", "Law", "Model", "Notch", "NotchLimit", "NotchVerdict", "Reliability", "Schedule",
    "SolidSolution", "SolidSurface", "Solution", "Staircase", "Stress", "Surface", "Verdict",
}  # fmt: skip


@functools.cache
def field_notes() -> dict[tuple[str, str | None], dict[str, str]]:
    """For each class and its docstring, its public fields and the strings after them, which Python does not keep."""
    found = {}
    for path in sorted(Path(sr.__path__[0]).glob("*/**/*.py")):
        for kind in (node for node in ast.parse(path.read_text("utf-8")).body if isinstance(node, ast.ClassDef)):
            fields = {
                ast.unparse(node.target): inspect.cleandoc(ast.literal_eval(after.value))
                if type(after) is ast.Expr
                else ""
                for node, after in itertools.pairwise([*kind.body, None])
                if isinstance(node, ast.AnnAssign) and not ast.unparse(node.target).startswith("_")
            }
            found[kind.name, ast.get_docstring(kind)] = fields
    return found


def parameters(thing: Any) -> list[inspect.Parameter]:
    if inspect.isclass(thing) and issubclass(thing, Exception):
        return []
    given = inspect.signature(thing).parameters.values()
    return [own.replace(annotation=own.empty) for own in given if own.name != "self" and own.name[0] != "_"]


def members(kind: type, fields: dict[str, str], arguments: list[str]) -> Iterator[str]:
    if bare := [f"`{name}`" for name, note in fields.items() if not note and name not in arguments]:
        yield f"- {', '.join(bare)}"
    yield from (f"- `{name}`: {' '.join(note.split())}" for name, note in fields.items() if note)
    ours = [base for base in kind.__mro__ if base.__module__.startswith("stressraiser")]
    for name in sorted({name for base in ours for name in vars(base) if name[0] != "_"}.difference(fields)):
        member = getattr(kind, name)
        if inspect.isfunction(member) or inspect.ismethod(member):
            name += str(inspect.Signature(parameters(member)))
        elif not (isinstance(member, property) or type(member).__module__.startswith("stressraiser")):
            continue
        yield f"- `{name}`: {' '.join((inspect.getdoc(member) or '').split())}".removesuffix(": ")


def entries(package: ModuleType) -> Iterator[str]:
    prefix, notes = package.__name__.replace("stressraiser", "sr"), field_notes()
    yield f"## {prefix}\n\n{inspect.getdoc(package)}"
    for name in sorted(package.__all__, key=str.lower):
        if inspect.ismodule(thing := getattr(package, name)):
            continue
        if not thing.__doc__ or thing.__doc__.startswith(f"{name}("):
            raise ValueError(f"{prefix}.{name} has no docstring")
        given = [] if name in RESULTS else parameters(thing)
        yield f"### {name}" + f"\n\n`{prefix}.{name}{inspect.Signature(given)}`" * (
            bool(given) or inspect.isfunction(thing)
        )
        yield inspect.cleandoc(thing.__doc__)
        if inspect.isclass(thing):
            sizes = getattr(thing, "_sizes", {})
            fields = notes[name, inspect.cleandoc(thing.__doc__)]
            for base in thing.__bases__:  # a private one has neither a docstring nor an entry of its own
                fields = notes.get((base.__name__, None), {}) | fields
            fields = {own.name: sizes[own.name].help for own in given if own.name in sizes} or fields
            yield "\n".join(members(thing, fields, [own.name for own in given]))


def page() -> str:
    packages = [sr, *filter(inspect.ismodule, (getattr(sr, name) for name in sr.__all__))]
    head = "# Reference\n\nEvery public name, after `import stressraiser as sr`. "
    head += "`tools/generate_reference.py` makes this page."
    return "\n\n".join(filter(None, [head, *itertools.chain(*map(entries, packages))])) + "\n"


if __name__ == "__main__":
    TARGET.write_text(page(), "utf-8")
