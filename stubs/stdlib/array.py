"""Flat sequences of numbers."""

from typing import Any

from tenon import array as numpy_array
from tenon import fresh


class array:
    """Its length is not followed: bytes give any number of items, and many methods change it."""

    def __init__(self, typecode: Any, initializer: Any = (), /) -> None:
        self.typecode = typecode

    def __len__(self) -> int:
        return fresh()

    def __array__(self, *_: Any, **__: Any) -> Any:
        return numpy_array((fresh(),))
