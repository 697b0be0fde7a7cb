"""Takase's compact formula for a grooved bar in tension (eq. 5-26), as each peer would best have it."""

import math
from typing import Any

import numpy as np
from stressraiser import published

_POLYNOMIALS = published._formulas._data()["polynomials"]


def _horner(coefficients: list[Any], variable: str) -> str:
    if len(coefficients) == 1:
        return f"({coefficients[0]})"
    return f"(({coefficients[0]}) + {variable} * {_horner(coefficients[1:], variable)})"


def _polynomial(name: str, variable: str) -> str:
    return _horner([_horner(row, "depth") for row in _POLYNOMIALS[name]["coefficients"]], variable)


def steps(choose: str, power: str) -> list[tuple[str, str]]:
    """Assignments that end in kt. The formats spell a choice and a power in the peer's language."""
    return [
        ("depth", "1 - net / outer"),
        ("q", "net / (2 * r)"),
        ("x", choose.format("q <= 1", "q", "2 - 1 / q")),
        ("xi", "sqrt((outer - net) / (2 * r))"),
        ("eta", "1 / xi"),
        ("s", "sqrt(q + 1)"),
        (
            "u",
            f"(1 + 2 * xi) * {choose.format('xi <= 1', _polynomial('2-2.a', 'xi'), _polynomial('2-2.b', 'eta'))} - 1",
        ),
        ("v", f"(q * (s + 0.8) + 1.3 * (s + 1)) / (q + 0.6 * s + 2) * {_polynomial('5-4.a', 'x')} - 1"),
        # Two powers, where the printed form has three.
        ("kt", f"(1 + u * {power.format('1 + ' + power.format('u / v', 2.8), -1 / 2.8)}) * {_polynomial('5-26', 'x')}"),
    ]


def _compiled(choose: str, names: dict[str, Any]) -> Any:
    body = "".join(f"    {name} = {expression}\n" for name, expression in steps(choose, "({}) ** {}"))
    exec(f"def formula(outer, net, r):\n{body}    return kt", names)
    return names["formula"]


with_math = _compiled("({1} if {0} else {2})", {"sqrt": math.sqrt})
with_numpy = _compiled("where({}, {}, {})", {"sqrt": np.sqrt, "where": np.where})


def with_numpy_in_blocks(outer: Any, net: Any, r: Any, block: int = 8192) -> Any:
    """Keeps NumPy's temporaries in the cache."""
    out = np.empty(len(r))
    for i in range(0, len(r), block):
        out[i : i + block] = with_numpy(outer[i : i + block], net[i : i + block], r[i : i + block])
    return out


def with_numba() -> Any:
    import numba

    point = numba.njit(with_math, fastmath=True, error_model="numpy", inline="always")

    @numba.njit(fastmath=True, error_model="numpy")
    def loop(outer: Any, net: Any, r: Any, out: Any) -> Any:
        for i in range(len(r)):
            out[i] = point(outer[i], net[i], r[i])
        return out

    return lambda outer, net, r: loop(outer, net, r, np.empty(len(r)))
