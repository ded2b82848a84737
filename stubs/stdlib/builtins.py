"""The built-in names that need no Rust."""

from collections.abc import Iterator
from typing import Any

from tenon import unknown, unknown_of


class BaseException:
    def __init__(self, *args: Any, **_: Any) -> None:
        self.args = args


class Exception(BaseException): ...


class SystemExit(BaseException): ...


class KeyboardInterrupt(BaseException): ...


class GeneratorExit(BaseException): ...


class ArithmeticError(Exception): ...


class ZeroDivisionError(ArithmeticError): ...


class OverflowError(ArithmeticError): ...


class AssertionError(Exception): ...


class AttributeError(Exception): ...


class EOFError(Exception): ...


class ImportError(Exception): ...


class ModuleNotFoundError(ImportError): ...


class LookupError(Exception): ...


class IndexError(LookupError): ...


class KeyError(LookupError): ...


class MemoryError(Exception): ...


class NameError(Exception): ...


class OSError(Exception): ...


class FileNotFoundError(OSError): ...


class RuntimeError(Exception): ...


class NotImplementedError(RuntimeError): ...


class RecursionError(RuntimeError): ...


class StopIteration(Exception): ...


class SyntaxError(Exception): ...


class TypeError(Exception): ...


class ValueError(Exception): ...


class Warning(Exception): ...


class UserWarning(Warning): ...


class DeprecationWarning(Warning): ...


class FutureWarning(Warning): ...


class RuntimeWarning(Warning): ...


IOError = EnvironmentError = OSError


def map(function: Any, *iterables: Any) -> Iterator[Any]:
    return iter([function(*items) for items in zip(*iterables)])


def filter(function: Any, iterable: Any) -> Iterator[Any]:
    return iter([item for item in iterable if (item if function is None else function(item))])


def divmod(a: Any, b: Any) -> tuple[Any, Any]:
    return a // b, a % b


def pow(base: Any, exp: Any, mod: Any = None) -> Any:
    return base**exp if mod is None else base**exp % mod


def _some_text(*_: Any) -> str:
    return unknown_of(str)


def _some_number(_: Any) -> int:
    return unknown_of(int)


def _not_modelled(*_: Any, **__: Any) -> Any:
    return unknown()


input = repr = format = ascii = bin = hex = oct = _some_text
id = hash = _some_number
globals = bytearray = memoryview = _not_modelled


class dir:
    def __init__(self, owner: Any = None) -> None:
        self._owner = owner

    def __contains__(self, name: str) -> bool:
        return hasattr(self._owner, name)


def open(*_: Any, **__: Any) -> Any:
    return unknown("reads it at run time")


def exit(code: Any = None) -> None:
    raise SystemExit  # type: ignore[misc]


quit = exit
