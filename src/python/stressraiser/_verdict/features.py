"""Keyways and cross holes. Each is solved as if it were alone in a long bar."""

import functools
import itertools
from typing import NamedTuple

import numpy as np

from .._base.errors import GeometryError
from .._formulas.hot_spot import hot_spots
from .._outline.plain import Stretch
from .._outline.profile import Profile
from .._shapes.cut_bar import CutBar
from .._solver import solid_field
from .._solver.solid import solve_solid
from .._solver.solid_field import BAR_LOADS, NORMAL, PLACE, TENSOR, Peak, SolidField
from ..fatigue._models import Root
from .beam import Beam
from .diagram import Floats
from .joints import PressFit
from .points import SIDEWAYS, Points
from .raisers import Raiser

_EACH_ELEMENT = 6  # points in each direction; a peak lies under 0.1 % above them
_SIDEWAYS_TOL = 0.02  # at the worst point, the stress of that load adds a few per cent at most

Cut = tuple[float, CutBar]


class _UnderPeak(NamedTuple):
    """In the user's units."""

    field: SolidField
    peak: Peak

    @property
    def gradient(self) -> float:
        return self.field.gradient(self.peak) / self.field.solid.radius

    def below(self, depths: Floats) -> Floats:
        return self.field.below(self.peak, depths / self.field.solid.radius)


def half_length(shape: CutBar) -> float:
    solid = shape._form()
    ends = (float(face.points(1.0, 1.0)[0]) for face in solid.faces if face.notch in solid.notch_radii)
    return solid.radius * max(ends)


def plain_bar(cut: CutBar) -> Profile:
    length, low, high = half_length(cut) + cut.D, cut._bore() / 2, cut.D / 2
    return Profile(Profile.polygon([(-length, low), (length, low), (length, high), (-length, high)]), ends="long")


def check_seat(x: float, cut: CutBar, stretches: list[Stretch], is_round: bool) -> None:
    reach, bore = half_length(cut), cut._bore()
    seat = next((own for own in stretches if own.first <= x <= own.last), None) if is_round else None
    if seat is None:
        fault = "no plain round seat lies there"
    elif abs(2 * seat.high - cut.D) + abs(2 * seat.low - bore) > 2e-3 * cut.D:
        fault = f"the shaft there has the diameter {2 * seat.high:g} and a bore of {2 * seat.low:g}"
    elif min(x - seat.first, seat.last - x) < reach - 2e-3 * (seat.last - seat.first):
        fault = f"it reaches beyond its seat, which runs from x = {seat.first:g} to {seat.last:g}"
    else:
        return
    raise GeometryError(f"{cut} cannot lie at x = {x:g}: {fault}", "features")


def overlaps(joints: list[Raiser], others: list[Raiser], beam: Beam) -> list[str]:
    """A press fit may cover a notch of the outline, as it does at any shoulder."""
    found = []
    for joint, other in itertools.product(joints, [*joints, *others]):
        shared = min(joint.span[1], other.span[1]) - max(joint.span[0], other.span[0])
        if other is joint or shared <= 1e-6 * joint.diameter or (isinstance(joint.joint, PressFit) and not other.cut):
            continue
        inner, outer = (f"the {own.kind} at x = {sum(own.span) / 2:.4g}" for own in (other, joint))
        pair = f"{inner} lies within {outer}"
        if other.cut and joint.diameter < 0.999 * 2 * beam.sections(np.array([other.cut[0]]))["reach"][0]:
            raise GeometryError(
                f"{pair}: give that step the root diameter, so that the cut is solved in it", "features"
            )
        if not isinstance(other.joint, PressFit):  # a keyed hub may be pressed on too
            found.append(f"{pair}, and their effect on each other is left out")
    return found


