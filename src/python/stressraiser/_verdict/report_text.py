"""Numbers and tables as the report writes them. Whatever a user wrote stays text."""

import html
import math
import re
from collections.abc import Iterable


def text(value: object) -> str:
    return html.escape(re.sub(r"[\x00-\x1f\x7f\ud800-\udfff]", " ", str(value)))


def factor(safety: float) -> str:
    """Rounded down, so that a part never seems to meet a factor that it misses."""
    if safety >= 1e4:
        return "–" if safety == math.inf else "over 9999"
    return f"{math.floor(100 * safety + 1e-9) / 100:.2f}"


def figures(value: float) -> str:
    """Four of them, so that a checker's sums agree to three."""
    if not math.isfinite(value):
        return "–"
    rounded = float(f"{value:.4g}") + 0.0
    written = f"{rounded:,.0f}".replace(",", "\u202f") if 1e4 <= abs(rounded) < 1e12 else f"{rounded:g}"
    return written.replace("-", "−")


def row(cells: Iterable[object], tag: str = "td", fails: bool = False) -> str:
    inside = "".join(
        f'<{tag} class="n">{figures(cell)}</{tag}>' if isinstance(cell, float) else f"<{tag}>{text(cell)}</{tag}>"
        for cell in cells
    )
    return f'<tr class="fails">{inside}</tr>' if fails else f"<tr>{inside}</tr>"


def table(header: Iterable[object], rows: Iterable[str]) -> str:
    return f'<div class="wide"><table><thead>{row(header, "th")}</thead><tbody>{"".join(rows)}</tbody></table></div>'
