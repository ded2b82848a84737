"""Stand-ins for calls that have no effect on shapes. Unlike an unknown call, they leave their arguments known."""

from typing import Any

from tenon import proved, unknown_of


def nothing(*_: Any, **__: Any) -> None:
    pass


def first_argument(value: Any, *_: Any, **__: Any) -> Any:
    return value


def decorator(fn: Any = None, *_: Any, **__: Any) -> Any:
    """Leaves a function as it is, whether used bare or called with options first."""
    return first_argument if proved(fn is None) else fn


def decorator_with_options(*_: Any, **__: Any) -> Any:
    return first_argument


def never(*_: Any, **__: Any) -> bool:
    return False


def some_bool(*_: Any, **__: Any) -> bool:
    return unknown_of(bool)


def some_int(*_: Any, **__: Any) -> int:
    return unknown_of(int)
