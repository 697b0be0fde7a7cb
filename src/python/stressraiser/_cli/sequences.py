"""Tables that are read whole and in order, so that one bad row stops them: profiles, histories and growth rates."""

import argparse
import functools
import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from .._base.errors import InputError
from .._tables.columns import Column, Dimension, MissingColumn, TableError
from .columns import STRESS_GUESSES
from .inputs import holds_numbers
from .output import check_not_input, note

_MOST_PROFILE_ROWS = 100_000
_PROFILE = (
    Column("y", "length", "the depth", ("depth",), guesses=("z", "x", "distance")),
    Column(
        "stress",
        "number",
        "the opening stress",
        ("residual stress",),
        guesses=STRESS_GUESSES,
        quantity=Dimension.STRESS,
    ),
)
_MOST_HISTORY_ROWS = 20_000_000
# Its unit is that of a stress only if no scale multiplies it.
_HISTORY = Column("stress", "number", "the history", ("load",), guesses=(*STRESS_GUESSES, "value", "signal"))
_COUNTS = re.compile(
    r"(?<![a-z])(?:counts?|cycles|repeats?|repetitions?|occurr?ences?|frequency|anzahl)(?![a-z])|^ni?$"
)
_CLOCKS = re.compile(r"(?:time|t|index|i|step|point|sample|row|no|nr)(?![a-z])")
_RATES = (
    Column("delta_K", "number", "the range of K", ("dK", "ΔK", "K range"), quantity=Dimension.LAW_INTENSITY),
    Column("rate", "number", "the growth in one cycle", ("da/dN", "dadN", "growth rate"), quantity=Dimension.LAW_RATE),
    Column("ratio", "number", "Kmin / Kmax", ("R", "stress ratio", "load ratio", "R ratio"), 0.0),
)
_INTENSITIES = (
    Column("depth", "length", "of the crack", ("crack depth", "size"), guesses=("a",)),
    Column("K", "number", "for a unit stress", ("KI", "K1", "SIF"), quantity=Dimension.INTENSITY),
)


class Sequences(NamedTuple):
    numbers: Any  # of the rows in the file
    columns: list[Any]
    units: dict[str, str]  # that the headings or the cells state


def read_numbers(
    options: argparse.Namespace, path: str, columns: Sequence[Column], most: int, agreement: Any
) -> Sequences:
    """Every cell is a finite number. A column of numbers that is left out is named."""
    from .._tables.reader import ReadOptions, open_table

    for target in (options.output, options.plot, getattr(options, "plot_fronts", None)):
        check_not_input(target, path)
    batches, count, tell = [], 0, functools.cache(note)
    reading = ReadOptions(options.encoding, options.decimal, None, len(columns) == 1, agreement)
    with open_table(path, columns, reading, tell) as table:
        for column in columns:
            if column.name not in table.found and column.default is None:
                raise MissingColumn(f"no column {' or '.join((column.name, *column.aliases))}")
        used = {heading.position for heading in table.found.values()}
        for rows in table.batches:
            faults: dict[int, str] = {}
            rows.values |= {c.name: np.full(len(rows.numbers), c.default) for c in columns if c.name not in table.found}
            for name in (column.name for column in columns):
                unusable = np.flatnonzero(~np.isfinite(rows.values[name]))[:1].tolist()
                faults |= dict.fromkeys(unusable, f"{name} must be a finite number") | rows.cell_faults.get(name, {})
            if faults := faults | rows.faults:
                raise TableError(f"row {rows.numbers[min(faults)]}: {faults[min(faults)]}")
            for k, heading in enumerate(table.header):
                if k not in used and _matters(heading, rows.cells[k], reading.is_signal):
                    tell(f"{path}: the column {heading or f'number {k + 1}'!r} was not used")
            batches.append([rows.numbers, *(rows.values[column.name] for column in columns)])
            if (count := count + len(rows.numbers)) > most:
                raise TableError(f"over {most:,} rows, which is the limit")
        if count < 2:
            raise TableError("the table needs at least two rows")
    numbers, *values = map(np.concatenate, zip(*batches, strict=True))
    return Sequences(numbers, values, table.units)


def _matters(heading: str, cells: Any, is_history: bool) -> bool:
    """Whether an unused column is worth a note. Raises for counts, without which a history is another load."""
    name = heading.strip().lower()
    if not holds_numbers(cells):
        return False
    if is_history and _COUNTS.search(name) and not _only_numbers_the_rows(cells.to_pylist()):
        raise TableError(
            f"the column {heading!r} counts cycles, but a history lists every peak and valley in its order: write each "
            "cycle out as often as it occurs, or else remove the column"
        )
    return not (is_history and _CLOCKS.match(name))


