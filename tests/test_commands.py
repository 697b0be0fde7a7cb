import json
import sys

import numpy as np
import pytest
import stressraiser as sr

PART = ("--shape", "shouldered-bar", "--load", "bending", "-D", 15, "-d", 10, "-r", 1)
KT = sr.kt(sr.ShoulderedBar(15, 10, 1), "bending")
CSV = ("--format", "csv")


def test_one_part(command):
    assert command("kt", *PART).out.split()[-1] == f"{KT:.4f}"
    compared = json.loads(command("kt", *PART, "--compare", "--gradient", "--format", "json").out)[0]
    assert compared["din743_percent"] == pytest.approx(100 * (1.720 / KT - 1), abs=0.05)
    assert compared["gradient"] == pytest.approx(sr.stress_gradient(sr.ShoulderedBar(15, 10, 1), "bending"))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("kt", *PART[:-2]), "give a table, or else --r"),
        (("kt", *PART[:-1], -1), "r must be finite and not negative"),
        (("kt", *PART, "--nu", "nan"), "nu is not a number"),
        (("kt", *PART, "--format", "xlsx"), "give --output"),
        (("kt", "absent.csv"), "absent.csv: No such file"),
        (("solve", *PART[:-1], 0), "corner.solve"),
        (("corner", *PART), "r must be 0"),
        (("chart", *PART, "-o", "chart.bmp"), ".png, .svg or .pdf"),
        (("crack", "--body", "plate", "--load", "tension", "--depth", 1, "--half-length", 1), "thickness is empty"),
    ],
)
def test_errors(command, arguments, message):
    result = command(*arguments)
    assert result.status == 2 and message in result.err and not result.out


@pytest.mark.parametrize(("name", "count"), [("kishida_specimens.csv", 13), ("takase_parts.csv", 10)])
def test_formula_and_solver_agree_on_the_examples(command, examples, name, count):
    fitted, solved = command("kt", examples / name, "--compare", *CSV), command("solve", examples / name, *CSV)
    assert (fitted.status, solved.status, len(fitted.column("kt"))) == (0, 0, count)
    assert fitted.numbers("kt") == pytest.approx(solved.numbers("kt"), rel=5e-4)
    assert [bool(cell) for cell in fitted.column("noda")] == [angle in ("60", "") for angle in fitted.column("angle")]


def test_options_stand_in_for_columns(command, tmp_path):
    (tmp_path / "radii.csv").write_text("r\n1\n2\n")
    assert command("kt", tmp_path / "radii.csv", *PART[:-2], *CSV).numbers("kt")[0] == pytest.approx(KT)


def test_a_missed_tolerance_keeps_the_value_and_sets_the_status(command):
    result = command("solve", *PART[:3], "torsion", *PART[4:], "--tol", 1e-12, *CSV)
    assert result.status == 1 and "short of --tol" in result.err and result.numbers("kt")[0] > 1


def test_corner(command, examples):
    result = command("corner", examples / "chen_acrylic.csv", "--toughness", *CSV)
    toughness, angle = np.array([result.numbers("toughness"), result.numbers("angle")])
    assert toughness[angle == 60].mean() / 0.9686 == pytest.approx(40.2, rel=0.015)  # Chen's table 6
    one = command(
        "corner", "--shape", "grooved-bar", "--load", "torsion", "-D", 3, "-d", 2, "--tilt", 10, "--stress", 5, *CSV
    )
    assert one.numbers("K3") == pytest.approx(
        [sr.corner.solve(sr.GroovedBar(3, 2, 0), "torsion", tilt=10, stress=5).K3]
    )


def test_crack(command, examples):
    solver, formula = (
        command("crack", examples / "cracks.csv", "--method", method, *CSV) for method in ("solver", "formula")
    )
    assert (solver.status, solver.err, formula.err) == (0, "", "")
    assert solver.numbers("K") == pytest.approx(formula.numbers("K"), rel=0.04)


def test_cracks_at_notches_and_in_strips(command, tmp_path):
    path = tmp_path / "cracks.csv"
    path.write_text(
        "shape,load,D,d,r,notch depth,length,depth,half_length\n"
        "grooved-bar,torsion,15,10,1,,,0.3,\nundercut,bending,40,30,0.8,0.3,2.5,0.2,0.3\ngrooved-bar,tension,15,10,1,,,6,\n"
    )
    cracks = (
        sr.crack.AtNotch(sr.GroovedBar(15, 10, 1), 0.3),
        sr.crack.AtNotch(sr.Undercut(40, 30, 0.8, 0.3, 2.5), 0.2, 0.3),
    )
    expected = list(map(sr.crack.sif, cracks, ("torsion", "bending")))
    for method in ("solver", "fitted"):
        done = command("crack", path, "--at-notch", "--method", method, *CSV)
        assert done.numbers("K")[:2] == pytest.approx(expected, rel=0.01)
        assert done.status == 1 and "row 4: depth must be less than the ligament" in done.err
    done = command("crack", "--body", "edge", "--load", "tension", "--depth", 1, "--width", 2)
    assert "5.006" in done.out and "31.6 times" in done.err


def test_a_stress_profile(command, tmp_path):
    path, plate = tmp_path / "peened.csv", ["crack", "--body", "plate", "--half-length", 2, "--thickness", 8, *CSV]
    path.write_text("depth,stress\n0,-400\n1,-200\n1.5,-100\n")
    expected = sr.crack.sif(sr.crack.Plate(1, 2, 8), lambda y: 200 * y - 400)
    for method in ("solver", "fitted"):
        done = command(*plate, "--depth", 1, "--stress-profile", path, "--method", method)
        assert done.numbers("K") == pytest.approx([expected], rel=5e-3)
    assert "covers y from 0 to 1.5" in command(*plate, "--depth", 2, "--stress-profile", path).err
    path.write_text("depth,stress\n0,-400\n1,high\n")
    assert "row 3" in command(*plate, "--depth", 1, "--stress-profile", path).err


