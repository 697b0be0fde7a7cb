"""A beam of any section on point supports, by its flexibility. Loads at points make that exact.

With m the bending moment, the section turns by psi' = m / EI, and the axis by w' = psi - m' / (kappa G A) (Timoshenko).
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._outline.curves import Loop
from .._verdict.beam import Beam
from .._verdict.diagram import Floats
from ._elements import Bearing

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(4)
_PIECES = 8  # of each taper or arc
_CELLS = 48  # of mass; the sixth mode of a plain shaft is then good to 0.01 %
MODES = 6


class Masses(NamedTuple):
    x: Floats
    mass: Floats
    inertia: Floats  # about a diameter


class SupportedBeam:
    """Inside, x counts from the left end in lengths of the shaft, and EI is over its mean."""

    def __init__(self, loops: list[Loop], bearings: Sequence[Bearing], modulus: float, nu: float, shear: bool) -> None:
        self.sections = Beam(loops, True, 1.0)
        self.first, self.length = self.sections.first, self.sections.last - self.sections.first
        self.nu, self.shear = nu, shear
        shares = np.linspace(0, 1, _PIECES + 1)
        breaks = [
            curve.at(shares[:: _PIECES if curve.is_line and curve.start.imag == curve.end.imag else 1]).real
            for loop in loops
            for curve in loop
        ]
        self.grid = np.unique(np.concatenate([*map(self._scaled, breaks), np.linspace(0, 1, _CELLS + 1)]).clip(0, 1))
        self._reference = float(self._at_nodes(self.grid[:-1], self.grid[1:])[2]["inertia"].mean())
        self.stiffness = modulus * self._reference
        self._sums = np.cumsum(np.vstack([np.zeros(4), self._between(self.grid[:-1], self.grid[1:])]), axis=0)

        self.supports = self._scaled(np.array([bearing.x for bearing in bearings]))
        springs = np.array([self.stiffness / self.length**3 / bearing.stiffness for bearing in bearings])
        count = len(bearings)
        # The unknowns are the reactions, and the deflection and the turn of the left end.
        self._system = np.zeros((count + 2, count + 2))
        self._system[:count, :count] = self._free(self.supports, self.supports)[:count, :count] + np.diag(springs)
        self._system[:count, count:] = np.column_stack([np.ones(count), self.supports])
        self._system[count:, :count] = self._system[:count, count:].T

    def _scaled(self, x: Floats) -> Floats:
        return (x - self.first) / self.length

    def _at_nodes(self, low: Floats, high: Floats) -> tuple[Floats, Floats, np.ndarray]:
        """The Gauss nodes of these intervals, their weights and their sections."""
        half = (high - low)[:, None] / 2
        nodes = low[:, None] + half * (1 + _NODES)
        sections = self.sections.sections(self.first + self.length * nodes.ravel())
        return nodes, half * _WEIGHTS, sections.reshape(nodes.shape)

    def _between(self, low: Floats, high: Floats) -> Floats:
        """The integrals of 1, x and x^2 over EI, and of 1 over kappa G A."""
        x, weights, sections = self._at_nodes(low, high)
        bending = weights * self._reference / sections["inertia"]
        bore, nu = (sections["lowest"] / sections["reach"]) ** 2, self.nu
        # Cowper 1966, for a tube.
        kappa = 6 * (1 + nu) * (1 + bore) ** 2 / ((7 + 6 * nu) * (1 + bore) ** 2 + (20 + 12 * nu) * bore)
        shearing = weights * 2 * (1 + nu) * self._reference / (kappa * sections["area"] * self.length**2)
        columns = bending, bending * x, bending * x * x, shearing if self.shear else 0 * shearing
        return np.stack(columns, axis=-1).sum(axis=1)

    def _integrals(self, x: Floats) -> Floats:
        cells = np.clip(np.searchsorted(self.grid, x) - 1, 0, len(self.grid) - 2)
        return self._sums[cells] + self._between(self.grid[cells], x)

    def _free(self, x: Floats, at: Floats) -> Floats:
        """[w and then psi at x, a unit force and then a unit moment at `at`], counted from the left end."""
        spans = self._integrals(x)[:, None] - self._integrals(at)
        i0, i1, i2, shearing = np.moveaxis(np.where((x[:, None] > at)[..., None], spans, 0), -1, 0)
        x = x[:, None]
        turn = i1 - at * i0
        return np.block([[x * turn - (i2 - at * i1) - shearing, i1 - x * i0], [turn, -i0]])

    def _unknowns(self, at: Floats) -> Floats:
        from scipy.linalg import solve

        at_supports = self._free(self.supports, at)[: len(self.supports)]
        ones, zeros = np.ones(len(at)), np.zeros(len(at))
        return solve(self._system, -np.vstack([at_supports, np.append(ones, zeros), np.append(at, ones)]))

    def _units(self, count: int) -> Floats:
        return np.repeat([self.length, 1.0], count)

    def reactions(self, at: Floats) -> Floats:
        """[bearing, a unit force and then a unit moment at each place]. A positive moment raises the slope."""
        return self._unknowns(self._scaled(at))[:-2] * self._units(len(at)) / self.length

    def flexibility(self, x: Floats, at: Floats) -> Floats:
        """[deflection and then slope at x, a unit force and then a unit moment at each place]"""
        x, at, count = self._scaled(x), self._scaled(at), len(self.supports)
        rigid = np.column_stack([np.repeat([1.0, 0.0], len(x)), np.append(x, np.ones(len(x)))])
        of_unknowns = np.hstack([self._free(x, self.supports)[:, :count], rigid])
        scaled = self._free(x, at) + of_unknowns @ self._unknowns(at)
        return scaled * self._units(len(x))[:, None] * self._units(len(at)) * self.length / self.stiffness

    def torsional_flexibility(self, x: Floats, at: Floats) -> Floats:
        """[x, place]: the twist from the left end under a unit torque that runs from each place to the right."""
        spans = self._integrals(self._scaled(x))[:, :1] - self._integrals(self._scaled(at))[:, 0]
        return np.maximum(spans, 0) * (1 + self.nu) * self.length / self.stiffness

    def own_masses(self, density: float) -> Masses:
        """Two for each cell, with its mass, its centre and its spread."""
        x, weights, sections = self._at_nodes(self.grid[:-1], self.grid[1:])
        cells = np.minimum((_CELLS * x.mean(axis=1)).astype(int), _CELLS - 1)
        volumes = weights * self.length * sections["area"]

        def summed(values: Floats) -> Floats:
            return np.bincount(cells, values.sum(axis=1), _CELLS).astype(float)

        volume = summed(volumes)
        centres = summed(volumes * x) / volume
        spreads = np.sqrt(summed(volumes * (x - centres[cells, None]) ** 2) / volume)
        places = self.first + self.length * np.concatenate([centres - spreads, centres + spreads])
        inertia = summed(weights * self.length * sections["inertia"]) if self.shear else np.zeros(_CELLS)
        return Masses(places, np.tile(density * volume / 2, 2), np.tile(density * inertia / 2, 2))

    def frequencies(self, masses: Masses) -> NDArray[np.float64]:
        from scipy.linalg import eigvalsh

        roots = np.sqrt(np.append(masses.mass, masses.inertia))
        moving = np.flatnonzero(roots)
        if not moving.size:
            return np.empty(0)
        matrix = (roots[:, None] * self.flexibility(masses.x, masses.x) * roots)[np.ix_(moving, moving)]
        values = eigvalsh(matrix, subset_by_index=(max(len(moving) - MODES, 0), len(moving) - 1))[::-1]
        # A mass on a rigid bearing cannot move, and leaves round-off.
        noise = 1e-13 * masses.mass.sum() * self.length**3 / self.stiffness
        return 1 / np.sqrt(values[values > noise])
