"""Lives against a plain integration in fine steps, and against the same input negated or mirrored."""

import math
import pickle

import numpy as np
import pytest
import stressraiser as sr
from scipy.integrate import cumulative_trapezoid, quad, simpson
from stressraiser import crack, growth
from stressraiser.growth import Paris, grow

STEEL = Paris(6.9e-12, 3, threshold=3, length_unit="m")
SHAFT = sr.ShoulderedBar(40, 30, 1.5)
RING = crack.AtNotch(sr.GroovedBar(15, 10, 1), 0.5)
ROOT_OF_MM = math.sqrt(1e-3)


def stepped(make, law, first, last, stress_range, ratio, residual, toughness, extra=()):
    """The reason, the size and the cycles, from `sif` at 4,000 sizes and at the `extra` ones."""
    sizes = np.union1d(np.geomspace(first, last, 4000), extra)
    phi = np.array([[90.0], [270.0]]) if make is crack.Through else np.array([[90.0]])
    unit, steady = (crack.sif(make(sizes, 200), load, phi=phi) for load in ("tension", residual))
    high = unit * stress_range / (1 - ratio) + steady
    ratios = 1 - unit * stress_range / np.maximum(high, 1e-9)
    rates = np.where(high > 0, law.rate(unit * stress_range, ratios), 0).max(axis=0)
    ends = {"fracture": high.max(axis=0) >= toughness, "arrest": rates == 0, "final_size": sizes == sizes[-1]}
    reason = min((name for name in ends if ends[name].any()), key=lambda name: ends[name].argmax())
    end = ends[reason].argmax()
    cycles = (
        math.inf if reason == "arrest" else cumulative_trapezoid(1 / rates[: end + 1], sizes[: end + 1], initial=0)[-1]
    )
    return reason, sizes[end], cycles


@pytest.mark.parametrize("seed", [*range(40), 116, 462])  # the last two pass just under the toughness
def test_a_random_peak_or_dip_of_residual_stress_against_fine_steps(seed):
    """The toughness or the threshold is set just inside the peak or the dip of K, where it is easiest to step over."""
    random = np.random.default_rng(seed)
    make = crack.Through if seed % 5 == 0 else crack.Edge
    place, is_band, is_dip = random.uniform(1.5, 7), seed % 4 < 2, seed % 2 == 1
    width, ratio = place * 10 ** random.uniform(-2.3, -0.5), random.uniform(0, 0.3)
    height = random.uniform(0.6, 0.9) * 50 * math.sqrt(place / width) * (-0.8 if is_dip else 4)

    def residual(y):
        offset = (np.abs(y) if is_dip else y) - place
        return height * (np.abs(offset) < width if is_band else np.exp(-((offset / width) ** 2)))

    sizes = np.append(np.linspace(place - width, place + 2 * width, 200), place + width)
    unit, steady = (crack.sif(make(sizes, 200), load) for load in ("tension", residual))
    peaks, margin = unit * 50 / (1 - ratio) + steady, random.choice([-0.003, 0.003, 0.03])
    first = 0.65 * place if is_dip else 0.5
    threshold, toughness = (
        (max(peaks.min(), 10) * (1 + margin), math.inf) if is_dip else (20, peaks.max() * (1 - margin))
    )
    law = growth.Walker(1e-12, 3, random.choice([0.5, 1]), threshold=threshold, full_range=False)
    reason, size, cycles = stepped(
        make, law, first, 10, 50, ratio, residual, toughness, sizes[(sizes > first) & (sizes < 10)]
    )
    options = {"stress_range": 50, "ratio": ratio, "residual": residual, "toughness": toughness, "final_size": 10}
    found = grow(make(first, 200), "tension", law, **options)
    assert (found.reason, min(found.depth, found.half_length)) == (reason, pytest.approx(size, rel=1.5e-3))
    assert found.cycles == pytest.approx(cycles, rel=3e-3)


@pytest.mark.parametrize("cycle_by_cycle", [False, True])
def test_a_fracture_under_a_peak_of_residual_stress_is_not_stepped_over(cycle_by_cycle):
    found = grow(
        crack.Edge(0.5, 200), "tension", Paris(6.9e-12, 3, length_unit="m"), stress_range=50, toughness=45.3,
        residual=lambda y: 400 * np.exp(-(((y - 5) / 2.5) ** 2)), final_size=10, length_unit="mm",
        cycle_by_cycle=cycle_by_cycle,
    )  # fmt: skip
    assert (found.reason, found.depth) == ("fracture", pytest.approx(5.776, abs=5e-3))


