"""The solves from which the tables of elliptical cracks are fitted. Each is kept, so that a run can resume."""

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
from stressraiser.crack._cracks import _farthest
from stressraiser.crack._system import front_start, weights_on_front

STORE = Path(__file__).parents[1] / "build" / "crack_samples"
DEGREES = 11  # Chebyshev's polynomials across the depth
LEVEL = 2  # the same for every crack, since a change of level would be a step in the data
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
}


def body_at(name: str, shares: Iterable[float]) -> tuple[Any, float]:
    """A crack of depth 1 and its nu, for a point of the unit cube."""
    slender, nu, *others = map(float, shares)
    return BODIES[name](0.5 * 20**slender, *others), 0.15 + 0.25 * nu


def axes_of(name: str) -> int:
    return BODIES[name].__code__.co_argcount + 1


def solve_sample(task: tuple[str, int]) -> dict[str, Any]:
    """The places are crowded towards the cube's faces, where a polynomial errs most, and some lie on them."""
    name, index = task
    point = qmc.Sobol(axes_of(name), seed=1).random_base2(12)[index]
    body, nu = body_at(name, np.clip(0.5 - 0.51 * np.cos(np.pi * point), 0, 1))
    phi = np.pi / 2 - (np.pi / 2 - front_start(body)) * SHARES
    across = [np.polynomial.Chebyshev.basis(n, (0 if body._breaks_surface else -1, 1)) for n in range(DEGREES)]
    weights = weights_on_front(body, [lambda x, y, t=t: t(y) for t in across], nu, LEVEL, 1, phi, False)
    return {"name": name, "index": index, "sizes": body._values, "nu": nu, "phi": phi.tolist(), "weights": weights.tolist()}


def stored(name: str) -> list[dict[str, Any]]:
    path = STORE / f"{name}.jsonl"
    lines = path.read_text().splitlines() if path.exists() else []
    return sorted((json.loads(line) for line in lines if line.endswith("]]}")), key=lambda sample: sample["index"])


def complete(counts: dict[str, int]) -> None:
    """Solves what is missing, the bodies in step with each other."""
    STORE.mkdir(parents=True, exist_ok=True)
    done = {(name, sample["index"]) for name in counts for sample in stored(name)}
    tasks = [(name, index) for name, count in counts.items() for index in range(count) if (name, index) not in done]
    with multiprocessing.Pool() as pool:
        for sample in pool.imap_unordered(solve_sample, sorted(tasks, key=lambda task: task[1] / counts[task[0]])):
            with (STORE / f"{sample['name']}.jsonl").open("a") as file:
                file.write("\n" + json.dumps(sample))  # so that a line cut short by a stop spoils no other
