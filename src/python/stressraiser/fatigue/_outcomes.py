"""The ways in which laboratories write that a specimen failed or ran out."""

from collections.abc import Sequence
from typing import Any

from .._base.words import squeezed


def _table(true: str, false: str) -> dict[str, bool]:
    return dict.fromkeys(true.split(), True) | dict.fromkeys(false.split(), False)


# Answers to the question that a column's heading asks.
_FLAGS = _table("1 1.0 true yes y", "0 0.0 false no n")
# These say what happened, whatever the heading. True is a failure.
_WORDS = _table("failure failed fail fracture fractured broken", "runout survived survival unbroken nofailure")
_SIGNS = _table("x × ✕ ✖ ✗ ✘ f", "o ○ ◯ 〇 ro r/o r.o. r p pass passed")
_TICKS = frozenset("x×✕✖✗✘✓✔*")
KNOWN_MARKS = _FLAGS | _WORDS | _SIGNS


def read_outcome(value: Any, place: str) -> bool:
    outcome = KNOWN_MARKS.get(squeezed(str(value)))
    if outcome is None:
        raise ValueError(
            f"cannot read the outcome {str(value)[:40]!r} {place}: write 1/0, true/false, x/o or failure/run-out"
        )
    return outcome


def read_column(cells: Sequence[str], places: Sequence[str], asks_for_run_outs: bool) -> tuple[list[bool], str]:
    """Whether each specimen failed, and how the marks were read unless that is plain."""
    marks = list(map(squeezed, cells))
    used = set(marks) - {""}
    if "" in marks and len(used) == 1 and used <= _TICKS:  # the rows that the heading applies to are ticked
        failed = [bool(mark) != asks_for_run_outs for mark in marks]
    elif "" in marks and len(used) == 1 and asks_for_run_outs and (_WORDS | _SIGNS).get(*used) is False:
        failed = [not mark for mark in marks]
    else:
        failed = [
            read_outcome(cell, place) != (asks_for_run_outs and mark in _FLAGS)
            for cell, mark, place in zip(cells, marks, places, strict=True)
        ]
    if set(marks) <= _WORDS.keys() or (set(marks) <= _FLAGS.keys() | _WORDS.keys() and not asks_for_run_outs):
        return failed, ""
    spellings = (
        {repr(c) if m else "a blank" for c, m, own in zip(cells, marks, failed, strict=True) if own == which}
        for which in (True, False)
    )
    return failed, "reading {} as a failure, and {} as a run-out".format(
        *(" or ".join(sorted(own)) or "nothing" for own in spellings)
    )
