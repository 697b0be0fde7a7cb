"""The elements: strain, stiffness and the stress on the surface."""

from typing import Any

import numpy as np

from .._base.extras import optional_import
from .._core import Physics, Support
from .._solver.model import Model


def peak_stress(mesh: Any, model: Model, nu: float, order: int, arcs_only: bool = False) -> tuple[float, int]:
    """The largest principal stress on the free surface, and the number of unknowns."""
    _, stresses, unknowns = peak_stresses(mesh, model, nu, order, arcs_only)
    return float(np.nanmax(stresses)), unknowns


def peak_stresses(mesh: Any, model: Model, nu: float, order: int, arcs_only: bool = False) -> tuple[Any, Any, int]:
    """Points of the free surface, the principal stress at each, and the number of unknowns."""
    ngsolve = optional_import("ngsolve", "fem")
    mesh.Curve(order)
    stress, unknowns = stress_field(mesh, model, nu, order)
    pieces = enumerate(model.segments())
    free = "|".join(
        f"piece{i}" for i, piece in pieces if piece.support == Support.FREE and (piece.turn or not arcs_only)
    )
    samples = ngsolve.IntegrationRule([(s,) for s in np.linspace(0, 1, 81)], [0] * 81)
    points = mesh.MapToAllElements(samples, mesh.Boundaries(free))
    s = ngsolve.BoundaryFromVolumeCF(stress)(points).T
    places = ngsolve.x(points)[:, 0] + 1j * ngsolve.y(points)[:, 0]
    if model.physics.is_scalar:
        return places, np.hypot(*s), unknowns
    mean, shear = (s[0] + s[1]) / 2, np.hypot((s[0] - s[1]) / 2, s[3])
    either_sign = model.load == "bending" and (model.physics.is_ring or model.core.y_mirror)
    sign = np.abs if either_sign else np.positive
    hoop = np.where(places.imag > 1e-6, sign(s[2]), 0)  # hoop strain is 0 / 0 on the axis
    return places, np.maximum(sign(mean) + shear, hoop if model.physics.is_ring else 0), unknowns


def stress_field(mesh: Any, model: Model, nu: float, order: int) -> tuple[Any, int]:
    ngsolve = optional_import("ngsolve", "fem")
    physics, pieces, y = model.physics, model.segments(), ngsolve.y
    nu = model.solver_nu(nu)
    loaded = {f"piece{i}": piece for i, piece in enumerate(pieces) if piece.support == Support.LOADED}
    held = {f"piece{i}": piece.held for i, piece in enumerate(pieces)}
    held["axis"] = {Physics.RING_TENSION: 0b010, Physics.RING_BENDING: 0b101}.get(physics, 0)
    is_long = model.drawing.ends != "drawn"
    if len(loaded) == 2 and is_long:  # plane sections stay plane, so the thicker end can be held instead of loaded
        held[thicker := max(loaded, key=lambda name: abs(loaded[name].velocity))] = 1
        del loaded[thicker]
    count = 1 if physics.is_scalar else 3 if physics == Physics.RING_BENDING else 2
    supports = ["|".join(name for name, bits in held.items() if bits >> j & 1) for j in range(count)]
    space = ngsolve.FESpace([ngsolve.H1(mesh, order=order, dirichlet=names) for names in supports])
    free = space.FreeDofs(True)
    for component, vertex in _pins(mesh, model, held):
        free[space.Range(component).start + vertex] = False

    trial, test = space.TnT()
    weight = y if physics.is_ring else 1
    energy = ngsolve.InnerProduct(_stress(_strain(physics, trial), nu), _strain(physics, test))
    stiffness = ngsolve.BilinearForm((energy * weight).Compile() * ngsolve.dx, symmetric=True, condense=True).Assemble()
    forces = ngsolve.LinearForm(space)
    for name, end in loaded.items():
        work = (end.constant + end.slope * y) * test[0] * weight * (y if physics == Physics.RING_TORSION else 1)
        forces += work * ngsolve.ds(name, bonus_intorder=3)
    forces.Assemble()
    solution = ngsolve.GridFunction(space)
    solution.vec.data = stiffness.mat.Inverse(free, inverse="sparsecholesky") * forces.vec
    solution.vec.data += stiffness.harmonic_extension * solution.vec
    return _stress(_strain(physics, solution.components), nu), space.ndof


def _pins(mesh: Any, model: Model, held: dict[str, int]) -> list[tuple[int, int]]:
    """The components, each with its vertex, that stop the rigid motions which no support resists."""
    physics, supports = model.physics, [bits for name, bits in held.items() if name != "axis"]
    along, across = (any(bits >> j & 1 for bits in supports) for j in (0, 1))
    bends = physics in (Physics.PLANE, Physics.RING_BENDING)
    pins = []
    if not along and physics != Physics.RING_BENDING:
        pins.append((0, 0))
    if bends and not across:
        pins.append((1, 0))
    if bends and not across and model.drawing.ends == "drawn" and not model.core.x_mirror:  # it could still turn
        first = mesh.vertices[0].point[0]
        pins.append((1, max(mesh.vertices, key=lambda vertex: abs(vertex.point[0] - first)).nr))
    return pins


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
