"""The solved stress all over the surface of a part that one outline describes."""

import numpy as np
from numpy.typing import NDArray

from .._outline.curves import as_curves
from .._outline.drawing import Drawing
from .._outline.sampling import NO_NOTCH, Samples, sample
from .._solver.notches import NotchStress, Survey
from ..fatigue._models import Root
from .beam import Beam
from .diagram import Floats
from .loads import LOADS
from .points import PLAIN, SIDEWAYS, Points, in_surface
from .raisers import Raiser

# Away from the notches the solver is good to about this. Where it agrees so well with the beam, the beam speaks.
_AGREEMENT = 5e-3
_RIPPLE = 0.02  # of the stress: a rise of this much does not end a notch's skirt


class OutlineSurface:
    """A notch's stress runs on beyond its arcs. That skirt, as far as the stress falls, has the notch's Kf / Kt."""

    def __init__(
        self, drawing: Drawing, surveys: dict[str, Survey], drawn: Beam, thickness: float, angle: float
    ) -> None:
        loops = as_curves(drawing.loops)
        beam = Beam(loops, drawing.is_round, thickness)
        samples = _on_free_surface(sample(loops, drawing.is_round), drawing, drawn)
        self.raisers, numbers = _notch_raisers(samples, surveys, thickness, angle)

        sections = beam.sections(samples.points.real)
        stresses = np.zeros((len(numbers), 4, 3))
        reliefs = np.tile(numbers[:, None], len(LOADS))
        for load, survey in surveys.items():
            solved = survey.stresses(samples.points) / thickness
            own = _settled(load, solved, beam.stress(load, sections, samples.points.imag), samples.is_level)
            along, hoop, shear = own.T
            stresses += in_surface(load, along, hoop, shear, drawing.is_round)
            reliefs[:, LOADS.index(load)] = _with_skirts(numbers, np.abs(own).max(axis=1), samples.loops)

        diameters = np.array([*(raiser.diameter for raiser in self.raisers), 0.0])[numbers]
        diameters = np.where(numbers == PLAIN, 2 * drawn.sections(samples.points.real)["reach"], diameters)
        self.points = Points(samples.points.view(float).reshape(-1, 2), stresses, diameters, numbers, reliefs)
        self.curves = samples.curves

    def leave_out(self, raiser: int) -> None:
        """With its skirts."""
        for k in range(len(LOADS)):
            is_own = self.points.reliefs[:, k] == raiser
            self.points.stresses[is_own, k] = 0
            self.points.stresses[is_own & (LOADS[k] == "bending"), SIDEWAYS] = 0
        is_kept = self.points.raisers != raiser
        self.points, self.curves = self.points.subset(is_kept), self.curves[is_kept]

    def with_stations(self, stations: Floats) -> Points:
        """Its points, and more wherever the surface passes one of these x."""
        x = self.points.places[:, 0]
        starts = np.flatnonzero(self.curves[:-1] == self.curves[1:])
        low, high = np.sort([x[starts], x[starts + 1]], axis=0)
        first, last = np.searchsorted(stations, low, "right"), np.searchsorted(stations, high, "left")
        counts = np.maximum(last - first, 0)
        before = np.repeat(starts, counts)
        at = stations[np.repeat(first - np.cumsum(counts) + counts, counts) + np.arange(counts.sum())]
        shares = (at - x[before]) / (x[before + 1] - x[before])
        one, other = self.points.subset(before), self.points.subset(before + 1)
        added = self.points.subset(np.where(shares < 0.5, before, before + 1))._replace(
            places=np.column_stack([at, one.places[:, 1] + shares * (other.places - one.places)[:, 1]]),
            stresses=one.stresses + shares[:, None, None] * (other.stresses - one.stresses),
        )
        return Points.joined([self.points, added])


def _on_free_surface(samples: Samples, drawing: Drawing, drawn: Beam) -> Samples:
    """Not on the end faces, nor on what was not drawn, nor where the load enters a taper, but for its notches."""
    x = samples.points.real
    is_kept = (drawn.first + drawn.sliver < x) & (x < drawn.last - drawn.sliver)
    for detail in drawing.end_details:
        if detail.kind == "taper":
            is_kept &= (x < detail.first) | (x > detail.last) | (samples.notches != NO_NOTCH)
    return Samples._make(column[is_kept] for column in samples)


def _notch_raisers(
    samples: Samples, surveys: dict[str, Survey], thickness: float, angle: float
) -> tuple[list[Raiser], NDArray[np.intp]]:
    """And the number of the one that each sample lies on."""
    concave = np.flatnonzero(samples.notches != NO_NOTCH)
    solved: dict[int, dict[str, NotchStress]] = {}
    for load, survey in surveys.items():
        for notch in survey.notches if concave.size else []:
            nearest = concave[np.abs(samples.points[concave] - notch.position).argmin()]
            solved.setdefault(int(samples.notches[nearest]), {})[load] = notch

    raisers, numbers = list[Raiser](), np.full(len(samples.points), PLAIN)
    for number, own in solved.items():
        numbers[samples.notches == number] = len(raisers)
        first = next(iter(own.values()))
        raisers.append(
            Raiser(
                "notch",
                (first.low.real, first.high.real),
                (first.position.real, first.position.imag),
                2 * first.reach,
                {load: notch.nominal / thickness for load, notch in own.items()},
                {load: Root(notch.kt, notch.radius, angle, notch) for load, notch in own.items()},
                max(notch.solve.error for notch in own.values()),
                own,
                arcs=tuple(np.unique(samples.curves[samples.notches == number]).tolist()),
            )
        )
    return raisers, numbers


def _settled(load: str, solved: Floats, by_beam: Floats, is_level: NDArray[np.bool_]) -> Floats:
    """[point, along or hoop or shear]. A model ends where the part has become plain, and gives NaN beyond that."""
    plain = np.zeros_like(solved)
    if load == "torsion":
        plain[:, 2] = np.where(solved[:, 2] < 0, -by_beam, by_beam)
    else:
        plain[:, 0] = by_beam
    differs = np.abs(solved - plain).max(axis=1) > _AGREEMENT * np.abs(by_beam)
    settled = np.where((is_level & ~differs)[:, None], plain, solved)
    if np.isnan(settled).any():
        raise RuntimeError(f"a point of the outline lies on no panel of its solve in {load}")
    return settled


def _with_skirts(numbers: NDArray[np.intp], stresses: Floats, loops: NDArray[np.intp]) -> NDArray[np.intp]:
    reliefs = numbers.copy()
    for loop in np.unique(loops[numbers != PLAIN]):
        ring = np.flatnonzero(loops == loop)
        on_notches = np.flatnonzero(numbers[ring] != PLAIN)
        gaps = np.diff(on_notches, append=on_notches[0] + len(ring))
        for start, gap in zip(on_notches[gaps > 1], gaps[gaps > 1], strict=True):
            run = ring[(start + np.arange(gap + 1)) % len(ring)]  # from one notch to the next
            lowest = int(stresses[run[1:-1]].argmin()) + 1
            for side in (run[: lowest + 1], run[:lowest:-1]):
                is_falling = stresses[side] <= (1 + _RIPPLE) * np.minimum.accumulate(stresses[side])
                reliefs[side[np.logical_and.accumulate(is_falling)]] = numbers[side[0]]
    return reliefs
