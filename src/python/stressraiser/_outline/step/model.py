"""The solids of a STEP file. Its text is checked first, and OpenCascade then reads it in a process of its own."""

import importlib.util
import json
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..._base.extras import optional_import

MOST_BYTES, MOST_ENTITIES, DEEPEST, MOST_PLACED, MOST_SECONDS = 20 << 20, 300_000, 64, 200, 60

Floats: TypeAlias = NDArray[np.float64]
_TEXT_OR_COMMENT = re.compile(rb"(?s)'[^']*(?:'|\Z)|/\*.*?(?:\*/|\Z)")
_PREFIXES = {b"$": "m", b".MILLI.": "mm", b".CENTI.": "cm", b".MICRO.": "µm"}


class Face(NamedTuple):
    kind: str  # of its surface, as OpenCascade calls it
    area: float
    edges: Floats  # [edge, point, xyz]
    inner: Floats  # [point, xyz]
    normals: Floats  # at those, out of the metal

    @property
    def points(self) -> Floats:
        return np.concatenate([self.edges.reshape(-1, 3), self.inner])


class Solid(NamedTuple):
    faces: list[Face]
    is_valid: bool


def read_solids(path: str | os.PathLike[str]) -> tuple[list[Solid], str | None]:
    """In mm; and the unit that the file is in."""
    if Path(path).stat().st_size > MOST_BYTES:
        raise ValueError(f"the file is over the limit of {MOST_BYTES >> 20} MB: save the part alone")
    with open(path, "rb") as file:
        data = file.read(MOST_BYTES).removeprefix(b"\xef\xbb\xbf")
    if data.startswith((b"\xff\xfe", b"\xfe\xff")):
        data = data.decode("utf-16", "replace").encode()
    data = b"\n".join(line.rstrip() for line in data.strip().splitlines()) + b"\n"
    _check_text(data)
    with tempfile.TemporaryDirectory() as folder:  # OpenCascade is particular about a file's name and its line ends
        (copy := Path(folder, "model.step")).write_bytes(data)
        answer = json.loads(described(copy))
    if "fault" in answer:
        raise ValueError(answer["fault"])
    solids = [Solid([_face(**face) for face in solid["faces"]], solid["is_valid"]) for solid in answer["solids"]]
    if not solids:
        raise ValueError("it holds no solid: save the part as a solid, and not as a sketch or a mesh")
    if not all(solid.faces and all(_is_sound(face) for face in solid.faces) for solid in solids):
        raise ValueError("it is damaged: a face has no extent, or a coordinate that is no number")
    return solids, _unit(data)


def _face(kind: str, area: float, edges: list[list[list[float]]], inner: list[list[float]]) -> Face:
    table = np.array(inner, dtype=float).reshape(-1, 6)
    return Face(
        kind, abs(area), np.array(edges, dtype=float).reshape(len(edges), -1 if edges else 1, 3), *np.hsplit(table, 2)
    )


def _is_sound(face: Face) -> bool:
    return bool(len(face.points) and np.abs(face.points).max() < 1e9 and np.isfinite(face.area))


def described(path: Path) -> str:
    if importlib.util.find_spec("OCP") is None:
        optional_import("OCP", "step")
    answer = path.with_suffix(".json")
    command = [sys.executable, "-P", str(Path(__file__).with_name("kernel.py")), str(path), str(answer)]
    try:
        ended = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, timeout=MOST_SECONDS)
    except subprocess.TimeoutExpired:
        raise ValueError(f"reading it took over the limit of {MOST_SECONDS} s: it is damaged, or too large") from None
    if not answer.exists():  # it is made as soon as the library has loaded
        raise ImportError(f"OpenCascade could not be loaded: {ended.stderr.decode(errors='replace')[-300:].strip()}")
    if ended.returncode:
        raise ValueError("it is damaged: OpenCascade failed on it")
    return answer.read_text()


def _check_text(data: bytes) -> None:
    """OpenCascade would skip a broken entity, and follow references without end."""
    bare = _TEXT_OR_COMMENT.sub(b"''", data)
    if b"ISO-10303-21" not in bare[:200]:
        raise ValueError("it is no STEP file, or is compressed: it does not start with ISO-10303-21")
    if b"END-ISO-10303-21" not in bare:
        raise ValueError("it is damaged: it ends too soon")
    characters = np.frombuffer(bare, np.uint8)
    brackets = characters[(characters == ord("(")) | (characters == ord(")"))]
    if np.where(brackets == ord("("), 1, -1).cumsum().max(initial=0) > DEEPEST:
        raise ValueError(f"its lists are nested beyond the limit of {DEEPEST} levels")
    if bare.count(b";") > MOST_ENTITIES:
        raise ValueError(f"it has over the limit of {MOST_ENTITIES:,} entities: save the part alone")
    references, children = dict[bytes, list[bytes]](), dict[bytes, list[bytes]]()
    for statement in bare.split(b";"):
        if b"=" in statement and (names := re.findall(rb"#0*(\d+)", statement)):
            references[names[0]] = names[1:]
            if b"NEXT_ASSEMBLY_USAGE_OCCURRENCE" in statement and len(names) == 3:
                children.setdefault(names[1], []).append(names[2])
    for name, others in references.items():
        if missing := [other for other in others if other not in references]:
            raise ValueError(
                f"it is damaged: #{name[:20].decode()} refers to #{missing[0][:20].decode()}, which is missing"
            )
    _leaves(references, "entities")
    if _leaves(children, "assemblies") > MOST_PLACED:
        raise ValueError(f"it places over the limit of {MOST_PLACED} parts: save the part alone")


def _leaves(branches: dict[bytes, list[bytes]], name: str) -> int:
    """The most that any node has under it."""
    known: dict[bytes, tuple[int, int]] = {}  # a node's levels and its leaves

    def measure(node: bytes, depth: int) -> tuple[int, int]:
        if node not in known and depth <= DEEPEST:
            below = [measure(other, depth + 1) for other in branches.get(node, ())]
            known[node] = 1 + max((own[0] for own in below), default=0), sum(own[1] for own in below) or 1
        if node not in known or known[node][0] > DEEPEST:
            raise ValueError(f"its {name} refer to each other in a circle, or beyond the limit of {DEEPEST} levels")
        return known[node]

    return max((measure(node, 0)[1] for node in branches), default=0)


def _unit(data: bytes) -> str | None:
    if found := re.search(rb"(?i)CONVERSION_BASED_UNIT\s*\(\s*'(inch|foot)'", data):
        return "in" if found[1].lower() == b"inch" else "ft"
    units = {_PREFIXES.get(own) for own in re.findall(rb"SI_UNIT\s*\(\s*([$.\w]+)\s*,\s*\.METRE\.", data)}
    return units.pop() if len(units) == 1 else None
