"""What the package's own limit states offer to a run, beyond being callable."""

import inspect
from collections.abc import Callable, Mapping
from typing import Any

from .fit_plan import FitCursor


class BuiltInLimitState:
    __call__: Callable[..., Any]

    @property
    def _signature(self) -> inspect.Signature:
        """Its variables."""
        return inspect.signature(self)

    def _margin(self, variables: Mapping[str, Any], fits: FitCursor | None) -> Any:
        """What a call gives, served by the run's prepared fits."""
        raise NotImplementedError
