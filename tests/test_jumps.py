"""Fits against solves, for families that jump, that have narrow bands, or that are edited."""

import functools
import math
import pickle
import types
import warnings

import numpy as np
import pytest
import stressraiser as sr
from scipy import stats
from stressraiser._base.snapshot import snapshot


def shoulder(d, r, D=20):
    return sr.Profile(sr.Profile.polygon([(-90, 0), (-90, d / 2), (0, d / 2, r), (0, D / 2), (90, D / 2), (90, 0)]))


def truth(shapes, load="torsion"):
    return sr.solve_many(shapes, load, tol=3e-5).kt


def of_diameter(radius):
    return sr.family(lambda d: shoulder(d, radius(d)))


CAP = 2.0


@sr.family
def Capped(d):
    return shoulder(d, min(CAP, 0.06 * d))


def test_a_sweep_follows_a_changed_global(monkeypatch):
    d = np.linspace(11, 17, 300)
    sr.kt(Capped(d), "torsion")
    monkeypatch.setitem(globals(), "CAP", 0.7)
    assert sr.kt(Capped(d), "torsion")[::20] == pytest.approx(truth(Capped(d[::20])), rel=1e-3)


def test_a_sweep_follows_one_changed_entry_of_a_table_and_is_the_same_when_that_is_undone():
    d, radii = np.linspace(11, 17, 301), {}
    Tabled = of_diameter(lambda d: radii.get(d, 0.8))
    first = sr.kt(Tabled(d), "torsion")
    radii[d[123]] = 0.3
    assert sr.kt(Tabled(d), "torsion")[122:125] == pytest.approx(truth(Tabled(d[122:125])), rel=1e-3)
    radii.clear()
    assert np.array_equal(sr.kt(Tabled(d), "torsion"), first)


def hiding_places(folder):
    """Pairs of a function that reads a cap on the radius from somewhere, and one that changes it there."""
    array, holder, module, path = np.array([2.0]), types.SimpleNamespace(cap=2), types.ModuleType("m"), folder / "cap"
    name, enclosed, module.cap = str(path), 2, 2
    path.write_text("2")

    def default(cap=2):
        return cap

    def attribute():
        return attribute.cap

    def rebind(cap):
        nonlocal enclosed
        enclosed = cap

    def imported():
        import builtins

        with builtins.open(name) as file:
            return float(file.read())

    attribute.cap = 2
    return {
        "closure": (lambda: enclosed, rebind),
        "array": (lambda: array[0], array.fill),
        "default": (default, lambda cap: setattr(default, "__defaults__", (cap,))),
        "attribute": (attribute, functools.partial(setattr, attribute, "cap")),
        "object": (lambda: holder.cap, functools.partial(setattr, holder, "cap")),
        "module": (lambda: module.cap, functools.partial(setattr, module, "cap")),
        "file": (lambda: float(np.loadtxt(name)), lambda cap: path.write_text(str(cap))),
        "import": (imported, lambda cap: path.write_text(str(cap))),
    }


def test_no_change_leaves_a_snapshot_the_same(tmp_path):
    for place, (read, write) in hiding_places(tmp_path).items():
        before = snapshot(read)
        write(0.7)
        assert before is None or before != snapshot(read), place
    assert snapshot(lambda d: shoulder(d, np.interp(math.sqrt(d), [1, 5], [CAP, 1]))) is not None


def test_a_family_that_reads_an_object_is_drawn_again(tmp_path):
    read, write = hiding_places(tmp_path)["object"]
    Hidden, d = of_diameter(lambda d: min(read(), 0.06 * d)), np.linspace(11, 17, 300)
    formula, first = sr.fit_formula(Hidden, "torsion", d=(11, 17)), sr.kt(Hidden(d), "torsion")
    assert sr.kt(Hidden(17), "torsion", method=formula) == pytest.approx(first[-1], rel=1e-3)
    write(1.0)
    assert sr.kt(Hidden(d), "torsion")[-1] == pytest.approx(truth(Hidden(17)), rel=1e-3)
    for shapes in (Hidden(16.9), Hidden(d)):
        with pytest.raises(ValueError, match="changed since"):
            sr.kt(shapes, "torsion", method=formula)


def test_a_remembered_fit_does_not_serve_an_array_with_one_other_entry():
    r = np.linspace(0.5, 1, 100_000)
    width = 4 * r
    changed = np.where(np.arange(r.size) == 777, 2.3, width)
    alone = sr.kt(sr.RingGroove(20, 16, r, changed), "torsion", tol=9e-4)
    sr.kt(sr.RingGroove(20, 16, r, width), "torsion", tol=9.0000001e-4)
    assert sr.kt(sr.RingGroove(20, 16, r, changed), "torsion", tol=9.0000001e-4) == pytest.approx(alone, rel=1e-9)


