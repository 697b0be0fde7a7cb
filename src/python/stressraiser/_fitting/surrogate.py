"""A finished fit as plain data, and its evaluation. See src/cpp/formulas/surrogate.hpp."""

import math
from dataclasses import dataclass, replace
from typing import Any

from .. import _core
from .._base.caching import computed_once, fields_alone
from .._base.elementwise import Outcome, evaluate
from .polynomial import horner_form_at

MOST_INPUTS = 16  # at most kMostInputs


@dataclass(frozen=True)
class Surrogate:
    low: list[float]
    high: list[float]
    nodes: list[Any]
    pieces: list[Any]  # each is its coordinates and, for each quantity, a polynomial for each branch
    errors: list[float]  # for each quantity

    @computed_once
    def kernels(self) -> list[_core.Kernel]:
        return [_core.surrogate_kernel(self.row(quantity)) for quantity in range(len(self.errors))]

    @computed_once
    def slope_kernel(self) -> _core.Kernel:
        """The derivative of the first quantity by each input."""
        return _core.surrogate_kernel(self.row(0), slopes=True)

    def row(self, quantity: int, branch: int | None = None) -> tuple[Any, ...]:
        """For the kernel: of the highest branch, or of the given one where a piece has it."""

        def kept(branches: list[Any]) -> list[Any]:
            return branches if branch is None else branches[branch : branch + 1] or branches

        pieces = [(axes, kept(fits[0]), kept(fits[quantity]) if quantity else []) for axes, fits in self.pieces]
        return self.low, self.high, self.nodes, pieces

    def with_last_input(self, value: float) -> "Surrogate":
        """The same at this value, with about half the terms unless coordinates combine several inputs."""

        def fixed(coordinates: list[Any], fits: list[Any]) -> list[Any]:
            axis = [own[0] for own in coordinates].index(last := len(self.low) - 1)
            _, _, sign, shift, is_logarithmic, _, scale, offset = coordinates[axis]
            if any(own[1] >= 0 or own[5] >= 0 for own in coordinates):
                return [coordinates, fits]
            at = scale * (math.log2 if is_logarithmic else float)(sign * value + shift) + offset
            place = len(coordinates), axis, at
            return [
                [*coordinates[:axis], *coordinates[axis + 1 :], [last, -1, 1.0, 0.0, False, -1, 0.0, 0.0]],
                [[[base, *horner_form_at(counts, terms, *place)] for base, counts, terms in own] for own in fits],
            ]

        is_within = self.low[-1] <= value <= self.high[-1]
        return replace(self, pieces=[fixed(*piece) for piece in self.pieces]) if is_within else self

    def evaluate(self, quantity: int, inputs: list[Any], threads: int | None = 1) -> Outcome:
        """NaN, and counted as outside, where the fit does not hold."""
        return evaluate(self.kernels[quantity], inputs, threads)

    def __getstate__(self) -> dict[str, Any]:
        return fields_alone(self)
