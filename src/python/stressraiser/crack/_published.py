"""K by published formulas."""

from typing import Any, NamedTuple

import numpy as np

from .. import _core
from .._base.checks import refuse
from .._base.elementwise import evaluate
from .._base.errors import outside_range, warn
from .._core import CrackFormula
from ._cracks import BarEmbedded, Crack, Embedded, PipeAxial, PipeCircumferential, Plate

_LOADS = {name.lower(): load for name, load in _core.CrackLoad.__members__.items()}
_PLAIN = "tension", "bending"
_PIPE_RANGE = "0.25 <= depth/half_length <= 1, depth/thickness <= 0.6 and thickness/inner_radius <= 0.5"


class Published(NamedTuple):
    kernel: CrackFormula
    kind: type[Crack]
    method: str
    loads: tuple[str, ...]
    angles: tuple[float, ...]  # the points of the front that it covers; none for all of them
    checked_range: str


FORMULAS = (
    Published(CrackFormula.EXACT_ELLIPSE, Embedded, "irwin", _PLAIN, (), ""),
    Published(
        CrackFormula.NEWMAN_RAJU,
        Plate,
        "newman_raju",
        _PLAIN,
        (),
        "0.2 <= depth/half_length <= 2, depth/thickness <= 0.8 and half_length < width/4",
    ),
    Published(
        CrackFormula.ISIDA_PLATE,
        Plate,
        "isida",
        _PLAIN,
        (90,),
        "0.125 <= depth/half_length <= 1, depth/thickness <= 0.6 and half_length <= width/10",
    ),
    Published(
        CrackFormula.BEND_SPECIMEN,
        Plate,
        "mori",
        ("three_point", "four_point"),
        (90,),
        "0.5 <= depth/half_length <= 1, half_length <= 0.3 width, and a section of 3 by 4",
    ),
    Published(CrackFormula.PIPE_CIRCUMFERENTIAL, PipeCircumferential, "mori", _PLAIN, (90,), _PIPE_RANGE),
    Published(CrackFormula.PIPE_AXIAL, PipeAxial, "mori", ("pressure", "sealed_pressure"), (90,), _PIPE_RANGE),
    Published(
        CrackFormula.BAR_EMBEDDED,
        BarEmbedded,
        "mori",
        _PLAIN,
        (90, 270),
        "0.5 <= depth/half_length <= 1, and either half_length <= 0.1 radius or, for offset >= 0.8 radius, "
        "depth <= 0.8 (radius - offset)",
    ),
)
METHODS = ("irwin", "newman_raju", "isida", "mori")


def formula_for(crack: Crack, load: Any, method: str) -> Published:
    usable = {f.method: f for f in FORMULAS if isinstance(crack, f.kind) and load in f.loads}
    if method not in usable:
        case = f"{type(crack).__name__} {'with a function as its load' if callable(load) else f'in {load}'}"
        raise ValueError(f"method {method!r} does not cover {case}: use {' or '.join(map(repr, ['fitted', *usable]))}")
    return usable[method]


def published_intensity(formula: Published, load: Any, threads: int | None, crack: Crack, phi: Any, stress: Any) -> Any:
    if formula.angles:
        covered = " or ".join(map(str, formula.angles))
        rule = f"must be {covered}, since method {formula.method!r} covers no other point of the front ('fitted' does)"
        refuse(~np.isin(np.mod(phi, 360), formula.angles) & ~np.isnan(phi), "phi", phi, rule)
    elif crack._breaks_surface:
        refuse((phi < 0) | (phi > 180), "phi", phi, "must be from 0 to 180 on the front of a surface crack")
    sizes = [*crack._values, 1.0, 1.0][:4]
    if crack._invalid == "nan":
        sizes[0] = np.where(crack._impossible(), np.nan, sizes[0])
    kernel = _core.crack_kernel(formula.kernel, _LOADS[load])
    values, outside, _ = evaluate(kernel, [*sizes, phi, stress], threads)
    if outside:
        limits = f"the stated range of method {formula.method!r}: {formula.checked_range}"
        warn(outside_range("crack", outside, values.size, limits))
    return values
