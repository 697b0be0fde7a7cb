"""What to change at a place that misses its safety factor. Every proposal is solved anew."""

import functools
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, NamedTuple

from .._base.errors import collecting_warnings
from .._base.names import public
from .._outline.curves import as_curves
from .._outline.standards import UNDERCUTS
from .._outline.turning import thickened, with_radius
from .._shapes.custom import as_shape
from .fittings import Fitting, ReliefGroove
from .machining import Feature, blank_of, redrawn
from .part import Inputs

if TYPE_CHECKING:
    from .verdict import Judged, Scene

MOST_PLACES = 12
_RADII = 1, 1.2, 1.6, 2, 2.5, 3, 4, 5, 6, 8  # in each decade, as in DIN 250
_MOST_GROWTH = 2.5  # of a diameter or a thickness


@public
@dataclass(frozen=True)
class Change:
    """One way to bring a place to the required safety factor, with all else as it is."""

    place: str
    size: str
    """"radius", "diameter" or, in a plate, "thickness"."""
    old: float
    new: float
    safety: float
    """Of that place, solved with the new size."""
    part_safety: float
    """Of the whole part then, which another place may set."""
    remark: str
    """What changes with it."""


class _Proposal(NamedTuple):
    value: float
    inputs: Inputs
    remark: str = ""


_Propose = Callable[[], _Proposal]


def changes_for(scene: "Scene", required: float) -> tuple[Change, ...]:
    missing = [own for own in scene.places if own.verdict.safety < required][:MOST_PLACES]
    found = []
    for judged in missing:
        for size, old, proposals, guess in _Designer(scene, judged).options(required):
            attempt = functools.partial(_tried, scene, judged, size, old)
            if change := _least(proposals, attempt, required, guess):
                found.append(change)
    return tuple(found)


def _tried(scene: "Scene", judged: "Judged", size: str, old: float, propose: _Propose) -> Change | None:
    """None if the part cannot be made so."""
    try:
        with collecting_warnings():  # the part as it stands has given them
            proposal = propose()
            verdict = scene.again(proposal.inputs)
    except ValueError:
        return None
    assert verdict._scene
    if judged.raiser is None:
        same = verdict._scene.plain
    else:
        alike = [own for own in verdict._scene.places if own.raiser and own.raiser.kind == judged.raiser.kind]
        same = min(alike, key=lambda own: abs(own.place.x - judged.place.x), default=verdict._scene.plain)
    return Change(judged.verdict.name, size, old, proposal.value, same.verdict.safety, verdict.safety, proposal.remark)


