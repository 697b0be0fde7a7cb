"""A crack at the root of a notch, and its solve."""

import copyreg
import math
from collections.abc import Iterator, Sequence
from typing import Any, Self

import numpy as np

from .._base import arrays
from .._base.arrays import Values
from .._base.checks import refuse
from .._base.errors import GeometryError, RangeWarning, warn, warn_all
from .._base.sizes import Rule, field, positive
from .._outline.drawing import LOADS
from .._shapes.custom import Geometry, as_shape
from .._shapes.family import Family
from ._cracks import Bar, Crack, Elliptical, PipeCircumferential, Plate
from ._ellipse import solve_ellipse
from ._loads import Load, stress_function
from ._root import ELLIPSE_RANGE, FLAT, root_of
from ._solution import front_angles, front_series, straight_record


class AtNotch(Crack):
    """A crack at the peak of stress of any two-dimensional shape or `Profile`, normal to the surface.

    With `half_length=inf` it is a ring or a through crack, at every root that the shape's symmetry gives. It runs along
    the normal or straight across the part, whichever is worse, and its K is that of the whole energy release rate.
    Otherwise it is one semi-ellipse. The stress is the nominal one of the uncracked part. In torsion and anti-plane
    shear K is K_III.
    """

    __slots__ = ("_kind",)
    _loads = LOADS
    depth = field(0, "From the root, along the crack.")
    half_length = field(1, "Along the root.")

    def __init__(
        self, shape: Geometry, depth: Values, half_length: Values = math.inf, *, invalid: str = "raise"
    ) -> None:
        shape = as_shape(shape, "AtNotch")
        self._kind = shape._with(())
        self._set((depth, half_length, *shape._values), "nan" if shape._invalid == "nan" else invalid)

    @property
    def shape(self) -> Family:
        """The uncracked part."""
        return self._kind._with(self._values[2:])

    @property
    def _fields(self) -> tuple[str, ...]:  # type: ignore[override]
        return ("depth", "half_length", *(f"the shape's {name}" for name in self._kind._fields))

    def _with(self, values: Sequence[Values]) -> Self:
        crack = super()._with(values)
        crack._kind = self._kind
        return crack

    def _rules(self) -> Iterator[Rule]:
        yield positive("depth", self.depth)
        yield Rule(self.half_length <= 0, "half_length", "must be positive")

    def _impossible(self) -> Any:
        return super()._impossible() | self.shape._impossible()

    def _check(self) -> None:
        """The ligament depends on the load, and of many shapes it is costly, so the rest is checked when K is found."""
        super()._check()
        shape = self.shape
        if self._invalid == "raise" and all(type(size) is float and size == size for size in shape._values):
            longest, deepest = 0.0, np.max(self.depth, initial=0, where=self.depth == self.depth)
            for load in LOADS:
                try:
                    longest = max(longest, root_of(shape, load, 0.3).ligament)
                except ValueError:  # not a load for this shape
                    continue
                if deepest < longest:
                    return
            check_ligament(self.depth, longest or math.inf)

    def _check_single(self) -> None:
        super()._check_single()
        self.shape._check_single()

    def _check_load(self, load: Any) -> None:
        super()._check_load(load)
        if not callable(load):
            self._kind._with(arrays.unwrap(self._values[2:])[0])._check_load(load)

    def __reduce__(self) -> tuple[Any, ...]:
        return copyreg.__newobj__, (AtNotch,), (self._values, self._invalid, self._kind)  # type: ignore[attr-defined]

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        self._values, self._invalid, self._kind = state
        self._fits = None

    def __repr__(self) -> str:
        return f"AtNotch({self.shape!r}, depth={self.depth!r}, half_length={self.half_length!r})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, AtNotch) and self.shape == other.shape and Crack.__eq__(self, other)

    def __hash__(self) -> int:
        return hash((self.shape, self._values))


