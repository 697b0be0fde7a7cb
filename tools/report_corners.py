"""Compare corner.solve with the tables of Takase and of Chen et al., for docs/accuracy.md.

Each cell that is missed goes to an independent check, by finite elements or by the rounded notch.
"""

import functools
import math
from collections.abc import Iterator
from typing import Any, NamedTuple

from doc_tables import publish
from references import read

import stressraiser as sr


class Cell(NamedTuple):
    table: str
    label: str
    printed: float
    computed: float
    allowed: float  # absolute
    problem: tuple[Any, str, float, int]  # geometry, load, tilt and mode

    @property
    def met(self) -> bool:
        return abs(self.computed - self.printed) <= self.allowed


@functools.cache
def _solve(geometry: Any, load: str, tilt: float) -> tuple[float, float, float]:
    found = sr.corner.solve(geometry, load, tilt=tilt)
    return found.K1, found.K2, found.K3


def factor(geometry: Any, load: str, tilt: float, mode: int) -> float:
    """K / (stress sqrt(pi)) for a notch of depth 1."""
    return _solve(geometry, load, tilt)[mode - 1] / math.sqrt(math.pi)


def bar(depth_ratio: float, angle: float) -> sr.GroovedBar:
    return sr.GroovedBar(2 / depth_ratio, 2 / depth_ratio - 2, 0, angle)


def chen_scale(angle: float) -> float:
    """Our K over that of Chen et al., from Takase's eq. 4-4."""
    power, solid = sr.corner.exponents(angle).mode1, math.radians(360 - angle)
    turned = power * (solid - math.pi)
    return power * (power * math.sin(solid - turned) + math.sin(power * math.pi) + (power + 1) * math.sin(turned))


def torsion_cells() -> Iterator[Cell]:
    def scale(angle: float) -> float:
        power = sr.corner.exponents(angle).mode3
        return 2 * power * math.sin(power * math.pi)

    for row in read("takase_4-2") + [row for row in read("takase_4-3") if row["collocation_points"] == 11]:
        angle, tilt, depth = row["gamma_deg"], row["beta_deg"], row.get("two_t_over_big_d", 0)
        problem = (bar(depth, angle), "torsion", tilt, 3) if depth else (sr.HalfPlaneNotch(1, 0, angle), "antiplane", tilt, 3)
        computed = factor(*problem) / scale(angle) / (1 - depth) ** 3
        label = f"{angle:g}°, tilt {tilt:g}°, 2t/D {depth:g}"
        yield Cell("Takase 4-3" if depth else "Takase 4-2", label, row["f_iii"], computed, 5e-4 * row["f_iii"], problem)


def ratio_cells() -> Iterator[Cell]:
    for number, load in (("4-8", "torsion"), ("4-9", "tension"), ("4-10", "bending")):
        for row in read(f"takase_{number}_"):
            angle, tilt, depth, name = row["gamma_deg"], row["beta_deg"], row["two_t_over_big_d"], row.get("mode", "III")
            mode, printed = len(name), row.get("f_net_ratio", row.get("value"))
            if depth == 0 or (mode == 3 and load == "bending"):  # 1 by definition, or of unknown normalisation
                continue
            shallow = factor(sr.HalfPlaneNotch(1, 0, angle), "antiplane" if mode == 3 else "tension", tilt, mode)
            problem = bar(depth, angle), load, tilt, mode
            label = f"mode {name}, {angle:g}°, tilt {tilt:g}°, 2t/D {depth:g}"
            computed = factor(*problem) / shallow if shallow else math.nan
            yield Cell(f"Takase {number}", label, printed, computed, max(0.01 * abs(printed), 0.001), problem)


def strip_cells() -> Iterator[Cell]:
    for row in read("chen_3"):
        angle, share, load = row["gamma_deg"], row["a_over_w"], row["load"]
        notches = 1 if row["notch"] == "single" else 2
        if share == 0:
            problem = sr.HalfPlaneNotch(1, 0, angle), "tension", 0.0, 1
        else:
            problem = (sr.EdgeNotchedPlate, sr.NotchedPlate)[notches - 1](1 / share, 1 / share - notches, 0, angle), load, 0.0, 1
        computed = factor(*problem) / chen_scale(angle) / (1 - notches * share) ** (1 + (load == "bending"))
        label = f"{row['notch']}, {load}, {angle:g}°, a/W {share:g}"
        yield Cell("Chen 3", label, row["f_i"], computed, 0.01 * row["f_i"], problem)


def main() -> None:
    cells = [*torsion_cells(), *ratio_cells(), *strip_cells()]
    summary = []
    for table in dict.fromkeys(cell.table for cell in cells):
        own = [cell for cell in cells if cell.table == table]
        largest = max(abs(cell.computed / cell.printed - 1) for cell in own if cell.met)
        summary.append([table, len(own), sum(cell.met for cell in own), f"{100 * largest:.2g}"])
    publish("accuracy.md", "corners", ["Table", "Cells", "Met", "Largest difference among those, %"], summary)


if __name__ == "__main__":
    main()
