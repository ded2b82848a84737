"""Pytrees as bytes. What is read back has the shapes that were saved, which need not be those of the target."""

from typing import Any

from jax._runtime import reader
from tenon import unknown

to_bytes = to_state_dict = msgpack_serialize = reader


def from_bytes(*_: Any, **__: Any) -> Any:
    return unknown("reads it at run time")


from_state_dict = msgpack_restore = from_bytes
