"""Loggers' files, the places of counted cycles, and the fit of an S-N curve."""

import numpy as np
import pytest
import rainflow
import stressraiser as sr
from simulated_sn import coverage, series

VALUES = [1.5, -2.25, 3.0]
FILES = {
    "units row": "Made in 2018, by a program\n\nTime\tM\n(s)\t(kN m)\n0.0\t1.5\n0.1\t-2.25\n0.2\t3\n",
    "aligned": "# a comment\r\n  time[s]   M[kN m]\r\n  0.0  1.5e0\r\n  0.1  -2.25\r\n# more\r\n  0.2  3\r\n\r\n",
    "no header": " 0 1.5\n 1 -2.25\n 2 3\n",
    "dates": "Rate,100\ntime,M\n26-Apr-2017 16:07:29,1.5\n26-Apr-2017 16:08:29,-2.25\n26-Apr-2017 16:09:29,3\n",
    "blocks": "Logger\t\nSamples\t3\t\nX0\t0,0\t\n***\nX_Value\tM\tComment\n\t1,5\n\t-2,25\n\t3,0\n",
    "semicolons": '"t";"M"\n0,0;1,5\n0,1;-2,25\n0,2;3\n',
}


@pytest.mark.parametrize("kind", FILES)
def test_a_loggers_text(tmp_path, kind):
    (path := tmp_path / "log.txt").write_text(FILES[kind], newline="")
    name = "2" if kind == "no header" else "M"
    assert sr.read_history(path)[name].tolist() == sr.read_history(path, [2])[name].tolist() == VALUES
    with pytest.raises(ValueError, match="no channel 'F'.*the channels are"):
        sr.read_history(path, ["F"])


@pytest.mark.parametrize("row", ["2,NaN", "2,", "", "2,broken"])
def test_a_gap_is_refused_with_its_row_unless_it_is_skipped(tmp_path, row):
    (path := tmp_path / "log.csv").write_text(f"t,M\n0,1.5\n1,-2.25\n{row}\n3,3\n")
    with pytest.raises(ValueError, match="row 4: the channel 'M'"):
        sr.read_history(path, "M")
    with pytest.warns(UserWarning, match="from row 4"):
        assert sr.read_history(path, "M", skip_gaps=True)["M"].tolist() == VALUES


@pytest.mark.parametrize(("order", "kind"), [("LITTLE", "<i2"), ("BIG", ">i2"), ("LITTLE", "<f4")])
def test_rpc3_with_several_groups(tmp_path, order, kind):
    keys = {
        "FORMAT": f"BINARY_IEEE_{order}_END", "NUM_HEADER_BLOCKS": 3, "CHANNELS": 2, "PTS_PER_FRAME": 2, "FRAMES": 3,
        "PTS_PER_GROUP": 4, "DATA_TYPE": "FLOATING_POINT" if "f" in kind else "SHORT_INTEGER", "DESC.CHAN_2": "torque",
        "SCALE.CHAN_1": 1, "SCALE.CHAN_2": 1 if "f" in kind else 0.5,
    }  # fmt: skip
    header = "".join(key.ljust(32, "\0") + str(value).ljust(96, "\0") for key, value in keys.items()).ljust(1536, "\0")
    (path := tmp_path / "log.rsp").write_bytes(header.encode() + np.arange(16).astype(kind).tobytes())
    assert sr.read_history(path)["torque"] / keys["SCALE.CHAN_2"] == pytest.approx([4, 5, 6, 7, 12, 13])
    path.write_bytes(path.read_bytes()[:-1])
    with pytest.raises(ValueError, match="cut short"):
        sr.read_history(path)


