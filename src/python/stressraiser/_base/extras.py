"""The libraries that come with an optional extra."""

import importlib
from types import ModuleType


def optional_import(module: str, extra: str) -> ModuleType:
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise ImportError(
            f"this needs {module.partition('.')[0]}, which could not be loaded ({error}). "
            f'In the stressraiser source folder, run: pip install ".[{extra}]"'
        ) from error
