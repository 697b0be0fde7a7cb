"""The fatigue notch factor beta of each kind of place, by DIN 743-2. In mm and MPa; arrays hold one for each load."""

import functools
import math
from typing import NamedTuple

import numpy as np

from .._base.errors import RangeWarning, warn
from .._outline.profile import Profile
from .._outline.standards import keyway_size
from .._shapes.cut_bar import CutBar
from .._shapes.kinds import round_nominal
from .._solver.model import Model
from .._verdict.diagram import Floats
from .._verdict.joints import Joint, KeyedHub, Spline, at_diameter, k3
from .._verdict.loads import LOADS
from .._verdict.part import SolvedPart
from .._verdict.places import Place
from .._verdict.working import LENGTH, Line

_DEEPEST_KEYWAY = 1.15  # of DIN 6885's depth; the next size of key, and those in inches, are about that much deeper
# A, B, C and z of eq. 2-9.
_SHOULDER = np.array([(0.62, 3.5, 0, 0), (0.62, 5.8, 0.2, 3), (3.4, 19, 1, 2)]).T
_GROOVE = np.array([(0.22, 1.37, 0, 0), (0.2, 2.75, 0, 0), (0.7, 10.3, 0, 0)]).T
_RING_SPECIMEN, _V_SPECIMEN, _SHARP_V = 30, 15, 0.1
_NARROWEST_V = math.radians(28)  # half of the opening; the specimens had 60 degrees
_CROWDED = 1.02  # a ring groove whose Kt is so much above that of the same groove alone feels a neighbour or a bore
_FAR_ABOVE = 1.25  # the standard's formulas are not so far off for a notch that stands alone in a solid shaft


class Site(NamedTuple):
    """What a place's factor depends on, besides its shape."""

    strength: float  # at the part's size, as is the next
    yield_stress: float
    has_hard_layer: bool
    is_case_hardened: bool
    takes_our_kt: bool


class Factors(NamedTuple):
    nominals: Floats  # of the unit loads
    alpha: Floats | None
    beta: Floats
    steps: list[Line]
    is_all_round: bool = True
    tested_roughness: float | None = None  # Rz of the specimens behind beta; 0 if roughness does not count
    may_harden: bool = True
    has_example: bool = True


def factors_of(part: SolvedPart, place: Place, bore: float, site: Site) -> Factors:
    notch = _Notch(part, place, bore, site)
    return notch.with_given(notch.own_factors())


