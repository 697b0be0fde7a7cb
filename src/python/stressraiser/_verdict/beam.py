"""The stress of each section by beam theory. It holds near the ends too, and is a floor everywhere."""

import numpy as np

from .. import _core
from .._outline.curves import Loop, as_rows, box
from .diagram import SLIVER, Floats
from .points import Points, in_surface


class Beam:
    """Beyond its ends a part has the section of each end. Stresses are those of unit loads."""

    def __init__(self, loops: list[Loop], is_round: bool, thickness: float) -> None:
        self.rows, self.is_round, self.thickness = list(map(as_rows, loops)), is_round, thickness
        self.first, self.last = (corner.real for corner in box(loops[0]))
        self.sliver = SLIVER * (self.last - self.first)
        left, right = self.sections(np.array([self.first, self.last]))
        # As in load_ends of src/cpp/bfm/model.cpp, a plate is pulled along the centre line of its wider end.
        self.line_of_action = float(max(right, left, key=lambda end: end["area"])["centre"])

    def sections(self, x: Floats) -> np.ndarray:
        """With the fields of Section in src/cpp/outline/sections.hpp."""
        return _core.sections(self.rows, self.is_round, np.clip(x, self.first + self.sliver, self.last - self.sliver))

    def nominal(self, load: str, sections: np.ndarray) -> Floats:
        if load == "tension":
            return 1 / sections["area"] / self.thickness
        return sections["reach"] / sections["inertia"] / (2 if load == "torsion" else self.thickness)

    def stress(self, load: str, sections: np.ndarray, y: Floats) -> Floats:
        """The axial stress at this height, or in torsion the shear."""
        by_moment = (y - sections["centre"]) / sections["inertia"] / self.thickness
        if load == "tension":
            return self.nominal(load, sections) + (self.line_of_action - sections["centre"]) * by_moment
        return by_moment / 2 if load == "torsion" else by_moment

    def points(self, x: Floats, loads: list[str]) -> Points:
        """The outermost fibres of these sections."""
        sections = self.sections(x)
        top = sections["centre"] + sections["reach"]
        edges = []
        for y in [top] if self.is_round else [top, sections["lowest"]]:
            stresses = sum(uniaxial(load, self.stress(load, sections, y)) for load in loads)
            edges.append(Points.of(np.column_stack([x, y]), np.asarray(stresses), 2 * sections["reach"]))
        return Points.joined(edges)


def uniaxial(load: str, stress: Floats) -> Floats:
    """One axial or one shear stress, as in a hand calculation."""
    if load == "torsion":
        return in_surface(load, 0 * stress, 0.0, stress, False)
    return in_surface(load, stress, 0.0, 0.0, False)
