"""What acts on a shaft. A vector across it is a complex number, y + i z."""

import cmath
import math
from dataclasses import KW_ONLY, dataclass
from typing import ClassVar, NamedTuple

from .._base.checks import check_number

_TORQUE_OF_A_KILOWATT = 60e6 / math.tau  # N mm at 1 rev/min


class Action(NamedTuple):
    """The resultant of one load on the axis."""

    x: float
    across: complex = 0j
    thrust: float = 0.0
    torque: float = 0.0
    couple: complex = 0j  # the step of the bending moment: the thrust times its arm


@dataclass(frozen=True)
class Element:
    x: float
    _name: ClassVar[str]

    def __post_init__(self) -> None:
        vars(self)["x"] = check_number(f"the x of a {self._name}", self.x)

    @property
    def _title(self) -> str:
        return f"the {self._name} at x = {self.x:g}"

    def _check(self, name: str, low: float = -math.inf, high: float = math.inf, spared: float | None = None) -> None:
        """The `spared` value passes as it is, and so does a None that is the default."""
        value = getattr(self, name)
        is_left_out = value is None and self.__dataclass_fields__[name].default is None
        if not is_left_out and not (isinstance(value, int | float) and value == spared):
            vars(self)[name] = check_number(f"the {name} of {self._title}", value, low, high)


@dataclass(frozen=True)
class Bearing(Element):
    """It holds the shaft at x, and lets it tilt. The `axial` one takes the thrust. `stiffness` is the radial one."""

    axial: bool = False
    stiffness: float = math.inf
    _name = "bearing"

    def __post_init__(self) -> None:
        super().__post_init__()
        self._check("stiffness", 0, spared=math.inf)
        if self.axial not in (True, False):
            raise TypeError(f"axial must be True or False for {self._title}, not {self.axial!r}")


@dataclass(frozen=True)
class Limit(Element):
    """The greatest `slope`, in radians, and `deflection` that the shaft may have at x."""

    _: KW_ONLY
    slope: float | None = None
    deflection: float | None = None
    _name = "limit"

    def __post_init__(self) -> None:
        super().__post_init__()
        self._check("slope", 0)
        self._check("deflection", 0)
        if self.slope is None and self.deflection is None:
            raise ValueError(f"{self._title} needs a slope or a deflection")


@dataclass(frozen=True)
class Force(Element):
    """A force at x that stays as the shaft turns. `thrust` is its share along x, which acts on the axis."""

    y: float = 0.0
    z: float = 0.0
    thrust: float = 0.0
    _name = "force"

    def __post_init__(self) -> None:
        super().__post_init__()
        for name in ("y", "z", "thrust"):
            self._check(name)

    def _action(self) -> Action:
        return Action(self.x, complex(self.y, self.z), self.thrust)


@dataclass(frozen=True)
class Drive(Element):
    """Something that puts a torque on the shaft."""

    _: KW_ONLY
    power: float | None = None
    _torque_field: ClassVar[str] = "torque"

    def __post_init__(self) -> None:
        super().__post_init__()
        self._check(self._torque_field)
        self._check("power")
        if self.power is not None and getattr(self, self._torque_field) is not None:
            raise ValueError(f"{self._title} has both a torque and a power: give one")

    def _given_torque(self, rpm: float | None) -> float | None:
        if self.power is None:
            return getattr(self, self._torque_field)
        if not rpm:
            raise ValueError(f"{self._title} has a power, so the shaft needs its rpm")
        return _TORQUE_OF_A_KILOWATT * self.power / rpm

    def _action(self, torque: float) -> Action:
        return Action(self.x, torque=torque)


@dataclass(frozen=True)
class Torque(Drive):
    """A torque about +x that enters at x, as from a coupling.

    In its place give the `power` that enters, in kW; the shaft is then in N and mm. With neither, it balances the
    other torques.
    """

    value: float | None = None
    _name, _torque_field = "torque", "value"


@dataclass(frozen=True)
class Gear(Drive):
    """An outer gear of this pitch `diameter`. Its `torque` on the shaft, or its `power`, is given as for `Torque`.

    The mating gear lies in the direction `mesh`. `pressure_angle` is the normal one, and `helix_angle` is positive for
    a right-hand helix.
    """

    diameter: float
    torque: float | None = None
    pressure_angle: float = 20.0
    helix_angle: float = 0.0
    mesh: float = 0.0
    _name = "gear"

    def __post_init__(self) -> None:
        super().__post_init__()
        self._check("diameter", 0)
        self._check("pressure_angle", 5, 45, spared=0)  # so that radians are not taken for degrees
        self._check("helix_angle", -60, 60)
        self._check("mesh")

    def _action(self, torque: float) -> Action:
        """Budynas and Nisbett, Shigley's Mechanical Engineering Design, 9th ed., eq. 13-40."""
        pressure, helix = math.radians(self.pressure_angle), math.radians(self.helix_angle)
        outwards = cmath.rect(1, math.radians(self.mesh))
        tangential = 2 * torque / self.diameter
        radial = abs(tangential) * math.tan(pressure) / math.cos(helix)
        thrust = -tangential * math.tan(helix)
        couple = thrust * outwards * self.diameter / 2
        return Action(self.x, (1j * tangential - radial) * outwards, thrust, torque, couple)


@dataclass(frozen=True)
class Pulley(Drive):
    """A pulley or a sprocket of this `diameter`. Its `torque`, or its `power`, is given as for `Torque`.

    Its belt pulls in the `direction`, with `pull` times the force that carries the torque: about 1 for a chain, 1.5
    for a V-belt and 2 for a flat belt (Mott, Machine Elements in Mechanical Design).
    """

    diameter: float
    torque: float | None = None
    direction: float = 0.0
    pull: float = 1.5
    _name = "pulley"

    def __post_init__(self) -> None:
        super().__post_init__()
        self._check("diameter", 0)
        self._check("direction")
        self._check("pull", 1, spared=1)

    def _action(self, torque: float) -> Action:
        force = self.pull * 2 * abs(torque) / self.diameter
        return Action(self.x, cmath.rect(force, math.radians(self.direction)), torque=torque)
