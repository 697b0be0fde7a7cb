"""DIN 743. The examples are those that docs/accuracy.md credits; the rest is held to a plain calculation."""

import math
import pickle
from math import log10, pi, sqrt

import numpy as np
import pytest
import random_shafts
import stressraiser as sr
from stressraiser import shaft as S
from stressraiser._outline.curves import as_curves, as_rows
from stressraiser._outline.segments import from_row


def stressed(d, force=0.0, moment=0.0, torque=0.0):
    return {"force": force * pi * d * d / 4, "moment": moment * pi * d**3 / 32, "torque": torque * pi * d**3 / 16}


def bar(d, *features):
    return sr.analyse(sr.Profile.steps([(300, d)]), features=features)


def times(factor, *loads):
    return {name: factor * value for own in loads for name, value in own.items()}


EXAMPLES = [
    (
        lambda: sr.analyse(sr.ShoulderedBar(50, 42, 5)),
        S.Din743("34CrMo4", 5, 1, "standard"),
        (stressed(42, 0, 50, 30), stressed(42, 0, 500, 100), None),
        (2.62, 1.40),
    ),
    (
        lambda: bar(50, S.KeyedHub(150, 60)),
        S.Din743("42CrMo4", 12.5, 1),
        ({"moment": 1200e3}, {"torque": 3000e3}, {"moment": 1800e3, "torque": 4500e3}),
        (1.27, 2.57),
    ),
    (
        lambda: bar(80, S.Circlip(150)),
        S.Din743("E335", 25, 2),
        ({"moment": 2500e3}, {"moment": 8000e3}, None),
        (1.19, 1.66),
    ),
    (
        lambda: sr.analyse(sr.Profile.steps([(300, 84), (300, 100)], 4)),
        S.Din743("50CrMo4", 10, 1, "standard"),
        (stressed(84, 0, 50), stressed(84, 80, 400, 120), stressed(84, 80, 450, 120)),
        (2.373, 1.464),
    ),
    (
        lambda: bar(60, S.KeyedHub(150, 60)),
        S.Din743("C50", hard_layer=True, heat_treated_diameter=80),
        ({"moment": 1402294}, {"torque": 1336902}, times(1.8, {"moment": 1402294, "torque": 1336902})),
        (1.472, 2.568),
    ),
    (
        lambda: sr.analyse(sr.CrossHoledBar(50, 4)),
        S.Din743("E335", 25, 2, "standard", heat_treated_diameter=80),
        ({"moment": 1088802}, {"torque": 596831}, times(2, {"moment": 1088802, "torque": 596831})),
        (1.105, 1.607),
    ),
]


@pytest.mark.parametrize(("make", "rule", "loads", "published"), EXAMPLES, ids="123456")
def test_the_published_examples(make, rule, loads, published):
    verdict = make().assess(rule, **dict(zip(("amplitude", "mean", "peak"), loads, strict=True)))
    (notch,) = verdict.notches
    assert (notch.fatigue_safety, notch.yield_safety) == pytest.approx(published, rel=2e-3)
    assert (notch.working["SD"], notch.working["SF"]) == pytest.approx(published, rel=2e-3)


def test_the_first_example_step_by_step_and_with_our_kt():
    part, loads = EXAMPLES[0][0](), dict(zip(("amplitude", "mean"), EXAMPLES[0][2], strict=False))
    verdict = part.assess(EXAMPLES[0][1], **loads)
    published = {"α": 1.557, "G′": 0.542, "β": 1.497, "KF": 0.902, "K": 1.80, "WK": 241.9, "ADK": 156.6, "FK": 838.7}
    assert {name: verdict.notches[0].working[name]["bending"] for name in published} == pytest.approx(published, 2e-3)
    assert any("text of the standard was not read" in line for line in verdict.assumptions)
    assert any("without γF, would have the safety 1.38" in line for line in verdict.assumptions)
    assert pickle.loads(pickle.dumps(verdict)).notches[0].working == verdict.notches[0].working
    assert part.assess(S.Din743("34CrMo4", case=2, kt="standard"), **loads).safety == pytest.approx(0.997, abs=1e-3)
    ours = part.assess(S.Din743("34CrMo4", case=1), **loads).notches[0]
    assert ours.kt == pytest.approx({"bending": 1.623, "torsion": 1.293}, abs=1e-3)
    assert ours.fatigue_safety == pytest.approx(2.547, abs=1e-3)


