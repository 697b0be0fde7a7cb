"""A part that is solved once, and then gives the points of its surface under any diagrams of load."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .._base.checks import check_number
from .._base.errors import RangeWarning, warn
from .._base.tolerance import check_nu, check_tol, warn_if_short
from .._formulas.loads import check_thickness
from .._outline.curves import as_curves
from .._outline.plain import plain_stretches
from .._outline.profile import Profile
from .._shapes.custom import as_shape
from .._shapes.family import Family, Named
from .._solver.notches import Survey, whole_surfaces
from .beam import Beam
from .diagram import Floats, corners
from .drawn import with_drawn_features
from .features import Cut, check_seat, crowding, overlaps, solve_feature
from .loads import LOADS, Loading
from .machining import Feature, blank_of, machined, read_features
from .near_ends import NearEnds
from .outline_surface import OutlineSurface
from .places import places_of
from .points import TORSION, Points
from .raisers import Given, Raiser, joint_raiser, read_given, with_given

_EVEN_STATIONS = 257  # along the part, since loads that slope against each other can peak anywhere
_ALONG_SPAN = 9
_SAME_LOADS = 1e-4  # of each load's largest value along a span


class Inputs(NamedTuple):
    """Those of `analyse`, checked."""

    shape: Family | Profile
    features: list[Feature]
    kt: Given
    kf: Given
    thickness: float | None
    nu: float
    tol: float

    @property
    def unit(self) -> str | None:
        return self.shape.unit if isinstance(self.shape, Profile) else None

    @property
    def notes(self) -> tuple[str, ...]:
        return self.shape.notes if isinstance(self.shape, Profile) else ()

    @classmethod
    def checked(
        cls,
        caller: str,
        shape: Family | Profile,
        features: Iterable[Feature],
        kt: Given | None,
        kf: Given | None,
        thickness: float | None,
        nu: float,
        tol: float,
    ) -> "Inputs":
        cuts, given = read_features(features), (read_given("kt", kt), read_given("kf", kf))
        if isinstance(shape, Profile):
            shape, cuts = with_drawn_features(shape, cuts, [x for own in given for x in own if own[x]])
        check_thickness(as_shape(shape, caller)._single(f"{caller} each in turn"), thickness is None)
        thickness = None if thickness is None else check_number("thickness", thickness, 0)
        return cls(shape, cuts, *given, thickness, check_nu(nu), check_tol(tol))


class Patch(NamedTuple):
    """Points under loads. Each of the `stations` multiplies each point's `factors` in turn."""

    points: Points
    factors: Floats  # [point, amplitude or mean, load]
    stations: Floats  # [station, amplitude or mean, load]

    def subset(self, chosen: np.ndarray) -> "Patch":
        return Patch(self.points.subset(chosen), self.factors[chosen], self.stations)


