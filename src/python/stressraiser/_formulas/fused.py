"""Kt of a standard case and what follows from it, in one pass over the arrays or in one small call."""

import functools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .. import _core
from .._base import arrays
from .._base.elementwise import evaluate
from .._fitting.on_demand import Measured
from .._shapes.family import Family
from . import shipped, tables
from .cases import ShapeAndLoad, case_for

_TABLE_INPUTS = "D", "d", "r", "angle", "nu"


class Stage(NamedTuple):
    """Its inputs are the shape's sizes, "kt", "gradient", the recipe's extras, or "last" for the stage before."""

    kernel: _core.Kernel
    inputs: tuple[str, ...]


class Recipe(NamedTuple):
    extras: tuple[str, ...]
    stages: tuple[Stage, ...]

    def then(self, kernel: _core.Kernel, *extras: str) -> "Recipe":
        return Recipe(self.extras + extras, (*self.stages, Stage(kernel, ("last", *extras))))

    @property
    def quantities(self) -> list[str]:
        return [name for name in ("kt", "gradient") if any(name in stage.inputs for stage in self.stages)]


@functools.lru_cache(maxsize=64)
def _chain(case: ShapeAndLoad, recipe: Recipe, of_tables: tuple[_core.Kernel, ...]) -> _core.Kernel:
    """It takes the sizes, nu and the extras. A shoulder's angle is 0."""
    inputs = [*case.kind._fields, "nu", *recipe.extras]
    constants = [] if case.has_angle else ["angle"]
    names = [*inputs, *constants, *recipe.quantities]
    stages = [(kernel, list(map(names.index, _TABLE_INPUTS))) for kernel in of_tables]
    for k, stage in enumerate(recipe.stages):
        stages.append(
            (stage.kernel, [len(names) + k - 1 if own == "last" else names.index(own) for own in stage.inputs])
        )
    return _core.chain(len(inputs), [0.0] * len(constants), stages)


def small_handle(kind: type, load: str, recipe: Recipe) -> object | None:
    """For `small_call`, if this is a standard case."""
    if (case := case_for(kind, load)) is None:
        return None
    return _chain(case, recipe, tuple(tables.kernel(case, name) for name in recipe.quantities)).handle()


def fused(
    shape: Family,
    load: str,
    nu: arrays.Values,
    recipe: Recipe,
    extras: Sequence[arrays.Values],
    threads: int | None = None,
) -> Measured | None:
    """For plain arrays. None leaves the work to the general route, which finds the words for whatever is amiss."""
    if (case := case_for(type(shape), load)) is None:
        return None
    inputs, angle = [*shape._values, nu, *extras], shipped.kernel_inputs(shape, nu)[3]
    size = math.prod(arrays.common_shape(inputs))
    if size > 1 and size > 2 * math.prod(arrays.common_shape([*shape._values, nu])):
        return None  # each Kt serves many entries
    of_tables = tuple(tables.kernel_for(case, name, angle, nu, size) for name in recipe.quantities)
    values, outside, rejected = evaluate(_chain(case, recipe, of_tables), inputs, threads)
    if rejected:
        return None
    if outside:
        shipped.check_coverage(case, "fitted", angle, nu)
    return Measured([values], shipped.range_warnings("fitted", outside, np.size(values)))
