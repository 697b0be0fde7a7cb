"""The texts, leaders and dimensions of a DXF file."""

import cmath
import math
import re

from ezdxf import entities
from ezdxf.lldxf.encoding import decode_dxf_unicode
from ezdxf.math import Matrix44, Vec3
from ezdxf.tools.text import plain_mtext

from .geometry import on_sheet
from .sheet import Dimension, Leader, Text

LONGEST_TEXT = 2000  # characters; the rest of a longer one is no size and no scale
_ROTATED, _ALIGNED, _DIAMETER, _RADIUS = 0, 1, 3, 4  # the kinds of dimension that state a length
_MIDDLE_OF_TOLERANCE = 3e-3  # a part may be drawn that far from its nominal size
# A size comes after any count and sign, as in "2x Ø30 k6" or "M20x1.5". An angle or a ratio is none.
_SIZE = re.compile(
    r"(?i)[\s(\[]*(?:\d+\s*[x×]\s*(?=[ø⌀∅rm])|\d+x\s+(?=[\d.]))?(?:[ø⌀∅□rm]|dia[. ]|tr|[ld] ?=)?\s*"
    r"(?:(?:(?P<whole>\d+)[ -])?(?P<over>\d+)/(?P<under>2|4|8|16|32|64)\b|(?P<number>\d*[.,]\d+|\d+))(?![\d.,]*\s*[°:])"
)
_GDT = {"x": "↧", "n": "Ø", "o": "□"}  # the font of tolerances has these signs in the places of letters
_GDT_SIGN = re.compile(r"\\[fF](?i:a[mi]?gdt|gdt)[^;]*;([xno])")


def plain(text: str) -> str:
    """Without its formats and escapes."""
    text = _GDT_SIGN.sub(lambda found: _GDT[found[1]], text[:LONGEST_TEXT])
    words = str(plain_mtext(decode_dxf_unicode(text)))
    return re.sub("(?i)%%c", "Ø", re.sub("(?i)%%d", "°", words))


def text_of(entity: entities.Text | entities.MText, matrix: Matrix44) -> Text:
    if isinstance(entity, entities.MText):
        words, place, height = entity.text, entity.dxf.insert, entity.dxf.char_height
    else:
        words, place, height = entity.dxf.text, entity.ocs().to_wcs(entity.dxf.insert), entity.dxf.height
    return Text(plain(words), on_sheet(matrix, place), height * matrix.ux.magnitude)


def leaders_of(entity: entities.Leader | entities.MultiLeader, matrix: Matrix44) -> list[Leader]:
    if isinstance(entity, entities.Leader):
        lines, words = [list(entity.vertices)], ""
    else:
        lines = [line.vertices for leader in entity.context.leaders for line in leader.lines]
        words = plain(entity.context.mtext.default_content) if entity.context.mtext else ""
    points = ([on_sheet(matrix, vertex) for vertex in line] for line in lines)
    return [Leader(own[0], own[1:], words) for own in points if own]


def dimension_of(entity: entities.Dimension, matrix: Matrix44) -> Dimension | Leader | None:
    """A radius that is typed over is a leader, since it may well point at a sharp corner. So are words with no size."""
    dxf, kind = entity.dxf, entity.dimtype
    if kind not in (_ROTATED, _ALIGNED, _DIAMETER, _RADIUS):
        return None
    names = ("defpoint2", "defpoint3") if kind in (_ROTATED, _ALIGNED) else ("defpoint", "defpoint4")
    first, last = (Vec3(dxf.get(name, (0, 0))) for name in names)
    along = entity.ocs().to_wcs(Vec3.from_deg_angle(dxf.get("angle", 0))) if kind == _ROTATED else last - first
    if along.is_null or not (measured := abs((last - first).dot(along.normalize()))) > 0:
        return None
    typed = plain(dxf.get("text", ""))
    is_typed = typed != "" and "<>" not in typed
    if is_typed and kind == _RADIUS:
        return Leader(on_sheet(matrix, last), [], typed)

    factor = float(entity.override().get("dimlfac", 1) or 1) if entity.doc else 1.0
    exact = measured * (factor if factor > 0 else 1)  # a negative one is for paper space alone
    shown = [size for words in ([typed] if is_typed else _shown(entity)) if (size := _size(words))]
    if is_typed and not shown:
        return Leader(on_sheet(matrix, first), [], typed)
    if not is_typed and (not shown or any(abs(size - exact) <= slack for size, slack in shown)):
        stated, slack = exact, _MIDDLE_OF_TOLERANCE * exact
    else:
        stated, slack = shown[0]
        slack = _MIDDLE_OF_TOLERANCE * stated if is_typed and stated % 1 == 0 else slack
        is_typed = True
    direction = on_sheet(matrix, along.normalize()) - on_sheet(matrix, (0, 0))
    ends = on_sheet(matrix, first), on_sheet(matrix, last)
    drawn = measured * abs(direction)
    if not (0 < drawn < math.inf and 0 < stated < math.inf and cmath.isfinite(sum(ends))):
        return None
    return Dimension(ends, direction / abs(direction), drawn, stated, slack, is_typed, typed)


def _shown(entity: entities.Dimension) -> list[str]:
    block = entity.get_geometry_block() if entity.dxf.hasattr("geometry") else None
    texts = [own for own in block or () if isinstance(own, entities.Text | entities.MText)]
    return [text_of(own, Matrix44()).words for own in texts]


def _size(words: str) -> tuple[float, float] | None:
    """And how far the true one may lie from it."""
    if not (found := _SIZE.match(words)):
        return None
    if found["over"]:
        size, rounding = float(found["whole"] or 0) + float(found["over"]) / float(found["under"]), 0.0
    else:
        number = found["number"].replace(",", ".")
        size, rounding = float(number), 0.5 * 10.0 ** -len(number.partition(".")[2])
    return (size, rounding + _MIDDLE_OF_TOLERANCE * size) if size else None
