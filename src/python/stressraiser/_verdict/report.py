"""A verdict as one HTML page, which needs no other file and runs no script."""

import base64
import html
import io
import math
import os
import re
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .. import __version__
from .._base.checks import check_number
from .._base.files import replacing
from .._base.pictures import detached_axes
from .._outline.profile import Profile
from .._outline.reading.picture import plot_reading
from .plot import FAILS, HOLDS, plot, plot_notch, scene_of

if TYPE_CHECKING:
    from .verdict import NotchVerdict, Verdict

_MOST_PICTURES = 40
_STYLE = f"""
body {{ font: 15px/1.45 system-ui, sans-serif; color: #1c1c1c; background: white; max-width: 62em; margin: 2em auto;
       padding: 0 1em; overflow-wrap: anywhere; }}
h1 {{ font-size: 1.6em; margin-bottom: 0.2em; }} h2 {{ font-size: 1.2em; margin-top: 1.6em; }}
.verdict {{ font-size: 1.15em; padding: 0.5em 0.8em; border-left: 6px solid {HOLDS}; background: #f3f6f9; }}
.verdict.fails {{ border-color: {FAILS}; background: #fbf1f0; }} tr.fails {{ color: {FAILS}; font-weight: 600; }}
.wide {{ overflow-x: auto; }} table {{ border-collapse: collapse; font-variant-numeric: tabular-nums; }}
th, td {{ padding: 0.25em 0.5em; border-bottom: 1px solid #d5d9dd; text-align: left; vertical-align: top; }}
.wide table {{ width: 100%; font-size: 0.87em; overflow-wrap: normal; }} .wide td {{ white-space: nowrap; }}
img {{ max-width: 100%; }} figure {{ margin: 0; break-inside: avoid; }}
figcaption, footer {{ font-size: 0.9em; color: #444; }}
.notches {{ display: grid; grid-template-columns: repeat(auto-fill, minmax(min(24em, 100%), 1fr)); gap: 1.2em; }}
footer {{ margin-top: 2em; }} @media print {{ body {{ font-size: 11px; margin: 0; }} }}
"""


def _text(value: object) -> str:
    return html.escape(re.sub(r"[\x00-\x1f\x7f\ud800-\udfff]", " ", str(value)))


def factor(safety: float) -> str:
    """Rounded down, so that a part never seems to meet a factor that it misses."""
    if safety >= 1e4:
        return "–" if safety == math.inf else "over 9999"
    return f"{math.floor(100 * safety + 1e-9) / 100:.2f}"


def _picture(ax: Any, description: str) -> str:
    ax.figure.savefig(data := io.BytesIO(), format="png", dpi=100, bbox_inches="tight", metadata={"Software": None})
    return f'<img alt="{_text(description)}" src="data:image/png;base64,{base64.b64encode(data.getvalue()).decode()}">'


def _row(cells: Iterable[object], tag: str = "td", fails: bool = False) -> str:
    return (
        ('<tr class="fails">' if fails else "<tr>")
        + "".join(f"<{tag}>{_text(cell)}</{tag}>" for cell in cells)
        + "</tr>"
    )


def _name(notch: "NotchVerdict") -> str:
    return f"{notch.kind} at x = {notch.position[0]:.4g}"


def _table(verdict: "Verdict", required: float) -> str:
    loads = " / ".join(verdict.notches[0].kt)
    header = "No.", "Place", "Diameter", "Radius", f"Kt: {loads}", "Kf", "Amplitude", "Mean", "Limit", "Fatigue safety"
    rows = [_row([*header, "Yield safety", "Error of Kt"], "th")]
    for number, notch in enumerate(verdict.notches, 1):
        sizes = ("–" if size == math.inf else f"{size:.4g}" for size in (notch.diameter, notch.radius))
        factors = (" / ".join(f"{value:.2f}" for value in own.values()) for own in (notch.kt, notch.kf))
        stresses = (f"{float(f'{stress:.3g}'):g}" for stress in (notch.amplitude, notch.mean, notch.limit))
        safeties = factor(notch.fatigue_safety), factor(notch.yield_safety)
        error = f"{100 * notch.error:.1g} %" if notch.error else "–"
        rows.append(
            _row([number, _name(notch), *sizes, *factors, *stresses, *safeties, error], fails=notch.safety < required)
        )
    return f'<div class="wide"><table>{"".join(rows)}</table></div>'


def _figures(verdict: "Verdict") -> Iterable[str]:
    scene = scene_of(verdict)
    for number, judged in enumerate(scene.judged[:_MOST_PICTURES], 1):
        if judged.raiser and judged.raiser.roots:
            ax = detached_axes((4.8, 3.3))
            figure, caption = (
                ax.figure,
                f"{number}: {_name(judged.verdict)}, safety factor {factor(judged.verdict.safety)}",
            )
            plot_notch(scene, judged, ax)
            picture = _picture(figure.axes[0], f"Stress at {caption}")
            yield f"<figure>{picture}<figcaption>{_text(caption)}</figcaption></figure>"
    if len(scene.judged) > _MOST_PICTURES:
        yield f"<p>Only the {_MOST_PICTURES} weakest are shown.</p>"


def _reading(verdict: "Verdict") -> str:
    shape = scene_of(verdict).part.inputs.shape
    if not isinstance(shape, Profile) or shape._tracing is None:
        return ""
    picture = _picture(plot_reading(shape, detached_axes((10, 5))), "What was read, over the file's own lines")
    return f"<h2>What was read</h2>\n{picture}"


def write_report(verdict: "Verdict", path: str | os.PathLike[str], title: str, required: float | None) -> None:
    if Path(path).suffix.lower() not in (".html", ".htm"):
        raise ValueError(f"a report is an HTML page: end the name {path} in .html")
    wanted, weakest = 1.0 if required is None else check_number("required", required, 0), verdict.notches[0]
    fails, cause = (
        verdict.safety < wanted,
        "fatigue" if weakest.fatigue_safety <= weakest.yield_safety else "first yield",
    )
    outcome = f"The safety factor is {factor(verdict.safety)}, against {cause} of the {_name(weakest)}."
    if required is not None:
        outcome += f" The required {required:g} is {'not met' if fails else 'met'}."
    heading = _text(title or "Fatigue check")
    inputs = "".join(
        f"<tr><th>{_text(name)}</th><td>{_text(value)}</td></tr>" for name, value in verdict.inputs.items()
    )
    page = f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>{heading}</title>
<style>{_STYLE}</style>
</head>
<body>
<h1>{heading}</h1>
<p class="verdict{" fails" * fails}">{_text(outcome)}</p>
{_picture(plot(verdict, detached_axes((10, 5)), wanted), "The part, with its notches numbered from the weakest")}
<h2>Notches, weakest first</h2>
{_table(verdict, wanted)}
<p>Amplitude and mean are the equivalent stresses at the worst point, with Kf. Limit is the fatigue limit with the
surface and size factors. Kt is over the notch's net section, and for a keyway or a cross hole over the plain one.
A keyway's Kt is that of its weakest place: the fillet along its side, the fillet at its end, or its wall.</p>
<h2>Stress at each notch</h2>
<div class="notches">{"".join(_figures(verdict))}</div>
{_reading(verdict)}
<h2>Inputs</h2>
<table>{inputs}</table>
<h2>Assumptions</h2>
<ul>{"".join(f"<li>{_text(line)}</li>" for line in verdict.assumptions)}</ul>
<footer>Made by stressraiser {_text(__version__)}. Lengths, loads and stresses are in the units of the inputs.</footer>
</body>
</html>
"""
    with replacing(path) as draft:
        draft.write_text(page, "utf-8")
