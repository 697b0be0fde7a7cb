"""`fem.solve` and its result."""

from dataclasses import dataclass

from .._base.checks import check_count, check_number
from .._shapes.custom import Geometry, as_shape
from .._shapes.family import Named
from .._shapes.kinds import HalfPlane
from .._solver.model import Model
from ._elements import peak_stress
from ._mesh import CHECKED_SPREAD, ELLIPSE_ERROR, is_elliptical, make_mesh, spread

_WIDEST_RATIO = 1e6


@dataclass(frozen=True)
class Solution:
    """Kt by finite elements."""

    kt: float
    error: float
    """The relative difference from elements of the next lower order."""
    unknowns: int


def solve(geometry: Geometry, load: str, *, nu: float = 0.3, order: int = 7) -> Solution:
    """Kt of one shape or `Profile`, from curved triangles of the given polynomial order (3 to 12)."""
    shape = as_shape(geometry, "fem.solve")._single("call fem.solve for each")
    nu = check_number("nu", nu, -1, 0.499)
    if check_count("order", order, 12) < 3:
        raise ValueError(f"order must be at least 3, but is {order}")
    model = Model(shape._drawing(), load)
    truncation = 0.0
    if isinstance(shape, HalfPlane):  # the solver's stand-in is too wide for Netgen
        is_notch, narrowest = model.core.x_mirror, Model(shape._draw(*shape._values, breadths=100), load)
        breadths = min(max(50 * CHECKED_SPREAD / spread(narrowest), 100), 1e3 if is_notch else 1e4)
        model = Model(shape._draw(*shape._values, breadths=breadths), load)
        truncation = 2 / breadths**2 if is_notch else 0.6 / breadths
    if isinstance(shape, Named):
        shape._check_proportions(_WIDEST_RATIO, "mesher")
    mesh = make_mesh(model, root_size=0.12, corner_size=0.03, grading=0.45)
    (coarse, _), (kt, unknowns) = (peak_stress(mesh, model, nu, p) for p in (order - 1, order))
    error = abs(coarse / kt - 1) + truncation
    if any(map(is_elliptical, model.segments())):
        error += ELLIPSE_ERROR
    return Solution(kt, error, unknowns)
