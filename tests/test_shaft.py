"""Shafts on bearings. The examples are those that docs/accuracy.md credits."""

import math
import pickle

import numpy as np
import pytest
import stressraiser as sr
from stressraiser import shaft as S

INCHES = {"modulus": 30e6, "density": 0.282 / 386.1, "shear": False}
PLAIN = sr.Profile.steps([(600, 40)])
EI = 210e3 * math.pi * 40**4 / 64
ENDS = [S.Bearing(0, axial=True), S.Bearing(600)]


def test_shigleys_countershaft():
    lengths = np.diff([0, 1.25, 1.75, 3.5, 7.5, 9.75, 10.25, 11.5])
    outline = sr.Profile.steps(zip(lengths, [1, 1.4, 1.625, 2, 1.625, 1.4, 1], strict=True), radius=0.02)
    loads = [S.Force(2.75, -197, 540), S.Force(8.5, -885, -2431), S.Torque(2.75, 3240), S.Torque(8.5)]
    shaft = S.Shaft(outline, [S.Bearing(0.75), S.Bearing(10.75)], loads, **INCHES)
    assert shaft.reactions == pytest.approx(np.array([[0, 356.7, 115.0], [0, 725.3, 1776.0]]), abs=0.051)
    assert shaft.moment([2.75, 7.5, 8.5, 9.5]) == pytest.approx([749, 3651, 4316, 2398], rel=2e-3)
    assert shaft.moment(8.5, "xy") == pytest.approx(1632, rel=1e-3)
    slopes = np.degrees(shaft.slope([0.75, 10.75, 2.75, 8.5]))
    assert slopes == pytest.approx([0.02872, 0.06274, 0.02371, 0.02442], rel=2e-3)
    assert shaft.deflection([2.75, 8.5]) == pytest.approx([0.0009155, 0.0017567], rel=2e-3)
    assert shaft.deflection([2.75, 8.5], "xy") == pytest.approx([-0.0005153, -0.0007535], rel=2e-3)
    assert shaft.torque([2, 2.75, 5, 8.5, 9]).tolist() == [0, 3240, 3240, 3240, 0]
    sheared = S.Shaft(outline, shaft.bearings, loads, **INCHES | {"shear": True})
    assert sheared.deflection([2.75, 8.5]) == pytest.approx([0.000981, 0.002023], rel=2e-3)


def test_shigleys_overhung_helical_pinion():
    loads = [S.Gear(13, 1.732, 35.0, helix_angle=30), S.Torque(0)]
    shaft = S.Shaft(sr.Profile.steps([(14, 1)]), [S.Bearing(0, axial=True), S.Bearing(10)], loads, **INCHES)
    assert shaft.reactions == pytest.approx(np.array([[23.3, -3.1, 12.1], [0, 20.1, -52.5]]), abs=0.05)
    assert shaft.moment(13) == pytest.approx(23.33 * 0.866, rel=1e-3)
    assert shaft.force(5) == pytest.approx(-23.33, rel=1e-3)


def test_shigleys_critical_speeds():
    def speeds(masses, **changed):
        bearings = [S.Bearing(0), S.Bearing(31)]
        return S.Shaft(sr.Profile.steps([(31, 1)]), bearings, masses=masses, **INCHES | changed).critical_speeds

    gears = [(7, 35 / 386.1), (20, 55 / 386.1)]
    assert speeds(gears)[:2] == pytest.approx([121.28, 450.60], rel=1e-4)
    assert speeds([*gears, (0, 5)], density=0) == pytest.approx([124.68, 461.55], rel=1e-4)
    assert speeds([]) == pytest.approx(520.36 * np.arange(1, 7) ** 2, rel=1e-4)
    assert speeds([], density=0).size == 0