def test_a_bare_keyway_is_proved_as_a_keyed_hub():
    loads = {"amplitude": {"moment": 1e5}, "mean": {"torque": 1e5}}
    bare = sr.analyse(sr.KeyedBar(40, 12, 5, 0.4, 45)).safety(S.Din743("C45"), **loads)
    assert bare == pytest.approx(bar(40, S.KeyedHub(150, 45)).safety(S.Din743("C45"), **loads))


def plainly(d, bore, treated, beta, kf, gamma, amplitudes, means, case):
    """For 42CrMo4, with the standard's branches as it writes them."""
    strength, yield_stress = 1100 * (1 - 0.26 * log10(treated / 16)), 900 * (1 - 0.34 * log10(treated / 16))
    moduli = [pi * (d**2 - bore**2) / 4, pi * (d**4 - bore**4) / 32 / d, pi * (d**4 - bore**4) / 16 / d]
    a, m = np.abs(amplitudes) / moduli, np.array(means) / moduli
    k2, k2f = 1 - 0.2 * log10(d / 7.5) / log10(20), [1, 1.1, 1] if bore else [1, 1.2, 1.2]
    fk = np.array([k2f[0] * gamma[0], k2f[1] * gamma[1], k2f[2] / sqrt(3)]) * yield_stress
    usages = []
    for normal in (m[0] + m[1], m[0] - m[1]):
        h = normal * abs(normal) + 3 * m[2] ** 2
        shares = []
        for k, plain in enumerate((0.4, 0.5, 0.3)):
            wk = plain * strength / (beta[k] / (k2 if k else 1) + 1 / kf[k] - 1)
            psi, mv = wk / (2 * strength - wk), math.copysign(sqrt(abs(h)), h)
            mv = max(mv, 0) / sqrt(3) if k == 2 else mv
            if case == 1 and mv < (wk - fk[k]) * (1 - wk / (2 * strength)):
                adk = fk[k] + mv
            elif case == 1:
                adk = wk - psi * mv if mv <= (fk[k] - wk) / (1 - psi) else fk[k] - mv
            elif not a[k]:
                adk = 1
            elif (ratio := mv / a[k]) <= (wk - fk[k]) / (wk + psi * fk[k]):
                adk = fk[k] / (1 - ratio)
            else:
                adk = wk / (1 + psi * ratio) if ratio <= (fk[k] - wk) / (wk - psi * fk[k]) else fk[k] / (1 + ratio)
            shares.append(a[k] / adk)
        usages.append(math.hypot(shares[0] + shares[1], shares[2]))
    peaks = (a + np.abs(m)) / fk
    return 1 / max(usages), 1 / math.hypot(peaks[0] + peaks[1], peaks[2])


