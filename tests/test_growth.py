import _thread
import math
import pickle
import signal
import threading

import numpy as np
import pandas as pd
import pytest
import stressraiser as sr
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import quad, solve_ivp
from scipy.optimize import brentq
from scipy.special import ellipe
from stressraiser import crack, growth
from stressraiser.growth import Paris, grow

LAW = Paris(1e-12, 3)  # mm and MPa
PLATE = crack.Plate(1, 2, 10, 200)
HISTORY = [0, 240, 20, 180, 60, 200, -40, 160, 40, 300, 10, 170, 50, 190]
GROOVE = sr.GroovedBar(15, 10, 1)


def paris_life(C, m, stress, first, last):
    return (last ** (1 - m / 2) - first ** (1 - m / 2)) / ((1 - m / 2) * C * (stress * math.sqrt(math.pi)) ** m)


def test_the_worked_life():
    found = grow(crack.Through(1e-3), "tension", Paris(1e-10, 3), stress_range=100, final_size=1e-2)
    assert (found.cycles, found.half_length, found.reason) == (pytest.approx(77_663, abs=1), 1e-2, "final_size")


@pytest.mark.parametrize("m", [1.5, 2.3, 3, 4, 6])
def test_closed_form_lives_at_each_end(m):
    last, law, start = np.geomspace(1.0001, 1e4, 300), Paris(1e-14, m), crack.Through(1)
    exact = paris_life(1e-14, m, 100, 1, last)
    assert grow(start, "tension", law, stress_range=100, final_size=last).cycles == pytest.approx(exact, rel=1e-5)
    broken = grow(start, "tension", law, stress_range=100, ratio=0.5, toughness=200 * np.sqrt(np.pi * last[30:]))
    assert broken.cycles == pytest.approx(exact[30:], rel=1e-5) and broken.half_length == pytest.approx(last[30:], 1e-5)
    stopped = grow(start, "tension", law, stress_range=100, max_cycles=0.7 * exact)
    assert paris_life(1e-14, m, 100, 1, stopped.half_length) == pytest.approx(0.7 * exact, rel=1e-5)
    assert (set(broken.reason), set(stopped.reason)) == ({"fracture"}, {"max_cycles"})
    penny = grow(crack.Embedded(1, 1), "tension", law, stress_range=50 * math.pi, final_size=last)
    assert penny.cycles == pytest.approx(exact, rel=1e-5) and penny.half_length == pytest.approx(last, rel=1e-6)


@pytest.mark.parametrize(
    "law",
    [
        growth.Forman(1e-9, 2.7, 2000), growth.Nasgro(1e-11, 2.5, 0.5, 1, 2000, threshold=150, short_crack=0.5),
        growth.HartmanSchijve(1e-9, 2, 2000, threshold=150), growth.Table([50, 300, 3000], [1e-8, 1e-4, 1e-2], 0.2),
    ],
    ids=str,
)  # fmt: skip
def test_each_law_against_quadrature(law):
    def k(a):
        return 100 * crack.sif(crack.Edge(a, 40), "tension")

    last = brentq(lambda a: k(a) / 0.8 - 2000, 1, 35)
    exact = quad(lambda a: 1 / law.rate(k(a), 0.2, size=a), 1, last, epsrel=1e-8, limit=200)[0]
    found = grow(crack.Edge(1, 40), "tension", law, stress_range=100, ratio=0.2, toughness=2000)
    kinked = isinstance(law, growth.Table)
    assert (found.cycles, found.depth) == pytest.approx(
        (exact, last), rel=5e-4 if kinked else 1e-4
    ) and found.reason == "fracture"


@pytest.mark.parametrize("half_length", [1.5, 5, 30])
def test_an_embedded_ellipse_against_a_separate_integration(half_length):
    def slopes(a, state):
        rate = 1e-12 * (100 * math.sqrt(math.pi * a) / ellipe(1 - (a / state[0]) ** 2)) ** 3
        return (a / state[0]) ** 1.5, 1 / rate

    exact = solve_ivp(slopes, (1, 40), (half_length, 0), rtol=1e-10).y[:, -1]
    found = grow(crack.Embedded(1, half_length), "tension", LAW, stress_range=100, final_size=40)
    assert (found.half_length, found.cycles) == pytest.approx(exact, rel=1e-4)