def _least(
    proposals: Sequence[_Propose], attempt: Callable[[_Propose], Change | None], required: float, guess: int
) -> Change | None:
    """The first that meets it. The search gallops from the guess, and takes safety to rise along them."""
    best, left, stride = None, list(proposals), 1
    while left:
        k = min(max(guess, 0), len(left) - 1)
        if (change := attempt(left[k])) is None:
            del left[k]
        elif change.safety >= required:
            best, left, guess, stride = change, left[:k], max(k - stride, k // 2), 2 * stride
        else:
            left, stride = left[k + 1 :], 2 * stride
            guess = min(stride // 2 - 1, len(left) // 2)
    return best


def _round_sizes(old: float) -> list[float]:
    """From 1.01 to 2.5 times the old one, in steps of 1 to 5 %."""
    step = 10 ** math.floor(math.log10(old / 10))
    step /= 2 if old / step < 20 else 1
    return [round(k * step, 12) for k in range(math.floor(1.01 * old / step) + 1, int(_MOST_GROWTH * old / step))]


class _Designer:
    def __init__(self, scene: "Scene", judged: "Judged") -> None:
        self.judged, self.place, self.is_round = judged, judged.place, scene.part.is_round
        shape, features = blank_of(scene.part.inputs.shape, scene.part.inputs.features)
        self.inputs = scene.part.inputs._replace(shape=shape, features=features)
        self.blank = as_shape(shape, "changes").profile()
        self.outline = as_curves(self.blank._rows())[0]

    def options(self, required: float) -> Iterator[tuple[str, float, list[_Propose], int]]:
        """The size, its value, the proposals in rising order, and the likeliest of them."""
        lack = required / max(self.judged.verdict.safety, 1e-3)
        if not self.is_round:
            old = self.inputs.thickness or 1.0
            sizes = _round_sizes(old)
            proposals: list[_Propose] = [functools.partial(self._with_thickness, size) for size in sizes]
            yield "thickness", old, proposals, sum(size < lack * old for size in sizes)
            return
        radius = self.judged.verdict.radius
        if radii := self._undercuts() or self._fillets(radius):
            yield "radius", round(radius, 9), radii, len(radii)
        old = round(self.place.seat_diameter, 9)
        sizes = _round_sizes(old)
        proposals = [functools.partial(self._with_diameter, old, size) for size in sizes]
        yield "diameter", old, proposals, sum(size < lack ** (1 / 3) * old for size in sizes)

    def _with_thickness(self, thickness: float) -> _Proposal:
        return _Proposal(thickness, self.inputs._replace(thickness=thickness))

    def _fillets(self, old: float) -> list[_Propose]:
        """No larger than the shoulder is high, so that some of its face is left."""
        if self.place.name != "shoulder" or not self.place.walls:
            return []
        decades = range(math.floor(math.log10(old)), math.ceil(math.log10(self.place.walls[0].height)) + 1)
        radii = [round(radius * 10.0**power, 12) for power in decades for radius in _RADII]
        room = self.place.walls[0].height * (1 + 1e-9)
        return [functools.partial(self._with_fillet, radius) for radius in radii if 1.01 * old < radius <= room]

    def _with_fillet(self, radius: float) -> _Proposal:
        peak = complex(*self.judged.verdict.position)
        fillet = min((curve for curve in self.outline if curve.turn < 0), key=lambda arc: abs(arc.at(0.5) - peak))
        shape = redrawn(self.blank, with_radius(self.outline, fillet, radius))
        return _Proposal(radius, self.inputs._replace(shape=shape))

    def _undercuts(self) -> list[_Propose]:
        """The gentler sizes of DIN 509 for this diameter."""
        grooves = [own for own in self.inputs.features if isinstance(own, ReliefGroove)]
        groove = min(grooves, key=lambda own: abs(own.x - self.place.x), default=None)
        diameter = self.place.seat_diameter
        if self.place.name != "undercut" or groove is None or abs(groove.x - self.place.x) > diameter / 4:
            return []

        def propose(radius: float, depth: float) -> _Proposal:
            new = replace(groove, size=(radius, depth))
            features = [new if own is groove else own for own in self.inputs.features]
            return _Proposal(
                radius, self.inputs._replace(features=features), f"DIN 509 {new.form} {radius:g}x{depth:g}"
            )

        old = groove._size(self.outline).radius
        sizes = (own for own in UNDERCUTS if own.radius > old and own.diameters[0] <= diameter <= own.diameters[1])
        return [functools.partial(propose, size.radius, size.depth) for size in sorted(sizes)]

    def _with_diameter(self, old: float, new: float) -> _Proposal:
        middle = sum(self.place.span) / 2
        outline, (first, last) = thickened(self.outline, middle, old / 2, (new - old) / 2)
        features = [_thickened(own, first, last, new - old) for own in self.inputs.features]
        remark = f"every diameter from x = {first:.4g} to {last:.4g} grows by {new - old:.4g}"
        return _Proposal(new, self.inputs._replace(shape=redrawn(self.blank, outline), features=features), remark)


def _thickened(feature: Feature, first: float, last: float, growth: float) -> Feature:
    if isinstance(feature, Fitting):
        return feature._thickened(growth) if first <= feature.x <= last else feature
    x, cut = feature
    sizes = dict(zip(cut._fields, cut._values, strict=True)) | {"D": cut.D + growth}
    return (x, type(cut)(**sizes)) if first <= x <= last else feature
