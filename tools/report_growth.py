"""Fit Paris's law to half of Virkler's specimens and predict the other half, for docs/accuracy.md.

The data are not part of this project. The file has a header, the half length in mm as its first column, and then each
specimen's cycles (Virkler, Hillberry and Goel 1979).
"""

import argparse
from typing import Any

import numpy as np
from doc_tables import publish
from stressraiser import crack, growth

WIDTH = 152.4  # mm
TEST = {"stress_range": 48.28, "ratio": 0.2, "length_unit": "mm"}  # MPa


def misses(sizes: Any, cycles: Any, chosen: Any) -> tuple[growth.Fit, float, float]:
    """Of the other specimens' median life and its standard deviation, in per cent."""
    found = growth.fit(growth.Paris, crack.Through(sizes, WIDTH), "tension", cycles[chosen], law_unit="m", **TEST)
    predicted = growth.grow(crack.Through(sizes[0], WIDTH), "tension", found.specimens, final_size=sizes[-1], **TEST)
    measured = cycles[~chosen, -1] - cycles[~chosen, 0]
    median, scatter = (100 * (measure(predicted.cycles) / measure(measured) - 1) for measure in (np.median, np.std))
    return found, median, scatter


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", help="a CSV file")
    sizes, *specimens = np.loadtxt(parser.parse_args().data, delimiter=",", skiprows=1, unpack=True)
    cycles, numbers = np.array(specimens), np.arange(1, len(specimens) + 1)
    halves = {"The odd numbers": numbers % 2 == 1, "The even numbers": numbers % 2 == 0}
    halves |= {"The first half": numbers <= len(numbers) / 2, "The second half": numbers > len(numbers) / 2}
    table = []
    for name, chosen in halves.items():
        found, median, scatter = misses(sizes, cycles, chosen)
        table.append([name, f"{found.law.C:.2e}", f"{found.law.m:.2f}", f"{median:+.1f}", f"{scatter:+.0f}"])
    random = np.random.default_rng(0)
    shuffled = np.abs([misses(sizes, cycles, random.permutation(numbers) % 2 == 0)[1:] for _ in range(200)])
    table.append(["200 random halves: the median miss", "", "", *(f"{v:.1f}" for v in np.median(shuffled, axis=0))])
    table.append(
        ["Their share within 5 % and 25 %", "", "", *(f"{100 * v:.0f} %" for v in np.mean(shuffled <= [5, 25], axis=0))]
    )
    publish("accuracy.md", "virkler", ["Fitted to", "C, m/cycle", "m", "Median life, %", "Its scatter, %"], table)


if __name__ == "__main__":
    main()
