"""A second opinion by finite elements, on NGSolve (the `fem` extra).

Round bars use harmonic elements on the meridian section (Takahata et al. 2025, section 3).
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ._checks import check_count, check_number
from ._extras import optional_import
from ._geometry import Part
from ._solver.curves import Bend
from ._solver.model import Model, Physics, Support
from ._solver.settings import check_proportions
from ._solver.standard import standard_model

__all__ = ["Solution", "solve"]

_WIDEST_RATIO = 1e6


@dataclass(frozen=True)
class Solution:
    kt: float
    error: float
    """The relative difference from elements of the next lower order."""
    unknowns: int


def solve(geometry: Part, load: str, *, nu: float = 0.3, order: int = 7) -> Solution:
    """Kt of one standard shape, from curved triangles of the given polynomial order (3 to 12)."""
    if not isinstance(geometry, Part):
        raise TypeError(f"fem.solve takes one of the five standard shapes, not {type(geometry).__name__}")
    geometry._single("call fem.solve for each")._require_rounded()
    geometry._check_load(load)
    nu = check_number("nu", nu, -1, 0.499)
    if check_count("order", order, 12) < 3:
        raise ValueError(f"order must be at least 3, but is {order}")
    check_proportions(geometry, _WIDEST_RATIO, "mesher")
    model = standard_model(geometry, load)
    mesh = _mesh(model, root_size=0.12, corner_size=0.03, grading=0.45)
    (coarse, _), (kt, unknowns) = (_solve_on(mesh, model, nu, p) for p in (order - 1, order))
    return Solution(kt, abs(coarse / kt - 1), unknowns)


def _mesh(model: Model, root_size: float, corner_size: float, grading: float) -> Any:
    """Sizes are fractions of the arc's length: along the arc, and at its rough ends."""
    ngsolve = optional_import("ngsolve", "fem")
    outline = optional_import("netgen.geom2d", "fem").SplineGeometry()
    (loop,) = model.loops
    position = next(i for i, piece in enumerate(loop) if isinstance(piece.curve, Bend))
    length = 2 * abs(loop[position].curve.velocity_at(0))
    corners = []
    for i, piece in enumerate(loop):
        rough = i == position or (i == position + 1 and piece.support == Support.FREE)
        start = piece.curve.start
        corners.append(outline.AppendPoint(start.real, start.imag, maxh=corner_size * length if rough else 1e99))
    for i, piece in enumerate(loop):
        curve, ends = piece.curve, (corners[i], corners[(i + 1) % len(loop)])
        if isinstance(curve, Bend):
            apex = curve.start + curve.velocity_at(-1) * math.tan(curve.turn) / curve.turn
            spline = ["spline3", ends[0], outline.AppendPoint(apex.real, apex.imag), ends[1]]
            outline.Append(spline, bc="root", maxh=root_size * length)
        else:
            outline.Append(["line", *ends], bc=f"piece{i}")
    try:
        return ngsolve.Mesh(
            outline.GenerateMesh(grading=grading, curvaturesafety=0.1, segmentsperedge=0.1, optsteps2d=1)
        )
    except optional_import("netgen.meshing", "fem").NgException as error:
        raise RuntimeError(f"Netgen could not mesh this shape ({error}); stressraiser.solve needs no mesh") from None


def _solve_on(mesh: Any, model: Model, nu: float, order: int) -> tuple[float, int]:
    ngsolve = optional_import("ngsolve", "fem")
    mesh.Curve(order)
    stress, unknowns = _stress_field(mesh, model, nu, order)
    samples = ngsolve.IntegrationRule([(s,) for s in np.linspace(0, 1, 81)], [0] * 81)
    s = ngsolve.BoundaryFromVolumeCF(stress)(mesh.MapToAllElements(samples, mesh.Boundaries("root"))).T
    peak = np.hypot(*s) if model.physics.is_scalar else (s[0] + s[1]) / 2 + np.hypot((s[0] - s[1]) / 2, s[3])
    return float(peak.max()), unknowns


def _stress_field(mesh: Any, model: Model, nu: float, order: int) -> tuple[Any, int]:
    ngsolve = optional_import("ngsolve", "fem")
    physics, (loop,), y = model.physics, model.loops, ngsolve.y
    nu = model.solver_nu(nu)
    loaded = [i for i, piece in enumerate(loop) if piece.support == Support.LOADED]
    # Plane sections stay plane, so a shoulder's thick end can be held instead of loaded.
    held = {i: piece.held for i, piece in enumerate(loop)} | {i: 1 for i in loaded[:-1]}
    on_axis = {Physics.RING_TENSION: 0b010, Physics.RING_BENDING: 0b101}.get(physics, 0)
    held |= {i: on_axis for i, piece in enumerate(loop) if piece.support == Support.AXIS}
    count = 1 if physics.is_scalar else 3 if physics == Physics.RING_BENDING else 2
    supports = ["|".join(f"piece{i}" for i, bits in held.items() if bits >> j & 1) for j in range(count)]
    space = ngsolve.FESpace([ngsolve.H1(mesh, order=order, dirichlet=names) for names in supports])
    free = space.FreeDofs(True)
    if count > 1 and not supports[1]:  # nothing else stops it sliding sideways
        free[space.Range(1).start] = False

    trial, test = space.TnT()
    weight = y if physics.is_ring else 1
    energy = ngsolve.InnerProduct(_stress(_strain(physics, trial), nu), _strain(physics, test))
    stiffness = ngsolve.BilinearForm((energy * weight).Compile() * ngsolve.dx, symmetric=True, condense=True).Assemble()
    end = loop[loaded[-1]]
    work = (end.constant + end.slope * y) * test[0] * weight * (y if physics == Physics.RING_TORSION else 1)
    forces = ngsolve.LinearForm(work * ngsolve.ds(f"piece{loaded[-1]}", bonus_intorder=3)).Assemble()
    solution = ngsolve.GridFunction(space)
    solution.vec.data = stiffness.mat.Inverse(free, inverse="sparsecholesky") * forces.vec
    solution.vec.data += stiffness.harmonic_extension * solution.vec
    return _stress(_strain(physics, solution.components), nu), space.ndof


def _strain(physics: Physics, u: Any) -> Any:
    """Normal strains in x, y and the hoop direction, and then engineering shear strains.

    In torsion the unknown is the angle of twist. In bending the third is u_r + u_theta, which vanishes on the axis.
    """
    ngsolve = optional_import("ngsolve", "fem")
    y, slopes = ngsolve.y, [ngsolve.grad(component) for component in u]
    if physics.is_scalar:
        return y * slopes[0] if physics.is_ring else slopes[0]
    hoop = u[-1] / y if physics.is_ring else 0
    strains = [slopes[0][0], slopes[1][1], hoop, slopes[0][1] + slopes[1][0]]
    if physics == Physics.RING_BENDING:
        strains += [slopes[2][0] - slopes[1][0] - u[0] / y, slopes[2][1] - slopes[1][1] - hoop]
    return ngsolve.CoefficientFunction(tuple(strains))


def _stress(strain: Any, nu: float) -> Any:
    if strain.dim == 2:
        return strain
    pressure = 2 * nu / (1 - 2 * nu) * (strain[0] + strain[1] + strain[2])
    parts = (2 * strain[i] + pressure if i < 3 else strain[i] for i in range(strain.dim))
    return optional_import("ngsolve", "fem").CoefficientFunction(tuple(parts))
