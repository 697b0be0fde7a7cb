"""The last few fits, for arrays that are asked about again. It saves time, and never changes a result."""

import threading
import zlib
from collections.abc import Hashable, Mapping, Sequence
from typing import Any, Generic, TypeVar

import numpy as np

from .sampler import Measure, Preview

Fit = TypeVar("Fit")
_Previews = Mapping[tuple[float, ...], Preview]


def checksums(columns: Sequence[Any]) -> Hashable:
    """Of every entry, since one odd row among a million changes what must be fitted."""
    arrays = map(np.asarray, columns)
    return tuple((array.shape, array.dtype.str, zlib.crc32(np.ascontiguousarray(array).data)) for array in arrays)


def _mark(preview: Preview) -> int:
    return hash((preview.layout, preview.numbers.tobytes()))


class FitCache(Generic[Fit]):
    """A user's function can change in ways that nothing shows: through a global, a closure or a file.

    So a fit is given back only if every preview that went into it is still the same. It would be made just so again.
    """

    def __init__(self, capacity: int) -> None:
        self._capacity, self._lock = capacity, threading.Lock()
        self._entries: dict[Hashable, tuple[Fit, dict[tuple[float, ...], int]]] = {}

    def get(self, measure: Measure, key: Hashable) -> Fit | None:
        with self._lock:
            fit, marks = self._entries.get((measure, key), (None, {}))
        return fit if all(_mark(measure.preview(inputs)) == mark for inputs, mark in marks.items()) else None

    def put(self, measure: Measure, key: Hashable, fit: Fit, previews: _Previews) -> None:
        marks = {inputs: _mark(preview) for inputs, preview in previews.items()}
        with self._lock:
            self._entries[measure, key] = fit, marks
            if len(self._entries) > self._capacity:
                del self._entries[next(iter(self._entries))]
