"""Random shafts under random loads, and their safety by a slow search that shares no code with the verdict.

    python tools/random_shafts.py [count]

prints how far `sr.assess` lies from that search, for docs/accuracy.md.
"""

import contextlib
import sys
from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import stressraiser as sr
from numpy.typing import NDArray
from stressraiser import _core
from stressraiser._outline.drawing import Drawing
from stressraiser._solver.model import Model
from stressraiser.fem._elements import stress_field
from stressraiser.fem._mesh import make_mesh

if TYPE_CHECKING:
    from ngsolve import Mesh

Floats = NDArray[np.float64]
Corners = list[tuple[float, ...]]
RESULTANTS = {"force": "tension", "moment": "bending", "torque": "torsion"}
LIMIT, STRENGTH, YIELD = 200.0, 600.0, 450.0
_EACH_ELEMENT = 41  # points


class Case(NamedTuple):
    outer: Corners  # from left to right, without chamfers; so is `inner`
    inner: Corners
    chamfers: tuple[float, float]
    tables: dict[tuple[str, str], Floats]  # by "amplitude" or "mean", and the resultant
    as_functions: bool

    def corners(self) -> Corners:
        (left, top), (right, other) = self.outer[0], self.outer[-1]
        first, last = self.chamfers
        slopes = [(b[1] - a[1]) / (b[0] - a[0]) for a, b in (self.outer[:2], self.outer[-2:])]
        start = [(left, top - first), (left + first, top + first * slopes[0])] if first else self.outer[:1]
        end = [(right - last, other - last * slopes[1]), (right, other - last)] if last else self.outer[-1:]
        return [*start, *self.outer[1:-1], *end, *self.inner[::-1]]

    def profile(self) -> sr.Profile:
        return sr.Profile(sr.Profile.polygon(self.corners()), ends="long")

    def loads(self, role: str) -> dict[str, object]:
        def function(table: Floats) -> Callable[[float], float]:
            return lambda x: float(np.interp(x, *table.T))

        own = {name: table for (kind, name), table in self.tables.items() if kind == role}
        return {name: function(table) if self.as_functions else table for name, table in own.items()}


def _outer(rng: np.random.Generator) -> Corners:
    x, y = 0.0, rng.uniform(8, 20)
    corners: Corners = [(x, y * rng.choice([1, 1, rng.uniform(0.85, 0.98)]))]  # perhaps a tapered stub
    for _ in range(rng.integers(1, 5)):
        x += y * rng.uniform(1.5, 4)
        kind, other = (
            rng.choice(["shoulder", "taper", "groove", "collar"]),
            float(np.clip(y * rng.uniform(0.6, 1.6), 6, 30)),
        )
        other = other if abs(other - y) > 1 else y + 2
        radius = rng.uniform(0.15, 0.8) * min(abs(other - y), 4)
        if kind == "groove":
            root, width = y * rng.uniform(0.8, 0.93), rng.uniform(1.5, 4)
            radius = rng.uniform(0.3, 0.95) * min(y - root, width / 2)
            corners += [(x, y), (x, root, radius), (x + width, root, radius), (x := x + width, y)]
        elif kind == "collar":
            top, width = y + rng.uniform(4, 10), rng.uniform(2, 10)
            corners += [(x, y, radius), (x, top), (x + width, top), (x := x + width, y, radius)]
        else:
            length = rng.uniform(0.7, 10) * abs(other - y) if kind == "taper" else 0.0
            blend = radius * (rng.uniform(1, 4) if length else 1)
            corners += [(x, y, blend * (other > y)), (x := x + length, other, blend * (other < y))]
            y = other
    return [*corners, (x + y * rng.uniform(1.5, 3), y * rng.choice([1, 1, 1, rng.uniform(0.85, 0.98)]))]


def _thin_reducer(rng: np.random.Generator) -> tuple[Corners, Corners]:
    small, ratio = rng.uniform(8, 15), rng.uniform(1.3, 2)
    wall, large = small * rng.uniform(0.03, 0.15), small * ratio
    start, length, blend = 3 * small, (large - small) / np.tan(rng.uniform(0.15, 0.9)), small * rng.uniform(0.1, 0.6)
    end = start + length + 3 * large
    outer = [(0, small), (start, small, blend), (start + length, large, blend * rng.integers(2)), (end, large)]
    shift = wall * np.tan(np.arctan2(large - small, length) / 2)
    inner = [(0, small - wall), (start + shift, small - wall), (start + length + shift, large - wall, blend)]
    return outer, [*inner, (end, large - wall)]


def _inner(rng: np.random.Generator, outer: Corners) -> Corners:
    thinnest, end = min(corner[1] for corner in outer), outer[-1][0]
    kind, bore = rng.choice(["solid", "solid", "bore", "socket", "stepped"]), thinnest * rng.uniform(0.3, 0.85)
    depth = rng.uniform(1.6 * outer[0][1], max(0.6 * end, 1.7 * outer[0][1]))
    if kind == "solid" or depth > end - 1.5 * outer[-1][1]:
        return [(0, 0), (end, 0)]
    if kind == "bore":
        return [(0, bore), (end, bore)]
    floor = 0.0 if kind == "socket" else bore * rng.uniform(0.3, 0.7)
    return [(0, bore), (depth, bore, (bore - floor) * rng.uniform(0.1, 0.9)), (depth, floor), (end, floor)]