def crowding(cuts: list[Raiser], notches: list[Raiser]) -> list[str]:
    """A cut's disturbance has fallen to a few per cent of the nominal stress at about three times its half-width."""
    return [
        f"the {cut.kind} at x = {sum(cut.span) / 2:g} is only {max(gap, 0):.3g} from the {other.kind} at x = "
        f"{sum(other.span) / 2:.4g}, and their effect on each other is left out"
        for k, cut in enumerate(cuts)
        for other in (*cuts[k + 1 :], *notches)
        if cut.cut
        and (gap := max(other.span[0] - cut.span[1], cut.span[0] - other.span[1]))
        < max(cut.cut[1]._notch_radii().values())
    ]


@functools.lru_cache(maxsize=16)
def _sideways(shape: CutBar, nu: float) -> SolidField:
    return solve_solid(shape, shape._form(), [solid_field.SIDEWAYS], nu, _SIDEWAYS_TOL, None)[0]


def fields_of(shape: CutBar, nu: float, tol: float) -> dict[str, SolidField]:
    return dict(zip(BAR_LOADS, hot_spots(shape, nu, max(tol, shape._solve_tol)).fields, strict=True))


def solve_feature(x: float, shape: CutBar, loads: list[str], nu: float, tol: float) -> list[tuple[Raiser, Points]]:
    """One for each of its notches, since their radii and so their Kf differ. The points have no raiser yet."""
    solved = fields_of(shape, nu, tol)
    fields = {list(BAR_LOADS).index(load): solved[load] for load in loads}
    if "bending" in loads:
        fields[SIDEWAYS] = _sideways(shape, nu)
    nominals = {load: float(shape._nominal(load)) for load in loads}
    error, reach, solid = max(solved[load].error for load in loads), half_length(shape), shape._form()

    found = []
    for notch in sorted({face.notch for face in solid.faces}.intersection(solid.notch_radii)):
        faces = [k for k, face in enumerate(solid.faces) if face.notch == notch]
        peaks = {load: max(peak for peak in solved[load].peaks.values() if peak.face in faces) for load in loads}
        radius = solid.notch_radii[notch] * solid.radius
        roots = {load: Root(peak.value, radius, 0.0, _UnderPeak(solved[load], peak)) for load, peak in peaks.items()}
        places, stresses = map(np.concatenate, zip(*(_on_face(fields, face, shape) for face in faces), strict=True))
        points = Points.of(solid.radius * places + [x, 0, 0], stresses, shape.D)
        span, top = (x - reach, x + reach), (x, shape.D / 2)
        found.append((Raiser(shape._cut, span, top, shape.D, nominals, roots, error, cut=(x, shape)), points))
    return found


def _on_face(fields: dict[int, SolidField], face: int, shape: CutBar) -> tuple[Floats, Floats]:
    """The places in outer radii, and [point, unit load, component]."""
    directions = next(iter(fields.values())).samples(face, _EACH_ELEMENT)
    peaks = [peak for field in fields.values() for peak in field.peaks.values() if peak.face == face]
    first, second = (grid.ravel() for grid in np.meshgrid(*directions, indexing="ij"))
    first, second = np.append(first, [p.first for p in peaks]), np.append(second, [p.second for p in peaks])
    rows = {k: field.notches[face].at(first, second) for k, field in fields.items()}

    # Any two directions in the surface will do, if they are the same for all loads.
    own = next(iter(rows.values()))
    normals = own[:, NORMAL]
    one = np.cross(normals, np.where(np.abs(normals[:, 1:2]) < 0.99, [0.0, 1, 0], [0.0, 0, 1]))
    one /= np.linalg.norm(one, axis=1, keepdims=True)
    other = np.cross(normals, one)

    stresses = np.zeros((len(first), 4, 3))
    for k, table in rows.items():
        tensors = table[:, TENSOR][:, [[0, 3, 4], [3, 1, 5], [4, 5, 2]]]
        along, across, shear = (
            np.einsum("pi,pij,pj->p", a, tensors, b) for a, b in ((one, one), (other, other), (one, other))
        )
        nominal = shape._nominal("bending" if k == SIDEWAYS else list(BAR_LOADS)[k])
        stresses[:, k] = nominal * np.column_stack([(along + across) / 2, (along - across) / 2, shear])
    return own[:, PLACE], stresses
