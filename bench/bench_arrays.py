"""What follows from Kt, and its derivatives, against Kt itself on millions of points; and the compiled call."""

from harness import check, race, target  # isort: split

import functools
import warnings

import numba
import numpy as np
import stressraiser as sr
from families import Neck
from stressraiser import fatigue

POINTS = 4_000_000
random = np.random.default_rng(0)
D = random.uniform(35, 60, POINTS)
d, r, stress = random.uniform(25, 32, POINTS), random.uniform(0.5, 3, POINTS), random.uniform(60, 160, POINTS)


def against_kt(make, load, works, most):
    """Each of the works takes the shapes, and gives numbers that its value at one shape checks."""
    entries = {name: lambda work=work: work(make(slice(None)), slice(None)) for name, work in works.items()}
    seconds, answers = race(entries | {"kt": lambda: sr.kt(make(slice(None)), load)})
    print(f"  {type(make(0)).__name__} in {load}: kt takes {1e9 * seconds['kt'] / POINTS:.1f} ns a point")
    for name, work in works.items():
        check(np.allclose(answers[name][7], work(make(7), 7), rtol=2e-2 if most == 3 else 1e-5), name)
        target(f"{name}, in times of kt", seconds[name] / seconds["kt"], at_most=most)


def fatigue_and_stress() -> None:
    steel = fatigue.Peterson(0.15)
    models = [kind(0.15) for kind in (fatigue.Neuber, fatigue.Harris, fatigue.SiebelStieler, fatigue.Ishibashi)]
    works = {
        f"kf by {type(model).__name__}": lambda shapes, k, model=model: fatigue.kf(shapes, "tension", model)
        for model in (steel, *models, fatigue.Kishida(), fatigue.JSME(600))
    }
    life = functools.partial(fatigue.life, load="tension", model=steel, smooth_limit=320, slope=5)
    works |= {
        "life": lambda shapes, k: life(shapes, amplitude=stress[k]),
        "life with a mean": lambda shapes, k: life(shapes, amplitude=stress[k], mean=50, strength=900, kf_on_mean=True),
        "peak_stress of one load": lambda shapes, k: sr.peak_stress(shapes, force=stress[k]).tension,
        "peak_stress of two": lambda shapes, k: sr.peak_stress(shapes, moment=stress[k], torque=3e5).bending,
        "peak_stress of three": lambda shapes, k: sr.peak_stress(shapes, force=9, moment=stress[k], torque=3e5).bending,
    }
    against_kt(lambda k: sr.GroovedBar(D[k], d[k], r[k]), "tension", works, 2.5)


def derivatives() -> None:
    for make, load in (
        (lambda k: sr.ShoulderedBar(D[k], d[k], r[k]), "bending"),
        (lambda k: sr.GroovedBar(D[k], d[k], r[k]), "bending"),
        (lambda k: sr.KeyedBar(40, 0.4 * d[k], 5, 0.3 + 0.2 * r[k], D[k]), "bending"),
        (lambda k: Neck(D[k] + 5, d[k], r[k], 12), "bending"),
    ):
        works = {"kt_derivatives": lambda shapes, k, load=load: sr.kt_derivatives(shapes, load)["r"]}
        against_kt(make, load, works, 3)


def compiled() -> None:
    for kind, others in ((sr.ShoulderedBar, ()), (sr.GroovedBar, (60.0,))):
        kt = sr.compiled_kt(kind, "bending")

        @numba.njit
        def loop(D, d, r, kt=kt, others=others):
            found = np.empty(len(D))
            for k in range(len(D)):
                found[k] = kt(D[k], d[k], r[k], *others)
            return found

        seconds, answers = race({"loop": functools.partial(loop, D, d, r, kt, others)})
        check(np.allclose(answers["loop"], sr.kt(kind(D, d, r), "bending"), rtol=1e-6), "compiled_kt")
        target(f"compiled_kt of {kind.__name__} in Numba, ns a call", 1e9 * seconds["loop"] / POINTS, at_most=30)


if __name__ == "__main__":
    import os

    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})  # life and peak_stress have no choice of threads
    warnings.simplefilter("ignore")
    print(f"{POINTS:,} points ({sr.simd.active()})")
    fatigue_and_stress()
    derivatives()
    compiled()
