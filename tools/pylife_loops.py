"""pyLife's loops and Miner's sum of a repeated history of elastic stress, for the tests and the benchmark."""

import numpy as np
from pylife.materiallaws import WoehlerCurve
from pylife.materiallaws.notch_approximation_law import ExtendedNeuber
from pylife.stress.rainflow import FourPointDetector, FullRecorder
from pylife.stress.rainflow.fkm_nonlinear import FKMNonlinearDetector
from pylife.stress.rainflow.recorders import FKMNonlinearRecorder
from scipy.optimize import brentq


def pylife_loops(elastic, material, kp, **options):
    """The amplitude, mean and strain amplitude of each closed loop. The history starts at its greatest stress."""
    recorder = FKMNonlinearRecorder()
    law = ExtendedNeuber(material.modulus, *material.cyclic, kp)
    detector = FKMNonlinearDetector(recorder, law, **(options or {"binner": None}))
    detector.process(np.concatenate([[0], elastic, elastic[:1], [0]]), flush=True)
    loops = recorder.collective
    loops = loops[loops.is_closed_hysteresis.astype(bool)]
    return (loops[name].to_numpy(float) for name in ("S_a", "S_m", "epsilon_a"))


def swt_damage(amplitude, mean, strain, material):
    sigma_f, b, eps_f, c = material.strain_life

    def reversals(work):
        def excess(x):
            return np.logaddexp(
                np.log(sigma_f**2 / material.modulus) + 2 * b * x, np.log(sigma_f * eps_f) + (b + c) * x
            ) - np.log(work)

        return np.exp(brentq(excess, -10, 600))

    return sum(2 / reversals(work) for work in (amplitude + mean) * strain if work > 1e-12)


def pylife_miner(elastic, material):
    """With Haibach's slope, and no effect of the mean."""
    import pandas as pd

    detector = FourPointDetector(FullRecorder()).process(np.append(elastic, elastic[0]))
    closed = np.abs(np.subtract(detector.recorder.values_from, detector.recorder.values_to)) / 2
    curve = WoehlerCurve(pd.Series({"SD": material.smooth_limit, "ND": material.knee, "k_1": material.slope}))
    return np.sum(1 / curve.miner_haibach().cycles(np.append(closed, np.ptp(elastic) / 2)))
