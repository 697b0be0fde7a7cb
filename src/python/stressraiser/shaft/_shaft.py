"""`Shaft`: an outline on bearings, under gears, pulleys and forces."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._base import arrays
from .._base.arrays import Values
from .._base.caching import computed_once, fields_alone
from .._base.checks import check_choice, check_number, refuse
from .._base.errors import GeometryError, warn
from .._base.tolerance import check_nu
from .._outline.curves import as_curves, box
from .._outline.profile import Profile
from .._verdict.analysis import Analysis, analyse
from .._verdict.diagram import Diagram, Floats
from .._verdict.life.damage import Damage, damage_of
from .._verdict.loads import Loads
from .._verdict.machining import Feature, machined
from .._verdict.material import Material
from .._verdict.part import Inputs
from .._verdict.raisers import Given
from .._verdict.rule import Rule
from .._verdict.verdict import LimitVerdict, Verdict
from ._beam import Masses, SupportedBeam
from ._cycle import Cycle
from ._din743 import Din743
from ._duty import PART_4, Duty
from ._elements import Action, Bearing, Drive, Element, Force, Limit
from ._sheet import Sheet
from ._statics import Statics, Vectors

Item = TypeVar("Item")
MOST_ELEMENTS = 500
_UNBALANCED = 2e-3  # of the largest torque: what rounding to three digits can leave
_FAR_FROM_BUCKLING = 30  # Euler's load over the thrust, which then adds 3 % to the bending
_NEAR_CRITICAL = 0.2  # of a critical speed


@dataclass(frozen=True)
class Shaft:
    """A round `outline` on two or more `bearings`, under `loads` that stay as it turns.

    `masses` are (x, mass) or (x, mass, inertia about a diameter), for the critical speeds. `features`, `kt`, `kf`, `nu`
    and `tol` are those of `sr.analyse`. The default `modulus` and `density` are steel's in N, mm and tonnes. Without
    `shear`, the beam is Euler and Bernoulli's.

    `rpm` is its speed about +x, in rev/min. With `gravity`, such as 9810 mm/s², its own weight and that of the masses
    act along -y. The `limits` join the verdict.
    """

    outline: Profile
    bearings: Sequence[Bearing]
    loads: Sequence[Force | Drive] = ()
    masses: Sequence[Sequence[float]] = ()
    features: Sequence[Feature] = ()
    modulus: float = 210e3
    density: float = 7.85e-9
    shear: bool = True
    _: KW_ONLY
    rpm: float | None = None
    gravity: float = 0.0
    limits: Sequence[Limit] = ()
    kt: Given | None = None
    kf: Given | None = None
    nu: float = 0.3
    tol: float = 5e-4

    def __post_init__(self) -> None:
        if not isinstance(self.outline, Profile) or self.outline.body != "round" or self.outline.outline is None:
            raise TypeError("the outline must be a round Profile, such as sr.Profile.steps([(40, 30), (60, 36)])")
        if self.shear not in (True, False):
            raise TypeError(f"shear must be True or False, not {self.shear!r}")
        vars(self).update(
            bearings=_listed("bearings", self.bearings, Bearing, "Bearing"),
            loads=_listed("loads", self.loads, (Force, Drive), "Force, Torque, Gear or Pulley"),
            limits=_listed("limits", self.limits, Limit, "Limit"),
            masses=tuple(map(_read_mass, _listed("masses", self.masses, (tuple, list, np.ndarray), "(x, mass)"))),
            features=tuple(self.features),
            modulus=check_number("modulus", self.modulus, 0),
            density=check_number("density", self.density, -math.ulp(0)),
            gravity=check_number("gravity", self.gravity, -math.ulp(0)),
            rpm=None if self.rpm is None else check_number("rpm", self.rpm),
            nu=check_nu(self.nu),
        )
        self._check_places()
        self._check_units()
        self._statics  # noqa: B018, so that its errors come now

    def _check_places(self) -> None:
        first, last = (corner.real for corner in box(as_curves(self.outline._rows())[0]))
        slack = 1e-9 * (last - first)
        elements: list[Element] = [*self.bearings, *self.loads, *self.limits]
        named = [(own.x, own._title) for own in elements] + [(x, f"the mass at x = {x:g}") for x, *_ in self.masses]
        for x, title in named:
            if not first - slack <= x <= last + slack:
                raise GeometryError(
                    f"{title} lies off the shaft, which runs from x = {first:g} to {last:g}: "
                    f"the nearest place is {min(max(x, first), last):g}"
                )
        places = sorted(bearing.x for bearing in self.bearings)
        if len(places) < 2:
            raise ValueError(f"the shaft is free to move: it needs two bearings or more, and has {len(places)}")
        for x, other in zip(places, places[1:], strict=False):
            if other - x < 1e-4 * (last - first):
                raise ValueError(f"two bearings lie at x = {x:g}, where they cannot share a load: make them one")

    def _check_units(self) -> None:
        if self.outline.unit in (None, "mm"):
            return
        drawn = f"the shaft is drawn in {self.outline.unit}"
        if any(getattr(load, "power", None) is not None for load in self.loads):
            raise ValueError(f"a power gives a torque in N mm, but {drawn}: give the torque")
        if self.modulus == Shaft.modulus or self.density == Shaft.density:
            raise ValueError(f"the default modulus and density are for mm, but {drawn}: give both")

    @computed_once
    def _inputs(self) -> Inputs:
        return Inputs.checked("Shaft", self.outline, self.features, self.kt, self.kf, None, self.nu, self.tol)

    @computed_once
    def _beam(self) -> SupportedBeam:
        turned = machined(self._inputs.shape, self._inputs.features).outlined.profile()
        return SupportedBeam(as_curves(turned._rows()), self.bearings, self.modulus, self.nu, self.shear)

    @computed_once
    def _all_masses(self) -> Masses:
        given = np.array(self.masses).reshape(-1, 3).T
        return Masses(*map(np.append, self._beam.own_masses(self.density), given))

    @computed_once
    def _torques(self) -> dict[int, float]:
        """Of the drives, by their positions among the loads."""
        drives = {k: load for k, load in enumerate(self.loads) if isinstance(load, Drive)}
        given = {k: torque for k, drive in drives.items() if (torque := drive._given_torque(self.rpm)) is not None}
        left_out, rest = [k for k in drives if k not in given], -sum(given.values())
        if len(left_out) > 1 or (left_out and not given):
            titles = " and ".join(drives[k]._title for k in left_out)
            raise ValueError(f"only one load may balance the others, but no torque or power is given for {titles}")
        if not left_out and abs(rest) > _UNBALANCED * max(map(abs, given.values()), default=0):
            listed, last = ", ".join(f"{given[k]:.6g} at x = {drives[k].x:g}" for k in given), max(given)
            advice = f"{drives[last]._title} would need {given[last] + rest:.6g}, and takes that if you leave it out"
            raise ValueError(
                f"the torques do not balance: {listed} add up to {-rest:.6g}; "
                + (advice if len(given) > 1 else "add a Torque(x) where it leaves the shaft")
            )
        return given | dict.fromkeys(left_out, rest)

    def _under(self, torque_factor: float) -> Statics:
        actions = [
            load._action(torque_factor * self._torques[k]) if isinstance(load, Drive) else load._action()
            for k, load in enumerate(self.loads)
        ]
        if self.gravity:
            masses = self._all_masses
            actions += [Action(x, -self.gravity * mass) for x, mass in zip(masses.x, masses.mass, strict=True)]
        return Statics(self._beam, self.bearings, actions)

    @computed_once
    def _statics(self) -> Statics:
        return self._under(1.0)

    @property
    def reactions(self) -> NDArray[np.float64]:
        """The forces of the bearings on the shaft, as [bearing, (x, y, z)]."""
        return np.array([(own.thrust, own.across.real, own.across.imag) for own in self._statics.reactions]) + 0.0

    def _along(self, x: ArrayLike, of: Callable[[Floats], Floats]) -> NDArray[np.float64] | float:
        places = arrays.plain_floats("x", arrays.as_values("x", x))
        first, last, slack = self._beam.first, self._beam.sections.last, self._beam.sections.sliver
        is_on = (first - slack <= places) & (places <= last + slack)
        refuse(~is_on, "x", places, f"must lie on the shaft, from {first:g} to {last:g}")
        values = of(np.ravel(places).clip(first, last)).reshape(np.shape(places))
        return values if values.ndim else float(values)

    def moment(self, x: ArrayLike, plane: str | None = None) -> NDArray[np.float64] | float:
        """The bending moment at x: the resultant, or that in the `plane` "xy" or "xz". At a step, the greater side."""
        return self._along(x, lambda at: _in_plane(_greater(self._statics.moment, at), plane))

    def torque(self, x: ArrayLike) -> NDArray[np.float64] | float:
        """The sum of the torques to the left of x. At a step, the greater side."""
        return self._along(x, lambda at: _greater(self._statics.torque, at))

    def force(self, x: ArrayLike) -> NDArray[np.float64] | float:
        """The axial force at x, positive in tension. At a step, the greater side."""
        return self._along(x, lambda at: _greater(self._statics.force, at))

    def deflection(self, x: ArrayLike, plane: str | None = None) -> NDArray[np.float64] | float:
        """That of the axis at x: the resultant, or that in the `plane` "xy" or "xz"."""
        return self._along(x, lambda at: _in_plane(self._statics.bent(at)[0], plane))

    def slope(self, x: ArrayLike, plane: str | None = None) -> NDArray[np.float64] | float:
        """The tilt of the section at x in radians, which a bearing or a gear there feels; likewise."""
        return self._along(x, lambda at: _in_plane(self._statics.bent(at)[1], plane))

    def twist(self, x: ArrayLike) -> NDArray[np.float64] | float:
        """The turn about +x of the section at x against the left end, in radians."""
        return self._along(x, self._statics.twist)

    @computed_once
    def critical_speeds(self) -> NDArray[np.float64]:
        """The lowest six in bending, in rad/s. They are the frequencies at rest, so no disc acts as a gyroscope."""
        speeds = self._beam.frequencies(self._all_masses)
        speeds.flags.writeable = False
        return speeds

    @computed_once
    def analysis(self) -> Analysis:
        """Its notches, solved."""
        return analyse(self.outline, features=self.features, kt=self.kt, kf=self.kf, nu=self.nu, tol=self.tol)

    def cycle(self) -> dict[str, dict[str, Diagram]]:
        """The `amplitude` and the `mean` of its loads as it turns, for the `safety` of its `analysis`."""
        cycle = Cycle(self._statics, self._statics, 1.0)
        for line in _unless_buckled(cycle):
            warn(line)
        return cycle.loads()

    def damage(
        self,
        material: Material,
        duty: Iterable[Sequence[float]],
        *,
        changes: float = 1.0,
        method: str = "stress",
        scale: Values = 1.0,
        kp: Values = None,
    ) -> Damage:
        """Miner's sum for one pass of a `duty`, which lists (hours, torque, rpm). The torque is a multiple of its own.

        Each turn is a cycle of bending. In a pass the torque also `changes` this often from its greatest to its least
        and back; list a step at no torque and no speed for a shaft that stops. The rest is as in `Analysis.damage`.
        """
        if isinstance(scale, Mapping):
            raise TypeError("a shaft's loads go together, so scale is one factor on all: change the torque in the duty")
        own = Duty(duty, self.rpm, self._under)
        spectrum = own.spectrum(check_number("changes", changes, -math.ulp(0)))
        for line in [*_unless_buckled(own.swing), *self._resonance(step.rpm for step in own.steps)]:
            warn(line)
        return damage_of(self.analysis._part, material, spectrum, method, scale, kp)

    def assess(
        self,
        rule: Material | Rule,
        *,
        ratio: float = 1.0,
        peak: float = 1.0,
        duty: Iterable[Sequence[float]] | None = None,
    ) -> Verdict:
        """The verdict, with one entry for each place. The shaft turns, so every bending moment alternates.

        `ratio` is the least torque over the given one: 1 if it is steady, 0 if the shaft starts and stops very often,
        and -1 if it reverses. The greatest loads that it ever bears are `peak` times the given ones.

        With a `duty` as in `damage`, for its whole life, `Din743` makes the proof of its part 4. `peak` then multiplies
        the duty's greatest loads.
        """
        if not -1 <= (ratio := check_number("ratio", ratio)) <= 1:
            raise ValueError(f"ratio must be from -1 to 1, but is {ratio:g}")
        if (peak := check_number("peak", peak)) < 1:
            raise ValueError(f"peak is a factor on the given loads, and must be at least 1, but is {peak:g}")
        running = None if duty is None else Duty(duty, self.rpm, self._under)
        cycle, cases = self._cases_of_duty(rule, running, ratio, peak) if running else self._cases(rule, ratio, peak)
        verdict = self.analysis._assess(rule, cases)
        assert verdict._scene

        def again(inputs: Inputs) -> Verdict:
            changed = replace(self, outline=inputs.shape, features=inputs.features)  # type: ignore[arg-type]
            return changed.assess(rule, ratio=ratio, peak=peak, duty=running.steps if running else None)

        is_in_mm = verdict._scene.is_in_mm or any(getattr(load, "power", None) for load in self.loads)
        buckling, remarks = _against_buckling(cycle, peak)
        remarks += self._resonance([step.rpm for step in running.steps] if running else [self.rpm or 0])
        sheet = Sheet(self, cycle, peak, remarks)
        for line in sheet.remarks:
            warn(line)
        return Verdict(
            tuple(own.verdict for own in verdict._scene.places),
            sheet.inputs(verdict.inputs) | (running.inputs if running else {}),
            (*sheet.assumptions(PART_4 if running else None), *verdict.assumptions),
            verdict._scene._replace(again=again, mounting=sheet, is_in_mm=is_in_mm),
            tuple(sorted([*self._held_to_limits(cycle), *buckling], key=lambda own: own.safety)),
        )

    def _cases(self, rule: Material | Rule, ratio: float, peak: float) -> tuple[Cycle, list[dict[str, Loads | None]]]:
        least = self._statics if ratio == 1 else self._under(ratio)
        cycle = Cycle(self._statics, least, ratio, self._under(0.0) if ratio < 0 else None)
        checks_yield = not isinstance(rule, Material) or rule.yield_stress is not None
        greatest = cycle.greatest(peak) if peak > 1 or (ratio < 1 and checks_yield) else None
        # Between two changes of its torque, the shaft may run for long in either state.
        cycles = [cycle, *(Cycle(state, state, 1.0) for state in cycle.states[: 0 if ratio == 1 else 1 + (ratio < 0)])]
        return cycle, [{**own.loads(), "peak": greatest} for own in cycles]

    def _cases_of_duty(
        self, rule: Material | Rule, duty: Duty, ratio: float, peak: float
    ) -> tuple[Cycle, list[dict[str, Loads | None]]]:
        if not isinstance(rule, Din743):
            raise TypeError("a duty gives a safety factor by Din743 alone: with a Material, ask for the shaft's damage")
        if ratio != 1:
            raise ValueError("give either a ratio or a duty")
        return duty.swing, [{**duty.equivalent_loads(rule.case), "peak": duty.swing.greatest(peak)}]

    def _held_to_limits(self, cycle: Cycle) -> list[LimitVerdict]:
        found = []
        for limit in self.limits:
            bent = np.abs([state.bent(np.array([limit.x])) for state in cycle.states]).max(axis=0).ravel().tolist()
            for kind, value, most in zip(("deflection", "slope"), bent, (limit.deflection, limit.slope), strict=True):
                if most is not None:
                    found.append(LimitVerdict(kind, limit.x, value, most))
        return found

    def _resonance(self, speeds: Iterable[float]) -> list[str]:
        return [
            f"the shaft runs at {rpm:g} rev/min, near its critical speed of {critical:.4g} rev/min, and "
            "the loads from its vibration are not counted"
            for rpm in sorted(set(map(abs, speeds)) - {0})
            for critical in self.critical_speeds * 60 / math.tau
            if abs(rpm / critical - 1) < _NEAR_CRITICAL
        ]

    def __getstate__(self) -> dict[str, object]:
        return fields_alone(self)


def _against_buckling(cycle: Cycle, peak: float) -> tuple[list[LimitVerdict], list[str]]:
    """Euler's load as a limit, and a remark, if the greatest thrust is not far below it."""
    factor, state = min(((own.buckling_factor() / peak, own) for own in cycle.states), key=lambda own: own[0])
    if factor >= _FAR_FROM_BUCKLING:
        return [], []
    pushes = -peak * cycle.along(state.force)
    thrust, x = float(pushes.max()), float(cycle.x[pushes.argmax()])
    effect = (
        f"raises its bending by up to {100 / (factor - 1):.0f} %, which is not counted" if factor > 1 else "buckles it"
    )
    remark = f"the shaft's greatest thrust is {1 / factor:.2g} times Euler's load, and {effect}"
    return [LimitVerdict("thrust", x, thrust, factor * thrust)], [remark]


