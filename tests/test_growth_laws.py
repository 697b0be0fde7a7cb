"""Laws, their fit, and rainflow counting. The worked numbers are those of docs/accuracy.md."""

import math

import numpy as np
import pandas as pd
import pytest
import rainflow
import stressraiser as sr
from hypothesis import given
from hypothesis import strategies as st
from stressraiser import crack, growth

NASGRO = growth.Nasgro(6.35e-10, 2.5, 1, 1, 35.16, threshold=0.8, Cth=2.2, short_crack=38.1e-6)
LAWS = [
    growth.Paris(1e-10, 3, threshold=2), growth.Walker(1e-10, 3, 0.6), growth.Forman(7.13e-9, 2.7, 71.3), NASGRO,
    growth.HartmanSchijve(7e-10, 2, 47, threshold=0.1),
    growth.Table([1e-3, 5, 99] * 2, [1e-20, 1e-8, 1e-4, 2e-20, 2e-8, 2e-4], [0, 0, 0, 0.6, 0.6, 0.6]),
]  # fmt: skip


@pytest.mark.parametrize(
    ("law", "delta_k", "ratio", "size", "expected"),
    [
        (growth.Paris(1.593e-11, 3.668), 10, 0, math.inf, 7.41679e-8),
        (LAWS[1], 10, 0.5, math.inf, 2.29740e-7),
        (LAWS[2], 10, 0.1, math.inf, 6.59676e-8),
        (NASGRO, 10, 0.1, 1e-3, 1.24549e-7),
        (NASGRO, 6.6, 0, 0, 3.26684e-8),
        (LAWS[4], 10, 0.1, math.inf, 8.98476e-8),
    ],
    ids=str,
)
def test_worked_rates(law, delta_k, ratio, size, expected):
    assert law.rate(delta_k, ratio, size=size) == pytest.approx(expected, rel=5e-6, abs=0)


def test_worked_thresholds():
    length = growth.el_haddad_length(6, 400, 1)
    assert length == pytest.approx(71.62e-6, rel=1e-4)
    short = growth.Paris(1e-10, 3, threshold=6, short_crack=length)
    assert (short.rate([4.58001, 4.58003], size=1e-4) > 0).tolist() == [False, True]
    assert (NASGRO.rate([0.711678, 0.711680], 0.1, size=1e-3) > 0).tolist() == [False, True]


def test_worked_retardation():
    assert growth.Willenborg(450, threshold=2).reduction(10, 20, [1e-4, 1e-3]) == pytest.approx([3.33630, 0], rel=2e-6)


def test_compression_counts_only_on_request():
    assert growth.Paris(1, 3).rate(20, -1) == pytest.approx(10**3)
    assert growth.Paris(1, 3, full_range=True).rate(20, -1) == pytest.approx(20**3)
    law, closure = growth.Nasgro(1, 2, 0, 0, 1e9), 0.325656 - np.array([1, 2, 2]) * 0.0819
    assert law.rate([20, 30], [-1, -2]) == pytest.approx((10 * (1 - closure[:2])) ** 2, rel=1e-5)
    with pytest.warns(sr.RangeWarning, match="ratio is under -2"):
        assert law.rate(60, -5) == pytest.approx((10 * (1 - closure[2])) ** 2, rel=1e-5)


@pytest.mark.parametrize("law", LAWS, ids=str)
@given(st.floats(0.01, 15), st.floats(-1, 0.5))
def test_rates_rise_with_the_range_and_the_ratio(law, delta_k, ratio):
    rates = law.rate([delta_k, 1.01 * delta_k, delta_k], [ratio, ratio, ratio + 0.05])
    assert rates.min() >= rates[0] * (1 - 1e-12) >= 0


def test_a_table_of_walkers_law_is_that_law():
    ranges, ratios = np.meshgrid(np.geomspace(1, 50, 5), np.linspace(0, 0.6, 13))
    table = growth.Table(ranges.ravel(), LAWS[1].rate(ranges, ratios).ravel(), ratios.ravel())
    assert table.rate([3, 17], [0.2, 0.33]) == pytest.approx(LAWS[1].rate([3, 17], [0.2, 0.33]), rel=1e-3, abs=0)
    with pytest.warns(sr.RangeWarning, match="outside the law's table"):
        assert table.rate(200) == pytest.approx(LAWS[1].rate(200))


def test_a_table_says_when_it_is_used_at_another_ratio():
    table, flaw = growth.Table([1, 1000], [1e-11, 1e-2], 0.1), crack.Edge(1)
    assert table.rate(10, [0, 0.1, 0.14]) == pytest.approx(1e-8)
    with pytest.warns(sr.RangeWarning, match=r"outside those of the law's table \(0.1\)"):
        table.rate(10, 0.8)
    for options in (
        {"stress_range": 50, "ratio": 0.8}, {"stress_range": 50, "residual": 200},
        {"history": [0, 100] + [60, 100] * 50}, {"history": [80, 100], "cycle_by_cycle": True, "scale": 2},
    ):  # fmt: skip
        with pytest.warns(sr.RangeWarning, match="outside those of the law's table"):
            growth.grow(flaw, "tension", table, final_size=2, **options)
    growth.grow(flaw, "tension", table, final_size=2, history=[0, 100, 95, 100])  # that cycle hardly counts