@pytest.mark.parametrize("seed", range(16))
def test_random_places_and_loads_against_a_plain_calculation(seed):
    random = np.random.default_rng(seed)
    d, r, rz = random.uniform(25, 90), random.uniform(0.5, 3), random.uniform(2, 30)
    bore, case = random.choice([0, 0.25 * d]), int(random.integers(1, 3))
    if seed % 2:
        treated, s = d, 1.1 * (1 - 0.26 * log10(d / 16))
        e = math.exp(0.42 * s * s)
        joint, specimen, tested = [
            (S.PressFit(150, 30), 40, np.array([1, 1, 0.65]) * 2.7 * s**0.43),
            (S.KeyedHub(150, 30, keys=2), 40, 1.15 * (np.array([1, 1, 0.56]) * 3 * s**0.38 + [0, 0, 0.1])),
            (S.Spline(150, 30, d), 29, 1 + np.array([0.49, 0.49, 0.75]) * (e - 1)),
            (S.Spline(150, 30, d, "serration"), 29, 1 + np.array([0.65, 0.65, 1]) * (e - 1)),
        ][seed // 2 % 4]
        k3 = [1 - 0.2 * np.log10(tested) * log10(own / 7.5) / log10(20) for own in (specimen, d)]
        beta, kf, gamma = tested * k3[0] / k3[1], [1, 1, 1], [1, 1]
        part = sr.analyse(sr.Profile.steps([(300, d)], bore=bore), features=[joint])
    else:
        treated = d * random.uniform(1.1, 1.7)
        shape = sr.ShoulderedTube(treated, d, r, bore) if bore else sr.ShoulderedBar(treated, d, r)
        alpha = np.array([sr.solve(shape, load).kt for load in ("tension", "bending", "torsion")])
        phi = 1 / (4 * sqrt((treated - d) / 2 / r) + 2) if d / treated > 0.67 else 0
        support = 10 ** -(0.33 + 900 * (1 - 0.34 * log10(treated / 16)) / 712)
        beta = alpha / (1 + np.sqrt([2.3 * (1 + phi) / r] * 2 + [1.15 / r]) * support)
        normal = 1 - 0.22 * log10(rz) * (log10(55 * (1 - 0.26 * log10(treated / 16))) - 1)
        kf, gamma = [normal, normal, 0.575 * normal + 0.425], [1 + 0.05 * sum(a > [1.5, 2, 3]) for a in alpha]
        part = sr.analyse(sr.Profile.steps([(4 * d, d), (4 * d, treated)], r, bore))
    rule = S.Din743("42CrMo4", rz, case)
    for _ in range(6):
        amplitude = stressed(d, *random.uniform(-40, 40, 3) * random.permutation([0, 1, 1]))
        mean = stressed(d, random.uniform(-400, 100), *random.uniform(-60, 60, 2))
        verdict = part.assess(rule, amplitude=amplitude, mean=mean)
        notch = next(own for own in verdict.notches if own.kind != "plain section")
        expected = plainly(d, bore, treated, beta, kf, gamma, [*amplitude.values()], [*mean.values()], case)
        assert (notch.fatigue_safety, notch.yield_safety) == pytest.approx(expected, rel=1e-3)
        cases = {name: np.array([[0.5], [1]]) * value for name, value in amplitude.items()}
        assert part.safety(rule, amplitude=cases, mean=mean)[1, 0] == pytest.approx(verdict.safety, rel=1e-9)


def test_a_taper_is_proved_between_the_notches():
    outline = sr.Profile.steps([(20, 20), (200, 20, 24), (20, 24)], 20)
    moment = [[10, 0], [120, 3e5], [230, 0]]
    weakest = sr.analyse(outline).assess(S.Din743("42CrMo4", roughness=1), amplitude={"moment": moment}).notches[0]
    expected = plainly(22, 0, 22, [1, 1, 1], [1, 1, 1], [1, 1], [0, 3e5, 0], [0, 0, 0], 2)[0]
    assert (weakest.kind, weakest.safety) == ("plain section", pytest.approx(expected, rel=2e-3))


def test_each_place_is_one_entry_with_its_name_either_way_round():
    def verdict(flip):
        steps = [(60, 30), (60, 40), (5, 34), (60, 40), (60, 50), (60, 44)][::flip]

        def at(x):
            return x if flip == 1 else 305 - x

        features = [S.Circlip(at(30)), S.ReliefGroove(at(60), "F"), S.CrossHole(at(215), 6), S.PressFit(at(275), 40)]
        part = sr.analyse(sr.Profile.steps(steps, 1, chamfer=1), features=features)
        found = part.assess(S.Din743("C45"), amplitude={"moment": [[0, 0], [1, 1e5], [304, 1e5], [305, 0]]}).notches
        return sorted((at(float(own.name.split("= ")[1])), own.name.split(" at")[0], own.safety) for own in found)

    places = [(30, "ring groove"), (60, "undercut"), (122.5, "groove"), (185, "shoulder"), (215, "cross hole")]
    assert [own[:2] for own in verdict(1)] == [*places, (245, "shoulder"), (275, "press fit")]
    assert verdict(-1) == [(x, name, pytest.approx(safety, rel=1e-3)) for x, name, safety in verdict(1)]


def test_a_tested_factor_is_only_for_the_notch_that_was_tested():
    def notches(steps, radius=1.0, features=(), bore=0, **options):
        part = sr.analyse(sr.Profile.steps(steps, radius, bore), features=features)
        return part.assess(S.Din743("42CrMo4", **options), amplitude={"moment": 1e5}).notches

    (alone,), (beside, _) = (notches(own, 1, [S.Circlip(97.5)]) for own in ([(200, 40)], [(100, 40), (100, 55)]))
    assert beside.kf["bending"] / beside.kt["bending"] == pytest.approx(alone.kf["bending"] / alone.kt["bending"], 0.01)
    assert beside.kt["bending"] > 1.3 * alone.kt["bending"]
    round_groove, with_flat = (notches([(99, 40), (2, 38), (99, 40)], radius)[0] for radius in (1, 0.99))
    assert with_flat.name == round_groove.name == "groove at x = 100" and "β0" not in with_flat.working

    def vee(width):
        return [(98, 40), (width, 40, 35), (width, 35, 40), (98, 40)]

    assert "α" in notches(vee(1.6), 0.1)[0].working and "β0" in notches(vee(1.6), 0.1, kt="standard")[0].working
    with pytest.warns(sr.RangeWarning, match="α ≤ 6"):
        assert "α" in notches(vee(0.3), 0.1, kt="standard")[0].working
    with pytest.warns(UserWarning) as heard:
        notches([(100, 40), (100, 50)], bore=[30, 36], kt="standard")
    assert any("1.46 times the standard's" in str(own.message) for own in heard)
    steps = [(50, 30), (60, 46), (40, 58), (50, 40)]
    for own, x in ((steps, 80), (steps[::-1], 120)):
        assert [n.working["deff"] for n in notches(own, 1.5, [S.PressFit(x, 60)]) if n.kind == "press fit"] == [46]


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("seed", [0, 1, 2, 3, 60, 177])  # the last two have a groove over a step in the bore
def test_a_random_shaft_and_its_mirror_image_have_the_same_places(seed):
    profile = random_shafts.random_case(seed).profile()
    (loop,) = as_curves(profile._rows())
    mirrored = sr.Profile(map(from_row, as_rows([curve.mapped(-1, 1j) for curve in loop])))
    rule, loads = S.Din743("C45", kt=("solver", "standard")[seed % 2]), {"amplitude": {"moment": 1e5, "torque": 5e4}}
    one, other = (
        sorted((own.name.split(" at")[0], own.safety) for own in sr.analyse(part).assess(rule, **loads).notches)
        for part in (profile, mirrored)
    )
    assert one == [(name, pytest.approx(safety, rel=3e-3)) for name, safety in other]


def test_options():
    part, loads = sr.analyse(sr.Profile.steps([(200, 42), (200, 50)], 2)), {"amplitude": stressed(42, 0, 100)}

    def working(*steel, **options):
        return part.assess(S.Din743(*steel, **options), **loads).notches[0].working

    usual = working("16MnCr5")
    assert usual["K1B"] == pytest.approx(1 - 0.41 * log10(50 / 16))
    assert working("16MnCr5", hardening=1.2)["SD"] == pytest.approx(1.2 * usual["SD"])
    assert working(strength=usual["σB(d)"], yield_stress=usual["σS(d)"])["SD"] == pytest.approx(usual["SD"])
    assert working("16MnCr5", roughness=25, roughness_at={200: 5})["SD"] == pytest.approx(usual["SD"])
    hard = working("16MnCr5", hard_layer=True, layer_strength=2000)
    assert hard["n"]["bending"] == pytest.approx(1 + sqrt(usual["G′"]["bending"]) * 10**-0.7)
    assert hard["SR"] == pytest.approx(20 / hard["α"]["bending"])
    assert [working(name)["σB(d)"] for name in ("s235 JR", "S355NL")] == [360, 470]
    assert working("C45E+QT") == working("C45")
    given = sr.analyse(sr.Profile.steps([(200, 42), (200, 50)], 2), kf={200: {"bending": 3}})
    assert given.assess(S.Din743("C45"), **loads).notches[0].kf == {"bending": 3}
    with pytest.warns(sr.RangeWarning, match=r"shoulder at x = 200 is outside .*d/D ≤ 0.98"):
        sr.analyse(sr.Profile.steps([(200, 42), (200, 42.5)], 1)).safety(S.Din743("C45", kt="standard"), **loads)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: S.Din743("42CrMo5"), "unknown steel '42CrMo5': the nearest are 42CrMo4"),
        (lambda: S.Din743("C45+N"), "unknown steel"),
        (lambda: S.Din743("C45", case=3), "case must be 1 or 2"),
        (lambda: S.Din743("C45", strength=700), "both the part's own strength and its yield_stress"),
        (lambda: S.Din743(strength=7e8, yield_stress=5e8), "strength must be finite and above 200"),
        (lambda: bar(600).safety(S.Din743("C45"), mean={"torque": 1}), "up to a diameter of 500 mm, not 600"),
        (lambda: sr.analyse(sr.ShoulderedBar(0.04, 0.03, 0.002)).safety(S.Din743("C45"), mean={}), "lengths in mm"),
        (lambda: sr.analyse(sr.HoledPlate(40, 9), thickness=2).safety(S.Din743("C45"), mean={}), "for round shafts"),
        (lambda: bar(30).safety(S.Din743("C45", roughness_at={9: 2}), mean={}), "x = 9, where there is no notch"),
    ],
)
def test_bad_input(make, message):
    with pytest.raises(ValueError, match=message):
        make()


