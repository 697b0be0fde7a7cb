"""A part that is solved once: arrays of loads and materials, limit states, and cracks at its notches."""

import dataclasses
import pickle
import tracemalloc

import dask.array
import numpy as np
import pandas as pd
import pytest
import stressraiser as sr
import xarray as xr
from scipy import stats
from stepped_shafts import shaft
from stressraiser import crack, fatigue

SHOULDER, PETERSON = sr.ShoulderedBar(40, 30, 1.5), fatigue.Peterson(0.15)
STEEL = sr.Material(320, strength=700, model=PETERSON)
MOMENT = sr.Diagram([(-20, 0), (95, 1), (300, 0)])
polygon = sr.Profile.polygon


@pytest.fixture(scope="module")
def part():
    return sr.analyse(shaft(), features=[(95, sr.CrossHoledBar(42, 6))], kt={200: {"bending": 2.1}})


@pytest.fixture(scope="module")
def shoulder():
    return sr.analyse(SHOULDER)


@pytest.mark.parametrize("correction", ["goodman", "gerber", "soderberg", "elliptic", "swt"])
@pytest.mark.parametrize("kind", [fatigue.Peterson, fatigue.SiebelStieler])
def test_safety_is_that_of_each_verdict(part, correction, kind):
    rng, count = np.random.default_rng(0), 5
    sizes = {"force": 4e4, "moment": 3e5, "torque": 4e5}
    loads = [{name: size * rng.uniform(-1, 1, count) for name, size in sizes.items()} for _ in range(2)]
    numbers = {"strength": rng.uniform(700, 900, count), "yield_stress": rng.uniform(300, 650, count)}
    limits, lengths = rng.uniform(250, 350, count), rng.uniform(0, 0.2, count)
    fixed = {"correction": correction, "surface_factor": "machined", "size_factor": "marin", "axial_factor": 0.85}

    def case(k):
        steel = sr.Material(limits[k], model=kind(lengths[k]), **{n: v[k] for n, v in numbers.items()}, **fixed)
        amplitude, mean = ({name: values[k] for name, values in own.items()} for own in loads)
        return steel, {"amplitude": amplitude | {"moment": MOMENT * amplitude["moment"]}, "mean": mean}

    steel, given = case(slice(None))
    verdicts = [part.assess(own, **arguments).safety for own, arguments in map(case, range(count))]
    assert part.safety(steel, **given) == pytest.approx(verdicts, rel=1e-9)
    steel, given = case(0)
    assert part.safety(steel, **given) == pytest.approx(verdicts[0], rel=1e-9)


def test_assess_is_a_thin_call(part):
    loads = {"amplitude": {"moment": [(-20, 0), (95, 3e5), (300, 0)]}, "mean": {"torque": 2e5}}
    options = {"features": [(95, sr.CrossHoledBar(42, 6))], "kt": {200: {"bending": 2.1}}}
    thin, whole = (
        sr.assess(shaft(), PETERSON, smooth_limit=320, strength=700, **loads, **options),
        part.assess(STEEL, **loads),
    )
    assert (thin.inputs, thin.assumptions) == (whole.inputs, whole.assumptions)
    assert [(own.kind, own.safety) for own in thin.notches] == [
        (own.kind, pytest.approx(own.safety, rel=1e-12)) for own in whole.notches
    ]


@pytest.mark.parametrize("kind", [fatigue.PointMethod, fatigue.LineMethod])
def test_many_critical_distances(shoulder, kind):
    lengths = np.array([0, 0.02, 0.1, 0.7, 2])
    together = shoulder.safety(sr.Material(320, model=kind(lengths)), amplitude={"moment": 1e5})
    alone = [shoulder.assess(sr.Material(320, model=kind(own)), amplitude={"moment": 1e5}).safety for own in lengths]
    assert together == pytest.approx(alone, rel=5e-4)


