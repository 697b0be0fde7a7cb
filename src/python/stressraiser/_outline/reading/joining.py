"""From loose curves to figures: groups that hang together, each with its outer loop."""

import cmath
import math
from collections import defaultdict
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from ..curves import Curve, Loop, area, backwards, box


class Figure(NamedTuple):
    loop: Loop  # anticlockwise; each curve ends within the allowed gap of the next one's start
    inner: list[Curve]  # the lines that branch off into it
    layers: frozenset[str]


class Chain(NamedTuple):
    """Curves that close nothing."""

    curves: list[Curve]
    loose_ends: list[complex]
    layers: frozenset[str]


class Joined(NamedTuple):
    figures: list[Figure]
    chains: list[Chain]


def _groups(count: int, links: Any) -> Any:
    from scipy.sparse import coo_array, csgraph

    first, second = np.array(links, dtype=int).reshape(-1, 2).T
    return csgraph.connected_components(coo_array((np.ones(len(first)), (first, second)), (count, count)), False)[1]


def nodes_of(curves: list[Curve], gap: float) -> Any:
    """[curve, end]. Ends that meet exactly are joined first, so that a curve shorter than the gap is kept."""
    from scipy.spatial import KDTree

    points, kinds = np.unique([curve[:2] for curve in curves], return_inverse=True)
    tree, kinds = KDTree(np.stack([points.real, points.imag], axis=1)), kinds.reshape(-1, 2)
    distances, nearest = tree.query(tree.data, k=[2, 3, 4, 5, 6], distance_upper_bound=gap)
    links = [(k, nearest[k, j]) for k, j in np.argwhere(distances <= 1e-4 * gap)]
    groups = _groups(len(points), links)
    middles = np.array([curve.at(0.5) for curve in curves]) / gap
    marks = np.column_stack([np.sort(groups[kinds], axis=1), middles.real.round(), middles.imag.round()])
    distinct = np.unique(marks, axis=0, return_index=True)[1]  # a curve that is drawn twice does not meet itself
    is_loose = np.bincount(groups[kinds[distinct]].ravel())[groups] == 1
    for k in np.flatnonzero(is_loose):
        others = [j for j in nearest[k][distances[k] <= gap] if groups[j] != groups[k]]
        links += [(k, j) for j in ([j for j in others if is_loose[j]] or others[:1])]
    return _groups(len(points), links)[kinds]


def _parted(curves: list[tuple[Curve, str]], gap: float) -> list[tuple[Curve, str]]:
    """Lines are parted where another curve ends on them."""
    points = np.unique([curve[:2] for curve, _ in curves])
    found = []
    for curve, layer in curves:
        cuts = [0.0]
        if curve.is_line:
            low, high = sorted(point.real for point in curve[:2])
            near = points[np.searchsorted(points.real, low - gap) : np.searchsorted(points.real, high + gap, "right")]
            shares, slack = (near - curve.start) / (curve.end - curve.start), gap / abs(curve.end - curve.start)
            for share in np.sort(shares.real[np.abs(shares.imag) <= slack]).tolist():
                if cuts[-1] + slack < share < 1 - slack:
                    cuts.append(share)
        found += [(curve.part(low, high), layer) for low, high in zip(cuts, [*cuts[1:], 1.0], strict=True)]
    return found


def _outer_loop(edges: list[tuple[Curve, int, int]]) -> list[tuple[int, bool]]:
    """The edges round the outside, each with whether it runs forwards: always take the sharpest turn to the right."""
    exits: dict[int, list[tuple[float, int, bool]]] = defaultdict(list)
    for k, (curve, first, last) in enumerate(edges):
        for node, forwards, own in ((first, True, curve), (last, False, curve.reversed())):
            # A little way along, so that curves which start in one direction are told apart.
            exits[node].append((cmath.phase(own.at(0.02) - own.at(0.0)), k, forwards))
    onwards = {}
    for leaving in map(sorted, exits.values()):
        for (_, k, forwards), (_, *following) in zip(leaving, [*leaving[1:], leaving[0]], strict=True):
            onwards[k, not forwards] = tuple(following)
    faces = []
    while onwards:
        face: list[Any] = [next(iter(onwards))]
        while (step := onwards.pop(face[-1])) != face[0]:
            face.append(step)
        faces.append(face)
    return max(
        faces, key=lambda face: area([edges[k][0] if forwards else edges[k][0].reversed() for k, forwards in face])
    )


