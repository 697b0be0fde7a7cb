"""Random named shapes far wider than any reference table, for checking the solver's estimate of its error."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import stressraiser as sr
from stressraiser._shapes import NAMED
from stressraiser._shapes.cut_bar import CutBar

OUTLINED = [kind for kind in NAMED.values() if not issubclass(kind, CutBar)]


class Problem(NamedTuple):
    shape: Any
    load: str
    nu: float


def random_problems(count: int, seed: int) -> Iterator[Problem]:
    """Every two-dimensional shape in turn. Each fifth shape is very blunt, with r/d from 3 to 300."""
    random, kinds = np.random.default_rng(seed), list(OUTLINED)
    # The shapes with shipped tables come three times as often as the others.
    kinds += 2 * [kind for kind in kinds if kind._is_standard]

    def between(low: float, high: float) -> float:
        return float(np.exp(random.uniform(np.log(low), np.log(high))))

    for i in range(count):
        kind, shape = kinds[i % len(kinds)], None
        while shape is None:
            r = between(3, 300) if random.random() < 0.2 else between(2e-4, 3)
            sizes = {"D": 1 + between(0.002, 20), "d": 1.0, "r": r, "angle": random.uniform(0, 150)}
            sizes |= {"bore": random.uniform(0, 0.95), "width": r * between(2, 50), "depth": r * between(0.05, 20)}
            sizes |= {
                "length": 4 * sizes["depth"] + r * between(1.2, 10),
                "hole": sizes["width"] * random.uniform(0.01, 0.95),
            }
            try:
                shape = kind(**{name: sizes[name] for name in kind._fields})
            except sr.GeometryError:
                continue
        loads = [
            "tension",
            "torsion" if kind._round else "antiplane",
            *["bending"] * (shape._nominal("bending") is not None),
        ]
        yield Problem(shape, loads[random.integers(len(loads))], random.uniform(0, 0.49))


def everyday_problems(count: int, seed: int) -> Iterator[Problem]:
    """The shapes with a D, in the proportions of shafts and specimens."""
    random, kinds = np.random.default_rng(seed), [kind for kind in OUTLINED if "D" in kind._fields]
    kinds += 3 * [kind for kind in kinds if kind._is_standard and kind._round]
    for i in range(count):
        kind, (step, r) = kinds[i % len(kinds)], np.exp(random.uniform(np.log([0.04, 0.003]), np.log([2.5, 0.4])))
        depth, angle = min(r * random.uniform(0.2, 0.6), 0.1), random.choice([0, 60, 60, 90, random.uniform(0, 135)])
        sizes = {"D": 1 + step, "d": 1.0, "r": r, "angle": angle, "bore": random.uniform(0.2, 0.85), "depth": depth}
        sizes |= {"width": r * random.uniform(3, 15), "length": 4 * depth + r * random.uniform(1.2, 4)}
        load = ("tension", "bending", "torsion" if kind._round else "tension")[random.integers(3)]
        yield Problem(kind(**{name: float(sizes[name]) for name in kind._fields}), load, 0.3)


def random_solids(count: int, seed: int) -> Iterator[Problem]:
    """Over each table's ranges in turn, with a tenth of each ratio on an end of its range."""
    random = np.random.default_rng(seed)
    tables = [(kind, table) for kind in NAMED.values() for table in kind._table_ratios]
    for i in range(count):
        (kind, table), sizes = tables[i % len(tables)], dict[str, float]()
        while not (sizes and all(r.low * 0.9999 <= sizes[r.over] / sizes[r.under] <= r.high * 1.0001 for r in table)):
            sizes = {"D": 1.0}
            for over, under, low, high, _ in table:
                share = np.clip(random.uniform(-0.055, 1.055), 0, 1)
                sizes.setdefault(over, low and float(sizes[under] * low * (min(high, 30) / low) ** share))
        yield Problem(kind(**sizes), ("tension", "bending", "torsion")[i // len(tables) % 3], random.uniform(0.1, 0.45))
