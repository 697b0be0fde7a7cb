"""The curves of a DXF file, without its notes, dimensions and hatching."""

import cmath
import logging
import math
import os
import re
import tempfile
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..._base.extras import optional_import
from ..._base.units import DXF_UNITS
from ..curves import Curve
from ..reading.splines import spline_curves

MOST_BYTES, MOST_ENTITIES, DEEPEST_BLOCKS, FARTHEST = 20 << 20, 20_000, 16, 1e9

_CURVES = {"LINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "LWPOLYLINE", "POLYLINE"}
_CENTRE_TYPE = re.compile(r"(?i)cent|dashdot|dash.?dot|mitte|chain|phantom|iso(04|05|08|09|10|12)")
_CENTRE_LAYER = re.compile(r"(?i)cent(re|er)|\baxis|\baxes?\b|achse|mittel|^cl$")
_NOTE_LAYER = re.compile(
    r"(?i)^defpoints$|hatch|schraff|^dims?\b|dimension|bema[sß]|^notes?$|annot|hidden|construction"
)


class Sheet(NamedTuple):
    curves: list[tuple[Curve, str]]  # each with its layer
    centre_lines: list[Curve]
    unit: str | None
    notes: list[str]


def read_sheet(path: str | os.PathLike[str], layers: list[str] | None) -> Sheet:
    ezdxf = optional_import("ezdxf", "dxf")
    if Path(path).stat().st_size > MOST_BYTES:
        raise ValueError(f"the file is over the limit of {MOST_BYTES >> 20} MB: save the part alone")
    if (data := Path(path).read_bytes()).startswith(b"AC10"):
        raise ValueError("it is a DWG file: save it as DXF")
    if re.search(rb"\nSECTION[ \t]", data) and (bare := b"\n".join(map(bytes.rstrip, data.split(b"\n")))) != data:
        with tempfile.TemporaryDirectory() as folder:  # ezdxf does not take lines that are padded with spaces
            (unpadded := Path(folder, Path(path).name)).write_bytes(bare)
            return read_sheet(unpadded, layers)
    logging.getLogger("ezdxf").addHandler(_QUIET)
    try:
        document = ezdxf.readfile(path)
        return _Reader(document, layers).read()
    except _Refusal as error:
        raise ValueError(str(error)) from None
    except Exception as error:  # ezdxf meets a damaged file with errors of every kind
        reason = str(error)[:200] or "it ends too soon"
        raise ValueError(f"it is damaged, or no DXF file ({type(error).__name__}: {reason})") from None


_QUIET = logging.NullHandler()


class _Refusal(Exception):
    pass


def _point(vector: Any) -> complex:
    return complex(vector[0], vector[1])


class _Reader:
    def __init__(self, document: Any, layers: list[str] | None) -> None:
        self.document, self.count, self.left_out = document, 0, Counter[str]()
        self.wanted = None if layers is None else {name.casefold() for name in layers}
        self.layers = {layer.dxf.name.casefold(): layer for layer in document.layers}

    def read(self) -> Sheet:
        curves, centre_lines, seen = [], [], set()
        for entity, layer, style in self._flattened(self.document.modelspace(), ()):
            if entity.dxftype() not in _CURVES:
                self.left_out[entity.dxftype()] += 1
                continue
            seen.add(layer)
            kind = self._kind(layer, style)
            if kind == "part":
                curves += [(curve, layer) for curve in self._curves(entity)]
            else:
                self.left_out[kind] += 1
                centre_lines += [c for c in self._curves(entity) if c.is_line] if kind == "centre line" else []
        if missing := (self.wanted or set()) - {name.casefold() for name in seen}:
            names = ", ".join(map(repr, sorted(seen)[:30]))
            raise _Refusal(f"there is no line on the layer {min(missing)!r}: choose from {names}")
        listed = ", ".join(f"{count} × {kind}" for kind, count in sorted(self.left_out.items()))
        unit = DXF_UNITS.get(self.document.header.get("$INSUNITS", 0))
        return Sheet(curves, centre_lines, unit, [f"These were left out: {listed}."] if listed else [])

    def _kind(self, layer: str, style: str) -> str:
        entry, is_named = self.layers.get(layer.casefold()), layer.casefold() in (self.wanted or ())
        if _CENTRE_TYPE.search(style) or (_CENTRE_LAYER.search(layer) and not is_named):
            return "centre line"
        if self.wanted is not None and not is_named:
            return "line on another layer"
        if not is_named and (
            _NOTE_LAYER.search(layer) or (entry is not None and (entry.is_off() or entry.is_frozen()))
        ):
            return "line on a hidden or note layer"
        pattern = (
            self.document.linetypes.get(style).simplified_line_pattern() if style in self.document.linetypes else ()
        )
        if len(pattern) > 2:
            return "centre line"
        return "dashed line" if len(pattern) > 1 or re.search(r"(?i)dash|hidden|dot", style) else "part"

    def _spend(self, count: int) -> None:
        self.count += count
        if self.count > MOST_ENTITIES:
            raise _Refusal(f"it has over the limit of {MOST_ENTITIES:,} entities and vertices, with its blocks opened")

    def _flattened(
        self, entities: Iterable[Any], blocks: tuple[str, ...], outer: tuple[str, str] = ("0", "CONTINUOUS")
    ) -> Iterator[tuple[Any, str, str]]:
        """Each entity with its layer and its line type, which in a block may be those of the block's reference."""
        for entity in entities:
            self._spend(1)
            if not entity.dxf.is_supported("layer") or entity.dxf.get("invisible", 0):
                continue
            layer, style = (
                outer[0] if entity.dxf.layer == "0" else entity.dxf.layer,
                entity.dxf.get("linetype", "BYLAYER"),
            )
            if style.upper() == "BYLAYER":
                style = entry.dxf.linetype if (entry := self.layers.get(layer.casefold())) is not None else "CONTINUOUS"
            style = outer[1] if style.upper() == "BYBLOCK" else style
            if entity.dxftype() != "INSERT":
                yield entity, layer, style
                continue
            name = entity.dxf.name
            if name in blocks or len(blocks) >= DEEPEST_BLOCKS:
                fault = "contains itself, so blocks are nested" if name in blocks else "is nested"
                raise _Refusal(f"the block {name!r} {fault} beyond the limit of {DEEPEST_BLOCKS} levels")
            if entity.block() is None:
                raise _Refusal(f"it is damaged: the block {name!r} is used but not defined")
            self._spend(entity.mcount - 1)
            for copy in entity.multi_insert() if entity.mcount > 1 else [entity]:
                yield from self._flattened(copy.virtual_entities(), (*blocks, name), (layer, style))

    def _curves(self, entity: Any) -> list[Curve]:
        kind, dxf = entity.dxftype(), entity.dxf
        if kind == "LINE":
            found = [Curve(_point(dxf.start), _point(dxf.end))]
        elif kind == "SPLINE":
            self._spend(len(entity.control_points) + 20 * len(entity.fit_points))
            found = spline_curves(entity.construction_tool())
            self._spend(len(found))
        elif abs(abs(dxf.extrusion.normalize().z) - 1) > 1e-9:
            self.left_out["curve out of the plane"] += 1
            return []
        elif kind == "ELLIPSE":
            last = dxf.start_param + ((dxf.end_param - dxf.start_param - 1e-9) % math.tau + 1e-9)
            last = dxf.start_param + math.tau if last - dxf.start_param < 1e-5 else last
            axes = _point(dxf.major_axis), _point(entity.minor_axis)
            found = [Curve.conic(_point(dxf.center), *axes, dxf.start_param, min(last, dxf.start_param + math.tau))]
        else:  # these have coordinates of their own, which a mirrored entity turns over
            own = entity.ocs()
            found = [curve.mapped(_point(own.ux), _point(own.uy)) for curve in self._in_own_plane(entity)]
        if not all(abs(number) < FARTHEST for curve in found for number in curve):
            raise _Refusal(f"it is damaged: a {kind} has a coordinate that is no number, or over {FARTHEST:.0e}")
        return [curve for curve in found if curve.start != curve.end or (curve.minor and curve.first != curve.last)]

    def _in_own_plane(self, entity: Any) -> list[Curve]:
        kind, dxf = entity.dxftype(), entity.dxf
        if kind in ("ARC", "CIRCLE"):
            first, sweep = 0.0, 360.0
            if kind == "ARC" and (first := dxf.start_angle) != dxf.end_angle:
                sweep = (dxf.end_angle - first) % 360 or 360
            elif kind == "ARC":
                return []
            major = cmath.rect(abs(dxf.radius), math.radians(first))
            return [Curve.conic(_point(dxf.center), major, 1j * major, 0.0, math.radians(sweep))]
        if kind == "LWPOLYLINE":
            stops = [(complex(x, y), bulge) for x, y, bulge in np.array(entity.get_points("xyb")).tolist()]
        elif entity.is_2d_polyline or entity.is_3d_polyline:
            drawn = (vertex for vertex in entity.vertices if not vertex.dxf.flags & 16)  # 16 marks a spline's frame
            stops = [(_point(vertex.dxf.location), vertex.dxf.bulge) for vertex in drawn]
        else:
            stops = []
        self._spend(len(stops))
        ends = stops[1:] + stops[:1] if entity.is_closed else stops[1:]
        return [
            Curve.bent(start, end, 4 * math.atan(bulge)) for (start, bulge), (end, _) in zip(stops, ends, strict=False)
        ]
