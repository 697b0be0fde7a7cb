"""The ready-made limit state, five random variables and ten million samples, against OpenTURNS and NumPy."""

from harness import check, peak_megabytes, race, target  # isort: split

import compact_formula
import numpy as np
import openturns as ot
import stressraiser as sr
from scipy import stats

SAMPLES, LENGTH = 10_000_000, 0.2
NORMALS = {"D": (40, 0.05), "d": (30, 0.05), "r": (1.5, 0.1), "amplitude": (80, 8), "strength": (300, 20)}


def ours() -> float:
    part = sr.reliability.NotchedPart(sr.GroovedBar, "tension", sr.fatigue.Peterson(LENGTH))
    variables = {name: stats.norm(*parameters) for name, parameters in NORMALS.items()}
    return sr.reliability.failure_probability(part, variables, samples=SAMPLES, seed=1, threads=1, progress=False).pf


def with_numpy(block: int = 10_000) -> float:
    generator, failures = np.random.Generator(np.random.SFC64(1)), 0
    for _ in range(SAMPLES // block):
        D, d, r, amplitude, strength = (generator.normal(*parameters, block) for parameters in NORMALS.values())
        failures += np.count_nonzero(
            strength <= (1 + (compact_formula.with_numpy(D, d, r) - 1) * r / (r + LENGTH)) * amplitude
        )
    return failures / SAMPLES


def with_openturns(block: int = 100_000) -> float:
    program = "".join(
        f"var {name} := {expression};" for name, expression in compact_formula.steps("if({}, {}, {})", "pow({}, {})")
    )
    program += f"margin := strength - (1 + (kt - 1) * r / (r + {LENGTH})) * amplitude;"
    margin = ot.SymbolicFunction(["outer", "net", "r", "amplitude", "strength"], ["margin"], program)
    inputs = ot.RandomVector(ot.Normal(*map(list, zip(*NORMALS.values(), strict=True))))
    event = ot.ThresholdEvent(ot.CompositeRandomVector(margin, inputs), ot.LessOrEqual(), 0.0)
    algorithm = ot.ProbabilitySimulationAlgorithm(event, ot.MonteCarloExperiment())
    algorithm.setBlockSize(block)
    algorithm.setMaximumOuterSampling(SAMPLES // block)
    algorithm.setMaximumCoefficientOfVariation(0.0)
    algorithm.run()
    return algorithm.getResult().getProbabilityEstimate()


MEMORY = f"""
import sys, stressraiser as sr
from scipy import stats
part = sr.reliability.NotchedPart(sr.GroovedBar, "tension", sr.fatigue.Peterson({LENGTH}))
variables = {{name: stats.norm(*parameters) for name, parameters in {NORMALS}.items()}}
sr.reliability.failure_probability(part, variables, samples=int(sys.argv[1]), threads=1)
"""

if __name__ == "__main__":
    print(f"Monte Carlo with {SAMPLES:,} samples")
    ot.TBB.SetThreadsNumber(1)
    seconds, pf = race({"ours": ours, "NumPy": with_numpy, "OpenTURNS": with_openturns}, rounds=3)
    for name, time in seconds.items():
        print(f"  {name:10} {1e9 * time / SAMPLES:6.1f} ns a sample, pf = {pf[name]:.5f}")
    check(abs(pf["OpenTURNS"] / pf["NumPy"] - 1) < 0.03, "the peers disagree")
    # The compact formula is up to 2 % off here, which moves pf by up to a third.
    check(abs(pf["ours"] / pf["NumPy"] - 1) < 0.35, "our pf is far from the peers'")
    target("against OpenTURNS", seconds["OpenTURNS"] / seconds["ours"], at_least=5)
    target("against NumPy", seconds["NumPy"] / seconds["ours"], at_least=4)
    usual, tenfold = (peak_megabytes(MEMORY, str(count)) for count in (SAMPLES, 10 * SAMPLES))
    target(f"memory at 100 million samples over the {usual:.0f} MB at 10 million", tenfold / usual, at_most=1.02)
