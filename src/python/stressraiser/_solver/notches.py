"""Every notch of a part. A long part is cut at plain stretches, and solved a few notches at a time."""

import itertools
import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base.caching import computed_once
from .._base.names import public
from .._base.parallel import Workers, run_tasks
from .._outline.curves import Loop, as_curves, as_rows, cut_off
from .._outline.drawing import BOUND_LOADS, Drawing
from .._outline.plain import Stretch, plain_stretches
from . import field as columns
from .field import LARGEST_FIELD_NU, StressField
from .model import Model

# A disturbance dies away as exp(-rate x / half-width). The least rates are 2.7 for a bar and 2.1 for a strip
# (Papkovich and Fadle), 5.1 in torsion and pi / 2 in antiplane shear. A tube's is not below 1.9.
_BAR, _OTHER, _TORSION, _ANTIPLANE = 2.6, 1.9, 4.5, 1.5
_NEGLECTED = 0.3  # the share of the tolerance that the notches beyond a cut may take
_COSTS = {"tension": 8, "bending": 27, "torsion": 1}  # the cube of the components of displacement
_AROUND_NOTCH = 1e-3  # the tolerance of a part that is cut down to one notch


@public
@dataclass(frozen=True)
class Notch:
    """One concave feature of a solved part. A fillet of several tangent arcs is one, and so is a hole."""

    position: tuple[float, ...]
    """Of its peak."""
    radius: float
    """At its peak."""
    kt: float
    """Over the nominal stress of its own net section."""
    stress_gradient: float
    error: float


class Window(NamedTuple):
    """A share of the part, and the span of x whose notches it gives rightly."""

    drawing: Drawing
    span: tuple[float, float]
    neglected: float  # the relative error from what is cut away


def _windows(drawing: Drawing, load: str, tol: float, only: float | None = None) -> list[Window]:
    """They cover all notches, or only those at one x."""
    whole = [Window(drawing._replace(net_section=None) if not drawing.feature else drawing, (-math.inf, math.inf), 0.0)]
    if not drawing.bounded or drawing.ends == "drawn" or len(drawing.loops[0]) < 12:
        return whole
    loops = as_curves(drawing.loops)
    stretches = plain_stretches(loops)
    middles = [stretch.low + stretch.high for stretch in stretches]
    if len(stretches) < 3 or (not drawing.is_round and np.ptp(middles) > 1e-9 * (stretches[0].high - stretches[0].low)):
        return whole  # a cut would move the line along which such a plate is pulled

    def rate(stretch: Stretch) -> float:
        usual = _BAR if drawing.is_round and stretch.low == 0 else _OTHER
        reach = stretch.high if drawing.is_round else (stretch.high - stretch.low) / 2
        return {"torsion": _TORSION, "antiplane": _ANTIPLANE}.get(load, usual) / reach

    # Block k lies between the stretches k and k + 1, and only the plain stretches count as distance.
    fading = np.cumsum([0, *((s.last - s.first) * rate(s) for s in stretches[1:-1])])
    cuts, needed = [(s.first + s.last) / 2 for s in stretches], -math.log(_NEGLECTED * tol / 2)
    blocks = np.searchsorted(cuts, [c.at(0.5).real for loop in loops for c in loop if c.turn < 0]) - 1
    weights = np.bincount(blocks.clip(0, len(fading) - 1), minlength=len(fading))
    sizes = np.cumsum([0, *(0.6 + np.sqrt(weights) + 0.3 * weights)])

    def reach(first: int, last: int) -> tuple[int, int]:
        return int(np.searchsorted(fading, fading[first] - needed)), int(np.searchsorted(fading, fading[last] + needed))

    def cost(first: int, last: int) -> float:
        low, high = reach(first, last)
        return (1 + sizes[high] - sizes[low]) ** 2.3

    # The cheapest grouping of each leading run of the blocks that have a notch.
    notched, best = np.flatnonzero(weights).tolist(), [(0.0, list[tuple[int, int]]())]
    for k, last in enumerate(notched):
        best.append(min((best[j][0] + cost(notched[j], last), [*best[j][1], (notched[j], last)]) for j in range(k + 1)))

    def window(first: int, last: int) -> Window:
        (low, high), kept = reach(first, last), loops
        neglected = 0.0
        if low > 0:
            kept, neglected = _beside(kept, cuts[low], 1), math.exp(fading[low - 1] - fading[first])
        if high < len(fading):
            kept, neglected = _beside(kept, cuts[high], -1), neglected + math.exp(fading[last] - fading[high])
        rows = list(map(as_rows, kept))
        part = Drawing(_core.Outline(rows, True, drawing.is_round, neglected > 0), rows, drawing.is_round)
        return Window(part if neglected else whole[0].drawing, (cuts[first], cuts[last + 1]), neglected)

    if only is not None:
        block = int(np.clip(np.searchsorted(cuts, only) - 1, 0, len(fading) - 1))
        return [window(block, block)]
    return list(itertools.starmap(window, best[-1][1])) or whole