def test_the_worked_surface_crack():
    body = crack.Plate(2e-3, 4e-3, 1e-2, 0.1)
    found = grow(
        body, "tension", Paris(1e-10, 3), stress_range=100, max_cycles=0.01, method="newman_raju", surface_factor=0.9
    )
    rates = (found.depth - 2e-3) / 0.01, (found.half_length - 4e-3) / 0.01
    assert rates == pytest.approx((3.88280e-8, 1.38351e-8), rel=2e-5, abs=0)


@pytest.mark.parametrize(
    ("make", "load"),
    [
        (lambda a, c: crack.Plate(a, c, 10, 60), "bending"),
        (lambda a, c: crack.Bar(a, c, 12), "tension"),
        (lambda a, c: crack.PipeAxial(a, c, 8, 20), "pressure"),
        (lambda a, c: crack.PipeCircumferential(a, c, 6, 9), "bending"),
    ],
)
def test_surface_cracks_with_residual_stress_against_a_separate_integration(make, load):
    law = growth.Walker(1e-12, 3, 0.5)

    def residual(y):
        return -80 * np.exp(-y / 2)

    def slopes(a, state):
        body, c = make(a, state[0]), state[0]
        radius = body._surface_radius()
        start = (
            brentq(lambda t: math.hypot(c * math.cos(t), radius - a * math.sin(t)) - radius, 0, 1.5)
            if radius < 99
            else 0
        )
        phi = start + (math.pi / 2 - start) / 18
        k, steady = (crack.sif(body, one, phi=[90, math.degrees(phi)]) for one in (load, residual))
        deep, normal = law.rate(100 * k, (100 * k + steady) / (200 * k + steady))
        sine, cosine = math.sin(phi), math.cos(phi)
        along = (normal * math.hypot(a * cosine, c * sine) - deep * c * sine**2) / (a * cosine**2)
        return along / deep, 1 / deep

    exact = solve_ivp(slopes, (1, 4), (2, 0), rtol=1e-7).y[:, -1]
    found = grow(make(1, 2), load, law, stress_range=100, ratio=0.5, residual=residual, final_size=4)
    assert (found.half_length, found.cycles) == pytest.approx(exact, rel=1e-4)


def test_a_uniform_residual_stress_is_a_change_of_ratio():
    law, options = growth.Walker(1e-12, 3, 0.5), {"stress_range": 100, "final_size": 6}
    shifted = grow(PLATE, "tension", law, residual=[100, -50], **options)
    assert shifted.cycles == pytest.approx(grow(PLATE, "tension", law, ratio=[0.5, -1], **options).cycles, rel=0.01)


def test_a_plate_breaks_through_and_goes_on():
    surface = grow(PLATE, "tension", LAW, stress_range=100, final_size=10)
    through = grow(crack.Through(surface.half_length, 200), "tension", LAW, stress_range=100, toughness=2000)
    whole = grow(PLATE, "tension", LAW, stress_range=100, toughness=2000)
    assert (surface.reason, whole.reason, whole.depth) == ("final_size", "fracture", 10)
    assert (whole.cycles, whole.half_length) == pytest.approx((surface.cycles + through.cycles, through.half_length))
    limit = surface.cycles + through.cycles / 2
    assert grow(PLATE, "tension", LAW, stress_range=100, max_cycles=limit).cycles == limit


def test_the_worse_tip_drives_a_lopsided_crack():
    up, down = (
        grow(crack.Through(1, 50), lambda y, s=s: 1 + s * y / 20, LAW, stress_range=99, final_size=9) for s in (1, -1)
    )
    assert up.cycles == pytest.approx(down.cycles)
    assert up.cycles < 0.9 * grow(crack.Through(1, 50), "tension", LAW, stress_range=99, final_size=9).cycles


@pytest.mark.parametrize(
    ("body", "last"),
    [(crack.Bar(1, 1, 20), 10), (crack.PipeCircumferential(1, 1, 5, 20), 4), (crack.Edge(1, 20), 19),
     (crack.BarEmbedded(1, 1, 20, 6), 3.6)],
    ids=str,
)  # fmt: skip
def test_growth_ends_with_the_checked_range(body, last):
    with pytest.warns(sr.RangeWarning, match="the true life is longer"):
        found = grow(body, "tension", LAW, stress_range=100)
    assert (found.reason, found.depth) == ("range", pytest.approx(last, rel=1e-3))


def test_a_start_outside_the_range_warns():
    with pytest.warns(sr.RangeWarning, match="stated range"):
        assert grow(crack.Plate(0.1, 2, 10), "tension", LAW, stress_range=100, final_size=2).reason == "final_size"