def test_an_ellipse_breaks_at_a_peak_that_it_only_grazes():
    def residual(y):
        return 600 * np.exp(-(((y - 2) / 3.5) ** 2))

    depths = np.linspace(1, 6, 500)
    peaks = crack.sif(crack.Embedded(depths, depths), residual).max()
    found = growth.critical_size(crack.Embedded(1, 1), "tension", stress=0, residual=residual, toughness=0.999 * peaks)
    assert crack.sif(crack.Embedded(found, found), residual) == pytest.approx(0.999 * peaks, rel=1e-5) and found < 5


@pytest.mark.parametrize("low", [0.02, 0.5, 1.02, 1.7, 1.955, 1.98])
@pytest.mark.parametrize("width", [0.04, 0.002])
def test_a_narrow_band_of_stress_against_the_weight_functions(low, width):
    def band(y):
        return 800.0 * ((y > low) & (y < low + width))

    def integral(weight):
        return 800 * quad(lambda t: weight(math.sin(t)), math.asin(low / 2), math.asin(min((low + width) / 2, 1)))[0]

    exact = math.sqrt(2 / math.pi) * integral(lambda s: 1 + s)
    assert crack.sif(crack.Through(2), band) == pytest.approx(exact, rel=2e-3)
    assert crack.solve(crack.Through(2), band).deepest == pytest.approx(exact, rel=2e-3)
    edge = crack.sif(crack.Edge(2), band)
    tada = 2 * math.sqrt(2 / math.pi) * integral(lambda s: 1.3 - 0.3 * s**1.25)
    assert edge == pytest.approx(tada, rel=0.015)  # Tada's fit of the weight function
    assert crack.solve(crack.Edge(2), band).deepest == pytest.approx(edge, rel=5e-3)
    assert crack.sif(crack.Edge([1e-3, 2, 50]), band)[1] == pytest.approx(edge, rel=1e-12)


@pytest.mark.parametrize("degree", range(2, 11))
def test_a_through_crack_feels_no_later_polynomial_of_chebyshev(degree):
    def stress(y):
        return 1 + np.polynomial.Chebyshev.basis(degree)(y)

    found = crack.sif(crack.Through(1), stress), crack.solve(crack.Through(1), stress).deepest
    assert found == pytest.approx([math.sqrt(math.pi)] * 2, rel=3e-4)


def test_a_narrow_band_on_an_ellipse_is_not_missed():
    def band(y):
        return 800.0 * ((y > 1.02) & (y < 1.06))

    with pytest.warns(sr.RangeWarning, match="too sharply"):
        assert 20 < crack.sif(crack.Plate(2, 20, math.inf), band) < 40
    with pytest.warns(sr.ConvergenceWarning, match="too rough"):
        assert not crack.solve(crack.Embedded(2, 2), lambda y: 1.0 * (y > 1.999)).converged
    with pytest.warns(sr.ConvergenceWarning, match="too rough"):
        crack.solve(crack.Embedded(2, 2), lambda x, y: 1 + 50.0 * ((x > 0.5) & (x < 0.52)))


def test_a_function_may_end_at_the_tip_and_noise_is_owned_to():
    def measured(y):
        if y.max() > 3:
            raise IndexError
        return 100.0 * (y > 1)

    assert crack.sif(crack.Through(3), measured) == pytest.approx(
        crack.sif(crack.Through(3), lambda y: 100.0 * (y > 1))
    )
    with pytest.warns(sr.RangeWarning, match="too many places"):
        crack.sif(crack.Edge(2), lambda y: np.sign(np.sin(2000 * y)))


