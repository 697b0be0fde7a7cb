"""The [model] of Kf, which two kinds of description have."""

from .. import fatigue
from .._base.checks import check_number
from .columns import choose
from .toml_files import section

_MODELS = {
    name.lower(): kind
    for name, kind in vars(fatigue).items()
    if isinstance(kind, type) and issubclass(kind, fatigue.Model) and kind is not fatigue.Model
}


def read_model(table: object) -> fatigue.Model:
    name = section(table, "[model]", ("name",), ("length", "a1", "b1", "c1", "tensile_strength"))["name"]
    kind = _MODELS[choose("model", str(name), _MODELS)]
    needed = () if kind is fatigue.Kishida else tuple(kind._names())
    constants = section(table, "[model]", ("name", *needed), () if needed else tuple(kind._names()))
    return kind(**{key: check_number(f"[model] {key}", value) for key, value in constants.items() if key != "name"})
