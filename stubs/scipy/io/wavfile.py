"""WAV files."""

from typing import Any

from _rules.inert import inert
from tenon import (
    array,
    assume,
    fresh,
    fresh_shape,
)


def read(filename: Any, mmap: Any = False) -> tuple[int, Any]:
    channels = fresh_shape()
    assume(len(channels) <= 1)
    return fresh("rate"), array((fresh("samples"), *channels))


write = inert
