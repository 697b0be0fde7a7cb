"""Damage under histories of a million points: against pyLife, against one rainflow count, and its memory."""

import harness  # isort: skip
import numpy as np
import stressraiser as sr
from pylife.materiallaws.notch_approximation_law import NotchApproxBinner
from pylife_loops import pylife_loops, swt_damage
from scipy.signal import lfilter

SIZE, KP = 1_000_000, 3.5
STEEL = sr.Material.estimated("steel", 900, quiet=True)
SHAFT = "sr.analyse(sr.Profile.steps([(30, 30 + 4 * min(k, {0} - k)) for k in range({0} + 1)], radius=1.0), threads=1)"
# The solver's own peak is higher, so its memory is given back and the mark is reset.
SOLVED = """import ctypes, numpy as np, stressraiser as sr
part, loads = {}, np.random.default_rng(0).normal(size=(2, 1_000_000)) * 1e5
ctypes.CDLL(None).malloc_trim(0)
with open("/proc/self/clear_refs", "w") as marks: marks.write("5")
"""
DAMAGE = "part.damage(sr.Material(300, strength=900), history=dict(moment=loads[0], torque=loads[1]))"


def signals(smoothness: float) -> np.ndarray:
    """Two channels of unit deviation. White noise reverses at two samples in three, and 0.9 at about one in ten."""
    noise = np.random.default_rng(0).normal(size=(2, SIZE))
    filtered = lfilter([1], [1, -2 * smoothness * np.cos(1 - smoothness), smoothness**2], noise)
    return filtered / filtered.std(axis=1, keepdims=True)


def against_pylife() -> None:
    """pyLife gets the elastic stress of the notch for nothing, one pass in place of two, and its binned law."""
    shape = sr.GroovedBar(40, 30, 2)
    part, nominal = sr.analyse(shape, threads=1), 50 * signals(0.9)[0]
    nominal = np.roll(nominal, -np.abs(nominal).argmax())
    material = sr.Material.estimated("steel", 900, quiet=True, model=None)
    forces, elastic = nominal * np.pi * 15**2, nominal * sr.kt(shape, "tension")
    seconds, answers = harness.race(
        {
            "ours": lambda: part.damage(material, history={"force": forces}, method="strain", kp=KP).total,
            "pyLife": lambda: list(pylife_loops(elastic, material, KP, binner=NotchApproxBinner)),
        },
        rounds=2,
    )
    # pyLife's hundred bins round each range up.
    harness.check(0.7 < answers["ours"] / swt_damage(*answers["pyLife"], material) < 1.05, "the damage by strain")
    print(f"one channel by strain: {seconds['ours']:.3f} s, pyLife {seconds['pyLife']:.2f} s")
    harness.target("times as fast as pyLife", seconds["pyLife"] / seconds["ours"], at_least=20)


def against_one_count() -> None:
    part = eval(SHAFT.format(10))
    for smoothness in (0, 0.9, 0.99):
        moment, torque = signals(smoothness) * [[1.5e5], [2e5]]
        history = {"moment": moment, "torque": torque}
        seconds, answers = harness.race(
            {
                "damage": lambda own=history: part.damage(STEEL, history=own),
                "count": lambda own=moment: sr.fatigue.rainflow(own),
            },
            rounds=3,
        )
        alone = max(part.damage(STEEL, history={name: own}).total for name, own in history.items())
        found = answers["damage"]
        harness.check(found.total > alone and np.isclose(found.cycles.damage.sum(), found.total), "two channels")
        print(f"two channels, {len(answers['count'].count):,} cycles: {seconds['damage']:.3f} s")
        harness.target("times one rainflow count", seconds["damage"] / seconds["count"], at_most=100)


def memory() -> None:
    solved = (SOLVED.format(SHAFT.format(notches)) for notches in (10, 40))
    few, many = (harness.peak_megabytes(code + DAMAGE) - harness.peak_megabytes(code) for code in solved)
    print(f"memory of the search: {few:.0f} MB with ten notches, {many:.0f} MB with forty")
    harness.target("memory for four times the points", many / few, at_most=1.25)


if __name__ == "__main__":
    against_one_count()
    memory()
    against_pylife()
