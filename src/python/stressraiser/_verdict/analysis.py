"""`analyse` and `assess`: solve a part once, and judge it under any loads."""

import functools
import pickle
from collections.abc import Callable, Iterable, Mapping, Sequence

from .._base.arrays import Values
from .._base.elementwise import thread_count
from .._base.errors import collecting_warnings, warn_all
from .._base.names import public
from .._outline.profile import Profile
from .._shapes.family import Family
from ..fatigue._models import Model
from .fittings import Fitting
from .life.damage import Damage, damage_of
from .life.service import read_service
from .loads import LOADS, Loading, Loads, read_loads
from .machining import Feature
from .material import Material
from .material_rule import MaterialRule
from .part import Inputs, SolvedPart
from .raisers import Given
from .rule import Case, Rule, safety
from .statements import inputs_of, part_assumptions
from .verdict import Scene, Verdict

TOL = 5e-4


@public
class Analysis:
    """A solved part: the stress of a unit force, moment and torque all over its surface. `analyse` makes one.

    `amplitude` and `mean` are dictionaries that may hold a "force", a "moment" and a "torque". The `rule` is a
    `Material`, or `shaft.Din743`.
    """

    def __init__(self, part: SolvedPart, threads: int | None) -> None:
        self._part, self._threads = part, threads

    def safety(self, rule: Material | Rule, *, amplitude: Loads | None = None, mean: Loads | None = None) -> Values:
        """The least safety factor anywhere on the part, against fatigue or first yield.

        A load is a number, an array of cases, or a `Diagram`, which may be multiplied by an array. The loads and the
        numbers of the material broadcast together. Less 1, the result is a limit state.
        """
        loads = read_loads("amplitude", amplitude, one_case=False), read_loads("mean", mean, one_case=False)
        return safety(self._part, self._checked(rule), *loads, self._threads)

    def assess(
        self,
        rule: Material | Rule,
        *,
        amplitude: Loads | None = None,
        mean: Loads | None = None,
        peak: Loads | None = None,
    ) -> Verdict:
        """The verdict on one load case. A load is a number, a `Diagram`, pairs (x, value) or a function of x.

        `peak` holds the greatest loads that the part ever bears, for the check of first yield. A load that it does not
        name acts with them as it does in the cycle.
        """
        return self._assess(rule, [{"amplitude": amplitude, "mean": mean, "peak": peak}])

    def damage(
        self,
        material: Material,
        *,
        history: Loads | None = None,
        spectrum: Iterable[Sequence[Loads | Values]] | None = None,
        method: str = "stress",
        scale: Loads | Values = 1.0,
        kp: Values = None,
    ) -> Damage:
        """Miner's sum for one pass of a repeated load, at the worst point and plane of the surface.

        A `history` holds signed samples of a "force", a "moment" and a "torque", taken at the same times; a `Diagram`
        times the samples varies along the part. A `spectrum` lists blocks (cycles, amplitude, mean), with loads as in
        `safety`. `scale` multiplies all loads, or is a dictionary with a factor for some. The scales, the numbers of
        the blocks and those of the material broadcast together.

        `method` "stress" takes the S-N line. "strain" takes Neuber's rule and the strain-life curve, by Smith, Watson
        and Topper if the material's `correction` is "swt", and by Morrow if it is "morrow" or "goodman". With `kp`,
        the section's limit load over the load at first yield, Neuber's rule has FKM's extended form.
        """
        return damage_of(self._part, material, read_service(history, spectrum), method, scale, kp)

    def _assess(self, rule: Material | Rule, given: list[dict[str, Loads | None]]) -> Verdict:
        """Each entry is that of the case in which it is weakest. The first case is listed among the inputs."""
        read = [[read_loads(role, own, one_case=True) for role, own in loads.items()] for loads in given]
        part, checked = self._part, self._checked(rule)
        cases = [Case.of(part, *own) for own in read]
        with collecting_warnings() as heard:
            of_each = [checked._findings(part, case) for case in cases]
        warn_all(heard)

        case, plain = cases[0], min((own.plain for own in of_each), key=lambda own: own.verdict.safety)
        findings = of_each[0]._replace(plain=plain)
        alike = zip(*(own.entries for own in of_each), strict=True)
        judged = [min(entries, key=lambda own: own.verdict.fatigue_safety) for entries in alike]
        judged.sort(key=lambda own: own.verdict.safety)
        if not judged or findings.plain.verdict.safety < judged[0].verdict.safety:
            judged.insert(0, findings.plain)
        weakest = {own.place: own for own in reversed(judged)}

        def again(inputs: Inputs) -> Verdict:
            changed = Analysis(SolvedPart(inputs, case.loads, self._threads), self._threads)
            return changed._assess(rule, given)

        is_in_mm = findings.needs_mm or any(isinstance(own, Fitting) and own._needs_mm for own in part.inputs.features)
        places = [own for own in judged if weakest[own.place] is own]
        return Verdict(
            tuple(own.verdict for own in judged),
            inputs_of(part.inputs, [*case.cycle.acting.values(), *read[0][-1].values()], findings.inputs),
            (*findings.assumptions, *part_assumptions(part, case.loadings)),
            Scene(part, places, findings.plain, case.cycle, findings.title, is_in_mm, again),
        )

    def _checked(self, rule: Material | Rule) -> Rule:
        own = MaterialRule(rule) if isinstance(rule, Material) else rule
        if not isinstance(own, Rule):
            raise TypeError(f"the rule must be a Material such as sr.Material(smooth_limit=320), not {rule!r}")
        own._check_fits(self._part)
        return own

    def __repr__(self) -> str:
        places = {raiser.cut or k for k, raiser in enumerate(self._part.raisers)}
        return f"<Analysis of {self._part.shape}, with {len(places)} notches and features>"

    def __getstate__(self) -> "_State":
        outline = repr(self._part.profile._rows())
        return _PICKLE_VERSION, pickle.dumps(tuple(self._part.inputs)), outline, self._threads

    def __setstate__(self, state: "_State") -> None:
        if state[0] > _PICKLE_VERSION:
            raise ValueError(f"this analysis was stored in version {state[0]} of its format, by a later stressraiser")
        self._part, self._threads = _solved_again(*state[1:]), state[-1]