def test_staircase(command, examples, tmp_path):
    assert command("staircase", examples / "staircase.csv", *CSV).numbers("mean") == pytest.approx([10.83], abs=0.005)
    path = tmp_path / "test.csv"
    path.write_text("stress,runout\n16,0\n15.5,1\n16,failure\n15.5,TRUE\n")
    assert command("staircase", path, *CSV).numbers("mean") == [15.75]
    path.write_text("amplitude,failed\n16,1\n15.5,0\n16,?\n15.5,0\n")
    assert "outcome '?' in row 4" in command("staircase", path).err


def test_reliability(command, examples):
    plain, weighted = (
        command("reliability", examples / "shaft.toml", "--method", method, *CSV)
        for method in ("monte-carlo", "importance")
    )
    assert plain.numbers("low") < weighted.numbers("pf") < plain.numbers("high")
    assert weighted.numbers("importance_amplitude")[0] > 0.5


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("version = 1", "version = 2", "reads version 1"),
        ("length = 0.15", "lenght = 0.15", "unknown key 'lenght'"),
        ("std = 20", "std = -20", "[variables] strength: std"),
        ("std = 20", 'std = "20"', "[variables] strength: std"),
        ('"uniform"', '"triangle"', "unknown distribution of r"),
        ("seed = 1", "seed = 1.5", "[analysis] seed"),
        ("[part]", "[part", "line 5"),
        ("seed = 1", 'seed = 1\n[[correlation]]\nbetween = ["D", "x"]\nvalue = 0.5', "two different random"),
    ],
)
def test_bad_descriptions(command, examples, tmp_path, old, new, message):
    (tmp_path / "bad.toml").write_text((examples / "shaft.toml").read_text().replace(old, new))
    result = command("reliability", tmp_path / "bad.toml")
    assert result.status == 2 and message in result.err


@pytest.mark.parametrize("family", ["lognormal", "gumbel", "normal"])
def test_distributions_have_the_mean_and_deviation_asked_for(family):
    from stressraiser._cli.description import _variable

    distribution = _variable("r", {"distribution": family, "mean": 3, "std": 0.7})
    assert (distribution.mean(), distribution.std()) == pytest.approx((3, 0.7))


def test_every_picture(command, examples, tmp_path):
    for i, arguments in enumerate(
        [
            ("chart", *PART, "-o"),
            ("solve", *PART, "--plot"),
            ("crack", "--body", "embedded", "--load", "tension", "--depth", 1, "--half-length", 2, "--plot"),
            ("staircase", examples / "staircase.csv", "--plot"),
            ("reliability", examples / "shaft.toml", "--plot"),
        ]
    ):
        assert command(*arguments, tmp_path / f"{i}.png").status == 0
        assert (tmp_path / f"{i}.png").stat().st_size > 10_000


def test_a_missing_extra_gives_the_command_that_installs_it(command, monkeypatch, tmp_path):
    for module in ("matplotlib.figure", "openpyxl", "ngsolve"):
        monkeypatch.setitem(sys.modules, module, None)
    assert 'pip install ".[plot]"' in command("chart", *PART, "-o", tmp_path / "a.png").err
    assert 'pip install ".[xlsx]"' in command("kt", *PART, "-o", tmp_path / "a.xlsx").err
    with pytest.raises(ImportError, match=r"\[fem\]"):
        sr.fem.solve(sr.GroovedBar(3, 2, 1), "tension")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("mean = 40", "mean = 20", "d must be less than D, but is 30. Are D and d swapped?"),
        ('amplitude_is = "load"', "", 'If the amplitude is a moment, set amplitude_is = "load"'),
        ("seed = 1", "confidence = 95", "for 95 % write 0.95"),
    ],
)
def test_slips_in_a_description_are_named(command, examples, tmp_path, old, new, message):
    (tmp_path / "bad.toml").write_text((examples / "shaft.toml").read_text().replace(old, new))
    result = command("reliability", tmp_path / "bad.toml")
    assert result.status == 2 and message in result.err


def test_a_description_of_any_named_shape(command, examples, tmp_path):
    text = (examples / "shaft.toml").read_text().replace("shouldered-bar", "shouldered-tube")
    (tmp_path / "tube.toml").write_text(text)
    assert "[variables] lacks bore" in command("reliability", tmp_path / "tube.toml").err
    (tmp_path / "tube.toml").write_text(text.replace("[variables]", "[variables]\nbore = 0.01"))
    tube, bar = (
        command("reliability", path, *CSV).numbers("pf") for path in (tmp_path / "tube.toml", examples / "shaft.toml")
    )
    assert tube == pytest.approx(bar, rel=0.02)


def test_a_table_of_old_and_new_shapes(command, examples):
    fitted, solved = (
        command("kt", examples / "parts.csv", "--compare", *CSV),
        command("solve", examples / "parts.csv", *CSV),
    )
    assert (fitted.status, solved.status, solved.err) == (0, 0, "") and len(set(fitted.column("shape"))) >= 7
    assert fitted.numbers("kt") == pytest.approx(solved.numbers("kt"), rel=5e-4)


def test_a_shape_that_cannot_be_solved_fails_alone(command, tmp_path):
    (tmp_path / "in.csv").write_text("hole\n1\n1e-12\n1\n")
    result = command("kt", tmp_path / "in.csv", "--shape", "holed-plate", "--load", "tension", "--width", 2, *CSV)
    assert "row 3: the sizes of HoledPlate" in result.err
    assert result.numbers("kt") == pytest.approx([2.174, np.nan, 2.174], abs=1e-3, nan_ok=True)