def around_notch(drawing: Drawing, low: complex, high: complex) -> Drawing:
    """As much of a part as the notch in this box feels, with that notch for its peak and its net section.

    A plate is turned over if the notch lies below its middle, so that positive bending opens it.
    """
    (window,) = _windows(drawing, "bending", _AROUND_NOTCH, (low + high).real / 2)
    loops = as_curves(window.drawing.loops)
    (section,) = _core.sections(list(map(as_rows, loops)), drawing.is_round, [(low + high).real / 2])
    if not drawing.is_round and (low + high).imag / 2 < section["centre"] - 1e-6 * section["reach"]:
        loops = [[curve.mapped(1, -1j) for curve in loop] for loop in loops]
        low, high = complex(low.real, -high.imag), complex(high.real, -low.imag)
    rows = list(map(as_rows, loops))
    outline = _core.Outline(rows, True, drawing.is_round, False)
    outline.watch(low, high)
    return Drawing(outline, rows, drawing.is_round, ends=drawing.ends or "long", focus=(low, high))


def kt_with_drawn_ends(drawing: Drawing, load: str, nu: float, notch: "NotchStress") -> float:
    """That of a notch near an end, if the load acted on that end as it is drawn."""
    (window,) = _windows(drawing, load, _AROUND_NOTCH, notch.position.real)
    others = Survey(window.drawing._replace(ends="drawn"), load, nu, 5 * _AROUND_NOTCH).notches
    return min(others, key=lambda other: abs(other.low - notch.low) + abs(other.high - notch.high)).kt


def _beside(loops: list[Loop], x: float, side: int) -> list[Loop]:
    return [cut_off(loops[0], x, side), *(hole for hole in loops[1:] if side * (hole[0].start.real - x) > 0)]


class WindowSolve:
    """`unit` times its stresses are those of a unit force, moment or torque."""

    def __init__(self, window: Window, load: str, nu: float, tol: float, whole_surface: bool) -> None:
        drawing, self.span, self.nu = window.drawing, window.span, nu
        # A half-plane's stand-in has a second notch in its far edge, which only the mirror keeps out.
        self.model = Model(drawing, load, may_mirror_x=False, may_mirror_y=bool(drawing.feature))
        self.survey = self.model.survey(nu, tol - window.neglected, window.span, whole_surface)
        self.error = self.survey.error + self.model.model_error(nu) + window.neglected
        self.is_endless = bool(drawing.feature) or not drawing.bounded
        self.unit = 1.0 if self.is_endless else drawing.nominal(load)

    @computed_once
    def sharpened(self) -> _core.Survey:
        """For the gradients, and the stress below the surface."""
        return self.survey.sharpened()

    @computed_once
    def field(self) -> StressField:
        return StressField(self.model, self.sharpened.field, min(self.nu, LARGEST_FIELD_NU), 0.0)

    def stresses(self, points: NDArray[np.complex128]) -> NDArray[np.float64]:
        """[point, along or hoop or shear] on the surface, for a unit load. NaN beyond the ends of the model."""
        return self.unit * self.survey.stresses(((points - self.model.origin) / self.model.scale).view(float))


