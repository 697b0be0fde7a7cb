"""Cells and headings as people write them, and defaults that must not quietly replace them."""

import json
import zipfile
from fractions import Fraction

import numpy as np
import openpyxl
import pytest
import stressraiser as sr
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

V_GROOVE = sr.kt(sr.GroovedBar(40, 30, 1.5, 120), "bending")
PLATE_CRACK = sr.crack.sif(sr.crack.Plate(2, 4, 10, 80), "tension", stress=100)
HEADER = "shape,load,D,d,r,angle\n"


@pytest.fixture
def run(command, tmp_path):
    def on(name, content, *options):
        (tmp_path / "in.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
        return command(name, tmp_path / "in.csv", *options, *["--format", "csv"] * ("--format" not in options))

    return on


def test_the_issues_groove():
    assert pytest.approx(2.526, abs=1e-3) == V_GROOVE


@pytest.mark.parametrize(
    "header",
    [
        "depth,half_length,thickness,width,Nominal stress [MPa]",
        "depth,half_length,thickness,plate width,sigma",
        "a,c,t,W,σ (MPa)",
        "Crack depth a [mm],Half length c [mm],Plate thickness t [mm],Width W [mm],Applied stress",
    ],
)
def test_headings_of_a_crack(run, header):
    result = run("crack", f"body,load,{header}\nplate,tension,2,4,10,80,100\n", "--method", "formula")
    assert result.status == 0 and result.numbers("K") == pytest.approx([PLATE_CRACK])


def test_no_default_replaces_a_stress_without_a_word(run):
    rows = "plate,tension,2,4,10,80,100\nplate,tension,2,4,10,80,\n"
    result = run("crack", "body,load,depth,half_length,thickness,width,stress\n" + rows, "--method", "formula")
    assert result.status == 1 and "row 3: stress is empty" in result.err and np.isnan(result.numbers("K")[1])
    result = run("crack", "body,load,depth,half_length,thickness,breadth,Spannung\n" + rows, "--method", "formula")
    assert "'breadth', 'Spannung' were not used" in result.err and "width = inf, stress = 1, phi = 90" in result.err
    assert "stress = 1" in run("corner", "shape,load,D,d\ngrooved-bar,torsion,3,2\n").err


def test_unused_columns_and_defaults_are_named_where_they_could_matter(run):
    assert (
        "'Winkel' was not used, and these defaults were: angle = 60"
        in run("kt", "shape,load,D,d,r,Winkel\ngrooved-bar,torsion,40,30,1.5,120°\n").err
    )
    assert "defaults" not in run("kt", "shape,load,D,d,r,mass\nshouldered-bar,torsion,40,30,1.5,12\n").err
    result = run(
        "kt",
        HEADER
        + "grooved-bar,bending,40,30,1.5,120\ngrooved-bar,bending,40,30,1.5,\nshouldered-bar,bending,40,30,1.5,45\n",
    )
    assert "row 3: angle is empty, so it is taken as 60" in result.err and "row 4: angle is not used" in result.err


def test_a_bore_beside_a_solid_shape(run):
    rows = [
        "shouldered-bar,torsion,40,30,2,20",
        "shouldered-bar,torsion,40,30,2,0",
        "shouldered-tube,torsion,40,30,2,20",
    ]
    result = run("kt", "\n".join(["shape,load,D,d,r,bore", *rows]))
    assert result.status == 1 and "row 2: shouldered-bar has no bore" in result.err
    expected = [
        np.nan,
        sr.kt(sr.ShoulderedBar(40, 30, 2), "torsion"),
        sr.kt(sr.ShoulderedTube(40, 30, 2, 20), "torsion"),
    ]
    assert result.numbers("kt") == pytest.approx(expected, nan_ok=True)


def test_a_users_own_column_may_share_its_name_with_a_size(run):
    result = run("kt", "shape,load,D [mm],d,r,angle,length [m],width\ngrooved-bar,bending,40,30,1.5,120,2,wide\n")
    assert (
        result.status == 0 and result.numbers("kt") == pytest.approx([V_GROOVE]) and "length is not used" in result.err
    )


HEADINGS = [
    ["D", "ØD", "Major diameter D", "Ø D [mm]", "Major dia. (D)", "D (major diameter)", "Shaft diameter D (mm)"],
    ["d", "⌀d", "Minor diameter d", "d [mm]", "Root diameter, d"],
    ["r", "R", "Fillet radius r", "Radius r (mm)", "Notch radius ρ"],
    ["angle", "V angle", "Included angle [°]", "Opening angle θ"],
]


def spellings(value, signs, units):
    whole, rest = divmod(Fraction(value), 1)
    numbers = [f"{value:g}", f"{value:.4f}", f"{value:e}", f"+{value:g}", f"{value:g}".removeprefix("0")]
    numbers += [f"{whole}{gap}{rest}" for gap in " -"] if whole and rest else [f"{rest}"] * bool(rest)
    cells = st.tuples(*map(st.sampled_from, (signs, numbers, units))).map("".join)
    return st.tuples(st.sampled_from(["{}", " {} ", '"{}"', ' "{}"']), cells).map(lambda pair: pair[0].format(pair[1]))


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=200)
@given(st.data())
def test_any_mixture_of_spellings_gives_the_clean_files_result(run, data):
    def pick(*choices):
        return data.draw(st.sampled_from(choices))

    delimiter, lines, expected = pick(",", ";", "\t"), [], []
    for _ in range(pick(1, 2, 3)):
        D, d, r, angle = pick(40.0, 37.5), pick(30.0, 22.25), pick(1.5, 0.0625, 2.0), pick(120.0, 22.5, None)
        cells = [data.draw(spellings(size, ["", "Ø", "ø ", "φ"], ["", "mm", " mm"])) for size in (D, d)]
        cells.append(data.draw(spellings(r, ["", "R", "r "], ["", " mm"])))
        cells.append(
            data.draw(spellings(angle, [""], ["", "°", " deg"])) if angle else pick("", "-", "n/a", "N/A", "—")
        )
        lines += [
            *pick([], [], ["# an old part, 3,4"], [""]),
            delimiter.join(["Grooved bar" if angle else "shouldered-bar", "bending", *cells]),
        ]
        expected.append(sr.kt(sr.GroovedBar(D, d, r, angle) if angle else sr.ShoulderedBar(D, d, r), "bending"))
    header = delimiter.join(["shape", "load", *(f'"{pick(*choices)}"' for choices in HEADINGS)])
    closing = pick([], ["All sizes in mm"], ["", "Checked on 3 May, by the works, for issue, two, of, the, drawing"])
    result = run("kt", "\n".join([*pick([], ["# shape, load, D, d, r, angle"]), header, *lines, *closing]))
    assert result.status == 0, result.err
    assert result.numbers("kt") == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ("40 mm,30 mm,0.15 cm,120", "r is '0.15 cm', with a unit, but the lengths are in mm"),
        ("40,30,1/16 in,120", "with a unit, unlike D, d"),
        ("40,30,Ø3,120", "r is 'Ø3', which is not a number"),
        ("R20,30,1.5,120", "D is 'R20', which is not a number"),
        ("40,30,±0.1,120", "r is '±0.1', which is not a number"),
        ("40,30,12/5,120", "proper fraction"),
        ("40,30,1.5,2 rad", "in deg"),
        ("40,30,1.5°,120", "which is an angle"),
        ("40,30,-,120", "r is empty"),
        ("40,30,2²,120", "not a number"),
    ],
)
def test_cells_that_would_need_a_guess(run, cells, message):
    result = run("kt", f"{HEADER}grooved-bar,bending,{cells}\n")
    assert result.status == 1 and message in result.err


