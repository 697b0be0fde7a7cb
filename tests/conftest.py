import contextlib
import csv
import io
import os
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import pytest
import stressraiser as sr
from hypothesis import settings
from stressraiser._cli import main

# Netgen brings an older OpenCascade, whose functions would take the place of these if it were loaded first.
with contextlib.suppress(ImportError):
    import OCP  # noqa: F401

os.environ["MPLBACKEND"] = "Agg"
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


class Run(NamedTuple):
    status: int
    out: str
    err: str

    def column(self, name):
        return [row[name] for row in csv.DictReader(io.StringIO(self.out))]

    def numbers(self, name):
        return [float(cell or "nan") for cell in self.column(name)]


@pytest.fixture
def command(capfd):
    """Runs the command line in this process."""

    def run(*arguments):
        capfd.readouterr()
        return Run(main([str(argument) for argument in arguments]), *capfd.readouterr())

    return run


@pytest.fixture
def interrupted():
    """Gives the standard error of code that gets Ctrl-C's signal after a second."""
    start = (
        "import signal, threading, stressraiser as sr; signal.signal(signal.SIGINT, signal.default_int_handler);"
        "threading.Timer(1, signal.raise_signal, [signal.SIGINT]).start();"
    )
    return lambda code: (
        subprocess.run([sys.executable, "-c", start + code], capture_output=True, text=True, timeout=30).stderr
    )


@pytest.fixture
def examples():
    return Path(__file__).parents[1] / "examples"


@pytest.fixture
def on_each_instruction_set():
    """Gives a function's results, with the baseline's last."""
    original = sr.simd.active()

    def run(function):
        results = []
        try:
            for name in sr.simd.available():
                sr.simd.use(name)
                assert sr.simd.active() == name
                results.append(function())
        finally:
            sr.simd.use(original)  # which a process pool starts with, unless it forks
        return results

    return run