@pytest.mark.parametrize("correction", ["goodman", "gerber", "swt"])
@pytest.mark.parametrize("model", [PETERSON, fatigue.Harris(0.5), fatigue.Ishibashi(0.05)], ids=repr)
def test_life_and_the_verdict_have_one_theory(shoulder, correction, model):
    options = {"strength": 700, "correction": correction}
    limit = fatigue.fatigue_limit(SHOULDER, "bending", model, 320, mean=150, kf_on_mean=True, **options)
    modulus = np.pi * 30**3 / 32
    loads = {"amplitude": {"moment": limit * modulus}, "mean": {"moment": 150 * modulus}}
    assert shoulder.safety(sr.Material(320, model=model, **options), **loads) == pytest.approx(1, rel=1e-3)
    near = [0.999 * limit, 1.000001 * limit]
    lives = fatigue.life(SHOULDER, "bending", model, near, 320, slope=5, mean=150, kf_on_mean=True, **options)
    assert lives == pytest.approx([np.inf, 1e6], rel=1e-4)


def test_swt_is_bounded_by_the_strength(shoulder):
    steel, peak = sr.Material(320, strength=700, correction="swt"), sr.peak_stress(SHOULDER, moment=1).bending
    safety = shoulder.safety(steel, amplitude={"moment": np.array([0, 1e5])}, mean={"moment": 1e5})
    assert safety == pytest.approx([700 / (1e5 * peak), 320 / (2**0.5 * 1e5 * peak)], rel=1e-3)


def test_signs_mirrors_and_neighbours_change_nothing(part):
    rng = np.random.default_rng(1)
    amplitude = {"moment": rng.normal(0, 2e5, 300), "force": rng.normal(0, 3e4, 300), "torque": rng.normal(0, 2e5, 300)}
    mean = {name: rng.permutation(values) for name, values in amplitude.items()}
    steel = sr.Material(320, strength=700, yield_stress=400, model=PETERSON)
    safety = part.safety(steel, amplitude=amplitude, mean=mean)
    for signs in ({"moment": -1}, {"torque": -1}, {"force": -1, "moment": -1, "torque": -1}):
        a, m = ({name: signs.get(name, 1) * values[::-1] for name, values in own.items()} for own in (amplitude, mean))
        assert part.safety(steel, amplitude=a, mean=m)[::-1] == pytest.approx(safety, rel=1e-11)


def test_a_peak_load(shoulder):
    steel = sr.Material(320, yield_stress=500, strength=700)
    loads = {"amplitude": {"moment": 1e5}, "mean": {"torque": 1e5}}
    (usual,), (peaked,) = (shoulder.assess(steel, **loads, peak=own).notches for own in (None, {"torque": 9e5}))
    assert peaked.fatigue_safety == usual.fatigue_safety
    assert peaked.yield_safety == shoulder.assess(steel, **loads | {"mean": {"torque": 9e5}}).notches[0].yield_safety
    assert shoulder.assess(steel, **loads, peak={"torque": 1}).notches[0].yield_safety == usual.yield_safety


def test_kinds_of_array(shoulder):
    one = shoulder.safety(STEEL, amplitude={"moment": 1e5})
    sizes = np.array([1, 2, 4])
    grid = shoulder.safety(sr.Material(sizes[:, None] * 320, model=PETERSON), amplitude={"moment": sizes * 1e5})
    assert type(one) is float and grid == pytest.approx(one * sizes[:, None] / sizes)
    labelled = pd.Series(sizes * 1e5, list("abc"))
    steels = sr.Material(pd.Series([1280, 640, 320], list("cba")), model=PETERSON)
    even = sr.Diagram([(-99, 1), (99, 1)])
    assert shoulder.safety(steels, amplitude={"moment": labelled * even}).to_dict() == pytest.approx(
        dict.fromkeys("abc", one)
    )
    assert shoulder.safety(STEEL, amplitude={"moment": xr.DataArray(sizes * 1e5, dims="case")}).dims == ("case",)
    lazy = shoulder.safety(STEEL, amplitude={"moment": dask.array.from_array(sizes * 1e5, 2)})
    assert lazy.compute() == pytest.approx(one / sizes)
    assert shoulder.safety(STEEL, amplitude={"moment": np.zeros((2, 3))}).tolist() == [[np.inf] * 3] * 2
    assert shoulder.safety(STEEL, amplitude={"moment": np.empty(0)}).shape == (0,)
    assert shoulder.safety(STEEL, amplitude={"moment": 1e300}) < 1e-290


