"""The TOML description of a notched part with scatter. docs/command-line.md gives the format."""

import math
from collections.abc import Mapping
from typing import Any

from .._base.checks import check_number
from .._base.errors import GeometryError
from .._formulas.loads import RESULTANTS
from ..reliability import NotchedPart
from .columns import choose, shape_class
from .model_description import read_model
from .output import note
from .toml_files import read_toml, section

FORMAT_VERSION = 1
_ABSURD = 10  # a nominal stress this many times the fatigue limit is far beyond any tensile strength
_PARAMETERS = {
    "normal": ("mean", "std"), "lognormal": ("mean", "std"), "gumbel": ("mean", "std"), "uniform": ("low", "high"),
    "weibull": ("shape", "scale"),
}  # fmt: skip


def read_description(name: str) -> tuple[str, NotchedPart, dict[str, Any], dict[str, Any]]:
    """The title, the limit state, its variables, and the arguments of `failure_probability`."""
    return read_toml(name, FORMAT_VERSION, _interpret)


def _interpret(document: dict[str, Any]) -> tuple[str, NotchedPart, dict[str, Any], dict[str, Any]]:
    section(document, "the file", ("part", "model", "variables"), ("version", "title", "analysis", "correlation"))
    part = section(document["part"], "[part]", ("shape", "load"), ("angle", "nu", "amplitude_is", "thickness"))
    shape, load = shape_class(str(part.pop("shape"))), choose("load", str(part.pop("load")), RESULTANTS)

    model = read_model(document["model"])
    if "thickness" in part:
        check_number("[part] thickness", part["thickness"], 0)
    limit_state = NotchedPart(shape, load, model, **part)
    parameters = limit_state._signature.parameters
    required = tuple(name for name, parameter in parameters.items() if parameter.default is parameter.empty)
    entries = section(document["variables"], "[variables]", required, tuple(parameters)[len(required) :])
    variables = {key: _variable(key, value) for key, value in entries.items()}
    _check_median_part(limit_state, variables)
    settings = section(document.get("analysis", {}), "[analysis]", (), ("method", "samples", "seed", "confidence"))
    for key, value in settings.items():
        kinds: Any = {"method": str, "seed": int}.get(key, int | float)
        if not isinstance(value, kinds) or (key == "samples" and value % 1):
            raise ValueError(f"[analysis] {key} cannot be {value!r}")
    links = [section(link, "[[correlation]]", ("between", "value")) for link in document.get("correlation", [])]
    settings["correlation"] = {
        tuple(map(str, link["between"])): check_number("[[correlation]] value", link["value"]) for link in links
    }
    return str(document.get("title", "")), limit_state, variables, settings


def _check_median_part(part: NotchedPart, variables: dict[str, Any]) -> None:
    """A slip in the description would otherwise come out as a probability of 1, or of 0."""
    sizes = {name: value if isinstance(value, float) else float(value.median()) for name, value in variables.items()}
    amplitude, strength = sizes.pop("amplitude"), sizes.pop("strength")
    try:
        shape = part._geometry(sizes, "raise")
    except GeometryError as error:
        swapped = " Are D and d swapped?" if error.field == "d" and sizes["d"] > sizes["D"] else ""
        raise ValueError(f"[variables] describe an impossible part: at their medians, {error}.{swapped}") from None
    stress, resultant = float(part._nominal(shape, amplitude)), RESULTANTS[part.load]
    figures = f"the median amplitude gives a nominal stress of {stress:.4g}, against a strength of {strength:.4g}"
    if part.amplitude_is == "stress":
        advice = f'If the amplitude is a {resultant}, set amplitude_is = "load" in [part]; else check the units'
    else:
        advice = 'If the amplitude is a stress, set amplitude_is = "stress" in [part]; else check the units'
    if stress > _ABSURD * strength:
        raise ValueError(f"{figures}. {advice}")
    if stress > strength or stress < strength / _ABSURD**2:
        note(f"warning: {figures}. {advice}")


def _variable(name: str, entry: Any) -> Any:
    from scipy import stats

    where = f"[variables] {name}"
    if not isinstance(entry, Mapping):
        return check_number(where, entry)
    family = choose(f"distribution of {name}", str(entry.get("distribution", "normal")), _PARAMETERS)
    section(entry, where, _PARAMETERS[family], ("distribution",))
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
