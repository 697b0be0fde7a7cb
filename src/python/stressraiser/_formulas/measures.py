"""What is solved for, or read off the outline, at each row of sizes. See _fitting/sampler.py."""

import contextlib
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import _core
from .._base.errors import GeometryError, InputError
from .._fitting.piece import RIVALRY
from .._fitting.sampler import Preview, Quantity, Reading
from .._outline.drawing import Drawing
from .._outline.faces import Solid
from .._shapes.family import Family
from .._solver.ends import NOTICEABLE, disturbance, review_ends
from .._solver.field import GRADIENT, NOTCH, RADIUS, VALUE
from .._solver.model import Model
from .._solver.solid import solve_solid
from .._solver.solid_field import Peak, SolidField

KT = Quantity("Kt", base=1.0)
STRESS_GRADIENT = Quantity("the stress gradient", 3.0)  # the solver gives it less exactly, and Kf depends on it less
PEAK_RADIUS = Quantity("the radius at the peak")
# A peak on a flat surface has neither a radius nor, in tension, a gradient. These stand in, over the part's size.
_LEAST_GRADIENT, _LARGEST_RADIUS = 1e-9, 1e9
_LEAST_PEAK = 0.05  # of the highest: a lower one is never a rival
SOLID_LENIENCE = 6  # a solve in three dimensions is costly, so it takes a larger share of a formula's tolerance


@dataclass(frozen=True)
class OfShape:
    """A row holds the shape's sizes, and then whatever else the measure needs."""

    empty: Family  # a shape without its sizes
    load: str
    may_be_cached = True

    @property
    def previewed(self) -> int:
        return len(self.empty._fields) if self.empty._is_users_function else 0

    def shape_at(self, row: Sequence[float]) -> Family:
        return self.empty._with(row[: len(self.empty._fields)])

    @contextlib.contextmanager
    def naming(self, row: Sequence[float]) -> Iterator[None]:
        """Puts the sizes into an error."""
        try:
            yield
        except RuntimeError as error:
            raise RuntimeError(f"{self.shape_at(row)!r}: {error}") from error.__cause__
        except ValueError as error:
            if isinstance(error, InputError) and error.row is not None:  # it names its shape already
                raise
            kind = GeometryError if isinstance(error, GeometryError) else InputError
            named = kind(f"{self.shape_at(row)!r}: {error}")
            named.row = tuple(row)
            raise named from error.__cause__

    def review(self, row: Sequence[float]) -> list[Warning]:
        return []

    def snapshot(self) -> Hashable | None:
        return self.empty._snapshot()

    def preview(self, inputs: Sequence[float]) -> Preview:
        try:
            drawing = self.shape_at(inputs)._drawing()
        except InputError:  # it is raised again if that row is ever read
            return Preview(None, np.empty(0), 1.0)
        return Preview(drawing.layout(), drawing.lengths(), drawing.least_radius())

    def is_void(self, row: Sequence[float]) -> bool:
        return self.empty._invalid == "nan" and bool(np.any(self.shape_at(row)._impossible()))


@dataclass(frozen=True)
class AtPeaks(OfShape):
    """Quantities at the peak of each notch. nu follows the sizes in a row."""

    others: tuple[Quantity, ...] = ()

    @property
    def quantities(self) -> tuple[Quantity, ...]:
        return KT, *self.others

    def read(self, row: Sequence[float], tol: float) -> Reading:
        reader: Any = {2: self._read_outline, 3: self._read_solid}[self.empty._dimensions]
        with self.naming(row):
            return reader(self.shape_at(row)._form(), row, row[len(self.empty._fields)], tol)

    def _read_outline(self, drawing: Drawing, row: Sequence[float], nu: float, tol: float) -> Reading:
        model = Model(drawing, self.load)
        result = self.solve(model, nu, tol)
        notches = result.notches()
        notches = notches[notches[:, VALUE] > _LEAST_PEAK * notches[0, VALUE]]
        values = [notches[:, VALUE], *(self.other(quantity, model, result, notches, row) for quantity in self.others)]
        error, doubt = result.error + model.model_error(nu), disturbance(model, result)
        branches = tuple(map(int, notches[:, NOTCH]))
        return Reading(branches, np.transpose(values), error, doubt if doubt > NOTICEABLE else 0.0)

    def _read_solid(self, solid: Solid, row: Sequence[float], nu: float, tol: float) -> Reading:
        (field,) = solve_solid("it", solid, [self.load], nu, SOLID_LENIENCE * tol, 1, RIVALRY)
        values = [
            [peak.value, *(self.other_in_solid(quantity, field, peak, row) for quantity in self.others)]
            for peak in field.peaks.values()
        ]
        return Reading(tuple(field.peaks), np.array(values), field.error)

    def other_in_solid(self, quantity: Quantity, field: SolidField, peak: Peak, row: Sequence[float]) -> float:
        solid = field.solid
        if quantity == STRESS_GRADIENT:
            return field.gradient(peak) / solid.radius
        return solid.notch_radii[solid.faces[peak.face].notch] * solid.radius

    def solve(self, model: Model, nu: float, tol: float) -> _core.Result:
        return model.solve(nu, tol, rivalry=RIVALRY)

    def other(self, quantity: Quantity, model: Model, result: _core.Result, notches: Any, row: Sequence[float]) -> Any:
        if quantity == STRESS_GRADIENT:
            return np.maximum(notches[:, GRADIENT], _LEAST_GRADIENT) / model.scale
        return np.minimum(notches[:, RADIUS], _LARGEST_RADIUS) * model.scale

    def review(self, row: Sequence[float]) -> list[Warning]:
        return review_ends(self.shape_at(row), self.load, row[len(self.empty._fields)])


@dataclass(frozen=True)
class OfNetSection(OfShape):
    """The nominal stress of a unit load."""

    quantities = (Quantity("the nominal stress"),)

    def read(self, row: Sequence[float], tol: float) -> Reading:
        with self.naming(row):
            drawing = self.shape_at(row)._drawing()
            if drawing.feature or not drawing.bounded:
                raise ValueError("an infinite body has no net section: its nominal stress is the remote one")
            return Reading((0,), np.array([[drawing.nominal(self.load)]]), 0.0)
