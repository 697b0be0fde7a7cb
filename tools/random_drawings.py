"""Random shafts, drawn in random styles and modelled as STEP, against the same shafts as they are typed.

Reading must give the typed shaft's safety to 1 %, or a question. A case depends only on its number.
"""

import argparse
import cmath
import math
import tempfile
import warnings
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from random import Random

import ezdxf
import stressraiser as sr
from ezdxf.math import Matrix44
from stressraiser._outline.curves import Curve
from stressraiser._outline.dxf.writing import add_curve

MILLIMETRES = {None: 1.0, "mm": 1.0, "in": 25.4, "m": 1000.0}
KEYS = {25: (8, 4, 0.16), 30: (8, 4, 0.16), 35: (10, 5, 0.25), 40: (12, 5, 0.25), 45: (14, 5.5, 0.25)}  # DIN 6885


@dataclass(frozen=True)
class Shaft:
    steps: list[tuple[float, float, float]]  # the first x, the last x and the diameter
    radii: list[float]  # of the fillet after each step
    chamfer: float = 0.0
    bore: float = 0.0
    groove: int | None = None  # the step that has each of these in its middle
    keyway: int | None = None
    cross_hole: int | None = None

    @property
    def length(self) -> float:
        return self.steps[-1][1]

    def middle(self, step: int) -> tuple[float, float]:
        first, last, diameter = self.steps[step]
        return (first + last) / 2, diameter

    def corners(self) -> list[tuple[float, ...]]:
        """Of the outer surface, from the left face to the right one."""
        found = list[tuple[float, ...]]()
        for k, (first, last, diameter) in enumerate(self.steps):
            y, x = diameter / 2, (first + last) / 2
            is_low = [0 <= j < len(self.steps) and self.steps[j][2] > diameter for j in (k - 1, k + 1)]
            found.append((first, y, self.radii[k - 1]) if is_low[0] else (first, y))
            if k == self.groove:
                found += [(x - 1, y), (x - 1, y - 1, 0.3), (x + 1, y - 1, 0.3), (x + 1, y)]
            found.append((last, y, self.radii[k]) if is_low[1] else (last, y))
        if c := self.chamfer:
            left, right = found[0][1], found[-1][1]
            found = [(0, left - c), (c, left), *found[1:-1], (self.length - c, right), (self.length, right - c)]
        return found

    def section(self, is_sharp: bool = False) -> list[sr.Line | sr.Arc]:
        """It ends with the right face, the bore or the axis, and the left face."""
        corners = [own[:2] if is_sharp else own for own in self.corners()]
        return sr.Profile.polygon([*corners, (self.length, self.bore / 2), (0, self.bore / 2)])

    def features(self) -> list[tuple[float, sr.KeyedBar | sr.CrossHoledBar]]:
        found = []
        if self.keyway is not None:
            x, diameter = self.middle(self.keyway)
            found.append((x, sr.KeyedBar(diameter, *KEYS[diameter], 2.5 * KEYS[diameter][0])))
        if self.cross_hole is not None:
            x, diameter = self.middle(self.cross_hole)
            found.append((x, sr.CrossHoledBar(diameter, diameter / 5, self.bore)))
        return found


def random_shaft(random: Random) -> Shaft:
    diameters = random.sample(sorted(KEYS), random.randint(2, 4))
    stops = [0.0]
    for _ in diameters:
        stops.append(stops[-1] + random.randrange(55, 90))
    steps = list(zip(stops, stops[1:], diameters, strict=False))
    bore = random.choice([0, 0, 0, 10, 16])
    places = [*range(len(steps)), None, None, None]
    groove, keyway, cross_hole = random.sample(places, 3)
    radii = [random.choice([0.5, 0.8, 1, 1.6, 2]) for _ in steps]
    return Shaft(steps, radii, random.choice([0, 1]), bore, groove, None if bore else keyway, cross_hole)


def safety(profile: sr.Profile, features: list | tuple = ()) -> float:
    """In bending, under the same stresses whatever the unit."""
    moment = 1e5 / MILLIMETRES[profile.unit] ** 3
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        model = sr.fatigue.Peterson(0.0)
        return sr.assess(profile, model, smooth_limit=300, amplitude={"moment": moment}, features=features).safety