def check_ligament(depth: Any, ligament: Any) -> None:
    rule = "must be less than the ligament under the root" + (f", {ligament:.6g}" if np.ndim(ligament) == 0 else "")
    refuse(depth >= ligament * (1 - 1e-9), "depth", depth, rule, GeometryError)


def check_opens(load: Load) -> None:
    if load in ("torsion", "antiplane"):
        raise ValueError(
            f"{load!r} shears a semi-elliptical crack in modes II and III, which are not covered: use half_length=inf"
        )


def plain_bodies(depth: Any, half_length: Any, radius: Any, wall: Any) -> Iterator[tuple[Any, Elliptical]]:
    """The same semi-ellipse in the part without its notch: which entries each kind of body is for, and that body."""
    flat, solid = np.greater(radius, 1e-3 * FLAT * wall), np.greater(wall, radius / 2)
    yield flat, Plate(depth, half_length, wall, invalid="nan")
    yield solid, Bar(depth, half_length, 2 * radius, invalid="nan")
    yield ~flat & ~solid, PipeCircumferential(depth, half_length, wall, radius - wall, invalid="nan")


def wall_relief(fall: Any, slenderness: Any, phi: Any) -> Any:
    """K at a notch over K in a flat surface under the same stress: the notch's walls help to hold the crack shut.

    The power of `CrackRoot.fall` follows the exact through cracks. How it changes with half_length / depth and along
    the front follows the three-dimensional solver at a hole. tools/report_crack_tables.py measures what is left.
    """
    squared = slenderness * slenderness
    deepest, surface = 0.69 * squared / (squared + 1.5), 1.33 * slenderness / (squared + 2.56)
    return fall ** -(surface + (deepest - surface) * np.abs(np.sin(np.radians(phi))) ** 1.3)


def solve_at_notch(crack: AtNotch, load: Load, nu: float, tol: float, threads: int | None) -> Any:
    """The record of one load. A function's crack lies where tension would put it."""
    root = root_of(crack.shape, "tension" if callable(load) else load, nu)
    depth, stress = crack.depth, stress_function(crack, load, (None, None)) if callable(load) else None
    check_ligament(depth, root.ligament)
    if root.solution and stress is None:
        warn_all(root.solution._warnings())
    if crack.half_length == math.inf:
        path = root.site
        if stress is None or len(root.paths) > 1:
            found = [path.intensity(depth, nu, tol) for path in root.paths]
            value, error = max(found)
            path = root.paths[found.index((value, error))]
        if stress is not None:
            value, error = path.under_stress(depth, nu, tol, lambda y: stress(0 * y, y))
        return straight_record(depth, value, 0.0, error)

    check_opens(load)
    body = next(body for fits, body in plain_bodies(depth, crack.half_length, *root.section) if fits)._single("")
    if stress is None:
        along_path = np.polynomial.Chebyshev.interpolate(root.opening_stress, 47, (0, depth))
        curvature = body._body().curvature

        def stress(x: Any, y: Any) -> Any:
            from_axis = np.hypot(curvature * x, 1 - curvature * y)  # over the radius
            below = (2 * y - curvature * (x * x + y * y)) / (1 + from_axis)
            return along_path(below) * ((1 - curvature * y) / from_axis if load == "bending" else 1)

    if depth > root.deepest_ellipse:
        warn(f"the crack is outside the checked range of a semi-ellipse at a notch: {ELLIPSE_RANGE}", RangeWarning)
    has_floor = not callable(load) and not isinstance(body, Plate)  # see `_magnified` in _notch_fits.py
    stresses = [stress, stress_function(body, load, (None, None))] if has_floor else [stress]
    records = solve_ellipse(body, stresses, nu, tol, threads)
    start, (weights, *plain) = records[0, 4], np.polynomial.chebyshev.chebval(front_angles(-1, 1), records[:, 5:].T)
    weights *= wall_relief(root.fall(depth), crack.half_length / depth, front_angles(start, 180 - start))
    if has_floor:
        weights = np.maximum(weights, root.plain_stress * plain[0])
    return np.append(records[:, :5].max(axis=0), front_series(weights))