def _unless_buckled(cycle: Cycle) -> list[str]:
    """The remarks on buckling, for an answer that has no room for it as a limit."""
    limits, remarks = _against_buckling(cycle, 1.0)
    if any(own.safety <= 1 for own in limits):
        raise ValueError(remarks[0])
    return remarks


def _listed(name: str, given: Iterable[Item], kinds: type | tuple[type, ...], words: str) -> tuple[Item, ...]:
    if not isinstance(given, Iterable):
        raise TypeError(f"{name} must be a list of {words}, not {given!r}")
    items = tuple(given)
    if len(items) > MOST_ELEMENTS:
        raise ValueError(f"there are {len(items):,} {name}, over the limit of {MOST_ELEMENTS}")
    for item in items:
        if not isinstance(item, kinds):
            raise TypeError(f"each of the {name} must be a {words}, not {item!r}")
    return items


def _read_mass(given: Sequence[float]) -> tuple[float, float, float]:
    if len(given) not in (2, 3):
        raise ValueError(f"each of the masses must be (x, mass) or (x, mass, inertia), not {given!r}")
    x = check_number("the x of a mass", given[0])
    mass, inertia = (
        check_number(f"the {name} at x = {x:g}", value, -math.ulp(0))
        for name, value in zip(("mass", "inertia"), (*given[1:], 0.0), strict=False)
    )
    return x, mass, inertia


def _greater(of: Callable[[Floats, int], np.ndarray], x: Floats) -> np.ndarray:
    before, behind = of(x, -1), of(x, 1)
    return np.where(np.abs(before) > np.abs(behind), before, behind)


def _in_plane(vectors: Vectors, plane: str | None) -> Floats:
    if plane is None:
        return np.abs(vectors)
    check_choice("plane", plane, ("xy", "xz"))
    return vectors.real if plane == "xy" else vectors.imag