class _Notch:
    def __init__(self, part: SolvedPart, place: Place, bore: float, site: Site) -> None:
        self.place, self.bore, self.site, self.d = place, bore, site, place.diameter
        self.nu = part.inputs.nu
        self.raisers = [part.raisers[k] for k in place.raisers]
        self.nominals = np.array([round_nominal(load, self.d, bore) for load in LOADS])
        if place.name in ("inner notch", "cavity"):
            self.nominals = np.array([self.raisers[0].nominals.get(load, 1.0) for load in LOADS])
        self.sharpest = max(self.raisers, key=lambda own: max((root.kt for root in own.roots.values()), default=1))
        self.r = self.sharpest.radius

    def own_factors(self) -> Factors:
        name, raiser, walls = self.place.name, self.raisers[0], self.place.walls
        if name == "keyway" and raiser.cut:
            _warn_if_deep(*raiser.cut)
            return self._joint(KeyedHub(raiser.cut[0], raiser.span[1] - raiser.span[0]))
        if raiser.joint:
            return self._joint(raiser.joint)
        if name == "cross hole":
            return self._cross_hole()
        if name == "seat":
            return Factors(self.nominals, np.ones(3), np.ones(3), [], is_all_round=False)
        if name == "ring groove":
            return self._ring_groove()
        is_v = name == "groove" and len(self.raisers) == 1 and math.isclose(self.r, _SHARP_V, rel_tol=0.05)
        if is_v and not self.site.takes_our_kt and 0.05 <= walls[-1].height / self.d <= 0.2:
            half_angle = math.atan(abs(walls[0].top - walls[1].top) / (walls[0].height + walls[1].height))
            if half_angle >= _NARROWEST_V:
                return self._sharp_v()
        return self._turned()

    def _solved(self, nominals: Floats) -> Floats:
        """Our Kt over these nominal stresses; 1 for a load that was not solved."""
        peaks = [
            max((own.roots[load].kt * own.nominals[load] for own in self.raisers if load in own.roots), default=0.0)
            for load in LOADS
        ]
        return np.maximum(peaks / nominals, 1.0)

    def _chosen(self, ours: Floats, standard: Floats | None, formula: str, fault: str | None) -> tuple[Floats, str]:
        """alpha, and where it comes from."""
        if self.site.takes_our_kt:
            return ours, "solved for this outline"
        where = f"the {self.place.name} at x = {self.place.x:.4g}"
        if standard is None:
            warn(f"DIN 743 has no Kt for {where}, so it takes ours", RangeWarning)
            return ours, "solved, since the standard has none"
        if fault:
            warn(f"{where} is outside DIN 743's range for Kt ({fault}), so it takes ours if higher", RangeWarning)
            return np.maximum(ours, standard), f"the greater of the solved one and {formula}"
        if (excess := (ours / standard).max()) > _FAR_ABOVE:
            warn(f"the solved Kt of {where} is {excess:.2f} times the standard's, which you chose: try kt='solver'")
        return standard, formula

    def _supported(self, alpha: Floats, gradient: Floats) -> tuple[Floats, list[Line]]:
        """Eqs. 2-4 to 2-6."""
        if self.site.has_hard_layer:
            support, formula = 10**-0.7, "10^−0.7"
        else:
            support, formula = 10 ** -(0.33 + self.site.yield_stress / 712), "10^−(0.33 + σS(d) / 712)"
        n = np.minimum(1 + np.sqrt(gradient) * support, alpha)
        return alpha / n, [
            ("n", f"Support, 1 + √G′ · {formula}, at most α", "", n),
            ("β", "Fatigue notch factor, α / n", "", alpha / n),
        ]

    def _turned(self) -> Factors:
        walls, name, d, r = self.place.walls, self.place.name, self.d, self.r
        steps: list[Line] = [("r", "Radius", LENGTH, r)]
        standard, formula, fault, phi = None, "", None, 0.0
        if walls:
            t = walls[-1].height
            standard = _standard_alpha(_GROOVE if name == "groove" else _SHOULDER, t, r, d)
            formula = "eq. 2-9 for a " + ("round groove" if name == "groove" else "shoulder")
            if name == "undercut" and walls[0].is_steep:
                standard = np.maximum(standard, _standard_alpha(_GROOVE, walls[0].height, r, d))
                formula += f", or for a groove {walls[0].height:.4g} deep if that is more"
            ranges = {"r/t ≥ 0.03": r / t >= 0.03, "d/D ≤ 0.98": d / (d + 2 * t) <= 0.98, "α ≤ 6": standard.max() <= 6}
            fault = ", ".join(rule for rule, holds in ranges.items() if not holds) or None
            phi = 1 / (4 * math.sqrt(t / r) + 2) if d / (d + 2 * t) > 0.67 else 0.0
            steps += [("t", "Height of the wall", LENGTH, t), ("φ", "1 / (4 √(t / r) + 2) if d / D > 0.67", "", phi)]
        alpha, source = self._chosen(self._solved(self.nominals), standard, formula, fault)
        factor = 2.3 if name in ("shoulder", "undercut", "taper's foot") else 2.0
        gradient = factor / r * np.array([1 + phi, 1 + phi, 0.5])
        beta, rest = self._supported(alpha, gradient)
        words = f"Stress gradient, {factor:g} (1 + φ) / r; in torsion {factor / 2:g} / r"
        steps += [("α", f"Kt: {source}", "", alpha), ("G′", words, "1/{length}", gradient), *rest]
        return Factors(self.nominals, alpha, beta, steps, has_example=name == "shoulder")

    def _cross_hole(self) -> Factors:
        d, bore, r = self.d, self.bore, self.r
        lost = np.array([2 * r * (d - bore), *[r * (d**3 - bore**3) / (3 * d)] * 2])
        nominals = 1 / (1 / self.nominals - lost)
        # The standard's alpha in torsion is of the shear stress, which at a hole's edge is half the normal one.
        ours = np.maximum(self._solved(nominals) * [1, 1, 0.5], 1.0)
        x = 2 * r / d
        standard = np.array([3 - x, 3 + 1.4 * x - 2.8 * math.sqrt(x), 2.023 - 1.125 * math.sqrt(x)])
        formula = "3 − x, 3 + 1.4 x − 2.8 √x and 2.023 − 1.125 √x, with x = 2 r / d"
        alpha, source = self._chosen(ours, None if bore else standard, formula, "2r/d ≤ 0.3" if x > 0.3 else None)
        gradient = np.array([2.3 / r, 2.3 / r + 2 / d, 1.15 / r + 2 / d])
        beta, rest = self._supported(alpha, gradient)
        steps: list[Line] = [
            ("r", "Radius of the hole, which W leaves out", LENGTH, r),
            ("α", f"Kt over the net section: {source}", "", alpha),
            ("G′", "Stress gradient: 2.3 / r, 2.3 / r + 2 / d and 1.15 / r + 2 / d", "1/{length}", gradient),
        ]
        return Factors(nominals, alpha, beta, [*steps, *rest], is_all_round=False)

    def _tested(self, tested: Floats, specimen: float, formula: str, caps: Floats | float = math.inf) -> Factors:
        beta = np.minimum(at_diameter(tested, specimen, self.d), caps)
        cap = "" if np.ndim(caps) == 0 else ", at most 4, or 2.5 in torsion"
        steps: list[Line] = [
            ("β0", f"Factor from tests: {formula}", "", tested),
            ("K3(dBK)", f"1 − 0.2 lg β0 lg({specimen:g} / 7.5) / lg 20", "", np.asarray(k3(tested, specimen))),
            ("K3(d)", "The same at d, from 7.5 to 150", "", np.asarray(k3(tested, self.d))),
            ("β", f"Fatigue notch factor, β0 K3(dBK) / K3(d){cap}", "", beta),
        ]
        return Factors(self.nominals, None, beta, steps)

    def _joint(self, joint: Joint) -> Factors:
        if isinstance(joint, Spline) and self.site.is_case_hardened:
            steps: list[Line] = [("β", "That of a case-hardened spline", "", np.ones(3))]
            return Factors(self.nominals, None, np.ones(3), steps, False, 0.0, may_harden=False, has_example=False)
        tested = np.array([joint._tested(load, self.site.strength) for load in LOADS])
        factors = self._tested(tested, joint._specimen, f"{joint._formula}; s = σB(d) / 1000")
        has_example = isinstance(joint, KeyedHub) and joint.keys == 1
        return factors._replace(is_all_round=False, tested_roughness=0.0, has_example=has_example)

    def _ring_groove(self) -> Factors:
        low, high = self.place.walls
        t, width = high.height, abs(high.top - low.top)
        structure = 10 ** -(0.514 + 0.00152 * self.site.yield_stress)
        radii = self.r + structure * np.array([2.9, 2.9, 1])
        tested = np.array([0.9 * 1.27, 0.9 * 1.14, 1.48]) + np.array([0.9 * 1.17, 0.9 * 1.08, 0.45]) * np.sqrt(
            t / radii
        )
        formula = "0.9 (1.27 + 1.17 q), 0.9 (1.14 + 1.08 q) and 1.48 + 0.45 q, with q = √(t / rf)"
        if width / t < 1.4:
            tested, formula = tested * 1.08 * (width / t) ** -0.2, formula + ", times 1.08 (m / t)^−0.2"
        factors = self._tested(tested, _RING_SPECIMEN, formula, np.array([4, 4, 2.5]))
        sizes: list[Line] = [
            ("r", "Radius", LENGTH, self.r),
            ("t", "Depth", LENGTH, t),
            ("m", "Width", LENGTH, width),
            ("ρ*", "10^−(0.514 + 0.00152 σS(d))", LENGTH, structure),
            ("rf", "r + 2.9 ρ*; in torsion r + ρ*", LENGTH, radii),
        ]
        factors = factors._replace(steps=sizes + factors.steps, tested_roughness=20.0)
        crowding = self._solved(self.nominals) / _alone(self.d, t, width, self.r, self.nu, tuple(self.sharpest.roots))
        if crowding.max() < _CROWDED:
            return factors
        crowding = np.maximum(crowding, 1)
        steps = [("β′" if symbol == "β" else symbol, *rest) for symbol, *rest in factors.steps]
        steps += [
            ("c", "Solved Kt over that of the same groove alone in a solid bar, and at least 1", "", crowding),
            ("β", "Fatigue notch factor, c β′", "", crowding * factors.beta),
        ]
        return factors._replace(beta=crowding * factors.beta, steps=steps, has_example=False)  # type: ignore[arg-type]

    def _sharp_v(self) -> Factors:
        s = self.site.strength / 1000
        bending = 0.985 + 0.923 * s
        formula = "1.074 + 1.09 s, 0.985 + 0.923 s and 0.8 times the second; s = σB(d) / 1000"
        factors = self._tested(np.array([1.074 + 1.09 * s, bending, 0.8 * bending]), _V_SPECIMEN, formula)
        return factors._replace(tested_roughness=20.0, has_example=False)

    def with_given(self, factors: Factors) -> Factors:
        """The user's Kt stands for alpha, and the user's Kf for beta."""
        kt, kf = (
            np.array([max(getattr(own, name).get(load, 0.0) for own in self.raisers) for load in LOADS])
            for name in ("given_kt", "given_kf")
        )
        if not kt.any() and not kf.any():
            return factors
        support = np.ones(3) if factors.alpha is None else factors.alpha / factors.beta
        alpha = np.where(kt > 0, kt, factors.beta if factors.alpha is None else factors.alpha)
        beta = np.where(kf > 0, kf, np.where(kt > 0, np.maximum(kt / support, 1), factors.beta))
        steps = [(f"{s}″" if s in ("α", "β") else s, *rest) for s, *rest in factors.steps]
        steps += [("α", "Kt, as given, and else as above", "", alpha)] if kt.any() else []
        steps += [("β", "Fatigue notch factor, as given; else α / n, or as above", "", beta)]
        return factors._replace(alpha=alpha, beta=beta, steps=steps)  # type: ignore[arg-type]


@functools.lru_cache(maxsize=64)
def _alone(d: float, t: float, width: float, r: float, nu: float, loads: tuple[str, ...]) -> Floats:
    """The Kt of a ring groove in a long bar; 1 for the other loads."""
    groove = Profile.steps([(2 * d, d + 2 * t), (width, d), (2 * d, d + 2 * t)], r)._drawing()
    return np.array([Model(groove, load).solve(nu, 1e-3).kt if load in loads else 1.0 for load in LOADS])


def _standard_alpha(constants: Floats, t: float, r: float, d: float) -> Floats:
    a, b, c, z = constants
    return 1 + (a * r / t + 2 * b * r / d * (1 + 2 * r / d) ** 2 + c * (r / t) ** z * d / (d + 2 * t)) ** -0.5


def _warn_if_deep(x: float, keyway: CutBar) -> None:
    sizes = dict(zip(keyway._fields, keyway._values, strict=True))
    depth, usual = sizes["depth"], keyway_size(sizes["D"]).depth
    if depth > _DEEPEST_KEYWAY * usual:
        warn(
            f"the keyway at x = {x:g} is {depth:g} deep, but DIN 743's factors are for the usual {usual:g}, so its "
            "safety is too high: judge it with a Material too",
            RangeWarning,
        )