@pytest.mark.parametrize(("load", "ratio"), [("tension", 0), ("torsion", -1)])
def test_a_ring_crack_against_quadrature(load, ratio):
    points, weights = np.polynomial.legendre.leggauss(12)
    depths = 0.1 * 20 ** ((points + 1) / 2)
    k = crack.solve(crack.AtNotch(GROOVE, depths), load, stress=100, tol=1e-4).deepest
    found = grow(crack.AtNotch(GROOVE, 0.1), load, LAW, stress_range=100, ratio=ratio, final_size=2)
    assert found.cycles == pytest.approx(weights @ (depths / (1e-12 * k**3)) * math.log(20) / 2, rel=2e-3)


def test_arrays_of_cracks_at_notches_agree_with_single_ones():
    radii, options = np.linspace(0.9, 1.1, 300), {"stress_range": 100, "final_size": 1}
    lengths = np.where(np.arange(300) % 2, 0.3, math.inf)
    many = grow(crack.AtNotch(sr.GroovedBar(15, 10, radii), 0.2, lengths), "tension", LAW, **options)
    for k in (100, 299):
        one = grow(crack.AtNotch(sr.GroovedBar(15, 10, radii[k]), 0.2, lengths[k]), "tension", LAW, **options)
        assert (many.cycles[k], many.half_length[k]) == pytest.approx((one.cycles, one.half_length), rel=5e-3)
    assert many.cycles[101] > 2 * many.cycles[100]


@pytest.mark.parametrize(
    "law", [Paris(1e-12, 3, threshold=100), growth.HartmanSchijve(1e-9, 2, 9999, threshold=100), LAW]
)
def test_a_crack_stops_where_k_falls_to_the_threshold(law):
    def wedge(y):
        return 1 - y / 3

    last = brentq(lambda a: 100 * crack.sif(crack.Edge(a), wedge) - law.threshold, 2, 9)
    found = grow(crack.Edge(1), wedge, law, stress_range=100)
    assert (found.cycles, found.depth, found.reason) == (math.inf, pytest.approx(last, rel=1e-4), "arrest")


def test_a_crack_that_never_grows_or_is_broken_already():
    for options in (
        {"stress_range": [1, 0, 5000]},
        {"history": [0, 1, 0.5, 0.7], "scale": [1, 0, 5000], "cycle_by_cycle": True},
    ):
        found = grow(PLATE, "tension", Paris(1e-12, 3, threshold=100), toughness=2000, **options)
        assert found.cycles.tolist() == [math.inf, math.inf, "history" in options] and found.depth.tolist() == [1, 1, 1]
        assert found.reason.tolist() == ["arrest", "arrest", "fracture"]


def test_an_end_that_is_reached_at_the_start():
    found = grow(PLATE, "tension", LAW, stress_range=100, final_size=[0.5, 9], max_cycles=[9, 0])
    assert (found.cycles.tolist(), found.depth.tolist()) == ([0, 0], [1, 1])
    assert found.reason.tolist() == ["final_size", "max_cycles"]


def test_one_point_may_wait_for_the_other():
    law, options = Paris(1e-11, 3, threshold=150), {"stress_range": 100, "final_size": 6}
    smooth, singly = (
        grow(crack.Plate(1, 4, 10), "tension", law, cycle_by_cycle=singly, **options) for singly in (False, True)
    )
    assert (smooth.cycles, smooth.half_length) == pytest.approx((singly.cycles, singly.half_length), rel=5e-3)


@pytest.mark.parametrize(
    "history", [HISTORY, 60 + 40 * np.random.default_rng(0).normal(size=6000)], ids=["few", "many"]
)
@pytest.mark.parametrize("law", [growth.Walker(1e-13, 3, 0.6, threshold=90), growth.Forman(1e-9, 2.5, 3000)], ids=str)
def test_a_block_and_its_single_cycles_agree(history, law):
    options = {"history": history, "toughness": 2500, "residual": lambda y: 30 - 6 * y}
    block, singly = (grow(PLATE, "tension", law, cycle_by_cycle=each, **options) for each in (False, True))
    assert singly.cycles == pytest.approx(block.cycles, rel=5e-3) and singly.cycles != block.cycles


def test_a_history_counts_cycles_and_not_passes():
    ranges = growth.rainflow(np.add(HISTORY, 50), repeated=True).range
    found = grow(crack.Through(1), "tension", LAW, history=np.add(HISTORY, 50), final_size=10)
    assert found.cycles == pytest.approx(paris_life(1e-12, 3, np.mean(ranges**3) ** (1 / 3), 1, 10), rel=1e-5)