def test_friswells_discs_on_springs():
    def disc(x, diameter):
        mass = 7810 * math.pi / 4 * (diameter**2 - 0.05**2) * 0.07
        return x, mass, mass * ((diameter**2 + 0.05**2) / 16 + 0.07**2 / 12)

    shaft = S.Shaft(
        sr.Profile.steps([(1.5, 0.05)]),
        [S.Bearing(0, stiffness=1e6), S.Bearing(1.5, stiffness=1e6)],
        masses=[disc(0.5, 0.28), disc(1.0, 0.35)],
        modulus=211e9,
        density=7810,
        nu=211 / 81.2 / 2 - 1,
    )
    assert shaft.critical_speeds[:3] == pytest.approx([86.658, 274.313, 716.786], rel=1e-3)


def test_three_bearings_against_the_closed_form():
    bearings = [S.Bearing(0), S.Bearing(300), S.Bearing(600)]
    shaft = S.Shaft(PLAIN, bearings, [S.Force(150, y=-3200)], shear=False)
    assert shaft.reactions[:, 1] == pytest.approx([1300, 2200, -300])
    assert shaft.deflection(150) == pytest.approx(23 * 3200 * 300**3 / (1536 * EI))
    spring = 48 * EI / 600**3  # as stiff as the beam, so it takes half
    sprung = S.Shaft(PLAIN, [*ENDS, S.Bearing(300, stiffness=spring)], [S.Force(300, z=1000)], shear=False)
    assert sprung.reactions[:, 2] == pytest.approx([-250, -250, -500])


def test_weight_twist_power_and_belts():
    heavy = S.Shaft(PLAIN, ENDS, gravity=9810, shear=False)
    per_length = 9810 * 7.85e-9 * math.pi * 400
    assert heavy.deflection(300, "xy") == pytest.approx(-5 * per_length * 600**4 / (384 * EI), rel=1e-6)
    assert heavy.moment(300) == pytest.approx(per_length * 600**2 / 8, rel=1e-4)
    assert not S.Shaft(PLAIN, ENDS, masses=[(300, 1)]).reactions.any()
    driven = S.Shaft(PLAIN, ENDS, [S.Torque(100, power=10), S.Pulley(300, 200, direction=90, pull=2)], rpm=1000)
    assert driven.torque(200) == pytest.approx(95_493, rel=1e-5)
    assert driven.reactions[:, 2] == pytest.approx([-954.93] * 2, rel=1e-5)
    assert driven.twist(600) == pytest.approx(-95_493 * 200 * 2.6 / (2 * EI), rel=1e-5)


def by_elements(lengths, diameters, bore, bearings, forces, couples, shear):
    """Timoshenko's exact element, with a node at every step. Gives the deflections, slopes and reactions."""
    matrix, loads = np.zeros((2 * len(lengths) + 2,) * 2), np.zeros(2 * len(lengths) + 2, complex)
    for k, (h, d) in enumerate(zip(lengths, diameters, strict=True)):
        ei, area, m = 210e3 * np.pi * (d**4 - bore**4) / 64, np.pi * (d**2 - bore**2) / 4, (bore / d) ** 2
        phi = shear * 12 * ei * 2.6 / (210e3 * area * h * h) * (8.8 * (1 + m) ** 2 + 23.6 * m) / (7.8 * (1 + m) ** 2)
        near, far = (4 + phi) * h * h, (2 - phi) * h * h
        own = [
            [12, 6 * h, -12, 6 * h],
            [6 * h, near, -6 * h, far],
            [-12, -6 * h, 12, -6 * h],
            [6 * h, far, -6 * h, near],
        ]
        matrix[2 * k : 2 * k + 4, 2 * k : 2 * k + 4] += ei / h**3 / (1 + phi) * np.array(own)
    loads[::2], loads[1::2] = forces, couples
    held = matrix.copy()
    for node, stiffness in bearings.items():
        held[2 * node, 2 * node] += min(stiffness, 1e18)
    moved = np.linalg.solve(held, loads)
    return moved[::2], moved[1::2], (matrix @ moved - loads)[[2 * node for node in bearings]]