_PICKLE_VERSION = 1
_State = tuple[int, bytes, str, int | None]


@functools.lru_cache(maxsize=4)
def _solved_again(inputs: bytes, _outline: str, threads: int | None) -> SolvedPart:
    """A worker of a process pool solves once for all tasks. The outline tells the versions of a family apart."""
    with collecting_warnings():  # `analyse` has given them
        return SolvedPart(Inputs(*pickle.loads(inputs)), None, threads)


@public
def analyse(
    shape: Family | Profile,
    *,
    features: Iterable[Feature] = (),
    kt: Given | None = None,
    kf: Given | None = None,
    thickness: float | None = None,
    nu: float = 0.3,
    tol: float = TOL,
    threads: int | None = None,
) -> Analysis:
    """Solve one part for a unit force, moment and torque. A plate needs its `thickness`.

    `features` places keyways and cross holes, as pairs of the x of the middle and the shape; it also takes those of
    `sr.shaft`, such as `Circlip(x)`. `kt` and `kf` give your own factors, as in {120: {"bending": 1.7}}. They replace
    ours at the feature that lies at that x, or at a notch within a quarter of a diameter; anywhere else they stand
    for a seat.
    """
    inputs = Inputs.checked("analyse", shape, features, kt, kf, thickness, nu, tol)
    thread_count(threads)
    return Analysis(SolvedPart(inputs, None, threads), threads)


@public
def assess(
    shape: Family | Profile,
    model: Model | None,
    *,
    smooth_limit: float,
    strength: float | None = None,
    yield_stress: float | None = None,
    amplitude: Loads | None = None,
    mean: Loads | None = None,
    peak: Loads | None = None,
    features: Iterable[Feature] = (),
    correction: str = "goodman",
    surface_factor: float | str = 1.0,
    size_factor: float | str | Callable[[float], float] = 1.0,
    axial_factor: float = 1.0,
    kt: Given | None = None,
    kf: Given | None = None,
    thickness: float | None = None,
    nu: float = 0.3,
    tol: float = TOL,
) -> Verdict:
    """The safety of one part against fatigue and first yield: `analyse`, `Material` and `Analysis.assess` in one call.

    `amplitude` and `mean` hold a "force", a "moment" and a "torque". Each is a number, a function of x, or pairs
    (x, value). `smooth_limit` is the fatigue limit of a polished specimen in reversed tension or bending, under a
    torque too.
    """
    inputs = Inputs.checked("assess", shape, features, kt, kf, thickness, nu, tol)
    material = Material(
        smooth_limit,
        strength=strength,
        yield_stress=yield_stress,
        model=model,
        correction=correction,
        surface_factor=surface_factor,
        size_factor=size_factor,
        axial_factor=axial_factor,
    )
    return assess_once(inputs, material, {"amplitude": amplitude, "mean": mean, "peak": peak})


def assess_once(inputs: Inputs, rule: Material | Rule, loads: Mapping[str, Loads | None]) -> Verdict:
    """It solves only for the loads that act."""
    read = [read_loads(role, own, one_case=True) for role, own in loads.items()]
    acting = {load for own in read for load in Loading(own, {}).loads}
    part = SolvedPart(inputs, [load for load in LOADS if load in acting] or ["tension"], None)
    return Analysis(part, None).assess(rule, **loads)