def _only_numbers_the_rows(texts: list[str]) -> bool:
    """All ones, or a running count of the cycles or their halves."""
    try:
        values = np.array([float(text.replace(",", ".")) for text in texts])
    except ValueError:
        return False
    steps = np.diff(values)
    return bool((values == 1).all() or (len(steps) > 2 and steps.any() and ((steps >= 0) & (steps <= 1)).all()))


def read_profile(options: argparse.Namespace, path: str, agreement: Any) -> Callable[[Any], Any]:
    """A smooth curve through the rows, without overshoot. It stays at 0 beyond a last row of 0."""
    from scipy.interpolate import PchipInterpolator

    numbers, (depths, stresses), _ = read_numbers(options, path, _PROFILE, _MOST_PROFILE_ROWS, agreement)
    if (falls := np.diff(depths) <= 0).any():
        raise TableError(f"{path}: row {numbers[1 + falls.argmax()]}: y must be greater than in the row before")
    curve, end = PchipInterpolator(depths, stresses), depths[-1] if stresses[-1] else np.inf

    def stress(y: Any) -> Any:
        if np.any(y < depths[0]) or np.any(y > end):
            raise ValueError(
                f"the crack reaches beyond {path}, which covers y from {depths[0]:g} to {depths[-1]:g}: "
                "add rows, or end with a stress of 0"
            )
        return curve(np.minimum(y, depths[-1]))

    return stress


def read_history(options: argparse.Namespace, path: str) -> Sequences:
    """A table's column of stress, or else a channel of a logger's file."""
    from .._tables.history import is_rpc3

    if options.channel is not None or options.skip_gaps or is_rpc3(Path(path)):
        return _read_channel(options, path)
    try:
        history = read_numbers(options, path, [_HISTORY], _MOST_HISTORY_ROWS, None)
    except MissingColumn as error:
        return _read_channel(options, path, f"{error}. ")
    numbers = history.numbers
    if gaps := np.setdiff1d(np.arange(numbers[0], numbers[-1]), numbers, assume_unique=True).tolist():
        others = f" and {len(gaps) - 1:,} more" if len(gaps) > 1 else ""
        note(f"{path}: row {gaps[0]}{others}: no stress, so left out")
    return history


def _read_channel(options: argparse.Namespace, path: str, preface: str = "") -> Sequences:
    from .._tables import history
    from .._tables.channels import listed

    for target in (options.output, options.plot, options.plot_fronts):
        check_not_input(target, path)
    if (channel := options.channel) is None:
        try:
            channels = history.open_recording(Path(path), options.decimal, options.encoding).channels
        except TableError as error:
            raise TableError(f"{preface}{path}: {error}") from None
        if len(channels) > 1:
            raise TableError(f"{preface or path + ': '}Choose one with --channel: {listed(channels)}")
    found = history.read_history(
        path, channel, skip_gaps=bool(options.skip_gaps), decimal=options.decimal, encoding=options.encoding
    )
    return Sequences(found.rows, list(found.values()), {"stress": next(iter(found.units.values()))})


def check_reverses(history: Sequences, path: str) -> None:
    steps = np.diff(history.columns[0])
    if not steps.any() or (len(steps) > 1 and not steps.min() < 0 < steps.max()):
        raise TableError(
            f"{path}: the stress has no reversal from row {history.numbers[0]} to row {history.numbers[-1]}"
        )


def read_rates(options: argparse.Namespace, path: str, agreement: Any) -> list[Any]:
    """The arguments of a `growth.Table`."""
    from ..growth import Table

    return _accepted(Table, read_numbers(options, path, _RATES, _MOST_PROFILE_ROWS, agreement), path)


def read_intensities(options: argparse.Namespace, path: str, agreement: Any) -> list[Any]:
    """The table of a `crack.Tabulated`."""
    from ..crack import Tabulated

    table = read_numbers(options, path, _INTENSITIES, _MOST_PROFILE_ROWS, agreement)
    return _accepted(functools.partial(Tabulated, np.nan), table, path)


def _accepted(make: Callable[..., object], table: Sequences, path: str) -> list[Any]:
    """The columns, unless `make` refuses them."""
    try:
        make(*table.columns)
    except ValueError as error:
        refusal = error.refusal if isinstance(error, InputError) else None
        fault = f"row {table.numbers[refusal.bad.argmax()]}: {refusal.demand}" if refusal else error
        raise TableError(f"{path}: {fault}") from None
    return table.columns