def test_a_life_within_one_pass_follows_the_order_of_the_history():
    found = grow(crack.Through(1), "tension", LAW, history=[0, 100] * 500 + [0, 5000, 0], toughness=2000)
    assert (found.cycles, found.reason) == (501, "fracture")


def test_retardation_against_a_plain_loop():
    peaks, law, depth, reach, cycles = [200] + [100] * 199, growth.Walker(1e-11, 3, 0.5), 1, 0, 0
    while depth < 3:
        high = peaks[cycles % 200] * math.sqrt(math.pi * depth)
        reach = max(reach, depth + (high / 450) ** 2 / math.pi)
        reduction = (1 - 60 / high) / 2 * (450 * math.sqrt(math.pi * (reach - depth)) - high)
        depth, cycles = depth + 1e-11 * (high - reduction) ** 3, cycles + 1
    options = {"history": np.ravel([(0, peak) for peak in peaks]), "final_size": 3}
    found = grow(crack.Through(1), "tension", law, retardation=growth.Willenborg(450, threshold=60), **options)
    assert found.cycles == pytest.approx(cycles, rel=1e-3)
    assert found.cycles > 2 * grow(crack.Through(1), "tension", law, **options).cycles


@pytest.mark.parametrize("retardation", [None, growth.Willenborg(500)])
def test_units_are_converted(retardation):
    law = growth.Nasgro(1e-10, 3, 0.5, 0.5, 70, threshold=3, short_crack=1e-4, length_unit="m")
    options = {"history": HISTORY, "toughness": 60, "retardation": retardation}
    metres = grow(crack.Plate(1e-3, 2e-3, 1e-2, 0.2), "tension", law, length_unit="m", **options)
    millimetres = grow(PLATE, "tension", law, length_unit="mm", **options)
    assert (millimetres.cycles, millimetres.half_length) == pytest.approx(
        (metres.cycles, 1e3 * metres.half_length), 1e-4
    )


@settings(max_examples=25)
@given(st.floats(0.11, 1.9), st.floats(2, 5), st.floats(-3, 3))
def test_life_scales_as_paris_says_and_falls_with_the_flaw(aspect, m, exponent):
    def life(size, depth):
        body = crack.Plate(size * depth, size * depth / aspect, size * 10)
        return grow(body, "tension", Paris(1e-15, m), stress_range=50, final_size=7 * size).cycles

    assert life(10**exponent, 1) == pytest.approx(life(1, 1) * 10 ** (exponent * (1 - m / 2)), rel=1e-4)
    assert life(1, 1.05) < life(1, 1)


def test_arrays_broadcast_keep_labels_and_do_not_depend_on_threads():
    bodies = crack.Plate(pd.Series([1, np.nan, 20], list("abc")), 2, 10, invalid="nan")
    found = pickle.loads(pickle.dumps(grow(bodies, "tension", LAW, stress_range=100, final_size=5)))
    assert found.reason.to_dict() == {"a": "final_size", "b": "invalid", "c": "invalid"} and found.depth.count() == 1
    depths, law = np.linspace(0.5, 3, 3000)[:, None], Paris([1e-12, 2e-12, 4e-12], 3)
    one, two = (
        grow(crack.Plate(depths, 2, 10, 99), "tension", law, stress_range=99, toughness=900, threads=n) for n in (1, 2)
    )
    assert one.cycles.shape == (3000, 3) and np.array_equal(one.cycles, two.cycles)
    np.testing.assert_allclose(one.cycles[:, 0], 4 * one.cycles[:, 2], rtol=1e-9)
    assert grow(crack.Edge(np.empty(0)), "tension", LAW, stress_range=1).cycles.shape == (0,)


def test_the_critical_size():
    found = growth.critical_size(
        crack.Through(1), "tension", stress=[100, 200], toughness=30, length_unit="mm", toughness_unit="m"
    )
    assert found == pytest.approx(1e3 * np.array([0.3, 0.15]) ** 2 / math.pi, rel=1e-5)
    depth = growth.critical_size(crack.Plate(5, 4, 10), "bending", stress=300, toughness=500, residual=50)
    body = crack.Plate(depth, 0.8 * depth, 10)
    assert crack.sif(body, lambda y: 350 - 60 * y, phi=[5, 90]).max() == pytest.approx(500, rel=2e-3)
    with pytest.warns(sr.RangeWarning, match="critical size is outside"):
        assert math.isnan(growth.critical_size(crack.Bar(1, 1, 10), "tension", stress=1, toughness=500))