class Draughtsman:
    """Draws one shaft in a style of its own choosing, but for what `style` fixes."""

    def __init__(self, shaft: Shaft, random: Random, style: dict[str, object] | None = None) -> None:
        self.shaft, self.random, self.style = shaft, random, dict(style or {})
        self.unit = self.pick("unit", "mm", "mm", "mm", "in", "m", None)
        self.scale = self.pick("scale", 1, 1, 1, 2, 0.5, 5)
        self.view = self.pick("view", "outside", "outside", "section", "half section", "half", "open", "contour")
        self.chords = self.pick("chords", 0, 0, 0, 4, 8, 16)
        self.is_sharp = self.pick("sharp", False, False, False, True)
        self.layer = self.pick("layer", "0", "Kontur mittel", "Achse", "Excenter", "W\\U+00C4LZ")
        self.is_whole = self.view in ("outside", "section", "half section")
        self.document = ezdxf.new(setup=["linetypes"], units={"mm": 4, "in": 1, "m": 6, None: 0}[self.unit])
        self.space = self.document.modelspace()

        size = self.scale / MILLIMETRES[self.unit]
        turn = cmath.rect(size, math.radians(self.pick("turn", 0, 0, 0, 90, 180, 270, 30)))
        origin = self.pick("origin", 0, 1, 1) * size * complex(random.randrange(-900, 900), random.randrange(-900, 900))
        self.frame, self.size = (turn, 1j * turn * self.pick("mirror", 1, -1), origin), size
        self.has_frame = self.style["turn"] != 30 and self.pick("frame", False, True)

    def pick(self, name: str, *choices):
        return self.style.setdefault(name, self.random.choice(choices))

    def at(self, x: float, y: float) -> tuple[float, float]:
        point = self.frame[2] + x * self.frame[0] + y * self.frame[1]
        return point.real, point.imag

    def curve(self, curve: Curve, sides: tuple[int, ...] = (1,), kind: str = "CONTINUOUS", layer: str = "") -> None:
        count = math.ceil(self.chords * abs(curve.turn) / (math.pi / 2) - 1e-6)
        chords = [Curve(curve.at(k / count), curve.at((k + 1) / count)) for k in range(count)]
        for own in chords if count > 2 else [curve]:
            for side in sides:
                add_curve(self.space, own.mapped(1, 1j * side).mapped(*self.frame))
                self.space[-1].dxf.update({"linetype": kind, "layer": layer or self.layer})

    def line(self, *points: complex, **how) -> None:
        for start, end in zip(points, points[1:], strict=False):
            self.curve(Curve(complex(start), complex(end)), **how)

    def text(self, words: str, x: float, y: float) -> None:
        self.space.add_text(words, height=2.5 * self.size).set_placement(self.at(x, y))

    def draw(self, path: Path) -> None:
        self.outline()
        for x, feature in self.shaft.features():
            (self.keyway if isinstance(feature, sr.KeyedBar) else self.cross_hole)(x, feature)
        if self.is_sharp:
            self.leaders()
        self.dimensions()
        self.clutter()
        if self.unit in ("mm", None) and self.style["turn"] != 30 and self.pick("rounded", False, False, True):
            for line in self.space.query("LINE"):
                line.dxf.start, line.dxf.end = line.dxf.start.round(3), line.dxf.end.round(3)
        if self.pick("in a block", False, False, True):
            block = self.document.blocks.new("part")
            for entity in self.space.query("LINE ARC CIRCLE"):
                self.space.move_to_layout(entity.transform(Matrix44.scale(-0.5, 0.5, 0.5)), block)
            self.space.add_blockref("part", (0, 0), {"xscale": -2, "yscale": 2, "zscale": 2})
        self.document.saveas(path)

    def outline(self) -> None:
        shaft, sides = self.shaft, (1, -1) if self.is_whole else (1,)
        surface = [Curve.of(own._row()) for own in shaft.section(self.is_sharp)[:-3]]
        self.surface, length, bore = surface, shaft.length, 1j * shaft.bore / 2
        self.notch = None
        if shaft.keyway is not None and self.view == "section" and self.pick("notched", False, True):
            self.notch, key = shaft.features()[0]
            self.notch = self.notch - key.length / 2, self.notch + key.length / 2
        for curve in surface:
            if self.notch and curve.start.real < self.notch[0] < curve.end.real:
                self.line(curve.start, complex(self.notch[0], curve.start.imag))
                self.line(complex(self.notch[1], curve.start.imag), curve.end)
                self.curve(curve, (-1,))
            else:
                self.curve(curve, sides)
        is_wall = bore and self.view in ("section", "half") and self.pick("wall alone", False, True)
        if self.view != "contour":
            for end in (surface[0].start, surface[-1].end):
                self.line(end, end.real + (bore if is_wall else 0), sides=sides)
        if self.view == "half" and not is_wall:
            self.line(0, length)
        if bore:
            cut = {"section": (1, -1), "half section": (-1,)}.get(self.view, sides)
            self.line(bore, length + bore, sides=cut, kind="DASHED" if self.view == "outside" else "CONTINUOUS")
        if self.view in ("outside", "half section") and self.pick("edges", True, True, False):
            for x in {own[0] for own in shaft.corners()[1:-1]}:
                top = max(own[1] for own in shaft.corners() if own[0] == x)
                self.line(x, complex(x, top), sides=sides if self.view == "outside" else (1,))
        if not self.is_whole or self.pick("centre line", True, True, False):
            kind, layer = self.pick("its type", ("CENTER", "thin"), ("DASHDOT", "0"), ("CONTINUOUS", "Mittellinie"))
            self.line(-6, length + 6, kind=kind, layer=layer)

    def keyway(self, x: float, key: sr.KeyedBar) -> None:
        half, reach, top = key.width / 2, key.length / 2, key.D / 2
        sides = (1, -1) if self.is_whole else (1,)
        if not self.notch and self.pick("keyway", "from above", "from the side") == "from above":
            self.line(complex(x - reach + half, half), complex(x + reach - half, half), sides=sides)
            for way in (1, -1):
                start = complex(x + way * (reach - half), half)
                end = start.conjugate() if self.is_whole else complex(x + way * reach)
                self.curve(Curve.bent(start, end, -way * math.pi / 2 * len(sides)))
            return
        floor, kind = top - key.depth, "CONTINUOUS" if self.view == "section" else "DASHED"
        corners = [(x - reach, top), (x - reach, floor), (x + reach, floor), (x + reach, top)]
        self.line(*(complex(*own) for own in corners), kind=kind)
        if self.notch and self.pick("far edge", False, True):
            edge = math.sqrt(top**2 - half**2)
            self.line(
                *(
                    complex(x + u, v)
                    for u, v in ((-reach, top), (half - reach, edge), (reach - half, edge), (reach, top))
                )
            )

    def cross_hole(self, x: float, hole: sr.CrossHoledBar) -> None:
        radius, top, sides = hole.hole / 2, hole.D / 2, (1, -1) if self.is_whole else (1,)
        if self.style.get("wall alone") or self.pick("cross hole", "end on", "from the side") == "from the side":
            kind = "CONTINUOUS" if self.view == "section" else "DASHED"
            for end in (x - radius, x + radius):
                self.line(complex(end, hole.bore / 2), complex(end, top), sides=sides, kind=kind)
        else:
            self.curve(Curve.conic(complex(x), radius, 1j * radius, 0, math.pi * len(sides)))
        self.line(complex(x, -top - 3), complex(x, top + 3), kind="CENTER")

    def leaders(self) -> None:
        kind = self.pick("leaders", "entity", "lines")
        for k, (x, y, radius) in enumerate(own for own in self.shaft.corners() if len(own) == 3):
            way = 1 if any(abs(own[0] - x) < 1e-9 and own[1] > y for own in self.shaft.corners()[k:]) else -1
            elbow = complex(x + way * 0.7, 30 + 14 * k)
            points = [complex(x, y), elbow, elbow + 8]
            if kind == "entity":
                self.space.add_leader([self.at(point.real, point.imag) for point in points])
            else:
                self.line(*points, layer="text")
            self.text(f"R{radius / MILLIMETRES[self.unit]:.6f}".rstrip("0"), elbow.real + 1, elbow.imag + 1)

    def dimensions(self) -> None:
        told = self.pick("scale by", *["factor"] * 6, *["text"] * 5, "note") if self.scale != 1 else "factor"
        if told == "note" or self.pick("note", False, True):
            ratio = f"{self.scale:g}:1" if self.scale >= 1 else f"1:{1 / self.scale:g}"
            self.text(self.random.choice(["SCALE ", "M ", "Maßstab ", ""]) + ratio, 0, -60)
        if told == "note" or (self.scale == 1 and self.pick("bare", False, True)):
            return
        (x, diameter), length = self.shaft.middle(0), self.shaft.length
        across = (x - 20, diameter / 2), (x - 20, -diameter / 2)
        for ends, true, sign in ((((0, 0), (length, 0)), length, ""), (across, diameter, "%%c")):
            words = f"{sign}{true / MILLIMETRES[self.unit]:.6g}" if told == "text" else f"{sign}<>"
            override = {"dimlfac": 1 / self.scale if told == "factor" else 1, "dimdec": 4}
            points = (self.at(*own) for own in ends)
            self.space.add_aligned_dim(*points, -40 * self.size, text=words, override=override).render()

    def clutter(self) -> None:
        shaft, (first, last, diameter) = self.shaft, self.shaft.steps[-1]
        if self.view == "section" and self.pick("hatching", False, True):
            low, high = shaft.bore / 2, diameter / 2
            for x in range(int(last) - 14, int(last) - 2, 2) if high - low < 12 else ():
                self.line(complex(x - (high - low), low), complex(x, high), layer="thin")
        if self.is_whole and not shaft.bore and self.pick("centre hole", False, True):
            kind = "CONTINUOUS" if self.view == "section" or self.pick("broken out", False, True) else "DASHED"
            self.line(2.1j, 1.9 + 1j, 4 + 1j, 4.6, sides=(1, -1), kind=kind)
            if self.style.get("broken out"):
                self.space.add_spline([self.at(*own) for own in ((0, 6), (5, 6.5), (8, 1), (7, -4), (0, -7))])
        if self.pick("exploded dimension", False, True):
            for x in (first, last):
                self.line(complex(x, diameter / 2 - shaft.chamfer * (x == last)), complex(x, 28), layer="DIM")
            self.line(complex(first, 26.5), complex(last, 26.5), layer="DIM")
        if self.pick("end view", False, True):
            for own in {step[2] for step in shaft.steps}:
                self.curve(Curve.conic(complex(shaft.length + 50), own / 2, 0.5j * own, 0, math.tau))
        if self.has_frame:
            right, top = shaft.length + 100, (shaft.length + 140) / 2.83
            self.line(*(complex(*own) for own in ((-40, -top), (right, -top), (right, top), (-40, top), (-40, -top))))
            self.line(*(complex(right - u, v - top) for u, v in ((5, 5), (65, 5), (65, 20), (5, 20), (5, 5))))
            self.text("Shaft, 42CrMo4", right - 60, 10 - top)


