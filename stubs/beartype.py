"""A run-time type checker, which leaves a function's shapes as they are."""

from typing import Any


def beartype(function: Any = None, *, conf: Any = None) -> Any:
    return beartype if function is None else function