def test_grow_lists_the_channels_and_takes_one(command, tmp_path):
    (path := tmp_path / "log.out").write_text(FILES["units row"])
    flaw = "--body edge --depth 1 --width 50 --load tension"
    given = f"grow {flaw} --law paris -C 1e-12 -m 3 --final-size 5".split()
    assert "2 'M' in kN m" in command(*given, "--history", path).err
    done = command(*given, "--history", path, "--channel", "M", "--scale", 30, "--format", "csv")
    law = sr.growth.Paris(1e-12, 3)
    alone = sr.growth.grow(sr.crack.Edge(1, 50), "tension", law, history=VALUES, scale=30, final_size=5)
    assert done.numbers("cycles") == pytest.approx([alone.cycles], rel=1e-4)


def test_rainflow_gives_the_indices_of_each_cycle():
    history = np.random.default_rng(0).normal(size=500)
    assert list(zip(*sr.fatigue.rainflow(history, indices=True), strict=True)) == list(rainflow.extract_cycles(history))


def test_a_fit_makes_a_material_and_is_a_command(command, tmp_path):
    amplitude, cycles, failed = map(np.concatenate, zip(*map(series, range(20)), strict=True))
    fit = sr.fatigue.fit_sn(amplitude, cycles, failed)
    assert (fit.limit, fit.knee) == pytest.approx((300, 1e6), rel=0.05)
    # These run-outs lie far beyond the line, so it is that of least squares.
    line, squares, *_ = np.polyfit(np.log10(amplitude[failed]), np.log10(cycles[failed]), 1, full=True)
    assert (fit.slope, fit.scatter) == pytest.approx((-line[0], np.sqrt(squares[0] / failed.sum())), rel=1e-3)
    assert sr.Material.fitted(fit, strength=800).slope == fit.slope
    rows = (f"{a},{n},{'failed' if f else 'run-out'}\n" for a, n, f in zip(amplitude, cycles, failed, strict=True))
    (path := tmp_path / "tests.csv").write_text("stress,cycles,outcome\n" + "".join(rows))
    done = command("fit-sn", path, "--format", "csv", "--plot", tmp_path / "sn.png")
    assert done.numbers("low")[0] < fit.limit == pytest.approx(done.numbers("value")[0], rel=1e-5)


@pytest.mark.slow
def test_the_intervals_cover_the_truth():
    assert min(coverage(80).values()) >= 0.875  # three standard errors under 0.95


def test_tests_that_give_no_curve():
    with pytest.raises(ValueError, match="one level"):
        sr.fatigue.fit_sn([300] * 4, [1e5, 2e5, 3e5, 1e7], [1, 1, 1, 0])
    with pytest.raises(ValueError, match="no failure"):
        sr.fatigue.fit_sn([300, 320], [1e7, 1e7], [False, False])
    with pytest.warns(sr.RangeWarning, match="no limit"):
        assert sr.fatigue.fit_sn([300, 400, 500], [1e6, 2e5, 4e4], [1, 1, 1]).limit == pytest.approx(300)


def test_labview_states_its_units_in_the_header_block(tmp_path):
    (path := tmp_path / "log.lvm").write_text(
        "Y_Unit_Label\tkN\tN m\t\n***\nX_Value\tF (Trigger)\tM\tComment\n\t1,5\t1,0\n\t-2,25\t2,0\n\t3,0\t0,5\n"
    )
    assert sr.read_history(path).units == {"F": "kN", "M": "N m"}


def test_a_limit_that_is_not_shown_may_lie_up_to_the_failures():
    amplitude, cycles = [500, 500, 440, 440, 380, 380, 200, 200], [4e4, 6e4, 9e4, 13e4, 19e4, 33e4, 1e7, 1e7]
    with pytest.warns(sr.RangeWarning, match="no limit"):
        fit = sr.fatigue.fit_sn(amplitude, cycles, np.less(cycles, 1e7))
    assert fit.intervals["limit"] == (0, 380)
    assert 19e4 < fit.intervals["knee"][0] < 33e4


@pytest.mark.filterwarnings("ignore:the tests show no limit")
def test_swapped_columns_of_sn_tests_warn():
    with pytest.warns(sr.RangeWarning, match="swapped"):
        sr.fatigue.fit_sn([4e4, 2e5, 1e6], [500, 400, 300], [1, 1, 1])
