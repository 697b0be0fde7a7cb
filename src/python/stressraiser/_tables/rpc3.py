"""MTS's RPC III time histories: a header of keys and values, and then groups of samples, channel after channel."""

import math
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from .._base.arrays import Floats
from .._base.errors import warn
from .channels import Channel, check_size
from .columns import TableError

_BLOCK, _RECORD, _KEY = 512, 128, 32  # bytes
_MOST_HEADER_BLOCKS, _MOST_CHANNELS = 20_000, 2000
_BYTE_ORDERS = {"BINARY": "<", "BINARY_IEEE_LITTLE_END": "<", "BINARY_IEEE_BIG_END": ">"}
_DATA_TYPES = {"SHORT_INTEGER": "i2", "FLOATING_POINT": "f4"}


class Rpc3:
    row_word = "sample"

    def __init__(self, path: Path) -> None:
        self.path = path
        with path.open("rb") as file:
            self.keys = _records(file.read(_BLOCK))
            self.start = _BLOCK * self._count("NUM_HEADER_BLOCKS", _MOST_HEADER_BLOCKS)
            self.keys |= _records(file.read(self.start - _BLOCK))
        self._choice("FILE_TYPE", {"TIME_HISTORY": ""})
        self._choice("HALF_FRAMES", {"0": ""})
        self.type = np.dtype(self._choice("FORMAT", _BYTE_ORDERS) + self._choice("DATA_TYPE", _DATA_TYPES))
        self.group = self._count("PTS_PER_GROUP")
        self.size = self._count("FRAMES") * self._count("PTS_PER_FRAME")
        if "SAMPLES" in self.keys:  # some programs say how much of the last frame is padding
            self.size = self._count("SAMPLES", self.size)
        self.channels = [
            Channel(k, self.keys.get(f"DESC.CHAN_{k}") or str(k), self.keys.get(f"UNITS.CHAN_{k}", ""))
            for k in range(1, 1 + self._count("CHANNELS", _MOST_CHANNELS))
        ]

    def _count(self, key: str, most: int = 1 << 40) -> int:
        text = self.keys.get(key, "")
        if not (text.isascii() and text.isdecimal() and 0 < int(text) <= most):
            raise TableError(f"the RPC III header needs {key} from 1 to {most:,}, but has {text or 'none'}")
        return int(text)

    def _choice(self, key: str, choices: dict[str, str]) -> str:
        """The first is the default."""
        word = self.keys.get(key, next(iter(choices)))
        if word not in choices:
            raise TableError(f"the RPC III header has {key} = {word!r}, but only {' or '.join(choices)} can be read")
        return choices[word]

    def _scale(self, channel: Channel) -> float:
        key, is_float = f"SCALE.CHAN_{channel.number}", self.type.kind == "f"
        try:
            scale = float(self.keys.get(key, "1" if is_float else ""))
        except ValueError:
            scale = math.nan
        if is_float and scale != 1:
            warn(f"{self.path}: floating-point samples are taken as they stand, without the {key} of {scale:g}")
        elif not abs(scale) < 1e300:
            raise TableError(f"the RPC III header needs a number for {key}")
        return 1.0 if is_float else scale

    def read(self, channels: Sequence[Channel]) -> tuple[np.ndarray, list[Floats]]:
        shape = -(-self.size // self.group), len(self.channels), self.group
        needed, size = self.start + math.prod(shape) * self.type.itemsize, self.path.stat().st_size
        if size < needed:
            raise TableError(
                f"the file is cut short: its RPC III header promises {needed:,} bytes, and it has {size:,}"
            )
        check_size(self.size * len(channels))
        groups = np.memmap(self.path, self.type, "r", self.start, shape)
        with np.errstate(invalid="ignore"):  # a signalling NaN is a gap like any other
            columns = [np.array(groups[:, own.number - 1], float).ravel()[: self.size] for own in channels]
        return np.arange(1, self.size + 1), [
            values * self._scale(own) for own, values in zip(channels, columns, strict=True)
        ]


def _records(header: bytes) -> dict[str, str]:
    def text(field: bytes) -> str:
        return field.partition(b"\0")[0].decode("latin-1").strip()

    return {text(header[k : k + _KEY]): text(header[k + _KEY : k + _RECORD]) for k in range(0, len(header), _RECORD)}
