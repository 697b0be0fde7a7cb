"""The model of a `Profile`: its net section, and ends that are loaded to match."""

import math
from typing import NamedTuple

import numpy as np

from .._errors import GeometryError
from .curves import Curve, Straight
from .model import Model, Piece, Support, physics_for
from .outline_checks import Edge, checked_loops, loaded_ends
from .profile import Profile

_STAND_IN = 2e4  # how much larger than its holes the stand-in for an infinite body is


class Section(NamedTuple):
    """Of a round part, without the factors of pi, which cancel."""

    area: float
    centre: float
    inertia: float
    reach: float  # from the centre to the fibre that bending stretches most

    def nominal(self, load: str) -> float:
        """The nominal stress for a unit force or moment."""
        if self.area <= 0:
            return 0.0
        return self.reach / self.inertia if load in ("bending", "torsion") else 1 / self.area


def section_at(curves: list[Curve], x: float, is_round: bool) -> Section:
    # With the body on the left, a curve that runs towards -x is an upper edge.
    edges = [(c.at(t).imag, -math.copysign(1, c.velocity_at(t).real)) for c in curves for t in c.crossings(x)]
    moments = [sum(sign * y**n for y, sign in edges) / n for n in (1, 2, 3, 4)]
    if moments[0] <= 0:
        return Section(0, 0, 0, 0)
    top = max(y for y, _ in edges)
    if is_round:
        return Section(moments[1], 0, moments[3], top)
    centre = moments[1] / moments[0]
    return Section(moments[0], centre, moments[2] - centre * moments[1], top - centre)


def largest_nominal(curves: list[Curve], load: str, is_round: bool) -> float:
    stations = np.unique(
        np.concatenate([c.at(np.linspace(-1, 1, 2 if isinstance(c, Straight) else 17)).real for c in curves])
    )
    stations = stations[np.diff(stations, prepend=-np.inf) > 1e-10 * np.ptp(stations)]

    def sample(low: float, high: float) -> tuple[float, float, float]:
        # Never on a vertex, where a section is not defined.
        xs = low + (high - low) * (np.arange(5) + 0.5) / 5
        value, i = max((section_at(curves, x, is_round).nominal(load), i) for i, x in enumerate(xs.tolist()))
        return value, max(low, xs[i] - (high - low) / 5), min(high, xs[i] + (high - low) / 5)

    best = 0.0
    for value, low, high in sorted(map(sample, stations[:-1], stations[1:]))[-6:]:
        while high - low > 1e-11 * np.ptp(stations):
            value, low, high = sample(low, high)
        best = max(best, value)
    return best


def _pieces(loop: list[Edge], origin: complex, scale: float) -> list[Piece]:
    return [Piece(edge.curve.mapped(origin, scale), Support.AXIS if edge.on_axis else Support.FREE) for edge in loop]


def profile_model(profile: Profile, load: str) -> Model:
    is_round = profile.body == "round"
    physics = physics_for(is_round, load)
    edges = checked_loops(profile.outline, profile.holes, is_round)
    points = np.concatenate([edge.polyline() for loop in edges for edge in loop])
    origin = (
        complex(points.real.min() + points.real.max(), 0 if is_round else points.imag.min() + points.imag.max()) / 2
    )
    scale = float(np.abs(points - origin).max() if profile.outline is None else (points - origin).imag.max())
    loops = [_pieces(loop, origin, scale) for loop in edges]
    if profile.outline is None:
        if load not in ("tension", "antiplane"):
            raise ValueError(f"an infinite body has no nominal stress in {load}: give the profile an outline")
        return Model(physics, [_stand_in(is_round), *loops], scale, origin, unbounded=True)

    curves = [piece.curve for loop in loops for piece in loop if piece.support == Support.FREE]
    if profile.net_section is None:
        nominal = largest_nominal(curves, load, is_round)
    else:
        x = (profile.net_section - origin.real) / scale
        nominal = max(section_at(curves, x + side, is_round).nominal(load) for side in (-1e-11, 1e-11))
        if nominal == 0:
            raise GeometryError(f"net_section is {profile.net_section:g}, outside the part", "net_section")
    _load_ends(loops[0], loaded_ends(edges[0]), load, is_round, 1 / nominal)
    smallest = min(curves, key=lambda curve: abs(curve.velocity_at(0)))
    return Model(physics, loops, scale, origin, focus=smallest.start.imag)


def _stand_in(is_round: bool) -> list[Piece]:
    top, bottom = 1j * _STAND_IN, 0j if is_round else -1j * _STAND_IN
    return [
        Piece(Straight(bottom - _STAND_IN, bottom + _STAND_IN), Support.AXIS if is_round else Support.FREE),
        Piece(Straight(bottom + _STAND_IN, top + _STAND_IN), Support.LOADED, constant=1),
        Piece(Straight(top + _STAND_IN, top - _STAND_IN)),
        Piece(Straight(top - _STAND_IN, bottom - _STAND_IN), Support.LOADED, constant=-1),
    ]


def _load_ends(loop: list[Piece], ends: tuple[int, int], load: str, is_round: bool, resultant: float) -> None:
    """Moves both ends outwards and loads them. A plate is pulled along the centre line of its wider end."""

    def end_section(position: int) -> Section:
        low, high = sorted(point.imag for point in (loop[position].curve.start, loop[position].curve.end))
        return section_at([Straight(1j * low - 1, 1j * low + 1), Straight(1j * high + 1, 1j * high - 1)], 0, is_round)

    sections = [end_section(position) for position in ends]
    line_of_action = max(sections).centre
    for position, section, side in zip(ends, sections, (-1, 1), strict=True):
        force = resultant if load in ("tension", "antiplane") else 0
        moment = force * (line_of_action - section.centre) if load == "tension" else resultant - force
        slope = moment / section.inertia
        constant = force / section.area - slope * section.centre
        shift = side * physics_for(is_round, load).end_distance * section.reach
        start, end = loop[position].curve.start + shift, loop[position].curve.end + shift
        before, after = position - 1, (position + 1) % len(loop)
        loop[position] = Piece(Straight(start, end), Support.LOADED, 0, side * constant, side * slope)
        loop[before] = loop[before]._replace(curve=Straight(loop[before].curve.start, start))
        loop[after] = loop[after]._replace(curve=Straight(end, loop[after].curve.end))
