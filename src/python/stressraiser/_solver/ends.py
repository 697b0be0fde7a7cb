"""The warning for a drawn part that is so short that lengthening it changes Kt."""

from .. import _core
from .._base.errors import EndsWarning
from .._shapes.family import Family
from .model import Model

# Kt changes by a few times the square of the stress that a feature leaves at an end, so by under 0.5 % up to here.
NOTICEABLE = 0.03
_MATTERS = 0.01  # of Kt


def disturbance(model: Model, result: _core.Result) -> float:
    """How far the stress at the drawn ends is from beam theory's; 0 if the user has said how long the part is."""
    return result.disturbance_at_drawn_ends() if model.drawing.ends is None else 0.0


def ends_warnings(model: Model, result: _core.Result, nu: float, subject: str = "the part") -> list[Warning]:
    if not disturbance(model, result) > NOTICEABLE:
        return []
    long, drawn = result.kt, Model(model.drawing._replace(ends="drawn"), model.load).solve(nu, 1e-3).kt
    if not abs(drawn / long - 1) > _MATTERS:
        return []
    message = (
        f"{subject} was lengthened, and its ends are near enough to matter: Kt is {long:.3f} for a long part, but "
        f"{drawn:.3f} with the load on the ends as drawn. Choose with Profile(..., ends='long') or ends='drawn'"
    )
    return [EndsWarning(message)]


def review_ends(shape: Family, load: str, nu: float) -> list[Warning]:
    model = Model(shape._drawing(), load)
    return ends_warnings(model, model.solve(nu, 1e-3), nu, repr(shape))
