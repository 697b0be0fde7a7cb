"""The slower growth that follows an overload."""

import math
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from .. import _core
from .._base import arrays
from .._base.arrays import Values
from ._inputs import checked


@dataclass(frozen=True, eq=False)
class Willenborg:
    """The generalised model of Willenborg, Engle and Wood (1971) and Gallagher (1974).

    An overload leaves a plastic zone of size (Kmax / (alpha yield_stress))^2 / pi, inside which both ends of later
    cycles' K are lowered. `alpha` holds all along the front: 1 is plane stress, as in a thin sheet, and sqrt(3) is
    plane strain, as deep in a thick part, which retards less. `shut_off` is the ratio of overload to peak that stops
    growth. `threshold` is the Kmax under which nothing is lowered, by default the law's threshold.
    """

    yield_stress: Values
    shut_off: Values = 3.0
    _: KW_ONLY
    alpha: Values = 1.0
    threshold: Values | None = None

    def __post_init__(self) -> None:
        rules = {
            "yield_stress": "finite and positive",
            "shut_off": "finite and above 1",
            "alpha": "finite and positive",
        }
        rules |= {} if self.threshold is None else {"threshold": "finite and not negative"}
        vars(self).update({name: checked(name, getattr(self, name), rule) for name, rule in rules.items()})

    def _values(self, threshold: Values) -> list[Values]:
        return [self.alpha * self.yield_stress, self.shut_off, threshold if self.threshold is None else self.threshold]

    def reduction(self, peak: Values, overload: Values, advance: Values) -> Values:
        """What comes off a cycle whose Kmax is `peak`, once the crack has grown by `advance` since that `overload`."""
        given = map(arrays.as_values, ("peak", "overload", "advance"), (peak, overload, advance))
        return arrays.apply(_reduction, *given, *self._values(0.0))


def _reduction(peak: Any, overload: Any, advance: Any, stress: Any, shut_off: Any, threshold: Any) -> Any:
    required = np.sqrt(np.maximum(overload**2 - math.pi * stress**2 * advance, 0))
    return _core.willenborg_reduction(required, peak, threshold, shut_off)
