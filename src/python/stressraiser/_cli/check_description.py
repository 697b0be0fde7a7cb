"""The TOML description of a part to be checked. docs/check.md gives the format."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

from .._base.checks import check_choice, check_number
from .._formulas.loads import RESULTANTS
from .._outline.profile import Profile
from .._shapes import NAMED
from .._shapes.cut_bar import CutBar
from .._shapes.family import Family
from .._verdict.analysis import TOL, Analysis, assess_once
from .._verdict.life.damage import Damage
from .._verdict.machining import Feature
from .._verdict.material import Material
from .._verdict.part import Inputs, SolvedPart
from .._verdict.verdict import Verdict
from ..shaft import Din743, Shaft
from .check_drawing import DRAWING_KEYS, read_drawing
from .check_life import SERVICE_TABLES, Life, check_bare_scale, read_life
from .columns import shape_class
from .model_description import read_model
from .output import note
from .shaft_description import FITTINGS, SHAFT_TABLES, Steps, read_din743, read_fittings, read_shaft
from .toml_files import Table, read_toml, section, tables

_ROLES = "amplitude", "mean", "peak"
_DIN_REQUIRED = 1.2
FORMAT_VERSION = 2
_MATERIAL_KEYS = "strength", "yield_stress", "correction", "surface_factor", "size_factor", "axial_factor", "nu"
_LIFE_KEYS = "slope", "knee", "below", "modulus", "cyclic", "strain_life"


class Description(NamedTuple):
    title: str
    shape: Family | Profile
    judge: Callable[[], Verdict]
    required: float | None
    files: list[Path]
    shaft: Shaft | None
    life: Callable[[], Damage] | None = None  # in place of `judge`; `required` then counts passes


def read_check(
    name: str, overrides: dict[str, dict[str, Any]], required: float | None, picture: str | None
) -> Description:
    """`overrides` holds keys for each table. With a drawing, they are the whole description."""

    def interpret(document: dict[str, Any]) -> Description:
        check_bare_scale(document, overrides)
        for table, keys in overrides.items():
            own = section(own := document.get(table, {}), f"[{table}]", (), tuple(own))
            # The scale of one channel leaves those of the others.
            merged = {key: own[key] | new for key, new in keys.items() if type(own.get(key)) is type(new) is dict}
            document[table] = own | keys | merged
        return _interpret(document | ({} if required is None else {"required": required}), Path(name), picture)

    if Path(name).suffix.lower() == ".toml":
        return read_toml(name, FORMAT_VERSION, interpret)
    has_material = overrides.get("material", {}).keys() & {"smooth_limit", "family"}
    if not has_material or not overrides.keys() & {"amplitude", "mean", "history"}:
        read_drawing(Path(name), overrides.get("part", {}), picture)  # a fault of the drawing is told first
        raise ValueError("a drawing needs --smooth-limit and a load such as --amplitude-moment; or write a description")
    return interpret({"part": {"drawing": Path(name).name}})


def _named_shape(table: dict[str, Any], where: str, others: tuple[str, ...]) -> Any:
    kind = shape_class(str(table["shape"]))
    needed = tuple(name for name in kind._fields if name not in kind._defaults())
    section(table, where, ("shape", *needed), (*kind._defaults(), *others))
    return kind(**{name: check_number(f"{where} {name}", table[name]) for name in kind._fields if name in table})


def _given_factors(document: Table, steps: Steps) -> dict[str, Any]:
    given: dict[str, dict[float, Table]] = {"kt": {}, "kf": {}}
    for where, table in tables(document, "factor"):
        x = steps.x(section(table, where, (), ("x", "step", "offset", *given)), where)
        if not given.keys() & table.keys():
            raise ValueError(f"the [[factor]] at x = {x:g} needs a kt or a kf, such as kt = {{bending = 1.7}}")
        for name in given.keys() & table.keys():
            if x in given[name]:
                raise ValueError(f"two [[factor]] give a {name} at x = {x:g}: join them")
            given[name][x] = section(table[name], f"[[factor]] {name}", (), tuple(RESULTANTS))
    return given


def _features(document: Table, steps: Steps) -> Iterator[Feature]:
    for where, table in tables(document, "feature"):
        name = str(section(table, where, ("shape",), tuple(table))["shape"])
        if name in FITTINGS:
            yield from read_fittings(table, where, steps)
            continue
        try:
            is_cut = issubclass(shape_class(name), CutBar)
        except ValueError:
            is_cut = False
        if not is_cut:
            names = [*FITTINGS, *(kind._name for kind in NAMED.values() if issubclass(kind, CutBar))]
            raise ValueError(f"{where} has the shape {name!r}, but the features are {', '.join(names)}")
        yield steps.x(table, where), _named_shape(table, where, ("x", "step", "offset"))


def _part(part: Table, source: Path, picture: str | None, may_wait: bool) -> tuple[Family | Profile, list[Path]]:
    """And the files that it comes from."""
    if picture and isinstance(part, dict) and "drawing" not in part:
        raise ValueError("--plot shows what was read from a drawing, and this part is given by its sizes")
    if isinstance(part, dict) and "shape" in part:
        return _named_shape(part, "[part]", ("thickness",)), [source]
    if isinstance(part, dict) and "steps" in part:
        part = section(part, "[part]", ("steps",), ("radius", "bore", "chamfer", "unit"))
        if (unit := part.pop("unit", None)) is not None:
            check_choice("unit", unit, ("mm", "m", "in"))
        profile = Profile.steps(**part)
        vars(profile)["unit"] = unit
        return profile, [source]
    part = section(part, "[part]", ("drawing",), (*DRAWING_KEYS, "thickness", "origin", "steps", "shape"))
    if not isinstance(part["drawing"], str):
        raise ValueError(f"[part] drawing must be the name of a file in quotes, not {part['drawing']!r}")
    check_choice("origin", origin := part.get("origin", "drawing"), ("drawing", "end"))
    profile = read_drawing(drawing := source.parent / part["drawing"], part, picture, may_wait)
    return profile.from_left_end() if origin == "end" else profile, list(dict.fromkeys([source, drawing]))


def _rule(document: Table) -> tuple[Material | Din743, float]:
    """And Poisson's ratio."""
    if "din743" in document:
        if others := [f"[{name}]" for name in ("material", "model") if name in document]:
            raise ValueError(f"[din743] is a rule of its own, so it cannot stand beside {' and '.join(others)}")
        return read_din743(document["din743"]), 0.3
    if "material" not in document:
        raise ValueError("the file lacks material, or else din743")
    if isinstance(document["material"], dict) and "family" in document["material"]:
        return _estimated(document)
    keys = section(document["material"], "[material]", ("smooth_limit",), (*_MATERIAL_KEYS, *_LIFE_KEYS, "family"))
    if "model" not in document:
        note("no material length is given, so Kf is taken as Kt, which is on the safe side")
    model, nu = document.get("model", {"length": 0.0}), keys.pop("nu", 0.3)
    return Material(**keys, model=read_model({"name": "peterson"} | model if isinstance(model, dict) else model)), nu


