"""Stress anywhere in a solved part. Points are complex numbers in model units."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import _core
from .._base.arrays import Floats
from .._base.names import public
from .._core import Physics, Support
from .model import Model

# Columns of Field.boundary and of Field.panels.
X, Y, TANGENT_X, TANGENT_Y, ALONG, HOOP, SHEAR, PRINCIPAL, VON_MISES, DISPLACEMENT = range(10)
TRACTION = DISPLACEMENT  # `StressField.at` puts it there
SEGMENT, TERMS, CHORD, START_X, START_Y, END_X, END_Y, ROUGH_START, ROUGH_END = range(9)
# Columns of Result.notches. The place and the inward normal take two each.
NOTCH, VALUE, GRADIENT, RADIUS, PLACE = range(5)

# Pressure cannot be had from strain in an incompressible solid; stress differs by under 1e-4 from here to 0.5.
LARGEST_FIELD_NU = 0.4999

_STENCIL = np.array([-3, -2, -1, 1, 2, 3])
_SLOPE_WEIGHTS = np.array([-1, 9, -45, 45, -9, 1]) / 60
_RAY = np.arange(6.0)  # depths, in skin thicknesses, that carry stress from the surface to the interior
_RAY_POLYNOMIAL = np.linalg.inv(np.vander(_RAY, increasing=True))


@public
@dataclass(frozen=True)
class Stress:
    """Components over the nominal stress. z is the hoop direction of a round part, or normal to a plate."""

    xx: Floats
    yy: Floats
    zz: Floats
    xy: Floats
    xz: Floats
    yz: Floats

    @property
    def tensor(self) -> Floats:
        """The components as an array of shape (..., 3, 3)."""
        rows = (self.xx, self.xy, self.xz), (self.xy, self.yy, self.yz), (self.xz, self.yz, self.zz)
        return np.moveaxis(np.array(rows), (0, 1), (-2, -1))

    @property
    def principal(self) -> Floats:
        """The largest principal stress."""
        largest = np.linalg.eigvalsh(np.nan_to_num(self.tensor))[..., -1]
        return np.where(np.isnan(self.xx), np.nan, largest)[()]

    @property
    def von_mises(self) -> Floats:
        normal = (self.xx - self.yy) ** 2 + (self.yy - self.zz) ** 2 + (self.zz - self.xx) ** 2
        return np.sqrt(normal / 2 + 3 * (self.xy**2 + self.xz**2 + self.yz**2))


def _pairs(points: Any) -> Any:
    return np.ascontiguousarray(points, dtype=complex).view(float)


class StressField:
    """Its arrays have a row for each component of `Stress`; in bending, these are amplitudes round the axis."""

    def __init__(self, model: Model, field: _core.Field, nu: float, thickness_ratio: float) -> None:
        self.model, self.field, self.thickness_ratio = model, field, thickness_ratio
        self.nu = model.solver_nu(nu)
        self.panels, self.pieces = field.panels(), model.segments()

    def boundary(self, panel: Any, t: Any) -> Any:
        return self.field.boundary(panel, t, self.thickness_ratio).T

    def with_mirror_images(self, values: Any, segments: Any) -> tuple[Any, Any]:
        """Values of `boundary` and their segments, followed by the images that complete the part."""
        for axis, mirror in ((X, self.model.x_mirror), (Y, self.model.y_mirror)):
            if mirror:
                image = values[:, ::-1].copy()
                image[axis] *= -1
                image[SHEAR] *= 1 if axis == X and self.model.physics.is_scalar else -1  # the outline runs backwards
                if axis == Y and mirror[0] < 0:
                    image[[ALONG, HOOP]] *= -1
                    image[PRINCIPAL] = np.maximum(image[ALONG], image[HOOP])
                values, segments = (
                    np.hstack([values, image]),
                    np.append(segments, 2 * segments.max() + 1 - segments[::-1]),
                )
        return values, segments

    def at(self, points: Any) -> Any:
        """NaN outside the part."""
        points, signs = self._folded(self._within_ends(points))
        stress = np.full((6, points.size), np.nan)
        panel, t, distance = self.field.nearest(_pairs(points)).T
        foot = self.boundary(panel, t)
        surface, inward = foot[X] + 1j * foot[Y], 1j * (foot[TANGENT_X] + 1j * foot[TANGENT_Y])
        chord = self.panels[panel.astype(int), CHORD]
        on_surface = distance <= 1e-7 * chord + 1e-12 * np.abs(points)
        inside = ~on_surface & (((points - surface) / inward).real > 0.9 * distance)
        foot[TRACTION] = self._traction(panel, foot)
        stress[:, on_surface] = self._on_surface(foot[:, on_surface])

        # Densities jump slightly between panels, which shows within a thin skin: interpolate across it.
        skin = np.where(inside, 0.02 * chord, 0)
        for _ in range(30):
            near = np.flatnonzero(distance < skin)
            depths = np.outer(_RAY[1:], skin[near])
            clearances = self._clearance((surface[near] + inward[near] * depths).ravel()).reshape(depths.shape)
            cramped = near[(clearances < 0.8 * depths).any(axis=0)]
            if not cramped.size:
                break
            skin[cramped] /= 2
        near = distance < skin
        deep = inside & ~near
        stress[:, deep] = self._in_interior(points[deep], distance[deep])
        polynomials = self._along_normals(foot[:, near], skin[near]) @ _RAY_POLYNOMIAL.T
        stress[:, near] = (polynomials * (distance[near] / skin[near])[:, None] ** _RAY).sum(axis=-1)
        return stress * signs

    def below(self, notches: Any, depths: Any, either_sign: bool = False) -> Any:
        """The principal stress at depths, in the user's units, along the normals through rows of `Result.notches`."""
        place, inward = notches[:, PLACE:].copy().view(complex).T
        points = place[:, None] + inward[:, None] * depths / self.model.scale
        stress = self.at(points.ravel())
        if self.model.physics == Physics.RING_BENDING:  # these two vanish in the plane of bending
            stress[4:] = 0
        principal = Stress(*stress).principal
        return (np.maximum(principal, Stress(*-stress).principal) if either_sign else principal).reshape(points.shape)

    def _within_ends(self, points: Any) -> Any:
        """Beyond its modelled ends a part is uniform, so a point just inside them will do."""
        x = points.real
        for piece in self.pieces:
            if piece.support == Support.LOADED and self.model.drawing.ends != "drawn":
                end, width = piece.start.real, (piece.end - piece.start).imag
                x = np.minimum(x, end - 0.05 * width) if width > 0 else np.maximum(x, end - 0.05 * width)
                x = np.maximum(x, 0.05 * width - end) if self.model.x_mirror else x
        return x + 1j * points.imag

    def _folded(self, points: Any) -> tuple[Any, Any]:
        """Each point's image in the modelled share of the part, and the signs of its stresses."""
        x, y, signs = points.real, points.imag, np.ones((6, points.size))
        if self.model.x_mirror:
            signs[[5] if self.model.physics.is_scalar else [3, 4]] *= np.where(x < 0, -1, 1)
            x = np.abs(x)
        if self.model.physics.is_ring:  # across the axis, the radial and hoop directions both turn round
            parity = -1 if self.model.physics == Physics.RING_BENDING else 1
            signs *= np.where(y < 0, parity * np.array([1, 1, 1, -1, -1, 1])[:, None], 1)
        elif self.model.y_mirror:
            parity = self.model.y_mirror[0]
            signs *= np.where(y < 0, parity * np.array([1, 1, 1, -1, 1, -1])[:, None], 1)
        return x + 1j * (np.abs(y) if self.model.physics.is_ring or self.model.y_mirror else y), signs

    def _clearance(self, points: Any) -> Any:
        return self.field.nearest(_pairs(self._folded(points)[0]))[:, 2]

    def _traction(self, panel: Any, foot: Any) -> Any:
        """The stress that is applied at points of the surface, which is 0 but on the ends."""
        loads = [(p.constant, p.slope) if p.support == Support.LOADED else (0, 0) for p in self.pieces]
        constant, slope = np.array(loads)[self.panels[panel.astype(int), SEGMENT].astype(int)].T
        return (constant + slope * foot[Y]) * np.sign(foot[TANGENT_Y])

    def _on_surface(self, foot: Any) -> Any:
        x, y, shear, applied = foot[TANGENT_X], foot[TANGENT_Y], foot[SHEAR], foot[TRACTION]
        normal, twist = (0 * applied, applied) if self.model.physics.is_scalar else (applied, 0)
        along, hoop = foot[[ALONG, HOOP]] + self.nu / (1 - self.nu) * normal
        if self.model.physics == Physics.PLANE:
            hoop += self.thickness_ratio * normal
        return np.array([along * x * x + normal, along * y * y, hoop, along * x * y, shear * x + twist, shear * y])

    def _along_normals(self, foot: Any, step: Any) -> Any:
        """Stress as [component, point, depth] at the depths `_RAY` times `step`."""
        depths = step[:, None] * _RAY[1:]
        points = (foot[X] + 1j * foot[Y])[:, None] + (1j * foot[TANGENT_X] - foot[TANGENT_Y])[:, None] * depths
        below = self._in_interior(points.ravel(), depths.ravel()).reshape(6, *depths.shape)
        return np.concatenate([self._on_surface(foot)[..., None], below], axis=-1)

    def _in_interior(self, points: Any, clearance: Any) -> Any:
        """Hooke's law on differences of the displacement, which is smooth as far as the surface."""
        physics, step = self.model.physics, clearance / 24
        if physics.is_ring:  # hoop strain is 0 / 0 on the axis
            points = points.real + 1j * np.maximum(points.imag, 1e-6 * clearance)
        u = self._displacement(points[:, None] + step[:, None] * np.concatenate([_STENCIL, 1j * _STENCIL, [0]]))
        by_x, by_y = u[..., :6] @ _SLOPE_WEIGHTS / step, u[..., 6:12] @ _SLOPE_WEIGHTS / step
        over_radius = u[..., 12] / points.imag if physics.is_ring else np.zeros_like(by_x)
        stress = np.zeros((6, points.size))
        if physics.is_scalar:
            stress[4], stress[5] = by_x[0], by_y[0] - over_radius[0]
            return stress
        strains = np.array([by_x[0], by_y[1], over_radius[1:].sum(axis=0)])
        stress[:3] = 2 * strains + 2 * self.nu / (1 - 2 * self.nu) * strains.sum(axis=0)
        stress[3] = by_y[0] + by_x[1]
        if physics == Physics.PLANE:
            stress[2] = self.thickness_ratio * (stress[0] + stress[1])
        elif physics == Physics.RING_BENDING:
            stress[4], stress[5] = by_x[2] - over_radius[0], by_y[2] - strains[2]
        return stress

    def _displacement(self, points: Any) -> Any:
        flat, parity = points.ravel(), np.ones((1, 1))
        if self.model.physics.is_ring:
            across = {Physics.RING_TENSION: [1, -1], Physics.RING_BENDING: [-1, 1, 1], Physics.RING_TORSION: [-1]}
            parity = np.where(flat.imag < 0, np.array(across[self.model.physics])[:, None], 1)
            flat = flat.real + 1j * np.abs(flat.imag)
        images = [(flat, np.ones(3))]
        if self.model.x_mirror:
            images += [(-flat.conj(), np.resize(self.model.x_mirror, 3))]
        if self.model.y_mirror:
            images += [(image.conj(), signs * np.resize(self.model.y_mirror, 3)) for image, signs in images]
        parts = ((self.field.displacement(_pairs(image)), signs) for image, signs in images)
        total: Any = sum(part * signs[: len(part), None] for part, signs in parts)
        return (parity * total).reshape(len(total), *points.shape)
