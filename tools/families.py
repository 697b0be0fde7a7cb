"""Varied families, with ranges of their sizes, on which the tests and the reports try `fit_formula`."""

import math
from typing import Any, NamedTuple

import numpy as np
import stressraiser as sr
from stressraiser import Arc, EllipticalArc, Line, Profile


def _round(*corners: tuple[float, ...], bore: float = 0.0) -> Profile:
    """A long shaft whose surface passes these corners from left to right."""
    top = [(-150, corners[0][1]), *corners, (150, corners[-1][1])]
    return Profile(Profile.polygon([*top, (150, bore / 2), (-150, bore / 2)]))


def _strip(*holes: Any) -> Profile:
    return Profile(Profile.polygon([(-150, -10), (150, -10), (150, 10), (-150, 10)]), "flat", holes=holes)


@sr.family
def Neck(D: float, d: float, r: float, length: float) -> Profile:
    return _round((0, D / 2), (0, d / 2, r), (length, d / 2, r), (length, D / 2))


@sr.family
def HollowShoulder(D: float, r: float, bore: float) -> Profile:
    return _round((0, 10, r), (0, D / 2), bore=bore)


@sr.family
def UnevenGroove(left: float, right: float, depth: float) -> Profile:
    """The peak jumps to whichever fillet is the sharper."""
    return _round((0, 15), (0, 15 - depth, left), (6, 15 - depth, right), (6, 15))


@sr.family
def Taper(angle: float, r: float, D: float) -> Profile:
    return _round((0, 10, r), ((D / 2 - 10) / math.tan(math.radians(angle)), D / 2))


@sr.family
def DoubleStep(middle: float, first: float, second: float) -> Profile:
    """Two shoulders compete for the peak."""
    return _round((0, 10, first), (0, middle / 2), (8, middle / 2, second), (8, 18))


@sr.family
def TwoRadii(small: float, large: float) -> Profile:
    """A fillet of two arcs, each with a peak of its own."""
    turn = math.radians(15)
    joint = large * math.sin(turn), 10 + large * (1 - math.cos(turn))
    face = joint[0] + small * (1 - math.sin(turn)), joint[1] + small * math.cos(turn)
    corners = [face, (face[0], 16), (150, 16), (150, 0), (-150, 0), (-150, 10), (0, 10)]
    return Profile([Arc((0, 10), joint, large), Arc(joint, face, small), *map(Line, corners, corners[1:])])


@sr.family
def OffsetHole(hole: float, offset: float) -> Profile:
    """The peak changes sides as the hole crosses the centre line."""
    return _strip(EllipticalArc((0, offset), hole / 2, hole / 2))


@sr.family
def TiltedEllipse(a: float, b: float, tilt: float) -> Profile:
    return _strip(EllipticalArc((0, 0), a, b, rotation=tilt))


@sr.family
def Slot(length: float, width: float, r: float) -> Profile:
    return _strip(
        Profile.polygon([(x * length / 2, y * width / 2, r) for x, y in ((-1, -1), (1, -1), (1, 1), (-1, 1))])
    )


class Trial(NamedTuple):
    family: Any
    load: str
    sizes: dict[str, Any]

    def __str__(self) -> str:
        return self.family.__name__

    def random_shapes(self, count: int, seed: int) -> Any:
        """A tenth of each size lies on an end of its range."""
        random, sizes = np.random.default_rng(seed), dict(self.sizes)
        for name, span in self.sizes.items():
            if isinstance(span, tuple):
                shares = np.clip(random.uniform(-0.055, 1.055, count), 0, 1)
                spaced = span[0] * (span[1] / span[0]) ** shares if span[0] > 0 else span[0] + shares * np.ptp(span)
                sizes[name] = np.clip(spaced, *span)
        return self.family(**sizes)


TRIALS = (
    Trial(Neck, "tension", {"D": 20, "d": (11, 15), "r": (0.3, 2), "length": (5, 20)}),
    Trial(HollowShoulder, "bending", {"D": (23, 40), "r": (0.1, 1.4), "bore": (4, 18)}),
    Trial(UnevenGroove, "bending", {"left": (0.4, 1.8), "right": (0.5, 2), "depth": (2.2, 5)}),
    Trial(Taper, "torsion", {"angle": (20, 85), "r": (0.2, 2), "D": (26, 40)}),
    Trial(DoubleStep, "tension", {"middle": (23, 28), "first": (0.5, 1.4), "second": (0.1, 1.5)}),
    Trial(TwoRadii, "tension", {"small": (0.3, 3), "large": (4, 20)}),
    Trial(OffsetHole, "tension", {"hole": (1, 10), "offset": (-3, 4)}),
    Trial(TiltedEllipse, "tension", {"a": (1, 4), "b": (1, 3), "tilt": (0, 60)}),
    Trial(Slot, "bending", {"length": (8, 20), "width": (6, 14), "r": (0.3, 2.5)}),
    Trial(sr.GroovedTube, "torsion", {"D": (21, 30), "d": 20, "r": (0.2, 6), "bore": (0, 16)}),  # the flanks vanish
    Trial(sr.ShoulderedTube, "tension", {"D": (20.5, 40), "d": 20, "r": (0.05, 5), "bore": (0, 19)}),
    Trial(sr.Undercut, "bending", {"D": (26, 36), "d": 20, "r": (0.4, 0.8), "depth": (0.1, 0.3), "length": (2.1, 3)}),
)
