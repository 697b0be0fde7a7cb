"""The names that pickles hold: public ones in new pickles, and those of earlier releases in old ones."""

import importlib
import importlib.machinery
import sys
from collections.abc import Mapping
from types import ModuleType
from typing import Any, TypeVar

Named = TypeVar("Named")
_PACKAGE = "stressraiser"

# Modules that released pickles name, and where their contents are now. Keep every line for ever.
_MOVED = {
    "_arrays": "._base.arrays",
    "_chart": "",
    "_errors": "._base.errors",
    "_geometry": "",
    "_kt": "",
    "_loads": "",
    "_radius": "",
    "_shape": "._base.sizes",
    "_solver.profile": "",
    "_solver.segments": "",
}


def public(thing: Named) -> Named:
    """Marks a class or function that users reach as `stressraiser.<name>`."""
    thing.__module__ = _PACKAGE
    return thing


def claim_classes(namespace: Mapping[str, Any]) -> None:
    """Makes a subpackage the home of the classes that it exports."""
    for name in namespace["__all__"]:
        if isinstance(namespace[name], type):
            namespace[name].__module__ = namespace["__name__"]


class _OldModules:
    """Lets `import` find a moved module."""

    def find_spec(self, name: str, *_: Any) -> Any:
        package, _dot, rest = name.partition(".")
        return importlib.machinery.ModuleSpec(name, self) if package == _PACKAGE and rest in _MOVED else None  # type: ignore[arg-type]

    def create_module(self, spec: Any) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        home = importlib.import_module(_PACKAGE + _MOVED[module.__name__.partition(".")[2]])

        def forward(name: str) -> Any:
            if name.startswith("__"):
                raise AttributeError(name)
            return getattr(home, name)

        vars(module)["__getattr__"] = forward


def keep_old_names() -> None:
    # First, so that files that an earlier release left behind are never loaded.
    sys.meta_path.insert(0, _OldModules())
