"""Shapes: functions from named sizes to an outline. Each named shape has a file here, and is found by itself."""

import importlib
import pkgutil

from .family import NAMED

for _module in pkgutil.iter_modules(__path__):
    importlib.import_module(f".{_module.name}", __name__)

__all__ = ["NAMED"]
