"""Four outlines that no formula covers. Give a file name to draw them."""

import math
import sys

import stressraiser as sr

polygon = sr.Profile.polygon


def retaining_ring_groove() -> sr.Profile:
    """A 30 mm shaft with a groove 1.6 wide and 0.7 deep, whose corners have a radius of 0.1."""
    groove = [(0.8, 15), (0.8, 14.3, 0.1), (-0.8, 14.3, 0.1), (-0.8, 15)]
    return sr.Profile(polygon([(-5, 0), (5, 0), (5, 15), *groove, (-5, 15)]), ends="long")


def relief_undercut() -> sr.Profile:
    """A shoulder from 40 to 30 mm, undercut by 0.3 with a 15 degree run-out, so that a bearing can seat."""
    run_out = 0.3 / math.tan(math.radians(15))
    undercut = [(0, 14.7, 0.8), (run_out - 2.5, 14.7, 0.8), (-2.5, 15)]
    return sr.Profile(polygon([(-8, 0), (5, 0), (5, 20), (0, 20), *undercut, (-8, 15)]), ends="long")


def two_radius_fillet(large: float = 6, small: float = 1, turn: float = 40) -> sr.Profile:
    """The same shoulder: a large radius through the first `turn` degrees, where the stress is, then a small one."""
    sine, cosine = math.sin(math.radians(turn)), math.cos(math.radians(turn))
    joint = large * sine, 15 + large * (1 - cosine)
    face = joint[0] + small * (1 - sine), joint[1] + small * cosine
    corners = [face, (face[0], 20), (8, 20), (8, 0), (-5, 0), (-5, 15), (0, 15)]
    lines = [sr.Line(start, end) for start, end in zip(corners, corners[1:], strict=False)]
    return sr.Profile([*lines, sr.Arc((0, 15), joint, large), sr.Arc(joint, face, small)], ends="long")


def grooved_tube() -> sr.Profile:
    """A tube of 30 by 22 mm with a U groove."""
    groove = [(1, 15), (1, 13.5, 1), (-1, 13.5, 1), (-1, 15)]
    return sr.Profile(polygon([(-5, 11), (5, 11), (5, 15), *groove, (-5, 15)]), ends="long")


if __name__ == "__main__":
    makers = retaining_ring_groove, relief_undercut, two_radius_fillet, grooved_tube
    solutions = {make.__name__.replace("_", " "): sr.solve(make(), "bending") for make in makers}
    for name, solution in solutions.items():
        print(f"{name:22} Kt = {solution.kt:.4f} in bending, at x = {solution.peak[0]:.3f}")
    if sys.argv[1:]:
        from matplotlib.figure import Figure

        figure = Figure(figsize=(10, 6.5), layout="constrained")
        for ax, (name, solution) in zip(figure.subplots(2, 2).flat, solutions.items(), strict=True):
            solution.plot(ax).set_title(f"{name}: Kt = {solution.kt:.3f}")
        figure.savefig(sys.argv[1], dpi=90)
