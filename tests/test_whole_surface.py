"""A verdict looks everywhere: at tapers, stubs and ends, between samples, on both sides of a step, in every plane."""

import math
import warnings

import numpy as np
import pytest
import random_shafts
import stressraiser as sr
from stressraiser import _core, fatigue
from stressraiser._solver.solid import solve_solid
from stressraiser._solver.solid_field import SIDEWAYS, mohr_circle

SHOULDER = sr.ShoulderedBar(40, 30, 1.5)
TORQUE = {"torque": 1e5}


def P(corners, **options):
    return sr.Profile(sr.Profile.polygon(corners), **options)


def assess(shape, amplitude, model=None, **options):
    return sr.assess(shape, model or fatigue.Peterson(0), smooth_limit=200, amplitude=amplitude, **options)


def by_beam(diameter, moment=0.0, torque=0.0):
    return 200 * math.pi * diameter**3 / 32 / math.hypot(moment, torque * 3**0.5 / 2)


@pytest.mark.filterwarnings("ignore:.*reaches none of them")
@pytest.mark.parametrize("seed", [*range(8), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(8, 48))])
def test_random_shafts_against_every_section_and_finite_elements(seed):
    case = random_shafts.random_case(seed)
    assert 0.97 < random_shafts.verdict(case).safety / random_shafts.slow_safety(case) < 1.01


def test_a_taper():
    part = P([(0, 0), (0, 10), (20, 10, 20), (220, 12), (240, 12), (240, 0)])
    verdict = assess(part, {"moment": [[10, 0], [120, 3e5], [230, 0]]})
    assert verdict.safety == pytest.approx(by_beam(22, 3e5), rel=2e-3)
    assert [notch.kind for notch in verdict.notches] == ["plain section", "notch"]


STUB = [(20, 10, 1), (20, 20), (150, 20), (150, 0)]


@pytest.mark.parametrize(
    "end",
    [
        [(0, 0), (0, 9)],
        [(0, 0), (0, 8.5), (0.5, 9)],
        [(24, 0), (22, 3.4), (0, 3.4), (0, 10)],
        [(14, 0), (12, 3.4), (1, 3.4), (0, 4.4), (0, 9), (1, 10)],
        [(22, 0), (22, 4), (0, 4), (0, 10)],
    ],
)
@pytest.mark.parametrize("side", [1, -1])
def test_a_stub_is_no_end_detail(end, side):
    part = P([(side * x, *rest) for x, *rest in end + STUB], ends="long")
    shoulder = sr.ShoulderedBar(40, 20, 1)
    fillet = next(notch for notch in assess(part, TORQUE).notches if notch.radius == pytest.approx(1))
    assert fillet.safety == pytest.approx(assess(shoulder, TORQUE).safety, rel=0.015)
    assert sr.peak_stress(part, **TORQUE).torsion == pytest.approx(
        sr.peak_stress(shoulder, **TORQUE).torsion, rel=0.015
    )


@pytest.mark.parametrize("mouth", [[(0, 8), (0, 14), (1, 15)], [(1, 8), (0, 9), (0, 15)], [(0, 8), (0, 15, 1)]])
def test_a_chamfer_leaves_a_socket_as_it_is(mouth):
    plain, chamfered = (P([(20, 0), (20, 8, 0.5), *own, (100, 15), (100, 0)]) for own in ([(0, 8), (0, 15)], mouth))
    assert assess(chamfered, {"force": 3e4}).safety == pytest.approx(assess(plain, {"force": 3e4}).safety, rel=1e-3)


def test_the_sections_of_a_chamfer_and_a_centre_hole_count():
    part = P([(4, 0), (3, 1), (1, 1), (0, 2), (0, 8), (2, 10), (100, 10), (100, 0)])
    verdict = assess(part, {"force": 1e4})
    assert verdict.safety == pytest.approx(200 * math.pi * (8**2 - 2**2) / 1e4)
    assert sum("from x = 0 to" in line for line in verdict.assumptions) == 2


def test_sharp_radius_rounds_a_socket_and_spares_a_centre_hole():
    corners = [(22, 0), (22, 4), (0, 4), (0, 10), (20, 10), (20, 20), (150, 20), (150, 2), (148, 1), (146, 1), (145, 0)]
    verdict = assess(P(corners, sharp_radius=1), TORQUE)
    assert [notch.radius for notch in verdict.notches] == pytest.approx([1, 1])


