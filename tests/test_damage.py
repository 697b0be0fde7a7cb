"""Miner's sum on a solved part, by stress and by strain."""

import itertools
import pickle

import numpy as np
import pytest
import stressraiser as sr
from slow_damage import random_case, slow_damage
from stressraiser import growth, shaft
from stressraiser.shaft._duty import equivalent_amplitude

BAR = sr.analyse(sr.ShoulderedBar(40, 30, 1.5))
STEEL = sr.Material.estimated("steel", 900, quiet=True)
WAVE = np.sin(np.linspace(0, 2 * np.pi, 9))
AMPLITUDE, MEAN = {"moment": 2e5, "torque": 3e5}, {"torque": 1e5, "force": -2e4}
FKM = {"modulus": 206e3, "strain_life": (900, -0.087, 0.59, -0.58), "correction": "swt"}
yields = pytest.mark.filterwarnings("ignore:the whole section yields")


def strip(kt):
    """A force on it is its nominal stress."""
    corners = [(0, -0.5), (10, -0.5), (10, 0.5), (0, 0.5), (0, -0.5)]
    outline = sr.Profile([sr.Line(*ends) for ends in itertools.pairwise(corners)], "flat")
    return sr.analyse(outline, thickness=1, kt={5: {"tension": kt}})


@pytest.mark.parametrize("correction", ["goodman", "gerber", "soderberg", "elliptic", "swt", "morrow"])
def test_constant_amplitude_in_phase_agrees_with_safety(correction):
    factors = {"surface_factor": "machined", "size_factor": "marin", "axial_factor": 0.85}
    material = sr.Material.estimated("steel", 900, quiet=True, correction=correction, yield_stress=890, **factors)
    amplitude = AMPLITUDE | {"force": 1e4}
    scale = BAR.safety(material, amplitude=amplitude, mean=MEAN)
    assert BAR.assess(material, amplitude=amplitude, mean=MEAN).safety == pytest.approx(scale, rel=1e-3)
    history = {name: amplitude[name] * WAVE + MEAN.get(name, 0) for name in amplitude}
    assert BAR.damage(material, history=history, scale=scale).repeats == pytest.approx(1e6, rel=0.01)
    assert BAR.damage(material, spectrum=[(1e6, amplitude, MEAN)], scale=scale).total == pytest.approx(1, rel=0.01)


def test_a_keyway_and_a_diagram_agree_with_safety():
    outline = sr.Profile.steps([(100, 30), (60, 36)], radius=2)
    part = sr.analyse(outline, features=[shaft.Keyway(50, 30)], kf={130: {"bending": 1.5}})
    moment, material = sr.Diagram([(0, 0), (50, 1), (160, 0)]), sr.Material(300, slope=5, below="none")
    scale = part.safety(material, amplitude={"moment": moment * 2e5, "torque": -1e5})
    history = {"moment": moment * (2e5 * WAVE), "torque": -1e5 * WAVE}
    found = part.damage(material, history=history, scale=scale * np.array([0.998, 1.002]))
    assert found.total == pytest.approx([0, 1e-6], rel=0.02, abs=0)


@pytest.mark.parametrize(("below", "slope"), [("haibach", 9), ("same", 5), ("none", np.inf)])
def test_the_three_lines_below_the_knee(below, slope):
    material = sr.Material(200, slope=5, knee=2e6, below=below)
    found = strip(2).damage(material, spectrum=[(1e3, {"force": 150}, None), (1e6, {"force": 80})])
    assert found.total == pytest.approx((1e3 * 1.5**5 + 1e6 * 0.8**slope) / 2e6)


def test_each_notch_has_its_own_slope():
    found = BAR.damage(STEEL, spectrum=[(1, {"moment": 6e5})])
    notch, plain = found.places
    assert notch.kf == pytest.approx(sr.fatigue.kf(sr.ShoulderedBar(40, 30, 1.5), "bending", STEEL.model), rel=2e-3)
    assert [notch.slope, plain.slope] == pytest.approx(np.log(2e6) / np.log(1350 / 405 * np.array([notch.kf, 1])))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_a_slow_search_agrees_on_loads_out_of_phase(seed):
    part, material, history = random_case(seed)
    found = part.damage(material, history=history)
    assert found.total == pytest.approx(slow_damage(part, material, history), rel=0.02)
    assert found.cycles.damage.sum() == pytest.approx(found.total)
    backwards = {name: -values[::-1] for name, values in history.items()}
    assert part.damage(material, history=backwards).total == pytest.approx(found.total, rel=0.02)


