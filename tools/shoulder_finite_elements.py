"""K of a ring crack at the sharp shoulder of ShoulderedBar(40, 30, 0) in tension, by finite elements.

It comes from the change of the bar's compliance with the crack's depth, so it holds every mode.
"""

import math

import ngsolve
from netgen.geom2d import SplineGeometry

NU, SMALL, LARGE, LENGTH = 0.3, 15.0, 20.0, 80.0
GAP = 4e-4  # the angle between the flanks
PATHS = {"along the normal": (1 - 1j) / math.sqrt(2), "across": -1j}


def work(depth: float, heading: complex) -> float:
    """Of a unit stress on the thin end, for a unit modulus and over one radian."""
    mouth, half_gap = 1j * SMALL, GAP * depth / 2
    tip = mouth + heading * depth
    corners = [
        -LENGTH, LENGTH, LENGTH + 1j * LARGE, 1j * LARGE, mouth + 1j * half_gap, tip, mouth - half_gap,
        -LENGTH + 1j * SMALL,
    ]  # fmt: skip
    geometry = SplineGeometry()
    for corner in corners:
        size = depth / 20 if corner == tip else 5
        geometry.AppendPoint(corner.real, corner.imag, maxh=size, hpref=int(corner == tip))
    for k, name in enumerate(["axis", "held", *["free"] * 5, "pulled"]):
        geometry.Append(["line", k, (k + 1) % len(corners)], bc=name)
    mesh = ngsolve.Mesh(geometry.GenerateMesh(maxh=4, grading=0.25))
    mesh.RefineHP(7, 0.2)
    space = ngsolve.VectorH1(mesh, order=7, dirichletx="held", dirichlety="axis")
    (u, v), radius = space.TnT(), ngsolve.y
    plane = ngsolve.InnerProduct(ngsolve.Sym(ngsolve.Grad(u)), ngsolve.Sym(ngsolve.Grad(v)))
    hoop_u, hoop_v = u[1] / radius, v[1] / radius
    swelling = (ngsolve.div(u) + hoop_u) * (ngsolve.div(v) + hoop_v)
    energy = (plane + hoop_u * hoop_v + NU / (1 - 2 * NU) * swelling) / (1 + NU) * radius
    stiffness = ngsolve.BilinearForm(energy.Compile() * ngsolve.dx(bonus_intorder=2), symmetric=True).Assemble()
    forces = ngsolve.LinearForm(-v[0] * radius * ngsolve.ds("pulled")).Assemble()
    motion = stiffness.mat.Inverse(space.FreeDofs(), inverse="sparsecholesky") * forces.vec
    return ngsolve.InnerProduct(forces.vec, motion.Evaluate())


def intensity(depth: float, heading: complex) -> float:
    step = 0.01 * depth
    release = (work(depth + step, heading) - work(depth - step, heading)) / (4 * step)
    return math.sqrt(release / (SMALL + depth * heading.imag) / (1 - NU**2))


if __name__ == "__main__":
    for depth in (0.5, 5.0):
        print(depth, {name: round(intensity(depth, heading), 4) for name, heading in PATHS.items()})
