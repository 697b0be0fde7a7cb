"""A metal's fatigue constants from its tensile strength, by published rules. Lengths are in mm and stresses in MPa."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from .._base import arrays
from .._base.arrays import Values
from .._base.checks import check_choice, refuse
from .._base.sizes import sampling
from ._models import SiebelStieler

_FKM = "the FKM guideline"
_UNIFORM_LAW = "the Uniform Material Law of Bäumel and Seeger 1990"
_MEDIANS = "the medians of Meggiolaro and Castro 2004"
_NO_FURTHER_GAIN = 1400  # MPa; a stronger steel has no higher limit (Shigley, 8th ed., eq. 6-8)


class _Family(NamedTuple):
    strengths: tuple[float, float]  # that its rules are used for
    fatigue_ratio: float  # FKM's f_W, at a million cycles
    support: tuple[float, float]  # FKM's a_G and b_G
    modulus: float


_FAMILIES = {
    "steel": _Family((200, 2200), 0.45, (0.5, 2700), 206e3),  # the Uniform Material Law has no ductility beyond
    "stainless": _Family((200, 2200), 0.40, (0.4, 2400), 206e3),
    "aluminium": _Family((60, 800), 0.30, (0.05, 850), 70e3),
}


class Estimate(NamedTuple):
    value: Values
    source: str

    @property
    def shown(self) -> str:
        return _shown(self.value)


def _shown(value: Values) -> str:
    if isinstance(value, SiebelStieler):
        return f"SiebelStieler({_shown(value.length)})"
    if isinstance(value, tuple):
        return f"({', '.join(map(_shown, value))})"
    return repr(value) if isinstance(value, str) else "an array" if np.ndim(value) else f"{float(f'{value:.4g}'):g}"


def estimates(family: str, strength: Values, known: Mapping[str, Values]) -> dict[str, Estimate]:
    """The arguments of a `Material` that are not known."""
    family = "aluminium" if family == "aluminum" else family
    check_choice("family", family, tuple(_FAMILIES))
    own = _FAMILIES[family]
    if not sampling.get():
        plain, (low, high) = arrays.plain_floats("strength", strength), own.strengths
        refuse((plain < low) | (plain > high), "strength", plain, f"of {family} must be from {low} to {high} MPa")
    modulus = own.modulus if known.get("modulus") is None else arrays.as_values("modulus", known["modulus"])
    ratio = f"{own.fatigue_ratio:g} times the strength, by {_FKM}"
    cap = "" if family == "aluminium" else f", with no gain above {_NO_FURTHER_GAIN} MPa, after Shigley"
    length = 10 ** (-2 * (own.support[0] + strength / own.support[1]))
    found = {
        "smooth_limit": Estimate(own.fatigue_ratio * np.minimum(strength, _NO_FURTHER_GAIN), ratio + cap),
        "model": Estimate(SiebelStieler(length), f"Siebel and Stieler 1955, with the length of {_FKM}"),
        "correction": Estimate("swt", "Smith, Watson and Topper 1970"),
        "knee": Estimate(1e6, _FKM),
        "below": Estimate("haibach", "Haibach 1970"),
        "modulus": Estimate(modulus, _FKM),
        **_strain_curves(family, strength, modulus),
    }
    if "smooth_limit" in known:
        found["strain_life"] = _under_limit(found["strain_life"], known["smooth_limit"], known.get("knee", 1e6))
    return {name: estimate for name, estimate in found.items() if name not in known}


def _under_limit(life: Estimate, limit: Values, knee: Values) -> Estimate:
    """A guessed curve must not promise more at the knee than was measured."""
    sigma_f, b, eps_f, c = life.value
    limit, knee = arrays.as_values("smooth_limit", limit), arrays.as_values("knee", knee)
    with np.errstate(all="ignore"):  # the material itself refuses a bad limit or knee
        through = np.maximum(np.log(limit / sigma_f) / np.log(2 * knee), c)
    if not np.any(through < b):
        return life
    return Estimate((sigma_f, np.fmin(b, through), eps_f, c), f"{life.source}, with b lowered to meet the limit")


def _strain_curves(family: str, strength: Values, modulus: Values) -> dict[str, Estimate]:
    if family == "steel":
        # A modulus in the wrong unit would make this negative, and is refused by the material itself.
        ductility = 0.59 * np.clip(1.375 - 125 * strength / modulus, 0.01, 1)
        cyclic = Estimate((1.65 * strength, 0.15), _UNIFORM_LAW)
        life = Estimate((1.5 * strength, -0.087, ductility, -0.58), _UNIFORM_LAW)
    elif family == "stainless":  # which that law leaves out. K' is such that the two curves agree.
        cyclic = Estimate((1.5 * strength / 0.45**0.15, 0.15), _MEDIANS)
        life = Estimate((1.5 * strength, -0.09, 0.45, -0.59), _MEDIANS)
    else:
        coefficient = 9.12 * strength**0.742 / (895.9 * strength**-1.183) ** 0.128
        cyclic = Estimate((coefficient, 0.128), f'{_FKM} "Nichtlinear"')
        life = Estimate((1.67 * strength, -0.095, 0.35, -0.69), _UNIFORM_LAW)
    return {"cyclic": cyclic, "strain_life": life}