def test_a_tables_rows_at_negative_ratios_follow_its_convention():
    rows = [1, 100] * 2, [1e-11, 1e-5] * 2, [-1, -1, 0, 0]
    assert growth.Table(*rows, convention="e647").rate([20, 15, 10], [-1, -0.5, 0]) == pytest.approx(1e-8)
    assert growth.Table(*rows, convention="full_range").rate(20, -1) == pytest.approx(8e-8)
    options = {"stress_range": 20, "ratio": -1, "final_size": 2}
    paris = growth.grow(crack.Edge(1), "tension", growth.Paris(1e-11, 3), **options).cycles
    found = growth.grow(crack.Edge(1), "tension", growth.Table(*rows, convention="e647"), **options)
    assert found.cycles == pytest.approx(paris)
    with pytest.warns(sr.RangeWarning, match="ASTM E647"):
        assert growth.grow(crack.Edge(1), "tension", growth.Table(*rows), **options).cycles == pytest.approx(paris / 8)


def test_an_arrest_that_hangs_on_the_compressive_half_is_doubted():
    def reason(stress_range, **choice):
        law = growth.Paris(1e-12, 3, threshold=300, **choice)
        return growth.grow(crack.Edge(1), "tension", law, stress_range=stress_range, ratio=-1, final_size=5).reason

    with pytest.warns(sr.RangeWarning, match="full_range=True"):
        assert reason(200) == "arrest"
    assert (reason(200, full_range=False), reason(200, full_range=True)) == ("arrest", "final_size")
    assert (reason(100), reason(400)) == ("arrest", "final_size")


def test_a_table_keeps_labels_and_refuses_units():
    pytest.importorskip("pint_pandas")
    ranges, rates = pd.Series([1.0, 100.0], ["a", "b"]), pd.Series([1e-5, 1e-11], ["b", "a"])
    assert growth.Table(ranges, rates).rate(10) == pytest.approx(1e-8)
    with pytest.raises(TypeError, match="rates is a quantity in millimeter"):
        growth.Table(ranges, rates.astype("pint[mm]"))
    with pytest.raises(TypeError, match="history is a quantity"):
        growth.rainflow(ranges.astype("pint[MPa]"))


@pytest.mark.parametrize("kind", ["pandas", "xarray"])
def test_a_fit_matches_specimens_and_readings_by_their_labels(kind):
    names, depths = pd.Index(list("abc"), name="specimen"), pd.Series(np.linspace(1, 4, 3)).rename_axis("reading")
    stresses, widths = pd.Series([60.0, 90.0, 140.0], names), pd.Series([10.0, 14.0, 30.0], names)
    lives = growth.grow(
        crack.Edge(1, widths.to_numpy()[:, None]), "tension", growth.Paris(1e-12, 3),
        stress_range=stresses.to_numpy()[:, None], final_size=depths.to_numpy(),
    )  # fmt: skip
    given = [pd.DataFrame(lives.cycles, names, depths.index), depths, widths.iloc[[1, 2, 0]], stresses[::-1]]
    if kind == "xarray":
        given = list(map(pytest.importorskip("xarray").DataArray, given))
    cycles, depths, widths, stresses = given
    if kind == "pandas":  # a crack's own sizes must have one shape
        depths, widths = cycles * 0 + depths, (cycles * 0).add(widths, axis=0).iloc[::-1]
    body = crack.Edge(depths, widths)
    found = growth.fit(growth.Paris, body, "tension", cycles, stress_range=stresses).law
    assert pytest.approx((1e-12, 3), rel=2e-3, abs=0) == (found.C, found.m)
    with pytest.raises(ValueError, match="labels of stress_range differ"):
        growth.fit(growth.Paris, body, "tension", cycles, stress_range=pd.Series([1, 2, 3], list("abz")))


def test_labels_gaps_and_fracture():
    rates = growth.Forman(pd.Series([1, np.nan, 1], list("abc")), 2, 50).rate([10, 10, 60])
    assert rates["a"] == pytest.approx(100 / 40) and np.isnan(rates["b"]) and rates["c"] == math.inf


@pytest.mark.parametrize(
    ("kind", "truth", "fixed", "free"),
    [
        (growth.Paris, {"C": 2e-11, "m": 3.4}, {}, ()),
        (growth.Forman, {"C": 7e-9, "n": 2.7, "Kc": 71}, {"Kc": 100}, ["Kc"]),
        (growth.Walker, {"C": 2e-11, "m": 3.4, "gamma": 0.6}, {"gamma": 0.9}, ["gamma"]),
    ],
)
def test_a_fit_finds_the_constants_again(kind, truth, fixed, free):
    sizes, ratio, units = np.linspace(5, 40, 15), np.array([0, 0.4]), {"stress_range": 60, "length_unit": "mm"}
    law = kind(**truth, length_unit="m")
    cycles = growth.grow(crack.Through(5, 150), "tension", law, ratio=ratio[:, None], final_size=sizes, **units).cycles
    cycles[1, -3:] = np.nan
    found = growth.fit(
        kind, crack.Through(sizes, 150), "tension", cycles, ratio=ratio, law_unit="m", free=free, **units, **fixed
    )
    assert {name: getattr(found.law, name) for name in truth} == pytest.approx(truth, rel=1e-3, abs=0)
    assert found.error < 1e-4 and found.scatter < 1e-4


