import json

import pytest
import stressraiser as sr
from stressraiser import crack, growth

CSV = ("--format", "csv")
EDGE = ("grow", "--body", "edge", "--load", "tension", "--depth", 1, "--final-size", 5)
PARIS = ("--law", "paris", "-C", 1e-12, "-m", 3)


def test_a_table_of_cracks(command, examples):
    done = command("grow", examples / "flaws.csv", "--length-unit", "mm", "--law-unit", "m", "--format", "json")
    rows, law = json.loads(done.out), growth.Paris(6.9e-12, 3, threshold=3, length_unit="m")
    axle = growth.grow(crack.Bar(0.5, 0.5, 40), "bending", law, stress_range=300, toughness=30, length_unit="mm")
    assert (done.status, done.err, rows[1]["cycles"]) == (0, "", pytest.approx(axle.cycles))
    assert [row["reason"] for row in rows] == ["fracture", "fracture", "range", "arrest"]


def test_bad_rows_are_set_aside_and_c_is_not_the_constant(command, tmp_path):
    path = tmp_path / "flaws.csv"
    path.write_text(
        "a,c,t,C,range\n1,2,10,1e-12,100\n11,2,10,1e-12,100\n1,2,10,-1,100\n1,2,10,2e-12,100\n1,2,10,1,-5\n"
    )
    done = command(
        "grow", path, "--body", "plate", "--load", "tension", "--law", "paris", "-m", 3, "--final-size", 5, *CSV
    )
    life = growth.grow(crack.Plate(1, 2, 10), "tension", growth.Paris(1e-12, 3), stress_range=100, final_size=5).cycles
    assert done.numbers("cycles")[::3] == pytest.approx([life, life / 2]) and done.status == 1
    assert all(text in done.err for text in ("row 3: depth must", "row 4: C must", "row 6: stress_range must"))


def test_a_description_with_its_history_and_pictures(command, examples, tmp_path):
    pictures = "--plot", tmp_path / "size.svg", "--plot-fronts", tmp_path / "fronts.png"
    done = command("grow", examples / "flaw.toml", "--final-size", 1, *pictures, *CSV)
    expected = growth.grow(
        crack.AtNotch(sr.ShoulderedBar(40, 30, 1.5), 0.5, 0.5),
        "bending",
        growth.Walker(6.9e-12, 3, 0.7, threshold=4, length_unit="m"),
        history=list(map(float, (examples / "history.csv").read_text().split()[1:])),
        retardation=growth.Willenborg(600),
        final_size=1,
        length_unit="mm",
    )
    assert done.numbers("cycles") == [expected.cycles] and (tmp_path / "fronts.png").stat().st_size > 9999
    assert "cycles" in (tmp_path / "size.svg").read_text()


@pytest.mark.parametrize("text", ["0\n100.0\n", "gauge 7\n0\n1e2\n", "time;Stress [MPa]\n0,5;0\n1,5;100\n"])
def test_histories_with_any_heading_or_none(command, tmp_path, text):
    (path := tmp_path / "history.txt").write_text(text)
    steady = command(*EDGE, *PARIS, "--stress-range", 100, *CSV).numbers("cycles")
    assert command(*EDGE, *PARIS, "--history", path, *CSV).numbers("cycles") == pytest.approx(steady)


def test_a_gap_in_a_history_is_reported(command, tmp_path):
    (path := tmp_path / "history.csv").write_text("stress\n0\n\n100\n")
    assert "row 3: no stress" in command(*EDGE, *PARIS, "--history", path).err


def test_a_table_of_rates(command, tmp_path):
    (path := tmp_path / "rates.csv").write_text("dK,da/dN\n10,1e-9\n1000,1e-3\n")
    found, paris = (command(*EDGE, *law, "--stress-range", 100, *CSV) for law in (("--law-table", path), PARIS))
    assert found.numbers("cycles") == pytest.approx(paris.numbers("cycles"))
    path.write_text("dK,da/dN\n10,1e-9\n1000,1e-3\n2000,1e-4\n")
    assert "row 4: rates must rise" in command(*EDGE, "--law-table", path, "--stress-range", 100).err


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("stress\n0\nNaN\n5\n1\n", "row 3"), ("0\n5\n1\noverload\n", "row 4"), ("nan\n5\n1\n", "row 1"),
        ("stress\n1\n2\n3\n", "no reversal from row 2 to row 4"), ("0,5\n1,50\n2,7\n", "found no header"),
        ("stress\n0\n#DIV/0!\n5\n1\n", "row 3"),
    ],
)  # fmt: skip
def test_bad_histories(command, tmp_path, text, message):
    (path := tmp_path / "history.csv").write_text(text)
    done = command(*EDGE, *PARIS, "--history", path, "-o", tmp_path / "out.csv")
    assert done.status == 2 and message in done.err and not (tmp_path / "out.csv").exists()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("version = 1", "version = 2", "reads version 1"), ("gamma = 0.7", "gama = 0.7", "unknown key 'gama'"),
        ("r = 1.5", 'r = "1.5"', "r must be a number"), ('length_unit = "mm"', "", "both the sizes and the law"),
        ("history.csv", "missing.csv", "missing.csv"),
    ],
)  # fmt: skip
def test_bad_descriptions(command, examples, tmp_path, old, new, message):
    (path := tmp_path / "flaw.toml").write_text((examples / "flaw.toml").read_text().replace(old, new))
    done = command("grow", path)
    assert done.status == 2 and message in done.err
