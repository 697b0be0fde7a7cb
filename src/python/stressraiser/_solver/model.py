"""A part under one load, as the C++ solver sees it. See src/cpp/bfm/model.hpp."""

from .. import _core
from .._outline.drawing import BOUND_LOADS, Drawing


def depends_on_nu(is_round: bool | None, load: str) -> bool:
    return bool(is_round) and load != "torsion"


class Model:
    """A point p of the model is origin + scale p in the user's units. Mirrors lie on x = 0 and y = 0."""

    def __init__(
        self,
        drawing: Drawing,
        load: str,
        nominal: float | None = None,
        tip: float | None = None,
        may_mirror_x: bool = True,
        may_mirror_y: bool = True,
    ) -> None:
        """`tip` is the y of a sharp corner on x = 0."""
        drawing.check_load(load)
        if drawing.net_section is not None and drawing.bounded:
            nominal = drawing.nominal(load)
        self.drawing, self.load = drawing, load
        lengthen = drawing.ends != "drawn"
        self.core = _core.Model(
            drawing.outline, BOUND_LOADS[load], lengthen, nominal, drawing.feature, tip, may_mirror_x, may_mirror_y
        )
        self.physics = self.core.physics

    @property
    def origin(self) -> complex:
        return self.core.origin

    @property
    def scale(self) -> float:
        return self.core.scale

    @property
    def x_mirror(self) -> tuple[int, ...] | None:
        """The signs that the displacement's components take in the mirror image that completes the part."""
        return ((-1,) if self.physics.is_scalar else (-1, 1, 1)) if self.core.x_mirror else None

    @property
    def y_mirror(self) -> tuple[int, ...] | None:
        return {"tension": (1, -1), "bending": (-1, 1)}.get(self.load, (1,)) if self.core.y_mirror else None

    def segments(self) -> list[_core.ModelSegment]:
        """Points are complex numbers, with y = 0 on the axis."""
        return self.core.segments()

    def solver_nu(self, nu: float) -> float:
        # Plane stresses under tractions do not depend on nu, and 0 keeps a wide plate from shrinking sideways.
        if not depends_on_nu(self.drawing.is_round, self.load):
            return 0.0
        # In an incompressible solid the equations say nothing of a closed cavity's change of volume.
        has_cavities = len(self.drawing.loops) > 1 or not self.drawing.bounded
        return min(nu, 0.49999) if has_cavities else nu

    def model_error(self, nu: float) -> float:
        """The relative error that no refinement removes: from the ends, a half-plane's far side, or a sliver."""
        solver_nu = self.solver_nu(nu)
        truncation = 2e-6 if self.drawing.feature and not self.core.x_mirror else 1e-7
        return truncation + self.core.distortion + (nu - solver_nu if solver_nu else 0)

    def solve(self, nu: float, tol: float, thickness_ratio: float = 0.0, rivalry: float = 0.0) -> _core.Result:
        """See PeakRequest in src/cpp/bfm/peak_goal.hpp."""
        return self.core.solve(self.solver_nu(nu), thickness_ratio, self._aim(nu, tol), rivalry, None)

    def survey(self, nu: float, tol: float, span: tuple[float, float], whole_surface: bool) -> _core.Survey:
        """See src/cpp/bfm/notch_goal.hpp. The span is in the user's units."""
        low, high = ((x - self.origin.real) / self.scale for x in span)
        return self.core.survey(self.solver_nu(nu), self._aim(nu, tol), (low, high), whole_surface)

    def _aim(self, nu: float, tol: float) -> float:
        return max(tol - self.model_error(nu), tol / 4, 1e-9)
