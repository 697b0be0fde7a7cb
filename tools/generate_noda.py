"""Write src/cpp/formulas/noda_table.hpp from the published coefficients and the region dispatch.

Each polynomial is re-centred on its region in exact arithmetic, since several (Takahata's eq. 14 above all)
lose ten digits to cancellation as printed.
"""

import json
import math
from fractions import Fraction
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
SOURCE = ROOT / "src" / "python" / "stressraiser" / "data" / "published_kt.json"
TARGET = ROOT / "src" / "cpp" / "formulas" / "noda_table.hpp"
SLACK = 1e-6  # a point on a border belongs to the first rule, however it was rounded
AUTHORS = {"takase2008": "Takase", "takahata2025": "Takahata"}


def centre(variable: str, box: dict[str, list[Any]]) -> Fraction:
    def span(name: str, widest: float) -> list[float]:
        low, high = box.get(name, (0, None))
        return [max(low, 1e-9), widest if high is None else high]

    ends = {
        "lambda": span("lambda", 1),
        "rho_over_a": span("rho_over_a", 1),
        "x": [1 / r if r >= 1 else 2 - r for r in span("rho_over_a", 1e9)],
        "xi": span("xi", 1),
        "eta": [min(1 / xi, 1) for xi in span("xi", 1e9)],
        "x_prime": [xi if xi <= 1 else 2 - 1 / xi for xi in span("xi", 1e9)],
    }[variable]
    return Fraction(round(sum(ends) * 2048), 4096)


def substitute(coefficients: list[Fraction], variable: dict[str, Any] | None, middle: Fraction) -> list[Fraction]:
    """Rewrite a polynomial in scale (z - shift) as one in z - middle."""
    if variable is None:
        return coefficients
    scale, offset = Fraction(str(variable["scale"])), middle - Fraction(str(variable["shift"]))
    return [
        sum(
            (c * scale**n * math.comb(n, k) * offset ** (n - k) for n, c in enumerate(coefficients) if n >= k),
            Fraction(),
        )
        for k in range(len(coefficients))
    ]


def polynomial(name: str, record: dict[str, Any], box: dict[str, list[Any]], table: str) -> tuple[str, str]:
    """A table's declaration, and the expression that evaluates it."""
    u, v = record.get("u"), record.get("v")
    # A printed shift has done the re-centring already.
    middles = [Fraction(z["shift"]) or centre(z["name"], box) if z else Fraction() for z in (u, v)]
    rows = [substitute([Fraction(str(c)) for c in row], v, middles[1]) for row in record["coefficients"]]
    columns = [substitute(list(column), u, middles[0]) for column in zip(*rows, strict=True)]
    body = "".join("      {" + ", ".join(repr(float(c)) for c in row) + "},\n" for row in zip(*columns, strict=True))
    declaration = (
        f"  // {AUTHORS[record['paper']]}, eq. {name}\n"
        f"  static constexpr double {table}[{len(rows)}][{len(columns)}] = {{\n{body}  }};\n"
    )
    arguments = [f"p.{z['name']} - {float(m)!r}" if z else "Vec{}" for z, m in zip((u, v), middles, strict=True)]
    return declaration, f"polynomial({table}, {', '.join(arguments)})"


def condition(box: dict[str, list[Any]]) -> str:
    tests = []
    for name, (low, high) in box.items():
        if low:
            tests.append(f"(p.{name} >= {low * (1 - SLACK)!r})")
        if high is not None and (name, high) != ("lambda", 1):
            tests.append(f"(p.{name} <= {high * (1 + SLACK)!r})")
    return " & ".join(tests)


def case_struct(key: str, case: dict[str, Any], polynomials: dict[str, Any]) -> str:
    tables: list[str] = []

    def function(signature: str, rules: list[dict[str, Any]]) -> str:
        exponents = {rule["m"] for rule in rules if "m" in rule}
        lines = [f"const Vec KtN = combine_limits(Kts, Ktd, {m});" for m in exponents]
        # The last rule takes what is left, and earlier rules overwrite it.
        for position, rule in enumerate(reversed(rules)):
            terms = [] if rule["base"] == "one" else [rule["base"]]
            for name in rule["factors"]:
                declaration, expression = polynomial(name, polynomials[name], rule["when"], f"k{len(tables)}")
                tables.append(declaration)
                terms.append(expression)
            value = " * ".join(terms)
            lines.append(f"kt = select({condition(rule['when'])}, {value}, kt);" if position else f"Vec kt = {value};")
        body = "".join(f"    {line}\n" for line in [*lines, "return kt;"])
        return f"  static SR_INLINE Vec {signature} {{\n{body}  }}\n"

    functions = (
        function("shallow(const Ratios& p, Vec KtE)", case["Kts"])
        + function("deep(const Ratios& p, Vec KtH)", case["Ktd"])
        + function("dispatch(const Ratios& p, Vec Kts, Vec Ktd)", case["dispatch"])
    )
    name = "".join(word.title() for word in key.replace("/", "-").split("-"))
    constants = f"  static constexpr double kSlope = {case['KtE_slope']};\n"
    constants += f"  static constexpr int kHyperbola = {case['KtH'][-1]};  // Takase, eq. {case['KtH']}\n"
    return f"template <>\nstruct Published<Case::k{name}> {{\n{constants}{''.join(tables)}{functions}}};\n"


def header() -> str:
    data = json.loads(SOURCE.read_text())
    structs = "\n".join(case_struct(key, case, data["polynomials"]) for key, case in data["cases"].items())
    return (
        '// Generated by tools/generate_noda.py.\n#pragma once\n#include "formulas/neuber.hpp"\n// clang-format off\n'
        f"namespace stressraiser::SR_ISA {{\n\n{structs}\n}}  // namespace stressraiser::SR_ISA\n"
    )


if __name__ == "__main__":
    TARGET.write_text(header())