def _estimated(document: Table) -> tuple[Material, float]:
    keys = section(
        document["material"], "[material]", ("family", "strength"), ("smooth_limit", *_MATERIAL_KEYS[1:], *_LIFE_KEYS)
    )
    if (model := document.get("model")) is not None:
        keys["model"] = read_model({"name": "peterson"} | model if isinstance(model, dict) else model)
    nu = keys.pop("nu", 0.3)
    material = Material.estimated(**keys, quiet=True)
    for line in material.assumed:
        note(f"assumed {line}")
    return material, nu


def _with_life(described: Description, document: Table, life: Life, damage: Callable[[], Damage]) -> Description:
    if unused := [name for name in ("required", "peak") if name in document]:
        raise ValueError(
            f"{unused[0]} is for a safety factor; for a life, give required under [life], or --required-life"
        )
    return described._replace(life=damage, required=life.required, files=described.files + life.files)


def _interpret(document: Table, source: Path, picture: str | None) -> Description:
    optional = "version", "title", "required", "material", "model", "din743", *_ROLES, "feature", "factor"
    section(document, "the file", ("part",), (*optional, *SHAFT_TABLES, *SERVICE_TABLES, "life"))
    shape, files = _part(part := document["part"], source, picture, "feature" in document or "factor" in document)
    steps, (rule, nu) = Steps(part.get("steps", [])), _rule(document)
    of_part = {"features": list(_features(document, steps)), **_given_factors(document, steps), "nu": nu}
    usual = _DIN_REQUIRED if isinstance(rule, Din743) else None
    required = check_number("required", document["required"], 0) if "required" in document else usual
    title = str(document.get("title", source.stem))
    life = read_life(document, source)
    if life and ("duty" in life.arguments) != any(name in document for name in SHAFT_TABLES):
        raise ValueError("a shaft on bearings takes a [[duty]], and any other part a [history] or a [[block]]")

    if of_shaft := [name for name in SHAFT_TABLES if name in document]:
        if roles := [name for name in _ROLES if name in document]:
            raise ValueError(
                f"{of_shaft[0]} makes a shaft that finds its own loads, so it cannot have [{roles[0]}] too"
            )
        if not isinstance(shape, Profile) or "thickness" in part:
            raise ValueError("a shaft on bearings needs steps, or the drawing of a round part, in [part]")
        shaft, of_cycle = read_shaft(document, steps, outline=shape, **of_part)
        settings: Table = {**of_cycle, **(life.arguments if life else {})}
        described = Description(title, shape, lambda: shaft.assess(rule, **settings), required, files, shaft)
        if life and isinstance(rule, Material):
            if of_cycle or shaft.limits:
                raise ValueError("a life does not check a shaft's ratio, peak or limits: check those without the duty")
            return _with_life(described, document, life, lambda: shaft.damage(rule, **settings))
        if "life" in document:
            raise ValueError("under [din743] the duty is the whole life, and gives a safety factor: leave out [life]")
        return described
    loads = {role: section(document.get(role, {}), f"[{role}]", (), tuple(RESULTANTS.values())) for role in _ROLES}

    def inputs() -> Inputs:
        return Inputs.checked("assess", shape, **of_part, thickness=part.get("thickness"), tol=TOL)

    described = Description(title, shape, lambda: assess_once(inputs(), rule, loads), required, files, None)
    if life is None:
        return described
    if not isinstance(rule, Material):
        raise ValueError("part 4 of DIN 743 is for a shaft with a [[duty]]: give a [material] for these loads")
    return _with_life(
        described,
        document,
        life,
        lambda: Analysis(SolvedPart(inputs(), None, None), None).damage(rule, **life.arguments),
    )