@pytest.mark.parametrize("start", np.linspace(510, 511, 7))
@pytest.mark.parametrize("width", [40, 0.07])
def test_a_narrow_function(start, width):
    bar = P([(0, 0), (0, 10), (1000, 10), (1000, 0)])
    verdict = assess(bar, {"moment": lambda x: 3e5 * (start < x < start + width)})
    assert verdict.safety == pytest.approx(by_beam(20, 3e5))
    assert any("every 0.061" in line for line in verdict.assumptions)


def test_the_top_of_a_smooth_narrow_peak_is_found():
    bar = P([(0, 0), (0, 10), (1000, 10), (1000, 0)])
    verdict = assess(bar, {"moment": lambda x: 3e5 * math.exp(-(((x - 500.03) / 0.05) ** 2))})
    assert verdict.safety == pytest.approx(by_beam(20, 3e5), rel=1e-4)


def test_a_table_in_another_unit_is_told():
    part = P([(0, 0), (0, 15), (40, 15, 1.5), (40, 20), (80, 20), (80, 0)])
    with pytest.warns(UserWarning, match="is x in the unit of the part"):
        assess(part, {"moment": [(0, 0), (0.04, 1e5), (0.08, 0)]})
    with pytest.raises(ValueError, match="the part runs from x = 0 to 80"):
        assess(part, {"moment": [(100, 0), (140, 1e5), (180, 0)]})


@pytest.mark.parametrize("x", [0, 0.2, 1, 1.5])
@pytest.mark.parametrize("sizes", [(1e5, 5e5), (5e5, 1e5)])
def test_a_given_kt_feels_both_sides_of_a_step(x, sizes):
    torque = [(-50, sizes[0]), (x, sizes[0]), (x, sizes[1]), (50, sizes[1])]
    verdict = assess(SHOULDER, {"torque": torque}, kt={0: {"torsion": 1.5}})
    assert verdict.safety == pytest.approx(by_beam(30, torque=5e5) / 1.5)


GROOVED = P([(0, 0), (0, 20), (40, 20), (40, 18, 0.5), (43, 18, 0.5), (43, 20), (200, 20), (200, 0)])


def test_a_factor_goes_to_the_keyway_the_seat_or_the_notch():
    features, loads = [(68, sr.KeyedBar(40, 12, 5, 0.4, 36))], {"torque": 1e6}
    own = {notch.kind: notch for notch in assess(GROOVED, loads, features=features).notches}
    given = assess(GROOVED, loads, features=features, kt={51: {"torsion": 1.2}}, kf={150: {"torsion": 1.9}})
    found = {notch.kind: notch for notch in given.notches}
    assert found["notch"] == own["notch"]
    assert found["keyway with given Kt"].safety == pytest.approx(by_beam(40, torque=1e6) / 1.2)
    assert found["plain section with given Kf"].safety == pytest.approx(by_beam(40, torque=1e6) / 1.9)
    with pytest.warns(sr.RangeWarning, match="replaces the higher one of the notch"):
        assess(GROOVED, loads, kt={49: {"torsion": 1.2}})
    with pytest.raises(ValueError, match="two factors for one load"):
        assess(GROOVED, loads, kt={42.9: {"torsion": 3}, 43: {"torsion": 4}})


def test_a_given_kf_leaves_yield_to_kt():
    (ours,), (given,) = (
        assess(SHOULDER, {"moment": 1e5}, yield_stress=400, kf=kf).notches for kf in (None, {0: {"bending": 1.3}})
    )
    assert given.kt == ours.kt and given.fatigue_safety == pytest.approx(by_beam(30, 1e5) / 1.3)
    assert given.yield_safety == pytest.approx(2 * by_beam(30, 1e5) / ours.kt["bending"])


@pytest.mark.parametrize("model", [fatigue.Kishida(0.3, 0.2, 0.3), fatigue.JSME(490)], ids=repr)
def test_an_empirical_kf_stays_with_its_groove(model):
    groove, features = sr.GroovedBar(40, 30, 1), [(40, sr.CrossHoledBar(40, 6))]
    with pytest.warns(UserWarning, match="cross hole at x = 40 keeps Kf = Kt"):
        found = {notch.kind: notch for notch in assess(groove, {"force": 1e4}, model, features=features).notches}
    assert found["cross hole"].kf == found["cross hole"].kt
    assert found["notch"].kf["tension"] == pytest.approx(
        min(fatigue.kf(groove, "tension", model), sr.kt(groove, "tension")), rel=1e-3
    )


