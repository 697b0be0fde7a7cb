"""Feed damaged files to this project's readers, under a cap on memory and on time (Linux).

A reader must give a result or a plain error. The file of any other outcome is kept, and so is that of a crash, which is
the last one in the folder "case". A case depends only on its target and its number, so --first repeats it.
"""

import argparse
import contextlib
import copy
import faulthandler
import io
import json
import math
import os
import re
import resource
import shutil
import signal
import time
import traceback
import warnings
import zipfile
from collections.abc import Callable
from pathlib import Path
from random import Random
from typing import Any

import ezdxf
import openpyxl
import random_drawings
import stressraiser as sr
from ezdxf.math import Matrix44
from stepped_shafts import shaft
from stressraiser._cli import main as command_line
from stressraiser._formulas import formula_file
from stressraiser._outline.curves import area, as_curves
from stressraiser._tables.columns import TableError

ROOT = Path(__file__).resolve().parents[1]
EXAMPLES = ROOT / "examples"
MOST_BYTES, MOST_SECONDS = 6 << 30, 30
NUMBERS = [0, -1, 1, 2, 3, 17, 0.5, -0.0, 1e-300, 1e-9, 1e9, 1e300, 2**31, 2**64, 10**400, math.inf, math.nan]
TOKENS = [
    *(repr(number).encode() for number in NUMBERS), b"", b'"', b"\n", b"\r", b",", b";", b"\t", b"\0", b"\xff\xfe",
    b"#", b"1/0", b"1 1/2", b"1,5", b"40 mm", b"=1+1", b"[mm]", b"D", b"r", b"x" * 70_000, b"9" * 5000,
    "Ø４０°".encode(),
]  # fmt: skip
TOML_VALUES = [
    *map(repr, NUMBERS),
    '""',
    '"x"',
    '"."',
    "true",
    "[]",
    "[1]",
    "[[1, 2]]",
    '["a", "b"]',
    "{}",
    "{a = 1}",
    "1979-05-27",
]
CHECK = """version = 1
title = "A shaft"
required = 1.5
[part]
drawing = "part.dxf"
body = "round"
layer = "0"
axis = "x"
sharp_radius = 0.5
near = [0, 5]
gap = 0.001
scale = "1:1"
unit = "mm"
radii = []
ignore = []
[[feature]]
shape = "cross-holed-bar"
x = 40
D = 40
hole = 8
[material]
smooth_limit = 300
strength = 700
yield_stress = 500
correction = "gerber"
surface_factor = "machined"
size_factor = "marin"
nu = 0.3
[model]
name = "neuber"
length = 0.1
[amplitude]
torque = [[-200, 0], [0, 1e5], [200, 0]]
[mean]
torque = 1e5
"""


def damaged(data: bytes, random: Random, words: bytes = rb"[\w.+-]+") -> bytes:
    for _ in range(random.choice((1, 1, 2, 5))):
        start, end = random.choice([match.span() for match in re.finditer(words, data)] or [(0, 0)])
        if random.random() < 0.3:
            end = start + random.choice((0, 1, 9, 200, len(data)))
        other = data[(at := random.randrange(len(data) + 1)) : at + random.randrange(60)]
        piece = random.choice([*random.sample(TOKENS, 4), other, random.randbytes(2), data[start:end] * 2])
        data = data[:start] + piece + data[end:]
    return data


def run(*arguments: Any) -> None:
    with open(os.devnull, "w") as sink, contextlib.redirect_stdout(sink), contextlib.redirect_stderr(sink):
        assert command_line(list(map(str, arguments))) in (0, 1, 2)


def tables(random: Random, folder: Path) -> None:
    command, name, *options = random.choice(
        [
            ("kt", "parts.csv"),
            ("kt", "takase_parts.csv"),
            ("staircase", "staircase.csv"),
            ("fit-sn", "sn_tests.csv"),
            ("crack", "cracks.csv", "--method", "fitted"),
            ("grow", "flaws.csv", "--length-unit", "mm", "--law-unit", "m"),
        ]
    )
    text, path = (EXAMPLES / name).read_text("utf-8"), folder / name
    if random.random() < 0.25:
        book, whole, path = openpyxl.Workbook(), io.BytesIO(), folder / "table.xlsx"
        for line in text.splitlines():
            book.active.append([float(cell) if re.fullmatch(r"[\d.]+", cell) else cell for cell in line.split(",")])
        book.active.merge_cells("A2:A3")
        book.save(whole)
        with zipfile.ZipFile(whole) as old, zipfile.ZipFile(path, "w") as new:
            victim = random.choice([*old.namelist(), *["xl/worksheets/sheet1.xml"] * 9])
            for member in old.namelist():
                data = old.read(member)
                new.writestr(member, damaged(data, random, rb'(?<=[>"])[\w.:]+') if member == victim else data)
    else:
        text = text.replace(",", random.choice(",,;\t"))
        path.write_bytes(damaged(text.encode(random.choice(["utf-8"] * 4 + ["utf-16", "cp932"]), "replace"), random))
    run(command, path, *options, "-o", folder / f"out.{random.choice(['csv', 'json', 'txt', 'xlsx'])}")