def test_inches_throughout_and_one_unit_for_all_rows(run):
    rows = 'grooved-bar,bending,1½",1 1/8 in,9/160 inch,120\n'
    assert run("kt", HEADER + rows).numbers("kt") == pytest.approx([V_GROOVE])
    assert "row 3: D is '40 mm'" in run("kt", HEADER + rows + "grooved-bar,bending,40 mm,30 mm,1.5 mm,120\n").err


def test_words_and_symbols_that_disagree_are_not_read(run):
    assert "no column" in run("kt", "shape,load,Minor diameter D,Major diameter d,r\ngrooved-bar,bending,30,40,1\n").err


def test_no_part_is_lost_as_a_comment_or_a_remark(run):
    rows = [
        "#1,grooved-bar,bending,40,30,1.5,120",
        "# old,grooved-bar,bending,40,30,9,120",
        "last,grooved-bar,bending,,,,",
    ]
    result = run("kt", "\n".join(["name," + HEADER.strip(), *rows]))
    assert result.column("name") == ["#1", "last"] and "row 4: D is empty" in result.err and "comments" in result.err


def test_a_quoted_delimiter_after_a_space(run):
    result = run("kt", 'shape,load,D,d,r,angle,note,more\ngrooved-bar, "bending",40,30,1.5,120, "a, b"\n')
    assert result.column("note") == ["a, b"] and result.numbers("kt") == pytest.approx([V_GROOVE])


