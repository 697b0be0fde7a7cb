"""The file of a `Formula`: JSON with a version and a checksum. docs/own-shapes.md describes it."""

import hashlib
import json
import os
from pathlib import Path
from typing import Any

from .._base.files import replacing

FORMAT, VERSION = "stressraiser formula", 1
_MOST_BYTES = 20 << 20


def _checksum(record: Any) -> str:
    return hashlib.sha256(json.dumps(record, sort_keys=True).encode()).hexdigest()


def write(path: str | os.PathLike[str], record: dict[str, Any]) -> None:
    document = {"format": FORMAT, "version": VERSION, "sha256": _checksum(record), "formula": record}
    with replacing(path) as draft:
        draft.write_text(json.dumps(document) + "\n", "ascii")


def read(path: str | os.PathLike[str]) -> Any:
    with Path(path).open("rb") as file:
        data = file.read(_MOST_BYTES + 1)
    if len(data) > _MOST_BYTES:
        raise ValueError(f"{path} is over the limit of {_MOST_BYTES >> 20} MB for a formula file")
    try:
        document = json.loads(data)
        checksum = _checksum(document["formula"]) if document["format"] == FORMAT else None
    except (ValueError, RecursionError, TypeError, KeyError):
        if FORMAT.encode() in data[:100]:
            raise ValueError(f"{path} is a damaged formula file: it is cut short, or no longer JSON") from None
        checksum = None
    if checksum is None:
        raise ValueError(f"{path} is not a formula file of stressraiser")
    if (version := document.get("version")) != VERSION:
        raise ValueError(
            f"{path} is a formula file of version {version!r:.20}, but this release reads version {VERSION}"
        )
    if document.get("sha256") != checksum:
        raise ValueError(f"{path} is a damaged formula file: its checksum does not match")
    return document["formula"]