@pytest.mark.parametrize("step", [1, -1])
def test_what_is_given_at_a_step_of_both_walls_goes_to_the_outer_one(step):
    outline = sr.Profile.steps([(60, 50), (60, 40)][::step], radius=1.5, bore=[24, 16][::step])
    given, load = sr.analyse(outline, kf={60: {"bending": 3.5}}), {"moment": 5e5}
    nominal = 5e5 * 32 * 40 / (math.pi * (40**4 - 16**4))
    assert given.safety(sr.Material(400), amplitude=load) <= 1.001 * 400 / (3.5 * nominal)
    rough = sr.shaft.Din743("C45", roughness=1.6, roughness_at={60: 100})
    everywhere, part = sr.shaft.Din743("C45", roughness=100), sr.analyse(outline)
    assert part.safety(rough, amplitude=load) == pytest.approx(part.safety(everywhere, amplitude=load))


def test_a_deep_keyway_is_beyond_the_standard():
    part = sr.analyse(sr.Profile.steps([(160, 40)]), features=[(80, sr.KeyedBar(40, 12, 8, 0.4, 40))], tol=1e-2)
    with pytest.warns(sr.RangeWarning, match="8 deep, but DIN 743's factors are for the usual 5"):
        part.assess(sr.shaft.Din743("C45"), amplitude={"torque": 5e5})


@pytest.mark.filterwarnings("ignore")
def test_a_wall_ends_with_the_part():
    part = sr.analyse(sr.Profile.steps([(34, 31), (20, 30, 35)], radius=1))
    assert all(0 <= place.x <= 54 and all(wall.height <= 2.5 for wall in place.walls) for place in part._part.places)
    assert part._part.places
