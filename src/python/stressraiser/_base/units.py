"""Units: their names as people write them, and the sizes of those of length. No other module lists any."""

import re
import unicodedata
from typing import NamedTuple

from .checks import check_choice

METRES = {"m": 1.0, "cm": 0.01, "mm": 0.001, "um": 1e-6, "in": 0.0254, "ft": 0.3048}
# In the order of a drawing's $INSUNITS, from 1, with their sizes in mm.
DRAWING_UNITS = {
    "in": 25.4, "ft": 304.8, "mi": 1609344.0, "mm": 1.0, "cm": 10.0, "m": 1e3, "km": 1e6, "µin": 25.4e-6,
    "mil": 0.0254, "yd": 914.4, "Å": 1e-7, "nm": 1e-6, "µm": 1e-3, "dm": 100.0, "dam": 1e4, "hm": 1e5, "Gm": 1e12,
    "au": 1.495978707e14, "ly": 9.4607304725808e18, "pc": 3.0856775814914e19, "US survey ft": 1.2e6 / 3937,
    "US survey in": 1e5 / 3937, "US survey yd": 3.6e6 / 3937, "US survey mi": 6.336e9 / 3937,
}  # fmt: skip
DXF_UNITS = dict(enumerate(DRAWING_UNITS, 1))
ANGLES = ("deg", "rad")
FORCES = ("N", "kN", "MN", "lbf", "kip", "kgf")
STRESSES = ("MPa", "GPa", "kPa", "Pa", "psi", "ksi", "bar", "kgf/mm2")

_SPELLINGS = {
    **{unit.lower(): unit for unit in (*METRES, *ANGLES, *FORCES, *STRESSES)},
    "millimetre": "mm", "millimeter": "mm", "centimetre": "cm", "centimeter": "cm", "metre": "m", "meter": "m",
    "μm": "um", "micron": "um", "inch": "in", "inche": "in", '"': "in", "′′": "in", "”": "in",
    "°": "deg", "degree": "deg", "radian": "rad", "n/mm2": "MPa", "n/mm^2": "MPa", "mn/m2": "MPa",
    "n/m2": "Pa", "-": "",
}  # fmt: skip
_JOINT = r"[\s*·⋅._-]*"
_HALF = r"[\s^*({]*(?:0?[.,]5|1/2)[)}]?"
_STRESS = rf"(?P<stress>[a-z]+|n/mm\^?2){_JOINT}"
_INTENSITIES = (
    re.compile(rf"{_STRESS}(?:√|sqrt|root|rt){_JOINT}\(?(?P<length>[^\W\d_]+)\)?"),
    re.compile(rf"(?P<stress>[kmg]?pa|[kp]si|n/mm\^?2){_JOINT}\(?(?P<length>[^\W\d_]+)\)?{_HALF}"),
)
_FORCE_INTENSITY = re.compile(r"(?P<force>m?n)[\s*·⋅./]+(?P<length>m?m)[\s^*({]*-?(?:1[.,]5|3/2)[)}]?")
_RATE = re.compile(r"\(?(?P<length>[^\W\d_]+)(?:\s*/\s*|[\s_]per[\s_])(?:cycles?|cyc|c)\b\)?(?P<rest>.*)")


class Parts(NamedTuple):
    """The units of length and of stress in a compound one; empty where it has none."""

    length: str
    stress: str = ""


def _plain(text: str) -> str:
    text = text.replace("º", "°").replace("˚", "°").replace("½", "^0.5")
    return unicodedata.normalize("NFKC", text).replace("\u2044", "/").replace("\u2212", "-").lower().strip()


def known_unit(text: str) -> str | None:
    """The usual name of a simple unit; "" for a dash, which stands for none."""
    text = _plain(text).rstrip(".")
    return _SPELLINGS.get(text, _SPELLINGS.get(text.removesuffix("s")) if len(text) > 3 else None)


def intensity_parts(text: str) -> Parts | None:
    """Of a unit of K, such as MPa√m, ksi sqrt(in), MPa m^0.5 or N/mm^1.5."""
    text = _plain(text)
    for match in filter(None, (pattern.fullmatch(text) for pattern in _INTENSITIES)):
        length, stress = known_unit(match["length"]), known_unit(match["stress"])
        if length in METRES and stress in STRESSES:
            return Parts(length, stress)
    if found := _FORCE_INTENSITY.fullmatch(text):
        stress = known_unit(f"{found['force']}/{found['length']}2")
        return Parts(found["length"], stress) if stress else None
    return None


def rate_parts(text: str) -> list[Parts] | None:
    """Of a growth rate, such as mm/cycle; and of its K, if that follows as it does in the unit of Paris's C."""
    match = _RATE.fullmatch(_plain(text))
    length = known_unit(match["length"] if match else text)
    if length not in METRES:
        return None
    if not match or not match["rest"]:
        return [Parts(length)]
    of_k = intensity_parts(re.sub(r"^[\s/,;·*(]+|\)\^.*$", "", match["rest"]))
    return [Parts(length), of_k] if of_k else None


def unit_ratio(sizes_unit: str | None, own_unit: str | None, owner: str = "the law") -> float:
    """The sizes' unit of length in that of the material's constants."""
    if sizes_unit is None and own_unit is None:
        return 1.0
    if sizes_unit is None:
        raise ValueError(f"{owner} is in {own_unit}, so give the unit of the crack's sizes too, as in length_unit='mm'")
    if own_unit is None:
        raise ValueError(f"the sizes are in {sizes_unit}, so give {owner} its unit of length too, such as 'm'")
    for unit in (sizes_unit, own_unit):
        check_choice("length_unit", unit, METRES)
    return METRES[sizes_unit] / METRES[own_unit]