def test_a_fit_gives_each_specimen_its_own_c():
    factors, depths = np.array([0.5, 1, 2]), np.linspace(1, 4, 7)
    cycles = growth.grow(
        crack.Edge(1, 10), "bending", growth.Paris(1e-12 * factors[:, None], 3), stress_range=90, final_size=depths
    ).cycles
    found = growth.fit(growth.Paris, crack.Edge(depths, 10), "bending", cycles, stress_range=90)
    assert pytest.approx(factors, rel=1e-3) == found.specimens.C / 1e-12
    assert found.scatter == pytest.approx(math.log(2), rel=1e-4)


def test_astms_example():
    history = [-2, 1, -3, 5, -1, 3, -4, 4, -2]
    once, repeated = growth.rainflow(history), growth.rainflow(history, repeated=True)
    assert pd.Series(once.count).groupby(once.range).sum().to_dict() == {3: 0.5, 4: 1.5, 6: 0.5, 8: 1, 9: 0.5}
    assert sorted(zip(*repeated, strict=True)) == [(3, -0.5, 1), (4, 1, 1), (7, 0.5, 1), (9, 0.5, 1)]


@pytest.mark.parametrize("seed", range(20))
def test_rainflow_agrees_with_the_rainflow_package(seed):
    random = np.random.default_rng(seed)
    history = random.integers(-4, 5, 300) if seed % 2 else random.normal(size=1000).cumsum()
    assert list(zip(*growth.rainflow(history), strict=True)) == [row[:3] for row in rainflow.extract_cycles(history)]

    def damage(cycles):
        return np.sum(cycles.count * cycles.range**3 * np.exp(cycles.mean / 100))

    added = damage(growth.rainflow(np.tile(history, 4))) - damage(growth.rainflow(np.tile(history, 3)))
    assert damage(growth.rainflow(history, repeated=True)) == pytest.approx(added)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: growth.rainflow([0, 1, np.nan, 2]), "row 3 .* is nan"),
        (lambda: growth.rainflow([0, 1, "high"]), "row 3 .* is 'high'"),
        (lambda: growth.rainflow([0, None, 1]), "row 2"),
        (lambda: growth.rainflow(np.ma.array([0, 1, 2], mask=[0, 1, 0])), "row 2"),
        (lambda: growth.rainflow([4, 4, 4]), "no reversal"),
        (lambda: growth.rainflow([]), "no reversal"),
        (lambda: growth.rainflow(np.eye(3)), "one sequence"),
        (lambda: growth.Paris(-1, 3), "C must be finite and positive"),
        (lambda: growth.Walker(1, 3, [0.5, 2]), "gamma .* index 1"),
        (lambda: growth.Paris(1, 3, length_unit="yard"), "unknown length_unit"),
        (lambda: growth.Table([1, 2, 3], [1, 3, 2]), "rates must rise .* index 2"),
        (lambda: growth.Table([1, 2, 3], [1, 2, 3], [0, 0, 0.5]), "two rows at the ratio 0.5"),
        (lambda: growth.Willenborg(400, 1), "shut_off"),
        (lambda: growth.fit(growth.Paris, crack.Edge([1, 2, 3]), "tension", [0, 9, 8], stress_range=1), "cycles"),
        (lambda: growth.fit(growth.Paris, crack.Edge([1, 2]), "tension", [0, 9], stress_range=1), "3 readings"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.filterwarnings("ignore:.*the true life is longer")  # one cycle can carry a crack through the plate
@pytest.mark.parametrize("m", [300, 2**31, 1e300])
@pytest.mark.parametrize("cycle_by_cycle", [False, True])
def test_a_law_too_steep_for_a_double_breaks_the_part_at_once_or_never(m, cycle_by_cycle, on_each_instruction_set):
    flaw, options = crack.Plate(1e-3, 2e-3, 12e-3), {"toughness": 60, "cycle_by_cycle": cycle_by_cycle}
    for law in (growth.Paris(1e-11, m), growth.Forman(1e-11, m, 60), growth.Nasgro(1e-11, m, 1, 1, 60)):
        lives = on_each_instruction_set(
            lambda law=law: growth.grow(flaw, "tension", law, stress_range=[1, 120], **options).cycles
        )
        # Counted singly, the first cycle grows the crack and the second breaks the part.
        expected = [math.inf, 2 if cycle_by_cycle else 0]
        np.testing.assert_allclose(lives, [expected] * len(lives), rtol=0, atol=1e-100)
