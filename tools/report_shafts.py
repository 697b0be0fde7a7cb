"""The accuracy page's comparison of a stepped shaft's deflection with solid finite elements."""

import math

import ngsolve as ng
import numpy as np
import stressraiser as sr
from doc_tables import publish
from netgen import occ

MODULUS, NU, RADIUS = 210e3, 0.3, 1.5
# From a bearing to the middle; the other half is the mirror image.
SHAFTS = {
    "Plain, 400 by 45": [(200, 45)],
    "400 long: 35, 45 and 56": [(60, 35), (80, 45), (60, 56)],
    "200 long: 35, 45 and 56": [(30, 35), (40, 45), (30, 56)],
}


def by_solid_elements(steps: list[tuple[float, float]], order: int = 3) -> float:
    """The middle section's mean deflection against that of the ends, under a unit force. Half of one half is meshed."""
    ends, radii = np.cumsum([length for length, _ in steps]).tolist(), [diameter / 2 for _, diameter in steps]
    solid = occ.Cylinder((0, 0, 0), occ.X, radii[0], ends[0])
    for x, (length, diameter) in zip(ends, steps[1:], strict=False):
        solid += occ.Cylinder((x, 0, 0), occ.X, diameter / 2, length)
    for x, radius in zip(ends[:-1], radii, strict=False):
        corner = min(solid.edges, key=lambda edge: abs(edge.center.x - x) + abs(edge.mass - math.tau * radius))
        solid = solid.MakeFillet([corner], RADIUS)
    solid *= occ.Box((-1, -99, 0), (999, 99, 99))
    solid.faces.Min(occ.X).name, solid.faces.Max(occ.X).name = "end", "middle"
    solid.faces.Min(occ.Z).name = "mirror"
    mesh = ng.Mesh(occ.OCCGeometry(solid).GenerateMesh(maxh=14, curvaturesafety=0.7))
    mesh.Curve(order)

    space = ng.VectorH1(mesh, order=order, dirichletx="middle", dirichletz="mirror")
    trial, test = space.TnT()
    strain, virtual = (ng.Sym(ng.Grad(own)) for own in (trial, test))
    energy = ng.InnerProduct(strain, virtual) + NU / (1 - 2 * NU) * ng.Trace(strain) * ng.Trace(virtual)
    floating = 1e-10 * trial * test  # the loads balance, so this only fixes the rigid motion
    stiffness = ng.BilinearForm(MODULUS / (1 + NU) * (energy + floating) * ng.dx, symmetric=True).Assemble()
    end, middle = (ng.ds(name, bonus_intorder=10) for name in ("end", "middle"))
    areas = [ng.Integrate(ng.CF(1) * face, mesh) for face in (end, middle)]
    means = ng.LinearForm(test[1] / areas[1] * middle - test[1] / areas[0] * end).Assemble()
    moved = (stiffness.mat.Inverse(space.FreeDofs(), inverse="sparsecholesky") * means.vec).Evaluate()
    return ng.InnerProduct(moved, means.vec) / 4


def by_beam(steps: list[tuple[float, float]], shear: bool) -> float:
    half = sum(length for length, _ in steps)
    bearings, force = [sr.shaft.Bearing(0), sr.shaft.Bearing(2 * half)], sr.shaft.Force(half, y=1)
    shaft = sr.shaft.Shaft(sr.Profile.steps(steps + steps[::-1], RADIUS), bearings, [force], shear=shear)
    return shaft.deflection(half)


if __name__ == "__main__":
    rows = []
    for name, steps in SHAFTS.items():
        solid = by_solid_elements(steps, 4)
        print(f"{name}: the last order changed it by {solid / by_solid_elements(steps) - 1:.1e}")
        misses = (f"{100 * (by_beam(steps, shear) / solid - 1):+.1f}" for shear in (True, False))
        rows.append([name, f"{1e6 * solid:.2f}", *misses])
    publish("accuracy.md", "shafts", ["Shaft, mm", "Solid elements, µm/kN", "Beam with shear, %", "Without, %"], rows)
