"""Our Kt and stress gradient in pyLife's FKM nonlinear assessment of a load history. Units are mm and MPa."""

import contextlib
import io

import pandas as pd
import stressraiser as sr
from pylife.strength.fkm_nonlinear.assessment_nonlinear_standard import perform_fkm_nonlinear_assessment


def passes_to_failure(radius: float) -> float:
    shaft = sr.ShoulderedBar(40, 30, radius)
    parameters = {
        "c": sr.kt(shaft, "bending"),  # local stress over the load, which here is the nominal stress
        "G": sr.stress_gradient(shaft, "bending"),
        "MatGroupFKM": "Steel", "FinishingFKM": "none", "R_m": 600, "R_z": 25, "K_p": 3.5,
        "A_sigma": 100, "A_ref": 500, "P_A": 0.5, "P_L": 50, "s_L": 0,
    }  # fmt: skip
    history = pd.Series([100.0, -200, 100, -250, 200, 0, 200, -200])
    with contextlib.redirect_stdout(io.StringIO()):
        result = perform_fkm_nonlinear_assessment(pd.Series(parameters), history, calculate_P_RAJ=False)
    return float(result["P_RAM_lifetime_n_times_load_sequence"])


if __name__ == "__main__":
    lives = {radius: passes_to_failure(radius) for radius in (1.0, 3.0)}
    for radius, life in lives.items():
        print(f"r = {radius} mm: the load history can be applied {life:,.0f} times")