@pytest.mark.parametrize("release", ["0.1", "today's"])
def test_a_formula_refuses_a_family_that_has_changed_in_a_part_of_its_range(release, monkeypatch):
    formula = sr.fit_formula(Capped, "torsion", d=(11, 17))
    record = {key: value for key, value in formula._record.items() if key != "marks" or release != "0.1"}
    used, unused = sr.Formula(record), pickle.loads(pickle.dumps(sr.Formula(record)))
    assert sr.kt(Capped(16.9), "torsion", method=used) == pytest.approx(truth(Capped(16.9)), rel=1e-3)
    monkeypatch.setitem(globals(), "CAP", 1.0)  # from d = 16.67 on
    for formula in (used, unused):
        for d in (16.9, np.linspace(11, 17, 1000)):
            with pytest.raises(ValueError, match="changed since"):
                sr.kt(Capped(d), "torsion", method=formula)
    with pytest.raises(ValueError, match="changed since"):
        sr.reliability.failure_probability(
            lambda d: 2 - sr.kt(Capped(d), "torsion", method=used), {"d": stats.uniform(11, 6)}, samples=100
        )


Banded = of_diameter(lambda d: 0.3 if 14.6 < d < 15.1 else 0.8)


def test_a_band_is_fitted_to_its_last_bit():
    d = np.array([11, 14.6, np.nextafter(14.6, 20), 14.8, np.nextafter(15.1, 0), 15.1, 17])
    expected, formula = truth(Banded(d), "tension"), sr.fit_formula(Banded, "tension", d=(11, 17))
    assert formula.converged and formula.solves < 200
    assert sr.kt(Banded(d), "tension", method=formula) == pytest.approx(expected, rel=formula.error)
    assert sr.kt(Banded(np.r_[d, np.linspace(11, 17, 100_000)]), "tension")[:7] == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("radii", [{15: 0.3}, {12.5: 0.5, 14.35: 1.2, 16: 0.3}], ids=str)
def test_sizes_that_a_table_singles_out_are_found(radii):
    Tabled = sr.family(lambda d, factor: shoulder(d, factor * radii.get(d, 0.8)))
    d = np.array([*radii, 13, 15.001])
    expected, formula = truth(Tabled(d, 1.05)), sr.fit_formula(Tabled, "torsion", d=(11, 17), factor=(1, 1.1))
    assert sr.kt(Tabled(d, 1.05), "torsion", method=formula) == pytest.approx(expected, rel=1e-3)
    among_many = np.r_[d, np.random.default_rng(0).uniform(11, 17, 100_000)]
    assert sr.kt(Tabled(among_many, 1.05), "torsion")[: len(d)] == pytest.approx(expected, rel=1e-3)


def test_a_band_reaches_the_nominal_stress_and_the_search_for_a_radius():
    Relieved = sr.family(lambda d, r: shoulder(d - 1 if 14.7 < d < 14.8 else d, r))
    d = np.linspace(11, 17, 400)
    net = np.where((d > 14.7) & (d < 14.8), d - 1, d)
    assert sr.nominal_stress(Relieved(d, 1), torque=1).torsion == pytest.approx(16 / np.pi / net**3, rel=1e-5)
    radii = sr.radius_for(Relieved, "torsion", 1.6, d=d)
    assert truth(Relieved(d[245:255], radii[245:255])) == pytest.approx(1.6, rel=1e-3)


def test_monte_carlo_sees_a_band():
    Narrow = of_diameter(lambda d: 0.3 if 14.6 < d < 14.65 else 0.8)
    result = sr.reliability.failure_probability(
        lambda d: 1.8 - sr.kt(Narrow(d), "torsion"), {"d": stats.uniform(11, 6)}, samples=200_000, seed=0
    )
    assert result.pf == pytest.approx(0.05 / 6, rel=0.1)


def test_a_band_of_impossible_shapes_is_found():
    Gapped = of_diameter(lambda d: -1 if 14.7 < d < 14.75 else 0.8)
    d = np.linspace(11, 17, 10_000)
    assert np.array_equal(np.isnan(sr.kt(Gapped(d, invalid="nan"), "torsion")), (d > 14.7) & (d < 14.75))
    with pytest.raises(sr.GeometryError, match=r"d=14\.7.* is impossible"):
        sr.kt(Gapped(d), "torsion")
    with pytest.raises(sr.GeometryError, match=r"ranges hold an impossible shape.*d=14\.7"):
        sr.fit_formula(Gapped, "torsion", d=(11, 17))


