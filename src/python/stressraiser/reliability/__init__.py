"""The probability that a limit state is at or below zero, given scatter in its variables."""

from .._base.names import claim_classes
from ._analysis import failure_probability
from ._notched_part import NotchedPart
from ._result import Reliability

__all__ = ["NotchedPart", "Reliability", "failure_probability"]

claim_classes(globals())
