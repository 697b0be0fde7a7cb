"""Every point of the surface under its loads, as the kernels in src/cpp/damage take them."""

from typing import Self

import numpy as np
from numpy.typing import NDArray

from ... import _core
from ..._base.arrays import Floats
from ..loads import AMPLITUDE, LOADS
from ..material import Material
from ..part import SolvedPart
from ..points import BENDING, SIDEWAYS, Points, equivalent
from .service import Patterns

_MOST_FACTORS = 50_000_000


class Sites:
    """Those with the same notch and size factor share an S-N curve."""

    def __init__(self, points: Points, factors: Floats, sizes: Floats, turns: bool) -> None:
        """`factors` is [site, pattern, amplitude or mean, load]. If it `turns`, every plane of bending is searched."""
        self.points, self.factors, self.sizes, self.turns = points, factors, sizes, turns
        keys = np.column_stack([points.reliefs, sizes])
        _, first, curves = np.unique(_as_rows(keys), return_index=True, return_inverse=True)
        self.curves = curves.ravel()
        self.curve_reliefs, self.curve_sizes = points.reliefs[first], sizes[first]
        self.compiled = _core.Sites(points.stresses, factors, self.curves.tolist(), turns)

        unit = equivalent(points.stresses)
        unit[:, BENDING] = np.maximum(unit[:, BENDING], unit[:, SIDEWAYS])
        highest = np.zeros((len(first), *factors.shape[1:]))
        np.maximum.at(highest, self.curves, np.abs(factors) * unit[:, None, None, : len(LOADS)])
        # [curve, pattern, load]: the highest stress of a unit amplitude, and of that or a unit mean
        self.curve_stresses, self.curve_peak_stresses = highest[:, :, AMPLITUDE], highest.max(axis=2)

    @classmethod
    def of(cls, part: SolvedPart, loading: Patterns, material: Material) -> Self:
        outline, *spanned = part.patches(loading)
        points, factors = [outline.points], [outline.factors]
        for patch in spanned:
            count, stations = len(patch.points.places), len(patch.stations)
            if count * patch.stations.size > _MOST_FACTORS:
                raise ValueError("too many blocks have diagrams of their own for a part with keyways or holes")
            points.append(patch.points.subset(np.repeat(np.arange(count), stations)))
            factors.append(np.tile(patch.stations, (count, 1, 1)))
        # A cut's points lie in space.
        whole = Points.joined([own._replace(places=_in_space(own.places)) for own in points])
        loads, sizes = np.concatenate(factors), material._size_factors(whole.diameters)

        # A plain stretch has many points, all alike.
        columns = whole.stresses, loads, whole.reliefs, whole.raisers, sizes
        rows = _as_rows(np.hstack([own.reshape(len(loads), -1) for own in columns]))
        kept = np.sort(np.unique(rows, return_index=True)[1])
        turns = part.is_round and "bending" in loading.loads
        return cls(whole.subset(kept), loads[kept].reshape(len(kept), -1, 2, len(LOADS)), sizes[kept], turns)

    def position(self, site: int) -> tuple[float, ...]:
        return tuple(value for value in self.points.places[site].tolist() if not np.isnan(value))

    def subset(self, chosen: NDArray[np.intp]) -> _core.Sites:
        """They keep the numbers of their curves."""
        return _core.Sites(self.points.stresses[chosen], self.factors[chosen], self.curves[chosen].tolist(), self.turns)


def _in_space(places: Floats) -> Floats:
    return np.pad(places, [(0, 0), (0, 3 - places.shape[1])], constant_values=np.nan)


def _as_rows(table: Floats) -> np.ndarray:
    """Each row as one item of bytes, which sorts far faster than its numbers."""
    return np.ascontiguousarray(table).view(f"V{table.itemsize * table.shape[1]}").ravel()
