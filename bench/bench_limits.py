"""How near the solver's LU and Monte Carlo are to what the processor allows. bench_release.py has the memory pass."""

from harness import check, race  # isort: split

import numpy as np
import stressraiser as sr
from stressraiser.reliability._variables import standard_normals
from workloads import ROUND_CASES, SAMPLES, SHAPES, parts, prepared


def operations_a_second(order: int = 1500) -> float:
    """The pace of a large matrix product in single precision, which no factorisation beats."""
    ones = np.ones((order, order), np.float32)
    seconds, answers = race({"": lambda: ones @ ones})
    check((answers[""] == order).all(), "the matrix product")
    return 2 * order**3 / seconds[""]


def solver() -> None:
    pace = operations_a_second()
    print(f"  A matrix product runs at {pace / 1e9:.0f} GFLOP/s")
    for case in ROUND_CASES:
        kind, load = case.split()
        rounds = [[sr.solve(getattr(sr, kind)(*row), load)._result for row in parts()] for _ in range(7)]
        stages = 1e6 * np.min([[result.seconds for result in results] for results in rounds], axis=0).mean(axis=0)
        orders = np.concatenate([result.sizes for result in rounds[0]])
        arithmetic = 1e6 * np.sum(2 / 3 * orders**3.0) / SHAPES / pace
        print(
            f"  {case:22} {len(orders) / SHAPES:.2f} meshes of {orders.mean():3.0f} unknowns; "
            "µs: distant {:3.0f}, near {:3.0f}, LU {:3.0f}, its arithmetic {:3.0f}".format(*stages, arithmetic)
        )


def monte_carlo(block: int = 16384, variables: int = 5) -> None:
    def draw() -> float:
        for first in range(0, variables * SAMPLES, block):
            normals = standard_normals(1, "x", first, block)
        return normals.std()

    seconds, answers = race({"run": prepared("monte_carlo"), "draw": draw})
    check(abs(answers["draw"] - 1) < 0.03, "the normal variates")
    whole, drawing = (1e9 * time / SAMPLES for time in seconds.values())
    print(f"  Monte Carlo: {whole:.1f} ns a sample, of which the random numbers take {drawing:.1f}")


if __name__ == "__main__":
    print("Limits")
    solver()
    monte_carlo()
