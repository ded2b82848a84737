"""Importing by a name that is computed."""

from typing import Any


def import_module(name: str, package: Any = None) -> Any:
    """Supplied by the evaluator."""