def _table(rng: np.random.Generator, end: float, size: float) -> Floats:
    at, width = rng.uniform(0.1, 0.9) * end, end * 10 ** rng.uniform(-3, -1.2)
    low, high = size * rng.uniform(-0.5, 0.5), size * rng.choice([-1, 1])
    tables = (
        [(0, high), (end, high)],
        [(0, 0), (at, high), (end, 0)],
        [(0, low), (at, low), (at, high), (end, high)],
        [(0, low), (at - width, low), (at, 3 * high), (at + width, low), (end, low)],
        [(0, 0), (at, 0), (at, 2 * high), (at + width, 2 * high), (at + width, 0), (end, 0)],
    )
    return np.array(tables[rng.integers(len(tables))], dtype=float)


def random_case(seed: int) -> Case:
    rng = np.random.default_rng([24, seed])
    if rng.random() < 0.2:
        outer, inner = _thin_reducer(rng)
    else:
        outer = _outer(rng)
        inner = _inner(rng, outer)
    walls = outer[0][1] - inner[0][1], outer[-1][1] - inner[-1][1]
    first, last = (float(rng.integers(2) * min(1.0, 0.2 * wall)) for wall in walls)
    radius, end = min(corner[1] for corner in outer), outer[-1][0]
    sizes = {"force": 100 * radius**2, "moment": 40 * radius**3, "torque": 60 * radius**3}
    keys = [(role, name) for role in ("amplitude", "mean") for name in sizes]
    chosen = [keys[k] for k in rng.permutation(6)[: rng.integers(1, 5)]]
    tables = {key: _table(rng, end, sizes[key[1]] * rng.uniform(0.3, 1)) for key in chosen}
    return Case(outer, inner, (first, last), tables, bool(rng.random() < 0.3))


def _usage(case: Case, x: Floats, unit: dict[str, Floats], angles: int) -> float:
    """`unit` holds [point, xx or yy or zz or xy or xz or yz] for each resultant."""
    worst = 0.0
    for angle in np.linspace(0, 2 * np.pi, angles, endpoint=False):
        turned = np.array([np.cos(angle)] * 4 + [np.sin(angle)] * 2)
        total = {role: np.zeros((len(x), 6)) for role in ("amplitude", "mean")}
        for (role, name), table in case.tables.items():
            total[role] += np.interp(x, *table.T)[:, None] * unit[name] * (turned if name == "moment" else 1)
        amplitude, mean = total.values()
        fatigue = _equivalent(amplitude) / LIMIT + _equivalent(mean) / STRENGTH
        first_yield = np.maximum(_von_mises(mean + amplitude), _von_mises(mean - amplitude)) / YIELD
        worst = max(worst, fatigue.max(initial=0), first_yield.max(initial=0))
    return worst


def _von_mises(s: Floats) -> Floats:
    return np.sqrt(((s[:, :3] - s[:, [1, 2, 0]]) ** 2).sum(axis=1) / 2 + 3 * (s[:, 3:] ** 2).sum(axis=1))


def _equivalent(s: Floats) -> Floats:
    """One principal stress of a free surface is 0, so the trace and the von Mises stress give the others."""
    centre, von_mises = s[:, :3].sum(axis=1) / 2, _von_mises(s)
    return np.maximum(von_mises, np.abs(centre) + np.sqrt(np.maximum(von_mises**2 - centre**2, 0) / 3))


def _surface(corners: Corners) -> Floats:
    segments = sr.Profile.polygon(corners)
    return np.concatenate([_core.points_along(segment._row(), 200) for segment in segments])


def beam_usage(case: Case) -> float:
    points, end = _surface(case.corners()), case.outer[-1][0]
    breaks = np.concatenate([points[:, 0], *(table[:, 0] for table in case.tables.values())])
    x = np.concatenate([np.linspace(0, end, 4000), breaks - 1e-7, breaks + 1e-7])
    x = np.unique(x[(x > 0) & (x < end)])
    low, high = np.full(len(x), np.inf), np.zeros(len(x))
    for (x0, y0), (x1, y1) in zip(points, np.roll(points, -1, axis=0), strict=True):
        crossed = slice(*np.searchsorted(x, sorted((x0, x1))))
        y = y0 + (x[crossed] - x0) * (y1 - y0) / ((x1 - x0) or 1)
        low[crossed], high[crossed] = np.minimum(low[crossed], y), np.maximum(high[crossed], y)
    section = high / (np.pi / 4 * (high**4 - low**4))
    stresses = {"force": 1 / (np.pi * (high**2 - low**2)), "moment": section, "torque": section / 2}
    unit = {name: own[:, None] * np.eye(6)[4 if name == "torque" else 0] for name, own in stresses.items()}
    return _usage(case, x, unit, 2)


