import json
import re
from pathlib import Path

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
    assert (done.status, rows[1]["cycles"]) == (0, pytest.approx(axle.cycles))
    assert done.err.count("\n") == 1 and "the true life is longer" in done.err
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


@pytest.mark.parametrize(
    "text", ["0\n100.0\n", "gauge 7\n0\n1e2\n", "time;Stress [MPa]\n0,5;0\n1,5;100\n", "time,stress\n#N/A,0\n1,100\n"]
)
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


def flaw_table(path, depth="depth", stress="stress_range", toughness="toughness", constant="C", cell="1"):
    path.write_text(f"{depth};{stress};{toughness};{constant}\n{cell};100;60;6.9e-12\n", "utf-8")
    return "grow", path, "--body", "edge", "--load", "tension", "--law", "paris", "-m", 3, *CSV


UNITS = ("--length-unit", "mm", "--law-unit", "m")


@pytest.mark.parametrize(
    "headings",
    [
        {"depth": "depth [mm]", "stress": "stress_range (N/mm²)", "toughness": "toughness [MPa√m]"},
        {"toughness": "toughness [MPa sqrt(m)]", "constant": "C [m/cycle]"}, {"toughness": "KIc (MPa·m^0.5)"},
        {"toughness": "toughness_MPa_sqrt_m", "cell": "1 mm"}, {"toughness": "toughness [MN/m^1.5]"},
        {"constant": "C [m/cycle/(MPa√m)^m]"},
    ],
    ids=str,
)  # fmt: skip
def test_units_in_headings_that_agree_with_the_options(command, tmp_path, headings):
    plain = command(*flaw_table(tmp_path / "a.csv"), *UNITS).numbers("cycles")
    done = command(*flaw_table(tmp_path / "b.csv", **headings), *UNITS)
    assert (done.err, done.numbers("cycles")) == ("", plain)


@pytest.mark.parametrize(
    ("headings", "units", "message"),
    [
        ({"depth": "depth [in]"}, UNITS, "depth has its length in in, but the unit given for the sizes has mm"),
        ({"depth": "depth_in"}, UNITS, "length in in"), ({"cell": "0.04 in"}, UNITS, "length in in"),
        ({"depth": "depth [thou]"}, UNITS, "length in thou"),
        ({"depth": "depth [MPa]"}, (), "no known unit of a length"),
        ({"toughness": "toughness [MPa√mm]"}, UNITS, "in mm, but the unit given for the law has m"),
        ({"toughness": "toughness [N/mm^3/2]"}, UNITS, "length in mm"), ({"constant": "C [mm/cycle]"}, UNITS, "in mm"),
        ({"toughness": "toughness (ksi sqrt(in))"}, UNITS, "length in in"),
        ({"toughness": "toughness [J/m2]"}, UNITS, "no known unit of a K"),
        ({"stress": "stress_range [ksi]", "toughness": "toughness [MPa√m]"}, UNITS, "stress in MPa, but .* has ksi"),
        ({"depth": "depth [mm]", "toughness": "toughness [MPa√m]"}, (), "give --length-unit and --law-unit"),
        ({"stress": "stress_range [kN]"}, UNITS, "no known unit of a stress"),
        ({"stress": "stress_range [MPa√m]"}, UNITS, "no known unit of a stress"),
    ],
    ids=str,
)  # fmt: skip
def test_units_that_contradict_are_refused(command, tmp_path, headings, units, message):
    done = command(*flaw_table(tmp_path / "a.csv", **headings), *units)
    assert done.status and re.search(message, done.err) and "fracture" not in done.out


@pytest.mark.parametrize(
    ("option", "text", "message"),
    [
        ("--residual-profile", "y [in],stress\n0,50\n9,0\n", "length in in"),
        ("--residual-profile", "y,stress\nmm,ksi\n0,50\n9,0\n", "has ksi"),
        ("--law-table", "dK [MPa√m],da/dN [mm/cycle]\n1,1e-9\n99,1e-3\n", "length in mm"),
        ("--law-table", "dK,da/dN\nMPa sqrt(mm),m/cycle\n1,1e-9\n99,1e-3\n", "length in mm"),
        ("--history", "stress [ksi]\n0\n20\n", "stress in ksi"), ("--history", "load [kN]\n0\n20\n", "no scale"),
        ("--history", "stress\n0 ksi\n20 ksi\n", "stress in ksi"),
        ("--history", "stress,count\n0,1\n200,1000\n", "'count' counts cycles"),
        ("--history", "No. of cycles;stress\n500;0\n500;200\n", "counts cycles"),
    ],
)  # fmt: skip
def test_side_tables_are_held_to_the_same_units_and_drop_no_counts(command, tmp_path, option, text, message):
    (side := tmp_path / "side.csv").write_text(text, "utf-8")
    done = command(*flaw_table(tmp_path / "a.csv", toughness="toughness [MPa√m]"), *UNITS, option, side)
    assert done.status and message in done.err and "fracture" not in done.out


def test_a_column_of_units_speaks_for_its_own_row(command, tmp_path):
    (path := tmp_path / "flaws.csv").write_text("depth,Units\n1,mm\n1,inch\n1,boiler 2\n")
    options = "--body", "edge", "--load", "tension", "--stress-range", 100, "--final-size", 5, *PARIS, *CSV
    assert command("grow", path, *options).status == 0
    done = command("grow", path, *options, *UNITS)
    assert "row 3: the column Units has its length in in" in done.err and "1 of 3 rows failed" in done.err
    path.write_text("depth,length_unit,law_unit\n1,mm,m\n")
    assert "give --length-unit and --law-unit" in command("grow", path, *options).err
    assert command("grow", path, *options, *UNITS).status == 0


