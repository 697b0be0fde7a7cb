"""The TOML description of a notched part with scatter. docs/command-line.md gives the format."""

import math
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from .. import fatigue
from .._cases import SHAPES
from .._checks import check_number
from .._geometry import LOADS
from .._tables.encoding import detect_encoding
from ..reliability import NotchedPart
from .columns import choose

FORMAT_VERSION = 1
_MOST_BYTES = 1 << 20
_VARIABLES = ("D", "d", "r", "amplitude", "strength")
_MODELS = {
    name.lower(): getattr(fatigue, name)
    for name in ("Neuber", "Peterson", "Harris", "SiebelStieler", "Ishibashi", "Kishida", "JSME")
}
_PARAMETERS = {
    "normal": ("mean", "std"), "lognormal": ("mean", "std"), "gumbel": ("mean", "std"), "uniform": ("low", "high"),
    "weibull": ("shape", "scale"),
}  # fmt: skip


def read_description(name: str) -> tuple[str, NotchedPart, dict[str, Any], dict[str, Any]]:
    """The title, the limit state, its variables, and the arguments of `failure_probability`."""
    path = Path(name)
    try:
        if path.stat().st_size > _MOST_BYTES:
            raise ValueError("the file is over the limit of 1 MB")
        text = path.read_text(detect_encoding(path, None)[0])
        return _interpret(tomllib.loads(text.replace("\u00a0", " ")))
    except (ValueError, TypeError, RecursionError) as error:
        raise ValueError(f"{name}: {error}") from None


def _section(table: Any, where: str, required: tuple[str, ...], optional: tuple[str, ...] = ()) -> dict[str, Any]:
    if not isinstance(table, Mapping):
        raise ValueError(f"{where} must be a table with {', '.join(required or optional)}")
    for key in table:
        if key not in required + optional:
            raise ValueError(f"{where} has the unknown key {key!r}: it takes {', '.join(required + optional)}")
    if missing := [key for key in required if key not in table]:
        raise ValueError(f"{where} lacks {', '.join(missing)}")
    return dict(table)


def _interpret(document: dict[str, Any]) -> tuple[str, NotchedPart, dict[str, Any], dict[str, Any]]:
    if document.get("version", FORMAT_VERSION) != FORMAT_VERSION:
        raise ValueError(f"version is {document['version']!r}, but this release reads version {FORMAT_VERSION}")
    _section(document, "the file", ("part", "model", "variables"), ("version", "title", "analysis", "correlation"))
    part = _section(document["part"], "[part]", ("shape", "load"), ("angle", "nu", "amplitude_is", "thickness"))
    shape, load = SHAPES[choose("shape", str(part.pop("shape")), SHAPES)], choose("load", str(part.pop("load")), LOADS)

    model_name = _section(document["model"], "[model]", ("name",), ("length", "a1", "b1", "c1", "tensile_strength"))[
        "name"
    ]
    kind = _MODELS[choose("model", str(model_name), _MODELS)]
    needed = () if kind is fatigue.Kishida else tuple(kind._names())
    constants = _section(document["model"], "[model]", ("name", *needed), () if needed else tuple(kind._names()))
    model = kind(**{key: check_number(f"[model] {key}", value) for key, value in constants.items() if key != "name"})

    variables = {
        key: _variable(key, value) for key, value in _section(document["variables"], "[variables]", _VARIABLES).items()
    }
    settings = _section(document.get("analysis", {}), "[analysis]", (), ("method", "samples", "seed", "confidence"))
    for key, value in settings.items():
        kinds: Any = {"method": str, "seed": int}.get(key, int | float)
        if not isinstance(value, kinds) or (key == "samples" and value % 1):
            raise ValueError(f"[analysis] {key} cannot be {value!r}")
    links = [_section(link, "[[correlation]]", ("between", "value")) for link in document.get("correlation", [])]
    settings["correlation"] = {
        tuple(map(str, link["between"])): check_number("[[correlation]] value", link["value"]) for link in links
    }
    if "thickness" in part:
        check_number("[part] thickness", part["thickness"], 0)
    return str(document.get("title", "")), NotchedPart(shape, load, model, **part), variables, settings


def _variable(name: str, entry: Any) -> Any:
    from scipy import stats

    where = f"[variables] {name}"
    if not isinstance(entry, Mapping):
        return check_number(where, entry)
    family = choose(f"distribution of {name}", str(entry.get("distribution", "normal")), _PARAMETERS)
    _section(entry, where, _PARAMETERS[family], ("distribution",))
    first = check_number(
        f"{where}: {_PARAMETERS[family][0]}",
        entry[_PARAMETERS[family][0]],
        0 if family in ("lognormal", "weibull") else -math.inf,
    )
    second = check_number(
        f"{where}: {_PARAMETERS[family][1]}", entry[_PARAMETERS[family][1]], first if family == "uniform" else 0
    )
    if family == "lognormal":
        spread = math.log1p((second / first) ** 2)
        return stats.lognorm(math.sqrt(spread), scale=first * math.exp(-spread / 2))
    if family == "gumbel":
        scale = second * math.sqrt(6) / math.pi
        return stats.gumbel_r(first - 0.5772156649015329 * scale, scale)
    if family == "weibull":
        return stats.weibull_min(first, scale=second)
    return stats.uniform(first, second - first) if family == "uniform" else stats.norm(first, second)