@pytest.mark.slow
def test_a_fine_search_agrees_on_a_narrow_summit():
    part, material, history = random_case(20)
    expected = slow_damage(part, material, history, (48, 48), 24)
    assert part.damage(material, history=history).total == pytest.approx(expected, rel=0.02)


@yields
def test_worked_examples_of_strain_life():
    sae = sr.Material(100, modulus=207e3, cyclic=(1240, 0.27), strain_life=(886, -0.14, 0.28, -0.5))
    found = strip(2.53).damage(sae, history={"force": [100, -100]}, method="strain")  # Lee and others 2005
    assert [*found.cycles.amplitude, *found.cycles.strain, 2 * found.repeats] == pytest.approx(
        [182, 0.001699, 107_600], 2e-3
    )
    curves = {"modulus": 207e3, "cyclic": (1655, 0.131), "strain_life": (1758, -0.0977, 2.12, -0.774)}
    aircraft = sr.Material(500, correction="swt", **curves)  # Dowling's example 14.3
    for loads in ({"history": {"force": [50, 750]}}, {"spectrum": [(1, {"force": 350}, {"force": 400})]}):
        found = strip(2.8).damage(aircraft, method="strain", **loads)
        assert [*found.cycles.amplitude, *found.cycles.mean, found.repeats] == pytest.approx([754.9, 217.2, 1800], 2e-3)
    curves = {"modulus": 203e3, "cyclic": (1131.6, 0.1), "strain_life": (1160, -0.075, 1.06, -0.75)}
    for correction, life in (("morrow", 198_100), ("swt", 203_700)):  # the SAE keyhole
        material = sr.Material(400, correction=correction, **curves)
        found = strip(3).damage(material, history={"force": [-13.3, 13.3]}, scale=11.2, method="strain")
        assert found.repeats == pytest.approx(life, rel=0.01)


