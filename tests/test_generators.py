"""The committed tables are what their generators give."""

import crack_samples
import generate_cracks
import generate_fitted
import generate_noda
import generate_numerics
import numpy as np
import pytest
import stressraiser as sr
from stressraiser._formulas.cases import CASES
from stressraiser._formulas.tables import DEPTH_AXIS, RADIUS_AXIS


def test_headers():
    assert generate_noda.header() == generate_noda.TARGET.read_text()
    assert generate_numerics.elliptic_header() == (generate_numerics.CPP / "kernels" / "elliptic_table.hpp").read_text()
    assert generate_numerics.octave_header() == (generate_numerics.CPP / "simd" / "octave_table.hpp").read_text()


@pytest.mark.parametrize("size", generate_numerics.LOG_RULE_SIZES)
def test_logarithmic_rules_have_their_moments(size):
    text = (generate_numerics.CPP / "quadrature" / "log_rule_table.hpp").read_text()
    x, w = (
        np.array(text.split(f"{name}{size}[] = {{")[1].split(",\n}")[0].split(","), float)
        for name in ("Nodes", "Weights")
    )
    powers = np.arange(size)
    np.testing.assert_allclose(w @ x[:, None] ** powers, 1 / (powers + 1), rtol=1e-14)
    np.testing.assert_allclose((w * np.log(x)) @ x[:, None] ** powers, -1 / (powers + 1.0) ** 2, rtol=1e-13)


def test_a_row_of_the_fitted_table_and_resuming(tmp_path, monkeypatch):
    case, depth = CASES[7], float(2 ** generate_fitted.knots(DEPTH_AXIS)[17])
    row = generate_fitted.solve_row((case, depth, tmp_path))
    bars = case.kind(2 + 2 * depth, 2, 2 ** generate_fitted.knots(RADIUS_AXIS)[2:-2])
    np.testing.assert_allclose(sr.kt(bars, case.load), 1 + 2 ** row[2:-2, 0, 0, 0], rtol=2e-5)
    monkeypatch.delattr(generate_fitted, "solve_node")
    assert np.array_equal(generate_fitted.solve_row((case, depth, tmp_path)), row)


@pytest.mark.slow
def test_a_crack_table_and_resuming(tmp_path):
    crack_samples.complete(tmp_path, {"Edge": 8}, workers=1)
    path = tmp_path / "Edge.jsonl"
    path.write_text(path.read_text()[:-40])  # a stop in the middle of a line
    count = generate_cracks.SOLVES["Edge"]
    crack_samples.complete(tmp_path, {"Edge": count}, workers=1)
    samples = crack_samples.stored(tmp_path, "Edge")
    assert [sample["index"] for sample in samples] == list(range(count))
    made, shipped = generate_cracks.fit("Edge", samples), generate_cracks.TABLES["Edge"]
    np.testing.assert_allclose(made["scale"], shipped["scale"], atol=1e-5)
    np.testing.assert_allclose(made["tension"][:4], shipped["tension"][:4], atol=2e-5)
    assert sum(table.path.stat().st_size for table in generate_cracks.TABLES.values()) < 5e6
