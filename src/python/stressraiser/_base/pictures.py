"""What every plot shares. matplotlib is an optional extra."""

import io
import os
from pathlib import Path
from typing import Any

from .extras import optional_import
from .files import replacing


def axes(ax: Any) -> Any:
    """The given axes, or new ones in a pyplot figure."""
    return ax if ax is not None else optional_import("matplotlib.pyplot", "plot").subplots(layout="constrained")[1]


def detached_axes(inches: tuple[float, float] = (7, 5), frame: tuple[float, float, float, float] | None = None) -> Any:
    """Axes that need no display and that pyplot does not keep alive. `frame` fixes their place in the figure."""
    make = optional_import("matplotlib.figure", "plot").Figure
    return make(figsize=inches).add_axes(frame) if frame else make(figsize=inches, layout="constrained").subplots()


def legend_below(ax: Any, handles: Any = None) -> None:
    """Outside the axes, where it covers no data."""
    below = optional_import("matplotlib.transforms", "plot").offset_copy(ax.transAxes, ax.figure, y=-32, units="points")
    ax.legend(
        handles=handles, loc="upper center", bbox_to_anchor=(0.5, 0), bbox_transform=below, ncols=2, frameon=False
    )


def plain_text(text: str) -> str:
    """A user's text, such that matplotlib does not read it as mathematics."""
    return text.replace("$", r"\$")


def picture_format(path: str | os.PathLike[str]) -> str:
    suffix = Path(path).suffix.lower()
    if suffix not in (".png", ".svg", ".pdf"):
        raise ValueError(f"cannot tell the picture format of {path}: end the name in .png, .svg or .pdf")
    return suffix[1:]


def save(ax: Any, path: str | os.PathLike[str]) -> None:
    kind = picture_format(path)
    # Drawn in memory first, since matplotlib's PDF writer hides a failed write behind an error of its own.
    ax.figure.savefig(picture := io.BytesIO(), format=kind, dpi=130)
    with replacing(path) as draft:
        draft.write_bytes(picture.getbuffer())
