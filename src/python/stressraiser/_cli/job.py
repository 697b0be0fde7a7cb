"""A command's work on one batch of rows, with the bad rows set aside."""

import functools
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from .._base.errors import ConvergenceWarning, InputError, RangeWarning, collecting_warnings
from .._tables.columns import Column, TableError
from .columns import Arrays
from .inputs import ROWS_NAMED, RowInputs


class Answer(NamedTuple):
    results: Arrays
    faults: dict[int, str] = {}  # by position; the results of these rows are still written


class Job(NamedTuple):
    """`compute(words, values)` serves rows that share their words. A ValueError sets the rows it names aside."""

    columns: Sequence[Column]
    results: Sequence[str]
    compute: Callable[[dict[str, str], Arrays], Answer]
    needs: Callable[[dict[str, str]], Collection[str]]  # the columns of numbers that rows with these words depend on
    cheap: bool = False  # so that computing again to find the rows behind a warning costs little
    coded: Mapping[str, Sequence[str]] = {}  # results that are positions in a list of words


def solver_faults(result: Any, tol: float) -> dict[int, str]:
    short = {
        int(i): f"the error is {result.error[i]:.1e}, short of --tol {tol:g}" for i in np.flatnonzero(~result.converged)
    }
    return short | result.failures


def compute_rows(job: Job, rows: Any, inputs: RowInputs, is_first: bool) -> list[Any]:
    results = {name: np.full(len(rows.numbers), np.nan) for name in job.results}
    values, header_fault, served = inputs.values(rows), None, False
    for words, members in _groups(job, rows, inputs):
        try:
            members = inputs.usable(rows, members, words, job.needs(words))
        except ValueError as error:
            rows.faults.update(dict.fromkeys(members.tolist(), str(error)))
            header_fault = error if isinstance(error, TableError) else header_fault
            continue
        served, attempt = True, functools.partial(_attempt, job, words, values)
        _compute_group(job, attempt, members, rows, results, inputs.warnings)
    if header_fault and is_first and not served:
        raise header_fault
    return list(results.values())


def _groups(job: Job, rows: Any, inputs: RowInputs) -> Iterator[tuple[dict[str, str], Any]]:
    """The rows without faults so far, by their words."""
    count = len(rows.numbers)
    words, group = {}, np.zeros(count, dtype=np.int64)
    for name in (column.name for column in job.columns if column.kind == "word"):
        stand_in, cells = inputs.given.get(name, ""), rows.values.get(name)
        rows.faults = rows.cell_faults.get(name, {}) | rows.faults
        if cells is None:
            words[name] = [stand_in], np.zeros(count, dtype=np.int8)
            continue
        coded = cells.dictionary_encode()
        words[name] = [word or stand_in for word in coded.dictionary.to_pylist()], coded.indices.to_numpy()
        if len(coded.dictionary) > 1:
            group = group * len(coded.dictionary) + coded.indices.to_numpy()
    good = np.delete(np.arange(count), list(rows.faults)) if rows.faults else np.arange(count)
    groups = [good]
    if group.any():
        good = good[np.argsort(group[good].astype(np.min_scalar_type(group.max())), kind="stable")]
        groups = np.split(good, np.flatnonzero(np.diff(group[good])) + 1)
    for members in groups if good.size else ():
        yield {name: choices[codes[members[0]]] for name, (choices, codes) in words.items()}, members


def _attempt(job: Job, words: dict[str, str], values: Arrays, members: Any) -> tuple[Answer, set[str]]:
    with collecting_warnings() as heard:
        answer = job.compute(words, {name: _at(column, members) for name, column in values.items()})
    # A solver's shortfalls come back as faults of their rows. A formula's are those of all its rows.
    for warning in heard:
        if isinstance(warning, ConvergenceWarning) and not answer.faults:
            answer = answer._replace(faults=dict.fromkeys(range(len(members)), str(warning)))
    ranges = (warning for warning in heard if isinstance(warning, RangeWarning))
    # Without their counts, which are of this group alone.
    return answer, {f"outside {warning.limits}" if warning.limits else str(warning) for warning in ranges}


def _at(column: Any, members: Any) -> Any:
    return column[: len(members)] if len(members) == len(column) or column.strides == (0,) else column[members]


def _compute_group(
    job: Job, attempt: Any, members: Any, rows: Any, results: Arrays, warnings: dict[str, list[int]]
) -> None:
    while members.size:
        try:
            answer, messages = attempt(members)
        except ValueError as error:
            refusal = error.refusal if isinstance(error, InputError) else None
            if refusal is not None and np.shape(refusal.bad) == members.shape:
                for i, value in zip(members[refusal.bad].tolist(), refusal.values[refusal.bad].tolist(), strict=True):
                    rows.faults[i] = refusal.demand + (f", but is {value:.10g}" if value == value else "")
                members = members[~refusal.bad]
                continue
            if isinstance(error, InputError) and error.row is not None and members.size > 1:
                for half in np.array_split(members, 2):
                    _compute_group(job, attempt, half, rows, results, warnings)
            else:
                rows.faults.update(dict.fromkeys(members.tolist(), str(error)))
            return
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
