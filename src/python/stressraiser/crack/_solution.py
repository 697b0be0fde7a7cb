"""K along a solved front."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from .._base.arrays import Values, plain_floats, unwrap
from .._base.errors import RangeWarning, warn
from .._base.pictures import axes
from . import _solution_plot

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# The front is sampled at Chebyshev points, from which a series of this many terms gives K at any angle.
FRONT_TERMS = 72


def front_angles(low: float, high: float) -> Any:
    return (low + high) / 2 + (high - low) / 2 * np.polynomial.chebyshev.chebpts1(FRONT_TERMS)


def front_series(samples: Any) -> Any:
    """By the discrete orthogonality of Chebyshev's polynomials."""
    basis = np.polynomial.chebyshev.chebvander(np.polynomial.chebyshev.chebpts1(FRONT_TERMS), FRONT_TERMS - 1)
    return (basis / (basis**2).sum(axis=0)).T @ samples


def straight_record(reach: float, even: float, odd: float, error: float) -> Any:
    """That of a crack with one K at each tip: `even` + `odd` at phi = 90 degrees, and their difference at 270."""
    weights = (even + odd * np.sin(np.radians(front_angles(-90, 270)))) * np.sqrt(reach / np.pi)
    return np.array([error, error, reach, reach, -90, *front_series(weights)])


def intensity(record: Any, phi: Any) -> Any:
    """K from a record (depth, half_length, first angle, series...) along the last axis. NaN off the front."""
    depth, half_length, start = np.moveaxis(record[..., :3], -1, 0)
    depth, half_length, start = (np.reshape(v, np.shape(v) + (1,) * np.ndim(phi)) for v in (depth, half_length, start))
    phi = (np.asarray(phi, dtype=float) + 90) % 360 - 90
    position = (phi - 90) / (90 - start)
    series = np.moveaxis(record[..., 3:], -1, 0).reshape(FRONT_TERMS, *start.shape)
    weight = np.polynomial.chebyshev.chebval(np.clip(position, -1, 1), series, tensor=False)
    # The opening is the weight times sqrt(2 s slope) at the distance s behind the front.
    slope = np.hypot(np.cos(np.radians(phi)) / half_length, np.sin(np.radians(phi)) / depth)
    return np.where(np.abs(position) <= 1 + 1e-9, weight * np.sqrt(np.pi * slope), np.nan)


@dataclass(frozen=True)
class Solution:
    """For an array of cracks each field is an array, and a failed crack has NaN and its reason in `failures`."""

    deepest: Values
    """K at phi = 90 degrees. With mm and MPa it is in MPa sqrt(mm), 31.6 times the figure in MPa sqrt(m)."""
    error: Values
    """An estimate of the relative error of `deepest`."""
    front_error: Values
    """An estimate of the largest error along the front, over the largest K; the last tenth at each surface aside."""
    converged: Values
    phi_range: tuple[Values, Values]
    """The angles at which the front meets the surface; -90 and 270 for an embedded, ring or through crack."""
    failures: dict[int | tuple[int, ...], str]
    _record: Any = field(repr=False, compare=False)

    def K(self, phi: ArrayLike) -> Values:
        """K at angles in degrees, with the cracks' axes first and then those of `phi`.

        Where the front meets a surface the singularity is not a square root and K is not defined. What is reported
        there is the smooth continuation of the values further in, without their thin boundary layer.
        """
        values = intensity(self._record, phi := plain_floats("phi", phi))
        known = ~np.isnan(self._record[..., 0]).reshape(self._record.shape[:-1] + (1,) * np.ndim(phi))
        if np.any(np.isnan(values) & known & ~np.isnan(phi)):
            warn(
                "phi lies outside the body, beyond the ends of the front (see .phi_range): K is NaN there", RangeWarning
            )
        return unwrap([self.deepest])[1](values) if np.ndim(phi) == 0 and values.ndim else values[()]

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw K along the front of one crack, and return the matplotlib axes."""
        if self._record.ndim > 1:
            raise TypeError("plot draws one crack, not an array of them")
        return _solution_plot.plot(self, axes(ax))
