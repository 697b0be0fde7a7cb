"""How K of a long circumferential crack depends on the length of the pipe, by three-dimensional finite elements.

Two rows of tests/data/crack_deepest.csv lie 1.4 % above crack.solve; a short pipe would account for that.
"""

import math

import ngsolve
import numpy as np
from doc_tables import publish
from netgen import occ

DEPTH, HALF_LENGTH, THICKNESS, INNER_RADIUS, NU = 0.6, 2.4, 1.0, 10 / 3, 0.3
OUTER = INNER_RADIUS + THICKNESS


def quarter_pipe(half_length: float) -> ngsolve.Mesh:
    wall = occ.Cylinder((0, 0, 0), occ.Z, OUTER, half_length) - occ.Cylinder(
        (0, 0, 0), occ.Z, INNER_RADIUS, half_length
    )
    wall = wall.Rotate(occ.Axis((0, 0, 0), occ.Z), 180) * occ.Box((0, -9, 0), (9, 9, half_length))
    ellipse = occ.WorkPlane(occ.Axes((0, OUTER, 0), occ.Z, occ.X)).Ellipse(HALF_LENGTH, DEPTH).Face()
    body = occ.Glue([wall, ellipse * wall])
    for face in body.faces:
        if face.center.z < 1e-6:
            face.name = "crack" if face.center.y > OUTER - DEPTH else "ligament"
    for face in body.faces:
        if abs(face.center.x) < 1e-6:
            face.name = "mirror"
    for edge in body.edges:
        middle = edge.Value(sum(edge.parameter_interval) / 2)
        if abs(middle.z) < 1e-6 and abs(math.hypot(middle.x / HALF_LENGTH, (middle.y - OUTER) / DEPTH) - 1) < 1e-4:
            edge.maxh = 0.015
    return ngsolve.Mesh(occ.OCCGeometry(body).GenerateMesh(maxh=1.2, grading=0.6))


def deepest_factor(half_length: float, order: int = 4) -> float:
    """K / (stress sqrt(pi depth)), from the opening behind the front, for pressure on the faces and a free end."""
    mesh = quarter_pipe(half_length)
    mesh.Curve(order)
    space = ngsolve.VectorH1(mesh, order=order, dirichletx="mirror", dirichletz="ligament")
    free = space.FreeDofs(True)
    free[space.Range(1).start] = False
    u, v = space.TnT()
    energy = 2 * ngsolve.InnerProduct(ngsolve.Sym(ngsolve.Grad(u)), ngsolve.Sym(ngsolve.Grad(v)))
    energy += 2 * NU / (1 - 2 * NU) * ngsolve.div(u) * ngsolve.div(v)
    with ngsolve.TaskManager():
        stiffness = ngsolve.BilinearForm(energy * ngsolve.dx, symmetric=True, condense=True).Assemble()
        solution, forces = ngsolve.GridFunction(space), ngsolve.LinearForm(v[2] * ngsolve.ds("crack")).Assemble()
        solution.vec.data = stiffness.mat.Inverse(free, inverse="sparsecholesky") * forces.vec
        solution.vec.data += stiffness.harmonic_extension * solution.vec
    behind = np.linspace(0.03, 0.25, 60)
    opening = solution(mesh(1e-7 + 0 * behind, OUTER - DEPTH + behind, 1e-9 + 0 * behind))[:, 2]
    intensity = np.polyfit(behind, opening / np.sqrt(behind), 2)[-1] * math.sqrt(math.tau) / (2 * (1 - NU))
    return intensity / math.sqrt(math.pi * DEPTH)


if __name__ == "__main__":
    rows = [[order, *(f"{deepest_factor(length, order):.4f}" for length in (6, 20))] for order in (3, 4)]
    rows = [[*row, f"{100 * (float(row[1]) / float(row[2]) - 1):.1f}"] for row in rows]
    publish("accuracy.md", "pipe-length", ["Order", "Half length 6", "Half length 20", "Short over long, %"], rows)