def test_a_cell_may_state_a_unit_of_k(command, tmp_path):
    (path := tmp_path / "flaws.csv").write_text("name,toughness\na,10 MPa√m\nb,10\nc,316 MPa sqrt(mm)\n", "utf-8")
    done = command("grow", path, *EDGE[1:], *PARIS, "--stress-range", 100, *UNITS, *CSV)
    assert done.numbers("cycles")[0] == done.numbers("cycles")[1] > 0
    assert "row 4: toughness is '316 MPa sqrt(mm)', with a unit, but its column is in MPa√m" in done.err


def test_a_history_of_forces_takes_a_scale_and_names_what_it_leaves_out(command, tmp_path):
    (path := tmp_path / "history.csv").write_text("time,load [kN],mean\n0,0,3\n1,20,3\n")
    done = command(*EDGE, *PARIS, "--history", path, "--scale", 5, *CSV)
    assert done.numbers("cycles") == pytest.approx(
        command(*EDGE, *PARIS, "--stress-range", 100, *CSV).numbers("cycles")
    )
    assert "'mean' was not used" in done.err and "time" not in done.err


def test_a_table_of_notched_shapes_is_told_its_option(command, tmp_path):
    (path := tmp_path / "flaws.csv").write_text("shape,load,D,d,r,depth\nshouldered-bar,bending,40,30,1.5,0.5\n")
    assert "flaws.csv: give --at-notch" in command("grow", path, *PARIS, "--stress-range", 100).err


def test_the_choices_of_a_law_a_zone_a_load_and_a_table_of_k(command, tmp_path):
    (history := tmp_path / "history.csv").write_text("0\n300\n" + "0\n150\n" * 50)
    found = command(*EDGE, *PARIS, "--history", history, "--yield-stress", 500, "--zone", "plane-strain", *CSV)
    options = {
        "history": [0, 300] + [0, 150] * 50,
        "retardation": growth.Willenborg(500, alpha=3**0.5),
        "final_size": 5,
    }
    assert found.numbers("cycles") == [growth.grow(crack.Edge(1), "tension", growth.Paris(1e-12, 3), **options).cycles]

    steady = command(*EDGE, *PARIS, "--stress-range", 100, *CSV).numbers("cycles")
    reversed_ = (*EDGE, "--ratio", -1, *CSV)
    assert command(*reversed_, *PARIS, "--stress-range", 100, "--full-range").numbers("cycles") == pytest.approx(steady)
    (rates := tmp_path / "rates.csv").write_text("dK,da/dN,R\n10,1e-9,-1\n1000,1e-3,-1\n")
    found = command(*reversed_, "--law-table", rates, "--convention", "e647", "--stress-range", 200)
    assert found.numbers("cycles") == pytest.approx(steady)

    (table := tmp_path / "k.csv").write_text("depth,K\n1,1.98785\n9,5.96354\n")
    found = command("grow", "--k-table", table, *EDGE[5:], *PARIS, "--stress-range", 100, *CSV)
    assert found.numbers("cycles") == pytest.approx(steady, rel=1e-4)

    bar = "--body", "bar", "--load", "rotating-bending", "--half-length", 1, "--diameter", 20
    found = command("grow", *bar, *EDGE[5:], *PARIS, "--stress-range", 300, *CSV)
    expected = growth.grow(
        crack.Bar(1, 1, 20), "rotating_bending", growth.Paris(1e-12, 3), stress_range=300, final_size=5
    )
    assert found.numbers("cycles") == pytest.approx([expected.cycles])


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [("flaw", "version = 1", "version = true"), ("flaw", "m = 3", "m = true"), ("shaft", "seed = 1", "seed = true")],
)
def test_a_boolean_is_no_number(command, examples, tmp_path, name, old, new):
    (path := tmp_path / "input.toml").write_text((examples / f"{name}.toml").read_text().replace(old, new))
    done = command("grow" if name == "flaw" else "reliability", path)
    assert done.status == 2 and f"{new.split()[0]} cannot be true" in done.err


def test_a_crash_does_not_exit_as_a_check_that_is_not_met(command, monkeypatch):
    monkeypatch.setattr(growth, "grow", lambda *_, **__: {}["missing"])
    done = command(*EDGE, *PARIS, "--stress-range", 100)
    assert done.status == 2 and "unforeseen KeyError" in done.err


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_a_picture_that_cannot_be_written_names_the_cause(command, tmp_path):
    (tmp_path / "size.pdf").symlink_to("/dev/full")
    done = command(*EDGE, *PARIS, "--stress-range", 100, "--plot", tmp_path / "size.pdf")
    assert done.status == 2 and "No space left" in done.err and "Traceback" not in done.err


def test_csv_for_excel_starts_with_a_byte_order_mark(command, tmp_path):
    (path := tmp_path / "flaws.csv").write_text("name,stress_range\nLagerbock Süd,100\n", "utf-8")
    for kind in ("csv", "excel-csv"):
        command(EDGE[0], path, *EDGE[1:], *PARIS, "--format", kind, "-o", tmp_path / f"{kind}.csv")
    assert (tmp_path / "excel-csv.csv").read_bytes() == b"\xef\xbb\xbf" + (tmp_path / "csv.csv").read_bytes()
