"""Annotations are evaluated like any expression, and these are the values that they are made of."""

from collections.abc import *  # noqa: F403

from tenon import form

# Packages declare under this flag what they export lazily.
TYPE_CHECKING = True

Annotated = form("Annotated")
Any = form("Any")
ClassVar = form("ClassVar")
Dict = form("Dict")
Final = form("Final")
Generic = form("Generic")
List = form("List")
Literal = form("Literal")
NamedTuple = form("NamedTuple")
Optional = form("Optional")
Protocol = form("Protocol")
Set = form("Set")  # type: ignore[misc]
Text = str
Tuple = form("Tuple")
Type = form("Type")
TypedDict = form("TypedDict")
Union = form("Union")
Unpack = form("Unpack")


def _unchanged(value: object) -> object:
    return value


overload = final = override = no_type_check = runtime_checkable = reveal_type = _unchanged


def cast(kind: object, value: object) -> object:
    return value


def assert_type(value: object, kind: object, /) -> object:
    return value


class NewType:
    def __init__(self, name: str, kind: object) -> None:
        self.__supertype__ = kind

    def __call__(self, value: object) -> object:
        return value


def dataclass_transform(**_: object) -> object:
    return _unchanged
