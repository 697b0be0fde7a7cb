"""What reports share: one HTML page, which needs no other file, runs no script, and prints on A4."""

import base64
import datetime
import io
import os
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, cast

from .. import __version__
from .._base.files import replacing
from .plot import FAILS, HOLDS
from .report_text import row, text

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_UNITS = {
    "mm": {"length": "mm", "force": "N", "stress": "MPa"},
    "m": {"length": "m", "force": "N", "stress": "Pa"},
    "in": {"length": "in", "force": "lbf", "stress": "psi"},
}
_STYLE = f"""
body {{ font: 15px/1.45 system-ui, sans-serif; color: #1c1c1c; background: white; max-width: 62em; margin: 2em auto;
       padding: 0 1em; overflow-wrap: anywhere; }}
h1 {{ font-size: 1.6em; margin-bottom: 0.2em; }} h2 {{ font-size: 1.2em; margin: 1.6em 0 0.4em; break-after: avoid; }}
h3 {{ font-size: 1.05em; margin: 1em 0 0.1em; }} h3, h2 + p {{ break-after: avoid; }}
.verdict {{ font-size: 1.15em; padding: 0.5em 0.8em; border-left: 6px solid {HOLDS}; background: #f3f6f9; }}
.verdict.fails {{ border-color: {FAILS}; background: #fbf1f0; }} tr.fails {{ color: {FAILS}; font-weight: 600; }}
.wide {{ overflow-x: auto; }} table {{ border-collapse: collapse; font-variant-numeric: tabular-nums; }}
th, td {{ padding: 0.2em 0.5em; border-bottom: 1px solid #d5d9dd; text-align: left; vertical-align: top; }}
tr, figure, .place, .sign {{ break-inside: avoid; }} .n, .summary td {{ white-space: nowrap; }}
.wide table {{ width: 100%; font-size: 0.87em; overflow-wrap: normal; }}
.place td {{ padding: 0.05em 0.5em; }} .place td:first-child, .place td:last-child {{ white-space: nowrap; }}
.place td[colspan] {{ text-align: center; }} .place .result {{ font-weight: 600; }}
img {{ max-width: 100%; }} figure {{ margin: 0; }} figcaption, footer, .remark {{ font-size: 0.9em; color: #444; }}
.notches {{ display: grid; grid-template-columns: repeat(auto-fill, minmax(min(19em, 100%), 1fr)); gap: 1.2em; }}
.sign {{ width: 100%; margin-top: 1em; }} .sign td {{ height: 2.6em; width: 28%; }} footer {{ margin-top: 2em; }}
@page {{ size: A4; margin: 15mm 14mm 17mm;
         @bottom-right {{ content: counter(page) " / " counter(pages); font-size: 9px; }} }}
@media print {{ body {{ font-size: 10.5px; line-height: 1.3; margin: 0; padding: 0; }} .wide {{ overflow: visible; }}
               .place table {{ font-size: 8.2px; line-height: 1.2; }} .place td {{ padding: 0 0.4em; }} }}
"""


def picture(ax: "Axes", description: str) -> str:
    figure, data = cast("Figure", ax.figure), io.BytesIO()
    crop = "tight" if figure.get_layout_engine() else None  # which draws it once more
    figure.savefig(data, format="png", dpi=110, bbox_inches=crop, metadata={"Software": None})
    return f'<img alt="{text(description)}" src="data:image/png;base64,{base64.b64encode(data.getvalue()).decode()}">'


def units_of(unit: str | None) -> tuple[dict[str, str], str]:
    """Their names, and a sentence on them."""
    if unit not in _UNITS:
        names = {"length": unit or "L", "force": "F", "stress": f"F/{unit or 'L'}²"}
        return names, "F is the unit of force of the inputs" + ("." if unit else ", and L their unit of length.")
    words = "Lengths are in {length}, forces in {force} and stresses in {stress}.".format_map(_UNITS[unit])
    return _UNITS[unit], words


def made_on(on_units: str) -> str:
    return f"Made on {datetime.date.today().isoformat()} by stressraiser {text(__version__)}. {text(on_units)}"


def signatures() -> str:
    rows = "".join(f"<tr><th>{role}</th><td></td><td></td><td></td></tr>" for role in ("Calculated", "Checked"))
    return f'<h2>Signatures</h2><table class="sign">{row(["", "Name", "Date", "Signature"], "th")}{rows}</table>'


def check_page_name(path: str | os.PathLike[str]) -> None:
    if Path(path).suffix.lower() not in (".html", ".htm"):
        raise ValueError(f"a report is an HTML page: end the name {path} in .html")


def write_page(path: str | os.PathLike[str], heading: str, parts: Iterable[str]) -> None:
    """The heading and the parts are HTML."""
    body = "\n".join(parts)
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
{body}
</body>
</html>
"""
    with replacing(path) as draft:
        draft.write_text(page, "utf-8")
