"""The TOML description of a part to be checked. docs/check.md gives the format."""

from pathlib import Path
from typing import Any, NamedTuple

from .._base.checks import check_number
from .._formulas.loads import RESULTANTS
from .._outline.profile import Profile
from ..fatigue import Model
from .columns import shape_class
from .description import read_model
from .output import note
from .toml_files import read_toml, section

FORMAT_VERSION = 1
_DRAWING_KEYS = "body", "layer", "axis", "sharp_radius", "near", "gap"
_MATERIAL_KEYS = "strength", "yield_stress", "correction", "surface_factor", "size_factor", "axial_factor", "nu"


class Check(NamedTuple):
    title: str
    shape: Any
    model: Model
    arguments: dict[str, Any]  # of `assess`
    required: float | None
    files: list[Path]


def read_check(name: str, overrides: dict[str, dict[str, Any]], required: float | None) -> Check:
    """`overrides` holds keys for each table. With a drawing, they are the whole description."""

    def interpret(document: dict[str, Any]) -> Check:
        for table, keys in overrides.items():
            document[table] = section(own := document.get(table, {}), f"[{table}]", (), tuple(own)) | keys
        return _interpret(document | ({} if required is None else {"required": required}), Path(name))

    if Path(name).suffix.lower() == ".toml":
        return read_toml(name, FORMAT_VERSION, interpret)
    if "smooth_limit" not in overrides.get("material", {}) or not overrides.keys() & {"amplitude", "mean"}:
        _drawn(Path(name), overrides.get("part", {}))  # a fault of the drawing is told first
        raise ValueError("a drawing needs --smooth-limit and a load such as --amplitude-moment; or write a description")
    return interpret({"part": {"drawing": Path(name).name}})


def _drawn(path: Path, part: dict[str, Any]) -> Profile:
    options = {key: part[key] for key in _DRAWING_KEYS if key in part}
    return Profile.from_dxf(path, options.pop("body", "round"), **options)


def _named_shape(table: dict[str, Any], where: str, others: tuple[str, ...]) -> Any:
    kind = shape_class(str(table["shape"]))
    needed = tuple(name for name in kind._fields if name not in kind._defaults())
    section(table, where, ("shape", *needed), (*kind._defaults(), *others))
    return kind(**{name: check_number(f"{where} {name}", table[name]) for name in kind._fields if name in table})


def _tables(document: dict[str, Any], name: str) -> list[Any]:
    if not isinstance(tables := document.get(name, []), list):
        raise ValueError(f"there may be many of {name}, so start each with [[{name}]], in double brackets")
    return tables


def _given_factors(tables: list[Any]) -> dict[str, dict[float, Any]]:
    given: dict[str, dict[float, Any]] = {"kt": {}, "kf": {}}
    for table in tables:
        x = check_number("[[factor]] x", section(table, "[[factor]]", ("x",), tuple(given))["x"])
        if len(table) == 1:
            raise ValueError(f"the [[factor]] at x = {x:g} needs a kt or a kf, such as kt = {{bending = 1.7}}")
        for name in given.keys() & table.keys():
            if x in given[name]:
                raise ValueError(f"two [[factor]] give a {name} at x = {x:g}: join them")
            given[name][x] = section(table[name], f"[[factor]] {name}", (), tuple(RESULTANTS))
    return given


def _interpret(document: dict[str, Any], source: Path) -> Check:
    optional = "version", "title", "required", "model", "amplitude", "mean", "peak", "feature", "factor"
    section(document, "the file", ("part", "material"), optional)
    part, files = document["part"], [source]
    if isinstance(part, dict) and "shape" in part:
        shape = _named_shape(part, "[part]", ("thickness",))
    else:
        part = section(part, "[part]", ("drawing",), (*_DRAWING_KEYS, "thickness"))
        if not isinstance(part["drawing"], str):
            raise ValueError(f"[part] drawing must be the name of a file in quotes, not {part['drawing']!r}")
        files = list(dict.fromkeys([source, drawing := source.parent / part["drawing"]]))
        shape = _drawn(drawing, part)

    arguments = section(document["material"], "[material]", ("smooth_limit",), _MATERIAL_KEYS)
    arguments |= {
        key: section(document.get(key, {}), f"[{key}]", (), tuple(RESULTANTS.values()))
        for key in ("amplitude", "mean", "peak")
    }
    arguments["thickness"], arguments["features"] = part.get("thickness"), []
    for feature in _tables(document, "feature"):
        section(feature, "[[feature]]", ("shape", "x"), tuple(feature) if isinstance(feature, dict) else ())
        arguments["features"].append((feature["x"], _named_shape(feature, "[[feature]]", ("x",))))
    arguments |= _given_factors(_tables(document, "factor"))
    if "model" not in document:
        note("no material length is given, so Kf is taken as Kt, which is on the safe side")
    model = document.get("model", {"length": 0.0})
    model = read_model({"name": "peterson"} | model if isinstance(model, dict) else model)
    required = check_number("required", document["required"], 0) if "required" in document else None
    return Check(str(document.get("title", source.stem)), shape, model, arguments, required, files)
