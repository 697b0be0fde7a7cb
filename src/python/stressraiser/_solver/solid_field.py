"""Stress in a solved cut bar, over the nominal stress. Lengths are in outer radii."""

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from .. import _core
from .._base.caching import computed_once
from .._outline.faces import CUT_WITHOUT_PEAK, LOADED_END, Solid, X, Y, Z
from .field import Stress

# Columns of SurfaceStress.at. The tensor's are in the order of `Stress`.
PLACE, NORMAL, TENSOR, MEAN = slice(0, 3), slice(3, 6), slice(6, 12), 12
_ROWS, _COLUMNS = [0, 1, 2, 0, 0, 1], [0, 1, 2, 1, 2, 2]
LARGEST_INNER_NU = 0.49  # beyond it, the pressure inside is lost in the strain's error
_RIM = 0.12  # of the first coordinate
_STEP = 1e-3  # of differences inside the part, over the least notch radius


class BarLoad(NamedTuple):
    stress: tuple[float, float, float, float]  # see BarStress in src/cpp/solid/solid.hpp
    odd: tuple[int, ...]  # the mirrors in which it changes sign


BAR_LOADS = {
    "tension": BarLoad((1, 0, 0, 0), ()),
    "bending": BarLoad((0, 1, 0, 0), (Y,)),
    "torsion": BarLoad((0, 0, 1, 0), (X, Y, Z)),
}
# A shaft that turns is bent across the plane of its cut too.
SIDEWAYS = "sideways bending"
UNIT_LOADS = BAR_LOADS | {SIDEWAYS: BarLoad((0, 0, 0, 1), (Z,))}
# The signs of BAR_LOADS in the mirror images, or with the cut on the other side.
SENSES = np.array([[1, 1, 1], [1, 1, -1], [1, -1, 1], [1, -1, -1]])


class Peak(NamedTuple):
    value: float
    face: int
    first: float
    second: float


def mohr_circle(tensors: Any) -> tuple[Any, Any]:
    """The centre and the radius, for stresses on a free surface whose last axis is in the order of `Stress`."""
    mean = tensors[..., :3].sum(axis=-1) / 2
    return mean, np.sqrt(np.maximum(tensors**2 @ [0.5, 0.5, 0.5, 1, 1, 1] - mean * mean, 0))


