"""The channels of a recording, and a user's choice among them."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

import numpy as np

from .._base.arrays import Floats
from .columns import TableError

MOST_SAMPLES = 200_000_000  # in all channels that are read
_MOST_LISTED = 200


class Channel(NamedTuple):
    number: int  # from 1
    name: str
    unit: str = ""
    heading: str = ""  # as the file has it

    def __str__(self) -> str:
        name = "" if self.name == str(self.number) else f" {self.name[:60]!r}"
        return f"{self.number}{name}" + (f" in {self.unit[:20]}" if self.unit else "")


class Recording(Protocol):
    channels: list[Channel]  # that hold numbers
    row_word: str

    def read(self, channels: Sequence[Channel]) -> tuple[np.ndarray, list[Floats]]:
        """The numbers of the rows, and each channel's values, with NaN for a gap."""


def listed(channels: Sequence[Channel]) -> str:
    more = f", and {len(channels) - _MOST_LISTED:,} more" if len(channels) > _MOST_LISTED else ""
    return f"the channels are {', '.join(map(str, channels[:_MOST_LISTED]))}{more}"


def chosen(channels: list[Channel], wanted: list[str | int] | None) -> dict[str, Channel]:
    """By the name that was asked for, or else by their own. Two of one name get their numbers."""
    if wanted is not None and not wanted:
        raise TableError(f"no channel is chosen: {listed(channels)}")
    names = [own.name for own in channels]
    found = {}
    for choice in [own.number for own in channels] if wanted is None else wanted:
        own = _one(channels, choice)
        name = own.name if names.count(own.name) == 1 else f"{own.name} ({own.number})"
        found[choice if isinstance(choice, str) else name] = own
    return found


def _one(channels: list[Channel], choice: str | int) -> Channel:
    if isinstance(choice, bool) or not isinstance(choice, str | int | np.integer):
        raise TypeError(f"a channel is chosen by its name or its number, not by {choice!r}")
    matches = []
    if isinstance(choice, str):
        matches = [own for own in channels if choice in (own.name, own.heading)]
        matches = matches or [
            own for own in channels if choice.strip().lower() in (own.name.lower(), own.heading.lower())
        ]
    matches = matches or [own for own in channels if str(own.number) == str(choice)]
    if len(matches) > 1:
        raise TableError(f"{choice!r} names several, so choose by number: {listed(matches)}")
    if not matches:
        raise TableError(f"there is no channel {choice!r} that holds numbers: {listed(channels)}")
    return matches[0]


def check_size(samples: int) -> None:
    if samples > MOST_SAMPLES:
        raise TableError(f"over {MOST_SAMPLES:,} samples, which is the limit: choose fewer channels")
