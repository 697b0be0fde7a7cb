"""Everything that a user's function can read, where that can be known. It spares drawing outlines to see if it changed.

Only plain data, Python functions and a list of pure library functions are known. Anything else gives no snapshot, and
the caller must then try the function itself.
"""

import builtins
import dis
import types
from collections.abc import Callable, Hashable, Iterator

import numpy as np

_PACKAGE = "stressraiser"
_PURE_MODULES = frozenset(("math", "cmath", "bisect", "itertools"))
_PURE_BUILTINS = frozenset((
    "abs", "all", "any", "bool", "complex", "dict", "divmod", "enumerate", "filter", "float", "int", "isinstance",
    "iter", "len", "list", "map", "max", "min", "next", "pow", "range", "reversed", "round", "sorted", "str", "sum",
    "tuple", "zip", "ArithmeticError", "AssertionError", "ValueError",
))  # fmt: skip
_PURE_NUMPY = frozenset((
    "all", "any", "append", "array", "asarray", "clip", "cumsum", "digitize", "imag", "inf", "interp", "linspace",
    "max", "min", "pi", "polyval", "real", "round", "searchsorted", "sum", "where",
))  # fmt: skip
_READS_FILES = frozenset(("from_dxf", "from_step", "load"))  # of this package's own methods
_SCALARS = frozenset((bool, int, float, complex, str, type(None), np.float64, np.float32, np.int64))
_NUMPY_NAMES = frozenset(dir(np))
_IMPORT = dis.opmap["IMPORT_NAME"]
_MOST_ITEMS = 10_000


class _Unknown(Exception):
    pass


def _codes(code: types.CodeType) -> Iterator[types.CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from _codes(constant)


class _Walk:
    def __init__(self) -> None:
        self.functions: dict[types.FunctionType, int] = {}
        self.names: set[str] = set()  # of globals and of attributes, which compiled code does not keep apart
        self.items, self.uses_numpy = 0, False

    def of(self, value: object) -> Hashable:
        self.items += 1
        if self.items > _MOST_ITEMS:
            raise _Unknown
        if type(value) in _SCALARS:
            return repr(value)
        if type(value) is list or type(value) is tuple:
            return type(value).__name__, *map(self.of, value)
        if type(value) is dict:
            return "dict", *map(self.of, value.items())
        if type(value) is np.ndarray and value.dtype.kind in "biuf" and value.size <= _MOST_ITEMS:
            return value.shape, value.dtype.str, value.tobytes()
        if isinstance(value, types.ModuleType):
            self.uses_numpy |= value is np
            if value is np or value.__name__ in (_PACKAGE, *_PURE_MODULES):
                return value
        if isinstance(value, types.BuiltinFunctionType) and value.__module__ in _PURE_MODULES:
            return value
        if isinstance(value, type | types.FunctionType) and value.__module__ == _PACKAGE:
            return value
        if isinstance(value, types.FunctionType):
            return self._of_function(value)
        raise _Unknown

    def _of_function(self, function: types.FunctionType) -> Hashable:
        if function in self.functions:
            return self.functions[function]
        self.functions[function] = len(self.functions)
        codes = list(_codes(function.__code__))
        if vars(function) or any(_IMPORT in code.co_code[::2] for code in codes):
            raise _Unknown
        names, scope = sorted({name for code in codes for name in code.co_names}), function.__globals__
        if any(name not in scope and name in vars(builtins) and name not in _PURE_BUILTINS for name in names):
            raise _Unknown
        self.names.update(names)
        cells = [cell.cell_contents for cell in function.__closure__ or ()]
        read = {name: scope[name] for name in names if name in scope}
        return function.__code__, self.of((function.__defaults__, function.__kwdefaults__, cells, read))

    def is_pure(self) -> bool:
        if self.names & _READS_FILES or any(name.startswith("__") for name in self.names):
            return False
        of_numpy = (self.names & _NUMPY_NAMES) - _PURE_NUMPY if self.uses_numpy else ()
        return all(isinstance(vars(np).get(name), np.ufunc) for name in of_numpy)


def snapshot(function: Callable[..., object]) -> Hashable | None:
    """Equal snapshots mean that the function gives the same results."""
    walk = _Walk()
    try:
        taken = walk.of(function)
    except (_Unknown, RecursionError, ValueError):  # the last is of a closure's empty cell
        return None
    return taken if walk.is_pure() else None