def draw_dxf(shaft: Shaft, random: Random, path: Path) -> dict[str, object]:
    draughtsman = Draughtsman(shaft, random)
    draughtsman.draw(path)
    return draughtsman.style


def model_step(shaft: Shaft, random: Random, path: Path) -> dict[str, object]:
    import step_models as models

    style = {"unit": random.choice(["MM", "MM", "INCH", "M"]), "splines": random.random() < 0.15}
    solid = models.turned(shaft.section())
    for x, feature in shaft.features():
        if isinstance(feature, sr.KeyedBar):
            is_sharp = random.random() < 0.5  # the standard then gives the radius
            tool = models.key(x, feature.D, feature.width, feature.depth, 0 if is_sharp else feature.r, feature.length)
        else:
            tool = models.drill((x, -feature.D, 0), (0, 1, 0), feature.hole, 2 * feature.D)
        solid = models.cut(solid, models.moved(tool, (1, 0, 0), random.choice([0, 90, random.uniform(0, 360)])))
    axis, shift = ([random.uniform(-500, 500) for _ in range(3)] for _ in range(2))
    solid = models.moved(solid, axis, random.choice([0, random.uniform(0, 360)]), shift)
    models.save(models.as_splines(solid) if style["splines"] else solid, path, style["unit"])
    return style