def test_bending_across_a_cut_is_the_beams_far_from_it_and_kirschs_at_a_small_hole():
    """At the side of a small hole the beam stress is z = its radius. A stress that is linear there is doubled."""
    hole = sr.CrossHoledBar(2, 0.1)
    (field,) = solve_solid(hole, hole._form(), [SIDEWAYS], 0.3, 2e-3, None)
    assert field.inside(np.array([[3.0, 0.3, 0.6]]))[0, 0] == pytest.approx(0.6, rel=1e-3)
    assert field.peak.value == pytest.approx(2 * 0.05, rel=0.03)


def test_a_cross_hole_is_judged_in_every_plane():
    hole = sr.CrossHoledBar(30, 12)
    fields = solve_solid(hole, hole._form(), ["bending", SIDEWAYS], 0.3, 2e-3, None)
    grid = np.meshgrid(np.linspace(0, 1, 200), np.linspace(0, 1, 60))
    along, across = (np.vstack([own.at(*grid)[:, 6:12] for own in field.notches.values()]) for field in fields)
    turned = (np.cos(angle) * along + np.sin(angle) * across for angle in np.radians(np.arange(-40, 41)))
    highest = max((abs(centre) + radius).max() for centre, radius in map(mohr_circle, turned))
    safety = assess(hole, {"moment": 1e5}).safety
    assert safety == pytest.approx(by_beam(30, 1e5) / highest, rel=2e-3)
    assert safety < 0.98 * by_beam(30, 1e5) / sr.kt(hole, "bending")


def test_marins_axial_factor_acts_on_the_alternating_force_alone():
    bar, area = P([(0, 0), (0, 10), (99, 10), (99, 0)]), math.pi * 100
    verdict = assess(bar, {"force": 1e4, "moment": 1e5}, mean={"force": 2e4}, strength=600, axial_factor=0.85)
    assert 1 / verdict.safety == pytest.approx(1e4 / area / 170 + 1 / by_beam(20, 1e5) + 2e4 / area / 600)
    assert any("axial_factor of 0.85" in line for line in assess(bar, {"force": 1e4}).assumptions)


def test_round_off_is_no_load():
    part = P([(0, 0), (0, 15), (40, 15, 1.5), (40, 20), (80, 20), (80, 0)])
    verdict = assess(part, {"moment": [(0, 1e-10), (50, 1e-10), (60, 1e5), (80, 0)]})
    assert verdict.notches[1].safety == math.inf and assess(part, {"moment": 1e-10}).safety == math.inf


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.filterwarnings("ignore:a notch's radius")
def test_a_notchs_skirt_has_its_kf(seed):
    """So under even loads no plain place beside a notch undoes its relief."""
    rng = np.random.default_rng(seed)
    d, r, length = rng.uniform(20, 38), 10 ** rng.uniform(-1, 0.3), 10 ** rng.uniform(-1, 0.3)
    shape, model = [sr.ShoulderedBar(40, d, r), sr.GroovedBar(40, d, r, 60)][seed % 2], fatigue.Peterson(length)
    load, name = [("tension", "force"), ("bending", "moment"), ("torsion", "torque")][seed % 3]
    stress = getattr(sr.nominal_stress(shape, **{name: 1e4}), load) * (3**0.5 if load == "torsion" else 1)
    (notch,) = assess(shape, {name: 1e4}, model).notches
    assert notch.safety == pytest.approx(200 / stress / fatigue.kf(shape, load, model), rel=1.5e-3)


@pytest.mark.parametrize("at_cycle_ends", [False, True])
def test_the_tree_finds_what_a_search_of_all_points_does(on_each_instruction_set, at_cycle_ends):
    rng = np.random.default_rng(1)
    stresses, factors = rng.normal(size=(60, 4, 3)), rng.normal(size=(60, 2, 3))
    stations, weights = rng.normal(size=(3, 2, 3)), rng.normal(size=(2, 3, 37))
    angles = np.arange(72)[:, None, None] * math.tau / 72
    turned = np.repeat(stresses[None, :, :3], 72, axis=0)
    turned[:, :, 1] = np.cos(angles) * stresses[:, 1] + np.sin(angles) * stresses[:, 3]
    amplitude, mean = np.einsum("aplc,prl,srl,rln->rnapsc", turned, factors, stations, weights, optimize=True)

    def von_mises(s):
        return np.sqrt(s**2 @ [1, 3, 3])

    a, m = (np.maximum(von_mises(s), abs(s[..., 0]) + np.hypot(s[..., 1], s[..., 2])) for s in (amplitude, mean))
    ends, gerber = np.maximum(von_mises(mean + amplitude), von_mises(mean - amplitude)), a / 2 + np.hypot(a / 2, m)

    def search():
        usage, tree = np.zeros(37), _core.StressTree(stresses, factors, stations, True)
        tree.raise_usage(_core.Criterion((1, 0), (0, 0, 1), at_cycle_ends), weights, usage)
        return usage

    for usage in on_each_instruction_set(search):
        assert usage == pytest.approx((ends if at_cycle_ends else gerber).max(axis=(1, 2, 3)), rel=1e-12)