def test_the_fatigue_limit_of_blunt_and_sharp_notches():
    material = {"threshold": 150, "smooth_limit": 400}
    blunt, sharp = sr.NotchedPlate(3000, 2000, 400), sr.HalfPlaneNotch(20, 0.01, 0)
    found = growth.notch_limit(blunt, "tension", **material)
    assert found.kf == pytest.approx(sr.kt(blunt, "tension"), rel=1e-3) and found.depth < 1e-4
    # The slit is an edge crack, and the greatest of sqrt(a / ((a + a0) (a + 20))) is 1 / (sqrt(a0) + sqrt(20)).
    exact = 150 / (1.1215 * math.sqrt(math.pi) * (math.sqrt(growth.el_haddad_length(150, 400)) + math.sqrt(20)))
    assert growth.notch_limit(sharp, "tension", **material).limit == pytest.approx(exact, rel=1e-3)


def test_a_crack_at_a_notch_stops_under_the_limit_and_not_above():
    bar, material = sr.GroovedBar(9, 5, 0.06), {"threshold": 150, "smooth_limit": 233}
    stresses = growth.notch_limit(bar, "tension", **material).limit * np.array([0.2, 0.9, 0.99, 1.01])
    depths = growth.notch_limit(bar, "tension", stress=stresses, **material).depth
    law = Paris(1e-12, 3, threshold=150, short_crack=growth.el_haddad_length(150, 233))
    grown = grow(crack.AtNotch(bar, 1e-4), "tension", law, stress_range=stresses, final_size=1.5)
    assert grown.reason.tolist() == ["arrest"] * 3 + ["final_size"]
    assert depths == pytest.approx([0, *grown.depth[1:3], math.inf], rel=0.03)


def test_pictures():
    found = grow(PLATE, "tension", LAW, stress_range=100, toughness=2000)
    depth, length = (line.get_xydata() for line in found.plot().lines[::2])
    assert (*depth[-1], length[-1, 1]) == pytest.approx((found.cycles, 10, found.half_length), rel=1e-4)
    assert (np.diff(length, axis=0) >= 0).all()
    assert np.nanmax(found.plot_fronts().lines[10].get_xdata()) == pytest.approx(found.half_length, rel=1e-3)
    stopped = grow(crack.Edge([1, 2]), lambda y: 1 - y / 3, Paris(1e-12, 3, threshold=100), stress_range=100)
    assert np.isfinite(stopped.plot().lines[0].get_xydata()).all()
    with pytest.raises(ValueError, match="without its load function"):
        pickle.loads(pickle.dumps(stopped)).plot()


@pytest.mark.parametrize("threads", [1, 2])
def test_ctrl_c_stops_a_long_run(threads, request):
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores the signal
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, inherited))
    threading.Timer(0.3, _thread.interrupt_main).start()
    options = {"history": HISTORY, "final_size": 5, "retardation": growth.Willenborg(400), "threads": threads}
    with pytest.raises(KeyboardInterrupt):
        grow(crack.Edge([1, 1.1]), "tension", Paris(1e-18, 3), **options)  # ten minutes' work


@pytest.mark.parametrize(
    ("law", "options", "message"),
    [
        (LAW, {}, "either stress_range or history"),
        (LAW, {"stress_range": 1, "history": HISTORY}, "either stress_range or history"),
        (LAW, {"stress_range": [1, -1]}, "stress_range .* index 1"),
        (LAW, {"stress_range": 1, "ratio": 1}, "ratio must"),
        (LAW, {"history": HISTORY, "ratio": 0.1}, "a history has its own"),
        (LAW, {"history": [1, 2, 3]}, "no reversal: its stress only rises, from row 1 to row 3"),
        (LAW, {"history": [1, math.inf, 3]}, "row 2"),
        (LAW, {"stress_range": 1, "length_unit": "mm"}, "give the law its unit"),
        (Paris(1e-11, 3, length_unit="m"), {"stress_range": 1}, "the law is in m"),
        (Paris(1e-24, 3), {"history": HISTORY, "retardation": growth.Willenborg(400)}, "single cycles, over the limit"),
    ],
)
def test_bad_input(law, options, message):
    with pytest.raises(ValueError, match=message):
        grow(PLATE, "tension", law, **options)
