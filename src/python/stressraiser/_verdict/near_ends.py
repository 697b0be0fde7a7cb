"""The warning for a notch that lies so near a loaded end that it matters how the load enters there."""

import numpy as np

from .._base.errors import EndsWarning, warn
from .._outline.drawing import Drawing
from .._solver.notches import kt_with_drawn_ends
from .beam import Beam
from .loads import LOADS, Loading
from .raisers import Raiser

_MATTERS = 0.03  # of Kt. A notch that is a radius from the end feels it by under half of that.


class NearEnds:
    def __init__(self, drawing: Drawing, notches: list[Raiser], beam: Beam, nu: float) -> None:
        self.drawing, self.nu = drawing, nu
        self.ends = np.array([beam.first + 2 * beam.sliver, beam.last - 2 * beam.sliver])
        self.near = [[own for own in notches if _is_near(own, end, beam)] for end in self.ends.tolist()]
        self.found: dict[tuple[int, str], list[str]] = {}

    def warn_if_loaded(self, loading: Loading) -> None:
        if self.drawing.ends is not None or not any(self.near):
            return
        for end, loads in enumerate(np.abs(loading.at(self.ends)).sum(axis=1)):
            for key in ((end, load) for load, acts in zip(LOADS, loads, strict=True) if acts):
                if key not in self.found:
                    self.found[key] = self._messages(*key)
                for message in self.found[key]:
                    warn(message, EndsWarning)

    def _messages(self, end: int, load: str) -> list[str]:
        notches = [own.solved[load] for own in self.near[end] if load in own.solved]
        drawn = [kt_with_drawn_ends(self.drawing, load, self.nu, notch) for notch in notches]
        return [
            f"the notch at x = {notch.position.real:.4g} lies near a loaded end. In {load} its Kt is {notch.kt:.2f} "
            f"if the part goes on, as is assumed, but {kt:.2f} with the load on the end as drawn. End the load at 0 "
            "where it leaves the part, or choose with Profile(..., ends='long') or ends='drawn'"
            for notch, kt in zip(notches, drawn, strict=True)
            if kt > (1 + _MATTERS) * max(notch.kt, 1)
        ]


def _is_near(notch: Raiser, end: float, beam: Beam) -> bool:
    nearest = min(notch.span, key=lambda x: abs(x - end))
    return bool(abs(nearest - end) < beam.sections(np.linspace(end, nearest, 9))["reach"].max())