@pytest.mark.parametrize("seed", range(12))
def test_random_shafts_against_beam_elements(seed):
    random = np.random.default_rng(seed)
    lengths, diameters, bore = random.uniform(20, 90, 7), random.uniform(25, 60, 7), random.choice([0, 15])
    x, shear = np.append(0, np.cumsum(lengths)), bool(seed % 2)
    held = {int(node): random.choice([math.inf, 2e5]) for node in random.choice(8, random.integers(2, 5), False)}
    bearings = [S.Bearing(x[node], k == 0, stiffness) for k, (node, stiffness) in enumerate(held.items())]
    forces, couples, loads = np.zeros(8, complex), np.zeros(8, complex), []
    for node, torque in zip(random.choice(8, 2, False), (2e5, -2e5), strict=True):
        pitch, helix, mesh = random.uniform(80, 200), random.uniform(-25, 25), random.uniform(0, 360)
        loads.append(S.Gear(x[node], pitch, torque, 20, helix, mesh))
        arm = pitch / 2 * np.array([0, np.cos(np.radians(mesh)), np.sin(np.radians(mesh))])
        outwards, along = 2 * arm / pitch, np.array([1.0, 0, 0])
        round_it = np.cross(along, outwards)
        tooth = along * np.cos(np.radians(helix)) + round_it * np.sin(np.radians(helix))
        normal = np.sign(torque) * np.cross(tooth, outwards) * np.cos(np.radians(20)) - outwards * np.sin(
            np.radians(20)
        )
        force = normal * torque / np.cross(arm, normal)[0]
        moment = np.cross(arm, force)
        forces[node], couples[node] = complex(*force[1:]), complex(moment[2], -moment[1])
    outline = sr.Profile.steps(zip(lengths, diameters, strict=True), radius=0.01, bore=bore)
    shaft = S.Shaft(outline, bearings, loads, shear=shear)
    deflection, slope, reactions = by_elements(lengths, diameters, bore, held, forces, couples, shear)
    for ours, theirs in ((shaft.deflection, deflection), (shaft.slope, slope)):
        assert ours(x, "xy") + 1j * ours(x, "xz") == pytest.approx(theirs, abs=1e-4 * np.abs(theirs).max())
    assert shaft.reactions[:, 1:] @ [1, 1j] == pytest.approx(reactions, abs=1e-4 * np.abs(forces).max())


def test_a_turning_shaft_is_judged_as_by_hand():
    shaft = S.Shaft(PLAIN, ENDS, [S.Gear(200, 100, 2e5, helix_angle=15, mesh=40), S.Torque(600)])
    steel, modulus, area = sr.Material(300, strength=800, yield_stress=600), math.pi * 40**3 / 32, math.pi * 400
    moment = np.abs(shaft.moment([199.999999, 200.000001], "xy") + 1j * shaft.moment([199.999999, 200.000001], "xz"))
    means = np.array([abs(shaft.force(100)) / area, math.sqrt(3) * 1e5 / modulus])
    assert shaft.assess(steel).safety == pytest.approx(1 / (moment / modulus / 300 + means / 800).max(), rel=1e-4)
    assert shaft.analysis.safety(steel, **shaft.cycle()) == pytest.approx(shaft.assess(steel).safety)
    calm, struck = (shaft.assess(sr.Material(599, strength=6e3, yield_stress=300), peak=peak) for peak in (1, 3))
    assert struck.safety == pytest.approx(calm.safety / 3)


def test_a_reversing_drive_counts_both_directions():
    def shaft(sign):
        loads = [S.Gear(200, 100, sign * 2e5, helix_angle=15), S.Gear(450, 60, mesh=90), S.Force(300, y=9000)]
        return S.Shaft(PLAIN, ENDS, loads)

    steel = sr.Material(300, strength=800)
    assert shaft(1).assess(steel, ratio=-1).safety == pytest.approx(shaft(-1).assess(steel, ratio=-1).safety)
    assert shaft(1).assess(steel).safety != pytest.approx(shaft(-1).assess(steel).safety, rel=0.05)
    assert shaft(1).assess(steel, ratio=-1).safety == min(shaft(sign).assess(steel).safety for sign in (1, -1))
    twisted = S.Shaft(PLAIN, ENDS, [S.Torque(0, math.pi * 40**3 / 16 / math.sqrt(3)), S.Torque(600)])
    safeties = [twisted.assess(steel, ratio=ratio).safety for ratio in (1, 0, -1)]
    assert safeties == pytest.approx([800, 2 / (1 / 300 + 1 / 800), 300])