def test_a_slanting_band_of_impossible_shapes_is_found():
    Gapped = sr.family(lambda d, r: shoulder(d, -1 if 14 < d * r < 14.1 else r))
    d, r = np.random.default_rng(0).uniform([11, 0.5], [17, 1.4], (6000, 2)).T
    found, is_impossible = sr.kt(Gapped(d, r, invalid="nan"), "torsion"), (d * r > 14) & (d * r < 14.1)
    assert np.array_equal(np.isnan(found), is_impossible)
    some = np.flatnonzero(~is_impossible)[:20]
    assert found[some] == pytest.approx(truth(Gapped(d[some], r[some])), rel=1e-3)
    with pytest.raises(sr.GeometryError, match="is impossible"):
        sr.kt(Gapped(d, r), "torsion")


def test_a_slanting_band_is_solved_in_a_small_array_and_warned_of_in_a_large_one():
    Slanting = sr.family(lambda d, r: shoulder(d, r / 2 if 14 < d * r < 14.1 else r))
    d, r = np.random.default_rng(0).uniform([11, 0.5], [17, 1.4], (20_000, 2)).T
    inside = np.flatnonzero((d * r > 14) & (d * r < 14.1) & (np.arange(d.size) < 400))
    expected = truth(Slanting(d[inside], r[inside]))
    assert inside.size and sr.kt(Slanting(d[:400], r[:400]), "torsion")[inside] == pytest.approx(expected, rel=1e-3)
    with pytest.warns(sr.ConvergenceWarning) as heard:
        sr.kt(Slanting(d, r), "torsion")
    assert heard[0].message.error > 0.15  # as large as the jump


def test_a_segment_that_vanishes_is_no_jump():
    Filleted = sr.family(lambda d, r: sr.ShoulderedBar(20, d, r).profile())  # the face goes where r passes the step
    d, r = np.random.default_rng(0).uniform([16, 0.5], [18, 2], (20_000, 2)).T
    assert sr.kt(Filleted(d, r), "torsion")[:50] == pytest.approx(truth(Filleted(d[:50], r[:50])), rel=1e-3)


def random_family(random):
    """A factor on the radius or on the step, with the places where it changes."""
    kind = random.choice(["band", "table", "patch", "dip", "slant"], p=[0.3, 0.25, 0.2, 0.15, 0.1])
    at, width = random.uniform(0.05, 0.9), 10 ** random.uniform(-2.3, -1)
    factor = 1 + random.choice([-0.6, 0.3]) * 10 ** random.uniform(-1.5, 0)
    edges, entries = np.sort(random.random(random.integers(1, 5))), random.uniform(0.7, 1.1, 5)
    along, is_on_radius, power = random.integers(2), random.random() < 0.7, random.choice([0, 0.5])

    def change(u, v):
        match kind:
            case "table":
                return entries[np.searchsorted(edges, u)]
            case "dip":
                return 1 + (factor - 1) * np.exp(-(((u - at) / width) ** 2))
        inside = at < ((u + v) / 2 if kind == "slant" else u) < at + width
        return factor if inside and (kind != "patch" or v > 0.6) else 1.0

    def draw(d, r):
        shares = (d - 11) / 5, r - 0.4
        own = change(shares[along], shares[1 - along])
        radius, step = r * (d / 16) ** power, 10 - d / 2 + 3
        return shoulder(d, radius * own, d + 2 * step) if is_on_radius else shoulder(d, radius, d + 2 * step * own)

    return sr.family(draw), along, kind, [at + width / 2, *edges]


@pytest.mark.parametrize("seed", [*range(4), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(4, 60))])
def test_random_bands_and_jumps_are_right_or_warned_of(seed):
    random = np.random.default_rng(seed)
    Random, along, kind, places = random_family(random)
    shares = random.random((random.choice([600, 30_000]), 2))
    d, r = 11 + 5 * shares[:, 0], 0.4 + shares[:, 1]
    near = [np.argsort(np.abs(shares[:, along] - place))[: len(d) // 20 : len(d) // 400] for place in places]
    some = np.concatenate([np.arange(30), *near])
    with warnings.catch_warnings(record=True) as heard:
        warnings.simplefilter("always", sr.ConvergenceWarning)
        method = sr.fit_formula(Random, "torsion", d=(11, 16), r=(0.4, 1.4)) if seed % 3 == 2 else "fitted"
        found = sr.kt(Random(d, r), "torsion", method=method)[some]
    stated = [warning.message.error for warning in heard if warning.message.quantity == "the formula for Kt"]
    assert not stated or kind in ("slant", "dip")
    assert found == pytest.approx(truth(Random(d[some], r[some])), rel=max([1e-3, *stated]))


def test_a_formula_of_a_family_takes_no_shapes_nan_and_a_range_of_nu_alone():
    formula = sr.fit_formula(Capped, "tension", d=14, nu=(0.2, 0.4))
    assert sr.kt(Capped([]), "tension", method=formula).shape == (0,)
    found = sr.kt(Capped([14, np.nan]), "tension", method=formula)
    assert found[0] == pytest.approx(truth(Capped(14), "tension"), rel=1e-3) and np.isnan(found[1])
