"""What `check` adds for a finite life: its options, its tables of a description, and its output."""

import argparse
import dataclasses
import re
import sys
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from .._base.checks import check_number
from .._formulas.loads import RESULTANTS
from .output import note, write_records
from .toml_files import Table, section, tables

if TYPE_CHECKING:
    from .._base.arrays import Values
    from .._verdict.life.damage import Damage

SERVICE_TABLES = "history", "block", "duty"
_LOADS = tuple(RESULTANTS.values())
_OF_READER = "skip_gaps", "decimal", "encoding"
_UNIT_IN_NAME = re.compile(r"(?i)[_/ ]([km]?N[ _.·*-]?(?:mm|cm|m)?|kips?|lbf?[ _.·*-]?(?:ft|in)?)$")  # as in M_Nm
_NEED_NO_SCALE = {"force": ("", "n"), "moment": ("", "nmm"), "torque": ("", "nmm")}


def add_life_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("a finite life; --scale LOAD=NUMBER multiplies a channel").add_argument
    add("--history", metavar="FILE", help="a logger's text file or an RPC III file, whose loads repeat")
    add("--channel", action="append", metavar="LOAD=NAME", help="such as moment=RootMyb1, or torque=3 for a number")
    add("--skip-gaps", action="store_true", default=None, help="leave out the rows in which a channel has no number")
    add("--required-life", type=float, metavar="PASSES", help="below which the exit status is 1 (default: 1)")
    add("--method", metavar="WORD", help="stress (default) or strain")
    add("--family", metavar="WORD", help="steel, stainless or aluminium: the rest is estimated from --strength")
    add("--slope", type=float, metavar="NUMBER", help="of the part's S-N line (default: from each notch's Kf)")


def life_overrides(options: argparse.Namespace) -> dict[str, Table]:
    """As tables of a description. It takes the loads' scales out of the options, and leaves the drawing's."""
    given = {
        "history": {"file": options.history and str(Path(options.history).resolve()), "skip_gaps": options.skip_gaps},
        "life": {"required": options.required_life, "method": options.method},
        "material": {"family": options.family, "slope": options.slope},
    }
    found = {name: {key: value for key, value in own.items() if value is not None} for name, own in given.items()}
    found["history"] |= dict(_pair("--channel", text, "RootMyb1") for text in options.channel or ())
    scales, options.scale = options.scale or (), None
    for scale in scales:
        if "=" not in str(scale):
            options.scale = scale
            continue
        load, number = _pair("--scale", scale, "1e6")
        found["history"].setdefault("scale", {})[load] = float(number)
    return {name: own for name, own in found.items() if own}


def check_bare_scale(document: Table, overrides: Mapping[str, Table]) -> None:
    """Beside a history, a scale that was meant for a load would resize the drawing."""
    if "history" in {*document, *overrides} and isinstance(scale := overrides.get("part", {}).get("scale"), float):
        raise ValueError(f"say what --scale {scale:g} is for: moment={scale:g} for a load, {scale:g}:1 for a drawing")


def _pair(flag: str, text: str, example: str) -> tuple[str, str]:
    load, _, value = text.partition("=")
    if load not in _LOADS or not value:
        raise ValueError(f"{flag} takes a force, moment or torque, as in {flag} moment={example}, not {text!r}")
    return load, value


@dataclasses.dataclass
class Life:
    """The arguments of `damage`, and what is asked of it."""

    arguments: "dict[str, Values]"
    required: float | None
    files: list[Path]


def read_life(document: Table, source: Path) -> Life | None:
    named = [name for name in SERVICE_TABLES if name in document]
    if not named:
        if "life" in document:
            raise ValueError("a life needs loads: give a [history], or a [[block]] or a [[duty]] for each level")
        return None
    if len(others := named + [name for name in ("amplitude", "mean") if name in document]) > 1:
        raise ValueError(f"give the loads once, but the file has {' and '.join(others)}")
    keys = section(
        document.get("life", {}), "[life]", (), ("required", "method", "kp", *["changes"] * ("duty" in named))
    )
    required = check_number("[life] required", keys.pop("required"), 0) if "required" in keys else None
    if "history" in named:
        return _of_history(document["history"], source, Life(keys, required, []))
    if "block" in named:
        return Life(
            keys | {"spectrum": [_block(table, where) for where, table in tables(document, "block")]}, required, []
        )
    steps = [section(table, where, ("hours", "torque"), ("rpm",)) for where, table in tables(document, "duty")]
    duty = [[step[key] for key in ("hours", "torque", "rpm") if key in step] for step in steps]
    return Life(keys | {"duty": duty}, required, [])


def _block(table: Table, where: str) -> "tuple[Values, ...]":
    from .._verdict.diagram import Diagram

    def load(name: str, value: "Values") -> "Values":
        return Diagram(value) if isinstance(value, list) else check_number(name, value)

    section(table, where, ("cycles", "amplitude"), ("mean",))
    loads = (
        {
            key: load(f"{where} {role} {key}", own)
            for key, own in section(table.get(role, {}), f"{where} {role}", (), _LOADS).items()
        }
        for role in ("amplitude", "mean")
    )
    return check_number(f"{where} cycles", table["cycles"]), *loads


def _of_history(table: Table, source: Path, life: Life) -> Life:
    from .._tables.history import read_history
    from .._verdict.diagram import Diagram

    keys = section(table, "[history]", ("file",), (*_LOADS, "scale", "along", *_OF_READER))
    path, chosen = source.parent / keys["file"], {load: keys[load] for load in _LOADS if load in keys}
    scales, along = (
        section(keys.get(key, {}), f"[history] {key}", (), tuple(chosen or _LOADS)) for key in ("scale", "along")
    )
    # As text, so that each comes back under the name that was asked for.
    channels = read_history(
        path, list(map(str, chosen.values())), **{key: keys[key] for key in _OF_READER if key in keys}
    )
    history = {}
    for load, name in chosen.items():
        in_name = _UNIT_IN_NAME.search(str(name))
        unit = channels.units[str(name)] or (in_name[1] if in_name else "")
        if load not in scales and "".join(filter(str.isalnum, unit.lower())) not in _NEED_NO_SCALE[load]:
            raise ValueError(
                f"the channel {name!r} is in {unit}, and units are not converted: give its scale, as in "
                f"--scale {load}=1000, even if that is 1"
            )
        values = channels[str(name)] * check_number(f"the scale of the {load}", scales.get(load, 1.0))
        history[load] = Diagram(along[load]) * values if load in along else values
    return dataclasses.replace(life, arguments=life.arguments | {"history": history}, files=[path])


def tell_life(
    options: argparse.Namespace,
    find: "Callable[[], Damage]",
    required: float | None,
    title: str,
    files: Mapping[str, str],
) -> int:
    from .._verdict.life.report import outcome, write_report

    damage = find()
    if Path(options.output or "").suffix.lower() in (".html", ".htm"):
        write_report(damage, options.output, title, required, files)
        options.output = None
    records = [
        {"kind": own.name.rpartition(" at x")[0], "x": own.position[0], "kf": own.kf, "slope": own.slope}
        | {"damage": own.total, "passes": 1 / own.total if own.total else float("inf")}
        for own in damage.places
    ]
    write_records(options, records)
    sys.stdout.flush()
    words, fails = outcome(damage, required)
    note(words[0].lower() + words[1:-1])
    return int(fails)
