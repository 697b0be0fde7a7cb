"""The last few fits, for arrays that are asked about again. It saves time, and never changes a result."""

import threading
from collections.abc import Hashable
from typing import Generic, TypeVar

Fit = TypeVar("Fit")


class FitCache(Generic[Fit]):
    """A key must hold everything that its fit depends on."""

    def __init__(self, capacity: int) -> None:
        self._capacity, self._lock = capacity, threading.Lock()
        self._fits: dict[Hashable, Fit] = {}

    def get(self, key: Hashable) -> Fit | None:
        with self._lock:
            return self._fits.get(key)

    def put(self, key: Hashable, fit: Fit) -> None:
        with self._lock:
            self._fits[key] = fit
            if len(self._fits) > self._capacity:
                del self._fits[next(iter(self._fits))]
