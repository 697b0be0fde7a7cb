"""The readings of growth tests as plain arrays, matched by their labels: specimens down, and readings across."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from .._base import arrays
from ..crack._cracks import Crack


def lined_up(crack: Crack, cycles: Any, of_specimens: Mapping[str, Any]) -> tuple[Crack, Any, list[Any]]:
    """The crack, its cycles, and the values that each specimen has one of."""
    named = {"cycles": cycles, **dict(zip(crack._fields, crack._values, strict=True)), **of_specimens}
    named = _without_xarray({name: arrays.without_units(name, value) for name, value in named.items()})
    growing = ("cycles", *crack._fields[: crack._own_sizes])
    frame = next((value for value in named.values() if _has_labels(value, 2)), None)
    # The first to have labels along an axis gives that axis its order.
    orders = {} if frame is None else {"specimens": frame.index, "readings": frame.columns}
    has_specimens = any(np.ndim(named[name]) == 2 for name in growing)

    def in_order(name: str, labels: Any, axis: str) -> Any:
        return _positions(name, labels, orders.setdefault(axis, labels), axis)

    plain: dict[str, Any] = {}
    for name, value in named.items():
        plain[name] = value if isinstance(value, float) else arrays.plain_floats(name, value)
        if _has_labels(value, 2):
            rows, columns = in_order(name, value.index, "specimens"), in_order(name, value.columns, "readings")
            plain[name] = plain[name][rows][:, columns]
        elif _has_labels(value, 1) and name in of_specimens:
            plain[name] = plain[name][in_order(name, value.index, "specimens")]
        elif _has_labels(value, 1) and name not in growing and has_specimens and not _names_readings(value, orders):
            plain[name] = plain[name][in_order(name, value.index, "specimens"), None]
        elif _has_labels(value, 1):
            plain[name] = plain[name][in_order(name, value.index, "readings")]
    return crack._with([plain[name] for name in crack._fields]), plain["cycles"], [plain[name] for name in of_specimens]


def _has_labels(value: Any, axes: int) -> bool:
    return hasattr(value, "reindex_like") and value.ndim == axes


def _names_readings(series: Any, orders: Mapping[str, Any]) -> bool:
    """Whether a size of the body is labelled as the readings are, and not as the specimens."""
    labels = set(series.index)
    return labels == set(orders.get("readings", ())) and labels != set(orders.get("specimens", ()))


def _without_xarray(named: dict[str, Any]) -> dict[str, Any]:
    """pandas in its place. The first array with two dimensions says which is which."""
    labelled = {name: value for name, value in named.items() if hasattr(value, "dims")}
    dims = next((value.dims for value in labelled.values() if value.ndim == 2), ())
    return named | {
        name: (value.transpose(*dims) if value.ndim == 2 else value).to_pandas() for name, value in labelled.items()
    }


def _positions(name: str, labels: Any, order: Any, axis: str) -> Any:
    """Labels that only count from 0 say nothing against others that share none of them."""
    if labels.equals(order):
        return slice(None)
    if len(labels) == len(order) and labels.is_unique and order.is_unique:
        places = labels.get_indexer(order)
        if (places >= 0).all():
            return places
        if (places < 0).all() and any(list(own) == list(range(len(own))) for own in (labels, order)):
            return slice(None)
    raise ValueError(f"the labels of {name} differ from those of the {axis}: align them first")