FORMATS: dict[str, tuple[Callable[[Shaft, Random, Path], dict[str, object]], Callable[[Path], sr.Profile]]] = {
    "dxf": (draw_dxf, sr.Profile.from_dxf),
    "step": (model_step, sr.Profile.from_step),
}


def trial(kind: str, number: int, folder: Path, plain: bool = False) -> tuple[float | None, str]:
    """The relative error of the safety, or None for a question; and what the case was. A `plain` shaft has no cuts."""
    random, path = Random(f"{kind} {number}"), folder / f"{number}.{kind}"
    shaft, (write, read) = random_shaft(random), FORMATS[kind]
    shaft = replace(shaft, keyway=None, cross_hole=None) if plain else shaft
    story = f"{kind} {number}: {shaft}, {write(shaft, random, path)}"
    try:
        profile = read(path)
        found = safety(profile)
    except sr.GeometryError as error:
        return None, f"{story}: {error}"
    if len(profile.features) != len(shaft.features()):  # though it may not be the weakest place
        return math.inf, f"{story}: {profile.notes}"
    return found / safety(sr.Profile(shaft.section()), shaft.features()) - 1, f"{story}: {profile.notes}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kind", choices=FORMATS)
    parser.add_argument("--count", type=int, default=200)
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--keep", type=Path, help="a folder for the files")
    options = parser.parse_args()
    tally, worst = Counter[str](), 0.0
    with tempfile.TemporaryDirectory() as folder:
        for number in range(options.first, options.first + options.count):
            error, story = trial(options.kind, number, options.keep or Path(folder))
            outcome = "asked" if error is None else "right" if abs(error) <= 0.01 else "wrong"
            tally[outcome] += 1
            worst = max(worst, abs(error or 0))
            if outcome != "right":
                print(outcome, error, story, flush=True)
    print(dict(tally), f"largest error {100 * worst:.3f} %")
    raise SystemExit(bool(tally["wrong"]))


if __name__ == "__main__":
    main()