@pytest.mark.parametrize("shape", [RING.shape, pytest.param(SHAFT, marks=pytest.mark.slow)], ids=str)
def test_a_ring_crack_breaks_under_either_sign(shape):
    options = {"toughness": 40, "length_unit": "mm"}
    up, down = (grow(crack.AtNotch(shape, 0.5), "bending", STEEL, history=[0, peak], **options) for peak in (240, -240))
    assert (down.reason, down.cycles) == ("fracture", pytest.approx(up.cycles, rel=1e-9))
    depths = np.geomspace(0.5, up.depth, 9)
    k = 240 * ROOT_OF_MM * crack.sif(crack.AtNotch(shape, depths), "bending")
    assert (up.cycles, k[-1]) == pytest.approx((simpson(1e-3 * depths / STEEL.rate(k), x=np.log(depths)), 40), rel=2e-3)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("body", "load"),
    [
        (crack.AtNotch(sr.NotchedPlate(40, 30, 2), 0.5), "bending"),
        (RING, "torsion"),
        (crack.Through(2, 20), "bending"), (crack.Embedded(2, 4), "bending"),
        (crack.BarEmbedded(2, 3, 10, 0), "bending"),
    ],
    ids=str,
)  # fmt: skip
def test_a_crack_on_both_sides_has_the_same_life_under_a_negated_history(body, load, seed):
    random = np.random.default_rng(seed)
    history, law = random.normal(random.uniform(-200, 200), 200, 30), growth.Walker(1e-11, 3, 0.6, threshold=5)
    options = [{}, {"retardation": growth.Willenborg(900)}, {"cycle_by_cycle": True}][seed] | {"final_size": 2.4}
    one, other = (grow(body, load, law, history=sign * history, **options) for sign in (1, -1))
    tol = 5e-3 if isinstance(body, crack.BarEmbedded) else 1e-6  # whose table gives each side on its own
    assert (one.reason, one.cycles) == ("final_size", pytest.approx(other.cycles, rel=tol))


@pytest.mark.parametrize("seed", range(6))
def test_a_function_may_be_negated_with_its_history_or_mirrored(seed):
    random = np.random.default_rng(seed)
    history, slope, place = random.normal(80, 150, 20), random.uniform(-0.1, 0.1), random.uniform(-3, 3)
    options = {"final_size": 4, "retardation": growth.Willenborg(700) if seed % 2 else None}

    def life(body, sign, side):
        return grow(
            body, lambda y: sign * (1 + side * slope * y), growth.Walker(1e-11, 3, 0.6), history=sign * history,
            residual=lambda y: 60 * np.exp(-((side * y - place) ** 2)), **options,
        ).cycles  # fmt: skip

    through = life(crack.Through(1, 50), 1, 1)
    assert [life(crack.Through(1, 50), *flips) for flips in ((-1, 1), (1, -1))] == pytest.approx([through] * 2, 1e-4)
    assert life(crack.Edge(1, 50), -1, 1) == pytest.approx(life(crack.Edge(1, 50), 1, 1), rel=1e-4)


def test_a_crack_on_one_side_stays_shut_and_one_through_a_plate_opens_at_either_face():
    law = Paris(1e-12, 3)
    assert grow(crack.AtNotch(sr.EdgeNotchedPlate(10, 9, 1), 0.5), "bending", law, history=[0, -99]).reason == "arrest"
    options = {"history": [-300, 100], "toughness": 2500}
    plate = crack.Plate(9.9, 12, 10, 400)
    with pytest.warns(sr.RangeWarning, match="stated range"):
        whole, before = (grow(plate, "bending", law, final_size=last, **options) for last in (None, 10))
    after = grow(crack.Through(before.half_length, 400), "tension", law, stress_range=150, toughness=2500)
    assert whole.cycles - before.cycles == pytest.approx(after.cycles, rel=1e-4)


def test_rotating_bending_of_a_ring_is_reversed_bending():
    ring, options = RING, {"toughness": 40, "length_unit": "mm"}
    expected = grow(ring, "bending", STEEL, history=[0, 240], **options).cycles
    assert grow(ring, "rotating_bending", STEEL, stress_range=480, **options).cycles == pytest.approx(expected)
    assert grow(ring, "rotating_bending", STEEL, history=[240, -240, 240], **options).cycles == pytest.approx(expected)
    with pytest.raises(ValueError, match="ratio of -1"):
        grow(ring, "rotating_bending", STEEL, stress_range=480, ratio=0.1, **options)
    with pytest.raises(ValueError, match="round part"):
        grow(crack.Plate(1, 2, 10), "rotating_bending", STEEL, stress_range=480, **options)


def test_rotating_bending_works_the_ends_of_a_front_as_the_solver_says():
    body = crack.Bar(6, 12, 20)
    upright, sideways = crack.solve(body, ["bending", lambda x, y: x / 10], tol=0.02)
    phi = upright.phi_range[0] + (90 - upright.phi_range[0]) / 18
    found = growth.critical_size(
        body, "rotating_bending", stress=1, toughness=np.hypot(upright.K(phi), sideways.K(phi))
    )
    assert found == pytest.approx(body.depth, rel=0.02)


