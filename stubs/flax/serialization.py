"""Pytrees as bytes. What is read back has the shapes that were saved, which need not be those of the target."""

from typing import Any

from tenon import unknown


def to_bytes(target: Any) -> Any:
    return unknown()


def from_bytes(target: Any, encoded_bytes: Any) -> Any:
    return unknown("reads it at run time")
