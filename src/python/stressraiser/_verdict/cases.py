"""The safety factor of arrays of loads and materials, block by block."""

import math
import threading

import numpy as np

from .._base import arrays
from .._base.errors import collecting_warnings, warn_all
from .._base.parallel import Workers, run_tasks
from ..fatigue._mean_stress import Floats
from .judge import Cases, Search, reliefs_of
from .loads import Loading
from .material import Material
from .part import SolvedPart
from .rule import block_of

_BLOCK = 8192  # cases, whose weights then stay in the processor's cache
_CASES_A_THREAD = 100_000


def cases_of(material: Material, loading: Loading, numbers: dict[str, Floats]) -> Cases:
    scales = {key: numbers[load.name] for key, load in loading.acting.items()}
    return Cases(scales, material._strengths(numbers), [numbers[name] for name in material._constants()])


def safety_of_cases(
    part: SolvedPart, material: Material, loading: Loading, numbers: dict[str, Floats], threads: int | None
) -> np.ndarray:
    shape = arrays.common_shape(list(numbers.values()))
    found = np.empty(math.prod(shape))
    patches, constants = part.patches(loading), [numbers[name] for name in material._constants()]
    strength = numbers["strength"] if part.has_joints else math.inf
    is_shared = all(np.ndim(number) == 0 for number in (*constants, strength))
    reliefs = reliefs_of(part, material, loading.loads, constants, strength)[..., 0] if is_shared else None
    searches = {threading.get_ident(): Search(part, material, loading, patches, reliefs)}

    def judge(first: int) -> list[Warning]:
        with collecting_warnings() as heard:
            if (thread := threading.get_ident()) not in searches:
                searches[thread] = Search(part, material, loading, patches, reliefs)
            own = {name: block_of(values, shape, first, _BLOCK) for name, values in numbers.items()}
            size = min(_BLOCK, found.size - first)
            found[first : first + size] = searches[thread].safety(cases_of(material, loading, own), size)
        return heard

    tasks = ((first, 1) for first in range(0, found.size, _BLOCK))
    workers = Workers(threads if found.size >= 2 * _CASES_A_THREAD else 1)
    with run_tasks(judge, tasks, found.size, "cases", workers) as results:
        heard = [warning for _, result in results for warning in result()]
    warn_all(heard)
    return found.reshape(shape)
