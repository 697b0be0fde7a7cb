"""What a designer calls one place: both fillets of a ring groove are one, and so are those of an undercut."""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from .._outline.curves import Curve, Loop, box
from .._outline.turning import WIDEST_FLOOR, is_level
from .beam import Beam
from .raisers import Raiser

_STEEP = math.radians(55)  # a gentler wall is a ramp or a taper
_UNEQUAL = 1.5  # the ratio of its two walls' heights from which a groove is an undercut at a shoulder
_ROUNDEST_RING = 0.15  # the radius over the width; that of DIN 471 is under 0.1
_DEEPEST_RING = 0.12  # of the radius; the grooves of DIN 471 reach 0.08


class Wall(NamedTuple):
    """One side of a notch in the outer surface of a round part."""

    height: float
    is_steep: bool
    top: float  # x


class Place(NamedTuple):
    name: str
    raisers: tuple[int, ...]
    span: tuple[float, float]  # of x
    diameter: float  # of its net section
    walls: tuple[Wall, ...] = ()  # the lower first; a shoulder has one

    @property
    def x(self) -> float:
        """As a drawing gives it: that of a shoulder's face, or else the middle."""
        if self.walls and self.name in ("shoulder", "undercut"):
            return self.walls[-1].top
        return sum(self.span) / 2

    @property
    def seat_diameter(self) -> float:
        return self.diameter + (2 * self.walls[0].height if len(self.walls) == 2 else 0)


def places_of(raisers: list[Raiser], loops: list[Loop], beam: Beam) -> list[Place]:
    """`loops` are those that the raisers' arcs count."""
    owners = {arc: k for k, raiser in enumerate(raisers) for arc in raiser.arcs}
    places, taken = list[Place](), set[int]()
    for k, raiser in enumerate(raisers):
        if k in taken:
            continue
        name, members, walls = raiser.kind, [k], list[Wall]()
        if raiser.cut:
            members = [j for j, other in enumerate(raisers) if other.cut == raiser.cut]
        elif raiser.arcs and raiser.arcs[0] >= len(loops[0]):
            name = "cavity" if beam.is_round else "hole"
        elif raiser.arcs and beam.is_round:
            name, arcs, walls = _on_round_part(loops[0], raiser, beam)
            members = sorted({owners[arc] for arc in arcs if arc in owners} - taken)
        elif not raiser.roots and not raiser.joint:
            name = "seat"
        taken.update(members)
        span = min(raisers[j].span[0] for j in members), max(raisers[j].span[1] for j in members)
        # Over a step in the bore, a fillet's most stressed section may not be that of its root.
        roots = [2 * box([loops[0][arc]])[0].imag for j in members for arc in raisers[j].arcs] if walls else []
        diameter = min(roots or [raisers[j].diameter for j in members])
        places.append(Place(name, tuple(members), span, diameter, tuple(walls)))
    return places


def _on_round_part(loop: Loop, raiser: Raiser, beam: Beam) -> tuple[str, list[int], list[Wall]]:
    """Its name, its arcs and its walls."""
    arcs = list(raiser.arcs)
    bottom = min((point for k in arcs for point in loop[k].extremes()), key=lambda point: point.imag)
    root = bottom.imag
    if root < (1 - 1e-6) * beam.sections(bottom.real + np.array([-beam.sliver, beam.sliver]))["reach"].min():
        return "inner notch", arcs, []
    count = len(loop)
    first = next(k for k in arcs if (k - 1) % count not in arcs)
    lowest = min(arcs, key=lambda k: box([loop[k]])[0].imag)
    share = min((t / 64 for t in range(65)), key=lambda t: loop[lowest].at(t).imag)
    # Each side starts at the root, and so with a share of the notch's own arcs.
    onwards = [(lowest, loop[lowest].part(share, 1))] * (share < 1)
    onwards += [(k % count, loop[k % count]) for k in range(lowest + 1, first + count * (1 + (lowest < first)) - 1)]
    back = [(lowest, loop[lowest].part(0, share).reversed())] * (share > 0)
    back += [(k % count, loop[k % count].reversed()) for k in range(lowest - 1, lowest - count, -1)]

    sides = [_climb(_on_part(side, beam), root, arcs) for side in (onwards, back)]
    walls = sorted(wall for wall, _ in sides if wall.height > 1e-4 * raiser.radius)
    if len(walls) < 2:
        is_short = bool(walls) and abs(walls[0].top - raiser.position[0]) < raiser.radius + 2 * walls[0].height
        return "shoulder" if is_short else "taper's foot", arcs, walls
    arcs += [arc for _, found in sides for arc in found]
    low, high = walls
    if high.height > _UNEQUAL * low.height:
        return "undercut", arcs, walls
    is_square = len(set(arcs)) > len(raiser.arcs) and raiser.radius <= _ROUNDEST_RING * abs(high.top - low.top)
    is_ring = is_square and low.is_steep and high.is_steep and high.height <= _DEEPEST_RING * root
    return "ring groove" if is_ring else "groove", arcs, walls


def _on_part(curves: Iterable[tuple[int, Curve]], beam: Beam) -> Iterator[tuple[int, Curve]]:
    """Up to the part's end, beyond which it was lengthened to be solved."""
    for k, curve in curves:
        start, end = curve.start.real, curve.end.real
        if abs((inside := min(max(end, beam.first), beam.last)) - end) > beam.sliver:
            if curve.is_line and (inside - start) * (end - start) > 0:
                yield k, curve.part(0, (inside - start) / (end - start))
            return
        yield k, curve


def _climb(curves: Iterable[tuple[int, Curve]], root: float, own: list[int]) -> tuple[Wall, list[int]]:
    """Across a short floor and up the wall, for as long as it rises. Also gives the fillets at that floor."""
    slack, top, steepest, top_x, fillets = 1e-7 * root, root, 0.0, math.nan, []
    for k, curve in curves:
        is_on_floor = top <= root + slack
        if is_level(curve):
            if not is_on_floor or abs(curve.end - curve.start) > WIDEST_FLOOR * root:
                break
            continue
        if curve.end.imag < curve.start.imag - slack:
            break
        if not curve.is_line and is_on_floor and k not in own:
            fillets.append(k)
        top = max(top, curve.end.imag)
        slope = max(math.asin(min(abs(curve.heading(t).imag), 1)) for t in (0, 0.5, 1))
        # A chamfer above the face does not move it.
        if slope >= min(steepest - 1e-9, math.radians(80)):
            top_x = curve.end.real
        steepest = max(steepest, slope)
    return Wall(top - root, steepest >= _STEEP, top_x), fillets
