"""Points all over an outline, close enough that no peak of stress lies far above them."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .curves import Curve, Loop, pairs

# A notch's stress falls as about the square of the turn from its peak, so at most 0.03 % is missed.
_NOTCH_TURN, _OTHER_TURN = math.radians(1.5), math.radians(12)
# Elsewhere it changes over the distance to the nearest vertex, or over a share of the curves that meet there.
_GROWTH, _NOTCH_SHARE, _CORNER_SHARE = 0.12, 0.1, 0.3
_TANGENT = 0.999  # the cosine within which concave arcs make one notch, as in number_features of src/cpp/bfm/model.cpp
NO_NOTCH = -1


class Samples(NamedTuple):
    """In the order of the loops. Each curve has both of its ends."""

    points: NDArray[np.complex128]
    curves: NDArray[np.intp]  # counted through all loops
    loops: NDArray[np.intp]
    notches: NDArray[np.intp]  # the same number on a run of tangent concave arcs, and else NO_NOTCH
    is_level: NDArray[np.bool_]


def _notch_numbers(loop: Loop, first: int) -> list[int]:
    numbers = [first + k if curve.turn < 0 else NO_NOTCH for k, curve in enumerate(loop)]
    for k, (curve, after) in enumerate(pairs(loop)):
        if curve.turn < 0 and after.turn < 0 and (after.heading(0) / curve.heading(1)).real >= _TANGENT:
            kept, merged = numbers[k], numbers[(k + 1) % len(loop)]
            numbers = [kept if number == merged else number for number in numbers]
    return numbers


def _vertices(loops: list[Loop]) -> tuple[NDArray[np.complex128], NDArray[np.float64]]:
    """And the length over which the stress changes at each."""
    found = [
        (curve.end, min(abs(c.velocity(0.5)) * (_NOTCH_SHARE if c.turn < 0 else _CORNER_SHARE) for c in (curve, after)))
        for loop in loops
        for curve, after in pairs(loop)
    ]
    found += [
        (c.at(t), abs(c.velocity(t) / c.turn)) for loop in loops for c in loop if c.turn < -2 for t in (0.25, 0.5, 0.75)
    ]
    places, sizes = zip(*found, strict=True)
    return np.array(places, dtype=complex), np.array(sizes)


def _on(curves: NDArray[np.complex128], shares: NDArray[np.float64]) -> tuple[NDArray[np.complex128], ...]:
    """The points and the velocities. `curves` is [field of Curve, point]."""
    start, end, centre, major, minor, first, last = curves
    angles, is_line = (first + shares * (last - first)).real, major == 0
    cosines, sines = np.cos(angles), np.sin(angles)
    points = np.where(is_line, start + shares * (end - start), centre + major * cosines + minor * sines)
    return points, np.where(is_line, end - start, (minor * cosines - major * sines) * (last - first))


def sample(loops: list[Loop], is_round: bool) -> Samples:
    """The body is on the left. The axis of a round part is no surface."""
    curves: list[Curve] = [curve for loop in loops for curve in loop]
    owners, numbers = list[int](), list[int]()
    for k, loop in enumerate(loops):
        numbers += _notch_numbers(loop, len(owners))
        owners += [k] * len(loop)
    table, notches = np.array(curves, dtype=complex).T, np.array(numbers)
    slack = 1e-9 * np.abs(table[0] - table[0, 0]).max()
    is_level = (table[3] == 0) & (np.abs((table[1] - table[0]).imag) <= slack)
    surfaces = np.flatnonzero(~(is_round & is_level & (np.abs(table[0].imag) <= slack)))
    vertices, sizes = _vertices(loops)

    found = [(surfaces, np.zeros(len(surfaces))), (surfaces, np.ones(len(surfaces)))]
    own, low, width = surfaces, np.zeros(len(surfaces)), 1.0
    while own.size and width > 1e-12:
        (_, before), (middles, velocities), (_, after) = (_on(table[:, own], low + t * width) for t in (0, 0.5, 1))
        turns = np.abs(np.angle(velocities / before)) + np.abs(np.angle(after / velocities))
        blocks = np.array_split(middles, 1 + middles.size * vertices.size // 500_000)
        scales = np.concatenate([(np.abs(block[:, None] - vertices) + sizes).min(axis=1) for block in blocks])
        is_coarse = turns > np.where(notches[own] == NO_NOTCH, _OTHER_TURN, _NOTCH_TURN)
        is_coarse |= width * np.abs(velocities) > _GROWTH * scales
        own, low, width = own[is_coarse], low[is_coarse], width / 2
        found.append((own, low + width))
        own, low = np.tile(own, 2), np.append(low, low + width)

    own, shares = map(np.concatenate, zip(*found, strict=True))
    order = np.lexsort((shares, own))
    own, shares = own[order], shares[order]
    return Samples(_on(table[:, own], shares)[0], own, np.array(owners)[own], notches[own], is_level[own])
