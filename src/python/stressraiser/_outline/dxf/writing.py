"""`Profile.to_dxf`."""

import math
import os
from typing import Any

from ..._base.extras import optional_import
from ..._base.files import replacing
from ..._base.units import DXF_UNITS
from ..curves import Curve, box, cross
from ..segments import Row


def _pair(point: complex) -> tuple[float, float]:
    return point.real, point.imag


def add_curve(space: Any, curve: Curve) -> None:
    if curve.is_line:
        space.add_line(_pair(curve.start), _pair(curve.end))
        return
    curve = curve if curve.turn > 0 else curve.reversed()  # the format's arcs run anticlockwise
    is_whole = curve.turn > math.tau - 1e-9
    major = max(curve.major, curve.minor, key=abs) if not curve.is_circular else abs(curve.major)
    ratio = min(abs(curve.major), abs(curve.minor)) / abs(major)
    first, last = (
        math.atan2(cross(major, end - curve.centre) / ratio, ((end - curve.centre) * major.conjugate()).real)
        for end in curve[:2]
    )
    if not curve.is_circular:
        space.add_ellipse(_pair(curve.centre), _pair(major), ratio, *((0, math.tau) if is_whole else (first, last)))
    elif is_whole:
        space.add_circle(_pair(curve.centre), major)
    else:
        space.add_arc(_pair(curve.centre), major, math.degrees(first), math.degrees(last))


def write_loops(loops: list[list[Row]], is_round: bool, unit: str | None, path: str | os.PathLike[str]) -> None:
    codes = {name: code for code, name in DXF_UNITS.items()}
    document = optional_import("ezdxf", "dxf").new("R2010", setup=["linetypes"], units=codes.get(unit or "", 0))
    curves = [Curve.of(row) for loop in loops for row in loop]
    for curve in curves:
        add_curve(document.modelspace(), curve)
    low, high = box(curves)
    margin, level = 0.03 * (high - low).real, 0 if is_round else (low + high).imag / 2
    document.layers.add("CENTRE", color=1, linetype="CENTER")
    document.modelspace().add_line((low.real - margin, level), (high.real + margin, level), {"layer": "CENTRE"})
    with replacing(path) as draft:
        document.saveas(draft)