def join(drawn: Iterable[tuple[Curve, str]], gap: float) -> Joined:
    """A circle or an ellipse is a figure by itself, whatever touches it."""
    wholes, rest = dict[tuple[int, ...], Figure](), []
    for curve, layer in drawn:
        if abs(curve.turn) > math.tau - 1e-9:
            mark = tuple(round(x / (10 * gap)) for point in box([curve]) for x in (point.real, point.imag))
            wholes[mark] = Figure([curve if curve.turn > 0 else curve.reversed()], [], frozenset([layer]))
        else:
            rest.append((curve, layer))
    figures, chains = _joined(rest, gap) if rest else ([], [])
    return Joined(sorted([*figures, *wholes.values()], key=lambda figure: -area(figure.loop)), chains)


def _joined(curves: list[tuple[Curve, str]], gap: float) -> Joined:
    curves = _parted(curves, gap)
    edges: list[tuple[Curve, int, int]] = []
    layers, middles = [], defaultdict[tuple[int, int], list[complex]](list)
    for (curve, layer), (first, last) in zip(curves, nodes_of([c for c, _ in curves], gap).tolist(), strict=True):
        twins, middle = middles[min(first, last), max(first, last)], curve.at(0.5)
        if not (first == last and abs(middle - curve.start) <= gap) and all(abs(middle - m) > gap for m in twins[-9:]):
            twins.append(middle), edges.append((curve, first, last)), layers.append(layer)  # type: ignore[func-returns-value]

    meeting = defaultdict(list)
    for k, (_, first, last) in enumerate(edges):
        meeting[first].append(k), meeting[last].append(k)  # type: ignore[func-returns-value]
    loose = [node for node, own in meeting.items() if len(own) == 1]
    loose_ends, dangling = set(loose), set[int]()
    while loose:
        for k in meeting[loose.pop()][:1]:
            dangling.add(k)
            for node in edges[k][1:]:
                meeting[node].remove(k)
                if len(meeting[node]) == 1:
                    loose.append(node)

    def grouped(numbers: Iterable[int]) -> Iterable[list[int]]:
        numbers, found = sorted(numbers), defaultdict(list)
        groups = _groups(1 + max(meeting, default=0), [edges[k][1:] for k in numbers])
        for k in numbers:
            found[groups[edges[k][1]]].append(k)
        return found.values()

    figures = []
    for group in grouped(set(range(len(edges))) - dangling):
        steps = _outer_loop([edges[k] for k in group])
        loop = [edges[group[k]][0] if forwards else edges[group[k]][0].reversed() for k, forwards in steps]
        outer = {group[k] for k, _ in steps}
        inner = [edges[k][0] for k in group if k not in outer]
        figures.append(Figure(loop if area(loop) > 0 else backwards(loop), inner, frozenset(layers[k] for k in outer)))
    chains = [
        Chain(
            [edges[k][0] for k in group],
            [
                point
                for k in group
                for point, node in zip(edges[k][0][:2], edges[k][1:], strict=True)
                if node in loose_ends
            ],
            frozenset(layers[k] for k in group),
        )
        for group in grouped(dangling)
    ]
    return Joined(figures, chains)


def extent(curves: Iterable[Curve]) -> float:
    low, high = box(curves)
    return math.dist((low.real, low.imag), (high.real, high.imag))


def connected(drawn: list[tuple[Curve, str]], gap: float) -> list[Chain]:
    """The groups of curves that hang together and have a loose end, the largest first."""
    if not drawn:
        return []
    parted = _parted(drawn, gap)
    nodes = nodes_of([curve for curve, _ in parted], gap)
    groups, members = _groups(nodes.max() + 1, nodes), defaultdict(list)
    is_loose = np.bincount(np.unique(np.sort(nodes, axis=1), axis=0).ravel())[nodes] == 1
    for k, (first, _) in enumerate(nodes):
        members[groups[first]].append(k)
    chains = [
        Chain(
            [parted[k][0] for k in own],
            [parted[k][0][:2][end] for k in own for end in (0, 1) if is_loose[k, end]],
            frozenset(parted[k][1] for k in own),
        )
        for own in members.values()
        if len(own) > 1 and is_loose[own].any()
    ]
    return sorted(chains, key=lambda chain: -extent(chain.curves))
