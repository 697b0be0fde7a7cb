"""The result of `Analysis.damage`."""

import math
import os
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ..._base import arrays
from ..._base.arrays import Values
from ..._base.caching import computed_once
from ..._base.checks import refuse
from ..._base.errors import collecting_warnings, warn_all
from ..._base.names import public
from ..._base.pictures import axes
from ..loads import Loads
from ..material import Material
from ..part import SolvedPart
from ..points import PLAIN
from ..rule import check_broadcast
from . import plot, report
from .curves import Curves, check_method
from .search import SITE, Worst
from .service import Service, read_scales
from .study import CountedCycles, Study
from .total_life import TotalLife, total_life

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from ...growth import Law

MOST_CASES = 10_000_000


class PlaceDamage(NamedTuple):
    """The worst point of one notch or feature, or of the rest of the surface."""

    name: str
    position: tuple[float, ...]
    total: float
    kf: float
    """Under several loads, their mean by each one's share of the alternating stress."""
    slope: float
    """Of its S-N line; by strain, of the elastic line."""


class Single(NamedTuple):
    """What the particulars of one case come from."""

    study: Study
    numbers: dict[str, float]
    curves: Curves
    worst: Worst


@public
@dataclass(frozen=True, eq=False)
class Damage:
    """Miner's sum at the worst point and plane. For arrays of cases, `total`, `repeats` and `position` hold arrays."""

    total: Values
    """Of one pass of the loads, which repeat. It is over 1 if a nominal stress goes past the strength."""
    position: tuple[Values, ...]
    """Of the worst point: x, and then the radius or y. At a keyway or a cross hole, one case has x, y and z."""
    _single: Single | None = field(default=None, repr=False)

    @property
    def repeats(self) -> Values:
        """The passes until a crack: 1 / total."""
        with np.errstate(divide="ignore", over="ignore"):
            repeats = np.divide(1.0, self.total)
        return float(repeats) if isinstance(self.total, float) else repeats

    @property
    def _case(self) -> Single:
        if self._single is None:
            raise ValueError("this needs the damage of one case, as it was found: not of arrays, and not a stored one")
        return self._single

    @computed_once
    def cycles(self) -> CountedCycles:
        """Arrays of the `count`, `amplitude`, `mean`, `strain`, `damage`, `start` and `end` of each cycle or block.

        They are those of the worst plane. `start` and `end` are indices of the history, or both that of the block. By
        strain, the stresses are those after yielding.
        """
        study, numbers, curves, worst = self._case
        return study.cycles(numbers, curves, worst.spot)

    @computed_once
    def places(self) -> tuple[PlaceDamage, ...]:
        """The `name`, `position`, `total`, `kf` and `slope` of each notch and of the plain surface, worst first."""
        study, numbers, curves, worst = self._case
        found, points = [], study.sites.points
        # The stress that runs on beside a notch is that notch's.
        owners = np.where(points.raisers == PLAIN, points.reliefs.max(axis=1), points.raisers)
        for place in (*study.part.places, None):
            among = np.flatnonzero(np.isin(owners, place.raisers if place else PLAIN))
            if not among.size:
                continue
            own = worst if worst.spot[SITE] in among else study.worst(numbers, curves, among)
            site = int(own.spot[SITE])
            position, curve = study.sites.position(site), study.sites.curves[site]
            name, x = (place.name, place.x) if place else ("plain section", position[0])
            shown = min(own.damage, worst.damage), float(curves.kf[curve]), float(curves.slope[curve])
            found.append((own is not worst, PlaceDamage(f"{name} at x = {round(x, 6) + 0.0:.4g}", position, *shown)))
        return tuple(place for _, place in sorted(found, key=lambda own: (own[0], -own[1].total)))

    def total_life(self, law: "Law", depth: float, half_length: float = math.inf, **options: Values) -> TotalLife:
        """The passes of the loads to a crack of this size at the worst notch, and then for its growth by the `law`.

        It gives `initiation`, `growth`, their `total`, and the `crack` as `growth.grow` returns it. The `options` are
        that function's, such as `toughness` and `length_unit`.
        """
        return total_life(self, law, depth, half_length, options)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the damage of each place along the part, and return the matplotlib axes."""
        return plot.along_part(self, axes(ax))

    def plot_cycles(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the shares of the damage and of the cycles against their amplitude."""
        return plot.by_amplitude(self, axes(ax))

    def report(self, path: str | os.PathLike[str], *, title: str = "", required: float | None = None) -> None:
        """Write one self-contained HTML page. `required` is the number of passes that the part is to last."""
        report.write_report(self, path, title, required, {})

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"_single": None}  # the solves cannot be stored


def damage_of(
    part: SolvedPart, material: Material, service: Service, method: str, scale: Loads | Values, kp: Values
) -> Damage:
    check_method(part, material, service, method, kp is not None)
    kp = math.inf if kp is None else arrays.as_values("kp", kp)
    refuse(arrays.plain_floats("kp", kp) < 1, "kp", kp, "must be at least 1")
    named = material._numbers() | material._constants() | material._life_numbers()
    named |= service.numbers | read_scales(scale) | {"kp": kp}
    check_broadcast(named)
    plain, wrap = arrays.unwrap(list(named.values()))
    shape = arrays.common_shape(plain)
    if math.prod(shape) > MOST_CASES:
        raise ValueError(f"there are {math.prod(shape):,} cases, over the limit of {MOST_CASES:,}")
    study = Study(part, material, service, method)

    found, single = np.full((3, *shape), np.nan), None
    columns = [np.broadcast_to(values, shape) for values in plain]
    with collecting_warnings() as heard:
        for index in np.ndindex(shape):
            numbers = {name: float(values[index]) for name, values in zip(named, columns, strict=True)}
            if any(map(math.isnan, numbers.values())):
                continue
            curves = study.curves(numbers)
            single = Single(study, numbers, curves, study.worst(numbers, curves))
            study.warn_of_overload(*single[1:])
            study.warn_of_swings(*single[1:])
            found[:, *index] = study.total(*single[1:]), *study.sites.position(int(single.worst.spot[SITE]))[:2]
    warn_all(heard)
    if single and not shape:
        return Damage(float(found[0]), study.sites.position(int(single.worst.spot[SITE])), single)
    return Damage(wrap(found[0]), (wrap(found[1]), wrap(found[2])))
