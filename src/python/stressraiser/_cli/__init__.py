"""The command line."""

import argparse
import contextlib
import io
import os
import sys
import traceback
import warnings
from collections.abc import Sequence

from .. import __version__, simd
from . import chart, check, corner, crack, fit_sn, grow, kt, reliability, solve, staircase
from .output import note


def main(arguments: Sequence[str] | None = None) -> int:
    """Returns 0 if all went well, 1 if some rows, results or checks failed, and 2 if nothing could be done."""
    # On Windows a pipe has a code page. The tables are UTF-8, so the help and the messages must be too.
    encoding = "utf-8" if os.name == "nt" and "PYTHONIOENCODING" not in os.environ else None
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=encoding, errors="backslashreplace")
    try:
        options = _parser().parse_args(arguments)
        with warnings.catch_warnings():
            warnings.filterwarnings("always", module="stressraiser|__main__")
            warnings.filterwarnings("ignore", module="openpyxl")  # of styles and extensions that hold no data
            warnings.showwarning = lambda message, *_: note(f"warning: {message}")
            return options.run(options)
    except BrokenPipeError:  # the reader, such as head, has had enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except KeyboardInterrupt:
        note("interrupted")
        return 130
    except (OSError, ValueError, ImportError, RuntimeError) as error:
        _report(error)
    except Exception as error:  # Python itself would exit with 1, which says that a check was made and not met
        _report(error, is_crash=True)
    return 2


def _report(error: Exception, is_crash: bool = False) -> None:
    with contextlib.suppress(OSError):  # standard error may be what failed
        if is_crash:
            traceback.print_exception(error)
            note(f"error: an unforeseen {type(error).__name__}: {error}")
        elif isinstance(error, OSError) and error.filename:
            note(f"error: {error.filename}: {error.strerror}")
        else:
            note(f"error: {error}")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="stressraiser", description="Stress concentration, stress intensity and notch fatigue.", allow_abbrev=False
    )
    parser.add_argument("--version", action="version", version=f"stressraiser {__version__} ({simd.active()})")
    commands = parser.add_subparsers(dest="command", required=True)
    for module in (check, kt, solve, chart, corner, crack, grow, staircase, fit_sn, reliability):
        name = module.__name__.rpartition(".")[2].replace("_", "-")
        command = commands.add_parser(name, help=module.__doc__, description=module.__doc__, allow_abbrev=False)
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    return parser
