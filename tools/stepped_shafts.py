"""Shafts with many notches, and each notch's peak by finite elements, for the tests and the benchmarks."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import stressraiser as sr
from stressraiser._solver.model import Model
from stressraiser.fem._elements import peak_stresses
from stressraiser.fem._mesh import make_mesh

# Shoulders of several heights, a ring groove, a U groove and a collar. Each corner is (x, y) or (x, y, radius).
_TEN_NOTCHES = [
    (25, 15, 1), (25, 17.5), (50, 17.5, 1.5), (50, 21), (70, 21), (70, 19.75, 0.3), (72, 19.75, 0.3), (72, 21),
    (120, 21, 2), (120, 26), (132, 26), (132, 21, 3), (160, 21), (160, 19, 1.5), (163, 19, 1.5), (163, 21), (185, 21),
    (185, 17.5, 1), (215, 17.5), (215, 16, 1.2), (245, 16), (245, 15, 0.8),
]  # fmt: skip


def shaft(repeats: int = 1, bore: float = 0.0, first_radius: float = 1.0) -> sr.Profile:
    """It has ten notches in each 280 of its length, and ends that are too far away to matter."""
    top = [(corner[0] + 280 * k, *corner[1:]) for k in range(repeats) for corner in _TEN_NOTCHES]
    top[0] = (*top[0][:2], first_radius)
    ends = [(280 * repeats + 20, 15), (280 * repeats + 20, bore / 2), (-20, bore / 2), (-20, 15)]
    return sr.Profile(sr.Profile.polygon(top + ends), ends="long")


def element_peaks(profile: sr.Profile, loads: Sequence[str], places: Any, order: int = 7, **sizes: float) -> Any:
    """[load, place]: the peak stress of a unit load on the arc that is nearest to each place. One mesh serves all."""
    drawing, mesh, found = profile._drawing(), None, []
    for load in loads:
        model = Model(drawing._replace(ends="drawn"), load, may_mirror_x=False, may_mirror_y=False)
        mesh = mesh or make_mesh(model, **{"root_size": 0.12, "corner_size": 0.03, "grading": 0.45} | sizes)
        points, stresses, _ = peak_stresses(mesh, model, 0.3, order, arcs_only=True)
        nearest = np.abs((model.origin + model.scale * points)[:, None] - [complex(*place) for place in places]).argmin(
            axis=1
        )
        found.append([stresses[nearest == k].max() * drawing.nominal(load) for k in range(len(places))])
    return np.array(found)
