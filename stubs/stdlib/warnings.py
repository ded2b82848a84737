"""Warnings, which change no value."""

from collections.abc import Callable
from contextlib import nullcontext
from typing import Any

from _rules.expectations import Recording


def warn(*_: Any, **__: Any) -> None:
    pass


warn_explicit = warn
filterwarnings = warn
simplefilter = warn
resetwarnings = warn


def catch_warnings(**_: Any) -> Any:
    return nullcontext(Recording())


def deprecated(message: str, /, **_: Any) -> Callable[[Any], Any]:
    return lambda definition: definition
