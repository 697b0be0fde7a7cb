"""Random cracks from all over the stated ranges of method "fitted", drawn apart from those of its tables."""

import math
from typing import Any

import numpy as np
from stressraiser import GeometryError, crack

BODIES = ("Plate", "Bar", "BarEmbedded", "PipeCircumferential", "PipeAxial", "Edge", "Through")


def random_crack(name: str, random: np.random.Generator) -> tuple[Any, float]:
    """A crack and its nu."""
    while True:
        ratio, bore = np.exp(random.uniform(np.log([0.1, 1]), np.log([2, 50]))).tolist()
        deep, other, nu = random.uniform([0.02, 0, 0.15], [1, 1, 0.4]).tolist()
        depth = deep * {"Bar": 1, "BarEmbedded": 0.9 * (1 - other), "Edge": 0.95, "Through": 0.475}.get(name, 0.8)
        sizes = {
            "Plate": (depth / ratio, 1, depth / ratio / (0.5 * other - 0.1) if other > 0.2 else math.inf),
            "Bar": (depth / ratio, 2),
            "BarEmbedded": (depth / ratio, 2, other),
            "Edge": (1,),
            "Through": (1,),
        }.get(name, (depth / ratio, 1, bore))
        try:
            if name == "BarEmbedded":
                crack.BarEmbedded(depth / 0.9, depth / ratio / 0.9, 2, other)
            return getattr(crack, name)(depth, *sizes), nu
        except GeometryError:
            continue


def loads_of(body: Any) -> list[Any]:
    """The two named loads, and a stress that dies away with depth as a residual one does."""
    reach = body._values[0]
    return [*body._loads[:2], lambda y: np.exp(-(y + reach * (not body._breaks_surface)) * 2 / reach)]


def front_angles(solution: Any) -> Any:
    """All but the last tenth of the front at each free surface."""
    low, high = solution.phi_range
    return np.linspace(low, high, 41) if low == -90 else 90 + (90 - low) * np.linspace(-0.8, 0.8, 41)
