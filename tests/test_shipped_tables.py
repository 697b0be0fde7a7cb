"""Every shipped table keeps its promise at the edges of its ranges. tools/solve_table_edges.py made the solves."""

import csv
import dataclasses

import numpy as np
import pytest
import stressraiser as sr
from references import DATA
from stressraiser._base.shipped_table import FOLDER
from stressraiser._formulas import solid_tables, tables
from stressraiser._shapes import NAMED
from stressraiser.crack._tables import TABLES as OF_CRACKS

LOADS = "tension", "bending", "torsion"
OF_SOLIDS = [table for kind in NAMED.values() for load in LOADS for table in solid_tables.tables_of(kind, load)]
TABLES = [tables.TABLE, *OF_SOLIDS, *OF_CRACKS.values()]


def miss(row):
    """Relative; along a front, over its largest K."""
    sizes, phi, solved = (np.array(row[name].split(), float) for name in ("sizes", "phi", "values"))
    if row["table"].startswith("cracks"):
        found = sr.crack.sif(getattr(sr.crack, row["kind"])(*sizes), row["load"], phi=phi, nu=float(row["nu"]))
    else:
        found = sr.kt(getattr(sr, row["kind"])(*sizes), row["load"], nu=float(row["nu"]))
    return np.abs(found - solved).max() / np.abs(solved).max()


@pytest.mark.parametrize("table", TABLES, ids=lambda table: table.name)
def test_a_table_keeps_its_promise_at_its_edges(table, monkeypatch):
    monkeypatch.delattr("stressraiser._formulas.kt.values_of")  # so that no solve can stand in for the table
    with (DATA / "table_edges.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["table"] == table.name]
    assert len(rows) >= 10 and max(map(miss, rows)) <= table.error


def test_no_file_is_without_its_table():
    assert set(FOLDER.rglob("*.npz")) == {table.path for table in TABLES}


def test_a_file_that_was_made_for_other_ranges_is_refused():
    wider = dataclasses.replace(tables.TABLE, ranges=(tables.DEPTH._replace(high=0.99), *tables.TABLE.ranges[1:]))
    with pytest.raises(RuntimeError, match="other ranges"):
        wider["grooved-bar.tension.kt"]