def test_limits_and_resonance_join_the_verdict():
    limits = [S.Limit(0, slope=1e-3), S.Limit(300, deflection=0.1)]
    shaft = S.Shaft(PLAIN, ENDS, [S.Force(300, y=1000)], limits=limits, shear=False)
    verdict = shaft.assess(sr.Material(300))
    assert [own.value for own in verdict.limits] == pytest.approx([1e3 * 600**3 / 48 / EI, 1e3 * 600**2 / 16 / EI])
    assert verdict.notches[0].safety > 10
    assert verdict.safety == pytest.approx(0.1 / shaft.deflection(300))
    assert pickle.loads(pickle.dumps(verdict)) == verdict
    assert pickle.loads(pickle.dumps(shaft)).deflection(300) == shaft.deflection(300)
    with pytest.warns(UserWarning, match="near its critical speed of 1.3"):
        S.Shaft(PLAIN, ENDS, shaft.loads, rpm=13_000).assess(sr.Material(300))


def test_a_thrust_is_held_to_eulers_load():
    def verdict(thrust):
        return S.Shaft(PLAIN, ENDS, [S.Force(600, thrust=thrust)], shear=False).assess(sr.Material(3e3, strength=9e3))

    euler = math.pi**2 * EI / 600**2
    with pytest.warns(UserWarning, match="2 times Euler's load, and buckles it"):
        assert verdict(-2 * euler).safety == pytest.approx(0.5, rel=1e-3)
    with pytest.warns(UserWarning, match="raises its bending by up to 25 %"):
        assert verdict(-euler / 5).limits[0].limit == pytest.approx(euler, rel=1e-3)
    assert verdict(2 * euler).limits == verdict(-euler / 100).limits == ()


def test_features_that_meet():
    def kf(given):
        with pytest.warns(sr.RangeWarning, match="notch at x = 3.* lies within the keyed hub at x = 300"):
            part = sr.analyse(PLAIN, features=[S.KeyedHub(300, 50), S.Circlip(310)], kf=given)
        return {own.name: own.kf["bending"] for own in part.assess(S.Din743("C45"), amplitude={"moment": 1e5}).notches}

    assert kf({310: {"bending": 4.5}}) == kf(None) | {"ring groove at x = 310": 4.5}
    with pytest.warns(UserWarning, match="replaces the tested one all along the press fit at x = 300"):
        sr.analyse(PLAIN, features=[S.PressFit(300, 50)], kf={320: {"bending": 1.5}})
    with pytest.warns(sr.RangeWarning, match="well beyond its seat of the diameter 50"):
        sr.analyse(sr.Profile.steps([(90, 40), (110, 50)]), features=[S.PressFit(91, 60)])
    with pytest.raises(sr.GeometryError, match="give that step the root diameter"):
        sr.analyse(PLAIN, features=[S.Spline(100, 50, 32), S.CrossHole(100, 8)])


def test_steps_and_features_are_the_named_shapes():
    def kt(outline, *features):
        part = sr.analyse(outline, features=features, tol=1e-4)
        return part.assess(sr.Material(300), amplitude={"moment": 1e5}).notches[0]

    shoulder = sr.Profile.steps([(100, 30), (100, 40)], radius=1.5)
    for ours, named, name in (
        (kt(shoulder), sr.ShoulderedBar(40, 30, 1.5), "shoulder at x = 100"),
        (kt(sr.Profile.steps([(100, 50), (100, 42)], 5)), sr.ShoulderedBar(50, 42, 5), "shoulder at x = 100"),
        (
            kt(sr.Profile.steps([(99, 30), (99, 40)], [2, 1], 20)),
            sr.ShoulderedTube(40, 30, 2, 20),
            "shoulder at x = 99",
        ),
        (kt(shoulder, S.ReliefGroove(100)), sr.Undercut(40, 30, 0.8, 0.3, 2.5), "undercut at x = 100"),
        (kt(PLAIN, S.Circlip(300)), sr.RingGroove(40, 37.5, 0.175, 1.85), "ring groove at x = 300"),
    ):
        assert (ours.kt["bending"], ours.name) == (pytest.approx(sr.solve(named, "bending").kt, rel=1e-3), name)
    assert kt(PLAIN, S.CrossHole(300, 8)) == kt(PLAIN, (300, sr.CrossHoledBar(40, 8)))
    assert kt(PLAIN, S.Keyway(300, 45)) == kt(PLAIN, (300, sr.KeyedBar(40, 12, 5, 0.25, 45)))


