"""The error against measured parts, for the opening of docs/accuracy.md.

It takes the folder that holds notched_strengths.csv, keyhole_constant.csv and
strain_life_constants.csv, which are not part of this repository. No constant is fitted to them.
"""

import csv
import itertools
import sys
import warnings
from pathlib import Path

import numpy as np
import stressraiser as sr
from doc_tables import publish
from references import read
from stressraiser import fatigue

KSI, KGF = 6.894757, 9.80665
KISHIDA_STRENGTH = 490  # MPa, as is usual for a normalised steel of 0.23 % carbon
KEYHOLE_KT, KEYHOLE_MPA_A_KN = 3.0, 11.2


def rows_of(folder, name):
    with (folder / name).open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def errors(predicted, measured):
    shares = 100 * (np.array(predicted) / np.array(measured) - 1)
    return [f"{np.sqrt(np.mean(shares**2)):.1f}", f"{shares.max():+.0f}", f"{shares.min():+.0f}"]


def models(family, strength):
    """With the lengths of Peterson, and of Kuhn and Hardrath as Shigley fits them; 0.51 mm for aluminium."""
    ksi, is_steel = min(strength / KSI, 250), family != "aluminium"
    neuber = 25.4 * (0.246 - 3.08e-3 * ksi + 1.51e-5 * ksi**2 - 2.67e-8 * ksi**3) ** 2
    return {
        "Kt itself": {"model": None},
        "`Peterson`": {"model": fatigue.Peterson(0.0254 * (2070 / strength) ** 1.8 if is_steel else 0.51)},
        "`Neuber`": {"model": fatigue.Neuber(neuber if is_steel else 0.51)},
        "`SiebelStieler`, as in `Material.estimated`": {},
    }


class Series:
    def __init__(self, row):
        sizes = [float(row[name]) for name in ("D_mm", "d_mm", "r_mm", "angle_deg")]
        is_bar = row["shape"] == "grooved_bar"
        self.part = sr.analyse(sr.GroovedBar(*sizes)) if is_bar else sr.analyse(sr.NotchedPlate(*sizes), thickness=1)
        self.row, self.area = row, np.pi * sizes[1] ** 2 / 4 if is_bar else sizes[1]

    def __getitem__(self, name):
        return float(self.row[f"{name}_MPa"])

    def material(self, **known):
        return sr.Material.estimated(self.row["family"], self["tensile"], quiet=True, **known)

    def limit(self, mean=0.0, **known):
        loads = {"amplitude": {"force": self.area}, "mean": {"force": mean * self.area}}
        return self.part.safety(self.material(**known), **loads)

    def at_life(self, cycles, **known):
        """The amplitude on the notch's own S-N line, through its measured strength at a million cycles."""
        material = self.material(
            smooth_limit=self["plain_1e6"] * self["notched_1e6"] / self.limit(smooth_limit=self["plain_1e6"]), **known
        )
        slope = self.part.damage(material, spectrum=[(1, {"force": self.area * self["notched_1e6"]})]).places[0].slope
        return self["notched_1e6"] * (1e6 / cycles) ** (1 / slope)


def kishida(name):
    smooth, *series = read("kishida_2-4_series")
    strength = KISHIDA_STRENGTH
    known = {"smooth_limit": KGF * smooth["sigma_w_kgf_mm2"], **models("steel", strength)[name]}
    material = sr.Material.estimated("steel", strength, quiet=True, **known)
    bars = [sr.GroovedBar(*(row[key] for key in ("big_d_mm", "d_mm", "rho_mm", "theta_deg"))) for row in series]
    predicted = [sr.analyse(bar).safety(material, amplitude={"force": np.pi * bar.d**2 / 4}) for bar in bars]
    return errors(predicted, [KGF * row["sigma_w_kgf_mm2"] for row in series])


