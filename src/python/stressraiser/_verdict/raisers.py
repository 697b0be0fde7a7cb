"""The places that have a Kt of their own: notches, keyways, cross holes, and those that the user gives one."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from .._base.checks import check_choice, check_number
from .._base.errors import RangeWarning, warn
from .._formulas.loads import RESULTANTS
from .._outline.curves import Loop, place
from .._shapes.cut_bar import CutBar
from .._shapes.family import Family
from .._shapes.kinds import round_nominal
from .._solver.notches import NotchStress
from ..fatigue._mean_stress import Floats
from ..fatigue._models import Model, Root
from .beam import Beam, uniaxial
from .joints import Joint, at_diameter
from .points import TORSION, Points, equivalent, in_surface

Given = Mapping[float, Mapping[str, float]]


@dataclass(frozen=True)
class Raiser:
    kind: str
    span: tuple[float, float]  # of x
    position: tuple[float, ...]  # of its peak
    diameter: float
    nominals: dict[str, float]  # the stress of each unit load that its Kt is over
    roots: dict[str, Root]  # a plain seat has none
    error: float = 0.0
    solved: dict[str, NotchStress] = field(default_factory=dict)
    cut: tuple[float, CutBar] | None = None  # its middle and its shape. A keyway has a raiser for each of its notches.
    arcs: tuple[int, ...] = ()  # a notch's curves, counted through all loops
    joint: Joint | None = None
    given_kt: dict[str, float] = field(default_factory=dict)
    given_kf: dict[str, float] = field(default_factory=dict)
    given_at: tuple[float, ...] = ()  # x; the loads there count too
    edges: dict[str, Floats] = field(default_factory=dict)  # a seat's beam stress on each edge, if not the nominal

    @property
    def is_given(self) -> bool:
        return bool(self.given_kt or self.given_kf)

    @property
    def loaded_span(self) -> tuple[float, float]:
        return min(self.span + self.given_at), max(self.span + self.given_at)

    @property
    def label(self) -> str:
        return self.kind + (" with given Kt" if self.given_kt else " with given Kf" if self.given_kf else "")

    @property
    def radius(self) -> float:
        return next((root.radius for root in self.roots.values()), math.inf)

    def kt(self, load: str) -> float:
        own = self.roots[load].kt if self.roots else 1.0
        return max(self.given_kt.get(load, own), self.given_kf.get(load, 0.0))

    def kf(
        self, load: str, model: Model | None, constants: list[Floats], strength: Floats, shape: Family, nu: float
    ) -> Floats:
        kt = self.kt(load)
        if load in self.given_kf:
            return self.given_kf[load]
        if self.joint and load not in self.given_kt:
            return at_diameter(self.joint._tested(load, strength), self.joint._specimen, self.diameter)
        if model is None or not self.roots:
            return kt
        if model._knows_only_shapes and self.cut and shape._dimensions == 2:
            formula = type(model).__name__
            warn(f"{formula}'s formula is for grooves, so the {self.kind} at x = {self.cut[0]:g} keeps Kf = Kt")
            return kt
        return np.minimum(model._at_root(self.roots[load]._replace(kt=kt), shape, load, nu, *constants), kt)

    def as_by_hand(self, number: int, is_round: bool, solved: Points | None) -> Points:
        """Each Kt times its nominal stress, all at one point. `solved` are the points of a cut."""
        signs = np.array([1.0] if is_round and solved is None else [1.0, -1.0])  # a plate's two edges
        stresses = np.zeros((len(signs), 4, 3))
        for load, nominal in self.nominals.items():
            if load == "torsion" and solved is not None and load not in self.given_kt | self.given_kf:
                # At a cut, torsion raises a normal stress of either sign.
                peak = equivalent(solved.stresses[:, TORSION]).max()
                stresses += in_surface(load, peak * signs, 0.0, 0.0, False)
            else:
                usual = nominal * (signs if load == "bending" and not is_round else np.abs(signs))
                stresses += uniaxial(load, self.kt(load) * np.asarray(self.edges.get(load, usual)))
        return Points.of(np.tile(self.position, (len(signs), 1)), stresses, self.diameter, number)


def read_given(name: str, given: Given | None) -> dict[float, dict[str, float]]:
    if not isinstance(given, Mapping | None) or not all(isinstance(own, Mapping) for own in (given or {}).values()):
        raise TypeError(f'{name} must be a dictionary such as {{120: {{"bending": 1.7}}}}, not {given!r}')
    found: dict[float, dict[str, float]] = {}
    for x, factors in (given or {}).items():
        own = found.setdefault(x := check_number(f"each key of {name}", x), {})
        for load, value in factors.items():
            check_choice(f"each load in {name}", load, tuple(RESULTANTS))
            own[load] = check_number(f"{name} in {load} at x = {x:g}", value, math.nextafter(1, 0))
    return found


def with_given(raisers: list[Raiser], kt: Given, kf: Given, beam: Beam, loads: list[str]) -> list[Raiser]:
    """A factor goes to the feature at its x, or to a notch within a quarter diameter; else to the seat."""
    raisers = list(raisers)
    for x in {**kt, **kf}:
        given_kt, given_kf = dict(kt.get(x, {})), dict(kf.get(x, {}))
        chosen = _raisers_at(raisers, x, beam)
        if not chosen:
            if not beam.first <= x <= beam.last:
                listed = ", ".join(dict.fromkeys(place(complex(*own.position[:2])) for own in raisers[:20]))
                raise ValueError(
                    f"a factor is given at x = {x:g}, but no notch lies there, and the part runs from x = "
                    f"{beam.first:g} to {beam.last:g}; the notches lie at {listed or 'no place'}"
                )
            raisers.append(_seat(beam, x, loads))
            chosen = [len(raisers) - 1]
        for k in chosen:
            own = raisers[k]
            _check_given(own, x, given_kt, given_kf)
            raisers[k] = replace(
                own, given_kt=own.given_kt | given_kt, given_kf=own.given_kf | given_kf, given_at=(*own.given_at, x)
            )
    return raisers


def _raisers_at(raisers: list[Raiser], x: float, beam: Beam) -> list[int]:
    gaps = {k: max(own.span[0] - x, x - own.span[1]) for k, own in enumerate(raisers) if own.roots or own.joint}
    gaps = {k: gap for k, gap in gaps.items() if gap <= (raisers[k].diameter / 4 if raisers[k].solved else 0)}
    # A hub may cover other places, and so is as near as its middle.
    gaps = {k: abs(x - raisers[k].position[0]) if raisers[k].joint else gap for k, gap in gaps.items()}
    # Where the bore and the outside step together, the outside is meant.
    gaps = {k: gap + np.ptp(raisers[k].span) * _is_in_bore(raisers[k], beam) for k, gap in gaps.items()}
    if (nearest := min(gaps, key=gaps.__getitem__, default=None)) is None:
        return []
    cut = raisers[nearest].cut
    return [k for k, own in enumerate(raisers) if own.cut == cut] if cut else [nearest]


def _is_in_bore(raiser: Raiser, beam: Beam) -> bool:
    x, y = raiser.position[:2]
    return beam.is_round and bool(raiser.arcs) and y <= 1.001 * float(beam.sections(np.array([x]))["lowest"][0])


def _seat(beam: Beam, x: float, loads: list[str]) -> Raiser:
    (section,) = sections = beam.sections(np.array([x]))
    nominals = {load: float(beam.nominal(load, sections)[0]) for load in loads}
    position = x, float(section["centre"] + section["reach"])
    heights = np.array([position[1]] if beam.is_round else [position[1], section["lowest"]])
    edges: dict[str, Floats] = {load: beam.stress(load, sections, heights) for load in loads}
    return Raiser("plain section", (x, x), position, 2 * float(section["reach"]), nominals, {}, edges=edges)


def joint_raiser(joint: Joint, loop: Loop, loads: list[str]) -> Raiser:
    diameter, bore = joint._section(loop)
    nominals = {load: float(round_nominal(load, diameter, bore)) for load in loads}
    span = joint.x - joint.length / 2, joint.x + joint.length / 2
    return Raiser(joint._name, span, (joint.x, diameter / 2), diameter, nominals, {}, joint=joint)


def _check_given(raiser: Raiser, x: float, kt: dict[str, float], kf: dict[str, float]) -> None:
    name = f"the {raiser.kind} at x = {raiser.position[0]:.4g}"
    if kt.keys() & raiser.given_kt.keys() or kf.keys() & raiser.given_kf.keys():
        raise ValueError(f"two factors for one load fall on {name}, one of them at x = {x:g}: give it one")
    for load in kt.keys() & kf.keys():
        if kf[load] > kt[load]:
            raise ValueError(f"kf in {load} at x = {x:g} is {kf[load]:g}, above the kt of {kt[load]:g} given there")
    if raiser.joint and abs(x - raiser.position[0]) > raiser.diameter / 4:
        warn(f"the factor at x = {x:g} replaces the tested one all along {name}: give it at that x if you mean so")
    gap = max(raiser.span[0] - x, x - raiser.span[1])
    is_lower = any(value < raiser.roots[load].kt for load, value in (kf | kt).items() if load in raiser.roots)
    if is_lower and gap > raiser.span[1] - raiser.span[0]:
        warn(f"the factor at x = {x:g} replaces the higher one of {name}, which is {gap:.3g} away", RangeWarning)
