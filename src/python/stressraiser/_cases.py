"""The ten standard cases, and the names that files and the command line give to shapes."""

from typing import Any, NamedTuple

from ._geometry import EdgeNotchedPlate, GroovedBar, NotchedPlate, Part, ShoulderedBar, ShoulderedPlate

SHAPES: dict[str, Any] = {
    "grooved-bar": GroovedBar,
    "notched-plate": NotchedPlate,
    "shouldered-bar": ShoulderedBar,
    "shouldered-plate": ShoulderedPlate,
    "edge-notched-plate": EdgeNotchedPlate,
}


class Case(NamedTuple):
    shape: str
    load: str

    def __str__(self) -> str:
        return f"{self.kind.__name__} in {self.load}"

    @property
    def kind(self) -> Any:
        return SHAPES[self.shape]

    @property
    def has_angle(self) -> bool:
        return "angle" in self.kind._fields

    @property
    def depends_on_nu(self) -> bool:
        return self.kind._round and self.load != "torsion"


# In the order of Case in src/cpp/formulas/block.hpp.
CASES = tuple(
    Case(name, load)
    for name, kind in SHAPES.items()
    for load in ("tension", "bending", "torsion")
    if kind is not EdgeNotchedPlate and (kind._round or load != "torsion")
)


def case_for(kind: Any, load: str) -> Case:
    if not isinstance(kind, type):
        raise TypeError(f"expected a shape class such as GroovedBar, not {kind!r}")
    if issubclass(kind, Part):
        kind._check_load(load)
    for case in CASES:
        if issubclass(kind, case.kind) and load == case.load:
            return case
    if kind.__name__ in ("EdgeNotchedPlate", "HalfPlaneNotch", "HalfPlaneStep", "Profile"):
        raise ValueError(f"no formula covers {kind.__name__}: use stressraiser.solve")
    raise TypeError(f"expected a shape such as GroovedBar(D, d, r), not {kind.__name__}")
