"""The drawing or the model that `check` reads: its options, and the picture of what was read."""

import argparse
from collections.abc import Mapping
from pathlib import Path

from .._base.pictures import detached_axes, picture_format, save
from .._outline.profile import Profile
from .._outline.reading.answers import Answers, Radii
from .._outline.reading.findings import ReadingError
from .._outline.reading.picture import plot_reading, plot_tracing

_OF_SHEET = "body", "layer", "axis", "near", "gap", "scale"
DRAWING_KEYS = *_OF_SHEET, "solid", "sharp_radius", "radii", "ignore", "unit"
_STEP_SUFFIXES = ".step", ".stp", ".p21"
_INCHES = 11, 6


def add_drawing_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading a drawing or a model; an error names the one that it needs")
    add = group.add_argument
    add("--plot", metavar="PICTURE", help="show what was read over the file's own lines (PNG, SVG or PDF)")
    add("--body", metavar="WORD", help="round or flat (default: round)")
    add(
        "--scale",
        type=_number_or_word,
        action="append",
        help="of the drawing, such as 2:1 (default: from its dimensions)",
    )
    add("--unit", metavar="WORD", help="of the part's lengths, such as mm or in (default: a drawing's own, or mm)")
    add("--sharp-radius", type=float, metavar="NUMBER", help="rounds the inner corners that are drawn sharp")
    add(
        "--radii", type=_number_or_word, nargs="+", action="extend", metavar="X RADIUS",
        help="of single sharp corners; an undercut is given as E0.8x0.3",
    )  # fmt: skip
    add("--ignore", type=float, nargs="+", action="extend", metavar="X", help="places to leave out of the verdict")
    add("--layer", action="append", metavar="WORD", help="the outline's; give it again for each further one")
    add("--near", type=float, nargs=2, metavar=("X", "Y"), help="a point by the wanted outline")
    add("--axis", metavar="WORD", help="x or y for the part's direction on the sheet, or a line such as y=120")
    add("--gap", type=float, metavar="NUMBER", help="the widest gap in the outline that is closed (default: 0.0025)")
    add("--solid", type=int, metavar="NUMBER", help="which of several in a STEP file")


def _number_or_word(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text


def drawing_overrides(options: argparse.Namespace) -> dict[str, object]:
    """As keys of a description's [part]."""
    found = {key: value for key in DRAWING_KEYS if (value := getattr(options, key)) is not None}
    if radii := options.radii:
        if len(radii) % 2:
            raise ValueError("--radii takes pairs of an x and a radius, as in --radii 60 1.5 95 E0.8x0.3")
        found["radii"] = [list(pair) for pair in zip(radii[::2], radii[1::2], strict=True)]
    return found


def read_drawing(path: Path, part: Mapping[str, object], picture: str | None, may_wait: bool = False) -> Profile:
    """A question gets its picture too. It `may_wait` for the verdict, if a feature or a factor could answer it."""
    if picture:
        picture_format(picture)
    options = {key: part[key] for key in DRAWING_KEYS if key in part}
    if "radii" in options:
        options["radii"] = _radii(options["radii"])
    try:
        profile = _from_step(path, options) if _is_step(path) else _from_dxf(path, options, may_wait)
    except ReadingError as error:
        if picture and error.tracing and error.tracing.used:
            save(plot_tracing(error.tracing, detached_axes(_INCHES)), picture)
        raise
    if picture:
        save(plot_reading(profile, detached_axes(_INCHES)), picture)
    if profile.body == "round" and "thickness" in part:
        raise ValueError(f'{path} was read as a round part, which has no thickness. If it is flat, give body="flat"')
    return profile


def _is_step(path: Path) -> bool:
    return path.suffix.lower() in _STEP_SUFFIXES


def _radii(rows: object) -> Radii:
    if not isinstance(rows, list) or not all(isinstance(row, list) and len(row) in (2, 3) for row in rows):
        raise ValueError(f"radii must list pairs of an x and a radius, as in [[60, 1.5], [95, 1]], not {rows!r}")
    return {row[0] if len(row) == 2 else (row[0], row[1]): row[-1] for row in rows}


def _from_step(path: Path, options: dict[str, object]) -> Profile:
    if options.get("body") == "round":
        del options["body"]
    if unused := [key for key in _OF_SHEET if key in options]:
        raise ValueError(f"{unused[0]} is for a DXF drawing: {path} is a STEP model, which is read as a round part")
    return Profile.from_step(path, **options)  # type: ignore[arg-type]


def _from_dxf(path: Path, options: dict[str, object], may_wait: bool) -> Profile:
    from .._outline.dxf.part import Options, read_dxf

    if "solid" in options:
        raise ValueError(f"solid is for a STEP model: choose among the outlines of {path} with layer or near")
    of_sheet = Options.checked(*map(options.get, _OF_SHEET))  # type: ignore[arg-type]
    given = options.get("sharp_radius"), options.get("radii"), options.get("ignore", ()), options.get("unit")
    profile, findings = read_dxf(Profile._made, path, of_sheet, Answers.checked(*given))  # type: ignore[arg-type]
    if not may_wait:
        findings.ask(path)
    return profile._with_findings(findings)