@pytest.mark.unsanitizable
def test_threads_agree_and_memory_is_flat():
    moments = np.random.default_rng(2).uniform(1e4, 2e5, (2000, 300))[:, ::-1]
    single, double = (sr.analyse(SHOULDER, threads=count) for count in (1, 2))
    tracemalloc.start()
    found = single.safety(STEEL, amplitude={"moment": moments}, mean={"torque": moments[0]})
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < found.nbytes + 3e6
    assert np.array_equal(found, double.safety(STEEL, amplitude={"moment": moments}, mean={"torque": moments[0]}))


@pytest.mark.parametrize("method", ["form", "importance", "monte_carlo"])
def test_safety_is_a_limit_state(shoulder, method):
    def margin(moment, limit):
        return shoulder.safety(sr.Material(limit, model=PETERSON), amplitude={"moment": moment}) - 1

    stress = 320 / shoulder.safety(STEEL, amplitude={"moment": 1.0})
    variables = {"moment": stats.norm(2e5, 2e4), "limit": stats.norm(320, 90)}  # so wide that some are negative
    with pytest.warns(sr.RangeWarning, match="count as failures"):
        found = sr.reliability.failure_probability(margin, variables, method=method, seed=1)
    assert found.pf == pytest.approx(stats.norm.sf((320 - 2e5 * stress) / np.hypot(90, 2e4 * stress)), rel=0.05)