class SolvedPart:
    def __init__(self, inputs: Inputs, loads: list[str] | None, threads: int | None) -> None:
        """By default it is solved for every load that it can bear."""
        self.inputs, self.shape = inputs, as_shape(inputs.shape, "analyse")._single("")
        self.is_round = bool(self.shape._is_round())
        self.loads = loads or [load for load in LOADS if self.is_round or load != "torsion"]
        for load in self.loads:
            self.shape._check_load(load)
        self.thickness = inputs.thickness or 1.0
        self.unit: str | None = inputs.unit

        self.outlined, features, joints = machined(inputs.shape, inputs.features)
        self.has_joints = bool(joints)
        self.drawing = self.outlined._drawing()
        if self.drawing.feature or not self.drawing.bounded:
            raise ValueError("an infinite body has no section to bear a force: give the part an outline")
        self.profile = self.outlined.profile()
        self.loops = as_curves(self.profile._rows())
        self.beam = Beam(self.loops, self.is_round, self.thickness)
        solved_loops = as_curves(self.drawing.loops)
        stretches = plain_stretches(solved_loops)
        for x, feature in features:
            check_seat(x, feature, stretches, self.is_round)

        blank = as_curves(as_shape(blank_of(inputs.shape, [])[0], "analyse").profile()._rows())[0] if joints else []
        on_seats = [joint_raiser(joint, blank, self.loads) for joint in joints]

        surveys, cuts = self._solve(features, threads)
        angle = self.shape._values[-1] if self.shape._is_notch else 0.0
        self.surface = OutlineSurface(self.drawing, surveys, self.beam, self.thickness, angle)
        notches = self.surface.raisers
        self.notes = crowding([cut[0][0] for cut in cuts], notches)
        self.notes += overlaps(on_seats, [*notches, *(cut[0][0] for cut in cuts)], self.beam)
        self._warn_of(notches, [cut[0][0] for cut in cuts])

        on_cuts = [own for cut in cuts for own in cut]
        self.raisers = with_given(
            [*notches, *(raiser for raiser, _ in on_cuts), *on_seats], inputs.kt, inputs.kf, self.beam, self.loads
        )
        # These bear the loads of each place along their span.
        self.spanned = {
            k: Points.of(points.places, points.stresses, points.diameters, k)
            for k, (_, points) in enumerate(on_cuts, len(notches))
        }
        for k, raiser in enumerate(self.raisers):
            if raiser.is_given or raiser.joint:
                self.surface.leave_out(k)
                self.spanned[k] = raiser.as_by_hand(k, self.is_round, self.spanned.get(k))
                self.raisers[k] = replace(raiser, error=0.0)
        self.places = places_of(self.raisers, solved_loops, self.beam)
        self._near_ends = NearEnds(self.drawing, notches, self.beam, inputs.nu)

        vertices = np.array([curve.end.real for loop in self.loops for curve in loop])
        even = np.linspace(self.beam.first, self.beam.last, _EVEN_STATIONS)
        beside = (vertices[:, None] + [-self.beam.sliver, self.beam.sliver]).ravel()
        self._sections = np.unique(np.concatenate([even, beside, self.surface.points.places[:, 0]]))

    def check_loads(self, loads: list[str]) -> None:
        """A seat is a plain bar under any load that it has no factor for, whatever is cut there."""
        for load in loads:
            self.shape._check_load(load)
        for seat in (own for own in self.raisers if own.given_at and not own.roots and not own.joint):
            if missing := [load for load in loads if load not in seat.given_kt | seat.given_kf]:
                where, names = f"x = {seat.given_at[0]:g}", " and ".join(missing)
                warn(f"at {where} no factor is given for {names}, so it is 1: give it, even if that is right")

    def _solve(
        self, features: list[Cut], threads: int | None
    ) -> tuple[dict[str, Survey], list[list[tuple[Raiser, Points]]]]:
        nu, tol = self.inputs.nu, self.inputs.tol
        surveys = whole_surfaces(self.drawing, self.loads, nu, tol, threads)
        return surveys, [solve_feature(x, feature, self.loads, nu, tol) for x, feature in features]

    def _warn_of(self, notches: list[Raiser], cuts: list[Raiser]) -> None:
        tol = self.inputs.tol
        warn_if_short("the Kt of a notch", max((notch.error for notch in notches), default=0), tol)
        for error, (_, shape) in ((cut.error, cut.cut) for cut in cuts if cut.cut):
            warn_if_short(f"the Kt of {shape}", error, max(tol, shape._solve_tol))
        for note in self.notes:
            warn(note, RangeWarning)

    def patches(self, loading: Loading) -> list[Patch]:
        """The whole surface. The first holds the outline's, with the beam stress of every section."""
        spans = [raiser.span for raiser in self.raisers]
        first, last = self.beam.first + self.beam.sliver, self.beam.last - self.beam.sliver
        stations = loading.stations(self.beam.first, self.beam.last)
        is_long = isinstance(self.shape, Named)  # and so reaches as far as any table does
        loading.check_covers(spans, None if is_long else (first, last))
        self._near_ends.warn_if_loaded(loading)
        sections = np.clip(self._sections, first, last)
        sections = np.append(sections, stations if is_long else np.clip(stations, first, last))
        points = Points.joined([self.surface.with_stations(stations), self.beam.points(sections, self.loads)])
        is_acting = np.zeros((1, 2, len(LOADS)))
        for role, load in loading.acting:
            is_acting[0, role, load] = 1
        patches = [Patch(points, loading.at(points.places[:, 0]), is_acting)]
        for k, own in self.spanned.items():
            along = loads_along(self.raisers[k].loaded_span, loading, stations, self.beam.sliver)
            if self.raisers[k].cut and not self.raisers[k].is_given:
                # Its points are those of a quarter of the cut, and the torque is reversed in their mirror images.
                along = np.concatenate([along, along * np.where(np.arange(len(LOADS)) == TORSION, -1, 1)])
            patches.append(Patch(own, np.ones((len(own.places), 2, len(LOADS))), along))
        return patches


def loads_along(span: tuple[float, float], loading: Loading, stations: Floats, sliver: float) -> Floats:
    """A step of a load at either end counts on both of its sides."""
    first, last = span[0] - 2 * sliver, span[1] + 2 * sliver
    x = np.union1d(np.linspace(first, last, _ALONG_SPAN), stations[(first < stations) & (stations < last)])
    loads = loading.at(x)
    path = loads.reshape(len(x), -1)
    return loads[corners(path, _SAME_LOADS * np.abs(path).max(axis=0))]
