"""Fit each Kf model to Kishida's 13 series of grooved bars, for docs/fatigue.md."""

from typing import Any

import numpy as np
import stressraiser as sr
from doc_tables import publish
from references import read
from stressraiser import fatigue


def measurements() -> tuple[sr.GroovedBar, Any]:
    smooth, *series = read("kishida_2-4_series")
    bars = sr.GroovedBar(*([row[name] for row in series] for name in ("big_d_mm", "d_mm", "rho_mm", "theta_deg")))
    return bars, smooth["sigma_w_kgf_mm2"] / np.array([row["sigma_w_kgf_mm2"] for row in series])


def main() -> None:
    bars, measured = measurements()
    rows = [
        ["Kt itself", "", sr.kt(bars, "tension")],
        ["`Kishida`, as published", "", fatigue.kf(bars, "tension", fatigue.Kishida())],
    ]
    for name in (
        "Kishida",
        "JSME",
        "Neuber",
        "Peterson",
        "Harris",
        "SiebelStieler",
        "Ishibashi",
        "PointMethod",
        "LineMethod",
    ):
        fit = fatigue.fit(getattr(fatigue, name), bars, "tension", measured)
        constants = ", ".join(
            f"{key} = {getattr(fit.model, key):.3g} ± {error:.2g}" for key, error in fit.standard_errors.items()
        )
        rows.append([f"`{name}`", constants, measured + fit.residuals])
    for row in rows:
        errors = 100 * (row.pop() / measured - 1)
        row += [f"{np.sqrt(np.mean(errors**2)):.1f}", f"{errors.min():+.1f} to {errors.max():+.1f}"]
    publish("fatigue.md", "models", ["Model", "Fitted constants (mm, MPa)", "rms error, %", "Range, %"], rows)


if __name__ == "__main__":
    main()
