"""From a DXF file to a sheet: its blocks are opened, and each line gets its style."""

import math
import os
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ezdxf import entities
from ezdxf import path as outlines
from ezdxf.document import Drawing
from ezdxf.lldxf.encoding import decode_dxf_unicode
from ezdxf.math import Matrix44

from ..._base.units import DXF_UNITS
from ..curves import Curve
from ..reading.nearness import distances
from .document import damage, open_document
from .geometry import curves_of, is_speck, on_sheet
from .lettering import dimension_of, leaders_of, text_of
from .sheet import Dimension, Sheet, Stroke, Style

MOST_ENTITIES, DEEPEST_BLOCKS, FARTHEST = 20_000, 16, 1e9

_CURVES = {"LINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "LWPOLYLINE", "POLYLINE"}
_SEALED = {"REGION", "3DSOLID", "BODY"}  # their shape is in a format of its own
_CENTRE_TYPE = re.compile(r"(?i)cent|dashdot|dash.?dot|mitte|strichpunkt|chain|phantom|iso(04|05|08|09|10|12)")
_DASHED_TYPE = re.compile(r"(?i)dash|hidden|dot|verdeckt")


class _Refusal(Exception):
    pass


class _Setting(NamedTuple):
    """What an entity takes from the blocks that it lies in."""

    matrix: Matrix44
    layer: str = "0"
    line_type: str = "CONTINUOUS"
    is_frozen: bool = False
    blocks: tuple[str, ...] = ()


def read_sheet(path: str | os.PathLike[str], layers: list[str] | None) -> Sheet:
    document, notes = open_document(path)
    try:
        sheet = _Reader(document, layers).read()
    except _Refusal as error:
        raise ValueError(str(error)) from None
    except Exception as error:  # ezdxf meets a damaged entity with errors of every kind
        raise damage(error) from None
    sheet.notes += notes
    return sheet


def _key(layer: str) -> str:
    return decode_dxf_unicode(layer).casefold()


class _Reader:
    def __init__(self, document: Drawing, layers: list[str] | None) -> None:
        self.document, self.count = document, 0
        self.wanted = None if layers is None else set(map(_key, layers))
        self.layers = {_key(layer.dxf.name): layer for layer in document.layers}
        self.sheet = Sheet(DXF_UNITS.get(document.header.get("$INSUNITS", 0)))
        self.specks: list[Stroke] = []

    def read(self) -> Sheet:
        spaces = [self.document.modelspace(), *self.document.layouts]
        space = next((own for own in spaces if own.query(" ".join([*_CURVES, *_SEALED, "INSERT"]))), spaces[0])
        for entity, setting in self._flattened(space, _Setting(Matrix44())):
            if entity.dxftype() in _CURVES:
                self._add_strokes(entity, setting)
            elif not self._is_hidden(setting):
                self._add_other(entity, setting)
        self._add_specks()
        seen = {stroke.layer for stroke in self.sheet.strokes}
        if missing := (self.wanted or set()) - set(map(_key, seen)):
            names = ", ".join(map(repr, sorted(seen)[:30]))
            raise _Refusal(f"there is no line on the layer {min(missing)!r}: choose from {names}")
        return self.sheet

    def _spend(self, count: int) -> None:
        self.count += count
        if self.count > MOST_ENTITIES:
            raise _Refusal(f"it has over the limit of {MOST_ENTITIES:,} entities and vertices, with its blocks opened")

    def _flattened(
        self, drawn: Iterable[entities.DXFGraphic], outer: _Setting
    ) -> Iterator[tuple[entities.DXFGraphic, _Setting]]:
        for entity in drawn:
            self._spend(1)
            if not entity.dxf.is_supported("layer") or entity.dxf.get("invisible", 0):
                continue
            setting = self._setting(entity, outer)
            if not isinstance(entity, entities.Insert):
                yield entity, setting
                continue
            name, block = entity.dxf.name, entity.block()
            if name in outer.blocks or len(outer.blocks) >= DEEPEST_BLOCKS:
                fault = "contains itself, so blocks are nested" if name in outer.blocks else "is nested"
                raise _Refusal(f"the block {name!r} {fault} beyond the limit of {DEEPEST_BLOCKS} levels")
            if block is None:
                raise _Refusal(f"it is damaged: the block {name!r} is used but not defined")
            yield from self._flattened(entity.attribs, setting)
            self._spend(entity.mcount - 1)
            for copy in entity.multi_insert() if entity.mcount > 1 else [entity]:
                inner = setting._replace(matrix=copy.matrix44() @ outer.matrix, blocks=(*outer.blocks, name))
                yield from self._flattened(block, inner)

    def _setting(self, entity: entities.DXFGraphic, outer: _Setting) -> _Setting:
        layer = outer.layer if entity.dxf.layer == "0" else decode_dxf_unicode(entity.dxf.layer)
        entry, line_type = self.layers.get(_key(layer)), entity.dxf.get("linetype", "BYLAYER")
        if line_type.upper() == "BYLAYER":
            line_type = "CONTINUOUS" if entry is None else entry.dxf.linetype
        if line_type.upper() == "BYBLOCK":
            line_type = outer.line_type
        is_frozen = entry is not None and entry.is_frozen() and _key(layer) not in (self.wanted or ())
        return outer._replace(layer=layer, line_type=line_type, is_frozen=outer.is_frozen or is_frozen)

    def _is_hidden(self, setting: _Setting) -> bool:
        """A frozen layer hides all of a block on it; one that is off, only its own entities."""
        name = _key(setting.layer)
        is_off = name == "defpoints" or (name in self.layers and self.layers[name].is_off())
        return setting.is_frozen or (is_off and name not in (self.wanted or ()))

    def _style(self, setting: _Setting) -> Style:
        name, known = setting.line_type, self.document.linetypes
        pattern = known.get(name).simplified_line_pattern() if name in known else ()
        if self._is_hidden(setting):
            return "hidden"
        if _CENTRE_TYPE.search(name) or len(set(pattern[::2])) > 1:
            return "centre"
        return "dashed" if len(pattern) > 1 or _DASHED_TYPE.search(name) else "solid"

    def _add_strokes(self, entity: entities.DXFGraphic, setting: _Setting) -> None:
        style, is_chosen = self._style(setting), self.wanted is None or _key(setting.layer) in self.wanted
        for curve in curves_of(entity, setting.matrix, self._spend):
            if not all(abs(number) < FARTHEST for number in curve[:2]) or not math.isfinite(abs(sum(curve))):
                raise _Refusal(
                    f"it is damaged: a {entity.dxftype()} has a coordinate that is no number, or over {FARTHEST:.0e}"
                )
            stroke = Stroke(curve, setting.layer, style, is_chosen)
            if is_speck(curve) and entity.dxftype() in ("ARC", "ELLIPSE"):
                self.specks.append(stroke)
            elif curve.start != curve.end or curve.minor:
                self.sheet.strokes.append(stroke)

    def _add_specks(self) -> None:
        """An arc of no length that touches nothing is a whole turn, whose end was rounded past its start."""
        if not self.specks:
            return
        gaps = distances([own.curve.start for own in self.specks], [own.curve for own in self.sheet.strokes])
        for speck, gap in zip(self.specks, gaps, strict=True):
            curve = speck.curve
            if gap > 0.01 * abs(curve.minor):
                whole = Curve.conic(curve.centre, curve.major, curve.minor, curve.first, curve.first + math.tau)
                self.sheet.strokes.append(speck._replace(curve=whole))
            elif curve.start != curve.end:
                self.sheet.strokes.append(speck)

    def _add_other(self, entity: entities.DXFGraphic, setting: _Setting) -> None:
        sheet, matrix, kind = self.sheet, setting.matrix, entity.dxftype()
        if isinstance(entity, entities.Text | entities.MText):
            sheet.texts.append(text_of(entity, matrix))
        elif isinstance(entity, entities.Leader | entities.MultiLeader):
            sheet.leaders += leaders_of(entity, matrix)
        elif isinstance(entity, entities.Dimension):
            if isinstance(found := dimension_of(entity, matrix), Dimension):
                sheet.dimensions.append(found)
            elif found:
                sheet.leaders.append(found)
        elif isinstance(entity, entities.Hatch):
            for boundary in outlines.from_hatch(entity):
                points = [on_sheet(matrix, point) for point in boundary.control_vertices()]
                sheet.hatches += [list(map(Curve, points, [*points[1:], points[0]]))] if points else []
        elif kind in _SEALED and self.wanted is None:
            raise _Refusal(
                f"it has a {kind} on the layer {setting.layer!r}, whose shape cannot be read: explode it into lines, "
                "save it as STEP, or name the part's layers with layer="
            )
        else:
            sheet.left_out[kind] += 1
