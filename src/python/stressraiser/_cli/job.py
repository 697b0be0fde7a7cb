"""A command's work on one batch of rows, with the bad rows set aside."""

import functools
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from .._checks import refuse
from .._errors import RangeWarning, collecting_warnings
from .._tables.columns import Column
from .columns import Arrays

ROWS_NAMED = 10  # in a warning


class Answer(NamedTuple):
    results: Arrays
    faults: dict[int, str] = {}  # by position; the results of these rows are still written


class Job(NamedTuple):
    """`compute(words, values)` serves rows that share their words. A ValueError sets the rows it names aside."""

    columns: Sequence[Column]
    results: Sequence[str]
    compute: Callable[[dict[str, str], Arrays], Answer]
    optional: Sequence[str] = ()  # columns without a default that only some rows need
    cheap: bool = False  # so that computing again to find the rows behind a warning costs little


def solver_faults(result: Any, tol: float) -> dict[int, str]:
    short = {
        int(i): f"the error is {result.error[i]:.1e}, short of --tol {tol:g}" for i in np.flatnonzero(~result.converged)
    }
    return short | result.failures


def compute_rows(job: Job, rows: Any, stand_ins: dict[str, Any], warnings: dict[str, list[int]]) -> list[Any]:
    count = len(rows.numbers)
    values, words, group = {}, {}, np.zeros(count, dtype=np.int64)
    for column in job.columns:
        stand_in, cells = stand_ins[column.name], rows.values.get(column.name)
        if column.kind != "word":
            stand_in = np.nan if stand_in is None else stand_in
            values[column.name] = (
                np.full(count, stand_in) if cells is None else np.where(np.isnan(cells), stand_in, cells)
            )
        elif cells is None:
            words[column.name] = [stand_in or ""], np.zeros(count, dtype=int)
        else:
            coded = cells.dictionary_encode()
            words[column.name] = (
                [word or stand_in or "" for word in coded.dictionary.to_pylist()],
                coded.indices.to_numpy(),
            )
            group = group * len(coded.dictionary) + coded.indices.to_numpy()
    for name, column_values in values.items():
        for i in () if name in job.optional else np.flatnonzero(np.isnan(column_values)).tolist():
            rows.faults.setdefault(i, f"{name} is empty")

    results = {name: np.full(count, np.nan) for name in job.results}
    good = np.delete(np.arange(count), list(rows.faults))
    good = good[np.argsort(group[good], kind="stable")]
    for members in np.split(good, np.flatnonzero(np.diff(group[good])) + 1) if good.size else ():
        shared = {name: choices[codes[members[0]]] for name, (choices, codes) in words.items()}
        _compute_group(job, functools.partial(_attempt, job, shared, values), members, rows, results, warnings)
    return list(results.values())


def _attempt(job: Job, words: dict[str, str], values: Arrays, members: Any) -> tuple[Answer, set[str]]:
    with collecting_warnings() as heard:
        answer = job.compute(words, {name: column[members] for name, column in values.items()})
    # Shortfalls come back as faults. Counts are left out, since they are of this group alone.
    ranges = (str(w) for w in heard if isinstance(w, RangeWarning))
    return answer, {text[text.find("outside") :] if "outside" in text else text for text in ranges}


def _compute_group(
    job: Job, attempt: Any, members: Any, rows: Any, results: Arrays, warnings: dict[str, list[int]]
) -> None:
    while members.size:
        try:
            answer, messages = attempt(members)
        except ValueError as error:
            refusal = vars(error).get("_refusal")
            if refusal is None or np.shape(refusal.bad) != members.shape:
                rows.faults.update(dict.fromkeys(members.tolist(), str(error)))
                return
            for i, value in zip(members[refusal.bad].tolist(), refusal.values[refusal.bad].tolist(), strict=True):
                rows.faults[i] = refusal.demand + (f", but is {value:.10g}" if value == value else "")
            members = members[~refusal.bad]
            continue
        for name, column in answer.results.items():
            results[name][members] = column
        rows.faults.update({int(members[i]): fault for i, fault in answer.faults.items()})
        for message in messages:
            named = warnings.setdefault(message, [])
            pending = [members] if job.cheap else []
            while pending and len(named) <= ROWS_NAMED:  # halve the group to find the first rows
                part = pending.pop()
                if message in attempt(part)[1]:
                    named += rows.numbers[part].tolist() if part.size == 1 else []
                    pending += np.array_split(part, 2)[::-1] if part.size > 1 else []
        return


def require(values: Arrays, name: str) -> Any:
    """An optional column that these rows do need."""
    refuse(np.isnan(values[name]), name, values[name], "is empty")
    return values[name]