@pytest.mark.parametrize(("size", "height"), [((0.8, 0.3), 2.3), ((1.2, 0.2), 2.0), ((2.5, 0.4), 4.8)])
def test_form_f_leaves_the_face_where_din_509_says(size, height):
    part = sr.analyse(sr.Profile.steps([(60, 50), (60, 30)]), features=[S.ReliefGroove(60, "F", size)])._part
    on_face = [curve.end.imag for curve in part.loops[0] if abs(curve.end.real - 60) < 1e-9]
    assert min(on_face) - (15 - size[1]) == pytest.approx(height, abs=0.06)


def test_a_hub_under_a_material_has_its_tested_factor():
    part = sr.analyse(PLAIN, features=[S.PressFit(300, 40)])
    strengths, moment = np.array([600.0, 1000.0]), {"moment": math.pi * 40**3 / 32}
    safety = part.safety(sr.Material(300, strength=strengths), amplitude=moment)
    assert safety == pytest.approx(300 / (2.7 * (strengths / 1000) ** 0.43))
    assert part.assess(sr.Material(300, strength=600), amplitude=moment).safety == pytest.approx(safety[0])
    soft = sr.Material(599, strength=strengths, yield_stress=150)
    assert part.safety(soft, amplitude=moment) == pytest.approx(safety / 2)
    (notch,) = part.assess(sr.Material(599, strength=600, yield_stress=150), amplitude=moment).notches
    assert (notch.yield_safety, 150 / notch.working["σv"]) == pytest.approx([safety[0] / 2] * 2)
    own = sr.analyse(PLAIN, features=[S.PressFit(300, 40)], kf={305: {"bending": 2}})
    assert own.safety(sr.Material(300, strength=600), amplitude=moment) == pytest.approx(150)
    with pytest.raises(ValueError, match="needs the strength of a steel in MPa"):
        part.safety(sr.Material(300), amplitude=moment)


@pytest.mark.parametrize("rule", [sr.Material(300, strength=800), S.Din743("C45")], ids=["material", "din"])
def test_each_change_is_the_least_that_meets_the_factor(rule):
    def verdict(diameter=30.0, radius=0.5):
        outline = sr.Profile.steps([(100, diameter), (200, 50), (100, 45)], [radius, 2])
        return S.Shaft(outline, [S.Bearing(10), S.Bearing(390)], [S.Force(200, y=6000)]).assess(rule)

    radius, diameter = verdict().changes(1.5)
    assert (radius.size, radius.old, diameter.size, diameter.old) == ("radius", 0.5, "diameter", 30)
    assert radius.safety == pytest.approx(verdict(radius=radius.new).notches[0].safety, rel=1e-3)
    assert diameter.safety == pytest.approx(verdict(diameter.new).notches[0].safety, rel=1e-3)
    assert min(radius.safety, diameter.safety) >= 1.5 > verdict(diameter.new - 1).safety
    assert verdict(radius=radius.new * 0.74).safety < 1.5
    assert verdict().changes(0.5) == ()


