"""the safety factor or the life of each notch of a part, from its drawing or its description"""

import argparse
import math
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .._formulas.loads import RESULTANTS
from .check_drawing import add_drawing_options, drawing_overrides, read_drawing
from .check_life import add_life_options, life_overrides, tell_life
from .output import FORMATS, check_not_input, note, write_records

if TYPE_CHECKING:
    from ..shaft import Shaft

# The options that stand for a key of the description: its table, and their help.
_NUMBERS = {
    "thickness": ("part", "of a flat part"),
    "smooth_limit": ("material", "the fatigue limit of a polished specimen"),
    "strength": ("material", "the tensile strength"),
    "yield_stress": ("material", "for a check of first yield"),
    "axial_factor": ("material", "on the limit under an alternating force, such as 0.85 (default: 1)"),
    "nu": ("material", "Poisson's ratio (default: 0.3)"),
    "length": ("model", "the material length of the Kf model (default: 0, so that Kf is Kt)"),
}
_WORDS = {
    "correction": ("material", "for the mean stress: goodman (default), gerber, soderberg, elliptic, swt or morrow"),
    "surface_factor": ("material", "a number, or ground, machined, hot-rolled or forged"),
    "size_factor": ("material", "a number, or marin"),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", help="a DXF drawing, a STEP model, or a description; see examples/gearbox.toml")
    parser.add_argument("-o", "--output", help="a report (.html), or the table (.csv, .json, .xlsx or .txt)")
    parser.add_argument("--format", choices=FORMATS, help="of the table")
    parser.add_argument(
        "--required", type=float, help="the safety factor below which the exit status is 1 (default: 1)"
    )
    parser.add_argument("--title", help="of the report")
    group = parser.add_argument_group("for a drawing, or in place of the description's values")
    for part in ("amplitude", "mean"):
        for name in RESULTANTS.values():
            group.add_argument(f"--{part}-{name}", type=float, metavar="NUMBER")
    for kind, metavar, table in ((float, "NUMBER", _NUMBERS), (str, "WORD", _WORDS)):
        for name, (_, help) in table.items():
            group.add_argument("--" + name.replace("_", "-"), type=kind, metavar=metavar, help=help)
    group.add_argument("--model", metavar="WORD", help="for Kf, such as peterson (default), neuber or siebel-stieler")
    add_life_options(parser)
    add_drawing_options(parser)


def _overrides(options: argparse.Namespace) -> dict[str, dict[str, Any]]:
    places = {name: (table, name) for name, (table, _) in (_NUMBERS | _WORDS).items()}
    places |= {f"{part}_{name}": (part, name) for part in ("amplitude", "mean") for name in RESULTANTS.values()}
    places |= {"model": ("model", "name")}
    found = life_overrides(options)
    found["part"] = drawing_overrides(options)
    for option, (table, key) in places.items():
        if (value := getattr(options, option)) is not None:
            is_number = option in _WORDS and option.endswith("_factor") and value.replace(".", "", 1).isdecimal()
            found.setdefault(table, {})[key] = float(value) if is_number else value
    return found


def run(options: argparse.Namespace) -> int:
    from .._verdict.report_text import factor
    from .check_description import read_check

    overrides = _overrides(options)
    if options.plot and overrides.keys() == {"part"} and Path(options.file).suffix.lower() != ".toml":
        for line in read_drawing(Path(options.file), overrides["part"], options.plot).notes:
            note(line)
        return 0
    check = read_check(options.file, overrides, options.required, options.plot)
    for source in check.files:
        check_not_input(options.output, str(source))
    for line in getattr(check.shape, "notes", ()):
        note(line)
    files = {f"File {k + 1}": _fingerprint(source) for k, source in enumerate(check.files)}
    try:
        if check.life:
            return tell_life(options, check.life, check.required, options.title or check.title, files)
        verdict = check.judge()
    except TypeError as error:  # a value of the wrong kind, which only assess looks at
        raise ValueError(f"{options.file}: {error}") from None
    verdict.inputs.update(files)
    if Path(options.output or "").suffix.lower() in (".html", ".htm"):
        verdict.report(options.output, title=options.title or check.title, required=check.required)
        options.output = None
    has_yield = any(notch.yield_safety < math.inf for notch in verdict.notches)
    records = [
        {
            "kind": notch.name.rpartition(" at x")[0] if check.shaft else notch.kind,
            "x": notch.position[0],
            "diameter": notch.diameter,
            "radius": notch.radius,
        }
        | {f"kt_{load}": value for load, value in notch.kt.items()}
        | {"amplitude": notch.amplitude, "mean": notch.mean, "fatigue": notch.fatigue_safety}
        | ({"yield": notch.yield_safety} if has_yield else {})
        | {"safety": notch.safety}
        for notch in verdict.notches
    ]
    write_records(options, records)
    sys.stdout.flush()
    for line in _of_shaft(check.shaft) if check.shaft else ():
        note(line)
    for limit in verdict.limits:
        state = "exceeds" if limit.safety < 1 else "is within"
        note(f"the {limit.name} is {limit.value:.3g}, and {state} its limit of {limit.limit:g}")
    required, safety = check.required or 1.0, verdict.notches[0].safety
    is_met, is_stiff = safety >= required, all(limit.safety >= 1 for limit in verdict.limits)
    found = factor(safety) if safety < math.inf else "infinite"
    ending = "" if is_stiff else f", {'but' if is_met else 'and'} the shaft bends too far"
    note(f"the safety factor is {found}, so the required {required:g} is {'met' if is_met else 'not met'}{ending}")
    return int(not (is_met and is_stiff))


def _of_shaft(shaft: "Shaft") -> Iterator[str]:
    for bearing, (thrust, *across) in zip(shaft.bearings, shaft.reactions.tolist(), strict=True):
        axial = f" and {abs(thrust):.5g} along it" if thrust else ""
        yield f"the bearing at x = {bearing.x:g} bears {math.hypot(*across):.5g} across the shaft{axial}"
    for speed in shaft.critical_speeds[:1].tolist():
        yield f"the lowest critical speed is {speed * 60 / math.tau:.0f} rev/min"


def _fingerprint(path: Path) -> str:
    import hashlib

    return f"{path.name} (SHA-256 {hashlib.sha256(path.read_bytes()).hexdigest()[:16]}…)"
