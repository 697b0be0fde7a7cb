"""Opening a DXF file, and mending one whose structure is at fault."""

import io
import logging
import os
import re
from pathlib import Path
from typing import TYPE_CHECKING

from ..._base.extras import optional_import

if TYPE_CHECKING:
    from ezdxf.document import Drawing

MOST_BYTES = 20 << 20
_QUIET = logging.NullHandler()
_ENTITIES = re.compile(rb"(?s)\n *2\nENTITIES\n.*?\n *0\n(?:ENDSEC|EOF)\b")
_DRAWN = ("LINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "LWPOLYLINE", "POLYLINE", "INSERT")
_DRAWN_TAG = re.compile(rb"\n *0\n(?:%b)\n *\d+\n" % "|".join(_DRAWN).encode())


def damage(error: Exception) -> ValueError:
    reason = str(error)[:200] or "it ends too soon"
    return ValueError(f"it is damaged, or no DXF file ({type(error).__name__}: {reason})")


def open_document(path: str | os.PathLike[str]) -> tuple["Drawing", list[str]]:
    """With a note, if it had to be mended."""
    ezdxf = optional_import("ezdxf", "dxf")
    if Path(path).stat().st_size > MOST_BYTES:
        raise ValueError(f"the file is over the limit of {MOST_BYTES >> 20} MB: save the part alone")
    with open(path, "rb") as file:
        data = file.read(MOST_BYTES)
    if data.startswith(b"AC10"):
        raise ValueError("it is a DWG file: save it as DXF")
    if b"ISO-10303-21" in data[:100]:
        raise ValueError("it is a STEP file: end its name in .step, or read it with Profile.from_step")
    logging.getLogger("ezdxf").addHandler(_QUIET)
    try:
        if not re.search(rb"\nSECTION[ \t]", data):  # ezdxf would misread lines that are padded with spaces
            return ezdxf.readfile(path), []
    except Exception as error:  # ezdxf meets a damaged file with errors of every kind
        fault = damage(error)
    else:
        fault = ValueError("it is damaged, or no DXF file")
    try:
        document = _recovered(data)
    except Exception:
        raise fault from None
    return document, ["The file's structure had faults, and was mended without the loss of a line."]


def _recovered(data: bytes) -> "Drawing":
    """Only if no line is lost by that, since it might be a hole's."""
    if data.startswith((b"\xff\xfe", b"\xfe\xff")):
        data = data.decode("utf-16").encode()
    lines = data.removeprefix(b"\xef\xbb\xbf").strip().splitlines()
    text = b"\n".join(line.rstrip() for line in lines) + b"\n"
    if not _ENTITIES.search(text):
        raise EOFError
    document: Drawing = optional_import("ezdxf.recover", "dxf").read(io.BytesIO(text))[0]
    kept = sum(entity.dxftype() in _DRAWN for block in document.blocks for entity in block)
    if kept < len(_DRAWN_TAG.findall(text)):
        raise LookupError
    return document