class NotchStress:
    """One notch under one load. Lengths are in the user's units."""

    def __init__(self, solve: WindowSolve, number: int) -> None:
        self.solve, self._number, model = solve, number, solve.model
        row = solve.survey.notches()[number]
        self.low, self.high = (model.origin + model.scale * p for p in solve.survey.box(int(row[columns.NOTCH])))
        self.position = model.origin + model.scale * complex(*row[columns.PLACE :][:2])
        self.radius = float(row[columns.RADIUS] * model.scale)
        self.nominal, self.reach = 1.0, math.inf  # of the net section, for a unit load
        if not solve.is_endless:
            span = self.low.real, self.high.real
            self.nominal, self.reach = model.drawing.outline.nominal_between(BOUND_LOADS[model.load], span)[0].tolist()
        self.kt = float(row[columns.VALUE] * solve.unit / self.nominal)

    @computed_once
    def _sharp_row(self) -> NDArray[np.float64]:
        return self.solve.sharpened.notches()[self._number]

    @property
    def gradient(self) -> float:
        return float(self._sharp_row[columns.GRADIENT] / self.solve.model.scale)

    def below(self, depths: NDArray[np.float64]) -> NDArray[np.float64]:
        """The principal stress under the peak, over the nominal one. A notch that the load closes counts as opened."""
        stresses = self.solve.field.below(self._sharp_row[None], depths, either_sign=True)[0]
        return stresses * self.solve.unit / self.nominal

    def notch(self) -> Notch:
        return Notch((self.position.real, self.position.imag), self.radius, self.kt, self.gradient, self.solve.error)


class Survey:
    """A whole part under one load."""

    def __init__(
        self, drawing: Drawing, load: str, nu: float, tol: float, solves: list[WindowSolve] | None = None
    ) -> None:
        """Unless it is given the `solves` of the whole surface, only the peaks of the notches are sure."""
        self.solves = solves or [WindowSolve(window, load, nu, tol, False) for window in _windows(drawing, load, tol)]
        first, last = drawing.outline.watched_span
        found = (NotchStress(solve, k) for solve in self.solves for k in range(len(solve.survey.notches())))
        drawn = (notch for notch in found if first < (notch.low + notch.high).real / 2 < last)
        # From left to right.
        self.notches = sorted(drawn, key=lambda own: (round((own.low + own.high).real, 9), -(own.low + own.high).imag))

    def stresses(self, points: NDArray[np.complex128]) -> NDArray[np.float64]:
        """As `WindowSolve.stresses`, from the window that holds each point."""
        stresses = np.full((len(points), 3), np.nan)
        windows = np.searchsorted([solve.span[1] for solve in self.solves[:-1]], points.real)
        for k, solve in enumerate(self.solves):
            stresses[windows == k] = solve.stresses(points[windows == k])
        return stresses


def whole_surfaces(drawing: Drawing, loads: list[str], nu: float, tol: float, threads: int | None) -> dict[str, Survey]:
    """The windows of all loads share the threads, and the costliest start first."""
    jobs = [(load, window) for load in loads for window in _windows(drawing, load, tol)]
    order = sorted(range(len(jobs)), key=lambda k: -_COSTS[jobs[k][0]] * sum(map(len, jobs[k][1].drawing.loops)) ** 2)

    def solve(k: int) -> WindowSolve:
        return WindowSolve(jobs[k][1], jobs[k][0], nu, tol, True)

    with run_tasks(solve, ((k, 1) for k in order), len(jobs), "solve", Workers(threads, progress=False)) as results:
        solves = {k: result() for k, result in results}
    return {
        load: Survey(drawing, load, nu, tol, [solves[k] for k, job in enumerate(jobs) if job[0] == load])
        for load in loads
    }
