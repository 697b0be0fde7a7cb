"""How often the intervals of `fit_sn` cover the truth, on simulated series of tests."""

import sys
import warnings

import numpy as np
import stressraiser as sr

TRUTH = {"limit": 300.0, "slope": 6.0, "knee": 1e6, "scatter": 0.15}
LEVELS = np.repeat([280.0, 295, 310, 325, 380, 440, 500], 4)


def series(seed):
    random = np.random.default_rng(seed)
    limits = TRUTH["limit"] * 10 ** random.normal(0, 0.025, len(LEVELS))
    lives = TRUTH["knee"] * (LEVELS / TRUTH["limit"]) ** -TRUTH["slope"]
    lives = np.where(limits < LEVELS, lives * 10 ** random.normal(0, TRUTH["scatter"], len(LEVELS)), np.inf)
    return LEVELS, np.minimum(lives, 1e7), lives < 1e7


def coverage(count):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        found = [sr.fatigue.fit_sn(*series(seed)).intervals for seed in range(count)]
    return {name: np.mean([own[name][0] <= true <= own[name][1] for own in found]) for name, true in TRUTH.items()}


if __name__ == "__main__":
    print(coverage(int(sys.argv[1]) if len(sys.argv) > 1 else 300))