@pytest.mark.filterwarnings("ignore:a cycle goes past")
@pytest.mark.parametrize(
    ("strength", "amplitudes", "elastic", "stress", "strain"),
    [
        (1184, 1, 176.057, 172.639, 0.000871),
        (1184, 1, 359.3, 299.78, 0.0021),
        (1184, 2, 100.587, 100.578, 0.000488),
        (1184, 2, 201.174, 200.794, 0.000978),
        (1184, 2, 402.349, 389.430, 0.002019),
        (1184, 2, 700.518, 590.289, 0.004051),
        (2650.5, 1, 1013.00, 829.681, 0.006035),
        (2650.5, 2, 506.50, 505.784, 0.002462),
        (2650.5, 2, 1002.87, 978.725, 0.004990),
        (2650.5, 2, 1499.24, 1362.884, 0.008017),
        (2650.5, 2, 2005.74, 1649.573, 0.011897),
    ],
)
def test_fkm_values_of_the_extended_rule(strength, amplitudes, elastic, stress, strain):
    """Those of the guideline's examples 2.7.1 and 2.7.2, as pyLife's tests quote them. A range is two amplitudes."""
    material = sr.Material(200, cyclic=(strength, 0.187), **FKM)
    history = {"force": [elastic / amplitudes, -elastic / amplitudes]}
    found = strip(1).damage(material, history=history, method="strain", kp=3.5)
    assert amplitudes * found.cycles.amplitude == pytest.approx([stress], rel=1e-3)
    assert amplitudes * found.cycles.strain == pytest.approx([strain], rel=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_loops_and_damage_agree_with_pylife(seed):
    pytest.importorskip("pylife")
    from pylife_loops import pylife_loops, pylife_miner, swt_damage

    random = np.random.default_rng(seed)
    forces = random.normal(30 * (seed - 1), 60, 120)
    forces = np.roll(forces, -np.abs(forces).argmax())  # pyLife's second pass then closes every loop
    material = sr.Material(200, cyclic=(1184, 0.187), **FKM)
    found = strip(2.5).damage(material, history={"force": forces}, method="strain", kp=3.5)
    amplitude, mean, strain = pylife_loops(2.5 * forces, material, 3.5)
    ours, theirs = np.argsort(found.cycles.amplitude), np.argsort(amplitude)
    assert found.cycles.amplitude[ours] == pytest.approx(amplitude[theirs], rel=1e-4)
    assert found.cycles.mean[ours] == pytest.approx(mean[theirs], abs=0.1)
    assert found.total == pytest.approx(swt_damage(amplitude, mean, strain, material), rel=2e-3)
    plain = sr.Material(200, slope=5, strength=1e12)
    assert strip(2.5).damage(plain, history={"force": forces}).total == pytest.approx(pylife_miner(2.5 * forces, plain))


def test_arrays_of_materials_and_scales_on_each_instruction_set(on_each_instruction_set):
    history = {"moment": 3e5 * WAVE, "torque": 4e5 * np.roll(WAVE, 2)}
    many = sr.Material.estimated("steel", np.array([[700.0], [900.0]]), quiet=True)
    found = BAR.damage(many, history=history, scale={"torque": np.array([0.5, 1])})
    assert found.total.shape == found.position[0].shape == (2, 2)
    assert on_each_instruction_set(lambda: BAR.damage(STEEL, history=history).total)[-1] == pytest.approx(
        found.total[1, 1], 1e-3
    )
    by_strain = on_each_instruction_set(
        lambda: BAR.damage(STEEL, history={"moment": 6e5 * WAVE}, method="strain").total
    )
    assert by_strain == pytest.approx([by_strain[0]] * len(by_strain))
    assert pickle.loads(pickle.dumps(found)).repeats == pytest.approx(1 / found.total)


def test_a_total_life_adds_growth_from_that_notch():
    shape, law = sr.GroovedBar(40, 30, 2), growth.bs7910("air", "mean")
    damage = sr.analyse(shape).damage(STEEL, spectrum=[(10, {"force": 1e5}, {"force": 1e5})], method="strain")
    life = damage.total_life(law, 0.5, final_size=4, length_unit="mm")
    stress = 2e5 / (np.pi * 15**2)
    alone = growth.grow(
        sr.crack.AtNotch(shape, 0.5), "tension", law, stress_range=stress, final_size=4, length_unit="mm"
    )
    assert life.total == pytest.approx(damage.repeats + alone.cycles / 10, rel=1e-3)


def test_growth_under_a_spectrum_is_that_under_its_history():
    flaw, law = sr.crack.Edge(1, 50), growth.Paris(5e-13, 3)
    blocks = growth.grow(flaw, "tension", law, spectrum=[(2, 50, 50), (30, 20, 60)], final_size=10)
    listed = growth.grow(flaw, "tension", law, history=[0, 100] * 2 + [40, 80] * 30, final_size=10)
    assert blocks.cycles == pytest.approx(listed.cycles, rel=1e-4)
    assert growth.bs7910("air", "mean", ratio=0.1).rate(np.array([100, 200, 1000]), 0.1) == pytest.approx(
        [0, 1.21e-26 * 200**8.16, 3.98e-13 * 1000**2.88], rel=1e-9, abs=0
    )


def test_a_duty_cycle_of_a_shaft():
    parts = [shaft.Bearing(10), shaft.Bearing(190)], [shaft.Gear(100, 120, 3e5), shaft.Torque(195)]
    own = shaft.Shaft(sr.Profile.steps([(70, 30), (60, 36), (70, 30)], radius=1), *parts)
    material = sr.Material(300, strength=900, slope=6)
    limit = own.assess(material).safety
    assert own.damage(material, [(10, limit, -1000)]).total == pytest.approx(0.6, rel=0.01)
    both = own.damage(material, [(10, limit, 1000), (1, 1.2 * limit, 500)], changes=0).total
    assert both == pytest.approx(0.6 + own.damage(material, [(1, 1.2 * limit, 500)]).total, rel=0.01)

    din = shaft.Din743("42CrMo4")
    steady = own.assess(din).notches[0].fatigue_safety
    with pytest.warns(sr.RangeWarning, match="one open program"):
        long, short = (own.assess(din, duty=[(hours, 1, 1000)]).notches[0].fatigue_safety for hours in (100, 1 / 6))
    assert [long, short] == pytest.approx([steady, steady * 100**0.2], rel=1e-3)
    counts, amplitudes = np.array([1e5, 1e3, 1e7, 1e4]), np.array([[120.0], [200], [80], [160]])
    assert equivalent_amplitude(counts, amplitudes) == pytest.approx([116.55], abs=0.01)


@pytest.mark.parametrize(
    ("loads", "cause"),
    [
        ({"history": {"moment": [0, 1, 0], "torque": [1, 0]}}, "unequal length.*3 samples.*2 samples"),
        ({"history": {"moment": [0, np.nan, 1]}}, "moment must be finite, but row 2"),
        ({"history": {"moment": [2, 2]}}, "no reversal"),
        ({"history": {"twist": [0, 1]}}, "unknown load 'twist'"),
        ({"spectrum": [(-1, AMPLITUDE)]}, "cycles of block 1"),
        ({"spectrum": [(1, AMPLITUDE)], "kp": 2}, "method='strain'"),
        ({}, "either a history or a spectrum"),
    ],
)
def test_bad_loads(loads, cause):
    with pytest.raises(ValueError, match=cause):
        BAR.damage(STEEL, **loads)


def test_overloads_and_missing_strengths():
    for moment, cause in ((3e6, "past the strength"), (1.6e6, "under 1,000 cycles")):
        with pytest.warns(sr.RangeWarning, match=cause):
            BAR.damage(STEEL, history={"moment": moment * WAVE})
    with pytest.raises(ValueError, match="mean load needs strength"):
        BAR.damage(sr.Material(300, slope=5), history={"moment": [0, 1e5]})
    with pytest.raises(ValueError, match="modulus and cyclic"):
        BAR.damage(sr.Material(300), history={"moment": [0, 1e5]}, method="strain")


@pytest.mark.parametrize("method", ["stress", "strain"])
def test_a_part_that_breaks_does_not_last_one_pass(method, tmp_path):
    history = {"force": [1000, 1001]}
    with pytest.warns(sr.RangeWarning, match="past the strength"):
        many = strip(1).damage(STEEL, history=history, method=method, scale=np.array([0.3, 1]))
        one = strip(1).damage(STEEL, history=history, method=method)
    assert many.total[0] < 1e-6 and [many.total[1], one.total] == pytest.approx([1001 / 900] * 2, rel=1e-3)
    one.report(tmp_path / "life.html")
    assert "fails at once" in (tmp_path / "life.html").read_text("utf-8")


def test_a_life_warns_of_a_section_that_yields():
    with pytest.warns(sr.RangeWarning, match="past the yield stress"):
        strip(1).damage(sr.Material(300, strength=900, yield_stress=500, slope=5), history={"force": [500, 520]})


def test_a_spectrum_warns_of_the_swing_between_its_means():
    blocks, swing = [(10, {"moment": 1e5}, {"moment": mean}) for mean in (6e5, -6e5)], (1, {"moment": 7e5})
    with pytest.warns(sr.RangeWarning, match=f"swing.*add {BAR.damage(STEEL, spectrum=[swing]).total:.3g}"):
        without = BAR.damage(STEEL, spectrum=blocks)
    assert BAR.damage(STEEL, spectrum=[*blocks, swing]).total > 100 * without.total
    with pytest.warns(sr.RangeWarning, match="swing"):  # of a load that has no amplitude in any block
        BAR.damage(STEEL, spectrum=[(10, {"moment": 1e5}, {"torque": mean}) for mean in (9e5, -9e5)])


@pytest.mark.parametrize("mean", [{"torque": 8e5}, {"torque": -3e5, "force": -1e5}, {"torque": 5e5, "force": 5e4}])
def test_by_strain_a_steady_load_counts_alike_in_a_history_and_a_spectrum(mean):
    blocks = BAR.damage(STEEL, spectrum=[(1, {"moment": 6e5}, mean)], method="strain").total
    for ripple in (0, 1e-3):
        history = mean | {"moment": 6e5 * WAVE, "torque": mean["torque"] + ripple * np.roll(WAVE, 2)}
        assert BAR.damage(STEEL, history=history, method="strain").total == pytest.approx(blocks, rel=1e-3)


def test_an_estimated_strain_life_keeps_to_a_measured_limit():
    material = sr.Material.estimated("steel", 900, smooth_limit=np.array([200, 450]), quiet=True)
    sigma_f, b, *_ = material.strain_life
    assert sigma_f * 2e6**b == pytest.approx([200, 1350 * 2e6**-0.087])
    for limit in (0, -1):
        with pytest.raises(ValueError, match="smooth_limit"):
            sr.Material.estimated("steel", 900, smooth_limit=limit)


def test_an_estimate_warns_of_a_part_in_metres():
    with pytest.warns(sr.RangeWarning, match="in metres"):
        sr.analyse(sr.GroovedBar(0.04, 0.03, 0.002)).damage(STEEL, history={"force": [0.2, -0.2]})


def test_the_scale_of_one_channel_leaves_the_others(command, tmp_path):
    (tmp_path / "log.csv").write_text("M,T\n300,700\n-300,-700\n")
    (path := tmp_path / "part.toml").write_text(
        '[part]\nshape = "shouldered-bar"\nD = 40\nd = 30\nr = 1.5\n[material]\nfamily = "steel"\nstrength = 900\n'
        '[history]\nfile = "log.csv"\nmoment = "M"\ntorque = "T"\nscale = {moment = 1000, torque = 1000}\n'
    )
    expected = BAR.damage(STEEL, spectrum=[(1, {"moment": 2.7e5, "torque": 7e5})]).total
    done = command("check", path, "--scale", "moment=900", "--format", "csv")
    assert done.numbers("damage")[0] == pytest.approx(expected, rel=1e-4)
    assert "say what --scale 900 is for" in command("check", path, "--scale", 900).err


def test_an_estimate_says_what_it_assumed(capsys):
    material = sr.Material.estimated("aluminium", 500, smooth_limit=170)
    printed = capsys.readouterr().out
    assert "Siebel" in printed and "smooth_limit" not in printed
    assert (material.smooth_limit, material.surface_factor, material.size_factor) == (170, 1, 1)
    with pytest.raises(ValueError, match="from 200 to 2200 MPa"):
        sr.Material.estimated("steel", 130)


def test_check_takes_histories_blocks_and_a_required_life(command, tmp_path):
    (tmp_path / "log.csv").write_text(
        "time,M [N m]\n" + "".join(f"{k},{600 * value}\n" for k, value in enumerate(WAVE))
    )
    start = '[part]\nshape = "shouldered-bar"\nD = 40\nd = 30\nr = 1.5\n[material]\nfamily = "steel"\nstrength = 900\n'
    (path := tmp_path / "part.toml").write_text(start)
    given, expected = (
        ("check", path, "--history", tmp_path / "log.csv"),
        BAR.damage(STEEL, history={"moment": 6e5 * WAVE}),
    )
    assert "2 'M' in N m" in command(*given).err
    assert "give its scale" in command(*given, "--channel", "moment=M").err
    done = command(*given, "--channel", "moment=2", "--scale", "moment=1e3", "--required-life", 1e9, "--format", "csv")
    assert (done.status, done.numbers("damage")[0]) == (1, pytest.approx(expected.total, rel=1e-4))
    path.write_text(start + "[[block]]\ncycles = 1\namplitude = {moment = 6e5}\n[life]\nrequired = 100\n")
    assert command("check", path, "-o", tmp_path / "life.html", "--title", "<b>").status == 0
    page = (tmp_path / "life.html").read_text("utf-8")
    assert "Damage along the part" in page and "<b>" not in page


@pytest.mark.filterwarnings("ignore:part 4 of DIN 743")
def test_check_takes_a_duty(command, tmp_path):
    start = "[part]\nsteps = [[70, 30], [60, 36], [70, 30]]\nradius = 1\n[[bearing]]\nx = 10\n[[bearing]]\nx = 190\n"
    start += "[[force]]\nx = 100\ny = 2e4\n[[duty]]\nhours = 10\ntorque = 1\nrpm = 500\n"
    (path := tmp_path / "shaft.toml").write_text(start + "[material]\nsmooth_limit = 400\nslope = 6\n")
    outline = sr.Profile.steps([(70, 30), (60, 36), (70, 30)], radius=1)
    own = shaft.Shaft(outline, [shaft.Bearing(10), shaft.Bearing(190)], [shaft.Force(100, y=2e4)])
    expected = own.damage(sr.Material(400, slope=6), [(10, 1, 500)]).total
    done = command("check", path, "--format", "csv")
    assert (done.status, done.numbers("damage")[0]) == (expected > 1, pytest.approx(expected, rel=1e-4))
    path.write_text(start + '[din743]\nsteel = "42CrMo4"\n')
    expected = own.assess(shaft.Din743("42CrMo4"), duty=[(10, 1, 500)]).safety
    assert command("check", path, "--format", "csv").numbers("safety")[0] == pytest.approx(expected, rel=1e-4)


def test_a_buckled_shaft_has_no_life():
    S = sr.shaft
    loads = [S.Force(1030, thrust=-8000), S.Force(500, y=20)]  # Euler's load is about 3,800
    rod = S.Shaft(sr.Profile.steps([(1040, 14)]), [S.Bearing(10, axial=True), S.Bearing(1030)], loads, rpm=100)
    for call in (rod.cycle, lambda: rod.damage(STEEL, [(1000, 1, 100)])):
        with pytest.raises(ValueError, match="buckles it"):
            call()


def test_a_step_of_no_hours_is_an_extreme_of_the_torque():
    S = sr.shaft
    outline = sr.Profile.steps([(60, 30), (50, 36), (60, 32)], radius=1.5)
    loads = [S.Torque(20, 1e6), S.Torque(168), S.Force(85, y=1000)]
    own, running = S.Shaft(outline, [S.Bearing(10), S.Bearing(160)], loads, rpm=100), (1000, 1, 100)
    instant, lasting = (own.damage(STEEL, [running, (hours, 0, 0)], changes=1e6).repeats for hours in (0, 1))
    assert instant == pytest.approx(lasting) and instant < 1e-3 * own.damage(STEEL, [running]).repeats
    with pytest.raises(ValueError, match="needs two torques"):
        own.damage(STEEL, [running], changes=1e6)


@pytest.mark.filterwarnings("ignore::stressraiser.RangeWarning")
@pytest.mark.parametrize("method", ["stress", "strain"])
def test_one_more_block_never_lowers_the_damage(method):
    part, random = sr.analyse(sr.ShoulderedBar(40, 30, 0.5)), np.random.default_rng(29)

    def block(count):
        load, other = random.permutation(["moment", "torque"])
        return count, {load: random.uniform(1e5, 9e5)}, {other: random.uniform(0, 1.5e6)}

    for _ in range(12):
        first, rare = block(1e5), block(1e-3)
        alone, both = (part.damage(STEEL, spectrum=own, method=method).total for own in ([first], [first, rare]))
        assert both >= 0.995 * alone


@pytest.mark.filterwarnings("ignore::stressraiser.RangeWarning")
def test_a_reversal_or_a_stall_in_a_duty_is_never_lost():
    S, outline = sr.shaft, sr.Profile.steps([(40, 30), (60, 36), (40, 44), (60, 32)], radius=1.5)
    supports, loads = [S.Bearing(10, axial=True), S.Bearing(155)], [S.Gear(70, 90, 4e5), S.Torque(198)]
    own = S.Shaft(outline, supports, loads, features=[S.Keyway(70, length=30)], tol=1e-2)
    stopping = [(15, 1.5, 1000), (0, 0, 0)]
    totals = [own.damage(STEEL, duty, changes=1e6).total for duty in (stopping, [*stopping, (0, -1.5, 0)])]
    assert totals[1] >= totals[0]
    assert own.damage(STEEL, [(100, 1, 1000), (1, 20, 0)], changes=0).total > 1
    din, running = S.Din743("42CrMo4"), own.cycle()
    stalling = own.assess(din, duty=[(100, 1, 1000), (1, 3, 0)])
    steady = own.analysis.assess(din, amplitude=running["amplitude"], mean={"torque": running["mean"]["torque"] * 3})
    least = [min(notch.fatigue_safety for notch in verdict.notches) for verdict in (stalling, steady)]
    assert least[0] == pytest.approx(least[1], rel=1e-3)
    with pytest.raises(TypeError, match="one factor on all"):
        own.damage(STEEL, stopping, scale={"torque": 1.5})


@pytest.mark.parametrize("name", ["M_Nm", "M/kNm", "M in N m"])
def test_a_unit_in_a_channels_name_needs_its_scale(command, tmp_path, examples, name):
    (log := tmp_path / "log.csv").write_text(f"t,{name}\n0,100\n1,-100\n2,100\n", "utf-8")
    drawing = examples / "gearbox.dxf", "--smooth-limit", 300, "--slope", 5
    run = command("check", *drawing, "--history", log, "--channel", f"moment={name}")
    assert run.status == 2 and "give its scale" in run.err