def test_a_table_of_k_grows_as_the_crack_that_it_came_from():
    depths, law, options = np.linspace(0, 12, 25), Paris(1e-12, 3), {"stress_range": 100, "toughness": 1500}
    k = np.append(0, crack.sif(crack.Edge(depths[1:], 20), "tension"))
    table = pickle.loads(pickle.dumps(crack.Tabulated([1, 2], depths, k)))
    assert table == crack.Tabulated([1, 2], depths, k) != crack.Tabulated([1, 2], depths, 2 * k)
    found, expected = grow(table, "table", law, **options), grow(crack.Edge([1, 2], 20), "tension", law, **options)
    assert (found.cycles, found.depth) == (pytest.approx(expected.cycles, 1e-3), pytest.approx(expected.depth, 1e-3))
    assert growth.critical_size(table, "table", stress=100, toughness=1500) == pytest.approx(found.depth, rel=1e-4)
    k[7] = 16  # one row alone breaks the part
    assert grow(crack.Tabulated(1, depths, k), "table", law, **options).depth == pytest.approx(3.4, abs=0.1)
    with pytest.warns(sr.RangeWarning, match="true life is longer"):
        assert grow(table, "table", law, stress_range=100).depth.tolist() == [12, 12]
    with pytest.warns(sr.RangeWarning, match="starts at a depth of 0.5"):
        crack.sif(crack.Tabulated(0.1, depths, k), "table")
    with pytest.raises(ValueError, match="no residual stress"):
        grow(table, "table", law, stress_range=100, residual=50)
    with pytest.raises(ValueError, match=r"depths must rise .* index 2"):
        crack.Tabulated(1, [1, 2, 2], [1, 2, 3])


def test_size_against_cycles_as_arrays():
    curve = grow(
        crack.Through([[1.0], [2.0]]), "tension", Paris(1e-12, 3), stress_range=[99, 120, 150], final_size=9
    ).curve()
    assert curve.cycles.shape[:2] == (2, 3) and np.isinf(curve.depth).all()
    exact = 2 * (2**-0.5 - curve.half_length[1, 2] ** -0.5) / (1e-12 * (150 * math.sqrt(math.pi)) ** 3)
    assert curve.cycles[1, 2] == pytest.approx(exact, rel=1e-5, abs=1e-6) and curve.half_length[1, 2, -1] == 9
    life = grow(crack.Plate(1, 2, 10, 200), "tension", Paris(1e-12, 3), stress_range=100, toughness=2000)
    assert [values[-1] for values in life.curve()] == pytest.approx([life.cycles, 10, life.half_length], rel=1e-4)


def test_the_fronts_in_a_tube_are_drawn_with_its_bore():
    flaw = crack.AtNotch(sr.GroovedTube(40, 30, 2, 20), 0.5, 1)
    lines = grow(flaw, "tension", Paris(1e-12, 3), stress_range=100, final_size=2).plot_fronts().lines
    assert [line.get_ydata().min() for line in lines[-2:]] == pytest.approx([0, 5], abs=1e-3)


@pytest.mark.parametrize("cycle_by_cycle", [False, True])
def test_a_turn_without_load_is_a_cycle_too(cycle_by_cycle):
    options = {"final_size": 1.5, "length_unit": "mm", "cycle_by_cycle": cycle_by_cycle}
    loaded = grow(crack.Bar(1, 1, 20), "rotating_bending", STEEL, stress_range=400, **options)
    idling = grow(crack.Bar(1, 1, 20), "rotating_bending", STEEL, history=[200, 0, 0, 0], **options)
    assert idling.cycles == pytest.approx(4 * loaded.cycles, rel=1e-4)


def test_a_stress_may_be_a_function_of_one_number():
    def life(residual):
        law = growth.Walker(1e-12, 3, 0.5)
        return grow(crack.Edge(1, 50), "tension", law, stress_range=200, residual=residual, final_size=6).cycles

    assert life(lambda y: 100 if y < 3 else 0) == pytest.approx(life(lambda y: 100.0 * (y < 3)), rel=1e-9)
    one, many = crack.solve(crack.Embedded(1, 2), [lambda x, y: math.exp(x + y), lambda x, y: np.exp(x + y)])
    assert one.deepest == pytest.approx(many.deepest, rel=1e-9)
    with pytest.raises(ValueError, match="could not convert"):
        life(lambda y: float("a slip"))