def workbook(path, rows, merges=()):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for merge in merges:
        book.active.merge_cells(merge)
    book.save(path)
    return path


PART = ["grooved-bar", "bending", 40, 30, 1.5, 120]


@pytest.mark.parametrize(
    ("header", "merges"),
    [
        ([["Shafts"], HEADER.strip().split(",")], ["A1:F1"]),
        (
            [["shape", "load", "Sizes [mm]", None, None, "angle"], [None, None, "D", "d", "r"]],
            ["A1:A2", "B1:B2", "C1:E1", "F1:F2"],
        ),
        (
            [["shape", "load", "Diameter", None, "r", "angle"], [None, None, "outer", "net"]],
            ["A1:A2", "C1:D1", "E1:E2"],
        ),
        ([HEADER.strip().split(","), [None, None, "mm", None, None, "deg"]], ["A1:A2", "B1:B2", "C2:E2"]),
    ],
)
def test_merged_cells(command, tmp_path, header, merges):
    path = workbook(
        tmp_path / "in.xlsx", [*header, PART, PART[:-1], [], [None, *PART[1:-1]]], [*merges, "F3:F6", "A4:A6"]
    )
    result = command("kt", path, "--format", "csv")
    assert result.status == 0 and result.numbers("kt") == pytest.approx([V_GROOVE] * 3)


@pytest.mark.parametrize(
    ("saved", "recalculate", "usable"), [("", True, False), ("0", True, False), ("120", True, True), ("0", False, True)]
)
def test_formulas_without_a_saved_value(command, tmp_path, saved, recalculate, usable):
    rows = [HEADER.strip().split(","), PART, [*PART[:-1], "=2*60"], [f"={column}2" for column in "ABCDEF"]]
    with zipfile.ZipFile(workbook(tmp_path / "a.xlsx", rows)) as old, zipfile.ZipFile(tmp_path / "in.xlsx", "w") as new:
        for name in old.namelist():
            xml = old.read(name).decode().replace("<v />", "<v></v>").replace("<v/>", "<v></v>")
            xml = xml.replace("2*60</f><v></v>", f"2*60</f><v>{saved}</v>")
            new.writestr(name, xml if recalculate else xml.replace('fullCalcOnLoad="1"', ""))
    result = command("kt", tmp_path / "in.xlsx", "--format", "csv")
    assert "row 4: shape is empty: cell A4 holds the formula =A2 with no saved value" in result.err
    assert ("cell F3 holds the formula =2*60" in result.err) != usable
    expected = sr.kt(sr.GroovedBar(40, 30, 1.5, float(saved)), "bending") if usable else np.nan
    assert result.numbers("kt") == pytest.approx([V_GROOVE, expected, np.nan], nan_ok=True)


