"""`stressraiser kt` on one and ten million rows: time and memory, and beside pyarrow."""

from harness import check, peak_megabytes, race, target  # isort: split

import tempfile
import time
from pathlib import Path

import numpy as np
import pyarrow.csv
import stressraiser as sr
from stressraiser._cli import main

COMMAND = "import sys; from stressraiser._cli import main; assert main(['kt', sys.argv[1], '-o', sys.argv[2]]) == 0"

if __name__ == "__main__":
    print("Tables")
    random, block = np.random.default_rng(0), 100_000
    D, r = random.uniform(11, 30, block).round(2), random.uniform(0.1, 3, block).round(2)
    text = "".join(f"part {i},grooved-bar,bending,{D[i]},10,{r[i]}\n" for i in range(block))
    figures = []
    with tempfile.TemporaryDirectory() as folder:
        source, result = Path(folder, "in.csv"), Path(folder, "out.csv")
        for rows in (1_000_000, 10_000_000):
            with source.open("w") as file:
                file.writelines(["name,shape,load,D,d,r\n", *[text] * (rows // block)])
            start = time.perf_counter()
            megabytes = peak_megabytes(COMMAND, str(source), str(result))
            figures.append((time.perf_counter() - start, megabytes))
            kt = pyarrow.csv.read_csv(result)["kt"].to_numpy()
            check(
                len(kt) == rows and np.allclose(kt.reshape(-1, block), sr.kt(sr.GroovedBar(D, 10, r), "bending")),
                "the output",
            )
            print(f"  {rows:10,} rows: {figures[-1][0]:.1f} s, {megabytes:.0f} MB")
        options = pyarrow.csv.ReadOptions(use_threads=False)
        table = pyarrow.csv.read_csv(result)
        seconds, _ = race(
            {
                "ours": lambda: main(["kt", str(source), "-o", str(result), "--threads", "1"]),
                "read": lambda: pyarrow.csv.read_csv(source, options).num_rows,
                "write": lambda: pyarrow.csv.write_csv(table, Path(folder, "peer.csv")),
            },
            rounds=3,
        )
    peer = seconds["read"] + seconds["write"]
    target(f"{seconds['ours']:.1f} s over pyarrow's {peer:.1f} s to read and write", seconds["ours"] / peer, at_most=2)
    target("time for ten times the rows", figures[1][0] / figures[0][0], at_most=11)
    target("memory for ten times the rows", figures[1][1] / figures[0][1], at_most=1.5)
