"""The beam of the example shaft, with its critical speeds, against the analysis of its notches."""

from harness import check, race, target  # isort: split

import dataclasses
from pathlib import Path

import numpy as np
import stressraiser as sr
from stressraiser._cli.check_description import read_check

EXAMPLE = read_check(str(Path(__file__).resolve().parents[1] / "examples" / "countershaft.toml"), {}, None, None).shaft


def beam() -> tuple[sr.shaft.Shaft, np.ndarray, np.ndarray]:
    shaft, x = dataclasses.replace(EXAMPLE), np.linspace(0, 227, 101)
    shaft.moment(x), shaft.slope(x), shaft.twist(x)
    return shaft, shaft.deflection(x), shaft.critical_speeds[:3]


def notches() -> sr.Analysis:
    return sr.analyse(EXAMPLE.outline, features=EXAMPLE.features, threads=1)


if __name__ == "__main__":
    print(f"A shaft on its bearings ({sr.simd.active()})")
    seconds, answers = race({"beam": beam, "notches": notches})
    shaft, deflections, speeds = answers["beam"]
    check(shaft.deflection([own.x for own in shaft.bearings]).max() < 1e-9 * deflections.max(), "the bearings")
    # Dunkerley's bound, from each mass alone, lies a little below the lowest speed.
    alone = [dataclasses.replace(shaft, masses=[mass], density=0) for mass in shaft.masses]
    alone.append(dataclasses.replace(shaft, masses=[]))
    bound = sum(own.critical_speeds[0] ** -2 for own in alone) ** -0.5
    check(bound < speeds[0] < 1.1 * bound, "the lowest critical speed")
    title = f"the beam, {1e3 * seconds['beam']:.1f} ms, over the notches, {1e3 * seconds['notches']:.0f} ms"
    target(title, seconds["beam"] / seconds["notches"], at_most=0.1)