def test_an_analysis_and_its_inputs_pickle(shoulder):
    copy, steel, load = pickle.loads(pickle.dumps((shoulder, STEEL, MOMENT * 1e5)))
    assert copy.safety(steel, amplitude={"moment": load}) == shoulder.safety(STEEL, amplitude={"moment": 1e5 * MOMENT})


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"amplitude": {"moment": np.ones(3), "force": np.ones(4)}}, r"moment has the shape \(3,\), .* force has"),
        ({"amplitude": {"moment": np.array([1, np.nan])}}, "amplitude of the moment must be finite.* index 1"),
        ({"amplitude": {"moment": MOMENT * np.inf}}, "amplitude of the moment must be finite"),
        ({"amplitude": {"moment": True}}, "amplitude of the moment must hold real numbers"),
        ({"amplitude": {"moment": [1.0, True]}}, "amplitude of the moment must hold real numbers"),
        ({"amplitude": {"moment": [(0, 1), (9, 2)]}}, "put them in sr.Diagram"),
        ({"mean": {"torque": np.ones(3)}}, "a mean load needs strength"),
        ({}, "there is no load"),
    ],
)
def test_bad_loads(shoulder, arguments, message):
    with pytest.raises((ValueError, TypeError), match=message):
        shoulder.safety(sr.Material(320), **arguments)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda part: sr.Material(True), "smooth_limit must be a number"),
        (lambda part: sr.Material([300, np.nan]), "smooth_limit must be finite and positive.* index 1"),
        (lambda part: sr.Material(300, strength=np.array([0.7, 0.8])), "check the units"),
        (lambda part: sr.Material(300, axial_factor=85), "axial_factor"),
        (lambda part: sr.Diagram([(0, 1), (2, 3, 4)]), r"its entry 1 is \(2, 3, 4\)"),
        (lambda part: sr.Diagram([(0, 1), (2, True)]), "pair 1 of a Diagram"),
        (lambda part: part.safety(PETERSON, amplitude={"moment": 1}), "must be a Material"),
        (lambda part: part.assess(STEEL, amplitude={"moment": MOMENT * [1, 2]}), "a verdict is of one"),
        (lambda part: part.assess(STEEL, peak={"moment": 1}), "needs yield_stress"),
        (lambda part: part.safety(sr.Material(9, correction="swt"), mean={"force": 1}), "needs strength or yield"),
        (lambda part: sr.analyse(sr.HoledPlate(9, 2), thickness=1).safety(STEEL, amplitude={"torque": 1}), "round"),
    ],
)
def test_other_bad_input(shoulder, call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call(shoulder)


@pytest.mark.slow
def test_each_notch_gives_its_own_crack(part):
    verdict = pickle.loads(pickle.dumps(part.assess(STEEL, amplitude={"moment": 1e5})))
    notches = [notch for notch in verdict.notches if notch.kind == "notch"]
    for notch in notches[::3]:
        flaw = notch.crack(1e-3 * notch.radius)
        assert sr.kt(flaw.shape, "bending") == pytest.approx(notch.kt["bending"], rel=1e-3)
        assert sr.nominal_stress(flaw.shape, moment=1).bending == pytest.approx(32 / np.pi / notch.diameter**3)
        short = 1.1215 * notch.kt["bending"] * np.sqrt(np.pi * flaw.depth)
        assert crack.solve(flaw, "bending").deepest == pytest.approx(short, rel=0.01)
    alone = crack.AtNotch(sr.ShoulderedBar(35, 30, 1), 0.5, 1)
    first = min(notches, key=lambda notch: notch.position[0])
    assert crack.sif(first.crack(0.5, 1), "bending") == pytest.approx(crack.sif(alone, "bending"), rel=0.01)
    assert "_part" not in dataclasses.asdict(first)
    with pytest.raises(ValueError, match="this is a cross hole"):
        next(notch for notch in verdict.notches if notch.kind == "cross hole").crack(1)


@pytest.mark.parametrize(
    ("shape", "thickness"),
    [
        (sr.ShoulderedPlate(40, 30, 2), 1),
        (sr.RingGroove(40, 36, 0.3, 2), None),
        (sr.Profile(polygon([(0, 5), (0, 15), (60, 15, 2), (60, 20), (150, 20), (150, 9), (58, 9, 1), (58, 5)])), None),
    ],
)
def test_cracks_at_twin_notches_and_in_a_bore(shape, thickness):
    verdict = sr.analyse(shape, thickness=thickness).assess(STEEL, amplitude={"moment": 1e5})
    assert len(verdict.notches) == 2
    for notch in verdict.notches:
        short = 1.1215 * notch.kt["bending"] * np.sqrt(np.pi * 1e-3 * notch.radius)
        assert crack.solve(notch.crack(1e-3 * notch.radius), "bending").deepest == pytest.approx(short, rel=0.01)


@pytest.mark.parametrize("correction", ["morrow", "swt"])
def test_no_rule_passes_a_mean_above_the_strength(correction):
    bar, curve = sr.analyse(sr.Profile.steps([(200, 30)])), (1400, -0.09, 0.5, -0.6)
    pull, steel = {"force": 1000 * np.pi * 15**2}, sr.Material(300, correction=correction, strain_life=curve)
    assert bar.safety(dataclasses.replace(steel, strength=700), mean=pull) == pytest.approx(0.7)
    with pytest.raises(ValueError, match="needs strength or yield_stress"):
        bar.safety(steel, amplitude={"force": 1e3}, mean=pull)


def test_a_seat_without_a_factor_for_a_load_says_so():
    bar = sr.analyse(sr.Profile.steps([(200, 30)]), kt={100: {"bending": 2.5}})
    with pytest.warns(UserWarning, match="x = 100 no factor is given for torsion"):
        bar.safety(STEEL, amplitude={"moment": 1e5, "torque": 3e5})


SETTINGS = {"radius": 2}


@sr.family
def Edited(d):
    return sr.Profile.steps([(60, 40), (60, d)], radius=SETTINGS["radius"])


def test_a_copy_follows_an_edit_of_its_family():
    for SETTINGS["radius"] in (2, 0.3):
        part = sr.analyse(Edited(30))
        safeties = [own.safety(STEEL, amplitude={"moment": 1e5}) for own in (part, pickle.loads(pickle.dumps(part)))]
        assert safeties[0] == safeties[1]