class SolidField:
    """Of one load, at one level of refinement."""

    def __init__(
        self, solid: Solid, splines: Any, model: _core.Solid, number: int, solution: Any, load: str, nu: float
    ) -> None:
        self.solid, self.splines, self.model, self.number, self.solution = solid, splines, model, number, solution
        self.load, self.nu, self.error = load, nu, math.inf
        self.notches = {k: self.face(k) for k, face in enumerate(solid.faces) if face.notch > CUT_WITHOUT_PEAK}
        self.peaks = self.find_peaks(False)
        self.peak = next(iter(self.peaks.values()))

    def face(self, index: int) -> _core.SurfaceStress:
        return self.model.stress(index, self.number, self.solution)

    def find_peaks(self, of_von_mises: bool) -> dict[int, Peak]:
        """Each notch's, and the highest first."""
        found, highest = [], dict[int, Peak]()
        for k, stress in self.notches.items():
            notch, rim = self.solid.faces[k].notch, self.solid.faces[k].rim
            for number, low, high in [(notch, _RIM, 1), (rim, 0, _RIM)] if rim else [(notch, 0, 1)]:
                value, first, second = stress.peak(of_von_mises, low, high)
                found.append((Peak(value, k, first, second), number))
        for peak, number in sorted(found, reverse=True):
            highest.setdefault(number, peak)
        return highest

    def gradient(self, peak: Peak) -> float:
        return self.notches[peak.face].gradient_at(peak.first, peak.second)

    def site(self, peak: Peak) -> tuple[Any, Any]:
        """The place and the outward normal of a peak, in a mirror image where it is tensile."""
        row = self.notches[peak.face].at([peak.first], [peak.second])[0]
        odd = [axis for axis in UNIT_LOADS[self.load].odd if axis in self.solid.mirrors]
        signs = np.where(np.arange(3) == (odd[0] if odd and row[MEAN] < 0 else -1), -1, 1)
        return signs * row[PLACE], signs * row[NORMAL]

    def samples(self, face: int, each_element: int) -> list[Any]:
        """Places along each coordinate."""
        axes = ((knots[degree:-degree]) for degree, knots, *_ in self.splines[face])
        return [
            np.interp(np.arange(each_element * (len(own) - 1) + 1) / each_element, range(len(own)), own) for own in axes
        ]

    def surface(self) -> tuple[Any, Any]:
        """Rows of SurfaceStress.at all over the part, as far as the tensor, and the numbers of each cell's corners."""
        blocks, quads, count = [], [], 0
        for index, face in enumerate(self.solid.faces):
            if face.notch == LOADED_END:
                continue
            stress, (first, second) = self.face(index), np.meshgrid(*self.samples(index, 3), indexing="ij")
            # Such a face may fan out from a point, where it has no tangents.
            rows = stress.at(np.maximum(first, 0.1 if face.notch == CUT_WITHOUT_PEAK else 0.0), second)
            rows[:, PLACE] = np.stack(np.broadcast_arrays(*face.points(first, second)), axis=-1).reshape(-1, 3)
            numbers = count + np.arange(first.size).reshape(first.shape)
            corners = numbers[:-1, :-1], numbers[1:, :-1], numbers[1:, 1:], numbers[:-1, 1:]
            blocks.append(rows[:, : TENSOR.stop])
            quads.append(np.stack(corners, axis=-1).reshape(-1, 4))
            count += first.size
        table, cells = np.vstack(blocks), np.vstack(quads)
        for axis in self.solid.mirrors:
            table, cells = (
                np.vstack([table, self._mirrored(table, axis)]),
                np.vstack([cells, len(table) + cells[:, ::-1]]),
            )
        return table, cells

    def _mirrored(self, rows: Any, axis: int) -> Any:
        signs = np.where(np.arange(3) == axis, -1, 1)
        parity = -1 if axis in UNIT_LOADS[self.load].odd else 1
        return rows * np.concatenate([signs, signs, parity * signs[_ROWS] * signs[_COLUMNS]])

    def inside(self, points: Any) -> Any:
        """[component, point]. NaN outside the part, and in a thin skin, where differences would leave it."""
        if self.nu > LARGEST_INNER_NU:
            raise ValueError(f"the stress inside a three-dimensional part needs nu <= {LARGEST_INNER_NU}")
        step, stress = _STEP * min(self.solid.notch_radii.values()), np.empty((6, len(points)))
        for first in range(0, len(points), 32):
            own = points[first : first + 32]
            rows = self._exact_model.rows(own[:, None, None] + step * np.eye(3)[:, None] * [[1], [-1]], -1)
            moves = rows[:, self.solution.size + self.number] - rows[:, : self.solution.size] @ self.solution
            moves = np.where(np.abs(rows[::3, -1:] - 1) < 0.01, moves.reshape(-1, 3), np.nan).reshape(-1, 3, 2, 3)
            slopes = (moves[:, :, 0] - moves[:, :, 1]) / (2 * step)
            change = (slopes + slopes.transpose(0, 2, 1))[:, _ROWS, _COLUMNS].T
            change[:3] += self.nu / (1 - 2 * self.nu) * change[:3].sum(axis=0)
            tension, bending, torsion, sideways = UNIT_LOADS[self.load].stress
            axial = tension + bending * own[:, Y] + sideways * own[:, Z]
            change[[0, 3, 4]] += axial, -torsion * own[:, Z], torsion * own[:, Y]
            stress[:, first : first + 32] = np.where(np.isnan(change).any(axis=0), np.nan, change)
        return stress

    def below(self, peak: Peak, depths: Any) -> Any:
        """The principal stress along the normal. Just under the surface it follows the gradient."""
        place, normal = self.site(peak)
        stresses = peak.value * (1 - self.gradient(peak) * depths)
        deep = depths > 10 * _STEP * min(self.solid.notch_radii.values())
        stresses[deep] = Stress(*self.inside(place - depths[deep, None] * normal)).principal
        return stresses

    @computed_once
    def _exact_model(self) -> _core.Solid:
        return self.model.with_accuracy(20)


class HotSpots:
    """Several loads on one part, at the same points of its notches."""

    def __init__(self, fields: Sequence[SolidField]) -> None:
        self.fields = fields
        self.grids = {face: fields[0].samples(face, 3) for face in fields[0].notches}
        self.tensors = {face: self.tensors_at(face, *axes) for face, axes in self.grids.items()}

    def tensors_at(self, face: int, first: Any, second: Any) -> Any:
        """[first, second, load, component]"""
        at = np.meshgrid(first, second, indexing="ij")
        return np.stack([field.notches[face].at(*at)[:, TENSOR] for field in self.fields], axis=1).reshape(
            *at[0].shape, -1, 6
        )

    def highest(self, measure: Callable[[Any], Any], notch: int | None = None) -> Peak:
        """`measure` takes [..., load, component], and must itself allow for the signs in the mirror images."""
        peaks = []
        for face, axes in self.grids.items():
            if notch not in (None, self.fields[0].solid.faces[face].notch):
                continue
            values = measure(self.tensors[face])
            for _ in range(2):
                best = np.unravel_index(values.argmax(), values.shape)
                axes = [
                    np.linspace(own[max(k - 1, 0)], own[min(k + 1, len(own) - 1)], 7)
                    for own, k in zip(axes, best, strict=True)
                ]
                values = measure(self.tensors_at(face, *axes))
            i, j = np.unravel_index(values.argmax(), values.shape)
            peaks.append(Peak(float(values[i, j]), face, axes[0][i], axes[1][j]))
        return max(peaks)