def histories(random: Random, folder: Path) -> None:
    path = folder / "history"
    if random.random() < 0.4:
        keys = {"FORMAT": "BINARY", "NUM_HEADER_BLOCKS": 2, "CHANNELS": 1, "PTS_PER_FRAME": 8, "FRAMES": 2}
        keys |= {
            "PTS_PER_GROUP": 8,
            "SCALE.CHAN_1": 0.5,
            "DATA_TYPE": random.choice(["SHORT_INTEGER", "FLOATING_POINT"]),
        }
        keys[random.choice(list(keys))] = random.choice(NUMBERS)
        header = "".join(key.ljust(32, "\0") + str(value)[:96].ljust(96, "\0") for key, value in keys.items())
        path.write_bytes((header.encode() + random.randbytes(64))[: random.choice([2000, random.randrange(1100)])])
    else:
        text = "A title\n" + (EXAMPLES / "loads.csv").read_text("utf-8")[:600].replace(",", random.choice(",; \t"))
        path.write_bytes(damaged(text.encode(random.choice(["utf-8"] * 4 + ["utf-16"])), random))
    with contextlib.suppress(TableError):
        channels = sr.read_history(path, random.choice([None, 1, "moment"]), skip_gaps=random.random() < 0.5)
        assert all(math.isfinite(value) for values in channels.values() for value in values)


def descriptions(random: Random, folder: Path) -> None:
    command, example = random.choice(
        [("reliability", "shaft.toml"), ("grow", "flaw.toml"), ("check", "countershaft.toml"), ("check", None)]
    )
    text = (EXAMPLES / example).read_text("utf-8") if example else CHECK
    text = text.replace("[end]", "[end]\nmax_cycles = 1e7")  # a billion single cycles rightly take long
    shutil.copy(EXAMPLES / "history.csv", folder)
    sr.ShoulderedBar(40, 30, 1.5).profile().to_dxf(folder / "part.dxf")
    if random.random() < 0.75:
        value = random.choice(list(re.finditer(r'(?<== )(?:"[^"]*"|[\d.e+-]+|true|\[.*\]|\{.*\})', text)))
        data = (text[: value.start()] + random.choice(TOML_VALUES) + text[value.end() :]).encode()
    elif random.random() < 0.3:  # a value in the place of a whole table
        table = random.choice(list(re.finditer(r"(?m)^\[+(\w+)\]+.*\n(?:[^\[\n].*\n|\n)*", text)))
        data = f"{table[1]} = {random.choice(TOML_VALUES)}\n{text.replace(table[0], '')}".encode()
    else:
        data = damaged(text.encode(), random)
    (path := folder / "description.toml").write_bytes(data)
    run(command, path)


def formulas(random: Random, folder: Path) -> None:
    record, path = formula_file.read(ROOT / "tests" / "data" / "formula_version_1.json"), folder / "formula.json"
    for _ in range(random.choice((1, 1, 3))):
        node = record
        while isinstance(
            child := node[key := random.choice(list(node) if type(node) is dict else range(len(node)))], dict | list
        ):
            if not child or random.random() < 0.1:
                break
            node = child
        others = [None, "x", [], {}, [child], child * 2 if type(child) is list else True]
        node[key] = copy.deepcopy(random.choice(NUMBERS + others))
    formula_file.write(path, record)  # with a right checksum, so that the checks behind it are reached
    if random.random() < 0.1:
        path.write_bytes(damaged(path.read_bytes(), random))
    with contextlib.suppress(ValueError):
        formula = sr.Formula.load(path)
        for function in (sr.kt, sr.stress_gradient):
            function(sr.HoledPlate(2, [0.8, 1]), "tension", method=formula), repr(formula)


def drawings(random: Random, folder: Path) -> None:
    """Harm that healing is to undo must leave the area as it was."""
    named = (
        sr.Undercut(40, 30, 0.8, 0.3, 2.5),
        sr.GroovedTube(40, 30, 1, 20),
        sr.HoledPlate(40, 10),
        sr.NotchedPlate(40, 30, 2),
    )
    profile, path = random.choice([shaft(), *(shape.profile() for shape in named)]), folder / "part.dxf"
    profile.to_dxf(path)
    space, is_slight = (document := ezdxf.readfile(path)).modelspace(), random.random() < 0.4
    for entity in list(space):
        reach = 4e-4 if is_slight else random.choice([0] * 9 + [1e-7, 1e-3, 3e-3, 0.1])
        entity.translate(random.uniform(-reach, reach), random.uniform(-reach, reach), 0)
        if random.random() < 0.1:
            space.add_entity(entity.copy())
        if not is_slight and random.random() < 0.1:
            corners = [own.dxf.start.vec2 for own in random.choices(space.query("LINE"), k=random.randrange(2, 6))]
            random.choice(
                [
                    entity.destroy,
                    lambda corners=corners: space.add_lwpolyline(
                        [(*c, random.choice(NUMBERS[:11])) for c in corners], "xyb"
                    ),
                    lambda corners=corners: space.add_spline(corners),
                    lambda corners=corners: space.add_arc(
                        corners[0], random.choice(NUMBERS[:11]), 0, random.choice(NUMBERS[:11])
                    ),
                ]
            )()
            space.purge()
    motion = Matrix44.z_rotate(random.randrange(4) * math.pi / 2) @ Matrix44.translate(random.uniform(-999, 999), 77, 0)
    for entity in space if is_slight else ():
        entity.transform(motion)
    document.saveas(path)
    if not is_slight and random.random() < 0.4:
        head, mark, rest = path.read_bytes().partition(b"ENTITIES")
        entities, end, rest = rest.partition(b"ENDSEC")
        path.write_bytes(head + mark + damaged(entities, random, rb"-?\d+\.\d+") + end + rest)
    with contextlib.suppress(*() if is_slight else (ValueError,)):
        found = sr.Profile.from_dxf(path, profile.body, sharp_radius=random.choice([None, 0.2]))
        areas = [sum(map(area, as_curves(own._rows()))) for own in (found, profile)]
        assert not is_slight or math.isclose(*areas, rel_tol=1e-3), areas


