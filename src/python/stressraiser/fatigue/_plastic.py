"""Stress across a deep groove once its root has yielded: Kishida (1964), chapters 4 and 5."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._base import arrays
from .._base.arrays import Values
from .._base.checks import check_choice, check_positive, refuse


@dataclass(frozen=True)
class DeepGroove:
    """A deep, sharp groove of net diameter `d` and root radius `r`, in tension, in a perfectly plastic material.

    Amplitudes are nominal stresses on the net section, and depths are measured from the root.
    """

    d: Values
    r: Values
    yield_stress: Values

    def __post_init__(self) -> None:
        for name in ("d", "r", "yield_stress"):
            object.__setattr__(self, name, arrays.as_values(name, getattr(self, name)))
            check_positive(name, getattr(self, name))

    @property
    def first_yield(self) -> Values:
        """The amplitude at which the root yields (eq. 4.15)."""
        return self.amplitude_for(0.0)

    def amplitude_for(self, plastic_depth: Values) -> Values:
        """The amplitude that yields the section to this depth (eq. 4.21)."""
        return self._apply(
            lambda s, depth: s.amplitude(s.coordinate("plastic_depth", depth)), plastic_depth=plastic_depth
        )

    def plastic_depth(self, amplitude: Values) -> Values:
        """The depth of the plastic zone; 0 below first yield."""
        return self._apply(lambda s, amplitude: s.depth(s.boundary(amplitude)), amplitude=amplitude)

    def stress(self, amplitude: Values, depth: Values, component: str = "axial") -> Values:
        """The "axial", "radial" or "hoop" stress on the net section (eqs. 4.5, 4.14 and 4.17)."""
        check_choice("component", component, ("axial", "radial", "hoop"))
        sign = {"axial": 1, "radial": -1, "hoop": 0}[component]
        return self._apply(
            lambda s, load, at: s.stress(load, s.coordinate("depth", at), sign), amplitude=amplitude, depth=depth
        )

    def influential_depth(self, amplitude: Values, smooth_limit: Values) -> Values:
        """How deep the axial stress exceeds the smooth fatigue limit: where an arrested crack is predicted to stop.

        It is 0 if the stress is nowhere that high, and d / 2 if it is everywhere (eqs. 5.1 to 5.5, repaired).
        """
        return self._apply(
            lambda s, *loads: s.depth(s.influence(*loads)), amplitude=amplitude, smooth_limit=smooth_limit
        )

    def gradient(self, amplitude: Values, smooth_limit: Values) -> Values:
        """The slope of the axial stress at the influential depth, in stress over length (eqs. 5.6 and 5.7)."""
        return self._apply(lambda s, *loads: s.gradient(*loads), amplitude=amplitude, smooth_limit=smooth_limit)

    def _apply(self, function: Any, **inputs: Values) -> Values:
        def on_arrays(d: Any, r: Any, yield_stress: Any, *rest: Any) -> Any:
            for name, values in zip(inputs, rest, strict=True):
                check_positive(name, values, or_zero=True)
            return function(_Section(d, r, yield_stress), *rest)

        return arrays.apply(
            on_arrays, self.d, self.r, self.yield_stress, *map(arrays.as_values, inputs, inputs.values())
        )


class _Section:
    """A point has the coordinate t = cos v / cos v0, 1 at the root; s is the t of the plastic boundary."""

    def __init__(self, d: Any, r: Any, yield_stress: Any) -> None:
        self.a = np.asarray(d, dtype=float) / 2
        self.q, self.shear_yield = self.a / r, yield_stress / math.sqrt(3)
        self.centre = np.sqrt(self.q + 1)

    def coordinate(self, name: str, depth: Any) -> Any:
        refuse(depth > self.a, name, depth, "must be at most d / 2")
        return np.sqrt(1 + self.q * (2 - depth / self.a) * depth / self.a)

    def depth(self, t: Any) -> Any:
        share = np.minimum((t * t - 1) / self.q, 1)
        return self.a * share / (1 + np.sqrt(1 - share))

    def amplitude(self, s: Any) -> Any:
        c, logarithm = self.centre, 2 * np.log(s)
        total = 2 * c * c * s * (1 + logarithm) + c * s * s * (1 - logarithm) - 2 * s**3 - c
        return self.shear_yield * total / (self.q * c)

    def boundary(self, amplitude: Any) -> Any:
        collapse = self.amplitude(self.centre)
        refuse(amplitude > collapse * (1 + 1e-12), "amplitude", amplitude, "must not yield the whole section")
        low, width = 1 + 0 * (amplitude + collapse), self.centre - 1
        for _ in range(56):
            width = width / 2
            low = low + width * (self.amplitude(low + width) < amplitude)
        return low

    def core(self, amplitude: Any) -> tuple[Any, Any, Any]:
        """s, and A and B of the elastic core's axial stress A / t + B / t^3."""
        s = self.boundary(amplitude)
        scale = np.minimum(amplitude * self.centre / 2, self.shear_yield)
        return s, scale * s * (1 + 2 * np.log(s)), scale * s**3

    def stress(self, amplitude: Any, t: Any, sign: int) -> Any:
        s, first, third = self.core(amplitude)
        return np.where(t < s, self.shear_yield * (1 + sign + 2 * np.log(t)), first / t + sign * third / t**3)

    def influence(self, amplitude: Any, smooth_limit: Any) -> Any:
        s, first, third = self.core(amplitude)
        with np.errstate(all="ignore"):
            # Cardano's root of u^3 + 3 p u - 2 q = 0, with u = 1 / t.
            p, q = first / (3 * third), smooth_limit / (2 * third)
            root = np.cbrt(q + np.sqrt(q * q + p**3))
            t = 1 / (root - p / root)
        return np.where((t < s) | (third == 0), 1.0, np.minimum(t, self.centre))

    def gradient(self, amplitude: Any, smooth_limit: Any) -> Any:
        (s, first, third), t = self.core(amplitude), self.influence(amplitude, smooth_limit)
        per_t = np.where(t < s, 2 * self.shear_yield / t, first / t**2 + 3 * third / t**4)
        return per_t * self.q * (self.a - self.depth(t)) / (self.a**2 * t)
