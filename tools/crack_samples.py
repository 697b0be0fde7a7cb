"""The solves from which the tables of cracks are fitted. Each is kept, so that a run can resume."""

import json
import math
import multiprocessing
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import numpy as np
from scipy.optimize import brentq
from scipy.stats import qmc
from stressraiser import crack
from stressraiser._solver.collocation import TooLarge
from stressraiser.crack._cracks import _farthest
from stressraiser.crack._system import front_start, weights_on_front
from stressraiser.crack._tables import DEGREES
from tqdm import tqdm

LEVEL = 2  # the same wherever it fits, since a change of level is a step in the data
SHARES = np.sin(np.linspace(0, np.pi / 2, 33))  # of the way from phi = 90 degrees to the front's end


def stretched(share: float, most: float, rate: float) -> float:
    """From nearly 0 to `most`, crowded towards 0."""
    return ((1 + most * rate) ** max(share, 0.003) - 1) / rate


def plate(c: float, deep: float, wide: float) -> Any:
    return crack.Plate(1, c, 1.25 / deep if deep else math.inf, 2.5 * c / wide if wide else math.inf)


def bar(c: float, deep: float) -> Any:
    return crack.Bar(1, c, 1 / stretched(deep, 0.5, 2 + 2 * c * c))


def bar_embedded(c: float, large: float, central: float) -> Any:
    """Grown by 1 / fill, the ellipse would touch the surface."""
    offset, fill = 1 - stretched(central, 1, 2 + c * c), 0.9 * max(large, 0.01) ** 0.75

    def overlap(depth: float) -> float:
        return _farthest(crack.Embedded(depth, c * depth), offset) - 1

    radius = 1 / (fill * brentq(overlap, 1e-9, 2))
    return crack.BarEmbedded(1, c, 2 * radius, max(offset, 0) * radius)


def pipe_circumferential(c: float, deep: float, thin: float) -> Any:
    bore = 50**thin
    thickness = 1 / math.sqrt(0.8 * max(deep, 0.003) * stretched(deep, 0.8, c * c / (1 + bore)))
    return crack.PipeCircumferential(1, c, thickness, bore * thickness)


def pipe_axial(c: float, deep: float, thin: float) -> Any:
    thickness = 1.25 / max(deep, 0.003)
    return crack.PipeAxial(1, c, thickness, 50**thin * thickness)


BODIES: dict[str, Callable[..., Any]] = {
    "Plate": plate,
    "Bar": bar,
    "BarEmbedded": bar_embedded,
    "PipeCircumferential": pipe_circumferential,
    "PipeAxial": pipe_axial,
    "Edge": lambda deep: crack.Edge(1, 1 / max(1 - 20**-deep, 1e-4)),
    "Through": lambda deep: crack.Through(1, 2 / max(1 - 20**-deep, 1e-4)),
}
STRIPS = ("Edge", "Through")
VANISHING = {"Bar": range(384, 448), "PipeCircumferential": range(896, 1024)}  # samples that lie in a half-space
LONG_AND_DEEP = {"PipeCircumferential": 1024, "PipeAxial": 768}  # from these samples on, where K changes fastest


def body_at(name: str, shares: Iterable[float]) -> tuple[Any, float]:
    """A crack of depth 1 and its nu, for a point of the unit cube."""
    if name in STRIPS:
        return BODIES[name](*map(float, shares)), 0.3
    slender, nu, *others = map(float, shares)
    return BODIES[name](0.5 * 20**slender, *others), 0.15 + 0.25 * nu


def axes_of(name: str) -> int:
    return BODIES[name].__code__.co_argcount + (name not in STRIPS)


def solve_sample(task: tuple[str, int]) -> dict[str, Any]:
    """The places are crowded towards the cube's faces, where a polynomial errs most, and some lie on them."""
    name, index = task
    point = qmc.Sobol(axes_of(name), seed=1).random_base2(12)[index]
    shares = np.clip(0.5 - 0.51 * np.cos(np.pi * point), 0, 1)
    if name == "BarEmbedded" and index >= 768:  # large round cracks, which come near the surface in several places
        shares = np.array([0.55 * point[0], shares[1], 0.65 + 0.35 * shares[2], shares[3] ** 0.6])
        if index >= 1152:  # and those that do so nearly all round
            shares[[0, 2, 3]] = 0.08 + 0.3 * point[0], 0.82 + 0.18 * shares[2], 0.85 + 0.15 * shares[3]
    if index >= LONG_AND_DEEP.get(name, math.inf):
        shares[[0, 2]] = 0.3 + 0.7 * point[0], 0.45 + 0.55 * point[2]
    body, nu = body_at(name, shares)
    sizes = body._values
    if index in VANISHING.get(name, ()):
        body, sizes = crack.Plate(*sizes[:2], math.inf), (*sizes[:2], *(1e12 * size for size in sizes[2:]))
    phi = np.pi / 2 - (np.pi / 2 - (-np.pi / 2 if name in STRIPS else front_start(body))) * SHARES
    across = [np.polynomial.Chebyshev.basis(n, (0 if body._breaks_surface else -1, 1)) for n in range(DEGREES)]
    if name in STRIPS:
        solutions = [*crack.solve(body, across[:2], tol=1e-5), *crack.solve(body, across[2:], tol=1e-4)]
        weights = np.array([found.K(np.degrees(phi)) for found in solutions]) / np.pi**0.5
    else:
        stresses = [lambda x, y, t=t: t(y) for t in across]
        try:
            weights = weights_on_front(body, stresses, nu, LEVEL, 1, phi, False)
        except TooLarge:  # a tiny crack just under the surface of a huge bar
            weights = weights_on_front(body, stresses, nu, LEVEL - 1, 1, phi, False)
    return dict(name=name, index=index, sizes=sizes, nu=nu, phi=phi.tolist(), weights=weights.tolist())


def stored(cache: Path, name: str) -> list[dict[str, Any]]:
    """A sample's weights are K over sqrt(pi) and Irwin's root, as [degree, phi]."""
    path = cache / f"{name}.jsonl"
    lines = path.read_text().splitlines() if path.exists() else []
    return sorted((json.loads(line) for line in lines if line.endswith("]]}")), key=lambda sample: sample["index"])


def complete(cache: Path, counts: dict[str, int], workers: int | None = None) -> None:
    """Solves what is missing, the bodies in step with each other."""
    cache.mkdir(parents=True, exist_ok=True)
    done = {(name, sample["index"]) for name in counts for sample in stored(cache, name)}
    tasks = [(name, index) for name, count in counts.items() for index in range(count) if (name, index) not in done]
    tasks.sort(key=lambda task: task[1] / counts[task[0]])
    with multiprocessing.get_context("spawn").Pool(workers) as pool:
        for sample in tqdm(pool.imap_unordered(solve_sample, tasks), total=len(tasks), unit="solve", disable=None):
            with (cache / f"{sample['name']}.jsonl").open("a") as file:
                file.write("\n" + json.dumps(sample))  # so that a line cut short by a stop spoils no other