def test_numbers_stay_numbers_and_any_text_fits_a_workbook(run, tmp_path):
    content = "name,shape,load,D,d,r\na\uffffb _x0041_,grooved-bar,bending,+40,30.,.5\n"
    (record,) = json.loads(run("kt", content, "--format", "json").out)
    assert (record["D"], record["d"], record["r"]) == (40, 30, 0.5)
    assert run("kt", content, "--format", "xlsx", "-o", tmp_path / "out.xlsx").status == 0
    name, _, _, *sizes, _ = list(openpyxl.load_workbook(tmp_path / "out.xlsx").active.values)[1]
    assert sizes == [40, 30, 0.5] and name.startswith("a") and "x0041_" in name


@pytest.mark.parametrize(("name", "encoding"), [("轴肩", "gbk"), ("샤프트", "cp949"), ("Вал", "cp1251")])
def test_other_code_pages_get_advice_that_works(run, name, encoding):
    content = f"name,{HEADER}{name},grooved-bar,bending,40,30,1.5,120\n".encode(encoding)
    assert f"{encoding} for" in run("kt", content).err and "--encoding" in run("kt", content).err
    assert run("kt", content, "--encoding", encoding).column("name") == [name]


@pytest.mark.parametrize(
    ("heading", "failure", "run_out"),
    [
        ("outcome", "x", "o"), ("result", "×", "○"), ("result", "F", "RO"), ("result", "Fail", "Pass"),
        ("runout", "", "x"), ("failed", "x", ""), ("runout", "no", "yes"), ("Run-out", "", "RO"),
    ],
)  # fmt: skip
def test_outcomes(run, heading, failure, run_out):
    result = run("staircase", f"Sa [MPa],{heading}\n±16,{failure}\n±15.5,{run_out}\n+/-16,{failure}\n15.5,{run_out}\n")
    assert result.numbers("mean") == [15.75]
    failure, run_out = (repr(mark) if mark else "a blank" for mark in (failure, run_out))
    assert f"reading {failure} as a failure, and {run_out} as a run-out" in result.err


def test_a_blank_among_other_marks_is_not_guessed(run):
    assert "outcome '' in row 4" in run("staircase", "Sa,result\n16,x\n15.5,o\n16,\n15.5,o\n").err


@pytest.mark.parametrize("method", ["brownlee", "dixon-mood", "likelihood"])
@pytest.mark.parametrize("digits", [0, 9])
def test_a_logarithmic_staircase_is_the_linear_one_of_the_logarithms(run, method, digits):
    rungs = np.array([3, 2, 1, 2, 3, 4, 3, 2, 3, 2, 1, 0, 1, 2])
    failed = np.append(np.diff(rungs) < 0, True)
    logarithms = np.log(300) + rungs * np.log(1.06)
    linear = sr.fatigue.staircase(logarithms, failed, method=method, scale="linear")
    rows = "".join(f"{level:.{digits}f},{int(mark)}\n" for level, mark in zip(np.exp(logarithms), failed, strict=True))
    result = run(
        "staircase", "amplitude,failed\n" + rows, "--method", method, *["--scale", "log"] * (method == "likelihood")
    )
    assert "logarithmic" in result.err
    found = [result.numbers(name)[0] for name in ("mean", "low", "high")]
    assert found == pytest.approx(np.exp([linear.mean, *linear.interval]), rel=1e-6 if digits else 2e-3)


@pytest.mark.slow
def test_a_row_far_past_the_end_of_a_sheet_is_refused(command, tmp_path):
    rows = [HEADER.strip().split(","), PART, PART]
    with zipfile.ZipFile(workbook(tmp_path / "a.xlsx", rows)) as old, zipfile.ZipFile(tmp_path / "in.xlsx", "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b'<row r="3"', b'<row r="2147483648"'))
    result = command("kt", tmp_path / "in.xlsx", "-o", tmp_path / "out.csv")
    assert result.status == 2 and "past row 1,048,576" in result.err and not (tmp_path / "out.csv").exists()