def sheets(random: Random, folder: Path) -> None:
    """Whole sheets, with their dimensions, leaders and blocks."""
    random_drawings.draw_dxf(random_drawings.random_shaft(random), random, path := folder / "sheet.dxf")
    if random.random() < 0.5:
        head, mark, rest = path.read_bytes().partition(b"BLOCKS")
        path.write_bytes(head + mark + damaged(rest, random, random.choice([rb"-?\d+\.\d+", rb"[\w.+-]+"])))
    else:
        space = (document := ezdxf.readfile(path)).modelspace()
        for entity in random.sample(list(space), min(random.choice((1, 3, 9)), len(space))):
            steps = [random.choice([0, 0, 1e-3, 0.1, 1, -5, 20]) for _ in "xy"]
            if random.random() < 0.3:
                entity.destroy()
            else:
                space.add_entity(entity.copy().translate(*steps, 0))
        space.purge()
        document.saveas(path)
    with contextlib.suppress(ValueError):
        sr.Profile.from_dxf(path, random.choice([None, "round", "flat"]), sharp_radius=random.choice([None, 0.2]))


def models(random: Random, folder: Path) -> None:
    """Needs the extra `step`."""
    random_drawings.model_step(random_drawings.random_shaft(random), random, path := folder / "model.step")
    words = random.choice([rb"-?\d+\.\d*(?:E[-+]\d+)?", rb"(?<=[(,]#)\d+", rb"[\w.+-]+"])
    path.write_bytes(damaged(path.read_bytes(), random, words))
    with contextlib.suppress(ValueError):
        sr.Profile.from_step(path, sharp_radius=random.choice([None, 0.2]))


TARGETS: dict[str, Callable[[Random, Path], None]] = {
    own.__name__: own for own in (tables, histories, descriptions, formulas, drawings, sheets, models)
}


class TooSlow(BaseException):
    pass


def _too_slow(*_: Any) -> None:
    raise TooSlow(f"over {MOST_SECONDS} s")


def fuzz(name: str, first: int, seconds: float, output: Path) -> int:
    number, end, seen = first, time.monotonic() + seconds, set()
    while number == first or time.monotonic() < end:
        shutil.rmtree(folder := output / "case", ignore_errors=True)
        folder.mkdir(parents=True)
        signal.alarm(MOST_SECONDS)
        try:
            TARGETS[name](Random(f"{name} {number}"), folder)
        except (Exception, TooSlow) as error:
            frames = traceback.extract_tb(error.__traceback__)
            last = [frame for frame in frames if "stressraiser" in Path(frame.filename).parts or frame is frames[1]][-1]
            if (place := f"{type(error).__name__} at {Path(last.filename).name}:{last.lineno}") not in seen:
                seen.add(place)
                shutil.copytree(folder, output / f"{name}-{number}", dirs_exist_ok=True)
                print(f"{name} {number}: {place}: {json.dumps(str(error)[:300])}", flush=True)
        signal.alarm(0)
        number += 1
    print(f"{name}: {number - first} cases, {len(seen)} faults", flush=True)
    return len(seen)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("targets", nargs="*", help=f"of {', '.join(TARGETS)} (default: all)")
    parser.add_argument("--seconds", type=float, default=60, help="for each target (default: %(default)s)")
    parser.add_argument("--first", type=int, default=0, help="the number of the first case")
    parser.add_argument("--output", type=Path, default=Path("build/fuzz"), help="default: %(default)s")
    options = parser.parse_args()
    resource.setrlimit(resource.RLIMIT_AS, (MOST_BYTES, MOST_BYTES))
    signal.signal(signal.SIGALRM, _too_slow)
    faulthandler.enable()
    warnings.simplefilter("ignore")
    raise SystemExit(
        min(1, sum(fuzz(name, options.first, options.seconds, options.output) for name in options.targets or TARGETS))
    )


if __name__ == "__main__":
    main()