STEPPED = sr.Profile.steps([(100, 31), (100, 40)])


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: S.Shaft(PLAIN, ENDS, [S.Torque(10, 5e3), S.Gear(90, 50, -4e3)]), "gear at x = 90 would need -5000"),
        (lambda: S.Shaft(PLAIN, ENDS, [S.Gear(90, 50, 4e3)]), r"do not balance.*add a Torque\(x\)"),
        (lambda: S.Shaft(PLAIN, ENDS, [S.Torque(10), S.Gear(90, 50)]), "only one load may balance"),
        (lambda: S.Shaft(PLAIN, ENDS, [S.Torque(10, power=3), S.Torque(20)]), "needs its rpm"),
        (lambda: S.Shaft(PLAIN, ENDS[:1]), "free to move: it needs two bearings"),
        (lambda: S.Shaft(PLAIN, [ENDS[1], ENDS[1]]), "two bearings lie at x = 600"),
        (lambda: S.Shaft(PLAIN, [S.Bearing(0), ENDS[1]], [S.Force(9, thrust=5)]), "free to move.*x = 0 or 600 axial"),
        (lambda: S.Shaft(PLAIN, [ENDS[0], S.Bearing(610)]), "x = 610 lies off the shaft.*nearest place is 600"),
        (lambda: S.Shaft(PLAIN, ENDS, masses=[(5, -1)]), "the mass at x = 5 must be"),
        (lambda: S.Shaft(PLAIN, ENDS).moment([5, 700]), "must lie on the shaft.*index 1"),
        (lambda: S.Shaft(STEPPED, [ENDS[0], S.Bearing(200)], features=[S.Circlip(50)]), "x = 50.*nearest is 30 mm"),
        (lambda: sr.analyse(STEPPED, features=[S.Circlip(100.5)]), "nearest runs from x = 100 to 200"),
        (lambda: sr.analyse(STEPPED, features=[S.ReliefGroove(60)]), "nearest lies at x = 100"),
        (lambda: sr.analyse(STEPPED, features=[S.ReliefGroove(100, size=(0.9, 0.3))]), "nearest is 0.8x0.3"),
        (lambda: sr.analyse(STEPPED, features=[S.PressFit(90, 30)]), "from x = 75 to 105, into a shoulder"),
        (lambda: sr.analyse(sr.Profile.steps([(50, 5)]), features=[S.Keyway(25, 9)]), "x = 25.*nearest is 6 mm"),
        (lambda: S.Gear(5, 100, 1, pressure_angle=0.35), "pressure_angle of the gear at x = 5"),
        (lambda: sr.Profile.steps([(10, 30), (10, -3)]), "diameter of the step from x = 10"),
        (lambda: sr.Profile.steps([(10, 30), (10, 20)], bore=[25, 5]), "leaves no wall"),
        (lambda: sr.Profile.steps([(10, 30), (10, 20)], [1, 1, 1]), "list of 2 .* or 1"),
        (lambda: sr.Profile.steps([(10, 30), (2, 20), (9, 30)], 3), r"radius=3 does not fit into the corner at \(1"),
    ],
)
def test_bad_input(make, message):
    with pytest.raises(ValueError, match=message):
        make()


def test_a_reversing_torque_passes_the_idle_state():
    S, din = sr.shaft, sr.shaft.Din743("C45")
    loads = [S.Pulley(10, 200, torque=1e5), S.Force(10, y=-2000), S.Torque(330)]  # the belt holds up the weight
    outline, limits = sr.Profile.steps([(100, 30), (200, 36), (40, 30)], radius=1), [S.Limit(10, deflection=0.05)]
    own = S.Shaft(outline, [S.Bearing(90), S.Bearing(310)], loads, limits=limits, rpm=1000)
    stopping, reversing = (own.assess(din, ratio=ratio, peak=2) for ratio in (0, -1))
    with pytest.warns(sr.RangeWarning, match="part 4"), pytest.warns(sr.RangeWarning, match="torque reverses"):
        of_duty = own.assess(din, duty=[(100, 1), (100, -1)], peak=2)
    for verdict in (reversing, of_duty):
        assert verdict.limits[0].value == pytest.approx(stopping.limits[0].value)
        assert verdict.notches[0].yield_safety <= stopping.notches[0].yield_safety * (1 + 1e-9)
    assert reversing.notches[0].fatigue_safety < stopping.notches[0].fatigue_safety
