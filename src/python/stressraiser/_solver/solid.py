"""A cut bar in three dimensions, refined until its peaks meet a tolerance. See src/cpp/solid/solid.hpp.

What is solved for is the change that the cut makes to the plain bar's displacement, which dies away from the cut.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from .. import _core
from .._outline.faces import PLAIN, Grading, Solid, X, Y, Z
from . import collocation
from .collocation import fill_rows, hold_still, spline
from .solid_field import UNIT_LOADS, SolidField

_LEVELS = 9
_GAIN = 1.33  # in the count of elements along each coordinate, from one level to the next


def _breaks(grading: Grading, level: int) -> list[float]:
    """At level 0 an element is about as long as the nearest end's length plus its distance from that end."""
    start, end = min(grading.start, grading.end + 1, 1e3), min(grading.end, grading.start + 1, 1e3)
    top = min(grading.longest, (start + end + 1) / 2)
    start, end = min(start, top), min(end, top)
    rise, fall = math.log(top / start), math.log(top / end)
    total = rise + fall + (1 + start + end) / top - 2
    count = round(max(math.ceil(total / grading.growth), 2 if min(grading.mirrors) >= 0 else 1) * _GAIN**level)

    def place(done: float) -> float:
        if done < rise:
            return start * math.expm1(done)
        return 1 - end * math.expm1(total - done) if total - done < fall else top - start + top * (done - rise)

    return [0.0, *(place(total * k / count) for k in range(1, count)), 1.0]


def _splines(solid: Solid, level: int) -> list[list[Any]]:
    return [
        [spline(_breaks(grading, level), grading.degree, grading.mirrors) for grading in face[1:3]]
        for face in solid.faces
    ]


def _unknowns(splines: list[list[Any]]) -> int:
    return 3 * sum(len(first[3]) * len(second[3]) for first, second in splines)


def _solve_level(
    solid: Solid, splines: list[list[Any]], level: int, loads: Sequence[str], nu: float, threads: int | None
) -> list[SolidField]:
    """Loads of the same symmetry share a matrix."""
    unknowns = _unknowns(splines)
    nodes, patches, done = np.empty((unknowns // 3, 3)), [], 0
    for face, pair in zip(solid.faces, splines, strict=True):
        first, second = np.array(pair[0][3]), np.array(pair[1][3])
        grid = nodes[done : (done := done + first.size * second.size)].reshape(second.size, first.size, 3)
        grid[..., X], grid[..., Y], grid[..., Z] = face.points(first, second[:, None])
        patches.append((pair, grid, face.notch > PLAIN))

    groups: dict[tuple[int, ...], list[str]] = {}
    for load in loads:
        groups.setdefault(tuple(axis for axis in UNIT_LOADS[load].odd if axis in solid.mirrors), []).append(load)
    fields = {}
    for odd, group in groups.items():
        mirror_bits, odd_bits = (sum(1 << axis for axis in axes) for axes in (solid.mirrors, odd))
        stresses = [UNIT_LOADS[load].stress for load in group]
        model = _core.Solid(patches, mirror_bits, odd_bits, nu, 7.5 + 1.3 * level, stresses)
        rows = np.empty((unknowns, unknowns + len(group)))
        fill_rows(rows, model.rows, nodes, threads)
        hold_still(rows, nodes, solid.mirrors, odd)
        for number, (load, solution) in enumerate(zip(group, _core.solve_dense(rows), strict=True)):
            fields[load] = SolidField(solid, splines, model, number, solution, load, nu)
    return [fields[load] for load in loads]


def _least_error(level: int) -> float:
    """Two levels can agree by chance. Against finer levels, random shapes have erred by no more than this then."""
    return 2.5e-3 * 0.33 ** (level - 1)


def _change(fine: SolidField, coarse: SolidField, rivalry: float) -> float:
    """In the peaks that are, or nearly are, the highest."""
    top = fine.peak.value
    rivals = {notch: peak for notch, peak in fine.peaks.items() if peak.value >= (0.98 - rivalry) * top}
    return max(abs(peak.value - coarse.peaks[notch].value) for notch, peak in rivals.items()) / top


def solve_solid(
    subject: object,
    solid: Solid,
    loads: Sequence[str],
    nu: float,
    tol: float,
    threads: int | None,
    rivalry: float = 0.0,
) -> list[SolidField]:
    """A field for each load. Peaks within the share `rivalry` of the highest meet the tolerance too."""
    level = next((level for level in range(1, _LEVELS) if _least_error(level) <= tol), _LEVELS)
    while _unknowns(splines := _splines(solid, level)) > collocation.MOST_UNKNOWNS and level > 1:
        level -= 1
    collocation.check_size(subject, _unknowns(splines))
    coarser = _solve_level(solid, _splines(solid, level - 1), level - 1, loads, nu, threads)
    while True:
        fields = _solve_level(solid, splines, level, loads, nu, threads)
        for field, coarse in zip(fields, coarser, strict=True):
            field.error = max(_change(field, coarse, rivalry), _least_error(level))
        if all(field.error <= tol for field in fields):
            return fields
        coarser, level = fields, level + 1
        if _unknowns(splines := _splines(solid, level)) > collocation.MOST_UNKNOWNS:
            return fields
