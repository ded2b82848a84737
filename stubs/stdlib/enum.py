"""Enumerations. The evaluator makes the members of a class that extends `Enum`."""

from typing import Any

from tenon import form, proved


class EnumMeta(type):
    @property
    def __members__(cls) -> dict[str, Any]:
        """Unlike the members that a loop gives, these include the aliases."""
        return {name: getattr(cls, name) for name in cls.__dict__ if proved(isinstance(getattr(cls, name), cls))}


EnumType = EnumMeta


class Enum(metaclass=EnumMeta): ...


class IntEnum(int, Enum): ...


class StrEnum(str, Enum): ...


def auto() -> Any:
    return form("auto")


def unique(cls: Any) -> Any:
    return cls
