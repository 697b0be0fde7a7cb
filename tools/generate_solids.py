"""Fit the tables of the three-dimensional shapes to this project's solver, with the fitter of `fit_formula`.

Each solve is kept in the cache folder, so an interrupted run resumes. Delete that folder after a change to the solver.
The finite-element reference values play no part here.
"""

import argparse
import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from stressraiser._base.files import replacing
from stressraiser._base.parallel import Workers
from stressraiser._base.shipped_table import FOLDER
from stressraiser._fitting.adaptive import fit
from stressraiser._fitting.domain import Box, PointSet
from stressraiser._fitting.on_demand import READING_SHARE
from stressraiser._fitting.sampler import Quantity, Reading, Sampler
from stressraiser._fitting.scout import Scout
from stressraiser._formulas import solid_tables
from stressraiser._formulas.measures import KT, STRESS_GRADIENT, AtPeaks
from stressraiser._formulas.tables import NU
from stressraiser._shapes import NAMED
from stressraiser._shapes.family import Ratio
from stressraiser._solver.solid_field import BAR_LOADS

KINDS = [kind for kind in NAMED.values() if kind._table_ratios]
MOST_SOLVES = 700
# The fitter keeps a margin of 2.5, for which these tables would pay with many more terms. report_solids.py checks them.
SLACK = 1.8
# Their checks never pass where rival peaks meet. So they get this tolerance, and the last fit, which uses every solve.
FINER = {"KeyedBar.torsion.0": 3e-3}


def fitted_ratios(table: Sequence[Ratio]) -> list[Ratio]:
    """Those that vary, and bring in a new size."""
    return [r for k, r in enumerate(table) if r.low < r.high and r.over not in (other.over for other in table[:k])]


def sizes_at(table: Sequence[Ratio], ratios: Sequence[Any]) -> dict[str, Any]:
    sizes = {"D": 1.0} | {ratio.over: ratio.low for ratio in table if ratio.low == ratio.high}
    for ratio, value in zip(fitted_ratios(table), ratios, strict=True):
        sizes[ratio.over] = value * sizes[ratio.under]
    return sizes


def domain_of(table: Sequence[Ratio]) -> Box | PointSet:
    """Over the fitted ratios and nu. Where another ratio cuts a corner off the box, rows crowd along that cut too."""
    fitted = fitted_ratios(table)
    box = Box([*(r.low for r in fitted), NU.low], [*(min(r.high, r.settled) for r in fitted), NU.high])
    cuts = [ratio for ratio in table if ratio not in fitted and ratio.low < ratio.high]
    if not cuts:
        return box
    random = np.random.default_rng(0)
    rows = np.vstack([box.pool, *(box._places(random) for _ in range(20))])
    for cut in cuts:
        sizes, moved = sizes_at(table, rows.T[:-1]), [ratio.over for ratio in fitted].index(cut.under)
        rows[:, moved] *= np.maximum(sizes[cut.over] / sizes[cut.under] / cut.high, 1)
    return PointSet(rows.T)


@dataclass(frozen=True)
class OverRatios:
    kind: Any
    load: str
    table: tuple[Ratio, ...]
    cache: Path
    # Where the peak lies on a flat ridge its place is loose, and with it the gradient.
    quantities = KT, Quantity("the stress gradient", 6.0), Quantity("the notch's number")
    previewed = 0

    def read(self, row: Sequence[float], tol: float) -> Reading:
        sizes = sizes_at(self.table, row[:-1])
        whole = [*(sizes[name] for name in self.kind._fields), row[-1]]
        path = self.cache / hashlib.sha256(repr((self.kind._name, self.load, whole, tol)).encode()).hexdigest()[:24]
        if not path.exists():
            reading = AtPeaks(self.kind._empty(), self.load, (STRESS_GRADIENT,)).read(whole, tol)
            with replacing(path) as draft:
                draft.write_text(json.dumps([reading.branches, reading.values.tolist(), reading.error]))
        branches, values, error = json.loads(path.read_text())
        return Reading(tuple(branches), np.column_stack([np.array(values)[:, :2], branches]), error)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="the beginnings of the files to be made (default: all)")
    parser.add_argument("--cache", type=Path, default=Path("build/solids"), help="default: %(default)s")
    parser.add_argument("--threads", type=int, help="default: one for each processor")
    parser.add_argument("--output", type=Path, default=FOLDER)
    options = parser.parse_args()
    for folder in (options.cache, options.output):
        folder.mkdir(parents=True, exist_ok=True)
    for kind, load in ((kind, load) for kind in KINDS for load in BAR_LOADS):
        for shipped, table in zip(solid_tables.tables_of(kind, load), kind._table_ratios, strict=True):
            if (name := shipped.path.stem).startswith(tuple(options.names or [""])):
                measure: Any = OverRatios(kind, load, table, options.cache)
                domain, tol = domain_of(table), FINER.get(name, kind._formula_tol)
                sampler = Sampler(measure, [None] * len(domain.low), READING_SHARE * tol, Workers(options.threads), int)
                surrogate = fit(Scout(sampler, tol), domain, SLACK * tol, MOST_SOLVES, takes_last=name in FINER)
                shipped.write(solid_tables.as_arrays(surrogate), options.output)
                print(name, f"{len(sampler.readings)} solves, errors {np.round(surrogate.errors, 4)}", flush=True)


if __name__ == "__main__":
    main()