class _OneScale(Drawing):
    """A model's scale is that of the section that its load stresses most, unless the drawing has a `feature`."""

    def check_load(self, load: str) -> None:
        """It is no half-plane for that, and may be bent."""


def _any_mesh(model: Model, fineness: float) -> "Mesh":
    """Netgen fails on a few, and then succeeds with slightly finer elements."""
    for root_size, corner_size in ((0.12, 0.02), (0.1, 0.015)):
        with contextlib.suppress(RuntimeError):
            return make_mesh(model, root_size / fineness, corner_size / fineness, 0.3)
    return make_mesh(model, 0.08 / fineness, 0.01 / fineness, 0.2)


def element_usage(case: Case, order: int = 6, fineness: float = 1.0) -> float:
    """On the shaft without its chamfers, lengthened by plain bars, and a radius away from its ends."""
    import ngsolve

    (_, left), (end, right) = case.outer[0], case.outer[-1]
    ends = [(end + 3 * right, right), (end + 3 * right, case.inner[-1][1])]
    starts = [(-3 * left, case.inner[0][1]), (-3 * left, left)]
    first, *middle, last = case.outer
    outer = [first] * int(left != case.outer[1][1]) + middle + [last] * int(right != case.outer[-2][1])
    rows = [[segment._row() for segment in sr.Profile.polygon([*outer, *ends, *case.inner[-2:0:-1], *starts])]]
    drawing = _OneScale(_core.Outline(rows, True, True, False), rows, True, ends="drawn", feature=left)
    mesh, unit = None, {}
    for name in sorted({name for _, name in case.tables}):
        model = Model(drawing, RESULTANTS[name], nominal=1.0, may_mirror_x=False)
        if mesh is None:
            mesh = _any_mesh(model, fineness)
            mesh.Curve(order)
            free = "|".join(
                f"piece{k}" for k, piece in enumerate(model.segments()) if piece.support == _core.Support.FREE
            )
            rule = ngsolve.IntegrationRule(
                [(s,) for s in np.linspace(0.002, 0.998, _EACH_ELEMENT)], [0] * _EACH_ELEMENT
            )
            points = mesh.MapToAllElements(rule, mesh.Boundaries(free))
        stress = ngsolve.BoundaryFromVolumeCF(stress_field(mesh, model, 0.3, order)[0])(points)
        unit[name] = np.pad(stress, ((0, 0), (4, 0) if name == "torque" else (0, 6 - stress.shape[1])))
    x, y = (model.scale * coordinate(points)[:, 0] for coordinate in (ngsolve.x, ngsolve.y))
    x += model.origin.real
    # A load may peak or step between two points of an element.
    pairs = np.flatnonzero(np.arange(len(x)) % _EACH_ELEMENT < _EACH_ELEMENT - 1)
    breaks = np.concatenate([table[:, 0] + side for table in case.tables.values() for side in (-1e-7, 1e-7)])
    crossing, at = np.nonzero((x[pairs, None] < breaks) != (x[pairs + 1, None] < breaks))
    before = pairs[crossing]
    shares = ((breaks[at] - x[before]) / (x[before + 1] - x[before]))[:, None]
    unit = {name: np.vstack([s, (1 - shares) * s[before] + shares * s[before + 1]]) for name, s in unit.items()}
    x, y = np.append(x, breaks[at]), np.append(y, y[before])
    is_read = (x > left) & (x < end - right) & (y > 0.02)
    return _usage(case, x[is_read], {name: own[is_read] for name, own in unit.items()}, 90 if "moment" in unit else 1)


def slow_safety(case: Case, fineness: float = 1.0) -> float:
    return 1 / max(beam_usage(case), element_usage(case, fineness=fineness))


def verdict(case: Case) -> sr.Verdict:
    loads = {role: case.loads(role) for role in ("amplitude", "mean")}
    strengths = {"smooth_limit": LIMIT, "strength": STRENGTH, "yield_stress": YIELD}
    return sr.assess(case.profile(), sr.fatigue.Peterson(0), **strengths, **loads)


def main(count: int) -> None:
    misses = []
    for seed in range(count):
        found = verdict(case := random_case(seed))
        misses.append(found.safety / slow_safety(case) - 1)
        if abs(misses[-1]) > 0.01:  # a spoilt element can give a false peak, which two finer meshes then both lack
            finer, finest = (found.safety / slow_safety(case, fineness) - 1 for fineness in (2, 4))
            print(f"{seed}: {100 * misses[-1]:+.2f} %; on finer meshes {100 * finer:+.2f} and {100 * finest:+.2f} %")
            misses[-1] = finest if abs(finer - finest) < 1e-3 else misses[-1]
        if abs(misses[-1]) > 0.003:
            print(
                f"{seed}: {100 * misses[-1]:+.2f} % at the {found.notches[0].kind} {found.notches[0].position}",
                flush=True,
            )
    low, middle, high = 100 * np.array([min(misses), np.median(np.abs(misses)), max(misses)])
    print(f"{count} shafts: from {low:+.2f} % to {high:+.2f} %, and half of them within {middle:.3f} %")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 300)
