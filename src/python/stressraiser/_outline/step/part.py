"""`Profile.from_step`: from a solid to a round part."""

import os
from collections import Counter

import numpy as np

from ..._base.checks import check_count
from ..._base.errors import GeometryError
from ..._base.units import DRAWING_UNITS
from ..curves import Curve, Loop
from ..reading.answers import Answers
from ..reading.cuts import Hole, Slot
from ..reading.findings import Doubt, Findings, failure, listed
from ..reading.finish import Maker, Part, finished, healed
from ..reading.nearness import distances, samples
from .axis import Axis, around, axis_of, is_turned, meridian
from .cuts import Drilling, are_opposite, drilling_of, keyway_of, name_of, reach_of, touching
from .model import Face, Floats, Solid, read_solids
from .outline import generatrix, section_of

_GAP = 1e-5  # of the part's size; a modeller's own tolerance is finer
_MOST_LISTED = 20


def read_step(
    make: Maker[Part], path: str | os.PathLike[str], number: int | None, answers: Answers
) -> tuple[Part, Findings]:
    unit = answers.unit or "mm"
    findings = Findings(unit, 1 / DRAWING_UNITS[unit])
    try:
        solids, saved_in = read_solids(path)
        faces = _in_place(_chosen(solids, number), findings)
        if saved_in not in (None, unit):
            findings.notes.append(f"Its lengths were converted from {saved_in} to {unit}.")
        loops, cuts = _read(faces, findings)
        return finished(make, loops, True, cuts, answers, findings, {}, []), findings
    except GeometryError as error:
        asides = [f"It also has {listed(findings.doubts)}"] if findings.doubts and error.field != "ignore" else []
        raise failure(path, error, asides, findings.tracing) from None
    except ArithmeticError as error:
        raise ValueError(f"{path}: it is damaged, with lines of no length or direction ({error})") from None
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None


def _point(point: Floats) -> str:
    return f"({', '.join(f'{round(x, 6) + 0.0:.5g}' for x in point.tolist())})"


def _described(solid: Solid) -> str:
    points = np.concatenate([face.points for face in solid.faces])
    middle = _point((points.min(axis=0) + points.max(axis=0)) / 2)
    if (axis := axis_of(solid.faces)) is None:
        return f"not round, at {middle}"
    section = np.concatenate([meridian(axis.local(face).points) for face in solid.faces])
    return f"Ø{2 * section.imag.max():.5g} × {section.real.max():.5g} mm at {middle}"


def _chosen(solids: list[Solid], number: int | None) -> Solid:
    if number is None and len(solids) > 1:
        choices = "; ".join(f"{k}: {_described(own)}" for k, own in enumerate(solids[:_MOST_LISTED], 1))
        raise GeometryError(f"it has {len(solids)} solids. Choose one with solid=, from {choices}", "solid")
    solid = solids[check_count("solid", 1 if number is None else number, len(solids)) - 1]
    if not solid.is_valid or not _is_closed(solid.faces):
        raise ValueError("it is damaged: the faces of its solid do not close, so one may be missing")
    return solid


def _is_closed(faces: list[Face]) -> bool:
    """Each edge bounds two faces, or one face twice."""
    edges = np.concatenate([face.edges[:, face.edges.shape[1] // 2] for face in faces])
    return all(count > 1 for count in Counter(map(tuple, edges.tolist())).values())


def _in_place(solid: Solid, findings: Findings) -> list[Face]:
    """Along x from 0, and in the user's unit."""
    axis: Axis | None = axis_of(solid.faces)
    if axis is None:
        raise GeometryError(
            "it is no round part: next to none of its surface is turned. Save a flat part as DXF", "body"
        )
    size = findings.millimetre
    faces = [own._replace(edges=size * own.edges, inner=size * own.inner) for own in map(axis.local, solid.faces)]
    section = np.concatenate([meridian(face.points) for face in faces])
    findings.notes += [
        f"The part is round, up to Ø{2 * section.imag.max():.6g}, and runs from x = 0 to {section.real.max():.6g}. "
        f"Lengths are in {findings.unit}.",
        f"In the model, x = 0 lies at {_point(axis.origin)} mm, and x runs in the direction {_point(axis.direction)}.",
    ]
    return faces


def _read(faces: list[Face], findings: Findings) -> tuple[list[Loop], list[Slot | Hole]]:
    gap = _GAP * float(np.ptp(np.concatenate([face.points for face in faces]), axis=0).max())
    findings.tracing.used = _edges(faces)
    curves = [generatrix(face, gap) if is_turned(face) else [] for face in faces]
    unturned = [face for face, own in zip(faces, curves, strict=True) if not own]
    loops = section_of([curve for own in curves for curve in own], touching(unturned, gap), gap)

    surface = [curve for loop in loops for curve in loop]
    is_outline = [bool(own) and distances(samples(own, 9), surface).max() <= 2 * gap for own in curves]
    cuts, drillings = list[Slot | Hole](), list[tuple[Drilling, list[Face]]]()

    def doubt(group: list[Face], what: str) -> None:
        findings.doubts.append(Doubt(what, *reach_of(group), is_understood=True))
        findings.tracing.unclear += _edges(group)

    for group in touching([face for face, own in zip(faces, is_outline, strict=True) if not own], gap):
        if slot := keyway_of(group, loops[0]):
            cuts.append(slot)
        elif drilling := drilling_of(group, loops[0]):
            drillings.append((drilling, group))
        else:
            doubt(group, name_of(group))
    for k, (drilling, group) in enumerate(drillings):
        partners = [j for j, (other, _) in enumerate(drillings) if are_opposite(drilling, other)]
        if not drilling.is_through and not partners:
            doubt(group, "a hole through one wall")
        elif drilling.is_through or k < partners[0]:
            cuts.append(drilling.hole)
    findings.doubts = _counted(findings.doubts)
    return healed(loops, True, gap, findings), cuts


def _counted(doubts: list[Doubt]) -> list[Doubt]:
    """Those that repeat round the axis are told once."""
    counts, found = Counter(map(str, doubts)), []
    for words, doubt in {str(own): own for own in sorted(doubts, key=lambda own: own.first)}.items():
        found.append(doubt._replace(what=f"{doubt.what}, {counts[words]} times round,") if counts[words] > 1 else doubt)
    return found


def _edges(faces: list[Face]) -> list[Curve]:
    """As seen from the side, for the picture."""
    lines = list[Curve]()
    for edge in (edge for face in faces for edge in face.edges):
        points = (edge[::2, 0] + 1j * around(edge[::2]).real).tolist()
        is_straight = abs(np.ptp(edge[:, 0])) < 1e-9 or np.allclose(np.diff(edge, 2, axis=0), 0, atol=1e-9)
        if is_straight:
            points = sorted(points, key=lambda point: (round(point.real, 6), point.imag))[:: len(points) - 1]
        lines += map(Curve, points, points[1:])
    return lines
