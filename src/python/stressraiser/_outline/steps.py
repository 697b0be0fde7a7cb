"""The outline of a shaft, from the length and the diameter of each of its steps."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from .._base.checks import check_number
from .._base.errors import GeometryError
from .curves import Loop, cross
from .rounding import rounded
from .segments import MOST_SEGMENTS
from .turning import through


class _Step(NamedTuple):
    first: float  # x
    last: float
    left: float  # the outer radius there
    right: float


def stepped_outline(
    steps: Iterable[Sequence[float]], radius: float | Sequence[float], bore: float | Sequence[float], chamfer: float
) -> Loop:
    read = _read_steps(steps)
    bores = [own / 2 for own in _for_each("bore", bore, (len(read),))]
    radii = _for_each("radius", radius, (len(read), len(read) - 1))
    (chamfer,) = _for_each("chamfer", check_number("chamfer", chamfer), (1,))
    for k, (step, inner) in enumerate(zip(read, bores, strict=True)):
        walls = [step.left, step.right, *(own.right for own in read[:k][-1:]), *(own.left for own in read[k + 1 :][:1])]
        if inner >= min(walls):
            raise GeometryError(
                f"the bore of {2 * inner:g} leaves no wall at the step from x = {step.first:g} to {step.last:g}",
                "bore",
                index=k,
            )

    outer = [complex(x, y) for step in read for x, y in ((step.first, step.left), (step.last, step.right))]
    if chamfer:
        ends = (read[0], read[0].left - bores[0]), (read[-1], read[-1].right - bores[-1])
        if any(chamfer >= min(wall, (step.last - step.first) / 2) for step, wall in ends):
            raise GeometryError(f"a chamfer of {chamfer:g} does not fit on the steps at the ends", "chamfer", chamfer)
        outer = _chamfered(_chamfered(outer, chamfer)[::-1], chamfer)[::-1]
    inside = [complex(x, inner) for step, inner in zip(read, bores, strict=True) for x in (step.first, step.last)]
    corners = _without_straight_corners([*inside, *outer[::-1]])

    fillets = {}
    for k, (step, after) in enumerate(zip(read, read[1:], strict=False)):
        # With a radius for each step, a fillet has that of the step that it is cut on.
        is_each = len(radii) == len(read)
        is_on_next = (after.left, after.right) < (step.right, step.left)
        fillets[complex(step.last, min(step.right, after.left))] = radii[k + 1 if is_each and is_on_next else k]
        is_on_next = bores[k + 1] > bores[k]
        fillets[complex(step.last, max(bores[k : k + 2]))] = radii[k + 1 if is_each and is_on_next else k]
    given = {corner: own for corner, own in fillets.items() if own}
    return rounded(through([*corners, corners[0]]), given, True, "radius")


def _read_steps(steps: Iterable[Sequence[float]]) -> list[_Step]:
    if not isinstance(steps, Iterable) or isinstance(steps, str):
        raise TypeError(f"the steps must be a list of pairs (length, diameter), not {steps!r}")
    read, x = list[_Step](), 0.0
    for k, step in enumerate(steps):
        where = f"the step from x = {x:g}"
        if k >= MOST_SEGMENTS // 3:
            raise GeometryError(f"there are more steps than the limit of {MOST_SEGMENTS // 3}", "steps")
        if isinstance(step, str) or not hasattr(step, "__len__") or len(step) not in (2, 3):
            raise GeometryError(
                f"{where} must be (length, diameter), or (length, left diameter, right diameter), not {step!r}",
                "steps",
                index=k,
            )
        length = check_number(f"the length of {where}", step[0], 0)
        left, right = (check_number(f"the diameter of {where}", own, 0) for own in (step[1], step[-1]))
        read.append(_Step(x, x := x + length, left / 2, right / 2))
    if not read:
        raise GeometryError("a shaft needs at least one step", "steps")
    return read


def _for_each(name: str, given: float | Sequence[float], counts: tuple[int, ...]) -> list[float]:
    is_list = isinstance(given, Iterable) and not isinstance(given, str) and getattr(given, "ndim", 1) > 0
    values = [check_number(name, own) for own in (given if is_list else [given] * counts[0])]  # type: ignore[union-attr]
    if len(values) not in counts:
        wanted = f"{counts[0]} (one a step)" + "".join(f" or {count} (one between each two)" for count in counts[1:])
        raise GeometryError(f"{name} must be one number or a list of {wanted}, not of {len(values)}", name)
    if min(values, default=0) < 0:
        raise GeometryError(f"{name} must not be negative, but is {min(values):g}", name, min(values))
    return values


def _chamfered(surface: list[complex], chamfer: float) -> list[complex]:
    """At its start."""
    along = surface[1] - surface[0]
    return [surface[0] - 1j * chamfer, surface[0] + along * chamfer / abs(along.real), *surface[1:]]


def _without_straight_corners(points: list[complex]) -> list[complex]:
    points = list(dict.fromkeys(points))
    edges = [point - points[k - 1] for k, point in enumerate(points)]
    after = [*edges[1:], edges[0]]
    return [
        p
        for p, one, other in zip(points, edges, after, strict=True)
        if abs(cross(one, other)) > 1e-12 * abs(one * other)
    ]
