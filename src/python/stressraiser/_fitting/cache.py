"""The last few fits, for arrays that are asked about again. It saves time, and never changes a result."""

import threading
import zlib
from collections.abc import Hashable, Mapping, Sequence
from typing import Any, Generic, NamedTuple, TypeVar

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


class _Entry(NamedTuple, Generic[Fit]):
    fit: Fit
    snapshot: Hashable | None
    marks: dict[tuple[float, ...], int]


class FitCache(Generic[Fit]):
    """A user's function can change between two calls: through a global, a closure or a file.

    So a fit is given back only if all that the function can read is known to be the same, or else if every preview
    that went into the fit is. It would then be made just so again.
    """

    def __init__(self, capacity: int) -> None:
        self._capacity, self._lock = capacity, threading.Lock()
        self._entries: dict[Hashable, _Entry[Fit]] = {}

    def get(self, measure: Measure, key: Hashable, snapshot: Hashable | None) -> Fit | None:
        with self._lock:
            entry = self._entries.get((measure, key))
        if entry is None:
            return None
        if snapshot is not None and snapshot == entry.snapshot:
            return entry.fit
        is_same = all(_mark(measure.preview(inputs)) == mark for inputs, mark in entry.marks.items())
        return entry.fit if is_same else None

    def put(self, measure: Measure, key: Hashable, snapshot: Hashable | None, fit: Fit, previews: _Previews) -> None:
        entry = _Entry(fit, snapshot, {inputs: _mark(preview) for inputs, preview in previews.items()})
        with self._lock:
            self._entries[measure, key] = entry
            if len(self._entries) > self._capacity:
                del self._entries[next(iter(self._entries))]
