"""The standard sizes of keyways, ring grooves and undercuts, in mm. docs/shaft.md names their sources."""

from typing import NamedTuple

from .._base.errors import GeometryError

_SAME = 1e-3  # of a diameter: a drawing may give the middle of its tolerance


class KeywaySize(NamedTuple):
    width: float
    depth: float
    radius: float  # the least that is allowed


class GrooveSize(NamedTuple):
    depth: float
    width: float
    radius: float


class UndercutSize(NamedTuple):
    radius: float
    depth: float  # t1, into the seat
    length: float  # f, from the shoulder's face
    face_depth: float  # t2, into the face in form F
    diameters: tuple[float, float]  # that it is meant for

    def __str__(self) -> str:
        return f"{self.radius:g}x{self.depth:g}"


# DIN 6885-1, high form, by the largest diameter of each size. The radii are those of ISO/R 773.
_LEAST_KEYED = 6
_KEYWAYS = {
    8: (2, 1.2, 0.08), 10: (3, 1.8, 0.08), 12: (4, 2.5, 0.08), 17: (5, 3, 0.16), 22: (6, 3.5, 0.16), 30: (8, 4, 0.16),
    38: (10, 5, 0.25), 44: (12, 5, 0.25), 50: (14, 5.5, 0.25), 58: (16, 6, 0.25), 65: (18, 7, 0.25),
    75: (20, 7.5, 0.4), 85: (22, 9, 0.4), 95: (25, 9, 0.4), 110: (28, 10, 0.4), 130: (32, 11, 0.4),
    150: (36, 12, 0.7), 170: (40, 13, 0.7), 200: (45, 15, 0.7), 230: (50, 17, 0.7),
    260: (56, 20, 1.2), 290: (63, 20, 1.2), 330: (70, 22, 1.2), 380: (80, 25, 2), 440: (90, 28, 2), 500: (100, 31, 2),
}  # fmt: skip

# DIN 471, normal series: the diameters that share a depth, a width and a thickness of the ring.
_RINGS = {
    (3, 4): (0.1, 0.5, 0.4), (5,): (0.1, 0.7, 0.6), (6,): (0.15, 0.8, 0.7), (7,): (0.15, 0.9, 0.8),
    (8,): (0.2, 0.9, 0.8), (9, 10): (0.2, 1.1, 1), (11, 12): (0.25, 1.1, 1), (13, 14): (0.3, 1.1, 1),
    (15,): (0.35, 1.1, 1), (16, 17): (0.4, 1.1, 1), (18, 19, 20, 21, 22): (0.5, 1.3, 1.2),
    (24, 25, 26): (0.55, 1.3, 1.2), (28, 29, 30): (0.7, 1.6, 1.5), (32, 34): (0.85, 1.6, 1.5), (35,): (1, 1.6, 1.5),
    (36, 38): (1, 1.85, 1.75), (40, 42, 45, 48): (1.25, 1.85, 1.75), (50, 52, 55, 56, 58, 60, 62, 63): (1.5, 2.15, 2),
    (65, 68, 70, 72, 75, 78): (1.5, 2.65, 2.5), (80, 82): (1.75, 2.65, 2.5), (85, 88, 90, 95, 100): (1.75, 3.15, 3),
    tuple(range(105, 150, 5)): (2, 4.15, 4), tuple(range(150, 205, 5)): (2.5, 4.15, 4),
    tuple(range(210, 260, 10)): (3, 5.15, 5), tuple(range(260, 310, 10)): (4, 5.15, 5),
}  # fmt: skip
_RING_RADIUS = 0.1  # of the ring's thickness, as in example 3 of DIN 743 Beiblatt 1
_GROOVES = {
    diameter: GrooveSize(depth, width, round(_RING_RADIUS * thickness, 3))
    for diameters, (depth, width, thickness) in _RINGS.items()
    for diameter in diameters
}

# DIN 509, forms E and F. The first that fits a diameter is its usual one, and the last five are meant for fatigue.
UNDERCUTS = tuple(
    UndercutSize(radius, depth, length, face_depth, (low, high))
    for radius, depth, length, face_depth, low, high in (
        (0.2, 0.1, 1, 0.1, 1.6, 3), (0.4, 0.2, 2, 0.1, 3, 18), (0.6, 0.2, 2, 0.1, 10, 18), (0.8, 0.3, 2.5, 0.2, 18, 80),
        (0.6, 0.3, 2.5, 0.2, 18, 80), (1.2, 0.4, 4, 0.3, 80, float("inf")), (1, 0.4, 4, 0.3, 80, float("inf")),
        (1, 0.2, 2.5, 0.1, 18, 50), (1.2, 0.2, 2.5, 0.1, 18, 50), (1.6, 0.3, 4, 0.2, 50, 80),
        (2.5, 0.4, 5, 0.3, 80, 125), (4, 0.5, 7, 0.3, 125, float("inf")),
    )
)  # fmt: skip


def keyway_size(diameter: float) -> KeywaySize:
    for largest, size in _KEYWAYS.items():
        if _LEAST_KEYED <= diameter <= largest * (1 + _SAME):
            return KeywaySize(*size)
    nearest = _LEAST_KEYED if diameter < _LEAST_KEYED else max(_KEYWAYS)
    raise GeometryError(f"DIN 6885 has no keyway for a diameter of {diameter:g} mm: the nearest is {nearest} mm")


def groove_size(diameter: float) -> GrooveSize:
    nearest = min(_GROOVES, key=lambda own: abs(own - diameter))
    if abs(nearest - diameter) > _SAME * diameter:
        raise GeometryError(f"DIN 471 has no ring for a diameter of {diameter:g} mm: the nearest is {nearest} mm")
    return _GROOVES[nearest]


def usual_undercut(diameter: float) -> UndercutSize:
    for size in UNDERCUTS:
        if size.diameters[0] <= diameter <= size.diameters[1] * (1 + _SAME):
            return size
    least = UNDERCUTS[0].diameters[0]
    raise GeometryError(f"DIN 509 has no undercut for a diameter of {diameter:g} mm: the nearest is {least} mm")


def undercut_size(radius: float, depth: float) -> UndercutSize:
    nearest = min(UNDERCUTS, key=lambda own: abs(own.radius - radius) + abs(own.depth - depth))
    if abs(nearest.radius - radius) + abs(nearest.depth - depth) > 1e-9:
        raise GeometryError(f"DIN 509 has no undercut {radius:g}x{depth:g}: the nearest is {nearest}")
    return nearest


def keyway_sizes() -> list[KeywaySize]:
    return [KeywaySize(*size) for size in _KEYWAYS.values()]
