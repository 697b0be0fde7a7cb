"""sr.kt on ten million points, geometry checks included, against NumPy, Numba and math."""

from harness import check, race, target  # isort: split

import functools
import tracemalloc

import compact_formula
import numpy as np
import stressraiser as sr
from stressraiser._formulas.cases import CASES, ShapeAndLoad
from stressraiser._formulas.shipped import covers

POINTS = 10_000_000
generator = np.random.default_rng(0)
D = generator.uniform(10, 100, POINTS)
d = D * (1 - np.exp(generator.uniform(np.log(0.01), np.log(0.95), POINTS)))
r = d / 2 * np.exp(generator.uniform(np.log(0.001), np.log(10), POINTS))
angle, nu = generator.uniform(0, 150, POINTS), generator.uniform(0.1, 0.45, POINTS)


def ours(method: str, threads: int = 1, case: ShapeAndLoad = CASES[0]) -> np.ndarray:
    return sr.kt(case.kind(D, d, r), case.load, method=method, threads=threads)


def arrays() -> None:
    numba_version = compact_formula.with_numba()
    seconds, answers = race(
        {
            "memory pass, D + d": lambda: D + d,
            "NumPy, whole arrays": lambda: compact_formula.with_numpy(D, d, r),
            "NumPy, in blocks": lambda: compact_formula.with_numpy_in_blocks(D, d, r),
            "Numba": lambda: numba_version(D, d, r),
            "noda": lambda: ours("noda"),
            "fitted": lambda: ours("fitted"),
            "fitted, angle and nu arrays": lambda: sr.kt(sr.GroovedBar(D, d, r, angle), "tension", nu=nu, threads=1),
            "noda, two threads": lambda: ours("noda", 2),
            "fitted, two threads": lambda: ours("fitted", 2),
        },
        rounds=7,
    )
    some = slice(None, None, POINTS // 200)
    bars = sr.GroovedBar(D[some], d[some], r[some])
    truth = sr.solve_many(bars, "tension").kt
    varied = sr.solve_many(sr.GroovedBar(D[some], d[some], r[some], angle[some]), "tension", nu=nu[some]).kt
    for name in ("NumPy, whole arrays", "NumPy, in blocks", "Numba"):
        check(np.allclose(np.maximum(answers[name][some], 1), sr.published.compact(bars, "tension"), rtol=1e-9), name)
    for name, expected, limit in (
        ("noda", truth, 0.06),
        ("fitted", truth, 5e-4),
        ("fitted, angle and nu arrays", varied, 5e-4),
    ):
        check(np.abs(answers[name][some] / expected - 1).max() < limit, name)
    for method in ("noda", "fitted"):
        check(np.array_equal(answers[method], answers[f"{method}, two threads"]), f"{method} on two threads")

    for name, time in seconds.items():
        print(f"  {name:30} {1e9 * time / POINTS:6.1f} ns a point")
    for method, over_numpy, over_numba in (("noda", 8, 4), ("fitted", 15, 8)):
        for peer, wanted in (
            ("NumPy, whole arrays", over_numpy),
            ("NumPy, in blocks", over_numpy),
            ("Numba", over_numba),
        ):
            target(f"{method} against {peer}", seconds[peer] / seconds[method], at_least=wanted)
    for peer in ("NumPy, whole arrays", "NumPy, in blocks"):
        target(
            f"angle and nu arrays against {peer}", seconds[peer] / seconds["fitted, angle and nu arrays"], at_least=2
        )
    print(f"  fitted takes {seconds['fitted'] / seconds['memory pass, D + d']:.1f} memory passes")


def other_cases() -> None:
    for case in CASES[1:]:
        seconds, _ = race(
            {m: functools.partial(ours, m, 1, case) for m in ("noda", "fitted") if covers(case, m)}, rounds=3
        )
        print(f"  {case!s:30}", "  ".join(f"{name} {1e9 * time / POINTS:5.1f} ns" for name, time in seconds.items()))


def memory() -> None:
    for method in ("noda", "fitted"):
        tracemalloc.start()
        size = ours(method).nbytes
        target(f"{method}, MB beyond the output", (tracemalloc.get_traced_memory()[1] - size) / 1e6, at_most=1)
        tracemalloc.stop()


def single_calls() -> None:
    points = list(zip(D[:200_000].tolist(), d[:200_000].tolist(), strict=True))
    kt, bar, plain = sr.kt, sr.GroovedBar, compact_formula.with_math
    points = [(outer, net, 0.05 * net) for outer, net in points]
    seconds, answers = race(
        {
            "math": lambda: [plain(outer, net, r) for outer, net, r in points],
            "noda": lambda: [kt(bar(outer, net, r), "tension", method="noda") for outer, net, r in points],
            "fitted": lambda: [kt(bar(outer, net, r), "tension") for outer, net, r in points],
        }
    )
    for method in ("noda", "fitted"):
        check(np.allclose(answers[method], answers["math"], rtol=0.04), f"single calls of {method}")
        target(
            f"one {method} call, {1e6 * seconds[method] / len(points):.2f} µs, over math",
            seconds[method] / seconds["math"],
            at_most=3,
        )


if __name__ == "__main__":
    print(f"Kt of {POINTS:,} grooved bars in tension ({sr.simd.active()})")
    arrays()
    single_calls()
    memory()
    other_cases()