def test_a_factor_beside_a_notch_feels_the_load_at_its_own_x():
    torque = sr.Diagram([(-100, 3e5), (-3, 3e5), (-3, 0), (100, 0)])
    for x in (-5, -8):
        part = sr.analyse(sr.ShoulderedBar(40, 30, 1.5), kf={x: {"torsion": 3}})
        assert part.safety(sr.Material(300), amplitude={"torque": torque}) == pytest.approx(1.0203, rel=1e-4)


def test_a_factor_beside_a_cut_or_for_another_load_leaves_the_cut_as_it_is():
    def safety(load, **given):
        part = sr.analyse(sr.Profile.steps([(160, 30)]), features=[(80, sr.CrossHoledBar(30, 6))], **given)
        return part.safety(sr.Material(300), amplitude={load: 1e5})

    assert safety("moment", kf={74: {"bending": 1.1}}) == safety("moment")
    assert safety("torque", kf={80: {"bending": 1.5}}) == pytest.approx(safety("torque"))


def test_a_seat_in_an_eccentric_strip_has_its_bending_too():
    strip = sr.Profile(sr.Profile.polygon([(0, -15), (0, 3), (50, 3, 10), (50, 15), (120, 15), (120, -15)]), "flat")
    part = sr.analyse(strip, thickness=1, kf={20: {"tension": 2.5}})
    assert part.safety(sr.Material(300), amplitude={"force": 1e3}) == pytest.approx(300 / 2.5 / (1e3 / 18 + 6e3 / 54))


def test_a_thin_flange_at_a_loaded_end_is_warned_of():
    part = sr.analyse(sr.Profile.steps([(50, 30), (5, 60)]))
    with pytest.warns(UserWarning, match=r"x = 49.\d+ lies near a loaded end. In bending its Kt is 2.7\d .* but 7.3"):
        part.safety(sr.Material(300), amplitude={"moment": 1e5})
    with warnings.catch_warnings(action="error"):
        part.safety(sr.Material(300), amplitude={"moment": sr.Diagram([(0, 0), (20, 1e5), (53, 0)])})


def test_a_notch_that_a_pull_closes():
    corners = [(0, 0), (0, 15), (56, 15, 1), (56, 18, 1), (50, 18), (50, 28), (120, 28), (120, 0)]
    grooved = sr.analyse(sr.Profile(sr.Profile.polygon(corners)))
    verdict = grooved.assess(sr.Material(300), amplitude={"force": 1e4})
    assert verdict.safety == pytest.approx(6.35, abs=0.005)  # by finite elements
    assert min(notch.kt["tension"] for notch in verdict.notches) > 1

    corners = [(0, -15), (30, -15), (30, -13, 2), (34, -13, 2), (34, -15), (200, -15), (200, 25), (90, 25), (90, 0, 14)]
    cranked = sr.analyse(sr.Profile(sr.Profile.polygon([*corners, (0, 0)]), "flat"), thickness=5)
    crack = cranked.assess(sr.Material(300), amplitude={"force": 1e3}).notches[0].crack(0.1)
    with pytest.raises(ValueError, match="positive tension closes this notch, with 9.14 times"):
        sr.crack.sif(crack, "tension")
    assert sr.crack.sif(crack, "bending") > 0


def test_what_may_mislead_is_refused_or_warned_of():
    shoulder, steel = sr.analyse(sr.ShoulderedBar(40, 30, 0.02), kt={0: {"torsion": 9}}), sr.Material(300)
    with pytest.raises(ValueError, match="peak of no width at x = 100"):
        sr.Diagram([(0, 0), (100, 0), (100, 1e5), (100, 0), (200, 0)])
    with pytest.warns(UserWarning, match="radius of 0.02 is far below the material length"):
        shoulder.safety(sr.Material(300, model=fatigue.Peterson(0.25)), amplitude={"moment": 1})
    with pytest.warns(UserWarning, match="taken as 6 cases"):
        shoulder.safety(steel, amplitude={"moment": np.array([[0, 0], [50, 1e5], [90, 0]])})
    with pytest.warns(UserWarning, match="not the factor that you gave"):
        shoulder.assess(steel, amplitude={"torque": 1}).notches[0].crack(0.1)
