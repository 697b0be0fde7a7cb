"""The ready-made limit state, five random variables and ten million samples, against OpenTURNS and NumPy."""

from harness import check, peak_megabytes, race, target  # isort: split

import functools

import compact_formula
import numpy as np
import openturns as ot
import stressraiser as sr
from scipy import stats

SAMPLES, LENGTH = 10_000_000, 0.2
NORMALS = {"D": (40, 0.05), "d": (30, 0.05), "r": (1.5, 0.1), "amplitude": (80, 8), "strength": (300, 20)}
PLAIN = {name: stats.norm(*parameters) for name, parameters in NORMALS.items()}
# Each variable for SciPy, NumPy and OpenTURNS.
MIXED = {
    "D": (stats.uniform(39.9, 0.2), lambda g, n: g.uniform(39.9, 40.1, n), ot.Uniform(39.9, 40.1)),
    "d": (
        stats.triang(0.3, 29.9, 0.2),
        lambda g, n: g.triangular(29.9, 29.96, 30.1, n),
        ot.Triangular(29.9, 29.96, 30.1),
    ),
    "r": (stats.beta(2, 3, 1.2, 0.6), lambda g, n: 1.2 + 0.6 * g.beta(2, 3, n), ot.Beta(2, 3, 1.2, 1.8)),
    "amplitude": (stats.gumbel_r(76, 6), lambda g, n: g.gumbel(76, 6, n), ot.Gumbel(6, 76)),
    "strength": (stats.weibull_min(18, scale=310), lambda g, n: 310 * g.weibull(18, n), ot.WeibullMin(310, 18)),
}
SETS = {
    "the manual's uniform and lognormal": {"r": stats.uniform(1.2, 0.6), "amplitude": stats.lognorm(0.1, scale=80)},
    "truncated normal, Gumbel and Weibull": {"r": stats.truncnorm(-3, 3, 1.5, 0.1)}
    | {name: MIXED[name][0] for name in ("amplitude", "strength")},
    "beta, gamma and t": {
        "r": MIXED["r"][0],
        "amplitude": stats.gamma(100, scale=0.8),
        "strength": stats.t(8, 300, 17),
    },
    "five kinds, one with a kink": {name: own[0] for name, own in MIXED.items()},
}
CORRELATION = {("D", "d"): 0.5, ("r", "amplitude"): -0.3}


def ours(changed: dict[str, object], correlation: dict[tuple[str, str], float] | None = None) -> float:
    part = sr.reliability.NotchedPart(sr.GroovedBar, "tension", sr.fatigue.Peterson(LENGTH))
    options = {"samples": SAMPLES, "seed": 1, "threads": 1, "progress": False, "correlation": correlation}
    return sr.reliability.failure_probability(part, PLAIN | changed, **options).pf


def with_numpy(block: int = 10_000) -> float:
    generator, failures = np.random.Generator(np.random.SFC64(1)), 0
    for _ in range(SAMPLES // block):
        D, d, r, amplitude, strength = (draw(generator, block) for _, draw, _ in MIXED.values())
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
    inputs = ot.RandomVector(ot.JointDistribution([own for _, _, own in MIXED.values()]))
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
    entries = {name: functools.partial(ours, changed) for name, changed in {"normals": {}, **SETS}.items()}
    entries["the same, correlated"] = functools.partial(ours, SETS["five kinds, one with a kink"], CORRELATION)
    seconds, pf = race(entries)
    print(f"  normals: {1e9 * seconds['normals'] / SAMPLES:.1f} ns a sample")
    for name in list(entries)[1:]:
        target(f"{name}, over normals", seconds[name] / seconds["normals"], at_most=1.5)

    seconds, pf = race(
        {"ours": entries["five kinds, one with a kink"], "NumPy": with_numpy, "OpenTURNS": with_openturns}, rounds=3
    )
    for name, time in seconds.items():
        print(f"  {name:10} {1e9 * time / SAMPLES:6.1f} ns a sample, pf = {pf[name]:.5f}")
    check(abs(pf["OpenTURNS"] / pf["NumPy"] - 1) < 0.03, "the peers disagree")
    # The compact formula is up to 2 % off here, which moves pf by up to a third.
    check(abs(pf["ours"] / pf["NumPy"] - 1) < 0.35, "our pf is far from the peers'")
    target("against OpenTURNS", seconds["OpenTURNS"] / seconds["ours"], at_least=5)
    target("against NumPy", seconds["NumPy"] / seconds["ours"], at_least=4)
    usual, tenfold = (peak_megabytes(MEMORY, str(count)) for count in (SAMPLES, 10 * SAMPLES))
    target(f"memory at 100 million samples over the {usual:.0f} MB at 10 million", tenfold / usual, at_most=1.02)
