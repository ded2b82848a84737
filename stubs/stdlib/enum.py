"""Enumerations. The evaluator makes the members of a class that extends `Enum`."""

from typing import Any

from tenon import form


class Enum: ...


class IntEnum(int, Enum): ...


class StrEnum(str, Enum): ...


def auto() -> Any:
    return form("auto")


def unique(cls: Any) -> Any:
    return cls
