"""A shaft's share of the report: its bearings and loads, their diagrams, and what is assumed."""

import math
from typing import TYPE_CHECKING

import numpy as np

from .._verdict.exhibits import Panel, Table
from .._verdict.statements import in_words
from ._cycle import Cycle
from ._elements import Bearing, Element, Force, Gear, Pulley

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from ._shaft import Shaft

_INK = "#2e6b34"


class Sheet:
    def __init__(self, shaft: "Shaft", cycle: Cycle, peak: float, remarks: list[str]) -> None:
        self.shaft, self.cycle, self.peak, self.remarks = shaft, cycle, peak, remarks
        self.statics = cycle.states[0]

    def _elements(self) -> list[tuple[str, Element]]:
        """With their tags."""
        bearings = [(f"B{k}", own) for k, own in enumerate(self.shaft.bearings, 1)]
        return [*((f"L{k}", own) for k, own in enumerate(self.shaft.loads, 1)), *bearings]

    def mark(self, ax: "Axes") -> None:
        beam, elements = self.statics.beam, self._elements()
        radii = beam.sections.sections(np.array([own.x for _, own in elements]))["reach"]
        bottom, size = ax.get_ylim()[0], beam.length / 40
        for (tag, element), radius in zip(elements, radii.tolist(), strict=True):
            x = element.x
            if isinstance(element, Bearing):
                heights = np.array([0, 1.5, 1.5]) * size
                ax.fill([x, x - size, x + size], -radius - heights, facecolor=_INK if element.axial else "white",
                        edgecolor=_INK, zorder=4)  # fmt: skip
                ax.text(x, -radius - 1.8 * size, tag, color=_INK, ha="center", va="top", fontsize=9)
            else:
                ax.annotate(
                    f"{tag}: {element._name}", (x, -radius), (x, bottom - 3.2 * size), color=_INK, ha="center",
                    va="top", fontsize=9, arrowprops={"arrowstyle": "-|>", "color": _INK, "shrinkB": 0},
                )  # fmt: skip
        ax.set_ylim(bottom=bottom - 5 * size)

    def panels(self) -> list[Panel]:
        statics, x = self.statics, self.cycle.x
        even = np.union1d(np.linspace(x[0], x[-1], 201), [own.x for _, own in self._elements()])
        deflection, slope = statics.bent(even)

        def planes(vectors: np.ndarray) -> dict[str, np.ndarray]:
            return {"resultant": np.abs(vectors), "xy plane": vectors.real, "xz plane": vectors.imag}

        found = [
            Panel("Bending moment, {force} {length}", x, planes(self.cycle.along(statics.moment))),
            Panel("Torque, {force} {length}", x, {"": self.cycle.along(statics.torque)}),
            Panel("Axial force, {force}", x, {"": self.cycle.along(statics.force)}),
            Panel("Deflection, {length}", even, planes(deflection)),
            Panel("Slope, rad", even, planes(slope)),
            Panel("Twist, rad", even, {"": statics.twist(even)}),
        ]
        return [panel for panel in found if any(curve.any() for curve in panel.curves.values())]

    def tables(self) -> list[Table]:
        elements, statics = self._elements(), self.statics
        actions = [*statics.actions[: len(self.shaft.loads)], *statics.reactions]
        deflections, slopes = np.abs(statics.bent(np.array([own.x for _, own in elements])))
        deflections = np.where(deflections > 1e-9 * deflections.max(initial=0), deflections, 0)
        header = ["", "Element", "x, {length}", *(f"F{axis}, {{force}}" for axis in "xyz")]
        header += [f"M{axis}, {{force}} {{length}}" for axis in "xyz"] + ["Deflection, {length}", "Slope, rad"]
        rows: list[list[str | float]] = []
        for (tag, element), action, deflection, slope in zip(elements, actions, deflections, slopes, strict=True):
            forces = np.array([action.thrust, action.across.real, action.across.imag])
            moments = np.array([action.torque, action.couple.imag, -action.couple.real])
            cleaned = [np.where(np.abs(own) > 1e-9 * np.abs(own).max(), own, 0.0) for own in (forces, moments)]
            rows.append([tag, _described(element), action.x, *np.concatenate(cleaned).tolist(), deflection, slope])
        remark = (
            "These act on the shaft. Mx is a torque; My and Mz come of a helical gear's thrust at its pitch radius."
        )
        tables = [Table("Loads and bearings", header, rows, remark)]
        if speeds := self.shaft.critical_speeds[:3].tolist():
            rows = [[str(k), speed, speed * 60 / math.tau] for k, speed in enumerate(speeds, 1)]
            remark = f"The shaft runs at {abs(self.shaft.rpm):g} rev/min. " if self.shaft.rpm else ""
            remark += "They are the frequencies at rest, with " + (
                "the masses that are listed among the inputs." if self.shaft.masses else "no mass but the shaft's own."
            )
            tables.append(Table("Critical speeds in bending", ["Mode", "rad/s", "rev/min"], rows, remark))
        return tables

    def inputs(self, of_part: dict[str, str]) -> dict[str, str]:
        """The diagrams stand in for the part's loads."""
        shaft = self.shaft
        own: dict[str, object] = {
            f"Mass at x = {x:g} (no. {k})": f"{mass:g}" + (f", with the inertia {inertia:g}" if inertia else "")
            for k, (x, mass, inertia) in enumerate(shaft.masses, 1)
        }
        own |= {
            "Speed, rev/min": shaft.rpm,
            "Least torque over the given one": self.cycle.ratio,
            "Peak loads over the given ones": self.peak,
            "Young's modulus": shaft.modulus,
            "Density": shaft.density,
            "Gravity": shaft.gravity or None,
        }
        names = [
            f"{role} {load}" for role in ("Amplitude of the", "Mean", "Peak") for load in ("force", "moment", "torque")
        ]
        return {name: value for name, value in of_part.items() if name not in names} | in_words(own)

    def assumptions(self, on_torque: str | None) -> list[str]:
        theory = "Timoshenko's, with shear" if self.shaft.shear else "Euler and Bernoulli's, without shear"
        torque = on_torque or "The torque and the axial force are steady."
        if self.cycle.ratio != 1:
            torque = (
                f"The torques, and the forces of gears and belts, go from the given ones to {self.cycle.ratio:g} times "
                "these. Each place has the worst of that cycle and of steady running."
            )
        return [
            f"The beam is {theory}. Loads and bearings act at points. Bearings let it tilt, and no hub stiffens it.",
            "Keyways, cross holes and the teeth of splines do not make it softer.",
            f"The shaft turns, so the resultant bending moment is fully reversed. {torque}",
            "Its weight and that of the masses act along −y." if self.shaft.gravity else "Weight is left out.",
            *(f"{line[0].upper()}{line[1:]}." for line in self.remarks),
        ]


def _described(element: Element) -> str:
    if isinstance(element, Bearing):
        spring = f" of stiffness {element.stiffness:g}" if element.stiffness < math.inf else ""
        return ("axial bearing" if element.axial else "bearing") + spring
    if isinstance(element, Force):
        return "force"
    words = [element._name]
    if isinstance(element, Gear):
        words += [f"diameter {element.diameter:g}", f"pressure angle {element.pressure_angle:g}°"]
        words += [f"helix {element.helix_angle:g}°", f"mesh at {element.mesh:g}°"]
    if isinstance(element, Pulley):
        words += [f"diameter {element.diameter:g}", f"pull {element.pull:g} towards {element.direction:g}°"]
    if power := getattr(element, "power", None):
        words.append(f"{power:g} kW")
    return ", ".join(words)
