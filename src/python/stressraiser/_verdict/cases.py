"""The safety factor of arrays of loads and materials, block by block."""

import math
import threading

import numpy as np

from .._base import arrays
from .._base.arrays import Values
from .._base.checks import refuse
from .._base.errors import collecting_warnings, warn_all
from .._base.parallel import Workers, run_tasks
from ..fatigue._mean_stress import Floats
from .judge import Cases, Search, reliefs_of
from .loads import Load, Loading
from .material import Material
from .part import SolvedPart

_BLOCK = 8192  # cases, whose weights then stay in the processor's cache
_CASES_A_THREAD = 100_000


def safety(
    part: SolvedPart, material: Material, amplitude: dict[str, Load], mean: dict[str, Load], threads: int | None
) -> Values:
    loads = {load.name: load.scale for load in (*amplitude.values(), *mean.values())}
    if not loads:
        raise ValueError("there is no load: give a force, a moment or a torque, as an amplitude or a mean")
    loading = Loading(amplitude, mean)
    for load in loading.loads:
        part.shape._check_load(load)
    named = loads | material._numbers() | material._constants()
    _check_broadcast(named)

    def on_arrays(*plain: Floats) -> np.ndarray:
        numbers = dict(zip(named, plain, strict=True))
        for name in loads:
            if not math.isfinite(np.sum(numbers[name], dtype=float)):
                refuse(~np.isfinite(numbers[name]), name, numbers[name], "must be finite")
        return _on_arrays(part, material, loading, numbers, threads)

    return arrays.apply(on_arrays, *named.values())


def _check_broadcast(named: dict[str, Values]) -> None:
    """Labelled arrays are matched by their labels instead."""
    shapes = {
        name: value.shape for name, value in named.items() if isinstance(value, np.ndarray) or hasattr(value, "iloc")
    }
    try:
        np.broadcast_shapes(*shapes.values())
    except ValueError:
        listed = ", ".join(f"{name} has the shape {shape}" for name, shape in shapes.items())
        raise ValueError(f"the arrays do not broadcast together: {listed}") from None


def cases_of(material: Material, loading: Loading, numbers: dict[str, Floats]) -> Cases:
    scales = {key: numbers[load.name] for key, load in loading.acting.items()}
    return Cases(scales, material._strengths(numbers), [numbers[name] for name in material._constants()])


def _block(values: Floats, shape: tuple[int, ...], first: int) -> Floats:
    if isinstance(values, float):
        return values
    whole = np.broadcast_to(values, shape)
    flat = whole.reshape(-1) if whole.ndim == 1 or whole.flags.c_contiguous else whole.flat
    return np.asarray(flat[first : first + _BLOCK], dtype=float)


def _on_arrays(
    part: SolvedPart, material: Material, loading: Loading, numbers: dict[str, Floats], threads: int | None
) -> np.ndarray:
    shape = arrays.common_shape(list(numbers.values()))
    found = np.full(math.prod(shape), np.inf)
    if not loading.acting:
        return found.reshape(shape)
    patches, constants = part.patches(loading), [numbers[name] for name in material._constants()]
    is_shared = all(np.ndim(constant) == 0 for constant in constants)
    reliefs = reliefs_of(part, material, loading.loads, constants)[..., 0] if is_shared else None
    searches = {threading.get_ident(): Search(part, material, loading, patches, reliefs)}

    def judge(first: int) -> list[Warning]:
        with collecting_warnings() as heard:
            if (thread := threading.get_ident()) not in searches:
                searches[thread] = Search(part, material, loading, patches, reliefs)
            own = {name: _block(values, shape, first) for name, values in numbers.items()}
            size = min(_BLOCK, found.size - first)
            found[first : first + size] = searches[thread].safety(cases_of(material, loading, own), size)
        return heard

    tasks = ((first, 1) for first in range(0, found.size, _BLOCK))
    workers = Workers(threads if found.size >= 2 * _CASES_A_THREAD else 1)
    with run_tasks(judge, tasks, found.size, "cases", workers) as results:
        heard = [warning for _, result in results for warning in result()]
    warn_all(heard)
    return found.reshape(shape)