def report_strengths(all_series):
    measured, rows = [own["notched_1e6"] for own in all_series], []
    for name in models("steel", 1000):
        known = [models(own.row["family"], own["tensile"])[name] for own in all_series]
        predicted = [
            own.limit(smooth_limit=own["plain_1e6"], **its) for own, its in zip(all_series, known, strict=True)
        ]
        rows.append([name, *errors(predicted, measured), *kishida(name)[:2]])
    rows.append(
        ["The same, with the plain limit estimated too", *errors([own.limit() for own in all_series], measured), "", ""]
    )
    header = ["Model of Kf", "Handbook: rms", "Most unsafe", "Safest", "Kishida: rms", "Most unsafe"]
    publish("accuracy.md", "strengths", header, rows)

    rows = []
    for correction in ("swt", "goodman", "morrow", "gerber"):
        limits = [
            own["plain_1e6"] * own["notched_1e6"] / own.limit(smooth_limit=own["plain_1e6"]) for own in all_series
        ]
        predicted = [
            own.limit(1.0, smooth_limit=limit, correction=correction)
            for own, limit in zip(all_series, limits, strict=True)
        ]
        rows.append([f'`"{correction}"`', *errors(predicted, [own["notched_R0_1e6"] for own in all_series])])
    publish("accuracy.md", "means", ["`correction`", "rms", "Most unsafe", "Safest"], rows)

    rows = []
    for name, cycles in itertools.product(("Each notch's own, from Kf", "The plain specimens'"), (1e5, 1e4)):
        key = f"1e{np.log10(cycles):.0f}"
        plain = [np.log(1e6 / cycles) / np.log(own[f"plain_{key}"] / own["plain_1e6"]) for own in all_series]
        slopes = [None] * len(plain) if "Kf" in name else plain
        predicted = [own.at_life(cycles, slope=slope) for own, slope in zip(all_series, slopes, strict=True)]
        rows.append([name, f"{cycles:,.0f}", *errors(predicted, [own[f"notched_{key}"] for own in all_series])])
    publish("accuracy.md", "slopes", ["Slope", "Cycles", "rms", "Most unsafe", "Safest"], rows)


def report_keyhole(folder):
    corners = [(0, -0.5), (10, -0.5), (10, 0.5), (0, 0.5), (0, -0.5)]
    outline = sr.Profile([sr.Line(*ends) for ends in itertools.pairwise(corners)], "flat")
    part = sr.analyse(outline, thickness=1, kt={5: {"tension": KEYHOLE_KT}})
    constants = {row["material"]: row for row in rows_of(folder, "strain_life_constants.csv")}
    rows = []
    for source, correction in (("Measured", "swt"), ("Measured", "morrow"), ("Estimated", "swt")):
        ratios = []
        for test in rows_of(folder, "keyhole_constant.csv"):
            own = constants[f"{test['material']} (keyhole)"]
            strength, modulus, *curves = (
                float(own[key]) for key in ("tensile_MPa", "E_MPa", "K_MPa", "n", "sigma_f_MPa", "b", "eps_f", "c")
            )
            known = (
                {"modulus": modulus, "cyclic": curves[:2], "strain_life": curves[2:]} if source == "Measured" else {}
            )
            material = sr.Material.estimated("steel", strength, quiet=True, correction=correction, **known)
            history = {"force": [float(test["load_max_kN"]), float(test["load_min_kN"])]}
            damage = part.damage(material, history=history, scale=KEYHOLE_MPA_A_KN, method="strain")
            ratios.append(2 * damage.repeats / float(test["reversals_last_recorded"]))
        rows.append([source, f'`"{correction}"`', *(f"{value:.2f}" for value in np.percentile(ratios, [0, 50, 100]))])
    publish("accuracy.md", "keyhole", ["Constants", "`correction`", "Least", "Median", "Greatest"], rows)


if __name__ == "__main__":
    warnings.simplefilter("ignore", UserWarning)  # the tests go beyond several checked ranges, and all count
    report_strengths([Series(row) for row in rows_of(Path(sys.argv[1]), "notched_strengths.csv")])
    report_keyhole(Path(sys.argv[1]))
