"""Saving a fitted estimator leaves it as it is."""

from typing import Any

from _rules.files import writes
from tenon import unknown


def dump(value: Any, filename: Any, *_: Any, **__: Any) -> Any:
    return writes(filename)


def load(*_: Any, **__: Any) -> Any:
    return unknown("reads it at run time")
