"""Puts a generated table into its place in a page of the manual."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

DOCS = Path(__file__).resolve().parents[1] / "docs"


def publish(page: str, name: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print the table, and write it between the page's lines <!-- name --> and <!-- /name -->."""
    table = "".join("| " + " | ".join(map(str, row)) + " |\n" for row in [header, ["---"] * len(header), *rows])
    print(table)
    path = DOCS / page
    text, found = re.subn(
        rf"(?s)(<!-- {name} -->\n).*?(<!-- /{name} -->)", lambda m: m[1] + table + m[2], path.read_text("utf-8")
    )
    if not found:
        raise SystemExit(f"{path} has no place for the table {name}")
    path.write_text(text, "utf-8")
